"""What holds for a replan of any plan at any time, on seeded random plants."""

import random
from collections import Counter
from dataclasses import replace
from datetime import timedelta
from functools import cache

import numpy as np
import pytest

from planner import Downtime, Lot, Plan, check
from planner.core.actuals import Actuals, reported
from planner.core.calendar import plan_minute, plan_moment
from planner.core.evaluation import evaluate
from planner.core.lot_ids import with_ids
from planner.replanning.cut import cut_at
from planner.replanning.fills import between, planned_fills, rows_of
from planner.replanning.newer_data import NewerData
from planner.replanning.replan import replan
from tests.core.random_plants import random_rules, with_days

SEEDS = range(150)


@cache
def planned(seed):
    """A plant with every rule drawn at random, and a plan for it that breaks none."""
    problem = random_rules(seed, clock=True)
    problem = with_days(problem, seed) if seed % 3 else problem
    draw, lots = random.Random(seed), ()
    for period in problem.periods:
        for _ in range(12):
            line, item = draw.choice(problem.lines).name, draw.choice(problem.items).name
            lot = Lot(period.name, item, draw.choice((0, 75, 300, 425, 425, 1100)), line)
            if check(problem, Plan((*lots, lot))).is_valid:
                lots += (lot,)
    return problem, evaluate(problem, with_ids(problem, Plan(lots)))


def moments(seed, count=1):
    """Mostly while a line is filling, and always before the last period."""
    problem, evaluation = planned(seed)
    draw, end = random.Random(f"at {seed}"), problem.arrays.period_starts[-2]
    begins = plan_minute(problem, problem.plan_from) if problem.has_begun else 0
    busy = [x for x in evaluation.fillings if x.end < end]
    minutes = []
    for _ in range(count):
        filling = draw.choice(busy) if busy and draw.random() < 0.8 else None
        minute = draw.uniform(filling.start - 30, filling.end) if filling else draw.uniform(0, end)
        minutes.append(max(round(minute), np.ceil(begins)))
    return [plan_moment(problem, minute) for minute in sorted(minutes)]


def replanned(problem, plan, at, **news):
    return replan(cut_at(problem, plan, at, **news), lower_min_lots=True)


def timed(evaluation, origin, since=-np.inf):
    """By lot, what is filled and when that ends, in minutes since the origin's first period."""
    shift = plan_minute(origin, evaluation.problem.periods[0].start)
    lots = {}
    for fill in between(planned_fills(evaluation), since - shift, np.inf):
        lots[fill.lot] = lots.get(fill.lot, (0,))[0] + fill.quantity, fill.end + shift
    return {lot: figures for lot, figures in lots.items() if figures[0] > 1e-6}


def is_waiting(new):
    """A line that waits for a tank keeps its turn, but may then be given another tank."""
    fed = {tank.for_line for tank in new.problem.tanks}
    return any(line.syrup_asked and line.name not in fed for line in new.problem.lines)


def assert_alike(one, other, with_times=True):
    assert one.keys() == other.keys()
    for lot in one:
        count = 2 if with_times else 1
        assert one[lot][:count] == pytest.approx(other[lot][:count], abs=0.05)


def opening_figures(problem):
    data = problem.arrays
    return [
        *(data.opening_balance - data.demand[:, 0]),
        *data.material_supply[:, 0],
        *data.open_tank_litres,
        data.max_tanks[0],
        *(tank.litres_left or 0 for tank in problem.tanks),
        *(x for line in data.lines for x in (line.most_minutes[0], line.max_lots[0])),
        *(line.initial_item for line in data.lines),
        *(line.hours_since_cleaning for line in problem.lines),
    ]


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_news_the_rest_runs_at_its_times_with_its_ids_and_costs_no_more(seed):
    (problem, whole), (at,) = planned(seed), moments(seed)
    new = replanned(problem, whole.plan, at)
    report = check(new.problem, new.start)
    assert report.violations == ()
    after, before = (
        timed(report.evaluation, problem),
        timed(whole, problem, plan_minute(problem, at)),
    )
    assert_alike(after, before, with_times=not is_waiting(new))
    over = len(problem.periods) - len(new.problem.periods)
    for kind, costs in report.evaluation.costs_by("period").items():
        assert costs.sum() <= whole.costs_by("period")[kind][over:].sum() + 1e-3, kind


def by_row(orders):
    quantities = Counter()
    for order in orders:
        quantities[replace(order, quantity=0)] += order.quantity
    return dict(quantities)


@pytest.mark.parametrize("seed", SEEDS)
def test_the_first_list_of_orders_is_no_news_to_a_later_replan(seed):
    (problem, whole), (first, second) = planned(seed), moments(seed, 2)
    halfway = replanned(problem, whole.plan, first)
    without = replanned(halfway.problem, halfway.start, second).problem
    data, newer = replace(halfway.problem, orders=problem.orders), NewerData(orders=True)
    again = replanned(halfway.problem, halfway.start, second, data=data, newer=newer).problem
    assert opening_figures(again) == pytest.approx(opening_figures(without), abs=1e-3)
    assert by_row(again.shipped_so_far) == pytest.approx(by_row(without.shipped_so_far), abs=1e-3)
    assert by_row(again.orders) == pytest.approx(by_row(without.orders))


