"""A lot's filling starts no sooner than the time that its plan or a pin gives it."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from datetime import datetime
from typing import TYPE_CHECKING

import numpy as np

from planner.core import wording
from planner.core.calendar import elapsed_at
from planner.core.columns import NOT_BEFORE
from planner.core.index_arrays import everywhere
from planner.core.plan import Lot
from planner.core.problem import Pin, Problem
from planner.core.rules.declaration import IdleInput, Inexpressible, PlantRule
from planner.core.rules.pins import lines_of, lots_of_pins
from planner.core.violations import SLACK_MINUTES, Rule, Violation, of_lot

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.core.timeline import TimedLot
    from planner.model.variables import Model


def holds_back(pin: Pin, lot: Lot | TimedLot, position: int) -> bool:
    """Return whether the pin gives a start time to the lot, which names its line, at that place."""
    return (
        pin.not_before is not None
        and (pin.period, pin.item) == (lot.period, lot.item)
        and pin.line in (None, lot.line)
        and pin.position in (None, position)
    )


def start_time_of(
    problem: Problem, pins: Iterable[Pin], lot: Lot | TimedLot, position: int
) -> datetime | None:
    """Return the latest of the lot's own start time and those that the pins give it there."""
    pinned = (pin.not_before for pin in pins if holds_back(pin, lot, position))
    period = problem.periods[problem.arrays.period_index[lot.period]]
    moments = filter(None, (lot.not_before, *pinned))
    return max(moments, key=lambda at: elapsed_at(problem, period, at), default=None)


def start_times(
    problem: Problem, t: int, line: str | None, lots: Sequence[Lot], lots_done: int = 0
) -> list[float]:
    """Return for each of a line's lots in a period the elapsed minute from which it may fill."""
    period = problem.periods[t]
    pins = problem.pins if problem.arrays.has_start_times else ()
    own = [pin for pin in pins if pin.not_before and pin.period == period.name]
    times = []
    for position, lot in enumerate(lots, start=lots_done + 1):
        moment = lot.not_before
        if own:
            placed = replace(lot, period=period.name, line=line)
            moment = start_time_of(problem, own, placed, position)
        times.append(elapsed_at(problem, period, moment) if moment else -math.inf)
    return times


def _no_lot_is_early(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    held: list[tuple[TimedLot, datetime | None]] = [(x, x.not_before) for x in evaluation.lots]
    for pin, lots in lots_of_pins(problem, evaluation):
        held += [(lot, pin.not_before) for lot in lots if pin.position in (None, lot.position)]
    for lot, moment in held:
        if moment and lot.quantity:
            period = problem.periods[problem.arrays.period_index[lot.period]]
            starts = evaluation.elapsed(lot.period, lot.start, lot.line)
            early = elapsed_at(problem, period, moment) - starts
            if early > SLACK_MINUTES:
                text = f"{lot.item} starts before {wording.moment(moment)}."
                yield of_lot(problem, lot, Rule.START_TIME, text, early)


def _rows(model: Model) -> None:
    """A relaxation: what is filled of the item fits into the line's time after its start."""
    problem, data = model.problem, model.data
    for pin in problem.pins:
        lines = np.flatnonzero(lines_of(data, pin)).tolist()
        j, t = data.item_index[pin.item], data.period_index[pin.period]
        may_return = data.carry_over or data.running[lines, j, t].any()
        has_one_lot = problem.runs_per_period == 1 and len(lines) == 1 and not may_return
        if pin.not_before and (pin.position is None or has_one_lot):
            start = elapsed_at(problem, problem.periods[t], pin.not_before)
            for m in lines:
                line = data.lines[m]
                left = max(line.most_minutes[t] - line.clocks[t].working(start), 0.0)
                filling = (line.minutes_per_unit[j], model.make[m, j, t])
                model.program.add_rows("start time", everywhere(1), filling, at_most=left)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    periods = {period.name: period for period in problem.periods}
    is_early = [
        pin.not_before and elapsed_at(problem, periods[pin.period], pin.not_before) < 0
        for pin in problem.pins
    ]
    reason, remedy = "it lies before the pin's period begins", "Correct the date, or clear it."
    yield IdleInput("Pins", "Not before", is_early, reason, remedy)


def _without_start_times(problem: Problem) -> Problem:
    return replace(problem, pins=tuple(replace(pin, not_before=None) for pin in problem.pins))


RULE = PlantRule(
    columns={"Pins": (NOT_BEFORE,)},
    checks=(_no_lot_is_early,),
    model_rows=(_rows,),
    idle_inputs=_idle_inputs,
    limit_names={Rule.START_TIME: "Start time"},
    inexpressible=Inexpressible(
        name="a lot's start time",
        sheet="Pins",
        column="Not before",
        is_in=lambda problem: problem.arrays.has_start_times,
        without=_without_start_times,
    ),
)
