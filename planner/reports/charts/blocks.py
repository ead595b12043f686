"""A period's timeline as lanes of blocks: one lane for each line, and one for each tank."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from datetime import datetime, timedelta
from functools import cached_property
from typing import Literal

from planner.core import wording
from planner.core.calendar import (
    AN_INSTANT,
    Clock,
    LineCalendar,
    begun_at,
    elapsed_at,
    minutes_gone,
    minutes_in,
    moment_at,
    of_line,
    period_minutes,
    without,
)
from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation, LineUse
from planner.core.problem import Period, Problem
from planner.core.timeline import Stop, TimedLot, filling_spans
from planner.core.violations import place
from planner.explain.stop_words import stop_words
from planner.reports.order_service import order_service
from planner.reports.past import LinePast, continuation_in_words, past_of
from planner.reports.times import (
    elapsed_span,
    has_calendar,
    midnight_before,
    span_in_words,
)

Kind = Literal[
    "lot",
    "setup",
    "setup_only",
    "wait",
    "start_time",
    "cleaning",
    "idle",
    "break",
    "downtime",
    "overtime",
    "mixing",
    "ready",
    "feeding",
    "past",
    "filled",
    "busy",
]
Stretch = tuple[float, float]


@dataclass(frozen=True)
class Block:
    """``start`` and ``end`` are hours: of work since the period began or, on the clock, since
    the midnight before it. Mixing can start before 0. ``text`` is its plain hover text.

    ``position`` is that of the line's lot which it belongs to, from 1. A lot is cut into several
    blocks by breaks, waits and cleanings. The last ``ends_too_late`` if an order waits for the lot.

    In a period that has begun, the working time before the plan is "past". What was "filled" lies
    on it, and a line may then be "busy" with a changeover or a cleaning.
    """

    kind: Kind
    start: float
    end: float
    text: tuple[str, ...]
    item: str = ""
    syrup: str | None = None
    position: int | None = None
    ends_too_late: bool = False


@dataclass(frozen=True)
class Lane:
    """``label`` is empty for a plant's only line.

    ``plan_from`` and ``now`` are hours, as its blocks' are. The time before them has passed.
    """

    kind: Literal["line", "tank"]
    name: str | None
    label: str
    blocks: tuple[Block, ...]
    plan_from: float | None = None
    now: float | None = None


def line_lanes(
    evaluation: Evaluation, period: Period, on_clock: bool, now: datetime | None = None
) -> list[Lane]:
    problem, lanes = evaluation.problem, []
    for use in evaluation.lines:
        name = use.line.name
        label = (name or "") if problem.has_several_lines else ""
        own = _LineBlocks(evaluation, period, use, on_clock, past_of(problem, period.name, name))
        plan_from = own.hour(own.past.until) if own.past else None
        hour = None if now is None else hour_of_now(problem, period, now, own.hour)
        lanes.append(Lane("line", name, label, tuple(own.blocks()), plan_from, hour))
    return lanes


def hour_of_now(
    problem: Problem, period: Period, now: datetime, hour: Callable[[float], float]
) -> float | None:
    """Return where now lies in a period: nowhere before it, and at infinity once the next began.

    ``hour`` places the period's elapsed minutes on the axis.
    """
    t, elapsed = problem.arrays.period_index[period.name], elapsed_at(problem, period, now)
    starts = problem.arrays.period_starts
    if elapsed < 0:
        return None
    return hour(elapsed) if elapsed < starts[t + 1] - starts[t] else math.inf


def tank_lanes(evaluation: Evaluation, period: Period) -> list[Lane]:
    """On the clock if there are shifts, since only that is the same for all lines."""
    problem = evaluation.problem
    blocks: dict[str, list[Block]] = {tank.name: [] for tank in problem.tanks}
    for tank, block in _held_blocks(evaluation, period):
        blocks[tank].append(block)
    for batch in evaluation.feeds:
        if batch.period == period.name:
            blocks[batch.tank] += _batch_blocks(problem, period, batch)
    is_begun = begun_at(problem, period.name) is not None
    plan_from = period_hour(problem, period, minutes_gone(problem)) if is_begun else None
    return [Lane("tank", name, name, tuple(own), plan_from) for name, own in blocks.items()]


def axis_hour(problem: Problem, period: Period, elapsed: float) -> float:
    """Return an elapsed minute as the hours that the wall clock shows since the midnight before.

    All periods share that axis, so the second pass of an hour that repeats has no width on it.
    """
    if problem.time_zone is None:
        return (elapsed - elapsed_at(problem, period, midnight_before(period))) / 60
    moment = moment_at(problem, period, elapsed)
    hours = (moment - midnight_before(period)) / timedelta(hours=1)
    return math.floor(hours) + 1.0 if moment.fold else hours


def period_hour(problem: Problem, period: Period, elapsed: float) -> float:
    """Return an elapsed minute on the axis that a plan's lines and tanks share."""
    return axis_hour(problem, period, elapsed) if has_calendar(problem) else elapsed / 60


