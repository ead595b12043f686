"""Holding tonight's exports against those of the last good night.

A file is known by its content and by the tables that it holds, since its name may carry a date.
"""

import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import datetime

from planner.core import wording
from planner.core.days import day_of
from planner.core.errors import Fault
from planner.core.plant_time import on_the_wall, zone_named
from planner.core.problem import Order, Problem
from planner.planning.nightly.export_files import EXPORT_AGAIN, ExportFile, Folders
from planner.workbook import Understood, schema
from planner.workbook.cells.names import fold, listed

MAX_AGE_HOURS = 18.0  # enough for an export of the evening before, and too little for yesterday's

_DAILY = (*schema.ORDERS_AND_STOCK, schema.ACTUALS)  # other tables may rightly stay the same
_FEW_ROWS = 10  # a shorter table may halve from one day to the next
_FEW_ORDERS, _USUAL_SHARE_GONE = 5, 0.2  # fewer order lines, or such a share, may be cancelled
_CHECK_EXPORT = "Check that its export still runs."


@dataclass(frozen=True, kw_only=True)
class KnownFile:
    """A file of the last good night, and those of its ``tables`` that were used.

    It was ``taken`` in for that plant time, unless that has been undone.
    """

    name: str
    digest: str
    written: float
    taken: datetime | None
    ends_its_row: bool
    tables: tuple[Understood, ...]

    @property
    def holds(self) -> set[str]:
        return {table.table for table in self.tables}

    @property
    def is_plant(self) -> bool:
        """Whether it is the plant's workbook, whose lists may be blank or those it began with."""
        return schema.ITEMS in self.holds


