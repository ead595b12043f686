"""What the processes of one solve know together: the best checked plan and the best bound."""

import logging
import math
import threading
import time
import warnings
from collections import deque
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from planner.core.checker import check
from planner.core.evaluation import Cost
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Formulation, Options
from planner.search.messages import (
    Message,
    NewBound,
    NewCandidate,
    NewGuide,
    NewPlan,
    Stalled,
    StopNow,
)
from planner.search.steadiness import Steadiness

Role = Literal["published", "relaxation", "prove", "improve", "alone"]

ROUNDING = 1e-6  # of a cost: what separates two equal costs computed in different ways
_SOLVER_ERROR = 1e-5  # of a cost: how far the solvers' tolerances can lift a true bound
FAILED_PROOF = (
    "The proof failed: the solver's bound was above the cost of a checked plan, so no bound is "
    "shown. The plan is sound. Numbers of very different sizes in the data can cause this."
)


@dataclass(frozen=True, kw_only=True)
class Task:
    problem: Problem
    options: Options
    deadline: float  # on time.monotonic(), which all processes share
    start: Plan | None = None
    formulation: Formulation | None = None  # for the roles "published" and "relaxation"
    threads: int = 1
    role: Role = "alone"
    number: int = 0  # tells processes of one role apart
    log_level: int = logging.WARNING


@dataclass(frozen=True)
class Best:
    plan: Plan
    cost: Cost
    score: float  # the cost, with the price of its changes to the start


class Findings:
    """One process's copy. ``send`` passes its own news on to the others.

    ``best`` is the cheapest plan. ``chosen`` is the one to give back, which differs only where
    changes to the start have a price.
    """

    def __init__(self, task: Task, send: Callable[[Message], None] = lambda _: None) -> None:
        self.task, self.problem, self.send = task, task.problem, send
        self.steadiness = Steadiness(task.problem, task.start, task.options.change_cost)
        self.best: Best | None = None
        self.chosen: Best | None = None
        self.bound: float | None = None
        self.guide: Any = None
        self.candidates: deque[Plan] = deque(maxlen=2)  # the latest, until they are annealed
        self.is_stopped = self.is_stalled = False
        self.has_failed_proof = False
        self._noise = ROUNDING * _smallest_cost(task.problem)
        self._lock = threading.Lock()

    @property
    def cost(self) -> float:
        return self.best.cost.total if self.best else math.inf

    @property
    def seconds_left(self) -> float:
        return self.task.deadline - time.monotonic()

    def proves(self, best: Best | None) -> bool:
        """Whether that plan is within the asked gap. No plan costs less than nothing."""
        return best is not None and self._is_within_gap(best.cost.total)

    def _is_within_gap(self, cost: float) -> bool:
        return cost - (self.bound or 0.0) <= (self.task.options.gap + ROUNDING) * cost + self._noise

    @property
    def is_proven(self) -> bool:
        return self.proves(self.best)

    @property
    def is_settled(self) -> bool:
        """Whether nothing is left to look for."""
        if self.is_stalled:
            return True
        if not self.steadiness.has_price:
            return self.is_proven
        return self.chosen is not None and self._is_within_gap(self.chosen.score)

    @property
    def is_out_of_time(self) -> bool:
        return self.is_stopped or self.seconds_left <= 0

    @property
    def is_over(self) -> bool:
        return self.is_out_of_time or self.is_settled

    def offer(self, plan: Plan | None) -> bool:
        """Keep and announce the plan if it passes the checker and is the best yet."""
        if plan is None or not self._keep(plan):
            return False
        self.send(NewPlan(plan))
        return True

    def prove(self, bound: float | None) -> None:
        """Keep and announce a bound, which must hold for the whole problem."""
        if bound is not None and self._raise(bound):
            self.send(NewBound(bound))

    def share(self, guide: Any) -> None:
        self.guide = guide
        self.send(NewGuide(guide))

    def share_candidate(self, plan: Plan) -> None:
        self.candidates.append(plan)
        self.send(NewCandidate(plan))

    def stall(self) -> None:
        self.is_stalled = True
        self.send(Stalled())

    def receive(self, message: Message) -> bool:
        """Take in another process's news; True if it was new."""
        match message:
            case NewPlan(plan):
                return self._keep(plan)
            case NewBound(bound):
                return self._raise(bound)
            case NewGuide(guide):
                self.guide = guide
                return True
            case NewCandidate(plan):
                self.candidates.append(plan)
                return True
            case Stalled():
                self.is_stalled = True
            case StopNow():
                self.is_stopped = True
        return False

    def _keep(self, plan: Plan) -> bool:
        report = check(self.problem, plan)
        if not report.is_valid:
            return False
        total = report.cost.total
        found = Best(
            report.evaluation.plan, report.cost, total + self.steadiness.price(report.evaluation)
        )
        with self._lock:
            if total < self.cost * (1 - 1e-10):
                self.best = found
                self._test_proof()
            if self.chosen is None or found.score < self.chosen.score * (1 - 1e-10):
                self.chosen = found
            return found is self.best or found is self.chosen

    def _raise(self, bound: float) -> bool:
        with self._lock:
            is_known = self.bound is not None and bound <= self.bound * (1 + 1e-9)
            if is_known or self.has_failed_proof:
                return False
            self.bound = max(float(bound), 0.0)
            self._test_proof()
            return True

    def _test_proof(self) -> None:
        """One false bound leaves no reason to trust the others."""
        if self.bound is not None and self.bound > self.cost * (1 + _SOLVER_ERROR) + self._noise:
            figures = f"Failed proof: the bound {self.bound!r} is above the cost {self.cost!r}."
            self.bound, self.has_failed_proof = None, True
            warnings.warn(figures, RuntimeWarning, stacklevel=1)  # an error in the tests


def _smallest_cost(problem: Problem) -> float:
    """Of a setup, or of holding or owing a period's demand: what is small, in any currency."""
    data, mean = problem.arrays, problem.arrays.demand.mean(axis=1)
    costs = [data.holding_cost * mean, data.backorder_cost * mean]
    costs += [part for line in data.lines for part in (line.changeover_cost, line.startup_cost)]
    return min((float(part[part > 0].min()) for part in costs if part.any()), default=1.0)
