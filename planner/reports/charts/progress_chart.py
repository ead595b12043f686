"""Cost and bound over the time of a solve."""

from collections.abc import Mapping, Sequence
from itertools import cycle
from typing import Any

import plotly.graph_objects as go

from planner.core import wording
from planner.core.result import Progress
from planner.reports.charts import theme

_LOG_SCALE_RATIO = 8  # early plans can cost hundreds of times the last
_POWERS_OF_TEN_RATIO = 300  # beyond it, labels between them crowd the axis


def progress(
    histories: Mapping[str, Sequence[Progress]],
    currency: str = "",
    *,
    until: float | None = None,
    start_cost: float | None = None,
    height: int = 340,
) -> go.Figure:
    """Each solve's best cost (solid) and bound (dashed), drawn on to ``until`` seconds.

    ``start_cost`` is that of a plan which all of them were handed, drawn as a dotted line.
    """
    values = [
        value
        for history in histories.values()
        for point in history
        for value in (point.cost, point.bound, start_cost)
        if value is not None and value > 0
    ]
    is_log = bool(values) and max(values) > _LOG_SCALE_RATIO * min(values)
    traces = []
    for (label, history), colour in zip(histories.items(), cycle(theme.SERIES_COLOURS)):
        for field, name, dash in (("cost", "Best plan", "solid"), ("bound", "Bound", "dash")):
            points = [(p.seconds, getattr(p, field)) for p in history]
            points = [(x, y) for x, y in points if y is not None and (y > 0 or not is_log)]
            if not points:
                continue
            if until is not None and until > points[-1][0]:
                points.append((until, points[-1][1]))
            if len(histories) > 1:
                name = f"{label}: {name.lower()}"
            traces.append(
                go.Scatter(
                    x=[x for x, _ in points],
                    y=[y for _, y in points],
                    name=theme.shortened(name, 44),
                    mode="lines+markers",
                    line={"color": colour, "dash": dash, "shape": "hv"},
                    marker={"size": [0] * (len(points) - 1) + [7], "opacity": 1},
                    hovertext=[
                        theme.hover([name, wording.money(y, currency), wording.seconds(x)])
                        for x, y in points
                    ],
                    hoverinfo="text",
                )
            )
    if start_cost is not None:
        end = max((p.seconds for history in histories.values() for p in history), default=0.0)
        traces.append(_start_line(start_cost, end, currency))
    title = theme.cost_title(currency) + (", log scale" if is_log else "")
    return theme.figure(
        traces,
        height=height,
        showlegend=True,
        xaxis={"title": {"text": "Seconds"}, "rangemode": "tozero"},
        yaxis={"title": {"text": title}} | (_log_axis(max(values) / min(values)) if is_log else {}),
    )


def _start_line(cost: float, end: float, currency: str) -> go.Scatter:
    return go.Scatter(
        x=[0.0, end],
        y=[cost, cost],
        name="The start",
        mode="lines",
        line={"color": "gray", "dash": "dot"},
        hovertext=theme.hover(["The start", wording.money(cost, currency)]),
        hoverinfo="text",
    )


def _log_axis(ratio: float) -> dict[str, Any]:
    ticks = {"dtick": 1} if ratio > _POWERS_OF_TEN_RATIO else {"minorloglabels": "complete"}
    return {"type": "log", **ticks}
