"""Takes a table with named columns out of a sheet."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from planner.workbook import meanings, schema
from planner.workbook.cells.names import Names, fold, label, quoted
from planner.workbook.cells.numbers import looks_numeric, rough_numbers
from planner.workbook.formats.grid import Cell, Derived, Grid, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout import bills
from planner.workbook.layout.column_mapper import OF_ITEMS, ColumnMapper
from planner.workbook.layout.column_units import scale_named, scale_of_column, take_unit_factors
from planner.workbook.layout.data_rows import data_rows, report_strays, spread_merged
from planner.workbook.layout.found_table import Records
from planner.workbook.layout.grouped_rows import Report, carry_labels_down
from planner.workbook.layout.headers import Header, Heading, find_header, take_values
from planner.workbook.layout.number_doubts import question_numbers
from planner.workbook.layout.rival_columns import (
    add_years,
    choose_period_column,
    choose_quantity_column,
    mark_months,
    year_heading,
)
from planner.workbook.layout.row_doubts import Rows
from planner.workbook.layout.row_filters import counted_rows
from planner.workbook.layout.split_times import find_split_times
from planner.workbook.layout.totals import without_totals
from planner.workbook.layout.unit_columns import apply_unit_columns
from planner.workbook.layout.vocabulary import (
    begun_column_named,
    column_for,
    is_note_column,
    key_of,
    names_items,
)
from planner.workbook.meanings import KEEP, LEAVE_OUT, NOT_NEEDED
from planner.workbook.profiles import unit_topic
from planner.workbook.schema import Column

# The lists that come as an ERP system's reports, each with the column that says when a row is due.
REPORTS = {
    schema.DEMAND: "Period",
    schema.DELIVERIES: "Period",
    schema.ORDERS: "Due",
    schema.STOCK_ON_HAND: "",
}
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
# The columns that say what a row is about, with the widest first.
_SUBJECTS = ("Item", "Material", "Batch", "Best before", "Period", "Due", "Day", "From", "To")
_NO_NAMES = Names("item", ())


def records_in(
    grid: Grid, name: str, known: Sequence[Column], log: Log, names: Names = _NO_NAMES
) -> Records:
    """``names`` are the plant's items or materials, whichever the table lists."""
    header = find_header(grid, known)
    table = Records(name, grid.origin, {c.name: c for c in known}, headings=header.headings)
    spread_merged(grid, header.last_row, are_quantities=name in OF_ITEMS)
    columns = ColumnMapper(name, header.headings, known, grid.origin, log)
    _place_columns(grid, header, columns, table, names, log)
    used = {h.column.name: h for h in header.headings if h.column}
    positions = {column: heading.cell.column for column, heading in used.items()}
    is_headed_by_parent = name == schema.RECIPES and "Base quantity" not in positions
    header_row = max(heading.cell.row for heading in header.headings)
    parents = positions.get("Item", 0) if is_headed_by_parent else 0
    rows = list(data_rows(grid, header_row, header.last_row, [*positions.values()], log, parents))
    rows = _details(grid, columns, positions, rows, log)
    report_strays(grid, rows, {heading.cell.column for heading in header.headings}, log)
    rows = without_totals(table, grid, rows, positions, names.names, log)
    take_values(grid, header.headings, rows)
    if amount := _amount_heading(columns):
        _take_parts_off(grid, columns, amount, rows, log)
        take_unit_factors(grid, columns.headings, [amount.cell.column], rows, log)
    rows = _counted(grid, columns, rows, names, log)
    take_values(grid, header.headings, rows)
    for column_name, heading in used.items():
        table.headers[column_name] = heading.cell
        column = table.columns[column_name]
        if column.unit or column.kind == "whole":
            table.scales[column_name] = scale_of_column(grid, header, heading, rows, log)
        if heading.rank and not heading.is_chosen:
            text = f"The column {quoted(heading.name)} was read as {column_name}."
            log.remark(grid.origin, text, heading.cell)
    table.rows = [{column: grid.cell(row, at) for column, at in positions.items()} for row in rows]
    _tell_of_overtime_cost(table, log)
    if name in bills.AMOUNTS:
        bills.take_stated_units(grid, table, log)
    if name in OF_ITEMS and "Item" in used:
        table.item_columns = item_columns(grid, header.headings, [r["Item"] for r in table.rows])
    return table


