"""The search for plans: rounds of annealing and parts for the solver, by what each is gaining."""

import logging
import math
import time
from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np

from planner.core.checker import check
from planner.core.plan import Plan
from planner.search.findings import Findings
from planner.search.local import cache
from planner.search.local.parameters import ROUNDS
from planner.search.messages import Note
from planner.search.patience import Patience
from planner.search.plans.trimming import trimmed
from planner.search.tuning import BOUNDS, DIVES, PARTS

if TYPE_CHECKING:
    from planner.search.context import Context
    from planner.search.plans.improve import PartSearch

_log = logging.getLogger(__name__)


@dataclass
class _Way:
    """One way to look for a better plan, and how it has done lately."""

    name: str
    steps: Callable[[], Iterator[None]]
    share: float  # of the time, beside the others', while none of them gains
    seconds: float = 0.0
    rate: float = 0.0  # the share of the cost that it saves in a second
    due: float = 0.0  # the way that is due first goes next


class Portfolio:
    """``context`` is asked for only when the solver is needed, since loading that takes a while."""

    def __init__(self, findings: Findings, context: Callable[[], "Context"]) -> None:
        self.findings, self.context = findings, context
        self._guide: object = None
        self._is_steady = findings.steadiness.has_price
        self._steadied: object = None
        self._resized: object = None
        data = findings.problem.arrays
        cells = sum(line.can_make.sum() for line in data.lines) * data.period_count
        # The solver's models see neither waits for syrup nor days, so there annealing does all.
        self.only_anneals = data.has_room or findings.problem.has_days
        self.is_small = cells < BOUNDS.large and not self.only_anneals
        least = ROUNDS.seconds_per_cell * data.demand.size * (3 if data.has_room else 1)
        least = max(least, ROUNDS.first_seconds)
        # A long limit is better spent on longer rounds than on more of them.
        longer = min(findings.task.options.time_limit / 4, 3 * least)
        self.round_seconds = least if self.is_small else max(least, longer)
        self.round_seconds = min(self.round_seconds, findings.task.options.patience or math.inf)

    @cached_property
    def _part_search(self) -> "PartSearch":
        from planner.search.plans.improve import PartSearch

        return PartSearch(self.context())

    def steps(self) -> Iterator[None]:
        """Where changes have a price, the cheapest plan is not the aim, so its proof is no reason
        to stop. The search then ends when it has stopped gaining.
        """
        findings = self.findings
        if findings.task.start is not None and not findings.problem.has_days:
            # Cut short, the solver leaves many needless small changes that annealing seldom undoes.
            longer = min(PARTS.step_seconds, findings.seconds_left / 3) if self._is_steady else 0.0
            self._resize(findings.task.start, seconds=max(longer, PARTS.sizing_seconds))
            yield
        patience = Patience(findings)
        while not (cache.is_ready() and self._load_annealer()):
            if patience.is_spent:
                return findings.stall()
            yield from patience.count(self._part_without_annealing())
        ways = self._ways()
        yield from patience.count(self._opening())
        while not patience.is_spent:
            if findings.best is None:  # pins that annealing could not meet
                yield from self._part()
            yield from patience.count(self._try(min(ways, key=lambda way: way.due), ways))
            yield from patience.count(self._anneal_candidates())
        return findings.stall()

    def _load_annealer(self) -> bool:
        from planner.search.local.rounds import Rounds

        self._rounds: Rounds = Rounds(self.findings)
        if not self._rounds.annealer.is_compiled():
            self.findings.send(Note(cache.why_missing()))
            cache.forget()
            cache.compile_in_background()
        return cache.is_ready()

    def _ways(self) -> list[_Way]:
        problem, wait = self.findings.problem, self.round_seconds / 2 * self.is_small
        ways = [_Way("windows", self._windows, 1.0, due=0.1)]
        ways.append(_Way("refining", self._refine, 1.0, due=0.2 + wait))
        if problem.has_days:
            afresh = _Way("scratch", self._afresh, 2.0, due=0.3)
            return ways if self._is_steady else [*ways, afresh]
        if not self._is_steady:  # these two would change nearly every lot
            ways.append(_Way("guide", self._follow_guide, 1.0, due=0.4 + wait))
            ways.append(_Way("scratch", self._afresh, 0.5, due=self.round_seconds))
        if problem.tanks:  # the solver knows nothing of waits, so it only sets quantities
            return [*ways, _Way("quantities", self._resize_thoroughly, 0.5, due=0.15)]
        if self.is_small:
            return [*ways, _Way("parts", self._part, 4.0 if self._is_steady else 12.0)]
        ways.append(_Way("orders", self._reorder, 0.1))
        ways.append(_Way("polishing", self._polish, 0.7, due=0.05))
        return [*ways, _Way("parts", self._part, 1.0, due=1.0)]

    def _opening(self) -> Iterator[None]:
        """A plan to show at once. A small problem then gets a dive into its LP, and a large one
        the one long round that annealing does best with.
        """
        findings, start = self.findings, self.findings.task.start
        is_short = findings.seconds_left < 4 * ROUNDS.first_seconds
        seconds = findings.seconds_left if is_short else ROUNDS.first_seconds
        if start is None and self.is_small:
            yield from self._rounds.round(Plan(), ROUNDS.hot, ROUNDS.first_seconds / 4)
            if findings.seconds_left > DIVES.least_seconds:
                self._part_search.dive_into_all(findings.task.deadline - ROUNDS.first_seconds)
            yield from self._anneal_candidates()
            while findings.seconds_left < 4 * ROUNDS.first_seconds:  # too little for a part
                yield from self._anneal(self._plan, ROUNDS.warm, ROUNDS.first_seconds / 3)
                yield from self._anneal_candidates()
                yield from self._rounds.windows(self._plan, ROUNDS.first_seconds / 4)
                yield from self._anneal_candidates()
        elif start is None:
            if self.only_anneals:  # a shorter round would find nothing on a large plant
                long_round = min(self.round_seconds, findings.seconds_left)
                seconds = max(seconds, ROUNDS.first_share * long_round)
            yield from self._rounds.round(Plan(), ROUNDS.hot, seconds)
        else:
            yield from self._anneal_candidates()
            yield from self._anneal(start, ROUNDS.mild, ROUNDS.first_seconds / 2)
            yield from self._refine(seconds)
        if not (self._is_steady or self.is_small):
            left = findings.seconds_left * (0.4 if findings.task.role == "alone" else 0.9)
            seconds = max(left - self._ordering_seconds(), left / 2)
            yield from self._afresh(min(self.round_seconds, seconds))

    def _ordering_seconds(self) -> float:
        """About how long it takes to put a plan like the best in exact order."""
        if self.findings.problem.has_days:
            return 0.0
        counts = Counter((lot.line, lot.period) for lot in self._plan.lots)
        return ROUNDS.ordering_seconds * sum(count**2 for count in counts.values())

    def _try(self, way: _Way, ways: list[_Way]) -> Iterator[None]:
        before, seconds, steps = self._score, 0.0, way.steps()
        while True:
            began = time.monotonic()
            is_done = next(steps, True)
            seconds += time.monotonic() - began
            yield
            if is_done:
                break
        gain = 1 - self._score / before if 0 < before < np.inf else 0.0
        _log.debug("%s saved %.3f%% in %.2f s.", way.name, 100 * gain, seconds)
        kept = way.seconds * ROUNDS.memory
        way.seconds = kept + max(seconds, 0.1)
        way.rate = (way.rate * kept + gain) / way.seconds
        lead = way.rate / max(ROUNDS.slow_gain, *(other.rate for other in ways))
        way.due += max(seconds, 0.1) / (way.share + ROUNDS.reward * lead)

    @property
    def _score(self) -> float:
        return self.findings.chosen.score if self.findings.chosen else np.inf

    @property
    def _plan(self) -> Plan:
        chosen = self.findings.chosen
        return chosen.plan if chosen else self.findings.task.start or Plan()

    def _part(self) -> Iterator[None]:
        """Its candidates are annealed here, so that what they gain counts for the parts."""
        self._part_search.step()
        yield
        yield from self._anneal_candidates()

    def _part_without_annealing(self) -> Iterator[None]:
        while self.findings.candidates:
            self._resize(self.findings.candidates.pop(), may_retry=False)
        self._part_search.step()
        yield

    def _anneal_candidates(self) -> Iterator[None]:
        """Where changes have a price, a cheaper plan with too many of them is a candidate too."""
        findings, best = self.findings, self.findings.best
        if best and best is not findings.chosen and best is not self._steadied:
            self._steadied = best
            findings.candidates.append(best.plan)
        while findings.candidates:
            candidate = findings.candidates.pop()
            yield from self._anneal(
                candidate, ROUNDS.mending, ROUNDS.first_seconds / 2, may_retry=False
            )

    def _windows(self) -> Iterator[None]:
        yield from self._rounds.windows(self._plan, ROUNDS.first_seconds)

    def _refine(self, seconds: float | None = None) -> Iterator[None]:
        yield from self._anneal(self._plan, ROUNDS.warm, seconds or self.round_seconds / 3)

    def _polish(self) -> Iterator[None]:
        """Too cool to undo exact orders, so the lots can settle into them."""
        yield from self._anneal(self._plan, ROUNDS.mild, self.round_seconds / 4)

    def _afresh(self, seconds: float | None = None) -> Iterator[None]:
        yield from self._anneal(Plan(), ROUNDS.hot, seconds or self.round_seconds)

    def _follow_guide(self) -> Iterator[None]:
        """The lots of the bound search's LP, in good orders. Annealing makes a plan of them."""
        guide, problem = self.findings.guide, self.findings.problem
        if guide is None or guide is self._guide:
            return
        from planner.model.schedule import Schedule, plan_of

        self._guide, runs = guide, (guide.setups + guide.carried > 0.3) & (guide.made > 0)
        plan = plan_of(problem, Schedule(self.context().orders_of(runs), guide.made * runs))
        yield from self._anneal(plan, ROUNDS.guided, self.round_seconds / 2)

    def _resize_thoroughly(self) -> Iterator[None]:
        """Whole batches and multiples can take the solver longer than a round's end allows."""
        if (plan := self._plan) is not self._resized:
            self._resized = plan
            self._resize(plan, seconds=PARTS.step_seconds)
        yield

    def _reorder(self) -> Iterator[None]:
        self.context().reorder(self._plan, time.monotonic() + self.findings.seconds_left / 3)
        yield

    def _anneal(
        self, plan: Plan, heat: float, seconds: float, *, may_retry: bool = True
    ) -> Iterator[None]:
        """Annealing leaves orders and quantities a little off. What comes near the best has them
        set exactly, as the best has, or it could seldom win.
        """
        findings = self.findings
        found, score = yield from self._rounds.round(plan, heat, seconds)
        if findings.problem.has_days:  # the solver would make the lots just last to a period's end
            return
        is_exact = not (self.is_small or self._is_steady or findings.problem.tanks)
        is_long = ROUNDS.first_seconds < min(seconds, findings.seconds_left)
        if is_exact and is_long and score <= self._score * (1 + ROUNDS.closer) < np.inf:
            end = time.monotonic() + min(seconds, 0.8 * findings.seconds_left)
            found = self.context().reorder(found, end)
        is_close = score <= self._score * (1 + ROUNDS.close) or findings.best is None
        if is_close and findings.seconds_left > ROUNDS.last_seconds:
            self._resize(found, may_retry=may_retry)

    def _resize(
        self, plan: Plan, *, may_retry: bool = True, seconds: float = PARTS.sizing_seconds
    ) -> None:
        """New quantities bring other waits and cleanings, and with them small overloads. Trimming
        mends those at once, and annealing at less cost. ``may_retry`` allows that annealing.
        """
        findings = self.findings
        resized = self.context().resize(plan, is_steady=True, seconds=seconds)
        if resized and not (report := check(findings.problem, resized)).is_valid:
            findings.offer(trimmed(findings.problem, resized))
            if may_retry and report.cost.total < self._score:
                findings.candidates.append(resized)
