"""What a period's label says: which week, month or quarter, and so which span of days."""

import re
from calendar import month_abbr, month_name
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date, timedelta
from functools import lru_cache
from itertools import pairwise
from typing import Literal

from planner.workbook.cells.dates import (
    as_moment,
    days_between,
    month_named,
    readings_of,
    start_after,
)
from planner.workbook.cells.names import fold, label, period_number, unaccented

# "either" is 02/2027, which may be a week or a month.
Kind = Literal["week", "month", "quarter", "either"]
Span = tuple[date, date]  # the first day, and the day after the last

_WEEK = r"(?:weeks?|wk|w|cw|kw|semana|semaine|settimana|woche|sem|s)"
_YEAR, _SHORT_YEAR = r"(?P<year>20\d\d)", r"(?P<year>(?:20)?\d\d)"
_NUMBER, _NAME, _GAP = r"(?P<number>\d\d?)", r"(?P<number>[a-z]{3,10})", r"[ ./,#'-]*"
_THEN = r"(?:[ ./,'(-]+(?:of |de )?)"
_FORMS: list[tuple[Kind, str]] = [
    ("week", rf"{_WEEK}{_GAP}{_YEAR}{_GAP}{_NUMBER}"),
    ("week", rf"{_WEEK}{_GAP}{_NUMBER}(?:{_THEN}{_SHORT_YEAR})?"),
    ("week", rf"{_SHORT_YEAR}{_GAP}{_WEEK}{_GAP}{_NUMBER}"),
    ("month", rf"{_NAME}(?:{_THEN}?{_SHORT_YEAR}|\.)?"),
    ("month", rf"{_YEAR}{_GAP}{_NAME}"),
    ("month", rf"{_YEAR}{_GAP}m{_NUMBER}"),
    ("month", rf"(?:month|mes|m){_GAP}{_NUMBER}{_THEN}{_YEAR}"),
    ("quarter", rf"q{_NUMBER}{_THEN}{_SHORT_YEAR}"),
    ("quarter", rf"{_YEAR}{_GAP}q{_NUMBER}"),
    ("either", rf"{_NUMBER}[ ./-]{_YEAR}"),
    ("either", rf"{_YEAR}(?:[ ./-]|(?=\d\d$)){_NUMBER}"),
]
_DEMAND = "(?:forecast|fcst|demand|qty)"
_SAYS_DEMAND = re.compile(rf"^{_DEMAND}[ _:-]+|[ _-]+{_DEMAND}(?= \(|$)", re.IGNORECASE)
_IN_A_YEAR = {"week": 53, "either": 53, "month": 12, "quarter": 4}


@dataclass(frozen=True)
class Numbered:
    """A week as ISO 8601 counts them, a month or a quarter."""

    kind: Kind
    number: int
    year: int | None = None
    days: Span | None = None  # if the label spells them out

    def span(self, near: date | None = None) -> Span | None:
        """With no year of its own, in the year that brings it closest to ``near``."""
        if self.days:
            return self.days
        if self.year is None:
            years = range(near.year - 1, near.year + 2) if near else ()
            spans = filter(None, (replace(self, year=year).span() for year in years))
            return min(spans, key=lambda span: abs(span[0] - (near or span[0])), default=None)
        months = 3 if self.kind == "quarter" else 1
        try:
            if self.kind == "week":
                first = date.fromisocalendar(self.year, self.number, 1)
                return first, first + timedelta(weeks=1)
            first = date(self.year, (self.number - 1) * months + 1, 1)
        except ValueError:
            return None
        return first, (first + timedelta(days=31 * months)).replace(day=1)

    def is_same(self, other: "Numbered") -> bool:
        if self.days and other.days:
            return self.days == other.days
        years = {self.year, other.year} - {None}
        is_kind = self.kind == other.kind or "either" in (self.kind, other.kind)
        return is_kind and self.number == other.number and len(years) < 2


