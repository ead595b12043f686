"""What the processes of one solve know together: the best checked plan and the best bound."""

import math
import threading
import time
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Literal

from planner.core.checker import check
from planner.core.evaluation import Cost
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options

Role = Literal["published", "prove", "improve", "alone"]
Topic = Literal["plan", "cost", "bound", "stats", "guide", "infeasible", "conflict", "stop", "end"]
Message = tuple[Topic, Any]

ROUNDING = 1e-6  # of a cost: what separates two equal costs computed in different ways


@dataclass(frozen=True, kw_only=True)
class Task:
    problem: Problem
    options: Options
    deadline: float  # on time.monotonic(), which all processes share
    start: Plan | None = None
    threads: int = 1
    role: Role = "alone"
    number: int = 0  # tells processes of one role apart


@dataclass(frozen=True)
class Best:
    plan: Plan
    cost: Cost


class Board:
    """One process's copy. ``send`` passes its own news on to the others."""

    def __init__(self, task: Task, send: Callable[[Message], None] = lambda _: None) -> None:
        self.task = task
        self.problem = task.problem
        self.send = send
        self.best: Best | None = None
        self.bound: float | None = None
        self.guide: Any = None  # what the bound search has learnt, for the plan search
        self.is_stopped = False
        self._lock = threading.Lock()

    @property
    def cost(self) -> float:
        return self.best.cost.total if self.best else math.inf

    @property
    def seconds_left(self) -> float:
        return self.task.deadline - time.monotonic()

    @property
    def is_proven(self) -> bool:
        """Whether the best plan is within the asked gap. No plan costs less than nothing."""
        allowed = (self.task.options.gap + ROUNDING) * self.cost + ROUNDING
        return self.best is not None and self.cost - (self.bound or 0.0) <= allowed

    @property
    def is_over(self) -> bool:
        return self.is_stopped or self.seconds_left <= 0 or self.is_proven

    def offer(self, plan: Plan | None) -> bool:
        """Keep and announce the plan if it passes the checker and is the cheapest yet."""
        if plan is None or not self._keep(plan):
            return False
        self.send(("plan", plan))
        return True

    def prove(self, bound: float | None) -> None:
        """Keep and announce a bound, which must hold for the whole problem."""
        if bound is not None and self._raise(bound):
            self.send(("bound", bound))

    def receive(self, message: Message) -> bool:
        """Take in another process's news; True if it was new."""
        topic, content = message
        if topic == "plan":
            return self._keep(content)
        if topic == "bound":
            return self._raise(content)
        if topic == "guide":
            self.guide = content
        self.is_stopped |= topic == "stop"
        return topic == "guide"

    def _keep(self, plan: Plan) -> bool:
        report = check(self.problem, plan)
        with self._lock:
            if not report.is_valid or report.cost.total >= self.cost * (1 - 1e-10):
                return False
            self.best = Best(plan, report.cost)
            return True

    def _raise(self, bound: float) -> bool:
        with self._lock:
            if self.bound is not None and bound <= self.bound * (1 + 1e-9):
                return False
            self.bound = max(float(bound), 0.0)
            return True
