"""The record of actuals as a document's cells.

Each entry is one cell, so that a clash or an undo never leaves half of it. It holds its item and
its line by id, to follow a rename, and by name, to outlast a deletion.
"""

from collections.abc import Iterable, Iterator, Mapping
from datetime import datetime
from functools import lru_cache
from typing import NamedTuple

from planner.core import wording
from planner.core.actuals import (
    Actuals,
    ReportedSpan,
    in_order,
    joined_spans,
    times_in_words,
    updated,
)
from planner.core.plant_time import on_the_wall
from planner.core.problem import Actual
from planner.plant_data.cells import VALUE, Address, PlantData, Value, new_row_id
from planner.plant_data.changes import Change, Changes
from planner.workbook import schema
from planner.workbook.cells.names import fold

SHEET = "Filled"
_TAG = "actual"  # it begins an entry's cell, which could otherwise be taken for a link
_AGAIN = " again"  # after a time in the second pass of an hour that repeats


class Entry(NamedTuple):
    """A row of the actuals, which may still lack something, or a span that a file has reported.

    Besides its own time, it reports on the time from ``since`` to ``until``. If it was typed
    against a lot, those are the lot's times, and ``planned`` is the lot's quantity in them. A row
    that was added by hand has the start of its sheet as both, and one from a file has neither.
    """

    line: str | None = None
    line_id: str = ""
    item: str = ""
    item_id: str = ""
    order: str | None = None
    quantity: float | None = None
    start: datetime | None = None
    end: datetime | None = None
    planned: float | None = None
    since: datetime | None = None
    until: datetime | None = None

    @property
    def is_span(self) -> bool:
        return not self.item and self.since != self.until

    @property
    def is_added(self) -> bool:
        return self.planned is None and self.since is not None and self.since == self.until

    @property
    def is_from_file(self) -> bool:
        return self.since is None

    @property
    def ends_too_soon(self) -> bool:
        if self.start is None or self.end is None or self.end.fold or self.end.tzinfo:
            return False  # in an hour that repeats, a row may seem to
        return self.end < on_the_wall(self.start)

    @property
    def row(self) -> Actual | None:
        """The row, once it has all that it needs."""
        if not self.item or self.quantity is None or self.start is None or self.end is None:
            return None
        return Actual(
            line=self.line,
            item=self.item,
            quantity=self.quantity,
            start=self.start,
            end=self.end,
            order=self.order,
        )

    @property
    def did_not_run(self) -> bool:
        return self.planned is not None and self.quantity == 0

    @property
    def subject(self) -> str:
        """Such as "Cola on Line 1"."""
        if self.is_span:
            return self.line or "The line"
        return " on ".join(filter(None, (self.item or "A new row", self.line)))

    @property
    def figures(self) -> str:
        """Such as "4,000 (Mon 1 Mar 06:00 to 09:10)"."""
        if self.is_span and self.since and self.until:
            return f"reported for {times_in_words(self.since, self.until)}"
        amount = "no quantity yet" if self.quantity is None else wording.number(self.quantity)
        if self.start and self.end:
            return f"{amount} ({times_in_words(self.start, self.end)})"
        return amount

    def named(self, names: Mapping[str, str]) -> "Entry":
        """Return it under the names that these ids have."""
        line, item = names.get(self.line_id, self.line), names.get(self.item_id, self.item)
        return (
            self if (line, item) == (self.line, self.item) else self._replace(line=line, item=item)
        )


def cell_of(entry: Entry | None) -> Value:
    if entry is None:
        return None
    return (_TAG, *map(_text, entry))


def _text(field: object) -> str:
    if isinstance(field, datetime) and field.fold:
        return f"{field}{_AGAIN}"
    return "" if field is None else str(field)


def entry_in(value: Value) -> Entry | None:
    if not isinstance(value, tuple) or value[:1] != (_TAG,):
        return None
    _, line, line_id, item, item_id, order, quantity, start, end, planned, since, until = value
    return Entry(
        *(line or None, line_id, item, item_id, order or None),
        *(_number(quantity), _time(start), _time(end)),
        *(_number(planned), _time(since), _time(until)),
    )


def _number(text: str) -> float | None:
    return float(text) if text else None


def _time(text: str) -> datetime | None:
    if text.endswith(_AGAIN):
        return datetime.fromisoformat(text.removesuffix(_AGAIN)).replace(fold=1)
    return datetime.fromisoformat(text) if text else None


