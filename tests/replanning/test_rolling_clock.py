"""What a roll hands on where periods have dates."""

from dataclasses import replace

import pytest

from planner import Downtime, ExtraShift, Tank, workbook
from planner.core.evaluation import evaluate
from planner.editing.next_period import next_period
from planner.replanning.cut import cut_at
from planner.replanning.replan import replan
from tests.builders import make_plan
from tests.core.clock_plants import SAT, SUN, WEEKDAYS, at, cleaned, dated, room


def roll(problem, *lots, data=None, **changes):
    return replan(cut_at(problem, make_plan(*lots), data=data), **changes)


def second_week(problem, plan):
    evaluation = evaluate(problem, plan)
    return (
        [(x.item, x.start, x.end) for x in evaluation.lots if x.period == "W2"],
        [(x.kind, x.start, x.end) for x in evaluation.stops if x.period == "W2"],
        [(x.tank, x.litres, x.mix, x.empty) for x in evaluation.feeds if x.period == "W2"],
    )


@pytest.mark.parametrize(
    ("start", "standing", "stops"),
    [
        (at(SUN, 4), 0, [("cleaning", 600, 660)]),
        (at(SAT, 12), 16, [("cleaning", 600, 660)]),
        (at(SAT, 2), 26, []),
    ],
)
def test_the_hours_since_cleaning_count_on_unless_the_line_has_stood(start, standing, stops):
    problem, lots = dated(lines=cleaned()), [("W1", "A", 1200, None, start), ("W2", "A", 720)]
    rolled = roll(problem, *lots)
    (line,) = rolled.problem.lines
    assert (line.hours_since_cleaning, line.hours_standing) == ((20, standing) if stops else (0, 0))
    assert ("has filled for 20.0 h since its last cleaning" in rolled.notes[0]) == bool(stops)
    after = second_week(rolled.problem, rolled.start)
    assert after == second_week(problem, make_plan(*lots))
    assert after[1] == stops


def test_hours_that_were_typed_since_the_data_moved_on_are_kept():
    problem, lot = dated([[0] * 3], lines=cleaned()), ("W1", "A", 1200, None, at(SUN, 4))
    data = replace(roll(problem, lot).problem, lines=cleaned(hours_since_cleaning=3))
    assert roll(problem, lot, data=data).problem.lines[0].hours_since_cleaning == 3


def test_what_is_left_in_a_tank_is_handed_on():
    problem = dated(**room({"holds": "S", "litres_left": 500, "ready": at(-1)}))
    lots = ("W1", "A", 200), ("W2", "A", 300)
    rolled = roll(problem, *lots)
    left = Tank(name="K1", litres=20_000, holds="S", litres_left=300, ready=at(-1))
    assert rolled.problem.tanks == (left,)
    assert "K1 holds 300 L of S." in rolled.notes[0]
    assert second_week(rolled.problem, rolled.start) == second_week(problem, make_plan(*lots))
    assert workbook.read(("next.xlsx", workbook.workbook_bytes(rolled.problem))) == rolled.problem


@pytest.mark.parametrize(("keeps", "drawn"), [(None, 500), (24, 200)])
def test_syrup_that_was_drawn_or_discarded_is_not_there_again(keeps, drawn):
    problem = dated(**room({"holds": "S", "litres_left": 500}, keeps=keeps))
    assert roll(problem, ("W1", "A", drawn)).problem.tanks == (Tank(name="K1", litres=20_000),)


def test_a_tank_that_feeds_until_midnight_is_not_mixed_in_before():
    problem, lots = dated(**room()), [("W1", "A", 240, None, at(SUN, 20)), ("W2", "B", 60)]
    rolled = roll(problem, *lots)
    assert rolled.problem.plan_from == at(7)
    after = second_week(rolled.problem, rolled.start)
    assert after == second_week(problem, make_plan(*lots))
    assert after[2] == [("K1", 60, 0, 120)]


@pytest.mark.parametrize(("week", "capacities"), [(0, [4800, 4800]), (1, [5280, 4800])])
def test_a_one_off_shift_goes_with_its_week_and_does_not_come_back(week, capacities):
    shift = ExtraShift(start=at(7 * week + SAT, 6), end=at(7 * week + SAT, 14), cost=900)
    problem = dated(shifts=WEEKDAYS, extra_shifts=(shift,))
    rolled = roll(problem, new=next_period(problem)).problem
    assert rolled.extra_shifts == (shift,) * week
    assert rolled.arrays.lines[0].capacity.tolist() == capacities
    assert evaluate(rolled, make_plan()).cost.overtime == 900 * week


def test_a_shift_over_the_week_s_end_is_paid_for_once():
    night = ExtraShift(start=at(SUN, 22), end=at(7, 6), cost=800)
    problem = dated(shifts=WEEKDAYS, extra_shifts=(night,))
    first, second = evaluate(problem, make_plan()).period_costs["overtime"]
    rolled = roll(problem).problem
    assert rolled.arrays.lines[0].capacity.tolist() == [4800 + 360]
    assert (first + second, evaluate(rolled, make_plan()).cost.overtime) == (800, second)


@pytest.mark.parametrize("filled", [1400, 1420])
def test_a_cleaning_that_is_due_at_a_lot_s_start_stays_before_it(filled):
    """23 h 20 and 23 h 40 have no exact decimal."""
    problem = dated(lines=cleaned())
    lots = ("W1", "A", filled, None, at(SUN)), ("W2", "A", 1800 - filled), ("W2", "B", 60)
    rolled = roll(problem, *lots)
    read = workbook.read(("next.xlsx", workbook.workbook_bytes(rolled.problem)))
    assert read == rolled.problem
    _, (_, start, end) = second_week(read, rolled.start)[0]
    assert (start, end) == pytest.approx((1870 - filled, 1930 - filled))


def test_the_roll_names_all_that_it_drops():
    span = {"start": at(SAT, 6), "end": at(SAT, 14)}
    problem = dated(
        shifts=WEEKDAYS, extra_shifts=(ExtraShift(**span),), downtime=(Downtime(**span),)
    )
    assert "Dropped with W1: 1 extra shift, 1 downtime." in roll(problem).notes
