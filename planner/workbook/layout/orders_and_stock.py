"""Tells a list of customers' orders, and one of finished goods, from lists that look like them."""

from planner.workbook import schema
from planner.workbook.cells.dates import from_serial, readings_of
from planner.workbook.cells.names import Names, label
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.headers import Header, Heading, find_header, titles_above
from planner.workbook.layout.known_names import Known
from planner.workbook.layout.rival_columns import dated_headings, says_due
from planner.workbook.layout.vocabulary import key_of, names_items
from planner.workbook.schema import SHEETS

_ORDER = key_of("order pedido ordem ordens orden ordenes ordre ordine")
_SOLD = _ORDER | key_of("sales so customer")
_FORECAST = key_of("forecast previsao pronostico prevision")
SUPPLIER = key_of("supplier vendor fornecedor proveedor lieferant fournisseur")
_PERIOD = key_of("period week wk month periodo semana mes")
_STOCK = key_of(
    "stock inventory hand soh unrestricted estoque inventario existencia bestand lagerbestand "
    "giacenza voorraad"
)
_NOT_ON_HAND = _ORDER | _FORECAST | key_of("safety target min max closing projected demand demanda")


def header_of(grid: Grid, table: str) -> Header:
    return find_header(grid, SHEETS[table].columns)


def has_template_headers(grid: Grid, table: str) -> bool:
    own = {h.column.name for h in header_of(grid, table).headings if h.column and h.rank == 0}
    return own >= {column.name for column in SHEETS[table].columns if column.required}


def has_only_template_headers(grid: Grid, table: str) -> bool:
    are_own = all(h.column and h.rank == 0 for h in header_of(grid, table).headings)
    return are_own and has_template_headers(grid, table)


def speaks_of_forecast(name: str) -> bool:
    return bool(key_of(name) & _FORECAST)


def speaks_of_orders(name: str) -> bool:
    return bool(key_of(name) & _ORDER)


def speaks_of_stock(name: str) -> bool:
    return bool(key_of(name) & _STOCK)


def is_order_list(grid: Grid) -> bool:
    """Return whether the rows have an order's number, an item and a day, and name no supplier."""
    header = header_of(grid, schema.ORDERS)
    if not {"Order", "Item"} <= header.found:
        return False
    if "Customer" not in header.found and any(key_of(h.text) & SUPPLIER for h in header.headings):
        return False
    return has_template_headers(grid, schema.ORDERS) or _has_due_days(grid)


def lacks_a_column(grid: Grid) -> bool:
    """Return whether a list has only two of an order's number, its item and its day."""
    found = header_of(grid, schema.ORDERS).found
    return ["Order" in found, "Item" in found, _has_due_days(grid)].count(True) == 2


def _has_due_days(grid: Grid) -> bool:
    """Return whether some column has days, where a forecast has weeks or months."""
    header = header_of(grid, schema.ORDERS)

    def has_days(heading: Heading) -> bool:
        values = _values(grid, header, heading)
        days = {value for value in values if readings_of(value) or from_serial(value)}
        return len(days) >= sum(map(looks_like_a_period, values - days))

    dated = dated_headings(grid, header, "Due")
    if names_periods(grid):  # as a plan does, whose other dates are not when it is due
        dated = [h for h in dated if says_due(h.text) and not key_of(h.text) & _PERIOD]
    return any(map(has_days, dated))


def names_periods(grid: Grid) -> bool:
    return any(key_of(h.text) & _PERIOD for h in header_of(grid, schema.ORDERS).headings)


def has_vague_numbers(grid: Grid) -> bool:
    """Return whether only a header such as Document or PO, with no customer, suggests orders."""
    header = header_of(grid, schema.ORDERS)
    numbers = [h.text for h in header.headings if h.column and h.column.name == "Order"]
    is_clear = "Customer" in header.found or any(key_of(text) & _SOLD for text in numbers)
    return bool(numbers) and not is_clear


def is_by_the_day(grid: Grid) -> bool:
    return "Item" in header_of(grid, schema.ORDERS).found and _has_due_days(grid)


def is_stock_list(grid: Grid, name: str) -> bool:
    """Return whether the rows say what there is at one time."""
    header = header_of(grid, schema.STOCK_ON_HAND)
    if not {"Item", "Quantity"} <= header.found or key_of(name) & _NOT_ON_HAND:
        return False
    if "Period" in header_of(grid, schema.PERIODS).found and "Batch" not in header.found:
        counted_on = dated_headings(grid, header, "")
        if len({value for h in counted_on for value in _values(grid, header, h)}) != 1:
            return False
    titles = (cell.value for cell in titles_above(grid, header.first_row))
    texts = [name, *titles, *(h.text for h in header.headings if h.column)]
    is_named = any(key_of(text) & _STOCK for text in texts)
    marks = header.found - {"Item", "Quantity"}
    says_when = names_periods(grid) or any(
        says_due(h.text) for h in header.headings if not h.column
    )
    if says_when:
        return len(marks) == 3 or (is_named and bool(marks - {"Status"}))
    return is_named or "Best before" in marks or len(marks) == 2


def lists_any(grid: Grid, table: str, names: Names) -> bool:
    return any(map(names.find, _item_names(grid, table)))


def is_of_other_goods(grid: Grid, table: str, known: Known, *, is_side_sheet: bool) -> bool:
    """Return whether it lists materials and no item. One unknown name alone may be a slip."""
    if lists_any(grid, table, known.items):
        return False
    has_strangers = is_side_sheet and len(_item_names(grid, table)) > 1
    return has_strangers or lists_any(grid, table, known.materials)


def _item_names(grid: Grid, table: str) -> set[str]:
    header = header_of(grid, table)
    columns = (heading for heading in header.headings if names_items(heading.text))
    return {label(value) for heading in columns for value in _values(grid, header, heading)}


def _values(grid: Grid, header: Header, heading: Heading) -> set[object]:
    rows = (values for row, values in grid.rows.items() if row > header.last_row)
    return {values.get(heading.cell.column) for values in rows} - {None}
