"""The planner's edits to a run's plan. They live in the store, so a refresh keeps them."""

from dataclasses import replace
from functools import lru_cache

from planner.core.checker import Report, check
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.editing.draft import Draft, Version, dump_draft, parse_draft
from planner.editing.lot_edits import in_running_order
from planner.editing.pins import Pins
from planner.runs import Run
from planner.ui import state


class OwnPlan:
    """Every change is saved at once, as one step that can be undone."""

    def __init__(self, run: Run) -> None:
        self.run = run
        # A run whose pins conflict has no plan: go on from the one that it was started from.
        plan = (run.result and run.result.plan) or run.start or Plan()
        self.original = Version(in_running_order(run.problem, plan), run.problem.pins)
        self._key = f"my-plan-{run.id}"
        text = state.store().get_draft(self._key)
        self.draft = Draft((self.original,)) if text is None else parse_draft(text)

    @property
    def plan(self) -> Plan:
        return self.draft.current.plan

    @property
    def pins(self) -> Pins:
        return self.draft.current.pins

    @property
    def is_edited(self) -> bool:
        return self.draft.current != self.original

    @property
    def problem(self) -> Problem:
        return _with_pins(self.run.problem, self.pins)

    def checked(self) -> Report:
        return check(self.problem, self.plan)

    def set_plan(self, plan: Plan) -> None:
        self.keep(self.draft.changed_to(Version(plan, self.pins)))

    def set_pins(self, pins: Pins) -> None:
        self.keep(self.draft.changed_to(Version(self.plan, pins)))

    def keep(self, draft: Draft) -> None:
        state.store().put_draft(self._key, dump_draft(draft))
        self.draft = draft


@lru_cache(maxsize=4)
def _with_pins(problem: Problem, pins: Pins) -> Problem:
    return problem if pins == problem.pins else replace(problem, pins=pins)
