"""The drinks, changeovers and calendar that the synthetic samples share."""

from collections.abc import Iterable
from datetime import datetime, timedelta
from random import Random
from typing import Any, NamedTuple

from planner.core.problem import ChangeoverRule, Item, Period, Shift


class Pack(NamedTuple):
    """The figures are for one case."""

    name: str
    litres: float
    minutes: float
    price: float
    popularity: float


BOTTLE = Pack("2 L PET", litres=12.0, minutes=0.075, price=7.8, popularity=1.6)
SMALL_BOTTLE = Pack("500 ml PET", litres=6.0, minutes=0.06, price=6.9, popularity=0.9)
CAN = Pack("330 ml can", litres=7.92, minutes=0.07, price=9.6, popularity=1.2)
GLASS = Pack("750 ml glass", litres=9.0, minutes=0.11, price=11.4, popularity=0.4)

Range = dict[str, tuple[Pack, ...]]  # by flavour, from the best seller down

FULL_RANGE: Range = {
    "Cola": (BOTTLE, SMALL_BOTTLE, CAN, GLASS),
    "Diet Cola": (BOTTLE, SMALL_BOTTLE, CAN),
    "Orange": (BOTTLE, SMALL_BOTTLE, CAN, GLASS),
    "Lemon-lime": (BOTTLE, SMALL_BOTTLE, CAN),
    "Ginger Ale": (BOTTLE, CAN, GLASS),
    "Root Beer": (BOTTLE, SMALL_BOTTLE, CAN),
    "Grapefruit": (SMALL_BOTTLE, CAN),
    "Tonic": (CAN, GLASS),
    "Pineapple": (BOTTLE, SMALL_BOTTLE),
    "Cream Soda": (GLASS,),
}
RULES = tuple(
    ChangeoverRule(attribute=attribute, from_value=source, to_value=target, minutes=minutes)
    for attribute, source, target, minutes in (
        ("Syrup", "*", "*", 20),
        ("Syrup", "Diet Cola", "Cola", 10),
        ("Syrup", "Lemon-lime", "Grapefruit", 15),
        ("Syrup", "Root Beer", "*", 45),  # its taste lingers
        ("Syrup", "Ginger Ale", "*", 35),
        ("Syrup", "*", "Diet Cola", 35),  # no sugar may stay in the line
        ("Pack", "*", "*", 70),
        ("Pack", BOTTLE.name, SMALL_BOTTLE.name, 40),
        ("Pack", SMALL_BOTTLE.name, BOTTLE.name, 40),
        ("Pack", "*", GLASS.name, 90),
    )
)


def items_of(random: Random, drinks: Range) -> tuple[Item, ...]:
    """A drink is about one part syrup in six. A week in stock costs about 1% of the price."""
    syrup_share = {flavour: random.uniform(0.15, 0.18) for flavour in drinks}
    return tuple(
        Item(
            name=f"{flavour} {pack.name}",
            syrup=flavour,
            minutes_per_unit=pack.minutes,
            syrup_per_unit=round(pack.litres * syrup_share[flavour], 2),
            holding_cost=round(pack.price * random.uniform(0.008, 0.011), 3),
            backorder_cost=round(pack.price * random.uniform(0.5, 0.7), 1),
            lot_multiple=1,
            attributes=(("Pack", pack.name),),
        )
        for flavour, packs in drinks.items()
        for pack in packs
    )


def sizes_of(drinks: Range) -> list[float]:
    ranked = enumerate(drinks.values(), start=1)
    return [4 * pack.popularity / rank for rank, packs in ranked for pack in packs]


def weeks(first_monday: datetime, count: int, **limits: Any) -> tuple[Period, ...]:
    mondays = (first_monday + timedelta(weeks=week) for week in range(count))
    return tuple(
        Period(
            name=f"Week {monday.isocalendar().week}",
            start=monday,
            end=monday + timedelta(weeks=1),
            **limits,
        )
        for monday in mondays
    )


def shifts(
    *hours: tuple[int, int], days: Iterable[int] = range(5), line: str | None = None
) -> tuple[Shift, ...]:
    return tuple(
        Shift(weekday=day, start_minute=60 * start, end_minute=60 * end, line=line)
        for day in days
        for start, end in hours
    )
