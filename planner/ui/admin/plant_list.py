"""Adding, renaming, closing and reopening plants."""

import streamlit as st

from planner.planning import plants
from planner.runs import Plant, Role
from planner.ui import visitor
from planner.ui.guard import guard
from planner.ui.text import escape

_PLANTS_ADDED = "plants-added"
_LONGEST_NAME = 60


def show_plants(current: Plant) -> None:
    st.caption(
        "Each plant has its own data, runs and released plan. A closed plant keeps them. "
        "To rename a plant, type over its name."
    )
    for plant in visitor.plants().all(with_closed=True):
        if plant.role is Role.ADMIN:
            _show_plant(plant, is_current=plant.id == current.id)
    _show_form()


def _show_plant(plant: Plant, is_current: bool) -> None:
    just_typed = f"plant-renamed-{plant.id}"
    with st.container(horizontal=True, vertical_alignment="center"):
        # With the name in its key, the field starts afresh after anyone has renamed the plant.
        name = st.text_input(
            f"Name of plant {plant.id}",
            plant.name,
            key=f"plant-name-{plant.id}-{plant.name}",
            max_chars=_LONGEST_NAME,
            width=340,
            label_visibility="collapsed",
            on_change=lambda: st.session_state.update({just_typed: True}),
        )
        if is_current:
            st.caption("You are in this plant.")
        elif plant.is_closed:
            st.badge("Closed", color="gray")
            st.button("Open again", f"open-{plant.id}", on_click=_open, args=(plant,))
        elif st.button("Close", f"close-{plant.id}"):
            _ask_to_close(plant)
    if st.session_state.pop(just_typed, False):
        with guard():
            plants.rename(visitor.plants(), plant.id, name)
            st.toast("The plant is renamed.")
            st.rerun()


def _show_form() -> None:
    """The field is emptied, by a new key, only once the plant is added."""
    added = st.session_state.get(_PLANTS_ADDED, 0)
    with st.form("plant", border=False):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            name = st.text_input(
                "New plant", key=f"new-plant-{added}", max_chars=_LONGEST_NAME, width=340
            )
            is_submitted = st.form_submit_button("Add the plant")
        if is_submitted:
            with guard():
                plants.add(visitor.plants(), name)
                st.session_state[_PLANTS_ADDED] = added + 1
                st.rerun()


@st.dialog("Close this plant?")
@guard()
def _ask_to_close(plant: Plant) -> None:
    st.markdown(
        f"Nobody can use **{escape(plant.name)}** or see its released plan while it is closed. "
        "It keeps its data, plans and roles, and you can open it again here."
    )
    with st.container(horizontal=True):
        if st.button("Close the plant", type="primary"):
            plants.set_closed(visitor.plants(), plant.id, True)
            st.rerun()
        if st.button("Keep it open"):
            st.rerun()


@guard()
def _open(plant: Plant) -> None:
    plants.set_closed(visitor.plants(), plant.id, False)
