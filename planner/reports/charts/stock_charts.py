"""Stock against demand, against its limits of cover, and against the warehouse's space."""

import math
from functools import partial
from typing import Any

import numpy as np
import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.explain.shortages import owed_by_step, step_names
from planner.reports.charts import theme
from planner.reports.cover import Cover, cover_of, least_stock
from planner.reports.stock_warnings import space_by_step
from planner.reports.tables import material_table

_FULL_COVER = 2.0  # periods of demand in stock that get the deepest colour
_MOST_NUMBERED_PERIODS = 16
_LATE, _LOW, _HIGH = -3.0, -2.0, -1.0  # the map's shades; those of stock run from 0 to 1
_NOISE = 1e-6
_OVER = theme.COST_COLOURS["excess"]
MAP_KEY = (
    "Blue: in stock, deeper the longer it lasts. Yellow: under its lower limit. "
    "Purple: over its upper limit. Red: late. Blank: none in stock."
)


def stock(evaluation: Evaluation, item: str | None = None) -> go.Figure:
    """One item, or all added up: made, closing stock and backorders beside demand.

    It is by day where demand has days, and there the stock is a line.
    """
    problem, arrays, shipping = evaluation.problem, evaluation.problem.arrays, evaluation.shipping
    rows = slice(None) if item is None else [arrays.item_index[item]]
    by_step = [arrays.demand, evaluation.made, evaluation.stock]
    if shipping:
        by_step = [shipping.demand.due, np.diff(shipping.made_to_date, prepend=0), shipping.stock]
    demand, made, held, late = (x[rows].sum(axis=0) for x in (*by_step, owed_by_step(evaluation)))
    names, in_words = step_names(problem), partial(wording.quantity, unit=problem.unit)
    bars = partial(theme.named_bars, names, in_words=in_words)
    colour = {"color": theme.NEUTRAL} if item is None else theme.item_markers(problem)[item]
    outline = {"color": theme.GRID, "line": {"color": theme.NEUTRAL, "width": 1.5}}
    closing = bars("Closing stock", held, _solid(theme.SLATE, "-"), offsetgroup="left")
    traces: list[go.Bar | go.Scatter] = [
        bars("Demand", demand, outline, offsetgroup="demand"),
        bars("Made", made, colour, offsetgroup="made"),
        _as_line(closing) if shipping else closing,
    ]
    if late.any():
        traces.append(bars("Backorders", -late, _solid(theme.ALERT, "/"), offsetgroup="left"))
    if safety := arrays.safety_stock[rows].sum():
        traces.append(theme.limit_line([safety] * len(held), "Safety stock", dash="dot"))
    return theme.figure(
        traces,
        barmode="group",
        xaxis=_step_axis(evaluation),
        yaxis=theme.titled(problem.unit[:1].upper() + problem.unit[1:])
        | {"zeroline": True, "zerolinecolor": theme.NEUTRAL},
    )


def _as_line(bars: go.Bar) -> go.Scatter:
    same = {name: bars[name] for name in ("x", "y", "name", "hovertext", "hoverinfo")}
    return go.Scatter(mode="lines", line={"color": theme.SLATE, "width": 2.5}, **same)


def _step_axis(evaluation: Evaluation) -> dict[str, Any]:
    """Days are labelled a whole number of weeks apart, once there are too many to label each."""
    names, most = step_names(evaluation.problem), theme.MOST_PERIOD_LABELS
    axis = theme.named_axis(names, most)
    if evaluation.shipping and len(names) > most:
        step = 7 * math.ceil(len(names) / 7 / most)
        axis |= {"tickvals": list(range(0, len(names), step)), "ticktext": names[::step]}
    return axis


def cover(evaluation: Evaluation, item: str | None = None) -> go.Figure:
    """How many periods the closing stock of one item, or of all, lasts for."""
    problem, covers = evaluation.problem, cover_of(evaluation, is_total=item is None)
    j = 0 if item is None else problem.arrays.item_index[item]
    marker = {"color": "rgba(91,127,166,0.35)", "line": {"color": theme.SLATE, "width": 1}}
    traces: list[go.Bar | go.Scatter] = [
        theme.period_bars(problem, "Cover", covers.periods[j], marker, _periods)
    ]
    if np.isfinite(covers.least[j]).any():
        traces.append(theme.limit_line(covers.least[j], "Lower limit", dash="dot"))
    if np.isfinite(covers.most[j]).any():
        traces.append(theme.limit_line(covers.most[j], "Upper limit", color=_OVER))
    return theme.figure(
        traces,
        height=240,
        showlegend=True,
        xaxis=theme.period_axis(problem),
        yaxis=theme.titled("Periods of demand") | {"rangemode": "tozero"},
    )


def _periods(amount: float) -> str:
    return wording.quantity(amount, "period" if amount == 1 else "periods")


