"""Properties of any plan on a dated plant, over the whole horizon.

The first two read only the JSON's times, and share no code with the evaluator or the checker.
"""

import os
import random
from dataclasses import replace
from datetime import timedelta
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from planner import Delivery, ExtraShift, InputError, Material, Plan, Recipe, check
from planner.core.cutting import rest_of, state_after, state_at
from planner.core.evaluation import evaluate
from planner.core.rules import materials
from planner.reports.result_json import report_json
from planner.search.plans.trimming import trimmed
from tests.builders import make_plan
from tests.core.clock_plants import MONDAY, SAT, dated
from tests.core.random_plants import random_plan, random_rules

SEEDS = range(int(os.environ.get("PLANNER_SEEDS", 60)))
UNRUNNABLE = {"capacity", "stale_syrup"}


def with_gaps(problem):
    """Return the plant with each period's second half as a gap, into which overtime may run."""
    half = (problem.periods[0].end - problem.periods[0].start) / 2
    periods = (replace(p, end=p.start + half, overtime_minutes=2000) for p in problem.periods)
    return replace(problem, periods=tuple(periods))


def planned(seed, gaps=False, **rules):
    """Return a random plant and a random plan for it, cut down until it fits its periods."""
    for attempt in range(100):
        problem = random_rules(f"{seed}.{attempt}", clock=True, **rules)
        try:
            problem = with_gaps(problem) if gaps else problem
        except InputError:  # such as a pin's start time in a gap
            continue
        plan, draw = random_plan(problem, seed), random.Random(seed)
        starts = {period.name: period.start for period in problem.periods}
        lots = (
            replace(lot, not_before=starts[lot.period] + timedelta(hours=draw.randrange(30)))
            if draw.random() < 0.15
            else lot
            for lot in plan.lots
        )
        report = check(problem, trimmed(problem, Plan(tuple(lots))))
        if report.evaluation.lots and not {v.rule for v in report.violations} & UNRUNNABLE:
            return problem, report
    raise AssertionError("no plan that fits was drawn")


def real_minutes(problem, period):
    """Return when the period begins, in minutes since 1970."""
    start = next(own.start for own in problem.periods if own.name == period)
    return start.replace(tzinfo=ZoneInfo(problem.time_zone or "UTC")).timestamp() / 60


@pytest.mark.parametrize("seed", SEEDS)
def test_no_tank_ever_holds_two_batches(seed):
    problem = random_rules(seed, room=True, clock=True)
    report = check(problem, random_plan(problem, seed))
    assert not {fault.rule for fault in report.violations} & {"batch", "cleaning", "start_time"}
    answer = report_json(report)
    for tank in problem.tanks:
        busy = sorted(
            (origin + batch.get("mix", batch["first_draw"]), origin + batch["empty"])
            for batch in answer["held"] + answer["batches"]
            for origin in [real_minutes(problem, batch["period"])]
            if batch["tank"] == tank.name
        )
        assert all(first[1] <= second[0] + 1e-3 for first, second in pairwise(busy))
        if tank.holds and busy:
            assert busy[0][0] >= real_minutes(problem, "W1") - 1e-3
    used = (problem.arrays.litres_per_unit @ report.evaluation.made).sum()
    begun = sum(tank.litres_left or 0 for tank in problem.tanks)
    kinds = ("batches", "discarded", "left_in_tanks")
    mixed, discarded, left = (sum(x["litres"] for x in answer[kind]) for kind in kinds)
    assert begun + mixed == pytest.approx(used + discarded + left, abs=0.01)
    carried_on = state_after(report.evaluation, len(problem.periods) - 1).held
    assert left == pytest.approx(sum(held.litres for held in carried_on), abs=0.01)


def hours_filled(problem, evaluation, line):
    """Yield the line's hours of filling since a cleaning, after each piece of its work."""
    work = []  # (start, end, what)
    for lot in (lot for lot in evaluation.lots if lot.line == line.name):
        stops = [s for s in evaluation.stops if (s.period, s.line) == (lot.period, lot.line)]
        stops = [stop for stop in stops if stop.position == lot.position]
        is_long = lot.setup_minutes and lot.setup_minutes >= line.cleaning_minutes
        setup = lot.setup_start, lot.setup_start + lot.setup_minutes
        own = [(*setup, "clean" if is_long else "set up")]
        own += [(stop.start, stop.end, "clean") for stop in stops if stop.kind == "cleaning"]
        edges = [x for stop in stops if stop.start >= lot.start for x in (stop.start, stop.end)]
        edges = [lot.start, *edges, lot.end]
        own += [(*span, "fill") for span in zip(edges[::2], edges[1::2], strict=True)]
        origin, clock = real_minutes(problem, lot.period), evaluation.clock_of(lot.period, lot.line)
        for start, end, what in sorted(own):
            work += [(origin + a, origin + b, what) for a, b in clock.pieces(start, end)]
    filled = line.hours_since_cleaning
    stands_since = real_minutes(problem, "W1") - 60 * line.hours_standing
    for start, end, what in work:
        if what == "clean" or start - stands_since >= 60 * line.idle_clean_hours - 1e-3:
            filled = 0
        if end > start:
            stands_since = end
            filled += (end - start) / 60 if what == "fill" else 0
            yield filled if what == "fill" else 0


@pytest.mark.parametrize("seed", SEEDS)
def test_no_line_fills_past_its_cleaning_hours(seed):
    problem = random_rules(seed, clock=True)
    evaluation = evaluate(problem, random_plan(problem, seed))
    for line in problem.lines:
        longest = max(hours_filled(problem, evaluation, line), default=0)
        assert longest <= (line.clean_every_hours or np.inf) + 1e-4


