"""Each tank's fill against its minimum and size, and the tanks used against the limit."""

from collections import defaultdict
from dataclasses import dataclass

import plotly.graph_objects as go

from planner.core import wording
from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation
from planner.core.tanks import TankUse
from planner.reports.charts import theme

_MOST_BARS = 160  # beyond this, a syrup's full tanks share one bar
_MOST_NAMED_BARS = 45


@dataclass(frozen=True)
class _Bar:
    place: int
    use: TankUse
    litres: float
    first: int
    last: int
    size: float
    name: str = ""  # of a tank in the syrup room


def tank_fills(evaluation: Evaluation, period: str | None = None) -> go.Figure:
    """A bar for each tank of one period, or of all."""
    problem = evaluation.problem
    minimums = {syrup.name: syrup.min_litres for syrup in problem.syrups}
    bars = _bars([use for use in evaluation.tanks if period in (None, use.period)], evaluation)
    traces: list[go.Bar | go.Scatter] = []
    for syrup, marker in theme.syrup_markers(problem).items():
        if own := [bar for bar in bars if bar.use.syrup == syrup]:
            traces.append(
                go.Bar(
                    x=[bar.place for bar in own],
                    y=[bar.litres for bar in own],
                    width=0.8,
                    name=theme.shortened(str(syrup)),
                    marker=marker,
                    text=[f"×{b.last - b.first + 1}" if b.last > b.first else "" for b in own],
                    hovertext=[_hover(b, minimums[b.use.syrup]) for b in own],
                    hoverinfo="text",
                )
            )
    end = bars[-1].place + 0.7 if bars else 1
    levels = {bar.place: minimums[bar.use.syrup] for bar in bars if minimums[bar.use.syrup]}
    traces += _minimum_marks(levels)
    traces.append(
        go.Scatter(
            x=[x for bar in bars for x in (bar.place - 0.5, bar.place + 0.5, None)],
            y=[y for bar in bars for y in (bar.size, bar.size, None)],
            mode="lines",
            name="Tank size",
            line={"color": theme.NEUTRAL, "dash": "dot", "width": 2},
            hoverinfo="skip",
        )
    )
    return theme.figure(
        traces,
        barmode="overlay",
        uniformtext={"minsize": 9, "mode": "hide"},
        xaxis=_axis(bars, by_syrup=period is not None) | {"range": [-0.7, end], "showgrid": False},
        yaxis=theme.titled("Litres in the tank")
        | {"range": [0, problem.arrays.tank_litres * 1.06]},
    )


def _bars(uses: list[TankUse], evaluation: Evaluation) -> list[_Bar]:
    problem = evaluation.problem
    is_crowded = sum(use.count for use in uses) > _MOST_BARS
    sizes = {tank.name: tank.litres for tank in problem.tanks}
    batches: dict[tuple[str, str], list[Batch]] = defaultdict(list)
    for batch in evaluation.batches:
        batches[batch.period, batch.syrup].append(batch)
    bars: list[_Bar] = []
    for use in uses:
        place = bars[-1].place + (1 if bars[-1].use.period == use.period else 3) if bars else 0
        if sizes:
            bars += [
                _Bar(place + n - 1, use, batch.litres, n, n, sizes[batch.tank], batch.tank)
                for n, batch in enumerate(batches[use.period, use.syrup], start=1)
            ]
            continue
        size, full = problem.arrays.tank_litres, range(1, use.count)
        runs = [(1, use.count - 1)] if is_crowded and full else [(n, n) for n in full]
        bars += [_Bar(place + k, use, size, *run, size) for k, run in enumerate(runs)]
        bars.append(_Bar(place + len(runs), use, use.last_litres, use.count, use.count, size))
    return bars


def _hover(bar: _Bar, minimum: float) -> str:
    which = f"tank {bar.first}" if bar.first == bar.last else f"tanks {bar.first} to {bar.last}"
    return theme.hover(
        [
            f"{bar.use.syrup}, {f'batch {bar.first}' if bar.name else which} of {bar.use.count}",
            ", ".join(filter(None, (bar.use.period, bar.name))),
            f"{wording.quantity(bar.litres, 'L')}, "
            f"{wording.percent(bar.litres / bar.size, 0)} full",
            f"Minimum {wording.quantity(minimum, 'L')}",
        ]
    )


def _minimum_marks(levels: dict[int, float]) -> list[go.Scatter]:
    """Black on a white edge, to show over any syrup's colour and on either page."""
    marks = {
        "x": [x for place in levels for x in (place - 0.45, place + 0.45, None)],
        "y": [y for level in levels.values() for y in (level, level, None)],
        "mode": "lines",
        "hoverinfo": "skip",
        "legendgroup": "minimum",
    }
    edge = go.Scatter(marks, line={"color": "white", "width": 5}, showlegend=False)
    mark = go.Scatter(marks, line={"color": "#555a64", "width": 3}, name="Minimum")
    return [edge, mark] if levels else []


def _axis(bars: list[_Bar], by_syrup: bool) -> dict[str, object]:
    places: dict[str, list[int]] = defaultdict(list)
    for bar in bars:
        places[bar.use.syrup if by_syrup else bar.use.period].append(bar.place)
    most = _MOST_NAMED_BARS if by_syrup else theme.MOST_PERIOD_LABELS
    names = list(places)[:: max(-(-len(places) // most), 1)]
    return {
        "tickvals": [(places[name][0] + places[name][-1]) / 2 for name in names],
        "ticktext": [theme.shortened(name) for name in names],
    }


def tank_counts(evaluation: Evaluation) -> go.Figure:
    """The tanks of each period, by syrup, under the period's limit."""
    problem = evaluation.problem
    counts = {(use.period, use.syrup): use.count for use in evaluation.tanks}
    traces: list[go.Bar | go.Scatter] = []
    for syrup, marker in theme.syrup_markers(problem).items():
        used = [counts.get((period.name, syrup or ""), 0) for period in problem.periods]
        if syrup is not None and any(used):
            traces.append(theme.period_bars(problem, syrup, used, marker, _tanks))
    limits = [theme.finite(limit) for limit in problem.arrays.max_tanks]
    if any(limit is not None for limit in limits):
        traces.append(theme.limit_line(problem.arrays.max_tanks, "Limit"))
    totals = [0] * len(limits)
    for use in evaluation.tanks:
        totals[problem.arrays.period_index[use.period]] += use.count
    pairs = list(zip(totals, limits, strict=True))
    tops = [max(total, limit or 0) for total, limit in pairs]
    if len(limits) <= theme.MOST_PERIOD_LABELS:
        texts = [f"{n}" if limit is None else f"{n} of {limit:.0f}" for n, limit in pairs]
        traces.append(theme.captions(tops, texts))
    top = max(*tops, 1)
    return theme.figure(
        traces,
        barmode="stack",
        xaxis=theme.period_axis(problem),
        yaxis=theme.titled("Tanks") | {"range": [0, top * 1.14], "dtick": 1 if top < 8 else None},
    )


def _tanks(amount: float) -> str:
    return wording.count(round(amount), "tank")
