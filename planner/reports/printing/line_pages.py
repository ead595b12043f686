"""A line's page: what it does in one period, shift by shift."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import datetime
from itertools import accumulate, pairwise

from planner.core import wording
from planner.core.calendar import of_line, stretches_of
from planner.core.evaluation import Evaluation
from planner.core.problem import Period
from planner.core.timeline import Stop, TimedLot, filling_spans
from planner.explain.stop_words import stop_words
from planner.reports.past import continuation_in_words, filled_before, past_of
from planner.reports.printing.print_page import Cell, Group, Heading, PrintPage, Row, period_title
from planner.reports.printing.shift_windows import (
    Window,
    rounded_so_far,
    shared_shift_notes,
    shift_windows,
)
from planner.reports.times import (
    clock_changes_in_words,
    end_in_words,
    has_calendar,
    time_at,
    time_in_words,
)

_OVER_A_SECOND = 0.02  # minutes: the clock is kept to the second


@dataclass(frozen=True)
class _Task:
    """What the line does from ``start`` to ``end``, in elapsed minutes, within one shift."""

    window: Window
    start: float
    end: float
    text: str
    lot: TimedLot | None = None
    quantity: float | None = None


def line_page(
    evaluation: Evaluation, period: Period, line: str | None, lots: dict[TimedLot, list[Stop]]
) -> PrintPage:
    """``lots`` are the line's in that period, each with its stops."""
    problem = evaluation.problem
    writer = _LineWriter(evaluation, period, line)
    tasks = [task for lot, stops in lots.items() for task in writer.lot_tasks(lot, stops)]
    tasks = [*writer.busy(), *tasks, *writer.downtime()]
    by_window: dict[Window, list[_Task]] = defaultdict(list)
    for task in sorted(tasks, key=lambda task: round(task.start, 1)):
        by_window[task.window].append(task)
    headings = [
        Heading("Shift" if has_calendar(problem) else "", 12 * has_calendar(problem), "time"),
        *(Heading(name, 10, "time") for name in ("From", "To")),
        Heading("Lot", 4, "number"),
        Heading("Lot id", 14, "code"),
        Heading("Item or task", 36),
        *[Heading("Tank", 21)] * bool(problem.tanks),
        Heading(f"Plan ({problem.unit})", 10, "number"),
        *[Heading("Whole lot", 10, "number")] * writer.splits_lots,
        Heading(f"Actual ({problem.unit})", 13, "blank"),
    ]
    total = wording.quantity(sum(lot.quantity for lot in lots), problem.unit)
    notes = [f"{wording.count(len(lots), 'lot')}, {total}." if lots else "Nothing is bottled."]
    if lots and not has_calendar(problem):
        notes[0] += " Times are working hours since the period began."
    notes += (
        f"Lot {evaluation.ids[lot]} of {lot.item} continues: {words}."
        for lot in lots
        if (words := continuation_in_words(evaluation, lot))
    )
    notes += _cleaning_notes(evaluation, period, line)
    notes += shared_shift_notes(problem, period, line)
    notes += clock_changes_in_words(problem, period)
    name = line if problem.has_several_lines else "Filling"
    groups = tuple(writer.group(own) for own in by_window.values())
    title = f"{name}: {period_title(problem, period)}"
    return PrintPage("line", title, tuple(notes), tuple(headings), groups)


def _cleaning_notes(evaluation: Evaluation, period: Period, line: str | None) -> Iterator[str]:
    """Yield how the period before leaves the line, if its hours of filling count on."""
    data = evaluation.problem.arrays
    m, t = data.line_index[line], data.period_index[period.name]
    state, own = evaluation.states[t].lines[m], evaluation.lines[m]
    # The first work is a setup, and leaves the count at 0 if the line was cleaned by its end.
    if own.work[t] and own.work[t][0].since_cleaning and own.line.idle_clean < math.inf:
        yield (
            f"The line begins with {wording.hours(state.since_cleaning)} of filling since its "
            f"last cleaning. It is cleaned after {wording.hours(own.line.clean_every)}."
        )


