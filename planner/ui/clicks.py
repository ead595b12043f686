"""What a person was looking at when they clicked.

A click runs the page again, which reads everything afresh before it acts. A widget's callback is
still the one that it was drawn with, so it can hand over what was on screen then.
"""

from collections.abc import Callable
from typing import TypeVar

import streamlit as st

_Seen = TypeVar("_Seen")


def remember_on_click(key: str, seen: object) -> Callable[[], None]:
    """Return a callback that leaves ``seen`` for ``clicked_with``."""
    return lambda: st.session_state.update({f"seen-{key}": seen})


def clicked_with(key: str, otherwise: _Seen) -> _Seen:
    return st.session_state.pop(f"seen-{key}", otherwise)
