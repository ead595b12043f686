"""What a replan's files bring besides data. It is held with the run until that is released."""

from contextlib import suppress
from dataclasses import dataclass, replace
from typing import TypeVar

from planner.core.actuals import Actuals, ReportedSpan
from planner.planning.actuals import record_within
from planner.planning.nightly.export_checks import KnownFile
from planner.planning.nightly.night_log import mark_as_released
from planner.planning.origins import pending_replan
from planner.plant_data.actual_entries import Entry, PlantNames, cell_of, entry_in
from planner.runs import DamagedRun, Release, StoreReader, codec
from planner.runs.store import Store

_LAST_GOOD = "last good night"

_Kept = TypeVar("_Kept")


@dataclass(frozen=True)
class GoodNight:
    """The ``files`` that a run took in, and the ``questions`` that it was released in spite of."""

    files: tuple[KnownFile, ...] = ()
    questions: tuple[str, ...] = ()
    run_id: str = ""


@dataclass(frozen=True)
class _Held:
    """The ``actuals`` from the files of ``source`` are cells, which follow a rename."""

    source: str
    actuals: tuple[tuple[str, ...], ...]
    night: GoodNight | None


def last_good_night(store: StoreReader) -> GoodNight:
    """Return the files and questions of the last night that released or found nothing new.

    If its changes to the data have been undone, its files are to be taken in again.
    """
    night = _read(store, _LAST_GOOD, GoodNight) or GoodNight()
    with suppress(DamagedRun):
        if (run := store.get(night.run_id)) and pending_replan(store, run):
            return replace(night, files=tuple(replace(x, taken=None) for x in night.files))
    return night


def keep_good_night(writer: Store, night: GoodNight, run_id: str) -> None:
    writer.put_draft(_LAST_GOOD, codec.dump(replace(night, run_id=run_id)))


def hold(
    writer: Store, run_id: str, source: str, actuals: Actuals, night: GoodNight | None
) -> None:
    names = PlantNames(writer.latest().data)
    entries = [*map(names.row_entry, actuals.rows), *map(names.span_entry, actuals.spans)]
    cells = tuple(cell for cell in map(cell_of, entries) if isinstance(cell, tuple))
    writer.put_draft(_key(run_id), codec.dump(_Held(source, cells, night)))


def take_in_held(writer: Store, release: Release) -> None:
    """Take in what is held with the released run, and with the trials that it was made from."""
    runs = {run.id: run for run in (*writer.summaries(), *writer.deleted())}
    line = [release.run_id]
    while (parent := runs.get(runs[line[-1]].parent_id or "")) and parent.release is None:
        line.append(parent.id)
    for run_id in reversed(line):
        if held := _read(writer, _key(run_id), _Held):
            names = PlantNames(writer.latest().data)
            entries = [names.today(entry) for entry in map(entry_in, held.actuals) if entry]
            record_within(writer, _actuals_of(entries), held.source)
            if held.night:
                keep_good_night(writer, held.night, run_id)
            writer.put_draft(_key(run_id), None)
    mark_as_released(writer, line, release.version)


def _actuals_of(entries: list[Entry]) -> Actuals:
    spans = (ReportedSpan(x.line, x.since, x.until) for x in entries if x.since and x.until)
    return Actuals(tuple(row for entry in entries if (row := entry.row)), tuple(spans))


def _read(store: StoreReader, key: str, kind: type[_Kept]) -> _Kept | None:
    text = store.draft(key).text
    with suppress(*codec.SIGNS_OF_DAMAGE):
        return codec.parse(kind, text) if text else None
    return None


def _key(run_id: str) -> str:
    return f"held-files-{run_id}"
