"""Holds batches and cleanings against the rules by their times, whatever dispatched them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import TypeVar

from planner.core.arrays import PRECISION, tolerance
from planner.core.calendar import mixing_hours
from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.core.timeline import Stop, TimedLot
from planner.core.violations import Rule, Violation, figure, place

_SLACK_MINUTES = 0.01
_Record = TypeVar("_Record", TimedLot, Stop, Batch)


def _by_line(records: Iterable[_Record]) -> dict[tuple[str, str | None], list[_Record]]:
    grouped = defaultdict(list)
    for record in records:
        grouped[record.period, record.line].append(record)
    return grouped


def _filling(lot: TimedLot, stops: list[Stop]) -> list[tuple[float, float]]:
    """The working minutes in which the lot is being filled."""
    inside = [s for s in stops if s.position == lot.position and s.start >= lot.start]
    edges = [lot.start, *(edge for s in inside if s.end <= lot.end for edge in (s.start, s.end))]
    return list(zip(edges[::2], [*edges[1::2], lot.end], strict=True))


def batch_rules(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    if not problem.tanks:
        return
    hours = {period.name: mixing_hours(problem, period) for period in problem.periods}
    empty_at: dict[tuple[str, str], float] = {}
    for batch in sorted(evaluation.batches, key=lambda batch: (batch.mix, batch.empty)):
        free = empty_at.get((batch.period, batch.tank), -math.inf)
        empty_at[batch.period, batch.tank] = batch.empty
        yield from _one_batch(problem, batch, free, hours[batch.period])
    batches, stops = _by_line(evaluation.batches), _by_line(evaluation.stops)
    for key, lots in _by_line(evaluation.lots).items():
        if fault := _feeding_fault(evaluation, lots, batches.pop(key, []), stops[key]):
            message = f"{place(problem, *key)}: {fault}."
            yield Violation(rule=Rule.BATCH, period=key[0], line=key[1], message=message)
    for batch, *_ in batches.values():
        yield _of_batch(problem, batch, Rule.BATCH, "feeds no lot")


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
    if missing > _litre_slack(tank.litres):
        text = (
            f"holds {figure(batch.litres)} L, {figure(missing)} L under its minimum of "
            f"{figure(syrup.min_litres)} L"
        )
        yield _of_batch(problem, batch, Rule.TANK_MINIMUM, text, missing)
    if syrup.keeps_hours is not None:
        overdue = batch.empty - batch.ready - 60 * syrup.keeps_hours
        if overdue > _SLACK_MINUTES:
            text = (
                f"is used {figure(overdue)} minutes past the {syrup.keeps_hours:g} h that it keeps"
            )
            yield _of_batch(problem, batch, Rule.STALE_SYRUP, text, overdue)
    mix, ready = batch.mix + _SLACK_MINUTES, batch.ready - _SLACK_MINUTES
    for is_broken, text in (
        (batch.litres > tank.litres + _litre_slack(tank.litres), "is more than the tank holds"),
        (tank.lines and batch.line not in tank.lines, "is not piped to the line"),
        (mix < free, "is mixed before the tank is empty"),
        (batch.ready < batch.mix + syrup.mixing_minutes - _SLACK_MINUTES, "is mixed too fast"),
        (batch.first_draw < ready, "is drawn before it is ready"),
        (not any(a <= mix and ready <= b for a, b in hours), "is mixed while the room is closed"),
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
    waiting = iter(sorted(batches, key=lambda batch: batch.first_draw))
    for syrup, run in groupby(lots, key=lambda lot: items[lot.item].syrup):
        left, batch = 0.0, None
        for lot in run:
            litres = lot.quantity * items[lot.item].syrup_per_unit
            drawn, pieces = 0.0, _filling(lot, stops)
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
                is_outside = max(batch.first_draw - first, last - batch.empty) > _SLACK_MINUTES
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


def cleaning_rule(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    data = problem.arrays
    if not data.has_cleaning:
        return
    stops = _by_line(evaluation.stops)
    for (period, name), lots in _by_line(evaluation.lots).items():
        line = data.lines[data.line_index[name]]
        # (minute, minutes of filling that start then); None for what counts as a cleaning.
        events: list[tuple[float, float | None]] = [
            (stop.start, None)
            for stop in stops[period, name]
            if stop.kind == "cleaning"
            and stop.end - stop.start >= line.cleaning_minutes - _SLACK_MINUTES
        ]
        for lot in lots:
            if lot.setup_minutes >= line.cleaning_minutes and lot.setup_minutes > 0:
                events.append((lot.setup_start, None))
            events += [(start, end - start) for start, end in _filling(lot, stops[period, name])]
        filled = longest = 0.0
        for _, minutes in sorted(events, key=lambda event: (event[0], event[1] is not None)):
            filled = 0.0 if minutes is None else filled + minutes
            longest = max(longest, filled)
        if longest > line.clean_every + _SLACK_MINUTES:
            yield Violation(
                rule=Rule.CLEANING,
                period=period,
                line=name,
                amount=longest - line.clean_every,
                message=f"{place(problem, period, name)} fills for {figure(longest / 60)} h "
                "without a cleaning.",
            )
