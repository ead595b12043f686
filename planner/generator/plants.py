"""Synthetic plants of any size, with costs and speeds near those of the paper's Table 1."""

import math
from collections.abc import Iterator
from random import Random
from typing import Any

import numpy as np

from planner.core.problem import Item, Matrix, Period, Problem, Syrup
from planner.generator.demand import with_demand
from planner.generator.filling_lines import with_cleaning, with_lines, with_room, with_rules_by_line
from planner.generator.materials import with_materials, with_warehouse
from planner.generator.orders import with_dates, with_orders, with_stock_list

_FLAVOURS = (
    "Cola", "Orange", "Lemon-lime", "Diet Cola", "Ginger Ale", "Root Beer", "Grapefruit",
    "Cream Soda", "Pineapple", "Tonic", "Mango", "Black Cherry", "Passion Fruit", "Raspberry",
    "Peach", "Bitter Lemon", "Mandarin", "Strawberry", "Elderflower", "Watermelon", "Tamarind",
    "Blackcurrant", "Pear", "Guava", "Cranberry", "Lychee",
)  # fmt: skip
_PACKS = (
    "2 L PET", "330 ml can", "500 ml PET", "750 ml glass", "1.25 L PET", "200 ml glass", "3 L PET",
    "440 ml can",
)  # fmt: skip
_MINUTES_AN_ITEM = 245  # capacity grows with the range, so that lots keep their size
_FIRST_PERIOD_SHARE = 0.4  # planning starts in mid-week
_TANK_LITRES = 8000
_MIN_LITRES = 1500

# Lists of coprime lengths, so that a set mixes them.
_LOADS = (0.85, 0.6, 0.95, 0.75, 0.9)
_COSTS_PER_MINUTE = (8, 2, 20)
_STRUCTURED_AND_TRIANGLE = ((True, True), (True, True), (False, True), (True, False))


def random_plant(
    seed: int,
    *,
    items: int = 27,
    syrups: int = 10,
    periods: int = 5,
    lines: int = 1,
    load: float = 0.85,
    changeover_cost_per_minute: float = 8,
    structured: bool = True,
    triangle_inequality: bool = True,
    carry_over: bool = False,
    room: bool = False,
    cleaning: bool = False,
    materials: bool = False,
    warehouse: bool = False,
    orders: int = 0,
) -> Problem:
    """A plant whose net demand, changeovers and cleanings take the share ``load`` of each line.

    ``structured`` changeovers are a flavour's rinse plus a pack's retooling; others are random.
    There are never more syrups than items. ``room``, ``materials`` and ``warehouse`` add their
    sheets and change nothing else, so that a plant can be compared with and without them.
    So many lines of ``orders`` bring dates, shifts, a daily forecast and a stock list with them.
    """
    if min(items, syrups, periods, lines) < 1:
        raise ValueError("A plant needs at least one item, one syrup, one period and one line.")
    if lines > items:
        raise ValueError("A plant needs at least as many items as lines.")
    if not 0 < load < math.inf:
        raise ValueError("The load must be a fraction above 0, such as 0.85.")
    random = Random(f"plant {seed}")
    flavours = _names(_FLAVOURS, min(syrups, items))
    products = _items(random, flavours, items, lines)
    plant = Problem(
        items=products,
        syrups=tuple(Syrup(name=name, min_litres=_MIN_LITRES) for name in flavours),
        periods=_periods(items, periods, lines),
        demand=((0.0,) * periods,) * items,
        tank_litres=_TANK_LITRES,
        changeover_minutes=_changeovers(random, products, structured, triangle_inequality),
        changeover_cost_per_minute=changeover_cost_per_minute,
        carry_over=carry_over,
        initial_item=products[0].name if carry_over else None,
    )
    if lines > 1:
        plant = with_lines(plant, random, lines)
        if structured and triangle_inequality:
            plant = with_rules_by_line(plant, random)
    if cleaning:
        plant = with_cleaning(plant, Random(f"cleaning {seed}"))
    # A few items sell most, so a week of a small one does not fill a tank to its minimum.
    sizes = [min(max(random.lognormvariate(0, 0.9), 0.08), 8.0) for _ in products]
    plant = with_demand(plant, random, sizes, load)
    if room:
        plant = with_room(plant, Random(f"room {seed}"))
    if materials:
        plant = with_materials(plant, Random(f"materials {seed}"))
    if warehouse:
        plant = with_warehouse(plant)
    if orders:
        random = Random(f"orders {seed}")
        plant = with_stock_list(with_orders(with_dates(plant), random, orders), random)
    return plant


