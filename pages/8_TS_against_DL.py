"""The paper's two models against each other: on the plant's data, and on its random classes."""

import streamlit as st

from planner.core.result import has_cbc
from planner.ui.page import page
from planner.ui.research.ladder_view import show_ladder, show_ladder_form
from planner.ui.research.methods_view import show_methods, show_methods_form
from planner.ui.research.study_view import show_study, show_study_form
from planner.ui.view_switch import pick_view

INTRO = (
    "TS is the paper's model of the line. DL is the same model with lifted inequalities: a "
    "tighter way to keep a sequence from running in a circle. Both have the same best plan; the "
    "question is which gets there sooner."
)
VIEWS = {"plant": "On your data", "ladder": "Ladder of bounds", "study": "The paper's study"}

with page("TS against DL", INTRO):
    if not has_cbc():
        st.info("CBC is not available on this computer, so the paper's models run on HiGHS.")
    view = pick_view(VIEWS)
    if view == "plant":
        show_methods_form()
        show_methods()
    elif view == "ladder":
        show_ladder_form()
        show_ladder()
    else:
        show_study_form()
        show_study()
