"""Turns a list of open work orders, each with a date, into one pin for each item and period."""

from planner.core import wording
from planner.workbook.assembly.references import Resolver
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of


def are_work_orders(pins: Records) -> bool:
    return pins.is_chosen and any(h.meaning == "Period" and h.rank for h in pins.headings)


def pin_work_orders(pins: Records, resolver: Resolver, log: Log) -> None:
    """One with nothing left to make is no pin, since a pin of 0 would forbid the item."""
    finder, origin = resolver.periods, pins.origin
    joined: dict[tuple[object, ...], Row] = {}
    later = []
    for row in (row for row in pins.rows if value_of(row, "Quantity") != 0):
        place = finder.place(origin, value_of(row, "Period"))
        if place > 0:
            later.append(row["Period"])
            continue
        if place < 0:
            log.notice(origin, "Work orders that are overdue were pinned in the first period.")
            row["Period"] = row["Period"]._replace(value=finder.names.names[0])
        resolver.rewrite(finder.names, origin, row, "Period")
        resolver.rewrite(resolver.items, origin, row, "Item")
        key = tuple(value_of(row, name) for name in ("Period", "Item", "Line", "Position"))
        first = joined.setdefault(key, row)
        quantities = [value_of(one, "Quantity") for one in (first, row)]
        if first is not row and all(isinstance(quantity, float) for quantity in quantities):
            first["Quantity"] = first["Quantity"]._replace(value=sum(quantities))
    pins.rows = list(joined.values())
    if later:
        text = f"Left out, as they are after the last period: {wording.count(len(later), 'row')}."
        log.notice(origin, text, later[0])
    log.notice(origin, "A pin is all that is made of its item in its period.")
