"""Takes Demand or a changeover matrix out of a sheet, in wide or long form."""

import re
from dataclasses import dataclass, replace

from planner.workbook import schema
from planner.workbook.cells.dates import days_between, readings_of
from planner.workbook.cells.names import Names, label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period, with_year
from planner.workbook.cells.units import split_brackets
from planner.workbook.formats.grid import BLANK, Cell, Grid, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.column_units import (
    chosen_scale,
    require_known_units,
    take_unit_factors,
)
from planner.workbook.layout.data_rows import data_rows, report_strays, spread_merged
from planner.workbook.layout.direction import direction_in, is_corner
from planner.workbook.layout.found_table import Cross, crosses_of_list, require_within_limits
from planner.workbook.layout.grouped_rows import Report
from planner.workbook.layout.headers import (
    Heading,
    find_header,
    first_full_row,
    name_headings,
    take_values,
    top_rows,
    units_row,
)
from planner.workbook.layout.named_columns import item_columns, records_in
from planner.workbook.layout.rival_columns import as_month, dated_headings, names_months
from planner.workbook.layout.row_doubts import Rows
from planner.workbook.layout.row_filters import counted_rows
from planner.workbook.layout.stated_units import table_titles, unit_in_column
from planner.workbook.layout.vocabulary import (
    describes_rows,
    is_total,
    is_unit_label,
    rank_as,
)
from planner.workbook.layout.wide_units import scale_of_table
from planner.workbook.meanings import VALUES
from planner.workbook.profiles import column_topic
from planner.workbook.schema import LONG_FORMS

_ITEM, _PERIOD, _ = LONG_FORMS[schema.DEMAND]
_SLACK = 30  # totals, descriptions and headings that a table may have beside its items


@dataclass(frozen=True)
class Frame:
    """Where a wide table's labels are: across ``row`` and down ``column``."""

    row: int
    column: int
    heads: list[Cell]


def is_long(grid: Grid, name: str) -> bool:
    down, across, value = (column.name for column in LONG_FORMS[name][:3])
    header = find_header(grid, LONG_FORMS[name])
    found = header.found
    if name == schema.DEMAND and down in found and across not in found:
        is_bare = value in found and len(header.headings) <= 3
        is_bare = is_bare and not any(is_unit_label(h.text) for h in header.headings)
        found |= {across} if is_bare or dated_headings(grid, header) else set()
    if not {down, across} <= found:
        return False
    # A wide table, too, may have "Week" or "To" over its columns.
    if name == schema.DEMAND:
        periods = sum(looks_like_a_period(head.value) for head in demand_frame(grid).heads)
        return periods < (2 if {value, across} <= header.found else 1)
    return value in found or not is_matrix(grid)


def crosses_in(grid: Grid, name: str, log: Log) -> list[Cross]:
    """One table; or several, from a list of changeovers with costs or lines."""
    if name != schema.LINE_CHANGEOVERS and not (
        _is_said_to_be_long(grid, log) or is_long(grid, name)
    ):
        return [wide_table(grid, name, log)]
    records = records_in(grid, name, LONG_FORMS[name], log)
    needed = [column.name for column in LONG_FORMS[name][:3]]
    for column in (column for column in needed if column not in records.headers):
        cell = next(iter(records.headers.values()), BLANK)
        remedy = "Add it, with that header, or say in the mapping which one it is."
        log.fault(grid.origin, cell, f"The column {column} is missing.", remedy)
    tables = crosses_of_list(records)
    if name == schema.DEMAND and "Period" in records.headers:
        tables[0].item_columns = records.item_columns
    return tables


def _is_said_to_be_long(grid: Grid, log: Log) -> bool:
    heads = (label(cell.value) for cell in grid.cells(first_full_row(grid)))
    said = {log.said(grid.origin, column_topic(head)) for head in heads}
    return bool(said & {"Period", "Quantity", "To", "Minutes"})


