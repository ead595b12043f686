"""What the store hands out. Times are in the computer's zone; ``who`` is blank without sign-in."""

from dataclasses import dataclass
from datetime import datetime
from typing import Any, Literal

from planner.core import wording
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Method, Options, Result, Solver
from planner.plant_data.cells import NO_DATA, PlantData
from planner.plant_data.changes import Changes
from planner.reports.stamp import Stamp
from planner.runs.access import Role

State = Literal["queued", "running", "done", "stopped", "interrupted", "failed"]

# Tags that tell the worker how to solve a run.
STARTS_FROM_PARENT = "starts_from_parent"  # whose plan was not known when the run was queued
RUNG = "rung"  # only the LP of this formulation of the ladder is solved

# Tags that a run hands down to those that are made from it.
RESEARCH_ONLY = "research_only"  # how it was made, such as "without cleaning"; it is never released
WEEK_ENTRIES = "week_entries"  # a replan's entries as document and version, or blanks; its own

REPLAN_NOTES = "rolled"  # the tag of a replan: the notes on what was carried and changed

# A document is a line of versions. The plant's data is one, and so are the edits to a what-if's
# tables, what is typed for next week, the profiles of the plant's exports, and the actuals.
PLANT_DATA = "plant"
PROFILES = "profiles"
ANSWERS = "answers"  # what was remembered for uploads before there were profiles
ACTUALS = "actuals"

# Actions of the history that the program looks for.
EDITED = "Edited"
UPLOADED = "Uploaded"
BOOKED = "Booked"
LOADED_SAMPLE = "Loaded a sample"
KEPT = "Kept from before the upgrade"


def what_if_document(run_id: str) -> str:
    return f"what-if {run_id}"


def week_document(period_id: str, start: datetime | None) -> str:
    """Every plan that begins with this period shares it. Week 1 comes again each year."""
    return f"week {period_id} {start.year if start else ''}".strip()


@dataclass(frozen=True)
class Plant:
    """``role`` is that of the person who asked."""

    id: int
    name: str
    role: Role
    is_closed: bool


@dataclass(frozen=True)
class Release:
    """``name`` is the run's name today. A restored backup withdraws the versions that came after
    it, up to ``last_withdrawn``.
    """

    version: int
    time: datetime
    who: str
    run_id: str
    name: str
    last_withdrawn: int | None = None


@dataclass(frozen=True)
class Event:
    """One line of the history. ``version`` is the one that it made of ``document``, if any."""

    number: int
    time: datetime
    who: str
    action: str
    subject: str
    detail: str
    run_id: str | None
    document: str | None
    version: str | None
    undoes: str | None


@dataclass(frozen=True)
class Version:
    """A document at one moment. Its ``id`` is blank until something has been saved in it."""

    id: str = ""
    data: PlantData = NO_DATA
    is_damaged: bool = False


@dataclass(frozen=True)
class ChangeSet:
    """Changes that are saved together or not at all, and how the history lists them.

    ``undoes`` is the version that they take back. ``amends`` is one that they belong to, and are
    undone with. A document's first changes are made to the version ``start``. Changes that
    ``are_indivisible`` would leave wrong data if only some were made.
    """

    changes: Changes
    action: str = ""
    subject: str = ""
    document: str = PLANT_DATA
    run_id: str | None = None
    undoes: str | None = None
    amends: str | None = None
    start: str = ""
    are_indivisible: bool = False


@dataclass(frozen=True)
class Origin:
    """A run's input is the data's version ``data``, which branches from the version ``base``.

    The steps between the two are the run's changes. They go into the plant's data on release.
    """

    base: str
    data: str


@dataclass(frozen=True)
class SavedDraft:
    """No ``text``: it was deleted or, at revision 0, never written."""

    text: str | None = None
    revision: int = 0


@dataclass(frozen=True, kw_only=True)
class _Heading:
    """``message`` says why a run ended early. ``release`` is its latest, which the factory
    follows until it is ``replaced_by`` a later version. A run from the command line, or from
    before the data had versions, has no ``origin`` until another is made from it. Its rows are
    matched by name to the version ``data_of_its_time``.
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
    replaced_by: int | None = None
    deleted: datetime | None = None
    origin: Origin | None = None
    data_of_its_time: str = ""

    @property
    def is_trial(self) -> bool:
        """A rolled plan is one too until it is released, though it is no experiment."""
        return self.is_experiment or (
            WEEK_ENTRIES in self.tags and REPLAN_NOTES in self.tags and not self.release
        )

    @property
    def is_released(self) -> bool:
        return self.release is not None and self.replaced_by is None

    @property
    def title(self) -> str:
        """Its name on one line. A run that was given none goes by its time."""
        return wording.one_line(self.name) or f"Plan of {wording.moment(self.created)}"

    @property
    def is_active(self) -> bool:
        return self.state in ("queued", "running")

    @property
    def stamp(self) -> Stamp:
        """What its pages and files say of it."""
        name = self.name or Stamp.name
        if self.release is None:
            return Stamp(name, self.created)
        return Stamp(name, self.release.time, self.release.version, self.replaced_by)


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

    @property
    def plan(self) -> Plan | None:
        return self.result.plan if self.result else None
