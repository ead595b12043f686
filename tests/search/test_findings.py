"""What is kept of the plans and bounds that the searches offer."""

import time

import pytest

from planner.core.result import Options
from planner.search.findings import Findings, Task
from tests.builders import make_plan, make_problem

PROBLEM = make_problem([[5, 5], [5, 5], [5, 5]], item={"holding_cost": 1.5})
EACH_WEEK = make_plan(*[(week, item, 5) for week in ("W1", "W2") for item in "ABC"])  # costs 40
C_ONCE = make_plan(("W1", "A", 5), ("W1", "B", 5), ("W1", "C", 10), ("W2", "A", 5), ("W2", "B", 5))


def findings_of(problem=PROBLEM, start=None, **options):
    task = Task(problem=problem, options=Options(**options), deadline=time.monotonic(), start=start)
    return Findings(task)


@pytest.mark.parametrize("is_plan_first", [True, False])
def test_a_bound_above_a_checked_plan_is_withheld_for_good(is_plan_first):
    findings = findings_of()
    steps = [lambda: findings.offer(EACH_WEEK), lambda: findings.prove(40.1)]
    steps[not is_plan_first]()
    with pytest.warns(RuntimeWarning, match="Failed proof"):
        steps[is_plan_first]()
    findings.prove(30)
    assert (findings.bound, findings.has_failed_proof, findings.is_proven) == (None, True, False)


@pytest.mark.parametrize("money", [1e-9, 1, 1e9])
def test_a_gap_is_as_wide_in_any_currency(money):
    costs = {"holding_cost": 1.5 * money, "backorder_cost": 100 * money}
    problem = make_problem(PROBLEM.demand, item=costs, changeover_cost_per_minute=money)
    findings = findings_of(problem)
    findings.offer(EACH_WEEK)
    findings.prove(39.9 * money)
    assert not findings.is_proven
    findings.prove(40 * money)
    assert findings.is_proven


@pytest.mark.parametrize(("change_cost", "chosen"), [(0, C_ONCE), (2, C_ONCE), (3, EACH_WEEK)])
def test_a_change_must_save_its_price(change_cost, chosen):
    findings = findings_of(start=EACH_WEEK, change_cost=change_cost)
    findings.offer(EACH_WEEK)
    findings.offer(C_ONCE)
    assert (findings.cost, findings.chosen.plan) == (37.5, chosen)
