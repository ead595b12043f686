"""Asking before changes are saved, and which value stays where two people have set one cell."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Literal

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.planning.data import save
from planner.runs import ChangeSet, DataConflict
from planner.runs.history import ClashInWords
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.guard import guard
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_MOST_AS_TEXT = 3
_UNDO_CHOICES = ("Keep the later values", "Undo those too")


def decide(
    change_set: ChangeSet,
    key: str,
    *,
    confirm: str,
    act: Callable[[ChangeSet], None],
    cancel: str = "",
    on_cancel: Callable[[], None] = st.rerun,
    then: str = "",
) -> None:
    """Offer to ``confirm`` the changes or, if they clash, to choose whose values stay.

    ``act`` saves what was chosen and leaves the page. ``then`` ends the label of either choice,
    such as " and release".
    """
    if (chosen := clicked_with(key, None)) is not None:
        with suppress(DataConflict):  # there is more to choose, which is shown next
            act(chosen)
    choices = {confirm: change_set}
    try:
        state.store().require_no_clash(change_set)
    except DataConflict as conflict:
        is_undo = change_set.undoes is not None
        _show_clashes(conflict.clashes, "After the undo" if is_undo else "Yours")
        theirs, mine = _UNDO_CHOICES if is_undo else (f"Keep theirs{then}", f"Use mine{then}")
        choices = {}
        if conflict.if_theirs is None:
            st.markdown("To keep their values, cancel and roll forward again.")
        else:
            choices[theirs] = conflict.if_theirs
            if not (conflict.if_theirs.changes or then):
                cancel = ""  # keeping theirs is the same
        if not all(clash.is_impossible for clash in conflict.clashes):
            choices[mine] = conflict.if_mine
    with st.container(horizontal=True):
        for label, choice in choices.items():
            kind: Literal["primary", "secondary"] = "primary" if label == confirm else "secondary"
            st.button(label, f"{key}-{label}", type=kind, on_click=remember_on_click(key, choice))
        if cancel and st.button(cancel, f"{key}-cancel"):
            on_cancel()


def _show_clashes(clashes: Sequence[ClashInWords], yours: str) -> None:
    heading = f"Not saved yet: {wording.count(len(clashes), 'value')} changed meanwhile."
    if len(clashes) <= _MOST_AS_TEXT:
        sentences = bullets(_sentence(clash, yours) for clash in clashes)
        st.warning(f"**{heading}**\n\n{sentences}", icon=":material/group:")
    else:
        st.warning(f"**{heading}**", icon=":material/group:")
        rows = [(c.table, c.cell, c.theirs, c.by, c.mine) for c in clashes]
        columns = ["Table", "Cell", "Now", "Changed", yours]
        show_table(pd.DataFrame(rows, columns=columns), height=210)
    if any(clash.is_impossible for clash in clashes):
        st.caption("A deleted row takes no value. History can undo the deletion.")


def _sentence(clash: ClashInWords, yours: str) -> str:
    theirs = clash.theirs if clash.is_impossible else f"it was set to {clash.theirs}"
    return f"{clash.table}, {clash.cell}: {f'{theirs} {clash.by}'.strip()}. {yours}: {clash.mine}."


def ask_to_save(
    title: str, about: str, change_set: ChangeSet, confirm: str, then: Callable[[], None] = st.rerun
) -> None:
    """Open a dialog that lists the changes, and saves them on request."""

    def act(chosen: ChangeSet) -> None:
        save(state.store(), chosen)
        then()

    @st.dialog(title, width="medium")
    @guard()
    def ask() -> None:
        st.markdown(escape(about))
        st.markdown(bullets(state.store().in_words(change_set) or ["Nothing changes."]))
        decide(change_set, "asked-change", confirm=confirm, act=act, cancel="Cancel")

    ask()
