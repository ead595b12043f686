"""Takes a table with named columns out of a sheet."""

from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

from planner.workbook import schema
from planner.workbook.cells.names import fold, label, nearest, quoted
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.units import (
    Scale,
    header_scale,
    is_speed,
    scale_of,
    speed_scale,
    split_brackets,
    unexplained,
)
from planner.workbook.formats.grid import Cell, Grid, Origin, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout.data_rows import (
    data_rows,
    report_strays,
    spread_merged,
)
from planner.workbook.layout.doubtful_units import settled
from planner.workbook.layout.found_table import Records
from planner.workbook.layout.grouped_rows import Report, carry_labels_down
from planner.workbook.layout.headers import Header, Heading, find_header, group_unit
from planner.workbook.layout.rival_columns import (
    add_years,
    choose_period_column,
    choose_quantity_column,
    mark_months,
    year_heading,
)
from planner.workbook.layout.stated_units import (
    reported,
    scale_in_title,
    table_titles,
    unit_in_column,
)
from planner.workbook.layout.stock_columns import (
    blocking_headings,
    settle_blocked,
    settle_snapshots,
)
from planner.workbook.layout.totals import drop_totals
from planner.workbook.layout.unit_columns import apply_unit_columns
from planner.workbook.layout.vocabulary import (
    PER_BASE,
    begun_column_named,
    column_for,
    is_note_column,
    is_unit_label,
    key_of,
    names_items,
    offered,
)
from planner.workbook.problem_rows import attribute_name
from planner.workbook.reading import LEAVE_OUT
from planner.workbook.schema import Column

_KEEP = "Keep it as an attribute"
_SPOKEN_FOR_BY_TITLE = ("Capacity minutes", "Overtime minutes", "Minutes", "Quantity", "Min litres")
# The lists that come as an ERP system's reports, each with the column that says when a row is due.
REPORTS = {
    schema.DEMAND: "Period",
    schema.DELIVERIES: "Period",
    schema.ORDERS: "Due",
    schema.STOCK_ON_HAND: "",
}
OF_ITEMS = (schema.DEMAND, *schema.ITEM_LISTS)
# The columns that a report may fill once for a group of rows.
_KEYS = {
    schema.DEMAND: ("Item", "Period"),
    schema.DELIVERIES: ("Material", "Period"),
    schema.ORDERS: ("Order", "Item", "Due"),
    schema.STOCK_ON_HAND: ("Item",),
    schema.TIMES: ("From", "To"),
    schema.COSTS: ("From", "To"),
    schema.RULES: ("Attribute", "From", "To"),
    schema.LINE_ITEMS: ("Line", "Item"),
    schema.LINE_PERIODS: ("Line", "Period"),
    schema.RECIPES: ("Item", "Material"),
    "Schedule": ("Period", "Item"),
}
NEAR_MISS = 0.8


