"""Who is using this window, and in which plant."""

from collections.abc import Callable

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from planner.runs import ANYONE, AccessDenied, Person, Plant, PlantList, Role, StoreReader
from planner.runs.scope import no_access, plant_closed
from planner.server.configuration import sign_in
from planner.server.grants import Grant, granted
from planner.server.sessions import SESSION_KEY, Session, Sessions

PLANT_PARAMETER = "plant"
_PLANT = "current-plant"


def has_window() -> bool:
    return get_script_run_ctx(suppress_warning=True) is not None


def has_sign_in() -> bool:
    return sign_in() is not None


def session() -> Session | None:
    """Return the session that this window was opened in, unless the person has signed out.

    It may have expired. The gate then starts nothing new, and what has begun is finished.
    """
    settings = sign_in()
    session_id = st.user.get(SESSION_KEY) if settings and has_window() else None
    return Sessions(settings).with_id(str(session_id)) if settings and session_id else None


def signed_in() -> Person | None:
    """Without sign-in, anyone is."""
    if not has_sign_in():
        return ANYONE
    own = session()
    return None if own is None else own.person


def person() -> Person:
    found = signed_in()
    if found is None:
        raise AccessDenied("You are signed out.", "Reload the page to sign in.")
    return found


def plants() -> PlantList:
    return PlantList(person=person())


def enter_plant(own: list[Plant]) -> Plant | None:
    """Return the plant in the URL, else the one shown before, else the first that is open.

    Return ``None`` if it is not among the person's own.
    """
    before = st.session_state.get(_PLANT)
    asked = st.query_params.get(PLANT_PARAMETER, before and str(before))
    open_first = sorted(own, key=lambda plant: plant.is_closed)
    found = next((plant for plant in open_first if asked in (None, str(plant.id))), None)
    if found is not None:
        if before not in (None, found.id):
            st.session_state.clear()  # nothing staged or typed for one plant may reach another
        st.session_state[_PLANT] = found.id
        has_others = any(plant != found and not plant.is_closed for plant in own)
        if PLANT_PARAMETER not in st.query_params and (has_others or found.id != 1):
            st.query_params[PLANT_PARAMETER] = str(found.id)
    return found


def plant() -> Plant:
    """The one that this window shows, with the person's role in it as of now."""
    for own in plants().all(with_closed=_entered() is not None):
        if _entered() in (None, own.id):
            if own.is_closed:
                raise plant_closed()
            return own
    raise no_access()


def store() -> StoreReader:
    return StoreReader(plant=_entered() or plant().id, person=person())


def for_this_visitor(build: Callable[[], bytes | str]) -> Callable[[], bytes | str]:
    """A download that nobody else can fetch, nor this person once their role is gone."""
    if not has_sign_in():
        return build
    own = plant()
    return granted(build, Grant(person(), own.id, min(own.role, Role.PLANNER)))


def _entered() -> int | None:
    return st.session_state.get(_PLANT) if has_window() else None
