"""What a person did in the editor, as changes to the plant's data."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from planner.core.errors import Fault, InputError
from planner.plant_data.cells import (
    ATTRIBUTES,
    KEYS,
    NAME_COLUMNS,
    PLACE,
    Address,
    PlantData,
    Value,
    new_row_id,
)
from planner.plant_data.changes import Change, Changes, changed, changes_between, key_of
from planner.plant_data.grid import Deleting, Typing
from planner.plant_data.links import (
    NameFinder,
    column_at,
    link_cells,
    linked,
    sheets_named_at,
    without_rows,
)
from planner.plant_data.tables import columns_in
from planner.plant_data.typed_values import mark_proven_by, text_of, value_of
from planner.plant_data.views import TableView, line_changeovers, new_changeover_id
from planner.plant_data.week_sheets import NUMBER_SHEETS
from planner.workbook import schema
from planner.workbook.assembly.references import is_placeholder
from planner.workbook.cells.names import fold, label, nearest
from planner.workbook.cells.numbers import depends_on_mark
from planner.workbook.problem_rows import attribute_header

_Values = list[tuple[Address, Value]]


def typed_changes(
    data: PlantData, view: TableView, typing: Typing, mark: str | None = None
) -> Changes:
    """Return the changes to today's ``data``. Each is made on what the person saw in its cell."""
    mark = mark_proven_by(cell.text for cell in typing.cells) or mark
    values = _new_rows(data, view.sheet, typing.new_rows)
    seen: dict[Address, str] = {}
    pairs = line_changeovers(data, view.line) if view.line else {}
    for cell in typing.cells:
        address = Address(view.sheet, cell.row, cell.column)
        if view.line:
            row = pairs.get(((cell.row,), (cell.column,)))
            if row is None and cell.text.strip():
                row = new_changeover_id(data, view.line, cell.row, cell.column)
                values += _changeover_row(data, row, view.line, cell.row, cell.column)
            address = Address(view.sheet, row or "", view.measure)
        values.append((address, _read(address, cell.text, mark)))
        seen.setdefault(address, cell.was)
    result = _tidied(data, data.with_values(values))
    return _as_seen(data, changes_between(data, result), seen, mark)


def deletion_changes(data: PlantData, sheet: str, deleting: Deleting) -> Changes:
    """Return the deletion of the rows and of all that goes with them."""
    rows = [Address(sheet, row, PLACE) for row in deleting.rows]
    seen = {
        Address(sheet, row, column): text
        for row, texts in deleting.rows.items()
        for column, text in texts.items()
    }
    result = _tidied(data, without_rows(data, rows))
    return _as_seen(data, changes_between(data, result), seen, None)


def goes_beyond(changes: Changes, deleting: Deleting, sheet: str) -> bool:
    """Return whether the deletion takes more than the rows that the person picked."""
    return any(c.address.sheet != sheet or c.address.row not in deleting.rows for c in changes)


def _read(address: Address, text: str, mark: str | None) -> Value:
    column = column_at(address)
    return value_of(text, column.unit if column.takes_numbers else None, mark)


def _as_seen(
    data: PlantData, changes: Changes, seen: dict[Address, str], mark: str | None
) -> Changes:
    def as_seen(change: Change) -> Change:
        address, now = change.address, change.before
        if address not in seen or seen[address] == text_of(now, data, column_at(address).unit):
            return change
        # The person may have typed over their own entry before it came back as a link.
        before = _read(address, seen[address], mark)
        if isinstance(before, str):
            before = finder.link(address, data.row(*address[:2]), before) or before
        return change._replace(before=before)

    finder = NameFinder(data)
    return tuple(map(as_seen, changes))


def _new_rows(data: PlantData, sheet: str, rows: Sequence[str]) -> _Values:
    first = data.next_place(sheet) if rows else 0.0
    new = (row for row in rows if not data.has_row(sheet, row))
    return [(Address(sheet, row, PLACE), first + index) for index, row in enumerate(new)]


def _changeover_row(data: PlantData, row: str, line: str, before: str, after: str) -> _Values:
    sheet = schema.LINE_CHANGEOVERS
    cells: dict[str, Value] = {"Line": (line,), "From": (before,), "To": (after,)}
    # Their order means nothing, so a pasted matrix need not count its way through the list.
    cells[PLACE] = float(len(data.sheets.get(sheet, ())) + 1)
    return [(Address(sheet, row, column), value) for column, value in cells.items()]


def _tidied(before: PlantData, data: PlantData) -> PlantData:
    """Link the names that were typed, and keep Syrups and Line changeovers in step with them."""
    data = linked(_with_new_syrups(linked(data)))
    return without_rows(data, [*_unused_syrups(before, data), *_emptied(before, data)])


def _with_new_syrups(data: PlantData) -> PlantData:
    for item in data.sheets.get(schema.ITEMS, {}).values():
        name = item.get("Syrup")
        if isinstance(name, str) and not is_placeholder(name) and not _lists_syrup(data, name):
            data = _with_row(data, schema.SYRUPS, {"Syrup": name})
    return data


def _lists_syrup(data: PlantData, name: str) -> bool:
    return NameFinder(data).row(schema.SYRUPS, name) is not None


def _unused_syrups(before: PlantData, data: PlantData) -> Iterator[Address]:
    """Yield each syrup that was only ever a name in Items, once no item names it any more."""
    was_used, is_used = (
        {item.get("Syrup") for item in one.sheets.get(schema.ITEMS, {}).values()}
        for one in (before, data)
    )
    for link in was_used - is_used:
        if (
            isinstance(link, tuple)
            and data.row(schema.SYRUPS, link[0]).keys() == {PLACE, "Syrup"}
            and all(row[address.column] != link for address, row in link_cells(data))
        ):
            yield Address(schema.SYRUPS, link[0], PLACE)


