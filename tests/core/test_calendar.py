"""Capacity from the calendar, and lots on the clock. The week starts on Monday 2 November."""

from datetime import datetime, timedelta

import pytest

from planner.core.evaluation import evaluate
from planner.core.problem import Downtime, Shift
from tests.builders import make_plan, make_problem

MON, TUE, WED, THU, FRI, SAT, SUN = range(7)


def at(day, hour):
    return datetime(2026, 11, 2) + timedelta(days=day, hours=hour)


def week(*shifts, down=(), **period):
    return make_problem(
        [[0]],
        period={"capacity_minutes": None, "start": at(MON, 0), "end": at(7, 0)} | period,
        shifts=tuple(
            Shift(weekday=d, start_minute=a * 60, end_minute=b * 60) for d, a, b in shifts
        ),
        downtime=tuple(Downtime(start=start, end=end) for start, end in down),
    )


def clock(problem, hours):
    return list(evaluate(problem, make_plan(("W1", "A", hours * 60))).clock("W1", 0, hours * 60))


@pytest.mark.parametrize(
    ("shifts", "hours"),
    [
        ([(MON, 6, 14)], 8),
        ([(MON, 22, 6)], 8),
        ([(MON, 16, 24)], 8),
        ([(MON, 16, 0)], 8),
        ([(MON, 0, 24)], 24),
        ([(MON, 6, 6)], 24),
        ([(MON, 24, 6)], 6),
        ([(MON, 6, 14), (MON, 12, 16), (MON, 6, 14)], 10),
        ([(day, 0, 24) for day in range(7)], 168),
    ],
)
def test_shifts_give_the_capacity(shifts, hours):
    assert week(*shifts).arrays.lines[0].capacity.tolist() == [hours * 60]


def test_a_night_shift_is_split_between_the_periods_that_it_touches():
    assert clock(week((SUN, 22, 6)), 8) == [(at(MON, 0), at(MON, 6)), (at(SUN, 22), at(7, 0))]


def test_downtime_counts_once_and_only_within_shifts():
    down = [(at(MON, 0), at(MON, 8)), (at(MON, 7), at(MON, 9)), (at(WED, 0), at(THU, 0))]
    assert week((MON, 6, 14), down=down).arrays.lines[0].capacity.tolist() == [5 * 60]


def test_a_typed_capacity_under_the_shifts_wins():
    assert week((MON, 6, 14), capacity_minutes=100).arrays.lines[0].capacity.tolist() == [100]


def test_a_lot_longer_than_a_shift_pauses_over_breaks_and_downtime():
    problem = week((MON, 6, 14), (TUE, 6, 14), down=[(at(TUE, 8), at(TUE, 9))])
    assert clock(problem, 11) == [
        (at(MON, 6), at(MON, 14)),
        (at(TUE, 6), at(TUE, 8)),
        (at(TUE, 9), at(TUE, 10)),
    ]


def test_shifts_that_touch_at_midnight_make_no_pause():
    assert clock(week((MON, 16, 24), (TUE, 0, 8)), 10) == [(at(MON, 16), at(TUE, 2))]


def test_at_a_shifts_end_one_lot_ends_and_the_next_waits_for_the_next_shift():
    evaluation = evaluate(week((MON, 6, 14), (TUE, 6, 14)), make_plan())
    assert evaluation.clock("W1", 0, 480) == ((at(MON, 6), at(MON, 14)),)
    assert evaluation.clock("W1", 480, 540) == ((at(TUE, 6), at(TUE, 7)),)
    assert evaluation.clock("W1", 960, 960) == ((at(TUE, 14), at(TUE, 14)),)


def test_overtime_follows_the_last_shift():
    assert clock(week((MON, 6, 14), (FRI, 6, 14)), 18)[-1] == (at(FRI, 6), at(FRI, 16))


def test_overtime_starts_at_the_last_shifts_end_even_if_downtime_comes_later():
    problem = week((FRI, 6, 14), down=[(at(FRI, 15), at(SAT, 12))])
    assert clock(problem, 10) == [(at(FRI, 6), at(FRI, 15)), (at(SAT, 12), at(SAT, 13))]


def test_overtime_with_no_room_after_the_last_shift_follows_an_earlier_one():
    problem = week((MON, 6, 14), (SUN, 16, 24))
    assert clock(problem, 17) == [(at(MON, 6), at(MON, 15)), (at(SUN, 16), at(7, 0))]


def test_overtime_with_no_room_after_any_shift_is_an_early_start():
    assert clock(week((SUN, 16, 24)), 10) == [(at(SUN, 14), at(7, 0))]


def test_any_overload_has_a_place_on_the_clock():
    assert clock(week((MON, 6, 14)), 170) == [(at(MON, 0), at(7, 2))]
    assert clock(week((MON, 6, 14)), 1e10)[-1][1].year == 9999


def test_without_shifts_there_is_no_clock():
    assert clock(make_problem([[0]]), 1) == []
