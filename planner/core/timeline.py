"""One line working through one period's lots: setups, filling, cleanings and waits."""

import copy
import math
from bisect import bisect
from collections import defaultdict
from collections.abc import Iterable, Sized
from dataclasses import dataclass
from datetime import datetime
from typing import TYPE_CHECKING, Literal, NamedTuple, TypeVar

from planner.core.arrays import CLEAN, LineArrays
from planner.core.calendar import AN_INSTANT, Clock
from planner.core.errors import Fault, InputError
from planner.core.plan import Lot
from planner.core.problem import Problem
from planner.core.state import Filling, LineState

if TYPE_CHECKING:
    from planner.core.dispatch import Batch

Setup = Literal["startup", "changeover", "carried"]
StopKind = Literal["wait", "start_time", "cleaning"]

_MOST_EVENTS = 20_000  # of one kind, in a period


@dataclass(frozen=True, kw_only=True)
class TimedLot:
    """A lot and the setup before it. Times are its line's working minutes since the period began.

    ``start`` to ``end`` is the filling, with any ``Stop`` in it. ``position`` counts the line's
    lots in the period from 1.
    """

    period: str
    item: str
    quantity: float
    line: str | None
    position: int
    setup: Setup
    previous_item: str | None
    setup_cost: float
    setup_start: float
    setup_minutes: float
    start: float
    end: float
    not_before: datetime | None = None  # the plan's own; a pin may hold it back too
    id: str | None = None  # as the plan gave it; ``Evaluation.ids`` has one for every lot


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A line stops before or within its lot at ``position``, in working minutes.

    It waits for syrup, stands until the lot's start time, or is cleaned.
    """

    kind: StopKind
    period: str
    line: str | None
    position: int
    item: str
    start: float
    end: float
    tank: str | None = None  # the one that it waits for


class Work(NamedTuple):
    """A setup, a cleaning or an unbroken filling of the lot at ``position``, in working minutes."""

    start: float
    end: float
    position: int
    item: int
    quantity: float
    batch: int  # the number of the line's batch that feeds it
    since_cleaning: float  # at its end


_Record = TypeVar("_Record", bound="TimedLot | Stop | Batch")


def by_period_and_line(records: Iterable[_Record]) -> dict[tuple[str, str | None], list[_Record]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record.period, record.line].append(record)
    return grouped


def filling_spans(lot: TimedLot, stops: Iterable[Stop]) -> list[tuple[float, float]]:
    """The working minutes in which a lot is filled, between its own ``stops``."""
    within = [at for stop in stops if stop.start >= lot.start for at in (stop.start, stop.end)]
    edges = [lot.start, *within, lot.end]
    spans = zip(edges[::2], edges[1::2], strict=True)
    return [span for span in spans if span[1] - span[0] > AN_INSTANT] or [(lot.start,) * 2]


def fillings_of(problem: Problem, m: int, t: int, clock: Clock, work: list[Work]) -> list[Filling]:
    """Return the fillings in a line's work in a period."""
    begins = float(problem.arrays.period_starts[t])
    fillings = []
    for one in work:
        for start, end in clock.pieces(one.start, one.end) if one.quantity else ():
            share = (end - start) / (one.end - one.start) if one.end > one.start else 1.0
            times = begins + start, begins + end
            fillings.append(Filling(one.item, share * one.quantity, *times, t, m, one.position))
    return fillings


def require_few(events: Sized, name: str, period: str, sheet: str) -> None:
    """A quantity or a tank that is off by some powers of ten would otherwise never finish."""
    if len(events) > _MOST_EVENTS:
        message = f"The plan needs more than {_MOST_EVENTS:,} {name} in {period}."
        remedy = f"Check its quantities, and the units in {sheet}."
        raise InputError([Fault(message=message, remedy=remedy)])


