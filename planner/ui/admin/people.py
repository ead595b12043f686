"""Giving and taking the roles in one plant."""

import streamlit as st

from planner.planning import plants
from planner.runs import Plant, Role
from planner.ui import visitor
from planner.ui.guard import guard
from planner.ui.text import escape

_ROLES = {role.name.capitalize(): role for role in Role}
_ROLES_GIVEN = "roles-given"


def show_people(plant: Plant) -> None:
    st.subheader(f"People of {escape(plant.name)}", anchor=False)
    st.caption(
        "A viewer sees and prints the released plan. A planner also edits, solves and releases. "
        "An admin also manages plants and people. The admins in the server's configuration are "
        "admins of every plant."
    )
    _show_form(plant)
    for who, role in visitor.plants().members(plant.id).items():
        # One row also on a phone, so that it is plain whose button is whose.
        with st.container(horizontal=True, wrap=False, vertical_alignment="center", width=560):
            st.text(who, width="stretch")
            st.text(role.name.capitalize(), width=60)
            is_removed = st.button("Remove", f"remove-{who}")
        if is_removed:
            with guard():
                plants.remove_member(visitor.plants(), plant.id, who)
                st.toast(escape(f"{who} no longer has the {role.name.lower()} role."))
                st.rerun()


def _show_form(plant: Plant) -> None:
    """The field is emptied, by a new key, only once the role is given."""
    given = st.session_state.get(_ROLES_GIVEN, 0)
    with st.form("member", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            typed = st.text_input(
                "Person or group",
                key=f"member-who-{given}",
                placeholder="name@example.com, or group:planners",
                max_chars=320,
                width=340,
            )
            role = _ROLES[st.selectbox("Role", list(_ROLES), width=140)]
            is_submitted = st.form_submit_button("Give the role", type="primary")
        if is_submitted:
            with guard():
                who = plants.set_role(visitor.plants(), plant.id, typed, role)
                st.session_state[_ROLES_GIVEN] = given + 1
                st.toast(escape(f"{who} now has the {role.name.lower()} role."))
                st.rerun()
