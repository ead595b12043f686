"""One line of the history: what it changed, the data that it left, and the ways back."""

from itertools import islice

import pandas as pd
import streamlit as st

from planner.planning import data
from planner.plant_data.words import ListedChange, listed_changes
from planner.runs import Event
from planner.runs.records import KEPT, PLANT_DATA
from planner.ui import state
from planner.ui.decisions import ask_to_save
from planner.ui.downloads import download_data
from planner.ui.menu import PLAN, link
from planner.ui.table import show_table
from planner.ui.table_editor import show_tables
from planner.ui.text import escape

_MOST_LISTED = 5000
_DAY = "%Y-%m-%d %H:%M:%S"


def who_of(event: Event) -> str:
    return event.who or "Not signed in"


def show_event(event: Event) -> None:
    title = escape(f"{event.action} {event.subject}")
    about = escape(f"{event.time:{_DAY}} · {who_of(event)}")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{title}**  \n:small[{about}]", width="stretch")
        if event.run_id and state.first_sound([event.run_id]):
            link(PLAN, "Open the plan", run=event.run_id)
        if event.version:
            _offer_ways_back(event, event.version)
    if event.detail:
        st.markdown(escape(event.detail))
    if not event.version:
        return
    if event.document != PLANT_DATA:
        _show_changes(event.version)
        return
    changes, whole = st.tabs(
        ["What changed", "The data after it"], key="event-tab", on_change="rerun"
    )
    if changes.open:
        with changes:
            _show_changes(event.version)
    else:
        with whole:
            plant = state.store().version(event.version).data
            show_tables(plant, f"version-{event.version}")
            download_data("Download this version", plant, f"plant-data {event.time:{_DAY}}.xlsx")


def _offer_ways_back(event: Event, version: str) -> None:
    store, words = state.store(), data.event_in_words(event)
    if store.is_undone(version):
        st.badge("Undone", color="gray")
    elif event.action != KEPT and st.button("Undo this change", icon=":material/undo:"):
        about = f"This takes back: {words}. Other changes stay, and so does the released plan."
        ask_to_save("Undo this change?", about, data.undoing(store, version), "Undo it")
    assert event.document is not None
    if store.latest(event.document).id == version:
        st.badge("The present version", color="blue")
    elif st.button("Bring this version back", icon=":material/history:"):
        about = (
            f"Everything becomes as it was after: {words}. The present version stays in History, "
            "and the released plan stays released."
        )
        ask_to_save("Bring it back?", about, data.bringing_back(store, event), "Bring it back")


def _show_changes(version: str) -> None:
    store = state.store()
    changes = store.changes_of(version)
    labels = store.labels(store.version(version).data, store.version(store.parent_of(version)).data)
    rows = list(islice(listed_changes(changes, labels), _MOST_LISTED))
    show_table(pd.DataFrame(rows, columns=[name.capitalize() for name in ListedChange._fields]))
    if len(changes) > _MOST_LISTED:
        st.caption(f"These are the first {_MOST_LISTED:,} of {len(changes):,} changes.")
