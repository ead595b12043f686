"""Syrup by the tank: each is full or holds its minimum, and a period has only so many."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from typing import TYPE_CHECKING

from planner.core.arrays import tolerance
from planner.core.columns import (
    Column,
)
from planner.core.problem import Problem
from planner.core.rules.declaration import PlantRule
from planner.core.violations import Rule, Violation, figure

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation

# fmt: off
_NO_COUNTED_TANKS = "no item has a syrup, or Syrup tanks lists the tanks"
_COLUMNS = {
    "Items": (
        Column("Syrup", "text", "", "Its syrup, as named in Syrups.", "no syrup and no tank",
               refers_to=("Syrups",)),
        Column("Syrup per unit", "number", "litres", "Litres of syrup in one unit.",
               "allowed only without a syrup"),
    ),
    "Syrups": (
        Column("Min litres", "number", "litres", "The least that a tank of it can be mixed with."),
    ),
    "Periods": (
        Column("Max tanks", "whole", "", "How many tanks of syrup can be mixed in the period.",
               unless=_NO_COUNTED_TANKS),
    ),
    "Settings": (
        Column("Tank litres", "number", "litres", "What one full syrup tank holds.",
               unless=_NO_COUNTED_TANKS),
    ),
}
# fmt: on


def _tanks(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    minimums = {syrup.name: syrup.min_litres for syrup in problem.syrups}
    counts: Counter[str] = Counter()
    for use in evaluation.tanks:
        counts[use.period] += use.count
        missing = minimums[use.syrup] - use.last_litres
        if missing > tolerance(use.litres) and not problem.tanks:
            yield Violation(
                rule=Rule.TANK_MINIMUM,
                period=use.period,
                syrup=use.syrup,
                amount=missing,
                message=f"{use.period}: the last tank of {use.syrup} holds "
                f"{figure(use.last_litres)} L, {figure(missing)} L under its minimum of "
                f"{figure(minimums[use.syrup])} L.",
            )
    for period, most in zip(problem.periods, problem.arrays.max_tanks.tolist(), strict=True):
        if counts[period.name] > most:
            yield Violation(
                rule=Rule.TANK_COUNT,
                period=period.name,
                amount=counts[period.name] - int(most),
                message=f"{period.name} is over its tank limit: it needs "
                f"{counts[period.name]:,} and has {most:,.0f}.",
            )


# Its rows are the paper's (2) to (5), which each formulation in ``model/`` writes in its own way.
RULE = PlantRule(
    columns=_COLUMNS,
    checks=(_tanks,),
    limit_names={Rule.TANK_COUNT: "Tank count", Rule.TANK_MINIMUM: "Tank minimum"},
)
