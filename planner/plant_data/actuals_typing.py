"""What is typed in a sheet of actuals, as changes to the record."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from typing import NoReturn

from planner.core import wording
from planner.core.actuals import lot_named
from planner.core.calendar import without
from planner.core.errors import Fault, InputError
from planner.core.plant_time import on_the_wall
from planner.core.problem import Problem
from planner.plant_data.actual_entries import Entry, Record, cell_of
from planner.plant_data.actuals_sheet import ActualsSheet, SheetRow, to_the_minute, unreported
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import Change, Changes
from planner.plant_data.grid import Deleting, TypedCell, Typing
from planner.plant_data.typed_values import mark_proven_by, text_of
from planner.reports.plans_in_force import line_names
from planner.reports.shift_lots import BETWEEN_SHIFTS, LineShift
from planner.reports.times import end_in_words
from planner.workbook import schema
from planner.workbook.cells.dates import as_moment, read_clock, read_date
from planner.workbook.cells.names import Names, label, nearest, quoted
from planner.workbook.cells.numbers import AmbiguousNumber, BadValue, read_number
from planner.workbook.cells.units import Scale

LINE, ORDER, ITEM, QUANTITY, FROM, TO = "Line", "Order", "Item", "Quantity", "From", "To"


def texts_of(row: SheetRow) -> dict[str, str]:
    """Return the row's cells that can be typed in, by column."""
    entry = row.entry
    names = {LINE: entry.line or "", ORDER: entry.order or "", ITEM: entry.item}
    times = {FROM: _time_text(row, FROM, entry.start), TO: _time_text(row, TO, entry.end)}
    return names | {QUANTITY: text_of(entry.quantity, NO_DATA)} | times


def _time_text(row: SheetRow, column: str, moment: datetime | None) -> str:
    """The day is left out if the time of day alone would be read as this time."""
    if moment is None:
        return ""
    moment = on_the_wall(moment).replace(second=0, microsecond=0)
    if _nearest_time(row, column, 60 * moment.hour + moment.minute) != moment:
        return f"{moment:%Y-%m-%d %H:%M}"
    return end_in_words(moment) if column == TO else f"{moment:%H:%M}"


def _nearest_time(row: SheetRow, column: str, minute: float) -> datetime:
    shifts = [shift for shift in row.shifts if shift.line == row.entry.line] or row.shifts
    named = [shift for shift in shifts if shift.name != BETWEEN_SHIFTS] or shifts
    first = datetime.combine(shifts[0].start.date(), time()) + timedelta(minutes=round(minute))
    start = on_the_wall(row.entry.start or shifts[0].start) if column == TO else datetime.min

    def distance(moment: datetime, own: Sequence[LineShift]) -> timedelta:
        return min(max(shift.start - moment, moment - shift.end, timedelta()) for shift in own)

    days = (first + timedelta(days=day) for day in (-1, 0, 1))
    return min(days, key=lambda at: (distance(at, shifts), distance(at, named), at <= start, at))


