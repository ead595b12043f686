"""Runs that were saved while each period began with clean lines and empty tanks."""

from dataclasses import replace

import pytest

from planner import Result, check
from planner.core.result import Options
from planner.runs.corrected_runs import correction_of
from planner.runs.refusals import Refusal
from planner.runs.store import Store
from tests.builders import make_plan
from tests.core.clock_plants import WEEK, WEEKDAYS, cleaned, dated, room

SAVED = "This plan was saved when tanks and cleaning hours began afresh in each period."
NO_BOUND = "Its bound no longer holds."


def opened(problem, *lots, **costs):
    """Save a proven plan as a release did, with no ids and with these costs, and open it."""
    plan = make_plan(*lots)
    cost = replace(check(problem, plan).cost, **costs)
    result = Result(
        status="optimal",
        method="auto",
        solver="highs",
        seconds=1,
        plan=plan,
        cost=cost,
        bound=cost.total,
    )
    run = Store().get(Store().save_result(problem, Options(), result, name="Old"))
    return run, result


def with_a_cleaning_more():
    """Five cleanings leave the line with 13 h of filling at midnight, and 20 h follow."""
    first = WEEK - 5 * 60
    problem = dated([[first, 1200]], lines=cleaned())
    return opened(problem, ("W1", "A", first, "X"), ("W2", "A", 1200, "X"), cleaning=35)


def test_a_run_that_the_clock_does_not_change_keeps_its_proof_and_gains_ids():
    run, saved = opened(dated([[60, 60]], shifts=WEEKDAYS), ("W1", "A", 60), ("W2", "A", 60))
    assert run.result == saved
    assert len({lot.id for lot in run.plan.lots} - {None}) == 2


def test_a_run_whose_times_and_cost_change_opens_whole_and_says_so():
    run, saved = with_a_cleaning_more()
    assert (run.plan, run.result.cost.total) == (saved.plan, 42)
    assert (run.result.status, run.result.bound) == ("feasible", None)
    assert run.result.messages == (
        f"{SAVED} Now that they carry on, the times of 1 lot change. "
        f"It costs 42, and was saved at 35. {NO_BOUND}",
    )
    assert Store().release(run.id).version == 1


def test_its_copy_says_so_once_and_has_the_same_ids():
    run, _ = with_a_cleaning_more()
    copied = Store().get(Store().copy(run.id))
    assert copied.result == run.result
    assert [lot.id for lot in copied.plan.lots] == [lot.id for lot in run.plan.lots]


def test_a_bound_is_dropped_where_a_weekend_now_cleans_the_line():
    shifts = tuple(shift for shift in WEEKDAYS if shift.weekday in (0, 4))
    run, _ = opened(dated([[60]], shifts=shifts, lines=cleaned()), ("W1", "A", 60))
    assert (run.result.bound, correction_of(run.result)) == (None, f"{SAVED} {NO_BOUND}")


def test_a_run_with_more_line_time_than_the_clock_has_opens_whole():
    problem = dated(
        [[WEEK + 60, 0]], shifts=(), period={"capacity_minutes": 2 * WEEK, "overtime_cost": 2}
    )
    run, saved = opened(problem, ("W1", "A", WEEK + 60), overtime=0)
    assert run.plan == saved.plan
    assert "It can no longer be run as it is. W1 is overloaded by 60" in correction_of(run.result)


def test_a_run_that_no_longer_fits_is_shown_but_cannot_be_released():
    """The one tank feeds W1 until midnight, so W2 now waits an hour for its syrup."""
    problem = dated([[WEEK, WEEK], [0, 0]], **room())
    run, saved = opened(problem, ("W1", "A", WEEK), ("W2", "A", WEEK))
    assert run.plan == saved.plan
    assert "It can no longer be run as it is. W2 is overloaded by 60" in correction_of(run.result)
    with pytest.raises(Refusal, match="breaks a rule"):
        Store().release(run.id)


def test_a_plan_that_was_changed_on_disk_is_still_not_shown():
    run, _ = opened(dated([[WEEK]]), ("W1", "A", 2 * WEEK), holding=0)
    assert (run.plan, correction_of(run.result)) == (None, None)
