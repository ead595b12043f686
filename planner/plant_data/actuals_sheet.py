"""The lots of some shifts with what is reported of them: the rows that a planner types into."""

from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import NamedTuple

from planner.core.calendar import Span, without
from planner.core.plant_time import on_the_wall
from planner.plant_data.actual_entries import SHEET, Entry, Record
from planner.plant_data.cells import new_row_id
from planner.plant_data.changes import Change, Changes
from planner.reports.plans_in_force import InForce, PlannedFilling
from planner.reports.shift_lots import LineShift, lots_in, parts_of


class SheetRow(NamedTuple):
    """An entry of the record, or else a lot with its planned times and no quantity.

    A time of day that is typed in the row is taken to lie in or near its ``shifts``.
    """

    entry: Entry
    lot: PlannedFilling | None
    shifts: Sequence[LineShift]


def to_the_minute(moment: datetime) -> datetime:
    return (moment + timedelta(seconds=30)).replace(second=0, microsecond=0)


def unreported(entry: Entry) -> Entry:
    """Return a lot's row as it is before anything is typed in it."""
    assert entry.since is not None and entry.until is not None
    start, end = to_the_minute(entry.since), to_the_minute(entry.until)
    return entry._replace(quantity=None, start=start, end=end)


@dataclass(frozen=True)
class ActualsSheet:
    """``rows`` are by line and time, each under the id that it has or would get in the record."""

    record: Record
    shifts: Sequence[LineShift]
    rows: dict[str, SheetRow]

    def new_row(self) -> SheetRow:
        lines = {shift.line for shift in self.shifts}
        line = lines.pop() if len(lines) == 1 else None
        entry = self.filed(self.record.names.today(self.record.names.entry(line)))
        return SheetRow(entry, None, self.shifts)

    def filed(self, added: Entry) -> Entry:
        """Return the added row marked as one of this sheet, whatever its times will be."""
        own = [shift for shift in self.shifts if shift.line == added.line] or self.shifts
        begins = min(shift.start for shift in own)
        return added._replace(since=begins, until=begins)

    def open_times(self, lot: PlannedFilling) -> list[Span]:
        """Return the lot's times that nothing reports on, in which it ran as planned."""
        spans = (span for span in self.record.actuals.spans if span.line == lot.line)
        times = ((on_the_wall(span.start), on_the_wall(span.end)) for span in spans)
        near = [(start, end) for start, end in times if start < lot.end and end > lot.start]
        return without([(lot.start, lot.end)], near)

    def rest_as_planned(self) -> Changes:
        """Return the changes that report each blank row as it was planned."""
        changes: list[Change] = []
        for key, row in self.rows.items():
            if key not in self.record.entries and row.lot is not None:
                free = self.open_times(row.lot)
                for part in parts_of(row.lot, [at for span in free for at in span]):
                    if (part.start, part.end) in free:
                        part_key, entry = _lot_entry(self.record, part)
                        changes.append(
                            self.record.change(part_key, entry._replace(quantity=part.quantity))
                        )
        return tuple(changes)


def sheet_of(
    record: Record, shifts: Sequence[LineShift], spells: Sequence[InForce], now: datetime
) -> ActualsSheet:
    first, last = min(shift.start for shift in shifts), max(shift.end for shift in shifts)
    near = {key: e for key, e in record.entries.items() if _reaches(e, first, last)}
    rows: dict[str, SheetRow] = {}
    for line in dict.fromkeys(shift.line for shift in shifts):
        own = [shift for shift in shifts if shift.line == line]
        entries = {key: entry for key, entry in near.items() if entry.line == line}
        lots = [(lot, shift) for shift in own for lot in lots_in(shift, spells, now)]
        found = dict(_line_rows(record, entries, own, lots))
        rows |= dict(sorted(found.items(), key=lambda pair: _place(pair[1])))
    without_line = {
        k: e for k, e in near.items() if e.is_added and e.line is None and k not in rows
    }
    rows |= {key: SheetRow(entry, None, shifts) for key, entry in without_line.items()}
    return ActualsSheet(record, shifts, rows)


def _reaches(entry: Entry, first: datetime, last: datetime) -> bool:
    """A row that was typed against a lot stays with the lot, whenever it ran."""
    spans = [(entry.since, entry.until)]
    if entry.planned is None:
        spans.append((entry.start, entry.end))
    return any(
        first <= on_the_wall(start) < last or on_the_wall(start) < first < on_the_wall(end)
        for start, end in spans
        if start and end
    )


def _place(row: SheetRow) -> datetime:
    """A row that is being added stays at the end, where it is typed."""
    start = row.lot.start if row.lot else row.entry.start if row.entry.row else None
    return on_the_wall(start) if start else datetime.max


def _line_rows(
    record: Record,
    entries: dict[str, Entry],
    shifts: Sequence[LineShift],
    lots: Iterable[tuple[PlannedFilling, LineShift]],
) -> Iterator[tuple[str, SheetRow]]:
    cuts = [
        on_the_wall(at) for e in entries.values() if e.is_span for at in (e.since, e.until) if at
    ]
    typed = {key: lot for key, entry in entries.items() if (lot := _lot_of(entry))}
    blank = {}
    for lot, shift in lots:
        taken = [(one.start, one.end) for one in typed.values() if one.item == lot.item]
        for part in parts_of(lot, [*cuts, *(at for span in taken for at in span)]):
            if without([(part.start, part.end)], taken):
                blank[part] = shift
    for key, entry in entries.items():
        own = [shift for shift in shifts if _reaches(entry, shift.start, shift.end)]
        if own and key in typed:
            yield key, SheetRow(entry, typed[key], own)
        elif own and not entry.is_span:
            match = (
                _only_match(entry, entries.values(), blank, shifts) if entry.is_from_file else None
            )
            if match:
                del blank[match]
            yield key, SheetRow(entry, match, shifts)
    for lot, shift in blank.items():
        key, entry = _lot_entry(record, lot)
        yield key, SheetRow(record.names.today(entry), lot, [shift])


def _only_match(
    entry: Entry,
    entries: Iterable[Entry],
    lots: Iterable[PlannedFilling],
    shifts: Sequence[LineShift],
) -> PlannedFilling | None:
    """Return the planned row that a file's row is all of, if there is such a one."""

    def meet(one: Entry, lot: PlannedFilling) -> bool:
        return one.item == lot.item and _reaches(one, lot.start, lot.end)

    met = [lot for lot in lots if meet(entry, lot)]
    if len(met) != 1 or not entry.start or not entry.end:
        return None
    is_within = (
        shifts[0].start <= on_the_wall(entry.start) and on_the_wall(entry.end) <= shifts[-1].end
    )
    rivals = sum(one.is_from_file and meet(one, met[0]) for one in entries)
    return met[0] if is_within and rivals == 1 else None


def _lot_of(entry: Entry) -> PlannedFilling | None:
    if entry.planned is None or entry.since is None or entry.until is None:
        return None
    return PlannedFilling(
        entry.since, entry.until, entry.line, entry.item, entry.order, entry.planned
    )


def _lot_entry(record: Record, lot: PlannedFilling) -> tuple[str, Entry]:
    """The id follows from the lot, so two people who type against it meet in one cell."""
    entry = record.names.entry(lot.line, lot.item)._replace(
        order=lot.lot_id, planned=lot.quantity, since=lot.start, until=lot.end
    )
    key = new_row_id(SHEET, [entry.line_id, entry.item_id, str(lot.start)], record.entries)
    return key, unreported(entry)
