"""The limits of a new period: the plant's standard, and never those of a period with a stop.

The standard is what most periods have. A stop only ever lowers a limit, so of equally common values
the largest counts. A typed capacity loses what downtime takes from its shifts, as in a scenario.
"""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from statistics import multimode
from typing import Any, cast

from planner.core.calendar import (
    SYRUP_ROOM,
    LineCalendar,
    minutes_in,
    of_line,
    period_minutes,
    stretches_of,
)
from planner.core.problem import Downtime, ExtraShift, LinePeriod, Period, Problem, Shift

# Limits that belong together are taken from one period: no overtime comes without its price.
_LINE_LIMITS = (("max_lots",), ("overtime_minutes", "overtime_cost"))
_PLANT_LIMITS = (
    *_LINE_LIMITS, ("capacity_minutes",), ("max_tanks",), ("warehouse_space", "overflow_cost")
)  # fmt: skip

_Values = tuple[Any, ...]


@dataclass(frozen=True, kw_only=True)
class PlantHours:
    """The fields of a ``Problem`` that say when its lines work. An upload has no problem yet."""

    periods: Sequence[Period]
    line_periods: Sequence[LinePeriod]
    line_names: Sequence[str]
    shifts: Sequence[Shift]
    downtime: Sequence[Downtime]
    time_zone: str | None
    extra_shifts: Sequence[ExtraShift] = ()

    def shift_minutes(self, period: Period, line: str | None) -> float:
        """Return what the weekly shifts give, less downtime."""
        return minutes_in(LineCalendar(cast("Problem", self), period, line).regular)

    def minutes_lost(self, period: Period, line: str | None) -> float:
        if not self.has_stop(period, line):
            return 0.0
        whole = replace(self, downtime=()).shift_minutes(period, line)
        return whole - self.shift_minutes(period, line)

    def has_stop(self, period: Period, line: str | None) -> bool:
        if period.start is None or period.end is None:
            return False
        problem = cast("Problem", self)
        stops = stretches_of(problem, period, of_line(self.downtime, line))
        return any(start < period_minutes(problem, period) and end > 0 for start, end in stops)


class StandardLimits:
    def __init__(self, hours: PlantHours) -> None:
        self._hours = hours
        lines: list[str | None] = [*hours.line_names] or [None]
        whole_plant = (None if len(lines) > 1 else lines[0], SYRUP_ROOM)
        stops = [any(hours.has_stop(p, line) for line in whole_plant) for p in hours.periods]
        self._plant: dict[str, Any] = {}
        for fields in _PLANT_LIMITS:
            values = [tuple(getattr(p, field) for field in fields) for p in hours.periods]
            self._plant |= zip(fields, _usual(values, stops, None), strict=True)
        self._lines = {line: self._standard_of(line) for line in lines}

    def of(self, period: Period) -> tuple[Period, tuple[LinePeriod, ...]]:
        """Return the period with its limits, and a row for each line that differs from them."""
        hours, plant, records = self._hours, self._plant, []
        for line, standard in self._lines.items():
            limits = standard.copy()
            limits["capacity_minutes"] = self._capacity_in(period, line)
            if line is None or (len(self._lines) == 1 and not hours.line_periods):
                plant = plant | limits
            elif own := {name: value for name, value in limits.items() if value != plant[name]}:
                records.append(LinePeriod(line=line, period=period.name, **own))
        return replace(period, **plant), tuple(records)

    def _capacity_in(self, period: Period, line: str | None) -> float | None:
        hours, minutes = self._hours, self._lines[line]["capacity_minutes"]
        if minutes is None or not (hours.shifts and period.start and period.end):
            return minutes
        left = max(minutes - hours.minutes_lost(period, line), 0.0)
        return min(left, hours.shift_minutes(period, line))

    def _standard_of(self, line: str | None) -> dict[str, Any]:
        hours, plant = self._hours, self._plant
        own = {record.period: record for record in hours.line_periods if record.line == line}

        def value(period: Period, field: str) -> Any:
            typed = getattr(own.get(period.name), field, None)
            return getattr(period, field) if typed is None else typed

        stops = [hours.has_stop(period, line) for period in hours.periods]
        capacities = [value(period, "capacity_minutes") for period in hours.periods]
        standard = {"capacity_minutes": self._usual_capacity(capacities, line)}
        for fields in _LINE_LIMITS:
            values = [tuple(value(period, field) for field in fields) for period in hours.periods]
            usual = _usual(values, stops, tuple(plant[field] for field in fields))
            standard |= zip(fields, usual, strict=True)
        # In a line's row, a blank stands for the plant's value.
        return {name: plant[name] if usual is None else usual for name, usual in standard.items()}

    def _usual_capacity(self, capacities: list[float | None], line: str | None) -> float | None:
        """A capacity beside downtime may or may not have been lowered, so it counts both ways."""
        restored: Counter[float | None] = Counter()
        as_typed: Counter[float | None] = Counter()
        at_most = []  # a capacity of 0 does not tell how much it has lost
        for period, minutes in zip(self._hours.periods, capacities, strict=True):
            if minutes is None or not (lost := self._hours.minutes_lost(period, line)):
                restored[minutes] += 1
            elif minutes:
                restored[round(minutes + lost, 6)] += 1
                as_typed[minutes] += 1
            else:
                at_most.append(lost)

        def rank(minutes: float | None) -> _Values:
            is_plants = minutes == self._plant["capacity_minutes"]
            votes = restored[minutes] + as_typed[minutes]
            return votes, restored[minutes], is_plants, _size((minutes,))

        return max(restored, key=rank) if restored else max(at_most)


def _usual(values: list[_Values], stops: list[bool], plants: _Values | None) -> _Values:
    """Return the most common values of the periods with no stop, unless those of all are larger."""
    unstopped = [value for value, has_stop in zip(values, stops, strict=True) if not has_stop]
    commonest = [multimode(some) for some in (unstopped, values) if some]
    return max(
        (plants if plants in tied else max(tied, key=_size) for tied in commonest), key=_size
    )


def _size(values: _Values) -> _Values:
    """A blank is no limit, or all that the shifts give."""
    return tuple(math.inf if value is None else value for value in values)
