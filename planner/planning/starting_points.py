"""What a trial starts from: a run as it was saved or, if the factory is following it, its rest."""

import re
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.now import now_if_running
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.editing.frozen_span import thawed
from planner.planning.replans import (
    Basis,
    basis_of,
    is_replan,
    place_of_replan,
    require_sound_actuals,
)
from planner.plant_data.changes import Changes, changed, keeping_mine
from planner.plant_data.tables import problem_in
from planner.replanning.steady import SteadyReplan
from planner.runs import Run, RunSummary, StoreReader
from planner.runs.store import Store

_START = re.compile(r"(^From|, from) \w+ \d+ \w+ \d\d:\d\d.*")


@dataclass(frozen=True)
class Rest:
    """The released plan cut ``at`` a plant time, with the actuals and today's data."""

    at: datetime
    basis: Basis
    replan: SteadyReplan

    @property
    def name(self) -> str:
        return f"{title_without_start(self.basis.run)}, from {wording.moment(self.at)}"

    def place(self, writer: Store, problem: Problem | None = None) -> dict[str, Any]:
        """Return the arguments that file a run of the cut's problem, or of one made from it."""
        new = replace(self.replan, problem=problem or self.replan.problem)
        return place_of_replan(writer, self.basis, new)

    def with_edits(self, edits: Changes) -> Problem:
        """Return the problem that starts then if these edits are made to the data first."""
        basis = self.basis
        before = basis.today.data if basis.data else basis.planned.data
        after = changed(before, keeping_mine(before, edits))
        names = before.name_of
        if renamed := [old for row, old in names.items() if after.name_of.get(row, old) != old]:
            message = f"The plan is running, and its past has '{renamed[0]}' under that name."
            raise InputError([Fault(message=message, remedy="Rename it on the Data page.")])
        data, faults = problem_in(after)
        if data is None:
            raise InputError(faults)
        return thawed(replace(basis.running_plan(), data=data).rest_at(self.at).problem)


@dataclass(frozen=True)
class StartingPoint:
    """Without a ``rest``, it is the run's own problem and plan."""

    run: Run
    rest: Rest | None = None

    @property
    def problem(self) -> Problem:
        return self.rest.replan.problem if self.rest else self.run.problem

    @property
    def plan(self) -> Plan:
        return self.rest.replan.start if self.rest else self.run.plan or Plan()


def now_if_followed(run: Run) -> datetime | None:
    """Return the plant's time if this is the released plan, and it is running."""
    return now_if_running(run.problem) if run.is_released and run.plan is not None else None


def starting_point(store: StoreReader, run: Run, at: datetime | None = None) -> StartingPoint:
    """Save nothing. A plan that is being followed is cut ``at`` that time, by default now."""
    if (now := now_if_followed(run)) is None:
        return StartingPoint(run)
    require_sound_actuals(store, run)
    basis, at = basis_of(store, run), at or now
    return StartingPoint(run, Rest(at, basis, basis.running_plan().rest_at(at)))


def title_without_start(run: Run) -> str:
    """Return the run's title up to the time from which it was cut, for a later cut to go by."""
    return _START.sub("", run.title) or "The plan"


def is_base_from_now(run: Run | RunSummary) -> bool:
    """Return whether the run is the rest of a released plan, saved to hold scenarios against."""
    return is_replan(run) and run.is_experiment
