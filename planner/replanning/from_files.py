"""What files say at the moment of a replan, and what of them is about some earlier start."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import Any

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.replanning.cut import carries_on
from planner.replanning.newer_data import NewerData, with_periods_of
from planner.replanning.totals import Totals
from planner.workbook import schema

# By table, the fields that say how things stand when a problem starts.
_OPENING_FIELDS = {
    schema.ITEMS: ("initial_stock", "initial_backorder", "orders_shipped", "counted_at"),
    schema.SYRUPS: ("open_tank_litres",),
    schema.MATERIALS: ("initial_stock", "counted_at"),
    schema.LINES: (
        *("initial_item", "hours_since_cleaning", "hours_standing"),
        *("lots_so_far", "busy_minutes"),
    ),
    schema.TANKS: ("holds", "litres_left", "ready", "for_line"),
}
_OPENING_SETTINGS = (
    *("initial_item", "plan_from", "tanks_so_far", "lots_so_far", "busy_minutes"),
    *("filled_since", "filled_so_far"),
)


@dataclass(frozen=True, kw_only=True)
class FileNews:
    data: Problem
    newer: NewerData
    totals: Totals
    notices: tuple[str, ...]


def news_in_files(
    before: Problem, read: Problem, given: frozenset[str], newer: NewerData
) -> FileNews:
    """Return the news in the ``given`` tables, which turned the data ``before`` into ``read``.

    ``newer`` is what was known to be newer than the plan without them.
    """
    data = _from_first_period_of(before, read)
    totals, notices = Totals(), list[str]()
    stocks = {material.name: material.initial_stock for material in data.materials}
    is_count = schema.MATERIALS in given and schema.PERIODS not in given
    if is_count and any(
        stocks.get(x.name, x.initial_stock) != x.initial_stock for x in before.materials
    ):
        totals = Totals(
            counted_materials={m.name: stocks[m.name] for m in before.materials if m.name in stocks}
        )
    # A plan's first start can still be corrected, but a replan has moved on from it.
    is_first_start = before.filled_since is None and data.periods[0] == read.periods[0]
    tables = [sheet for sheet in _OPENING_FIELDS if not is_first_start or sheet != schema.ITEMS]
    if is_first_start and not is_count:
        tables.remove(schema.MATERIALS)
    kept = _with_opening_of(before, data, tables)
    notices += _unused_openings(
        data, kept, [x for x in tables if not (is_count and x == schema.MATERIALS)]
    )
    if schema.STOCK_ON_HAND in given:
        batches = (*before.stock_on_hand, *data.stock_on_hand)
        newer = replace(newer, stock=newer.stock | {batch.item for batch in batches})
    if schema.ORDERS in given:
        newer = replace(newer, orders=True, lists_shipped=schema.STOCK_ON_HAND not in given)
    return FileNews(data=kept, newer=newer, totals=totals, notices=tuple(notices))


def _from_first_period_of(before: Problem, data: Problem) -> Problem:
    """Return the data with the first period that the plan has, whichever the files begin with."""
    first = before.periods[0].name
    if count := data.arrays.period_index.get(first):
        gone = {period.name for period in data.periods[:count]}
        data = replace(
            data,
            periods=data.periods[count:],
            demand=tuple(row[count:] for row in data.demand),
            plan_from=None,
            pins=tuple(x for x in data.pins if x.period not in gone),
            line_periods=tuple(x for x in data.line_periods if x.period not in gone),
            deliveries=tuple(x for x in data.deliveries if x.period not in gone),
        )
    if not carries_on(data, before):
        message = (
            f"The files describe another plant or other periods ({wording.horizon(data)}) than the "
            f"plan goes on with ({wording.horizon(before)})."
        )
        remedy = "Check the files, or make a new plan from them with `planner solve`."
        raise InputError([Fault(message=message, remedy=remedy)])
    return with_periods_of(before, data, ())


def _with_opening_of(before: Problem, data: Problem, tables: list[str]) -> Problem:
    """Records that the files have added keep their own opening values."""
    changes: dict[str, Any] = {name: getattr(before, name) for name in _OPENING_SETTINGS}
    items, lines = data.arrays.item_index, {None, *data.arrays.line_index}
    rows = before.filled_so_far
    changes["filled_so_far"] = tuple(x for x in rows if x.item in items and x.line in lines)
    if data.has_several_lines or before.initial_item not in items:
        changes["initial_item"] = None
    for sheet in tables:
        field = schema.RECORD_FIELDS[sheet]
        known = {record.name: record for record in getattr(before, field)}
        changes[field] = tuple(
            replace(x, **{name: getattr(known[x.name], name) for name in _OPENING_FIELDS[sheet]})
            if x.name in known
            else x
            for x in getattr(data, field)
        )
    return replace(data, **changes)


def _unused_openings(read: Problem, kept: Problem, tables: list[str]) -> Iterator[str]:
    for sheet in tables:
        field = schema.RECORD_FIELDS[sheet]
        pairs = list(zip(getattr(read, field), getattr(kept, field), strict=True))
        unused = [
            column.name
            for column in schema.SHEETS[sheet].columns
            if any(
                getattr(x, column.field) not in (None, 0, getattr(y, column.field))
                for x, y in pairs
            )
        ]
        if unused:
            yield (
                f"{sheet}: {', '.join(unused)} of the files is not used, since the plan has gone "
                "on from its start. A count of the stock goes in Stock on hand."
            )
