"""The bottling sequence as a Gantt chart."""

import textwrap
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta
from typing import Any

import plotly.graph_objects as go

from planner.charts import theme
from planner.charts.blocks import Block, has_calendar, midnight_before, period_blocks
from planner.evaluation import Evaluation
from planner.problem import Period, Problem

_MS_AN_HOUR = 3_600_000
_WORKING_HOURS = "Working hours since the period began"
# By kind of block: its name in the legend, its style and its share of a row's height.
_STYLES: dict[str, tuple[str, dict[str, Any], float]] = {
    "break": ("No shift", {"color": "rgba(133,139,150,0.16)"}, 1.0),
    "downtime": ("Downtime", theme.hatched("rgba(228,87,46,0.45)", "x"), 1.0),
    "idle": ("Free time", {"color": theme.CLEAR, "line": {"color": theme.NEUTRAL, "width": 1}}, 1),
    "setup": ("Changeover", theme.hatched(theme.NEUTRAL), 0.55),
    "overtime": ("Overtime", {"color": theme.ALERT}, 0.07),
}


@dataclass(frozen=True)
class _Placed:
    """A block on the chart: ``shift`` hours to the right, ``rows`` high about ``row``."""

    block: Block
    row: float
    shift: float = 0.0
    rows: float = 0.84


def gantt(evaluation: Evaluation) -> go.Figure:
    """A row for each period, its lots in running order. On the clock if there are shifts."""
    problem = evaluation.problem
    on_clock = has_calendar(problem)
    placed = [
        _Placed(block, row)
        for row, period in enumerate(problem.periods)
        for block in period_blocks(evaluation, period, on_clock)
    ]
    rows = theme.row_axis([period.name for period in problem.periods])
    origin, axis = None, theme.titled(_WORKING_HOURS)
    if on_clock:
        origin, axis = _shared_clock(problem)
        rows["ticktext"] = [
            f"{name}<br><sub>{period.start:%d %b %Y}</sub>"
            for name, period in zip(rows["ticktext"], problem.periods, strict=True)
        ]
    return _draw(placed, [problem], origin, axis, rows, _row_pixels(len(problem.periods)))


def gantts(evaluations: Mapping[str, Evaluation]) -> go.Figure:
    """Several plans on one axis of working hours, each period's rows next to each other."""
    problems = [evaluation.problem for evaluation in evaluations.values()]
    placed, labels, firsts = [], [], []
    for name in dict.fromkeys(period.name for problem in problems for period in problem.periods):
        firsts.append(len(labels))
        for label, evaluation in evaluations.items():
            if (t := evaluation.problem.arrays.period_index.get(name)) is not None:
                blocks = period_blocks(evaluation, evaluation.problem.periods[t], on_clock=False)
                placed += [_Placed(block, len(labels)) for block in blocks]
                labels.append(f"<b>{theme.shortened(name)}</b><br>{theme.shortened(label, 26)}")
    rows = theme.row_axis(labels) | {"ticktext": labels}
    axis = theme.titled(_WORKING_HOURS)
    made = _draw(placed, problems, None, axis, rows, _row_pixels(len(labels)))
    return made.update_layout(shapes=[_rule("y", first - 0.5) for first in firsts[1:]])


