"""Taking in files. The plant's data changes unasked only by the template's own sound sheets."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import UTC, datetime

from planner import workbook
from planner.core.errors import Fault
from planner.core.problem import Problem
from planner.planning.data import UNDID, has_own_data, save_within
from planner.planning.profiles import Remembered, remember_within, remembered
from planner.plant_data.cells import PlantData
from planner.plant_data.changes import Changes, changes_between, made_on
from planner.plant_data.tables import problem_in, tables_of, with_problem, with_tables
from planner.runs import ChangeSet, DataConflict, StoreReader, Version
from planner.runs.records import UPLOADED
from planner.runs.store import writing
from planner.workbook import Choices, Reading, schema

_SAME_ORDERS = "same orders uploaded at"

Files = tuple[tuple[str, bytes], ...]


@dataclass(frozen=True, kw_only=True)
class Upload:
    """Files as they were read. Put over the version ``base``, they give ``data``.

    ``seen`` is the version that was on the person's page when they uploaded.

    Once it is in use, ``taken`` is the data that it was saved as, in ``version`` if that changed
    anything. Changes that were ``refused`` for a clash wait for the person to ``settle`` them.
    """

    files: Files
    seen: Version
    base: Version
    choices: Choices
    remembered: Remembered
    starts_afresh: bool
    reading: Reading
    data: PlantData
    taken: PlantData | None = None
    version: str | None = None
    refused: ChangeSet | None = None

    @property
    def names(self) -> str:
        return ", ".join(name for name, _ in self.files)

    @property
    def is_in_use(self) -> bool:
        return self.taken is not None

    @property
    def changes(self) -> Changes:
        return changes_between(self.base.data, self.data)

    @property
    def removes_rows(self) -> bool:
        """Whether any row would go but a period, as those do whenever the demand moves on."""
        return any(c.deletes_row and c.address.sheet != schema.PERIODS for c in self.changes)

    @property
    def keeps_earlier_tables(self) -> bool:
        """Whether a table with values in it came from the data before, not from the files."""
        given = {understood.table for understood in self.reading.understood}
        return bool(
            (self.base.data.sheets.keys() & self.data.sheets.keys() & schema.SHEETS.keys()) - given
        )

    @property
    def repeats_the_orders(self) -> bool:
        """Whether there is a list of orders, outside the plant's workbook, that is no change."""
        files = {understood.table: understood.file for understood in self.reading.understood}
        is_list = files.get(schema.ORDERS) not in (None, files.get(schema.ITEMS))
        return is_list and all(c.address.sheet != schema.ORDERS for c in self.changes)

    @property
    def problem(self) -> Problem | None:
        return problem_in(self.data)[0] if self.reading.is_readable else None

    @property
    def faults(self) -> Sequence[Fault]:
        """The reader also finds fault with what a removed row leaves behind, which goes with it."""
        if not self.reading.is_readable:
            return [fault for fault in self.reading.faults if fault.file] or self.reading.faults
        return problem_in(self.data)[1] if self.removes_rows else self.reading.faults


def upload(
    store: StoreReader,
    seen: Version,
    files: Files,
    choices: Choices | None = None,
    starts_afresh: bool = False,
) -> Upload:
    """Read the files, and take them in unless the person should be asked first."""
    read = _read(files, seen, store.latest(), choices or {}, remembered(store), starts_afresh)
    return take_in(store, read) if _needs_no_asking(store, read) else read


def answer(store: StoreReader, old: Upload, choices: Choices, starts_afresh: bool) -> Upload:
    """Read the files in another way. Of an upload in use, only what that changes is changed."""
    if old.taken is None:
        return upload(store, old.seen, old.files, choices, starts_afresh)
    new = _read(old.files, old.seen, old.base, choices, old.remembered, starts_afresh)
    new = replace(new, taken=old.taken, version=old.version)
    gets_worse = old.reading.problem is not None or (new.removes_rows and not old.removes_rows)
    if new.reading.is_readable and (new.reading.problem is not None or not gets_worse):
        changes = changes_between(old.taken, new.data)
        action = "Read again" if old.version else UPLOADED
        return settle(store, new, ChangeSet(changes, action, new.names, amends=old.version))
    changes = changes_between(old.taken, old.base.data)
    return settle(store, new, ChangeSet(changes, UNDID, new.names, undoes=old.version))


def checked_again(store: StoreReader, staged: Upload) -> Upload:
    """Return the upload as it reads today, if the data or the profiles have changed since."""
    today, known = store.latest(), remembered(store)
    if today.id == staged.base.id and known == staged.remembered:
        return staged
    return _read(staged.files, staged.seen, today, staged.choices, known, staged.starts_afresh)


def take_in(store: StoreReader, shown: Upload) -> Upload:
    """This confirms how its tables are read, so it waits if that is no longer as it was shown."""
    staged = checked_again(store, shown)
    ways = ([table.profile.answers for table in x.reading.to_confirm] for x in (shown, staged))
    if not staged.reading.is_readable or next(ways) != next(ways):
        return staged
    changes = made_on(staged.seen.data, staged.changes)
    return settle(store, staged, ChangeSet(changes, UPLOADED, staged.names))


def settle(store: StoreReader, read: Upload, change_set: ChangeSet) -> Upload:
    """Save the upload's changes, or the side of their clash that the person chose."""
    try:
        with writing(store) as writer:
            saved = save_within(writer, change_set)
            if change_set.action == UNDID:
                return replace(read, taken=None, version=None, refused=None)
            if saved is None and not read.is_in_use:
                writer.note(UPLOADED, read.names, detail="It changed nothing.")
            if read.repeats_the_orders:
                writer.put_draft(_SAME_ORDERS, datetime.now(UTC).isoformat())
            version = read.version or (saved.id if saved else None)
            remember_within(writer, read.reading, version, is_confirmed=True)
    except DataConflict:
        return replace(read, refused=change_set)
    return replace(read, taken=read.data, version=version, refused=None)


def same_orders_uploaded_at(store: StoreReader) -> datetime | None:
    """Return when a list of orders last changed nothing, which no version of the data can show."""
    text = store.draft(_SAME_ORDERS).text
    return datetime.fromisoformat(text) if text else None


def _read(
    files: Files,
    seen: Version,
    base: Version,
    choices: Choices,
    known: Remembered,
    starts_afresh: bool,
) -> Upload:
    tables = tables_of(base.data)
    under = None if starts_afresh or not base.data.sheets else tables
    reading = workbook.load(
        files,
        base=under,
        choices={**known.answers, **choices},
        profiles=known.profiles,
        accepts_suggestions=True,
        by_day=True,
    )
    data = with_tables(base.data, reading.tables, tables) if reading.is_readable else base.data
    if reading.problem is not None and problem_in(data)[0] != reading.problem:
        # The reader matched a kept table to the new one in a way of its own, such as by a code.
        data = with_problem(base.data, reading.problem)
    return Upload(
        files=files,
        seen=seen,
        base=base,
        choices=choices,
        remembered=known,
        starts_afresh=starts_afresh,
        reading=reading,
        data=data,
    )


def _needs_no_asking(store: StoreReader, read: Upload) -> bool:
    """Files that leave faults are asked about if the data was sound, or if they delete rows."""
    if not read.reading.is_readable or read.reading.to_confirm:
        return False
    if read.reading.problem is not None or not has_own_data(store):
        return True
    return problem_in(read.base.data)[0] is None and not read.removes_rows
