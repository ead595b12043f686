"""A run as one HTML file that needs no network: styles, data and Plotly are all inside."""

import html
from collections.abc import Callable, Iterable, Iterator
from datetime import date, datetime
from functools import partial
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from plotly.offline import get_plotlyjs

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.core.result import Result
from planner.reports import charts, tables
from planner.reports.charts.stock_charts import MAP_KEY
from planner.reports.charts.theme import CONFIG, scrolling_style
from planner.reports.order_service import order_service
from planner.reports.overview import headline_figures
from planner.reports.past import begun_in_words
from planner.reports.stamp import Stamp
from planner.reports.stock_warnings import stock_warnings
from planner.reports.summary import MOST_LATE_ORDERS, late_sentence
from planner.reports.tables.material_tables import OVERDUE
from planner.reports.times import open_tanks_in_words
from planner.scenarios.comparison import Side
from planner.study import methods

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
.overdue { background: #fde3e3; color: #b00020; font-weight: bold; }
.number { text-align: right; font-variant-numeric: tabular-nums; }
.plotly-graph-div, tr { break-inside: avoid; }
@page { size: landscape; }
@media print { nav, .modebar { display: none !important; } }
"""


def html_report(problem: Problem, result: Result | None, stamp: Stamp, quality: str) -> str:
    """``quality`` says in a sentence or two how good the plan is known to be."""
    title, side = _text(stamp.name), Side(stamp.name, problem, result)
    if side.evaluation is None or result is None:
        library, body = "", "<p>This run has no plan that keeps every rule.</p>"
    else:
        library = f"<script>{get_plotlyjs()}</script>"
        body = "\n".join(_body(result, side.evaluation, quality))
    about = f"{stamp.on(problem).status}. {wording.plant_in_words(problem)}"
    about = f"{about} {begun_in_words(problem)}".strip()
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
<main>
<h1>{title}</h1>
<p class="note">{_text(about)}</p>
{body}
</main>
</body>
</html>
"""


def _body(result: Result, plan: Evaluation, quality: str) -> Iterator[str]:
    figures = headline_figures(plan)
    if plan.problem.orders:
        late = tables.late_order_table(plan).head(MOST_LATE_ORDERS)
    else:
        late = tables.late_table(plan)
    terms = (f"<div><dt>{name}</dt><dd>{_text(text)}</dd></div>" for name, text in figures.items())
    yield f"<dl>{''.join(terms)}</dl>"
    yield f"<p>{_text(late_sentence(plan))}</p>"
    if len(late):
        yield _table(late)
    if len(order_service(plan).late) > MOST_LATE_ORDERS:
        yield f'<p class="note">These are the worst {MOST_LATE_ORDERS}. Orders has them all.</p>'
    yield f"<p>{_text(quality)}</p>"
    views = {
        "Sequence": _sequence(plan),
        "Schedule": _schedule(tables.schedule_table(plan)),
        "Orders": _orders(plan),
        "Tanks": _tanks(plan),
        "Costs": _costs(plan),
        "Stock": _stock(plan),
        "Materials": _materials(plan),
        "Line load": _load(plan),
        "Solver": _solver(plan.problem, result),
    }
    sections = {name: parts for name, view in views.items() if (parts := list(view))}
    links = (f'<a href="#part{index}">{name}</a>' for index, name in enumerate(sections))
    yield f"<nav>{''.join(links)}</nav>"
    for index, (name, parts) in enumerate(sections.items()):
        yield f'<h2 id="part{index}">{name}</h2>'
        yield from parts


def _sequence(plan: Evaluation) -> Iterator[str]:
    """With several lanes to a period, each period has a chart, so that its axis stays in view."""
    problem = plan.problem
    has_lanes = problem.has_several_lines or problem.tanks
    for period in [period.name for period in problem.periods] if has_lanes else [None]:
        yield _chart(charts.gantt(plan, period))


def _schedule(table: pd.DataFrame) -> Iterable[str]:
    keys = [key for key in ("Period", "Line") if key in table]
    for names, rows in table.groupby(keys, sort=False):
        yield f"<h3>{_text(', '.join(names))}</h3>{_table(rows.drop(columns=keys))}"
    if table.empty:
        yield "<p>Nothing is bottled in this plan.</p>"


def _orders(plan: Evaluation) -> Iterator[str]:
    if plan.problem.orders:
        yield _folded("Every order line, and what serves it", tables.order_table(plan))


def _tanks(plan: Evaluation) -> Iterator[str]:
    yield from (f"<p>{_text(text)}</p>" for text in open_tanks_in_words(plan))
    if plan.tanks:
        yield _chart(charts.tank_fills(plan), "How full each tank is")
        yield _chart(charts.tank_counts(plan), "Tanks mixed in each period")
        yield _folded("What to mix, and when", tables.tank_table(plan))


def _costs(plan: Evaluation) -> Iterator[str]:
    yield _chart(charts.cost_by_kind(plan), "By kind")
    yield _chart(charts.cost_by_period(plan), "By period")
    money = partial(wording.money, currency=plan.problem.currency)
    yield _table(tables.cost_by_period_table(plan), money)
    if plan.problem.has_several_lines:
        yield _chart(charts.cost_by_line(plan), "By line")
    yield _chart(charts.cost_by_item(plan), "By item")


def _stock(plan: Evaluation) -> Iterator[str]:
    yield from (f'<p class="overdue">{_text(text)}</p>' for text in stock_warnings(plan))
    if len(unused := tables.unused_stock_table(plan.problem)):
        yield _folded("Stock on hand that is left out", unused)
    yield _chart(charts.stock(plan), "Stock and backorders against demand")
    yield _chart(charts.cover(plan), "Cover")
    if len(tables.warehouse_table(plan)):
        yield _chart(charts.warehouse(plan), "Stock against the warehouse's space")
    yield _chart(charts.stock_map(plan), "Closing stock of every item")
    yield f'<p class="note">{MAP_KEY}</p>'
    yield _folded("Stock by item and period", tables.stock_table(plan))


def _materials(plan: Evaluation) -> Iterator[str]:
    if plan.problem.materials:
        purchases = tables.purchase_table(plan)
        yield "<h3>Purchase list</h3>"
        yield _table(purchases) if len(purchases) else "<p>Nothing needs to be bought.</p>"
        yield _folded("Projected stock of each material", tables.material_table(plan))


def _load(plan: Evaluation) -> Iterator[str]:
    for line in plan.problem.arrays.lines:
        heading = (line.name or "") * plan.problem.has_several_lines
        yield _chart(charts.load(plan, line.name), heading)
    yield _table(tables.load_table(plan))


def _solver(problem: Problem, result: Result) -> Iterator[str]:
    """Nothing for a plan that no search has touched."""
    if result.history or result.bound is not None:
        yield _table(methods.measures_table([result]))
        yield f'<p class="note">{_text(" ".join([methods.MISSING_NOTE, *result.messages]))}</p>'
    if result.history:
        yield _chart(charts.progress({"": result.history}, problem.currency, until=result.seconds))


def _chart(figure: go.Figure, heading: str = "") -> str:
    figure.update_layout(font={"family": "system-ui, sans-serif"})
    chart = figure.to_html(full_html=False, include_plotlyjs=False, config=dict(CONFIG))
    if style := scrolling_style(figure, ".wide-chart"):
        chart = f'{style}<div class="wide-chart">{chart}</div>'
    return f"<h3>{_text(heading)}</h3>{chart}" if heading else str(chart)


def _folded(heading: str, table: pd.DataFrame) -> str:
    return f"<details><summary>{heading}</summary>{_table(table)}</details>"


def _table(table: pd.DataFrame, in_words: Callable[[float], str] = wording.number) -> str:
    classes = [' class="number"' * pd.api.types.is_numeric_dtype(kind) for kind in table.dtypes]

    def cell(value: Any) -> str:
        if pd.isna(value):
            return ""
        if isinstance(value, datetime):
            return wording.moment(value)
        if isinstance(value, date):
            return f"{value:%a} {value.day} {value:%b %Y}"
        return _text(value if isinstance(value, str) else in_words(value))

    def row(tag: str, values: Iterable[Any], is_overdue: bool = False) -> str:
        cells = (f"<{tag}{c}>{cell(v)}</{tag}>" for c, v in zip(classes, values, strict=True))
        return ('<tr class="overdue">' if is_overdue else "<tr>") + "".join(cells) + "</tr>"

    records = table.to_dict("records")
    rows = "\n".join(row("td", one.values(), one.get("Status") == OVERDUE) for one in records)
    return f"<table><thead>{row('th', table.columns)}</thead><tbody>{rows}</tbody></table>"


def _text(text: object) -> str:
    return html.escape(wording.one_line(text))
