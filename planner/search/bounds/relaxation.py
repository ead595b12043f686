"""A model's LP with the subtour cuts that it needs."""

import time
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import Generic, TypeVar

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.engines.base import Engine
from planner.model.structure import Structure
from planner.model.tight import TightModel
from planner.model.variables import Model
from planner.search.bounds.first_order import FirstOrderLp
from planner.search.bounds.lazy_lp import LazyLp, Point
from planner.search.bounds.run_cuts import add_broken_run_cuts
from planner.search.bounds.subtours import Cut, add_cuts, broken_cuts
from planner.search.tuning import BOUNDS

_Model = TypeVar("_Model", bound=Model)


class Relaxation(Generic[_Model]):
    """``first_arcs`` [line, period, from, to] start inside the LP; the others are priced in."""

    def __init__(
        self, engine: Engine, model: _Model, first_arcs: Bools, cuts: Iterable[Cut] = ()
    ) -> None:
        self.model, self._engine = model, engine
        self.cut_rows: dict[Cut, int] = {}
        self._add(cuts)
        self._initial = np.ones(model.program.column_count, dtype=bool)
        self._initial[model.arcs.column] = first_arcs[model.arcs.place]

    @cached_property
    def lp(self) -> LazyLp:
        initial = np.flatnonzero(self._initial)
        return LazyLp(self._engine, self.model.program, self.model.arcs.column, initial)

    def first_order_rounds(self: "Relaxation[TightModel]", deadline: float) -> Iterator[Point]:
        """Bounds, with rough solutions. Finds most of the cuts and arcs that ``lp`` will need.

        Ends once the simplex method would do better with the time that is left.
        """
        program, rough = self.model.program, FirstOrderLp(self.model, self._initial)
        bounds: list[float] = []
        while True:
            bounds.append(rough.advance(BOUNDS.first_order_iterations))
            self._initial = rough.active
            yield Point(bounds[-1], rough.solution)
            if len(bounds) > 1:
                self.separate(rough.solution)
            simplex_seconds = (program.row_count / BOUNDS.simplex_rows) ** 2
            has_time = 3 * simplex_seconds < deadline - time.monotonic()
            earlier = max(bounds[: -BOUNDS.stalled_rounds], default=-np.inf)
            least_rise = BOUNDS.first_order_stall * (1 if has_time else 0.01) * abs(bounds[-1])
            is_near = bounds[-1] > 0.98 * program.cost @ rough.solution
            if (is_near and abs(bounds[-1] - earlier) < least_rise) or (
                has_time and len(bounds) >= BOUNDS.first_order_rounds
            ):
                return

    def separate(self, solution: Floats) -> bool:
        """Add the cuts that the solution breaks; False if there are none."""
        has_subtours = self._add(broken_cuts(self.model, solution))
        if isinstance(self.model, TightModel) and add_broken_run_cuts(self.model, solution):
            return True
        return has_subtours

    def solve_root(
        self, cutoff: Callable[[], float], deadline: float, rounds: int = BOUNDS.root_rounds
    ) -> Point:
        return deque(self.root_rounds(cutoff, deadline, rounds), maxlen=1).pop()

    def root_rounds(
        self, cutoff: Callable[[], float], deadline: float, rounds: int = BOUNDS.root_rounds
    ) -> Iterator[Point]:
        """The LP's solution before each round of cuts, and after the last."""
        program = self.model.program
        bounds: list[float] = []
        while True:
            point = self.lp.solve(program.lower, program.upper, cutoff(), deadline)
            yield point
            bounds.append(point.bound)
            earlier = max(bounds[: -BOUNDS.stalled_rounds], default=-np.inf)
            is_stalled = point.bound - earlier <= 1e-4 * abs(point.bound)
            if point.solution is None or is_stalled or len(bounds) == rounds:
                return
            self.lp.purge(point, patience=0.1)
            if not self.separate(point.solution):
                return

    def binding_cuts(self, solution: Floats) -> list[Cut]:
        activity = self.model.program.matrix @ solution
        return [cut for cut, row in self.cut_rows.items() if activity[row] < 1e-4]

    def _add(self, cuts: Iterable[Cut]) -> bool:
        new = [cut for cut in dict.fromkeys(cuts) if cut not in self.cut_rows]
        if new:
            first = self.model.program.row_count
            self.cut_rows.update(zip(new, range(first, first + len(new)), strict=True))
            add_cuts(self.model, new)
        return bool(new)


def nearest_arcs(structure: Structure) -> Bools:
    """By [line, 1, from, to], each item's easiest ways in, out and to each family."""
    size = structure.effort.shape[1]
    items = np.arange(size)
    offset = (items[None, :] - items[:, None]) % size  # spreads ties over the items
    nearest = np.zeros(structure.effort.shape, dtype=bool)
    for m, (effort, own) in enumerate(zip(structure.effort, nearest, strict=True)):
        for outward, marks, tie in ((effort, own, offset), (effort.T, own.T, offset.T)):
            by_effort = np.lexsort((tie, outward), axis=1)
            marks[items[:, None], by_effort[:, : BOUNDS.nearest_arcs + 1]] = True
            for members in structure.families[structure.family_lines == m]:
                marks[items, by_effort[items, members[by_effort].argmax(axis=1)]] = True
    return nearest[:, None]
