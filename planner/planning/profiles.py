"""The plant's profiles: what its planners have confirmed about each shape of export.

A profile is a row of the document ``PROFILES``, with a cell for each topic that it answers.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from itertools import chain, count

from planner.core.errors import Fault, InputError
from planner.planning.data import apply_quietly
from planner.plant_data.cells import NO_DATA, VALUE, Address, PlantData, Value
from planner.plant_data.changes import changes_between
from planner.runs import ChangeSet, StoreReader
from planner.runs.records import ANSWERS, PROFILES
from planner.runs.store import Store, writing
from planner.workbook import Choices, FileTable, Profile, Reading
from planner.workbook.layout.profile_match import lasting_words
from planner.workbook.mapping_file import faults_in
from planner.workbook.meanings import NOT_NEEDED
from planner.workbook.profiles import TABLE

_SHEET, _NAME, _SOURCE, _TOTAL = "Profiles", "name", "source", "last total"


@dataclass(frozen=True)
class Remembered:
    """The ``answers`` are from before there were profiles. Each moves to one when it is used."""

    profiles: tuple[Profile, ...] = ()
    answers: Choices = field(default_factory=dict)


def remembered(store: StoreReader) -> Remembered:
    rows = store.latest(ANSWERS).data.sheets.get(ANSWERS, {})
    answers = {key: str(row[VALUE]) for key, row in rows.items()}
    return Remembered(_profiles_in(store.latest(PROFILES).data), answers)


def remember(store: StoreReader, reading: Reading, *, is_confirmed: bool) -> None:
    with writing(store) as writer:
        remember_within(writer, reading, None, is_confirmed=is_confirmed)


def remember_within(
    writer: Store, reading: Reading, upload: str | None, *, is_confirmed: bool
) -> None:
    """Keep the profiles of the tables that a person has ``confirmed``, or answered for."""
    today = writer.latest(PROFILES).data
    profiles = {profile.name: profile for profile in _profiles_in(today)}
    for table in reading.file_tables:
        starts = (table.key, f"{table.key.partition('|')[0]}||")  # its own, and its whole file's
        asked = [q for q in reading.questions if q.key in (s + q.topic for s in starts)]
        answered = (q for q in asked if q.is_remembered and q.answer)
        is_answered = any(q.topic in table.profile.answers or q.is_in_mapping for q in answered)
        once = {q.topic for q in asked if not (q.is_remembered or q.is_from_profile)}
        own = table.matched if table.is_its_own else None
        if own and not is_confirmed:
            profiles[own.name] = _added_to(profiles.get(own.name, own), table, once)
        elif own or is_answered or (is_confirmed and not table.is_template):
            earlier = profiles.pop(own.name if own else table.profile.name, None)
            profiles[table.profile.name] = _joined(table, earlier, once)
    apply_quietly(writer, PROFILES, changes_between(today, _cells(profiles.values())), upload)
    older = writer.latest(ANSWERS).data
    moved = (Address(ANSWERS, q.memory_key, VALUE) for q in reading.questions if q.memory_key)
    rest = older.with_values((address, None) for address in moved)
    apply_quietly(writer, ANSWERS, changes_between(older, rest), upload)


def _added_to(profile: Profile, table: FileTable, once: set[str]) -> Profile:
    """With nobody looking on, no answer is changed and no new column is taken as seen."""
    new = {
        t: a
        for t, a in table.profile.answers.items()
        if a not in ("", NOT_NEEDED) and t not in once
    }
    kept = {t: a for t, a in profile.answers.items() if a != NOT_NEEDED or t not in new}
    return replace(profile, answers=new | kept, total=table.profile.total)


def _joined(table: FileTable, earlier: Profile | None, once: set[str]) -> Profile:
    """Two files of one upload may share a profile, and each have values that the other lacks."""
    shares = earlier is not None and earlier != table.matched and earlier.table == table.table
    answers = {**(earlier.answers if earlier and shares else {}), **table.profile.answers}
    answers = {topic: answer for topic, answer in answers.items() if answer and topic not in once}
    return replace(table.profile, answers=answers, row=earlier.row if earlier else "")


def changing(seen: Iterable[Profile], old: Profile, new: Profile) -> ChangeSet:
    """Return the change of one of the ``seen`` profiles. Raise ``InputError`` if it is unsound."""
    faults = [Fault(message=f"In this profile, {m}", remedy=r) for m, r in faults_in(new)]
    if not new.name or any(other.name == new.name and other.row != old.row for other in seen):
        message = f"Another profile is called '{new.name}'." if new.name else "It has no name."
        faults.append(Fault(message=message, remedy="Give it a name of its own."))
    if faults:
        raise InputError(faults)
    changes = changes_between(_cells([old]), _cells([replace(new, row=old.row)]))
    return ChangeSet(changes, "Edited the profile", new.name, PROFILES)


def deleting(profile: Profile) -> ChangeSet:
    changes = changes_between(_cells([profile]), NO_DATA)
    return ChangeSet(changes, "Deleted the profile", profile.name, PROFILES)


def replaced_by(seen: Sequence[Profile], new: Profile) -> Profile | None:
    """Return the profile of that name, or else the one for the same export."""
    shape = lasting_words(new.source), new.meanings.keys()
    alike = (old for old in seen if (lasting_words(old.source), old.meanings.keys()) == shape)
    return next((old for old in seen if old.name == new.name), None) or next(alike, None)


def adding(seen: Sequence[Profile], new: Iterable[Profile], file: str) -> ChangeSet:
    """Return the changes that take in a mapping file's profiles."""
    kept, added = list(seen), []
    for profile in new:
        if old := replaced_by(kept, profile):
            kept.remove(old)
        added.append(replace(profile, row=old.row if old else ""))
    changes = changes_between(_cells(seen), _cells([*kept, *added]))
    return ChangeSet(changes, "Uploaded the mapping", file, PROFILES)


def _cells(profiles: Iterable[Profile]) -> PlantData:
    """A new profile's row is called after it, so that the history can name it."""
    profiles, cells = list(profiles), list[tuple[Address, Value]]()
    taken = {profile.row for profile in profiles}
    for profile in profiles:
        free = (
            n
            for n in chain([profile.name], (f"{profile.name} ({k})" for k in count(2)))
            if n not in taken
        )
        taken.add(row := profile.row or next(free))
        own = {_NAME: profile.name, _SOURCE: profile.source or None, _TOTAL: profile.total}
        cells += [
            (Address(_SHEET, row, t), value) for t, value in {**profile.answers, **own}.items()
        ]
    return NO_DATA.with_values(cells)


def _profiles_in(data: PlantData) -> tuple[Profile, ...]:
    """An edit that crossed a deletion leaves cells with no name, which are no profile."""
    return tuple(
        Profile(
            name=str(cells[_NAME]),
            row=row,
            source=str(cells.get(_SOURCE, "")),
            answers={t: str(a) for t, a in cells.items() if t not in (_NAME, _SOURCE, _TOTAL)},
            total=total if isinstance(total := cells.get(_TOTAL), float) else None,
        )
        for row, cells in sorted(data.sheets.get(_SHEET, {}).items())
        if _NAME in cells and TABLE in cells
    )
