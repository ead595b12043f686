"""Round the bound search's LP over a large problem's whole horizon at once.

Each period's order is fixed beforehand, so there are few arcs and no subtours to cut.
"""

from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Bools, Floats, Ints
from planner.model.schedule import Schedule
from planner.search.bounds.branching import Brancher
from planner.search.bounds.lazy_lp import LazyLp, Point, UnfinishedError
from planner.search.bounds.relaxation import Relaxation
from planner.search.context import Context, Guide
from planner.search.plans.part import Part
from planner.search.plans.restriction import restricted_model
from planner.search.tuning import PARTS

_SHARE = 0.1  # of the fractional columns, rounded in one step
_FAIR_RISE = 2e-4  # of the cost, for each of them


def dive_in_order(context: Context, guide: Guide, deadline: float) -> None:
    """Order the runs that the guide favours, and decide its doubtful ones within those orders."""
    wanted = (guide.setups + guide.carried).clip(max=1)
    free = (wanted >= PARTS.never) & (wanted <= PARTS.always)
    # A period far from any free setup would keep the empty schedule's quantities.
    doubt = np.where(context.scaled.lines.can_make, np.abs(wanted - 0.5), np.inf)
    free |= doubt == doubt.min(axis=1, keepdims=True)
    free &= context.scaled.lines.can_make
    schedule = Schedule(context.orders_of(wanted > 0.5), np.zeros(free.shape))
    by_line = zip(context.orderers, schedule.sequences, free, strict=True)
    arcs = [orderer.forward_arcs(own, cells, context.random) for orderer, own, cells in by_line]
    model = restricted_model(context.scaled, context.structure, schedule, free, np.array(arcs))
    cutoff = 1.02 * context.findings.cost / model.scaled.money  # better orders may win that back
    with suppress(UnfinishedError):
        part = Part(context, model, schedule, (), deadline)
        solution = _whole_setups(part.relaxation, part.root, cutoff, deadline)
        if solution is not None:
            context.offer(model, solution, deadline)


@dataclass(frozen=True)
class _Step:
    """The columns' limits so far, and the LP's solution within them."""

    lower: Floats
    upper: Floats
    point: Point

    def rounded(
        self, lp: LazyLp, columns: Ints, is_up: Bools, cutoff: float, deadline: float
    ) -> "_Step":
        assert self.point.solution is not None
        lower, upper = self.lower.copy(), self.upper.copy()
        lower[columns[is_up]] = np.ceil(self.point.solution[columns[is_up]])
        upper[columns[~is_up]] = np.floor(self.point.solution[columns[~is_up]])
        return _Step(lower, upper, lp.solve(lower, upper, cutoff, deadline))


def _whole_setups(
    relaxation: Relaxation, root: Point, cutoff: float, deadline: float
) -> Floats | None:
    """Round the columns that are nearest to whole, many at a time. A step that costs too much is
    taken back and halved, and a single such column goes the cheaper way.
    """
    lp, brancher = relaxation.lp, Brancher(relaxation.model, 0)
    step, count = _Step(lp.program.lower, lp.program.upper, root), lp.program.column_count
    while (solution := step.point.solution) is not None:
        tier, columns = brancher.fractional(solution)
        if tier >= 1:
            return solution
        fraction = solution[columns] % 1
        count = max(min(count, int(_SHARE * len(columns))), 1)
        nearest = np.argsort(np.minimum(fraction, 1 - fraction))[:count]
        columns, is_up, start = columns[nearest], fraction[nearest] >= 0.5, lp.warm_start(solution)
        tried = step.rounded(lp, columns, is_up, cutoff, deadline)
        if tried.point.bound <= step.point.bound * (1 + _FAIR_RISE * (count + 1)):
            step, count = tried, 2 * count
            continue
        lp.restore(start)
        if count > 1:
            count //= 2
        else:
            other = step.rounded(lp, columns, ~is_up, cutoff, deadline)
            step = min(tried, other, key=lambda way: way.point.bound)
    return None
