"""The plant's data as the paper's models can take it."""

from dataclasses import dataclass

import streamlit as st

from planner.core import wording
from planner.core.problem import Problem
from planner.study import published_scope
from planner.ui import state
from planner.ui.page import DATA, HOME, link
from planner.ui.text import escape


@dataclass(frozen=True)
class ExperimentData:
    """``aside`` says what ``problem`` lacks of the plant's data, such as "without cleaning"."""

    problem: Problem
    aside: str = ""


def experiment_data() -> ExperimentData | None:
    """Also says on the page which data that is, or that there is none."""
    problem = state.current_problem()
    if problem is None:
        st.info("There is no data to run the models on yet.")
        link(DATA if state.current_faults() else HOME, "Load or finish the plant's data")
        return None
    st.markdown(escape(wording.plant_in_words(problem)))
    unsupported = published_scope.unsupported_in_words(problem)
    if not unsupported:
        return ExperimentData(problem)
    aside = f"without {' and '.join(unsupported)}"
    text = (
        f"TS, DL and SD cannot express {' or '.join(unsupported.values())}. They can be compared "
        f"{aside}, but those plans may not run in your plant."
    )
    if problem.tanks:
        text += " Tanks are then counted, each as large as the largest."
    st.warning(text, icon=":material/info:")
    return ExperimentData(published_scope.within_scope(problem), aside)
