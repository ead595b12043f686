"""Where today lies in a plan."""

from datetime import datetime

from planner.core.calendar import elapsed_at, period_minutes
from planner.core.problem import Period, Problem


def current_period(problem: Problem, now: datetime) -> Period:
    """The first that has not ended, so the coming week on a day off. Without dates, the first."""
    ahead = (period for period in problem.periods if not _has_ended(problem, period, now))
    return next(ahead, problem.periods[-1])


def has_run_out(problem: Problem, now: datetime) -> bool:
    return _has_ended(problem, problem.periods[-1], now)


def _has_ended(problem: Problem, period: Period, now: datetime) -> bool:
    if period.start is None or period.end is None:
        return False
    return elapsed_at(problem, period, now) >= period_minutes(problem, period)
