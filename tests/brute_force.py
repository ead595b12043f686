"""A tiny problem's optimum, by a search that shares no code with the models."""

import itertools
import math
from collections import namedtuple
from datetime import timedelta

import numpy as np
from scipy.optimize import Bounds, LinearConstraint, milp

from planner import Lot, Plan, check

Run = namedtuple("Run", "line period item is_carried minutes cost")


def brute_force(problem):
    """Try every running order, and size its lots with a small program. Infinite if none works."""
    best = math.inf
    for runs in sorted(_schedules(problem), key=_setup_cost):
        if _setup_cost(runs) < best:
            best = min(best, _setup_cost(runs) + _sizing_cost(problem, runs))
    return best


def best_on_a_grid(problem, quantities):
    """The cheapest plan that passes the checker, of those whose lots are of these sizes."""
    best = math.inf
    for runs in sorted(_schedules(problem), key=_setup_cost):
        for sizes in itertools.product(quantities, repeat=len(runs) * (_setup_cost(runs) < best)):
            lots = (
                Lot(problem.periods[run.period].name, problem.items[run.item].name, size, run.line)
                for run, size in zip(runs, sizes, strict=False)
            )
            report = check(problem, Plan(tuple(lots)))
            best = min(best, report.cost.total if report.is_valid else math.inf)
    return best


def _setup_cost(runs):
    return sum(run.cost for run in runs)


def _line_names(problem):
    return [line.name for line in problem.lines] or [None]


def _of_item(problem, line, j, field):
    item = problem.items[j]
    own = [getattr(r, field) for r in problem.line_items if (r.line, r.item) == (line, item.name)]
    return own[0] if own and own[0] is not None else getattr(item, field)


def _efficiency(problem, line, j):
    own = [r for r in problem.line_items if (r.line, r.item) == (line, problem.items[j].name)]
    own += [record for record in problem.lines if record.name == line]
    return next((record.efficiency for record in own if record.efficiency), 1)


def _of_period(problem, line, t, field):
    period = problem.periods[t]
    own = [
        getattr(r, field) for r in problem.line_periods if (r.line, r.period) == (line, period.name)
    ]
    return own[0] if own and own[0] is not None else getattr(period, field)


def _minutes_over(problem):
    """How much of the first period has passed. It knows only lines that have no shifts."""
    if problem.plan_from is None:
        return 0
    return max((problem.plan_from - problem.periods[0].start) / timedelta(minutes=1), 0)


def _has_begun(problem, t):
    return t == 0 and _minutes_over(problem) > 0


def _so_far(problem, line):
    return next((record for record in problem.lines if record.name == line), problem)


def _schedules(problem):
    """Each is a list of runs, by line, then period, in running order."""
    names = [item.name for item in problem.items]
    by_line = []
    for line in problem.lines or [None]:
        initial = (line and line.initial_item) or problem.initial_item
        is_set_up = initial and (problem.carry_over or _has_begun(problem, 0))
        start = names.index(initial) if is_set_up else None
        by_line.append(list(_orders(problem, line, 0, start)))
    schedules = (list(itertools.chain(*orders)) for orders in itertools.product(*by_line))
    return [runs for runs in schedules if all(_keeps(problem, pin, runs) for pin in problem.pins)]


def _orders(problem, line, t, setup_item):
    if t == len(problem.periods):
        yield []
        return
    period, name = problem.periods[t], line and line.name
    made = {record.item for record in problem.line_items if record.line == name}
    items = [j for j, item in enumerate(problem.items) if item.name in made or not made]
    most = _of_period(problem, name, t, "max_lots")
    if most is None:
        has_limit = period.max_tanks is not None and any(item.syrup for item in problem.items)
        most = period.max_tanks if has_limit else math.inf
    if _has_begun(problem, t):
        most = max(most - _so_far(problem, name).lots_so_far, 0)
    is_pinned = any(pin.period == period.name for pin in problem.pins)
    carried = [Run(name, t, setup_item, True, 0, 0)]
    openings = [[]] if setup_item is None else [carried, *[[]] * is_pinned]
    for count in range(min(len(items), most) + 1):
        for order in itertools.permutations(items, count):
            pairs = itertools.pairwise([setup_item, *order])
            runs = [Run(name, t, j, False, *_setup(problem, line, i, j)) for i, j in pairs]
            if any(math.isinf(run.minutes + run.cost) for run in runs):
                continue
            after = (order[-1] if order else setup_item) if problem.carry_over else None
            for opening in openings:
                yield from (opening + runs + rest for rest in _orders(problem, line, t + 1, after))


