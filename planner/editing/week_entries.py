"""What a planner has typed for next week, sound or not, in a form that the store can keep."""

import json
from dataclasses import asdict, dataclass, field

from planner.core.errors import Fault, InputError
from planner.editing.rolling import Actuals, Demand

Cell = float | str | None  # text: it could not be read as a number
_FORMAT = 1


@dataclass
class Entries:
    """By item. ``revised`` is by period, then item. What is not here goes as planned."""

    made: dict[str, Cell] = field(default_factory=dict)
    sold: dict[str, Cell] = field(default_factory=dict)
    new_demand: dict[str, Cell] = field(default_factory=dict)
    revised: dict[str, dict[str, Cell]] = field(default_factory=dict)

    def as_numbers(self, line: str | None, new_period: str | None) -> tuple[Actuals, Demand]:
        """Blank demand is 0, as in a file. A blank for made or sold could mean two things."""
        faults: list[Fault] = []

        def numbers(cells: dict[str, Cell], what: str, blank: float | None) -> dict[str, float]:
            found = {}
            for item, cell in cells.items():
                value = blank if cell is None else cell
                if isinstance(value, int | float):
                    found[item] = float(value)
                else:
                    message = f"{what} of '{item}' is {'blank' if cell is None else repr(cell)}."
                    faults.append(Fault(message=message, remedy="Enter a number, 0 or more."))
            return found

        made, sold = numbers(self.made, "Made", None), numbers(self.sold, "Sold", None)
        columns = self.revised | ({} if new_period is None else {new_period: self.new_demand})
        demand = {
            (item, period): quantity
            for period, cells in columns.items()
            for item, quantity in numbers(cells, f"The demand in {period}", 0.0).items()
        }
        if faults:
            raise InputError(faults)
        return Actuals(line=line, made=made, sold=sold), demand


def dump_entries(entries: Entries) -> str:
    return json.dumps({"format": _FORMAT, "entries": asdict(entries)})


def parse_entries(text: str) -> Entries:
    stored = json.loads(text)
    if stored["format"] > _FORMAT:
        message = "What you typed for next week was saved by a newer version of the planner."
        raise InputError([Fault(message=message, remedy="Update the planner to open it.")])
    return Entries(**stored["entries"])
