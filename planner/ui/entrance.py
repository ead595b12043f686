"""Letting a visitor onto a page, or saying why not. The store checks again at every access."""

from typing import NoReturn

import streamlit as st

from planner.runs import Person, Plant, Role
from planner.ui import menu, visitor
from planner.ui.text import escape


def admit(needed: Role) -> None:
    """Draw the menu, or end the page."""
    person = visitor.signed_in()
    if person is None:
        st.title("Production planner", anchor=False)
        st.markdown("Sign in with your work account to see the plan.")
        st.button("Sign in", type="primary", icon=":material/login:", on_click=st.login)
        st.stop()
    own = visitor.plants().all()
    plant = visitor.enter_plant(own)
    if plant is None:
        _turn_away(person, own)
    with st.sidebar:
        menu.show_menu(plant, own)
    if plant.role < needed:
        st.title("No access", anchor=False)
        role = plant.role.name.lower()
        st.info(f"This page needs the {needed.name.lower()} role, and yours is {role}.")
        menu.link(menu.HOME, "See the released plan")
        st.stop()


def _turn_away(person: Person, own: list[Plant]) -> NoReturn:
    st.title("No access", anchor=False)
    if own:
        st.info("You have no access to this plant. These are open to you:")
        menu.offer_plants(own)
    elif person.is_anonymous:
        st.info("This planner now needs sign-in. Its server must be started again.")
    else:
        st.info(f"You have no access. An admin can give a role to {escape(person.account)}.")
    if not person.is_anonymous:
        menu.sign_out_button()
    st.stop()