@dataclass(frozen=True)
class SheetEditor:
    """Edits of the ``sheet`` as it was drawn, made on the ``record`` as it is now.

    ``lots`` has the item of each lot that can be named, and ``problem`` the lines and the items.
    """

    sheet: ActualsSheet
    record: Record
    problem: Problem
    lots: Mapping[str, str]
    now: datetime

    def typed(self, typing: Typing, mark: str | None = None) -> Changes:
        """Return the changes. A cell that cannot be so raises ``InputError``."""
        mark = mark_proven_by(c.text for c in typing.cells if c.column == QUANTITY) or mark
        by_row: dict[str, list[TypedCell]] = {}
        for cell in typing.cells:
            by_row.setdefault(cell.row, []).append(cell)
        rows: dict[str, tuple[Entry | None, Entry | None]] = {}
        for key, cells in by_row.items():
            row = new = self._row(key)
            is_cleared = any(c.column == QUANTITY and not label(c.text) for c in cells)
            if is_cleared and not row.entry.is_added and row.entry.quantity is not None:
                rows[key] = self._as_seen(row, cells, mark), None
                continue
            for cell in cells:
                new = new._replace(entry=self._with(new, cell.column, label(cell.text), mark))
            rows[key] = self._as_seen(row, cells, mark), _unless_blank(new.entry)
        return self._changes(rows)

    def deleted(self, deleting: Deleting) -> Changes:
        """Return the changes after which these rows are not reported."""
        seen = {
            key: [TypedCell(key, column, text, "") for column, text in texts.items()]
            for key, texts in deleting.rows.items()
        }
        return self._changes(
            {key: (self._as_seen(self._row(key), seen[key]), None) for key in seen}
        )

    def _row(self, key: str) -> SheetRow:
        drawn = self.sheet.rows.get(key) or self.sheet.new_row()
        if entry := self.record.entries.get(key):
            return drawn._replace(entry=entry)
        return (
            drawn if drawn.entry.planned is None else drawn._replace(entry=unreported(drawn.entry))
        )

    def _as_seen(
        self, row: SheetRow, cells: Sequence[TypedCell], mark: str | None = None
    ) -> Entry | None:
        """Return the entry as the person saw it, which someone else may have changed since."""
        texts = texts_of(row)
        for cell in cells:
            if texts.get(cell.column, cell.was) != cell.was and (
                cell.was or cell.column == QUANTITY
            ):
                with suppress(InputError):  # their own last entry, which was refused
                    row = row._replace(entry=self._with(row, cell.column, label(cell.was), mark))
        return _unless_blank(row.entry)

    def _changes(self, rows: Mapping[str, tuple[Entry | None, Entry | None]]) -> Changes:
        changes, taken_back = [], []
        for key, (seen, new) in rows.items():
            stored = self.record.entries.get(key)
            if new != stored:
                change = self.record.change(key, new)
                changes.append(change if seen == stored else change._replace(before=cell_of(seen)))
            if stored and stored.is_from_file and new is None:
                taken_back.append(self._row(key))
        return (*changes, *self._no_longer_covered(taken_back))

    def _no_longer_covered(self, rows: Sequence[SheetRow]) -> Iterator[Change]:
        """A file's row that is deleted leaves its time unreported, as a typed one does."""
        holes = [
            (row.entry.line, on_the_wall(one.start), on_the_wall(one.end))
            for row in rows
            for one in (row.entry, row.lot)
            if one and one.start and one.end
        ]
        rest = []
        for key, entry in self.record.entries.items() if holes else ():
            if entry.is_span and entry.since and entry.until:
                whole = [(on_the_wall(entry.since), on_the_wall(entry.until))]
                left = without(whole, (hole[1:] for hole in holes if hole[0] == entry.line))
                if left != whole:
                    yield self.record.change(key, None)
                    rest += [entry._replace(since=start, until=end) for start, end in left]
        yield from self.record.additions(rest)

    def _with(self, row: SheetRow, column: str, text: str, mark: str | None) -> Entry:
        entry = row.entry
        if text == texts_of(row).get(column, text):
            return entry
        try:
            if column == QUANTITY:
                return entry._replace(quantity=_quantity(row, text, mark) if text else None)
            if column in (FROM, TO):
                moment = self._time(row, column, text)
                return (
                    entry._replace(start=moment) if column == FROM else entry._replace(end=moment)
                )
        except BadValue as error:
            _refuse(f"{column} of {entry.subject} is {error.what}.", error.remedy)
        if entry.planned is not None and text:
            remedy = "If something else was filled, type 0 for it and add a row at the end."
            _refuse(f"{entry.subject} is a lot of the plan, so its {column.lower()} stays.", remedy)
        if entry.planned is not None or (entry.is_from_file and column != ORDER and not text):
            return entry
        named = self.record.names.today(self._named(entry, column, text))
        return self.sheet.filed(named) if entry.is_added and named.line != entry.line else named

    def _time(self, row: SheetRow, column: str, text: str) -> datetime | None:
        """A lot's time that is cleared is the planned one again."""
        if not text:
            entry = row.entry if row.entry.planned is None else unreported(row.entry)
            return None if entry.is_added else entry.start if column == FROM else entry.end
        if isinstance(dated := read_date(text, None), datetime):
            moment = to_the_minute(as_moment(dated))
        else:
            moment = _nearest_time(row, column, read_clock(text))
        if moment > self.now:
            what = f"{wording.moment(moment)}, but it is only {wording.moment(self.now)}"
            raise BadValue(what, "Report what has been filled so far, and the rest later.")
        return moment

    def _named(self, entry: Entry, column: str, text: str) -> Entry:
        line, item, order = entry.line, entry.item, entry.order
        data, lines = self.problem.arrays, line_names(self.problem)
        if column == LINE:
            line = _listed(schema.LINES, text, [name for name in lines if name]) or None
        elif column == ITEM:
            item = _listed(schema.ITEMS, text, list(data.item_index))
        elif not text:
            order = None
        elif order := lot_named(text, self.lots):
            item = item or self.lots[order]
        else:
            _refuse_unknown(f"No lot has the id {quoted(text)}.", text, list(self.lots))
        if line is None and column != LINE and item in data.item_index:
            pairs = zip(lines, data.lines, strict=True)
            able = [name for name, own in pairs if own.can_make[data.item_index[item]]]
            line = able[0] if len(able) == 1 else None
        named = self.record.names.entry(line, item)
        return entry._replace(
            line=named.line, line_id=named.line_id, item=item, item_id=named.item_id, order=order
        )


def _unless_blank(entry: Entry) -> Entry | None:
    if entry.planned is not None:
        return None if entry == unreported(entry) else entry
    parts = (entry.item or None, entry.order, entry.quantity, entry.start, entry.end)
    return entry if entry.line or any(part is not None for part in parts) else None


def _quantity(row: SheetRow, text: str, mark: str | None) -> float:
    """The readings of 4,200 are a thousand times apart, so the planned quantity tells which."""
    try:
        return read_number(text, "units", Scale(), mark)
    except AmbiguousNumber:
        if row.lot is None:
            raise
        small, large = sorted(read_number(text, "units", Scale(), one) for one in ".,")
        return large if row.lot.quantity**2 > small * large else small


def _listed(sheet: str, text: str, names: list[str]) -> str:
    if not text:
        return ""
    found = Names(schema.LISTS[sheet].lower(), names).find(text)
    return found or _refuse_unknown(f"{quoted(text)} is not in {sheet}.", text, names)


def _refuse_unknown(message: str, text: str, names: list[str]) -> NoReturn:
    near = nearest(text, names)
    _refuse(message, f"Did you mean {quoted(near)}?" if near else "Check its spelling.")


def _refuse(message: str, remedy: str) -> NoReturn:
    raise InputError([Fault(message=message, remedy=remedy)])
