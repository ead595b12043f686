"""What a planner has typed for next week, sound or not."""

from collections.abc import Container
from dataclasses import dataclass, field

from planner.core.errors import Fault, InputError
from planner.replanning.cut import Cut
from planner.replanning.replan import Demand
from planner.replanning.totals import Totals
from planner.workbook import Question, Reading

Cell = float | str  # text: it could not be read as a number
Cells = dict[str, Cell]


@dataclass
class Entries:
    """By item or material, as in ``Totals``. ``revised`` is by period, then item."""

    made: Cells = field(default_factory=dict)
    sold: Cells = field(default_factory=dict)
    counted: Cells = field(default_factory=dict)
    delivered: Cells = field(default_factory=dict)
    ordered: Cells = field(default_factory=dict)
    counted_materials: Cells = field(default_factory=dict)
    new_demand: Cells = field(default_factory=dict)
    revised: dict[str, Cells] = field(default_factory=dict)

    def as_numbers(self, week: Cut, new_period: str | None) -> tuple[Totals, Demand]:
        """Cells of names that have since left the data are neither on the form nor used."""
        faults: list[Fault] = []

        def numbers(cells: Cells, what: str, known: Container[str]) -> dict[str, float]:
            found = {}
            for name in filter(known.__contains__, cells):
                value = cells[name]
                if isinstance(value, int | float):
                    found[name] = float(value)
                else:
                    message = f"{what} of '{name}' is {value!r}."
                    faults.append(Fault(message=message, remedy="Enter a number, 0 or more."))
            return found

        problem = week.opening
        items, materials = problem.arrays.item_index, {m.name for m in problem.materials}
        totals = Totals(
            made=numbers(self.made, "Made", items),
            sold=numbers(self.sold, "Sold", items),
            counted=numbers(self.counted, "The count", items),
            delivered=numbers(self.delivered, "Delivered", materials),
            ordered=numbers(self.ordered, "Ordered", materials),
            counted_materials=numbers(self.counted_materials, "The count", materials),
        )
        columns = {p.name: self.revised.get(p.name, {}) for p in week.open_periods}
        columns |= {} if new_period is None else {new_period: self.new_demand}
        demand = {
            (item, period): quantity
            for period, cells in columns.items()
            for item, quantity in numbers(
                cells, f"The demand in {period}", week.data.arrays.item_index
            ).items()
        }
        if faults:
            raise InputError(faults)
        return totals, demand


@dataclass(frozen=True)
class FromFile:
    """The entries with a file's numbers in them, or ``None`` and its faults.

    A ``reading`` may have tables that the planner is to confirm before the entries count.
    """

    entries: Entries | None
    told: tuple[str, ...] = ()
    faults: tuple[Fault, ...] = ()
    questions: tuple[Question, ...] = ()
    reading: Reading | None = None