def gantt_by_item(evaluation: Evaluation, period: str | None = None) -> go.Figure:
    """A row for each item: of all periods by syrup, or of one period in running order."""
    problem = evaluation.problem
    periods = [p for p in problem.periods if period in (None, p.name)]
    if period is None:
        names = [problem.items[j].name for j in theme.syrup_order(problem)]
    else:
        names = list(dict.fromkeys(lot.item for lot in evaluation.lots if lot.period == period))
    names = names or ["Nothing is bottled"]
    row_of = {name: row for row, name in enumerate(names)}
    origin = midnight_before(periods[0]) if has_calendar(problem) else None
    shifts = _period_starts(evaluation, periods, origin)
    placed = [
        _Placed(block, row_of[block.item], shift)
        if block.item
        else _Placed(block, (len(names) - 1) / 2, shift, len(names))
        for one, shift in zip(periods, shifts, strict=True)
        for block in period_blocks(evaluation, one, origin is not None)
        if block.kind != "idle"
    ]
    axis: dict[str, Any] = theme.titled(_WORKING_HOURS)
    if origin:
        axis = {"tickformat": "%H:%M<br>%a %-d %b" if period else "%a %-d %b"}
    elif period is None:
        step = -(-len(periods) // theme.MOST_PERIOD_LABELS)
        ticks = [theme.shortened(p.name) for p in periods]
        axis = {"tickvals": shifts[::step], "ticktext": ticks[::step], "ticklabelshift": 28}
    rows = theme.row_axis(names) | {"showgrid": True, "tickfont": {"size": 11}}
    pixels = min(max(400 // len(names), 15), 40)
    made = _draw(placed, [problem], origin, axis, rows, pixels, is_labelled=False)
    return made.update_layout(shapes=[_rule("x", _at(shift, origin)) for shift in shifts[1:]])


def _row_pixels(rows: int) -> int:
    return min(max(420 // rows, 60), 110)


def _shared_clock(problem: Problem) -> tuple[datetime, dict[str, Any]]:
    """One date axis for all periods: by weekday if they all begin on the same, else by day."""
    firsts = [midnight_before(period) for period in problem.periods]
    if len({first.weekday() for first in firsts}) == 1:
        return firsts[0], {"tickformat": "%H:%M<br>%A"}
    return datetime(2001, 1, 1), {"tickformat": "%H:%M<br>Day %-j"}


def _period_starts(
    evaluation: Evaluation, periods: Sequence[Period], origin: datetime | None
) -> list[float]:
    if origin:
        return [(midnight_before(period) - origin).total_seconds() / 3600 for period in periods]
    arrays, starts = evaluation.problem.arrays, [0.0]
    for period in periods[:-1]:
        t = arrays.period_index[period.name]
        starts.append(starts[-1] + float(max(arrays.capacity[t], evaluation.load_minutes[t])) / 60)
    return starts


def _draw(
    placed: list[_Placed],
    problems: Sequence[Problem],
    origin: datetime | None,
    axis: dict[str, Any],
    rows: dict[str, Any],
    row_pixels: int,
    is_labelled: bool = True,
) -> go.Figure:
    groups: dict[tuple[str, str | None], list[_Placed]] = defaultdict(list)
    for one in placed:
        groups[one.block.kind, one.block.syrup if one.block.kind == "lot" else None].append(one)
    markers = theme.syrup_markers(*problems)
    traces = [_background(kind, groups[kind, None], origin) for kind in _STYLES]
    lots = [
        _lots(syrup, marker, groups["lot", syrup], origin, is_labelled)
        for syrup, marker in markers.items()
    ]
    traces = [*traces[:-1], *lots, traces[-1], _setups_only(groups["setup_only", None], origin)]
    open_time = [one for one in placed if one.block.kind not in ("break", "downtime")]
    first = min((one.block.start + one.shift for one in open_time), default=0.0)
    last = max([first + 1, *(one.block.end + one.shift for one in open_time)])
    margin = (last - first) * 0.006
    span = {
        "type": "date" if origin else "linear",
        "range": [_at(first - margin, origin), _at(last + margin, origin)],
        "showgrid": True,
        "tickangle": 0,
    }
    return theme.figure(
        [trace for trace in traces if trace["x"]],
        height=110 + row_pixels * len(rows["tickvals"]),
        barmode="overlay",
        showlegend=True,
        uniformtext={"minsize": 10, "mode": "hide"},
        xaxis=span | axis,
        yaxis=rows | {"fixedrange": True},
    )


def _bars(placed: list[_Placed], origin: datetime | None, share: float = 1.0) -> dict[str, Any]:
    scale = _MS_AN_HOUR if origin else 1
    return {
        "type": "bar",
        "orientation": "h",
        "base": [_at(one.block.start + one.shift, origin) for one in placed],
        "x": [(one.block.end - one.block.start) * scale for one in placed],
        "y": [one.row for one in placed],
        "width": [one.rows * share for one in placed],
        "hovertext": [theme.hover(one.block.lines) for one in placed],
        "hoverinfo": "text",
    }


def _background(kind: str, placed: list[_Placed], origin: datetime | None) -> dict[str, Any]:
    name, marker, share = _STYLES[kind]
    bars = _bars(placed, origin, share) | {"name": name, "marker": marker, "legendrank": 2000}
    if kind == "overtime":  # a strip along the top of the hours that it marks
        bars["y"] = [one.row - one.rows / 2 for one in placed]
        bars["width"] = [min(one.rows * share, 0.25) for one in placed]
        if any(one.block.lines[0] != name for one in placed):
            bars["name"] = "Over the capacity"
    return bars


def _lots(
    syrup: str | None,
    marker: dict[str, Any],
    placed: list[_Placed],
    origin: datetime | None,
    is_labelled: bool,
) -> dict[str, Any]:
    return _bars(placed, origin) | {
        "name": theme.shortened(syrup or theme.NO_SYRUP),
        "marker": marker | {"line": {"color": "rgba(0,0,0,0.35)", "width": 0.5}},
        "text": [_label(one.block) if is_labelled else "" for one in placed],
        "textposition": "inside",
        "insidetextanchor": "middle",
        "textfont": {"size": 11},
    }


def _label(block: Block) -> str:
    """The item's name on two or three short lines, so that it fits a narrow lot turned upright."""
    if not block.is_labelled:
        return ""
    lines = textwrap.wrap(block.item, 12, max_lines=3, placeholder="…")
    return "<br>".join(map(theme.escape, lines))


def _setups_only(placed: list[_Placed], origin: datetime | None) -> dict[str, Any]:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Setup only",
        "legendrank": 2000,
        "x": [_at(one.block.start + one.shift, origin) for one in placed],
        "y": [one.row for one in placed],
        "marker": {"symbol": "diamond", "size": 10, "color": "white", "line": {"width": 2}},
        "hovertext": [theme.hover(one.block.lines) for one in placed],
        "hoverinfo": "text",
    }


def _at(hours: float, origin: datetime | None) -> float | str:
    return (origin + timedelta(hours=hours)).isoformat(timespec="seconds") if origin else hours


def _rule(axis: str, at: float | str) -> dict[str, Any]:
    other = "y" if axis == "x" else "x"
    return {
        "type": "line",
        "line": {"color": theme.NEUTRAL, "width": 1},
        f"{axis}0": at,
        f"{axis}1": at,
        f"{other}0": 0,
        f"{other}1": 1,
        f"{other}ref": "paper",
    }
