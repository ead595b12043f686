"""The planner's edits to a run's plan. They live in the store, so a refresh keeps them."""

from dataclasses import replace
from functools import lru_cache

from planner.core.checker import Report, check
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing.draft import Draft, Version, dump_draft, parse_draft
from planner.editing.lot_edits import in_running_order
from planner.editing.pins import Pins
from planner.runs import Run
from planner.ui import state
from planner.ui.run_picker import run_name

_EDITED, _PINNED, _CONTINUED = ", my plan", ", with pins", ", continued"

checked = lru_cache(maxsize=8)(check)


class OwnPlan:
    """Every change is saved at once, as one step that can be undone."""

    def __init__(self, run: Run) -> None:
        self.run = run
        # A run whose pins conflict has no plan: go on from the one that it was started from.
        plan = (run.result and run.result.plan) or run.start or Plan()
        self.original = Version(in_running_order(run.problem, plan), run.problem.pins)
        self._key = f"my-plan-{run.id}"
        text = state.draft(self._key)
        self.draft = Draft((self.original,)) if text is None else parse_draft(text)

    @property
    def version(self) -> Version:
        return self.draft.current

    @property
    def plan(self) -> Plan:
        return self.version.plan

    @property
    def pins(self) -> Pins:
        return self.version.pins

    @property
    def is_edited(self) -> bool:
        return not self.version.is_like(self.original)

    @property
    def is_blank(self) -> bool:
        """The run found no plan and began from none, and the planner has not begun one."""
        has_plan = self.run.result is not None and self.run.result.plan is not None
        return not (has_plan or self.plan.lots or self.is_edited)

    @property
    def has_other_pins(self) -> bool:
        return set(self.pins) != set(self.original.pins)

    @property
    def problem(self) -> Problem:
        return _with_pins(self.run.problem, self.pins) if self.has_other_pins else self.run.problem

    @property
    def report(self) -> Report:
        return checked(self.problem, self.plan)

    @property
    def name(self) -> str:
        return self._name(_EDITED)

    def change(self, version: Version) -> None:
        self._keep(self.draft.changed_to(version))

    def set_pins(self, pins: Pins) -> None:
        self.change(replace(self.version, pins=pins))

    def undo(self) -> None:
        self._keep(self.draft.undone())

    def redo(self) -> None:
        self._keep(self.draft.redone())

    def start_over(self) -> None:
        self.change(self.original)

    def save(self) -> str:
        """As a run of its own, whose id it returns."""
        run_id = state.store().save_plan(
            self.problem,
            self.plan,
            name=self.name,
            parent_id=self.run.id,
            experiment=self._is_trial,
        )
        self.start_over()  # the edits have gone to the new run, and Undo still has them
        return run_id

    def solve(self, options: Options) -> str:
        """From this plan and with these pins. Returns the new run's id."""
        is_pinned = set(self.pins) - set(self.original.pins)
        run_id = state.store().submit(
            self.problem,
            options,
            name=self._name(_PINNED if is_pinned else _CONTINUED),
            start=self.plan,
            parent_id=self.run.id,
            experiment=self._is_trial,
        )
        self.start_over()
        return run_id

    @property
    def _is_trial(self) -> bool:
        """Pins that are being tried stay out of the plant's data until their run is adopted."""
        return self.has_other_pins or self.run.is_experiment

    def _name(self, suffix: str) -> str:
        name = run_name(self.run)
        for earlier in (_EDITED, _PINNED, _CONTINUED):
            name = name.removesuffix(earlier)
        return name + suffix

    def _keep(self, draft: Draft) -> None:
        if draft != self.draft:
            state.save_draft(self._key, dump_draft(draft))
            self.draft = draft


@lru_cache(maxsize=4)
def _with_pins(problem: Problem, pins: Pins) -> Problem:
    return replace(problem, pins=pins)
