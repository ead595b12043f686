"""Where today lies in a plan."""

from datetime import datetime

from planner.core.problem import Period, Problem


def current_period(problem: Problem, now: datetime) -> Period:
    """The first that has not ended, so the coming week on a day off. Without dates, the first."""
    ahead = (period for period in problem.periods if period.end is None or now < period.end)
    return next(ahead, problem.periods[-1])


def has_run_out(problem: Problem, now: datetime) -> bool:
    end = problem.periods[-1].end
    return end is not None and end <= now
