"""A warning of each booked order that an upload or an edit has taken out of the plant's data."""

from datetime import date

import streamlit as st

from planner.planning import promises, saved_runs
from planner.promising.words import order_in_words
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.text import escape


def show_lost_bookings() -> None:
    store = state.store()
    for lost in promises.lost_bookings(store, date.today()):
        with st.container(horizontal=True, vertical_alignment="center"):
            st.warning(
                f"{escape(order_in_words(lost.order))} was booked here, but is no longer in "
                "Orders. The next plan will not make it, unless it is there under another number.",
                icon=":material/warning:",
            )
            st.button(
                "Put it back",
                key=f"back-{lost.key}",
                on_click=guard()(promises.book_again),
                args=(store, lost),
            )
            st.button(
                "Leave it out",
                key=f"out-{lost.key}",
                on_click=guard()(saved_runs.decline_offer),
                args=(store, lost.key, "left out"),
            )