def _tank_stretch(problem: Problem, period: Period, start: float, end: float) -> Stretch:
    return period_hour(problem, period, start), period_hour(problem, period, end)


def _held_blocks(evaluation: Evaluation, period: Period) -> Iterator[tuple[str, Block]]:
    """Yield by tank how long the syrup that it began with stands in it."""
    problem, data = evaluation.problem, evaluation.problem.arrays
    t = data.period_index[period.name]
    for held in evaluation.states[t].held:
        tank, syrup = problem.tanks[held.tank].name, problem.syrups[held.syrup].name
        gone = [(d.period, d.at) for d in evaluation.unused_syrup if d.tank == tank]
        gone += [(b.period, b.first_draw) for b in evaluation.held_draws[::-1] if b.tank == tank]
        last, at = gone[0]
        end = at + float(data.period_starts[data.period_index[last]] - data.period_starts[t])
        begins, end = evaluation.states[t].elapsed, min(end, period_minutes(problem, period))
        ready = min(max(held.ready, begins), end)
        stages: tuple[tuple[Kind, str, float, float], ...] = (
            (
                "mixing",
                "Mixing",
                max(ready - float(data.mixing_minutes[held.syrup]), begins),
                ready,
            ),
            ("ready", "Left from before", ready, end),
        )
        for kind, name, first, last_minute in stages:
            if last_minute - first > AN_INSTANT:
                text = (
                    f"{tank}: {name}",
                    f"{wording.quantity(held.litres, 'L')} of {syrup}",
                    span_in_words(problem, period.name, first, last_minute),
                )
                stretch = _tank_stretch(problem, period, first, last_minute)
                yield tank, Block(kind, *stretch, text, syrup=syrup)


def _batch_blocks(problem: Problem, period: Period, batch: Batch) -> Iterator[Block]:
    feeds = f"Feeding {batch.line}" if problem.has_several_lines else "Feeding"
    stages: tuple[tuple[Kind, str, float, float], ...] = (
        ("mixing", "Mixing", batch.mix, batch.ready),
        ("ready", "Ready", batch.ready, batch.first_draw),
        ("feeding", feeds, batch.first_draw, batch.empty),
    )
    for kind, name, start, end in stages[-1:] if batch.is_held else stages:
        if end - start > AN_INSTANT:
            text = (
                f"{batch.tank}: {name}",
                f"{wording.quantity(batch.litres, 'L')} of {batch.syrup}, first for {batch.item}",
                span_in_words(problem, period.name, start, end),
            )
            yield Block(kind, *_tank_stretch(problem, period, start, end), text, syrup=batch.syrup)


