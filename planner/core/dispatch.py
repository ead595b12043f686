"""The dispatch rule: the batches and waits that follow from one period's ordered lots.

docs/syrup-room.md states the rule. ``search/local/room.py`` is its compiled twin.
"""

import math
from dataclasses import dataclass, replace

from planner.core.arrays import PRECISION, tolerance
from planner.core.calendar import AN_INSTANT, Stretch
from planner.core.problem import Problem
from planner.core.state import HeldSyrup, PlantState
from planner.core.timeline import LineRun, require_few

_ROUNDING_MINUTES = 1e-4  # by which the same time may differ when it is worked out twice


@dataclass(frozen=True, kw_only=True)
class Batch:
    """One filling of a tank. Times are elapsed minutes since the period began, breaks included.

    It is the line's batch ``number`` in the period, which the line ``asked`` for at that time. It
    feeds the lots from ``position``, whose item is ``item``, on. One that ``is_held`` is not mixed:
    it is a draw from what the tank began with.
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
    number: int
    asked: float
    is_held: bool = False


def dispatch(room: "Room", runs: list[LineRun]) -> None:
    """Work off every line's lots. The line that needs a batch soonest is served first."""
    while True:
        for run in runs:
            while not run.is_done and not room.is_needed_by(run):
                run.fill(run.left)
        waiting = [run for run in runs if not run.is_done]
        if not waiting:
            return
        for run in waiting:
            run.clean_if_due()
        room.serve(min(waiting, key=room.turn_of), runs)


def earliest_ready(hours: list[Stretch], free: float, mixing: float) -> float:
    """Return when a batch can be ready. It is mixed without a break, in the room's open hours."""
    ready = ((max(opens, free) + mixing, closes) for opens, closes in hours)
    return next(at for at, closes in ready if at <= closes)


def can_split(litres: float, most: float, least: float) -> bool:
    """Whether the litres make batches that each hold from ``least`` to ``most``."""
    return most > 0 and _batch_count(litres, most) * least <= litres + tolerance(litres)


def _batch_count(litres: float, most: float) -> int:
    return max(math.ceil((litres - tolerance(litres)) / most), 1)


