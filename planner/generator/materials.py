"""Materials and warehouse space that suit a synthetic plant's demand."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from random import Random

import numpy as np

from planner.core.changeovers import attribute_value
from planner.core.problem import Delivery, Material, Problem, Recipe
from planner.generator.demand import to_make


def with_materials(
    plant: Problem,
    random: Random,
    recipes: Sequence[tuple[Recipe, str]] | None = None,
    *,
    share_to_buy: float = 0.6,
    margin: tuple[float, float] = (1.0, 1.6),
) -> Problem:
    """``recipes`` each come with their material's unit.

    Stock and deliveries are ``margin`` times what demand and one minimum batch need: in the lead
    time for the ``share_to_buy`` of the materials, and over all periods for the rest.
    """
    recipes = recipes or list(_plain_recipes(plant))
    units = {recipe.material: unit for recipe, unit in recipes}
    plant = replace(
        plant,
        materials=tuple(Material(name=name, unit=unit) for name, unit in units.items()),
        recipes=tuple(recipe for recipe, _ in recipes),
    )
    data, names = plant.arrays, [period.name for period in plant.periods]
    at_end = np.maximum(data.closing_stock - data.safety_stock, 0.0)
    wanted = to_make(data.demand, data.opening_balance - data.safety_stock, at_end)
    least_batch = data.min_litres[data.syrup_of] / data.syrup_per_unit
    to_buy = random.sample(plant.materials, round(share_to_buy * len(plant.materials)))
    materials, deliveries = [], []
    for material, per_unit in zip(plant.materials, data.material_per_unit, strict=True):
        lead = random.randint(1, min(3, len(names)))
        needed = (per_unit @ wanted).cumsum() + (per_unit * least_batch).max()
        supply = needed * random.uniform(*margin)
        stock = total = _round_up(supply[lead - 1 if material in to_buy else -1])
        if lead > 1:
            arrival = random.randint(1, lead - 1)
            stock = _round_up(supply[arrival - 1])
            if total > stock:
                deliveries.append(
                    Delivery(material=material.name, period=names[arrival], quantity=total - stock)
                )
        materials.append(replace(material, initial_stock=stock, lead_periods=lead))
    return replace(plant, materials=tuple(materials), deliveries=tuple(deliveries))


def with_warehouse(
    plant: Problem, margin: float = 1, overflow_cost: float | None = None
) -> Problem:
    """``margin`` times the space of the opening stock, or of a period's mean demand if more."""
    data = plant.arrays
    stocks = np.array([data.opening_balance, data.demand.mean(axis=1)])
    space = _round_up(margin * (stocks @ data.space_per_unit).max())
    periods = tuple(
        replace(period, warehouse_space=space, overflow_cost=overflow_cost)
        for period in plant.periods
    )
    return replace(plant, periods=periods)


def _plain_recipes(plant: Problem) -> Iterator[tuple[Recipe, str]]:
    for item in plant.items:
        for material in (f"Empty {attribute_value(item, 'Pack')}", f"Label {item.name}"):
            yield Recipe(item=item.name, material=material, per_unit=1), "pieces"
    for syrup in plant.syrups:
        yield Recipe(item=syrup.name, material=f"{syrup.name} concentrate", per_unit=0.02), "kg"
        yield Recipe(item=syrup.name, material="Sugar", per_unit=0.6), "kg"


def _round_up(amount: float) -> float:
    """To a whole number with two leading digits, as stock is bought."""
    step = 10 ** max(len(str(int(amount))) - 2, 0)
    return float(math.ceil(amount / step) * step)
