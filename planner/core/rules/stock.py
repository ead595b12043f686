"""The cost of stock at each period's end: held, owed, or off the level that is wanted."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

from planner.core.arrays import Floats
from planner.core.columns import (
    Column,
    Topic,
)
from planner.core.index_arrays import ABSENT
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, IdleInput, PlantRule

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model

# fmt: off
_COLUMNS = {
    "Items": (
        Column("Holding cost", "number", "money", "Cost of one unit in stock at a period's end."),
        Column("Backorder cost", "number", "money", "Cost of one unit owed at a period's end."),
        Column("Initial stock", "number", "units", "Units in stock at the start.", "0"),
        Column("Initial backorder", "number", "units", "Units already owed at the start.", "0"),
        Column("Safety stock", "number", "units", "Stock wanted at each period's end.", "0"),
        Column("Safety cost", "number", "money",
               "Cost of each unit under the safety stock at a period's end.", "0"),
        Column("Max cover", "number", "periods",
               "Stock should not exceed the demand of this many periods to come.", "no limit",
               topic=Topic.STOCK_LIMITS),
        Column("Excess cost", "number", "money", "Cost of each unit above Max cover at a period's "
               "end.", "the backorder cost", topic=Topic.STOCK_LIMITS),
        Column("Closing stock", "number", "units", "Stock wanted at the end of the last period.",
               "what Closing cover gives", topic=Topic.STOCK_LIMITS),
        Column("Closing cost", "number", "money", "Cost of each unit missing from Closing stock.",
               "half the backorder cost", topic=Topic.STOCK_LIMITS),
    ),
    "Settings": (
        Column("Closing cover", "number", "periods", "Stock wanted at the end, in periods of mean "
               "demand, for items with no Closing stock.", "none", topic=Topic.STOCK_LIMITS),
    ),
}
# fmt: on


def _holding_costs(evaluation: Evaluation) -> Floats:
    return evaluation.stock * evaluation.problem.arrays.holding_cost[:, None]


def _backorder_costs(evaluation: Evaluation) -> Floats:
    return evaluation.backorders * evaluation.problem.arrays.backorder_cost[:, None]


def _safety_costs(evaluation: Evaluation) -> Floats:
    return evaluation.safety_shortfall * evaluation.problem.arrays.safety_cost[:, None]


def _excess_costs(evaluation: Evaluation) -> Floats:
    data = evaluation.problem.arrays
    return data.stock_above(evaluation.stock, data.cover_limit) * data.excess_cost[:, None]


def _closing_costs(evaluation: Evaluation) -> Floats:
    data = evaluation.problem.arrays
    missing = data.stock_above(data.closing_stock[:, None], evaluation.stock)
    missing[:, :-1] = 0.0
    return missing * data.closing_cost[:, None]


def _wanted_stock_rows(model: Model) -> None:
    """Stock under the safety stock, or at the end under the closing stock, is charged."""
    data, program = model.data, model.program
    kinds = (
        ("safety stock", model.shortfall, data.safety_stock[:, None], data.safety_cost),
        ("closing stock", model.closing_shortfall, data.closing_stock[:, None], data.closing_cost),
    )
    # Where the charge is so high that it would pay to book stock and a backorder at once.
    charge = sum((missing != ABSENT) * cost[:, None] for _, missing, _, cost in kinds)
    tempting = charge > (data.holding_cost + data.backorder_cost)[:, None]
    is_late = program.add_columns(tempting, upper=1, integer=True)
    owed = data.net_demand.cumsum(axis=1)
    program.add_rows("late", tempting, (1, model.backorder), (-owed, is_late), at_most=0)
    for family, missing, target, _ in kinds:
        is_asked = missing != ABSENT
        program.add_rows(family, is_asked, (1, missing), (1, model.stock), at_least=target)
        program.add_rows("late", is_asked & tempting, (1, missing), (-target, is_late), at_least=0)


def _max_cover_rows(model: Model) -> None:
    program, limit, excess = model.program, model.data.cover_limit, model.excess
    program.add_rows("max cover", excess != ABSENT, (1, model.stock), (-1, excess), at_most=limit)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    items, data = problem.items, problem.arrays
    for amount, price, amounts, prices in (
        ("Safety stock", "Safety cost", data.safety_stock, data.safety_cost),
        ("Closing stock", "Closing cost", data.closing_stock, data.closing_cost),
    ):
        is_free = list((amounts > 0) & (prices == 0))
        reason = "falling under it costs nothing"
        yield IdleInput("Items", amount, is_free, reason, f"Enter a {price}.")
    # Stock that is held only for its own sake costs its holding.
    is_cheap = (data.safety_stock > 0) & (data.safety_cost > 0)
    is_cheap &= data.safety_cost <= data.holding_cost
    reason = "holding it costs at least as much as falling under it"
    remedy = "Raise Safety cost above Holding cost."
    yield IdleInput("Items", "Safety stock", list(is_cheap), reason, remedy)
    is_free = [i.max_cover is not None and not data.excess_cost[j] for j, i in enumerate(items)]
    reason = "stock above it costs nothing"
    yield IdleInput("Items", "Max cover", is_free, reason, "Enter an Excess cost.")
    is_unused = [item.excess_cost and item.max_cover is None for item in items]
    yield IdleInput("Items", "Excess cost", is_unused, "there is no Max cover", "Enter one.")


# The balance of stock is the paper's (6), in ``model/constraints.py``.
RULE = PlantRule(
    columns=_COLUMNS,
    costs=(
        CostKind("holding", "Holding", ("item",), _holding_costs),
        CostKind("backorder", "Backorders", ("item",), _backorder_costs),
        CostKind("safety", "Under safety stock", ("item",), _safety_costs),
        CostKind("excess", "Over max cover", ("item",), _excess_costs),
        CostKind("closing", "Under closing stock", ("item",), _closing_costs),
    ),
    model_rows=(_wanted_stock_rows, _max_cover_rows),
    idle_inputs=_idle_inputs,
)