class Exports:
    """The folders' files at a replan. Those that are ``new`` are to be read.

    The others have been taken in before. To read one again would take an old count of the stock
    for a later time, or undo what has been changed on the dashboard since.
    """

    def __init__(
        self,
        folders: Folders,
        known: Sequence[KnownFile],
        data: Problem,
        at: datetime,
        max_age_hours: float,
    ) -> None:
        self.folders, self._known, self._data = folders, known, data
        self._at, self._max_age = on_the_wall(at), max_age_hours
        taken = {x.digest: x for x in known if x.taken and x.taken <= self._at}
        self._same = {x.name: taken[x.digest] for x in folders.files if x.digest in taken}
        self.new = [file for file in folders.files if self._is_new(file)]

    def in_order(self, tables: Sequence[Understood]) -> list[ExportFile]:
        """Return the files to read, given that the ``new`` ones hold these tables.

        A plant's workbook comes first, since the exports beside it replace its tables.
        """
        names = {table.file for table in tables if table.table == schema.ITEMS}
        plant = [file for file in self.new if file.name in names]
        given = {x.table for x in tables if any(x.file == file.name for file in plant)}
        others = (x for x in self.folders.files if x not in plant)
        return plant + [x for x in others if x in self.new or self._same[x.name].holds & given]

    def as_known(self, read: Sequence[ExportFile], tables: Sequence[Understood]) -> list[KnownFile]:
        """Return all the files, with the tables that are in use once these have been ``read``."""
        given, files = {table.table for table in tables}, []
        for file in self.folders.files:
            taken: datetime | None = self._at
            own = tuple(table for table in tables if table.file == file.name)
            if file not in read:
                same = self._same[file.name]
                taken, own = same.taken, tuple(x for x in same.tables if x.table not in given)
            files.append(
                KnownFile(
                    name=file.name,
                    digest=file.digest,
                    written=file.written,
                    taken=taken,
                    ends_its_row=file.ends_its_row,
                    tables=own,
                )
            )
        return files

    def doubts(
        self,
        files: Sequence[KnownFile],
        tables: Sequence[Understood],
        was_to_fill_since: Callable[[datetime], bool],
    ) -> Iterator[Fault]:
        """Yield what is amiss with tonight's ``files``, of which these ``tables`` were read."""
        yield from self._missing({x.table for x in tables}.union(*(file.holds for file in files)))
        for file in _to_be_fresh(files):
            if message := self._staleness(file, was_to_fill_since):
                yield Fault(file=file.name, message=message, remedy=_CHECK_EXPORT)
        yield from self._half_written(files)
        for table in (x for x in tables if any(x.file == file.name for file in files)):
            earlier = [x for file in self._known for x in file.tables if x.table == table.table]
            place = Fault(file=table.file, sheet=table.sheet, message="")
            if message := _other_columns(table, earlier):
                yield replace(
                    place, message=message, remedy="Check whether its export has changed."
                )
            if message := _fewer_rows(table, earlier):
                yield replace(place, message=message, remedy=EXPORT_AGAIN)

    def lost_orders(self, gone: Sequence[Order], tables: Sequence[Understood]) -> Iterator[Fault]:
        """Yield a fault if more order lines are ``gone`` than are likely to have been cancelled."""
        own = [x for x in tables if x.table == schema.ORDERS]
        if not (gone and own and any(schema.ORDERS in file.holds for file in self._known)):
            return
        before = len(_not_yet_due(self._data, self._at))
        are_many = len(gone) >= _FEW_ORDERS and len(gone) > _USUAL_SHARE_GONE * before
        if are_many or not any(table.rows for table in own):
            message = (
                f"It may be half-written: it lacks {len(gone):,} of the "
                f"{wording.count(before, 'order line')} not yet due."
            )
            yield Fault(
                file=own[-1].file, sheet=own[-1].sheet, message=message, remedy=EXPORT_AGAIN
            )

    def _is_new(self, file: ExportFile) -> bool:
        """On a quiet day, a fresh export of the orders, stock or actuals is as it was."""
        if (same := self._same.get(file.name)) is None:
            return True
        is_daily = not same.holds.isdisjoint(_DAILY) and same in _to_be_fresh(self._known)
        return is_daily and file.written > same.written and self._is_long_ago(same.taken)

    def _is_long_ago(self, taken: datetime | None) -> bool:
        return taken is not None and (self._at - taken).total_seconds() > 3600 * self._max_age

    def _age_hours(self, written: float) -> float:
        """A replay or a simulation may date its files by the replan's time, and not the clock's."""
        at = self._at.replace(tzinfo=zone_named(self._data.time_zone)).timestamp()
        return min(time.time() - written, at - written, key=abs) / 3600

    def _missing(self, present: set[str]) -> Iterator[Fault]:
        lacking: dict[str, list[str]] = defaultdict(list)
        names = {
            x.table: file.name
            for file in self._known
            for x in file.tables
            if x.rows or not file.is_plant
        }
        for table in (table for table in names if table not in present):
            lacking[names[table]].append(table)
        for name, tables in lacking.items():
            message = (
                f"A file is missing: none holds {wording.first_few(tables, joint=', ')}, as {name} "
                "did on the last good night."
            )
            yield Fault(message=message, remedy=_CHECK_EXPORT)

    def _staleness(self, file: KnownFile, was_to_fill_since: Callable[[datetime], bool]) -> str:
        same = self._same.get(file.name)
        since = same.taken if same and self._is_long_ago(same.taken) else None
        if since and file.taken == since:
            return f"It is stale: it is the file that was taken in on {wording.moment(since)}."
        if (age := self._age_hours(file.written)) > self._max_age:
            ago, limit = wording.number(age, 0), wording.number(self._max_age)
            return f"It is stale: it was written {ago} hours ago, and the limit is {limit}."
        daily = file.holds.intersection(_DAILY)
        if not same and any(x.holds & daily and x.written > file.written for x in self._known):
            return "It is stale: it is older than the file of the last good night."
        changes_daily = (x.rows and x.table in daily - {schema.ORDERS} for x in file.tables)
        if since and any(changes_daily) and was_to_fill_since(since):
            return (
                f"It is stale: it holds just what it did on {wording.moment(since)}, though the "
                "lines were to fill since."
            )
        return ""

    def _half_written(self, files: Sequence[KnownFile]) -> Iterator[Fault]:
        for name, written in self.folders.temporary.items():
            if self._age_hours(written) <= self._max_age:
                message = "This temporary or lock file shows that an export is open or unfinished."
                yield Fault(
                    file=name, message=message, remedy="Let it finish, or delete this file."
                )
        for export, file in zip(self.folders.files, files, strict=True):
            ended = any(x.ends_its_row for x in self._known if x.holds & file.holds)
            if export in self.new and file.tables and export.is_cut_off(ended_its_row=ended):
                message = "It is half-written: it ends in the middle of a row."
                yield Fault(file=file.name, message=message, remedy=EXPORT_AGAIN)


