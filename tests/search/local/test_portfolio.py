"""Every way of the plan search, on problems at the edges of its sizes."""

import time

import pytest

from planner import check
from planner.core.result import Options
from planner.engines import engine_for
from planner.generator import random_plant
from planner.search.bounds.prove import BoundSearch
from planner.search.context import Context
from planner.search.findings import Findings, Task
from planner.search.local import cache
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
