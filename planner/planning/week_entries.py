"""What is typed about a week that has ended. It belongs to the week, and not to one plan of it."""

from collections.abc import Iterator
from dataclasses import replace

from planner.editing.next_period import NewPeriod
from planner.planning.next_week import EndedWeek
from planner.planning.origins import data_taken_at
from planner.plant_data import week_sheets
from planner.plant_data.cells import NO_DATA, Address, Value
from planner.plant_data.changes import Change, changes_between, made_on
from planner.plant_data.grid import Typing
from planner.plant_data.typed_values import mark_proven_by, text_of, value_of
from planner.replanning.replan import Replan, replan
from planner.replanning.totals import Totals, sold_counts_from
from planner.replanning.week_entries import Cells, Entries
from planner.runs import ChangeSet, EventFilter, StoreReader, Version
from planner.runs.store import writing
from planner.workbook import schema


def entries_of(ended: EndedWeek) -> Entries:
    """Return the typed amounts by name."""
    typed, entries = ended.typed.data, Entries()

    def cells(sheet: str, listing: str, column: str) -> Cells:
        rows = ended.rows.names(listing).items()
        found = ((name, typed.value(Address(sheet, row, column))) for row, name in rows)
        return {name: value for name, value in found if isinstance(value, int | float | str)}

    for sheet, listing in week_sheets.LISTS.items():
        for field, column in _columns(ended, sheet).items():
            setattr(entries, field, cells(sheet, listing, column))
    entries.new_demand = cells(week_sheets.DEMAND_AHEAD, schema.ITEMS, week_sheets.NEW_PERIOD)
    for period, name in ended.rows.names(schema.PERIODS).items():
        if revised := cells(week_sheets.DEMAND_AHEAD, schema.ITEMS, period):
            entries.revised[name] = revised
    return entries


def entering(ended: EndedWeek, seen: Version, entries: Entries, file: str = "") -> ChangeSet:
    """Return the changes that make these the typed amounts, by someone who last saw ``seen``."""
    old, new = (NO_DATA.with_values(_cells(ended, e)) for e in (entries_of(ended), entries))
    change_set = ended.document.edit(made_on(seen.data, changes_between(old, new)))
    return replace(change_set, subject=f"{change_set.subject}, from {file}") if file else change_set


def _columns(ended: EndedWeek, sheet: str) -> dict[str, str]:
    sold = week_sheets.sold_column(sold_counts_from(ended.cut))
    columns = week_sheets.COLUMNS[sheet].items()
    return {field: sold if column == week_sheets.SOLD else column for field, column in columns}


def outdated_sales(ended: EndedWeek) -> dict[str, Value]:
    """Return by item what was typed as Sold when that counted from another day, and not since."""
    sheet, current = week_sheets.ACTUALS, _columns(ended, week_sheets.ACTUALS)["sold"]
    rows = ended.typed.data.sheets.get(sheet, {})
    return {
        name: value
        for row, name in ended.rows.names(schema.ITEMS).items()
        for column, value in sorted(rows.get(row, {}).items())
        if column.startswith(week_sheets.SOLD) and current not in rows[row]
    }


def totals_before_replan(store: StoreReader, ended: EndedWeek) -> list[str]:
    """Return the items whose totals or count were last typed before the week was replanned."""
    sheet = week_sheets.ACTUALS
    rows, columns = ended.typed.data.sheets.get(sheet, {}), _columns(ended, sheet).values()
    if not (rows and ended.run.problem.has_begun):
        return []
    replanned = data_taken_at(store, ended.run)
    events = store.history(EventFilter(ended.document.name))
    versions = (event.version for event in events if event.version and event.time > replanned)
    newer = {change.address for version in versions for change in store.changes_of(version)}
    return [
        name
        for row, name in ended.rows.names(schema.ITEMS).items()
        if any(x in columns and Address(sheet, row, x) not in newer for x in rows.get(row, {}))
    ]


def _cells(ended: EndedWeek, entries: Entries) -> Iterator[tuple[Address, Value]]:
    rows = ended.rows
    for sheet, listing in week_sheets.LISTS.items():
        ids = rows.ids(listing)
        for field, column in _columns(ended, sheet).items():
            cells = getattr(entries, field).items()
            yield from ((Address(sheet, ids[name], column), value) for name, value in cells)
    items, periods = rows.ids(schema.ITEMS), rows.ids(schema.PERIODS)
    demand = {periods[name]: cells for name, cells in entries.revised.items()}
    for period, cells in (demand | {week_sheets.NEW_PERIOD: entries.new_demand}).items():
        for name, value in cells.items():
            yield Address(week_sheets.DEMAND_AHEAD, items[name], period), value


def type_amounts(
    store: StoreReader, ended: EndedWeek, sheet: str, typing: Typing, mark: str | None = None
) -> Version | None:
    """Save what was typed over the plan's figures. A blank is as planned, or a demand of 0."""
    mark = mark_proven_by(cell.text for cell in typing.cells) or mark
    blank = 0.0 if sheet == week_sheets.DEMAND_AHEAD else None
    with writing(store) as writer:
        typed, changes = ended.document.latest(writer).data, []
        for cell in typing.cells:
            address, value = Address(sheet, cell.row, cell.column), value_of(cell.text, "", mark)
            before = typed.value(address)
            if before is not None and text_of(before, typed) != cell.was:
                before = value_of(cell.was, "", mark)
            changes.append(Change(address, before, blank if value is None else value))
        return writer.apply(ended.document.edit(tuple(changes))) if changes else None


def rolled_with(
    ended: EndedWeek, stated: Totals, new: NewPeriod | None, *, lower_min_lots: bool = False
) -> Replan:
    """Return the week rolled with what is typed, and with what is ``stated`` where nothing is.

    A period that is kept has no totals yet, so only the demand is used.
    """
    entries = entries_of(ended)
    if ended.is_kept:
        entries = Entries(new_demand=entries.new_demand, revised=entries.revised)
    typed, demand = entries.as_numbers(ended.cut, new.period.name if new else None)
    totals = replace(
        typed,
        counted={**stated.counted, **typed.counted},
        counted_materials={**stated.counted_materials, **typed.counted_materials},
        owed=stated.owed,
        setup_items=stated.setup_items,
    )
    return replan(ended.cut, totals, new=new, demand=demand, lower_min_lots=lower_min_lots)


def setting_field(ended: EndedWeek, address: Address, seen: Value, value: Value) -> ChangeSet:
    """Return the change of one of the form's fields, which showed the stored value ``seen``."""
    return ended.document.edit((Change(address, seen, value),))


def clearing(ended: EndedWeek) -> ChangeSet:
    return ended.document.edit(changes_between(ended.typed.data, NO_DATA))