def _setup(problem, line, i, j):
    """Minutes and cost."""
    if i is None:
        name = line and line.name
        return [_of_item(problem, name, j, field) for field in ("startup_minutes", "startup_cost")]
    own = line and line.changeover_minutes
    minutes = math.inf if i == j else (own or problem.changeover_minutes)[i][j]
    if problem.changeover_costs is None:
        return minutes, minutes * problem.changeover_cost_per_minute
    return minutes, problem.changeover_costs[i][j]


def _keeps(problem, pin, runs):
    found = []  # (position, is carried)
    for line in [pin.line] if pin.line else _line_names(problem):
        own = [r for r in runs if r.line == line and problem.periods[r.period].name == pin.period]
        found += [
            (position, run.is_carried)
            for position, run in enumerate(own, 1)
            if problem.items[run.item].name == pin.item
        ]
    if pin.position:
        return any(position == pin.position for position, _ in found)
    return all(is_carried for _, is_carried in found) if pin.quantity == 0 else bool(found)


class _Sizing:
    """A program with a column for each run, in steps of its item's multiple."""

    def __init__(self, problem, runs):
        self.problem, self.runs, self.columns, self.rows = problem, runs, [], []
        self.steps = []
        for run in runs:
            is_rest = run.is_carried and _has_begun(problem, run.period)
            multiple = 0 if is_rest else problem.items[run.item].lot_multiple
            self.steps.append(multiple or 1)
            cost = self.steps[-1] * _of_item(problem, run.line, run.item, "unit_cost")
            self.column(cost, whole=multiple > 0)

    def column(self, cost=0, upper=np.inf, whole=False):
        self.columns.append((cost, upper, whole))
        return len(self.columns) - 1

    def row(self, terms, lower=-np.inf, upper=np.inf):
        self.rows.append((terms, lower, upper))

    def total(self, per_unit):
        return {k: self.steps[k] * per_unit(run) for k, run in enumerate(self.runs)}

    def optimum(self):
        matrix = np.zeros((len(self.rows), len(self.columns)))
        for index, (terms, _, _) in enumerate(self.rows):
            matrix[index, list(terms)] = list(terms.values())
        cost, upper, whole = zip(*self.columns, strict=True)
        _, at_least, at_most = zip(*self.rows, strict=True)
        outcome = milp(
            cost,
            constraints=LinearConstraint(matrix, at_least, at_most),
            bounds=Bounds(0, upper),
            integrality=whole,
            options={"mip_rel_gap": 0},
        )
        return outcome.fun if outcome.success else math.inf


def _sizing_cost(problem, runs):
    sizing = _Sizing(problem, runs)
    for k, run in enumerate(runs):
        if not run.is_carried:
            terms = {k: sizing.steps[k]}
            goes_on = runs[k + 1 : k + 2] == [Run(run.line, run.period + 1, run.item, True, 0, 0)]
            if goes_on and not problem.min_lot_within_period:
                terms[k + 1] = sizing.steps[k]
            sizing.row(terms, _of_item(problem, run.line, run.item, "min_lot"))
    for t in range(len(problem.periods)):
        for add_rows in (_time, _tanks, _pins, _stock, _materials):
            add_rows(problem, sizing, t)
    return sizing.optimum()


def _time(problem, sizing, t):
    for line in _line_names(problem):
        own = {k: r for k, r in enumerate(sizing.runs) if (r.line, r.period) == (line, t)}
        capacity, overtime, price = (
            _of_period(problem, line, t, field)
            for field in ("capacity_minutes", "overtime_minutes", "overtime_cost")
        )
        if _has_begun(problem, t):
            gone = _minutes_over(problem) + _so_far(problem, line).busy_minutes
            overtime = max(overtime - max(gone - capacity, 0), 0)
            capacity = max(capacity - gone, 0)
        load = {
            k: sizing.steps[k]
            * _of_item(problem, line, run.item, "minutes_per_unit")
            / _efficiency(problem, line, run.item)
            for k, run in own.items()
        }
        left = capacity - sum(run.minutes for run in own.values())
        sizing.row(load | {sizing.column(price, overtime): -1}, upper=left)


