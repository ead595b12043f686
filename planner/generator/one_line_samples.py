"""The synthetic samples with one line. They have no syrup room, so TS and DL can plan them."""

from datetime import datetime
from random import Random

from planner.core.problem import Downtime, Problem, Syrup
from planner.generator.demand import with_demand
from planner.generator.sample_range import (
    BOTTLE,
    CAN,
    FULL_RANGE,
    RULES,
    Range,
    items_of,
    shifts,
    sizes_of,
    weeks,
)

_SMALL_RANGE: Range = {"Cola": (BOTTLE, CAN), "Orange": (CAN,), "Lemon-lime": (BOTTLE,)}


def small_sample() -> Problem:
    """4 items, 3 syrups and 3 weeks: every method solves it at once."""
    random = Random("small sample")
    items = items_of(random, _SMALL_RANGE)
    plant = Problem(
        items=items,
        syrups=tuple(Syrup(name=name, min_litres=1000) for name in _SMALL_RANGE),
        periods=weeks(datetime(2027, 1, 4), 3, max_tanks=12),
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
        shifts=shifts((6, 14)),
        closing_cover=0.5,
        unit="cases",
        currency="$",
    )
    return with_demand(plant, random, sizes_of(_SMALL_RANGE), load=0.8, round_to=100)


def showcase_sample() -> Problem:
    """27 items, 10 syrups and 5 weeks, with downtime, carry-over and changeover rules."""
    random = Random("showcase sample")
    items = items_of(random, FULL_RANGE)
    plant = Problem(
        items=items,
        syrups=tuple(
            Syrup(name=name, min_litres=1500 if len(packs) > 2 else 1000)
            for name, packs in FULL_RANGE.items()
        ),
        periods=weeks(datetime(2027, 3, 1), 5, max_tanks=24),
        demand=((0.0,) * 5,) * len(items),
        tank_litres=6000,
        changeover_rules=RULES,
        changeover_cost_per_minute=6,
        carry_over=True,
        initial_item=items[0].name,
        shifts=shifts((6, 14), (14, 22)) + shifts((6, 14), days=[5]),
        downtime=(
            Downtime(
                start=datetime(2027, 3, 10, 6),
                end=datetime(2027, 3, 10, 14),
                reason="Filler maintenance",
            ),
            Downtime(
                start=datetime(2027, 3, 26), end=datetime(2027, 3, 27), reason="Public holiday"
            ),
        ),
        closing_cover=1,
        unit="cases",
        currency="$",
    )
    return with_demand(plant, random, sizes_of(FULL_RANGE), load=0.8, round_to=10)
