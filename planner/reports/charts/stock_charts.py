"""Stock and backorders against demand and safety stock."""

from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.reports.charts import theme

_FULL_COVER = 2.0  # periods of demand in stock that get the deepest colour
_MOST_NUMBERED_PERIODS = 16


def stock(evaluation: Evaluation, item: str | None = None) -> go.Figure:
    """One item, or all added up: made, closing stock and backorders beside demand."""
    problem, arrays = evaluation.problem, evaluation.problem.arrays
    rows = slice(None) if item is None else [arrays.item_index[item]]
    in_words = partial(wording.quantity, unit=problem.unit)
    bars = partial(theme.period_bars, problem, in_words=in_words)
    made = {"color": theme.NEUTRAL}
    if item is not None:
        made = theme.syrup_markers(problem)[problem.items[arrays.item_index[item]].syrup or None]
    outline = {"color": theme.GRID, "line": {"color": theme.NEUTRAL, "width": 1.5}}
    held, late = evaluation.stock[rows].sum(axis=0), evaluation.backorders[rows].sum(axis=0)
    traces: list[go.Bar | go.Scatter] = [
        bars("Demand", arrays.demand[rows].sum(axis=0), outline, offsetgroup="demand"),
        bars("Made", evaluation.made[rows].sum(axis=0), made, offsetgroup="made"),
        bars("Closing stock", held, _solid(theme.SLATE, "-"), offsetgroup="left"),
    ]
    if late.any():
        traces.append(bars("Backorders", -late, _solid(theme.ALERT, "/"), offsetgroup="left"))
    if safety := arrays.safety_stock[rows].sum():
        traces.append(theme.limit_line([safety] * len(held), "Safety stock", dash="dot"))
    return theme.figure(
        traces,
        barmode="group",
        xaxis=theme.period_axis(problem),
        yaxis=theme.titled(problem.unit[:1].upper() + problem.unit[1:])
        | {"zeroline": True, "zerolinecolor": theme.NEUTRAL},
    )


def _solid(colour: str, shape: str) -> dict[str, Any]:
    """Lightly patterned, so that it is not taken for a syrup."""
    return {"color": colour, "pattern": {"shape": shape, "size": 6, "solidity": 0.8}}


def stock_map(evaluation: Evaluation) -> go.Figure:
    """Every item's closing stock, deeper the longer it lasts, with shortages in red."""
    problem, arrays = evaluation.problem, evaluation.problem.arrays
    order = theme.syrup_order(problem)
    usual = np.maximum(arrays.demand.mean(axis=1, keepdims=True), 1e-9)
    shade = np.minimum(evaluation.stock / usual, _FULL_COVER) / _FULL_COVER
    shade[evaluation.safety_shortfall > 1e-6] = -0.5
    shade[evaluation.backorders > 0] = -1.0
    shade[shade == 0] = np.nan  # most cells, and so left clear
    cells = [[_cell(evaluation, j, t) for t in range(arrays.period_count)] for j in order]
    heat = go.Heatmap(
        z=[[None if np.isnan(value) else value for value in row] for row in shade[order].tolist()],
        zmin=-1,
        zmax=1,
        colorscale=[
            (0, "#f2937a"),
            (0.25, "#f7dfa0"),
            (0.5, "#dfe9f4"),
            (1, "#7fa8d4"),
        ],
        showscale=False,
        xgap=2,
        ygap=1,
        text=[[label for label, _ in row] for row in cells],
        texttemplate="%{text}" if arrays.period_count <= _MOST_NUMBERED_PERIODS else "",
        textfont={"size": 11, "color": theme.INK},
        hovertext=[[hover for _, hover in row] for row in cells],
        hoverinfo="text",
        name="Closing stock",
    )
    return theme.figure(
        [heat],
        height=max(60 + 18 * len(order), 200),
        xaxis=theme.period_axis(problem) | {"side": "top"},
        yaxis=theme.row_axis([problem.items[j].name for j in order]) | {"showgrid": True},
    )


def _cell(evaluation: Evaluation, j: int, t: int) -> tuple[str, str]:
    problem = evaluation.problem
    held, late = evaluation.stock[j, t], evaluation.backorders[j, t]
    short = evaluation.safety_shortfall[j, t]
    amounts = {
        "Demand": problem.demand[j][t],
        "Made": evaluation.made[j, t],
        "Backorders" if late else "Closing stock": late or held,
    } | ({"Under safety stock by": short} if short > 1e-6 else {})
    lines = [f"{name}: {wording.quantity(value, problem.unit)}" for name, value in amounts.items()]
    label = f"{wording.number(late)} late" if late else wording.number(held)
    if short > 1e-6 and not late:
        label += " low"
    elif not late and not held:
        label = ""
    return label, theme.hover([f"{problem.items[j].name}, {problem.periods[t].name}", *lines])
