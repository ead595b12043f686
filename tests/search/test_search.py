"""The parts of auto that tiny problems never reach: construction, sizing and the part search."""

import itertools
import time
from dataclasses import replace

import numpy as np
import pytest

from planner import Lot, Plan, Syrup, check
from planner.core.arrays import CLEAN
from planner.core.evaluation import evaluate
from planner.core.problem import Tank
from planner.core.result import Options
from planner.engines import engine_for
from planner.engines.base import relax
from planner.generator import random_plant, showcase_sample
from planner.model.scaling import ScaledProblem
from planner.model.schedule import integer_values, schedule_of, setups_of
from planner.model.structure import structure_of
from planner.model.tight import TightModel
from planner.search.bounds import prove
from planner.search.bounds.lazy_lp import LazyLp, UnfinishedError
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context, Guide
from planner.search.findings import Findings, Task
from planner.search.messages import Note
from planner.search.plans.construction import first_plans
from planner.search.plans.improve import PartSearch
from planner.search.plans.neighbourhoods import NEIGHBOURHOODS
from planner.search.plans.restriction import restricted_model
from planner.search.tuning import BOUNDS
from tests import random_problems as drawn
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


def test_so_does_each_with_lines_a_warehouse_and_materials():
    extras = (drawn.two_lines, drawn.warehouse, drawn.materials, drawn.closing_stock)
    for seed in range(50):
        problem = random_problem(seed, items=4, periods=4, rules=True, extras=extras)
        assert [check(problem, plan).violations for plan in first_plans(problem)] == [()] * 4


def test_and_with_a_syrup_room_and_cleaning():
    extras = (drawn.two_lines, drawn.syrup_room, drawn.cleaning)
    for seed in range(12):
        problem = random_problem(seed, items=4, periods=3, extras=extras)
        assert [check(problem, plan).violations for plan in first_plans(problem)] == [()] * 4


def test_the_constructed_plan_serves_the_demand():
    problem = random_plant(0, load=0.7)
    constructed, *_, nothing = (check(problem, plan).cost.total for plan in first_plans(problem))
    assert constructed < nothing / 100


@pytest.mark.parametrize(
    "problem",
    [
        random_plant(1, lines=2, periods=3),
        random_plant(2, carry_over=True),
        random_plant(3, periods=9, items=12),
    ],
)
def test_the_tight_model_admits_a_plant_size_plan_at_its_cost(problem):
    plan = next(first_plans(problem))
    schedule, scaled = schedule_of(evaluate(problem, plan)), ScaledProblem(problem)
    model = TightModel(scaled, replace(structure_of(problem), setups_always_run=np.False_))
    values = integer_values(model, schedule)
    model.program.fix(np.array(list(values)), list(values.values()))
    model.program.fix(model.make, schedule.made / scaled.quantity[:, None])
    model.program.fix(model.runs, schedule.made > 0)
    outcome = relax(engine_for("highs"), model.program, 600)
    assert outcome.objective * scaled.money == pytest.approx(check(problem, plan).cost.total)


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
    items, length = list(range(7)), context.orderers[0].length
    best = min(length(CLEAN, list(order)) for order in itertools.permutations(items))
    order = context.sequencers[0].order(CLEAN, items)
    assert sorted(order) == items and length(CLEAN, order) == pytest.approx(best)


@pytest.mark.parametrize("choose", NEIGHBOURHOODS)
def test_a_neighbourhood_frees_about_as_many_setups_as_asked(choose):
    context = context_of(random_plant(0, periods=12))
    schedule = schedule_of(evaluate(context.problem, next(first_plans(context.problem))))
    for _ in range(20):
        assert 40 <= choose(context, setups_of(context.data, schedule.sequences), 60).sum() <= 90


