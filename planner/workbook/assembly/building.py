"""Builds the problem from a draft, and points each of its faults at the cell it came from."""

from datetime import datetime
from typing import Any

from planner.core.errors import Fault, InputError
from planner.core.problem import (
    ChangeoverRule,
    Downtime,
    Item,
    Matrix,
    Period,
    Pin,
    Problem,
    Shift,
    Syrup,
)
from planner.core.validation import LARGEST_NUMBER
from planner.workbook import schema
from planner.workbook.assembly.linked_tables import Draft
from planner.workbook.assembly.matrices import Filled
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.names import listed
from planner.workbook.formats.grid import BLANK, Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.schema import Column

_RECORDS: dict[str, Any] = {
    schema.ITEMS: Item,
    schema.SYRUPS: Syrup,
    schema.PERIODS: Period,
    schema.RULES: ChangeoverRule,
    schema.PINS: Pin,
    schema.SHIFTS: Shift,
    schema.DOWNTIME: Downtime,
}
# Stand-ins that let the other faults be found without causing any of their own.
_GENEROUS = {"Tank litres": LARGEST_NUMBER, "Capacity minutes": 1e9, "Max tanks": 10**6}
_LISTED_ONE_BY_ONE = 5


def problem_from(draft: Draft, log: Log) -> Problem | None:
    """``None`` if anything is wrong. The log then has all of it."""
    _report_gaps(draft, log)
    is_sound = not log.faults
    rows = {name: _whole_rows(draft.records[name]) for name in _RECORDS}
    if not is_sound and not (rows[schema.ITEMS] and rows[schema.PERIODS]):
        return None
    try:
        problem = _problem(draft, rows)
    except InputError as error:
        for fault in error.faults:
            if is_sound or _stands_alone(fault, draft):
                log.gap(*_place(fault, draft, rows), fault.message, fault.remedy)
        return None
    return problem if is_sound else None


def _is_needed(draft: Draft, row: Row, column: Column) -> bool:
    if column.name == "Syrup per unit":
        return value_of(row, "Syrup") is not None
    if column.name == "Capacity minutes":
        return not draft.records[schema.SHIFTS].rows
    return column.required and column is not schema.ATTRIBUTE


def _report_gaps(draft: Draft, log: Log) -> None:
    for name in draft.laid_out:
        remedy = "Add it as a sheet or a file, or fill it in on the dashboard."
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
    if not demand.cells and schema.DEMAND not in draft.laid_out and draft.items and draft.periods:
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


def _whole_rows(table: Records) -> list[Row]:
    """The rows that have every name, day and date that they need."""
    needed = [n for n, c in table.columns.items() if c.required and c.kind not in _NUMBERS]
    return [row for row in table.rows if all(value_of(row, n) not in (None, BAD) for n in needed)]


_NUMBERS = ("number", "whole", "changeover")


def fields_of(table: Records, row: Row) -> dict[str, Any]:
    """A row's good values by their names in ``planner.core.problem``."""
    return {
        column.field: int(value) if column.kind == "whole" else value
        for name, column in table.columns.items()
        if column is not schema.ATTRIBUTE and (value := value_of(row, name)) not in (None, BAD)
    }


def attributes_of(table: Records, row: Row) -> dict[str, str | None]:
    names = (name for name, column in table.columns.items() if column is schema.ATTRIBUTE)
    return {name: None if (value := value_of(row, name)) is BAD else value for name in names}


def _with_stand_ins(draft: Draft, table: Records, row: Row) -> dict[str, Any]:
    stand_ins = {
        column.field: _GENEROUS.get(name, 0.0)
        for name, column in table.columns.items()
        if column.kind in _NUMBERS
        and (_is_needed(draft, row, column) or value_of(row, name) is BAD)
    }
    fields = stand_ins | fields_of(table, row)
    if table.name == schema.ITEMS:
        attributes = attributes_of(table, row).items()
        fields["attributes"] = tuple((name, value) for name, value in attributes if value)
        if value_of(row, "Syrup") is BAD:
            fields["syrup_per_unit"] = 0.0
    if BAD in (value_of(row, "Start"), value_of(row, "End")):
        fields = {name: value for name, value in fields.items() if not isinstance(value, datetime)}
    return fields


def _problem(draft: Draft, rows: dict[str, list[Row]]) -> Problem:
    built = {
        name: tuple(kind(**_with_stand_ins(draft, draft.records[name], row)) for row in rows[name])
        for name, kind in _RECORDS.items()
    }
    items, demand = draft.items, draft.crosses[schema.DEMAND]
    settings = draft.records[schema.SETTINGS]
    return Problem(
        items=built[schema.ITEMS],
        syrups=built[schema.SYRUPS],
        periods=built[schema.PERIODS],
        demand=tuple(tuple(v or 0.0 for v in row) for row in matrix(demand, items, draft.periods)),
        changeover_minutes=_changeovers(draft.crosses[schema.TIMES], items),
        changeover_costs=_changeovers(draft.crosses[schema.COSTS], items),
        changeover_rules=built[schema.RULES],
        pins=built[schema.PINS],
        shifts=built[schema.SHIFTS],
        downtime=built[schema.DOWNTIME],
        **_with_stand_ins(draft, settings, settings.rows[0]),
    )


def matrix(table: Filled, rows: list[str], columns: list[str]) -> Matrix:
    values = {pair: 0.0 if c.value is BAD else c.value for pair, c in table.cells.items()}
    return tuple(tuple(values.get((row, column)) for column in columns) for row in rows)


def _changeovers(table: Filled, items: list[str]) -> Matrix | None:
    return matrix(table, items, items) if table.cells else None


def _stands_alone(fault: Fault, draft: Draft) -> bool:
    """Whether a fault would remain once the cells already named are mended."""

    def is_whole(*names: str) -> bool:
        return not any(
            name in draft.laid_out
            or len(_whole_rows(table)) < len(table.rows)
            or any(cell.value is BAD for row in table.rows for cell in row.values())
            for name in names
            for table in (draft.records[name],)
        )

    if fault.sheet in (schema.TIMES, schema.COSTS):
        needs = (schema.RULES, schema.SETTINGS) if fault.sheet == schema.COSTS else (schema.RULES,)
        has_rules = bool(draft.records[schema.RULES].rows)
        is_given = schema.TIMES not in draft.laid_out
        return is_given and is_whole(*needs, *[schema.ITEMS] * has_rules)
    if fault.sheet in (schema.PERIODS, schema.DOWNTIME) or fault.column == "Min lot":
        return is_whole(schema.PERIODS, schema.SHIFTS, schema.DOWNTIME, schema.SETTINGS)
    return fault.sheet not in draft.records or is_whole(fault.sheet)


def _place(fault: Fault, draft: Draft, rows: dict[str, list[Row]]) -> tuple[Origin, Cell]:
    if table := draft.crosses.get(fault.sheet):
        # Holes that the rules leave, or costs with no sheet, belong to no cell.
        origin = table.origin if table.origin.file else Origin(sheet=fault.sheet)
        if not origin.file:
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
