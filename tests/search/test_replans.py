"""The search on a period that has begun: frozen lots, the running lot and overloaded starts."""

import pytest

from planner import Line, Pin, solve
from planner.core.evaluation import evaluate
from planner.engines import engine_for
from planner.model.scaling import ScaledProblem
from planner.search.plans.construction import first_plans
from planner.search.plans.sizing import best_quantities
from planner.search.plans.trimming import trimmed
from tests.builders import make_plan
from tests.core.clock_plants import room
from tests.core.test_begun_period import begun
from tests.search.in_process import METHODS, run


def frozen(*lots, line=None):
    return tuple(
        Pin(period="W1", item=item, line=line, position=k, lot_quantity=quantity, is_frozen=True)
        for k, (item, quantity) in enumerate(lots, start=1)
    )


def lots_of(plan):
    return [(lot.period, lot.item, round(lot.quantity, 6)) for lot in plan.lots]


# It had 2,400 minutes for these lots, and has lost 240 of them.
BROKEN_DOWN = begun(
    ((130.5, 0), (1000, 0), (1200, 300)),
    item={"lot_multiple": 100},
    busy_minutes=240,
    pins=frozen(("A", 130.5), ("B", 1000)),
)
REST = make_plan(("W1", "A", 130.5), ("W1", "B", 1000), ("W1", "C", 1200), ("W2", "C", 300))
MENDED = [("W1", "A", 130.5), ("W1", "B", 1000), ("W1", "C", 1000), ("W2", "C", 500)]


def test_an_overload_is_moved_on_and_the_frozen_lots_stay():
    result = solve(BROKEN_DOWN, start=REST, change_cost=50, patience=0.5, time_limit=30)
    assert lots_of(result.plan) == MENDED
    assert result.cost.total == pytest.approx(200 * 100 + 20)


@pytest.mark.parametrize("method", METHODS)
def test_every_method_keeps_a_frozen_lot_that_is_larger_than_all_demand(method):
    problem = begun(((0, 0), (10, 0)), pins=frozen(("A", 700.5), ("B", 900)))
    assert run(problem, method)[0].cost == pytest.approx(2 * (700.5 + 890) + 10)


def test_the_constructed_plan_keeps_the_frozen_lots():
    assert lots_of(next(first_plans(BROKEN_DOWN))) == MENDED


def test_trimming_does_not_round_the_running_lot():
    problem = begun(item={"lot_multiple": 100}, busy_minutes=240)
    assert lots_of(trimmed(problem, make_plan(("W1", "A", 2350.5)))) == [("W1", "A", 2160)]


def test_trimming_cuts_a_frozen_items_lot_on_another_line():
    lines = Line(name="X"), Line(name="Y", busy_minutes=240)
    problem = begun(lines=lines, initial_item=None, pins=frozen(("A", 500), line="X"))
    plan = trimmed(problem, make_plan(("W1", "A", 500, "X"), ("W1", "A", 2400, "Y")))
    assert [lot.quantity for lot in plan.lots] == [500, 2160]


def test_new_quantities_let_the_running_lot_finish_the_syrup_in_its_tank():
    problem = begun(((130, 0), (900, 0)), **room({"holds": "S", "litres_left": 130}, least=500))
    evaluation = evaluate(problem, make_plan(("W1", "A", 130), ("W1", "B", 600)))
    plan = best_quantities(engine_for("highs"), ScaledProblem(problem), evaluation, 10)
    assert lots_of(plan) == [("W1", "A", 130), ("W1", "B", 900)]
