"""The pages, links to them, and the sidebar."""

from contextlib import suppress
from typing import NamedTuple

import streamlit as st
from streamlit.errors import StreamlitPageNotFoundError

from planner.runs import Plant, Role
from planner.ui import visitor
from planner.ui.text import escape

HOME = "app.py"
DATA = "pages/1_Data.py"
PLAN = "pages/2_Plan.py"
SCENARIOS = "pages/4_Scenarios.py"
NEXT_WEEK = "pages/6_Next_week.py"
TS_AGAINST_DL = "pages/8_TS_against_DL.py"
HISTORY = "pages/9_History.py"
PLANTS = "pages/10_Plants.py"
ACTUALS = "pages/11_Actuals.py"
REPLAN = "pages/12_Replan.py"
OVERVIEW = "pages/13_Overview.py"
PAGE_IN_VIEW = "page-in-view"  # the key of its name in the session's state


class _Entry(NamedTuple):
    name: str
    icon: str
    section: str = ""
    role: Role = Role.PLANNER


_SHARED = "Shared work"
_ENTRIES = {
    HOME: _Entry("Home", "home", role=Role.VIEWER),
    OVERVIEW: _Entry("Overview", "monitoring", role=Role.VIEWER),
    DATA: _Entry("Data", "table"),
    PLAN: _Entry("Plan", "view_timeline"),
    ACTUALS: _Entry("Actuals", "fact_check"),
    REPLAN: _Entry("Replan", "update"),
    SCENARIOS: _Entry("Scenarios", "alt_route"),
    NEXT_WEEK: _Entry("Next week", "event_upcoming"),
    HISTORY: _Entry("History", "history"),
    TS_AGAINST_DL: _Entry("TS against DL", "science", "Research"),
    PLANTS: _Entry("Plants", "factory", _SHARED, Role.ADMIN),
}


def link(path: str, label: str = "", **query: str) -> None:
    """A link to one of the pages above, by default under its name in the menu."""
    entry = _ENTRIES[path]
    if plant := st.query_params.get(visitor.PLANT_PARAMETER):  # for a link opened in a new tab
        query.setdefault(visitor.PLANT_PARAMETER, plant)
    icon = f":material/{entry.icon}:"
    if label and entry.name == st.session_state.get(PAGE_IN_VIEW):
        # A link would leave the old query in the address, and the next click would go back to it.
        if st.button(label, f"link-{label}-{query}", icon=icon, type="tertiary"):
            st.switch_page(path, query_params=query)
        return
    with suppress(StreamlitPageNotFoundError):  # a page run on its own has no neighbours
        st.page_link(path, label=label or entry.name, icon=icon, query_params=query)


def show_menu(plant: Plant, own: list[Plant]) -> None:
    """Someone alone with one plant sees nothing of plants and people."""
    is_shared, section = visitor.has_sign_in() or len(own) > 1, ""
    if len(own) > 1:
        with st.popover(escape(plant.name), icon=":material/factory:", width="stretch"):
            offer_plants(own)
    for path, entry in _ENTRIES.items():
        if plant.role >= entry.role and (is_shared or entry.section != _SHARED):
            if entry.section != section:
                st.caption(section := entry.section)
            link(path)
    if visitor.has_sign_in():
        with st.container(gap=None, key="signed-in-as"):
            st.text(visitor.person().name)  # not Markdown, so that a copy of it is exact
            st.caption(plant.role.name.capitalize())
        sign_out_button()


def offer_plants(own: list[Plant]) -> None:
    """Buttons, because a link to the page in view would leave the old plant in the address."""
    for plant in own:
        if st.button(escape(plant.name), key=f"enter-plant-{plant.id}", type="tertiary"):
            st.switch_page(HOME, query_params={visitor.PLANT_PARAMETER: str(plant.id)})


def sign_out_button() -> None:
    st.button("Sign out", icon=":material/logout:", type="tertiary", on_click=st.logout)
