"""Suggests what a list holds where it is not surely demand, or where its headers say nothing."""

import re
from typing import NamedTuple

from planner.core.lot_ids import is_lot_id
from planner.workbook import schema
from planner.workbook.cells.names import label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.column_mapper import holds_ids, share_of
from planner.workbook.layout.headers import Header, find_header, take_values
from planner.workbook.layout.known_names import Known
from planner.workbook.layout.orders_and_stock import (
    SUPPLIER,
    speaks_of_orders,
    speaks_of_stock,
)
from planner.workbook.layout.rival_columns import dated_headings, says_due
from planner.workbook.layout.vocabulary import key_of, sheets_named
from planner.workbook.meanings import LEAVE_OUT

_MADE = key_of(
    "production work process manufacturing shop job producao produccion fabricacion fabricacao "
    "fabrication produzione"
)
_WORK_ORDERS = re.compile(
    r"\b[mw]os?\b|work ?order|(fertigungs|produktions|prozess|plan)auftr|jobs?\b"
    r"|planned orders?\b(?! (date|q))"
)
_WORK_CENTRE = re.compile(r"work ?cent|arbeitsplatz|centro de traba|poste de travail|machine")
_WORK_ORDER_NUMBER = re.compile(r"(?:^|[/-])(?:MO|WO|OF|FA|MFG|PRD|PROD)[ /_-]?\d")
_BOUGHT = key_of("purchase purchasing compra achat acquisto")
_CUSTOMER = key_of("customer client cliente kunde klant")


class Suggestion(NamedTuple):
    table: str
    doubt: str


def lookalike_of_demand(grid: Grid, name: str, known: Known) -> Suggestion | None:
    """Return what a list of items and quantities may be instead of demand, if anything shows it."""
    header = _header_with_values(grid)
    texts = [name, *(heading.text for heading in header.headings)]
    if "Item" not in header.found or "Customer" in header.found:
        return None
    if any(key_of(text) & _CUSTOMER for text in texts[1:]):
        return None
    if _heads_production_orders(header, name):
        doubt = "These seem to be production orders, which are no demand. They can become Pins."
        return Suggestion(schema.PINS, doubt)
    has_supplier = "Order" in header.found and any(key_of(text) & SUPPLIER for text in texts)
    if has_supplier or any(key_of(text) & _BOUGHT and speaks_of_orders(text) for text in texts):
        table = schema.DELIVERIES if _lists(header, known, schema.MATERIALS) else LEAVE_OUT
        return Suggestion(table, "These seem to be purchase orders, which are no demand.")
    if any(table == schema.DEMAND for table, _ in sheets_named(name)):
        return None
    if speaks_of_stock(name) and not key_of(name) & key_of("make to"):
        return Suggestion(schema.STOCK_ON_HAND, "Going by its name this is stock, and no demand.")
    dated = dated_headings(grid, header, "Due")
    days = {value for heading in dated for value in heading.values.values()}
    is_due = "Order" in header.found or any(says_due(heading.text) for heading in dated)
    if (
        len(days) == 1
        and not is_due
        and known.has_demand
        and not any(key_of(h.text) & key_of("week period") for h in dated)
    ):
        doubt = "All rows have one date, as in a list of stock, so this may be no demand."
        return Suggestion(schema.STOCK_ON_HAND, doubt)
    return None


def are_production_orders(grid: Grid, name: str) -> bool:
    """A plan, and the file that it gives an ERP system, have orders and days too."""
    return _heads_production_orders(_header_with_values(grid), name)


def _heads_production_orders(header: Header, name: str) -> bool:
    if "Customer" in header.found or "Item" not in header.found:
        return False
    texts = [name.replace("_", " "), *(heading.text for heading in header.headings)]
    if any(
        (key_of(t) & _MADE and speaks_of_orders(t)) or _WORK_ORDERS.search(t.lower()) for t in texts
    ):
        return True
    if "Order" in header.found and any(_WORK_CENTRE.search(text.lower()) for text in texts):
        return True
    free = (h for h in header.headings if h.meaning in ("", "Order") and holds_ids(h))
    numbers = (label(next(iter(heading.values.values()))).upper() for heading in free)
    return any(is_lot_id(number) or _WORK_ORDER_NUMBER.search(number) for number in numbers)


def has_order_numbers(grid: Grid) -> bool:
    header = _header_with_values(grid)
    return "Order" in header.found or any(holds_ids(h) for h in header.headings if not h.column)


def table_by_values(grid: Grid, known: Known, *, by_day: bool) -> Suggestion | None:
    """Return what a table with unknown headers may be, going by its names, dates and numbers."""
    header = _header_with_values(grid)
    dated = dated_headings(grid, header, "Due")
    if not any(
        h not in dated and any(map(looks_numeric, h.values.values())) for h in header.headings
    ):
        return None
    if _lists(header, known, schema.ITEMS):
        table = schema.ORDERS if by_day and has_order_numbers(grid) else schema.DEMAND
        table = table if dated else schema.STOCK_ON_HAND
    elif _lists(header, known, schema.MATERIALS) and dated:
        table = schema.DELIVERIES
    else:
        return None
    return Suggestion(
        table, f"Neither its name nor its headers say what it holds. Its values look like {table}."
    )


def _header_with_values(grid: Grid) -> Header:
    header = find_header(grid, schema.SHEETS[schema.ORDERS].columns)
    take_values(grid, header.headings, [row for row in grid.rows if row > header.last_row])
    return header


def _lists(header: Header, known: Known, table: str) -> bool:
    names = known.items if table == schema.ITEMS else known.materials
    return any(share_of(heading.values.values(), names) > 0.5 for heading in header.headings)
