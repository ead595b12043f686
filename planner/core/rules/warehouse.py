"""The stock at each period's end fits the warehouse, or what does not fit has a cost."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats, tolerance
from planner.core.columns import (
    Column,
    Topic,
)
from planner.core.index_arrays import ABSENT
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, IdleInput, PlantRule
from planner.core.violations import Rule, Violation, figure

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

# fmt: off
_COLUMNS = {
    "Items": (
        Column("Space per unit", "number", "", "Warehouse space that one unit takes.", "1",
               topic=Topic.WAREHOUSE),
    ),
    "Periods": (
        Column("Warehouse space", "number", "", "The space for stock at the period's end.",
               "no limit", topic=Topic.WAREHOUSE),
        Column("Overflow cost", "number", "money", "Cost of each unit of space above it.",
               "stock must fit", topic=Topic.WAREHOUSE),
    ),
}
# fmt: on


def _overflow_costs(evaluation: Evaluation) -> Floats:
    data = evaluation.problem.arrays
    overflow = np.maximum(evaluation.space_used - data.warehouse_space, 0.0)
    return overflow * np.nan_to_num(data.overflow_cost, posinf=0.0)


def _stock_fits(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    limits = problem.arrays.space_limit
    for period, used, limit in zip(problem.periods, evaluation.space_used, limits, strict=True):
        if used > limit + tolerance(limit):
            yield Violation(
                rule=Rule.WAREHOUSE,
                period=period.name,
                amount=float(used - limit),
                message=f"{period.name}: the warehouse is over-full by {figure(used - limit)}: "
                f"the stock takes {figure(used)} and it holds {figure(limit)}.",
            )


def _rows(model: Model) -> None:
    data, program, overflow = model.data, model.program, model.overflow
    limit = np.where(overflow != ABSENT, data.warehouse_space, data.space_limit)
    space = (data.space_per_unit[:, None], model.stock)
    program.add_rows("warehouse", np.isfinite(limit), space, (-1, overflow), at_most=limit)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    is_unused = [p.overflow_cost and p.warehouse_space is None for p in problem.periods]
    reason = "there is no Warehouse space"
    yield IdleInput("Periods", "Overflow cost", is_unused, reason, "Enter it.")


RULE = PlantRule(
    columns=_COLUMNS,
    costs=(CostKind("overflow", "Warehouse overflow", (), _overflow_costs),),
    checks=(_stock_fits,),
    model_rows=(_rows,),
    idle_inputs=_idle_inputs,
    limit_names={Rule.WAREHOUSE: "The warehouse is full"},
)
