"""Charts of several runs: their costs next to each other, and a sweep's curve."""

from collections.abc import Mapping, Sequence

import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import COST_NAMES, Cost
from planner.reports.charts import theme
from planner.reports.charts.cost_charts import stacked_costs

_BAND = "rgba(63,144,218,0.18)"


def costs_side_by_side(costs: Mapping[str, Cost], currency: str = "") -> go.Figure:
    """A bar for each run, stacked by kind of cost."""
    by_kind = {kind: [cost.by_kind()[kind] for cost in costs.values()] for kind in COST_NAMES}
    return stacked_costs(list(costs), by_kind, currency, 110 + 50 * len(costs))


def sweep_curve(
    values: Sequence[float],
    costs: Sequence[float | None],
    bounds: Sequence[float | None],
    axis: str,
    currency: str = "",
) -> go.Figure:
    """Cost and bound at each value. The best possible cost lies in the band between them."""

    def line(name: str, amounts: Sequence[float | None], dash: str, symbol: str) -> go.Scatter:
        return go.Scatter(
            x=list(values),
            y=list(amounts),
            name=name,
            mode="lines+markers",
            line={"color": theme.SERIES_COLOURS[0], "dash": dash},
            marker={"size": 9, "symbol": symbol},
            hovertext=[
                theme.hover([name, wording.money(amount, currency), f"at {value:,.10g}"])
                for value, amount in zip(values, amounts, strict=True)
            ],
            hoverinfo="text",
        )

    known = [point for point in zip(values, costs, bounds, strict=True) if None not in point]
    band = go.Scatter(
        x=[value for value, _, _ in known + known[::-1]],
        y=[cost for _, cost, _ in known] + [bound for _, _, bound in known[::-1]],
        mode="none",
        fill="toself",
        fillcolor=_BAND,
        showlegend=False,
        hoverinfo="skip",
    )
    lines = [
        line("Best plan", costs, "solid", "circle"),
        line("Proven bound", bounds, "dash", "triangle-up-open"),
    ]
    return theme.figure(
        [band, *lines],
        showlegend=True,
        xaxis={"title": {"text": theme.escape(axis)}, "tickvals": list(values)},
        yaxis={"title": {"text": theme.cost_title(currency)}},
    )
