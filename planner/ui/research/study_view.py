"""The paper's study of random cases."""

import streamlit as st

from planner import workbook
from planner.core import wording
from planner.core.result import Options
from planner.planning.research import run_study
from planner.runs import batches
from planner.study import methods
from planner.study import paper_study as study
from planner.ui import state
from planner.ui.batch_picker import follow_batch, open_batch
from planner.ui.downloads import download
from planner.ui.figures_table import show_figures
from planner.ui.form import Form
from planner.ui.settings import solver_choice
from planner.ui.text import bullets

_MOST_CASES = 30


def show_study_form() -> None:
    with st.container(border=True):
        classes = " ".join(f"Class {klass}: {text}." for klass, text in study.CLASSES.items())
        st.caption(
            "Synthetic cases of two periods, drawn from the paper's Table 1, each solved by both "
            f"models on one thread. {classes}"
        )
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            form = Form()
            count = form.number("Cases a class", 10, 1, _MOST_CASES, width=140)
            seed = form.number(
                "First seed", 0, 0, 10**6, width=140, help="The same seed draws the same cases."
            )
            options = Options(solver=solver_choice("study"))
            if form.button("Run the study", type="primary", icon=":material/play_arrow:"):
                open_batch("study", run_study(state.store(), count, seed, options))


def show_study() -> None:
    if (batch := follow_batch("study", "Study")) is None:
        return
    trials = batches.trials_of(batch.runs)
    if not batch.is_active:
        if left_out := len({run.tags["case"] for run in batch.runs}) - len(trials):
            st.warning(f"{wording.count(left_out, 'case')} left out: stopped or interrupted.")
        headline, *counts = study.findings(trials)
        st.info(f"**{headline}**\n\n{bullets(counts)}")
    if not trials:
        return
    st.subheader(study.SEARCH_TITLE, anchor=False)
    st.caption(f"{study.SEARCH_LEGEND} {methods.MISSING_NOTE}")
    show_figures(study.as_text(study.search_table(trials)))
    st.subheader(study.CUTS_TITLE, anchor=False)
    show_figures(study.as_text(study.cuts_table(trials)))
    with batch.toolbar:
        download(
            "Excel", lambda: workbook.tables_workbook(study.study_sheets(trials)), "Study.xlsx"
        )
