"""What the plan search and the bound search of one process have in common."""

from dataclasses import dataclass

import numpy as np

from planner.arrays import Floats
from planner.engines.base import Engine
from planner.model.program import values_at
from planner.model.schedule import (
    Schedule,
    Sequences,
    plan_of,
    read_plan,
    read_sequences,
    schedule_of,
)
from planner.model.structure import structure_of
from planner.model.tight import TightModel
from planner.search.relaxation import nearest_arcs
from planner.search.restriction import best_quantities, without_idle_setups
from planner.search.subtours import Cut
from planner.solving.board import Board

_SIZING_SECONDS = 1.0


@dataclass(frozen=True)
class Guide:
    """The root LP's setups by [item, period], and the cuts that bind there."""

    setups: Floats
    cuts: list[Cut]


class Context:
    def __init__(self, board: Board, engine: Engine) -> None:
        self.board, self.engine = board, engine
        self.problem, self.data = board.problem, board.problem.arrays
        self.structure = structure_of(self.problem)
        self.nearest_arcs = nearest_arcs(self.structure)
        self.random = np.random.default_rng([board.task.options.seed, board.task.number])
        self._sized: set[int] = set()

    def best_schedule(self) -> Schedule | None:
        """The best plan, in the form that the tight model admits."""
        best = self.board.best
        if best is None:
            return None
        schedule = schedule_of(self.problem, best.plan)
        if self.structure.setups_always_run:
            schedule = without_idle_setups(schedule)
            self.board.offer(plan_of(self.problem, schedule))
        return schedule

    def offer(self, model: TightModel, solution: Floats) -> None:
        """Make a plan of a solution whose setups and order are whole; multiples need not be."""
        multiples = values_at(solution, model.multiples)
        if np.abs(multiples - multiples.round()).max() <= 1e-6:
            if self.board.offer(read_plan(model, solution)):
                return
            if model.program.cost @ solution >= self.board.cost * (1 - 1e-7):
                return
        # Multiples are open, or goods slipped through a big M and the plan failed its check.
        if sequences := read_sequences(model, solution):
            self.size_lots(sequences)

    def size_lots(self, sequences: Sequences) -> None:
        key = hash(tuple(map(tuple, sequences)))
        if key not in self._sized:
            self._sized.add(key)
            seconds = min(_SIZING_SECONDS * max(1, self.data.demand.size / 300), self.board.seconds_left)
            plan = best_quantities(self.engine, self.problem, self.structure, sequences, seconds)
            self.board.offer(plan)
