"""Seeded tiny problems, and their optimum by a search that shares no code with the models."""

import itertools
import math
import random

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from planner import InputError, Item, Period, Pin, Problem, Syrup


def random_problem(seed, *, items=None, periods=None, triangle=None, rules=False, pins=False):
    for attempt in range(1000):
        try:
            draw = random.Random(f"{seed}/{attempt}")
            return _drawn(draw, items, periods, triangle, rules, pins)
        except InputError:  # a minimum lot that no period can hold
            continue
    raise AssertionError("no sound problem was drawn")


def _drawn(draw, size, horizon, triangle, rules, pins):
    size, horizon = size or draw.randint(1, 3), horizon or draw.randint(1, 2)
    triangle = draw.random() < 0.5 if triangle is None else triangle

    def rule(*values):
        return draw.choice(values) if rules and draw.random() < 0.35 else 0

    def matrix():
        choices = range(6, 12) if triangle else (0, 1, 2, 5, 20, 40)
        return tuple(
            tuple(
                0 if i == j else math.inf if not triangle and rule(0, 1) else draw.choice(choices)
                for j in range(size)
            )
            for i in range(size)
        )

    def item(j):
        syrup = None if rule(0, 1) else draw.choice("ST")
        return Item(
            name=f"I{j}",
            syrup=syrup,
            minutes_per_unit=0 if rule(0, 0, 1) else draw.choice((0.5, 1, 1.3)),
            syrup_per_unit=draw.choice((0.7, 1, 2)) if syrup else 0,
            holding_cost=draw.choice((0, 0.1, 0.5, 2)),
            backorder_cost=draw.choice((0.2, 3, 20, 20)),
            initial_stock=draw.choice((0, 0, 7, 30)),
            initial_backorder=draw.choice((0, 0, 0, 9)),
            min_lot=rule(5, 18, 33),
            lot_multiple=rule(1, 4, 15),
            startup_minutes=rule(3, 25),
            startup_cost=rule(2, 30),
            safety_stock=rule(5, 14),
            safety_cost=rule(0.3, 4, 50) + rule(1),
        )

    def pin():
        return Pin(
            period=f"P{draw.randrange(horizon)}",
            item=f"I{draw.randrange(size)}",
            quantity=draw.choice((None, None, 0, 12, 30)),
            position=draw.choice((None, None, 1, 2, 3)),
        )

    carry_over = rules and draw.random() < 0.5
    return Problem(
        items=tuple(item(j) for j in range(size)),
        syrups=tuple(Syrup(name=s, min_litres=draw.choice((0, 10, 25, 40))) for s in "ST"),
        periods=tuple(
            Period(
                name=f"P{t}",
                capacity_minutes=draw.choice((0, 30, 60, 60, 100, 200)),
                max_tanks=draw.choice((1, 2, 4, 6)),
                max_lots=draw.choice((None, 2, size)),
                overtime_minutes=rule(10, 40),
                overtime_cost=draw.choice((0.1, 2)),
            )
            for t in range(horizon)
        ),
        demand=tuple(
            tuple(draw.choice((0, 4, 11.5, 20, 37)) for _ in range(horizon)) for _ in range(size)
        ),
        tank_litres=40,
        changeover_minutes=matrix(),
        changeover_costs=matrix(),
        carry_over=carry_over,
        initial_item=f"I{draw.randrange(size)}" if carry_over and draw.random() < 0.6 else None,
        pins=tuple(pin() for _ in range(draw.randint(1, 2) if pins else 0)),
    )


def brute_force(problem):
    """Try every running order, and size its lots with a small program. Infinite if none works."""
    best = math.inf
    names = [item.name for item in problem.items]
    line = names.index(problem.initial_item) if problem.initial_item else None
    for orders in sorted(_orders(problem, 0, line), key=_setup_cost):
        if _setup_cost(orders) < best:
            best = min(best, _setup_cost(orders) + _sizing_cost(problem, orders))
    return best


def _setup_cost(orders):
    return sum(cost for lots in orders for _, _, _, cost in lots)


