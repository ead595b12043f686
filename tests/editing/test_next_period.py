"""The period that follows the last."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner.core.problem import Downtime, Line, LinePeriod, Shift
from planner.editing.next_period import next_period
from planner.replanning.cut import cut_at
from planner.replanning.replan import replan
from tests.builders import make_plan, make_problem

MONDAY = datetime(2026, 12, 21)
LINES = (Line(name="PET"), Line(name="Cans"))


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
        (["51.2026", "52.2026"], "53.2026"),
        (["Week 52 2027"], "Week 1 2028"),
        (["Now", "Later"], "Period 3"),
    ],
)
def test_the_new_periods_name_follows_on(names, following):
    assert next_period(with_periods(names)).period.name == following


@pytest.mark.parametrize(
    ("offsets", "days", "following"),
    [([0, 7], 7, 14), ([0, 7], 5, 14), ([0], 5, 7), ([0, 1], 1, 2), ([0, 1, 2, 3, 4], 1, 7)],
)
def test_the_dates_move_on(offsets, days, following):
    starts = [MONDAY + timedelta(days=offset) for offset in offsets]
    period = next_period(with_periods([f"P{offset}" for offset in offsets], starts, days)).period
    assert (period.start - MONDAY, period.end - period.start) == (
        timedelta(days=following),
        timedelta(days=days),
    )


def test_a_month_follows_a_month_and_week_1_the_years_last():
    month = next_period(with_periods(["M1"], [datetime(2027, 1, 1)], 31)).period
    assert (month.start, month.end) == (datetime(2027, 2, 1), datetime(2027, 3, 1))
    assert next_period(with_periods(["Week 53"], [datetime(2026, 12, 28)])).period.name == "Week 1"


def test_a_holiday_week_is_not_repeated():
    problem = make_problem([[0, 0, 0]], periods={"W3": {"capacity_minutes": 5}})
    assert next_period(problem).period.capacity_minutes == 1000


def test_past_downtime_goes_and_coming_downtime_lowers_the_new_capacity():
    past, coming = (
        Downtime(start=day, end=day + timedelta(hours=2))
        for day in (MONDAY + timedelta(days=2), MONDAY + timedelta(days=7))
    )
    shifts = (Shift(weekday=0, start_minute=0, end_minute=1000),)
    problem = with_periods(["W1"], [MONDAY], shifts=shifts, downtime=(past, coming))
    rolled = replan(cut_at(problem, make_plan()), new=next_period(problem)).problem
    assert (rolled.downtime, rolled.arrays.lines[0].capacity.tolist()) == ((coming,), [880])


def test_the_warehouse_and_each_lines_usual_limits_go_on():
    own = [("W1", 300), ("W2", 300), ("W3", 0)]
    problem = make_problem(
        [[0, 0, 0]],
        period={"warehouse_space": 70, "overflow_cost": 2},
        lines=LINES,
        line_periods=(
            *(LinePeriod(line="Cans", period=name, capacity_minutes=c) for name, c in own),
            LinePeriod(line="PET", period="W1", capacity_minutes=5),
        ),
    )
    data = replan(cut_at(problem, make_plan()), new=next_period(problem)).problem.arrays
    assert [line.capacity.tolist() for line in data.lines] == [[1000] * 3, [300, 0, 300]]
    assert (data.warehouse_space[-1], data.overflow_cost[-1]) == (70, 2)


def test_one_lines_coming_downtime_lowers_only_its_own_capacity():
    day = MONDAY + timedelta(days=7)
    problem = with_periods(
        ["W1"],
        [MONDAY],
        lines=LINES,
        shifts=(Shift(weekday=0, start_minute=0, end_minute=1100),),
        downtime=(Downtime(start=day, end=day + timedelta(hours=3), line="Cans"),),
    )
    data = replan(cut_at(problem, make_plan()), new=next_period(problem)).problem.arrays
    assert [line.capacity.tolist() for line in data.lines] == [[1000], [820]]