def _tanks(problem, sizing, t):
    tanks, size = [sizing.column(whole=True) for _ in problem.syrups], problem.tank_litres
    if tanks:
        used = problem.tanks_so_far if _has_begun(problem, t) else 0
        sizing.row(dict.fromkeys(tanks, 1), 0, max(problem.periods[t].max_tanks - used, 0))
    for syrup, count in zip(problem.syrups, tanks, strict=True):
        litres = [item.syrup_per_unit * (item.syrup == syrup.name) for item in problem.items]
        drawn = sizing.total(lambda run, litres=litres: litres[run.item] * (run.period == t))
        if _has_begun(problem, t):
            drawn[sizing.column(upper=syrup.open_tank_litres)] = -1
        sizing.row(drawn | {count: -size}, syrup.min_litres - size, 0)


def _pins(problem, sizing, t):
    for pin in problem.pins:
        if pin.period == problem.periods[t].name and pin.quantity is not None:

            def counts(run, pin=pin):
                is_item = problem.items[run.item].name == pin.item
                return is_item and run.period == t and pin.line in (None, run.line)

            sizing.row(sizing.total(counts), pin.quantity, pin.quantity)
        if pin.period == problem.periods[t].name and pin.lot_quantity is not None:
            (line,) = [pin.line] if pin.line else _line_names(problem)
            row = [k for k, run in enumerate(sizing.runs) if (run.line, run.period) == (line, t)]
            k = row[pin.position - 1]
            sizing.row({k: sizing.steps[k]}, pin.lot_quantity, pin.lot_quantity)


def _stock(problem, sizing, t):
    period, space, left_over = problem.periods[t], {}, 0
    for j, (item, demand) in enumerate(zip(problem.items, problem.demand, strict=True)):
        owed = sum(demand[: t + 1]) - item.initial_stock + item.initial_backorder
        stock, late = sizing.column(item.holding_cost), sizing.column(item.backorder_cost)
        made = sizing.total(lambda run, j=j: run.item == j and run.period <= t)
        sizing.row(made | {stock: -1, late: 1}, owed, owed)
        space[stock] = item.space_per_unit
        left_over += item.space_per_unit * max(-owed, 0)
        mean = sum(demand) / len(demand)
        closing = _or(item.closing_stock, (problem.closing_cover or 0) * mean)
        if t + 1 < len(demand):
            closing = 0
        if item.safety_stock or closing:
            is_late = sizing.column(upper=1, whole=True)
            sizing.row({late: 1, is_late: -500}, upper=0)
            sizing.row({stock: 1, is_late: 500}, upper=500)
            sizing.row({stock: 1, sizing.column(item.safety_cost): 1}, item.safety_stock)
            price = _or(item.closing_cost, item.backorder_cost / 2)
            sizing.row({stock: 1, sizing.column(price): 1}, closing)
        if item.max_cover is not None:
            coming = [*demand[t + 1 :], *[mean] * item.max_cover][: item.max_cover]
            excess = sizing.column(_or(item.excess_cost, item.backorder_cost))
            sizing.row({stock: 1, excess: -1}, upper=sum(coming))
    if period.warehouse_space is not None and period.overflow_cost is None:
        sizing.row(space, upper=max(period.warehouse_space, left_over))
    elif period.warehouse_space is not None:
        sizing.row(space | {sizing.column(period.overflow_cost): -1}, upper=period.warehouse_space)


def _materials(problem, sizing, t):
    so_far = [period.name for period in problem.periods[: t + 1]]
    for material in (material for material in problem.materials if t < material.lead_periods):
        per = {
            r.item: r.per_unit * (1 + r.scrap)
            for r in problem.recipes
            if r.material == material.name
        }
        uses = [per.get(i.name, 0) + per.get(i.syrup, 0) * i.syrup_per_unit for i in problem.items]
        delivered = sum(
            delivery.quantity
            for delivery in problem.deliveries
            if delivery.material == material.name and delivery.period in so_far
        )
        used = sizing.total(lambda run, uses=uses: uses[run.item] * (run.period <= t))
        sizing.row(used, upper=material.initial_stock + delivered)


def _or(value, default):
    return default if value is None else value
