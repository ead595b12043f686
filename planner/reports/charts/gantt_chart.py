"""The bottling sequence as a Gantt chart: by period, by item, or of several plans."""

from collections.abc import Callable, Container, Mapping, Sequence
from datetime import timedelta
from typing import Any

import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.problem import Period, Problem
from planner.reports.charts import theme
from planner.reports.charts.blocks import has_calendar, midnight_before, period_blocks
from planner.reports.charts.gantt_traces import Placed, Trace, block_traces, label_traces
from planner.reports.charts.time_scale import TimeScale, even_scale, squeezed_scale

_WORKING_HOURS = theme.titled("Working hours since the period began")
_LEGEND_COLUMNS = 9
_MOST_LABEL_LETTERS = 22
_ROOM_PIXELS = 355  # for the rows, under a laptop's headline figures


def gantt(evaluation: Evaluation) -> go.Figure:
    """A row for each period, its lots in running order. On the clock if there are shifts."""
    problem = evaluation.problem
    on_clock = has_calendar(problem)
    placed = [
        Placed(block, row)
        for row, period in enumerate(problem.periods)
        for block in period_blocks(evaluation, period, on_clock)
    ]
    scale = _scale(placed, on_clock)
    labels = [theme.shortened(period.name) for period in problem.periods]
    if not on_clock:
        return _sequences(placed, scale, [problem], labels, _WORKING_HOURS)
    labels = [
        f"<b>{label}</b><br>{wording.day(midnight_before(period))}"
        for label, period in zip(labels, problem.periods, strict=True)
    ]
    return _sequences(placed, scale, [problem], labels, scale.clock_ticks(_day_names(problem)))


def gantts(evaluations: Mapping[str, Evaluation], only: Container[str] | None = None) -> go.Figure:
    """Several plans on one axis of working hours, each period's rows next to each other.

    ``only`` names the periods to draw.
    """
    problems = [evaluation.problem for evaluation in evaluations.values()]
    placed: list[Placed] = []
    labels: list[str] = []
    firsts = []
    for name in dict.fromkeys(period.name for problem in problems for period in problem.periods):
        if only is not None and name not in only:
            continue
        firsts.append(len(labels))
        for label, evaluation in evaluations.items():
            if (t := evaluation.problem.arrays.period_index.get(name)) is not None:
                blocks = period_blocks(evaluation, evaluation.problem.periods[t], on_clock=False)
                placed += [Placed(block, len(labels)) for block in blocks]
                labels.append(f"<b>{theme.shortened(name)}</b><br>{_beginning(label)}")
    made = _sequences(placed, _scale(placed, on_clock=False), problems, labels, _WORKING_HOURS)
    return made.update_layout(shapes=[_rule("y", first - 0.5) for first in firsts[1:]])


