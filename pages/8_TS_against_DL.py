"""The paper's two models against each other: on the plant's data, and on its random classes."""

import streamlit as st

from planner.core.result import has_cbc
from planner.ui.page import page
from planner.ui.research.methods_view import show_methods, show_methods_form
from planner.ui.research.study_view import show_study, show_study_form
from planner.ui.view_switch import pick_view

INTRO = (
    "TS is the paper's model of the line. DL is the same model with lifted inequalities: a "
    "tighter way to keep a sequence from running in a circle. Both have the same best plan; the "
    "question is which gets there sooner."
)

with page("TS against DL", INTRO):
    if not has_cbc():
        st.info("CBC is not available on this computer, so TS and DL run on HiGHS.")
    if pick_view({"plant": "On your data", "study": "The paper's study"}) == "plant":
        show_methods_form()
        show_methods()
    else:
        show_study_form()
        show_study()