def _orders(problem, t, line):
    """By period, lists of (item, is carried, setup minutes, setup cost)."""
    if t == len(problem.periods):
        yield []
        return
    period, size = problem.periods[t], len(problem.items)
    most = period.max_tanks if period.max_lots is None else period.max_lots
    is_pinned = any(pin.period == period.name for pin in problem.pins)
    openings = [[]] if line is None else [[(line, True, 0, 0)], *[[]] * is_pinned]
    for count in range(min(size, most) + 1):
        for order in itertools.permutations(range(size), count):
            lots = [_setup(problem, i, j) for i, j in itertools.pairwise([line, *order])]
            if any(math.isinf(minutes + cost) for _, _, minutes, cost in lots):
                continue
            after = (order[-1] if order else line) if problem.carry_over else None
            for opening in openings:
                if _keeps_pins(problem, period, opening + lots):
                    yield from ([opening + lots, *rest] for rest in _orders(problem, t + 1, after))


def _setup(problem, i, j):
    if i is None:
        return j, False, problem.items[j].startup_minutes, problem.items[j].startup_cost
    minutes = math.inf if i == j else problem.changeover_minutes[i][j]
    if problem.changeover_costs is None:
        return j, False, minutes, minutes * problem.changeover_cost_per_minute
    return j, False, minutes, problem.changeover_costs[i][j]


def _keeps_pins(problem, period, lots):
    names = [problem.items[j].name for j, *_ in lots]
    set_up = [name for name, lot in zip(names, lots, strict=True) if not lot[1]]
    return all(
        names[pin.position - 1 : pin.position] == [pin.item]
        if pin.position
        else pin.item not in set_up
        if pin.quantity == 0
        else pin.item in names
        for pin in problem.pins
        if pin.period == period.name
    )


def _sizing_cost(problem, orders):
    columns, rows = [], []

    def column(cost=0, upper=np.inf, whole=False):
        columns.append((cost, upper, whole))
        return len(columns) - 1

    runs = [  # (period, item, is carried, column, units per step of the column)
        (t, j, is_carried, column(whole=step > 0), step or 1)
        for t, lots in enumerate(orders)
        for j, is_carried, _, _ in lots
        for step in [problem.items[j].lot_multiple]
    ]
    for index, (t, j, is_carried, lot, step) in enumerate(runs):
        goes_on = [run for run in runs[index + 1 : index + 2] if run[2] and run[0] == t + 1]
        if not is_carried:
            terms = {lot: step} | {run[3]: run[4] for run in goes_on}
            rows.append((terms, problem.items[j].min_lot, np.inf))
    for t, period in enumerate(problem.periods):
        now = [(problem.items[j], lot, step) for u, j, _, lot, step in runs if u == t]
        load = {lot: step * item.minutes_per_unit for item, lot, step in now}
        load[column(period.overtime_cost, period.overtime_minutes)] = -1
        rows.append((load, -np.inf, period.capacity_minutes - sum(lot[2] for lot in orders[t])))
        tanks = [column(whole=True) for _ in problem.syrups]
        rows.append((dict.fromkeys(tanks, 1), 0, period.max_tanks))
        for syrup, count in zip(problem.syrups, tanks, strict=True):
            drawn = {lot: s * i.syrup_per_unit for i, lot, s in now if i.syrup == syrup.name}
            size = problem.tank_litres
            rows.append((drawn | {count: -size}, syrup.min_litres - size, 0))
        for pin in problem.pins:
            if pin.period == period.name and pin.quantity is not None:
                made = {lot: step for item, lot, step in now if item.name == pin.item}
                rows.append((made, pin.quantity, pin.quantity))
        for j, item in enumerate(problem.items):
            owed = sum(problem.demand[j][: t + 1]) - item.initial_stock + item.initial_backorder
            stock, late = column(item.holding_cost), column(item.backorder_cost)
            made = {lot: step for u, i, _, lot, step in runs if i == j and u <= t}
            rows.append((made | {stock: -1, late: 1}, owed, owed))
            if item.safety_stock:
                is_late = column(upper=1, whole=True)
                rows.append(({late: 1, is_late: -500}, -np.inf, 0))
                rows.append(({stock: 1, is_late: 500}, -np.inf, 500))
                rows.append(({stock: 1, column(item.safety_cost): 1}, item.safety_stock, np.inf))
    matrix = np.zeros((len(rows), len(columns)))
    for index, (terms, _, _) in enumerate(rows):
        matrix[index, list(terms)] = list(terms.values())
    cost, upper, whole = zip(*columns, strict=True)
    outcome = milp(
        cost,
        constraints=LinearConstraint(matrix, [r[1] for r in rows], [r[2] for r in rows]),
        bounds=Bounds(0, upper),
        integrality=whole,
        options={"mip_rel_gap": 0},
    )
    return outcome.fun if outcome.success else math.inf
