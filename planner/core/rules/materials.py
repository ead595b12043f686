"""Within its lead time, a plan uses no more of a material than is in stock or on order."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import tolerance
from planner.core.columns import (
    PERIOD,
    Column,
    Sheet,
    Topic,
)
from planner.core.index_arrays import ABSENT
from planner.core.problem import Problem
from planner.core.purchases import used_to_date
from planner.core.rules.declaration import IdleInput, PlantRule
from planner.core.violations import Rule, Violation, figure

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

# fmt: off
_MATERIAL = Column("Material", "text", "", "A material, as named in Materials.",
                   refers_to=("Materials",))
_SHEETS = (
    Sheet("Materials", "One row per material that is bought.", (
        Column("Material", "text", "", "The material's name or code.", attribute="name"),
        Column("Initial stock", "number", "material", "What is in stock at the start.", "0"),
        Column("Lead periods", "whole", "periods", "For this many periods, only the stock and "
               "Deliveries can be used.", "0"),
        Column("Unit", "text", "", "What it is counted in, such as kg.", "none"),
    ), topic=Topic.MATERIALS),
    Sheet("Recipes", "The materials in each item or syrup.", (
        Column("Item", "text", "", "An item, or a syrup.", refers_to=("Items", "Syrups")),
        _MATERIAL,
        Column("Per unit", "number", "material", "How much of it goes into one unit of the item, "
               "or one litre of the syrup."),
        Column("Scrap", "number", "scrap", "What is lost on top of that, as 0.02 or 2%.", "0",
               topic=Topic.SCRAP),
    ), topic=Topic.MATERIALS),
    Sheet("Deliveries", "Materials on order. They can be used in the period in which they come.", (
        _MATERIAL,
        PERIOD,
        Column("Quantity", "number", "material", "How much comes."),
    ), topic=Topic.MATERIALS),
)
# fmt: on


def _supply_lasts(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    used, limits = evaluation.material_used, problem.arrays.material_limit
    to_date = used_to_date(evaluation.opening, used)
    for k, t in np.argwhere((to_date > limits) & (used > 0)).tolist():
        material, period = problem.materials[k], problem.periods[t].name
        missing = float(to_date[k, t] - limits[k, t])
        if missing > tolerance(limits[k, t]):
            amount = f"{figure(missing)} {material.unit}".strip()
            yield Violation(
                rule=Rule.MATERIAL,
                period=period,
                material=material.name,
                amount=missing,
                message=f"{period}: {material.name} is short by {amount}, and more cannot "
                "arrive in time.",
            )


def _rows(model: Model) -> None:
    """Use to date, within the lead time. A row that the next period's implies is left out."""
    data, program, limit = model.data, model.program, model.data.material_limit
    following = np.pad(limit[:, 1:], ((0, 0), (0, 1)), constant_values=np.inf)
    rows = program.add_rows("material", limit < following, at_most=limit)
    k, j = np.nonzero(data.material_per_unit)
    for t in np.flatnonzero((rows != ABSENT).any(axis=0)).tolist():
        per_unit = data.material_per_unit[k, j, None]
        program.add_terms(rows[k, t, None], per_unit, model.make[:, j, : t + 1])


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    is_unused = [not row.any() for row in problem.arrays.material_per_unit]
    yield IdleInput("Materials", "Material", is_unused, "no recipe uses it", "Add it to Recipes.")


RULE = PlantRule(
    sheets=_SHEETS,
    checks=(_supply_lasts,),
    model_rows=(_rows,),
    idle_inputs=_idle_inputs,
    limit_names={Rule.MATERIAL: "Missing material"},
)
