from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.plan import Lot
from planner.core.problem import Line, Pin
from planner.editing import steps
from planner.editing.draft import PlanState, Touch
from planner.editing.pins import freeze
from planner.solving import solve
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import SAT, THU, WEEKDAYS, at, dated

PROBLEM = make_problem([[10, 40], [20, 0]])
PIN = Pin(period="W1", item="A", quantity=50)
START = PlanState(make_plan(("W1", "A", 50), ("W1", "B", 20)), (PIN,))


def test_a_pinned_quantity_follows_its_lot_and_goes_with_it():
    assert steps.resized(PROBLEM, START, 0, 60).pins == (replace(PIN, quantity=60),)
    assert steps.resized(PROBLEM, START, 1, 60).pins == (PIN,)
    assert steps.removed(PROBLEM, START, 0).pins == ()


def test_a_pinned_lot_cut_to_nothing_still_keeps_its_pin():
    version = steps.resized(PROBLEM, START, 0, 0)
    assert check(replace(PROBLEM, pins=version.pins), version.plan).is_valid


def test_a_split_keeps_the_total():
    version = steps.split(PROBLEM, START, 0, Lot("W2", "A", 40), None)
    assert version.plan == make_plan(("W1", "A", 10), ("W1", "B", 20), ("W2", "A", 40))
    assert version.touches == (Touch("W1", None, "A"), Touch("W2", None, "A"))


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (Lot("W2", "A", 50), "less than the lot's 50"),
        (Lot("W2", "A", 0), "more than 0"),
        (Lot("W1", "A", 5), "allows 1 run of an item in a period"),
    ],
)
def test_a_split_that_is_none_is_refused(part, words):
    with pytest.raises(InputError, match=words):
        steps.split(PROBLEM, START, 0, part, None)


def test_a_slip_of_the_hand_is_refused():
    with pytest.raises(InputError, match="Check the number"):
        steps.resized(PROBLEM, START, 0, 5e9)


def test_a_position_once_chosen_is_remembered_through_later_edits():
    version = steps.resized(PROBLEM, steps.moved(PROBLEM, START, 1, "W1", None, 1), 0, 25)
    assert version.touches == (Touch("W1", None, "B", is_placed=True),)


def test_a_lot_with_a_start_time_lets_the_others_go_first_and_can_be_freed():
    problem, start = dated(), replace(START, pins=())
    timed = steps.timed(problem, start, 0, at(THU, 6))
    assert timed.plan == make_plan(("W1", "B", 20), ("W1", "A", 50, None, at(THU, 6)))
    assert steps.freed(problem, timed, 1).plan == make_plan(("W1", "B", 20), ("W1", "A", 50))


@pytest.mark.parametrize(
    ("problem", "moment", "words"),
    [
        (PROBLEM, at(THU), "have no dates"),
        (dated(), at(7), "is not in W1"),
        (dated(shifts=WEEKDAYS), at(SAT), "no working time left in W1"),
    ],
)
def test_a_start_time_at_which_the_lot_cannot_run_is_refused(problem, moment, words):
    with pytest.raises(InputError, match=words):
        steps.timed(problem, START, 0, moment)


def test_a_lot_is_split_into_two_runs_where_the_setting_allows():
    problem, part = dated(runs_per_period=2), Lot("W1", "A", 30, not_before=at(THU))
    version = steps.split(problem, START, 0, part, None)
    assert version.plan.lots == (Lot("W1", "A", 20), Lot("W1", "B", 20), part)
    assert check(replace(problem, pins=version.pins), version.plan).is_valid


def test_a_frozen_period_takes_no_edit():
    frozen = replace(START, pins=freeze(PROBLEM, (), START.plan, 1))
    with pytest.raises(InputError, match="W1 is frozen"):
        steps.resized(PROBLEM, frozen, 0, 60)


TWO_RUNS = dated(((300, 0), (100, 0)), runs_per_period=2)
RUNS = PlanState(make_plan(("W1", "A", 100), ("W1", "B", 100), ("W1", "A", 200)), ())
THURSDAY = 3 * 24 * 60
FROM_THURSDAY = Pin(period="W1", item="A", not_before=at(THU))


def first_start(version):
    """Return the minute at which the first lot starts, in a plan that keeps its pins."""
    report = check(replace(TWO_RUNS, pins=version.pins), version.plan)
    assert report.is_valid
    return report.evaluation.lots[0].start


@pytest.mark.parametrize(("pinned", "other", "place", "size"), [(0, 2, 1, 100), (2, 0, 2, 200)])
def test_a_pin_on_one_run_s_quantity_outlasts_the_other_run(pinned, other, place, size):
    version = steps.pinned(TWO_RUNS, RUNS, pinned, quantity=True, position=False)
    expected = (Pin(period="W1", item="A", position=place, lot_quantity=size),)
    assert steps.removed(TWO_RUNS, version, other).pins == expected
    assert steps.moved(TWO_RUNS, version, other, "W2", None, None).pins == expected


def test_a_solve_keeps_a_pinned_run_s_size_and_chooses_the_total():
    version = steps.pinned(TWO_RUNS, RUNS, 0, quantity=True, position=False)
    problem = replace(dated(((500, 0), (100, 0)), runs_per_period=2), pins=version.pins)
    plan = solve(problem, start=RUNS.plan, threads=1, time_limit=20, patience=1).plan
    sizes = [lot.quantity for lot in plan.lots if (lot.period, lot.item) == ("W1", "A")]
    assert sizes == pytest.approx([100, 400])


def test_a_pinned_total_follows_the_runs_that_are_left():
    version = replace(RUNS, pins=(replace(PIN, quantity=300),))
    assert steps.removed(TWO_RUNS, version, 2).pins == (replace(PIN, quantity=100),)
    assert steps.unpinned(TWO_RUNS, version, 2).pins == (
        Pin(period="W1", item="A", position=1, lot_quantity=100),
    )


def test_pinning_or_removing_one_run_keeps_the_pin_on_all_of_them():
    version = replace(RUNS, pins=(FROM_THURSDAY,))
    pinned = steps.pinned(TWO_RUNS, version, 2, quantity=False, position=True)
    assert pinned.pins == (FROM_THURSDAY, Pin(period="W1", item="A", position=3))
    assert first_start(pinned) == first_start(steps.removed(TWO_RUNS, version, 2)) == THURSDAY


@pytest.mark.parametrize("step", [steps.freed, steps.unpinned])
def test_freeing_one_run_leaves_the_other_its_start_time(step):
    version = replace(RUNS, pins=(FROM_THURSDAY,))
    assert step(TWO_RUNS, version, 2).pins == (replace(FROM_THURSDAY, position=1),)
    assert first_start(step(TWO_RUNS, version, 2)) == THURSDAY
    assert step(TWO_RUNS, version, 0).pins == (replace(FROM_THURSDAY, position=3),)


def test_freeing_a_lot_leaves_the_one_on_another_line_its_start_time():
    problem = dated(lines=(Line(name="PET"), Line(name="Cans")))
    plan = make_plan(("W1", "A", 4, "PET"), ("W1", "A", 6, "Cans"))
    freed = steps.freed(problem, PlanState(plan, (FROM_THURSDAY,)), 0)
    assert freed.pins == (replace(FROM_THURSDAY, line="Cans"),)
