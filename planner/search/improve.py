"""The plan search: free some setups of the best plan, solve that part, and repeat."""

import math
import time
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from planner.arrays import Bools
from planner.checker import check
from planner.model.schedule import Schedule, arcs_of, schedule_of, setups_of
from planner.plan import Plan
from planner.search.construction import first_plans
from planner.search.part import Part
How=str
from planner.search.context import Context
from planner.search.lazy_lp import UnfinishedError, E
from planner.search.neighbourhoods import NEIGHBOURHOODS, Neighbourhood
from planner.search.relaxation import Relaxation
from planner.search.restriction import restricted_model
from planner.search.subtours import Cut
from planner.search.tree import Tree

_FIRST_SIZE = E('FS',60)  # freed cells
_NODES = E('NODES',40)  # for one part
_LEAST_GAIN = 2e-5
_CUTS_KEPT = 4  # per item and period


@dataclass
class _Record:
    """How a neighbourhood has done lately, and the size at which it can just be solved."""

    choose: Neighbourhood
    how: How
    size: float
    gain: float = 1.0
    seconds: float = 1.0


class PlanSearch:
    def __init__(self, context: Context) -> None:
        self.context, self.board = context, context.board
        self._records = [_Record(choose, "branch", _FIRST_SIZE) for choose in NEIGHBOURHOODS[E("N0",0):]]+[_Record(NEIGHBOURHOODS[k], "refine", E("FS2",100)) for k in range(E("NR",1))]
        self._cuts: dict[Cut, None] = {}
        self._guide_is_read = False

    def steps(self) -> Iterator[None]:
        if self.board.task.start is not None:
            self._repair(self.board.task.start)
            yield
        while self.board.best is None:
            self._repair(next(first_plans(self.context.problem)))
            yield
        yield from self._sweep()
        while True:
            self._improve(self._pick())
            yield

    def _repair(self, plan: Plan) -> None:
        """Keep the plan's orders if they can work; else open ever more periods around its faults."""
        context, data = self.context, self.context.data
        schedule = schedule_of(context.problem, plan)
        context.size_lots(schedule.sequences)
        broken = [data.period_index[v.period] for v in check(context.problem, plan).violations]
        distance = np.abs(np.arange(data.period_count)[:, None] - broken).min(axis=1, initial=10**6)
        for reach in (0, 1, math.inf):
            if self.board.best is None:
                self._solve(schedule, np.broadcast_to(distance <= reach, data.demand.shape), "branch")

    def _sweep(self) -> Iterator[None]:
        """One quick pass through the horizon with all items free, to settle the broad pattern."""
        data = self.context.data
        length = max(3, E('SW',150) // data.item_count)
        for first in range(0, max(data.period_count - 2, 1), max(length - 2, 1)):
            free = np.zeros(data.demand.shape, dtype=bool)
            free[:, first : first + length] = True
            if schedule := self.context.best_schedule():
                self._solve(schedule, free, "round")
            yield
            if first + length >= data.period_count:
                return

    def _pick(self) -> _Record:
        rates = np.array([record.gain / record.seconds for record in self._records]) + 1e-12
        chances = 0.5 * rates / rates.sum() + 0.5 / len(rates)
        return self._records[self.context.random.choice(len(rates), p=chances)]

    def _improve(self, record: _Record) -> None:
        context, began, before = self.context, time.monotonic(), self.board.cost
        schedule = context.best_schedule()
        assert schedule
        free = record.choose(context, setups_of(context.data, schedule.sequences), record.size)
        is_solved = self._solve(schedule, free, record.how)
        gain = (before - self.board.cost) / before if before else 0.0
        record.gain = 0.7 * record.gain + gain if record.gain < 1 else gain
        record.seconds = 0.7 * record.seconds + time.monotonic() - began
        if not gain:
            record.size = min(max(record.size * (1.1 if is_solved else 0.9), 8), free.size)

    def _solve(self, schedule: Schedule, free: Bools, how: How) -> bool:
        """True if the part was solved to the end."""
        board = self.board
        t0,c0=time.process_time(),board.cost
        deadline = min(board.task.deadline, time.monotonic() + board.task.options.time_limit / 5 + 1)
        with suppress(UnfinishedError):
            part = Part(self.context, schedule, free, self._known_cuts(free), deadline)
            t1=time.process_time()
            if part.root.solution is not None:
                self._remember(part.relaxation.binding_cuts(part.root.solution))
            if how == "branch":
                done = part.search(_NODES)
            else:
                done = part.round(how == "refine", E('RS',2.5))
            if E('LOG',0): print(how,free.sum(),free.any(0).nonzero()[0][[0,-1]],'root %.2f%% %.2fs'%(100-100*part.root.bound/c0,t1-t0),'nodes',getattr(part,'nodes',0),done,'%.2fs'%(time.process_time()-t1),round(board.cost),'*' if board.cost<c0 else '','at %.1f'%time.process_time(),flush=True)
            return done
        return False

    def _known_cuts(self, free: Bools) -> list[Cut]:
        if self.board.guide is not None and not self._guide_is_read:
            self._guide_is_read = True
            self._remember(self.board.guide.cuts)
        is_open = free.any(axis=0)
        return [cut for cut in self._cuts if is_open[cut.period]]

    def _remember(self, cuts: list[Cut]) -> None:
        """Keep the cuts that were binding most recently."""
        for cut in cuts:
            self._cuts.pop(cut, None)
            self._cuts[cut] = None
        self._cuts = dict.fromkeys(list(self._cuts)[-int(E('CK',1.0) * self.context.data.demand.size) :])
