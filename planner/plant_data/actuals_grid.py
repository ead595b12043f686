"""A sheet of actuals as the editor shows it."""

from collections.abc import Iterable

from planner.core import wording
from planner.core.actuals import overlapped
from planner.core.errors import Fault
from planner.core.problem import Actual, Problem
from planner.plant_data.actual_entries import Entry
from planner.plant_data.actuals_sheet import ActualsSheet, SheetRow, to_the_minute, unreported
from planner.plant_data.actuals_typing import FROM, ITEM, LINE, ORDER, QUANTITY, TO, texts_of
from planner.plant_data.grid import Grid, GridColumn
from planner.reports.plans_in_force import line_names
from planner.reports.times import end_in_words

_PLANNED_TIME, _PLANNED, _COUNTS_AS = "Planned time", "Planned", "Counts as"
_TIME_HELP = "Type it only if it differs, as 14:30. On another day, type 2027-03-02 14:30."


def actuals_grid(
    sheet: ActualsSheet, problem: Problem, faults: Iterable[tuple[str, Fault]]
) -> Grid:
    """Return the sheet as a grid to type in.

    ``faults`` come with their rows' ids. What is reported is bold.
    """
    columns = _columns(problem)
    faulty = {(key, fault.column) for key, fault in faults}
    rows, typed = {}, set()
    for key, row in sheet.rows.items():
        texts = texts_of(row) | {_COUNTS_AS: _counts_as(sheet, key)}
        if lot := row.lot:
            start, end = to_the_minute(lot.start), to_the_minute(lot.end)
            texts[_PLANNED_TIME] = f"{start:%H:%M}–{end_in_words(end)}"
            texts[_PLANNED] = wording.units(lot.quantity)
        rows[key] = [texts.get(column.id, "") for column in columns]
        if key in sheet.record.entries:
            typed |= {(key, column) for column in _reported_columns(row)}
            missing = missing_columns(row.entry, sheet.record.names.has_several_lines)
            faulty |= {(key, column) for column in missing}
    return Grid(columns, rows, True, False, frozenset(typed), frozenset(faulty))


def missing_columns(entry: Entry, needs_line: bool) -> list[str]:
    cells = {ITEM: entry.item or None, QUANTITY: entry.quantity, FROM: entry.start, TO: entry.end}
    missing = [column for column, value in cells.items() if value is None]
    return [LINE, *missing] if needs_line and entry.line is None else missing


def _columns(problem: Problem) -> tuple[GridColumn, ...]:
    columns = (
        GridColumn(LINE, "Line", options=tuple(filter(None, line_names(problem)))),
        GridColumn(_PLANNED_TIME, _PLANNED_TIME, is_editable=False),
        GridColumn(ORDER, "Lot id", "For a row that you add, it may stay blank."),
        GridColumn(ITEM, "Item", options=tuple(problem.arrays.item_index)),
        GridColumn(_PLANNED, f"Plan ({problem.unit})", is_number=True, is_editable=False),
        GridColumn(QUANTITY, f"Actual ({problem.unit})", "0 if it did not run.", is_number=True),
        GridColumn(FROM, FROM, _TIME_HELP, is_number=True),
        GridColumn(TO, TO, _TIME_HELP, is_number=True),
        GridColumn(_COUNTS_AS, _COUNTS_AS, is_editable=False),
    )
    return columns if problem.has_several_lines else columns[1:]


def _reported_columns(row: SheetRow) -> list[str]:
    entry = row.entry
    if entry.planned is None:
        return [QUANTITY, FROM, TO]
    plan = unreported(entry)
    times = ((FROM, entry.start, plan.start), (TO, entry.end, plan.end))
    return [QUANTITY, *(column for column, typed, planned in times if typed != planned)]


def _counts_as(sheet: ActualsSheet, key: str) -> str:
    record, (entry, lot, _) = sheet.record, sheet.rows[key]
    if key in record.rows:
        return "From a file" if entry.is_from_file else "Added" if entry.is_added else "Reported"
    if key in record.entries:
        return "Did not run" if entry.did_not_run else "Not counted yet"
    assert lot is not None
    free = sheet.open_times(lot)
    if free:
        return "As planned" if free == [(lot.start, lot.end)] else "As planned, in part"
    planned = Actual(line=lot.line, item=lot.item, quantity=0, start=lot.start, end=lot.end)
    alike = (record.rows.get(other) for other in sheet.rows)
    is_elsewhere = overlapped([planned], (row for row in alike if row and row.item == lot.item))
    return "In another row" if is_elsewhere else "Did not run then"