def records_in(
    grid: Grid, name: str, columns: Sequence[Column], log: Log, items: Collection[str] = ()
) -> Records:
    """``items`` are the known items, if any, one of which may be called Total."""
    header = find_header(grid, columns)
    table = Records(name, grid.origin, {column.name: column for column in columns})
    table.file_headers = tuple(label(heading.cell.value) for heading in header.headings)
    spread_merged(grid, header.last_row, are_quantities=name in OF_ITEMS)
    _share_out(header, columns)
    is_stock = name == schema.STOCK_ON_HAND
    if when := REPORTS.get(name):
        table.due_dates = choose_period_column(grid, header, table.columns[when], log)
        mark_months(grid, header)
    if name in (*REPORTS, schema.ACTUALS):
        is_counted = is_stock or name == schema.ACTUALS
        choose_quantity_column(grid, header, table.columns["Quantity"], log, is_counted=is_counted)
    _settle_rivals(grid, header, log)
    apply_unit_columns(grid, header, columns, log)
    year = year_heading(header) if REPORTS.get(name) == "Period" else None
    blocking = blocking_headings(header) if is_stock else []
    unknown = [h for h in header.headings if not h.column and h is not year and h not in blocking]
    notices = [(heading, _place_unknown(grid, header, heading, table, log)) for heading in unknown]
    used = {h.column.name: h for h in header.headings if h.column}
    positions = {column: heading.cell.column for column, heading in used.items()}
    header_row = max(heading.cell.row for heading in header.headings)
    parents = (
        positions.get("Item", 0)
        if name == schema.RECIPES and "Base quantity" not in positions
        else 0
    )
    rows = list(
        data_rows(grid, header_row, header.last_row, list(positions.values()), log, parents)
    )
    rows = _details(grid, name, header, positions, rows, year, log)
    for column_name, heading in used.items():
        table.headers[column_name] = heading.cell
        column = table.columns[column_name]
        if column.unit or column.kind == "whole":
            table.scales[column_name] = _scale(grid, header, heading, column, rows, log)
        if heading.rank:
            text = f"The column {quoted(heading.text)} was read as {column_name}."
            log.notice(grid.origin, text, heading.cell)
    report_strays(grid, rows, {heading.cell.column for heading in header.headings}, log)
    table.rows = [{column: grid.cell(row, at) for column, at in positions.items()} for row in rows]
    drop_totals(table, [grid.cells(row)[0] for row in rows], items, log)
    _tell_of_overtime_cost(table, log)
    if is_stock and "Quantity" in used:
        settle_snapshots(grid, header, table, log)
        for heading in blocking:
            settle_blocked(grid, heading, table, log)
    for heading, notice in notices:
        if log.has_asked(grid.origin, f"rows by {label(heading.cell.value)}"):  # so it is used
            log.withdraw(grid.origin, f"column {heading.text}")
        elif notice:
            log.notice(grid.origin, notice, heading.cell)
    if name in schema.ITEM_LISTS and "Item" in used:
        cells = [row["Item"] for row in table.rows]
        table.item_columns = item_columns(grid, table.headers["Item"], cells)
    return table


def item_columns(grid: Grid, key: Cell, rows: list[Cell]) -> dict[Cell, list[Cell]]:
    """The columns that may name the items, such as Product beside SKU, with ``key`` first."""
    heads = grid.cells(key.row) if key.row in grid.rows else []
    others = [head for head in heads if head != key and names_items(label(head.value))]
    for head in others:  # a label that is given once has its description beside it
        for above, row in pairwise(rows):
            if row.value == above.value and head.column in grid.rows[above.row]:
                grid.rows[row.row].setdefault(head.column, grid.rows[above.row][head.column])
    return {key: rows} | {head: [grid.cell(r.row, head.column) for r in rows] for head in others}


def _details(
    grid: Grid,
    name: str,
    header: Header,
    positions: dict[str, int],
    rows: list[int],
    year: Heading | None,
    log: Log,
) -> list[int]:
    keys = [positions[key] for key in _KEYS.get(name, ()) if key in positions]
    if name in REPORTS and "Quantity" in positions and len(keys) == len(_KEYS[name]):
        unread = (h for h in header.headings if not h.column or h.column.name == "Batch")
        others = [h.cell for h in unread if h is not year]
        unnumbered = {row for row in rows if positions.get("Order") not in grid.rows[row]}
        rows = Report(grid, keys, [positions["Quantity"]], others, log).details(rows)
        if name == schema.ORDERS:
            _complete_orders(grid, rows, unnumbered, positions, log)
        if year:
            carry_labels_down(grid, rows, [year.cell.column], keys, log)
            period = next(h for h in header.headings if h.cell.column == positions["Period"])
            add_years(grid, rows, period, year)
        return rows
    if name == schema.ACTUALS and {"Date", "From"} <= positions.keys():
        carry_labels_down(grid, rows, [positions["Date"]], [positions["From"]], log)
    carry_labels_down(grid, rows, keys, (), log)
    return rows