def _place_columns(
    grid: Grid, header: Header, columns: ColumnMapper, table: Records, names: Names, log: Log
) -> None:
    """Settle what each column is: by the planner's word, else by its header, else by its values."""
    name, known = table.name, list(columns.known.values())
    below = [
        r for r, v in grid.rows.items() if r > header.last_row and v != grid.rows[header.last_row]
    ]
    take_values(grid, header.headings, sorted(below))
    _share_out(header, known)
    columns.take_choices()
    if name in (schema.RECIPES, schema.DELIVERIES):
        columns.find_by_names("Material", names)
    if name in (schema.DOWNTIME, schema.EXTRA_SHIFTS):
        find_split_times(columns)
    if when := REPORTS.get(name, "Period" if name == schema.PINS else ""):
        table.due_dates = choose_period_column(grid, header, table.columns[when], log)
        mark_months(grid, header)
    if name in (*REPORTS, schema.ACTUALS, schema.PINS):
        is_counted = name in (schema.STOCK_ON_HAND, schema.ACTUALS)
        choose_quantity_column(columns, log, is_counted=is_counted)
    _settle_rivals(grid, header, log)
    columns.find_the_missing()
    if name == schema.MATERIALS:
        bills.find_lead_days(columns)
    apply_unit_columns(grid, header, known, log)
    if meanings.YEAR in meanings.roles_in(name) and (year := year_heading(header)):
        year.role = meanings.YEAR
    if name in meanings.TABLES:
        question_numbers(columns)
    if name in bills.AMOUNTS:
        bills.find_material_unit(columns)
    for heading in header.headings:
        if heading.is_left_over and (begun := begun_column_named(heading.text, known)):
            heading.column, heading.rank = begun, 0
        is_attribute = name == schema.ITEMS and not (heading.column or heading.is_applied)
        if (
            is_attribute
            and heading.role not in (LEAVE_OUT, NOT_NEEDED)
            and heading.text not in table.columns
        ):
            table.columns[heading.text] = schema.ATTRIBUTE
            heading.column, heading.rank = replace(schema.ATTRIBUTE, name=heading.text), 0
            heading.role = heading.role or KEEP


def item_columns(
    grid: Grid, headings: list[Heading], rows: list[Cell]
) -> dict[Heading, list[Cell]]:
    """Return the column of items, and then others that may name them, as Product beside SKU."""
    key = next(heading for heading in headings if heading.meaning == "Item")
    others = [h for h in headings if h.is_left_over and names_items(h.text) and not key.is_chosen]
    for at in (heading.cell.column for heading in others):
        # A label that is given once has its description beside it.
        for above, row in pairwise(rows):
            if row.value == above.value and at in grid.rows[above.row]:
                grid.rows[row.row].setdefault(at, grid.rows[above.row][at])
    return {key: rows} | {h: [grid.cell(r.row, h.cell.column) for r in rows] for h in others}


def _details(
    grid: Grid, columns: ColumnMapper, positions: dict[str, int], rows: list[int], log: Log
) -> list[int]:
    name, year = columns.table, columns.find(meanings.YEAR)
    keys = [positions[key] for key in _KEYS.get(name, ()) if key in positions]
    first = min(heading.cell.column for heading in columns.headings)
    grid.continued = {row for row in rows if first not in grid.rows[row]}
    if name in REPORTS and "Quantity" in positions and len(keys) == len(_KEYS[name]):
        unread = (h for h in columns.headings if not h.column or h.column.name == "Batch")
        others = [h.cell.column for h in unread if h is not year]
        unnumbered = {row for row in rows if positions.get("Order") not in grid.rows[row]}
        rows = Report(grid, keys, [positions["Quantity"]], others, log).details(rows)
        if name == schema.ORDERS:
            _complete_orders(grid, rows, unnumbered, positions, log)
    else:
        if name == schema.ACTUALS and {"Date", "From"} <= positions.keys():
            carry_labels_down(grid, rows, [positions["Date"]], [positions["From"]], log)
        carry_labels_down(grid, rows, keys, (), log)
    if year and (period := columns.find("Period")):
        carry_labels_down(grid, rows, [year.cell.column], keys, log)
        add_years(grid, rows, period, year)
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


