"""Who is using this window, and in which plant."""

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from planner.runs import OWNER, Person, Plant, Plants, Store
from planner.runs.scope import no_access

PLANT_PARAMETER = "plant"
_PLANT = "current-plant"


def has_window() -> bool:
    return get_script_run_ctx(suppress_warning=True) is not None


def person() -> Person:
    return OWNER


def plants() -> Plants:
    return Plants(person=person())


def plant() -> Plant:
    """The one that this window shows, with the person's role in it as of now."""
    chosen = st.session_state.get(_PLANT) if has_window() else None
    for own in plants().all():
        if chosen in (None, own.id):
            return own
    raise no_access()


def store() -> Store:
    chosen = st.session_state.get(_PLANT) if has_window() else None
    return Store(plant=chosen or plant().id, person=person())
