"""A line is cleaned after some hours of filling. ``core/timeline.py`` places the cleanings."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats
from planner.core.columns import (
    Column,
    Topic,
)
from planner.core.index_arrays import ABSENT
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, IdleInput, Inexpressible, PlantRule
from planner.core.timeline import by_period_and_line, filling_spans
from planner.core.violations import SLACK_MINUTES, Rule, Violation, figure, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

# fmt: off
_COLUMNS = {
    "Lines": (
        Column("Clean every hours", "number", "hours", "Hours of filling between cleanings.",
               "no cleaning", topic=Topic.CLEANING),
        Column("Cleaning minutes", "number", "minutes", "Time of a cleaning.", "0",
               topic=Topic.CLEANING),
        Column("Cleaning cost", "number", "money", "Cost of a cleaning.", "0",
               topic=Topic.CLEANING),
    ),
}
# fmt: on


def _costs(evaluation: Evaluation) -> Floats:
    return np.array([use.cleanings * use.line.cleaning_cost for use in evaluation.lines])


def cleaning_rule(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    data = problem.arrays
    if not data.has_cleaning:
        return
    stops = by_period_and_line(evaluation.stops)
    for (period, name), lots in by_period_and_line(evaluation.lots).items():
        line = data.lines[data.line_index[name]]
        # (minute, minutes of filling that start then); None for what counts as a cleaning.
        events: list[tuple[float, float | None]] = [
            (stop.start, None)
            for stop in stops[period, name]
            if stop.kind == "cleaning"
            and stop.end - stop.start >= line.cleaning_minutes - SLACK_MINUTES
        ]
        for lot in lots:
            if lot.setup_minutes >= line.cleaning_minutes and lot.setup_minutes > 0:
                events.append((lot.setup_start, None))
            own = (stop for stop in stops[period, name] if stop.position == lot.position)
            events += [(start, end - start) for start, end in filling_spans(lot, own)]
        filled = longest = 0.0
        for _, minutes in sorted(events, key=lambda event: (event[0], event[1] is not None)):
            filled = 0.0 if minutes is None else filled + minutes
            longest = max(longest, filled)
        if longest > line.clean_every + SLACK_MINUTES:
            yield Violation(
                rule=Rule.CLEANING,
                period=period,
                line=name,
                amount=longest - line.clean_every,
                message=f"{place(problem, period, name)} fills for {figure(longest / 60)} h "
                "without a cleaning.",
            )


def _rows(model: Model) -> None:
    """A relaxation: the period's start, each cleaning and each changeover that counts as one
    allow one stretch of filling, wherever they fall.
    """
    lines, program, arcs = model.lines, model.program, model.arcs
    rows = program.add_rows(
        "cleaning",
        model.cleanings != ABSENT,
        (lines.minutes_per_unit / lines.clean_every, model.make),
        (-1, model.cleanings),
        at_most=1,
    )
    cleans = arcs.where(lines.cleans[arcs.pair])
    program.add_terms(rows[cleans.line, 0, cleans.period], -1, cleans.column)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    is_unused = [
        (line.cleaning_minutes or line.cleaning_cost) and line.clean_every_hours is None
        for line in problem.lines
    ]
    reason = "there is no Clean every hours"
    yield IdleInput("Lines", "Cleaning minutes", is_unused, reason, "Enter it.")


def _without_cleaning(problem: Problem) -> Problem:
    lines = tuple(replace(line, clean_every_hours=None) for line in problem.lines)
    return replace(problem, lines=lines)


RULE = PlantRule(
    columns=_COLUMNS,
    costs=(CostKind("cleaning", "Cleaning", ("line",), _costs),),
    checks=(cleaning_rule,),
    model_rows=(_rows,),
    idle_inputs=_idle_inputs,
    inexpressible=Inexpressible(
        name="cleaning",
        sheet="Lines",
        column="Clean every hours",
        is_in=lambda problem: problem.arrays.has_cleaning,
        without=_without_cleaning,
    ),
)
