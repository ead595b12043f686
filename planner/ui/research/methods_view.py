"""TS against DL on the plant's data."""

import os
from collections.abc import Sequence

import pandas as pd
import streamlit as st

from planner import workbook
from planner.core import wording
from planner.core.result import Method, Options, Result
from planner.planning.research import compare_methods
from planner.reports import charts
from planner.runs import Run, batches
from planner.study import methods
from planner.ui import state
from planner.ui.batch_picker import follow_batch, open_batch
from planner.ui.chart import show_chart
from planner.ui.downloads import download
from planner.ui.figures_table import show_figures
from planner.ui.form import Form
from planner.ui.page import PLAN, SCENARIOS, link
from planner.ui.research.experiment_data import experiment_data
from planner.ui.settings import paper_method, solver_choice, tighten_switch, time_limit
from planner.ui.text import bullets, escape

_GLOSSARY = (
    "LP relaxation: the bound before any search. Bound: no plan costs less. Gap: (cost − bound) / "
    "cost. Nodes: the steps of the search. Cuts: inequalities that the solver adds by itself."
)


def show_methods_form() -> None:
    if (data := experiment_data()) is None:
        return
    with st.container(border=True):
        chosen, options = _ask_methods(data.aside)
    if chosen:
        group = compare_methods(state.store(), data, chosen, options)
        open_batch("methods", group)


def _ask_methods(aside: str) -> tuple[list[Method], Options]:
    """No methods until a button is pressed."""
    form = Form()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        options = _ask_options(form)
    chosen: list[Method] = []
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        label = f"Compare {aside}" if aside else "Run the comparison"
        is_asked = form.button(label, type="primary", icon=":material/play_arrow:")
        compared: list[Method] = ["ts", "dl"]
        if st.toggle("SD too", help="Sherali and Driscoll's inequalities, in place of TS's."):
            compared.append("sd")
        if st.toggle("Recommended method too", value=True):
            compared.append("auto")
        if is_asked:
            chosen = compared
    with st.container(horizontal=True, vertical_alignment="center", gap="medium"):
        st.markdown("Or one model alone:", width="content")
        method = paper_method("methods")
        if form.button(f"Solve with {wording.method_name(method)}"):
            chosen = [method]
    return chosen, options


def _ask_options(form: Form) -> Options:
    return Options(
        time_limit=time_limit(form, "methods", 30),
        solver=solver_choice("methods"),
        threads=form.number(
            "Threads",
            1,
            1,
            os.cpu_count() or 1,
            width=130,
            help="The same for each method. "
            "With one, a solve that ends in time repeats its node and cut counts.",
        ),
        tighten=tighten_switch("methods", is_on=False),
        warm_start=st.toggle(
            "Same start for all",
            help="On: the recommended search finds one plan in at most half of the time, and "
            "every method starts from it. Off: each starts from nothing, as in the paper.",
        ),
    )


def show_methods() -> None:
    if (batch := follow_batch("methods", "Comparison")) is None:
        return
    if not (runs := batches.compared_runs(batch.runs)):
        return
    results = [run.result for run in runs if run.result and not run.is_active]
    sentences = [] if batch.is_active else batches.methods_verdict(runs)
    if sentences:
        st.info(f"**{escape(sentences[0])}**\n\n{bullets(sentences[1:])}")
    if not results:
        return
    _show_measures(results, runs)
    if not batch.is_active:
        with batch.toolbar:
            download("Excel", lambda: _workbook(results, sentences), "TS against DL.xlsx")
        ids = [run.id for run in runs]
        if len(ids) == 1:
            link(PLAN, "See its plan", run=ids[0])
        else:
            link(SCENARIOS, "See their plans side by side", view="compare", runs=",".join(ids))


def _show_measures(results: Sequence[Result], runs: Sequence[Run]) -> None:
    table, chart = st.columns(2, gap="medium")
    with table:
        show_figures(methods.measures_table(results), height="content")
    with chart:
        histories = {wording.method_name(r.method): methods.own_history(r) for r in results}
        if histories := {name: history for name, history in histories.items() if history}:
            start_cost = next((r.start.cost for r in results if r.start), None)
            figure = charts.progress(histories, runs[0].problem.currency, start_cost=start_cost)
            show_chart(figure, "methods-progress")
        options = runs[0].options
        start = "no plan to start from"
        if any(r.start for r in results):
            start = "the same plan to start from, whose search was given the rest of the time limit"
        st.caption(
            f"Each had {wording.seconds(options.time_limit)} and "
            f"{wording.count(options.threads or 1, 'thread')}, and {start}. "
            f"{methods.MISSING_NOTE} {_GLOSSARY}"
        )
        if any(r.method == "auto" and r.stats.lp_relaxation is not None for r in results):
            st.caption(methods.OWN_LP_NOTE)


def _workbook(results: Sequence[Result], sentences: Sequence[str]) -> bytes:
    history = [
        (methods.label(r), p.seconds, p.cost, p.bound)
        for r in results
        for p in methods.own_history(r)
    ]
    return workbook.tables_workbook(
        {
            "Verdict": pd.DataFrame({"Verdict": sentences}),
            "Measures": methods.measures_table(results, as_text=False),
            "Over time": pd.DataFrame(history, columns=["Method", "Seconds", "Cost", "Bound"]),
        }
    )
