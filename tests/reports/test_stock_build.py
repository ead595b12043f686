"""A line has 1,000 minutes a week, fills a unit a minute, and changes over in 10."""

import pytest

from planner.core.evaluation import evaluate
from planner.core.problem import Line, LineItem
from planner.reports.stock_build import build_in_words, stock_builds
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import WED, WEEKDAYS, at, dated


def said(problem, *made, line=None):
    """``made`` is by item and period."""
    lots = [
        (f"W{t + 1}", item, quantity, line and line[item])
        for item, own in zip("ABC", made, strict=False)
        for t, quantity in enumerate(own)
        if quantity
    ]
    evaluation = evaluate(problem, make_plan(*lots))
    return [build_in_words(evaluation, build) for build in stock_builds(evaluation)]


def test_it_names_the_weeks_the_amount_the_peak_and_the_reason():
    problem = make_problem([[500, 700, 800, 1300, 1200, 400]])
    assert said(problem, [500, 1000, 1000, 1000, 1000, 400]) == [
        "In W2 and W3, the plan builds about 500 units ahead of the peak in W4 and W5. "
        "Demand then needs 41.7 h with changeovers, and the line has 33.3 h."
    ]


def test_stock_that_only_saves_changeovers_is_none():
    assert said(make_problem([[100, 100, 600, 100]]), [900, 0, 0, 0]) == []


def test_of_stock_for_both_reasons_only_the_peak_s_counts():
    (words,) = said(make_problem([[100, 1200, 100]]), [1000, 400, 0])
    assert "about 200 units ahead of the peak in W2." in words


def test_lots_that_take_turns_on_a_full_line_are_no_build():
    problem = make_problem([[500] * 4, [500] * 4], items={"B": {"initial_stock": 500}})
    assert said(problem, [1000, 0, 1000, 0], [0, 1000, 0, 500]) == []


@pytest.mark.parametrize("stock", [{"safety_stock": 900}, {"closing_stock": 900}])
def test_safety_stock_and_closing_stock_are_none(stock):
    problem = make_problem([[500, 700, 900]], item=stock)
    assert said(problem, [1000, 1000, 1000]) == []


def test_safety_stock_is_not_counted_into_a_build():
    (words,) = said(make_problem([[200, 1300]], item={"safety_stock": 400}), [900, 1000])
    assert "about 300 units" in words


def test_a_line_that_is_always_short_has_no_peak():
    problem = make_problem([[1100] * 3], item={"initial_stock": 300})
    assert said(problem, [1000] * 3) == []


def test_a_peak_that_is_served_late_or_from_the_opening_stock_is_no_build():
    assert said(make_problem([[100, 1500, 100]]), [100, 1000, 600]) == []
    assert said(make_problem([[100, 1500]], item={"initial_stock": 600}), [0, 1000]) == []


def test_a_short_week_is_not_called_a_peak():
    problem = make_problem([[700] * 3], periods={"W2": {"capacity_minutes": 400}})
    assert said(problem, [1000, 400, 700]) == [
        "In W1, the plan builds about 300 units ahead of the shorter working time in W2. "
        "Demand then needs 11.7 h with changeovers, and the line has 6.7 h instead of 16.7 h."
    ]


def test_one_line_s_peak_is_not_hidden_by_another_s_free_time():
    lines = {"A": "Cans", "B": "PET"}
    problem = make_problem(
        [[500, 1400], [100, 100]],
        lines=tuple(Line(name=name) for name in lines.values()),
        line_items=tuple(LineItem(line=line, item=item) for item, line in lines.items()),
    )
    (words,) = said(problem, [900, 1000], [200, 0], line=lines)
    assert "about 400 units, mostly A, ahead" in words and "and Cans has 16.7 h" in words


def test_the_limit_on_tanks_can_be_the_reason():
    problem = make_problem([[100, 500]], tank_litres=100, period={"max_tanks": 3})
    assert said(problem, [300, 300]) == [
        "In W1, the plan builds about 200 units ahead of the peak in W2. "
        "Demand then needs 5 tanks, and the limit is 3 tanks."
    ]


def test_the_little_that_is_left_of_a_week_makes_no_peak_of_the_next():
    fields = {"shifts": WEEKDAYS, "plan_from": at(WED, 14), "demand_due": "daily"}
    problem = dated([[5200, 5200]], item={"initial_stock": 1120}, **fields)
    assert said(problem, [2400, 4800]) == []
    assert said(dated([[2000, 5200]], **fields), [1600, 4800])
