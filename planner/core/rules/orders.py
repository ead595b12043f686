"""Orders and a daily forecast are due by the day, and cost at each midnight that they are open."""

from __future__ import annotations

from collections.abc import Iterator
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats
from planner.core.columns import ITEM, Column, Sheet, Topic
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, IdleInput, PlantRule

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation

# fmt: off
_QUANTITY = Column("Quantity", "number", "units", "Units still to ship.")
_ORDER_COLUMNS = (
    Column("Order", "text", "", "The order's number. One order may have several rows.",
           attribute="number"),
    ITEM,
    _QUANTITY,
    Column("Due", "moment", "", "The day on which they are to ship, as 2026-11-05."),
    Column("Customer", "text", "", "Who has ordered them.", "none"),
    Column("Late cost", "number", "money", "Cost of one unit for each day that it is late. "
           "The dearest order gets stock first.", "the value in Items"),
)
_SHIPPED = Column("Quantity", "number", "units", "Units that have shipped.")
_SHEETS = (
    Sheet("Orders", "Customers' open orders, one row for each item and day. They use up the "
          "forecast in Demand, and need the periods' dates.", _ORDER_COLUMNS, topic=Topic.ORDERS),
    Sheet("Shipped so far", "The recent orders that have left the opening stock. A replan writes "
          "it, so that a later list of orders counts none of them twice.",
          tuple(_SHIPPED if column is _QUANTITY else column for column in _ORDER_COLUMNS),
          topic=Topic.REPLAN),
)
_COLUMNS = {
    "Items": (
        Column("Late cost", "number", "money", "Cost of one unit of an order, or of a daily "
               "forecast, for each day that it is late.",
               "the backorder cost over the days in the period", topic=Topic.ORDERS),
        Column("Hold hours", "number", "hours", "A unit can be shipped this long after it is "
               "filled.", "0", topic=Topic.ORDERS),
    ),
    "Settings": (
        Column("Demand due", "text", "", "period end if the forecast is due when its period ends, "
               "daily if in equal parts on its working days.", "period end", topic=Topic.ORDERS),
    ),
}
# fmt: on


def _late_costs(evaluation: Evaluation) -> Floats:
    costs = np.zeros(evaluation.made.shape)
    if shipping := evaluation.shipping:
        np.add.at(costs.T, shipping.days.periods, shipping.late_costs.T)
        costs[:, : evaluation.first_period] = 0.0
    return costs


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    if (daily := problem.arrays.daily) is None:
        reason = "no demand is due by the day"
        remedy = "Add Orders, or set Demand due to daily in Settings."
        yield IdleInput("Items", "Late cost", [i.late_cost for i in problem.items], reason, remedy)
        yield IdleInput(
            "Items", "Hold hours", [i.hold_hours for i in problem.items], reason, remedy
        )
        return
    is_later = [due > daily.days.dates[-1] for due in daily.due_dates]
    reason = "it is listed, but not planned"
    remedy = "Add periods to plan it, or correct its date."
    subject = "An order that is due after the last period"
    yield IdleInput("Orders", "Due", is_later, reason, remedy, subject=subject)


# The models plan by the period. ``search/bounds/day_bounds.py`` has the bounds that see this cost.
RULE = PlantRule(
    sheets=_SHEETS,
    columns=_COLUMNS,
    costs=(CostKind("late", "Late deliveries", ("item",), _late_costs),),
    idle_inputs=_idle_inputs,
)
