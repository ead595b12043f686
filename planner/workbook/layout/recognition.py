"""Decides which table a sheet holds, by its name, its file's name, its title or its content."""

import re
from dataclasses import dataclass
from enum import IntEnum

from planner.workbook import schema
from planner.workbook.cells.dates import readings_of
from planner.workbook.cells.names import fold, label, nearest
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.cells.units import split_brackets
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.actuals_sheet import (
    has_filling_columns,
    is_called_actuals,
    may_be_planned,
)
from planner.workbook.layout.column_mapper import NEAR_MISS
from planner.workbook.layout.headers import find_header, first_full_row, titles_above, top_rows
from planner.workbook.layout.orders_and_stock import has_template_headers, is_order_list
from planner.workbook.layout.rival_columns import says_when_due
from planner.workbook.layout.settings_sheet import setting_cells
from planner.workbook.layout.vocabulary import key_of, sheets_named, speaks_of_cost
from planner.workbook.layout.wide_tables import (
    demand_frame,
    has_corner,
    is_long,
    is_matrix,
)
from planner.workbook.meanings import TABLES
from planner.workbook.schema import LONG_FORMS, SHEETS

_UNNAMED = re.compile(r"(sheet|plan|planilha|hoja|folha|table|tabela|tabla|tabelle|feuil) ?\d*")
# A sheet called Orders may well be Demand, so its name alone does not tell.
_KNOWN_BY_NAME = [name for name in SHEETS if name not in schema.ORDERS_AND_STOCK]
_KNOWN_BY_SPELLING = [name for name in TABLES if name in _KNOWN_BY_NAME]
# Tables of one shape, which only a name tells apart: (by name, by content).
_LOOKALIKES = {(schema.COSTS, schema.TIMES), (schema.PINS, schema.DEMAND)}
_LOOKALIKES |= {(schema.DELIVERIES, schema.DEMAND), (schema.LINE_CHANGEOVERS, schema.TIMES)}
_LOOKALIKES |= {(schema.DOWNTIME, schema.EXTRA_SHIFTS)}
_LOOKALIKES |= {(schema.EXTRA_SHIFTS, x) for x in (schema.DOWNTIME, schema.SHIFTS, schema.COSTS)}


class Evidence(IntEnum):
    CONTENT = 1
    PART_OF_NAME = 2
    OTHER_NAME = 3
    OWN_NAME = 4
    CHOICE = 5


@dataclass(frozen=True)
class Guess:
    table: str
    evidence: Evidence


def is_unnamed(grid: Grid) -> bool:
    return grid.title is not None or not grid.name or bool(_UNNAMED.fullmatch(fold(grid.name)))


def by_own_name(name: str) -> str | None:
    bare, brackets = split_brackets(name)
    if brackets and not set(key_of(brackets)) & key_of("hours minutes min h"):
        return None
    return next((table for table in _KNOWN_BY_NAME if key_of(table) == key_of(bare)), None)


def by_sheet_name(grid: Grid) -> str | None:
    """The table that the sheet is named after, unless an ERP system means another by that name."""
    for name in schema.ORDERS_AND_STOCK:
        if key_of(name) == key_of(grid.name) and has_template_headers(grid, name):
            return name
    table = by_own_name(grid.name)
    if table == schema.MATERIALS and _by_content(grid) == schema.ITEMS:
        return None
    if table in (schema.LINES, schema.LINE_ITEMS) and is_long(grid, schema.DEMAND):
        return None
    return table


def recognise(grid: Grid, *, is_alone: bool) -> Guess | None:
    stem = grid.origin.file.rpartition(".")[0] or grid.origin.file
    names = [grid.name, stem] if is_alone else [grid.name]
    for table in schema.PAST_SHEETS:
        if table in map(by_own_name, names):
            return Guess(table, Evidence.OWN_NAME)
    has_fillings = has_filling_columns(grid)
    if any(map(is_called_actuals, names)):
        return Guess(schema.ACTUALS, Evidence.OWN_NAME if has_fillings else Evidence.OTHER_NAME)
    if has_fillings and not any(t == schema.DOWNTIME for n in names for t, _ in sheets_named(n)):
        telling = [name for name in names if not _UNNAMED.fullmatch(fold(name))]
        return None if may_be_planned(grid, telling) else Guess(schema.ACTUALS, Evidence.CONTENT)
    content = _by_content(grid)
    titles = [cell.value for cell in titles_above(grid, first_full_row(grid))]
    if content == schema.TIMES and any(map(speaks_of_cost, _said_of_matrix(grid, names, titles))):
        content = schema.COSTS
    for name in names:
        own = by_own_name(name)
        if own and (content in (None, own) or (own, content) in _LOOKALIKES):
            return Guess(own, Evidence.OWN_NAME)
        for table, is_exact in sheets_named(name):
            if _fits(grid, table, content):
                return Guess(table, Evidence.OTHER_NAME if is_exact else Evidence.PART_OF_NAME)
        if (near := nearest(name, _KNOWN_BY_SPELLING, NEAR_MISS)) and _fits(grid, near, content):
            return Guess(near, Evidence.PART_OF_NAME)
    for title in titles:
        for table, _ in sheets_named(title):
            if _fits(grid, table, content) and (content or len(title) < 40):
                return Guess(table, Evidence.CONTENT)
    return Guess(content, Evidence.CONTENT) if content else None


