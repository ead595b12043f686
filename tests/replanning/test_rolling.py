"""Rolling a plan forward by one period."""

import math
from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from planner.core.problem import Pin
from planner.editing.next_period import NewPeriod, next_period
from planner.editing.pins import freeze
from planner.replanning.cut import carries_on, cut_at
from planner.replanning.replan import replan
from planner.replanning.totals import Totals
from planner.solving import solve
from tests.builders import make_plan, make_problem
from tests.editing.plants import best, mixed_plant, some_valid_plan

PROBLEM = make_problem([[10, 20], [30, 40]], carry_over=True, initial_item="A")
PLAN = make_plan(("W1", "A", 15), ("W1", "B", 28), ("W2", "B", 42), ("W2", "A", 15))
STRADDLING = make_problem([[20, 0, 0]], item={"min_lot": 50}, carry_over=True)
STRADDLE = make_plan(("W1", "A", 20), ("W2", "A", 30))


def roll(problem, plan, data=None, **changes):
    return replan(cut_at(problem, plan, data=data), **changes)


def opening(rolled):
    return [(item.initial_stock, item.initial_backorder) for item in rolled.problem.items]


def cost_of_the_rest(problem, plan):
    evaluation = evaluate(problem, plan)
    by_item = sum(costs[:, 1:].sum() for costs in evaluation.item_costs.values())
    return by_item + sum(costs[1:].sum() for costs in evaluation.period_costs.values())


def test_stock_backorders_and_the_setup_are_carried():
    rolled = roll(PROBLEM, PLAN)
    assert opening(rolled) == [(5, 0), (0, 2)]
    assert (rolled.problem.initial_item, rolled.problem.demand) == ("B", ((20,), (40,)))
    assert rolled.start.lots == PLAN.lots[2:]
    assert rolled.notes == (
        "W1 leaves 5 units in stock and 2 units on backorder. The line is set up for B.",
    )


def test_an_idle_period_leaves_the_line_as_it_was():
    assert roll(PROBLEM, make_plan(("W2", "B", 1))).problem.initial_item == "A"


def test_what_was_really_made_and_sold_corrects_it():
    totals = Totals(setup_items={None: None}, made={"A": 4, "B": 50}, sold={"A": 12})
    rolled = roll(PROBLEM, PLAN, totals=totals)
    assert (opening(rolled), rolled.problem.initial_item) == ([(0, 8), (20, 0)], None)
    assert rolled.notes[1:] == (
        "Made otherwise: A 4 (planned 15); B 50 (planned 28).",
        "Sold otherwise: A 12 (planned 10).",
    )


def test_a_count_replaces_the_stock_and_leaves_what_is_owed():
    rolled = roll(PROBLEM, PLAN, totals=Totals(made={"A": 20}, counted={"A": 0, "B": 9}))
    assert opening(rolled) == [(0, 0), (9, 2)]
    assert rolled.notes[2] == "Counted otherwise: A 0 (expected 10); B 9 (expected 0)."


def test_data_changed_since_the_plan_is_rolled_with_it():
    data = make_problem([[12, 25], [30, 40], [1, 2]], carry_over=True, item={"holding_cost": 7})
    rolled = roll(PROBLEM, PLAN, data)
    assert opening(rolled) == [(3, 0), (0, 2), (0, 1)]
    assert (rolled.problem.demand, rolled.problem.items[0].holding_cost) == (
        ((25,), (40,), (2,)),
        7,
    )
    assert rolled.start.lots == PLAN.lots[2:]


def test_data_that_an_upload_has_moved_on_gets_the_end_state_and_loses_no_period():
    later = make_problem([[0, 21, 22], [0, 41, 42]], carry_over=True)
    data = replace(later, periods=later.periods[1:], demand=((21, 22), (41, 42)))
    rolled = roll(PROBLEM, PLAN, data)
    assert (opening(rolled), rolled.problem.initial_item) == ([(5, 0), (0, 2)], "B")
    assert (rolled.problem.periods, rolled.problem.demand) == (data.periods, data.demand)
    assert carries_on(data, PROBLEM)
    assert not carries_on(replace(data, periods=data.periods[1:], demand=((1,), (1,))), PROBLEM)


def test_a_frozen_span_is_not_handed_on():
    own = (Pin(period="W2", item="B"),)
    held = Pin(period="W2", item="A", position=2, is_frozen=True)
    assert roll(replace(PROBLEM, pins=(*own, held)), PLAN).problem.pins == own


