"""Runs that were saved while each period began with clean lines and empty tanks."""

import json
from dataclasses import replace

import pytest

from planner import Lot, Plan, Result, check, solve
from planner.core.result import Options, Progress
from planner.runs.corrected_runs import correction_of
from planner.runs.database import Database
from planner.runs.refusals import Refusal
from planner.runs.store import Store
from tests.builders import make_plan
from tests.core.clock_plants import THU, WEEK, WEEKDAYS, at, cleaned, dated, room

SAVED = "This plan was saved when cleaning hours began afresh in each period."
NOT_IDLE = "This plan was saved when standing idle did not clean a line."
MORE_TIME = "This plan was saved when a line could be given more time than the clock has."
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
        history=(Progress(1, cost.total, cost.total),),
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
        f"{SAVED} On one clock, the times of 1 lot change. "
        f"It costs 42, and was saved at 35. {NO_BOUND}",
    )
    assert Store().release(run.id).version == 1


def test_the_upgrade_lists_each_run_as_it_opens_and_passes_over_a_damaged_one():
    damaged, changed = (with_a_cleaning_more()[0] for _ in range(2))
    same, _ = opened(dated([[60, 60]], shifts=WEEKDAYS), ("W1", "A", 60), ("W2", "A", 60))
    with Database(Store().home).transaction(write=True) as connection:
        connection.execute("UPDATE runs SET result = '{' WHERE id = ?", (damaged.id,))
        connection.execute("INSERT INTO problems VALUES ('garbled', '{')")
        connection.execute("PRAGMA user_version = 5")
    listed = {run.id: (run.cost, run.gap) for run in Store().summaries()}
    assert listed == {damaged.id: (35, 0), changed.id: (42, None), same.id: (0, 0)}
    assert Store().get(changed.id).result == changed.result


def test_its_copy_says_so_once_and_has_the_same_ids():
    run, _ = with_a_cleaning_more()
    copied = Store().get(Store().copy(run.id))
    assert copied.result == run.result
    assert [lot.id for lot in copied.plan.lots] == [lot.id for lot in run.plan.lots]


def test_a_bound_is_dropped_where_a_weekend_now_cleans_the_line():
    shifts = tuple(shift for shift in WEEKDAYS if shift.weekday in (0, 4))
    run, _ = opened(dated([[60]], shifts=shifts, lines=cleaned()), ("W1", "A", 60))
    assert (run.result.bound, correction_of(run.result)) == (None, f"{NOT_IDLE} {NO_BOUND}")


def with_a_dear_cleaning(**line):
    """Two lots of 25 h need a cleaning at 1,000, unless the line stands for a day between them."""
    return dated([[1500], [1500]], lines=cleaned(cleaning_cost=1000, cleaning_minutes=600, **line))


def test_a_bound_is_dropped_where_a_wait_now_cleans_the_line():
    problem = with_a_dear_cleaning()
    run, saved = opened(problem, ("W1", "A", 1500), ("W1", "B", 1500))
    waiting = check(problem, Plan((Lot("W1", "A", 1500), Lot("W1", "B", 1500, None, at(THU)))))
    assert (saved.bound, waiting.is_valid, waiting.cost.total) == (1010, True, 10)
    assert (run.result.status, run.result.bound, run.result.cost.total) == ("feasible", None, 1010)
    assert run.result.history == (Progress(1, 1010, None),)
    assert solve(problem, time_limit=5).bound <= 10 + 1e-6


def test_a_bound_is_kept_where_no_stand_is_long_enough_to_clean_the_line():
    problem = with_a_dear_cleaning(idle_clean_hours=200)
    run, saved = opened(problem, ("W1", "A", 1500, "X"), ("W1", "B", 1500, "X"))
    assert run.result == saved


def test_a_false_bound_is_dropped_even_if_the_saved_cost_cannot_be_explained():
    run, _ = opened(with_a_dear_cleaning(), ("W1", "A", 1500), ("W1", "B", 1500), holding=3)
    assert (run.result.bound, run.result.cost.total) == (None, 1010)


@pytest.mark.parametrize("status, bound", [("no_plan", 1010), ("infeasible", None)])
def test_an_old_run_without_a_plan_loses_its_proof_and_a_new_one_keeps_it(status, bound):
    result = Result(status=status, method="auto", solver="highs", seconds=1, bound=bound)
    run_id = Store().save_result(with_a_dear_cleaning(), Options(), result)
    assert Store().get(run_id).result == result
    with Database(Store().home).transaction(write=True) as connection:
        stored = json.loads(connection.execute("SELECT problem FROM problems").fetchone()[0])
        del stored["runs_per_period"]
        connection.execute("UPDATE problems SET problem = ?", (json.dumps(stored),))
    old = Store().get(run_id).result
    assert (old.status, old.bound, len(old.messages)) == ("no_plan", None, 1)


def test_a_new_run_with_no_lots_keeps_its_proof():
    run, saved = opened(dated(lines=cleaned()))
    assert run.result == saved


def test_a_run_with_more_line_time_than_the_clock_has_opens_whole():
    problem = dated(
        [[WEEK + 60, 0]], shifts=(), period={"capacity_minutes": 2 * WEEK, "overtime_cost": 2}
    )
    run, saved = opened(problem, ("W1", "A", WEEK + 60), overtime=0)
    assert run.plan == saved.plan
    assert "It can no longer be run as it is. W1 is overloaded by 60" in correction_of(run.result)
    assert correction_of(run.result).startswith(MORE_TIME)


def test_overtime_that_the_clock_has_no_room_for_is_named_as_the_cause():
    problem = dated([[WEEK + 220, 0]], period={"overtime_minutes": 480, "overtime_cost": 1})
    run, _ = opened(problem, ("W1", "A", WEEK + 220))
    expected = f"{MORE_TIME} It can no longer be run as it is. W1 is overloaded by 220"
    assert correction_of(run.result).startswith(expected)


def test_a_break_that_now_spares_a_cleaning_is_named_as_the_cause():
    shifts = tuple(shift for shift in WEEKDAYS if shift.weekday in (0, 4))
    problem = dated([[1850]], shifts=shifts, lines=cleaned())
    run, _ = opened(problem, ("W1", "A", 1850), cleaning=7)
    assert correction_of(run.result) == (
        f"{NOT_IDLE} On one clock, the times of 1 lot change. "
        f"It costs 0, and was saved at 7. {NO_BOUND}"
    )


def test_a_run_that_no_longer_fits_is_shown_but_cannot_be_released():
    """The one tank feeds W1 until midnight, so W2 now waits an hour for its syrup."""
    problem = dated([[WEEK, WEEK], [0, 0]], **room())
    run, saved = opened(problem, ("W1", "A", WEEK), ("W2", "A", WEEK))
    assert run.plan == saved.plan
    assert "It can no longer be run as it is. W2 is overloaded by 60" in correction_of(run.result)
    assert correction_of(run.result).startswith("This plan was saved when tanks began afresh in")
    with pytest.raises(Refusal, match="breaks a rule"):
        Store().release(run.id)


def test_a_plan_that_was_changed_on_disk_is_still_not_shown():
    run, _ = opened(dated([[WEEK]]), ("W1", "A", 2 * WEEK), holding=0)
    assert (run.plan, correction_of(run.result)) == (None, None)