@pytest.mark.parametrize("seed", SEEDS)
def test_two_replans_in_a_row_equal_one(seed):
    (problem, whole), (first, second) = planned(seed), moments(seed, 2)
    halfway = replanned(problem, whole.plan, first)
    twice = replanned(halfway.problem, halfway.start, second)
    once = replanned(problem, whole.plan, second)
    assert opening_figures(twice.problem) == pytest.approx(opening_figures(once.problem), abs=0.05)
    shipped = [by_row(new.problem.shipped_so_far) for new in (twice, once)]
    assert shipped[0] == pytest.approx(shipped[1], abs=0.05)
    assert [lot.id for lot in twice.start.lots] == [lot.id for lot in once.start.lots]
    one, other = (evaluate(new.problem, new.start) for new in (twice, once))
    assert_alike(timed(one, problem), timed(other, problem))
    assert one.cost.total == pytest.approx(other.cost.total, rel=1e-5, abs=1e-3)


def some_actuals(seed, at):
    """The lines fill more or less than planned, and may have stopped early."""
    problem, whole = planned(seed)
    draw, now = random.Random(f"actuals {seed}"), plan_minute(problem, at)
    fills = between(planned_fills(whole), -np.inf, now - draw.choice((0, 0, 90)))
    rows = (row for row in rows_of(problem, fills) if row.start != row.end)
    rows = [
        replace(
            row,
            quantity=round(row.quantity * draw.choice((1, 1, 0.6, 0.9, 1.1))),
            order=draw.choice((row.order, None)),
        )
        for row in rows
        if row.start.tzinfo is None and row.end.tzinfo is None and draw.random() < 0.9
    ]
    return reported(rows, at.replace(tzinfo=None)) if at.tzinfo is None else Actuals()


def with_breakdown(problem, at):
    if not problem.shifts:
        return problem
    stop = Downtime(start=at, end=at + timedelta(hours=4), line=problem.lines[0].name)
    return replace(problem, downtime=(*problem.downtime, stop))


def by_item(problem, rows):
    filled = Counter()
    for row in rows:
        filled[row.item] += row.quantity
    return np.array([filled[item.name] for item in problem.items])


@pytest.mark.parametrize("seed", SEEDS)
def test_with_any_news_the_past_stays_and_stock_materials_and_syrup_add_up(seed):
    (problem, whole), (at,) = planned(seed), moments(seed)
    problem = replace(problem, stock_on_hand=())  # what expires has a test of its own
    actuals, now = some_actuals(seed, at), plan_minute(problem, at)
    new = replanned(problem, whole.plan, at, actuals=actuals, data=with_breakdown(problem, at))
    after, data = evaluate(new.problem, new.start), new.problem.arrays
    shift = plan_minute(problem, new.problem.periods[0].start)

    assert all(x.start + shift >= now - 1e-6 for x in after.fillings)
    offsets = dict(zip(data.period_index, data.period_starts, strict=False))
    assert all(
        x.mix + offsets[x.period] + shift >= now - 1e-6 for x in after.batches if data.has_begun
    )
    without_breakdown = replanned(problem, whole.plan, at, actuals=actuals)
    assert new.problem.filled_so_far == without_breakdown.problem.filled_so_far
    for row in (row for row in actuals.rows if row.quantity):
        assert replace(row, order=None, line=None) in [
            replace(x, order=None, line=None) for x in new.problem.filled_so_far
        ]

    made = by_item(problem, new.problem.filled_so_far) - by_item(problem, problem.filled_so_far)
    old = problem.arrays
    before = old.opening_balance + made - old.demand.sum(axis=1)
    assert data.opening_balance - data.demand.sum(axis=1) == pytest.approx(before, abs=1e-3)

    over = len(problem.periods) - len(new.problem.periods)
    bought = sum(x.quantity for x in whole.purchases if x.order_by in list(old.period_index)[:over])
    left = old.material_supply[:, -1] + bought - old.material_per_unit @ made
    assert (data.material_supply[:, -1] >= left - 1e-3).all()
    if not any("More was used" in note for note in new.notes) and problem.materials[0].lead_periods:
        assert data.material_supply[:, -1] == pytest.approx(left, abs=1e-3)

    for tank in new.problem.tanks:
        assert (tank.litres_left or 0) <= tank.litres
    needed = data.litres_per_unit @ after.made.sum(axis=1)
    if problem.tanks:
        assert sum(feed.litres for feed in after.feeds) == pytest.approx(needed.sum(), abs=1e-2)


@pytest.mark.parametrize("seed", SEEDS)
def test_with_no_news_the_syrup_that_was_mixed_is_drawn_held_or_discarded(seed):
    (problem, whole), (at,) = planned(seed), moments(seed)
    new = replanned(problem, whole.plan, at)
    after, now = evaluate(new.problem, new.start), plan_minute(problem, at)
    offsets = dict(zip(problem.arrays.period_index, problem.arrays.period_starts, strict=False))
    to_mix = [x.litres for x in whole.batches if x.mix + offsets[x.period] >= now - 1e-6]
    assert sum(x.litres for x in after.batches) == pytest.approx(sum(to_mix), abs=1e-2)
