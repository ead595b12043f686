"""One part of the problem: the setups that a neighbourhood has freed, the rest as planned."""

import time
from collections.abc import Iterable

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.core.index_arrays import ABSENT, values_at
from planner.engines.base import Request
from planner.model.program import Program
from planner.model.schedule import Schedule, arcs_of, read_schedule
from planner.model.tight import TightModel
from planner.search.bounds.diving import Dive
from planner.search.bounds.relaxation import Relaxation
from planner.search.bounds.subtours import Cut
from planner.search.bounds.tree import Tree
from planner.search.context import Context
from planner.search.tuning import BOUNDS, PARTS


def fix_decided_setups(model: TightModel, program: Program, wanted: Floats) -> Bools:
    """Fix the open setups that ``wanted`` all but settles. Returns those still open."""
    is_open = (model.setup != ABSENT) & (program.lower[model.setup] < program.upper[model.setup])
    never, always = wanted < PARTS.never, wanted > PARTS.always
    program.fix(model.setup[is_open & never], 0.0)
    program.fix(model.setup[is_open & always], 1.0)
    return is_open & ~never & ~always


class Part:
    """Building one solves its LP. Every method may raise ``UnfinishedError`` at the deadline."""

    def __init__(
        self,
        context: Context,
        model: TightModel,
        schedule: Schedule,
        cuts: Iterable[Cut],
        deadline: float,
        cut_rounds: int = BOUNDS.root_rounds,
    ) -> None:
        self.context, self.model, self.deadline = context, model, deadline
        self._used_arcs = arcs_of(context.data, schedule.sequences)
        first_arcs = self._used_arcs | context.nearest_arcs
        self.relaxation = Relaxation(context.engine, model, first_arcs, cuts)
        self.root = self.relaxation.solve_root(self._cutoff, deadline, cut_rounds)

    def _cutoff(self) -> float:
        return self.context.findings.cost * (1 - PARTS.least_gain) / self.model.scaled.money

    def search(self, nodes: int) -> bool:
        """Branch on the setups. True if nothing better is left."""
        tree = Tree(
            self.relaxation,
            self.root.bound,
            self._cutoff,
            lambda solution: self.context.offer(self.model, solution, self.deadline),
            PARTS.tree,
            exact=False,
        )
        tree.run(nodes, self.deadline)
        return tree.is_exhausted

    def dive_quickly(self) -> Floats | None:
        """A solution with whole setups, however dear, or as near to one as the time allows."""
        return Dive(self.relaxation, self.root, np.inf, self.deadline).rounding_up()

    def dive_with_lookahead(self) -> Floats | None:
        """One that is cheaper than the best plan, if the dive meets any."""
        dive = Dive(self.relaxation, self.root, self._cutoff(), self.deadline)
        return dive.with_lookahead(self.context.random)

    def round(self) -> Floats | None:
        """Fix the setups that the LP has decided, and let the solver choose the rest with the order
        left fractional. Its cuts and heuristics handle tank minimums better than a dive does.
        """
        if self.root.solution is None or self.root.reduced_cost is None:
            return None
        model, program = self.model, self.model.program.copy()
        fix_decided_setups(model, program, values_at(self.root.solution, model.setup))
        kept = self._promising_arcs(
            self.root.reduced_cost, values_at(program.upper, model.setup) > 0
        )
        program.fix(model.arcs.column[~kept], 0.0)
        for columns in (model.arcs.column, model.startup, model.multiples):
            program.set_integer(columns, False)
        program.set_integer(model.last, model.data.carry_over)
        solution = self._first_good_solution(program)
        return None if solution is None or program.cost @ solution > self._cutoff() else solution

    def offer(self, solution: Floats) -> tuple[Schedule, Bools] | None:
        """Put a solution's whole setups in order. If that costs much more, because it overloads a
        period, the schedule is returned with the setups that were in doubt, to be mended.
        """
        model, root = self.model, self.root.solution
        assert root is not None
        sequences = self.context.offer(model, solution, self.deadline)
        if self.context.findings.cost < 1.01 * model.program.cost @ solution * model.scaled.money:
            return None
        in_doubt = fix_decided_setups(model, model.program.copy(), values_at(root, model.setup))
        return read_schedule(model, solution, sequences), in_doubt

    def _first_good_solution(self, program: Program) -> Floats | None:
        costs = [np.inf]

        def is_done(bound: float | None) -> bool:
            if bound is None or self.context.findings.is_over:
                return self.context.findings.is_over
            is_good = costs[-1] < min((1 + PARTS.close) * bound, self._cutoff())
            return is_good or bound > self._cutoff()

        request = Request(
            seconds=self.deadline - time.monotonic(),
            gap=0.003,
            seed=int(self.context.random.integers(1 << 30)),
            style="quick",
            on_solution=lambda solution: costs.append(float(program.cost @ solution)),
            on_cost=costs.append,
            on_progress=is_done,
        )
        return self.context.engine.solve(program, request).solution

    def _promising_arcs(self, reduced_cost: Floats, may_run: Bools) -> Bools:
        """The plan's arcs, and each item's few ways in and out with the least reduced cost."""
        model, arcs = self.model, self.model.arcs
        may_leave = may_run | (model.carried != ABSENT)
        may_leave[:, :, 1:] &= may_run[:, :, 1:] | may_run[:, :, :-1]
        is_alive = may_leave[arcs.tail] & may_run[arcs.head]
        price = np.where(is_alive, reduced_cost[arcs.column], np.inf)
        kept = self._used_arcs[arcs.place]
        for end in (arcs.tail, arcs.head):
            group = np.ravel_multi_index(end, model.cells.shape)
            order = np.lexsort((price, group))
            place = np.arange(len(order)) - np.searchsorted(group[order], group[order])
            kept[order[place < PARTS.arcs_per_item]] = True
        return kept | (price < 1e-6)