def times_after(evaluation, t, elapsed):
    """Return the ends of the lots, cleanings and batches that come later, on the one clock."""
    data, found = evaluation.problem.arrays, {}
    cut = data.period_starts[t] + elapsed + 1e-3

    def note(key, period, minute):
        if (moment := data.period_starts[data.period_index[period]] + minute) > cut:
            found.setdefault((period, *key), []).append(moment)

    for lot in evaluation.lots:
        own = lot.line, lot.position, lot.item
        note(
            (*own, "end"),
            lot.period,
            evaluation.elapsed(lot.period, lot.end, lot.line, is_end=True),
        )
    for stop in (stop for stop in evaluation.stops if stop.kind == "cleaning"):
        note((stop.line,), stop.period, evaluation.elapsed(stop.period, stop.start, stop.line))
    for batch in evaluation.feeds:
        note((batch.tank, batch.line, batch.syrup), batch.period, batch.empty)
    return found


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize("room", [False, True])
@pytest.mark.parametrize("seed", SEEDS)
def test_the_rest_of_a_plan_from_its_state_has_the_same_times_and_stock(seed, room, gaps):
    problem, report = planned(seed, gaps, room=room, pins=seed % 4 == 0)
    whole, draw = report.evaluation, random.Random(seed)
    edges = [whole.moment(b.period, at) for b in whole.feeds for at in (b.mix + 1, b.empty)]
    edges += [
        whole.moment(lot.period, whole.elapsed(lot.period, at, lot.line))
        for lot in whole.lots
        for at in (lot.setup_start + 1, lot.start, (lot.start + lot.end) / 2, lot.end)
    ]
    first, second, last = problem.periods
    edges = [at for at in edges if first.start <= at < last.end + (second.start - first.end)]
    ends = [period.end + timedelta(minutes=30) for period in problem.periods if gaps]
    for moment in [*draw.sample(edges, min(len(edges), 12)), second.start, *ends]:
        state = state_at(whole, moment)
        rest = evaluate(problem, rest_of(whole, state), state)
        expected, found = (times_after(x, state.period, state.elapsed) for x in (whole, rest))
        assert found.keys() == expected.keys(), moment
        for key, times in expected.items():
            assert found[key] == pytest.approx(times, abs=1e-3), (moment, key)
        for amount in ("stock", "backorders"):
            later = (getattr(x, amount)[:, state.period :] for x in (rest, whole))
            np.testing.assert_allclose(*later, atol=1e-5)
        used = rest.states[len(problem.periods)].materials_used
        np.testing.assert_allclose(used, whole.material_used.sum(axis=1), atol=1e-5)
        to_come = [period.name for period in problem.periods[state.period :]]
        bought = {(x.needed, x.order_by): x.quantity for x in rest.purchases}
        assert bought == pytest.approx(
            {(x.needed, x.order_by): x.quantity for x in whole.purchases if x.needed in to_come}
        )


@pytest.mark.parametrize("seed", SEEDS)
def test_more_hours_in_one_period_leave_the_earlier_ones_as_they_are(seed):
    problem = random_rules(seed, shifts=True, clock=True)
    plan, last = random_plan(problem, seed), problem.periods[-1]
    extra = ExtraShift(start=last.start, end=last.start + timedelta(hours=20))
    longer = replace(problem, extra_shifts=(*problem.extra_shifts, extra))
    before, after = (report_json(check(own, plan))["lots"] for own in (problem, longer))
    assert [x for x in before if x["period"] != "W3"] == [x for x in after if x["period"] != "W3"]


@pytest.mark.parametrize("t", [0, 1])
def test_overtime_in_the_gap_after_a_period_is_still_to_run(t):
    problem = dated([[0, 0]], period={"overtime_minutes": 480})
    periods = (replace(p, end=p.start + timedelta(days=SAT)) for p in problem.periods)
    problem = replace(problem, periods=tuple(periods))
    whole = evaluate(problem, make_plan((f"W{t + 1}", "A", 7680)))  # until Saturday 08:00
    saturday = MONDAY + timedelta(weeks=t, days=SAT)
    state = state_at(whole, saturday + timedelta(hours=1))
    assert (state.period, state.balance.tolist()) == (t, [7260])
    assert [lot.quantity for lot in rest_of(whole, state).lots] == [420]
    assert rest_of(whole, state_at(whole, saturday + timedelta(hours=9))).lots == ()


def rest_after_a_week(made, lead=0, delivered=0):
    """Return the rest of a plan that uses a cap a unit. 100 are in stock, and W2 has a delivery."""
    problem = dated(
        [made],
        materials=(Material(name="Cap", initial_stock=100, lead_periods=lead),),
        recipes=(Recipe(item="A", material="Cap", per_unit=1),),
        deliveries=(Delivery(material="Cap", period="W2", quantity=delivered),),
    )
    whole = evaluate(problem, make_plan(("W1", "A", made[0]), ("W2", "A", made[1])))
    state = state_after(whole, 0)
    return evaluate(problem, rest_of(whole, state), state)


@pytest.mark.parametrize(
    "made, delivered, bought", [([100, 100], 0, 100), ([150, 100], 0, 100), ([150, 100], 70, 30)]
)
def test_the_rest_of_a_plan_buys_what_the_earlier_periods_leave_short(made, delivered, bought):
    rest = rest_after_a_week(made, delivered=delivered)
    assert [(x.needed, x.quantity) for x in rest.purchases] == [("W2", bought)]


def test_the_rest_of_a_plan_cannot_use_material_that_is_gone():
    rest = rest_after_a_week([80, 50], lead=2)
    (supply_lasts,) = materials.RULE.checks
    assert [(x.period, x.amount) for x in supply_lasts(rest.problem, rest)] == [("W2", 30)]
