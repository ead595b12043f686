"""A lot's quantity: its minimum, its multiple, and the cost of each unit."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats, tolerance
from planner.core.columns import (
    Column,
    Topic,
)
from planner.core.index_arrays import ABSENT, shifted
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, PlantRule
from planner.core.timeline import TimedLot
from planner.core.violations import Rule, Violation, figure, of_lot

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

# fmt: off
_COLUMNS = {
    "Items": (
        Column("Min lot", "number", "units", "The least to make after a changeover or startup.",
               "0"),
        Column("Lot multiple", "number", "units",
               "Lots are whole multiples of this: 1 for whole cases, 120 for pallets of 120.",
               "any quantity"),
        Column("Unit cost", "number", "money", "Cost of making one unit.", "0",
               topic=Topic.LOT_RULES),
    ),
    "Settings": (
        Column("Min lot within period", "yes_no", "",
               "yes if a run's continuation in the next period does not count toward its Min lot.",
               "no", topic=Topic.LOT_RULES),
    ),
}
# fmt: on


def smallest_lots(min_lot: Floats, multiple: Floats) -> Floats:
    """The minimum lots, rounded up to their multiples."""
    step = np.where(multiple > 0, multiple, 1.0)
    return np.where(multiple > 0, np.ceil(min_lot / step - 1e-9) * step, min_lot)


def multiple_of(problem: Problem, lot: TimedLot) -> float:
    """Return the multiple that the lot must keep. The rest of a running lot has none."""
    data = problem.arrays
    is_rest = lot.setup == "carried" and data.has_begun and data.period_index[lot.period] == 0
    return 0.0 if is_rest else float(data.lot_multiple[data.item_index[lot.item]])


def _production_costs(evaluation: Evaluation) -> Floats:
    return np.array([use.made * use.line.unit_cost[:, None] for use in evaluation.lines])


def _lot_sizes(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    data, lots = problem.arrays, evaluation.lots
    last = {(lot.line, lot.period): lot for lot in lots}
    continued = {
        (lot.line, data.period_index[lot.period] - 1): lot.quantity
        for lot in lots
        if lot.setup == "carried" and not problem.min_lot_within_period
    }
    for lot in lots:
        j, run = data.item_index[lot.item], lot.quantity
        minimum = float(data.lines[data.line_index[lot.line]].min_lot[j])
        if last[lot.line, lot.period] is lot:
            run += continued.get((lot.line, data.period_index[lot.period]), 0.0)
        if lot.setup != "carried" and run < minimum - tolerance(minimum):
            text = (
                f"the run of {lot.item} is {figure(run)}, under its minimum lot of "
                f"{figure(minimum)}."
            )
            yield of_lot(problem, lot, Rule.MIN_LOT, text, minimum - run)
        if step := multiple_of(problem, lot):
            off = abs(lot.quantity - round(lot.quantity / step) * step)
            if off > tolerance(step):
                text = (
                    f"the lot of {lot.item} is {figure(lot.quantity)}, not a multiple of "
                    f"{figure(step)}."
                )
                yield of_lot(problem, lot, Rule.LOT_MULTIPLE, text, off)


def _minimum_lot_rows(model: Model) -> None:
    """Each setup is followed by the minimum lot; the run's part in the next period may count."""
    program, continued = model.program, model.continued
    is_split = continued != ABSENT
    minimum = smallest_lots(model.lines.min_lot, model.data.lot_multiple[:, None])
    program.add_rows("continued", is_split, (1, continued), (-minimum, model.carried), at_most=0)
    program.add_rows("continued", is_split, (1, continued), (-1, model.make), at_most=0)
    program.add_rows(
        "min lot",
        model.cells & (minimum > 0),
        (1, model.make),
        (-1, continued),
        (-1, model.rest),
        (1, shifted(continued, 1)),
        (-minimum, model.setup),
        at_least=0,
    )


def _lot_multiple_rows(model: Model) -> None:
    """A line's whole total can always be split into whole lots, so only it is constrained."""
    step, multiples = model.data.lot_multiple[:, None], model.multiples
    terms = (1, model.make), (-1, model.rest), (-step, multiples)
    model.program.add_rows("lot multiple", multiples != ABSENT, *terms, equal=0)


def _running_lot_rows(model: Model) -> None:
    """What a line makes of its running item beyond the rest of that lot needs a setup."""
    program, running, most = model.program, model.data.running, model.largest_lot
    later = (1, model.make), (-1, model.rest)
    program.add_rows("running lot", running, *later, at_least=0)
    is_limited = running & np.isfinite(most)
    program.add_rows("running lot", is_limited, *later, (-most, model.setup), at_most=0)


RULE = PlantRule(
    columns=_COLUMNS,
    costs=(CostKind("production", "Production", ("line", "item"), _production_costs),),
    checks=(_lot_sizes,),
    model_rows=(_minimum_lot_rows, _lot_multiple_rows, _running_lot_rows),
    limit_names={Rule.MIN_LOT: "Minimum lot", Rule.LOT_MULTIPLE: "Lot multiple"},
)
