"""How fast the lines really fill each item, going by the actuals."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from statistics import median_low
from typing import NamedTuple

from planner.core.actuals import Actuals
from planner.core.arrays import efficiencies
from planner.core.calendar import Span, of_line, weekly_shifts, without
from planner.core.plant_time import minutes_between, on_the_wall
from planner.core.problem import Actual, Problem
from planner.reports.plans_in_force import (
    InForce,
    PlannedFilling,
    downtime_of,
    fillings_in,
    pauses_in,
    spells_between,
    working_times,
)

WEEKS = 8  # so many of the latest are looked at
LEAST_HOURS = 8
LEAST_ROWS = 3
LEAST_DIFFERENCE = 0.03
_LEAST_AGREEMENT = 2 / 3  # of the hours must be on the same side of the planned speed
_MOST_STOPPED = 0.25  # of a row, by the plan; how long those stops really took is not known
_SLIP_OF_THE_PEN = 2.0  # a row that is so many times off the median is left out
_A_MINUTE = timedelta(minutes=1)
_ROUNDING = _A_MINUTE / 2  # of the times that the plan shows

# Why a row does not count.
GIVEN_TIMES = "Its times are just the plan's or the shift's, so it may have ended early."
NO_TIME = "It takes no working time."
MUCH_STOPPED = "Planned stops or a changeover take over a quarter of its time."
FAR_OFF = "It is more than twice as fast or as slow as the item's other rows."
NOT_LISTED = "The plant's data has no speed for its item on its line."


@dataclass(frozen=True, kw_only=True)
class RealSpeed:
    """Speeds are minutes per unit. ``line`` is ``None`` where all lines have the item's speed.

    They include the ``efficiency``, which is then the first line's.
    ``agreement`` is the share of the hours that differ from the plan in the way that all do.
    """

    line: str | None
    item: str
    planned: float
    real: float
    efficiency: float
    hours: float
    rows: int
    agreement: float

    @property
    def difference(self) -> float:
        """How much faster the line is than planned, as a share. It is negative if slower."""
        return self.planned / self.real - 1

    @property
    def doubt(self) -> str:
        """Why the real speed should not be taken over. It is blank if it can be."""
        if self.hours < LEAST_HOURS or self.rows < LEAST_ROWS:
            return "Too few actuals yet"
        if abs(self.difference) < LEAST_DIFFERENCE:
            return "Close to the plan"
        return "Varies too much" if self.agreement < _LEAST_AGREEMENT else ""


class RealSpeeds(NamedTuple):
    """``left_out`` has the reason for each of the latest rows that does not count."""

    speeds: tuple[RealSpeed, ...]
    left_out: Mapping[Actual, str]


class _Timed(NamedTuple):
    minutes: float
    row: Actual

    @property
    def quantity(self) -> float:
        return self.row.quantity


def real_speeds(
    problem: Problem, actuals: Actuals, spells: Sequence[InForce], typed: Mapping[Actual, Span]
) -> RealSpeeds:
    """Return the speeds that the latest rows show, beside those of ``problem``.

    ``typed`` has the planned times of each row that was typed against a lot.
    """
    data, rows = problem.arrays, [row for row in actuals.rows if row.quantity]
    if not rows:
        return RealSpeeds((), {})
    since = max(on_the_wall(row.end) for row in rows) - timedelta(weeks=WEEKS)
    timed: dict[tuple[str | None, str], list[_Timed]] = defaultdict(list)
    rows = [row for row in rows if on_the_wall(row.end) > since]
    left_out = dict.fromkeys(rows, NOT_LISTED)  # until a row counts, or has another reason
    for line in dict.fromkeys(row.line for row in rows if row.line in data.line_index):
        own = [row for row in rows if row.line == line]
        pooled = line if problem.line_items else None
        # Lines that share a speed are pooled as if they were as efficient as the first.
        ratios = efficiencies(problem, line) / efficiencies(problem, pooled or data.lines[0].name)
        for row, minutes, reason in _LineRows(problem, line, spells, typed).timed(own):
            if reason:
                left_out[row] = reason
            else:
                minutes *= float(ratios[data.item_index[row.item]])
                timed[pooled, row.item].append(_Timed(minutes, row))
    speeds = []
    for (line, item), own_times in timed.items():
        arrays, j = data.lines[data.line_index.get(line, 0)], data.item_index[item]
        if arrays.can_make[j]:
            kept = _near_the_median(own_times)
            planned, efficiency = arrays.minutes_per_unit[j], efficiencies(problem, arrays.name)[j]
            speeds.append(_speed(line, item, float(planned), float(efficiency), kept))
            left_out |= {one.row: FAR_OFF for one in own_times}
            for one in kept:
                del left_out[one.row]
    speeds.sort(key=lambda one: (one.line or "", data.item_index[one.item]))
    return RealSpeeds(tuple(speeds), left_out)


def _near_the_median(timed: list[_Timed]) -> list[_Timed]:
    usual = median_low(one.minutes / one.quantity for one in timed)
    low, high = usual / _SLIP_OF_THE_PEN, usual * _SLIP_OF_THE_PEN
    return [one for one in timed if low <= one.minutes / one.quantity <= high]


def _speed(
    line: str | None, item: str, planned: float, efficiency: float, kept: list[_Timed]
) -> RealSpeed:
    minutes = sum(one.minutes for one in kept)
    real = minutes / sum(one.quantity for one in kept)
    agreeing = (one for one in kept if (one.minutes > planned * one.quantity) == (real > planned))
    return RealSpeed(
        line=line,
        item=item,
        planned=planned,
        efficiency=efficiency,
        real=real,
        hours=minutes / 60,
        rows=len(kept),
        agreement=sum(one.minutes for one in agreeing) / minutes,
    )


class _LineRows:
    """Finds the minutes of filling in each of a line's rows."""

    def __init__(
        self,
        problem: Problem,
        line: str | None,
        spells: Sequence[InForce],
        typed: Mapping[Actual, Span],
    ) -> None:
        self.problem, self.line, self.spells, self.typed = problem, line, spells, typed
        self.arrays = problem.arrays.lines[problem.arrays.line_index[line]]
        self.downtime = [pause[:2] for pause in downtime_of(problem) if pause.line == line]

    def timed(self, rows: Sequence[Actual]) -> Iterator[tuple[Actual, float, str]]:
        """Yield each row of a known item with its minutes of filling, and any reason against it."""
        for before, row, after in zip([None, *rows], rows, [*rows[1:], None], strict=False):
            start, end = on_the_wall(row.start), on_the_wall(row.end)
            spells = spells_between(self.spells, start, end)
            if row.item not in self.problem.arrays.item_index:
                continue
            if self._has_given_times(row, spells) and not self._ran_throughout(before, row, after):
                yield row, 0.0, GIVEN_TIMES
                continue
            times = without(working_times(row, spells), self._downtime(spells))
            minutes = self._minutes(times)
            stopped = self._planned_stops(row, spells, times) + self._changeover(before, row)
            reason = MUCH_STOPPED if stopped > _MOST_STOPPED * minutes else ""
            yield row, minutes - stopped, reason if minutes else NO_TIME

    def _has_given_times(self, row: Actual, spells: Sequence[InForce]) -> bool:
        """Return whether the times are just the plan's or the shift's.

        A short lot with such times may have been slow, or may as well have ended early.
        """
        start, end = on_the_wall(row.start), on_the_wall(row.end)
        edges = list(self.typed.get(row, ()))
        if not edges:
            shifts = weekly_shifts(of_line(self.problem.shifts, self.arrays.name), start, end)
            planned = [(one.start, one.end) for one in self._planned(row, spells)]
            edges = [at for span in (*shifts, *planned) for at in span]
            edges += [spell.start for spell in spells]
        return all(any(abs(edge - at) <= _ROUNDING for edge in edges) for at in (start, end))

    def _ran_throughout(self, before: Actual | None, row: Actual, after: Actual | None) -> bool:
        """Return whether the row is a counted stretch from the middle of a run."""
        if not (before and after and before.item == row.item == after.item):
            return False
        start, end = on_the_wall(row.start), on_the_wall(row.end)
        first, last = on_the_wall(before.end), on_the_wall(after.start)
        spells = spells_between(self.spells, first, last)
        breaks = [pause[:2] for pause in pauses_in(spells, self.line, "break")]
        if self._minutes(without([(first, start), (end, last)], breaks)) >= 1:
            return False
        since, until = self.typed.get(row, (start, end))
        planned = sum(
            one.quantity * one.share_between(since, until) for one in self._planned(row, spells)
        )
        return abs(row.quantity - planned) > 1  # else it was only taken as planned

    def _planned(self, row: Actual, spells: Sequence[InForce]) -> Iterator[PlannedFilling]:
        every = (one for spell in spells for one in fillings_in(spell))
        return (one for one in every if (one.line, one.item) == (row.line, row.item))

    def _downtime(self, spells: Sequence[InForce]) -> list[Span]:
        """The plant's data has the last word on the periods that it still holds."""
        begins = self.problem.periods[0].start or datetime.max
        earlier = pauses_in(spells, self.line, "downtime")
        return self.downtime + [(x.start, min(x.end, begins)) for x in earlier if x.start < begins]

    def _planned_stops(self, row: Actual, spells: Sequence[InForce], times: list[Span]) -> float:
        """A row that was typed against a lot has none, since a lot is cut at each."""
        if row in self.typed:
            return 0.0
        start, end = on_the_wall(row.start), on_the_wall(row.end)
        stops = (stop for stop in pauses_in(spells, self.line, "stop") if stop.item == row.item)
        within = [stop[:2] for stop in stops if start < stop.start and stop.end < end]
        return self._minutes(times) - self._minutes(without(times, within))

    def _changeover(self, before: Actual | None, row: Actual) -> float:
        """A row that starts as another item's ends has the changeover in it."""
        index = self.problem.arrays.item_index
        if before is None or before.item not in index:
            return 0.0
        if on_the_wall(row.start) - on_the_wall(before.end) >= _A_MINUTE:
            return 0.0
        return float(self.arrays.changeover_minutes[index[before.item], index[row.item]])

    def _minutes(self, times: Iterable[Span]) -> float:
        return sum(minutes_between(start, end, self.problem.time_zone) for start, end in times)
