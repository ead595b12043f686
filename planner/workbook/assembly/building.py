"""Builds the problem from a draft, and points each of its faults at the cell it came from."""

from datetime import datetime
from typing import Any

from planner.core.errors import Fault, InputError
from planner.core.idle_rules import idle_rules
from planner.core.problem import Matrix, Problem
from planner.core.validation import LARGEST_NUMBER
from planner.workbook import schema
from planner.workbook.assembly.finished_goods import stock_in_words
from planner.workbook.assembly.linked_tables import Draft
from planner.workbook.assembly.matrices import Filled
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.names import listed
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, columns_of, value_of
from planner.workbook.problem_rows import attribute_name
from planner.workbook.schema import RECORD_FIELDS, RECORD_TYPES, Column

# Stand-ins that let the other faults be found without causing any of their own.
_GENEROUS = {"Tank litres": LARGEST_NUMBER, "Capacity minutes": 1e9, "Max tanks": 10**6}
_GENEROUS |= dict.fromkeys(("Litres", "Keeps hours", "Clean every hours"), LARGEST_NUMBER)
_GENEROUS |= {"Idle clean hours": 24.0, "Runs per period": 1, "Efficiency": 1.0}
_MATRIX_FIELDS = {schema.TIMES: "changeover_minutes", schema.COSTS: "changeover_costs"}
_LISTED_ONE_BY_ONE = 5


def problem_from(draft: Draft, log: Log) -> Problem | None:
    """``None`` if anything is wrong. The log then has all of it."""
    _report_gaps(draft, log)
    is_sound = not log.faults
    rows = {name: whole_rows(draft.records[name]) for name in RECORD_TYPES}
    if not is_sound and not (rows[schema.ITEMS] and rows[schema.PERIODS]):
        return None
    try:
        problem = _problem(draft, rows)
    except InputError as error:
        for fault in error.faults:
            if is_sound or _stands_alone(fault, draft):
                log.gap(*_place(fault, draft, rows), fault.message, fault.remedy)
        return None
    if not is_sound:
        return None
    for idle in idle_rules(problem):
        origin, cell = _place(idle, draft, rows)
        log.notice(origin, f"{idle.message} {idle.remedy}", cell)
    if (origin := draft.records[schema.STOCK_ON_HAND].origin).file:
        for text in stock_in_words(problem):
            log.notice(origin, text)
    return problem


def _is_needed(draft: Draft, row: Row, column: Column) -> bool:
    if column.name == "Syrup per unit":
        return value_of(row, "Syrup") is not None
    if column.name == "Capacity minutes":
        others = (draft.records[name].rows for name in (schema.SHIFTS, schema.LINE_PERIODS))
        return column in draft.records[schema.PERIODS].columns.values() and not any(others)
    if column.unless:
        is_speed = column.name == "Minutes per unit"
        return not draft.records[schema.LINE_ITEMS].rows if is_speed else draft.counts_tanks
    return column.required and column is not schema.ATTRIBUTE


def _report_gaps(draft: Draft, log: Log) -> None:
    for name in draft.laid_out:
        remedy = "Add it as a sheet or a file, or fill it in on the dashboard."
        table = draft.records.get(name)
        if table and table.origin.file:
            header = next(iter(table.headers.values()), BLANK)
            log.gap(table.origin, header, f"{name} has a header but no rows.", "Fill it in.")
        else:
            log.gap(Origin(), BLANK, f"The table {name} is missing.", remedy)
    for table in draft.records.values():
        if table.name in draft.laid_out:
            continue
        if table.name in (schema.ITEMS, schema.PERIODS) and not table.rows:
            log.gap(table.origin, BLANK, f"There are no {table.name.lower()}.", "Add one.")
        for name, column in table.columns.items():
            blank = [
                index
                for index, row in enumerate(table.rows)
                if value_of(row, name) is None and _is_needed(draft, row, column)
            ]
            if blank:
                _report_blanks(table, column, blank, log)
    demand = draft.crosses[schema.DEMAND]
    has_none = not (demand.cells or draft.records[schema.ORDERS].rows)
    if has_none and schema.DEMAND not in draft.laid_out and draft.items and draft.periods:
        if demand.origin.file and demand.rows and demand.columns:
            log.notice(demand.origin, "Every demand cell is blank, so there is nothing to make.")
        elif not demand.has_leftovers:
            log.gap(demand.origin, BLANK, "Demand is empty.", "Enter the quantities, or 0.")


def _report_blanks(table: Records, column: Column, blank: list[int], log: Log) -> None:
    name, origin = column.name, table.origin
    cells = [table.rows[index].get(name, BLANK) for index in blank]
    if origin.file and name not in table.headers:
        kind = "setting" if table.name == schema.SETTINGS else "column"
        header = next(iter(table.headers.values()), BLANK)
        log.gap(origin, header, f"The {kind} {name} is missing.", f"Add it. {column.help}")
    elif len(blank) <= (_LISTED_ONE_BY_ONE if origin.file else 1):
        for index, cell in zip(blank, cells, strict=True):
            message = f"{table.subject(index, name)} is blank."
            log.gap(origin, cell, message, f"Fill it in. {column.help}")
    else:
        key = next(iter(table.columns))
        names = [value for index in blank if (value := value_of(table.rows[index], key))]
        which = f": {listed(names, 3)}" if names else ""
        message = f"{name} is blank in {len(blank):,} rows{which}."
        log.gap(origin, cells[0], message, f"Fill them in. {column.help}")


def whole_rows(table: Records) -> list[Row]:
    """The rows that have every name, day and date that they need."""
    needed = [n for n, c in table.columns.items() if c.required and c.kind not in _NUMBERS]
    return [row for row in table.rows if all(value_of(row, n) not in (None, BAD) for n in needed)]