def _said_of_matrix(grid: Grid, names: list[str], titles: list[str]) -> list[str]:
    if "Minutes" in find_header(grid, LONG_FORMS[schema.TIMES]).found:
        return []
    corner = label(grid.cells(first_full_row(grid))[0].value)
    texts = [corner, *titles, *names]
    speaks_of_time = any(key_of(text, "minutes") & key_of("time", "minutes") for text in texts)
    return [] if speaks_of_time else texts


def _fits(grid: Grid, table: str, content: str | None) -> bool:
    if content:
        return content == table or (table, content) in _LOOKALIKES
    if table in _KEYS:
        return _KEYS[table] <= find_header(grid, SHEETS[table].columns).found
    if table in schema.CROSS_SHEETS:
        rows = [grid.rows[row].values() for row in top_rows(grid)]
        return sum(len(row) > 1 and any(map(looks_numeric, row)) for row in rows) * 2 >= len(rows)
    return len(find_header(grid, SHEETS[table].columns).found) >= 2


def _by_content(grid: Grid) -> str | None:
    def found(table: str) -> set[str]:
        return find_header(grid, SHEETS[table].columns).found

    if has_corner(grid):
        return schema.TIMES
    if found(schema.RULES) >= {"Attribute", "From", "To"}:
        return schema.RULES
    items, periods = found(schema.ITEMS), found(schema.PERIODS)
    if not items & {"Holding cost", "Backorder cost"} and "Max tanks" not in periods:
        for table, marks in _MARKS.items():
            # An order's line number and its product may be headed Item and Material.
            is_demand = table == schema.RECIPES and ("Period" in periods or is_order_list(grid))
            if marks <= found(table) and not is_demand:
                return table
    if "Item" in items and len(items - _ALSO_BESIDE_DEMAND) >= 2:
        return schema.ITEMS
    if "Period" in periods and periods & _OF_PERIODS_ONLY:
        return schema.PERIODS
    if found(schema.SYRUPS) >= {"Syrup", "Min litres"}:
        return schema.SYRUPS
    if (shifts := found(schema.SHIFTS)) >= {"Day", "From", "To"}:
        return schema.SHIFTS
    if shifts >= {"From", "To"} and _has_dates(grid):
        header = find_header(grid, SHEETS[schema.EXTRA_SHIFTS].columns)
        is_extra = "Cost" in header.found and all(one.column for one in header.headings)
        return schema.EXTRA_SHIFTS if is_extra else schema.DOWNTIME
    if found(schema.PINS) >= {"Period", "Item", "Position"} and "Customer" not in found(
        schema.ORDERS
    ):
        return schema.PINS
    if is_long(grid, schema.DEMAND) and says_when_due(find_header(grid, LONG_FORMS[schema.DEMAND])):
        return schema.DEMAND
    if is_long(grid, schema.TIMES):
        changeover = find_header(grid, LONG_FORMS[schema.TIMES]).found
        return schema.COSTS if changeover - {"Line"} == {"From", "To", "Cost"} else schema.TIMES
    if any(key_of("tank") <= key_of(cell.value) for cell in setting_cells(grid)):
        return schema.SETTINGS
    if is_matrix(grid):
        return schema.TIMES
    heads = demand_frame(grid).heads
    are_periods = sum(looks_like_a_period(head.value) for head in heads) * 2 >= max(len(heads), 1)
    return schema.DEMAND if are_periods and "Item" in items else None


# The columns by which a table is known with a fitting name, and those that show it with none.
_KEYS = {
    schema.LINES: {"Line"},
    schema.LINE_ITEMS: {"Line", "Item"},
    schema.LINE_PERIODS: {"Line", "Period"},
    schema.TANKS: {"Tank", "Litres"},
    schema.MATERIALS: {"Material"},
    schema.RECIPES: {"Material", "Per unit"},
    schema.DELIVERIES: {"Material", "Period"},
}
_MARKS = {
    schema.LINE_ITEMS: {"Line", "Item", "Minutes per unit"},
    schema.LINE_PERIODS: {"Line", "Period", "Capacity minutes"},
    schema.LINES: {"Line", "Initial item"},
    schema.TANKS: {"Tank", "Litres"},
    schema.RECIPES: {"Item", "Material", "Per unit"},
    schema.MATERIALS: {"Material", "Lead periods"},
}
_ALSO_BESIDE_DEMAND = {"Item", "Syrup", "Initial stock", *(c.name for c in schema.DAY_COLUMNS)}
_OF_PERIODS_ONLY = {"Capacity minutes", "Max tanks"}


def _has_dates(grid: Grid) -> bool:
    return any(readings_of(value) for value in grid.rows[top_rows(grid)[-1]].values()) or (
        "Reason" in find_header(grid, SHEETS[schema.DOWNTIME].columns).found
    )