class _LineWriter:
    def __init__(self, evaluation: Evaluation, period: Period, line: str | None) -> None:
        problem = evaluation.problem
        self.problem, self.period, self.line = problem, period, line
        self.clock = evaluation.clock_of(period.name, line)
        self.ids, self.continued = evaluation.ids, filled_before(evaluation)
        self.past = past_of(problem, period.name, line)
        self.windows = shift_windows(problem, period, line)
        self.batches = [b for b in evaluation.feeds if (b.period, b.line) == (period.name, line)]
        self.splits_lots = has_calendar(problem) or bool(evaluation.stops)

    def lot_tasks(self, lot: TimedLot, stops: list[Stop]) -> Iterator[_Task]:
        if lot.setup_minutes or not lot.quantity:
            text = f"{'Start up for' if lot.setup == 'startup' else 'Change to'} {lot.item}"
            if lot.setup == "carried":
                text = f"Stay set up for {lot.item}"
            for piece in self._pieces(lot.setup_start, lot.setup_start + lot.setup_minutes):
                yield _Task(*piece, text, lot)
        for stop in stops:
            text = stop_words(stop).task
            yield from (_Task(*piece, text, lot) for piece in self._pieces(stop.start, stop.end))
        if lot.quantity:
            pieces = [piece for span in filling_spans(lot, stops) for piece in self._pieces(*span)]
            amounts = self._shares(lot, [end - start for _, start, end in pieces])
            text = f"{lot.item} (continues)" if lot in self.continued else lot.item
            for piece, amount in zip(pieces, amounts, strict=True):
                if amount or len(pieces) == 1:
                    yield _Task(*piece, text, lot, amount)

    def busy(self) -> Iterator[_Task]:
        for stretch in self.past.busy if self.past else ():
            for piece in self._by_window(*stretch):
                yield _Task(*piece, "Finish setup or cleaning")

    def downtime(self) -> Iterator[_Task]:
        stops = of_line(self.problem.downtime, self.line)
        stretches = stretches_of(self.problem, self.period, stops)
        begins = self.past.until if self.past else -math.inf
        for stop, (start, end) in zip(stops, stretches, strict=True):
            text = f"Downtime: {stop.reason}" if stop.reason else "Downtime"
            pieces = self._by_window(max(start, begins), end)
            yield from (_Task(*piece, text) for piece in pieces if piece[0].name)

    def group(self, tasks: list[_Task]) -> Group:
        label = tasks[0].window.name
        if label is None:
            start = time_at(self.problem, self.period.name, tasks[0].start)
            assert isinstance(start, datetime)
            label = f"{wording.day(start)}\nOvertime"
        return Group(label, tuple(map(self._row, tasks)))

    def _row(self, task: _Task) -> Row:
        cells: list[Cell] = [self._time(task.start, task.window), self._end(task)]
        is_filling = task.quantity is not None
        lot_id = self.ids[task.lot] if task.lot and is_filling else ""
        cells += [task.lot.position if task.lot else "", lot_id, task.text]
        if self.problem.tanks:
            cells.append(self._tanks(task) if is_filling else "")
        cells.append("" if task.quantity is None else task.quantity)
        if self.splits_lots:
            lot = task.lot if is_filling else None
            cells.append(lot.quantity + self.continued.get(lot, 0.0) if lot else "")
        return Row((*cells, ""), is_minor=not is_filling)

    def _tanks(self, task: _Task) -> str:
        """The tank to draw from, and when to switch to the next."""
        return "\n".join(
            f"{batch.tank} from {self._time(batch.first_draw, task.window)}"
            if batch.first_draw > task.start + 0.5
            else batch.tank
            for batch in self.batches
            if min(batch.empty, task.end) - max(batch.first_draw, task.start)
            > min(0.5, (task.end - task.start) / 3)
        )

    def _time(self, elapsed: float, window: Window) -> str:
        """Overtime can last for days, so its times name theirs."""
        when = time_at(self.problem, self.period.name, elapsed)
        if not isinstance(when, datetime):
            return time_in_words(when)
        return f"{when:%H:%M}" if window.name else f"{when:%a %H:%M}"

    def _end(self, task: _Task) -> str:
        start, end = (time_at(self.problem, self.period.name, at) for at in (task.start, task.end))
        if task.window.name and isinstance(end, datetime) and end != start:
            return end_in_words(end)
        return self._time(task.end, task.window)

    def _shares(self, lot: TimedLot, minutes: list[float]) -> list[float]:
        """Rounded so that they add up to the lot."""
        item = self.problem.items[self.problem.arrays.item_index[lot.item]]
        so_far = [lot.quantity * done / sum(minutes) for done in accumulate(minutes[:-1])]
        rounded = (rounded_so_far(x, lot.quantity, is_whole=item.lot_multiple >= 1) for x in so_far)
        return [after - before for before, after in pairwise([0.0, *rounded, lot.quantity])]

    def _pieces(self, start: float, end: float) -> list[tuple[Window, float, float]]:
        """Working minutes, cut at every break and change of shift."""
        pieces = [p for piece in self.clock.pieces(start, end) for p in self._by_window(*piece)]
        at = self.clock.elapsed(start, is_end=start > 0)
        inside = at + (-_OVER_A_SECOND if start > 0 else _OVER_A_SECOND)
        return pieces or [(next(w for w in self.windows if w.end > inside), at, at)]

    def _by_window(self, start: float, end: float) -> list[tuple[Window, float, float]]:
        cut = ((w, max(start, w.start), min(end, w.end)) for w in self.windows)
        return [piece for piece in cut if piece[2] - piece[1] > _OVER_A_SECOND]
