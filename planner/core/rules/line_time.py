"""A line's time: its capacity, its shifts less downtime, and overtime."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats, tolerance
from planner.core.columns import (
    LINE,
    LINE_OR_ROOM,
    PERIOD,
    Column,
    Sheet,
    Topic,
)
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, PlantRule
from planner.core.violations import Rule, Violation, figure, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation

# fmt: off
_AS_PERIODS = "the value in Periods"
_COLUMNS = {
    "Periods": (
        Column("Capacity minutes", "number", "minutes",
               "Line time for filling and changeovers.", "what Shifts less Downtime give"),
        Column("Overtime minutes", "number", "minutes", "Extra line time that can be bought.", "0"),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute of overtime.", "0"),
    ),
}
_SHEETS = (
    Sheet("Shifts", "The weekly shifts. They put lots on the clock, and need the periods' dates.", (
        Column("Day", "weekday", "", "The day it starts: Monday, or a range such as Mon-Fri.",
               attribute="weekday"),
        Column("From", "clock", "", "When it starts, as 06:00.", attribute="start_minute"),
        Column("To", "clock", "", "When it ends: up to 24:00, or on the next day if not after "
               "From.", attribute="end_minute"),
        LINE_OR_ROOM,
    )),
    Sheet("Downtime", "Holidays and maintenance, taken out of the shifts.", (
        Column("From", "moment", "", "The first day, or a date and time.", attribute="start"),
        Column("To", "moment", "", "The last day, included, or a date and time.", attribute="end"),
        Column("Reason", "text", "", "Why the line stands still.", "none"),
        LINE_OR_ROOM,
    )),
    Sheet("Line periods", "Where a line differs from Periods, which holds for each line.", (
        LINE,
        PERIOD,
        Column("Capacity minutes", "number", "minutes", "The line's time.", _AS_PERIODS),
        Column("Max lots", "whole", "", "How many lots it can set up.", _AS_PERIODS),
        Column("Overtime minutes", "number", "minutes", "Time that can be bought.", _AS_PERIODS),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute.", _AS_PERIODS),
    ), topic=Topic.SEVERAL_LINES),
)
# fmt: on


def _overtime_costs(evaluation: Evaluation) -> Floats:
    return np.array([use.overtime_minutes * use.line.overtime_cost for use in evaluation.lines])


def _capacity(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for use in evaluation.lines:
        figures = zip(problem.periods, use.load_minutes, use.line.most_minutes, strict=True)
        for period, load, limit in figures:
            if load > limit + tolerance(limit):
                yield Violation(
                    rule=Rule.CAPACITY,
                    period=period.name,
                    line=use.line.name,
                    amount=float(load - limit),
                    message=f"{place(problem, period.name, use.line.name)} is overloaded by "
                    f"{figure(load - limit)} minutes: it needs {figure(load)} and has "
                    f"{figure(limit)}.",
                )


# Its rows are the paper's (7), in ``model/constraints.py``.
RULE = PlantRule(
    sheets=_SHEETS,
    columns=_COLUMNS,
    costs=(CostKind("overtime", "Overtime", ("line",), _overtime_costs),),
    checks=(_capacity,),
    limit_names={Rule.CAPACITY: "The line is full"},
)
