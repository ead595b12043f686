"""Changes to a plant whose first week has begun. It is Wednesday 14:00, and 40 hours are left."""

from dataclasses import replace

import pytest

from planner import Downtime, ExtraShift, InputError, Order
from planner.scenarios import comparison, line_time, variants
from planner.scenarios.change_forms import Choice
from planner.scenarios.differences import describe_differences
from planner.scenarios.factors import factors_for
from tests.core.clock_plants import FRI, MON, SAT, THU, TUE, WED, at
from tests.reports.begun_plants import FILLED, begun
from tests.scenarios.builders import EVERY_KIND, make_side

LEFT = 2400


def left(problem):
    return problem.arrays.lines[0].capacity[0]


def offered(factor, key, **answers):
    return list(factor.question(key, answers).options)


@pytest.mark.parametrize(("typed", "after"), [(None, None), (4000, 3760), (2500, 2400)])
def test_a_stop_comes_off_the_whole_week_s_typed_capacity(typed, after):
    problem = begun(period={"capacity_minutes": typed})
    down = line_time.add_downtime(problem, at(WED, 14), 4)
    assert down.periods[0].capacity_minutes == after
    assert left(down) == max(left(problem) - 240, 0)


def test_a_stop_in_the_past_is_refused():
    with pytest.raises(InputError, match="Wed 4 Nov 13:00 has passed"):
        line_time.add_downtime(begun(), at(WED, 13), 4)


def test_a_stop_in_overtime_puts_it_off():
    problem = begun(plan_from=at(FRI, 23), period={"overtime_minutes": 240})
    down = line_time.add_downtime(problem, at(FRI, 23), 2)
    assert down.arrays.lines[0].clocks[0].elapsed(0) == 60 * (24 * FRI + 25)


def test_hours_are_lost_from_what_is_left():
    problem = begun(shifts=(), period={"capacity_minutes": 6000})
    assert left(problem) == 6000 - 3720
    less = line_time.lose_hours(problem, 2, period="W1")
    assert (less.periods[0].capacity_minutes, left(less)) == (5880, 2160)
    assert left(line_time.lose_hours(problem, 100, period="W1")) == 0


@pytest.mark.parametrize("hours", [-5, 3, 30])
@pytest.mark.parametrize("typed", [None, 4000, 1000])
@pytest.mark.parametrize("has_shifts", [True, False])
@pytest.mark.parametrize("now", [at(WED, 14), at(SAT, 9)])
def test_added_hours_are_all_still_to_come(now, has_shifts, typed, hours):
    shifts = {} if has_shifts else {"shifts": ()}
    capacity = typed if has_shifts else typed or 6000
    problem = begun(plan_from=now, period={"capacity_minutes": capacity}, **shifts)
    variant = line_time.add_hours(problem, hours, period="W1")
    assert left(variant) == pytest.approx(max(left(problem) + 60 * hours, 0))
    assert all(shift.start >= now for shift in variant.extra_shifts)


def test_a_share_of_capacity_is_one_of_what_is_left():
    variant = line_time.scale_capacity(begun(), -10, period="W1")
    assert (left(variant), variant.periods[0].capacity_minutes) == (0.9 * LEFT, 4800 - 240)


def test_a_lot_limit_counts_the_lots_so_far():
    problem = begun(period={"max_lots": 5}, lots_so_far=3)
    assert variants.add_lots(problem, 1, period="W1").periods[0].max_lots == 6


def test_an_extra_shift_is_added_only_from_now_on():
    problem = begun(plan_from=at(WED, 23))
    variant = line_time.add_shift(problem, 4, [MON, WED, THU], 22 * 60, 10, period="W1")
    assert variant.extra_shifts == (
        ExtraShift(start=at(WED, 23), end=at(WED, 26), cost=30),
        ExtraShift(start=at(THU, 22), end=at(THU, 26), cost=40),
    )
    with pytest.raises(InputError, match="is over"):
        line_time.add_shift(problem, 4, [TUE], 22 * 60, period="W1")


