"""Keeping a released plan steady."""

from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.lot_ids import with_ids
from planner.core.problem import Material, Pin, Recipe
from planner.editing.frozen_span import (
    freeze_in_words,
    freeze_of,
    frozen,
    thawed,
    these_lots,
    usual_change_cost,
    whole_periods,
)
from planner.replanning.cut import cut_at
from planner.replanning.replan import replan
from planner.replanning.totals import Totals
from tests.builders import make_plan, make_problem
from tests.editing.plants import best

PROBLEM = make_problem([[10, 20, 5], [30, 40, 5]], pins=(Pin(period="W1", item="A"),))
LOTS = [("W1", "A", 10), ("W1", "B", 30), ("W2", "B", 45), ("W2", "A", 25)]
PLAN = make_plan(*LOTS)


def first_periods(problem, plan, count):
    plan = with_ids(problem, plan)
    return frozen(problem, plan, whole_periods(problem, plan, count))


def held(kept):
    return [lot.item for lot in kept.start.lots if lot.id in kept.freeze.lots]


def test_whole_periods_hold_their_lots_and_leave_the_rest_free():
    problem = first_periods(PROBLEM, PLAN, 1).problem
    assert check(problem, make_plan(*LOTS[:2], ("W3", "A", 1))).is_valid
    assert not check(problem, make_plan(*LOTS[1::-1])).is_valid
    assert not check(problem, make_plan(LOTS[0], ("W1", "B", 31))).is_valid
    assert thawed(problem) == PROBLEM


def test_a_row_whose_first_lot_is_frozen_takes_any_lots_behind_it():
    plan = with_ids(PROBLEM, PLAN)
    problem = frozen(PROBLEM, plan, these_lots(PROBLEM, plan, {plan.lots[0].id})).problem
    assert check(problem, make_plan(LOTS[0], ("W1", "B", 31))).is_valid
    assert not check(problem, make_plan(("W1", "A", 11), LOTS[1])).is_valid
    assert not check(problem, make_plan(*LOTS[1::-1])).is_valid


def test_nothing_can_be_added_before_a_frozen_lot_of_a_later_period():
    problem = make_problem(PROBLEM.demand)
    plan = with_ids(problem, make_plan(LOTS[0], LOTS[2]))
    problem = frozen(problem, plan, these_lots(problem, plan, {x.id for x in plan.lots})).problem
    assert check(problem, make_plan(LOTS[0], LOTS[2], LOTS[3])).is_valid
    assert not check(problem, make_plan(*LOTS[:3])).is_valid


def test_a_shortfall_is_made_up_after_the_frozen_periods():
    rolled = replan(cut_at(PROBLEM, PLAN), Totals(made={"A": 2}))
    free = check(rolled.problem, best(rolled.problem).plan).evaluation
    kept = first_periods(rolled.problem, rolled.start, 1).problem
    assert free.made[0, 0] >= 28 - 1e-6
    assert check(rolled.problem, best(kept).plan).evaluation.made[0] == pytest.approx([25, 8])


def test_only_the_lot_that_no_longer_fits_is_freed():
    assert first_periods(PROBLEM, PLAN, 2).notes == ()
    short = make_problem(PROBLEM.demand, periods={"W2": {"capacity_minutes": 50}})
    kept = first_periods(short, PLAN, 2)
    assert held(kept) == ["A", "B", "B"]
    (note,) = kept.notes
    assert note == (
        f"The line has too little working time left in W2 for the lot {kept.start.lots[3].id} "
        "of A, so it is not frozen."
    )
    assert check(kept.problem, make_plan(*LOTS[:3], ("W3", "A", 25))).is_valid


def test_a_freed_lot_goes_behind_those_that_stay_frozen():
    lacking = make_problem(
        PROBLEM.demand,
        materials=(Material(name="Cap", initial_stock=5, lead_periods=1),),
        recipes=(Recipe(item="A", material="Cap", per_unit=1),),
    )
    kept = first_periods(lacking, PLAN, 1)
    assert (held(kept), [lot.item for lot in kept.start.lots[:2]]) == (["B"], ["B", "A"])
    assert check(kept.problem, make_plan(LOTS[1], ("W1", "A", 5))).is_valid


def test_a_lot_is_freed_if_its_stock_would_not_fit_a_later_warehouse():
    problem = make_problem([[10, 20, 0], [30, 40, 0]], periods={"W3": {"warehouse_space": 5}})
    kept = first_periods(problem, PLAN, 2)
    assert held(kept) == ["A", "B", "B"]
    assert "warehouse" in kept.notes[0]


def test_the_freeze_is_read_back_from_its_pins():
    kept = first_periods(PROBLEM, PLAN, 1)
    assert freeze_of(kept.problem, kept.start) == kept.freeze
    assert freeze_in_words(kept.problem) == "2 lots in W1"


def test_the_usual_change_cost_follows_the_plants_money():
    assert usual_change_cost(PROBLEM) == 5
    assert usual_change_cost(replace(PROBLEM, changeover_cost_per_minute=1e6)) == 5e6
    assert usual_change_cost(make_problem([[200]])) == 10
