"""A saved run, in full and in brief."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Method, Options, Result, Solver

State = Literal["queued", "running", "done", "stopped", "interrupted", "failed"]


@dataclass(frozen=True, kw_only=True)
class _Heading:
    """``created`` is in the computer's time zone. ``message`` says why a run ended early."""

    id: str
    name: str
    created: datetime
    state: State
    parent_id: str | None
    group: str
    tags: dict[str, Any]
    message: str

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")


@dataclass(frozen=True, kw_only=True)
class RunSummary(_Heading):
    method: Method
    solver: Solver
    cost: float | None
    gap: float | None


@dataclass(frozen=True, kw_only=True)
class Run(_Heading):
    """``result`` is the best so far; ``None`` until the solver first reports."""

    problem: Problem
    options: Options
    start: Plan | None
    result: Result | None