@pytest.mark.parametrize(
    ("solver", "plant"),
    [("highs", {}), ("highs", {"carry_over": True}), ("highs", {"lines": 2}), ("cbc", {})],
)
def test_the_plan_search_alone_gets_near_the_optimum_and_claims_no_bound(solver, plant):
    problem = small_plant(1, **plant)
    context, target = context_of(problem, solver), 1.005 * run(problem, "tree")[0].cost
    assert check(problem, next(first_plans(problem))).cost.total > target
    search = PartSearch(context)
    steps = (search.step() for _ in range(60))
    assert any(context.findings.cost < target for _ in steps)
    assert context.findings.bound is None


def test_a_guide_gives_what_each_line_makes_in_the_problems_own_units():
    context = context_of(small_plant(0, items=12, lines=2))
    next(_ for _ in BoundSearch(context).steps() if context.findings.guide)
    guide, data = context.findings.guide, context.data
    assert isinstance(guide, Guide) and guide.setups.shape == guide.made.shape == (2, 12, 3)
    assert guide.made.sum() == pytest.approx(data.net_demand.sum(), rel=0.2)


def notes_of_bound_search(problem):
    context, sent = context_of(problem), []
    context.findings.send = sent.append
    list(BoundSearch(context).steps())
    return context.findings.bound, [note.text for note in sent if isinstance(note, Note)]


def test_a_problem_too_large_for_the_lp_gets_a_quick_bound_and_is_told_so(monkeypatch):
    # Any order costs the same and time is ample, so the items are indeed apart.
    problem = make_problem([[5, 0, 8, 30], [0, 2, 20, 1]], item={"startup_cost": 10})
    optimum = run(problem, "ts")[0].cost
    monkeypatch.setattr(prove, "BOUNDS", replace(BOUNDS, most_changeovers=0, lone_quick_rounds=5))
    bound, notes = notes_of_bound_search(problem)
    assert bound == pytest.approx(optimum) and notes == [prove.TOO_LARGE]


def test_the_bound_search_says_when_the_solver_fails_it(monkeypatch):
    def fail(*_):
        raise UnfinishedError

    monkeypatch.setattr(LazyLp, "solve", fail)
    assert notes_of_bound_search(small_plant(0, items=8)) == (None, [prove.NUMERICAL_TROUBLE])


def test_resizing_keeps_the_order_and_finds_its_best_quantities():
    context = context_of(make_problem([[100, 50], [300, 0]]))
    context.resize(Plan((Lot("W1", "B", 7), Lot("W1", "A", 7))))
    assert context.findings.best.plan == Plan((Lot("W1", "B", 300), Lot("W1", "A", 150)))


def test_resizing_gives_each_run_of_a_syrup_its_minimum_batch():
    problem = make_problem(
        [[10], [10], [10]],
        syrups=(Syrup(name="S", min_litres=50), Syrup(name="T")),
        items={"B": {"syrup": "T"}},
        tanks=(Tank(name="K", litres=100),),
    )
    context = context_of(problem)
    context.resize(Plan(tuple(Lot("W1", item, 80) for item in "ABC")))
    assert [lot.quantity for lot in context.findings.best.plan.lots] == [50, 10, 50]


def test_a_part_keeps_the_quantities_of_far_periods_only():
    problem = make_problem([[100] * 8])
    plan = Plan(tuple(Lot(period.name, "A", 100) for period in problem.periods))
    schedule, free = schedule_of(evaluate(problem, plan)), np.arange(8)[None, None] == 0
    model = restricted_model(ScaledProblem(problem), structure_of(problem), schedule, free)
    is_fixed = (model.program.lower == model.program.upper)[model.make]
    assert is_fixed.ravel().tolist() == [False] * 3 + [True] * 5


def test_a_start_that_breaks_a_rule_is_repaired_in_its_own_order():
    start = Plan((Lot("W1", "B", 2000), Lot("W1", "A", 100)))
    context = context_of(make_problem([[100], [300]]), start=start)
    PartSearch(context).step()
    assert context.findings.best.plan == Plan((Lot("W1", "B", 300), Lot("W1", "A", 100)))