def gantt_by_item(evaluation: Evaluation, period: str | None = None) -> go.Figure:
    """A row for each item: of all periods by syrup, or of one period in running order."""
    problem = evaluation.problem
    on_clock = has_calendar(problem)
    periods = [one for one in problem.periods if period in (None, one.name)]
    labels = _item_labels(evaluation, period)
    row_of = {name: row for row, name in enumerate(labels)}
    shifts = _period_starts(evaluation, periods)
    placed = [
        Placed(block, row_of[block.item], shift)
        if block.item
        else Placed(block, (len(labels) - 1) / 2, shift, len(labels) - 0.1)
        for one, shift in zip(periods, shifts, strict=True)
        for block in period_blocks(evaluation, one, on_clock)
    ]
    scale = _scale(placed, on_clock)
    starts = [scale.place(shift) for shift in shifts]
    if period is None:
        axis = _period_ticks(periods, [*starts, scale.places[-1]])
    elif on_clock:
        first = midnight_before(periods[0])
        axis = scale.clock_ticks(lambda day: wording.day(first + timedelta(days=day)))
    else:
        axis = _WORKING_HOURS
    traces = block_traces([one for one in placed if one.block.kind != "idle"], scale, [problem])
    pixels = min(max(_ROOM_PIXELS // len(labels), 15), 40)
    made = _draw(traces, scale, list(labels.values()), pixels, axis)
    made.update_yaxes(showgrid=True, tickfont={"size": 11})
    return made.update_layout(shapes=[_rule("x", start) for start in starts[1:]])


def _beginning(label: str) -> str:
    """Plans' labels differ at their start, by a letter if by nothing else."""
    is_long = len(label) > _MOST_LABEL_LETTERS
    return theme.escape(f"{label[: _MOST_LABEL_LETTERS - 1].rstrip()}…" if is_long else label)


def _item_labels(evaluation: Evaluation, period: str | None) -> dict[str, str]:
    problem = evaluation.problem
    if period is None:
        names = [problem.items[j].name for j in theme.syrup_order(problem)]
        return {name: theme.shortened(name) for name in names}
    labels = {}
    for lot in evaluation.lots:
        if lot.period == period:
            made = evaluation.made[problem.arrays.item_index[lot.item]]
            amount = wording.quantity(made[problem.arrays.period_index[period]], problem.unit)
            labels[lot.item] = f"<b>{theme.shortened(lot.item)}</b>  {theme.shortened(amount)}"
    return labels or {"": "Nothing is bottled"}


def _scale(placed: Sequence[Placed], on_clock: bool) -> TimeScale:
    worked = [one.stretch for one in placed if one.block.kind not in ("break", "downtime")]
    return squeezed_scale(worked) if on_clock else even_scale(worked)


def _day_names(problem: Problem) -> Callable[[int], str]:
    """Weekdays if all periods begin on the same one, else each period's own count of days."""
    firsts = [midnight_before(period) for period in problem.periods]
    if len({first.weekday() for first in firsts}) == 1:
        return lambda day: f"{firsts[0] + timedelta(days=day):%a}"
    return lambda day: f"Day {day + 1}"


def _period_starts(evaluation: Evaluation, periods: Sequence[Period]) -> list[float]:
    if has_calendar(evaluation.problem):
        origin = midnight_before(periods[0])
        return [(midnight_before(period) - origin).total_seconds() / 3600 for period in periods]
    arrays, starts = evaluation.problem.arrays, [0.0]
    for period in periods[:-1]:
        t = arrays.period_index[period.name]
        starts.append(starts[-1] + float(max(arrays.capacity[t], evaluation.load_minutes[t])) / 60)
    return starts


def _period_ticks(periods: Sequence[Period], edges: Sequence[float]) -> dict[str, Any]:
    ticks = theme.named_axis([period.name for period in periods], theme.MOST_PERIOD_LABELS)
    middles = [(edges[t] + edges[t + 1]) / 2 for t in ticks["tickvals"]]
    return {"tickvals": middles, "ticktext": ticks["ticktext"], "showgrid": False}


def _sequences(
    placed: Sequence[Placed],
    scale: TimeScale,
    problems: Sequence[Problem],
    labels: list[str],
    axis: dict[str, Any],
) -> go.Figure:
    pixels = min(max(_ROOM_PIXELS // len(labels), 71), 100)
    traces = block_traces(placed, scale, problems) + label_traces(placed, scale, problems, pixels)
    return _draw(traces, scale, labels, pixels, axis)


def _draw(
    traces: list[Trace], scale: TimeScale, labels: list[str], row_pixels: int, axis: dict[str, Any]
) -> go.Figure:
    """The axis is on top, where it is seen even if the chart is taller than the screen."""
    return theme.figure(
        traces,
        height=78 + 18 * (len(traces) // _LEGEND_COLUMNS) + row_pixels * len(labels),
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
        yaxis=theme.row_axis(labels) | {"ticktext": labels, "fixedrange": True},
    )


def _rule(axis: str, at: float) -> dict[str, Any]:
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
