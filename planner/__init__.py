"""Production planning for a soft-drink plant.

The names in ``__all__`` are the whole public API; every module below is internal.

    problem = planner.read("plant.xlsx")
    result = planner.solve(problem, time_limit=30)
    planner.write("plan.xlsx", problem, result)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from planner.core.checker import Report, check
from planner.core.errors import Fault, InputError
from planner.core.evaluation import Cost
from planner.core.plan import Lot, Plan
from planner.core.problem import (
    Actual,
    ChangeoverRule,
    Delivery,
    Downtime,
    ExtraShift,
    Item,
    Line,
    LineItem,
    LinePeriod,
    Material,
    Order,
    Period,
    Pin,
    Problem,
    Recipe,
    Shift,
    StockBatch,
    Syrup,
    Tank,
)
from planner.core.result import Progress, Result, Start, Stats
from planner.core.violations import Violation
from planner.solving import solve

if TYPE_CHECKING:
    from planner.reports.excel import write
    from planner.workbook import read, read_plan

__all__ = [
    "Actual",
    "ChangeoverRule",
    "Cost",
    "Delivery",
    "Downtime",
    "ExtraShift",
    "Fault",
    "InputError",
    "Item",
    "Line",
    "LineItem",
    "LinePeriod",
    "Lot",
    "Material",
    "Order",
    "Period",
    "Pin",
    "Plan",
    "Problem",
    "Progress",
    "Recipe",
    "Report",
    "Result",
    "Shift",
    "Start",
    "Stats",
    "StockBatch",
    "Syrup",
    "Tank",
    "Violation",
    "check",
    "read",
    "read_plan",
    "solve",
    "write",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that solver processes start without the spreadsheet libraries.
    homes = {"read": "workbook", "read_plan": "workbook", "write": "reports.excel"}
    if name in homes:
        return getattr(import_module(f"planner.{homes[name]}"), name)
    raise AttributeError(f"module 'planner' has no attribute '{name}'")
