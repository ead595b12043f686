"""The plant's data as the paper's models can take it."""

import streamlit as st

from planner.core import wording
from planner.planning.research import ResearchData, research_data
from planner.plant_data.tables import problem_in
from planner.study import published_scope
from planner.ui import state
from planner.ui.page import DATA, HOME, link
from planner.ui.text import escape


def experiment_data() -> ResearchData | None:
    """Also says on the page which data that is, or that there is none."""
    version = state.store().latest()
    problem = problem_in(version.data)[0]
    if problem is None:
        st.info("There is no data to run the models on yet.")
        link(DATA if state.current_faults() else HOME, "Load or finish the plant's data")
        return None
    st.markdown(escape(wording.plant_in_words(problem)))
    data, unsupported = research_data(version), published_scope.unsupported_in_words(problem)
    if problem.has_days:
        st.caption(
            "Some of this plant's demand is due by the day. TS, DL and SD plan it by the period, "
            "and their plans are then costed by the day. Compare them by bounds, nodes and time."
        )
    if not unsupported:
        return data
    text = (
        f"TS, DL and SD cannot express {' or '.join(unsupported.values())}. They can be compared "
        f"{data.aside}, but those plans may not run in your plant."
    )
    if problem.tanks:
        text += " Tanks are then counted, each as large as the largest."
    st.warning(text, icon=":material/info:")
    return data