def orders_gone(before: Problem, after: Problem, at: datetime) -> list[Order]:
    """Return the order lines that are due after that day, and are no longer listed.

    A line that only has another date or quantity is still there.
    """

    def key(order: Order) -> tuple[str, str]:
        return fold(order.number), order.item

    listed = Counter((key(x), day_of(after, x.due)) for x in after.orders)
    unmatched = []
    for order in before.orders:
        same = key(order), day_of(before, order.due)
        listed[same] -= 1
        if listed[same] < 0:
            unmatched.append(order)
    moved, gone = Counter(one for one, _ in listed.elements()), []
    for order in _not_yet_due(replace(before, orders=tuple(unmatched)), at):
        moved[key(order)] -= 1
        if moved[key(order)] < 0:
            gone.append(order)
    return gone


def gone_in_words(gone: Sequence[Order], unit: str) -> Iterator[str]:
    if gone:
        amount = wording.quantity(sum(order.quantity for order in gone), unit)
        numbers = wording.first_few(dict.fromkeys(map(wording.order, gone)))
        yield (
            f"{wording.count(len(gone), 'order line')} not yet due, for {amount}, "
            f"{'is' if len(gone) == 1 else 'are'} no longer in the orders: {numbers}."
        )


def _not_yet_due(data: Problem, at: datetime) -> list[Order]:
    """An order that is due on the day itself may have shipped."""
    return [order for order in data.orders if day_of(data, order.due) > at.date()]


def _fewer_rows(table: Understood, earlier: Sequence[Understood]) -> str:
    """A day may have had no shift, and the orders are compared line by line."""
    if table.table in (schema.ACTUALS, schema.ORDERS) or not earlier:
        return ""
    before = earlier[-1].rows
    if 2 * table.rows >= before or (table.rows and before < _FEW_ROWS):
        return ""
    return (
        f"It may be half-written: {table.table} has {wording.count(table.rows, 'row')}, "
        f"against {before:,} on the last good night."
    )


def _to_be_fresh(files: Sequence[KnownFile]) -> list[KnownFile]:
    """Return the newest file of each daily table, or else the newest of all."""
    exports = (x for x in files if not x.is_plant or schema.ACTUALS in x.holds)
    newest = {table: file for file in exports for table in _DAILY if table in file.holds}
    return list(dict.fromkeys(newest.values())) or list(files[-1:])


def _other_columns(table: Understood, earlier: Sequence[Understood]) -> str:
    now = {fold(name): name for name in table.headers}
    options = [{fold(name): name for name in one.headers} for one in earlier]
    if not options or any(now.keys() == one.keys() for one in options):
        return ""
    before, parts = options[-1], []
    for verb, own, other in (("has the new", now, before), ("lacks the", before, now)):
        if names := [name for key, name in own.items() if key not in other]:
            parts.append(f"{verb} {'column' if len(names) == 1 else 'columns'} {listed(names)}")
    return f"Since the last good night, {table.table} {' and '.join(parts)}."
