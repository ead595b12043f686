"""What files say at the moment of a replan, and what of them is about some earlier start."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.replanning.cut import carries_on
from planner.replanning.newer_data import NewerData
from planner.replanning.totals import Totals
from planner.workbook import Understood, schema

# By table, the fields that a planner types to say how things stand when a problem starts.
_TYPED_OPENINGS = {
    schema.ITEMS: ("initial_stock", "initial_backorder"),
    schema.SYRUPS: (),
    schema.MATERIALS: ("initial_stock",),
    schema.LINES: ("initial_item", "hours_since_cleaning", "hours_standing"),
    schema.TANKS: ("holds", "litres_left", "ready", "for_line"),
}


@dataclass(frozen=True, kw_only=True)
class FileNews:
    """The plant's ``data`` with the files, and what in them is about the moment of the replan."""

    data: Problem
    newer: NewerData
    totals: Totals
    notes: tuple[str, ...]


def news_in_files(
    before: Problem,
    read: Problem,
    tables: Sequence[Understood],
    newer: NewerData,
    *,
    was_counted: bool = False,
) -> FileNews:
    """Return the news in the ``tables``, which turned the data ``before`` into ``read``.

    ``newer`` is what was known to be newer than the plan without them. A list of orders has only
    those that are open if it comes with a count of the stock, or the stock ``was_counted`` for it.
    """
    if read.periods[0].name != before.periods[0].name:
        raise _another_plant(before)
    files = {table.table: table.file for table in tables}
    # A plant's workbook has every sheet, so a list in it that is blank or as it was says nothing.
    for sheet in schema.ORDERS_AND_STOCK:
        own, known = (getattr(x, schema.RECORD_FIELDS[sheet]) for x in (read, before))
        if sheet in files and files[sheet] == files.get(schema.ITEMS) and own in ((), known):
            read = replace(read, **{schema.RECORD_FIELDS[sheet]: known})
            del files[sheet]
    counted = _counted_materials(before, read, files)
    # The stock at a plan's first start can still be corrected, but a replan has moved on from it.
    corrected = [schema.ITEMS, schema.MATERIALS] if before.filled_since is None else []
    kept = [x for x in _TYPED_OPENINGS if x not in corrected or (counted and x == schema.MATERIALS)]
    data = _with_opening_of(before, read, kept)
    if not carries_on(data, before):
        raise _another_plant(before)
    notes = list(_unused(read, data, (x for x in kept if not counted or x != schema.MATERIALS)))
    if schema.STOCK_ON_HAND in files:
        items = _counted_items(before, data)
        newer = replace(newer, stock=newer.stock | items)
        if unlisted := sorted(items - {batch.item for batch in data.stock_on_hand}):
            notes.append(f"The count has no stock of {wording.first_few(unlisted)}.")
    if schema.ORDERS in files:
        is_open = was_counted or schema.STOCK_ON_HAND in files
        newer = replace(newer, orders=True, lists_shipped=not is_open)
    totals = Totals(counted_materials=counted)
    return FileNews(data=data, newer=newer, totals=totals, notes=tuple(notes))


def _another_plant(before: Problem) -> InputError:
    message = (
        f"The files do not fit the plan ({wording.horizon(before)}): they have other items, "
        "another unit, or other dates for its first period."
    )
    remedy = "Check the files, or make a new plan from them with `planner solve`."
    return InputError([Fault(message=message, remedy=remedy)])


def _counted_items(before: Problem, data: Problem) -> set[str]:
    """The count replaces the list. In a plant that lists all its stock, it is of every item."""
    if before.stock_on_hand and all(x.counted_at or not x.initial_stock for x in before.items):
        return set(data.arrays.item_index)
    listed = {batch.item for batch in (*before.stock_on_hand, *data.stock_on_hand)}
    return listed & data.arrays.item_index.keys()


def _counted_materials(
    before: Problem, read: Problem, files: Mapping[str, str]
) -> dict[str, float]:
    """Materials with other stocks are a count, unless they come with the periods that they open."""
    if schema.MATERIALS not in files or files[schema.MATERIALS] == files.get(schema.PERIODS):
        return {}
    known = {material.name: material.initial_stock for material in before.materials}
    stocks = {x.name: x.initial_stock for x in read.materials if x.name in known}
    return stocks if any(stocks.values()) and not stocks.items() <= known.items() else {}


def _begun_fields(columns: Iterable[schema.Column]) -> list[str]:
    return [column.field for column in columns if column in schema.BEGUN_COLUMNS]


def _with_opening_of(before: Problem, data: Problem, typed: Sequence[str]) -> Problem:
    """Keep all that a replan has written, and the opening that is ``typed`` in these tables.

    Records that the files have added keep their own opening values.
    """
    changes: dict[str, Any] = {x: getattr(before, x) for x in _begun_fields(schema.SETTING_ROWS)}
    items, lines = data.arrays.item_index, {None, *data.arrays.line_index}
    rows = before.filled_so_far
    changes["filled_so_far"] = tuple(x for x in rows if x.item in items and x.line in lines)
    is_known = before.initial_item in items and not data.has_several_lines
    changes["initial_item"] = before.initial_item if is_known else None
    for sheet, openings in _TYPED_OPENINGS.items():
        field = schema.RECORD_FIELDS[sheet]
        names = [
            *_begun_fields(schema.SHEETS[sheet].columns),
            *(openings if sheet in typed else ()),
        ]
        known = {x.name: {name: getattr(x, name) for name in names} for x in getattr(before, field)}
        changes[field] = tuple(replace(x, **known.get(x.name, {})) for x in getattr(data, field))
    return replace(data, **changes)


def _unused(read: Problem, kept: Problem, sheets: Iterable[str]) -> Iterator[str]:
    for sheet in sheets:
        field = schema.RECORD_FIELDS[sheet]
        pairs = list(zip(getattr(read, field), getattr(kept, field), strict=True))
        unused = [
            column.name
            for column in schema.SHEETS[sheet].columns
            if (name := column.field) in _TYPED_OPENINGS[sheet]
            and any(getattr(x, name) not in (None, 0, getattr(y, name)) for x, y in pairs)
        ]
        if unused:
            yield (
                f"The plan has gone on from its start, so the files' {', '.join(unused)} in "
                f"{sheet} is not used."
            )