def test_new_demand_fills_the_new_period_and_revises_the_others():
    demand = {("A", "W3"): 7, ("B", "W2"): 0}
    rolled = roll(PROBLEM, PLAN, new=next_period(PROBLEM), demand=demand)
    assert rolled.problem.demand == ((20, 7), (0, 0))
    assert rolled.notes[1:] == (
        "The demand is revised in 1 place.",
        "W3 is new, with a demand of 7 units.",
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"totals": Totals(made={"A": -1})}, "made of 'A' is -1"),
        ({"totals": Totals(sold={"B": math.nan})}, "sold of 'B' is nan"),
        ({"totals": Totals(sold={"Z": 1})}, "'Z' is not in Items"),
        ({"totals": Totals(counted={"A": -2})}, "counted of 'A' is -2"),
        ({"totals": Totals(delivered={"Caps": 1})}, "'Caps' is not in Materials"),
        ({"totals": Totals(setup_items={"Cans": "A"})}, "'Cans' is not in Lines"),
        ({"demand": {("A", "W1"): 5}}, "demand for 'W1'"),
        ({"new": NewPeriod(PROBLEM.periods[1])}, "'W2' is listed twice"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        roll(PROBLEM, PLAN, **changes)


def test_the_only_period_needs_a_successor():
    with pytest.raises(InputError, match="Add a new period"):
        roll(make_problem([[1]]), make_plan())


def test_spent_pins_go_and_the_others_stay():
    pins = (Pin(period="W1", item="A"), Pin(period="W2", item="B", position=1))
    rolled = roll(replace(PROBLEM, pins=pins), PLAN)
    assert (rolled.problem.pins, rolled.notes[1]) == (pins[1:], "Dropped with W1: 1 pin.")


def test_a_minimum_lot_that_straddles_the_dropped_period_is_finished():
    rolled = roll(STRADDLING, STRADDLE)
    assert "still 30 units under its minimum lot" in rolled.notes[1]
    made = evaluate(rolled.problem, best(rolled.problem).plan).made
    assert made[0].tolist() == pytest.approx([30, 0])


@pytest.mark.parametrize(
    ("totals", "is_told"),
    [
        (Totals(made={"A": 50}), False),
        (Totals(setup_items={None: None}), False),
        (Totals(made={"A": 5}), True),
    ],
)
def test_a_run_that_went_otherwise_is_not_pinned(totals, is_told):
    rolled = roll(STRADDLING, STRADDLE, totals=totals)
    assert rolled.problem.pins == ()
    assert any("45 units under" in note for note in rolled.notes) == is_told


def test_a_minimum_lot_that_only_the_dropped_period_held_is_lowered_only_on_request():
    problem = make_problem([[1500, 0]], item={"min_lot": 1500}, carry_over=True)
    plan = make_plan(("W1", "A", 1000), ("W2", "A", 500))
    with pytest.raises(InputError, match="Without 'W1', no period can hold the minimum lot of 'A'"):
        roll(problem, plan)
    lowered = roll(problem, plan, lower_min_lots=True)
    assert lowered.notes[-1] == "The minimum lot of A is lowered from 1,500 to 1,000."
    assert check(lowered.problem, lowered.start).is_valid
    longer = roll(problem, plan, new=next_period(problem))
    assert longer.problem.items[0].min_lot == 1500


@pytest.mark.parametrize("seed", range(30))
def test_the_rest_of_any_plan_stays_valid_and_costs_what_it_did(seed):
    problem = mixed_plant(seed)
    plan = some_valid_plan(problem, seed)
    problem = replace(problem, pins=freeze(problem, (), plan, seed % 3))
    while len(problem.periods) > 1:
        rolled = roll(problem, plan)
        report = check(rolled.problem, rolled.start)
        assert report.violations == ()
        assert report.cost.total == pytest.approx(cost_of_the_rest(problem, plan))
        problem, plan = rolled.problem, rolled.start


@pytest.mark.parametrize(("seed", "method"), list(enumerate(["auto", "ts", "dl"])))
def test_rolling_with_no_change_is_never_dearer_even_with_little_time(seed, method):
    problem = mixed_plant(seed)
    plan = some_valid_plan(problem, seed)
    rolled = roll(problem, plan)
    result = solve(rolled.problem, method=method, time_limit=0.5, threads=1, start=rolled.start)
    assert result.cost.total <= cost_of_the_rest(problem, plan) + 1e-6
