"""A column that holds only units belongs to a column of numbers, and may differ row by row."""

from collections.abc import Sequence

from planner.core.columns import Column
from planner.workbook.cells.names import fold, label, quoted
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.units import (
    is_speed,
    is_unit,
    scale_of,
    split_brackets,
    unit_words,
    words_of,
)
from planner.workbook.formats.grid import Grid, shown_with
from planner.workbook.formats.log import Log
from planner.workbook.layout.headers import Header, Heading
from planner.workbook.layout.vocabulary import key_of
from planner.workbook.meanings import ROW_UNIT

_SPEED_WORDS = key_of("speed rate velocidade velocidad output")
_SAYS_NOTHING = key_of("unit uom measure unidade unidad medida")


def apply_unit_columns(grid: Grid, header: Header, columns: Sequence[Column], log: Log) -> None:
    """Write each row's unit beside its number. The column of units is then accounted for."""
    rows = [row for row in grid.rows if row > header.last_row]
    for heading in (heading for heading in header.headings if heading.role in ("", ROW_UNIT)):
        if heading.column and (
            heading.is_chosen or not (heading.column.unit and key_of(heading.text) & _SAYS_NOTHING)
        ):
            continue
        at = heading.cell.column
        texts = {grid.rows[row].get(at) for row in rows} - {None, heading.cell.value}
        if not texts or not all(
            isinstance(text, str) and (is_unit(text) or fold(text) in unit_words("days"))
            for text in texts
        ):
            continue
        heading.column = None  # "Time unit" is no time per unit
        targets = _targets(header, heading, {label(text) for text in texts}, columns)
        for target in targets:
            _apply(grid, rows, heading, target, log)
        if targets:
            heading.role, heading.is_applied = ROW_UNIT, True


def _targets(
    header: Header, units: Heading, texts: set[str], columns: Sequence[Column]
) -> list[Heading]:
    """By a word that the headers share, else the column to the left, else all that state none."""
    if all(map(is_speed, texts)):
        speed = next((column for column in columns if column.name == "Minutes per unit"), None)
        if chosen := [h for h in header.headings if h.is_chosen and speed and h.column == speed]:
            return chosen
        for heading in header.headings if speed and speed.name not in header.found else ():
            if (
                heading is not units
                and heading.is_left_over
                and key_of(heading.text) & _SPEED_WORDS
            ):
                heading.column, heading.rank = speed, 1
                return [heading]
        return []
    firsts = {words_of(text)[0] for text in texts if words_of(text)}
    fitting = [
        h
        for h in header.headings
        if h.column and h.column.unit in ("minutes", "hours", "days", "litres")
        if not is_speed(h.text)
        if firsts & unit_words(h.column.unit).keys()
    ]
    shared = {id(h): len((key_of(h.text) & key_of(units.text)) - _SAYS_NOTHING) for h in fitting}
    if most := max(shared.values(), default=0):
        fitting = [h for h in fitting if shared[id(h)] == most]
    left = [h for h in fitting if h.cell.column == units.cell.column - 1]
    silent = [h for h in fitting if h.column and _stated(h) is None]
    if left and (len(silent) < 2 or not most):
        return left
    # In Items, a unit such as L may be that of the item itself.
    is_volume = any(h.column and h.column.unit == "litres" for h in fitting)
    return [] if is_volume and not most and columns[0].name == "Item" else silent or fitting[:1]


def _stated(heading: Heading) -> float | None:
    """The factor of the unit that a header names in brackets or by its own words."""
    scale = heading.column and scale_of(heading.text, heading.column.unit)
    return scale.factor if scale and scale.said else None


def _apply(grid: Grid, rows: list[int], units: Heading, target: Heading, log: Log) -> None:
    assert target.column
    stated, is_bracketed = _stated(target), bool(split_brackets(target.text)[1])
    for row in rows:
        unit, value = (grid.rows[row].get(h.cell.column) for h in (units, target))
        if not isinstance(unit, str) or not looks_numeric(value):
            continue
        scale = scale_of(f"({unit})", target.column.unit)
        if is_bracketed and stated and scale and scale.factor != stated:
            message = (
                f"This row is in {quoted(unit)}, but its column is headed {quoted(target.text)}."
            )
            log.fault(
                grid.origin, grid.cell(row, units.cell.column), message, "Correct one of the two."
            )
        elif isinstance(value, float):
            grid.rows[row][target.cell.column] = shown_with(value, fold(unit))
        elif isinstance(value, str) and ":" not in value:
            grid.rows[row][target.cell.column] = f"{value} {fold(unit)}"
    log.remark(grid.origin, f"This column gives the unit of {quoted(target.text)}.", units.cell)
