"""The synthetic sample of a whole plant: three lines, a syrup room, materials and orders."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from random import Random

from planner.core.calendar import SYRUP_ROOM
from planner.core.problem import Downtime, Item, Line, LineItem, Problem, Recipe, Syrup, Tank
from planner.generator.demand import with_demand
from planner.generator.materials import with_materials, with_warehouse
from planner.generator.orders import with_orders, with_stock_list
from planner.generator.sample_range import (
    BOTTLE,
    CAN,
    FULL_RANGE,
    GLASS,
    RULES,
    SMALL_BOTTLE,
    Range,
    items_of,
    shifts,
    sizes_of,
    weeks,
)

_WEEKS = 4
_ORDER_LINES = 120
_SAFETY_WEEKS = 0.8
_LARGE_PET, _SMALL_PET, _CANS = "Large PET", "Small PET", "Cans"
_RANGE: Range = {
    flavour: tuple(pack for pack in packs if pack != GLASS)
    for flavour, packs in FULL_RANGE.items()
    if packs != (GLASS,)
}
_MINUTES_A_CASE = {
    _LARGE_PET: {BOTTLE: BOTTLE.minutes, SMALL_BOTTLE: 0.08},
    _SMALL_PET: {SMALL_BOTTLE: SMALL_BOTTLE.minutes, BOTTLE: 0.11},
    _CANS: {CAN: CAN.minutes},
}
_PIECES_A_CASE = {BOTTLE: 6, SMALL_BOTTLE: 12, CAN: 24}
_PALLETS_A_CASE = {BOTTLE.name: 1 / 80, SMALL_BOTTLE.name: 1 / 125, CAN.name: 1 / 100}
_OUT_OF_STOCK = "Tonic concentrate"  # so that the sample has a late item to ask about


def three_line_sample() -> Problem:
    random = Random("three-line sample")
    items = tuple(map(_in_the_warehouse, items_of(random, _RANGE)))
    plant = Problem(
        items=items,
        syrups=tuple(
            Syrup(
                name=name,
                min_litres=2000 if len(packs) > 2 else 1500,
                mixing_minutes=90 if name == "Diet Cola" else 120,  # no sugar to dissolve
                keeps_hours=24 if name in ("Orange", "Grapefruit", "Pineapple") else 48,
            )
            for name, packs in _RANGE.items()
        ),
        periods=weeks(datetime(2027, 3, 1), _WEEKS),
        demand=((0.0,) * _WEEKS,) * len(items),
        lines=tuple(
            Line(
                name=name,
                initial_item=f"Cola {next(iter(packs)).name}",
                clean_every_hours=24,
                cleaning_minutes=60,
                cleaning_cost=150,
            )
            for name, packs in _MINUTES_A_CASE.items()
        ),
        line_items=tuple(
            LineItem(line=line, item=f"{flavour} {pack.name}", minutes_per_unit=minutes[pack])
            for line, minutes in _MINUTES_A_CASE.items()
            for flavour, packs in _RANGE.items()
            for pack in packs
            if pack in minutes
        ),
        tanks=(
            Tank(name="Tank 1", litres=16_000, lines=(_LARGE_PET, _SMALL_PET)),
            Tank(name="Tank 2", litres=16_000, lines=(_LARGE_PET, _CANS)),
            Tank(name="Tank 3", litres=12_000),
            Tank(name="Tank 4", litres=8000),
            Tank(name="Tank 5", litres=8000),
        ),
        changeover_rules=tuple(rule for rule in RULES if rule.to_value != GLASS.name),
        changeover_cost_per_minute=6,
        carry_over=True,
        shifts=(
            *shifts((6, 14), (14, 22), line=_LARGE_PET),
            *shifts((6, 14), line=_SMALL_PET),
            *shifts((6, 14), (14, 22), line=_CANS),
            *shifts((4, 22), line=SYRUP_ROOM),
        ),
        downtime=(
            Downtime(
                start=datetime(2027, 3, 10),
                end=datetime(2027, 3, 11),
                reason="Blower maintenance",
                line=_LARGE_PET,
            ),
            Downtime(
                start=datetime(2027, 3, 26), end=datetime(2027, 3, 27), reason="Public holiday"
            ),
        ),
        closing_cover=1,
        unit="cases",
        currency="$",
    )
    plant = with_demand(plant, random, sizes_of(_RANGE), load=0.72, round_to=10)
    plant = replace(plant, items=tuple(map(_with_safety_stock, plant.items, plant.demand)))
    sales = Random("three-line orders")
    plant = _with_a_late_order(with_orders(plant, sales, _ORDER_LINES, round_to=10))
    plant = with_stock_list(plant, sales, round_to=10)
    plant = with_materials(plant, random, list(_recipes()), share_to_buy=0.06, margin=(1.4, 1.8))
    plant = replace(
        plant,
        materials=tuple(
            replace(m, initial_stock=0, lead_periods=1) if m.name == _OUT_OF_STOCK else m
            for m in plant.materials
        ),
        deliveries=tuple(d for d in plant.deliveries if d.material != _OUT_OF_STOCK),
    )
    return with_warehouse(plant, margin=1.15, overflow_cost=12)


def _with_a_late_order(plant: Problem) -> Problem:
    """The first order for the item that cannot be made yet asks for more than is in stock."""
    item = next(item for item in plant.items if f"{item.syrup} concentrate" == _OUT_OF_STOCK)
    first = next(order for order in plant.orders if order.item == item.name)
    larger = replace(first, quantity=round(1.1 * item.initial_stock, -2))
    return replace(plant, orders=tuple(larger if x is first else x for x in plant.orders))


def _in_the_warehouse(item: Item) -> Item:
    """Its speed is its lines'. A diet drink loses its sweetness, so it may not stand for long."""
    return replace(
        item,
        minutes_per_unit=None,
        space_per_unit=_PALLETS_A_CASE[dict(item.attributes)["Pack"]],
        max_cover=2 if item.syrup == "Diet Cola" else None,
    )


def _with_safety_stock(item: Item, demand: tuple[float, ...]) -> Item:
    """Without it, the first week would live off the opening stock and the lines would stand."""
    stock = round(_SAFETY_WEEKS * sum(demand) / len(demand), -1)
    return replace(item, safety_stock=stock, safety_cost=round(4 * item.holding_cost, 2))


def _recipes() -> Iterator[tuple[Recipe, str]]:
    """Each with its material's unit."""
    for flavour, packs in _RANGE.items():
        sweetness = ("Sweetener", 0.003) if flavour == "Diet Cola" else ("Sugar", 0.62)
        for material, kilos in (f"{flavour} concentrate", 0.012), sweetness, ("Citric acid", 0.006):
            yield Recipe(item=flavour, material=material, per_unit=kilos), "kg"
        for pack in packs:
            item = f"{flavour} {pack.name}"
            bottle = f"Preform {pack.name}", "Cap", f"Label {item}"
            for material in (f"Printed can {flavour}", "Can end") if pack == CAN else bottle:
                yield Recipe(item=item, material=material, per_unit=_PIECES_A_CASE[pack]), "pieces"
            for material, kilos in ("Shrink film", 0.03), ("CO2", round(0.008 * pack.litres, 3)):
                yield Recipe(item=item, material=material, per_unit=kilos), "kg"
