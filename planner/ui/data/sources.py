"""Where a plant's data can come from, uploads apart: samples, the template and blank tables."""

import streamlit as st

from planner import workbook
from planner.generator.samples import Sample
from planner.planning import data
from planner.ui import new_plan, state
from planner.ui.data import upload
from planner.ui.decisions import ask_to_save
from planner.ui.downloads import download
from planner.ui.page import DATA


def sample_button(sample: Sample, label: str, *, is_primary: bool = False) -> None:
    """Loads the sample and goes on to solving it, asking first if it replaces the user's data."""
    if not st.button(label, type="primary" if is_primary else "secondary", help=sample.description):
        return
    store = state.store()
    change_set = data.sample_in_place(store, sample)
    if data.has_own_data(store):
        about = (
            "The sample takes the place of your plant's data. History keeps your data, and can "
            "bring it back at any time. Saved runs stay as they are."
        )
        ask_to_save("Put your own data aside?", about, change_set, "Load the sample", _go_to_plan)
    else:
        data.save(store, change_set)
        _go_to_plan()


def _go_to_plan() -> None:
    upload.forget()
    new_plan.go_to_new_plan()


def template_button() -> None:
    download(
        "Download the template",
        lambda: workbook.template_bytes(),  # its modules load only when it is asked for
        "planner-template.xlsx",
        help="An Excel workbook to fill in, with help on every column.",
    )


def blank_button() -> None:
    """Draw nothing if the plant has data of its own."""
    store = state.store()
    about = "Start from empty tables, to type or paste into."
    if not data.has_own_data(store) and st.button("Type it in here", help=about):
        data.save(store, data.blank_in_place(store))
        upload.forget()
        st.switch_page(DATA)
