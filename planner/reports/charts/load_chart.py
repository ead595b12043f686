"""The line's hours in each period against its capacity."""

import numpy as np
import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.reports.charts import theme


def load(evaluation: Evaluation) -> go.Figure:
    problem, arrays = evaluation.problem, evaluation.problem.arrays
    traces: list[go.Bar | go.Scatter] = [
        theme.period_bars(problem, name, minutes / 60, marker, lambda h: wording.hours(h * 60))
        for name, minutes, marker in (
            ("Bottling", evaluation.run_minutes, {"color": theme.SLATE}),
            ("Changeovers", evaluation.setup_minutes, theme.hatched(theme.NEUTRAL)),
        )
    ]
    traces.append(theme.limit_line(arrays.capacity / 60, "Capacity"))
    if arrays.overtime_minutes.any():
        traces.append(theme.limit_line(arrays.most_minutes / 60, "With all overtime", dash="dot"))
    tops = np.maximum(evaluation.load_minutes, arrays.most_minutes) / 60
    if arrays.period_count <= theme.MOST_PERIOD_LABELS:
        shares = [
            wording.percent(used / capacity, 0) if capacity else "No capacity"
            for used, capacity in zip(evaluation.load_minutes, arrays.capacity, strict=True)
        ]
        traces.append(theme.captions(tops, shares))
    return theme.figure(
        traces,
        height=380,
        barmode="stack",
        xaxis=theme.period_axis(problem),
        yaxis=theme.titled("Hours") | {"range": [0, (tops.max() or 1.0) * 1.1]},
    )
