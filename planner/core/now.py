"""The present moment on the plant's clock, and whether a plan is running then."""

import os
from datetime import datetime

from planner.core.calendar import elapsed_at, minutes_gone, period_minutes
from planner.core.errors import Fault, InputError
from planner.core.plant_time import zone_named
from planner.core.problem import Problem

PRETEND_NOW = "PLANNER_NOW"  # the environment variable that stops the clock, for training


def plant_now(problem: Problem) -> datetime:
    """Return the time on the plant's wall clock, to the minute."""
    return pretended_now() or on_plant_clock(problem, datetime.now())


def pretended_now() -> datetime | None:
    """Return the time at which the clock has been stopped, if it has."""
    if not (text := os.environ.get(PRETEND_NOW)):
        return None
    try:
        return datetime.fromisoformat(text).replace(tzinfo=None)
    except ValueError as error:
        message, remedy = f"{PRETEND_NOW} is '{text}'.", "Set it as 2027-03-03T14:00, or unset it."
        raise InputError([Fault(message=message, remedy=remedy)]) from error


def on_plant_clock(problem: Problem, moment: datetime) -> datetime:
    """Return a time of this computer's clock as plant time, to the minute."""
    there = moment.astimezone(zone_named(problem.time_zone))
    return there.replace(tzinfo=None, second=0, microsecond=0)


def is_running(problem: Problem, moment: datetime) -> bool:
    """Return whether the moment lies between the start of a plan with dates and its end."""
    if not problem.is_dated:
        return False
    first, last = problem.periods[0], problem.periods[-1]
    has_started = elapsed_at(problem, first, moment) >= minutes_gone(problem)
    return has_started and elapsed_at(problem, last, moment) < period_minutes(problem, last)


def now_if_running(problem: Problem) -> datetime | None:
    now = plant_now(problem)
    return now if is_running(problem, now) else None
