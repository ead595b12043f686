"""What a list of orders does to the periods, as Demand and as Orders."""

from datetime import date, timedelta
from itertools import permutations

import pytest

from planner import workbook
from tests.workbook.files import column, plant, problem_in, text_file, told, xlsx
from tests.workbook.test_orders_and_stock import BASE, HEADER, STOCK, dated, upload

MONDAY = date(2026, 11, 2)
NO_FORECAST = workbook.load([dated(Demand=[["Item", "Week 1", "Week 2"], ["Cola", 0, 0]])])
either_table = pytest.mark.parametrize("by_day", [False, True])


def orders(*days):
    """Ten cases on each of these days, counted from the plant's first."""
    rows = ([f"A{n}", "Cola", 10, MONDAY + timedelta(day)] for n, day in enumerate(days))
    return text_file("orders.csv", [HEADER, *rows])


def read(file, by_day, base=NO_FORECAST, **answers):
    answers = {"earlier demand": "Due in the first"} | answers
    return workbook.load([file], base=base and base.tables, choices=answers, by_day=by_day)


def weeks(reading):
    """Each period's demand, by the day on which it starts."""
    problem = problem_in(reading)
    starts = ((period.start.date() - MONDAY).days for period in problem.periods)
    return dict(zip(starts, problem.arrays.demand[0].tolist(), strict=True))


@either_table
def test_an_overdue_order_does_not_stop_the_periods_and_an_empty_week_stays(by_day):
    reading = read(orders(-9, 8, 22, 23), by_day, **{"later demand": "Leave"})
    assert weeks(reading) == {7: 20, 14: 0, 21: 20}
    assert workbook.problem_of(reading.tables) == reading.problem


@either_table
def test_an_order_left_from_last_week_does_not_hold_that_week(by_day):
    file = orders(4, *[8] * 6, *[15] * 6)
    assert weeks(read(file, by_day)) == {7: 70, 14: 60}
    assert weeks(read(file, by_day, **{"first period": "Week 1"})) == {0: 10, 7: 60, 14: 60}


@either_table
def test_a_week_with_one_large_order_is_not_dropped(by_day):
    rows = [[f"A{n}", "Cola", 10, MONDAY + timedelta(14 + n % 5)] for n in range(12)]
    file = text_file("orders.csv", [HEADER, ["B", "Cola", 20, MONDAY + timedelta(8)], *rows])
    assert weeks(read(file, by_day)) == {7: 20, 14: 120}


@either_table
def test_a_list_within_the_periods_drops_none(by_day):
    assert weeks(read(orders(8), by_day)) == {0: 0, 7: 10}


@either_table
@pytest.mark.parametrize("slip", [365, -365])
def test_a_mistyped_year_is_asked_about(by_day, slip):
    file = orders(1, 8, 9 + slip)
    reading = read(file, by_day)
    assert [(q.topic, q.memory_key) for q in reading.open_questions] == [("far-off dates", None)]
    assert [fault.cell for fault in reading.faults] == ["D4"]
    reading = read(file, by_day, **{"far-off dates": "Leave"})
    assert weeks(reading) == {0: 10, 7: 10}
    assert told(reading, "Left out", "1 row with a quantity of 10")


def test_a_far_off_order_that_is_right_is_listed_and_adds_no_week():
    reading = read(orders(1, 8, 374), True, **{"far-off dates": "The dates are right"})
    assert (weeks(reading), len(reading.problem.orders)) == ({0: 10, 7: 10}, 3)


def test_an_answer_that_drops_rows_says_how_much():
    reading = read(orders(-9, -8, 1), False, **{"earlier demand": "Leave"})
    assert weeks(reading) == {0: 10, 7: 0}
    assert told(reading, "not planned", "20 of 30, in 2 rows")


@either_table
def test_a_first_upload_gives_whole_dated_weeks(by_day):
    reading = read(orders(1, 3, 4, 17, 380), by_day, None, **{"far-off dates": "Leave"})
    periods = reading.tables["Periods"]
    assert column(periods, "Start") == [MONDAY + timedelta(days) for days in (0, 7, 14)]
    assert column(periods, "End")[-1] == date(2026, 11, 22)
    assert column(reading.tables["Items"], "Item") == ["Cola"]
    assert "Periods" in reading.laid_out


@pytest.mark.parametrize("base", [None, BASE, workbook.load([xlsx(plant())])])
def test_a_list_by_week_misses_no_week(base):
    rows = [["Item", "Week", "Qty"], ["Cola", "Week 2", 5], ["Cola", "Week 5", 5]]
    periods = read(text_file("orders.csv", rows), False, base).tables["Periods"]
    assert column(periods, "Period") == ["Week 2", "Week 3", "Week 4", "Week 5"]


def test_orders_never_drop_a_week_of_the_forecast_and_add_weeks_on_request():
    file = orders(8, 9, 22)
    assert weeks(upload(file)) == {0: 1200, 7: 300}
    assert weeks(upload(file, **{"later orders": "Add"})) == {0: 1200, 7: 300, 14: 0, 21: 10}
    assert weeks(upload(file, forecast="Clear")) == {7: 20, 14: 0, 21: 10}


def test_periods_that_are_named_by_their_weeks_get_dates_for_the_orders():
    base = workbook.load([xlsx(plant(periods=("2026-W45", "2026-W46")))])
    reading = upload(orders(1), base=base)
    assert weeks(reading) == {0: 1200, 7: 300}
    assert workbook.problem_of(reading.tables) == reading.problem


def test_orders_forecast_and_stock_may_come_at_once_or_in_any_order():
    forecast = text_file("forecast.csv", [["Item", "Week 2", "Week 3"], ["Cola", 5, 700]])
    files = [orders(4, 8, 15), forecast, text_file("stock.csv", STOCK)]
    problems = set()
    for sequence in permutations(files):
        reading = BASE
        for file in sequence:
            reading = upload(file, base=reading)
        problems |= {problem_in(reading), problem_in(upload(*sequence))}
    assert len(problems) == 1
    assert (weeks(reading), len(reading.problem.stock_on_hand)) == ({7: 20, 14: 700}, 3)
