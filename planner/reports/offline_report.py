"""A run as one HTML file that needs no network: styles, data and Plotly are all inside."""

import html
from collections.abc import Iterable, Iterator
from datetime import datetime
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.result import Result
from planner.reports import charts
from planner.reports import plan_tables as report_tables
from planner.reports.charts.theme import CONFIG
from planner.runs import Run
from planner.scenarios.comparison import Side, figure_in_words
from planner.study import methods

_HEADLINE = ("Total cost", "Demand on time", "Changeover time", "Line load")
# The browser itself then refuses any request, whatever a chart library might try.
_POLICY = (
    "default-src 'none'; script-src 'unsafe-inline'; style-src 'unsafe-inline'; img-src data: blob:"
)
_STYLE = """
body { font: 15px/1.45 system-ui, sans-serif; color: #222; background: #fff;
       max-width: 1200px; margin: 2rem auto; padding: 0 1.5rem; }
h1 { margin-bottom: 0.2rem; overflow-wrap: anywhere; }
h2 { margin-top: 2.2rem; border-bottom: 1px solid #ddd; }
h2, h3 { break-after: avoid; }
nav a { margin-right: 1.2rem; color: #1a66b3; }
dl { display: flex; flex-wrap: wrap; gap: 1rem 3.5rem; margin: 1.5rem 0; }
dt, .note { color: #5c6470; }
dd { margin: 0; font-size: 1.7rem; }
table { border-collapse: collapse; margin: 1rem 0; font-size: 0.85rem; }
th, td { padding: 0.25rem 0.55rem; border-bottom: 1px solid #e4e6ea; text-align: left; }
td:not(:last-child) { white-space: nowrap; }
th { background: #f3f5f8; }
summary { cursor: pointer; margin-top: 0.8rem; color: #1a66b3; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.plotly-graph-div, tr { break-inside: avoid; }
@page { size: landscape; }
@media print { nav, .modebar { display: none !important; } }
"""


def html_report(run: Run) -> str:
    title = _text(run.name or "Production plan")
    evaluation = Side(run.name, run.problem, run.result).evaluation
    if evaluation is None or run.result is None:
        library, body = "", "<p>This run has no plan that keeps every rule.</p>"
    else:
        library = f"<script>{get_plotlyjs()}</script>"
        body = "\n".join(_body(run, run.result, evaluation))
    about = f"{wording.plant_in_words(run.problem)} · Planned on {run.created:%d %b %Y, %H:%M}"
    return f"""<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{_POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{title}</title>
<style>{_STYLE}</style>
{library}
</head>
<body>
<h1>{title}</h1>
<p class="note">{_text(about)}</p>
{body}
</body>
</html>
"""


def _body(run: Run, result: Result, plan: Evaluation) -> Iterator[str]:
    side = Side(run.name, run.problem, result)
    figures = (
        f"<div><dt>{name}</dt><dd>{_text(figure_in_words(side, name))}</dd></div>"
        for name in _HEADLINE
    )
    yield f"<dl>{''.join(figures)}</dl>"
    yield f"<p>{_text(_quality(run, result))}</p>"
    sections = {
        "Sequence": [_chart(charts.gantt(plan))],
        "Schedule": _schedule(report_tables.schedule_table(plan)),
        "Tanks": _tanks(plan),
        "Costs": _costs(plan),
        "Stock": _stock(plan),
        "Line load": [_chart(charts.load(plan)), _table(report_tables.load_table(plan))],
    }
    if not run.tags.get("own_plan"):
        sections["Solver"] = _solver(run, result)
    links = (f'<a href="#part{index}">{name}</a>' for index, name in enumerate(sections))
    yield f"<nav>{''.join(links)}</nav>"
    for index, (name, parts) in enumerate(sections.items()):
        yield f'<h2 id="part{index}">{name}</h2>'
        yield from parts


