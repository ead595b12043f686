"""Why, in a period that has begun."""

import pytest

from planner import Order, Syrup, check
from planner.core.violations import Rule
from planner.explain.causes import Cause, explain
from planner.explain.late_orders import order_reasons
from planner.explain.lot_reasons import alternatives_in_words
from planner.explain.reasons import causes_in_words
from planner.explain.shortages import find_shortages
from planner.explain.tank_surplus import find_tank_surpluses
from planner.search.plans.trimming import trimmed
from tests.core.clock_plants import THU, WED, at
from tests.core.random_plants import random_plan, random_rules, with_begun_period, with_days
from tests.core.test_begun_period import begun, evaluated, held_plant
from tests.explain.asking import explained, first_remedy, in_words
from tests.search.test_replans import frozen


def test_an_order_that_waits_for_stock_on_hold_says_so():
    evaluation, explanation = explained(held_plant())
    assert explanation.causes == (Cause.TOO_SOON,)
    sentence = "It waits for 190 units that are filled already, but on hold for 48 h after filling."
    assert sentence in order_reasons(evaluation, 0)


def test_the_tanks_that_are_used_up_are_the_limit_beyond_the_open_one():
    syrups = (Syrup(name="S", open_tank_litres=300),)
    problem = begun(((500,),), syrups=syrups, period={"max_tanks": 4}, tanks_so_far=4)
    base, explanation = explained(problem, ("W1", "A", 300))
    assert in_words(base, explanation)[1] == "It needs 1 more tank in W1, which has none left."
    assert first_remedy(base, explanation).saving == 200 * 100


def test_what_is_left_in_an_open_tank_is_found_to_fit():
    syrups = (Syrup(name="S", min_litres=400, open_tank_litres=300),)
    problem = begun(((500,),), syrups=syrups, period={"max_tanks": 4}, tanks_so_far=4)
    _, explanation = explained(problem, ("W1", "A", 100))
    assert explanation.causes == (Cause.NOT_OPTIMAL,)
    assert explanation.ways[0].move.quantity == 200


def test_a_lot_is_tried_right_behind_the_frozen_ones():
    orders = (Order(number="SO1", item="C", quantity=600, due=at(WED), late_cost=9),)
    problem = begun(((100,), (2000,), (0,)), orders=orders, pins=frozen(("A", 100)))
    _, explanation = explained(problem, ("W1", "A", 100), ("W1", "B", 1500), ("W1", "C", 600))
    assert explanation.causes == (Cause.NOT_OPTIMAL,)
    assert explanation.ways[0].move.slot.gap == 1


def test_frozen_lots_are_named_as_the_limit():
    orders = (Order(number="SO1", item="B", quantity=100, due=at(THU), late_cost=9),)
    problem = begun(((2000,), (0,)), orders=orders, pins=frozen(("A", 2000)))
    base, explanation = explained(problem, ("W1", "A", 2000), ("W1", "B", 100))
    assert (explanation.causes, causes_in_words(problem, explanation)) == (
        (Rule.PIN,),
        "Frozen lots",
    )
    assert in_words(base, explanation)[1:] == ["It would change the frozen lots in W1."]


@pytest.mark.parametrize(("made", "surplus"), [(400, [50]), (500, [])])
def test_a_new_tanks_minimum_causes_a_surplus_only_if_no_open_one_is_drawn(made, surplus):
    problem = begun(((350,),), syrups=(Syrup(name="S", min_litres=400, open_tank_litres=300),))
    found = find_tank_surpluses(evaluated(problem, ("W1", "A", made)))
    assert [one.quantity for one in found] == surplus


def test_extra_time_for_an_order_is_not_offered_in_the_past():
    orders = tuple(
        Order(number=item, item=item, quantity=quantity, due=at(WED), late_cost=9)
        for item, quantity in (("A", 480), ("B", 50))
    )
    problem = begun(((0,), (0,)), orders=orders)
    base, explanation = explained(problem, ("W1", "A", 480), ("W1", "B", 50))
    (shift,) = first_remedy(base, explanation).problem.extra_shifts
    assert at(WED, 22) <= shift.start < shift.end <= at(THU)


@pytest.mark.parametrize("seed", range(12))
def test_on_random_plants_each_way_saves_what_it_says_or_names_a_limit(seed):
    problem = with_begun_period(with_days(random_rules(seed, clock=seed % 2), seed), seed)
    base = check(problem, trimmed(problem, random_plan(problem, seed))).evaluation
    shortages = find_shortages(base)
    assert sum(x.cost for x in shortages) >= base.cost.late * (1 - 1e-6)
    for shortage in shortages[:2]:
        for way in explain(base, shortage).ways:
            assert way.limits or way.saving == pytest.approx(
                base.cost.total - way.report.cost.total
            )
    assert all(alternatives_in_words(base, 0) if base.lots else ())
