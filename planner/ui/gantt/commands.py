"""The script's commands as edits. It names periods, lines and items by their numbers."""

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
            return steps.moved(problem, version, index, *_row(problem, to), to.get("position"))
        case "resize":
            return steps.resized(problem, version, index, _quantity(command["quantity"]))
        case "split":
            item = version.plan.lots[index].item
            return steps.split(problem, version, index, *_new_lot(problem, item, command))
        case "remove":
            return steps.removed(version, index)
        case "pin":
            kind = {part: command[part] for part in ("quantity", "position")}
            return steps.pinned(problem, version, index, **kind)
        case "unpin":
            return steps.unpinned(version, index)
    raise ValueError(f"Unknown command: {command['do']}")


def index_of(problem: Problem, version: PlanState, place: Json) -> int:
    return lot_edits.indices_in(version.plan, *_row(problem, place))[place["position"] - 1]


def _row(problem: Problem, place: Json) -> tuple[str, str | None]:
    return problem.periods[place["period"]].name, problem.arrays.lines[place["line"]].name


def _new_lot(problem: Problem, item: str, command: Json) -> tuple[Lot, int | None]:
    period, line = _row(problem, command["to"])
    return Lot(period, item, _quantity(command["quantity"]), line), command["to"].get("position")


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