def _rank_as_key(cell: Cell) -> int | None:
    """How good a name the cell is for Demand's first column, as "Item" or "SKU \\ Week"."""
    if not isinstance(cell.value, str):
        return None
    parts = [cell.value[:100], *re.split(r"[\\/|]", cell.value[:100])]
    return min((r for part in parts if (r := rank_as(part, _ITEM)) is not None), default=None)


def _is_title(grid: Grid, cell: Cell, full_row: int) -> bool:
    """A lone "Products" over the table, unlike an "Item" with the periods one row lower."""
    width = len(grid.rows[cell.row])
    if cell.row < full_row - 1:
        return width <= 2
    return width == 1 and cell.column in grid.rows.get(cell.row + 1, {})


def demand_frame(grid: Grid) -> Frame:
    full = first_full_row(grid)
    keys = [
        (rank, cell)
        for row in top_rows(grid)
        for cell in grid.cells(row)[:8] + grid.cells(row)[-3:]
        if (rank := _rank_as_key(cell)) is not None and not _is_title(grid, cell, full)
    ]
    if not keys:
        rows = (r for r in top_rows(grid) if any(map(looks_like_a_period, grid.rows[r].values())))
        row = next((r for r in rows if r <= full and len(grid.rows[r]) > 1), full)
        row = full if len(grid.rows[row]) < len(grid.rows[full]) - 1 else row
        below = [number for number in top_rows(grid) if number > row] or [row]
        return _frame(grid, row, min(grid.rows[below[0]]))
    key = min(keys, key=lambda entry: (entry[1].row, entry[0]))[1]
    below_key = grid.rows.get(key.row + 1, {})
    is_two_rows = key.column not in below_key and len(below_key) >= len(grid.rows[key.row]) - 1
    if is_two_rows and below_key and not units_row(grid, key.row + 1, list(below_key)):
        own = [cell.value for cell in grid.cells(key.row) if cell != key]
        if sum(map(looks_like_a_period, own)) < len(below_key):
            return _frame(grid, key.row + 1, key.column, also=key.row)
    return _frame(grid, key.row, key.column)


def _frame(grid: Grid, row: int, column: int, also: int = 0) -> Frame:
    heads = {cell.column: cell for r in (also, row) if r in grid.rows for cell in grid.cells(r)}
    return Frame(row, column, [cell for at, cell in sorted(heads.items()) if at != column])


def _is_data(grid: Grid, row: int) -> bool:
    """Whether a row is numbers under a header, which may match a column's numbers by chance."""
    values = grid.rows[row].values()
    above = max((len(grid.rows[r]) for r in top_rows(grid) if r < row), default=0)
    is_under_header = above >= len(values) or above >= max(len(values) - 1, 3)
    return is_under_header and sum(map(looks_numeric, values)) * 2 >= len(values)


def _matrix_frame(grid: Grid) -> tuple[Frame, float]:
    """The row and column that share the most names, and the share of the row's names that is."""
    full = first_full_row(grid)
    columns = sorted({column for row in top_rows(grid) for column in grid.rows[row]})
    best, best_count = _frame(grid, full, columns[0]), 0
    labels = {
        column: [(row, label(values.get(column))) for row, values in list(grid.rows.items())[:999]]
        for column in dict.fromkeys(columns[:4] + columns[-1:])
    }
    for row in (number for number in top_rows(grid) if number <= full + 12):
        if best_count >= len(grid.rows[row]) or _is_data(grid, row):
            continue
        for column, down in labels.items():
            frame = _frame(grid, row, column)
            texts = [label(head.value) for head in frame.heads]
            names = Names("item", {*texts, *(split_brackets(text)[0] for text in texts)})
            count = len({names.find(name) for at, name in down if at > row and name} - {None})
            if count > best_count:
                best, best_count = frame, count
        if best_count >= max(0.8 * len(best.heads), 2):
            break
    return best, best_count / max(len(best.heads), 1)


