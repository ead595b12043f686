"""The parts of auto that tiny problems never reach: construction, part search and windows."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest
from planner.search.plans.dive import dive_in_order

from planner import Lot, Pin, Plan, check
from planner.core.arrays import CLEAN
from planner.core.result import Options
from planner.engines import engine_for
from planner.engines.base import relax
from planner.generator import random_plant, showcase_sample
from planner.model.schedule import integer_values, schedule_of, setups_of
from planner.model.structure import structure_of
from planner.model.tight import TightModel
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context, Guide
from planner.search.findings import Findings, Task
from planner.search.plans import improve, windows
from planner.search.plans.construction import first_plans
from planner.search.plans.improve import PlanSearch
from planner.search.plans.neighbourhoods import NEIGHBOURHOODS
from planner.search.plans.restriction import kept_quantities, restricted_model
from tests.builders import make_problem
from tests.random_problems import random_problem
from tests.search.in_process import run


def context_of(problem, solver="highs", start=None):
    task = Task(problem=problem, options=Options(), deadline=time.monotonic() + 600, start=start)
    return Context(Findings(task), engine_for(solver))


def small_plant(seed, **changes):
    return random_plant(seed, **{"items": 6, "syrups": 3, "periods": 3} | changes)


def test_without_pins_every_constructed_plan_keeps_the_rules():
    problems = [random_problem(seed, items=4, periods=4, rules=True) for seed in range(150)]
    for problem in [*problems, showcase_sample(), random_plant(0, load=0.95)]:
        assert [check(problem, plan).violations for plan in first_plans(problem)] == [()] * 4


def test_the_constructed_plan_serves_the_demand():
    problem = random_plant(0, load=0.7)
    constructed, *_, nothing = (check(problem, plan).cost.total for plan in first_plans(problem))
    assert constructed < nothing / 100


@pytest.mark.parametrize(
    "problem",
    [showcase_sample(), random_plant(2, carry_over=True), random_plant(3, periods=9, items=12)],
)
def test_the_tight_model_admits_a_plant_size_plan_at_its_cost(problem):
    plan = next(first_plans(problem))
    schedule = schedule_of(problem, plan)
    model = TightModel(problem, replace(structure_of(problem), setups_always_run=False))
    values = integer_values(model, schedule)
    model.program.fix(np.array(list(values)), list(values.values()))
    model.program.fix(model.make, schedule.made)
    model.program.fix(model.runs, schedule.made > 0)
    outcome = relax(engine_for("highs"), model.program, 600)
    assert outcome.objective == pytest.approx(check(problem, plan).cost.total)


def test_the_line_may_idle_on_an_item_for_a_period_and_then_run_it():
    # No tank can be mixed in W1, so 5 units are a period late.
    problem = make_problem(
        [[5, 5]], periods={"W1": {"max_tanks": 0}}, carry_over=True, initial_item="A"
    )
    findings, _ = run(problem, "tree")
    assert (findings.cost, findings.bound) == pytest.approx((500, 500))


@pytest.mark.parametrize("seed", range(3))
def test_a_period_is_put_in_its_best_order(seed):
    context = context_of(small_plant(seed, items=7, triangle_inequality=False))
    items, length = list(range(7)), context.orderer.length
    best = min(length(CLEAN, list(order)) for order in itertools.permutations(items))
    order = context.sequencer.order(CLEAN, items)
    assert sorted(order) == items and length(CLEAN, order) == pytest.approx(best)


@pytest.mark.parametrize("choose", NEIGHBOURHOODS)
def test_a_neighbourhood_frees_about_as_many_setups_as_asked(choose):
    context = context_of(random_plant(0, periods=12))
    schedule = schedule_of(context.problem, next(first_plans(context.problem)))
    for _ in range(20):
        assert 40 <= choose(context, setups_of(context.data, schedule.sequences), 60).sum() <= 90


@pytest.mark.parametrize(
    ("solver", "carry_over"), [("highs", False), ("highs", True), ("cbc", False)]
)
def test_the_plan_search_alone_gets_near_the_optimum_and_claims_no_bound(solver, carry_over):
    problem = small_plant(1, carry_over=carry_over)
    context, target = context_of(problem, solver), 1.005 * run(problem, "tree")[0].cost
    assert check(problem, next(first_plans(problem))).cost.total > target
    steps = itertools.islice(PlanSearch(context).steps(), 60)
    assert any(context.findings.cost < target for _ in steps)
    assert context.findings.bound is None


def guided(problem, solver="highs"):
    context = context_of(problem, solver)
    context.findings.offer(next(first_plans(problem)))
    next(_ for _ in BoundSearch(context).steps() if context.findings.guide)
    return context


@pytest.mark.parametrize(
    ("solver", "carry_over", "share"),
    [("highs", False, 0.7), ("highs", True, 0.2), ("cbc", False, 0.7)],
)
def test_one_dive_typically_closes_much_of_the_gap(solver, carry_over, share):
    def share_closed(seed):
        problem = random_plant(seed, items=12, syrups=5, periods=5, carry_over=carry_over)
        context = guided(problem, solver)
        constructed, bound = context.findings.cost, context.findings.bound
        is_better = dive_in_order(context, context.findings.guide)
        assert (
            is_better == (context.findings.cost < constructed) and context.findings.bound == bound
        )
        return (constructed - context.findings.cost) / (constructed - bound)

    assert np.median([share_closed(seed) for seed in range(3)]) > share


def test_a_dive_makes_the_demand_of_periods_that_the_lp_has_decided():
    context = context_of(make_problem([[100] * 12]))
    assert dive_in_order(context, Guide(np.ones((1, 12)), np.zeros((1, 12)), []))
    assert [lot.quantity for lot in context.findings.best.plan.lots] == [100] * 12


def test_a_large_problem_improves_while_it_waits_and_dives_when_a_guide_comes(monkeypatch):
    monkeypatch.setattr(improve, "_MOST_ROUNDING_CELLS", 0)
    dived = []
    monkeypatch.setattr(improve, "dive_in_order", lambda _, guide: dived.append(guide) or True)
    problem = small_plant(1, periods=4)
    context = context_of(problem)
    steps = PlanSearch(context).steps()
    list(itertools.islice(steps, 5))
    assert (
        not dived and context.findings.cost < check(problem, next(first_plans(problem))).cost.total
    )
    context.findings.guide = guided(problem).findings.guide
    list(itertools.islice(steps, 3))
    assert len(dived) == 1 and dived[0] is context.findings.guide


def test_a_part_keeps_the_quantities_of_far_periods_only():
    problem = make_problem([[100] * 8])
    schedule = schedule_of(problem, Plan(tuple(Lot(p.name, "A", 100) for p in problem.periods)))
    free = np.arange(8)[None] == 0
    kept = kept_quantities(restricted_model(problem, structure_of(problem), schedule, free))
    np.testing.assert_array_equal(kept, [[np.nan] * 3 + [100] * 5])


def test_a_wide_window_finds_its_own_guide_and_reports_no_bound(monkeypatch):
    monkeypatch.setattr(improve, "_MOST_ROUNDING_CELLS", 0)
    problem = small_plant(1)
    context = context_of(problem)
    plan = windows._solved(context, problem, 600)
    assert check(problem, plan).cost.total == pytest.approx(run(problem, "tree")[0].cost, rel=2e-4)
    assert context.findings.bound is None


def test_a_start_that_breaks_a_rule_is_repaired_in_its_own_order():
    start = Plan((Lot("W1", "B", 2000), Lot("W1", "A", 100)))
    context = context_of(make_problem([[100], [300]]), start=start)
    next(PlanSearch(context).steps())
    assert context.findings.best.plan == Plan((Lot("W1", "B", 300), Lot("W1", "A", 100)))


def rolled(problem, monkeypatch):
    monkeypatch.setattr(windows, "_WINDOW_CELLS", 6 * len(problem.items))
    monkeypatch.setattr(windows, "_solved", lambda _, window, __: best_plan(window))
    context = context_of(problem)
    assert windows.is_long(context.data)
    steps = windows.roll_through(context)
    while True:
        try:
            next(steps)
        except StopIteration as end:
            return end.value, context.findings


def best_plan(problem):
    best = run(problem, "dl")[0].best
    return best and best.plan


def test_windows_hand_on_stock_setup_and_pins(monkeypatch):
    problem = make_problem(
        [[30, 0] * 10, [0, 20] * 10],
        item={"min_lot": 50, "lot_multiple": 10},
        carry_over=True,
        pins=(Pin(period="W15", item="A", quantity=200),),
    )
    is_done, findings = rolled(problem, monkeypatch)
    assert is_done and Lot("W15", "A", 200) in findings.best.plan.lots
    assert findings.best.cost.backorder == 0


def test_windows_work_ahead_for_a_peak_beyond_their_end(monkeypatch):
    is_done, findings = rolled(make_problem([[0] * 19 + [12_000]]), monkeypatch)
    assert is_done and findings.best.cost.backorder == 0


def test_windows_give_up_where_a_shutdown_holds_no_minimum_lot(monkeypatch):
    closed = {f"W{t}": {"capacity_minutes": 1} for t in range(7, 16)}
    problem = make_problem([[5] * 20], item={"min_lot": 50}, periods=closed)
    assert rolled(problem, monkeypatch)[0] is False
