"""Orders by the day, simulated minute by minute from the rules. It shares no code with the product.

It knows plants whose periods are whole days, with shifts or without, and with no syrup, cleaning
or overtime.
"""

import itertools
import random
from collections import defaultdict
from dataclasses import replace
from datetime import datetime, timedelta

from planner import Actual, Item, Line, Lot, Order, Period, Plan, Problem, Shift, StockBatch

DAY, MINUTE = timedelta(days=1), timedelta(minutes=1)


def tiny_plant(seed, *, items=3, lines=2):
    draw = random.Random(seed)
    first = datetime(2027, 3, draw.choice((1, 4)))  # a Monday or a Thursday
    length, gap = draw.choice(((2, 0), (3, 0), (3, 1), (7, 0)))
    names = [f"I{j}" for j in range(draw.randint(2, items))]
    shifts = draw.choice(((), ((6, 14),), ((22, 6),), ((0, 24),)))
    weekdays = range(draw.choice((5, 7)))

    def some_day():
        return first + draw.randint(-1, 2 * length + gap) * DAY

    return Problem(
        items=tuple(
            Item(
                name=name,
                minutes_per_unit=draw.choice((1, 2, 4)),
                holding_cost=draw.choice((0.05, 0.4)),
                backorder_cost=draw.choice((0.7, 6)),
                initial_stock=draw.choice((0, 0, 200)),
                initial_backorder=draw.choice((0, 0, 0, 100)),
                startup_minutes=draw.choice((0, 60)),
                startup_cost=draw.choice((0, 30)),
                late_cost=draw.choice((None, 0.5, 2)),
                hold_hours=draw.choice((0, 0, 10, 24)),
                min_shelf_days=draw.choice((0, 1)),
            )
            for name in names
        ),
        periods=tuple(
            Period(
                name=f"P{t}",
                start=(start := first + t * (length + gap) * DAY),
                end=start + length * DAY,
                capacity_minutes=None if shifts else 1300 * length,
            )
            for t in range(2)
        ),
        demand=tuple(tuple(draw.choice((0, 300, 600)) for _ in range(2)) for _ in names),
        demand_due=draw.choice(("daily", "period end")),
        orders=tuple(
            Order(
                number=f"SO{k}",
                item=draw.choice(names),
                quantity=draw.choice((100, 200, 300)),
                due=some_day(),
                late_cost=draw.choice((None, None, 0.5, 9)),
            )
            for k in range(draw.randint(1, 6))
        ),
        stock_on_hand=tuple(
            StockBatch(
                item=draw.choice(names),
                quantity=draw.choice((100, 400)),
                best_before=draw.choice((None, some_day())),
                status=draw.choice(("", "", "Blocked")),
            )
            for _ in range(draw.randint(0, 3))
        ),
        shifts=tuple(
            Shift(weekday=day, start_minute=60 * start, end_minute=60 * end)
            for start, end in shifts
            for day in weekdays
        ),
        changeover_minutes=tuple(tuple(draw.choice((30, 90, 400)) for _ in names) for _ in names),
        changeover_cost_per_minute=draw.choice((0.2, 1)),
        carry_over=draw.random() < 0.6,
        runs_per_period=draw.choice((1, 2)),
        lines=tuple(Line(name=f"L{m}") for m in range(draw.randint(1, lines))),
    )


def begun(problem, seed):
    """Start the plan within the first period or the gap after it."""
    draw, (first, second) = random.Random(f"begun {seed}"), problem.periods
    now = first.start + 30 * MINUTE * draw.randrange(1, (second.start - first.start).days * 48)
    names = [item.name for item in problem.items]

    def filling(name):
        end = now - draw.choice((0, 200, 900)) * MINUTE
        return Actual(line="L0", item=name, quantity=150, start=end - 300 * MINUTE, end=end)

    return replace(
        problem,
        plan_from=now,
        items=tuple(
            replace(
                item,
                orders_shipped=draw.choice((0, 0, 100, 400)),
                counted_at=draw.choice((None, None, now - 100 * MINUTE)),
            )
            for item in problem.items
        ),
        lines=tuple(
            replace(
                line, initial_item=draw.choice((None, *names)), busy_minutes=draw.choice((0, 20))
            )
            for line in problem.lines
        ),
        filled_so_far=tuple(map(filling, draw.sample(names, 2))),
    )


