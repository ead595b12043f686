"""Keeping the log of the nightly runs, and what it has to say in the morning."""

import secrets
from collections.abc import Container, Sequence
from dataclasses import dataclass, replace
from datetime import datetime, timedelta
from typing import Any

from planner.core.now import pretended_now
from planner.runs import StoreReader, codec
from planner.runs.nights import NIGHT_LOG, Night, NightLog, nights
from planner.runs.store import Store, writing

_MOST_KEPT = 100
_DAY, _WEEK = timedelta(days=1), timedelta(weeks=1)
_SAME_NIGHT = timedelta(hours=12)
_BESIDES_SOLVING = timedelta(minutes=10)  # that a run may take before it counts as killed
_LATE_AFTER = timedelta(hours=3)
_USUAL_WITHIN = timedelta(weeks=3)


def begin_night(store: StoreReader, folder: str, time_limit: float) -> str:
    """Note the start before anything can go wrong, and return the attempt's id."""
    night = Night(id=secrets.token_hex(6), started=_now(), time_limit=time_limit, folder=folder)
    with writing(store) as writer:
        _save(writer, (*nights(writer), night)[-_MOST_KEPT:])
    return night.id


def amend_night(writer: Store, night_id: str, **changes: Any) -> None:
    _save(writer, [replace(x, **changes) if x.id == night_id else x for x in nights(writer)])


def mark_as_released(writer: Store, run_ids: Container[str | None], version: int) -> None:
    for night in nights(writer):
        if night.run_id in run_ids and night.version is None:
            amend_night(writer, night.id, version=version, ending=night.ending or "released")


def dismiss(store: StoreReader, night_id: str) -> None:
    """Say no more of this night and its repeats, nor that none has followed them."""
    with writing(store) as writer:
        amend_night(writer, night_id, is_dismissed=True)


def reasons_against(store: StoreReader, run_id: str) -> tuple[str, ...]:
    """Return the reasons for which a night did not release this run. Any other run has none."""
    return next((night.reasons for night in nights(store) if night.run_id == run_id), ())


@dataclass(frozen=True, kw_only=True)
class LastNight:
    """The run to tell of. Another was expected at ``missed``, and has not started."""

    night: Night
    is_running: bool
    missed: datetime | None


def last_night(store: StoreReader) -> LastNight | None:
    """Return nothing if the plant has no nightly run, or its last success is old news."""
    log, now = [night for night in nights(store) if night.folder], _now()
    if not log:
        return None
    latest = night = log[-1]
    if latest.ending in ("unchanged", "overtaken"):  # it adds nothing to a release of that night
        same = (x for x in reversed(log) if latest.started - x.started < _SAME_NIGHT)
        night = next((x for x in same if x.ending == "released"), latest)
    missed = _missed([x.started for x in log], now)
    is_well = night.ending == "unchanged" or night.version is not None
    if night.is_dismissed or (is_well and not missed and now - night.started > _DAY):
        return None
    may_take = night.time_limit + _BESIDES_SOLVING.total_seconds()
    is_running = night.ending is None and (now - night.started).total_seconds() < may_take
    return LastNight(night=night, is_running=is_running, missed=missed)


def _missed(starts: Sequence[datetime], now: datetime) -> datetime | None:
    """Return the first usual time since the last start, if that is well past.

    The usual time is a day's first start, since a later one is a retry. The usual days are known
    after a week, and until then are Monday to Friday and any other on which it has run.
    """
    recent = [start for start in starts if starts[-1] - start < _USUAL_WITHIN]
    firsts = list({start.date(): start for start in reversed(recent)}.values())
    if len(firsts) < 2:
        return None
    weekdays = {start.weekday() for start in firsts}
    if firsts[0].date() - firsts[-1].date() < _WEEK:
        weekdays.update(range(5))
    later = (firsts[0] + days * _DAY for days in range(1, 8))
    due = next(time for time in later if time.weekday() in weekdays)
    return due if now > due + _LATE_AFTER else None


def _now() -> datetime:
    return (pretended_now() or datetime.now()).astimezone()


def _save(writer: Store, log: Sequence[Night]) -> None:
    writer.put_draft(NIGHT_LOG, codec.dump(NightLog(tuple(log))))
