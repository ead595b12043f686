"""The plan that a replan with files goes on from: the released one, another run or a download."""

import math
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, field, replace

from planner.core.actuals import Actuals
from planner.core.errors import Fault
from planner.core.evaluation import evaluate
from planner.core.lot_ids import with_ids
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.editing.frozen_span import thawed
from planner.planning.actuals import known_lots
from planner.planning.origins import Renamed, input_of
from planner.planning.profiles import Remembered, remembered
from planner.planning.replans import Basis, basis_of
from planner.replanning.running_plan import RunningPlan
from planner.runs import DamagedRun, Run, StoreReader
from planner.runs.past_releases import past_releases
from planner.runs.refusals import Refusal
from planner.workbook import load, workbook_bytes

_ROUNDING = 0.001  # of a quantity in a download
REPLAN_RELEASED = "Replan the released plan."
_NOT_RELEASED = Fault(
    message="The plan that it started from is not the released one.", remedy=REPLAN_RELEASED
)


@dataclass(frozen=True, kw_only=True)
class OldPlan:
    """A run has a ``store`` and a ``basis``. The released one has a ``version``.

    ``lots`` are those that actuals may name, each id with its item. An ``obstacle`` says why no
    replan of it may be released unasked.
    """

    problem: Problem
    plan: Plan
    lots: dict[str, str]
    store: StoreReader | None = None
    basis: Basis | None = None
    version: int | None = None
    remembered: Remembered = field(default_factory=Remembered)
    obstacle: Fault | None = _NOT_RELEASED

    def running_plan(self) -> RunningPlan:
        if self.basis is None:
            return RunningPlan(problem=self.problem, plan=self.plan)
        return replace(self.basis.running_plan(), plan=self.plan)

    def earlier_problems(self) -> Iterator[Problem]:
        """Yield the problems of the released plans that a replan has moved on from."""
        if self.store is None or self.problem.filled_since is None:
            return
        for release in reversed(past_releases(self.store)):
            with suppress(DamagedRun):
                if run := self.store.get(release.run_id):
                    yield run.problem


def released_plan(store: StoreReader) -> OldPlan:
    release = store.released()
    if release is None or (run := store.get(release.run_id)) is None:
        raise Refusal("No plan has been released.", "Release one with `planner runs ID --release`.")
    return saved_plan(store, run)


def saved_plan(store: StoreReader, run: Run) -> OldPlan:
    """Return the plan of a run, to go on from.

    The released plan goes on with the plant's data and actuals, and any other with its own.
    """
    if run.plan is None or run.is_active:
        raise Refusal(
            "This run has no finished plan to go on from.", "`planner runs` lists others."
        )
    basis, lots = basis_of(store, run), known_lots(store, run)
    if not run.is_released:
        own = Renamed(input_of(store, run).data, run.problem, run.plan)
        basis = replace(basis, planned=own, actuals=Actuals(), blocker=_NOT_RELEASED.message)
        lots |= _lots_of(run.problem, run.plan)
    if basis.blocker:
        basis = replace(basis, data=None, newer_lists={}, uploaded_at={})
    old = OldPlan(
        problem=basis.planned.problem,
        plan=with_ids(basis.planned.problem, basis.planned.plan),
        lots=lots,
        store=store,
        basis=basis,
        remembered=remembered(store),
    )
    if not (run.is_released and run.release):
        return old
    obstacle = Fault(message=basis.blocker) if basis.blocker else None
    return replace(old, version=run.release.version, obstacle=obstacle)


def downloaded_plan(problem: Problem, plan: Plan, store: StoreReader | None = None) -> OldPlan:
    """Return the plan of a workbook, to go on from.

    With a ``store``, the unchanged download of its released plan stands for that plan.
    """
    release = store.released() if store else None
    if store and release and (run := store.get(release.run_id)) and _is_of(run, problem, plan):
        return saved_plan(store, run)
    plan = with_ids(problem, plan)
    return OldPlan(problem=problem, plan=plan, lots=_lots_of(problem, plan))


def _lots_of(problem: Problem, plan: Plan) -> dict[str, str]:
    filled = {row.order: row.item for row in problem.filled_so_far if row.order}
    return filled | {lot.id: lot.item for lot in plan.lots if lot.id}


def _is_of(run: Run, problem: Problem, plan: Plan) -> bool:
    """A workbook rounds, so the run's input is compared as it reads from one."""
    if run.plan is None or _places(run.problem, run.plan) != _places(problem, plan):
        return False
    quantities = {lot.id: lot.quantity for lot in run.plan.lots}
    if not all(math.isclose(x.quantity, quantities[x.id], abs_tol=_ROUNDING) for x in plan.lots):
        return False
    return load([("plan.xlsx", workbook_bytes(thawed(run.problem)))]).problem == problem


def _places(problem: Problem, plan: Plan) -> list[tuple[object, ...]]:
    lots = evaluate(problem, plan).numbered_plan.lots
    return [(lot.id, lot.period, lot.line, lot.item, lot.not_before) for lot in lots]
