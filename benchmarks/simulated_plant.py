"""A synthetic plant that runs released plans, with new orders, slow shifts and breakdowns.

It keeps its own books of stock, orders and costs, and shares no code with the replan.
"""

import csv
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from datetime import date, datetime, time, timedelta
from pathlib import Path
from random import Random

from planner import Actual, Problem
from planner.core.evaluation import Evaluation, LineUse

DAY, WEEK = timedelta(days=1), timedelta(weeks=1)
_WORKING_DAYS = 5
_ORDER_LINES_A_DAY = 4
_SLOW_SHIFTS, _SLOW_PACE = 0.15, (0.7, 0.95)  # their share, and the range of their speed
_BREAKDOWNS, _BREAKDOWN_HOURS = 0.04, (2, 6)  # their chance on a line and day, and their length


@dataclass
class Need:
    """A customer's order line or, with no ``number``, a day's sales on no order."""

    number: str
    item: str
    quantity: float
    due: date
    late_cost: float
    left: float
    complete: date | None = None


class SimulatedPlant:
    """The sample's weeks of forecast repeat, each with some noise. Events follow from the seed."""

    def __init__(self, sample: Problem, seed: int) -> None:
        assert sample.periods[0].start is not None
        self.sample, self.seed, self.first_day = sample, seed, sample.periods[0].start.date()
        self.items = {item.name: item for item in sample.items}
        self.stock = {item.name: item.initial_stock for item in sample.items}
        self.needs = [
            self._need(order.number, order.item, order.quantity, order.due.date(), order.late_cost)
            for order in sample.orders
        ]
        self.filled: list[Actual] = []
        self.costs: dict[str, float] = defaultdict(float)
        self._setups = {line.name: line.initial_item for line in sample.arrays.lines}
        self._plan: Evaluation | None = None
        self._reached: dict[tuple[str | None, int], float] = {}

    def forecast(self, item: str, week: int) -> float:
        row = self.sample.demand[self.sample.arrays.item_index[item]]
        noise = Random(f"{self.seed} forecast {item} {week}").uniform(0.85, 1.15)
        return row[week] if week < len(row) else round(row[week % len(row)] * noise, -1)

    def follow(self, plan: Evaluation) -> None:
        self._plan, self._reached = plan, defaultdict(float)

    def run_day(self, day: date) -> None:
        """Fill, ship at midnight, and then take the day's new orders."""
        assert self._plan is not None
        for m, use in enumerate(self._plan.lines):
            for row in self._rows(self._plan, use, day):
                self._book(m, row)
        week = (day - self.first_day).days // 7
        if day.weekday() < _WORKING_DAYS:
            self.needs += [self._other_sales(item, week, day) for item in self.items]
        self._ship(day)
        if day.weekday() == 6:
            self._cost_stock(day)
        if day.weekday() < _WORKING_DAYS:
            self._take_orders(day)

    def balance(self, item: str, day: date) -> float:
        """Return the item's stock less what was due before the day and is still open."""
        owed = sum(x.left for x in self.needs if x.item == item and x.due < day)
        return self.stock[item] - owed

    def export(self, folder: Path, since: datetime, day: date) -> None:
        """Write the open orders, the forecast from the day's week on, and the latest actuals."""
        week = (day - self.first_day).days // 7
        weeks = range(week, week + len(self.sample.periods))
        orders = (x for x in self.needs if x.number and x.left > 1e-6)
        _write(
            folder / "orders.csv",
            ["Order", "Item", "Quantity", "Due", "Late cost"],
            ([x.number, x.item, round(x.left, 6), x.due, x.late_cost] for x in orders),
        )
        _write(
            folder / "forecast.csv",
            ["Item", "Week starting", "Forecast"],
            (
                [j, self.first_day + w * WEEK, self.forecast(j, w)]
                for j in self.items
                for w in weeks
            ),
        )
        rows = (row for row in self.filled if row.start >= since)
        _write(
            folder / "actuals.csv",
            ["Line", "Item", "Quantity", "From", "To", "Order"],
            ([x.line, x.item, x.quantity, x.start, x.end, x.order] for x in rows),
        )

    def export_count(self, folder: Path) -> None:
        rows = ([item, round(quantity, 6)] for item, quantity in self.stock.items())
        _write(folder / "stock on hand.csv", ["Item", "Quantity"], rows)

    def _need(
        self, number: str, item: str, quantity: float, due: date, late_cost: float | None = None
    ) -> Need:
        usual = self.items[item].late_cost or self.items[item].backorder_cost / 7
        return Need(number, item, quantity, due, late_cost or usual, left=quantity)

    def _other_sales(self, item: str, week: int, day: date) -> Need:
        monday = self.first_day + week * WEEK
        own = (x for x in self.needs if x.number and x.item == item)
        ordered = sum(x.quantity for x in own if monday <= x.due < monday + WEEK)
        return self._need(
            "", item, max(self.forecast(item, week) - ordered, 0) / _WORKING_DAYS, day
        )

    def _take_orders(self, day: date) -> None:
        random = Random(f"{self.seed} orders {day}")
        for k in range(_ORDER_LINES_A_DAY):
            item, due = random.choice(list(self.items)), day + random.randint(2, 14) * DAY
            due += DAY * (7 - due.weekday() if due.weekday() >= _WORKING_DAYS else 0)
            usual = self.forecast(item, (due - self.first_day).days // 7)
            share = random.uniform(0.6, 1.2) if random.random() < 0.1 else random.uniform(0.1, 0.4)
            quantity = max(round(usual * share, -1), 10)
            self.needs.append(self._need(f"N{day:%m%d}-{k}", item, quantity, due))

    def _ship(self, day: date) -> None:
        due = (x for x in self.needs if x.due <= day and x.complete is None)
        for need in sorted(due, key=lambda x: (-x.late_cost, x.due, not x.number)):
            shipped = min(need.left, self.stock[need.item])
            self.stock[need.item] -= shipped
            need.left -= shipped
            if need.left <= 1e-6:
                need.complete = day
            self.costs["late"] += need.left * need.late_cost

    def _cost_stock(self, day: date) -> None:
        for name, item in self.items.items():
            balance = self.balance(name, day + DAY)
            self.costs["holding"] += item.holding_cost * max(balance, 0)
            self.costs["backorder"] += item.backorder_cost * max(-balance, 0)
            self.costs["safety"] += item.safety_cost * max(item.safety_stock - max(balance, 0), 0)

    def _book(self, m: int, row: Actual) -> None:
        line, j = self.sample.arrays.lines[m], self.sample.arrays.item_index[row.item]
        self.costs["changeover"] += float(line.changeover_cost[self._setups[line.name], j])
        self._setups[line.name] = j
        self.stock[row.item] += row.quantity
        self.filled.append(row)

    def _pace(self, line: str | None, moment: datetime) -> float:
        """Return how many minutes of the plan the line gets through in a minute."""
        day = Random(f"{self.seed} breakdown {line} {moment.date()}")
        if day.random() < _BREAKDOWNS:
            stops = day.uniform(6, 18)
            if stops <= moment.hour + moment.minute / 60 < stops + day.uniform(*_BREAKDOWN_HOURS):
                return 0.0
        shift = Random(f"{self.seed} shift {line} {moment.date()} {moment.hour >= 14}")
        return shift.uniform(*_SLOW_PACE) if shift.random() < _SLOW_SHIFTS else 1.0

    def _rows(self, plan: Evaluation, use: LineUse, day: date) -> list[Actual]:
        """Work through the plan's setups, waits and filling, minute by minute."""
        midnight, line = datetime.combine(day, time()), use.line.name
        t, period = next(
            (t, p) for t, p in enumerate(plan.problem.periods) if p.end and midnight < p.end
        )
        assert period.start is not None
        lots = {x.position: x for x in plan.lots if (x.period, x.line) == (period.name, line)}
        begins, rows = (midnight - period.start) / timedelta(minutes=1), list[Actual]()
        for minute in range(24 * 60):
            hours = use.line.calendars[t].open
            is_open = sum(
                max(min(b, begins + minute + 1) - max(a, begins + minute), 0) for a, b in hours
            )
            if not is_open:
                continue
            now, before = midnight + timedelta(minutes=minute), self._reached[line, t]
            self._reached[line, t] = after = before + is_open * self._pace(line, now)
            for work in (
                x for x in use.work[t] if x.quantity and x.start < after and before < x.end
            ):
                share = (min(after, work.end) - max(before, work.start)) / (work.end - work.start)
                lot, end = lots[work.position], now + timedelta(minutes=1)
                if rows and rows[-1].order == lot.id and (now - rows[-1].end).seconds < 3600:
                    quantity = rows[-1].quantity + share * work.quantity
                    rows[-1] = replace(rows[-1], quantity=quantity, end=end)
                elif share:
                    start = max(now, rows[-1].end) if rows else now
                    end = max(end, start + timedelta(minutes=1))
                    row = Actual(
                        item=lot.item, quantity=share * work.quantity, start=start, end=end
                    )
                    rows.append(replace(row, line=line, order=lot.id))
        whole = (replace(row, quantity=round(row.quantity)) for row in rows)
        return [row for row in whole if row.quantity]


def _write(path: Path, headers: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([headers, *rows])
