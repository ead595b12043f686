"""Promising from the rest of a plan that is running, and moving the data on when that is booked."""

from datetime import date, datetime

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.calendar import plan_minute
from planner.core.checker import check
from planner.core.days import Days
from planner.core.errors import Fault, InputError
from planner.core.now import is_running
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.planning.next_week import ended_week
from planner.planning.releases import CHANGED_BY_RELEASE
from planner.planning.replans import basis_of, require_sound_actuals
from planner.plant_data.changes import changes_between
from planner.plant_data.tables import with_problem
from planner.plant_data.week_sheets import CHOICES
from planner.promising.answer import Promise, promise
from planner.promising.enquiry import enquiry_of
from planner.replanning.running_plan import RunningPlan
from planner.replanning.steady import SteadyReplan
from planner.runs import ChangeSet, Run, Version
from planner.runs.refusals import Refusal
from planner.runs.store import Store


def rest_if_started(
    problem: Problem, plan: Plan, at: datetime | None, actuals: Actuals | None = None
) -> SteadyReplan | None:
    """Return the plan's rest with its next lots frozen, or nothing before it has started."""
    if at is None or not problem.is_dated:
        return None
    if is_running(problem, at):
        return RunningPlan(problem=problem, plan=plan, actuals=actuals or Actuals()).rest_at(at)
    if plan_minute(problem, at) < problem.arrays.period_starts[-1]:
        return None
    last = wording.day_and_year(Days(problem).dates[-1])
    message = f"The plan's last day is {last}, which has passed."
    raise InputError([Fault(message=message, remedy="Ask of a later plan.")])


def promise_of(
    problem: Problem,
    plan: Plan,
    rest: SteadyReplan | None,
    item: str,
    quantity: float,
    due: date | None,
) -> Promise:
    """Answer from the plan's ``rest`` if it has been cut, and else from all of it."""
    if rest is None:
        return promise(problem, plan, enquiry_of(problem, item, quantity, due))
    enquiry = enquiry_of(rest.problem, item, quantity, due)
    if broken := check(rest.problem, rest.start).violations:
        message = f"The rest of the plan cannot run as it stands. {broken[0].message}"
        remedy = "It must be replanned and released first. Then ask again."
        raise InputError([Fault(message=message, remedy=remedy)])
    return promise(rest.problem, rest.start, enquiry)


def move_data_on(writer: Store, run: Run, at: datetime) -> Version | None:
    """Move the plant's data on to that time, as the release of a replan of this run would."""
    require_sound_actuals(writer, run)
    basis = basis_of(writer, run)
    if basis.blocker:
        raise Refusal(basis.blocker, "Nothing was booked.")
    new = basis.running_plan().rest_at(at)
    has_ended = basis.planned.problem.periods[0].name not in new.problem.arrays.period_index
    typed = ended_week(writer, run).typed.data.sheets if has_ended else {}
    if any(rows for sheet, rows in typed.items() if sheet != CHOICES):
        raise Refusal(
            "Totals have been typed on Next week, and a booking would leave them unused.",
            "Nothing was booked. Roll forward and release, or clear them. Then ask again.",
        )
    today = basis.today.data
    data = with_problem(today, new.problem, basis.data)
    subject = f"moved on to {wording.moment(at)}, for a booking"
    return writer.apply(ChangeSet(changes_between(today, data), CHANGED_BY_RELEASE, subject))
