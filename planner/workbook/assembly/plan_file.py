"""Reads a plan: any table with Period, Item and Quantity, in running order."""

import warnings
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import date, datetime

from planner.core.errors import InputError
from planner.core.lot_ids import is_lot_id
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.core.validation import start_time_fault
from planner.workbook import schema
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.references import Resolver
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import as_exact_moment
from planner.workbook.cells.names import Names, label, quoted
from planner.workbook.formats import grids_of
from planner.workbook.formats.grid import Cell, Grid, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, columns_of, value_of
from planner.workbook.layout.headers import find_header
from planner.workbook.layout.known_names import item_aliases
from planner.workbook.layout.named_columns import records_in
from planner.workbook.layout.orders_and_stock import is_order_list
from planner.workbook.layout.recognition import by_own_name
from planner.workbook.layout.rival_columns import says_due
from planner.workbook.layout.table_suggestions import are_production_orders
from planner.workbook.layout.vocabulary import key_of
from planner.workbook.reading import Source
from planner.workbook.schema import LEFT_TO_FILL, PLAN_COLUMNS, PRODUCTION_ORDER

_SCHEDULE = "Schedule"


@dataclass(frozen=True)
class PlanReading:
    """A file's plan, and a notice for each id in the file that its lot did not get."""

    plan: Plan
    notices: tuple[str, ...]


def read_plan(source: Source, problem: Problem) -> Plan:
    """In a workbook, the sheet Schedule or the only one that fits. Raises ``InputError``.

    Warns of each lot's id that is mistyped or repeated, and so is not used.
    """
    reading = load_plan(source, problem)
    for notice in reading.notices:
        warnings.warn(notice, stacklevel=2)
    return reading.plan


def load_plan(source: Source, problem: Problem, earlier: Plan | None = None) -> PlanReading:
    """Read as ``read_plan`` does. An id that another item has in ``earlier`` is not used."""
    log = Log()
    attributes = ((item.name, *pair) for item in problem.items for pair in item.attributes)
    items = Names("item", problem.arrays.item_index, item_aliases(attributes))
    table = records_in(_schedule_in(source, log), _SCHEDULE, PLAN_COLUMNS, log, items)
    for column in PLAN_COLUMNS:
        if column.required and column.name not in table.headers:
            message, remedy = f"The column {column.name} is missing.", "Add it, with that header."
            raise table.origin.refusal(
                message, remedy, next(iter(table.headers.values()), Cell(""))
            )
    periods = _periods_of(problem)
    values = ValueReader([table, periods], log, problem.time_zone)
    finder = PeriodFinder(periods, values, log)
    resolver = Resolver(items, finder, log)
    lines = Names("line", (line.name for line in problem.lines))
    lots = []
    for raw, row in zip(table.rows, values.typed(table).rows, strict=True):
        period = resolver.require(finder.names, table.origin, raw["Period"])
        item = resolver.require(resolver.items, table.origin, raw["Item"])
        if row["Quantity"].value is None:
            remedy = "Enter the quantity, 0 for a setup only, or remove the row."
            log.fault(table.origin, row["Quantity"], "Quantity is blank.", remedy)
        line = None
        if problem.lines and value_of(row, "Line"):
            line = resolver.require(lines, table.origin, raw["Line"])
        elif item and problem.has_several_lines:
            index = problem.arrays.item_index[item]
            if sum(m.can_make[index] for m in problem.arrays.lines) > 1:
                message = f"Several lines can make {quoted(item)}, and this lot names none."
                cell = raw.get("Line", raw["Item"])
                log.fault(table.origin, cell, message, "Enter its line, in a column headed Line.")
        start = _start_time(problem, period, table, row, log)
        left = value_of(row, LEFT_TO_FILL)
        quantity = row["Quantity"].value if left is None else left
        lots.append(Lot(period or "", item or "", quantity, line, start))
    if log.faults:
        raise InputError(log.faults)
    id_log = Log()
    plan = Plan(tuple(_with_ids(lots, table, earlier or Plan(), id_log)))
    return PlanReading(plan, tuple(id_log.notices))


