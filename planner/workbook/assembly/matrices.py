"""Puts the cells of Demand and the matrices in the order of the listed items and periods."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cache
from typing import Any

from planner.core import wording
from planner.workbook import schema
from planner.workbook.assembly.cross_labels import contents, is_aside
from planner.workbook.assembly.references import Resolver, unknown_item_options
from planner.workbook.assembly.spreading import Shares, parts_of
from planner.workbook.assembly.values import BAD, ValueReader
from planner.workbook.cells.dates import AmbiguousDate, from_serial, readings_of
from planner.workbook.cells.names import Names, fold, label, listed, quoted
from planner.workbook.cells.numbers import BadValue, rough_numbers
from planner.workbook.cells.period_labels import Numbered
from planner.workbook.cells.units import TIME_WORDS, split_brackets
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross
from planner.workbook.meanings import LEAVE_OUT, LEAVE_ROWS_OUT
from planner.workbook.reading import ADD_UP
from planner.workbook.schema import SHEETS


@dataclass
class Filled:
    """Values by (row name, column name), and where each name stands in the file."""

    origin: Origin
    cells: dict[tuple[str, str], Cell] = field(default_factory=dict)
    rows: dict[str, Cell] = field(default_factory=dict)
    columns: dict[str, Cell] = field(default_factory=dict)
    is_long: bool = False
    has_leftovers: bool = False

    def cell(self, row: str, column: str) -> Cell:
        """The cell for a pair, even a blank one; else the label of whichever is there."""
        if (row, column) in self.cells:
            return self.cells[row, column]
        down, across = self.rows.get(row), self.columns.get(column)
        if self.is_long or not (down and across):
            return BLANK if self.is_long else down or across or BLANK
        return Cell(None, max(down.row, across.row), max(down.column, across.column))


def filled(
    table: Cross,
    resolver: Resolver,
    values: ValueReader,
    shares: dict[str, Shares],
    log: Log,
    *,
    keeps_forecast: bool = False,
) -> Filled:
    """``shares`` has the labels whose demand goes to several periods, to another or to none.

    If it ``keeps_forecast``, the caller fills in the periods that the table lacks.
    """
    is_demand = table.name == schema.DEMAND
    result = Filled(table.origin, is_long=table.is_long)
    across = resolver.periods.names if is_demand else resolver.items
    parts = {
        head: shares[text]
        for head in table.columns
        if shares and (text := label(head.value)) in shares
    }
    rows = _names(table, 0, table.rows, resolver.items, resolver, result, log)
    columns = _names(
        table, 1, [h for h in table.columns if h not in parts], across, resolver, result, log
    )
    result.has_leftovers |= bool(parts)
    result.columns |= {name: head for head, own in parts.items() for name, _ in own}
    columns |= {head: label(head.value) for head in parts}
    column = SHEETS[table.name].column("")
    by_text: dict[str, Any] = {}

    def read(cell: Cell) -> Any:
        """The editor's matrices are text and repeat a few values, so each text is read once."""
        if type(cell.value) is not str:
            return values.read(table.origin, column, table.scale, cell)
        if cell.value not in by_text:
            by_text[cell.value] = values.read(table.origin, column, table.scale, cell)
        return by_text[cell.value]

    for row_label, column_label, cell in table.entries:
        row, head = rows.get(row_label), columns.get(column_label)
        if row is None or head is None:
            continue
        try:
            value = read(cell)
        except BadValue as bad:
            if row == head and not is_demand:
                continue  # nobody reads the diagonal, where planners put dashes and n/a
            what = (
                f"{quoted(row)} in {quoted(head)}"
                if is_demand
                else f"{quoted(row)} → {quoted(head)}"
            )
            values.report(
                table.origin, cell, f"{'Demand' if is_demand else column.name} of {what}", bad
            )
            value, result.has_leftovers = BAD, True
        if value is None:
            continue
        if column_label not in parts:
            put(result, (row, head), Cell(value, cell.row, cell.column), log, adds_up=is_demand)
        elif value is not BAD:
            for period, part in parts_of(value, parts[column_label]):
                put(result, (row, period), cell._replace(value=part), log, adds_up=True)
    if is_demand and (log.is_readable or all(parts.values())) and (result.columns or not parts):
        _tell_of_missing(table, result, resolver, keeps_forecast, log)
    return result


def put(
    result: Filled,
    pair: tuple[str, str],
    cell: Cell,
    log: Log,
    *,
    adds_up: bool = False,
    origin: Origin | None = None,
) -> None:
    earlier = result.cells.setdefault(pair, cell)
    if earlier is cell or BAD in (earlier.value, cell.value):
        return
    if adds_up:
        result.cells[pair] = earlier._replace(value=earlier.value + cell.value)
        log.notice(result.origin, "Quantities of the same item and period were added up.")
    elif earlier.value != cell.value:
        message = (
            f"The changeover {quoted(pair[0])} → {quoted(pair[1])} is listed twice, here and in "
            f"{earlier.address}."
        )
        log.fault(origin or result.origin, cell, message, "Keep one.")


