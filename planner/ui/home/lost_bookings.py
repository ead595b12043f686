"""A warning of the booked orders that an upload or an edit has taken out of the plant's data."""

from datetime import date

import streamlit as st

from planner.core import wording
from planner.core.now import plant_now
from planner.planning import promises
from planner.promising.words import booking_in_words
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.text import escape


def show_lost_bookings() -> None:
    store = state.store()
    run = state.released_run()
    today = plant_now(run.problem).date() if run else date.today()
    if not (lost := promises.lost_bookings(store, today)):
        return
    them, are = ("it", "is") if len(lost) == 1 else ("them", "are")
    names = wording.first_few(booking_in_words(one.order) for one in lost)
    st.warning(
        f"{wording.count(len(lost), 'booked order')} {are} no longer in Orders: "
        f"{escape(names)}. The next plan will not make {them}, unless under another number.",
        icon=":material/warning:",
    )
    with st.container(horizontal=True):
        for label, act in (
            (f"Put {them} back", promises.book_again),
            (f"Leave {them} out", promises.let_go),
        ):
            st.button(label, f"{label}-{lost[-1].key}", on_click=guard()(act), args=(store, lost))
