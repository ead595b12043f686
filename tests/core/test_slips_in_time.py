"""Times and capacities that are allowed, but that the planner should hear of."""

from datetime import timedelta

import pytest

from planner import Downtime, ExtraShift, InputError, Line, LinePeriod, Shift
from planner.core.idle_rules import idle_rules
from tests.core.clock_plants import SAT, WEEKDAYS, at, dated


def noticed(problem):
    return [(notice.sheet, notice.record, notice.column) for notice in idle_rules(problem)]


def spring(line):
    """The clocks go forward in its first week. Cans has shifts, and PET has none."""
    minutes = {"PET": 600, "Cans": 60} | {line: 10_080}
    return dated(
        first=at(140),
        time_zone="Europe/Berlin",
        lines=(Line(name="PET"), Line(name="Cans")),
        shifts=(Shift(weekday=0, start_minute=360, end_minute=840, line="Cans"),),
        line_periods=tuple(
            LinePeriod(line=name, period=period, capacity_minutes=minutes[name])
            for name in minutes
            for period in ("W1", "W2")
        ),
    )


def test_a_line_with_no_shifts_is_cut_to_the_short_week_beside_one_that_has_shifts():
    problem = spring("PET")
    assert problem.arrays.lines[0].capacity.tolist() == [10_020, 10_080]
    assert noticed(problem) == [("Line periods", 0, "Capacity minutes")]
    with pytest.raises(InputError, match="its shifts less downtime give 480"):
        spring("Cans")


@pytest.mark.parametrize(("days", "is_told"), [(0, False), (9, False), (31, True), (365, True)])
def test_an_extra_shift_that_ends_a_month_or_a_year_late_is_told(days, is_told):
    shift = ExtraShift(start=at(SAT, 6), end=at(SAT + days, 14))
    problem = dated(shifts=WEEKDAYS, extra_shifts=(shift,))
    assert noticed(problem) == [("Extra shifts", 0, "To")] * is_told


@pytest.mark.parametrize(
    ("days", "is_told"),
    [
        ((-364,), True),
        ((366,), True),
        ((-364, 8), True),
        ((-30, 1, 60), False),
        ((-364, 1), False),
        ((-364, -100), False),
        ((366, 100), False),
    ],
)
def test_downtime_outside_the_periods_is_told_only_if_its_year_looks_wrong(days, is_told):
    stops = tuple(Downtime(start=at(day), end=at(day) + timedelta(days=1)) for day in days)
    assert noticed(dated(downtime=stops)) == [("Downtime", 0, "From")] * is_told
