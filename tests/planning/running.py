"""A released plan that is running. The line fills a unit a minute, on weekdays from 06:00 to 22:00.

A runs until Tuesday 22:00, B on Wednesday until 18:10, C until Thursday 12:20, and D until 14:00.
"""

from planner.core.actuals import reported
from planner.core.problem import Actual, Order
from planner.planning import actuals, own_plans
from planner.planning.starting_points import starting_point
from planner.runs.store import Store, writing
from tests.builders import make_plan
from tests.core.clock_plants import FRI, TUE, WED, WEEKDAYS, at, dated
from tests.planning import steps
from tests.plant import plant_problem, put_plant

NOW = at(WED, 14)
LOTS = (("W1", "A", 1920), ("W1", "B", 720), ("W1", "C", 600), ("W1", "D", 90))
LOTS += (("W2", "A", 300), ("W2", "B", 200))
ORDERS = (
    Order(number="SO-1", item="A", quantity=500, due=at(TUE)),
    Order(number="SO-2", item="B", quantity=700, due=at(FRI)),
)


def running_plant(**changes):
    demand = ((1920, 300), (720, 200), (600, 0), (90, 0))
    return dated(demand, **{"shifts": WEEKDAYS, "orders": ORDERS} | changes)


def set_clock(monkeypatch, moment):
    monkeypatch.setenv("PLANNER_NOW", moment.isoformat())


def release_on_sunday(monkeypatch, problem=None, lots=LOTS):
    """Return the store, with the clock moved on to ``NOW``."""
    set_clock(monkeypatch, at(-1))
    put_plant(problem or running_plant())
    store = Store()
    steps.release(store, store.get(store.save_plan(plant_problem(), make_plan(*lots), name="Week")))
    set_clock(monkeypatch, NOW)
    return store


def released(store):
    return store.get(store.released().run_id)


def from_now(store):
    return starting_point(store, released(store))


def adjusted(store):
    return own_plans.own_plan(store, store.get(own_plans.adjust_from_now(store, released(store))))


def report(store, item, quantity, start, end):
    row = Actual(item=item, quantity=quantity, start=start, end=end)
    with writing(store) as writer:
        actuals.record_within(writer, reported([row]), "the shift")


def report_overlap(store):
    rows = [Actual(item="A", quantity=900, start=at(TUE, h), end=at(TUE, 22)) for h in (6, 7)]
    with writing(store) as writer:
        actuals.record_within(writer, reported(rows), "the shift")


def sizes(plan):
    return [(lot.period, lot.item, lot.quantity) for lot in plan.lots]
