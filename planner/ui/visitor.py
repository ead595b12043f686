"""Who is using this window, and in which plant."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from planner.runs import ANYONE, AccessDenied, Person, Plant, Plants, Role, Store
from planner.runs.scope import no_access
from planner.server.configuration import sign_in
from planner.server.grants import Grant, granted

PLANT_PARAMETER = "plant"
_PLANT = "current-plant"


def has_window() -> bool:
    return get_script_run_ctx(suppress_warning=True) is not None


def has_sign_in() -> bool:
    return sign_in() is not None


def signed_in() -> Person | None:
    """Without sign-in, anyone is."""
    provider = sign_in()
    if provider is None:
        return ANYONE
    return provider.person(st.user.to_dict()) if has_window() else None


def person() -> Person:
    found = signed_in()
    if found is None:
        raise AccessDenied("You are signed out.", "Reload the page to sign in.")
    return found


def plants() -> Plants:
    return Plants(person=person())


def enter_plant(own: list[Plant]) -> Plant | None:
    """The one in the URL, else the one shown before, else the first. ``None``: not one's own."""
    before = st.session_state.get(_PLANT)
    asked = st.query_params.get(PLANT_PARAMETER, before and str(before))
    found = next((plant for plant in own if asked in (None, str(plant.id))), None)
    if found is not None:
        if before not in (None, found.id):
            st.session_state.clear()  # nothing staged or typed for one plant may reach another
        st.session_state[_PLANT] = found.id
        if PLANT_PARAMETER not in st.query_params and (len(own) > 1 or found.id != 1):
            st.query_params[PLANT_PARAMETER] = str(found.id)
    return found


def plant() -> Plant:
    """The one that this window shows, with the person's role in it as of now."""
    for own in plants().all():
        if _entered() in (None, own.id):
            return own
    raise no_access()


def store() -> Store:
    return Store(plant=_entered() or plant().id, person=person())


def for_this_visitor(build: Callable[[], bytes | str]) -> Callable[[], bytes | str]:
    """A download that nobody else can fetch, nor this person once their role is gone."""
    if not has_sign_in():
        return build
    own = plant()
    return granted(build, Grant(person(), own.id, min(own.role, Role.PLANNER)))


def _entered() -> int | None:
    return st.session_state.get(_PLANT) if has_window() else None
