"""Adds an item that an upload names and Items lacks, with the figures of one that is like it."""

import math
from collections.abc import Iterable

from planner.workbook import schema
from planner.workbook.assembly.matrices import Filled
from planner.workbook.assembly.references import ADD_LIKE, unknown_item_options
from planner.workbook.cells.names import Names, label, quoted
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, value_of
from planner.workbook.layout.vocabulary import names_items

_OWN_STOCK = ("Initial stock", "Initial backorder", "Safety stock", "Closing stock")
_WITH_ROWS_OF_AN_ITEM = (schema.LINE_ITEMS, schema.RECIPES)


def add_items(
    items: Records, known: Names, mentions: Iterable[tuple[Origin, Iterable[Cell]]], log: Log
) -> dict[str, str]:
    """Add those that the planner has asked for. Return the item that each is like, by its name."""
    likes: dict[str, str] = {}
    for origin, cells in (mention for mention in mentions if mention[0].file):
        for name in dict.fromkeys(label(cell.value) for cell in cells):
            topic = f"item {name}"
            if known.find(name) or not log.said(origin, topic).lower().startswith("add"):
                continue
            question, options = (
                f"The item {quoted(name)} is not in Items.",
                unknown_item_options(known),
            )
            answer = log.ask(origin, topic, question, options, is_needed=True, remember=False)
            if answer and answer.startswith(ADD_LIKE) and name not in likes:
                likes[name] = like = answer.removeprefix(ADD_LIKE)
                model = next(row for row in items.rows if value_of(row, "Item") == like)
                copied = (
                    c
                    for c in model
                    if not (
                        c in _OWN_STOCK
                        or names_items(c)
                        or items.columns.get(c) in schema.BEGUN_COLUMNS
                    )
                )
                items.rows.append({"Item": Cell(name)} | {c: Cell(model[c].value) for c in copied})
                text = (
                    f"{quoted(name)} was added to Items with the speed, costs, recipe and "
                    f"changeovers of {quoted(like)}. Check them there."
                )
                log.notice(origin, text)
    return likes


def copy_rows(
    likes: dict[str, str], records: dict[str, Records], matrices: Iterable[Filled]
) -> set[str]:
    """Give each new item what the other tables say of its model. Return the tables that change.

    Nothing says how long a change between the two takes, so it gets the model's longest.
    """
    for name, like in likes.items():
        for table in (records[sheet] for sheet in _WITH_ROWS_OF_AN_ITEM):
            own = [row for row in table.rows if value_of(row, "Item") == like]
            table.rows += [row | {"Item": Cell(name)} for row in own]
    for matrix in matrices:
        for name, like in likes.items():
            cells = {pair: cell for pair, cell in matrix.cells.items() if pair.count(like) == 1}
            matrix.cells |= {
                (name, b) if a == like else (a, name): c for (a, b), c in cells.items()
            }
            times = [c for c in cells.values() if isinstance(c.value, float) and c.value < math.inf]
            if times:
                longest = max(times, key=lambda cell: cell.value)
                matrix.cells |= dict.fromkeys(((name, like), (like, name)), longest)
    return {schema.ITEMS, schema.LINE_CHANGEOVERS, *_WITH_ROWS_OF_AN_ITEM} if likes else set()
