"""Small plants on the clock. Their first week starts on Monday 2 November 2026."""

from datetime import datetime, timedelta

from planner import Line, Shift, Syrup, Tank
from tests.builders import make_problem

MONDAY = datetime(2026, 11, 2)
MON, TUE, WED, THU, FRI, SAT, SUN = range(7)
WEEK = 7 * 24 * 60
ALWAYS = tuple(Shift(weekday=day, start_minute=0, end_minute=0) for day in range(7))
WEEKDAYS = tuple(Shift(weekday=day, start_minute=360, end_minute=1320) for day in range(5))


def at(day, hour=0):
    return MONDAY + timedelta(days=day, hours=hour)


def dated(demand=((0, 0), (0, 0)), *, shifts=ALWAYS, first=MONDAY, period=None, **changes):
    """Weeks with carry-over, in which a unit takes a minute and a litre."""
    weeks = {
        f"W{t + 1}": {"start": first + timedelta(weeks=t), "end": first + timedelta(weeks=t + 1)}
        for t in range(len(demand[0]))
    }
    limits = {"capacity_minutes": None, "max_tanks": 1000} | (period or {})
    changes = {"carry_over": True} | changes
    return make_problem(demand, period=limits, periods=weeks, shifts=shifts, **changes)


def cleaned(**line):
    """A line that stops for an hour, at a cost of 7, after 30 hours of filling."""
    usual = {"clean_every_hours": 30, "cleaning_minutes": 60, "cleaning_cost": 7}
    return (Line(name="X", **usual | line),)


def room(*tanks, keeps=None, least=0):
    """Item A is of syrup S and B of T. Each takes an hour to mix, in tanks of 20,000 L."""
    syrup = {"mixing_minutes": 60, "keeps_hours": keeps, "min_litres": least}
    return {
        "items": {"B": {"syrup": "T"}},
        "syrups": tuple(Syrup(name=name, **syrup) for name in "ST"),
        "tanks": tuple(
            Tank(name=f"K{k + 1}", litres=20_000, **own) for k, own in enumerate(tanks or [{}])
        ),
    }
