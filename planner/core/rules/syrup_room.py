"""Tanks on the clock. ``core/dispatch.py`` plans their batches.

The checks here hold the batches against the rules by their times, whatever dispatched them.
"""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import groupby
from typing import TYPE_CHECKING

from planner.core.arrays import PRECISION, tolerance
from planner.core.calendar import SYRUP_ROOM
from planner.core.columns import (
    Column,
    Sheet,
    Topic,
)
from planner.core.dispatch import Batch
from planner.core.problem import Problem
from planner.core.rules.declaration import IdleInput, Inexpressible, PlantRule
from planner.core.state import opening_state
from planner.core.timeline import Stop, TimedLot, by_period_and_line, filling_spans
from planner.core.violations import SLACK_MINUTES, Rule, Violation, figure, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation

# fmt: off
_COLUMNS = {
    "Syrups": (
        Column("Mixing minutes", "number", "minutes",
               "Time to mix a batch, with rinsing and the lab's release.", "0", topic=Topic.ROOM),
        Column("Keeps hours", "number", "hours", "A batch must be empty this long after it is "
               "ready.", "it keeps", topic=Topic.ROOM),
    ),
}
_SHEETS = (
    Sheet("Syrup tanks", "One row per vessel. With them, batches of syrup are planned on the "
          "clock.", (
        Column("Tank", "text", "", "The tank's name.", attribute="name"),
        Column("Litres", "number", "litres", "What it holds."),
        Column("Lines", "text", "", "The lines it is piped to, separated by commas.", "all",
               refers_to=("Lines",)),
        Column("Holds", "text", "", "The syrup that is in it at the start.", "it is empty",
               topic=Topic.OPENING, refers_to=("Syrups",)),
        Column("Litres left", "number", "litres", "How much of that syrup.", "it is empty",
               topic=Topic.OPENING),
        Column("Ready", "moment", "", "When that syrup was, or will be, ready.",
               "at the start", topic=Topic.OPENING),
        Column("For line", "text", "", "The line that it is kept for.", "any piped line",
               topic=Topic.OPENING, refers_to=("Lines",)),
        Column("Free from", "moment", "", "The tank is neither mixed in nor drawn from before "
               "this time.", "an empty tank may be mixed in before the start", topic=Topic.OPENING),
    ), topic=Topic.ROOM),
)
# fmt: on