@dataclass(frozen=True)
class _LineBlocks:
    evaluation: Evaluation
    period: Period
    use: LineUse
    on_clock: bool
    past: LinePast | None

    def blocks(self) -> Iterator[Block]:
        yield from self._free_time()
        if self.on_clock:
            yield from self._closed_time()
        if self.past:
            yield from self._before_the_plan(self.past)
        here = self.period.name, self.use.line.name
        stops = [stop for stop in self.evaluation.stops if (stop.period, stop.line) == here]
        for lot in self.evaluation.lots:
            if (lot.period, lot.line) == here:
                yield from self._setup(lot)
                yield from self._filling(lot, [s for s in stops if s.position == lot.position])

    def hour(self, elapsed: float) -> float:
        """Return an elapsed minute on this lane's axis."""
        if self.on_clock:
            return axis_hour(self.evaluation.problem, self.period, elapsed)
        if self.past and elapsed <= self.past.begins:
            return min(self.past.clock.working(elapsed), self.past.clock.minutes) / 60
        worked = min(self._clock.working(elapsed), max(self._clock.minutes, self._minutes[0]))
        return self._hours_gone + worked / 60

    @cached_property
    def _hours_gone(self) -> float:
        """The working hours of the period that lie before the line's first lot can start."""
        return self.hour(self.past.begins) if self.past else 0.0

    def _before_the_plan(self, past: LinePast) -> Iterator[Block]:
        problem = self.evaluation.problem
        for start, end in past.open:
            yield Block("past", self.hour(start), self.hour(end), ("Before this plan",))
        for filled in past.filled:
            row, syrup = filled.row, problem.items[problem.arrays.item_index[filled.row.item]].syrup
            text = (
                row.item,
                f"{wording.quantity(row.quantity, problem.unit)} filled before this plan",
                f"{wording.moment(row.start)} to {wording.moment(row.end)}",
                f"Production order {row.order}" if row.order else "",
            )
            for start, end in past.pieces(filled):
                yield Block("filled", self.hour(start), self.hour(end), text, row.item, syrup)
        for start, end in past.busy:
            when = span_in_words(problem, self.period.name, past.busy[0][0], past.begins)
            about = ("Finishing a changeover or cleaning", when)
            yield Block("busy", self.hour(start), self.hour(end), about)

    @property
    def _place(self) -> str:
        return place(self.evaluation.problem, self.period.name, self.use.line.name)

    @property
    def _minutes(self) -> tuple[float, float, float]:
        """The load, the capacity, and that with all overtime."""
        t, line = self.evaluation.problem.arrays.period_index[self.period.name], self.use.line
        return float(self.use.load_minutes[t]), float(line.capacity[t]), float(line.most_minutes[t])

    def _setup(self, lot: TimedLot) -> Iterator[Block]:
        if lot.setup_minutes > 0:
            span = lot.setup_start, lot.setup_start + lot.setup_minutes
            cost = wording.money(lot.setup_cost, self.evaluation.problem.currency)
            text = (
                "Startup" if lot.setup == "startup" else "Changeover",
                f"{lot.previous_item or 'Clean line'} → {lot.item}",
                f"{wording.hours(lot.setup_minutes)}, costs {cost}",
                self._when(*span),
            )
            for piece in self._stretches(*span):
                yield Block("setup", *piece, text, lot.item, position=lot.position)

    def _filling(self, lot: TimedLot, stops: list[Stop]) -> Iterator[Block]:
        problem = self.evaluation.problem
        item = problem.items[problem.arrays.item_index[lot.item]]
        where = f"{self._place}, lot {lot.position}"
        if lot.quantity == 0:
            at = self._stretches(lot.setup_start, lot.start)[-1][1]
            note = (lot.item, "Setup only: nothing is bottled", where)
            yield Block("setup_only", at, at, note, lot.item, item.syrup, lot.position)
            return
        service = order_service(self.evaluation)
        litres = wording.quantity(lot.quantity * item.syrup_per_unit, "L")
        continues = continuation_in_words(self.evaluation, lot)
        text = (
            lot.item,
            f"{wording.quantity(lot.quantity, problem.unit)} in "
            f"{wording.hours(lot.end - lot.start)}",
            f"{litres} of {item.syrup} syrup" if item.syrup else "",
            where + (", carried over with no changeover" if lot.setup == "carried" else ""),
            self._when(lot.start, lot.end),
            f"Production order {self.evaluation.ids[lot]}",
            f"It continues: {continues}." if continues else "",
            *service.lot_sentences(lot),
        )
        pieces = [piece for span in filling_spans(lot, stops) for piece in self._stretches(*span)]
        for piece in pieces:
            is_late = piece is pieces[-1] and bool(service.waiting_for(lot))
            yield Block("lot", *piece, text, lot.item, item.syrup or None, lot.position, is_late)
        for stop in stops:
            length = wording.hours(stop.end - stop.start)
            about = (stop_words(stop).name, length, self._when(stop.start, stop.end))
            for piece in self._stretches(stop.start, stop.end):
                yield Block(stop.kind, *piece, about, lot.item, position=lot.position)

    def _free_time(self) -> Iterator[Block]:
        """Capacity left over, or the overtime that made up for its lack."""
        load, capacity, most = self._minutes
        if abs(load - capacity) < 0.01:
            return
        kind: Kind = "idle" if load < capacity else "overtime"
        name = "Free time" if load < capacity else "Overtime"
        if load > most + 0.01:
            name = "Over the capacity"
        text = (name, f"{self._place}: {wording.hours(abs(load - capacity))}")
        pieces = self._stretches(min(load, capacity), max(load, capacity))
        if kind == "overtime" and self.on_clock:
            # Overtime is what lies outside the shifts, which need not be the last hours worked.
            outside = without(self._clock.pieces(0, load), self._calendar.open)
            if abs(minutes_in(outside) - (load - capacity)) < 1:
                pieces = [self._on_axis(*stretch) for stretch in outside]
        for start, end in pieces:
            yield Block(kind, start, end, text)

    def _closed_time(self) -> Iterator[Block]:
        problem, calendar = self.evaluation.problem, self._calendar
        taken = calendar.open + self._clock.pieces(0, max(self._minutes[:2]))
        if past := self.past:
            taken += [*past.open, *past.busy, *(x for one in past.filled for x in past.pieces(one))]
        stops = of_line(problem.downtime, self.use.line.name)
        for stop, (start, end) in zip(stops, calendar.downtime, strict=True):
            if start < calendar.length and end > 0:
                taken.append((max(start, 0.0), min(end, calendar.length)))
                when = f"{wording.moment(stop.start)} to {wording.moment(stop.end)}"
                yield Block("downtime", *self._on_axis(*taken[-1]), ("Downtime", stop.reason, when))
        for start, end in without([(0.0, calendar.length)], taken):
            if end - start > 1e-3:
                text = ("No shift", wording.hours(end - start))
                yield Block("break", *self._on_axis(start, end), text)

    @property
    def _calendar(self) -> LineCalendar:
        t = self.evaluation.problem.arrays.period_index[self.period.name]
        return self.use.line.calendars[t]

    @property
    def _clock(self) -> Clock:
        return self.evaluation.clock_of(self.period.name, self.use.line.name)

    def _stretches(self, start: float, end: float) -> list[Stretch]:
        if not self.on_clock:
            return [(self._hours_gone + start / 60, self._hours_gone + end / 60)]
        return [self._on_axis(*piece) for piece in self._clock.pieces(start, end)]

    def _on_axis(self, start: float, end: float) -> Stretch:
        return self.hour(start), self.hour(end)

    def _when(self, start: float, end: float) -> str:
        span = elapsed_span(self.evaluation, self.period.name, self.use.line.name, start, end)
        return span_in_words(self.evaluation.problem, self.period.name, *span)
