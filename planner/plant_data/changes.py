"""Changes to cells, and putting them into data that may have changed since they were made.

Renaming a row changes one cell. Adding or deleting a row sets or clears its place and its cells.
"""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from planner.plant_data.cells import KEYS, NAME_COLUMNS, PLACE, Address, PlantData, Row, Value
from planner.plant_data.links import rows_needed, without_rows
from planner.workbook.cells.names import fold, label


class Change(NamedTuple):
    """``before`` is what the cell held in the version that the change was made on."""

    address: Address
    before: Value
    after: Value

    @property
    def adds_row(self) -> bool:
        return self.address.column == PLACE and self.before is None

    @property
    def deletes_row(self) -> bool:
        return self.address.column == PLACE and self.after is None


Changes = tuple[Change, ...]


@dataclass(frozen=True)
class Clash:
    """A cell in which a change would replace a value that its maker has not seen.

    With a ``missing_row``, the change cannot be made at all: that row has been deleted.
    """

    address: Address
    theirs: Value
    mine: Value
    missing_row: str = ""


def changes_between(old: PlantData, new: PlantData) -> Changes:
    return tuple(_differences(old, new))


def _differences(old: PlantData, new: PlantData) -> Iterator[Change]:
    for sheet in {**old.sheets, **new.sheets}:
        old_rows, new_rows = old.sheets.get(sheet, {}), new.sheets.get(sheet, {})
        for row in {**old_rows, **new_rows} if old_rows is not new_rows else ():
            was, now = old_rows.get(row, {}), new_rows.get(row, {})
            for column in {**was, **now} if was is not now and was != now else ():
                if was.get(column) != now.get(column):
                    yield Change(Address(sheet, row, column), was.get(column), now.get(column))


def inverse(changes: Iterable[Change]) -> Changes:
    return tuple(Change(address, after, before) for address, before, after in changes)


def combined(steps: Iterable[Changes]) -> Changes:
    """Return what several steps, taken in this order, change in all."""
    net: dict[Address, Change] = {}
    for change in (change for step in steps for change in step):
        net[change.address] = net.get(change.address, change)._replace(after=change.after)
    return tuple(change for change in net.values() if change.before != change.after)


def made_on(seen: PlantData, changes: Iterable[Change]) -> Changes:
    """Return the changes as those of someone who last saw this data."""
    return tuple(
        Change(address, before if address.column == PLACE else seen.value(address), after)
        for address, before, after in changes
    )


def changed(data: PlantData, changes: Iterable[Change]) -> PlantData:
    """Return the data with the changes, whatever they replace. ``clashes`` says what that is."""
    return data.with_values((change.address, change.after) for change in _due(data, changes))


def _due(data: PlantData, changes: Iterable[Change]) -> Iterator[Change]:
    """Leave out what is so already. A row is not added twice, nor moved once it is gone."""
    for change in changes:
        now = data.value(change.address)
        if change.address.column == PLACE and not change.deletes_row:
            if change.adds_row == (now is None):
                yield change
        elif now != change.after:
            yield change


def clashes(data: PlantData, changes: Sequence[Change]) -> list[Clash]:
    due = list(_due(data, changes))
    result = changed(data, due)
    rows = result.row_ids
    found = []
    for address, before, after in due:
        now = data.value(address)
        if missing := [row for row in rows_needed(address, after) if row not in rows]:
            found.append(Clash(address, now, after, missing[0]))
        elif now != before and address.column != PLACE:
            found.append(Clash(address, now, after))
    listed = {clash.address for clash in found}
    return found + [
        Clash(address, data.value(address), after)
        for address, _, after in _left_behind(result, due)
        if address.column != PLACE and address not in listed
    ]


def _left_behind(result: PlantData, changes: Iterable[Change]) -> Changes:
    """Return the clearing of what others have added to the rows that the changes delete."""
    deleted = [change.address for change in changes if change.deletes_row]
    return changes_between(result, without_rows(result, deleted))


