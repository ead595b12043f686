"""A period's timeline as blocks: lots, changeovers, breaks, downtime and overtime."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime, time
from typing import Literal

from planner.core import wording
from planner.core.calendar import Span, open_spans, without
from planner.core.evaluation import Evaluation
from planner.core.problem import Period, Problem
from planner.core.timeline import TimedLot

Kind = Literal["lot", "setup", "setup_only", "idle", "break", "downtime", "overtime"]
Stretch = tuple[float, float]


@dataclass(frozen=True)
class Block:
    """``start`` and ``end`` are hours: of work since the period began or, on the clock, since
    the midnight before it. ``lines`` are its plain hover text.
    """

    kind: Kind
    start: float
    end: float
    lines: tuple[str, ...]
    item: str = ""
    syrup: str | None = None


def has_calendar(problem: Problem) -> bool:
    return bool(problem.shifts) and all(p.start and p.end for p in problem.periods)


def midnight_before(period: Period) -> datetime:
    assert period.start is not None
    return datetime.combine(period.start.date(), time())


def period_blocks(evaluation: Evaluation, period: Period, on_clock: bool) -> list[Block]:
    timeline = _Timeline(evaluation, period, on_clock)
    blocks = [*timeline.free_time(), *(timeline.closed_time() if on_clock else ())]
    for lot in evaluation.lots:
        if lot.period == period.name:
            blocks += timeline.lot(lot)
    return blocks


@dataclass(frozen=True)
class _Timeline:
    evaluation: Evaluation
    period: Period
    on_clock: bool

    def lot(self, lot: TimedLot) -> Iterator[Block]:
        problem = self.evaluation.problem
        item = problem.items[problem.arrays.item_index[lot.item]]
        place = f"{lot.period}, lot {lot.position}"
        if lot.setup_minutes > 0:
            lines = (
                "Startup" if lot.setup == "startup" else "Changeover",
                f"{lot.previous_item or 'Clean line'} → {lot.item}",
                f"{wording.quantity(lot.setup_minutes, 'min')}, "
                f"costs {wording.money(lot.setup_cost, problem.currency)}",
                self._when(lot.setup_start, lot.start),
            )
            for start, end in self._stretches(lot.setup_start, lot.start):
                yield Block("setup", start, end, lines, lot.item)
        if lot.quantity == 0:
            at = self._stretches(lot.setup_start, lot.start)[-1][1]
            note = (lot.item, "Setup only: nothing is bottled", place)
            yield Block("setup_only", at, at, note, lot.item, item.syrup)
            return
        litres = wording.quantity(lot.quantity * item.syrup_per_unit, "L")
        about = (
            lot.item,
            f"{wording.quantity(lot.quantity, problem.unit)} in "
            f"{wording.hours(lot.end - lot.start)}",
            f"{litres} of {item.syrup} syrup" if item.syrup else "",
            place + (", carried over with no changeover" if lot.setup == "carried" else ""),
            self._when(lot.start, lot.end),
        )
        for piece in self._stretches(lot.start, lot.end):
            yield Block("lot", *piece, about, lot.item, item.syrup or None)

    def free_time(self) -> Iterator[Block]:
        """Capacity left over, or the overtime that made up for its lack."""
        arrays = self.evaluation.problem.arrays
        t = arrays.period_index[self.period.name]
        load, capacity = float(self.evaluation.load_minutes[t]), float(arrays.capacity[t])
        if abs(load - capacity) < 0.01:
            return
        kind: Kind = "idle" if load < capacity else "overtime"
        name = "Free time" if load < capacity else "Overtime"
        if load > arrays.most_minutes[t] + 0.01:
            name = "Over the capacity"
        lines = (name, f"{self.period.name}: {wording.hours(abs(load - capacity))}")
        pieces = self._stretches(min(load, capacity), max(load, capacity))
        if kind == "overtime" and self.on_clock:
            # Overtime is what lies outside the shifts, which need not be the last hours worked.
            worked = list(self.evaluation.clock(self.period.name, 0, load))
            shifts = open_spans(self.evaluation.problem, self.period)
            outside = [self._on_axis(*span) for span in without(worked, shifts)]
            pieces = outside if self.period.capacity_minutes is None else pieces
        for start, end in pieces:
            yield Block(kind, start, end, lines)

    def closed_time(self) -> Iterator[Block]:
        first, last = self.period.start, self.period.end
        assert first is not None and last is not None
        taken: list[Span] = list(self.evaluation.working_spans[self.period.name])
        for stop in self.evaluation.problem.downtime:
            if stop.start < last and stop.end > first:
                taken.append((max(stop.start, first), min(stop.end, last)))
                when = f"{wording.moment(stop.start)} to {wording.moment(stop.end)}"
                yield Block("downtime", *self._on_axis(*taken[-1]), ("Downtime", stop.reason, when))
        for span in without([(first, last)], taken):
            start, end = self._on_axis(*span)
            yield Block("break", start, end, ("No shift", wording.hours((end - start) * 60)))

    def _stretches(self, start: float, end: float) -> list[Stretch]:
        if not self.on_clock:
            return [(start / 60, end / 60)]
        return [self._on_axis(*s) for s in self.evaluation.clock(self.period.name, start, end)]

    def _on_axis(self, start: datetime, end: datetime) -> Stretch:
        origin = midnight_before(self.period)
        return (start - origin).total_seconds() / 3600, (end - origin).total_seconds() / 3600

    def _when(self, start: float, end: float) -> str:
        if spans := self.evaluation.clock(self.period.name, start, end):
            return f"{wording.moment(spans[0][0])} to {wording.moment(spans[-1][1])}"
        return f"Hour {start / 60:,.1f} to {end / 60:,.1f}"
