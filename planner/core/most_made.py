"""The most of an item that can be free to ship by each day, if it has the lines to itself."""

import numpy as np

from planner.core.arrays import Arrays, Floats


def deadlines(data: Arrays, j: int) -> Floats:
    """Return by day when a unit must be filled to ship on it, in minutes since the start."""
    assert data.daily is not None
    return data.daily.days.midnights - data.daily.hold_minutes[j]


def most_made(data: Arrays, j: int) -> Floats:
    """Return by day the most that can have come off hold, with no changeover and all overtime."""
    moments = deadlines(data, j)
    periods = data.period_at(moments)
    made = np.zeros(len(moments))
    for line in (line for line in data.lines if line.can_make[j]):
        speed, before = line.minutes_per_unit[j], line.most_minutes.cumsum() - line.most_minutes
        for day in np.flatnonzero(periods >= 0):
            t = periods[day]
            minutes = before[t] + line.most_worked_by(t, moments[day] - data.period_starts[t])
            made[day] += minutes / speed if speed else np.inf
    return made