def plant_set(
    count: int, seed: int = 0, *, load: float | None = None, **shape: Any
) -> Iterator[tuple[str, Problem]]:
    """Plants that differ in changeover cost, kind of matrix and, unless it is given, load.

    Each comes with a description. ``shape`` goes to ``random_plant``.
    """
    for number in range(count):
        share = _LOADS[number % len(_LOADS)] if load is None else load
        rate = _COSTS_PER_MINUTE[number % len(_COSTS_PER_MINUTE)]
        structured, triangle = _STRUCTURED_AND_TRIANGLE[number % len(_STRUCTURED_AND_TRIANGLE)]
        matrix = "structured" if structured else "unstructured"
        broken = "" if triangle else ", breaks the triangle inequality"
        yield (
            f"load {share:.0%}, changeovers at {rate} a minute, {matrix}{broken}",
            random_plant(
                seed + number,
                load=share,
                changeover_cost_per_minute=rate,
                structured=structured,
                triangle_inequality=triangle,
                **shape,
            ),
        )


def _names(known: tuple[str, ...], count: int) -> list[str]:
    rounds = (divmod(index, len(known)) for index in range(count))
    return [f"{known[place]} no. {lap + 1}" if lap else known[place] for lap, place in rounds]


def _items(random: Random, flavours: list[str], count: int, lines: int) -> tuple[Item, ...]:
    """Every flavour comes in at least one pack, and there is a pack for each line."""
    packs = _names(_PACKS, max(math.ceil(1.4 * count / len(flavours)), 2 * lines - 1))
    speed = {pack: round(random.uniform(0.03, 0.06), 3) for pack in packs}
    pairs = [(flavour, pack) for flavour in flavours for pack in packs]
    if lines == 1:
        chosen = {(flavour, random.choice(packs)) for flavour in flavours}
    else:
        turns = range(max(len(flavours), lines))
        chosen = {(flavours[k % len(flavours)], packs[k % len(packs)]) for k in turns}
    chosen.update(random.sample([p for p in pairs if p not in chosen], count - len(chosen)))
    return tuple(
        Item(
            name=f"{flavour} {pack}",
            syrup=flavour,
            minutes_per_unit=speed[pack],
            syrup_per_unit=round(random.uniform(0.237, 0.290), 3),
            holding_cost=round(random.uniform(0.028, 0.046), 4),
            backorder_cost=round(random.uniform(15, 18.9), 2),
            attributes=(("Pack", pack),),
        )
        for flavour, pack in pairs
        if (flavour, pack) in chosen
    )


def _periods(items: int, count: int, lines: int) -> tuple[Period, ...]:
    first_share = _FIRST_PERIOD_SHARE if count > 2 else 1.0
    return tuple(
        Period(
            name=f"Week {t + 1}",
            capacity_minutes=round(share * _MINUTES_AN_ITEM * items / lines),
            max_tanks=math.ceil(items * (1 + share) / 2),
        )
        for t, share in enumerate([first_share] + [1.0] * (count - 1))
    )


def _changeovers(
    random: Random, items: tuple[Item, ...], structured: bool, triangle_inequality: bool
) -> Matrix:
    steps: dict[tuple[object, object], float] = {}
    strength = {item.syrup: random.random() for item in items}

    def step(source: object, target: object, shortest: float, longest: float) -> float:
        if source == target:
            return 0.0
        return steps.setdefault((source, target), random.uniform(shortest, longest))

    def between(source: Item, target: Item) -> float:
        if not structured:
            return step(source.name, target.name, 25, 150)
        # A mild flavour after a strong one needs the longer rinse.
        rinse = 35 * max(strength[source.syrup] - strength[target.syrup], 0.0)
        rinse += step(source.syrup, target.syrup, 15, 30)
        return rinse + step(source.attributes, target.attributes, 45, 95)

    minutes = np.array([[between(source, target) for target in items] for source in items])
    if not triangle_inequality:
        minutes *= [[random.uniform(0.55, 1.45) for _ in items] for _ in items]
    minutes = minutes.round()
    for via in range(len(items) if triangle_inequality else 0):
        minutes = np.minimum(minutes, minutes[:, [via]] + minutes[[via], :])
    return tuple(map(tuple, minutes.tolist()))