def test_switching_a_rule_off_leaves_the_past():
    old = Downtime(start=at(MON, 8), end=at(MON, 9))
    problem = begun(
        downtime=(old, Downtime(start=at(WED, 12), end=at(WED, 16))),
        extra_shifts=(ExtraShift(start=at(TUE, 22), end=at(TUE, 23), cost=5),),
    )
    factors = factors_for(problem)
    assert "Rule off: extra shifts" not in factors
    variant = factors["Rule off: downtime"].apply(problem, {})
    assert variant.downtime == (old, Downtime(start=at(WED, 12), end=at(WED, 14)))
    assert left(variant) == left(problem) + 120


def test_a_demand_change_leaves_what_has_shipped_and_what_is_overdue():
    orders = [Order(number=str(day), item="A", quantity=50, due=at(day)) for day in (TUE, FRI)]
    problem = begun(items={"A": {"orders_shipped": 200}}, orders=tuple(orders))
    variant = variants.scale_demand(problem, 20, item="A", period="W1")
    assert [order.quantity for order in variant.orders] == [50, 60]
    assert (problem.arrays.demand[0, 0], variant.arrays.demand[0, 0]) == (400, 50 + 1.2 * 350)


def test_the_forms_offer_no_day_or_time_that_has_passed():
    factors = factors_for(begun(plan_from=at(WED, 14).replace(minute=7), demand_due="daily"))
    down, shift = factors["Line down"], factors["Extra shift"]
    assert down.name(down.first_answers) == "Down for 24 h from Wed 4 Nov 2026 14:07"
    assert offered(down, "day")[0] == offered(factors["Rush order"], "due")[0] == "Wed 4 Nov 2026"
    assert offered(down, "at", day="Wed 4 Nov 2026")[:2] == ["14:07", "14:30"]
    assert offered(down, "at", day="Thu 5 Nov 2026")[0] == "00:00"
    assert offered(shift, "days", period="W1")[0] == "Wednesday"
    assert offered(shift, "days", period="W2")[0] == "Monday"
    assert offered(shift, "start", period="W1", days="Wednesday")[0] == "14:30"


def test_on_saturday_a_rush_order_is_first_offered_for_that_day():
    rush = factors_for(begun(plan_from=at(SAT, 9), demand_due="daily"))["Rush order"]
    assert rush.first_answers["due"] == "Sat 7 Nov 2026"


@pytest.mark.parametrize("kind", ["typed capacity", "ruled", "one named line", "whole"])
def test_every_form_can_be_sent_as_it_is_first_shown(kind):
    problem = replace(EVERY_KIND[kind], plan_from=at(WED, 10))
    for factor in factors_for(problem).values():
        answers = factor.first_answers
        variant = factor.apply(problem, answers)
        assert comparison.have_same_past(problem, variant)
        for key, question in factor.questions.items():
            assert not isinstance(question, Choice) or answers[key] in question.options


def test_differences_are_those_of_the_whole_week_and_cover_the_new_settings():
    problem = begun(period={"capacity_minutes": 4000})
    variant = replace(line_time.add_hours(problem, 1, period="W1"), freeze_hours=8)
    assert describe_differences(problem, variant) == [
        "Capacity minutes: W1 from 4,000 to 4,060",
        "Settings: Freeze hours from 24 to 8",
    ]


def test_the_time_between_two_starts_is_one_difference():
    orders = tuple(Order(number=str(day), item="A", quantity=5, due=at(day)) for day in (TUE, FRI))
    monday = begun(plan_from=None, filled_so_far=(), initial_item=None, orders=orders)
    stock = {"A": {"initial_stock": 295, "orders_shipped": 5}}
    assert describe_differences(monday, begun(items=stock, orders=orders[1:], lots_so_far=2)) == [
        "Settings: Plan from (2026-11-04 14:00) added"
    ]


@pytest.mark.parametrize(
    ("other", "words"),
    [
        ({"plan_from": at(THU, 6)}, "from Wed 4 Nov 14:00 and this plan from Thu 5 Nov 06:00"),
        ({"filled_so_far": FILLED[:2]}, "different actuals"),
    ],
)
def test_no_saving_is_claimed_against_another_past(other, words):
    base = make_side("A", begun(), ("W1", "A", 10))
    verdict = comparison.verdict(base, make_side("B", begun(**other), ("W1", "A", 600)))
    assert verdict.finding == "incomparable" and words in verdict.text