def _quality(run: Run, result: Result) -> str:
    if run.tags.get("own_plan"):
        return "This is the planner's own plan. It keeps every rule, but a cheaper one may exist."
    ending = "" if run.state == "done" else "The search did not run to its end. "
    return ending + wording.gap_in_words(result, run.problem.currency)


def _tanks(plan: Evaluation) -> Iterator[str]:
    if not plan.tanks:
        yield "<p>This plan uses no syrup.</p>"
        return
    yield _chart(charts.tank_fills(plan), "How full each tank is")
    yield _chart(charts.tank_counts(plan), "Tanks used against the limit")
    yield _folded("When each tank is needed", report_tables.tank_table(plan))


def _costs(plan: Evaluation) -> Iterator[str]:
    yield _chart(charts.cost_by_kind(plan), "By kind")
    yield _chart(charts.cost_by_period(plan), "By period")
    yield _table(report_tables.cost_by_period_table(plan))
    yield _chart(charts.cost_by_item(plan), "By item")


def _stock(plan: Evaluation) -> Iterator[str]:
    yield _chart(charts.stock(plan), "Stock and backorders against demand")
    yield _chart(charts.stock_map(plan), "Closing stock of every item")
    yield '<p class="note">Blue: in stock. Yellow: under safety stock. Red: late.</p>'
    yield _folded("Stock by item and period", report_tables.stock_table(plan))


def _solver(run: Run, result: Result) -> Iterator[str]:
    yield _table(methods.measures_table([result]))
    limit = f"Time limit: {wording.seconds(run.options.time_limit)}."
    yield f'<p class="note">{_text(" ".join([limit, methods.MISSING_NOTE, *result.messages]))}</p>'
    if result.history:
        yield _chart(
            charts.progress({"": result.history}, run.problem.currency, until=result.seconds)
        )


def _schedule(table: pd.DataFrame) -> Iterable[str]:
    """Quantities keep all their decimals: rounded, they could take a tank under its minimum."""
    table = table.assign(Quantity=[f"{quantity:,.15g}" for quantity in table["Quantity"]])
    for period, rows in table.groupby("Period", sort=False):
        yield f"<h3>{_text(period)}</h3>{_table(rows.drop(columns='Period'))}"
    if table.empty:
        yield "<p>Nothing is bottled in this plan.</p>"


def _chart(figure: go.Figure, heading: str = "") -> str:
    figure.update_layout(font={"family": "system-ui, sans-serif"})
    chart = figure.to_html(full_html=False, include_plotlyjs=False, config=dict(CONFIG))
    return f"<h3>{heading}</h3>{chart}" if heading else str(chart)


def _folded(heading: str, table: pd.DataFrame) -> str:
    return f"<details><summary>{heading}</summary>{_table(table)}</details>"


def _table(table: pd.DataFrame) -> str:
    classes = [
        ' class="number"' if name == "Quantity" or pd.api.types.is_numeric_dtype(kind) else ""
        for name, kind in table.dtypes.items()
    ]

    def row(tag: str, cells: Iterable[Any]) -> str:
        pairs = zip(classes, cells, strict=True)
        return "<tr>" + "".join(f"<{tag}{c}>{_cell(cell)}</{tag}>" for c, cell in pairs) + "</tr>"

    shown = table.apply(_with_even_decimals)
    rows = "\n".join(row("td", cells) for cells in shown.itertuples(index=False))
    return f"<table><thead>{row('th', table.columns)}</thead><tbody>{rows}</tbody></table>"


def _with_even_decimals(column: "pd.Series[Any]") -> "pd.Series[Any]":
    """All of a column to the cent, or none of it, so that its digits line up."""
    if not pd.api.types.is_float_dtype(column):
        return column
    decimals = 0 if (column.dropna().round(2) % 1 == 0).all() else 2
    return column.map(lambda value: wording.number(value, decimals))


def _cell(value: Any) -> str:
    if isinstance(value, datetime):
        return wording.moment(value)
    return _text(value)


def _text(text: object) -> str:
    return html.escape(wording.one_line(text))
