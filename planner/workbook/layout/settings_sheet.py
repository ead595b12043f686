"""Takes the settings out of a sheet: names down a column with values beside them, or across."""

from planner.workbook import schema
from planner.workbook.cells.names import label, nearest, quoted
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.units import header_scale, is_unit
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.column_mapper import NEAR_MISS
from planner.workbook.layout.found_table import Records, Row, columns_of
from planner.workbook.layout.headers import find_header, top_rows
from planner.workbook.layout.named_columns import records_in
from planner.workbook.layout.stated_units import reported
from planner.workbook.layout.vocabulary import begun_column_named, column_for, offered
from planner.workbook.meanings import LEAVE_OUT
from planner.workbook.schema import SETTING_ROWS, SHEETS


def setting_cells(grid: Grid) -> list[Cell]:
    """The cells that name a setting."""
    cells = (cell for row in top_rows(grid) for cell in grid.cells(row)[:8])
    return [
        c for c in cells if isinstance(c.value, str) and column_for(c.value[:100], SETTING_ROWS)
    ]


def settings_in(grid: Grid, log: Log) -> Records:
    header = find_header(grid, SHEETS[schema.SETTINGS].columns)
    named = setting_cells(grid)
    if len(header.found) == 2:
        at = {h.column.name: h.cell.column for h in header.headings if h.column}
        return _down(grid, header.last_row + 1, at["Setting"], at["Value"], log)
    if _run_across(grid, named):
        table = records_in(grid, schema.SETTINGS, SETTING_ROWS, log)
        for row in table.rows[1:2]:
            message, remedy = "The settings have a second row of values.", "Keep one."
            log.fault(grid.origin, next(iter(row.values())), message, remedy)
        table.rows = table.rows[:1] or [{}]
        return table
    first = named[0] if named else grid.cells(top_rows(grid)[0])[0]
    right = [cell for cell in grid.cells(first.row) if cell.column > first.column]
    if len(right) > 1 and is_unit(label(right[0].value)) and looks_numeric(right[1].value):
        del right[0]
    beside = [cell.column for cell in right]
    return _down(grid, 1, first.column, min(beside, default=first.column + 1), log)


def _run_across(grid: Grid, named: list[Cell]) -> bool:
    if len(named) == 1:
        return len(grid.rows[named[0].row]) == 1 and named[0].row + 1 in grid.rows
    return bool(named) and len({cell.row for cell in named}) == 1


def _down(grid: Grid, first_row: int, names_at: int, values_at: int, log: Log) -> Records:
    values: Row = {}
    table = Records(schema.SETTINGS, grid.origin, columns_of(schema.SETTINGS), rows=[values])
    for row in sorted(number for number in grid.rows if number >= first_row):
        name, value = grid.cell(row, names_at), grid.cell(row, values_at)
        text = label(name.value)
        stated = _unit_beside(grid, name, value)
        match = column_for(text[:100], SETTING_ROWS)
        if not match and stated:  # Changeover cost, in $/h
            match = column_for(f"{text[:100]} {stated}", SETTING_ROWS)
        setting = match[1].name if match else _unknown(table, name, value, log)
        if setting is None:
            continue
        if setting in values:
            message = f"{setting} is set twice, here and in {table.headers[setting].address}."
            log.fault(grid.origin, name, message, "Keep one.")
            continue
        if match and match[0]:
            log.notice(grid.origin, f"The setting {quoted(text)} was read as {setting}.", name)
        values[setting], table.headers[setting] = value, name
        if unit := table.columns[setting].unit:
            text += f" ({stated})" if stated else ""
            table.scales[setting] = reported(
                header_scale(text, unit), text, unit, grid.origin, name, log
            )
    return table


def _unit_beside(grid: Grid, name: Cell, value: Cell) -> str:
    """A unit after the value, or between it and the setting's name."""
    columns = (*range(name.column + 1, value.column), value.column + 1)
    return next(filter(is_unit, (label(grid.cell(name.row, at).value) for at in columns)), "")


def _unknown(table: Records, name: Cell, value: Cell, log: Log) -> str | None:
    text = label(name.value)
    if begun := begun_column_named(text, SETTING_ROWS):
        return begun.name
    if value.value is None:
        return None
    names = offered(SETTING_ROWS)
    question = f"The setting {quoted(text)} is not recognised."
    near = nearest(text, names, NEAR_MISS)
    answer = log.ask(table.origin, f"setting {text}", question, [*names, LEAVE_OUT], near)
    if not answer:
        known = nearest(text, names, 0.5)
        hint = f" If you meant '{known}', rename it." if known else ""
        log.notice(table.origin, f"The setting {quoted(text)} was not used.{hint}", name)
    return None if answer == LEAVE_OUT else answer
