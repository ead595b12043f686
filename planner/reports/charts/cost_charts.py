"""Where the cost comes from: by kind, by period, by line and by item."""

from collections.abc import Mapping, Sequence
from functools import partial

import numpy as np
import plotly.graph_objects as go

from planner.core import wording
from planner.core.evaluation import COST_NAMES, Evaluation
from planner.reports.charts import theme
from planner.reports.cost_split import costs_by_item, costs_by_kind, costs_by_line, costs_by_period

_MOST_ITEMS = 30
_MOST_CAPTIONS = 8


def cost_by_kind(evaluation: Evaluation) -> go.Figure:
    currency, total = evaluation.problem.currency, evaluation.cost.total
    costs = costs_by_kind(evaluation)
    labels = [
        wording.money(cost, currency) + (f" ({wording.percent(cost / total, 0)})" if cost else "")
        for cost in costs.values()
    ]
    bars = go.Bar(
        x=list(costs.values()),
        y=list(range(len(costs))),
        name="Cost",
        orientation="h",
        width=0.6,
        marker={"color": [theme.COST_COLOURS[kind] for kind in costs]},
        text=[theme.escape(label) for label in labels],
        textposition="outside",
        cliponaxis=False,
        hoverinfo="skip",
    )
    return theme.figure(
        [bars],
        height=100 + 30 * len(costs),
        showlegend=False,
        xaxis={"title": {"text": theme.cost_title(currency)}, "range": [0, _room(costs)]},
        yaxis=theme.row_axis([COST_NAMES[kind] for kind in costs]),
    )


def _room(costs: dict[str, float]) -> float:
    """An axis long enough for the longest bar and its label."""
    return (max(costs.values()) or 1.0) * 1.6


def cost_by_period(evaluation: Evaluation) -> go.Figure:
    problem = evaluation.problem
    in_words = partial(wording.money, currency=problem.currency)
    costs = costs_by_period(evaluation)
    traces: list[go.Bar | go.Scatter] = [
        theme.period_bars(
            problem, COST_NAMES[kind], values, {"color": theme.COST_COLOURS[kind]}, in_words
        )
        for kind, values in costs.items()
        if values.any()
    ]
    totals = np.sum(list(costs.values()), axis=0)
    if len(totals) <= _MOST_CAPTIONS:
        traces.append(theme.captions(totals, [in_words(total) for total in totals]))
    return theme.figure(
        traces,
        barmode="stack",
        showlegend=True,
        xaxis=theme.period_axis(problem),
        yaxis={
            "title": {"text": theme.cost_title(problem.currency)},
            "range": [0, (totals.max() or 1.0) * 1.12],
        },
    )


def cost_by_item(evaluation: Evaluation) -> go.Figure:
    """The dearest first. A changeover is charged to the item it prepares; overtime to none."""
    problem = evaluation.problem
    costs = costs_by_item(evaluation)
    order = (-np.sum(list(costs.values()), axis=0)).argsort(kind="stable")
    groups = [order[place : place + 1] for place in range(len(order))]
    names = [problem.items[j].name for j in order]
    if len(order) > _MOST_ITEMS:
        rest = order[_MOST_ITEMS - 1 :]
        groups[_MOST_ITEMS - 1 :] = [rest]
        names[_MOST_ITEMS - 1 :] = [f"The other {len(rest)}, on average"]
    by_kind = {kind: [float(own[group].mean()) for group in groups] for kind, own in costs.items()}
    return stacked_costs(names, by_kind, problem.currency, height=max(90 + 18 * len(names), 240))


def cost_by_line(evaluation: Evaluation) -> go.Figure:
    names = [use.line.name or "" for use in evaluation.lines]
    by_kind = {kind: costs.tolist() for kind, costs in costs_by_line(evaluation).items()}
    return stacked_costs(names, by_kind, evaluation.problem.currency, 120 + 32 * len(names))


def stacked_costs(
    names: Sequence[str], by_kind: Mapping[str, Sequence[float]], currency: str, height: int
) -> go.Figure:
    """A bar across for each name, split by kind of cost."""
    traces = [
        go.Bar(
            x=list(costs),
            y=list(range(len(names))),
            orientation="h",
            name=COST_NAMES[kind],
            marker={"color": theme.COST_COLOURS[kind]},
            hovertext=[
                theme.hover([name, f"{COST_NAMES[kind]}: {wording.money(cost, currency)}"])
                for name, cost in zip(names, costs, strict=True)
            ],
            hoverinfo="text",
        )
        for kind, costs in by_kind.items()
        if any(costs)
    ]
    return theme.figure(
        traces,
        height=height,
        barmode="stack",
        showlegend=True,
        xaxis={"title": {"text": theme.cost_title(currency)}, "rangemode": "tozero"},
        yaxis=theme.row_axis(names),
    )
