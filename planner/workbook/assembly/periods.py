"""Finds the period that a label or a date means, by the span of time that each stands for."""

import re
from collections.abc import Iterable
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import cached_property
from typing import Any

from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import (
    AmbiguousDate,
    as_moment,
    from_serial,
    readings_of,
    start_after,
)
from planner.workbook.cells.names import Names, label, period_number, quoted
from planner.workbook.cells.period_labels import Kind, Numbered, Span, numbered
from planner.workbook.cells.units import split_brackets
from planner.workbook.formats.grid import Cell, MonthNumber, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, value_of
from planner.workbook.schema import WEEKDAYS

DAY = timedelta(days=1)
_DAY_AND_MONTH = r"\d\d?(?:[ -][^\W\d]{3,10}|\.\d\d?\.)|(?:1[3-9]|[23]\d)/\d\d?"
_KINDS: dict[str, Kind] = {"Weeks": "week", "Months": "month"}


def middle(span: tuple[date, date]) -> datetime:
    return as_moment(span[0]) + (as_moment(span[1]) - as_moment(span[0])) / 2


class PeriodFinder:
    def __init__(self, periods: Records, values: ValueReader, log: Log) -> None:
        self.names = Names("period", dict.fromkeys(periods.names("Period")))
        self._periods, self._values, self._log = periods, values, log
        self._numbered = {name: found for name in self.names.names if (found := numbered(name))}
        self._kinds: dict[Origin, Kind] = {}

    def named(self, value: Any) -> str | None:
        """In "Week 51 (2026)", the year must be that of the period, if it has dates."""
        text = label(value)
        if isinstance(value, MonthNumber) and self.are_weeks:
            return None
        if name := self.names.find(text):
            return name
        bare, brackets = split_brackets(text)
        name = self.names.find(bare)
        if not name and bare.startswith("Month ") and not self.are_weeks:
            name = self.names.find(bare.removeprefix("Month "))
        for year in re.findall(r"\b20\d\d\b", brackets)[:1]:
            for start, end, own in self.spans:
                if own == name and not start.year <= int(year) <= (end - DAY / 2).year:
                    return None
        return name

    @cached_property
    def are_weeks(self) -> bool:
        """Or shorter, by their dates or else by their names."""
        if self.spans:
            return all(end - start < 20 * DAY for start, end, _ in self.spans)
        return any(found.kind == "week" for found in self._numbered.values())

    @property
    def are_weekdays(self) -> bool:
        """Whether the periods are named after days of the week."""
        days = [name.lower() for name in WEEKDAYS]
        return all(any(day.startswith(n.lower()[:3]) for day in days) for n in self.names.names)

    def find(self, origin: Origin, value: Any) -> str | None:
        """``None`` too for a span that several periods share. Raises ``AmbiguousDate``."""
        if name := self.named(value):
            return name
        try:
            if day := self.day(origin, value):
                return self.containing(day)
        except AmbiguousDate:
            possible = {self.containing(day) for day in readings_of(value).values()} - {None}
            if len(possible) != 1:
                raise
            self._log.notice(origin, "Dates were read in the order that puts them in a period.")
            return possible.pop()
        if not (found := self.numbered(origin, value)):
            return None
        if span := self.span(found):
            return None if self.is_coarse(span) else self._holding(span)
        if found.kind == "either" and self.spans and split_brackets(label(value))[1]:
            return None  # its name did not fit its year
        same = [name for name, own in self._numbered.items() if own.is_same(found)]
        if not same and found.kind == "week":  # periods called 51 or P51
            same = [n for n in self.names.names if period_number(n) == str(found.number)]
            same = [name for name in same if name not in self._numbered]
        return same[0] if len(same) == 1 else None

    def day(self, origin: Origin, value: Any) -> date | None:
        return self._values.date(origin, value) or from_serial(value) or self._in_its_year(value)

    def _in_its_year(self, value: Any) -> date | None:
        """14 Dec, 14.12. or 14/12, if it falls in a period. 1/27 may be a month or a week."""
        if not re.fullmatch(_DAY_AND_MONTH, text := label(value)):
            return None
        years = {moment.year for span in self.spans for moment in span[:2]}
        days = (readings_of(f"{text} {year}").get("Day first") for year in sorted(years))
        found = [day for day in days if day and self.containing(day)]
        return found[0] if len(found) == 1 else None

    def numbered(self, origin: Origin, value: Any) -> Numbered | None:
        text = label(value)
        if isinstance(value, MonthNumber) and (self.are_weeks or self._numbered):
            return Numbered("month", int(text))
        found = numbered(text) or numbered(split_brackets(text)[0])
        if found and found.kind == "either":
            return replace(found, kind=self._kinds.get(origin, "either"))
        return found

    def settle_kind(self, origin: Origin, labels: Iterable[Cell]) -> None:
        """Whether a table's 02/2027 is a week or a month."""
        cells = {label(cell.value): cell for cell in labels}
        kinds = {found.kind: c for text, c in cells.items() if (found := numbered(text))}
        own = {found.kind for found in self._numbered.values()}
        if "either" not in kinds or "either" in own or self.named(kinds["either"].value):
            return
        if "week" in kinds:
            self._kinds[origin] = "week"
        elif "month" in own or any(end - start > 27 * DAY for start, end, _ in self.spans):
            self._kinds[origin] = "month"
        elif self.spans or own:
            doubt = f"{quoted(kinds['either'].value)} may be a week or a month."
            edit = "Write weeks as 2027-W02, or months as Feb 2027."
            answer = self._log.insist(
                origin, kinds["either"], "weeks or months", doubt, [*_KINDS], edit
            )
            self._kinds[origin] = _KINDS.get(answer or "", "week")

    def span(self, found: Numbered, near: date | None = None) -> Span | None:
        """Its days, if the periods have dates. Weeks need a year, or periods that count alike."""
        if not self.spans or found.kind == "either":
            return None
        if found.kind == "week" and not found.year and not self._counts_iso_weeks:
            return None
        return found.span(near or middle((self.spans[0][0], self.spans[-1][1])).date())

    @cached_property
    def _counts_iso_weeks(self) -> bool:
        start, end, name = self.spans[-1]
        own = self._numbered.get(name)
        number = own.number if own and own.kind == "week" else period_number(name)
        return number is None or int(number) == middle((start, end)).isocalendar().week

    def is_coarse(self, span: Span) -> bool:
        """Whether the periods that it touches are much shorter, as weeks are than a month."""
        first, after = map(as_moment, span)
        lengths = [end - start for start, end, _ in self.spans if start < after and first < end]
        lengths = lengths or [end - start for start, end, _ in self.spans]
        return bool(lengths) and max(lengths) < (after - first) * 0.55

    def _holding(self, span: Span) -> str | None:
        """The period that has most of a span: its middle, or all of a short week."""
        first, after = map(as_moment, span)
        inside = (name for start, end, name in self.spans if first <= middle((start, end)) < after)
        return self.containing(middle(span) - DAY) or next(inside, None)

    def place(self, origin: Origin, value: Any) -> int:
        """-1 for a label or date before the first period, 1 for one after the last, else 0."""
        try:
            if not self.names.names or self.find(origin, value):
                return 0
            day, found = self.day(origin, value), self.numbered(origin, value)
        except AmbiguousDate:
            return 0
        span = (day, day) if day else found and self.span(found)
        if span and self.spans:
            return (middle(span) >= self.spans[-1][1]) - (middle(span) < self.spans[0][0])
        if isinstance(value, MonthNumber) and self.are_weeks:
            return 0
        numbers = [period_number(label(v)) for v in (value, *self.names.names)]
        return int(all(numbers) and int(numbers[0] or 0) > max(int(n or 0) for n in numbers[1:]))

    def containing(self, day: date) -> str | None:
        """A day on which two periods meet belongs to the one that has its noon."""
        moment = as_moment(day)
        is_day = moment.time() == time()
        spans = self.spans
        for start, end, name in spans:
            if start <= moment + DAY / 2 * is_day < end:
                return name
        return next((n for s, e, n in spans if is_day and s < moment + DAY and moment < e), None)

    @cached_property
    def spans(self) -> list[tuple[datetime, datetime, str]]:
        return self._given_spans() or self._spans_from_names()

    def _given_spans(self) -> list[tuple[datetime, datetime, str]]:
        spans = [
            (value_of(row, "Start"), value_of(row, "End"), label(value_of(row, "Period")))
            for row in self._periods.rows
        ]
        return [s for s in spans if isinstance(s[0], datetime) and isinstance(s[1], datetime)]

    def _spans_from_names(self) -> list[tuple[datetime, datetime, str]]:
        origin, names = self._periods.origin, self.names.names
        own = [found.span() for found in self._numbered.values() if found.kind != "either"]
        if len(own) == len(names) and all(own):
            return [
                (as_moment(s[0]), as_moment(s[1]), n) for s, n in zip(own, names, strict=True) if s
            ]
        try:
            days = [self._values.date(origin, name) for name in names]
        except AmbiguousDate:
            return []  # such names still match the same text
        starts = [as_moment(day) for day in days if day]
        if not starts or len(starts) < len(names):
            return []
        self._log.notice(origin, "Each period was taken to start on the date that names it.")
        end = start_after(*starts[-2:]) if len(starts) > 1 else starts[0] + DAY
        return list(zip(starts, [*starts[1:], end], names, strict=True))