def _complete_orders(
    grid: Grid, rows: list[int], unnumbered: set[int], positions: dict[str, int], log: Log
) -> None:
    """A report that gives an order's number once does so with its day and its customer too."""
    number = positions["Order"]
    if positions.get("Customer", number) < number:
        carry_labels_down(grid, rows, [positions["Customer"]], [number], log)
    shared = [positions[name] for name in ("Due", "Customer") if name in positions]
    for above, row in pairwise(rows):
        if row in unnumbered and number in grid.rows[row]:
            for at in grid.rows[above].keys() & shared:
                grid.rows[row].setdefault(at, grid.rows[above][at])


def _tell_of_overtime_cost(table: Records, log: Log) -> None:
    """Beside overtime in hours, a cost with no unit may well be meant for an hour."""
    time, cost = (table.scales.get(name) for name in ("Overtime minutes", "Overtime cost"))
    if time and cost and time.factor != 1 and not cost.said:
        text = "Overtime cost was read as the cost of a minute. If it is not, add '(per hour)'."
        log.notice(table.origin, text, table.headers["Overtime cost"])


def _has_numbers(grid: Grid, header: Header, heading: Heading) -> bool:
    column = heading.cell.column
    return any(looks_numeric(v.get(column)) for r, v in grid.rows.items() if r > header.last_row)


def _share_out(header: Header, columns: Sequence[Column]) -> None:
    """Beside Component, Material is the item that it goes into.

    In Items with no Backorder cost, Late cost is another name for that.
    """
    for heading in header.headings:
        rivals = [h for h in header.headings if h.column and h.column == heading.column]
        lacking = [c for c in columns if c.required and c.name not in header.found]
        is_spare = len(rivals) > 1 and "material" in key_of(heading.text)
        is_spare |= bool(heading.column and heading.column.name == "Late cost")
        if is_spare and (match := column_for(heading.text, lacking)):
            heading.rank, heading.column = match


def _settle_rivals(grid: Grid, header: Header, log: Log) -> None:
    """Of two headers for one column, the better name wins. Equal ones are a fault."""
    seen: dict[str, Heading] = {}
    for heading in list(header.headings):
        if isinstance(heading.cell.value, Unreadable):
            message = f"This header is {heading.cell.value.reason}."
            log.fault(grid.origin, heading.cell, message, heading.cell.value.remedy)
        elif not heading.text:
            continue  # set aside for a rival
        elif (first := seen.setdefault(fold(heading.text), heading)) is not heading:
            if heading.column or not is_note_column(heading.text):
                _name_duplicate(grid.origin, first, heading, log)
            heading.column, heading.text = None, ""
    for name in sorted(header.found):
        rivals = [h for h in header.headings if h.column and h.column.name == name]
        holds_numbers = len(rivals) > 1 and bool(rivals[0].column and rivals[0].column.unit)
        if holds_numbers:
            rivals.sort(key=lambda h: (not _has_numbers(grid, header, h), h.rank))
        else:
            rivals.sort(key=lambda h: h.rank)
        best = rivals[0]
        for other in rivals[1:]:
            is_equal = best.rank == other.rank or (holds_numbers and best.rank > 0)
            if is_equal and (not holds_numbers or _has_numbers(grid, header, other)):
                _name_duplicate(grid.origin, best, other, log)
                other.text = ""
            other.column = None


def _name_duplicate(origin: Origin, first: Heading, second: Heading, log: Log) -> None:
    message = (
        f"The header {quoted(second.text)} is a duplicate of {quoted(first.text)} in "
        f"{first.cell.address}."
    )
    log.fault(origin, second.cell, message, "Keep one of the two columns, or rename one.")


