"""Rolling a plan forward by one period."""

import math
from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from planner.core.problem import Downtime, Pin, Shift
from planner.editing.next_period import next_period
from planner.editing.pins import freeze
from planner.editing.rolling import Actuals, roll_forward
from planner.solving import solve
from tests.builders import make_plan, make_problem
from tests.editing.plants import best, mixed_plant, some_valid_plan

PROBLEM = make_problem([[10, 20], [30, 40]], carry_over=True, initial_item="A")
PLAN = make_plan(("W1", "A", 15), ("W1", "B", 28), ("W2", "B", 42), ("W2", "A", 15))
STRADDLING = make_problem([[20, 0, 0]], item={"min_lot": 50}, carry_over=True)
STRADDLE = make_plan(("W1", "A", 20), ("W2", "A", 30))
MONDAY = datetime(2026, 12, 21)


def opening(rolled):
    return [(item.initial_stock, item.initial_backorder) for item in rolled.problem.items]


def cost_of_the_rest(problem, plan):
    evaluation = evaluate(problem, plan)
    by_item = sum(costs[:, 1:].sum() for costs in evaluation.item_costs.values())
    return by_item + evaluation.overtime_costs[1:].sum()


def test_stock_backorders_and_the_setup_are_carried():
    rolled = roll_forward(PROBLEM, PLAN)
    assert opening(rolled) == [(5, 0), (0, 2)]
    assert (rolled.problem.initial_item, rolled.problem.demand) == ("B", ((20,), (40,)))
    assert rolled.start.lots == PLAN.lots[2:]
    assert rolled.notes == (
        "W1 leaves 5 units in stock and 2 units on backorder. The line is set up for B.",
    )


def test_an_idle_period_leaves_the_line_as_it_was():
    assert roll_forward(PROBLEM, make_plan(("W2", "B", 1))).problem.initial_item == "A"


def test_what_was_really_made_and_sold_corrects_it():
    actuals = Actuals(line=None, made={"A": 4, "B": 50}, sold={"A": 12})
    rolled = roll_forward(PROBLEM, PLAN, actuals=actuals)
    assert (opening(rolled), rolled.problem.initial_item) == ([(0, 8), (20, 0)], None)
    assert rolled.notes[1:] == (
        "Made otherwise: A 4 (planned 15); B 50 (planned 28).",
        "Sold otherwise: A 12 (planned 10).",
    )


def test_new_demand_fills_the_new_period_and_revises_the_others():
    demand = {("A", "W3"): 7, ("B", "W2"): 0}
    rolled = roll_forward(PROBLEM, PLAN, new_periods=(next_period(PROBLEM),), demand=demand)
    assert rolled.problem.demand == ((20, 7), (0, 0))
    assert rolled.notes[1:] == (
        "The demand is revised in 1 place.",
        "W3 is new, with a demand of 7 units.",
    )


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"actuals": Actuals(line="A", made={"A": -1})}, "made of 'A' is -1"),
        ({"actuals": Actuals(line="A", sold={"B": math.nan})}, "sold of 'B' is nan"),
        ({"actuals": Actuals(line="A", sold={"Z": 1})}, "'Z' is not in Items"),
        ({"demand": {("A", "W1"): 5}}, "demand for 'W1'"),
        ({"new_periods": PROBLEM.periods[1:]}, "'W2' is listed twice"),
    ],
)
def test_bad_input_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        roll_forward(PROBLEM, PLAN, **changes)


def test_the_only_period_needs_a_successor():
    with pytest.raises(InputError, match="Add a new period"):
        roll_forward(make_problem([[1]]), make_plan())


def test_spent_pins_go_and_the_others_stay():
    pins = (Pin(period="W1", item="A"), Pin(period="W2", item="B", position=1))
    rolled = roll_forward(replace(PROBLEM, pins=pins), PLAN)
    assert (rolled.problem.pins, rolled.notes[1]) == (pins[1:], "Dropped with W1: 1 pin.")


def test_a_minimum_lot_that_straddles_the_dropped_period_is_finished():
    rolled = roll_forward(STRADDLING, STRADDLE)
    assert "still 30 units under its minimum lot" in rolled.notes[1]
    made = evaluate(rolled.problem, best(rolled.problem).plan).made
    assert made[0].tolist() == pytest.approx([30, 0])


@pytest.mark.parametrize(
    ("actuals", "is_told"),
    [
        (Actuals(line="A", made={"A": 50}), False),
        (Actuals(line=None), False),
        (Actuals(line="A", made={"A": 5}), True),
    ],
)
def test_a_run_that_went_otherwise_is_not_pinned(actuals, is_told):
    rolled = roll_forward(STRADDLING, STRADDLE, actuals=actuals)
    assert rolled.problem.pins == ()
    assert any("45 units under" in note for note in rolled.notes) == is_told


