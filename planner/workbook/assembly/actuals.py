"""Reads what the lines are reported to have filled, with the names of the plant's data."""

from collections.abc import Iterable, Iterator
from dataclasses import replace

from planner.core import wording
from planner.core.lot_ids import is_lot_id
from planner.core.plant_time import minutes_between
from planner.core.problem import Actual
from planner.core.validation import LARGEST_NUMBER
from planner.workbook import schema
from planner.workbook.assembly.counting import require_one_way_of_counting
from planner.workbook.assembly.filling_times import TIME_COLUMNS, settle_filling_times
from planner.workbook.assembly.finished_goods import resolve_items
from planner.workbook.assembly.item_column import take_item_column
from planner.workbook.assembly.line_names import line_names
from planner.workbook.assembly.linked_tables import Draft
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.references import Resolver
from planner.workbook.assembly.values import BAD, ValueReader
from planner.workbook.cells.names import Names, fold, label, quoted
from planner.workbook.cells.numbers import is_dash
from planner.workbook.formats.grid import BLANK, Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, Table, value_of
from planner.workbook.layout.known_names import item_names_in, line_named_in
from planner.workbook.reading import ActualsReading, RowPlace

_NEEDED = [column for column in schema.ACTUALS_SHEET.columns if column.required]


def actuals_of(
    reports: list[Records], others: Iterable[Table], draft: Draft, log: Log
) -> ActualsReading:
    """Return the sound rows of all reports, each once. The log gets the faults of the rest."""
    if not reports:
        return ActualsReading()
    values = ValueReader([*others, *reports], log)
    periods = PeriodFinder(draft.records[schema.PERIODS], values, log)
    resolver = Resolver(item_names_in(draft.records[schema.ITEMS]), periods, log)
    lines = line_names(draft.records[schema.LINES].names("Line"))
    tables = [_typed(report, values, log) for report in reports]
    tables = [table for table in tables if _has_its_columns(table, log)]
    for table in tables:
        take_item_column(table, resolver.items, log)
        resolve_items(table, resolver, log)
    _resolve_lines(tables, lines, resolver, log)
    require_one_way_of_counting(draft.records, None, values, log, tables)
    found: dict[tuple[Actual, int, int], RowPlace] = {}
    for table in tables:
        repeated = []
        for row in _sound_rows(table, values.zone, log):
            actual = _actual(row)
            # The two passes of an hour that repeats differ only in their fold.
            key = actual, actual.start.fold, actual.end.fold
            if key in found:
                repeated.append(row["Item"])
            else:
                found[key] = _place(table, row)
        if repeated:
            text = f"Rows that repeat an earlier one count once: {len(repeated):,}, the first here."
            log.notice(table.origin, text, repeated[0])
    return ActualsReading(tuple(actual for actual, *_ in found), tuple(found.values()))


def _typed(report: Records, values: ValueReader, log: Log) -> Records:
    """A time of day is no value without its date, so the times are read together."""
    others = {name: column for name, column in report.columns.items() if name not in TIME_COLUMNS}
    table = values.typed(replace(report, columns=others, headers=dict(report.headers)))
    for row, typed in zip(report.rows, table.rows, strict=True):
        typed |= {name: row[name] for name in TIME_COLUMNS if name in row}
    settle_filling_times(table, values, log)
    return table


def _has_its_columns(table: Records, log: Log) -> bool:
    missing = [column for column in _NEEDED if column.name not in table.headers]
    for column in missing:
        header, message = _first_header(table), f"The column {column.name} is missing."
        log.fault(table.origin, header, message, f"Add it. {column.help}")
    return not missing


def _first_header(table: Records) -> Cell:
    return next(iter(table.headers.values()), BLANK)


def _resolve_lines(tables: list[Records], lines: Names, resolver: Resolver, log: Log) -> None:
    """A plant that lists no lines has one, whatever its files call it."""
    named = {fold(name) for table in tables for name in table.names("Line")}
    has_several = len(lines.names) > 1
    for table in tables:
        if has_several and table.rows and "Line" not in table.headers:
            _take_line_from_name(table, lines, log)
        for row in table.rows:
            cell = row.get("Line", BLANK)
            if cell.value is None and has_several:
                log.fault(table.origin, cell, "Line is blank.", "Enter the line that filled it.")
                row["Line"] = cell._replace(value=BAD)
            elif lines.names or len(named) > 1:
                resolver.rewrite(lines, table.origin, row, "Line")
            elif isinstance(cell.value, str):
                text = f"There is no table Lines, so {quoted(cell.value)} is the one line."
                log.notice(table.origin, text)
            if not has_several and value_of(row, "Line") is not BAD:
                row["Line"] = cell._replace(value=None)


def _take_line_from_name(table: Records, lines: Names, log: Log) -> None:
    """Each line may keep a sheet or a file of its own."""
    origin = table.origin
    names = (origin.sheet, origin.file.rpartition(".")[0])
    line = next(filter(None, (line_named_in(name, lines) for name in names)), None)
    if line:
        log.notice(origin, f"These actuals are those of {quoted(line)}, going by the name.")
    else:
        remedy = "Add it, since the plant has several lines."
        log.fault(origin, _first_header(table), "The column Line is missing.", remedy)
    for row in table.rows:
        row["Line"] = Cell(line or BAD)


def _sound_rows(table: Records, zone: str | None, log: Log) -> Iterator[Row]:
    for row in table.rows:
        faults = list(_faults_in(row, zone))
        for column, message, remedy in faults:
            log.fault(table.origin, row[column], message, remedy)
        if not faults and all(cell.value is not BAD for cell in row.values()):
            yield row


def _faults_in(row: Row, zone: str | None) -> Iterator[tuple[str, str, str]]:
    """Yield each fault's column, message and remedy."""
    for column in _NEEDED:
        if value_of(row, column.name) is None:
            yield column.name, f"{column.name} is blank.", f"Fill it in. {column.help}"
    quantity, start, end = (value_of(row, name) for name in ("Quantity", "From", "To"))
    if quantity not in (None, BAD) and not 0 <= quantity <= LARGEST_NUMBER:
        remedy = "Enter the units that were filled, or 0 if the line stood."
        yield "Quantity", f"Quantity is {wording.number(quantity)}.", remedy
    if {start, end}.isdisjoint({None, BAD}) and minutes_between(start, end, zone) <= 0:
        message = f"To is {wording.moment(end)}, which is not after From, {wording.moment(start)}."
        yield "To", message, "Correct one of the two."


def _actual(row: Row) -> Actual:
    order = label(value_of(row, "Order"))
    if is_lot_id(order.upper()):
        order = order.upper()
    return Actual(
        line=value_of(row, "Line"),
        item=value_of(row, "Item"),
        quantity=value_of(row, "Quantity"),
        start=value_of(row, "From"),
        end=value_of(row, "To"),
        order=order if order and not is_dash(order) else None,
    )


def _place(table: Records, row: Row) -> RowPlace:
    cells = {name: cell.address for name, cell in row.items() if cell.row}
    return RowPlace(table.origin.file, table.origin.sheet, cells)
