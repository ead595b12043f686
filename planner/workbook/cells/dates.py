"""Dates, times of day and weekdays, as they are stored or typed."""

import re
from calendar import monthrange
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta, timezone
from functools import lru_cache
from itertools import pairwise
from typing import Any, Literal

from planner.core.calendar import MINUTES_A_DAY
from planner.workbook.cells.names import fold, label, quoted, unaccented
from planner.workbook.cells.numbers import BadValue
from planner.workbook.formats.number_formats import EPOCH_1900
from planner.workbook.problem_rows import EndOfDay

Order = Literal["Day first", "Month first"]
ORDERS: tuple[Order, ...] = ("Day first", "Month first")

_MONTHS = (
    "january janeiro enero|february fevereiro febrero|march marco marzo|april abril|may maio mayo|"
    "june junho junio|july julho julio|august agosto|september setembro septiembre|"
    "october outubro octubre oktober|november novembro noviembre|"
    "december dezembro diciembre dezember"
)
_WEEKDAYS = (
    "monday segunda lunes|tuesday terca martes|wednesday quarta miercoles|thursday quinta jueves|"
    "friday sexta viernes|saturday sabado|sunday domingo"
)
_GROUPS = {
    "weekdays": "mon-fri",
    "dias uteis": "mon-fri",
    "weekend": "sat-sun",
    "daily": "mon-sun",
    "every day": "mon-sun",
}
_TIME = r"(\d{1,2})(?:[:h](\d\d)?(?::(\d\d(?:\.\d+)?))?)? ?(?:([ap])\.? ?m\.?|h|hs)?"
_TIME_AT_END = re.compile(r"(?:,? |t)(\d{1,2}[:h][\d:.]*(?: ?[ap]\.? ?m\.?)?|\d{1,2} ?[ap]m)$")
# After a time of day: Z, UTC, +01:00, -0300, -03 or GMT+2.
_ZONE_AT_END = re.compile(
    r"(?P<time>.*?\d:\d\d(?::\d\d(?:\.\d+)?)?(?: ?[ap]m)?) ?"
    r"(?:z|utc|gmt|(?:utc|gmt)?(?P<sign>[-+\u2212])(?P<hours>\d\d?):?(?P<minutes>[0-5]\d)?)"
)
_WEEK_OF = re.compile(r"^(w/?c|w/b|week (of|commencing|beginning|starting)|semana del?):? ")
_UNTIL = re.compile(r" ?[-\u2013\u2014~] ?| (?:to|a|al|ate|au|bis) ")
_SERIALS = (36_526, 73_051)  # the years 2000 to 2099, as Excel counts days
_LONGEST_STEP = timedelta(days=31)
_LARGEST_OFFSET = timedelta(hours=14)


class AmbiguousDate(BadValue):
    topic = "date order"

    def __init__(self, value: Any, readings: list[date]) -> None:
        first, second = (f"{day.day} {day:%B %Y}" for day in readings)
        super().__init__(
            f"{quoted(value)}, an ambiguous date: it can be {first} or {second}",
            f"Write the year first, as {readings[0]:%Y-%m-%d}.",
        )


@lru_cache(maxsize=1024)
def _index_of(word: str, names: str) -> int | None:
    hits = (
        i
        for i, full in enumerate(names.split("|"))
        if any(n.startswith(word) for n in full.split())
    )
    return next(hits, None) if len(word) >= 3 else None


def readings_of(value: Any) -> dict[Order, date]:
    """The date that a cell is with the day or the month first. Empty if it is no date."""
    if isinstance(value, date):
        return dict.fromkeys(ORDERS, value)
    if not isinstance(value, str) or not 6 <= len(value) <= 60:
        return {}
    return dict(_readings_of_text(value))


@lru_cache(maxsize=4096)
def _readings_of_text(value: str) -> dict[Order, date]:
    text, minute = unaccented(fold(label(value))), None
    text = _WEEK_OF.sub("", _without_zone(text)[0])
    if clock := _TIME_AT_END.search(text):
        text, minute = text[: clock.start()], _minute_of(clock[1])
        if minute is None:
            return {}
    readings: dict[Order, date] = {}
    for order, (year, month, day) in _numbers_of(text).items():
        try:
            found = date(year + 2000 if year < 100 else year, month, day)
        except ValueError:
            continue
        if minute == MINUTES_A_DAY:
            found = EndOfDay.fromordinal(found.toordinal())
        elif minute is not None:
            found = datetime.combine(found, time()) + timedelta(minutes=minute)
        if 1900 <= found.year < 9000:
            readings[order] = found
    return readings


