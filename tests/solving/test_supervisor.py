"""``solve`` with real solver processes: Stop, crashes and overruns."""

import psutil
import pytest

from planner import InputError, Lot, Plan, check, solve
from planner.generator import random_plant, small_sample
from planner.search.plans.construction import first_plans
from tests.builders import make_plan, make_problem

HARD = random_plant(1, load=0.9)
HOUR = 3600


def solver_processes():
    children = psutil.Process().children(recursive=True)
    alive = [child for child in children if child.status() != psutil.STATUS_ZOMBIE]
    return [child for child in alive if "planner.solving.child" in child.cmdline()]


@pytest.fixture(autouse=True)
def no_process_is_left():
    before = set(solver_processes())
    yield
    assert set(solver_processes()) <= before


def solve_until_bounded(then, **options):
    """Calls ``then`` on each solver process once there is a bound; None presses Stop instead."""
    seen, before = [], set(solver_processes())

    def on_progress(result):
        if result.bound is not None and not seen:
            seen.append(result)
            for process in set(solver_processes()) - before if then else ():
                then(process)

    result = solve(
        HARD, on_progress=on_progress, should_stop=lambda: bool(seen) and not then, **options
    )
    return seen[0], result


@pytest.mark.parametrize(("method", "threads"), [("auto", 1), ("auto", 2), ("auto", 3), ("dl", 1)])
def test_the_small_sample_is_proven_optimal(method, threads):
    problem = small_sample()
    result = solve(problem, method=method, threads=threads)
    assert (result.status, result.messages) == ("optimal", ())
    assert result.solver == ("highs" if method == "auto" else "cbc")
    assert result.stats.lp_relaxation <= result.bound <= result.cost.total
    assert result.gap <= 1.01e-4
    assert check(problem, result.plan).cost == result.cost
    assert result.history[-1].cost == result.cost.total


def test_stop_keeps_the_best_plan_so_far():
    shown, result = solve_until_bounded(None, time_limit=HOUR)
    assert result.messages == ("Stopped before the time limit.",)
    assert result.cost.total <= shown.cost.total and result.bound >= shown.bound
    assert check(HARD, result.plan).is_valid


def test_the_search_ends_at_the_asked_gap():
    result = solve(HARD, gap=0.2, time_limit=HOUR)
    assert result.status == "optimal" and 1e-4 < result.gap <= 0.2 + 1e-6


@pytest.mark.parametrize("method", ["auto", "ts"])
def test_a_crash_gives_a_message_and_the_best_plan_so_far(method):
    start = next(first_plans(HARD))
    shown, result = solve_until_bounded(
        psutil.Process.kill, method=method, start=start, warm_start=False, time_limit=HOUR
    )
    assert result.status == "feasible" and result.cost.total <= shown.cost.total
    assert result.messages == (
        "The solver crashed (its process ended unexpectedly). What it had found is kept.",
    )


def test_a_solver_that_overruns_is_ended():
    start, before = next(first_plans(HARD)), set(solver_processes())

    def freeze():  # asked from the start; the first progress may come after the solver has ended
        for process in set(solver_processes()) - before:
            process.suspend()
        return False

    result = solve(
        HARD, method="ts", start=start, warm_start=False, time_limit=1, should_stop=freeze
    )
    assert result.plan == start
    assert "ran past the time limit" in result.messages[0]


@pytest.mark.parametrize("method", ["ts", "dl", "sd"])
def test_the_papers_models_start_from_a_searched_plan_and_say_what_it_cost(method):
    result = solve(small_sample(), method=method)
    assert result.status == "optimal" and result.start.seconds > 0
    assert result.start.cost == pytest.approx(result.cost.total, rel=1e-4)
    cold = solve(small_sample(), method=method, warm_start=False)
    assert cold.start is None
    assert cold.stats.lp_relaxation == pytest.approx(result.stats.lp_relaxation)


def test_the_bound_of_the_start_search_is_not_passed_off_as_the_solvers():
    shown, result = solve_until_bounded(None, method="ts", time_limit=16)
    assert shown.start.cost == shown.cost.total
    assert shown.bound == pytest.approx(result.stats.lp_relaxation)
    assert shown.gap > 0.5
    assert result.start.seconds >= 8  # nothing ends its search before half of the limit


def test_a_model_that_is_stopped_before_it_has_a_plan_is_given_none():
    result = solve(HARD, method="ts", warm_start=False, should_stop=lambda: True)
    assert (result.status, result.cost, result.start) == ("no_plan", None, None)


def test_a_model_that_is_stopped_while_cbc_holds_a_plan_gets_that_plan_or_none():
    announced = []
    result = solve(
        HARD,
        method="ts",
        warm_start=False,
        time_limit=HOUR,
        on_progress=lambda found: announced.extend(p.cost for p in found.history if p.cost),
        should_stop=lambda: bool(announced),
    )
    if result.cost is None:
        assert "did not hand it over" in " ".join(result.messages)
    else:
        assert 2 * check(HARD, next(first_plans(HARD))).cost.total < result.cost.total


def test_a_start_of_ones_own_is_not_credited_to_the_search():
    best = solve(small_sample(), gap=0)
    result = solve(small_sample(), method="dl", start=best.plan)
    assert (result.start.cost, result.start.seconds) == (best.cost.total, 0)


def test_auto_has_a_plan_however_short_the_limit():
    result = solve(HARD, time_limit=0.001)
    assert result.status == "feasible" and result.plan.lots
    assert check(HARD, result.plan).is_valid


@pytest.mark.parametrize("method", ["ts", "dl", "sd"])
def test_the_papers_models_name_the_sheets_that_they_cannot_express(method):
    problem = random_plant(0, items=4, syrups=2, periods=2, room=True, cleaning=True)
    with pytest.raises(InputError) as error:
        solve(problem, method=method)
    assert [fault.sheet for fault in error.value.faults] == ["Syrup tanks", "Lines"]


def test_with_a_price_on_changes_a_start_is_mended_and_otherwise_kept():
    problem = make_problem([[5, 5], [5, 5], [5, 1200]], item={"holding_cost": 1.5})
    start = make_plan(*[(week, item, 5) for week in ("W1", "W2") for item in "CAB"])
    result = solve(problem, start=start, change_cost=1000, time_limit=HOUR)
    assert result.cost.backorder == 0
    assert [lot.item for lot in result.plan.lots] == list("CABCAB")


def test_a_start_that_breaks_a_rule_is_never_the_answer():
    result = solve(make_problem([[1200]]), start=Plan((Lot("W1", "A", 1200),)))
    assert result.plan == Plan((Lot("W1", "A", 1000),))


@pytest.mark.parametrize(
    "options", [{"method": "x"}, {"solver": "x"}, {"time_limit": 0}, {"gap": 1}, {"threads": 0}]
)
def test_settings_out_of_range_are_refused(options):
    with pytest.raises(ValueError, match="must be"):
        solve(HARD, **options)
