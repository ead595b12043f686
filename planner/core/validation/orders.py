"""Demand by the day has a calendar to fall on."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from planner.core.errors import Fault
from planner.core.validation.form import fault
from planner.core.validation.working_time import LONGEST_PERIOD_DAYS

if TYPE_CHECKING:
    from planner.core.problem import Problem

_GIVE_DATES = "Enter Start and End for every period in Periods"


def order_numbers(problem: Problem) -> Iterator[Fault]:
    for index, order in enumerate(problem.orders):
        if not order.number.strip():
            yield fault("Orders", index, "Order", "The order has no number.", "Give it one.")


def dated_periods(problem: Problem) -> Iterator[Fault]:
    if problem.demand_due not in (None, "period end", "daily"):
        message = f"Demand due is '{problem.demand_due}'."
        yield fault("Settings", None, "Demand due", message, "Enter period end or daily.")
    if problem.is_dated:
        return
    if problem.orders:
        message = "Orders are due by the day, but the periods have no dates."
        yield fault("Orders", 0, "Due", message, f"{_GIVE_DATES}.")
    if problem.demand_due == "daily":
        message = "Demand due is daily, but the periods have no dates."
        yield fault("Settings", None, "Demand due", message, f"{_GIVE_DATES}, or clear it.")


def horizon_length(problem: Problem) -> Iterator[Fault]:
    """Every item has figures for every day, so a slip in a year must not make millions of days."""
    if not problem.periods or not (problem.has_days or problem.stock_on_hand):
        return
    start, end = problem.periods[0].start, problem.periods[-1].end
    if start and end and (end - start).days > LONGEST_PERIOD_DAYS:
        message = f"The periods run from {start:%Y-%m-%d} to {end:%Y-%m-%d}."
        remedy = "Correct the dates. At most ten years can be planned by the day."
        yield fault("Periods", len(problem.periods) - 1, "End", message, remedy)
