"""Newer lists of orders and counts, over more than one replan. Each unit leaves the stock once."""

from dataclasses import replace

import pytest

from planner import Lot, Order, Plan, StockBatch
from planner.replanning.newer_data import NewerData
from planner.replanning.replan import replan
from planner.replanning.running_plan import RunningPlan
from planner.replanning.totals import Totals
from tests.core.clock_plants import FRI, MON, THU, TUE, WED, WEEKDAYS, at, dated

# A is filled on Monday from 06:00 to 16:00, a unit a minute.
PLAN = Plan((Lot("W1", "A", 600, id="a1"),))


def order(number, quantity, day):
    return Order(number=number, item="A", quantity=quantity, due=at(day))


FIRST, LAST = order("1", 100, MON), order("9", 10, FRI)


def started(*orders, **changes):
    problem = dated([[0] * 4], shifts=WEEKDAYS, orders=(*orders, LAST), **changes)
    return RunningPlan(problem=problem, plan=PLAN)


def after(running, moment):
    new = running.rest_at(moment)
    return RunningPlan(problem=new.problem, plan=new.start)


def listing(running, *orders, count=None, **fields):
    data = replace(running.problem, orders=(*orders, LAST))
    if count is not None:
        data = replace(data, stock_on_hand=(StockBatch(item="A", quantity=count),))
    stock = frozenset() if count is None else frozenset("A")
    newer = NewerData(True, stock, fields.pop("was_counted", False))
    return replace(running, data=data, newer=newer, **fields)


def stock_and_open(new):
    orders = [(x.number, x.quantity) for x in new.problem.orders if x != LAST]
    return new.problem.arrays.initial_stock[0], orders


def notes_of(new):
    return " ".join(new.notes)


@pytest.mark.parametrize("replans_before", [(), (at(TUE, 3),), (at(MON, 12), at(TUE, 3))])
@pytest.mark.parametrize(
    ("listed", "stock", "still_open"),
    [
        ([FIRST], 500, []),
        ([], 500, []),
        ([FIRST, order("2", 30, MON)], 470, []),
        ([FIRST, order("2", 30, -3)], 470, []),
        ([order("1", 130, MON)], 470, []),
        ([order("1", 100, TUE)], 500, []),
        ([FIRST, order("1", 40, FRI)], 500, [("1", 40)]),
        ([FIRST, order("2", 530, MON)], 0, [("2", 30)]),
    ],
)
def test_a_list_alone_gives_the_same_however_often_the_plan_was_replanned(
    replans_before, listed, stock, still_open
):
    running = started(FIRST)
    for moment in replans_before:
        running = after(running, moment)
    for moment in (at(WED, 14), at(THU, 3)):  # the second time, the same list is no news
        running = after(listing(running, *listed), moment)
        assert stock_and_open(running) == (stock, still_open)
        assert sum(x.quantity for x in running.problem.shipped_so_far) == 600 - stock


def test_an_order_entered_late_on_the_day_of_a_replan_ships_that_night():
    running = after(started(FIRST), at(WED, 3))
    for moment, expected in ((at(WED, 14), (500, [("2", 30)])), (at(THU, 3), (470, []))):
        running = after(listing(running, FIRST, order("2", 30, MON)), moment)
        assert stock_and_open(running) == expected


@pytest.mark.parametrize(
    ("listed", "still_open", "owed"),
    [
        ([order("1", 400, MON)], [("1", 400)], 0),
        ([order("2", 100, MON), order("1", 300, MON)], [("1", 300)], 100),
        ([], [], 0),  # all the stock is accounted for, so the rest was cancelled
    ],
)
def test_what_went_to_another_order_than_expected_is_still_owed(listed, still_open, owed):
    """Of the 600, the plan ships 300 to the dearer order 2, and 300 of order 1's 700."""
    running = started(replace(order("2", 300, MON), late_cost=99), order("1", 700, MON))
    new = listing(running, *listed).rest_at(at(TUE, 3))
    assert stock_and_open(new) == (0, still_open)
    assert new.problem.items[0].initial_backorder == owed
    assert ("still owed to others: 100 of A" in notes_of(new)) == bool(owed)
    assert "taken as shipped since they were due: 1" not in notes_of(new)


