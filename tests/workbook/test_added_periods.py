"""A new period has the plant's standard limits, whether it is proposed or an upload adds it."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner import workbook
from planner.core.problem import Downtime, Line, LinePeriod, Shift
from planner.editing.next_period import next_period
from planner.scenarios.line_time import add_downtime, lose_hours
from planner.workbook.problem_rows import plain_tables
from tests.builders import make_problem
from tests.workbook.files import problem_in, text_file

MONDAY, WEEK = datetime(2027, 3, 1), timedelta(weeks=1)
SHIFTS = tuple(Shift(weekday=day, start_minute=360, end_minute=840) for day in range(5))
LINES = (Line(name="PET"), Line(name="Cans"))
LIMITS = {"capacity_minutes": 2000, "max_tanks": 8, "max_lots": 6, "warehouse_space": 900}
LIMITS |= {"overtime_minutes": 120, "overtime_cost": 3, "overflow_cost": 2}
OWN = {"capacity_minutes": 1500, "max_lots": 4, "overtime_minutes": 60}


def plant(weeks, *, lines=(), own=None, shifts=SHIFTS, **limits):
    problem = make_problem([[10] * weeks], period=LIMITS)
    periods = tuple(
        replace(period, start=MONDAY + t * WEEK, end=MONDAY + (t + 1) * WEEK, **limits)
        for t, period in enumerate(problem.periods)
    )
    rows = tuple(LinePeriod(line="Cans", period=p.name, **own) for p in periods if own)
    return replace(problem, periods=periods, lines=lines, line_periods=rows, shifts=shifts)


def proposed(problem):
    new, first = next_period(problem), problem.periods[0]
    rows = tuple(row for row in problem.line_periods if row.period != first.name)
    return replace(
        problem,
        periods=(*problem.periods[1:], new.period),
        line_periods=rows + new.line_periods,
        downtime=tuple(stop for stop in problem.downtime if stop.end > first.end),
    )


def uploaded(problem):
    names = [period.name for period in problem.periods]
    names = [*names[1:], f"W{int(names[-1][1:]) + 1}"]
    demand = text_file("demand.csv", [["Item", *names], ["A", *[10] * len(names)]])
    return problem_in(workbook.load([demand], base=plain_tables(problem)))


def last_limits(problem):
    data = problem.arrays
    lines = [
        (x.capacity[-1], x.max_lots[-1], x.overtime_minutes[-1], x.overtime_cost[-1])
        for x in data.lines
    ]
    return lines, data.max_tanks[-1], data.warehouse_space[-1], data.overflow_cost[-1]


def assert_stays_standard(stopped, standard, roll):
    assert stopped != standard
    for _ in range(8):
        stopped = roll(stopped)
        assert last_limits(stopped) == last_limits(standard)


ROLLS = pytest.mark.parametrize("roll", [proposed, uploaded])
KINDS = pytest.mark.parametrize(
    ("kind", "line"),
    [
        ({}, None),
        ({"lines": LINES[1:], "own": OWN}, "Cans"),
        ({"lines": LINES}, "Cans"),
        ({"lines": LINES}, None),
        ({"lines": LINES, "own": OWN}, "Cans"),
    ],
)


@ROLLS
@KINDS
@pytest.mark.parametrize("capacity", [2000, None])
@pytest.mark.parametrize(
    ("weeks", "stops"), [(1, [0]), (2, [0]), (2, [1]), (2, [0, 1]), (3, [1, 2]), (4, [3])]
)
def test_downtime_is_not_repeated(weeks, stops, capacity, kind, line, roll):
    stopped = standard = plant(weeks, capacity_minutes=capacity, **kind)
    for t in stops:
        stopped = add_downtime(stopped, MONDAY + t * WEEK + timedelta(hours=8), 4, line=line)
    assert_stays_standard(stopped, standard, roll)


@ROLLS
@KINDS
@pytest.mark.parametrize("weeks", [2, 3])
def test_a_stop_of_a_whole_week_is_not_repeated(weeks, kind, line, roll):
    standard = plant(weeks, **kind)
    stopped = add_downtime(standard, standard.periods[-1].start, 7 * 24, line=line)
    assert_stays_standard(stopped, standard, roll)


@ROLLS
@KINDS
@pytest.mark.parametrize("hours", [4, 100])
@pytest.mark.parametrize(("weeks", "period"), [(2, "W1"), (2, "W2"), (3, "W3")])
def test_without_shifts_lost_hours_are_not_repeated(weeks, period, hours, kind, line, roll):
    standard = plant(weeks, shifts=(), **kind)
    assert_stays_standard(lose_hours(standard, hours, period=period, line=line), standard, roll)


@ROLLS
@pytest.mark.parametrize("limit", [name for name in LIMITS if not name.endswith("cost")])
def test_no_limit_that_the_last_of_two_periods_lacks_is_repeated(limit, roll):
    standard = plant(2, lines=LINES, own=OWN)
    (first, last), (own, last_own) = standard.periods, standard.line_periods
    rows = (own, replace(last_own, **{limit: 1}) if limit in OWN else last_own)
    stopped = replace(standard, periods=(first, replace(last, **{limit: 1})), line_periods=rows)
    assert_stays_standard(stopped, standard, roll)


@ROLLS
def test_a_short_last_week_is_followed_by_a_whole_one(roll):
    standard = plant(2, capacity_minutes=None)
    first, last = standard.periods
    short = replace(standard, periods=(first, replace(last, end=last.start + timedelta(days=2))))
    assert_stays_standard(short, standard, roll)


@ROLLS
def test_weekly_maintenance_neither_raises_nor_lowers_the_capacity(roll):
    days = (MONDAY + t * WEEK for t in range(10))
    stops = tuple(Downtime(start=day, end=day + timedelta(hours=8)) for day in days)
    assert_stays_standard(replace(plant(1), downtime=stops), plant(1), roll)


@KINDS
def test_both_ways_add_the_same_period_and_take_coming_downtime_off_it(kind, line):
    stop = Downtime(start=MONDAY + 2 * WEEK, end=MONDAY + 2 * WEEK + timedelta(hours=9), line=line)
    problem = replace(plant(2, **kind), downtime=(stop,))
    assert uploaded(problem) == proposed(problem)
    capacities = uploaded(problem).arrays.lines[-1].capacity
    assert capacities[0] - capacities[1] == 180


def test_an_upload_gives_months_their_own_lengths():
    problem = plant(1, shifts=())
    march = replace(problem.periods[0], name="Mar 2027", end=datetime(2027, 4, 1))
    dues = [["Item", "Date", "Quantity"], ["A", "2027-04-14", 5], ["A", "2027-05-20", 5]]
    base = plain_tables(replace(problem, periods=(march,)))
    periods = problem_in(workbook.load([text_file("demand.csv", dues)], base=base)).periods
    assert [(p.name, p.end.month) for p in periods] == [("Apr 2027", 5), ("May 2027", 6)]