def _without_zone(text: str) -> tuple[str, timezone | None]:
    found = _ZONE_AT_END.fullmatch(text)
    if not found:
        return text, None
    offset = timedelta(hours=int(found["hours"] or 0), minutes=int(found["minutes"] or 0))
    # "06:00-14:00" is a span of hours, so a minus counts only after seconds, a T or UTC.
    is_span = found["sign"] == "-" and not re.search(r":\d\d:\d\d|\dt\d|utc|gmt", text)
    if offset > _LARGEST_OFFSET or is_span:
        return text, None
    return found["time"], timezone(offset if found["sign"] in (None, "+") else -offset)


def zone_of(value: Any) -> timezone | None:
    """Return the offset that a date and time is written with, such as Z or +01:00."""
    return _without_zone(fold(label(value)))[1] if isinstance(value, str) else None


def _numbers_of(text: str) -> dict[Order, tuple[int, int, int]]:
    parts = [p for p in re.split(r"[-/., ]+", text) if p not in ("", "de", "of")]
    if len(parts) == 4 and _index_of(parts[0], _WEEKDAYS) is not None:
        del parts[0]
    parts = [re.sub(r"(?<=\d)(st|nd|rd|th)$", "", part) for part in parts]
    numbers = [int(part) for part in parts if re.fullmatch(r"[0-9]{1,4}", part)]
    months = [m + 1 for part in parts if (m := _index_of(part, _MONTHS)) is not None]
    if len(parts) != 3 or len(numbers) + len(months) != 3 or len(months) > 1:
        return {}
    if months:
        day, year = numbers if numbers[0] < 100 else reversed(numbers)
        return dict.fromkeys(ORDERS, (year, months[0], day))
    first, second, last = numbers
    if len(parts[0]) == 4:
        return dict.fromkeys(ORDERS, (first, second, last))
    if len(parts[2]) not in (2, 4):
        return {}
    return {"Day first": (last, second, first), "Month first": (last, first, second)}


def days_between(text: str) -> tuple[date, date] | None:
    """The first day of "14.12.2026 - 20.12.2026" or "14-20 Dec 2026", and the day after it all."""
    text, spans = unaccented(fold(text[:60])), set()
    if ending := re.fullmatch(r"(?:w/e|we|week end(?:ing)?):? (.*)", text):
        lasts = {as_moment(day).date() for day in readings_of(ending[1]).values()}
        lasts = {day for day in lasts if len(lasts) == 1 or day.weekday() >= 4}
        spans = {(day - timedelta(6), day + timedelta(1)) for day in lasts}
    for mark in _UNTIL.finditer(text):
        begin, end = text[: mark.start()].removeprefix("de "), text[mark.end() :]
        ends = readings_of(end) or readings_of(f"{begin.partition(' ')[0]} {end}" * (" " in begin))
        for order, last in ends.items():
            last = as_moment(last).date()
            tries = [begin, f"{begin} {last.year}", f"{begin} {last.year - 1}"]
            for whole in (*tries, f"{last:%Y-%m}-{begin}"):
                first = readings_of(whole).get(order)
                if first and 0 < (length := (last - as_moment(first).date()).days) < 93:
                    # From Monday to Monday is one week.
                    spans.add((last - timedelta(length), last + timedelta(length % 7 > 0)))
    if len(spans) > 1:  # in the wrong order of day and month, a week reads as months
        spans = {span for span in spans if 4 <= (span[1] - span[0]).days <= 31}
    return spans.pop() if len(spans) == 1 else None


def month_named(word: str) -> int | None:
    index = _index_of(word, _MONTHS)
    return None if index is None else index + 1


def proven_orders(values: Iterable[Any]) -> set[Order]:
    """14/11/2026 proves that the day comes first."""
    return {next(iter(found)) for value in values if len(found := readings_of(value)) == 1}


