"""Changing a document: the plant's data, a what-if's tables or what is typed for next week."""

from dataclasses import dataclass

from planner import workbook
from planner.core import wording
from planner.generator.samples import Sample
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import (
    Changes,
    changed,
    changes_between,
    combined,
    inverse,
    keeping_theirs,
    with_duplicates_merged,
)
from planner.plant_data.edits import deletion_changes, typed_changes
from planner.plant_data.grid import Deleting, Typing
from planner.plant_data.tables import with_problem
from planner.plant_data.views import TableView
from planner.runs import ChangeSet, Event, EventFilter, StoreReader, Version
from planner.runs.records import EDITED, KEPT, LOADED_SAMPLE, PLANT_DATA, UPLOADED
from planner.runs.store import Store, writing

UNDID = "Undid"
BROUGHT_BACK = "Brought back"
TOOK_DATA = "Took the data of"
STARTED_BLANK = "Started from blank tables"
# The actions after which the data is no longer mainly what it was.
_NEW_SOURCES = (UPLOADED, LOADED_SAMPLE, BROUGHT_BACK, TOOK_DATA, STARTED_BLANK, KEPT)
_MOST_UNDONE = 100


@dataclass(frozen=True)
class Document:
    """What an editor works on. ``subject`` and ``run_id`` name it in the history."""

    name: str = PLANT_DATA
    start: str = ""
    subject: str = ""
    run_id: str | None = None

    def latest(self, store: StoreReader) -> Version:
        return store.latest(self.name, self.start)

    def edit(self, changes: Changes) -> ChangeSet:
        return ChangeSet(changes, EDITED, self.subject, self.name, self.run_id, start=self.start)


PLANT = Document(subject="the data")


def save(store: StoreReader, change_set: ChangeSet) -> Version | None:
    """Save the changes and return the new version, or ``None`` if everything is so already."""
    with writing(store) as writer:
        return save_within(writer, change_set)


def save_within(writer: Store, change_set: ChangeSet) -> Version | None:
    version = writer.apply(change_set)
    if version is not None and change_set.undoes:
        # Such as the profile that an upload made.
        for document, part in reversed(writer.parts_of(change_set.undoes)):
            if document != change_set.document:
                apply_quietly(writer, document, inverse(writer.changes_of(part)), version.id)
    return version


def apply_quietly(writer: Store, document: str, changes: Changes, amends: str | None) -> None:
    """Make a side effect's changes, except where someone has set something else since."""
    kept = keeping_theirs(writer.latest(document).data, changes)
    writer.apply(ChangeSet(kept, document=document, amends=amends))


def type_into(
    store: StoreReader, document: Document, view: TableView, typing: Typing, mark: str | None = None
) -> Version | None:
    """Save what was typed or pasted. ``mark`` is the decimal mark that the person has named."""
    with writing(store) as writer:
        changes = typed_changes(document.latest(writer).data, view, typing, mark)
        return writer.apply(document.edit(changes)) if changes else None


def deletion(store: StoreReader, document: Document, sheet: str, deleting: Deleting) -> ChangeSet:
    """Return the deletion of the rows and of all that goes with them, to be shown and saved."""
    return document.edit(deletion_changes(document.latest(store).data, sheet, deleting))


def sample_in_place(store: StoreReader, sample: Sample) -> ChangeSet:
    today = store.latest().data
    data = with_problem(today, workbook.read(*sample.paths))
    return ChangeSet(changes_between(today, data), LOADED_SAMPLE, sample.title)


def blank_in_place(store: StoreReader) -> ChangeSet:
    return ChangeSet(changes_between(store.latest().data, NO_DATA), STARTED_BLANK)


def bringing_back(store: StoreReader, event: Event) -> ChangeSet:
    """Return the changes that make the event's document what it was just after the event."""
    assert event.document is not None and event.version is not None
    today, then = store.latest(event.document), store.version(event.version)
    changes = changes_between(today.data, then.data)
    return ChangeSet(changes, BROUGHT_BACK, event_in_words(event), event.document)


def undoing(store: StoreReader, version: str) -> ChangeSet:
    """Return the inverse of the change that made this version. Later changes stay."""
    parts = store.parts_of(version)
    document = parts[0][0]
    changes = combined(store.changes_of(part) for name, part in parts if name == document)
    subject = "".join(map(event_in_words, store.history(EventFilter(version=version))))
    base = changed(store.version(version).data, changes)
    changes = with_duplicates_merged(store.latest(document).data, inverse(changes), base)
    return ChangeSet(changes, UNDID, subject, document, undoes=version)


def event_in_words(event: Event) -> str:
    """Return such as "Uploaded demand.csv (Mon 2 Nov 06:00)"."""
    subject = "" if event.undoes else event.subject  # or each undo would quote the one before
    return f"{f'{event.action} {subject}'.strip()} ({wording.moment(event.time)})"


def own_edits(store: StoreReader, document: Document) -> list[str]:
    """Return the versions of the person's latest edits that stand, oldest first."""
    only = EventFilter(document.name, who=store.who, actions=(EDITED, UNDID))
    standing: list[str] = []
    undone: set[str] = set()  # the versions that took back one of these edits
    for event in reversed(store.history(only, limit=_MOST_UNDONE)):
        assert event.version is not None
        if event.undoes in standing:
            standing.remove(event.undoes)
            undone.add(event.version)
        elif event.undoes is None or event.undoes in undone:
            standing.append(event.version)
    return standing


def source_of_data(store: StoreReader) -> Event | None:
    """Return the upload or the like that the plant's data last came from, and that stands."""
    events = store.history(EventFilter(PLANT_DATA, actions=_NEW_SOURCES), limit=_MOST_UNDONE)
    return next((e for e in events if e.version and not store.is_undone(e.version)), None)


def has_own_data(store: StoreReader) -> bool:
    """Return whether the plant has any data other than an untouched sample."""
    last = store.history(EventFilter(PLANT_DATA), limit=1)
    return bool(store.latest().data.sheets) and [e.action for e in last] != [LOADED_SAMPLE]
