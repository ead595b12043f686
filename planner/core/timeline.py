"""One line working through one period's lots: setups, filling, cleanings and waits."""

import copy
from collections import defaultdict
from collections.abc import Iterable, Sized
from dataclasses import dataclass
from typing import TYPE_CHECKING, Literal, TypeVar

from planner.core.arrays import CLEAN, LineArrays
from planner.core.calendar import AN_INSTANT
from planner.core.errors import Fault, InputError
from planner.core.plan import Lot
from planner.core.problem import Problem

if TYPE_CHECKING:
    from planner.core.dispatch import Batch

Setup = Literal["startup", "changeover", "carried"]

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


@dataclass(frozen=True, kw_only=True)
class Stop:
    """A line stands still before or within its lot at ``position``, in working minutes."""

    kind: Literal["wait", "cleaning"]
    period: str
    line: str | None
    position: int
    item: str
    start: float
    end: float
    tank: str | None = None  # the one that it waits for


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


def require_few(events: Sized, name: str, period: str, sheet: str) -> None:
    """A quantity or a tank that is off by some powers of ten would otherwise never finish."""
    if len(events) > _MOST_EVENTS:
        message = f"The plan needs more than {_MOST_EVENTS:,} {name} in {period}."
        remedy = f"Check its quantities, and the units in {sheet}."
        raise InputError([Fault(message=message, remedy=remedy)])


class LineRun:
    """The line stands at ``minute``, set up for lot ``index``, with ``left`` of it to fill."""

    def __init__(self, problem: Problem, line: LineArrays, setup_item: int, lots: list[Lot]):
        self.problem, self.line, self.lots = problem, line, lots
        self.items = [problem.arrays.item_index[lot.item] for lot in lots]
        self._before = [setup_item, *self.items]
        self.timed: list[TimedLot] = []
        self.stops: list[Stop] = []
        self.index, self.minute, self.left = -1, 0.0, 0.0
        self._since_cleaning = 0.0
        self._start: float | None = None
        self._set_up_next()

    @property
    def is_done(self) -> bool:
        return self.index >= len(self.lots)

    @property
    def item(self) -> int:
        return self.items[self.index]

    def trial(self) -> "LineRun":
        """A copy to run ahead with."""
        other = copy.copy(self)
        other.timed, other.stops = [], []
        return other

    def wait(self, until: float, tank: str) -> None:
        if until > self.minute + AN_INSTANT:
            self._stop("wait", until, tank)

    def clean_if_due(self) -> None:
        if self._since_cleaning >= self.line.clean_every - AN_INSTANT:
            self._stop("cleaning", self.minute + self.line.cleaning_minutes)
            self._since_cleaning = 0.0

    def fill(self, quantity: float, until: float = float("inf")) -> tuple[float, float]:
        """Fill up to so much of the lot, but not past the minute ``until``, and set up the next
        lot once this one is made. Returns the quantity filled, and the minute that ended.
        """
        speed, wanted = float(self.line.minutes_per_unit[self.item]), min(quantity, self.left)
        rest = wanted
        while rest > 0 and self.minute <= until:
            self.clean_if_due()
            if self._start is None:
                self._start = self.minute
            room = min(self.line.clean_every - self._since_cleaning, until - self.minute)
            step = rest if rest * speed <= room + AN_INSTANT else max(room, 0.0) / (speed or 1.0)
            self.minute += step * speed
            self._since_cleaning += step * speed
            rest -= step
            if self.minute >= until - AN_INSTANT:
                break
        end = self.minute
        self.left -= wanted - rest
        if self.left <= 1e-9 * self.lots[self.index].quantity:
            self._finish_lot()
        return wanted - rest, end

    def _stop(self, kind: Literal["wait", "cleaning"], end: float, tank: str | None = None) -> None:
        lot = self.lots[self.index]
        self.stops.append(
            Stop(
                kind=kind,
                period=lot.period,
                line=self.line.name,
                position=self.index + 1,
                item=lot.item,
                start=self.minute,
                end=end,
                tank=tank,
            )
        )
        self.minute = end
        require_few(self.stops, "stops", lot.period, "Lines")

    def _setup(self) -> tuple[Setup, float, float]:
        """The present lot's setup, its minutes and its cost."""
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
        self.minute += minutes
        if minutes >= self.line.cleaning_minutes and minutes > 0:
            self._since_cleaning = 0.0

    def _finish_lot(self) -> None:
        lot, before = self.lots[self.index], self._before[self.index]
        kind, minutes, cost = self._lot_setup
        self.timed.append(
            TimedLot(
                period=lot.period,
                item=lot.item,
                quantity=float(lot.quantity),
                line=self.line.name,
                position=self.index + 1,
                setup=kind,
                previous_item=None if before == CLEAN else self.problem.items[before].name,
                setup_cost=cost,
                setup_start=self._setup_start,
                setup_minutes=minutes,
                start=self.minute if self._start is None else self._start,
                end=self.minute,
            )
        )
        self._set_up_next()
