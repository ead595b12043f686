"""The best running order of one period's setups, by branch and cut on that period alone.

Local search ends 2-4% above the best order when items cluster by pack. The LP is within 1%.
"""

import time
from contextlib import suppress
from dataclasses import replace

import numpy as np

from planner.core.arrays import CLEAN, Floats
from planner.core.problem import Item, Period, Problem
from planner.engines.base import Engine
from planner.model.scaling import ScaledProblem
from planner.model.schedule import read_sequence
from planner.model.structure import structure_of
from planner.model.tight import TightModel
from planner.search.bounds.lazy_lp import UnfinishedError
from planner.search.bounds.relaxation import Relaxation, nearest_arcs
from planner.search.bounds.tree import Tree
from planner.search.plans.ordering import OPEN, Orderer
from planner.search.tuning import PARTS

_SECONDS = 0.5
_FEW_ITEMS = 3  # local search tries every order of so few


class Sequencer:
    def __init__(self, engine: Engine, orderer: Orderer) -> None:
        self._engine, self._orderer = engine, orderer
        self._known: dict[tuple[int, frozenset[int], int], list[int]] = {}
        self._searched_keys: set[tuple[int, frozenset[int], int]] = set()

    def order(
        self, setup_item: int, items: list[int], last: int = OPEN, *, is_hurried: bool = False
    ) -> list[int]:
        """The setups of ``items`` from ``setup_item`` on, ending on ``last`` if given.

        The result is no worse than the order given. Orders are remembered.
        """
        key = (setup_item, frozenset(items), last)
        if key not in self._known:
            self._known[key] = self._orderer.order(setup_item, items, last)
        if len(items) > _FEW_ITEMS and not is_hurried and key not in self._searched_keys:
            self._searched_keys.add(key)
            self._known[key] = self._searched(setup_item, self._known[key], last)
        if last == OPEN or items[-1] == last:
            candidates = (self._known[key], items)
            self._known[key] = min(
                candidates, key=lambda order: self._orderer.length(setup_item, order)
            )
        return self._known[key]

    def _searched(self, setup_item: int, order: list[int], last: int) -> list[int]:
        members = list(dict.fromkeys(order if setup_item == CLEAN else [*order, setup_item]))
        start = CLEAN if setup_item == CLEAN else members.index(setup_item)
        problem = self._one_period(members, start)
        structure, scaled = structure_of(problem), ScaledProblem(problem)
        model = TightModel(scaled, replace(structure, setups_always_run=np.zeros((1, 1, 1), bool)))
        model.program.fix(model.setup[0, :, 0], np.isin(members, order))
        if last != OPEN:
            model.program.fix(model.last[0, [members.index(last)], 0], 1.0)
        found = [order]

        def cutoff() -> float:
            return self._orderer.length(setup_item, found[-1]) / scaled.money * (1 - 1e-6) - 1e-9

        def on_solution(solution: Floats) -> None:
            if sequence := read_sequence(model, solution, 0, 0, start):
                found.append([members[k] for k in sequence])

        relaxation = Relaxation(self._engine, model, nearest_arcs(structure))
        deadline = time.monotonic() + _SECONDS
        with suppress(UnfinishedError):
            root = relaxation.solve_root(cutoff, deadline)
            tree = Tree(relaxation, root.bound, cutoff, on_solution, PARTS.order_tree)
            tree.run(PARTS.nodes, deadline)
        return min(found, key=lambda sequence: self._orderer.length(setup_item, sequence))

    def _one_period(self, members: list[int], start: int) -> Problem:
        """These items with nothing to make, no limits, and the effort as their only cost."""
        effort, allowed = self._orderer.effort, self._orderer.line.allowed
        pairs = np.ix_(members, members)
        return Problem(
            items=tuple(
                Item(
                    name=str(j),
                    minutes_per_unit=0,
                    holding_cost=0,
                    backorder_cost=0,
                    startup_cost=effort[CLEAN, j],
                )
                for j in members
            ),
            periods=(Period(name="only", capacity_minutes=0),),
            demand=((0,),) * len(members),
            changeover_minutes=((0,) * len(members),) * len(members),
            changeover_costs=np.where(allowed[pairs], effort[pairs], np.inf).tolist(),
            carry_over=start != CLEAN,
            initial_item=None if start == CLEAN else str(members[start]),
        )
