"""Synthetic customer orders and a stock list that suit a plant's forecast."""

import math
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, time, timedelta
from random import Random

from planner.core.calendar import MINUTES_A_DAY
from planner.core.days import Days
from planner.core.problem import Order, Problem, Shift, StockBatch
from planner.core.stock_on_hand import FREE

_A_MONDAY = datetime(2027, 3, 1)
_KEY_ACCOUNT = "Supermarket A"  # it fines late deliveries
_CUSTOMERS = (
    _KEY_ACCOUNT, "Supermarket B", "Discounter A", "Wholesaler A", "Wholesaler B", "Caterer A",
    "Vending operator A",
)  # fmt: skip
_LINES_AN_ORDER = (2, 5)
_LARGEST_LINE = 0.3  # of the item's forecast for the period
_OVERDUE_LINES = 2
_MIN_SHELF_DAYS = 30


def with_dates(plant: Problem) -> Problem:
    """Return the plant on calendar weeks, with one daily shift that holds a line's capacity.

    It works from Monday to Friday if that is enough. A short first period starts in mid-week.
    """
    minutes = [period.capacity_minutes or 0.0 for period in plant.periods]
    weekdays = 5 if max(minutes) <= 5 * MINUTES_A_DAY else 7
    hours = math.ceil(max(minutes) / weekdays / 60)
    if hours > 24:
        lines = math.ceil(len(plant.arrays.lines) * max(minutes) / (7 * MINUTES_A_DAY))
        raise ValueError(f"With orders, so many items need {lines} lines to fit in a week.")
    opens = min(6, 24 - hours)
    periods = tuple(
        replace(
            period,
            start=_A_MONDAY + timedelta(weeks=t, days=weekdays - math.ceil(own / hours / 60)),
            end=_A_MONDAY + timedelta(weeks=t + 1),
        )
        for t, (period, own) in enumerate(zip(plant.periods, minutes, strict=True))
    )
    shifts = tuple(
        Shift(weekday=day, start_minute=60 * opens, end_minute=60 * ((opens + hours) % 24))
        for day in range(weekdays)
    )
    return replace(plant, periods=periods, shifts=shifts)


def with_orders(plant: Problem, random: Random, count: int, round_to: int = 1) -> Problem:
    """Return the dated plant with ``count`` order lines, and the rest of its forecast due daily.

    The orders take up most of the first period's forecast, and less of each later one.
    """
    days = Days(plant)
    booked = [math.exp(-3 * (t / len(plant.periods)) ** 1.5) for t in range(len(plant.periods))]
    heads = sorted(_order_heads(plant, random, days, booked, count))
    sizes: dict[tuple[int, int], list[float]] = defaultdict(list)
    for _, t, _, items in heads:
        for j in items:
            sizes[j, t].append(random.uniform(0.4, 1.6))
    quantities = {}
    for (j, t), own in sizes.items():
        share = min(booked[t] * random.uniform(0.75, 1.1), _LARGEST_LINE * len(own))
        quantities[j, t] = [plant.demand[j][t] * share * size / sum(own) for size in own]
    orders = [
        Order(
            number=f"SO-{10001 + k}",
            item=plant.items[j].name,
            quantity=float(max(round(quantities[j, t].pop() / round_to), 1) * round_to),
            due=datetime.combine(days.dates[day], time()),
            customer=customer,
            late_cost=round(plant.items[j].backorder_cost / 2, 1)
            if customer == _KEY_ACCOUNT
            else None,
        )
        for k, (day, t, customer, items) in enumerate(heads)
        for j in items
    ]
    overdue = datetime.combine(days.first, time()) - timedelta(days=3)
    for k in range(_OVERDUE_LINES if count > 10 * _OVERDUE_LINES else 0):
        orders[k] = replace(orders[k], number="SO-10000", customer=_CUSTOMERS[-1], due=overdue)
    return replace(plant, orders=tuple(orders), demand_due="daily")


def _order_heads(
    plant: Problem, random: Random, days: Days, booked: list[float], count: int
) -> Iterator[tuple[int, int, str, list[int]]]:
    """Yield each order's day, period, customer and items. Best sellers are ordered most often."""
    by_period = list(zip(*plant.demand, strict=True))
    weights = [share * sum(column) for share, column in zip(booked, by_period, strict=True)]
    popularity = [[math.sqrt(amount) for amount in column] for column in by_period]
    while count and any(weights):
        (t,) = random.choices(range(len(weights)), weights)
        size = min(random.randint(*_LINES_AN_ORDER), count)
        items = sorted(set(random.choices(range(len(plant.items)), popularity[t], k=size)))
        yield random.choice(days.working_days(t)), t, random.choice(_CUSTOMERS), items
        count -= len(items)


def with_stock_list(plant: Problem, random: Random, round_to: int = 1) -> Problem:
    """Return the dated plant with its initial stock in batches.

    Two more batches are added: one is blocked, and one expires before all of it can be sold.
    """
    today = datetime.combine(Days(plant).first, time())
    rows = []
    for item in plant.items:
        older = round(item.initial_stock * random.uniform(0.2, 0.5) / round_to) * round_to
        for quantity, keeps in (older, 120), (item.initial_stock - older, 160):
            rows.append((item.name, quantity, keeps + random.randint(0, 20), FREE))
    first_period = plant.arrays.demand[:, 0].tolist()
    for j, share, keeps, status in (
        (random.randrange(len(plant.items)), 0.3, 170, "Blocked"),
        (random.randrange(len(plant.items)), 0.8, _MIN_SHELF_DAYS + 1, FREE),
    ):
        quantity = round(share * first_period[j] / round_to) * round_to
        rows.append((plant.items[j].name, quantity, keeps, status))
    batches = (
        StockBatch(
            item=name,
            quantity=float(quantity),
            batch=f"B{7001 + k}",
            best_before=today + timedelta(days=keeps),
            status=status,
        )
        for k, (name, quantity, keeps, status) in enumerate(rows)
        if quantity
    )
    index = plant.arrays.item_index
    return replace(
        plant,
        items=tuple(replace(item, min_shelf_days=_MIN_SHELF_DAYS) for item in plant.items),
        stock_on_hand=tuple(sorted(batches, key=lambda batch: index[batch.item])),
    )
