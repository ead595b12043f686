"""The plant's wall clock, and the real minutes between two of its times.

A time with no zone is plant time. Without a ``Time zone`` the clocks never change.
"""

from __future__ import annotations

from datetime import UTC, datetime, timedelta, timezone
from functools import lru_cache
from zoneinfo import ZoneInfo, ZoneInfoNotFoundError, available_timezones

END_OF_TIME = datetime(9999, 1, 1)  # short of datetime.max, so that rounding cannot overflow

_A_MINUTE = timedelta(minutes=1)


@lru_cache(maxsize=64)
def zone_named(name: str | None) -> ZoneInfo | None:
    """Return the zone, or ``None`` if there is no such name."""
    try:
        return ZoneInfo(name) if name else None
    except (ZoneInfoNotFoundError, ValueError, OSError):
        return None


@lru_cache(maxsize=64)
def spelling_of_zone(text: str) -> str | None:
    """Return the name of the zone that is meant, in any case and with spaces or underscores."""
    wanted = text.casefold().replace(" ", "_")
    names = available_timezones() if text else ()
    return next((name for name in names if name.casefold() == wanted), None)


def minutes_between(first: datetime, last: datetime, zone: str | None) -> float:
    if zone is None:
        return (last - first) / _A_MINUTE
    wall = last.replace(tzinfo=None) - first.replace(tzinfo=None)
    return (wall - _offset(last, zone) + _offset(first, zone)) / _A_MINUTE


def time_after(start: datetime, minutes: float, zone: str | None) -> datetime:
    """Return the plant time, to the second. In an hour that repeats, ``fold`` tells which pass."""
    later = timedelta(seconds=round(min(minutes, minutes_between(start, END_OF_TIME, zone)) * 60))
    if zone is None:
        return start + later
    universal = start.replace(tzinfo=UTC) - _offset(start, zone) + later
    return universal.astimezone(zone_named(zone)).replace(tzinfo=None)


def is_skipped(moment: datetime, zone: str | None) -> bool:
    """Return whether the plant's clock never shows this time, because it jumps forward over it."""
    return moment.tzinfo is None and time_after(moment, 0, zone) != moment


def as_plant_time(moment: datetime, zone: str) -> datetime:
    """Return a time that has an offset as plant time."""
    return storable(moment.astimezone(zone_named(zone)).replace(tzinfo=None), zone)


def in_plant_time(moment: datetime, zone: str | None) -> datetime:
    """Return a time as it was given, with or without an offset. Without a zone, that is ignored."""
    return as_plant_time(moment, zone) if moment.tzinfo and zone else moment.replace(tzinfo=None)


def storable(moment: datetime, zone: str | None) -> datetime:
    """Return a plant time in a form that survives a file or the store.

    The second pass of an hour that repeats gets its offset, since nothing else that is stored
    tells it from the first.
    """
    if zone is None or not moment.fold:
        return moment
    return moment.replace(tzinfo=timezone(_offset(moment, zone)), fold=0)


def _offset(moment: datetime, zone: str) -> timedelta:
    placed = moment if moment.tzinfo else moment.replace(tzinfo=zone_named(zone))
    return placed.utcoffset() or timedelta()


def on_the_wall(moment: datetime) -> datetime:
    """Return the time without the offset that an hour which repeats may have, so that it sorts."""
    return moment.replace(tzinfo=None) if moment.tzinfo else moment
