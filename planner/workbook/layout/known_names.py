"""The names that the plant's lists give, by which the other tables are understood."""

import re
from collections.abc import Iterable
from dataclasses import dataclass

from planner.workbook import schema
from planner.workbook.cells.names import Names, fold, label, unaccented, word_set
from planner.workbook.cells.period_labels import span_of
from planner.workbook.layout.found_table import Records, Table, value_of
from planner.workbook.layout.vocabulary import names_items
from planner.workbook.problem_rows import attribute_name

_LINE_WORDS = word_set("line linha linea l")
_TABLE_WORDS = word_set("changeover changeovers setup setups time times cost costs matrix minutes")


@dataclass(frozen=True)
class Known:
    items: Names
    lines: Names
    materials: Names
    attributes: dict[str, Names]
    lacks_dates: bool  # there are periods, and neither a Start nor their names say when
    has_demand: bool = False


def known_in(tables: Iterable[Table]) -> Known:
    """Of two tables of one kind, the later counts."""
    lists = {table.name: table for table in tables if isinstance(table, Records) and table.rows}

    def names(sheet: str, column: str) -> list[str]:
        return list(dict.fromkeys(lists[sheet].names(column))) if sheet in lists else []

    return Known(
        item_names_in(lists[schema.ITEMS]) if schema.ITEMS in lists else Names("item", ()),
        Names("line", names(schema.LINES, "Line") or names(schema.LINE_ITEMS, "Line")),
        Names("material", names(schema.MATERIALS, "Material")),
        attribute_names_in(lists[schema.ITEMS]) if schema.ITEMS in lists else {},
        not (names(schema.PERIODS, "Start") or all(map(span_of, names(schema.PERIODS, "Period")))),
    )


def attribute_names_in(items: Records) -> dict[str, Names]:
    """The values of Syrup and of each further column."""
    names = (n for n, column in items.columns.items() if column is schema.ATTRIBUTE or n == "Syrup")
    return {
        attribute_name(name): Names(
            name, {fold(v): v for v in reversed(items.names(name))}.values()
        )
        for name in names
    }


def item_names_in(items: Records) -> Names:
    attributes = (
        (label(value_of(row, "Item")), name, label(value_of(row, name)))
        for name, column in items.columns.items()
        if column is schema.ATTRIBUTE
        for row in items.rows
    )
    return Names("item", items.names("Item"), item_aliases(attributes))


def item_aliases(attributes: Iterable[tuple[str, str, str]]) -> list[tuple[str, str]]:
    """From (item, attribute, value): the descriptions beside items' codes, or the reverse."""
    return [
        (value, item) for item, name, value in attributes if item and value and names_items(name)
    ]


def _parts(text: str) -> list[str]:
    parts = re.findall(r"\d+|[^\W\d_]+", unaccented(fold(text)))
    parts = [part.lstrip("0") or "0" for part in parts]
    return ["line" if part in _LINE_WORDS else part for part in parts]


def line_named_in(text: str, lines: Names) -> str | None:
    """The line that a sheet's or file's name speaks of, even one that is not listed."""
    parts, found = _parts(text), []
    for name in lines.names:
        own = _parts(name)
        for at in range(len(parts) - len(own) + 1) if own else ():
            before, after = parts[:at], parts[at + len(own) :]
            is_clear = len(name) > 2 or before[-1:] == ["line"] or {*before, *after} <= _TABLE_WORDS
            if parts[at : at + len(own)] == own and is_clear:
                found.append(name)
    if found:
        return max(found, key=len)
    other = re.search(
        r"\b(?:line|linha|l[ií]nea) ?(?:\d+|[a-z])\b", text.replace("_", " "), re.IGNORECASE
    )
    return other[0] if other and lines.names else None
