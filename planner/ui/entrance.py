"""Letting a visitor onto a page, or saying why not. The store checks again at every access."""

from typing import NoReturn

import streamlit as st

from planner.planning import plants
from planner.runs import Person, Plant, Role
from planner.server.configuration import sign_in
from planner.ui import menu, visitor
from planner.ui.scripts import run_script
from planner.ui.text import escape
from planner.ui.watch import redraw_on_change

_WATCH_SECONDS = 3


def admit(needed: Role) -> None:
    """Draw the menu, or end the page."""
    if (session := visitor.session()) is not None:
        run_script("session_watch.js", session=session.id)
    person = visitor.signed_in()
    if person is None:  # they have just signed out, and the browser is on its way
        st.title("Signed out", anchor=False)
        st.stop()
    own = visitor.plants().all(with_closed=True)
    open_plants = [plant for plant in own if not plant.is_closed]
    plant = visitor.enter_plant(own)
    if plant is None or plant.is_closed:
        if plant is None:
            _say_no_access(person, has_other_plants=bool(open_plants))
        else:
            _say_closed(plant)
        if open_plants:
            st.markdown("These plants are open to you:")
            menu.offer_plants(open_plants)
        if not person.is_anonymous:
            menu.sign_out_button()
        _wait_for_a_change(own)
    with st.sidebar:
        menu.show_menu(plant, open_plants)
    if plant.role < needed:
        st.title("No access", anchor=False)
        role = plant.role.name.lower()
        st.info(f"This page needs the {needed.name.lower()} role, and yours is {role}.")
        menu.link(menu.HOME, "See the released plan")
        _wait_for_a_change(own)


def _say_no_access(person: Person, has_other_plants: bool) -> None:
    st.title("No access", anchor=False)
    settings, session = sign_in(), visitor.session()
    if settings is None or session is None:
        restart = "This planner now needs sign-in. Its server must be started again."
        st.info("There is no such plant." if has_other_plants else restart)
        return
    st.info(
        f"You have no access{' to this plant' if has_other_plants else ''}. An admin can give a "
        "role to the name below. This page opens by itself when that is done."
    )
    # Not Markdown, whose escaping would put unseen characters into what is copied.
    st.code(person.account, language=None, wrap_lines=True, width="content")
    for sentence in settings.unmatched_roles(session.claims):
        st.caption(sentence)


def _say_closed(plant: Plant) -> None:
    st.title("This plant is closed", anchor=False)
    st.info(
        f"“{escape(plant.name)}” keeps its data, its plans and your role. "
        "An admin can open it again."
    )
    if plant.role is Role.ADMIN and st.button("Open it again", type="primary"):
        plants.set_closed(visitor.plants(), plant.id, False)
        st.rerun()


def _wait_for_a_change(shown: list[Plant]) -> NoReturn:
    redraw_on_change(shown, lambda: visitor.plants().all(with_closed=True), _WATCH_SECONDS)
    st.stop()
