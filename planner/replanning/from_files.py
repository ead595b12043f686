"""What files say at the moment of a replan, and what of them is about some earlier start."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.replanning.cut import carries_on
from planner.replanning.newer_data import NewerData, counted_items
from planner.replanning.totals import Totals
from planner.workbook import Understood, schema

EarlierProblems = Callable[[], Iterable[Problem]]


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
    earlier: EarlierProblems = tuple,
) -> FileNews:
    """Return the news in the ``tables``, which turned the data ``before`` into ``read``.

    ``newer`` is what was known to be newer than the plan without them. A list of orders has only
    those that are open if it comes with a count of the stock, or the stock ``was_counted`` for it.
    A table that is as it was in one of the plant's ``earlier`` problems is about that one's start.
    """
    if read.periods[0].name != before.periods[0].name:
        raise _another_plant(before)
    files = {table.table: table.file for table in tables}
    notes = []
    # A plant's workbook has every sheet, so a list in it that is blank or as it was says nothing.
    for sheet in schema.ORDERS_AND_STOCK:
        if sheet not in files or files[sheet] != files.get(schema.ITEMS):
            continue
        field, where = schema.RECORD_FIELDS[sheet], f"{sheet} in {files[sheet]}"
        own, known = getattr(read, field), getattr(before, field)
        if own not in ((), known):
            if all(own != getattr(problem, field) for problem in earlier()):
                notes.append(f"{where} has changed, so it is taken for the time of the replan.")
                continue
            notes.append(f"{where} is as it was for an earlier plan, so it is not used.")
        read = replace(read, **{field: known})
        del files[sheet]
    counted = _counted_materials(before, read, files, earlier)
    # The stock at a plan's first start can still be corrected, but a replan has moved on from it.
    corrected = [schema.ITEMS, schema.MATERIALS] if before.filled_since is None else []
    kept = [
        x
        for x in schema.OPENING_FIELDS
        if x not in corrected or (counted and x == schema.MATERIALS)
    ]
    data = _with_opening_of(before, read, kept)
    if not carries_on(data, before):
        raise _another_plant(before)
    notes += _unused(read, data, (x for x in kept if not counted or x != schema.MATERIALS))
    if schema.STOCK_ON_HAND in files:
        items = counted_items(before, data)
        newer = replace(newer, stock=newer.stock | items)
        if unlisted := sorted(items - {batch.item for batch in data.stock_on_hand}):
            notes.append(f"The count has no stock of {wording.first_few(unlisted)}.")
    if schema.ORDERS in files:
        newer = replace(newer, orders=True, was_counted=newer.was_counted or was_counted)
    totals = Totals(counted_materials=counted)
    return FileNews(data=data, newer=newer, totals=totals, notes=tuple(notes))


def _another_plant(before: Problem) -> InputError:
    message = (
        f"The files do not fit the plan ({wording.horizon(before)}): they have other items, "
        "another unit, or other dates for its first period."
    )
    remedy = "Check the files, or make a new plan from them with `planner solve`."
    return InputError([Fault(message=message, remedy=remedy)])


def _counted_materials(
    before: Problem, read: Problem, files: Mapping[str, str], earlier: EarlierProblems
) -> dict[str, float]:
    """Return the stocks in Materials if they are new, and come without periods that they open."""
    if schema.MATERIALS not in files or files[schema.MATERIALS] == files.get(schema.PERIODS):
        return {}
    known = _material_stocks(before)
    stocks = {name: stock for name, stock in _material_stocks(read).items() if name in known}
    is_old = (stocks.items() <= _material_stocks(x).items() for x in chain([before], earlier()))
    return stocks if any(stocks.values()) and not any(is_old) else {}


def _material_stocks(problem: Problem) -> dict[str, float]:
    return {material.name: material.initial_stock for material in problem.materials}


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
    changes["shipped_so_far"] = tuple(x for x in before.shipped_so_far if x.item in items)
    is_known = before.initial_item in items and not data.has_several_lines
    changes["initial_item"] = before.initial_item if is_known else None
    for sheet, openings in schema.OPENING_FIELDS.items():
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
            if (name := column.field) in schema.OPENING_FIELDS[sheet]
            and any(getattr(x, name) not in (None, 0, getattr(y, name)) for x, y in pairs)
        ]
        if unused:
            yield (
                f"The plan has gone on from its start, so the files' {', '.join(unused)} in "
                f"{sheet} is not used."
            )
