"""Scenarios of line time in a plant that has extra shifts or a time zone."""

from datetime import datetime

import pytest

from planner import ExtraShift, InputError
from planner.scenarios import line_time
from tests.core.clock_plants import SAT, WEEK, WEEKDAYS, at, dated

SATURDAY = (ExtraShift(start=at(SAT, 6), end=at(SAT, 14), cost=400),)


def capacities(problem):
    return problem.arrays.lines[0].capacity.tolist()


def test_lost_hours_are_taken_from_the_capacity_with_its_extra_shifts():
    problem = dated(shifts=(), period={"capacity_minutes": 600}, extra_shifts=SATURDAY)
    assert capacities(line_time.lose_hours(problem, 2, period="W1")) == [600 + 480 - 120, 600]


def test_less_time_than_the_extra_shifts_give_is_refused():
    problem = dated(shifts=WEEKDAYS, extra_shifts=SATURDAY)
    assert capacities(line_time.scale_capacity(problem, -50)) == [2640, 2400]
    with pytest.raises(InputError, match=r"extra shifts alone give 8\.0"):
        line_time.scale_capacity(problem, -100)


def test_a_stop_on_the_night_that_the_clocks_go_back_has_the_hours_asked_for():
    problem = dated(first=datetime(2026, 10, 19), time_zone="Europe/Berlin")
    down = line_time.add_downtime(problem, datetime(2026, 10, 24, 22), 8)
    assert capacities(down) == [WEEK + 60 - 480, WEEK]


def test_with_no_overtime_cost_an_hour_costs_what_the_extra_shifts_do():
    assert line_time.usual_hourly_cost(dated(shifts=WEEKDAYS, extra_shifts=SATURDAY)) == 50
    priced = dated(shifts=WEEKDAYS, extra_shifts=SATURDAY, period={"overtime_cost": 2})
    assert line_time.usual_hourly_cost(priced) == 120