class Simulation:
    def __init__(self, problem):
        self.problem, self.first = problem, problem.periods[0].start
        self.day_count = (problem.periods[-1].end - self.first).days
        self.now = self._minute(problem.plan_from or self.first)
        self.today = self.now // 1440
        self.items = {item.name: item for item in problem.items}
        self.open_minutes = {period.name: self._open_minutes(period) for period in problem.periods}
        self.needs = {name: self._needs(j, name) for j, name in enumerate(self.items)}
        self.opening = {name: self._opening_stock(name) for name in self.items}
        self.on_hold = {name: self._on_hold(name) for name in self.items}

    def _minute(self, moment):
        return (moment - self.first) // MINUTE

    def _on_hold(self, name):
        """By day, what was filled before the plan and is still on hold at its midnight."""
        item, held = self.items[name], defaultdict(float)
        counted = self._minute(item.counted_at) if item.counted_at else -10_000
        for row in (row for row in self.problem.filled_so_far if row.item == name):
            minutes = range(self._minute(row.start), self._minute(row.end))
            for at in (at for at in minutes if at >= counted):
                for day in range((at + 60 * item.hold_hours) // 1440):
                    held[day] += row.quantity / len(minutes)
        return held

    def _days_of(self, period):
        return range((period.start - self.first).days, (period.end - self.first).days)

    def _period_of(self, day):
        return [p for p in self.problem.periods if self._days_of(p)[0] <= day][-1]

    def _open_minutes(self, period):
        """Every minute, counted from the first period's start, in which a line can work."""
        days = self._days_of(period)
        minutes = range(1440 * days[0], 1440 * (days[-1] + 1))
        if not self.problem.shifts:
            return minutes[: period.capacity_minutes]
        of_week = {
            (1440 * shift.weekday + shift.start_minute + k) % 10080
            for shift in self.problem.shifts
            for k in range((shift.end_minute - shift.start_minute) % 1440 or 1440)
        }
        return [at for at in minutes if (at + 1440 * self.first.weekday()) % 10080 in of_week]

    def _needs(self, j, name):
        """Each has its late cost, its age, its row in Orders, its day and its quantity."""
        problem, item, needs = self.problem, self.items[name], []
        is_daily, ordered = problem.demand_due == "daily", defaultdict(float)
        ordered[problem.periods[0].name] = item.orders_shipped

        def late_cost(period):
            default = item.backorder_cost / len(self._days_of(period))
            return default if item.late_cost is None else item.late_cost

        for row, order in enumerate(problem.orders):
            age = (order.due - self.first).days
            if order.item == name and age < self.day_count:
                period = self._period_of(max(age, 0))
                ordered[period.name] += order.quantity if age >= 0 else 0
                cost = late_cost(period) if order.late_cost is None else order.late_cost
                needs.append((cost, age, row, max(age, self.today), order.quantity))
        last_row = len(problem.orders)
        weekdays = {shift.weekday for shift in problem.shifts} or range(5)
        for period, forecast in zip(problem.periods, problem.demand[j], strict=True):
            days = self._days_of(period)
            working = [day for day in days if (self.first + day * DAY).weekday() in weekdays]
            days = working if is_daily and working else days[-1:]
            part = max(forecast - ordered[period.name], 0) / len(days)
            cost = late_cost(period) if is_daily else 0
            needs += [(cost, day, last_row, day, part) for day in days if day >= self.today]
        cost = late_cost(problem.periods[0]) if is_daily else 0
        needs.append((cost, self.today - 0.5, last_row, self.today, item.initial_backorder))
        return sorted(needs, key=lambda need: (-need[0], need[1], need[2]))

    def _opening_stock(self, name):
        item = self.items[name]
        batches = [batch for batch in self.problem.stock_on_hand if batch.item == name]
        if not batches:
            return item.initial_stock
        stock = 0
        for batch in sorted(batches, key=lambda batch: batch.best_before or datetime.max):
            if batch.status == "Blocked":
                continue
            last = ((batch.best_before or datetime.max) - self.first).days - item.min_shelf_days
            wanted = sum(need[4] for need in self.needs[name] if need[3] <= last)
            stock += batch.quantity
            if last < self.day_count:
                stock = min(stock, wanted)
        return stock

    def run(self, plan):
        """Return the cost, its late part and each order's day; ``None`` if the lots do not fit."""
        problem, names = self.problem, list(self.items)
        cost, late, complete = 0.0, 0.0, {}
        released, made = defaultdict(float), defaultdict(float)
        for line in problem.lines:
            before = line.initial_item
            for period in problem.periods:
                minutes, used = self.open_minutes[period.name], 0
                if period is problem.periods[0] and self.now:
                    minutes = [at for at in minutes if at >= self.now][line.busy_minutes :]
                elif not problem.carry_over:
                    before = None
                for lot in (x for x in plan.lots if (x.line, x.period) == (line.name, period.name)):
                    item = self.items[lot.item]
                    if before is None:
                        used, cost = used + item.startup_minutes, cost + item.startup_cost
                    elif before != lot.item:
                        change = problem.changeover_minutes[names.index(before)][
                            names.index(lot.item)
                        ]
                        used, cost = (
                            used + change,
                            cost + change * problem.changeover_cost_per_minute,
                        )
                    start, before = used, lot.item
                    used += lot.quantity * item.minutes_per_unit
                    if used > len(minutes):
                        return None
                    for at in minutes[start:used]:
                        released[lot.item, (at + 60 * item.hold_hours) // 1440] += (
                            1 / item.minutes_per_unit
                        )
                    made[lot.item, period.name] += lot.quantity
        for name, item in self.items.items():
            needs = self.needs[name]
            stock, off_hold, balance = 0, 0, self.opening[name]
            left = [need[4] for need in needs]
            for day in range(self.today, self.day_count):
                newly_free = max(self.opening[name] - self.on_hold[name][day], 0) - off_hold
                stock, off_hold = stock + newly_free + released[name, day], off_hold + newly_free
                for k, (late_cost, _, row, due, _) in enumerate(needs):
                    if due <= day:
                        shipped = min(stock, left[k])
                        stock, left[k] = stock - shipped, left[k] - shipped
                        late += late_cost * left[k]
                        if left[k] < 1e-6:
                            complete.setdefault(row, (self.first + day * DAY).date())
            for period in problem.periods:
                balance += made[name, period.name]
                balance -= sum(need[4] for need in needs if self._period_of(need[3]) is period)
                cost += max(item.holding_cost * balance, -item.backorder_cost * balance)
        return cost + late, late, [complete.get(row) for row in range(len(problem.orders))]


def small_plans(problem, quantities=(0, 200, 500), most_lots=2):
    """Yield every plan of one line with up to so many lots of these sizes in each period."""
    names = [item.name for item in problem.items]
    rows = [
        list(zip(order, sizes, strict=True))
        for count in range(most_lots + 1)
        for order in itertools.product(names, repeat=count)
        if all(a != b for a, b in itertools.pairwise(order))
        and all(order.count(name) <= problem.runs_per_period for name in names)
        for sizes in itertools.product(quantities, repeat=count)
    ]
    for chosen in itertools.product(rows, repeat=len(problem.periods)):
        pairs = zip(problem.periods, chosen, strict=True)
        yield Plan(tuple(Lot(p.name, *lot, "L0") for p, row in pairs for lot in row))