def _match(text: str) -> tuple[Kind, re.Match[str]] | None:
    plain = unaccented(fold(text[:40]))
    return next(
        ((kind, m) for kind, form in _FORMS if (m := re.fullmatch(rf"{form}\)?", plain))), None
    )


@lru_cache(maxsize=4096)
def numbered(text: str) -> Numbered | None:
    text = _SAYS_DEMAND.sub("", text)
    if not (found := _match(text)):
        return _spelt_out(days) if (days := days_between(text)) else _with_its_date(text)
    kind, match = found
    number = int(match["number"]) if match["number"].isdigit() else month_named(match["number"])
    if not number or number > _IN_A_YEAR[kind]:
        return None
    year = int(match["year"]) % 100 + 2000 if match["year"] else None
    return Numbered("week" if kind == "either" and number > 12 else kind, number, year)


def _with_its_date(text: str) -> Numbered | None:
    """Such as "Week 51 - 14 Dec 2026" or "W51 14/12"."""
    found = re.fullmatch(rf"({_WEEK}{_GAP}\d\d?)[ :,-]+(\d.*)", unaccented(fold(text[:60])))
    if not found or not (week := numbered(found[1])):
        return None
    days = {as_moment(day).date() for day in readings_of(found[2]).values()}
    if span := days_between(found[2]):
        days = {span[0]}
    elif not days:
        return week if re.fullmatch(r"\d\d?([./]\d\d?\.?|[ -][a-z]{3})", found[2]) else None
    # A week of the plan, or of another calendar, is not the ISO week of that number.
    fits = [(day + timedelta(days=1)).isocalendar() for day in days]
    return next((replace(week, year=fit.year) for fit in fits if fit.week == week.number), None)


def with_year(value: object, year: object, kind: str = "") -> object:
    """Week 9 of one year is not week 9 of the next. ``kind`` goes before a bare number."""
    text = kind * label(value).isdigit() + label(value)
    lacks_it = not found.year if (found := numbered(text)) else re.fullmatch(r"\D*\d\d?", text)
    is_year = re.fullmatch(r"(20)?\d\d", label(year))
    return f"{text} (20{label(year)[-2:]})" if lacks_it and is_year else value


