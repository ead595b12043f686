"""Takes Line items out of a grid of items by lines."""

from planner.workbook import schema
from planner.workbook.cells.names import Names, fold, label, quoted, word_set
from planner.workbook.cells.numbers import is_dash, looks_numeric
from planner.workbook.cells.units import (
    TIME_WORDS,
    Scale,
    scale_of,
    speed_in,
    speed_scale,
    split_brackets,
    words_of,
)
from planner.workbook.formats.grid import Cell, Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout.data_rows import data_rows, report_strays, spread_merged
from planner.workbook.layout.found_table import Records, columns_of
from planner.workbook.layout.headers import find_header, first_full_row, top_rows, units_row
from planner.workbook.layout.known_names import Known
from planner.workbook.layout.stated_units import reported, table_titles
from planner.workbook.layout.vocabulary import is_note_column, is_total, names_items

_MINUTES = "Minutes per unit"
_UNITS = {
    "Minutes per unit": Scale(),
    "Units per hour": Scale(60, is_speed=True),
    "Units per minute": Scale(1, is_speed=True),
}
_SLOWEST = 5  # minutes for one unit; larger numbers may well be speeds
_TICKS = word_set("x yes y sim si sí ✓ ✔ true")
_CROSSES = word_set("no n/a na não nao false 0")


def is_speed_grid(grid: Grid, known: Known) -> bool:
    found = find_header(grid, schema.SHEETS[schema.LINE_ITEMS].columns).found
    return (
        not {"Line", "Item"} <= found
        and bool(known.lines.names)
        and any(
            _lines_in(cells, known.lines) > (len(known.lines.names) > 1)
            for cells in (
                grid.cells(_header_row(grid, known)),
                [grid.cells(r)[0] for r in top_rows(grid)],
            )
        )
    )


def _lines_in(cells: list[Cell], lines: Names) -> int:
    return sum(bool(lines.find(_bare(cell, lines).value)) for cell in cells)


def _bare(cell: Cell, names: Names) -> Cell:
    text = label(cell.value)
    return cell._replace(value=text if names.find(text) else split_brackets(text)[0])


def _header_row(grid: Grid, known: Known) -> int:
    rows = (row for row in top_rows(grid) if _lines_in(grid.cells(row)[1:], known.lines))
    return min(next(rows, first_full_row(grid)), first_full_row(grid) + 1)


def speeds_in(grid: Grid, known: Known, log: Log) -> Records:
    top = _header_row(grid, known)
    top = top if top in grid.rows else first_full_row(grid)
    left = min(min(values) for row, values in grid.rows.items() if row >= top)
    heads = [
        head
        for head in grid.cells(top)
        for text in (label(head.value),)
        if head.column != left and not (names_items(text) or is_note_column(text) or is_total(text))
    ]
    units = units_row(grid, top + 1, [head.column for head in heads])
    spread_merged(grid, top + bool(units))
    rows = list(data_rows(grid, top, top + bool(units), [left, *(h.column for h in heads)], log))
    report_strays(grid, rows, {left, *grid.rows[top]}, log)
    sides = [grid.cell(row, left) for row in rows]
    lines_across = _lines_in(heads, known.lines) >= _lines_in(sides, known.lines)
    entries = [
        (*((head, side) if lines_across else (side, head)), grid.cell(side.row, head.column))
        for head in heads
        for side in sides
    ]
    entries = [(line, item, cell) for line, item, cell in entries if not _is_empty(cell.value)]
    corner = grid.cell(top, left)
    table = Records(schema.LINE_ITEMS, grid.origin, columns_of(schema.LINE_ITEMS))
    table.headers = dict.fromkeys(("Line", "Item", _MINUTES), corner)
    if all(fold(label(cell.value)) in _TICKS for *_, cell in entries):
        entries = [(line, item, cell._replace(value=None)) for line, item, cell in entries]
    else:  # among numbers, x forbids, as it does in a changeover matrix
        entries = [entry for entry in entries if fold(label(entry[2].value)) != schema.FORBIDDEN]
        lines = {line for line, *_ in entries if not known.lines.find(label(line.value))}
        said = [*units.values(), *(split_brackets(label(line.value))[1] for line in lines)]
        around = [label(corner.value), *table_titles(grid, top)]
        table.scales[_MINUTES] = _scale(grid, corner, said, around, [e[2] for e in entries], log)
    table.rows = [
        {"Line": _bare(line, known.lines), "Item": item, _MINUTES: cell}
        for line, item, cell in entries
    ]
    log.notice(grid.origin, "Read as a grid. A blank means that the line cannot make the item.")
    return table


def _is_empty(value: object) -> bool:
    return value is None or is_dash(value) or fold(label(value)) in _CROSSES


def _stated(text: str) -> tuple[Scale | None, str] | None:
    if speed := speed_in(text):
        return speed_scale(speed), speed
    words = [word for word in words_of(text) if word in TIME_WORDS and len(word) > 1]
    return (scale_of(f"({words[0]})", "minutes"), text) if words else None


def _scale(
    grid: Grid, corner: Cell, by_line: list[str], around: list[str], cells: list[Cell], log: Log
) -> Scale:
    stated = list(filter(None, map(_stated, by_line))) or list(filter(None, map(_stated, around)))
    kinds = {(scale.factor, scale.is_speed): text for scale, text in stated if scale}
    if len(kinds) > 1:
        first, second, *_ = map(quoted, kinds.values())
        message = f"{first} and {second} name different units."
        log.fault(grid.origin, corner, message, "Give all lines in one unit.")
    if stated:
        return reported(*stated[0], "minutes", grid.origin, corner, log)
    texts = (label(cell.value).replace(",", ".") for cell in cells if looks_numeric(cell.value))
    if all(text.partition(".")[0] in ("", *map(str, range(_SLOWEST))) for text in texts):
        log.notice(grid.origin, "The numbers were read as minutes per unit.", corner)
        return Scale()
    doubt = "The grid does not say whether its numbers are times or speeds."
    edit = "Write 'Minutes per unit' or 'Units per hour' above it."
    return _UNITS.get(
        log.insist(grid.origin, corner, "speeds", doubt, [*_UNITS], edit) or "", Scale()
    )