def _amount_heading(columns: ColumnMapper) -> Heading | None:
    return columns.find(bills.AMOUNTS.get(columns.table, "Quantity"))


def _counted(
    grid: Grid, columns: ColumnMapper, rows: list[int], names: Names, log: Log
) -> list[int]:
    """Stock of which no row counts is none, so its name stays in the table, with 0."""
    amount, quantities = _amount_heading(columns), None
    if amount and columns.table != schema.PINS:  # a pin counts with any quantity
        quantities = rough_numbers({r: grid.rows[r].get(amount.cell.column) for r in rows})
        unit = log.said(grid.origin, unit_topic(amount.name))
        if amount.column and (scale := scale_named(unit, amount.column)):
            quantities = {row: scale.factor * number for row, number in quantities.items()}
    keys = [heading.cell.column for name in _SUBJECTS if (heading := columns.find(name))]
    counted = counted_rows(Rows(columns.table, grid, rows, keys, quantities), columns.headings, log)
    if not (amount and keys and columns.table in (schema.STOCK_ON_HAND, schema.MATERIALS)):
        return counted
    listed = {grid.rows[row].get(keys[0]) for row in counted}
    for row in sorted(set(rows) - set(counted)):
        name = grid.rows[row].get(keys[0])
        if name not in listed and (columns.table == schema.MATERIALS or names.find(label(name))):
            grid.rows[row][amount.cell.column] = 0.0
            listed.add(name)
            counted = [*counted, row]
    return sorted(counted)


def _take_parts_off(
    grid: Grid, columns: ColumnMapper, amount: Heading, rows: list[int], log: Log
) -> None:
    for heading in (h for h in columns.headings if h.role in meanings.TAKEN_OFF):
        for row in heading.values.keys() & amount.values.keys():
            values = grid.rows[row]
            values[amount.cell.column] = Derived.of(values[amount.cell.column], heading.values[row])
        text = f"{quoted(heading.name)} was taken off {quoted(amount.name)}, as you chose."
        log.remark(grid.origin, text, heading.cell)


def _tell_of_overtime_cost(table: Records, log: Log) -> None:
    """Beside overtime in hours, a cost with no unit may well be meant for an hour."""
    time, cost = (table.scales.get(name) for name in ("Overtime minutes", "Overtime cost"))
    if time and cost and time.factor != 1 and not cost.said:
        text = "Overtime cost was read as the cost of a minute. If it is not, add '(per hour)'."
        log.notice(table.origin, text, table.headers["Overtime cost"])


def _has_numbers(heading: Heading) -> bool:
    return any(map(looks_numeric, heading.values.values()))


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

    def name_duplicate(first: Heading, second: Heading) -> None:
        second.doubt = (
            f"The header {quoted(second.text)} is a duplicate of {quoted(first.text)} in "
            f"{first.cell.address}."
        )
        second.is_open = True
        log.fault(
            grid.origin, second.cell, second.doubt, "Keep one of the two columns, or rename one."
        )

    seen: dict[str, Heading] = {}
    for heading in header.headings:
        if isinstance(heading.cell.value, Unreadable):
            message = f"This header is {heading.cell.value.reason}."
            log.fault(grid.origin, heading.cell, message, heading.cell.value.remedy)
        elif heading.role or heading.is_chosen:
            continue
        elif (first := seen.setdefault(fold(heading.text), heading)) is not heading:
            if heading.column or not is_note_column(heading.text):
                name_duplicate(first, heading)
            heading.column, heading.role = None, NOT_NEEDED
    for name in sorted(header.found):
        rivals = [h for h in header.headings if h.column and h.column.name == name]
        holds_numbers = len(rivals) > 1 and bool(rivals[0].column and rivals[0].column.unit)
        best, *others = sorted(
            rivals, key=lambda h: (holds_numbers and not _has_numbers(h), h.rank)
        )
        for other in others:
            is_equal = best.rank == other.rank or (holds_numbers and best.rank > 0)
            if is_equal and (not holds_numbers or _has_numbers(other)):
                name_duplicate(best, other)
                other.role = NOT_NEEDED
            other.column = None
