"""Solve one part of the problem: the setups that a neighbourhood has freed."""

import time

import numpy as np

from planner.arrays import Bools, Floats
from planner.engines.base import Request
from planner.model.program import values_at
from planner.model.schedule import Schedule, arcs_of, integer_values, setups_of
from planner.search.context import Context
from planner.search.lazy_lp import E, Point
from planner.search.relaxation import Relaxation
from planner.search.restriction import restricted_model
from planner.search.subtours import Cut
from planner.search.tree import Tree

_LEAST_GAIN = 2e-5
_TRIALS = E('LTOP',6)
_ARCS_PER_ITEM = E('API',6)
_ORDERING_NODES = E('ON',40)


class Part:
    """Building one solves its LP. Every method may raise ``UnfinishedError`` at the deadline."""

    def __init__(
        self, context: Context, schedule: Schedule, free: Bools, cuts: list[Cut], deadline: float
    ) -> None:
        self.context, self.schedule, self.deadline = context, schedule, deadline
        self.model = restricted_model(context.problem, context.structure, schedule, free)
        self._used_arcs = arcs_of(context.data, schedule.sequences)
        first_arcs = self._used_arcs | context.nearest_arcs
        self.relaxation = Relaxation(context.engine, self.model, first_arcs, cuts)
        self.root = self.relaxation.solve_root(self._cutoff, deadline)

    def _cutoff(self) -> float:
        return self.context.board.cost * (1 - _LEAST_GAIN)

    def search(self, nodes: int, never=None, always=None) -> bool:
        """Branch and cut, with all ``setups`` fixed if given. True if nothing better is left."""
        lower, upper = self.model.program.lower.copy(), self.model.program.upper.copy()
        if never is not None:
            upper[self.model.setup[never]], lower[self.model.setup[always]] = 0.0, 1.0
        tree = Tree(
            self.relaxation,
            self.root.bound,
            self._cutoff,
            lambda solution: self.context.offer(self.model, solution),
            bounds=(lower, upper),
            trials=_TRIALS,
            plunge=E('LPL',.5),
            exact=False,
        )
        while not tree.is_exhausted and (tree.nodes < nodes or tree.is_diving):
            tree.step(self.deadline)
        self.nodes=tree.nodes
        return tree.is_exhausted

    def round(self, keep_plan: bool, seconds: float) -> bool:
        """Fix the setups that the LP has decided, let the solver choose the rest with the order
        left fractional, then put them in order. True if the solver finished.

        The solver's own cuts and heuristics handle tank minimums better than plain branching.
        With ``keep_plan``, only setups on which the LP and the plan agree are fixed.
        """
        if self.root.solution is None:
            return True
        model, program = self.model, self.model.program.copy()
        wanted = values_at(self.root.solution, model.setup)
        never, always = wanted < E('LO',0.02), wanted > E('HI',0.95)
        if keep_plan:
            planned = setups_of(model.data, self.schedule.sequences)
            never, always = never & ~planned, always & planned
        if E('RT',0): return self.search(E('RT',0), never, always)
        program.fix(model.setup[never], 0.0)
        program.fix(model.setup[always], 1.0)
        program.fix(model.arcs.column[~self._promising_arcs(self.root, ~never)], 0.0)
        for columns in (model.arcs.column, model.startup, model.multiples):
            program.set_integer(columns, False)
        program.set_integer(model.last, model.data.carry_over)
        found: list[Floats] = []
        t=time.process_time()
        outcome = self.context.engine.solve(
            program,
            Request(
                seconds=min(seconds, self.deadline - time.monotonic()),
                gap=E('RG',0.003),
                seed=int(self.context.random.integers(1 << 30)),
                style=E('ST','default'),
                start=integer_values(model, self.schedule) if keep_plan else None,
                on_solution=found.append,
            ),
        )
        if E('LOG',0): print('  mip',(~never&~always).sum(),outcome.status,outcome.objective,outcome.bound,outcome.nodes,'%.1f'%(time.process_time()-t))
        for solution in found[:-3:-1]:
            if program.cost @ solution < self._cutoff() * 0.999:
                self.relaxation.separate(solution)
                chosen = values_at(solution, model.setup) > 0.5
                self.search(_ORDERING_NODES, ~chosen, chosen)
        return outcome.status != "stopped"

    def _promising_arcs(self, root: Point, may_run: Bools) -> Bools:
        """The plan's arcs, and each item's few ways in and out with the least reduced cost."""
        assert root.reduced_cost is not None
        arcs, data = self.model.arcs, self.model.data
        may_leave = may_run.copy()
        if data.carry_over:
            may_leave[:, 1:] |= may_run[:, :-1]
            may_leave[data.initial_item] = True
        is_alive = may_leave[arcs.source, arcs.period] & may_run[arcs.target, arcs.period]
        price = np.where(is_alive, root.reduced_cost[arcs.column], np.inf)
        kept = self._used_arcs[arcs.period, arcs.source, arcs.target]
        for end in (arcs.source, arcs.target):
            group = arcs.period * data.item_count + end
            order = np.lexsort((price, group))
            place = np.arange(len(order)) - np.searchsorted(group[order], group[order])
            kept[order[place < _ARCS_PER_ITEM]] = True
        return kept | (price < 1e-6)
