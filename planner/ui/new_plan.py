"""Starting a solve of the plant's data."""

from typing import NoReturn

import streamlit as st

from planner.core import wording
from planner.core.problem import Problem
from planner.planning.solves import solve_data, sound_problem
from planner.study.published_scope import unsupported_in_words
from planner.ui import state
from planner.ui.data import upload
from planner.ui.form import Form
from planner.ui.page import DATA, PLAN, TS_AGAINST_DL, link
from planner.ui.settings import solve_settings
from planner.ui.text import escape

_MOST_ITEMS_FOR_THE_PAPER = 10


def is_asked_for() -> bool:
    return "new" in st.query_params


def go_to_new_plan() -> NoReturn:
    st.switch_page(PLAN, query_params={"new": "1"})


def show_new_plan() -> None:
    version = state.require_sound_data()
    problem = sound_problem(version)
    if not is_asked_for():  # or a run started in another window would take the form's place
        st.query_params["new"] = "1"
    with st.container(border=True):
        st.subheader("Make a plan", anchor=False)
        with st.container(horizontal=True, vertical_alignment="center"):
            pins = f" It has {wording.count(len(problem.pins), 'pin')}." * bool(problem.pins)
            st.markdown(escape(wording.plant_in_words(problem) + pins), width="content")
            link(DATA, "See or edit the data")
        if waiting := upload.waiting():
            st.warning(f"Not taken in yet on Data, and so not planned: {escape(waiting.names)}.")
        form = Form()
        options = solve_settings(form, "plan")
        if options.method != "auto" and (rules := unsupported_in_words(problem)):
            st.error(
                f"The paper's model cannot express {' or '.join(rules.values())}. Use the "
                "recommended method, or compare TS and DL without that on their own page."
            )
            link(TS_AGAINST_DL)
            return
        is_as_published = options.method != "auto" and not options.tighten
        if is_as_published and len(problem.items) > _MOST_ITEMS_FOR_THE_PAPER:
            st.warning(
                f"With {len(problem.items)} items and without the tight formulation, the paper's "
                "model proves next to nothing about how good its plan is."
            )
        usual_name = _usual_name(problem, options.method)
        name = st.text_input("Name of the run", placeholder=usual_name, width=420, max_chars=120)
        if form.button("Solve", type="primary", icon=":material/play_arrow:", width=160):
            state.open_run(solve_data(state.store(), version, options, name.strip() or usual_name))


def _usual_name(problem: Problem, method: str) -> str:
    name = f"{wording.count(len(problem.items), 'item')}, {wording.horizon(problem)}"
    return name if method == "auto" else f"{name}, {wording.method_name(method)}"
