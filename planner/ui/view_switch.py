"""A switch between a page's views that a refresh does not reset."""

import streamlit as st

_PARAMETER = "view"
_KEY = "view-switch"


def pick_view(views: dict[str, str]) -> str:
    """``views`` maps the word in the URL to its label. The first is the default."""
    asked = st.query_params.get(_PARAMETER, "")
    view = st.session_state[_KEY] = asked if asked in views else next(iter(views))
    st.segmented_control(
        "View",
        views,
        format_func=views.__getitem__,
        required=True,
        key=_KEY,
        label_visibility="collapsed",
        on_change=lambda: st.query_params.update({_PARAMETER: st.session_state[_KEY]}),
    )
    return view
