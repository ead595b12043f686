"""Matches orders and stock to the items, and says what a plan can use of the stock."""

from collections.abc import Iterator

from planner.core import wording
from planner.core.problem import Problem
from planner.core.stock_on_hand import FREE, is_free_to_sell
from planner.workbook import schema
from planner.workbook.assembly.references import Resolver, unknown_item_options
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.names import Names, label, listed, quoted
from planner.workbook.cells.numbers import is_dash
from planner.workbook.cells.statuses import is_plainly_blocked
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.meanings import LEAVE_ROWS_OUT

_NOT_FREE = "Not free"


def resolve_finished_goods(records: dict[str, Records], resolver: Resolver, log: Log) -> None:
    stock = records[schema.STOCK_ON_HAND]
    if stock.origin.file:
        materials = Names("material", records[schema.MATERIALS].names("Material"))
        _drop_materials(stock, materials, resolver.items, log)
    for name in schema.ORDERS_AND_STOCK:
        resolve_items(records[name], resolver, log)
    if stock.origin.file:
        # The plant's own workbook may be a download, which must open with no questions.
        settle_statuses(stock, stock.origin.file != records[schema.ITEMS].origin.file, log)


def resolve_items(table: Records, resolver: Resolver, log: Log) -> None:
    """An export may list goods that this plant does not make."""
    kept: list[Row] = []
    left_out: dict[str, list[Row]] = {}
    options = unknown_item_options(resolver.items, can_add=table.name != schema.ACTUALS)
    meant: dict[str, str | None] = {}
    for row in table.rows:
        if (text := value_of(row, "Item")) not in (None, BAD):
            if text not in meant:
                meant[text] = resolver.require(resolver.items, table.origin, row["Item"], options)
            name = meant[text]
            if name == LEAVE_ROWS_OUT:
                left_out.setdefault(label(row["Item"].value), []).append(row)
                continue
            row["Item"] = row["Item"]._replace(value=name or BAD)
        kept.append(row)
    table.rows = kept
    for name, rows in left_out.items():
        amounts = (value_of(row, "Quantity") for row in rows)
        quantity = wording.number(sum(a for a in amounts if isinstance(a, int | float)))
        text = (
            f"Left out, as you chose: {wording.count(len(rows), 'row')} with a quantity of "
            f"{quantity}, for {quoted(name)}, which is not in Items."
        )
        log.notice(table.origin, text, rows[0]["Item"])


def _drop_materials(stock: Records, materials: Names, items: Names, log: Log) -> None:
    def is_material(row: Row) -> bool:
        name = label(value_of(row, "Item"))
        return bool(materials.find(name)) and not items.find(name)

    if others := list(filter(is_material, stock.rows)):
        stock.rows = [row for row in stock.rows if not is_material(row)]
        text = f"Rows of materials are no finished goods, and were left out: {len(others):,}."
        log.notice(stock.origin, text, others[0]["Item"])


def settle_statuses(stock: Records, must_know: bool, log: Log) -> None:
    """Ask about each status that is neither plainly free nor plainly blocked."""
    unknown: dict[str, list[Row]] = {}
    for row in stock.rows:
        status = label(value_of(row, "Status"))
        if is_dash(status):
            row["Status"] = row["Status"]._replace(value=None)
        elif not (is_free_to_sell(status) or is_plainly_blocked(status)):
            unknown.setdefault(status, []).append(row)
    for status, rows in unknown.items():
        topic, options = f"status {status}", [FREE, _NOT_FREE]
        doubt = f"The status {quoted(status)} does not say whether the stock is free to sell."
        if must_know:
            edit = f"Change it to {FREE} or Blocked."
            answer = log.insist(stock.origin, rows[0]["Status"], topic, doubt, options, edit)
        else:
            answer = log.ask(stock.origin, topic, doubt, options)
        for row in rows if answer == FREE else ():
            row["Status"] = row["Status"]._replace(value=FREE)


def stock_in_words(problem: Problem) -> Iterator[str]:
    """Yield what the plan begins with, and what it cannot use of the Stock on hand."""
    uses = problem.arrays.batch_uses
    if not uses:
        return

    def amount(quantity: float) -> str:
        return wording.quantity(quantity, problem.unit)

    counted = {use.batch.item for use in uses}
    yield (
        f"{amount(sum(use.usable for use in uses))} of the stock on hand can be used. It replaces "
        f"the Initial stock of {wording.count(len(counted), 'item')}."
    )
    if held := [use.batch for use in uses if not use.is_free]:
        statuses = listed(dict.fromkeys(batch.status for batch in held))
        yield f"Left out as not free to sell: {amount(sum(b.quantity for b in held))} ({statuses})."
    if old := [use for use in uses if use.written_off]:
        items = listed(dict.fromkeys(use.batch.item for use in old), 3)
        quantity = amount(sum(use.written_off for use in old))
        yield f"Written off, as demand would not use it in time: {quantity} of {items}."
    if rest := [item for item in problem.items if item.initial_stock and item.name not in counted]:
        quantity = amount(sum(item.initial_stock for item in rest))
        yield (
            f"With no row in Stock on hand, the Initial stock in Items still counts: {quantity} of "
            f"{listed((item.name for item in rest), 3)}. Set it to 0 for what is sold out."
        )
