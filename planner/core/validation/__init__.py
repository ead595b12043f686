"""Named consistency checks on a problem. Each fault says how to fix the data."""

from __future__ import annotations

from typing import TYPE_CHECKING

from planner.core.errors import Fault
from planner.core.validation import dates, form, lines, references, syrup
from planner.core.validation.dates import LONGEST_PERIOD_DAYS
from planner.core.validation.form import LARGEST_NUMBER
from planner.core.validation.lines import largest_runs

if TYPE_CHECKING:
    from planner.core.problem import Problem

__all__ = ["LARGEST_NUMBER", "LONGEST_PERIOD_DAYS", "faults_of", "largest_runs"]

# Faults of form first; contradictions can be looked for only in well-formed data.
_STAGES = (
    (dates.time_zones,),
    (
        form.names,
        form.shapes,
        form.numbers,
        lines.speeds,
        syrup.tank_settings,
        references.syrups_of_items,
        references.initial_items,
        dates.blank_capacities,
        dates.dates,
        dates.shifts,
        references.changeover_rules,
        references.known_names,
        references.repeated_pairs,
    ),
    (
        lines.makers,
        lines.changeover_holes,
        syrup.tank_minimums,
        syrup.syrup_room,
        dates.capacities,
        lines.minimum_lots,
    ),
)


def faults_of(problem: Problem) -> list[Fault]:
    for checks in _STAGES:
        if faults := [fault for check in checks for fault in check(problem)]:
            return faults
    return []
