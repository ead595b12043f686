"""A line's hours in each period against its capacity."""

import numpy as np
import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.reports.charts import theme


def load(evaluation: Evaluation, line: str | None = None) -> go.Figure:
    """Of one line, by default the first."""
    problem = evaluation.problem
    use = evaluation.lines[problem.arrays.line_index[line] if line else 0]
    stops = {"setup": use.setup_minutes, "cleaning": use.cleaning_minutes, "wait": use.wait_minutes}
    stops["start_time"] = use.start_time_minutes
    series = [("Bottling", {"color": theme.SLATE}, use.run_minutes)]
    series += [(*theme.stop_markers()[kind], own) for kind, own in stops.items() if own.any()]
    traces: list[go.Bar | go.Scatter] = [
        theme.period_bars(problem, name, minutes / 60, marker, lambda h: wording.hours(h * 60))
        for name, marker, minutes in series
    ]
    traces.append(theme.limit_line(use.line.capacity / 60, "Capacity"))
    if use.line.overtime_minutes.any():
        traces.append(theme.limit_line(use.line.most_minutes / 60, "With all overtime", dash="dot"))
    tops = np.maximum(use.load_minutes, use.line.most_minutes) / 60
    traces += theme.share_captions(tops, use.load_minutes, use.line.capacity)
    return theme.figure(
        traces,
        height=260 if problem.has_several_lines else 380,
        barmode="stack",
        xaxis=theme.period_axis(problem),
        yaxis=theme.titled("Hours") | {"range": [0, (tops.max() or 1.0) * 1.12]},
    )