def test_an_order_that_is_put_off_before_a_replan_keeps_its_stock():
    new = listing(started(FIRST), order("1", 100, THU)).rest_at(at(WED, 14))
    assert stock_and_open(new) == (600, [("1", 100)])


def test_one_that_is_put_off_after_it_was_taken_as_shipped_is_planned_and_named():
    new = listing(after(started(FIRST), at(TUE, 3)), order("1", 100, THU)).rest_at(at(WED, 14))
    assert stock_and_open(new) == (500, [("1", 100)])
    assert "have shipped for an earlier day: 1, 100 of A" in notes_of(new)


def test_a_list_of_open_orders_brings_back_what_was_wrongly_taken_as_shipped():
    running = listing(after(started(FIRST), at(TUE, 3)), order("1", 60, MON), was_counted=True)
    new = running.rest_at(at(WED, 14))
    assert stock_and_open(new) == (560, [("1", 60)])
    assert new.problem.shipped_so_far == (order("1", 40, MON),)
    assert new.problem.items[0].orders_shipped == 40
    assert "an earlier plan took them as shipped: 1, 60 of A" in notes_of(new)
    assert stock_and_open(replan(running.cut_at(None)))[0] == 560


def test_it_does_not_bring_back_what_a_count_has_found_since():
    running = started(FIRST)
    count = replace(running.problem, stock_on_hand=(StockBatch(item="A", quantity=600),))
    running = after(replace(running, data=count, newer=NewerData(stock=frozenset("A"))), at(TUE, 3))
    new = listing(running, FIRST, was_counted=True).rest_at(at(WED, 14))
    assert stock_and_open(new) == (600, [("1", 100)])
    assert "so their units are not added to it" in notes_of(new)


@pytest.mark.parametrize("made", [{}, {"A": 600}])
def test_a_typed_total_is_no_count_and_so_keeps_nothing_from_coming_back(made):
    rolled = replan(started(FIRST).cut_at(None), Totals(made=made))
    running = listing(RunningPlan(problem=rolled.problem, plan=rolled.start), FIRST)
    assert stock_and_open(replan(running.cut_at(None))) == (600, [("1", 100)])


def test_what_has_shipped_is_forgotten_after_two_weeks_and_still_counts_once():
    running = after(started(FIRST), at(14, 3))
    assert [x.number for x in running.problem.shipped_so_far] == ["1", "9"]
    running = after(running, at(15, 3))
    assert [x.number for x in running.problem.shipped_so_far] == ["9"]
    new = listing(running, FIRST).rest_at(at(16, 3))
    assert stock_and_open(new) == (490, [])
    assert "taken to have left the stock already: 1, 100 of A" in notes_of(new)


@pytest.mark.parametrize(
    ("orders_uploaded", "count_uploaded", "expected"),
    [
        # The count has 111 at 10:00 on Monday, and 360 are filled after it.
        (at(WED, 9), at(MON, 10), (111 + 360 - 100, [])),
        (at(MON, 9), at(WED, 10), (111, [])),
        (at(WED, 9), at(WED, 10), (111, [("1", 100)])),
        (at(WED, 11), at(WED, 10), (111, [("1", 100)])),
        (at(-1, 9), at(-1, 9), (111 + 600 - 100, [])),
    ],
)
def test_each_list_holds_for_the_time_of_its_own_upload(orders_uploaded, count_uploaded, expected):
    times = {"orders_uploaded": orders_uploaded, "count_uploaded": count_uploaded}
    new = listing(started(FIRST), FIRST, count=111, **times).rest_at(at(WED, 14))
    assert stock_and_open(new) == expected
    assert new.has_news


def test_what_was_made_of_an_earlier_upload_is_told():
    running = listing(started(FIRST), order("2", 30, MON), orders_uploaded=at(TUE, 9))
    assert "served from the stock: 2, 30 of A" in notes_of(running.rest_at(at(WED, 14)))
