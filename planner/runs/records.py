"""What the store hands out. Times are in the computer's zone; ``who`` is blank without sign-in."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Method, Options, Result, Solver
from planner.reports.stamp import Stamp
from planner.runs.access import Role

State = Literal["queued", "running", "done", "stopped", "interrupted", "failed"]

# Tags that tell the worker how to solve a run.
STARTS_FROM_PARENT = "starts_from_parent"  # whose plan was not known when the run was queued
RUNG = "rung"  # only the LP of this formulation of the ladder is solved


@dataclass(frozen=True)
class Plant:
    """``role`` is that of the person who asked."""

    id: int
    name: str
    role: Role
    is_closed: bool


@dataclass(frozen=True)
class Release:
    version: int
    time: datetime
    who: str
    run_id: str
    name: str


@dataclass(frozen=True)
class Event:
    time: datetime
    who: str
    action: str
    subject: str


@dataclass(frozen=True)
class SavedDraft:
    """No ``text``: it was deleted or, at revision 0, never written."""

    text: str | None = None
    revision: int = 0


@dataclass(frozen=True, kw_only=True)
class _Heading:
    """``message`` says why a run ended early. ``release`` is its latest, which the factory
    follows only while ``is_released``.
    """

    id: str
    name: str
    created: datetime
    state: State
    parent_id: str | None
    group: str
    tags: dict[str, Any]
    message: str
    who: str = ""
    is_experiment: bool = False
    release: Release | None = None
    is_released: bool = False
    deleted: datetime | None = None

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def stamp(self) -> Stamp:
        """What its pages and files say of it."""
        if self.release is None:
            return Stamp(self.name or Stamp.name, self.created)
        return Stamp(self.release.name or Stamp.name, self.release.time, self.release.version)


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
