"""Stock that a plan cannot sell or has no room for, although it keeps every rule."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from planner.core import wording
from planner.core.arrays import Floats
from planner.core.days import day_of, first_day
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.explain.shortages import step_names, step_periods


def stock_warnings(evaluation: Evaluation) -> list[str]:
    return [*_overflow(evaluation), *_unused_stock(evaluation.problem)]


def space_by_step(evaluation: Evaluation) -> tuple[Floats, Floats]:
    """Return the space that is used and that there is: by day with days, and else by period."""
    data, shipping = evaluation.problem.arrays, evaluation.shipping
    used = data.space_per_unit @ shipping.stock if shipping else evaluation.space_used
    return used, data.warehouse_space[step_periods(evaluation.problem)]


def _overflow(evaluation: Evaluation) -> Iterator[str]:
    if (shipping := evaluation.shipping) is None:
        return
    used, space = space_by_step(evaluation)
    over = np.where(used > space * (1 + 1e-6) + 1e-6, used - space, 0.0)
    # The rule itself judges each period's last day. That of the first may be over.
    over[[days[-1] for days in shipping.days.of_period if days[-1] >= 0]] = 0.0
    if over.any():
        worst = int(over.argmax())
        yield (
            f"The warehouse overflows on {wording.count(int(np.count_nonzero(over)), 'day')} "
            f"within a period, most on {step_names(evaluation.problem)[worst]}: the stock takes "
            f"{wording.number(used[worst])} of its {wording.number(space[worst])}. The plan keeps "
            "to that limit only at each period's end."
        )


def _unused_stock(problem: Problem) -> Iterator[str]:
    uses = problem.arrays.batch_uses
    written_off, start = defaultdict(list), problem.periods[0].start
    for use in uses:
        if use.written_off and use.batch.best_before and start:
            is_past = day_of(problem, use.batch.best_before) < first_day(problem)
            fate = "have expired already" if is_past else "will expire before demand uses them"
            written_off[fate].append(use)
    for fate, own in written_off.items():
        items = list(dict.fromkeys(use.batch.item for use in own))
        yield (
            f"{wording.quantity(sum(use.written_off for use in own), problem.unit)} of "
            f"{items[0] if len(items) == 1 else wording.count(len(items), 'item')} {fate}, and "
            "are written off."
        )
    if blocked := sum(use.batch.quantity for use in uses if not use.is_free):
        amount = wording.quantity(blocked, problem.unit)
        yield f"{amount} of the stock on hand are not free to sell, and are left out."
