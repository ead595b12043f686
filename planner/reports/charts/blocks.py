"""A period's timeline as lanes of blocks: one lane for each line, and one for each tank."""

from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from typing import Literal

from planner.core import wording
from planner.core.calendar import AN_INSTANT, Span, downtime_of, open_spans, without
from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation, LineUse
from planner.core.problem import Period, Problem
from planner.core.timeline import Stop, TimedLot, filling_spans
from planner.core.violations import place
from planner.reports.times import elapsed_span, has_calendar, midnight_before, span_in_words

Kind = Literal[
    "lot",
    "setup",
    "setup_only",
    "wait",
    "cleaning",
    "idle",
    "break",
    "downtime",
    "overtime",
    "mixing",
    "ready",
    "feeding",
]
Stretch = tuple[float, float]


@dataclass(frozen=True)
class Block:
    """``start`` and ``end`` are hours: of work since the period began or, on the clock, since
    the midnight before it. Mixing can start before 0. ``text`` is its plain hover text.

    ``position`` is that of the line's lot which it belongs to, from 1. A lot is cut into several
    blocks by breaks, waits and cleanings.
    """

    kind: Kind
    start: float
    end: float
    text: tuple[str, ...]
    item: str = ""
    syrup: str | None = None
    position: int | None = None


@dataclass(frozen=True)
class Lane:
    """``label`` is empty for a plant's only line."""

    kind: Literal["line", "tank"]
    name: str | None
    label: str
    blocks: tuple[Block, ...]


def line_lanes(evaluation: Evaluation, period: Period, on_clock: bool) -> list[Lane]:
    lanes = []
    for use in evaluation.lines:
        name = use.line.name
        label = (name or "") * evaluation.problem.has_several_lines
        blocks = _LineBlocks(evaluation, period, use, on_clock).blocks()
        lanes.append(Lane("line", name, label, tuple(blocks)))
    return lanes


def tank_lanes(evaluation: Evaluation, period: Period) -> list[Lane]:
    """On the clock if there are shifts, since only that is the same for all lines."""
    problem = evaluation.problem
    blocks: dict[str, list[Block]] = {tank.name: [] for tank in problem.tanks}
    for batch in evaluation.batches:
        if batch.period == period.name:
            blocks[batch.tank] += _batch_blocks(problem, period, batch)
    return [Lane("tank", name, name, tuple(own)) for name, own in blocks.items()]


def _batch_blocks(problem: Problem, period: Period, batch: Batch) -> Iterator[Block]:
    origin = _hour(period, period.start) if period.start and has_calendar(problem) else 0.0
    feeds = f"Feeding {batch.line}" if problem.has_several_lines else "Feeding"
    stages: tuple[tuple[Kind, str, float, float], ...] = (
        ("mixing", "Mixing", batch.mix, batch.ready),
        ("ready", "Ready", batch.ready, batch.first_draw),
        ("feeding", feeds, batch.first_draw, batch.empty),
    )
    for kind, name, start, end in stages:
        if end - start > AN_INSTANT:
            text = (
                f"{batch.tank}: {name}",
                f"{wording.quantity(batch.litres, 'L')} of {batch.syrup}, first for {batch.item}",
                span_in_words(problem, period.name, start, end),
            )
            yield Block(kind, origin + start / 60, origin + end / 60, text, syrup=batch.syrup)


def _hour(period: Period, when: datetime) -> float:
    return (when - midnight_before(period)).total_seconds() / 3600


@dataclass(frozen=True)
class _LineBlocks:
    evaluation: Evaluation
    period: Period
    use: LineUse
    on_clock: bool

    def blocks(self) -> Iterator[Block]:
        yield from self._free_time()
        if self.on_clock:
            yield from self._closed_time()
        here = self.period.name, self.use.line.name
        stops = [stop for stop in self.evaluation.stops if (stop.period, stop.line) == here]
        for lot in self.evaluation.lots:
            if (lot.period, lot.line) == here:
                yield from self._setup(lot)
                yield from self._filling(lot, [s for s in stops if s.position == lot.position])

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
        litres = wording.quantity(lot.quantity * item.syrup_per_unit, "L")
        text = (
            lot.item,
            f"{wording.quantity(lot.quantity, problem.unit)} in "
            f"{wording.hours(lot.end - lot.start)}",
            f"{litres} of {item.syrup} syrup" if item.syrup else "",
            where + (", carried over with no changeover" if lot.setup == "carried" else ""),
            self._when(lot.start, lot.end),
        )
        for span in filling_spans(lot, stops):
            for piece in self._stretches(*span):
                yield Block("lot", *piece, text, lot.item, item.syrup or None, lot.position)
        for stop in stops:
            name = "Cleaning" if stop.kind == "cleaning" else f"Waiting for {stop.tank}"
            about = (name, wording.hours(stop.end - stop.start), self._when(stop.start, stop.end))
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
            outside = [self._on_axis(*s) for s in without(self._clock(0, load), self._shifts)]
            if abs(sum(end - start for start, end in outside) * 60 - (load - capacity)) < 1:
                pieces = outside
        for start, end in pieces:
            yield Block(kind, start, end, text)

    def _closed_time(self) -> Iterator[Block]:
        first, last = self.period.start, self.period.end
        assert first is not None and last is not None
        taken = self._shifts + self._clock(0, max(self._minutes[:2]))
        for stop in downtime_of(self.evaluation.problem, self.use.line.name):
            if stop.start < last and stop.end > first:
                taken.append((max(stop.start, first), min(stop.end, last)))
                when = f"{wording.moment(stop.start)} to {wording.moment(stop.end)}"
                yield Block("downtime", *self._on_axis(*taken[-1]), ("Downtime", stop.reason, when))
        for span in without([(first, last)], taken):
            start, end = self._on_axis(*span)
            yield Block("break", start, end, ("No shift", wording.hours((end - start) * 60)))

    @property
    def _shifts(self) -> list[Span]:
        return open_spans(self.evaluation.problem, self.period, self.use.line.name)

    def _clock(self, start: float, end: float) -> list[Span]:
        return list(self.evaluation.clock(self.period.name, start, end, self.use.line.name))

    def _stretches(self, start: float, end: float) -> list[Stretch]:
        if not self.on_clock:
            return [(start / 60, end / 60)]
        return [self._on_axis(*span) for span in self._clock(start, end)]

    def _on_axis(self, start: datetime, end: datetime) -> Stretch:
        return _hour(self.period, start), _hour(self.period, end)

    def _when(self, start: float, end: float) -> str:
        span = elapsed_span(self.evaluation, self.period.name, self.use.line.name, start, end)
        return span_in_words(self.evaluation.problem, self.period.name, *span)
