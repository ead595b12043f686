"""The unit of a column in a list: as the planner says, or else as the file does."""

from collections.abc import Sequence
from dataclasses import replace

from planner.workbook import meanings
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.units import (
    Scale,
    header_scale,
    is_speed,
    scale_of,
    speed_scale,
    unexplained,
)
from planner.workbook.formats.grid import Derived, Grid, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.doubtful_units import settled
from planner.workbook.layout.headers import Header, Heading, group_unit
from planner.workbook.layout.row_filters import MOST_VALUES
from planner.workbook.layout.stated_units import (
    reported,
    scale_in_title,
    table_titles,
    unit_headings,
    unit_in_column,
)
from planner.workbook.layout.vocabulary import PER_BASE
from planner.workbook.profiles import unit_topic
from planner.workbook.reading import ColumnValue
from planner.workbook.schema import Column

_SPOKEN_FOR_BY_TITLE = ("Capacity minutes", "Overtime minutes", "Minutes", "Quantity", "Min litres")
_A_FACTOR = "a factor such as x 24 or / 6"


def scale_of_column(
    grid: Grid, header: Header, heading: Heading, rows: list[int], log: Log
) -> Scale:
    assert heading.column
    if scale := chosen_scale(heading, heading.column, grid.origin, log):
        require_known_units(grid, header.headings, heading, rows, log)
    heading.scale = scale or _stated_scale(grid, header, heading, heading.column, rows, log)
    return heading.scale


def chosen_scale(heading: Heading, column: Column, origin: Origin, log: Log) -> Scale | None:
    """Return the scale that the planner has given the column, if any."""
    if not (unit := log.said(origin, unit_topic(heading.name))):
        return None
    heading.unit = unit
    if scale := scale_named(unit, column):
        return reported(scale, f"{heading.name}, in {unit}", column.unit, origin, heading.cell, log)
    remedy = f"Give {', '.join(meanings.units_of(column))}, or {_A_FACTOR}."
    log.fault(origin, heading.cell, f"{quoted(unit)} is no unit of {column.name}.", remedy)
    return Scale()


def require_known_units(
    grid: Grid, headings: Sequence[Heading], heading: Heading, rows: list[int], log: Log
) -> None:
    """A unit that was chosen for rows in bottles must not go on to hold for rows in cases."""
    is_counted = heading.column and heading.column.unit in ("units", "material")
    for units in unit_headings(grid, headings, rows) if is_counted else ():
        cells = (grid.cell(row, units.cell.column) for row in units.values)
        for text, cell in {label(cell.value): cell for cell in cells if cell.value}.items():
            doubt = f"Does the unit {quoted(heading.unit)} hold for rows in {quoted(text)}?"
            edit = f"Give the factor for each value of {quoted(units.name)} instead."
            log.insist(grid.origin, cell, f"factor for {text}", doubt, ["Yes"], edit, "Yes")


def scale_named(unit: str, column: Column) -> Scale | None:
    if factor := meanings.factor_in(unit):
        return Scale(factor, unit)
    if unit not in meanings.units_of(column):
        return None
    if column.unit == "material":  # held against each material's own unit later
        return Scale(said=f"({unit})")
    return speed_scale(unit) if is_speed(unit) else scale_of(f"({unit})", column.unit)


def unit_read_in(heading: Heading) -> str:
    """Return the name of the unit that the column was read in, if it has one."""
    column, scale = heading.column, heading.scale
    if heading.unit or not (column and scale) or column.unit in ("material", "scrap"):
        return heading.unit
    for unit in meanings.units_of(column):
        own = scale_named(unit, column)
        if own and (own.factor, own.is_speed) == (scale.factor, scale.is_speed):
            return unit
    return ""


def take_unit_factors(
    grid: Grid, headings: Sequence[Heading], amounts: Sequence[int], rows: list[int], log: Log
) -> None:
    """Convert the ``amounts`` in each row whose unit the planner has given a factor."""
    for heading in (h for h in unit_headings(grid, headings, rows) if not h.is_applied):
        groups: dict[str, list[int]] = {}
        for row, value in heading.values.items():
            groups.setdefault(label(value), []).append(row)
        for text, own in list(groups.items())[:MOST_VALUES]:
            said = log.said(grid.origin, unit_topic(heading.name, text))
            heading.tally.append(ColumnValue(text=text, rows=len(own), quantity=None, answer=said))
            if not said:
                continue
            if not (factor := meanings.factor_in(said)):
                message = f"{quoted(said)} does not say what to multiply {quoted(text)} by."
                log.fault(grid.origin, heading.cell, message, f"Give {_A_FACTOR}.")
                continue
            for values in (grid.rows[row] for row in own):
                del values[heading.cell.column]
                values |= {
                    at: Derived.of(values[at], factor=factor) for at in amounts if at in values
                }
            note = f"Quantities in {quoted(text)} were converted, as you chose ({said})."
            log.remark(grid.origin, note, heading.cell)


def _stated_scale(
    grid: Grid, header: Header, heading: Heading, column: Column, rows: list[int], log: Log
) -> Scale:
    text, origin, cell = heading.text, grid.origin, heading.cell
    if column.unit == "material":  # held against each material's own unit later
        scale = scale_of(PER_BASE.sub("", text), column.unit)
        return replace(reported(scale, text, column.unit, origin, cell, log), said=text)
    if column.name == "Minutes per unit" and is_speed(text):
        return speed_scale(text) or reported(None, text, "minutes", origin, cell, log)
    scale = header_scale(text, column.unit)
    if not column.unit:
        return reported(scale, text, column.unit, origin, cell, log)
    around = []
    if scale == Scale():
        around = [group_unit(grid, heading)]
        if column.name in _SPOKEN_FOR_BY_TITLE:
            around.append(unit_in_column(grid, header.headings, rows, column.unit, log))
            around += table_titles(grid, header.first_row)
        scales = [(scale_in_title(title, column.unit), title) for title in around]
        scale, text = next((entry for entry in scales if entry[0] != Scale()), (scale, text))
    scale = reported(scale, text, column.unit, origin, cell, log)
    scale = settled(
        scale, [heading.text, *around], column, heading.values.values(), origin, cell, log
    )
    if scale.factor == 1 and unexplained(heading.text, column.unit):
        note = f"The brackets in {quoted(text)} name no known unit, so nothing was converted."
        log.notice(origin, note, cell)
    return scale