class Room:
    """The tanks in one period. ``feeds`` are the batches that it has served so far."""

    def __init__(self, problem: Problem, state: PlantState) -> None:
        self.problem, self.data = problem, problem.arrays
        self.period = problem.periods[state.period]
        self.hours = self.data.mixing_hours[state.period]
        self.free, self.held = list(state.tanks_free), list(state.held)
        self.feeds: list[Batch] = []
        self._asked_before = [line.syrup_asked for line in state.lines]
        self._line_counts = [
            sum(k in line.piped_tanks for line in self.data.lines) for k in range(len(self.free))
        ]

    def is_needed_by(self, run: LineRun) -> bool:
        return bool(self.free) and run.left * self.data.syrup_per_unit[run.item] > PRECISION

    def time_asked(self, run: LineRun) -> float:
        """Return when the line asked for its next batch, which may be before the state's time."""
        promised = self._promised(run) if self.held else None
        return run.now if promised is None or promised.asked is None else promised.asked

    def turn_of(self, run: LineRun) -> float:
        """Return when the line's turn is. For its first batch it keeps one from before the plan."""
        asked = self._asked_before[self.data.line_index[run.line.name]]
        return min(self.time_asked(run), math.inf if run.batch_count else asked)

    def serve(self, run: LineRun, runs: list[LineRun]) -> None:
        """Feed the line from syrup that a tank holds, unless a new batch lets it start sooner."""
        if promised := self._promised(run):
            self._draw_held(run, promised, promised.litres)
            return
        wanted = self._litres_of_run(run)
        k, minute = self._best_tank(run, runs, wanted)
        for held in (held for held in self.held if held.asked is None):
            is_soon = held.line is not None or self._minute_for(run, held) <= minute + AN_INSTANT
            litres = self._usable_litres(run, held, wanted) if is_soon else 0.0
            if litres > tolerance(wanted):
                self._draw_held(run, held, litres)
                return
        self.held = [held for held in self.held if held.tank != k]  # it is poured away
        self._mix(run, k, wanted)

    def _best_tank(self, run: LineRun, runs: list[LineRun], wanted: float) -> tuple[int, float]:
        """Return the tank for a new batch, and the working minute from which it could feed."""
        data, syrup = self.data, self.data.syrup_of[run.item]
        least, mixing = float(data.min_litres[syrup]), float(data.mixing_minutes[syrup])
        fresh = [held for held in self.held if self._use_by(held) > run.now]
        full = {held.tank for held in fresh}
        kept = {held.tank for held in fresh if any(self._will_ask(one, held) for one in runs)}

        def start(k: int) -> float:
            minute = run.clock.working(earliest_ready(self.hours, self.free[k], mixing))
            return minute if minute > run.minute + AN_INSTANT else run.minute

        def rank(k: int) -> tuple[float, ...]:
            size = data.tank_sizes[k]
            fit = size < least, not can_split(wanted, size, least)
            return *fit, k in kept, start(k), k in full, -min(size, wanted), self._line_counts[k]

        k = min(run.line.piped_tanks or range(len(self.free)), key=rank)
        return k, start(k)

    def _mix(self, run: LineRun, k: int, wanted: float) -> None:
        data, clock, syrup = self.data, run.clock, int(self.data.syrup_of[run.item])
        least, mixing = float(data.min_litres[syrup]), float(data.mixing_minutes[syrup])
        size = float(data.tank_sizes[k])
        full = min(size, wanted)
        draw = max(run.now, earliest_ready(self.hours, self.free[k], mixing))
        while True:
            minute = max(clock.working(draw), run.minute)
            draw = clock.elapsed(minute)
            ready = self._latest_ready(self.free[k], mixing, draw)
            most = self._fresh_litres(run, minute, ready, full)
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
        self._feed(run, k, litres, minute, ready, mix=ready - mixing)

    def _feed(
        self, run: LineRun, k: int, litres: float, minute: float, ready: float, mix: float | None
    ) -> None:
        """Let the line draw the litres from tank ``k``. No ``mix``: the tank holds them already."""
        name, asked = self.problem.tanks[k].name, self.time_asked(run)
        draw = run.clock.elapsed(minute)
        run.wait(minute, name)
        run.batch_count += 1
        item, position = run.item, run.position
        _, end = self._draw(run, litres)
        self.free[k] = max(run.clock.elapsed(end, is_end=True), draw)
        self.feeds.append(
            Batch(
                period=self.period.name,
                tank=name,
                syrup=self.problem.syrups[self.data.syrup_of[item]].name,
                line=run.line.name,
                litres=litres,
                mix=draw if mix is None else mix,
                ready=ready,
                first_draw=draw,
                empty=self.free[k],
                item=self.problem.items[item].name,
                position=position,
                number=run.batch_count,
                asked=asked,
                is_held=mix is None,
            )
        )
        require_few(self.feeds, "batches", self.period.name, "Syrup tanks")

    def _may_draw(self, run: LineRun, held: HeldSyrup) -> bool:
        is_for_line = held.line in (None, self.data.line_index[run.line.name])
        return is_for_line and held.tank in run.line.piped_tanks

    def _will_ask(self, run: LineRun, held: HeldSyrup) -> bool:
        """Return whether the line still has a lot in this period that could draw that syrup."""
        ahead = zip(run.lots[run.index :], run.items[run.index :], strict=True)
        litres = self.data.litres_per_unit[held.syrup]
        return self._may_draw(run, held) and any(lot.quantity * litres[j] > 0 for lot, j in ahead)

    def _promised(self, run: LineRun) -> HeldSyrup | None:
        """Return the batch that was begun for the line's present need before the state's time."""
        own = (
            held
            for held in self.held
            if held.asked is not None
            and held.asked <= run.now + _ROUNDING_MINUTES
            and held.syrup == self.data.syrup_of[run.item]
            and self._may_draw(run, held)
        )
        return min(own, key=lambda held: held.first_draw, default=None)

    def _use_by(self, held: HeldSyrup) -> float:
        return held.ready + float(self.data.keeps_minutes[held.syrup])

    def _minute_for(self, run: LineRun, held: HeldSyrup) -> float:
        """Return the working minute from which the line could draw it. A tank feeds one line."""
        since = max(held.ready, self.free[held.tank]) if held.asked is None else held.first_draw
        return max(run.clock.working(since), run.minute)

    def _usable_litres(self, run: LineRun, held: HeldSyrup, wanted: float) -> float:
        """Return what the line can draw in time, less what its next batch needs for its minimum."""
        if held.syrup != self.data.syrup_of[run.item] or not self._may_draw(run, held):
            return 0.0
        most, least = min(held.litres, wanted), float(self.data.min_litres[held.syrup])
        litres = self._fresh_litres(run, self._minute_for(run, held), held.ready, most)
        is_short = tolerance(wanted) < wanted - litres < least - tolerance(wanted)
        return wanted - least if is_short and wanted >= least else litres

    def _draw_held(self, run: LineRun, held: HeldSyrup, litres: float) -> None:
        wanted = self._litres_of_run(run)
        litres = wanted if wanted - litres <= tolerance(wanted) else litres
        self._feed(run, held.tank, litres, self._minute_for(run, held), held.ready, mix=None)
        left, index = held.litres - litres, self.held.index(held)
        is_empty = left <= tolerance(held.litres)
        self.held[index : index + 1] = [] if is_empty else [replace(held, litres=left, asked=None)]

    def _litres_of_run(self, run: LineRun) -> float:
        """What is left of this lot and of those of the same syrup that follow it."""
        data, litres = self.data, run.left * self.data.syrup_per_unit[run.item]
        for lot, j in zip(run.lots[run.index + 1 :], run.items[run.index + 1 :], strict=True):
            if data.syrup_of[j] != data.syrup_of[run.item]:
                break
            litres += lot.quantity * data.syrup_per_unit[j]
        return float(litres)

    def _fresh_litres(self, run: LineRun, minute: float, ready: float, wanted: float) -> float:
        """How much the line can draw, from ``minute`` on, before the batch is stale."""
        stale = ready + self.data.keeps_minutes[self.data.syrup_of[run.item]]
        if stale == math.inf:
            return wanted
        trial, clock = run.trial(), run.clock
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
