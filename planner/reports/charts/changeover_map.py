"""The changeover matrix, with the rules worked in, as a heat map."""

from typing import Literal

import numpy as np
import plotly.graph_objects as go

from planner.core import wording
from planner.core.problem import Problem
from planner.reports.charts import theme

_MOST_NUMBERED = 32
_MOST_LABELS = 55
_MOST_FLAT_LABELS = 8


def changeover_heat_map(
    problem: Problem, measure: Literal["minutes", "cost"] = "minutes", line: str | None = None
) -> go.Figure:
    """A row for each item that the line, by default the first, can come from. Forbidden
    changeovers are crossed.
    """
    own = problem.arrays.lines[problem.arrays.line_index[line] if line else 0]
    pairs = np.ix_(own.can_make, own.can_make)
    values = (own.changeover_minutes if measure == "minutes" else own.changeover_cost)[pairs]
    allowed = own.allowed[pairs]
    unit = "min" if measure == "minutes" else theme.escape(problem.currency)
    names = [problem.items[j].name for j in np.flatnonzero(own.can_make)]
    safe = [theme.escape(name) for name in names]
    shown = np.where(allowed, values, np.nan)
    is_numbered = len(names) <= _MOST_NUMBERED
    traces: list[go.Heatmap | go.Scatter] = [
        go.Heatmap(
            z=shown,
            zmin=0,
            name="Changeovers",
            colorscale=[(0, "#f4f8fc"), (1, "#5590cf")],
            colorbar={"title": {"text": unit or "Cost"}, "thickness": 12},
            xgap=int(is_numbered),
            ygap=int(is_numbered),
            text=[[wording.number(v) if v >= 0 else "" for v in row] for row in shown.tolist()]
            if is_numbered
            else None,
            texttemplate="%{text}" if is_numbered else "",
            textfont={"size": 10, "color": theme.INK},
            hovertext=[[f"From {source}<br>to {target}" for target in safe] for source in safe],
            hovertemplate=f"%{{hovertext}}<br><b>%{{z:,.2~f}} {unit}</b><extra></extra>",
            hoverongaps=False,
        )
    ]
    sources, targets = np.nonzero(~allowed & ~np.eye(len(names), dtype=bool))
    if len(sources):
        traces.append(
            go.Scatter(
                x=targets.tolist(),
                y=sources.tolist(),
                name="Forbidden",
                mode="markers",
                marker={"symbol": "x", "color": theme.ALERT, "size": 10 if is_numbered else 5},
                hovertext=[
                    f"From {safe[i]}<br>to {safe[j]}<br><b>Forbidden</b>"
                    for i, j in zip(sources, targets, strict=True)
                ],
                hoverinfo="text",
                showlegend=True,
            )
        )
    axis = theme.named_axis(names, _MOST_LABELS) | {"tickfont": {"size": 11}}
    angle = -90 if len(names) > _MOST_FLAT_LABELS else None  # slanted, they miss their columns
    return theme.figure(
        traces,
        height=min(max(230 + 19 * len(names), 340), 950),
        legend={"y": 0, "yanchor": "top"},
        xaxis=axis | theme.titled("To") | {"side": "top", "tickangle": angle},
        yaxis=axis | theme.titled("From") | {"range": [len(names) - 0.5, -0.5]},
    )