def order_by_neighbours(values: Iterable[Any]) -> Order | None:
    """The only order in which the dates follow each other with no gap of over a month."""
    readings = [found for value in values if len(found := readings_of(value)) == 2]
    fits = []
    for order in ORDERS:
        days = sorted({as_moment(found[order]) for found in readings})
        if all(later - earlier <= _LONGEST_STEP for earlier, later in pairwise(days)):
            fits.append(order)
    return fits[0] if len(fits) == 1 else None


def read_date(value: Any, order: Order | None) -> date | None:
    """A ``date`` if the cell shows no time, else a ``datetime``; ``None`` if it is no date."""
    readings = readings_of(value)
    if len(set(readings.values())) > 1:
        if order is None:
            raise AmbiguousDate(value, list(readings.values()))
        return readings[order]
    return next(iter(readings.values()), None)


def from_serial(value: Any) -> date | None:
    """A date that lost its format and shows as Excel's count of days, or as 20261214."""
    text = label(value).replace(",", ".")
    if re.fullmatch(r"20[0-9]{6}", text):
        return read_date(f"{text[:4]}-{text[4:6]}-{text[6:]}", None)
    if not re.fullmatch(r"[0-9]{5}(\.[0-9]+)?", text):
        return None
    days = float(text)
    moment = EPOCH_1900 + timedelta(seconds=round(days * 86_400))
    return (moment if days % 1 else moment.date()) if _SERIALS[0] <= days < _SERIALS[1] else None


def start_after(previous: datetime, last: datetime) -> datetime:
    """When the period after these two would start. Months differ in length."""
    step = last - previous
    if step < timedelta() or last.year >= 9000:  # a mistyped year, which is told as a fault
        return last
    if previous.day == last.day <= 28 and timedelta(days=28) <= step <= _LONGEST_STEP:
        return last + timedelta(days=monthrange(last.year, last.month)[1])
    return last + min(step, timedelta(days=3660))


def as_moment(day: date) -> datetime:
    if isinstance(day, datetime):
        return day.replace(tzinfo=None)
    return datetime.combine(day, time()) + timedelta(days=isinstance(day, EndOfDay))


def as_exact_moment(day: date) -> datetime:
    """Return it as ``as_moment`` does, but keep the offset of an hour that repeats."""
    return day if isinstance(day, datetime) else as_moment(day)


def _minute_of(text: str) -> float | None:
    match = re.fullmatch(_TIME, text)
    if not match:
        return None
    hours, minutes, seconds = (float(part or 0) for part in match.groups()[:3])
    if match[4]:
        hours = hours % 12 + 12 * (match[4] == "p") if hours <= 12 else 99
    minute = hours * 60 + minutes + seconds / 60
    return minute if minutes < 60 and seconds < 60 and minute <= MINUTES_A_DAY else None


def read_clock(value: Any) -> float:
    """Minutes since midnight, up to 24:00. A bare whole number is the hour."""
    minute = None
    if isinstance(value, timedelta):
        minute = value.total_seconds() / 60
    elif isinstance(value, datetime) and value.year <= 1904:  # how Excel keeps a typed 24:00
        minute = value.hour * 60.0 + value.minute or float(MINUTES_A_DAY)
    elif isinstance(value, float) and 0 < value < 1:  # a time that lost its format
        minute = round(value * MINUTES_A_DAY, 2)
    elif not isinstance(value, bool):
        minute = _minute_of(fold(label(value)))
    if minute is None or not 0 <= minute <= MINUTES_A_DAY:
        raise BadValue(f"{quoted(value)}, not a time of day", "Enter a time from 0:00 to 24:00.")
    return minute


def read_weekdays(value: Any) -> tuple[int, ...]:
    """Monday is 0. A cell may hold a list or a range: "Mon, Wed" or "segunda a sexta"."""
    text = re.sub(r"[- ]feira|\.", "", unaccented(fold(label(value))))
    days: list[int] = []
    for part in re.split(r" ?[,;/&+] ?| (?:and|e|y) ", _GROUPS.get(text, text)):
        ends = [_index_of(word, _WEEKDAYS) for word in re.split(r" ?- ?| (?:to|a|ate) ", part)]
        if ends[0] is None or ends[-1] is None or len(ends) > 2:
            remedy = "Enter a day's name, or a range such as Mon-Fri."
            raise BadValue(f"{quoted(value)}, not a weekday", remedy)
        days += [(ends[0] + step) % 7 for step in range((ends[-1] - ends[0]) % 7 + 1)]
    return tuple(dict.fromkeys(days))
