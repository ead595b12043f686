"""A data editor that is safe to feed its own output."""

import time
from dataclasses import dataclass
from typing import Any

import pandas as pd
import streamlit as st

_SAVING_SECONDS = 3.0


@dataclass
class _Sitting:
    """One spell of editing: the frame it began with, and that frame as edited so far."""

    number: int
    original: pd.DataFrame
    edited: pd.DataFrame
    editor: dict[str, Any]
    changes: str = ""  # the widget's own record of the edits
    changed_at: float = 0.0


def edit_frame(frame: pd.DataFrame, key: str, **editor: Any) -> pd.DataFrame | None:
    """The edited frame when the user has just changed it, else ``None``.

    ``st.data_editor`` keeps edits as differences from its input. So its input is held still
    while ``frame`` is only the user's own edits coming back, and it starts afresh, under a new
    key, when ``frame`` is anything else. ``editor`` (its other arguments) is held still too.
    """
    slot = f"{key}-sitting"
    sitting: _Sitting | None = st.session_state.get(slot)
    if sitting is None or not _goes_on(sitting, frame, key):
        sitting = _Sitting(sitting.number + 1 if sitting else 0, frame, frame, editor)
        st.session_state[slot] = sitting
    edited = st.data_editor(sitting.original, key=f"{key}-{sitting.number}", **sitting.editor)
    is_changed = not same_cells(edited, sitting.edited)
    sitting.edited = edited
    if is_changed:
        sitting.changes = repr(st.session_state[f"{key}-{sitting.number}"])
        sitting.changed_at = time.monotonic()
    return edited if is_changed else None


def _goes_on(sitting: _Sitting, frame: pd.DataFrame, key: str) -> bool:
    changes = st.session_state.get(f"{key}-{sitting.number}")
    if changes is None:  # a page switch has dropped them
        return False
    # A quick typist's next edit can cut short the run that was saving the last one.
    is_typing_on = time.monotonic() - sitting.changed_at < _SAVING_SECONDS
    return same_cells(frame, sitting.edited) or (is_typing_on and repr(changes) != sitting.changes)


def same_cells(one: pd.DataFrame, other: pd.DataFrame) -> bool:
    """Whatever their index, their column types and their kind of blank."""
    return list(one.columns) == list(other.columns) and _cells(one) == _cells(other)


def _cells(frame: pd.DataFrame) -> list[list[Any]]:
    rows = frame.to_numpy(dtype=object, na_value=None).tolist()
    return [[None if cell == "" else cell for cell in row] for row in rows]
