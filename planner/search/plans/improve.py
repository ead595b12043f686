"""The search by parts: free some setups of the best plan, solve that part, and repeat."""

import logging
import math
import time
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.core.checker import check
from planner.core.plan import Plan
from planner.model.schedule import Schedule, plan_of, schedule_of, setups_of
from planner.model.tight import TightModel
from planner.search.bounds.lazy_lp import UnfinishedError
from planner.search.bounds.subtours import Cut
from planner.search.context import Context, Guide
from planner.search.plans.construction import first_plans
from planner.search.plans.neighbourhoods import NEIGHBOURHOODS, Neighbourhood, few_periods
from planner.search.plans.part import Part, fix_decided_setups
from planner.search.plans.restriction import restricted_model
from planner.search.tuning import DIVES, PARTS

_log = logging.getLogger(__name__)


@dataclass
class _Move:
    """A way to free setups and a way to decide them, with how it has done lately."""

    choose: Neighbourhood
    solve: Callable[[Schedule, Bools], bool | None]  # True: exhausted; False: too large
    size: float
    share: float = 1.0  # of the time, beside the others', while none of them gains
    gain: float = 0.0
    seconds: float = 0.0


class PartSearch:
    def __init__(self, context: Context) -> None:
        self.context, self.findings = context, context.findings
        # These two can leave a poor pattern altogether.
        self._moves = [
            _Move(few_periods, solve, PARTS.rounding_cells, share=1.5)
            for solve in (self._dive, self._round)
        ]
        self._moves += [
            _Move(choose, solve, PARTS.branching_cells)
            for choose in NEIGHBOURHOODS
            for solve in (self._branch_in_order, self._branch)
        ]
        self._all_cells = context.scaled.lines.can_make
        self._cuts: dict[Cut, None] = {}
        self._guide: Guide | None = None
        self._start = self.findings.task.start  # until it has been tried

    def step(self) -> None:
        """It takes a second or two at most, once there is a plan."""
        if self.findings.best is None:
            self._find_any_plan()
        else:
            self._try(self._pick())

    def _find_any_plan(self) -> None:
        """From the start if there is one, and if that fails from a constructed plan."""
        plan, self._start = self._start or next(first_plans(self.context.problem)), None
        if not self.findings.offer(plan) and self.findings.best is None:
            self._repair(plan)

    def _repair(self, plan: Plan) -> None:
        """Keep the plan's orders if they work; else open ever more periods around its faults."""
        context, data = self.context, self.context.data
        context.resize(plan, is_steady=True)
        report = check(context.problem, plan)
        broken = [data.period_index[violation.period] for violation in report.violations]
        distance = np.abs(np.arange(data.period_count)[:, None] - broken).min(axis=1, initial=10**6)
        for reach in (0, 1, math.inf):
            if self.findings.best is None:
                free = self._all_cells & (distance <= reach)
                self._branch(schedule_of(report.evaluation), free)

    def dive_into_all(self, deadline: float) -> None:
        """Settle the broad pattern, with every setup free. The result is left as a candidate."""
        if self.findings.best is None:
            self._find_any_plan()
        if (schedule := self.context.best_schedule()) is None:
            return
        free = np.broadcast_to(self._all_cells, schedule.made.shape)
        model, deadline = self._model(schedule, free), min(deadline, self._deadline())
        with suppress(UnfinishedError):
            part = Part(self.context, model, schedule, (), deadline, DIVES.root_rounds)
            if (found := part.dive_quickly()) is not None:
                self.findings.candidates.append(self.context.candidate_of(model, found))

    def _pick(self) -> _Move:
        """Partly by recent gain per second, and partly by each move's share of the time."""
        if untried := [move for move in self._moves[:2] if not move.seconds]:
            return untried[0]
        seconds = np.array([move.seconds for move in self._moves]) + 0.3
        rates = np.array([move.gain for move in self._moves]) / seconds + 1e-12
        evenly = np.array([move.share for move in self._moves]) / seconds
        chances = 0.4 * rates / rates.sum() + 0.6 * evenly / evenly.sum()
        return self._moves[self.context.random.choice(len(chances), p=chances)]

    def _try(self, move: _Move) -> None:
        context, began, before = self.context, time.monotonic(), self.findings.cost
        schedule = context.best_schedule()
        assert schedule
        cells = int(self._all_cells.sum()) * context.data.period_count
        free = move.choose(context, setups_of(context.data, schedule.sequences), move.size)
        is_exhausted = move.solve(schedule, free)
        gain = (before - self.findings.cost) / before if before else 0.0
        names = move.choose.__name__, move.solve.__name__
        _log.debug("%s of %d setups, by %s.", names[0], free.sum(), names[1])
        move.gain = 0.5 * move.gain + min(gain, 0.01)
        move.seconds = 0.5 * move.seconds + time.monotonic() - began
        if is_exhausted is not None and not gain:
            move.size = min(max(move.size * (1.2 if is_exhausted else 0.85), 8), cells)

    def _branch(self, schedule: Schedule, free: Bools) -> bool:
        """The freed periods may take any order."""
        with suppress(UnfinishedError):
            model = self._model(schedule, free)
            return self._part(model, schedule, free, self._deadline()).search(PARTS.nodes)
        return False

    def _branch_in_order(self, schedule: Schedule, free: Bools) -> bool:
        """Lots only join or leave the present orders. Then the LP knows every changeover's time
        exactly, which is what a nearly full period needs.
        """
        context = self.context
        by_line = zip(context.orderers, schedule.sequences, free, strict=True)
        arcs = [orderer.forward_arcs(own, cells, context.random) for orderer, own, cells in by_line]
        model = self._model(schedule, free, np.array(arcs))
        with suppress(UnfinishedError):
            return Part(context, model, schedule, (), self._deadline()).search(PARTS.nodes)
        return False

    def _round(self, schedule: Schedule, free: Bools) -> None:
        """Unlike a dive, it comes out the same each time, so a spent guide leaves nothing to do."""
        if not self._is_guide_spent(free):
            self._follow_guide(schedule, free, Part.round)

    def _dive(self, schedule: Schedule, free: Bools) -> None:
        self._follow_guide(schedule, free, Part.dive_with_lookahead)

    def _is_guide_spent(self, free: Bools) -> bool:
        """Whether the latest guide has been followed already, and all setups are free again."""
        guide = self.findings.guide
        return guide is not None and guide is self._guide and bool((free == self._all_cells).all())

    def _follow_guide(
        self, schedule: Schedule, free: Bools, make_whole: Callable[[Part], Floats | None]
    ) -> None:
        """Start from the LP solution of a promising node of the bound search. If there is none, or
        it is spent, this part's own LP leads.
        """
        model, guide, overloaded = self._model(schedule, free), self.findings.guide, None
        if guide is not None and not self._is_guide_spent(free):
            self._guide = guide
            self._remember(guide.cuts)
            fix_decided_setups(model, model.program, guide.setups)
        with suppress(UnfinishedError):
            part = self._part(model, schedule, free, self._deadline())
            if (solution := make_whole(part)) is not None:
                overloaded = part.offer(solution)
        if overloaded:
            self.findings.candidates.append(plan_of(self.context.problem, overloaded[0]))
            self._branch_in_order(*overloaded)

    def _model(self, schedule: Schedule, free: Bools, arcs: Bools | None = None) -> TightModel:
        return restricted_model(self.context.scaled, self.context.structure, schedule, free, arcs)

    def _part(self, model: TightModel, schedule: Schedule, free: Bools, deadline: float) -> Part:
        is_open = np.asarray(free.any(axis=1))
        cuts = [cut for cut in self._cuts if is_open[cut.line, cut.period]]
        part = Part(self.context, model, schedule, cuts, deadline)
        if part.root.solution is not None:
            self._remember(part.relaxation.binding_cuts(part.root.solution))
        return part

    def _deadline(self) -> float:
        """A repair may take longer."""
        task, is_long = self.findings.task, self.findings.best is None
        seconds = task.options.time_limit / 5 + 4 if is_long else PARTS.step_seconds
        return min(task.deadline, time.monotonic() + seconds)

    def _remember(self, cuts: list[Cut]) -> None:
        """Keep the cuts that were binding most recently, one for each item and period."""
        for cut in cuts:
            self._cuts.pop(cut, None)
            self._cuts[cut] = None
        self._cuts = dict.fromkeys(list(self._cuts)[-self.context.data.demand.size :])