def _place_unknown(grid: Grid, header: Header, heading: Heading, table: Records, log: Log) -> str:
    """Take the planner's pick for a column, else keep it as an item attribute or leave it out.

    Return what to tell of that, if anything.
    """
    text, origin = heading.text or label(heading.cell.value), grid.origin
    if begun := begun_column_named(heading.text, table.columns.values()):
        heading.column, heading.rank = begun, 0
        return ""
    free = [name for name in offered(table.columns.values()) if name not in header.found]
    lacks_a_column = any(c.required and not c.unless for n, c in table.columns.items() if n in free)
    may_name_items = table.name in OF_ITEMS and names_items(text)  # held against Items later
    if (
        not heading.text
        or may_name_items
        or (is_note_column(text) and table.name != schema.ITEMS)
        or (is_unit_label(text) and header.found & set(_SPOKEN_FOR_BY_TITLE))
    ):
        if lacks_a_column:
            _offer(origin, heading, table, free, "Item" if may_name_items else None, log)
        return ""
    near = nearest(split_brackets(text)[0], free, NEAR_MISS)
    near = near or next((name for name in free if key_of(name) < key_of(text)), None)
    if "Initial stock" in free and column_for(f"initial {text}", [table.columns["Initial stock"]]):
        near = "Initial stock"  # a bare "Stock" is too loose to be read unasked
    is_attribute = table.name == schema.ITEMS
    is_doubtful = near or not is_attribute or _has_numbers(grid, header, heading)
    if is_attribute and attribute_name(text) != text:  # a download says that it is one
        is_doubtful = lacks_a_column = False
    answer = None
    if free and (is_doubtful or lacks_a_column):
        answer = _offer(origin, heading, table, free, near, log)
    if answer in free:
        return ""
    if is_attribute and text not in table.columns:
        table.columns[text] = schema.ATTRIBUTE
        heading.column, heading.rank = replace(schema.ATTRIBUTE, name=text), 0
    if is_doubtful and not answer:
        fate = "is kept only as an attribute" if is_attribute else "was not used"
        known = near or nearest(text, free, 0.5)
        hint = f" If you meant '{known}', rename it." if known else ""
        return f"The column {quoted(text)} is not known and {fate}.{hint}"
    return ""


def _offer(
    origin: Origin, heading: Heading, table: Records, free: list[str], near: str | None, log: Log
) -> str | None:
    """Ask which of the ``free`` columns an unread one is, and read it as the answer says."""
    text = heading.text or label(heading.cell.value)
    options = [*free, _KEEP if table.name == schema.ITEMS else LEAVE_OUT]
    question = f"The column {quoted(text)} is not recognised."
    answer = log.ask(origin, f"column {text}", question, options, near if near in free else None)
    if answer in free:
        heading.text, heading.column, heading.rank = text, table.columns[answer], 1
    return answer


def _scale(
    grid: Grid, header: Header, heading: Heading, column: Column, rows: list[int], log: Log
) -> Scale:
    text = heading.text
    if column.unit == "material":  # held against each material's own unit later
        scale = scale_of(PER_BASE.sub("", text), column.unit)
        return replace(
            reported(scale, text, column.unit, grid.origin, heading.cell, log), said=text
        )
    if column.name == "Minutes per unit" and is_speed(text):
        return speed_scale(text) or reported(None, text, "minutes", grid.origin, heading.cell, log)
    scale = header_scale(text, column.unit)
    if not column.unit:
        return reported(scale, text, column.unit, grid.origin, heading.cell, log)
    around = []
    if scale == Scale():
        around = [group_unit(grid, heading)]
        if column.name in _SPOKEN_FOR_BY_TITLE:
            others = [h.cell for h in header.headings if not h.column and h.text]
            items = (h.cell.column for h in header.headings if h.column and h.column.name == "Item")
            around.append(unit_in_column(grid, others, rows, column.unit, next(items, 0), log))
            around += table_titles(grid, header.first_row)
        scales = [(scale_in_title(title, column.unit), title) for title in around]
        scale, text = next((entry for entry in scales if entry[0] != Scale()), (scale, text))
    scale = reported(scale, text, column.unit, grid.origin, heading.cell, log)
    values = (grid.rows[row].get(heading.cell.column) for row in rows)
    scale = settled(scale, [heading.text, *around], column, values, grid.origin, heading.cell, log)
    if scale.factor == 1 and unexplained(heading.text, column.unit):
        note = f"The brackets in {quoted(text)} name no known unit, so nothing was converted."
        log.notice(grid.origin, note, heading.cell)
    return scale
