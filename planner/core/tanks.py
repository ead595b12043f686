"""Syrup by the tank: what each period needs, and when a line first needs each tank."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Floats, tolerance
from planner.core.calendar import AN_INSTANT, Clock
from planner.core.dispatch import Batch
from planner.core.problem import Problem
from planner.core.state import PlantState
from planner.core.timeline import TimedLot

ClockOf = Callable[[str, str | None], Clock]  # by period and line


@dataclass(frozen=True, kw_only=True)
class TankUse:
    """The tanks that are mixed of a syrup in one period.

    Without a syrup room all are full but the last.
    """

    period: str
    syrup: str
    count: int
    litres: float
    last_litres: float


@dataclass(frozen=True, kw_only=True)
class TankFill:
    """One tank, first drawn by ``item`` on ``line`` at that line's working minute ``needed_at``."""

    period: str
    syrup: str
    number: int
    litres: float
    item: str
    line: str | None
    needed_at: float


@dataclass(frozen=True, kw_only=True)
class UnusedSyrup:
    """Syrup that a tank began with and no lot draws in time.

    It ``is_discarded`` at the elapsed minute ``at`` of its period, when it is stale or the tank is
    needed for a batch. Otherwise it is still in the tank at that minute, when the plan ends.
    """

    tank: str
    syrup: str
    litres: float
    period: str
    at: float
    is_discarded: bool


def unused_syrup_of(
    problem: Problem, opening: PlantState, feeds: tuple[Batch, ...]
) -> tuple[UnusedSyrup, ...]:
    data, unused = problem.arrays, []
    starts = data.period_starts - data.period_starts[opening.period]
    for held in (held for held in opening.held if held.asked is None):
        name = problem.tanks[held.tank].name
        own = [feed for feed in feeds if feed.tank == name]
        drawn = sum(feed.litres for feed in own if feed.is_held)
        drawn -= sum(x.litres for x in opening.held if x.tank == held.tank and x is not held)
        mixed = [starts[data.period_index[f.period]] + f.mix for f in own if not f.is_held]
        gone = min([held.ready + data.keeps_minutes[held.syrup], *mixed])
        is_discarded = bool(mixed or gone <= starts[-1])
        at = max(float(gone if is_discarded else starts[-1]), opening.elapsed)
        t = min(int(np.searchsorted(starts, at, "right")), data.period_count) - 1
        if held.litres - drawn > tolerance(held.litres):
            unused.append(
                UnusedSyrup(
                    tank=name,
                    syrup=problem.syrups[held.syrup].name,
                    litres=held.litres - drawn,
                    period=problem.periods[t].name,
                    at=at - float(starts[t]),
                    is_discarded=is_discarded,
                )
            )
    return tuple(unused)


def tank_uses(problem: Problem, made: Floats, batches: tuple[Batch, ...]) -> tuple[TankUse, ...]:
    data = problem.arrays
    litres = _beyond_open_tanks(problem, data.litres_per_unit @ made)
    counts = data.tank_counts(litres)
    last = litres - (counts - 1) * data.tank_litres
    if data.has_room:
        syrup_index = {syrup.name: s for s, syrup in enumerate(problem.syrups)}
        counts[:] = litres[:] = 0
        for batch in batches:
            cell = syrup_index[batch.syrup], data.period_index[batch.period]
            counts[cell] += 1
            litres[cell] += batch.litres
            last[cell] = batch.litres
    return tuple(
        TankUse(
            period=problem.periods[t].name,
            syrup=problem.syrups[s].name,
            count=int(counts[s, t]),
            litres=float(litres[s, t]),
            last_litres=float(last[s, t]),
        )
        for t, s in np.argwhere(counts.T).tolist()
    )


def _beyond_open_tanks(problem: Problem, drawn: Floats) -> Floats:
    """Return by [syrup, period] the litres that must be mixed.

    Less is drawn from the open tank where the last new one would be under its minimum.
    """
    data = problem.arrays
    counts = data.new_tanks(drawn)
    least = np.minimum((counts - 1) * data.tank_litres + data.min_litres[:, None], drawn)
    mixed = np.where(counts > 0, np.maximum(drawn - data.open_litres, least), 0.0)
    return np.where(data.open_litres > 0, mixed, drawn)


def batch_fills(batches: tuple[Batch, ...], clock_of: ClockOf) -> Iterator[TankFill]:
    counts: dict[tuple[str, str], int] = defaultdict(int)
    for batch in batches:
        counts[batch.period, batch.syrup] += 1
        yield TankFill(
            period=batch.period,
            syrup=batch.syrup,
            number=counts[batch.period, batch.syrup],
            litres=batch.litres,
            item=batch.item,
            line=batch.line,
            needed_at=clock_of(batch.period, batch.line).working(batch.first_draw),
        )


def counted_fills(
    problem: Problem, lots: tuple[TimedLot, ...], uses: tuple[TankUse, ...], clock_of: ClockOf
) -> Iterator[TankFill]:
    """Lines that run one syrup at the same time draw on the same tank."""
    data = problem.arrays
    draws: dict[tuple[str, str | None], list[tuple[float, float, float, TimedLot]]]
    draws = defaultdict(list)
    for lot in lots:
        item = problem.items[data.item_index[lot.item]]
        if litres := lot.quantity * item.syrup_per_unit:
            pieces = _pieces(clock_of(lot.period, lot.line), lot.start, lot.end)
            rate = litres / sum(end - start for start, end in pieces)
            draws[lot.period, item.syrup] += [(*piece, rate, lot) for piece in pieces]
    for use in uses:
        pieces_of_use = draws[use.period, use.syrup]
        starts, ends, rates = np.array([piece[:3] for piece in pieces_of_use]).T
        moments = np.unique([starts, ends])
        drawn = (moments[:, None].clip(starts, ends) - starts) @ rates
        from_open_tank = drawn[-1] - use.litres if data.has_begun else 0.0
        for number in range(1, use.count + 1):
            level = from_open_tank + (number - 1) * data.tank_litres
            k = min(int(np.searchsorted(drawn, level + tolerance(level), "right")), len(drawn) - 1)
            moment = float(np.interp(level, drawn[k - 1 : k + 1], moments[k - 1 : k + 1]))
            lot = pieces_of_use[int(((starts < moments[k]) & (ends >= moments[k])).argmax())][3]
            yield TankFill(
                period=use.period,
                syrup=use.syrup,
                number=number,
                litres=use.last_litres if number == use.count else data.tank_litres,
                item=lot.item,
                line=lot.line,
                needed_at=clock_of(use.period, lot.line).working(moment),
            )


def _pieces(clock: Clock, start: float, end: float) -> list[tuple[float, float]]:
    """Those working minutes in elapsed ones. What takes no time takes an instant."""
    return [(first, max(last, first + AN_INSTANT)) for first, last in clock.pieces(start, end)]