def has_corner(grid: Grid) -> bool:
    """Whether the table starts with "From \\ To" or the like."""
    row = grid.cells(first_full_row(grid))
    return len(row) > 1 and is_corner(label(row[0].value))


def is_matrix(grid: Grid) -> bool:
    frame, share = _matrix_frame(grid)
    are_numbers = all(looks_numeric(head.value) for head in frame.heads)
    return has_corner(grid) or share >= (1 if are_numbers else 0.6)


def wide_table(grid: Grid, name: str, log: Log) -> Cross:
    is_demand = name == schema.DEMAND
    frame = demand_frame(grid) if is_demand else _matrix_frame(grid)[0]
    heads = frame.heads
    if is_demand:
        above = {at: label(value) for at, value in grid.rows.get(frame.row - 1, {}).items()}
        years = {at: int(text) for at, text in above.items() if re.fullmatch(r"20\d\d", text)}
        are_close = years and max(years.values()) - min(years.values()) < 2
        if are_close and len(years) >= len(above) - 1:  # and so no row of totals
            heads = [h._replace(value=with_year(h.value, years.get(h.column))) for h in heads]
        corner_parts = re.split(r"[\\/|]", label(grid.cell(frame.row, frame.column).value))
        over_all = [*above.values()] if len(set(above.values())) == 1 else []
        if any(map(names_months, (*over_all, *corner_parts))):
            heads = [head._replace(value=as_month(head.value)) for head in heads]
    else:  # the word From may stand in a column of its own
        heads = [head for head in heads if not is_corner(label(head.value), alone=True)]
    positions = [head.column for head in heads]
    units = units_row(grid, frame.row + 1, positions)
    below = grid.rows.get(frame.row + 1, {})
    dates = (readings_of(value) or days_between(label(value)) for value in below.values())
    are_dates = frame.column not in below and below and all(dates)
    last_row = frame.row + bool(units or are_dates)
    spread_merged(grid, last_row, are_quantities=is_demand)
    numbers = list(data_rows(grid, frame.row, last_row, [frame.column, *positions], log))
    headings = _headings(grid, frame, numbers, heads, log) if is_demand else []
    if (key := next((h for h in headings if h.meaning == "Item"), None)) is not None:
        frame = replace(frame, column=key.cell.column)
    asides = {h.cell.column for h in headings if h.meaning}
    heads, has_groups = [head for head in heads if head.column not in asides], False
    periods = [head.column for head in heads if is_demand and looks_like_a_period(head.value)]
    if is_demand:
        others = [h.cell.column for h in headings if h is not key]
        report = Report(grid, [frame.column], periods, others, log)
        numbers = report.details(numbers) if periods else numbers
        named = [n for n in numbers if not is_total(label(_row_label(grid, n, frame.column).value))]
        own = Rows(name, grid, named, [frame.column], report.quantities(named) if periods else None)
        void = set(named) - set(counted_rows(own, headings, log))
        numbers = [number for number in numbers if number not in void]
        has_groups = bool(periods) and report.tells_apart(numbers)
        take_values(grid, headings, numbers)
        take_unit_factors(
            grid,
            headings,
            [head.column for head in heads if head.column not in others],
            numbers,
            log,
        )
    if (count := len({grid.rows[n].get(frame.column) for n in numbers})) > _SLACK:
        require_within_limits(grid.origin, "items", count - _SLACK)
    side = [cell for n in numbers[:999] for cell in grid.cells(n)[:1] if cell.column < frame.column]
    side = [cell for cell in side if is_corner(label(cell.value), alone=True)]
    headed = {frame.column, *asides, *positions, *(cell.column for cell in (*frame.heads, *side))}
    report_strays(grid, numbers, headed, log)
    rows = [_row_label(grid, number, frame.column) for number in numbers]
    entries = [
        (row, head, Cell(values[head.column], row.row, head.column))
        for row in rows
        for values in (grid.rows[row.row],)
        for head in heads
        if head.column in values
    ]
    table = Cross(name, grid.origin, rows, heads, entries, has_groups=has_groups)
    corner = grid.cell(frame.row, frame.column)
    if not is_demand:  # a description may stand beside each item's code
        headings = [Heading(cell, label(cell.value)) for cell in (corner, *heads)]
        headings[0].column = _ITEM
    table.item_columns = item_columns(grid, headings, rows) if key or not is_demand else {}
    values = Heading(corner, VALUES, schema.SHEETS[name].cells, name=VALUES)
    table.headings = [*(headings if is_demand else ()), values]
    titles = [label(corner.value), *table_titles(grid, frame.row)]
    assert values.column
    if not (scale := chosen_scale(values, values.column, grid.origin, log)):
        titles.append(unit_in_column(grid, headings, numbers, values.column.unit, log))
        scale = scale_of_table(table, corner, titles, units, log)
    else:
        require_known_units(grid, headings, values, numbers, log)
    table.scale = values.scale = scale
    if _runs_the_other_way(grid, table, corner, side, log):
        across = "Items run across and periods down." if is_demand else "Rows are the To items."
        log.notice(grid.origin, f"{across} The table was read that way.", corner)
        table.rows, table.columns, table.item_columns = table.columns, table.rows, {}
        table.headings = [values]
        table.entries = [(head, row, cell) for row, head, cell in entries]
    return table


