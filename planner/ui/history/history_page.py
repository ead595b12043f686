"""The list of all that was done in the plant, newest first."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from planner.runs import Event, EventFilter
from planner.ui import state
from planner.ui.history.event_view import show_event, who_of
from planner.ui.run_bin import show_run_bin
from planner.ui.table import show_table

_EVENTS_A_PAGE = 200
_ROW_PIXELS = 30
_WIDTHS = {"Did": 190, "What": 220, "Changes": 520}
_PARAMETER = "event"
_PAGE = "history-page"


def show_history_page() -> None:
    store = state.store()
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    toolbar.title("History", anchor=False, width="content")
    words = toolbar.text_input(
        "Find",
        placeholder="Find a person, an item, a file or a plan",
        label_visibility="collapsed",
        icon=":material/search:",
        width=340,
        on_change=_turn_to,
        args=(0,),
    ).strip()
    page = st.session_state.get(_PAGE, 0)
    only = EventFilter(words=words or None)
    events = store.history(only, limit=_EVENTS_A_PAGE + 1, skip=page * _EVENTS_A_PAGE)
    has_older = len(events) > _EVENTS_A_PAGE
    if page or has_older:
        toolbar.button("Newer", disabled=not page, on_click=_turn_to, args=(page - 1,))
        toolbar.button("Older", disabled=not has_older, on_click=_turn_to, args=(page + 1,))
    asked = st.query_params.get(_PARAMETER, "")
    is_number = asked.isascii() and asked.isdigit() and len(asked) < 10
    picked = store.history(EventFilter(number=int(asked))) if is_number else []
    if events:
        _show_list(events[:_EVENTS_A_PAGE], is_short=bool(picked))
    elif words:
        st.info("Nothing in the history has these words.")
    else:
        st.info("Nothing yet. Every change to the data and the plans will be listed here.")
    if picked:
        with st.container(border=True, key="event"):
            show_event(picked[0])
    elif events:
        st.caption("Tick a row to see what it changed, undo it, or bring that version back.")
    show_run_bin()


def _turn_to(page: int) -> None:
    st.session_state[_PAGE] = page


def _show_list(events: Sequence[Event], is_short: bool) -> None:
    """A short list leaves room under it for the event that is picked."""
    key = f"events-{events[0].number}-{len(events)}"  # a tick is a position in just these rows

    def pick() -> None:
        if rows := st.session_state[key].selection.rows:
            st.query_params[_PARAMETER] = str(events[rows[0]].number)
        else:
            st.query_params.pop(_PARAMETER, None)

    rows = [
        (f"{event.time:%Y-%m-%d %H:%M}", who_of(event), event.action, event.subject, event.detail)
        for event in events
    ]
    show_table(
        pd.DataFrame(rows, columns=["When", "Who", "Did", "What", "Changes"]),
        key=key,
        on_select=pick,
        selection_mode="single-row",
        column_config={name: st.column_config.Column(width=n) for name, n in _WIDTHS.items()},
        height=min(len(rows) + 1, 9 if is_short else 18) * _ROW_PIXELS + 8,
    )
