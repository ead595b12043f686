"""Production planning for a soft-drink bottling line.

The names in ``__all__`` are the whole public API; every module below is internal.

    problem = planner.read("plant.xlsx")
    result = planner.solve(problem, time_limit=30)
    planner.write("plan.xlsx", problem, result)
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from planner.core.checker import Report, Violation, check
from planner.core.errors import Fault, InputError
from planner.core.evaluation import Cost
from planner.core.plan import Lot, Plan
from planner.core.problem import ChangeoverRule, Downtime, Item, Period, Pin, Problem, Shift, Syrup
from planner.core.result import Progress, Result, Stats
from planner.solving import solve

if TYPE_CHECKING:
    from planner.workbook import read, read_plan, write

__all__ = [
    "ChangeoverRule",
    "Cost",
    "Downtime",
    "Fault",
    "InputError",
    "Item",
    "Lot",
    "Period",
    "Pin",
    "Plan",
    "Problem",
    "Progress",
    "Report",
    "Result",
    "Shift",
    "Stats",
    "Syrup",
    "Violation",
    "check",
    "read",
    "read_plan",
    "solve",
    "write",
]


def __getattr__(name: str) -> Any:
    # Loaded on first use, so that solver processes start without the spreadsheet libraries.
    if name in ("read", "read_plan", "write"):
        return getattr(import_module("planner.workbook"), name)
    raise AttributeError(f"module 'planner' has no attribute '{name}'")
