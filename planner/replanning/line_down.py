"""A line that is down from the moment of a replan until a later time."""

from dataclasses import dataclass, replace
from datetime import datetime

from planner.core import wording
from planner.core.actuals import times_in_words
from planner.core.errors import Fault, InputError
from planner.core.plant_time import minutes_between
from planner.core.problem import Problem
from planner.scenarios.line_time import add_downtime, breakdown_at, end_downtime, lose_hours


@dataclass(frozen=True)
class LineDown:
    """No ``line``: every line, which is the only one of most plants."""

    line: str | None
    start: datetime
    end: datetime

    def __str__(self) -> str:
        return f"{self.line or 'Line'} down {times_in_words(self.start, self.end)}"

    def __call__(self, problem: Problem) -> Problem:
        """Return the problem, which starts when the line stops, with the line down.

        A breakdown that already lasts then gets the new end.
        """
        minutes = minutes_between(self.start, self.end, problem.time_zone)
        if minutes <= 0:
            message = f"The line is to be back on {wording.moment(self.end)}, before it stops."
            raise InputError([Fault(message=message, remedy="Choose a later time.")])
        if lasting := breakdown_at(problem, self.start, self.line):
            return end_downtime(problem, lasting, self.end)
        if problem.shifts:
            return add_downtime(problem, self.start, minutes / 60, line=self.line)
        if not problem.has_begun:
            return lose_hours(problem, minutes / 60, period=problem.periods[0].name, line=self.line)
        # Without shifts there is no downtime, but a line that is busy does not work either.
        lines = tuple(
            replace(line, busy_minutes=max(line.busy_minutes, minutes))
            if self.line in (None, line.name)
            else line
            for line in problem.lines
        )
        own = problem.busy_minutes if lines else max(problem.busy_minutes, minutes)
        return replace(problem, lines=lines, busy_minutes=own)
