"""The three classes of random instances in the paper's Table 1."""

from random import Random

from planner.core.problem import Item, Period, Problem, Syrup

_ITEMS = 4
_PERIODS = 2
_TANKS_A_PERIOD = 10  # the paper gives none
_SYRUPS_AND_RATE = {1: (2, 0.5), 2: (2, 0.1), 3: (4, 0.5)}


def paper_case(klass: int, seed: int) -> Problem:
    """As in the paper, class 2 is class 1 of the same seed with cheaper changeovers."""
    if klass not in _SYRUPS_AND_RATE:
        raise ValueError("The class must be 1, 2 or 3.")
    syrup_count, cost_per_minute = _SYRUPS_AND_RATE[klass]
    random = Random(f"paper {syrup_count} {seed}")
    syrups = tuple(Syrup(name=f"Syrup {s + 1}", min_litres=176.802) for s in range(syrup_count))
    items = tuple(
        Item(
            name=f"Item {j + 1}",
            syrup=syrups[j % syrup_count].name,
            minutes_per_unit=round(random.uniform(0.03, 0.06), 4),
            syrup_per_unit=round(random.uniform(0.237, 0.290), 3),
            holding_cost=round(random.uniform(0.006, 0.009), 4),
            backorder_cost=round(random.uniform(15, 18.9), 2),
        )
        for j in range(_ITEMS)
    )
    return Problem(
        items=items,
        syrups=syrups,
        periods=tuple(
            Period(name=f"Week {t + 1}", capacity_minutes=867.48, max_tanks=_TANKS_A_PERIOD)
            for t in range(_PERIODS)
        ),
        demand=tuple(tuple(random.randint(746, 12_958) for _ in range(_PERIODS)) for _ in items),
        tank_litres=1000,
        changeover_minutes=tuple(
            tuple(0 if source is target else random.randint(4, 30) for target in items)
            for source in items
        ),
        changeover_cost_per_minute=cost_per_minute,
    )
