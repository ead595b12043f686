"""The bottling sequence as a Gantt chart: of one plan, or of several side by side."""

import math
from collections import defaultdict
from collections.abc import Container, Mapping, Sequence
from datetime import datetime
from typing import Any

import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.now import is_running
from planner.core.problem import Problem
from planner.reports.charts import theme
from planner.reports.charts.blocks import Lane, line_lanes, tank_lanes
from planner.reports.charts.gantt_traces import Placed, Trace, block_traces, label_traces
from planner.reports.charts.time_scale import PLOT_PIXELS, TimeScale, day_names, scale_of
from planner.reports.times import has_calendar, midnight_before

_WORKING_HOURS = theme.titled("Working hours since the period began")
_LEGEND_COLUMNS = 9
_MOST_LABEL_LETTERS = 22
_TANK_ROW = 0.3  # of a line's
_ROOM_PIXELS = 355  # for the rows, under a laptop's headline figures
_LAST_IN_LEGEND = 3000
_PLAN_FROM_LINE = {"color": theme.NEUTRAL, "width": 2, "dash": "dot"}
_NOW_LINE = {"color": theme.NOW, "width": 2.5}


def gantt(evaluation: Evaluation, period: str | None = None) -> go.Figure:
    """For one period or all, a row for each line and each tank. On the clock with shifts."""
    problem = evaluation.problem
    on_clock = has_calendar(problem)
    periods = [one for one in problem.periods if period in (None, one.name)]
    rows = _Rows()
    for one in periods:
        heading = f"<b>{theme.shortened(one.name)}</b>"
        lanes = line_lanes(evaluation, one, on_clock) + tank_lanes(evaluation, one)
        if on_clock and len(lanes) == 1:
            heading += f"<br>{wording.day(midnight_before(one))}"
        rows.start_group()
        for lane in lanes:
            rows.add(lane, heading if lane is lanes[0] else "", theme.shortened(lane.label))
    scale = scale_of((one.block for one in rows.placed), on_clock)
    axis = scale.clock_ticks(day_names(periods)) if on_clock else _WORKING_HOURS
    return rows.figure(scale, [problem], axis)


def gantts(
    evaluations: Mapping[str, Evaluation],
    only: Container[str] | None = None,
    now: datetime | None = None,
) -> go.Figure:
    """Several plans on one axis of working hours, each period's rows next to each other.

    ``only`` names the periods to draw. ``now`` is marked in the plans that are running then.
    """
    problems = [evaluation.problem for evaluation in evaluations.values()]
    rows = _Rows()
    for name in dict.fromkeys(period.name for problem in problems for period in problem.periods):
        if only is not None and name not in only:
            continue
        by_line: dict[str, list[tuple[str, Lane]]] = defaultdict(list)
        for label, evaluation in evaluations.items():
            problem = evaluation.problem
            if (t := problem.arrays.period_index.get(name)) is not None:
                own_now = now if now and is_running(problem, now) else None
                for lane in line_lanes(evaluation, problem.periods[t], on_clock=False, now=own_now):
                    by_line[lane.label].append((label, lane))
        for line, lanes in by_line.items():
            rows.start_group()
            heading = ", ".join(theme.shortened(part) for part in (name, line) if part)
            for label, lane in lanes:
                rows.add(lane, f"<b>{heading}</b>", _beginning(label))
    return rows.figure(
        scale_of((one.block for one in rows.placed), on_clock=False), problems, _WORKING_HOURS
    )


class _Rows:
    """Lanes from the top down. A tank's is lower than a line's."""

    def __init__(self) -> None:
        self.placed: list[Placed] = []
        self.labels: dict[float, str] = {}
        self.rules: list[float] = []
        self.lanes: list[tuple[Lane, float, float]] = []  # each with its upper and lower edge
        self.edge = -0.5

    def start_group(self) -> None:
        self.rules.append(self.edge)

    def add(self, lane: Lane, *label: str) -> None:
        height = _TANK_ROW if lane.kind == "tank" else 1.0
        middle = self.edge + height / 2
        self.placed += [Placed(block, middle, 0.86 * height) for block in lane.blocks]
        self.labels[middle] = "<br>".join(filter(None, label))
        self.lanes.append((lane, self.edge, self.edge + height))
        self.edge += height

    def _time_marks(self, scale: TimeScale) -> list[Trace]:
        """Each lane has its own, since an hour of work falls at another time on each line."""
        traces = []
        for name, hours, line in (
            ("The plan starts", [x.plan_from for x, _, _ in self.lanes], _PLAN_FROM_LINE),
            ("Now", [x.now for x, _, _ in self.lanes], _NOW_LINE),
        ):
            points = [
                point
                for hour, (_, top, bottom) in zip(hours, self.lanes, strict=True)
                if hour is not None and math.isfinite(hour)
                for point in ((scale.place(hour), top), (scale.place(hour), bottom), (None, None))
            ]
            if points:
                x, y = zip(*points, strict=True)
                mark = {"type": "scatter", "mode": "lines", "hoverinfo": "skip", "line": line}
                traces.append(mark | {"name": name, "x": x, "y": y, "legendrank": _LAST_IN_LEGEND})
        return traces

    def _shades(self, scale: TimeScale) -> list[dict[str, Any]]:
        shade = {"type": "rect", "fillcolor": theme.GRID, "line": {"width": 0}, "layer": "below"}
        return [
            shade | {"x0": scale.places[0], "x1": scale.place(hour), "y0": top, "y1": bottom}
            for lane, top, bottom in self.lanes
            if (hour := lane.plan_from if lane.now is None else lane.now) is not None
        ]

    def figure(
        self, scale: TimeScale, problems: Sequence[Problem], axis: dict[str, Any]
    ) -> go.Figure:
        """The axis is on top, where it is seen even if the chart is taller than the screen."""
        rows = max(self.edge + 0.5, 1.0)
        pixels = int(min(max(_ROOM_PIXELS / rows, 71), 100))
        traces = block_traces(self.placed, scale, problems) + self._time_marks(scale)
        legend_rows = sum(trace.get("showlegend", True) for trace in traces) // _LEGEND_COLUMNS
        has_groups = len(self.rules) < len(self.labels)
        return theme.figure(
            traces + label_traces(self.placed, scale, problems, pixels),
            height=round(78 + 18 * legend_rows + pixels * rows),
            meta={"least_width": PLOT_PIXELS},  # the labels and ticks were laid out for this
            barmode="overlay",
            showlegend=True,
            legend={
                "yref": "container",
                "y": 1,
                "yanchor": "top",
                "font": {"size": 11},
                "itemclick": False,
                "itemdoubleclick": False,
            },
            xaxis=scale.axis | {"side": "top", "showgrid": True, "tickangle": 0} | axis,
            yaxis={
                "tickvals": list(self.labels),
                "ticktext": list(self.labels.values()),
                "range": [rows - 0.5, -0.5],
                "showgrid": False,
                "fixedrange": True,
            },
            shapes=[_rule(at) for at in self.rules[1:] if has_groups] + self._shades(scale),
        )


def _beginning(label: str) -> str:
    """Plans' labels differ at their start, by a letter if by nothing else."""
    is_long = len(label) > _MOST_LABEL_LETTERS
    return theme.escape(f"{label[: _MOST_LABEL_LETTERS - 1].rstrip()}…" if is_long else label)


def _rule(at: float) -> dict[str, Any]:
    line = {"color": theme.NEUTRAL, "width": 1}
    return {"type": "line", "line": line, "y0": at, "y1": at, "x0": 0, "x1": 1, "xref": "paper"}