class PlantNames:
    """Today's names of the plant's items and lines. The only line of a plant has none."""

    def __init__(self, plant: PlantData) -> None:
        self._ids = {sheet: plant.ids(sheet) for sheet in (schema.ITEMS, schema.LINES)}
        lines = plant.names(schema.LINES)
        self.by_id = {row: n for row, n in (plant.names(schema.ITEMS) | lines).items() if n}
        self._only_line = next(iter(lines)) if len(lines) == 1 else ""
        self.has_several_lines = len(lines) > 1

    def id_of(self, sheet: str, name: str | None) -> str:
        """Return the id of a name. One that is not listed gets the id of an upload."""
        if not name:
            return self._only_line if sheet == schema.LINES else ""
        return self._ids[sheet].get(name) or new_row_id(sheet, [fold(name)])

    def line(self, row: str, otherwise: str | None) -> str | None:
        return None if row == self._only_line else self.by_id.get(row, otherwise)

    def entry(self, line: str | None, item: str = "") -> Entry:
        """Return an entry that has only these names, with their ids."""
        line_id = self.id_of(schema.LINES, line)
        return Entry(self.by_id.get(line_id, line), line_id, item, self.id_of(schema.ITEMS, item))

    def row_entry(self, row: Actual) -> Entry:
        return self.entry(row.line, row.item)._replace(
            order=row.order, quantity=float(row.quantity), start=row.start, end=row.end
        )

    def span_entry(self, span: ReportedSpan) -> Entry:
        return self.entry(span.line)._replace(since=span.start, until=span.end)

    def today(self, entry: Entry) -> Entry:
        entry = entry.named(self.by_id)
        return (
            entry._replace(line=None) if entry.line and entry.line_id == self._only_line else entry
        )


class Record:
    """The plant's actuals under today's names. ``entries`` are by their rows' ids."""

    def __init__(self, cells: PlantData, plant: PlantData) -> None:
        self._cells, self.names = cells, PlantNames(plant)
        stored = (
            (row, entry_in(own.get(VALUE))) for row, own in cells.sheets.get(SHEET, {}).items()
        )
        self.entries = {row: self.names.today(entry) for row, entry in stored if entry}
        self.rows = {
            row: actual
            for row, entry in self.entries.items()
            if not entry.did_not_run and (actual := self._counted(entry))
        }
        self.actuals = Actuals(in_order(self.rows.values()), joined_spans(self._spans()))

    @property
    def unfinished(self) -> dict[str, Entry]:
        """The rows that do not count yet, because something is missing or they end too soon."""
        return {
            row: entry
            for row, entry in self.entries.items()
            if not (row in self.rows or entry.is_span or entry.did_not_run)
        }

    def _counted(self, entry: Entry) -> Actual | None:
        lacks_line = entry.is_added and entry.line is None and self.names.has_several_lines
        return None if lacks_line or entry.ends_too_soon else entry.row

    def _spans(self) -> Iterator[ReportedSpan]:
        for key, entry in self.entries.items():
            if row := self.rows.get(key):
                yield ReportedSpan(row.line, row.start, row.end)
            counts = row or entry.is_span or entry.did_not_run
            if counts and entry.since and entry.until and entry.since != entry.until:
                yield ReportedSpan(entry.line, entry.since, entry.until)

    def change(self, row: str, entry: Entry | None) -> Change:
        """Return the change that puts this entry in the row, or removes the row."""
        address = Address(SHEET, row, VALUE)
        return Change(address, self._cells.value(address), cell_of(entry))

    def additions(self, entries: Iterable[Entry]) -> Iterator[Change]:
        taken = set(self.entries)
        for entry in entries:
            taken.add(row := new_row_id(SHEET, map(str, entry), taken))
            yield self.change(row, entry)

    def merging(self, new: Actuals) -> tuple[Changes, tuple[Actual, ...]]:
        """Return the changes that take the new actuals in, and the rows that they replace."""
        entries = {}
        for entry in map(self.names.row_entry, new.rows):
            if row := self.names.today(entry).row:
                entries[row] = entry
        spans = [self.names.span_entry(span) for span in new.spans]
        named = (self.names.today(entry).line for entry in spans)
        new_spans = (span._replace(line=line) for span, line in zip(new.spans, named, strict=True))
        merged, replaced = updated(self.actuals, Actuals(tuple(entries), tuple(new_spans)))
        if merged == self.actuals:
            return (), ()
        gone, known = set(replaced), set(self.actuals.rows)
        removed = [key for key, row in self.rows.items() if row in gone]
        # The times that a replaced row reported on stay reported.
        times = [ReportedSpan(row.line, row.start, row.end) for row in replaced]
        for entry in (self.entries[key] for key in removed):
            if entry.since and entry.until:
                times.append(ReportedSpan(entry.line, entry.since, entry.until))
        spans += [self.names.span_entry(span) for span in joined_spans(times)]
        added = [entry for row, entry in entries.items() if row not in known]
        stored = set(self.entries.values())
        added += [one for one in spans if one.is_span and self.names.today(one) not in stored]
        return (*(self.change(key, None) for key in removed), *self.additions(added)), replaced


@lru_cache(maxsize=4)
def record_in(cells: PlantData, plant: PlantData) -> Record:
    return Record(cells, plant)