_NUMBERS = ("number", "whole", "changeover")


def fields_of(table: Records, row: Row) -> dict[str, Any]:
    """A row's good values by their names in ``planner.core.problem``."""
    return {
        column.field: int(value) if column.kind == "whole" else value
        for name, column in columns_of(table.name).items()
        if (value := value_of(row, name)) not in (None, BAD)
    }


def attributes_of(table: Records, row: Row) -> dict[str, str | None]:
    names = (name for name, column in table.columns.items() if column is schema.ATTRIBUTE)
    values = {attribute_name(name): value_of(row, name) for name in names}
    return {name: None if value is BAD else value for name, value in values.items()}


def _with_stand_ins(draft: Draft, table: Records, row: Row) -> dict[str, Any]:
    stand_ins = {
        column.field: _GENEROUS.get(name, 0.0)
        for name, column in columns_of(table.name).items()
        if column.kind in _NUMBERS
        and (_is_needed(draft, row, column) or value_of(row, name) is BAD)
    }
    fields: dict[str, Any] = stand_ins | fields_of(table, row)
    if table.name == schema.ITEMS:
        attributes = attributes_of(table, row).items()
        fields["attributes"] = tuple((name, value) for name, value in attributes if value)
        if value_of(row, "Syrup") is BAD:
            fields["syrup_per_unit"] = 0.0
    if table.name == schema.LINES:
        for sheet, field in _MATRIX_FIELDS.items():
            fields[field] = changeovers(
                draft.line_crosses.get((sheet, fields["name"])), draft.items
            )
    if BAD in (value_of(row, "Start"), value_of(row, "End")):
        fields = {name: value for name, value in fields.items() if not isinstance(value, datetime)}
    return fields


def _problem(draft: Draft, rows: dict[str, list[Row]]) -> Problem:
    items, demand = draft.items, draft.crosses[schema.DEMAND]
    settings = draft.records[schema.SETTINGS]
    fields = _with_stand_ins(draft, settings, settings.rows[0])
    for name, kind in RECORD_TYPES.items():
        records = (_with_stand_ins(draft, draft.records[name], row) for row in rows[name])
        fields[RECORD_FIELDS[name]] = tuple(kind(**record) for record in records)
    fields |= {
        field: changeovers(draft.crosses[name], items) for name, field in _MATRIX_FIELDS.items()
    }
    quantities = matrix(demand, items, draft.periods)
    return Problem(demand=tuple(tuple(v or 0.0 for v in row) for row in quantities), **fields)


def matrix(table: Filled, rows: list[str], columns: list[str]) -> Matrix:
    values: dict[str, dict[str, float]] = {row: {} for row in rows}
    for (row, column), cell in table.cells.items():
        values[row][column] = 0.0 if cell.value is BAD else cell.value
    return tuple(tuple(map(values[row].get, columns)) for row in rows)


def changeovers(table: Filled | None, items: list[str]) -> Matrix | None:
    return matrix(table, items, items) if table and table.cells else None


def _stands_alone(fault: Fault, draft: Draft) -> bool:
    """Whether a fault would remain once the cells already named are mended."""

    def is_whole(*names: str) -> bool:
        return not any(
            name in draft.laid_out
            or len(whole_rows(table)) < len(table.rows)
            or any(cell.value is BAD for row in table.rows for cell in row.values())
            for name in names
            for table in (draft.records[name],)
        )

    if (
        not is_whole(schema.LINES, schema.LINE_ITEMS, schema.LINE_PERIODS, schema.TANKS)
        or draft.lost_a_matrix
    ):
        return False
    if fault.sheet in (schema.TIMES, schema.COSTS):
        needs = (schema.RULES, schema.SETTINGS) if fault.sheet == schema.COSTS else (schema.RULES,)
        has_rules = bool(draft.records[schema.RULES].rows)
        is_given = schema.TIMES not in draft.laid_out
        return is_given and is_whole(*needs, *[schema.ITEMS] * has_rules)
    calendar = (schema.PERIODS, schema.DOWNTIME, schema.EXTRA_SHIFTS)
    on_the_clock = ("Min lot", "Not before", "Ready", "Free from", "Due", "Demand due")
    if fault.sheet in calendar or fault.column in on_the_clock:
        return is_whole(*calendar, schema.SHIFTS, schema.SETTINGS)
    return fault.sheet not in draft.records or is_whole(fault.sheet)


def _place(fault: Fault, draft: Draft, rows: dict[str, list[Row]]) -> tuple[Origin, Cell]:
    if table := draft.crosses.get(fault.sheet):
        # A line's missing cost belongs beside its minutes, if it has no costs of its own.
        own, times = (
            draft.line_crosses.get((s, fault.line or "")) for s in (fault.sheet, schema.TIMES)
        )
        lists = (t for t in draft.line_crosses.values() if t.is_long)
        table = own or (table if table.cells else times or next(lists, table))
        # Holes that the rules leave, or costs with no sheet, belong to no cell.
        origin = table.origin
        if not origin.file and not table.is_long:
            stand_in = draft.records[
                schema.SETTINGS if fault.sheet == schema.COSTS else schema.RULES
            ]
            if stand_in.origin.file:
                return stand_in.origin, BLANK
        if fault.record is None:
            return origin, BLANK
        return origin, table.cell(draft.items[fault.record], fault.column)
    records = draft.records[fault.sheet]
    if fault.sheet == schema.SETTINGS:
        return records.origin, records.rows[0].get(fault.column, BLANK)
    if fault.record is None:
        return records.origin, BLANK
    row = rows[fault.sheet][fault.record]
    cell = row.get(fault.column, BLANK)
    return records.origin, cell if cell.row else next(iter(row.values()))
