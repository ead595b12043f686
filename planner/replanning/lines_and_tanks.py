"""The hours since cleaning and the tanks that a finished period hands on to the next."""

import math
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime

from planner.core import wording
from planner.core.calendar import AN_INSTANT
from planner.core.cutting import state_at
from planner.core.dispatch import earliest_ready
from planner.core.evaluation import Evaluation
from planner.core.plant_time import storable
from planner.core.problem import Line, Problem, Tank
from planner.core.state import PlantState

# Only float noise goes. What is cut from the hours must stay far below ``AN_INSTANT``, or a
# cleaning that is due at a lot's start would come after a sliver of its filling.
_DECIMALS = 10


def carried_state(
    evaluation: Evaluation, onto: Problem, start: datetime | None
) -> tuple[tuple[Line, ...], tuple[Tank, ...]]:
    """Return the lines and tanks of ``onto`` as the plan leaves them at ``start``.

    Without dates nothing is handed on. A line or tank that the plan did not know stays as it is.
    """
    problem = evaluation.problem
    if start is None or not problem.is_dated:
        return onto.lines, onto.tanks
    state = state_at(evaluation, start)
    lines = {line.name: m for m, line in enumerate(problem.lines)}
    tanks = {tank.name: k for k, tank in enumerate(problem.tanks)}
    return (
        tuple(_line(x, state, lines[x.name]) if x.name in lines else x for x in onto.lines),
        tuple(
            _tank(evaluation, onto, tank, state, tanks[tank.name]) if tank.name in tanks else tank
            for tank in onto.tanks
        ),
    )


def opening_values(record: Line | Tank) -> tuple[object, ...]:
    if isinstance(record, Line):
        return record.hours_since_cleaning, record.hours_standing
    return record.holds, record.litres_left, record.ready, record.for_line, record.free_from


def state_in_words(rolled: Problem) -> Iterator[str]:
    for line in (line for line in rolled.lines if line.hours_since_cleaning):
        name = line.name if rolled.has_several_lines else "The line"
        filled = wording.hours(60 * line.hours_since_cleaning)
        yield f"{name} has filled for {filled} since its last cleaning."
    for tank in (tank for tank in rolled.tanks if tank.holds):
        yield f"{tank.name} holds {wording.quantity(tank.litres_left, 'L')} of {tank.holds}."


def _line(line: Line, state: PlantState, m: int) -> Line:
    own = state.lines[m]
    filled = round(own.since_cleaning / 60, _DECIMALS) if line.clean_every_hours else 0.0
    stood = round(max(state.elapsed - own.last_work, 0.0) / 60, _DECIMALS) if filled else 0.0
    return replace(line, hours_since_cleaning=filled, hours_standing=stood)


def _tank(evaluation: Evaluation, onto: Problem, tank: Tank, state: PlantState, k: int) -> Tank:
    problem, data = evaluation.problem, evaluation.problem.arrays
    t = min(state.period, data.period_count - 1)
    ahead = float(data.period_starts[state.period] - data.period_starts[t])

    def moment(elapsed: float) -> datetime:
        return storable(evaluation.moment(problem.periods[t].name, elapsed + ahead), onto.time_zone)

    empty = replace(tank, holds=None, litres_left=None, ready=None, for_line=None, free_from=None)
    if own := [held for held in state.held if held.tank == k]:
        syrup, line = problem.syrups[own[0].syrup].name, own[0].line
        kept_for = data.lines[line].name if line is not None and onto.has_several_lines else None
        is_piped = kept_for in (tank.lines or onto.arrays.line_index)
        if syrup in (known.name for known in onto.syrups):
            return replace(
                empty,
                holds=syrup,
                litres_left=min(round(sum(x.litres for x in own), _DECIMALS), tank.litres),
                ready=moment(own[0].ready),
                for_line=kept_for if is_piped else None,
            )
    # A tank that was emptied in time for any first batch needs no word.
    free, longest = state.tanks_free[k], float(data.mixing_minutes.max(initial=0.0))
    ready = earliest_ready(data.mixing_hours[t], free + ahead, longest) - ahead
    opens = min(line.clocks[t].starts[0] for line in data.lines) if t == state.period else 0.0
    is_late = math.isfinite(free) and ready > max(opens, state.elapsed) + AN_INSTANT
    return replace(empty, free_from=moment(free)) if is_late else empty