def _names(
    table: Cross,
    axis: int,
    labels: list[Cell],
    known: Names,
    resolver: Resolver,
    result: Filled,
    log: Log,
) -> dict[Cell, str]:
    """The listed name of each label that has one. A list's repeated label is looked up once."""
    # Only a label that names nothing needs its values, and gathering them takes long.
    under = cache(lambda: contents(table, axis))
    seen = (result.rows, result.columns)[axis]
    by_value: dict[tuple[type, Any], str | None] = {}
    firsts: dict[tuple[type, Any], Cell] = {}
    names = {}
    for head in labels:
        key = (type(head.value), label(head.value))
        if key not in by_value or not table.is_long:
            by_value[key] = _name(table, axis, head, under, known, resolver, log)
        if (name := by_value[key]) is None:
            result.has_leftovers = True
            continue
        first = (
            None if table.is_long and firsts.setdefault(key, head) is not head else seen.get(name)
        )
        if first and not _adds_up(table, known, first, head, resolver, log):
            result.has_leftovers = True
            continue
        seen.setdefault(name, head)
        names[head] = name
    return names


def _adds_up(
    table: Cross, known: Names, first: Cell, second: Cell, resolver: Resolver, log: Log
) -> bool:
    """Whether two labels of one item or period may both count. If not, that is a fault."""
    origin, is_period = table.origin, known.kind == "period"
    times = [
        readings_of(c.value) or from_serial(c.value) or resolver.periods.numbered(origin, c.value)
        for c in (first, second)
        if is_period
    ]
    counted = [time for time in times if isinstance(time, Numbered)]
    if len({time.year for time in counted} - {None}) > 1 and not resolver.periods.spans:
        message = (
            f"{quoted(second.value)} has another year than {first.address}, but the same period."
        )
        log.fault(origin, second, message, "Give the periods their Start, or their year.")
        return False
    is_same = len(counted) == 2 and counted[0].is_same(counted[1])
    are_parts = (
        all(times) and times[0] != times[1] and not is_same if is_period else table.has_groups
    )
    if table.is_long or are_parts:
        return True
    where = f", here and in {first.address}" if first.address else ""
    message = f"The {known.kind} {quoted(second.value)} is listed twice{where}."
    if table.name != schema.DEMAND:
        log.fault(origin, second, message, "Keep one of the duplicates, or correct its name.")
        return False
    edit = "If both are demand, enter their sum once. Else correct the name."
    return bool(log.insist(origin, second, f"repeated {known.kind}s", message, [ADD_UP], edit))


def _name(
    table: Cross,
    axis: int,
    head: Cell,
    under: Callable[[], dict[Cell, list[Any]]],
    known: Names,
    resolver: Resolver,
    log: Log,
) -> str | None:
    origin, text = table.origin, label(head.value)
    bare, brackets = split_brackets(text)
    try:
        name = resolver.find(known, origin, head)
        if not name and table.name == schema.TIMES and _is_tables_unit(brackets, table):
            name = known.find(bare)
    except AmbiguousDate:
        return resolver.require(known, origin, head)
    if name:
        return name
    values = under().get(head, [])
    if not origin.file and not table.is_long:
        # The editor keeps what belonged to a removed item or period, and cannot delete a column.
        is_lost_demand = table.name == schema.DEMAND and axis == 0 and values
        return resolver.require(known, origin, head) if is_lost_demand else None
    if not text and not values:
        return None
    if is_aside(table, axis, head, values) or not (values or table.is_long):
        line = "row" if (axis == 0 or table.is_long) else "column"
        log.notice(origin, f"The {line} {quoted(text)} is no {known.kind} and was left out.", head)
        return None
    if known.kind == "period" and not table.is_long:
        question = f"The column {quoted(text)} is not a period."
        if answer := log.ask(
            origin, f"column {text}", question, [*known.names, LEAVE_OUT], remember=False
        ):
            return None if answer == LEAVE_OUT else answer
    if table.name != schema.DEMAND or axis or not origin.file:
        return resolver.require(known, origin, head)
    name = resolver.require(known, origin, head, unknown_item_options(known))
    if name != LEAVE_ROWS_OUT:
        return name
    own = {
        n: cell.value for n, (row, _, cell) in enumerate(table.entries) if label(row.value) == text
    }
    quantity = wording.number(sum(rough_numbers(own).values()) * table.scale.factor)
    note = f"Left out, as you chose: {quantity} for {quoted(text)}, which is not in Items."
    log.notice(origin, note, head)
    return None


def _is_tables_unit(text: str, table: Cross) -> bool:
    return TIME_WORDS.get(fold(text)) == table.scale.factor


def _tell_of_missing(
    table: Cross, result: Filled, resolver: Resolver, keeps_forecast: bool, log: Log
) -> None:
    origin, periods = table.origin, resolver.periods.names.names
    if origin.file:
        if result.rows and not result.columns and log.is_readable:
            message, remedy = "No column of Demand names a period.", "Head each with its period."
            log.fault(origin, next(iter(result.rows.values())), message, remedy)
        for kind, names, seen in (
            ("items", resolver.items.names, result.rows),
            ("periods", periods, result.columns),
        ):
            if missing := [name for name in names if name not in seen]:
                is_kept = keeps_forecast and kind == "periods"
                fate = "keep their demand" if is_kept else "have no demand"
                log.notice(origin, f"These {kind} are not here, so {fate}: {listed(missing)}.")
        return
    # A period's demand may be sitting under its old name.
    used = {period for _, period in result.cells}
    stale = [h for h in contents(table, 1) if h not in result.columns.values()]
    stale = [head for head in stale if not _is_period(head, resolver)]
    if stale and (blank := [name for name in periods if name not in used]):
        message = (
            f"{listed(blank)} has no demand, while {listed(h.value for h in stale)} has demand but "
            "is not in Periods."
        )
        log.gap(origin, BLANK, message, "Enter the period's demand, or 0, or restore the name.")


def _is_period(head: Cell, resolver: Resolver) -> bool:
    try:
        return bool(resolver.periods.find(Origin(), head.value))
    except AmbiguousDate:
        return False