def batch_rules(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    if not problem.tanks:
        return
    yield from _batches_fit_their_tanks(problem, evaluation)
    batches, stops = by_period_and_line(evaluation.feeds), by_period_and_line(evaluation.stops)
    for key, lots in by_period_and_line(evaluation.lots).items():
        if fault := _feeding_fault(evaluation, lots, batches.pop(key, []), stops[key]):
            message = f"{place(problem, *key)}: {fault}."
            yield Violation(rule=Rule.BATCH, period=key[0], line=key[1], message=message)
    for batch, *_ in batches.values():
        yield _of_batch(problem, batch, Rule.BATCH, "feeds no lot")


def _batches_fit_their_tanks(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    """No tank holds two batches at once. With dates, that holds across the periods."""
    data, opening = problem.arrays, evaluation.states[evaluation.first_period]
    names, origin = [tank.name for tank in problem.tanks], data.period_starts[opening.period]
    empty_at = {(name, ""): at + origin for name, at in zip(names, opening.tanks_free, strict=True)}
    left: dict[tuple[str, str], float] = defaultdict(float)  # of what the tanks began with
    for held in opening.held:
        left[names[held.tank], problem.syrups[held.syrup].name] += held.litres
    for batch in sorted(evaluation.feeds, key=lambda b: (data.period_index[b.period], b.empty)):
        t = data.period_index[batch.period]
        origin, tank = data.period_starts[t], (batch.tank, "" if data.is_dated else batch.period)
        free, empty_at[tank] = empty_at.get(tank, -math.inf) - origin, origin + batch.empty
        yield from _one_batch(problem, batch, free, data.mixing_hours[t])
        if batch.is_held:
            left[batch.tank, batch.syrup] -= batch.litres
            if left[batch.tank, batch.syrup] < -_litre_slack(batch.litres):
                yield _of_batch(problem, batch, Rule.BATCH, "is more than the tank has left")
        else:
            left = defaultdict(float, {key: x for key, x in left.items() if key[0] != batch.tank})


def _of_batch(
    problem: Problem, batch: Batch, rule: Rule, text: str, amount: float | None = None
) -> Violation:
    return Violation(
        rule=rule,
        period=batch.period,
        line=batch.line,
        item=batch.item,
        syrup=batch.syrup,
        tank=batch.tank,
        amount=amount,
        message=f"{place(problem, batch.period, batch.line)}: the batch of {batch.syrup} in "
        f"{batch.tank}, for {batch.item}, {text}.",
    )


def _one_batch(
    problem: Problem, batch: Batch, free: float, hours: list[tuple[float, float]]
) -> Iterator[Violation]:
    syrup = next(syrup for syrup in problem.syrups if syrup.name == batch.syrup)
    tank = next(tank for tank in problem.tanks if tank.name == batch.tank)
    missing = syrup.min_litres - batch.litres
    if missing > _litre_slack(tank.litres) and not batch.is_held:
        text = (
            f"holds {figure(batch.litres)} L, {figure(missing)} L under its minimum of "
            f"{figure(syrup.min_litres)} L"
        )
        yield _of_batch(problem, batch, Rule.TANK_MINIMUM, text, missing)
    if syrup.keeps_hours is not None:
        overdue = batch.empty - batch.ready - 60 * syrup.keeps_hours
        if overdue > SLACK_MINUTES:
            text = (
                f"is used {figure(overdue)} minutes past the {syrup.keeps_hours:g} h that it keeps"
            )
            yield _of_batch(problem, batch, Rule.STALE_SYRUP, text, overdue)
    mix, ready = batch.mix + SLACK_MINUTES, batch.ready - SLACK_MINUTES
    is_mixed = not batch.is_held
    is_fast = batch.ready < batch.mix + syrup.mixing_minutes - SLACK_MINUTES
    is_in_hours = any(opens <= mix and ready <= closes for opens, closes in hours)
    for is_broken, text in (
        (batch.litres > tank.litres + _litre_slack(tank.litres), "is more than the tank holds"),
        (tank.lines and batch.line not in tank.lines, "is not piped to the line"),
        (is_mixed and mix < free, "is mixed before the tank is empty"),
        (batch.is_held and mix < free, "is drawn while the tank feeds another lot"),
        (is_mixed and is_fast, "is mixed too fast"),
        (batch.first_draw < ready, "is drawn before it is ready"),
        (is_mixed and not is_in_hours, "is mixed while the room is closed"),
    ):
        if is_broken:
            yield _of_batch(problem, batch, Rule.BATCH, text)


def _litre_slack(litres: float) -> float:
    """A batch takes up the noise of its whole run, which may be many tanks."""
    return 20 * tolerance(litres)


def _feeding_fault(
    evaluation: Evaluation, lots: list[TimedLot], batches: list[Batch], stops: list[Stop]
) -> str | None:
    """Each run of a syrup uses up its own batches in turn, each within the batch's times."""
    problem = evaluation.problem
    items = {lot.item: problem.items[problem.arrays.item_index[lot.item]] for lot in lots}
    waiting = iter(sorted(batches, key=lambda batch: (batch.first_draw, batch.number)))
    for syrup, run in groupby(lots, key=lambda lot: items[lot.item].syrup):
        left, batch = 0.0, None
        for lot in run:
            litres = lot.quantity * items[lot.item].syrup_per_unit
            own = (stop for stop in stops if stop.position == lot.position)
            drawn, pieces = 0.0, filling_spans(lot, own)
            while litres - drawn > (PRECISION if batch is None else _noise(batch)):
                if batch is None or left <= _noise(batch):
                    batch = next(waiting, None)
                    if batch is None or batch.syrup != syrup:
                        return f"{lot.item} runs out of {syrup}"
                    left = batch.litres
                taken = min(left, litres - drawn)
                # Just inside the draw, so that a stop at its very edge falls on the right side.
                shares = ((drawn + part * taken) / litres for part in (1e-4, 1 - 1e-4))
                first, last = (_minute_at(pieces, share) for share in shares)
                first = evaluation.elapsed(lot.period, first, lot.line)
                last = evaluation.elapsed(lot.period, last, lot.line, is_end=True)
                is_outside = max(batch.first_draw - first, last - batch.empty) > SLACK_MINUTES
                if is_outside and any(end > start for start, end in pieces):
                    return f"{lot.item} is filled while {batch.tank} does not feed it"
                drawn, left = drawn + taken, left - taken
        if batch is not None and left > _litre_slack(batch.litres):
            return f"{figure(left)} L of {syrup} are left over in {batch.tank}"
    spare = next((batch for batch in waiting if batch.litres > _litre_slack(0.0)), None)
    return f"the batch of {spare.syrup} in {spare.tank} feeds no lot" if spare else None


def _noise(batch: Batch) -> float:
    return PRECISION + 1e-8 * batch.litres


def _minute_at(pieces: list[tuple[float, float]], share: float) -> float:
    """When that share of the filling is done."""
    rest = share * sum(end - start for start, end in pieces)
    for start, end in pieces:
        if rest <= end - start:
            return start + rest
        rest -= end - start
    return pieces[-1][1]


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    if not problem.tanks:
        for column, given in (
            ("Mixing minutes", [syrup.mixing_minutes for syrup in problem.syrups]),
            ("Keeps hours", [syrup.keeps_hours for syrup in problem.syrups]),
        ):
            yield IdleInput("Syrups", column, given, "there are no Syrup tanks", "List the tanks.")
    elif not problem.is_dated:
        reason = "the periods have no dates, so each begins with empty tanks"
        holds = [tank.holds for tank in problem.tanks]
        yield IdleInput("Syrup tanks", "Holds", holds, reason, "Enter each period's Start and End.")
    else:
        yield from _syrup_held_back(problem)


def _syrup_held_back(problem: Problem) -> Iterator[IdleInput]:
    """Yield the tanks whose syrup loses all or some of its keeping time to their Free from."""
    opening = opening_state(problem)
    spoils, ages = [False] * len(problem.tanks), [False] * len(problem.tanks)
    for held in opening.held:
        usable, free = max(held.ready, opening.elapsed), opening.tanks_free[held.tank]
        stale = held.ready + problem.arrays.keeps_minutes[held.syrup]
        if usable < min(free, stale) and stale < math.inf:
            (spoils if stale <= free else ages)[held.tank] = True
    blocked = "nothing is drawn from a tank before its Free from, and"
    remedy = "Clear Free from if the syrup can be drawn sooner."
    yield IdleInput("Syrup tanks", "Holds", spoils, f"{blocked} the syrup is stale by then", remedy)
    reason = f"{blocked} the syrup ages meanwhile"
    yield IdleInput("Syrup tanks", "Holds", ages, reason, remedy, effect="a limited")


def _with_counted_tanks(problem: Problem) -> Problem:
    """Return the problem with counted tanks of the largest size in place of its syrup room."""
    # Counted tanks need a limit. This one holds the whole horizon's syrup, in any one period.
    data = problem.arrays
    least = max(line.min_lot.max() for line in data.lines) + data.lot_multiple.max()
    pinned = sum(pin.quantity or 0.0 for pin in problem.pins)
    most = data.net_demand.sum(axis=1) + data.safety_stock + data.closing_stock + least + pinned
    enough = math.ceil(most @ data.syrup_per_unit / data.tank_litres) + data.item_count
    return replace(
        problem,
        tanks=(),
        tank_litres=data.tank_litres,
        periods=tuple(
            replace(period, max_tanks=enough) if period.max_tanks is None else period
            for period in problem.periods
        ),
        shifts=tuple(shift for shift in problem.shifts if shift.line != SYRUP_ROOM),
        downtime=tuple(stop for stop in problem.downtime if stop.line != SYRUP_ROOM),
        extra_shifts=tuple(shift for shift in problem.extra_shifts if shift.line != SYRUP_ROOM),
    )


# Its rows are in ``model/tank_rows.py``, since only the tight formulation has them.
RULE = PlantRule(
    sheets=_SHEETS,
    columns=_COLUMNS,
    checks=(batch_rules,),
    idle_inputs=_idle_inputs,
    limit_names={Rule.STALE_SYRUP: "Syrup does not keep"},
    inexpressible=Inexpressible(
        name="the syrup room",
        sheet="Syrup tanks",
        is_in=lambda problem: bool(problem.tanks),
        without=_with_counted_tanks,
    ),
)
