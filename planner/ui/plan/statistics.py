"""The solver's own figures. One that it does not give is shown as such, never as 0."""

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.checker import checked
from planner.core.result import Result
from planner.editing.savings import improvement_in_words
from planner.reports import charts
from planner.runs import Run
from planner.study import methods
from planner.ui.chart import show_chart
from planner.ui.table import show_table
from planner.ui.text import escape

_NOT_GIVEN = "not given"


def statistics_table(run: Run, result: Result) -> pd.DataFrame:
    stats, currency = result.stats, run.problem.currency
    cost = result.cost.total if result.cost else None
    limit = wording.seconds(run.options.time_limit)
    rows = {
        "Method": wording.method_name(result.method, result.solver),
        "Status": wording.STATUS_NAMES[result.status],
        "Time": f"{wording.seconds(result.seconds)} of at most {limit}",
        "Cost of the best plan": wording.money(cost, currency),
        "Bound: no plan costs less": wording.at_least(result.bound, currency),
        "Gap: (cost − bound) / cost": wording.gap(result.gap),
        "LP relaxation": wording.money(stats.lp_relaxation, currency),
        "Nodes searched": wording.number(stats.nodes),
        "Node of the best plan": wording.number(stats.best_node),
        "Cuts": wording.number(methods.cut_count(result)),
    }
    if result.method != "auto":
        rows["Tight formulation"] = "Yes" if run.options.tighten else "No"
        rows["Rows of the model"] = wording.number(stats.rows)
    for kind, name in methods.cut_kinds([result]).items():
        rows[f"Cuts: {name}"] = wording.number(methods.cut_count(result, kind))
    values = [_NOT_GIVEN if value == wording.MISSING else value for value in rows.values()]
    return pd.DataFrame({"Measure": list(rows), "Value": values})


def show_statistics(run: Run, result: Result) -> None:
    if run.tags.get("own_plan"):
        st.info("No solver made this plan, so it has no statistics.")
        return
    is_told_above = bool(wording.start_in_words(result))
    if run.start is not None and result.plan is not None and not is_told_above:
        start, found = (checked(run.problem, plan) for plan in (run.start, result.plan))
        st.markdown(escape(improvement_in_words(start, found.evaluation)))
    table, chart = st.columns([2, 3], gap="medium")
    with table:
        show_table(statistics_table(run, result))
        if result.method == "auto" and result.stats.lp_relaxation is not None:
            st.caption(methods.OWN_LP_NOTE)
    if result.history:
        with chart:
            histories = {run.title: result.history}
            figure = charts.progress(histories, run.problem.currency, until=result.seconds)
            show_chart(figure, "search-history")
