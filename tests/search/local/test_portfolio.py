"""Every way of the plan search, on problems at the edges of its sizes."""

import time

import pytest

from planner import Plan, check
from planner.core.result import Options
from planner.engines import engine_for
from planner.generator import random_plant
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context
from planner.search.findings import Findings, Task
from planner.search.local import cache
from planner.search.local.rounds import Rounds
from planner.search.plans.construction import first_plans
from planner.search.portfolio import Portfolio
from planner.search.tuning import BoundParameters


@pytest.mark.parametrize(
    "size",
    [
        {"items": 6, "periods": 1},
        {"items": 1, "periods": 3, "syrups": 1},
        {"items": 6, "periods": 3, "carry_over": True},
        {"items": 8, "periods": 2, "lines": 2},
    ],
)
def test_each_way_leaves_a_checked_plan_that_is_no_dearer(size, monkeypatch):
    cache.compile_now()
    for module in ("portfolio", "bounds.prove"):
        monkeypatch.setattr(f"planner.search.{module}.BOUNDS", BoundParameters(small=-1, large=0))
    problem = random_plant(1, **{"syrups": 2} | size)
    findings = Findings(Task(problem=problem, options=Options(), deadline=time.monotonic() + 600))
    context = Context(findings, engine_for("highs"))
    any(findings.guide for _ in BoundSearch(context).steps())
    for plan in first_plans(problem):
        findings.offer(plan)
    first, portfolio = findings.cost, Portfolio(findings, lambda: context)
    portfolio.round_seconds = 0.1
    assert portfolio._load_annealer()
    for way in portfolio._ways():
        list(way.steps())
        assert check(problem, findings.best.plan).is_valid and findings.cost <= first, way.name


def ended(steps):
    try:
        while True:
            next(steps)
    except StopIteration as end:
        return end.value


def test_a_round_that_does_not_beat_its_start_gives_its_own_plan_and_keeps_the_start():
    cache.compile_now()
    task = Task(problem=random_plant(1), options=Options(), deadline=time.monotonic() + 600)
    findings = Findings(task)
    rounds = Rounds(findings)
    annealer = rounds.annealer
    annealer.load(Plan())
    annealer.begin(heat=0.4)
    annealer.advance(1.0, 300_000)
    start = annealer.best_plan
    assert findings.offer(start)
    cost = findings.cost
    rounds._advance = lambda share, _moves: annealer.advance(share, 2000)
    found, score = ended(rounds.round(start, heat=50, seconds=0.02))
    assert found != start and score > cost == findings.cost
