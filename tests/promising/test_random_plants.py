"""On random plants with every rule, each offer does what it says when it is checked afresh."""

import random
from dataclasses import replace
from datetime import datetime, time, timedelta

import pytest

from planner.core.checker import check
from planner.core.days import Days
from planner.core.problem import Order
from planner.planning.promising_from_now import rest_if_started
from planner.promising import words
from planner.promising.answer import promise
from planner.promising.enquiry import enquiry_of
from planner.search.plans.trimming import trimmed
from tests.core.random_plants import random_plan, random_rules


def sound_plan(seed):
    for attempt in range(100):
        problem = random_rules(f"{seed}.{attempt}", clock=True)
        plan = trimmed(problem, random_plan(problem, seed))
        if problem.is_dated and check(problem, plan).is_valid:
            return problem, plan
    raise AssertionError("No random plan keeps the rules.")


def is_later(before, after):
    noise = 1e-4
    return (
        after.shipped_on_time < before.shipped_on_time - noise
        or after.left_open > before.left_open + noise
        or (
            before.complete is not None
            and (after.complete or datetime.max.date()) > before.complete
        )
    )


@pytest.mark.parametrize("seed", range(20))
def test_an_offer_keeps_its_day_and_lists_every_order_that_slips(seed):
    draw, (problem, plan) = random.Random(seed), sound_plan(seed)
    dates, names = Days(problem).dates, list(problem.arrays.item_index)
    size = max(problem.arrays.demand.mean(), 1.0)
    orders = tuple(
        Order(
            number=f"O{k}",
            item=draw.choice(names),
            quantity=size * draw.random(),
            due=datetime.combine(draw.choice(dates), time()),
            late_cost=draw.choice([None, 0, 50]),
        )
        for k in range(8)
    )
    problem = replace(problem, orders=orders, demand_due=draw.choice([None, "daily"]))
    now = draw.choice([None, datetime.combine(dates[0], time()) + timedelta(hours=20)])
    if (rest := rest_if_started(problem, plan, now)) and check(rest.problem, rest.start).is_valid:
        problem, plan, orders = rest.problem, rest.start, rest.problem.orders
        dates = Days(problem).dates
    asked = draw.choice(names), size * draw.uniform(0.1, 2), draw.choice(dates[:5])
    current = check(problem, plan)
    answer = promise(problem, plan, enquiry_of(problem, *asked))
    assert words.answer_in_words(answer)
    assert answer.wished or answer.obstacle
    for offer in filter(None, (answer.earliest, answer.unchanged, answer.wished)):
        booked = replace(problem, orders=(*orders, offer.order))
        report = check(booked, offer.report.evaluation.plan)
        *others, own = report.evaluation.orders
        assert report.is_valid and own.complete == offer.day
        assert offer.extra_cost == pytest.approx(report.cost.total - current.cost.total, abs=1e-5)
        pairs = zip(current.evaluation.orders, others, strict=True)
        late = [before for before, after in pairs if is_later(before, after)]
        assert late == [slip.before for slip in offer.made_late]
        assert offer is answer.wished or not late
        assert bool(words.changes_in_words(answer, offer)) != offer.is_unchanged
