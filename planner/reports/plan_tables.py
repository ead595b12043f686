"""A plan's tables, as the download, the pages and the report show them."""

from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime
from typing import Any

import numpy as np
import pandas as pd

from planner.core.checker import check
from planner.core.evaluation import Evaluation
from planner.core.plan import Lot, Plan
from planner.core.wording import COST_NAMES

_ALWAYS_SHOWN = ("holding", "backorder", "changeover")
_MOST_DECIMALS = 12


def printed_plan(evaluation: Evaluation) -> Plan:
    """The plan with the fewest decimals that keep its cost and break no further rule.

    Plain rounding would take a tank filled to its minimum under it, or a full week over.
    """
    problem = evaluation.problem
    exact = Plan(tuple(Lot(lot.period, lot.item, lot.quantity) for lot in evaluation.lots))
    broken = len(check(problem, exact).violations)
    total = evaluation.cost.total
    for decimals in range(_MOST_DECIMALS + 1):
        lots = (replace(lot, quantity=round(lot.quantity, decimals)) for lot in exact.lots)
        plan = Plan(tuple(lots))
        report = check(problem, plan)
        is_same_cost = abs(report.cost.total - total) <= min(1e-7 * max(total, 1.0), 1e-3)
        if is_same_cost and len(report.violations) == broken:
            return plan
    return exact


def schedule_table(evaluation: Evaluation) -> pd.DataFrame:
    """The lots in running order. Times are on the clock with shifts, else minutes of the period."""
    problem = evaluation.problem
    times = ["Setup starts", "Filling starts", "Filling ends"]
    if not problem.shifts:
        times = [f"{name} (minute)" for name in times]
    rows = []
    for lot, printed in zip(evaluation.lots, printed_plan(evaluation).lots, strict=True):
        item = problem.items[problem.arrays.item_index[lot.item]]
        moments: list[Any] = [lot.setup_start, lot.start, lot.end]
        notes = {"startup": ["Clean line"], "carried": ["Already set up"]}.get(lot.setup, [])
        if not printed.quantity and lot.setup != "carried":
            notes.append("Setup only")
        if problem.shifts:
            pieces = evaluation.clock(lot.period, lot.start, lot.end)
            moments = [_on_clock(evaluation, lot.period, lot.setup_start), pieces[0][0]]
            moments.append(pieces[-1][1])
            notes += _pauses(pieces)
        head = [lot.period, lot.position, lot.item, printed.quantity, item.syrup or ""]
        rows.append([*head, lot.setup_minutes, *moments, lot.end - lot.start, "; ".join(notes)])
    columns = ["Period", "No.", "Item", "Quantity", "Syrup", "Setup minutes", *times]
    return pd.DataFrame(rows, columns=[*columns, "Filling minutes", "Note"])


def tank_table(evaluation: Evaluation) -> pd.DataFrame:
    """Every tank to mix, in the order in which the line needs them."""
    problem = evaluation.problem
    minimums = {syrup.name: syrup.min_litres for syrup in problem.syrups}
    rows = [
        [
            fill.period,
            fill.syrup,
            fill.number,
            fill.litres,
            minimums[fill.syrup],
            _on_clock(evaluation, fill.period, fill.needed_at)
            if problem.shifts
            else fill.needed_at,
            fill.item,
        ]
        for fill in evaluation.tank_fills
    ]
    needed = "Needed at" if problem.shifts else "Needed at (minute)"
    columns = ["Period", "Syrup", "Tank", "Litres", "Min litres", needed, "First used for"]
    return pd.DataFrame(rows, columns=columns)


def stock_table(evaluation: Evaluation) -> pd.DataFrame:
    """One row per item and period, with stock and backorders at the period's end."""
    problem = evaluation.problem
    figures = {
        "Demand": problem.arrays.demand,
        "Made": evaluation.made,
        "Stock": evaluation.stock,
        "Backorders": evaluation.backorders,
    }
    if problem.arrays.safety_stock.any():
        figures["Under safety stock"] = evaluation.safety_shortfall
    names = {
        "Item": [item.name for item in problem.items for _ in problem.periods],
        "Period": [period.name for _ in problem.items for period in problem.periods],
    }
    return pd.DataFrame(names | {name: values.ravel() for name, values in figures.items()})


def load_table(evaluation: Evaluation) -> pd.DataFrame:
    """Line time, lots and tanks by period, beside their limits."""
    problem, arrays = evaluation.problem, evaluation.problem.arrays
    names = [period.name for period in problem.periods]
    setups = [lot.period for lot in evaluation.lots if lot.setup != "carried"]
    columns = {
        "Period": names,
        "Filling minutes": evaluation.run_minutes,
        "Setup minutes": evaluation.setup_minutes,
        "Capacity minutes": arrays.capacity,
        "Overtime minutes": evaluation.overtime_minutes,
        "Lots": [setups.count(name) for name in names],
        "Tanks": [sum(use.count for use in evaluation.tanks if use.period == n) for n in names],
        "Max tanks": arrays.max_tanks,
    }
    if not arrays.overtime_minutes.any():
        del columns["Overtime minutes"]
    return pd.DataFrame(columns)


def cost_by_kind_table(evaluation: Evaluation) -> pd.DataFrame:
    by_kind = evaluation.cost.by_kind()
    rows = [[COST_NAMES[kind], by_kind[kind]] for kind in _kinds(evaluation)]
    return pd.DataFrame(rows, columns=["Kind", "Cost"])


def cost_by_period_table(evaluation: Evaluation) -> pd.DataFrame:
    costs = {kind: values.sum(axis=0) for kind, values in evaluation.item_costs.items()}
    costs["overtime"] = evaluation.overtime_costs
    return _costs(evaluation, "Period", list(evaluation.problem.arrays.period_index), costs)


def cost_by_item_table(evaluation: Evaluation) -> pd.DataFrame:
    """A setup is charged to the item that it prepares. Overtime belongs to no item."""
    costs = {kind: values.sum(axis=1) for kind, values in evaluation.item_costs.items()}
    return _costs(evaluation, "Item", list(evaluation.problem.arrays.item_index), costs)


def _kinds(evaluation: Evaluation) -> list[str]:
    by_kind = evaluation.cost.by_kind()
    return [kind for kind in COST_NAMES if kind in _ALWAYS_SHOWN or by_kind[kind]]


def _costs(
    evaluation: Evaluation, key: str, names: list[str], costs: dict[str, Any]
) -> pd.DataFrame:
    shown = {COST_NAMES[kind]: costs[kind] for kind in _kinds(evaluation) if kind in costs}
    return pd.DataFrame({key: names} | shown | {"Total": np.sum(list(shown.values()), axis=0)})


def _on_clock(evaluation: Evaluation, period: str, minute: float) -> datetime:
    return evaluation.clock(period, minute, minute)[0][0]


def _pauses(pieces: tuple[tuple[datetime, datetime], ...]) -> Iterator[str]:
    if len(pieces) == 2:
        yield f"Pauses {pieces[0][1]:%a %H:%M} to {pieces[1][0]:%a %H:%M}"
    elif len(pieces) > 2:
        yield f"Pauses over {len(pieces) - 1} breaks"
