"""Small problems and plans for tests, with neutral defaults."""

from planner.core.lot_ids import with_ids
from planner.core.plan import Lot, Plan
from planner.core.problem import Item, Period, Problem, Syrup
from planner.editing.frozen_span import frozen, whole_periods


def make_problem(demand, *, item=None, items=None, period=None, periods=None, **changes):
    """Items A, B, ... on one syrup S over periods W1, W2, ..., sized by ``demand``.

    ``item`` and ``period`` change every record; ``items`` and ``periods`` change some, by name.
    Any other keyword goes to ``Problem``.
    """
    size = len(demand)
    base_item = {
        "syrup": "S",
        "minutes_per_unit": 1,
        "syrup_per_unit": 1,
        "holding_cost": 1,
        "backorder_cost": 100,
    } | (item or {})
    base_period = {"capacity_minutes": 1000, "max_tanks": 10} | (period or {})
    item_names = [chr(ord("A") + j) for j in range(size)]
    period_names = [f"W{t + 1}" for t in range(len(demand[0]))]
    fields = {
        "items": tuple(Item(name=n, **base_item | (items or {}).get(n, {})) for n in item_names),
        "periods": tuple(
            Period(name=n, **base_period | (periods or {}).get(n, {})) for n in period_names
        ),
        "syrups": (Syrup(name="S"),),
        "demand": tuple(map(tuple, demand)),
        "tank_litres": 1000,
        "changeover_minutes": tuple(
            tuple(0 if i == j else 10 for j in range(size)) for i in range(size)
        ),
        "changeover_cost_per_minute": 1,
    }
    return Problem(**fields | changes)


def make_plan(*lots):
    """From (period, item, quantity) triples."""
    return Plan(tuple(Lot(*lot) for lot in lots))


def with_frozen_periods(problem, plan, count):
    plan = with_ids(problem, plan)
    return frozen(problem, plan, whole_periods(problem, plan, count)).problem


def frozen_span(problem):
    return list(dict.fromkeys(pin.period for pin in problem.pins if pin.is_frozen))
