"""The ladder of formulations: each one's LP bound against the best plan's cost."""

import plotly.graph_objects as go

from planner.core import wording
from planner.reports.charts import theme
from planner.study.ladder import Ladder


def ladder_bars(ladder: Ladder, currency: str = "") -> go.Figure:
    """A bar for each rung, and a last one for the best plan."""
    names = [rung.name.replace(" + ", "<br>+ ") for rung in ladder.rungs]
    amounts = [rung.lp_bound for rung in ladder.rungs]
    labels = [_label(rung.lp_bound, ladder.share(rung), currency) for rung in ladder.rungs]
    colours = [theme.SERIES_COLOURS[0]] * len(names)
    if ladder.best_cost is not None:
        names.append("A quickly found plan")
        amounts.append(ladder.best_cost)
        labels.append(_label(ladder.best_cost, None, currency))
        colours.append(theme.SERIES_COLOURS[1])
    bars = go.Bar(
        x=[amount or 0.0 for amount in amounts],
        y=names,
        orientation="h",
        marker={"color": colours},
        text=labels,
        textposition="auto",
        hoverinfo="skip",
    )
    return theme.figure(
        [bars],
        height=90 + 52 * len(names),
        xaxis={"title": {"text": theme.cost_title(currency)}, "rangemode": "tozero"},
        yaxis={"autorange": "reversed", "type": "category"},
    )


def _label(amount: float | None, share: float | None, currency: str) -> str:
    if amount is None:
        return "No bound in the time"
    money = theme.escape(wording.money(amount, currency))
    return money if share is None else f"{money} ({theme.escape(wording.percent(share))})"