def _emptied(before: PlantData, data: PlantData) -> Iterator[Address]:
    """Yield each changeover whose last value was just cleared, and each row left all blank."""
    for sheet in schema.KEYS.keys() - schema.LISTS.keys():
        rows = data.sheets.get(sheet, {})
        idle = {PLACE, *KEYS[sheet]} if sheet == schema.LINE_CHANGEOVERS else {PLACE}
        for row, cells in rows.items() if rows is not before.sheets.get(sheet) else ():
            if cells.keys() <= idle and not before.row(sheet, row).keys() <= idle:
                yield Address(sheet, row, PLACE)


def _with_row(data: PlantData, sheet: str, cells: dict[str, Value]) -> PlantData:
    row = new_row_id(sheet, map(str, key_of(sheet, cells)), data.sheets.get(sheet, ()))
    cells = cells | {PLACE: data.next_place(sheet)}
    return data.with_values((Address(sheet, row, column), v) for column, v in cells.items())


def new_attribute(data: PlantData, name: str) -> Changes:
    """Return the changes that add a column of this name to Items."""
    name = label(name)
    taken = set(map(fold, columns_in(data, schema.ITEMS).values()))
    if not name or taken & {fold(name), fold(attribute_header(name))}:
        raise InputError([Fault(message="Type a name that no other column has.")])
    return changes_between(data, _with_row(data, ATTRIBUTES, {NAME_COLUMNS[ATTRIBUTES]: name}))


def lines_without_items(data: PlantData) -> dict[str, str]:
    """Return, by id, the names of the lines that Line items does not mention."""
    busy = {row.get("Line") for row in data.sheets.get(schema.LINE_ITEMS, {}).values()}
    return {line: name for line, name in data.names(schema.LINES).items() if (line,) not in busy}


def every_item_on(data: PlantData, lines: Sequence[str]) -> Changes:
    """Return the changes that list every item for these lines in Line items."""
    sheet, values = schema.LINE_ITEMS, _Values()
    pairs = [(line, item) for line in lines for item in data.names(schema.ITEMS)]
    rows = [new_row_id(sheet, pair, data.sheets.get(sheet, ())) for pair in pairs]
    for row, (line, item) in zip(rows, pairs, strict=True):
        values += [(Address(sheet, row, "Line"), (line,)), (Address(sheet, row, "Item"), (item,))]
    return changes_between(data, data.with_values(values + _new_rows(data, sheet, rows)))


def unclear_numbers(data: PlantData) -> dict[Address, str]:
    """Return the texts such as 1,200 that wait for someone to say which the decimal mark is."""
    return {
        address: value
        for sheet, rows in data.sheets.items()
        for row, cells in rows.items()
        for column, value in cells.items()
        if isinstance(value, str)
        and depends_on_mark(value)
        and _takes_numbers(address := Address(sheet, row, column))
    }


def _takes_numbers(address: Address) -> bool:
    return address.sheet in NUMBER_SHEETS or column_at(address).takes_numbers


def with_decimal_mark(texts: dict[Address, str], mark: str) -> Changes:
    """Return the changes that read these unclear numbers with this mark."""
    return tuple(
        Change(address, text, value_of(text, column_at(address).unit, mark))
        for address, text in texts.items()
    )


@dataclass(frozen=True)
class Suggestion:
    """A name that is not listed, and the listed one that is nearest to it in spelling."""

    sheet: str
    typed: str
    meant: str


def suggestions(data: PlantData, faults: Sequence[Fault]) -> list[Suggestion]:
    """Return one for each mistyped name that a fault is about."""
    found: dict[tuple[str, str], str | None] = {}
    for address, row in link_cells(data):
        text, sheet = row[address.column], address.sheet
        if isinstance(text, str) and (sheet, text) not in found:
            is_at_fault = any(f.sheet == sheet and f"'{text}'" in f.message for f in faults)
            names = (n for one in sheets_named_at(address, row) for n in data.names(one).values())
            found[sheet, text] = nearest(text, names) if is_at_fault else None
    return [Suggestion(sheet, text, meant) for (sheet, text), meant in found.items() if meant]


def accepted(data: PlantData, suggestion: Suggestion) -> Changes:
    """Return the correction. A row that then repeats another, and agrees with it, joins it."""
    sheet = suggestion.sheet
    cells = [
        address
        for address, row in link_cells(data)
        if address.sheet == sheet and row[address.column] == suggestion.typed
    ]
    result = linked(data.with_values((address, suggestion.meant) for address in cells))
    # Two deliveries of a material in one period are two lots of goods.
    repeating = (*schema.LISTS, schema.DELIVERIES, *schema.ORDERS_AND_STOCK)
    can_repeat = sheet not in schema.KEYS or sheet in repeating
    for row in () if can_repeat else dict.fromkeys(address.row for address in cells):
        result = _merged_into_twin(result, sheet, row)
    return changes_between(data, result)


def _merged_into_twin(data: PlantData, sheet: str, row: str) -> PlantData:
    own = {column: value for column, value in data.row(sheet, row).items() if column != PLACE}
    for other, cells in data.rows(sheet).items():
        is_twin = other != row and key_of(sheet, cells) == key_of(sheet, own)
        if is_twin and all(cells.get(column, value) == value for column, value in own.items()):
            moved = [Change(Address(sheet, other, column), None, v) for column, v in own.items()]
            return without_rows(changed(data, moved), [Address(sheet, row, PLACE)])
    return data
