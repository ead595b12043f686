"""The ladder of formulations on the plant's data."""

import pandas as pd
import streamlit as st

from planner import workbook
from planner.core.result import Options
from planner.planning.research import climb_ladder
from planner.reports.charts.ladder_chart import ladder_bars
from planner.runs import batches
from planner.study.ladder import LEGEND, Ladder, ladder_table, ladder_verdict
from planner.ui import state
from planner.ui.batch_picker import follow_batch, open_batch
from planner.ui.chart import show_chart
from planner.ui.downloads import download
from planner.ui.figures_table import show_figures
from planner.ui.form import Form
from planner.ui.research.experiment_data import experiment_data
from planner.ui.settings import solver_choice, time_limit
from planner.ui.text import escape


def show_ladder_form() -> None:
    if (data := experiment_data()) is None:
        return
    with st.container(border=True):
        st.caption(
            "Five formulations of your data, each with one idea more than the last. Only their LP "
            "relaxations are solved. The time limit is for each."
        )
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            form = Form()
            limit = time_limit(form, "ladder", 30)
            options = Options(time_limit=limit, solver=solver_choice("ladder"))
            if form.button("Work out the bounds", type="primary", icon=":material/play_arrow:"):
                group = climb_ladder(state.store(), data, options)
                open_batch("ladder", group)


def show_ladder() -> None:
    if (batch := follow_batch("ladder", "Ladder")) is None:
        return
    ladder, currency = batches.ladder_of(batch.runs), batch.runs[0].problem.currency
    verdict = ladder_verdict(ladder, currency)
    if not batch.is_active:
        st.info(f"**{escape(verdict)}**")
        for failure in dict.fromkeys(run.message for run in batch.runs if run.state == "failed"):
            st.warning(escape(failure))
    if not ladder.rungs:
        return
    show_chart(ladder_bars(ladder, currency), "ladder-bars")
    show_figures(ladder_table(ladder), height="content")
    st.caption(LEGEND)
    if not batch.is_active:
        with batch.toolbar:
            download("Excel", lambda: _workbook(ladder, verdict), "Ladder.xlsx")


def _workbook(ladder: Ladder, verdict: str) -> bytes:
    return workbook.tables_workbook(
        {
            "Ladder": ladder_table(ladder, as_text=False),
            "Verdict": pd.DataFrame({"Verdict": [verdict, LEGEND]}),
        }
    )
