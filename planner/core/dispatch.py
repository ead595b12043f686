"""The dispatch rule: the batches and waits that follow from one period's ordered lots.

docs/syrup-room.md states the rule. ``search/local/room.py`` is its compiled twin.
"""

import math
from dataclasses import dataclass

from planner.core.arrays import PRECISION, tolerance
from planner.core.calendar import AN_INSTANT, Clock, mixing_hours, working_spans
from planner.core.problem import Problem
from planner.core.timeline import LineRun, require_few


@dataclass(frozen=True, kw_only=True)
class Batch:
    """One filling of a tank. Times are elapsed minutes since the period began, breaks included.

    It feeds the line's lots from ``position``, whose item is ``item``, on.
    """

    period: str
    tank: str
    syrup: str
    line: str | None
    litres: float
    mix: float
    ready: float
    first_draw: float
    empty: float
    item: str
    position: int


def room_minutes(problem: Problem, m: int, t: int) -> float:
    """With a syrup room, a line's clock cannot depend on its load: it holds all its overtime."""
    return float(problem.arrays.lines[m].most_minutes[t])


def room_clock(problem: Problem, m: int, t: int) -> Clock:
    period, line = problem.periods[t], problem.arrays.lines[m]
    return Clock(
        working_spans(problem, period, room_minutes(problem, m, t), line.name), period.start
    )


def dispatch(problem: Problem, t: int, runs: list[LineRun]) -> list[Batch]:
    """Work off every line's lots. The line that needs a batch soonest is served first."""
    room = _Room(problem, t) if problem.tanks else None
    batches: list[Batch] = []
    while True:
        for run in runs:
            while not run.is_done and not (room and room.is_needed_by(run)):
                run.fill(run.left)
        waiting = [m for m, run in enumerate(runs) if not run.is_done]
        if room is None or not waiting:
            return batches
        for m in waiting:
            runs[m].clean_if_due()
        m = min(waiting, key=lambda m: room.clocks[m].elapsed(runs[m].minute))
        batches.append(room.serve(runs[m], room.clocks[m]))
        require_few(batches, "batches", room.period.name, "Syrup tanks")


def can_split(litres: float, most: float, least: float) -> bool:
    """Whether the litres make batches that each hold from ``least`` to ``most``."""
    return most > 0 and _batch_count(litres, most) * least <= litres + tolerance(litres)


def _batch_count(litres: float, most: float) -> int:
    return max(math.ceil((litres - tolerance(litres)) / most), 1)


class _Room:
    def __init__(self, problem: Problem, t: int) -> None:
        self.problem, self.data, self.period = problem, problem.arrays, problem.periods[t]
        self.clocks = [room_clock(problem, m, t) for m in range(len(self.data.lines))]
        self.hours = mixing_hours(problem, self.period)
        self.free = [-math.inf] * len(problem.tanks)

    def is_needed_by(self, run: LineRun) -> bool:
        return run.left * self.data.syrup_per_unit[run.item] > PRECISION

    def serve(self, run: LineRun, clock: Clock) -> Batch:
        data, syrup = self.data, int(self.data.syrup_of[run.item])
        least, mixing = float(data.min_litres[syrup]), float(data.mixing_minutes[syrup])
        wanted, now = self._litres_of_run(run), clock.elapsed(run.minute)

        def rank(k: int) -> tuple[bool, bool, float, float, int]:
            size, draw = data.tank_sizes[k], self._earliest_ready(self.free[k], mixing)
            lines = sum(k in line.piped_tanks for line in data.lines)
            draw = max(clock.working(draw), run.minute)
            return size < least, not can_split(wanted, size, least), draw, -min(size, wanted), lines

        k = min(run.line.piped_tanks or range(len(self.free)), key=rank)
        size, name = float(data.tank_sizes[k]), self.problem.tanks[k].name
        full = min(size, wanted)
        draw = max(now, self._earliest_ready(self.free[k], mixing))
        while True:
            minute = max(clock.working(draw), run.minute)
            draw = clock.elapsed(minute)
            ready = self._latest_ready(self.free[k], mixing, draw)
            most = self._fresh_litres(run, clock, minute, ready, full)
            later = min(clock.next_opening(draw), self._next_ready(mixing, draw))
            keeps = most >= full - tolerance(wanted)
            can_part = most >= max(least, tolerance(wanted)) and wanted >= 2 * least
            if keeps or can_part or later == math.inf:
                break
            draw = later
        most = max(size if keeps else most, min(least, size), PRECISION)
        litres = min(most, max(wanted - (_batch_count(wanted, most) - 1) * least, least))
        if wanted - litres <= tolerance(wanted):
            litres = wanted
        run.wait(minute, name)
        lot, position = run.lots[run.index], run.index + 1
        _, end = self._draw(run, litres)
        self.free[k] = max(clock.elapsed(end, is_end=True), draw)
        return Batch(
            period=self.period.name,
            tank=name,
            syrup=self.problem.syrups[syrup].name,
            line=run.line.name,
            litres=litres,
            mix=ready - mixing,
            ready=ready,
            first_draw=draw,
            empty=self.free[k],
            item=lot.item,
            position=position,
        )

    def _litres_of_run(self, run: LineRun) -> float:
        """What is left of this lot and of those of the same syrup that follow it."""
        data, litres = self.data, run.left * self.data.syrup_per_unit[run.item]
        for lot, j in zip(run.lots[run.index + 1 :], run.items[run.index + 1 :], strict=True):
            if data.syrup_of[j] != data.syrup_of[run.item]:
                break
            litres += lot.quantity * data.syrup_per_unit[j]
        return float(litres)

    def _fresh_litres(
        self, run: LineRun, clock: Clock, minute: float, ready: float, wanted: float
    ) -> float:
        """How much the line can draw, from ``minute`` on, before the batch is stale."""
        stale = ready + self.data.keeps_minutes[self.data.syrup_of[run.item]]
        if stale == math.inf:
            return wanted
        trial = run.trial()
        trial.minute, until = minute, clock.working(stale)
        return self._draw(trial, wanted, until)[0] if stale >= clock.elapsed(minute) else 0.0

    def _draw(self, run: LineRun, litres: float, until: float = math.inf) -> tuple[float, float]:
        """Returns the litres drawn, and the minute at which the last of them was."""
        rest, end = litres, run.minute
        while rest > 1e-9 * litres and not run.is_done and run.minute <= until:
            per_unit, index = float(self.data.syrup_per_unit[run.item]), run.index
            filled, ended = run.fill(rest / per_unit if per_unit else run.left, until)
            if filled * per_unit > 0:
                rest, end = rest - filled * per_unit, ended
            if run.index == index:
                break
        return litres - rest, end

    def _earliest_ready(self, free: float, mixing: float) -> float:
        """A batch is mixed without a break, in the room's open hours."""
        ready = (max(opens, free) + mixing for opens, _ in self.hours)
        return next(at for at, (_, closes) in zip(ready, self.hours, strict=True) if at <= closes)

    def _latest_ready(self, free: float, mixing: float, draw: float) -> float:
        return max(
            min(closes, draw)
            for opens, closes in self.hours
            if max(opens, free) + mixing <= min(closes, draw) + 2 * AN_INSTANT
        )

    def _next_ready(self, mixing: float, draw: float) -> float:
        """When the room, next time that it opens, can have a batch ready."""
        first = ((opens + mixing, closes) for opens, closes in self.hours)
        return next((at for at, closes in first if draw + AN_INSTANT < at <= closes), math.inf)
