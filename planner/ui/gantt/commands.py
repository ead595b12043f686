"""The script's commands as edits. It names periods, lines and items by their numbers."""

from datetime import datetime

from planner.core import wording
from planner.core.calendar import minutes_gone, plan_minute
from planner.core.errors import Fault, InputError
from planner.core.plan import Lot
from planner.core.problem import Problem
from planner.editing import lot_edits, steps
from planner.editing.draft import PlanState
from planner.ui.gantt.rows import Json
from planner.workbook.cells.numbers import AmbiguousNumber, BadValue, decimal_marks, read_number
from planner.workbook.cells.units import Scale


def edited(problem: Problem, version: PlanState, command: Json) -> PlanState:
    """Raises ``InputError`` with the reason if the edit cannot be made."""
    if command["do"] == "add":
        item = problem.items[command["item"]].name
        return steps.added(problem, version, *_new_lot(problem, item, command))
    index = index_of(problem, version, command["lot"])
    match command["do"]:
        case "move":
            to = command["to"]
            place = *_row(problem, to), to.get("position"), _start_time(problem, to.get("time"))
            return steps.moved(problem, version, index, *place)
        case "time":
            start = _start_time(problem, command["time"])
            if start is None:
                return steps.freed(problem, version, index)
            return steps.timed(problem, version, index, start)
        case "resize":
            return steps.resized(problem, version, index, _quantity(command["quantity"]))
        case "split":
            item = version.plan.lots[index].item
            return steps.split(problem, version, index, *_new_lot(problem, item, command))
        case "remove":
            return steps.removed(problem, version, index)
        case "pin":
            kind = {part: command[part] for part in ("quantity", "position")}
            return steps.pinned(problem, version, index, **kind)
        case "unpin":
            return steps.unpinned(problem, version, index)
    raise ValueError(f"Unknown command: {command['do']}")


def index_of(problem: Problem, version: PlanState, place: Json) -> int:
    return lot_edits.indices_in(version.plan, *_row(problem, place))[place["position"] - 1]


def _row(problem: Problem, place: Json) -> tuple[str, str | None]:
    return problem.periods[place["period"]].name, problem.arrays.lines[place["line"]].name


def _new_lot(problem: Problem, item: str, command: Json) -> tuple[Lot, int | None]:
    to = command["to"]
    (period, line), start = _row(problem, to), _start_time(problem, to.get("time"))
    return Lot(period, item, _quantity(command["quantity"]), line, start), to.get("position")


def _start_time(problem: Problem, text: str | None) -> datetime | None:
    """The script sends plant time as 2026-11-05T06:00, or nothing for no start time."""
    try:
        start = datetime.fromisoformat(text).replace(tzinfo=None) if text else None
    except ValueError:
        raise InputError([Fault(message="Enter a date and a time.")]) from None
    since = problem.plan_from if problem.has_begun else None
    if start and since and plan_minute(problem, start) < minutes_gone(problem):
        message = f"That time has passed: this plan starts on {wording.moment(since)}."
        raise InputError([Fault(message=message)])
    return start


def _quantity(typed: str) -> float:
    """Read as an uploaded file's numbers are."""
    text = typed.strip()
    try:
        return read_number(text, "", Scale(), next(iter(decimal_marks([text])), None))
    except AmbiguousNumber:
        message = f"{text} is unclear. Write it with no thousands separator."
    except BadValue:
        message = "Enter a number, 0 or more."
    raise InputError([Fault(message=message)])
