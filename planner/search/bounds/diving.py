"""From an LP's solution to one with whole setups, by rounding one column after another."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Floats, Ints
from planner.model.tight import TightModel
from planner.search.bounds.branching import Brancher
from planner.search.bounds.lazy_lp import Point, UnfinishedError
from planner.search.bounds.relaxation import Relaxation
from planner.search.tuning import DIVES

# How late each kind of column is decided, on the scale of a column's doubt, which spans 0.5.
# Tanks follow from the quantities, so they come last in any case.
_FAMILY, _SYRUP, _ITEM, _TANK = 0.0, 0.6, 1.2, 9.0


@dataclass(frozen=True)
class _Step:
    point: Point
    lower: Floats
    upper: Floats


class Dive:
    """It never goes back, so it is much quicker than the tree, and may miss the best plans.

    It gives up at ``cutoff``.
    """

    def __init__(
        self, relaxation: Relaxation[TightModel], root: Point, cutoff: float, deadline: float
    ) -> None:
        self._relaxation, self._cutoff, self._deadline = relaxation, cutoff, deadline
        model, self._lp = relaxation.model, relaxation.lp
        self._brancher, self._steps = Brancher(model, trials=0), 0
        self._at = _Step(root, model.program.lower, model.program.upper)
        self._rank = np.full(model.program.column_count, _FAMILY)
        for columns, rank in (
            (model.syrup_made, _SYRUP),
            (model.setup, _ITEM),
            (model.tanks, _TANK),
        ):
            self._rank[columns[columns >= 0]] = rank

    def rounding_up(self) -> Floats | None:
        """Round up the setups that the LP wants most, several at once. At the deadline it gives
        the solution that it has reached, in which some setups are still fractional.
        """
        with suppress(UnfinishedError):
            self._round_up()
        return self._at.point.solution

    def _round_up(self) -> None:
        while len(columns := self._fractional()):
            assert self._at.point.solution is not None
            wanted = self._at.point.solution[columns] % 1
            is_tank = self._rank[columns] == _TANK
            if is_tank.all():
                self._take_better_side(int(columns[0]))
                continue
            wanted[is_tank] = 0.0
            step = self._rounded(columns[wanted >= min(wanted.max(), DIVES.nearly_whole)], True)
            if step.point.solution is None:
                self._take_better_side(int(columns[wanted.argmax()]))
            else:
                self._take(step)

    def with_lookahead(self, random: np.random.Generator | None = None) -> Floats | None:
        """Decide the most doubtful columns first, families before syrups before items, and look
        at both sides of each. That is slower, and what a nearly full period needs.

        It raises ``UnfinishedError`` at the deadline.
        """
        while len(columns := self._fractional()):
            assert self._at.point.solution is not None
            doubt = -np.abs(self._at.point.solution[columns] % 1 - 0.5)
            doubt += DIVES.noise * random.random(len(columns)) if random else 0.0
            self._take_better_side(int(columns[(doubt - self._rank[columns]).argmax()]))
        return self._at.point.solution

    def _fractional(self) -> Ints:
        if self._at.point.solution is not None:
            tier, columns = self._brancher.fractional(self._at.point.solution)
            if tier == 0:
                return columns
        return np.empty(0, dtype=np.int64)

    def _take_better_side(self, column: int) -> None:
        """The farther side is tried only if the nearer one lifts the bound."""
        point, columns = self._at.point, np.array([column])
        assert point.solution is not None
        is_up = bool(point.solution[column] % 1 > 0.5)
        step = self._rounded(columns, is_up)
        found, harmless_bound = step.point.solution, point.bound * (1 + DIVES.harmless_rise)
        if found is None or step.point.bound > harmless_bound:
            start = None if found is None else self._lp.warm_start(found)
            other = self._rounded(columns, not is_up, step.point.bound)
            if other.point.solution is None:
                self._lp.restore(start)
            else:
                step = other
        self._take(step)

    def _rounded(self, columns: Ints, is_up: bool, cutoff: float = math.inf) -> _Step:
        solution, lower, upper = self._at.point.solution, self._at.lower, self._at.upper
        assert solution is not None
        lower, upper = lower.copy(), upper.copy()
        if is_up:
            lower[columns] = np.ceil(solution[columns])
        else:
            upper[columns] = np.floor(solution[columns])
        return self._solved(lower, upper, min(cutoff, self._cutoff))

    def _take(self, step: _Step) -> None:
        self._at, self._steps = step, self._steps + 1
        solution = step.point.solution
        is_due = self._steps % DIVES.steps_between_cuts == 0
        if is_due and solution is not None and self._relaxation.separate(solution):
            self._at = self._solved(step.lower, step.upper, self._cutoff)

    def _solved(self, lower: Floats, upper: Floats, cutoff: float) -> _Step:
        return _Step(self._lp.solve(lower, upper, cutoff, self._deadline), lower, upper)