def _spelt_out(days: Span) -> Numbered:
    length = days[1] - days[0]
    day = days[0] + length / 2
    if length.days <= 7:
        return Numbered("week", day.isocalendar().week, day.isocalendar().year, days)
    if length.days <= 35:
        return Numbered("month", day.month, day.year, days)
    return Numbered("quarter", (day.month + 2) // 3, day.year, days)


def looks_like_a_period(value: object) -> bool:
    text = fold(label(value))
    dated = r"\d{4}[ -]?w?\d\d?|\d\d?[/.]\d\d?|(week|wk|semana) .*\d.*"
    return bool(
        period_number(text) or re.fullmatch(dated, text) or numbered(text) or readings_of(value)
    )


def span_of(text: str, near: date | None = None) -> Span | None:
    """``None`` unless the label names one week, month, quarter or day."""
    if found := numbered(text):
        return None if found.kind == "either" else found.span(near)
    days = {as_moment(day).date() for day in readings_of(text).values()}
    return (min(days), min(days) + timedelta(days=1)) if len(days) == 1 else None


def in_time_order(labels: Sequence[str]) -> tuple[list[str], bool] | None:
    """The labels sorted, and whether they then have no gap. ``None`` if they do not say."""
    spans = {text: span for text in labels if (span := span_of(text))}
    if len(spans) == len(labels):
        return sorted(labels, key=lambda text: spans[text]), True
    found = [numbered(text) for text in labels]
    if all(each and each.year for each in found):
        places = [(each.year or 0) * 100 + each.number for each in found if each]
        return [text for _, text in sorted(zip(places, labels, strict=True))], True
    are_months = all(each and each.kind == "month" for each in found)
    texts = [
        str(each.number) if each and (are_months or each.kind == "week") else period_number(text)
        for each, text in zip(found, labels, strict=True)
    ]
    by_number = {int(text): name for text, name in zip(texts, labels, strict=True) if text}
    if len(by_number) < len(labels):
        return None
    numbers = sorted(by_number)
    year = 12 if are_months else max(52, numbers[-1])
    gaps = [numbers[0] + year - numbers[-1], *(b - a for a, b in pairwise(numbers))]
    # The horizon starts after the widest gap, so that week 1 can follow week 52.
    first = gaps.index(max(gaps)) if year <= 53 else 0
    if max(gaps) == 1 or sorted(gaps)[-2:] == [1, 1]:  # a whole year starts anywhere
        first = next(k for k, number in enumerate(numbers) if by_number[number] == labels[0])
    is_unbroken = all(gap == 1 for k, gap in enumerate(gaps) if k != first)
    return [by_number[number] for number in numbers[first:] + numbers[:first]], is_unbroken


def next_label(labels: Sequence[str], start: date | None = None) -> str | None:
    """The label after the last, in its style. ``start`` is the new period's first day."""
    last, found = labels[-1], numbered(labels[-1])
    if start is not None:
        start = as_moment(start).date()
    if re.fullmatch(r"\d{4}-\d\d-\d\d", last) and all(spans := list(map(span_of, labels[-2:]))):
        days = [as_moment(span[0]) for span in spans if span]
        following = start_after(*days) if len(days) > 1 else days[0] + timedelta(weeks=1)
        return str(start or following.date())
    if found and found.days:
        first, after = found.days
        step = timedelta(weeks=1) if 5 <= (after - first).days <= 7 else after - first
        end = (start := start or first + step) + (after - first)
        if first.day == after.day == 1:
            end = (start + (after - first) + timedelta(days=5)).replace(day=1)
        return f"{start} - {end - timedelta(days=1)}"
    if not found or not (matched := _match(last)) or len(last) != len(matched[1].string):
        counted = None if readings_of(last) else re.fullmatch(r"(.*?)(\d+)(\D*)", last)
        return counted and f"{counted[1]}{int(counted[2]) + 1:0{len(counted[2])}}{counted[3]}"
    if found.kind == "either":
        are_weeks = any(n and n.kind == "week" for n in map(numbered, labels))
        found = replace(found, kind="week" if are_weeks else "month")
    number, year = _following(found, labels, start)
    match, new = matched[1], {}
    if match["number"].isdigit():
        is_padded = matched[0] == "either" or match["number"][0] == "0"
        is_padded |= any(re.search(r"(?<!\d)0\d(?!\d)|^20\d\d-?W", text) for text in labels)
        new["number"] = f"{number:0{1 + is_padded}}"
    else:
        is_short = all(len(m[1]["number"]) == 3 for m in map(_match, labels) if m)
        new["number"] = (month_abbr if is_short else month_name)[number]
    if match["year"]:
        new["year"] = str(year)[-len(match["year"]) :]
    for group in sorted(new, key=match.start, reverse=True):
        last = last[: match.start(group)] + new[group] + last[match.end(group) :]
    return last


def _following(last: Numbered, labels: Sequence[str], start: date | None) -> tuple[int, int]:
    span = last.span(start)
    if span and (last.year or (start and abs(span[1] - start).days < 4)):
        after = span[1]
        if last.kind == "week":
            return after.isocalendar().week, after.isocalendar().year
        return after.month if last.kind == "month" else (after.month + 2) // 3, after.year
    # Weeks that are counted from the start of the plan have no new year.
    is_calendar = last.kind != "week" or not re.fullmatch(r"\D*0*1", labels[0])
    is_last = last.number >= (52 if last.kind == "week" else _IN_A_YEAR[last.kind])
    return 1 if is_last and is_calendar else last.number + 1, (last.year or 0) + is_last