def test_a_minimum_lot_that_only_the_dropped_period_held_is_lowered_only_on_request():
    problem = make_problem([[1500, 0]], item={"min_lot": 1500}, carry_over=True)
    plan = make_plan(("W1", "A", 1000), ("W2", "A", 500))
    with pytest.raises(InputError, match="Without 'W1', no period can hold the minimum lot of 'A'"):
        roll_forward(problem, plan)
    lowered = roll_forward(problem, plan, lower_min_lots=True)
    assert lowered.notes[-1] == "The minimum lot of A is lowered from 1,500 to 1,000."
    assert check(lowered.problem, lowered.start).is_valid
    longer = roll_forward(problem, plan, new_periods=(next_period(problem),))
    assert longer.problem.items[0].min_lot == 1500


@pytest.mark.parametrize("seed", range(60))
def test_the_rest_of_any_plan_stays_valid_and_costs_what_it_did(seed):
    problem = mixed_plant(seed)
    plan = some_valid_plan(problem, seed)
    problem = replace(problem, pins=freeze(problem, (), plan, seed % 3))
    while len(problem.periods) > 1:
        rolled = roll_forward(problem, plan)
        report = check(rolled.problem, rolled.start)
        assert report.violations == ()
        assert report.cost.total == pytest.approx(cost_of_the_rest(problem, plan))
        problem, plan = rolled.problem, rolled.start


@pytest.mark.parametrize(("seed", "method"), list(enumerate(["auto", "ts", "dl"] * 2)))
def test_rolling_with_no_change_is_never_dearer_even_with_little_time(seed, method):
    problem = mixed_plant(seed)
    plan = best(problem).plan
    rolled = roll_forward(problem, plan)
    result = solve(rolled.problem, method=method, time_limit=0.5, threads=1, start=rolled.start)
    assert result.cost.total <= cost_of_the_rest(problem, plan) + 1e-6


def with_periods(names, starts=None, days=7, **changes):
    problem = make_problem([[0] * len(names)])
    periods = tuple(
        replace(period, name=name, start=start, end=start and start + timedelta(days=days))
        for period, name, start in zip(problem.periods, names, starts or [None] * 9, strict=False)
    )
    return replace(problem, periods=periods, **changes)


@pytest.mark.parametrize(
    ("names", "following"),
    [
        (["Week 8", "Week 9"], "Week 10"),
        (["W07", "W08"], "W09"),
        (["3", "2"], "4"),
        (["2026-W52", "2026-W53"], "2027-W01"),
        (["2026-12-21", "2026-12-28"], "2027-01-04"),
        (["30/11/2026", "07/12/2026"], "14/12/2026"),
        (["11/30/2026", "12/07/2026"], "12/14/2026"),
        (["2026-01-01", "2026-02-01"], "2026-03-01"),
        (["Nov 2026", "Dec 2026"], "Jan 2027"),
        (["Now", "Later"], "Period 3"),
    ],
)
def test_the_new_periods_name_follows_on(names, following):
    assert next_period(with_periods(names)).name == following


@pytest.mark.parametrize(
    ("offsets", "days", "following"),
    [([0, 7], 7, 14), ([0, 7], 5, 14), ([0], 5, 7), ([0, 1], 1, 2), ([0, 1, 2, 3, 4], 1, 7)],
)
def test_the_dates_move_on(offsets, days, following):
    starts = [MONDAY + timedelta(days=offset) for offset in offsets]
    period = next_period(with_periods([f"P{offset}" for offset in offsets], starts, days))
    assert (period.start - MONDAY, period.end - period.start) == (
        timedelta(days=following),
        timedelta(days=days),
    )


def test_a_month_follows_a_month_and_week_1_the_years_last():
    month = next_period(with_periods(["M1"], [datetime(2027, 1, 1)], 31))
    assert (month.start, month.end) == (datetime(2027, 2, 1), datetime(2027, 3, 1))
    assert next_period(with_periods(["Week 53"], [datetime(2026, 12, 28)])).name == "Week 1"


def test_a_holiday_week_is_not_repeated():
    problem = make_problem([[0, 0, 0]], periods={"W3": {"capacity_minutes": 5}})
    assert next_period(problem).capacity_minutes == 1000


def test_past_downtime_goes_and_coming_downtime_lowers_the_new_capacity():
    past, coming = (
        Downtime(start=day, end=day + timedelta(hours=2))
        for day in (MONDAY + timedelta(days=2), MONDAY + timedelta(days=7))
    )
    shifts = (Shift(weekday=0, start_minute=0, end_minute=1000),)
    problem = with_periods(["W1"], [MONDAY], shifts=shifts, downtime=(past, coming))
    rolled = roll_forward(problem, make_plan(), new_periods=(next_period(problem),)).problem
    assert (rolled.downtime, rolled.arrays.capacity.tolist()) == ((coming,), [880])
