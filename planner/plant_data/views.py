"""The plant's tables as grids."""

from collections.abc import Container, Mapping
from dataclasses import dataclass

from planner.plant_data.cells import NAME_COLUMNS, VALUE, Address, PlantData, Row, Value, new_row_id
from planner.plant_data.grid import Grid, GridColumn
from planner.plant_data.links import column_at, sheets_named_at
from planner.plant_data.tables import columns_in
from planner.plant_data.typed_values import text_of
from planner.workbook import schema
from planner.workbook.cells.names import fold
from planner.workbook.schema import Column

_NAME = "name"  # the id of a first column that only names the rows


@dataclass(frozen=True)
class TableView:
    """A sheet or, with a ``line``'s id, that line's own Minutes or Cost as a matrix."""

    sheet: str
    line: str = ""
    measure: str = ""


def grid_of(data: PlantData, view: TableView, topics: Container[str] = schema.TOPICS) -> Grid:
    """Return the grid, less the columns and settings of topics that are not among ``topics``."""
    if view.line:
        return _line_matrix(data, view)
    if view.sheet == schema.SETTINGS:
        return _settings(data, topics)
    if view.sheet in schema.ACROSS:
        across, items = columns_in(data, view.sheet), data.names(schema.ITEMS)
        cells = {row: data.row(view.sheet, row) for row in items}
        return _cross(data, view.sheet, items, across, cells)
    return _records(data, view.sheet, topics)


def topics_in_use(data: PlantData) -> set[str]:
    """Return those of ``schema.TOPICS`` whose sheets, columns or settings hold something."""
    settings = data.sheets.get(schema.SETTINGS, {})
    topics = {setting.topic for setting in schema.SETTING_ROWS if setting.name in settings}
    for name in schema.KEYS.keys() & data.sheets.keys():
        sheet, filled = schema.SHEETS[name], set().union(*data.sheets[name].values())
        topics |= {
            sheet.topic,
            *(column.topic for column in sheet.columns if column.name in filled),
        }
    return topics - {""}


def line_changeovers(data: PlantData, line: str) -> dict[tuple[Value, Value], str]:
    """Return the ids of a line's rows in Line changeovers, by their From and To."""
    rows = data.sheets.get(schema.LINE_CHANGEOVERS, {}).items()
    return {(r.get("From"), r.get("To")): row for row, r in rows if r.get("Line") == (line,)}


def new_changeover_id(data: PlantData, line: str, before: str, after: str) -> str:
    sheet = schema.LINE_CHANGEOVERS
    return new_row_id(sheet, (line, before, after), data.sheets.get(sheet, ()))


def _is_shown(column: Column, topics: Container[str]) -> bool:
    return not column.topic or column.topic in topics


def _is_faulty(column: Column, value: Value) -> bool:
    if not isinstance(value, str):
        return False
    return column.takes_numbers and fold(value) not in (schema.FORBIDDEN, "-")


def _records(data: PlantData, sheet: str, topics: Container[str]) -> Grid:
    columns, described = [], {}
    for key, header in columns_in(data, sheet).items():
        address = Address(sheet, "", key)
        if _is_shown(column := column_at(address), topics):
            names = (n for one in sheets_named_at(address, {}) for n in data.names(one).values())
            options = tuple(filter(None, names))
            columns.append(
                GridColumn(key, header, column.full_help, column.takes_numbers, options=options)
            )
            described[key] = column
    rows = data.rows(sheet)
    texts = {
        row: [text_of(r.get(key), data, column.unit) for key, column in described.items()]
        for row, r in rows.items()
    }
    faulty = {
        (row, key)
        for row, cells in rows.items()
        for key, column in described.items()
        if _is_faulty(column, cells.get(key))
        or (key == NAME_COLUMNS.get(sheet) and key not in cells)
    }
    return Grid(
        tuple(columns),
        texts,
        has_own_rows=True,
        has_named_rows=sheet in NAME_COLUMNS,
        faulty=frozenset(faulty),
    )


def _settings(data: PlantData, topics: Container[str]) -> Grid:
    columns = (
        GridColumn(_NAME, "Setting", is_editable=False),
        GridColumn(VALUE, VALUE),
        GridColumn("meaning", "What it means", is_editable=False),
    )
    shown = [setting for setting in schema.SETTING_ROWS if _is_shown(setting, topics)]
    values = {one: data.value(Address(schema.SETTINGS, one.name, VALUE)) for one in shown}
    rows = {one.name: [one.name, text_of(values[one], data), one.full_help] for one in shown}
    faulty = frozenset((one.name, VALUE) for one in shown if _is_faulty(one, values[one]))
    return Grid(columns, rows, faulty=faulty)


def _line_matrix(data: PlantData, view: TableView) -> Grid:
    """Return the matrix between the items that the line can make."""
    speeds = data.sheets.get(schema.LINE_ITEMS, {}).values()
    made = {row.get("Item") for row in speeds if row.get("Line") == (view.line,)}
    items = {j: name for j, name in data.names(schema.ITEMS).items() if (j,) in made or not speeds}
    cells: dict[str, dict[str, Value]] = {item: {} for item in items}
    for (before, after), row in line_changeovers(data, view.line).items():
        if isinstance(before, tuple) and isinstance(after, tuple) and before[0] in cells:
            cells[before[0]][after[0]] = data.row(view.sheet, row).get(view.measure)
    like = schema.TIMES if view.measure == "Minutes" else schema.COSTS
    return _cross(data, like, items, items, cells)


def _cross(
    data: PlantData,
    sheet: str,
    items: dict[str, str],
    across: dict[str, str],
    cells: Mapping[str, Row],
) -> Grid:
    first, cell = schema.SHEETS[sheet].columns[0], schema.SHEETS[sheet].column("")
    columns = [GridColumn(_NAME, first.name, first.help, is_editable=False)]
    columns += [GridColumn(key, name, cell.full_help, True) for key, name in across.items()]
    rows, faulty = {}, set()
    for item, name in items.items():
        own = cells[item]
        rows[item] = [name, *(text_of(own[key], data) if key in own else "" for key in across)]
        faulty |= {(item, key) for key, value in own.items() if _is_faulty(cell, value)}
    return Grid(tuple(columns), rows, faulty=frozenset(faulty))