class LineRun:
    """The line stands at ``minute``, set up for lot ``index``, with ``left`` of it to fill.

    ``start_times`` are by lot: the elapsed minute before which its filling may not start.
    """

    def __init__(
        self,
        problem: Problem,
        line: LineArrays,
        clock: Clock,
        state: LineState,
        lots: list[Lot],
        start_times: list[float],
    ) -> None:
        self.problem, self.line, self.clock, self.lots = problem, line, clock, lots
        self.items = [problem.arrays.item_index[lot.item] for lot in lots]
        self.timed: list[TimedLot] = []
        self.stops: list[Stop] = []
        self.work: list[Work] = []
        self.index, self.minute, self.left = -1, state.minute, 0.0
        self.batch_count = 0
        self._before, self._start_times = [state.setup_item, *self.items], start_times
        self._since_cleaning, self._last_work = state.since_cleaning, state.last_work
        self._lots_before = state.lots_done
        self._long_breaks = [*clock.long_breaks(line.idle_clean), math.inf]
        self._start: float | None = None
        self._set_up_next()

    @property
    def is_done(self) -> bool:
        return self.index >= len(self.lots)

    @property
    def item(self) -> int:
        return self.items[self.index]

    @property
    def position(self) -> int:
        return self._lots_before + self.index + 1

    @property
    def now(self) -> float:
        """The elapsed minute at which the line can next work."""
        return self.clock.elapsed(self.minute)

    def final_state(self) -> LineState:
        return LineState(
            setup_item=self._before[-1],
            since_cleaning=self._since_cleaning,
            last_work=self._last_work,
        )

    def trial(self) -> "LineRun":
        """Return a copy to run ahead with."""
        other = copy.copy(self)
        other.timed, other.stops, other.work = [], [], []
        return other

    def wait(self, until: float, tank: str | None = None) -> None:
        """Stand until that working minute: for a tank or, without one, for the lot's start time."""
        if until > self.minute + AN_INSTANT:
            self._note_stop("start_time" if tank is None else "wait", until, tank)
            self.minute = until

    def clean_if_due(self) -> None:
        self._count_standing()
        if self._since_cleaning >= self.line.clean_every - AN_INSTANT:
            self._note_stop("cleaning", self.minute + self.line.cleaning_minutes)
            self._since_cleaning = 0.0
            self._work(self.line.cleaning_minutes)

    def fill(self, quantity: float, until: float = math.inf) -> tuple[float, float]:
        """Fill up to so much of the lot, but not past the minute ``until``, and set up the next
        lot once this one is made. Return the quantity filled, and the minute that ended.
        """
        speed, wanted = float(self.line.minutes_per_unit[self.item]), min(quantity, self.left)
        rest = wanted
        while rest > 0 and self.minute <= until:
            self.clean_if_due()
            if self._start is None:
                self._start = self.minute
            room = min(until, self._next_long_break()) - self.minute
            room = min(room, self.line.clean_every - self._since_cleaning)
            step = rest if rest * speed <= room + AN_INSTANT else max(room, 0.0) / (speed or 1.0)
            self._since_cleaning += step * speed
            self._work(step * speed, step)
            rest -= step
            if self.minute >= until - AN_INSTANT:
                break
        end = self.minute
        self.left -= wanted - rest
        if self.left <= 1e-9 * self.lots[self.index].quantity:
            self._finish_lot()
        return wanted - rest, end

    def _count_standing(self) -> None:
        """A line that has stood long enough has been cleaned meanwhile."""
        idle_clean = self.line.idle_clean
        if idle_clean < math.inf and self.now - self._last_work >= idle_clean - AN_INSTANT:
            self._since_cleaning = 0.0

    def _next_long_break(self) -> float:
        return self._long_breaks[bisect(self._long_breaks, self.minute + AN_INSTANT)]

    def _work(self, minutes: float, quantity: float = 0.0) -> None:
        start, self.minute = self.minute, self.minute + minutes
        if minutes > 0 and self.line.idle_clean < math.inf:
            self._last_work = self.clock.elapsed(self.minute, is_end=True)
        what = self.position, self.item, quantity, self.batch_count, self._since_cleaning
        self.work.append(Work(start, self.minute, *what))

    def _note_stop(self, kind: StopKind, end: float, tank: str | None = None) -> None:
        lot = self.lots[self.index]
        self.stops.append(
            Stop(
                kind=kind,
                period=lot.period,
                line=self.line.name,
                position=self.position,
                item=lot.item,
                start=self.minute,
                end=end,
                tank=tank,
            )
        )
        require_few(self.stops, "stops", lot.period, "Lines")

    def _setup(self) -> tuple[Setup, float, float]:
        """Return the present lot's setup, its minutes and its cost."""
        line, i, j = self.line, self._before[self.index], self.item
        if i == CLEAN:
            return "startup", float(line.startup_minutes[j]), float(line.startup_cost[j])
        kind: Setup = "carried" if i == j and self.index == 0 else "changeover"
        return kind, float(line.changeover_minutes[i, j]), float(line.changeover_cost[i, j])

    def _set_up_next(self) -> None:
        self.index += 1
        if self.is_done:
            return
        self._setup_start, self._start = self.minute, None
        self.left = float(self.lots[self.index].quantity)
        _, minutes, _ = self._lot_setup = self._setup()
        self._count_standing()
        pauses = self._next_long_break() < self.minute + minutes - AN_INSTANT
        if pauses or self.line.counts_as_cleaning(minutes):
            self._since_cleaning = 0.0
        self._work(minutes)
        if self.left > 0:
            self.wait(self.clock.working(self._start_times[self.index]))

    def _finish_lot(self) -> None:
        lot, before = self.lots[self.index], self._before[self.index]
        kind, minutes, cost = self._lot_setup
        self.timed.append(
            TimedLot(
                period=lot.period,
                item=lot.item,
                quantity=float(lot.quantity),
                line=self.line.name,
                position=self.position,
                setup=kind,
                previous_item=None if before == CLEAN else self.problem.items[before].name,
                setup_cost=cost,
                setup_start=self._setup_start,
                setup_minutes=minutes,
                start=self.minute if self._start is None else self._start,
                end=self.minute,
                not_before=lot.not_before,
                id=lot.id,
            )
        )
        self._set_up_next()
