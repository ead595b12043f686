"""A Gantt chart's time axis, on which the hours that no row works in shrink to a thin strip."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from datetime import timedelta
from typing import Any

import numpy as np

from planner.core.problem import Period
from planner.reports.charts.blocks import Block, Stretch
from planner.reports.times import midnight_before

PLOT_PIXELS = 1000  # on a laptop; it decides which labels have room

_STRIP_SHARE = 0.012  # of the open hours
_ALL_STRIPS_SHARE = 0.12
_TICK_PIXELS = 42
_TICK_HOURS = (1, 2, 4, 6, 12)


@dataclass(frozen=True)
class TimeScale:
    """Joins the dots: each of ``hours`` is drawn at its ``places``."""

    hours: tuple[float, ...]
    places: tuple[float, ...]

    def place(self, hour: float) -> float:
        return float(np.interp(hour, self.hours, self.places))

    def pixels(self, start: float, end: float) -> float:
        length = self.places[-1] - self.places[0]
        return (self.place(end) - self.place(start)) / length * PLOT_PIXELS

    @property
    def axis(self) -> dict[str, Any]:
        margin = (self.places[-1] - self.places[0]) * 0.006
        return {"range": [self.places[0] - margin, self.places[-1] + margin]}

    def clock_ticks(self, day_name: Callable[[int], str]) -> dict[str, Any]:
        marks = self.clock_marks(day_name)
        texts = [f"{day and f'<b>{day}</b>'}<br>{time}" for _, day, time in marks]
        return {"tickvals": [place for place, _, _ in marks], "ticktext": texts}

    def clock_marks(self, day_name: Callable[[int], str]) -> list[tuple[float, str, str]]:
        """Places with their time of day and, on the first of each day, its name."""
        opened = list(zip(self.hours[::2], self.hours[1::2], strict=True))
        pixels_an_hour = PLOT_PIXELS / (self.places[-1] - self.places[0])
        least = _TICK_PIXELS / pixels_an_hour
        step = next((hours for hours in _TICK_HOURS if hours >= least), 24 * math.ceil(least / 24))
        marks: list[tuple[float, str, str]] = []
        last, named_day = -math.inf, None
        for start, end in opened:
            first = math.ceil(start) if end - start < 24 else math.ceil(start / step) * step
            for hour in (start, *range(first, math.ceil(end), step)):
                day, minute = divmod(round(hour * 60), 24 * 60)
                if (self.place(hour) - last) * pixels_an_hour < _TICK_PIXELS:
                    if day == named_day or minute % 30 or marks[-1][1]:
                        continue
                    marks.pop()  # a day is named where it begins
                name = "" if day == named_day else day_name(day)
                last, named_day = self.place(hour), day
                marks.append((last, name, f"{minute // 60:02}:{minute % 60:02}"))
        return marks


def day_names(periods: Sequence[Period]) -> Callable[[int], str]:
    """Weekdays if all periods begin on the same one, else each period's own count of days."""
    firsts = [midnight_before(period) for period in periods]
    if len({first.weekday() for first in firsts}) == 1:
        return lambda day: f"{firsts[0] + timedelta(days=day % 7):%a}"
    return lambda day: f"Day {day + 1}"


def scale_of(blocks: Iterable[Block], on_clock: bool) -> TimeScale:
    idle = ("break", "downtime", "ready", "feeding")  # syrup that stands overnight opens no night
    worked = [(one.start, one.end) for one in blocks if one.kind not in idle]
    return squeezed_scale(worked) if on_clock else even_scale(worked)


def even_scale(stretches: Iterable[Stretch]) -> TimeScale:
    hours = [0.0, 0.1, *(hour for stretch in stretches for hour in stretch)]
    ends = (min(hours), max(hours))
    return TimeScale(ends, ends)


def squeezed_scale(stretches: Iterable[Stretch]) -> TimeScale:
    """``stretches`` keep their length; the gaps between them shrink."""
    hours: list[float] = []
    for start, end in sorted(stretch for stretch in stretches if stretch[0] < stretch[1]):
        if hours and start <= hours[-1] + 1e-3:
            hours[-1] = max(hours[-1], end)
        else:
            hours += [start, end]
    if not hours:
        return even_scale([(0, 24)])
    lengths = np.diff(hours)
    share = min(_STRIP_SHARE, _ALL_STRIPS_SHARE / (len(hours) / 2))
    lengths[1::2] = np.minimum(lengths[1::2], lengths[::2].sum() * share)
    return TimeScale(tuple(hours), (0.0, *lengths.cumsum().tolist()))
