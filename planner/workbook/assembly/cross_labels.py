"""Tells the labels of Demand and the matrices from the totals and notes among them."""

from collections import defaultdict
from datetime import date
from typing import Any

from planner.workbook import schema
from planner.workbook.cells.names import label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats.grid import Cell, Unreadable
from planner.workbook.layout.direction import is_corner
from planner.workbook.layout.found_table import Cross
from planner.workbook.layout.vocabulary import (
    column_for,
    describes_rows,
    is_average,
    is_note_column,
    is_row_counter,
    is_total,
)
from planner.workbook.schema import SHEETS


def contents(table: Cross, axis: int) -> dict[Cell, list[Any]]:
    """The values under each label of the rows (axis 0) or the columns (axis 1)."""
    values: dict[Cell, list[Any]] = defaultdict(list)
    for entry in table.entries:
        values[entry[axis]].append(entry[2].value)
    return values


def is_aside(table: Cross, axis: int, head: Cell, values: list[Any]) -> bool:
    """Whether a row or column that names nothing known is a total, a description or a note."""
    text = label(head.value)
    if is_total(text, exactly=table.is_long) or is_average(text) or is_note_column(text):
        return True
    if table.is_long or isinstance(head.value, Unreadable):
        return False
    if (
        axis == 1
        and table.name == schema.DEMAND
        and describes_rows(text)
        and not looks_like_a_period(text)
    ):
        return True
    if axis == 1 and (is_row_counter(text) or column_for(text, SHEETS[schema.ITEMS].columns)):
        return True
    if table.name == schema.DEMAND and axis == 1 and looks_like_a_period(head.value):
        return False
    if not values:
        return True
    if axis == 1 and table.name == schema.DEMAND and all(isinstance(v, date) for v in values):
        return True
    is_prose = (isinstance(v, str) and len(v) > 1 and not looks_numeric(v) for v in values)
    return all(is_prose) and (axis == 1 or len(values) < max(len(table.columns), 2))


def labels_of(table: Cross, axis: int) -> list[Cell]:
    """The labels that can name an item or a period, when no list of them is there to go by."""
    under = contents(table, axis)
    labels = (table.rows, table.columns)[axis]
    is_item_row = axis == 0 and table.name == schema.DEMAND
    return [
        head
        for head in labels
        if label(head.value)
        and not isinstance(head.value, Unreadable)
        and not is_corner(label(head.value), alone=True)
        and (
            not is_aside(table, axis, head, under.get(head, []))
            or (is_item_row and head not in under and not is_total(label(head.value)))
        )
    ]
