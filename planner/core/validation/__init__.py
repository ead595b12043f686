"""Named consistency checks on a problem. Each fault says how to fix the data."""

from __future__ import annotations

from typing import TYPE_CHECKING

from planner.core.errors import Fault
from planner.core.validation import cross_names, form, lines, orders, syrup, working_time
from planner.core.validation.form import LARGEST_NUMBER
from planner.core.validation.lines import largest_runs
from planner.core.validation.working_time import LONGEST_PERIOD_DAYS, start_time_fault, time_remedy

if TYPE_CHECKING:
    from planner.core.problem import Problem

__all__ = [
    "LARGEST_NUMBER",
    "LONGEST_PERIOD_DAYS",
    "faults_of",
    "largest_runs",
    "start_time_fault",
    "time_remedy",
]

# Faults of form first; contradictions can be looked for only in well-formed data.
_STAGES = (
    (working_time.time_zones,),
    (
        form.names,
        form.shapes,
        form.numbers,
        lines.speeds,
        lines.lot_quantities,
        syrup.tank_settings,
        syrup.tank_contents,
        cross_names.syrups_of_items,
        cross_names.initial_items,
        working_time.blank_capacities,
        working_time.dates,
        working_time.shifts,
        cross_names.changeover_rules,
        cross_names.known_names,
        cross_names.repeated_pairs,
        orders.order_numbers,
        orders.dated_periods,
        orders.horizon_length,
    ),
    (
        lines.makers,
        lines.changeover_holes,
        syrup.tank_minimums,
        syrup.syrup_room,
        working_time.capacities,
        working_time.plan_from,
        working_time.start_times,
        lines.minimum_lots,
    ),
)


def faults_of(problem: Problem) -> list[Fault]:
    for checks in _STAGES:
        if faults := [fault for check in checks for fault in check(problem)]:
            return faults
    return []
