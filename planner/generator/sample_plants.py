"""The two synthetic plants in sample_data/."""

from dataclasses import replace
from datetime import datetime, timedelta
from random import Random
from typing import NamedTuple

from planner.core.problem import ChangeoverRule, Downtime, Item, Period, Problem, Shift, Syrup
from planner.generator.demand import with_demand


class _Pack(NamedTuple):
    """The figures are for one case."""

    name: str
    litres: float
    minutes: float
    price: float
    popularity: float


_BOTTLE = _Pack("2 L PET", litres=12.0, minutes=0.075, price=7.8, popularity=1.6)
_SMALL_BOTTLE = _Pack("500 ml PET", litres=6.0, minutes=0.06, price=6.9, popularity=0.9)
_CAN = _Pack("330 ml can", litres=7.92, minutes=0.07, price=9.6, popularity=1.2)
_GLASS = _Pack("750 ml glass", litres=9.0, minutes=0.11, price=11.4, popularity=0.4)

_Range = dict[str, tuple[_Pack, ...]]

_SMALL_RANGE: _Range = {
    "Cola": (_BOTTLE, _CAN),
    "Orange": (_CAN,),
    "Lemon-lime": (_BOTTLE,),
}
_FULL_RANGE: _Range = {
    "Cola": (_BOTTLE, _SMALL_BOTTLE, _CAN, _GLASS),
    "Diet Cola": (_BOTTLE, _SMALL_BOTTLE, _CAN),
    "Orange": (_BOTTLE, _SMALL_BOTTLE, _CAN, _GLASS),
    "Lemon-lime": (_BOTTLE, _SMALL_BOTTLE, _CAN),
    "Ginger Ale": (_BOTTLE, _CAN, _GLASS),
    "Root Beer": (_BOTTLE, _SMALL_BOTTLE, _CAN),
    "Grapefruit": (_SMALL_BOTTLE, _CAN),
    "Tonic": (_CAN, _GLASS),
    "Pineapple": (_BOTTLE, _SMALL_BOTTLE),
    "Cream Soda": (_GLASS,),
}
_RULES = (
    ("Syrup", "*", "*", 20),
    ("Syrup", "Diet Cola", "Cola", 10),
    ("Syrup", "Lemon-lime", "Grapefruit", 15),
    ("Syrup", "Root Beer", "*", 45),  # its taste lingers
    ("Syrup", "Ginger Ale", "*", 35),
    ("Syrup", "*", "Diet Cola", 35),  # no sugar may stay in the line
    ("Pack", "*", "*", 70),
    ("Pack", _BOTTLE.name, _SMALL_BOTTLE.name, 40),
    ("Pack", _SMALL_BOTTLE.name, _BOTTLE.name, 40),
    ("Pack", "*", _GLASS.name, 90),
)
_FIRST_MONDAY = datetime(2027, 3, 1)


def small_sample() -> Problem:
    """4 items, 3 syrups and 3 weeks, with no plant rule: every method solves it at once."""
    random = Random("small sample")
    items = _items(random, _SMALL_RANGE)
    plant = Problem(
        items=items,
        syrups=tuple(Syrup(name=name, min_litres=1000) for name in _SMALL_RANGE),
        periods=tuple(
            Period(name=f"Week {week}", capacity_minutes=2400, max_tanks=12) for week in (1, 2, 3)
        ),
        demand=((0.0,) * 3,) * len(items),
        tank_litres=6000,
        changeover_minutes=tuple(
            tuple(
                5 * random.randint(4, 7) * (source.syrup != target.syrup)
                + 60 * (source.attributes != target.attributes)
                for target in items
            )
            for source in items
        ),
        changeover_cost_per_minute=4,
        unit="cases",
        currency="$",
    )
    return with_demand(plant, random, _sizes(_SMALL_RANGE), load=0.8, round_to=10)


def showcase_sample() -> Problem:
    """27 items, 10 syrups and 5 weeks: whole cases, shifts, carry-over and changeover rules."""
    random = Random("showcase sample")
    items = tuple(replace(item, lot_multiple=1) for item in _items(random, _FULL_RANGE))
    mondays = [_FIRST_MONDAY + timedelta(weeks=week) for week in range(5)]
    weekday_shifts = [(day, hour) for day in range(5) for hour in (6, 14)]
    plant = Problem(
        items=items,
        syrups=tuple(
            Syrup(name=name, min_litres=1500 if len(packs) > 2 else 1000)
            for name, packs in _FULL_RANGE.items()
        ),
        periods=tuple(
            Period(
                name=f"Week {monday.isocalendar().week}",
                max_tanks=24,
                start=monday,
                end=monday + timedelta(weeks=1),
            )
            for monday in mondays
        ),
        demand=((0.0,) * len(mondays),) * len(items),
        tank_litres=6000,
        changeover_rules=tuple(
            ChangeoverRule(attribute=attribute, from_value=source, to_value=target, minutes=minutes)
            for attribute, source, target, minutes in _RULES
        ),
        changeover_cost_per_minute=6,
        carry_over=True,
        initial_item=items[0].name,
        shifts=tuple(
            Shift(weekday=day, start_minute=60 * hour, end_minute=60 * (hour + 8))
            for day, hour in [*weekday_shifts, (5, 6)]
        ),
        downtime=(
            _downtime(mondays[1] + timedelta(days=2, hours=6), 8, "Filler maintenance"),
            _downtime(mondays[3] + timedelta(days=4), 24, "Public holiday"),
        ),
        unit="cases",
        currency="$",
    )
    return with_demand(plant, random, _sizes(_FULL_RANGE), load=0.8, round_to=10)


def _downtime(start: datetime, hours: int, reason: str) -> Downtime:
    return Downtime(start=start, end=start + timedelta(hours=hours), reason=reason)


def _sizes(packs_by_flavour: _Range) -> list[float]:
    """The flavours are listed from the best seller down."""
    ranked = enumerate(packs_by_flavour.values(), start=1)
    return [4 * pack.popularity / rank for rank, packs in ranked for pack in packs]


def _items(random: Random, packs_by_flavour: _Range) -> tuple[Item, ...]:
    """A drink is about one part syrup in six. A week in stock costs about 1% of the price."""
    syrup_share = {flavour: random.uniform(0.15, 0.18) for flavour in packs_by_flavour}
    return tuple(
        Item(
            name=f"{flavour} {pack.name}",
            syrup=flavour,
            minutes_per_unit=pack.minutes,
            syrup_per_unit=round(pack.litres * syrup_share[flavour], 2),
            holding_cost=round(pack.price * random.uniform(0.008, 0.011), 3),
            backorder_cost=round(pack.price * random.uniform(0.5, 0.7), 1),
            attributes=(("Pack", pack.name),),
        )
        for flavour, packs in packs_by_flavour.items()
        for pack in packs
    )