def warehouse(evaluation: Evaluation) -> go.Figure:
    used, space = space_by_step(evaluation)
    over = np.where(used > space + 1e-6, used - space, 0.0)
    bars = partial(theme.named_bars, step_names(evaluation.problem), in_words=wording.number)
    traces: list[go.Bar | go.Scatter] = [bars("Space used", used - over, {"color": theme.SLATE})]
    if over.any():
        traces.append(bars("Over the space", over, _solid(theme.ALERT, "/")))
    tops = np.where(np.isfinite(space), np.maximum(used, space), used)
    traces += [theme.limit_line(space, "Warehouse space"), *theme.share_captions(tops, used, space)]
    return theme.figure(
        traces,
        height=300,
        barmode="stack",
        xaxis=_step_axis(evaluation),
        yaxis=theme.titled("Space") | {"range": [0, (tops.max() or 1.0) * 1.12]},
    )


def material_stock(evaluation: Evaluation, material: str) -> go.Figure:
    """What comes in and what is used, and the stock that is left, with the purchases."""
    problem = evaluation.problem
    table = material_table(evaluation)
    own = table[table["Material"] == material]
    unit = next(one.unit for one in problem.materials if one.name == material)
    bars = partial(theme.period_bars, problem, in_words=partial(wording.quantity, unit=unit))
    traces = [
        bars("Deliveries", own["Deliveries"], {"color": theme.SERIES_COLOURS[2]}),
        bars("To buy", own["To buy"], _solid(theme.WAIT, "/")),
        bars("Used", own["Used"], {"color": theme.NEUTRAL}),
        bars("Closing stock", own["Closing stock"], _solid(theme.SLATE, "-")),
    ]
    return theme.figure(
        traces,
        height=300,
        barmode="group",
        xaxis=theme.period_axis(problem),
        yaxis=theme.titled(unit),
    )


def _solid(colour: str, shape: str) -> dict[str, Any]:
    """Lightly patterned, so that it is not taken for a syrup."""
    return {"color": colour, "pattern": {"shape": shape, "size": 6, "solidity": 0.8}}


def stock_map(evaluation: Evaluation, *, in_periods: bool = False) -> go.Figure:
    """Every item's closing stock, as a quantity or as cover. ``MAP_KEY`` gives its colours."""
    problem, arrays, covers = evaluation.problem, evaluation.problem.arrays, cover_of(evaluation)
    order = theme.syrup_order(problem)
    shade = np.minimum(np.nan_to_num(covers.periods, nan=np.inf), _FULL_COVER) / _FULL_COVER
    shade[evaluation.stock > arrays.cover_limit + _NOISE] = _HIGH
    shade[evaluation.stock < least_stock(problem) - _NOISE] = _LOW
    shade[evaluation.backorders > 0] = _LATE
    shade[shade == 0] = np.nan  # most cells, and so left clear
    cells = [
        [_cell(evaluation, covers, (j, t), shade[j, t], in_periods) for t in range(shade.shape[1])]
        for j in order
    ]
    heat = go.Heatmap(
        z=[[None if np.isnan(value) else value for value in row] for row in shade[order].tolist()],
        zmin=_LATE,
        zmax=1,
        colorscale=[
            (0, "#f2937a"),
            (0.25, "#f7dfa0"),
            (0.5, "#d3b8ec"),
            (0.75, "#dfe9f4"),
            (1, "#7fa8d4"),
        ],
        showscale=False,
        xgap=2,
        ygap=1,
        text=[[label for label, _ in row] for row in cells],
        texttemplate="%{text}" if arrays.period_count <= _MOST_NUMBERED_PERIODS else "",
        # With no size, Plotly shrinks the labels until they fit their cells.
        textfont={"size": 11 if arrays.period_count <= 5 else None, "color": theme.INK},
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


def _cell(
    evaluation: Evaluation, covers: Cover, cell: tuple[int, int], shade: float, in_periods: bool
) -> tuple[str, str]:
    """Its label and its hover text."""
    problem, (j, t) = evaluation.problem, cell
    held, late = evaluation.stock[cell], evaluation.backorders[cell]
    amounts = {
        "Demand": problem.arrays.demand[cell],
        "Made": evaluation.made[cell],
        "Backorders" if late else "Closing stock": late or held,
    }
    spans = {"Cover": covers.periods, "Lower limit": covers.least, "Upper limit": covers.most}
    lines = [f"{name}: {wording.quantity(value, problem.unit)}" for name, value in amounts.items()]
    lines += [f"{name}: {_periods(own[cell])}" for name, own in spans.items() if own[cell] >= 0]
    label = wording.number(covers.periods[cell] if in_periods else held)
    label += {_LOW: " low", _HIGH: " high"}.get(shade, "")
    if late or np.isnan(shade):
        label = f"{wording.number(late)} late" if late else ""
    return label, theme.hover([f"{problem.items[j].name}, {problem.periods[t].name}", *lines])