def _headings(
    grid: Grid, frame: Frame, rows: list[int], heads: list[Cell], log: Log
) -> list[Heading]:
    """Return the columns of a wide Demand that are no periods."""
    corner = grid.cell(frame.row, frame.column)
    cells = [h for h in heads if not looks_like_a_period(h.value) and _is_text(grid, rows, h)]
    headings = [
        Heading(cell, label(cell.value))
        for cell in sorted([corner, *cells], key=lambda c: c.column)
    ]
    key = next(heading for heading in headings if heading.cell == corner)
    key.column, key.rank = _ITEM, 0 if not key.text or _rank_as_key(corner) == 0 else 1
    name_headings(headings)
    take_values(grid, headings, rows)
    ColumnMapper(
        schema.DEMAND, [h for h in headings if h.name], [_ITEM], grid.origin, log
    ).take_choices()
    return headings


def _is_text(grid: Grid, rows: list[int], head: Cell) -> bool:
    """Whether a column describes the rows, as Customer or Order no. does, and holds no figures."""
    values = [grid.rows[row][head.column] for row in rows if head.column in grid.rows[row]]
    return describes_rows(label(head.value)) or not any(map(looks_numeric, values))


def _row_label(grid: Grid, row: int, column: int) -> Cell:
    cell, first = (
        grid.cell(row, column),
        grid.cells(row)[0] if column not in grid.rows[row] else None,
    )
    return first if first and isinstance(first.value, str) and is_total(first.value) else cell


def _runs_the_other_way(grid: Grid, table: Cross, corner: Cell, side: list[Cell], log: Log) -> bool:
    if table.name != schema.DEMAND:
        return direction_in(grid, corner, side, log) == "to"
    if isinstance(corner.value, Unreadable) or not table.rows or not table.columns:
        return False
    down, across = (
        sum(looks_like_a_period(cell.value) for cell in cells) / len(cells)
        for cells in (table.rows, table.columns)
    )
    if rank_as(label(corner.value), _PERIOD) is not None:
        return across < 0.5 or (down >= across and not _are_worded(table.columns))
    return _rank_as_key(corner) is None and across == 0 and down > 0.5 and _are_worded(table.rows)


def _are_worded(cells: list[Cell]) -> bool:
    """Whether the labels are unmistakably periods, unlike 1 or P1, which may be items' codes."""
    return any(len(label(cell.value)) > 4 and not looks_numeric(cell.value) for cell in cells)