def _with_ids(lots: list[Lot], table: Records, earlier: Plan, log: Log) -> Iterator[Lot]:
    """Yield each lot with the id in its row, if it can have that id."""
    typed = [label(value_of(row, PRODUCTION_ORDER)) for row in table.rows]
    heading = table.headers.get(PRODUCTION_ORDER, Cell("")).value
    # A column headed only Order may hold the customers' orders instead.
    holds_ids = key_of(label(heading)) != key_of("Order") or any(
        is_lot_id(text.upper()) for text in typed
    )
    items = {lot.id: lot.item for lot in earlier.lots}
    used: dict[str, Cell] = {}
    for lot, row, text in zip(lots, table.rows, typed, strict=True):
        if not (text and holds_ids) or text.isdigit():  # older files have row counts
            yield lot
            continue
        number, cell = text.upper(), row[PRODUCTION_ORDER]
        if not is_lot_id(number):
            reason = "does not have the form of a lot's id, such as KD7MW-3XQ9B"
        elif items.get(number, lot.item) != lot.item:
            reason = f"is the id of a lot of {quoted(items[number])}"
        elif number in used:
            reason = f"is already the id of the lot in cell {used[number].address}"
        else:
            used[number] = cell
            yield replace(lot, id=number)
            continue
        log.notice(table.origin, f"{quoted(text)} {reason}, so this lot gets another id.", cell)
        yield lot


def _start_time(
    problem: Problem, period: str | None, table: Records, row: Row, log: Log
) -> datetime | None:
    if not isinstance(day := value_of(row, "Not before"), date):
        return None
    moment = as_exact_moment(day)
    if fault := start_time_fault(problem, period, moment):
        log.fault(table.origin, row["Not before"], *fault)
    return moment


def has_schedule(source: Source) -> bool:
    """Whether the file is a workbook with a sheet Schedule, as a downloaded plan is."""
    try:
        return any(map(_is_schedule, grids_of(source, Log())))
    except InputError:
        return False


def _is_schedule(grid: Grid) -> bool:
    return bool(grid.rows) and key_of(grid.origin.sheet) == key_of(_SCHEDULE)


def _schedule_in(source: Source, log: Log) -> Grid:
    fitting, origin = [], Origin()
    for grid in grids_of(source, log):
        origin = Origin(grid.origin.file)
        if not grid.rows:
            continue
        if _is_schedule(grid):
            return grid
        is_data = by_own_name(grid.origin.sheet) or _lists_customers_orders(grid)
        if not is_data and len(find_header(grid, PLAN_COLUMNS[:3]).found) >= 2 + bool(
            grid.origin.sheet
        ):
            fitting.append(grid)
    if len(fitting) == 1:
        return fitting[0]
    if fitting:
        message = "Several sheets have the columns Period, Item and Quantity."
        raise origin.refusal(message, f"Name the one with the plan '{_SCHEDULE}'.")
    remedy = "Give a table with the columns Period, Item and Quantity, in running order."
    raise origin.refusal("There is no plan in this file.", remedy)


def _lists_customers_orders(grid: Grid) -> bool:
    """A plan says in which period a lot is made, and an order list only when it is due."""
    header = find_header(grid, PLAN_COLUMNS[:1])
    is_due = all(says_due(heading.text) for heading in header.headings if heading.column)
    return is_due and is_order_list(grid) and not are_production_orders(grid, grid.name)


def _periods_of(problem: Problem) -> Records:
    rows = [
        {"Period": Cell(period.name), "Start": Cell(period.start), "End": Cell(period.end)}
        for period in problem.periods
    ]
    return Records(schema.PERIODS, Origin(), columns_of(schema.PERIODS), rows=rows)
