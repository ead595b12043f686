"""What sales asks, and the reasons for which it cannot be asked."""

from dataclasses import dataclass
from datetime import date, datetime, time

from planner.core.days import Days
from planner.core.errors import Fault, InputError
from planner.core.problem import Order, Problem
from planner.core.validation import LARGEST_NUMBER
from planner.core.wording import day_and_year
from planner.workbook.cells.names import Names, label, nearest, quoted
from planner.workbook.layout.known_names import item_aliases


@dataclass(frozen=True)
class Enquiry:
    """So much of an item, wished for by the day ``due`` or else as soon as possible."""

    item: str
    quantity: float
    due: date | None = None

    def order(self, day: date, late_cost: float | None = None) -> Order:
        due = datetime.combine(day, time())
        return Order(
            number="New", item=self.item, quantity=self.quantity, due=due, late_cost=late_cost
        )


def enquiry_of(problem: Problem, item: str, quantity: float, due: date | None = None) -> Enquiry:
    """Return the enquiry with the item's name as Items has it, or raise ``InputError``."""
    if not problem.is_dated:
        message = "A promise is for a day, but the plan's periods have no dates."
        remedy = "Enter Start and End for every period in Periods, and plan again."
        raise InputError([Fault(message=message, remedy=remedy)])
    attributes = ((one.name, *pair) for one in problem.items for pair in one.attributes)
    names = Names("item", problem.arrays.item_index, item_aliases(attributes))
    faults, dates = [], Days(problem).dates
    if (name := names.find(label(item))) is None:
        near = nearest(label(item), names.names)
        remedy = f"Did you mean {quoted(near)}?" if near else "Use a name from Items."
        faults.append(Fault(message=f"The plan has no item {quoted(item)}.", remedy=remedy))
    if not 0 < quantity <= LARGEST_NUMBER:
        remedy = f"Enter a number above 0, and up to {LARGEST_NUMBER:,.0f}."
        faults.append(Fault(message=f"The quantity is {quantity:g}.", remedy=remedy))
    if due is not None and not dates[0] <= due <= dates[-1]:
        has_passed = problem.has_begun and due < dates[0]
        why = "has passed" if has_passed else "is outside the plan's periods"
        remedy = f"Give a day from {day_and_year(dates[0])} to {day_and_year(dates[-1])}."
        faults.append(Fault(message=f"{day_and_year(due)} {why}.", remedy=remedy))
    if faults or name is None:
        raise InputError(faults)
    return Enquiry(name, float(quantity), due)