def keeping_mine(data: PlantData, changes: Sequence[Change]) -> Changes:
    """Return the changes, made on this data, such that they win every clash that can be won."""
    while lost := [clash for clash in clashes(data, changes) if clash.missing_row]:
        fewer = _without(changes, lost)
        if len(fewer) == len(changes):
            break
        changes = fewer
    result = changed(data, changes)
    return changes_between(data, changed(result, _left_behind(result, changes)))


def keeping_theirs(data: PlantData, changes: Sequence[Change]) -> Changes:
    """Return the changes that clash with nothing. A row that others have used is not deleted."""
    while found := clashes(data, changes):
        in_use = {row for clash in found for row in rows_needed(clash.address, clash.theirs)}
        changes = _without(_sparing(data, changes, in_use), found)
    return changes_between(data, changed(data, changes))


def _sparing(data: PlantData, changes: Sequence[Change], rows: set[str]) -> list[Change]:
    """Leave out the deletion of these rows, of those that they name, and of all about them."""
    deleted = {change.address.row: change.address for change in changes if change.deletes_row}
    spared = rows & deleted.keys()
    for sheet, row, _ in [deleted[row] for row in spared]:
        for column, value in data.row(sheet, row).items():
            spared |= deleted.keys() & rows_needed(Address(sheet, row, column), value)
    named = [deleted[row] for row in spared]
    going = {change.address for change in changes_between(data, without_rows(data, named))}
    still_gone = [address for row, address in deleted.items() if address not in going]
    # What is also about a row that still goes, such as a cell of Demand, goes with that one.
    going -= {change.address for change in changes_between(data, without_rows(data, still_gone))}
    return [change for change in changes if change.address not in going]


def _without(changes: Sequence[Change], lost: Sequence[Clash]) -> list[Change]:
    """Leave out these changes, and each new row that would name a deleted one."""
    cells = {clash.address for clash in lost}
    added = {change.address.row for change in changes if change.adds_row}
    rows = {clash.address[:2] for clash in lost if clash.missing_row and clash.address.row in added}
    return [c for c in changes if c.address not in cells and c.address[:2] not in rows]


def with_duplicates_merged(data: PlantData, changes: Sequence[Change], base: PlantData) -> Changes:
    """Return the changes with each new row that the data has gained meanwhile taken as that row.

    Otherwise a period that a roll adds, and that was typed in since, would be listed twice. The
    changes were made on ``base``. A row that they add beside one of its rows is meant as a second
    one, such as the pin on an item's second run.
    """
    for sheets in (NAME_COLUMNS, KEYS.keys() - NAME_COLUMNS.keys()):
        result, meant, twins = changed(data, changes), changed(base, changes), {}
        added = [c.address for c in changes if c.adds_row and c.address.sheet in sheets]
        for sheet in {address.sheet for address in added}:
            own = {address.row for address in added if address.sheet == sheet}
            rows = data.sheets.get(sheet, {}).keys() - own
            known = {
                key: row
                for row in sorted(rows)
                if (key := key_of(sheet, result.row(sheet, row)))
                != key_of(sheet, meant.row(sheet, row))
            }
            for row in sorted(own):
                if twin := known.pop(key_of(sheet, result.row(sheet, row)), None):
                    twins[row] = twin
        changes = [_with_ids(change, twins) for change in changes] if twins else changes
    return tuple(changes)


def key_of(sheet: str, row: Row) -> tuple[Value, ...]:
    values = (row.get(column) for column in KEYS[sheet])
    return tuple(value if isinstance(value, tuple) else fold(label(value)) for value in values)


def _with_ids(change: Change, ids: dict[str, str]) -> Change:
    (sheet, row, column), before, after = change
    if isinstance(after, tuple):
        after = tuple(ids.get(one, one) for one in after)
    return Change(Address(sheet, ids.get(row, row), ids.get(column, column)), before, after)
