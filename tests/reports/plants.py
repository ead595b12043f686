"""Small plants with plans whose every time can be worked out by hand."""

from datetime import datetime

from planner.core.evaluation import evaluate
from planner.core.problem import Delivery, Line, Material, Recipe, Shift, Syrup, Tank
from tests.builders import make_plan, make_problem

MONDAY = datetime(2026, 11, 2)


def at(day, hour, minute=0):
    """Monday is day 0."""
    return MONDAY.replace(day=MONDAY.day + day, hour=hour, minute=minute)


def week(number):
    return {"start": at(7 * number - 7, 0), "end": at(7 * number, 0), "capacity_minutes": None}


def two_shifts():
    """06:00 to 14:00 and 14:00 to 22:00, on Monday and Tuesday."""
    return tuple(
        Shift(weekday=day, start_minute=start, end_minute=start + 480)
        for day in (0, 1)
        for start in (360, 840)
    )


def room_plant(*, has_shifts=True, **changes):
    """Two lines that fill a unit a minute, and a tank for each that takes an hour to mix."""
    fields = {
        "items": {"B": {"syrup": "T"}, "C": {"syrup": "T"}},
        "syrups": tuple(Syrup(name=name, mixing_minutes=60, keeps_hours=24) for name in "ST"),
        "lines": (
            Line(name="PET"),
            Line(name="Cans", clean_every_hours=2, cleaning_minutes=30, cleaning_cost=7),
        ),
        "tanks": (
            Tank(name="T1", litres=600, lines=("PET",)),
            Tank(name="T2", litres=600, lines=("Cans",)),
        ),
        "tank_litres": None,
        "period": {"max_tanks": None, "capacity_minutes": 1920},
        "materials": (
            Material(name="Preform", initial_stock=900, lead_periods=1, unit="pcs"),
            Material(name="Lid"),
        ),
        "recipes": (
            Recipe(item="A", material="Preform", per_unit=1),
            Recipe(item="B", material="Lid", per_unit=2),
        ),
        "deliveries": (Delivery(material="Preform", period="W2", quantity=50),),
        "unit": "cases",
        "currency": "€",
    }
    if has_shifts:
        fields |= {"periods": {"W1": week(1), "W2": week(2)}, "shifts": two_shifts()}
    return make_problem([[900, 200], [180, 0], [100, 0]], **fields | changes)


# PET waits an hour for its second batch, Cans stops once to be cleaned, and C is 40 short.
ROOM_PLAN = make_plan(
    ("W1", "A", 900, "PET"),
    ("W1", "B", 180, "Cans"),
    ("W1", "C", 60, "Cans"),
    ("W2", "A", 200, "PET"),
)


def room_evaluation(**changes):
    return evaluate(room_plant(**changes), ROOM_PLAN)
