"""Bounds and plans on the one clock, against a search that tries every plan of a tiny plant."""

import math
import os
import random
from dataclasses import replace
from datetime import timedelta
from itertools import product

import pytest

from planner import ExtraShift, InputError, Lot, Pin, Plan, check, solve
from planner.search.local import cache
from tests import random_problems as drawn
from tests.builders import make_plan
from tests.core.clock_plants import MONDAY, SAT, THU, WEEKDAYS, at, cleaned, dated, room
from tests.search.in_process import run

SEEDS = range(int(os.environ.get("PLANNER_SEEDS", 16)))
_MOST_LOTS = 4


def cheapest_of_all(problem):
    """Return the least cost of any running order whose lots cover their needs in any split."""
    (period,), best = problem.periods, math.inf
    needs = {i.name: problem.arrays.net_demand[j, 0] for j, i in enumerate(problem.items)}
    sizes = {i.name: {0, i.min_lot, needs[i.name] / 2, needs[i.name]} for i in problem.items}
    for count in range(_MOST_LOTS + 1):
        for order in product(needs, repeat=count):
            if any(order.count(item) > problem.runs_per_period + 1 for item in order):
                continue
            for first in product(*(sizes[item] for item in order if order.count(item) > 1)):
                repeated = iter(first)
                lots = [
                    Lot(period.name, x, next(repeated) if order.count(x) > 1 else needs[x])
                    for x in order
                ]
                report = check(problem, Plan(tuple(lots)))
                best = min(best, report.cost.total if report.is_valid else math.inf)
    return best


def two_runs(draw, problem):
    (period,) = problem.periods
    week = replace(period, start=MONDAY, end=MONDAY + timedelta(weeks=1), max_lots=_MOST_LOTS)
    return replace(problem, periods=(replace(week, capacity_minutes=200),), runs_per_period=2)


def held_syrup(draw, problem):
    first = replace(problem.tanks[0], holds=draw.choice("ST"), litres_left=draw.choice((8, 30)))
    return replace(problem, tanks=(first, *problem.tanks[1:]))


@pytest.mark.parametrize("seed", SEEDS)
def test_no_plan_with_repeated_runs_beats_a_bound(seed):
    more = random.Random(seed).choice(
        ((), (drawn.carry_over,), (drawn.cleaning,), (drawn.syrup_room, held_syrup))
    )
    problem = drawn.random_problem(
        seed, items=3, periods=1, rules=True, pins=seed % 3 == 0, extras=(two_runs, *more)
    )
    cheapest = cheapest_of_all(problem)
    findings, _ = run(problem, "auto", "highs")
    assert not findings.has_failed_proof
    assert (findings.bound or 0) <= cheapest * (1 + 1e-6) + 1e-6
    assert findings.bound is not None or cheapest == math.inf


def hub(**changes):
    """Every changeover takes 100 minutes, but those to and from A take 1."""
    minutes = tuple(tuple(1 if 0 in (i, j) else 100 for j in range(4)) for i in range(4))
    return dated([[50]] * 4, changeover_minutes=minutes, carry_over=False, **changes)


def test_the_search_repeats_a_run_where_that_pays():
    cache.compile_now()
    assert solve(hub(), time_limit=60, threads=1).cost.total == pytest.approx(102)
    result = solve(hub(runs_per_period=2), time_limit=60, threads=1)
    assert [lot.item for lot in result.plan.lots][1::2] == ["A", "A"]
    assert (result.status, result.cost.total) == ("optimal", pytest.approx(4))


def test_ts_plans_only_where_a_second_run_cannot_pay_and_says_so():
    with pytest.raises(InputError, match=r"cannot express several runs .* \(Runs per period\)"):
        solve(hub(runs_per_period=2), method="ts")
    result = solve(dated([[5], [5]], runs_per_period=2), method="ts", solver="highs", threads=1)
    assert result.status == "optimal" and "cannot express Runs per period" in result.messages[0]
    pinned = dated(pins=(Pin(period="W1", item="A", not_before=at(THU)),))
    with pytest.raises(InputError, match="Not before"):
        solve(pinned, method="dl")


@pytest.mark.parametrize("method", ["auto", "dl"])
def test_an_extra_shifts_cost_is_in_the_bound(method):
    saturday = ExtraShift(start=at(SAT, 6), end=at(SAT, 14), cost=900)
    problem = dated([[5000]], shifts=WEEKDAYS, extra_shifts=(saturday,))
    findings, _ = run(problem, method, "highs")
    assert (findings.cost, findings.bound) == pytest.approx((900, 900))


def test_a_bound_allows_for_a_wait_that_cleans_the_line():
    problem = dated([[50 * 60]], lines=cleaned(), runs_per_period=2)
    rested = check(problem, make_plan(("W1", "A", 1500), ("W1", "A", 1500, None, at(THU))))
    findings, _ = run(problem, "auto", "highs")
    assert rested.is_valid and findings.bound <= rested.cost.total == 0


def test_a_bound_allows_for_held_syrup_under_the_minimum():
    problem = dated([[100], [0]], **room({"holds": "S", "litres_left": 100}, least=400))
    findings, _ = run(problem, "auto", "highs")
    assert check(problem, make_plan(("W1", "A", 100))).cost.total == findings.bound == 0


def test_a_start_time_that_leaves_no_room_is_a_conflict():
    pin = Pin(period="W1", item="A", quantity=3000, not_before=at(THU))
    result = solve(dated(shifts=WEEKDAYS, pins=(pin,)), threads=1)
    assert (result.status, result.conflict) == ("infeasible", (pin,))


@pytest.mark.parametrize("method", ["ts", "dl", "sd"])
def test_the_papers_methods_name_each_rule_that_they_cannot_express(method):
    pin = Pin(period="W1", item="A", not_before=at(THU))
    problem = hub(runs_per_period=2, pins=(pin,), lines=cleaned(), **room())
    with pytest.raises(InputError) as error:
        solve(problem, method=method)
    assert [fault.message.split("cannot express ")[1] for fault in error.value.faults] == [
        "several runs of an item in a period (Runs per period).",
        "the syrup room.",
        "cleaning (Clean every hours).",
        "a lot's start time (Not before).",
    ]
