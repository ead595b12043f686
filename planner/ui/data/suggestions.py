"""An Accept button for each "Did you mean" among the faults of the tables in the editor."""

import re
from collections.abc import Sequence

import streamlit as st

from planner.core.errors import Fault
from planner.ui.text import escape
from planner.workbook import Tables, schema

_SUGGESTION = re.compile(r"The (\w+) '(.+)' is not in [\w ]+\. Did you mean '([^…]+)'\? If not")
_ITEM_COLUMNS = ("Item", "Initial item", "From", "To", "Value", schema.CORNER)
_MOST_BUTTONS = 8


def offer_suggestions(tables: Tables, faults: Sequence[Fault]) -> Tables | None:
    """The corrected tables when the user has just accepted one."""
    accepted = None
    with st.container(horizontal=True):
        for number, fault in enumerate(faults[:_MOST_BUTTONS]):
            match = _SUGGESTION.match(f"{fault.message} {fault.remedy}")
            if not match or fault.sheet not in tables:
                continue
            (kind, typed, meant), frame = match.groups(), tables[fault.sheet]
            columns = _ITEM_COLUMNS if kind == "item" else (kind.capitalize(),)
            corrected = frame.replace({name: {typed: meant} for name in columns if name in frame})
            text, key = f"Accept {escape(meant)} for {escape(typed)}", f"accept-{number}"
            if not corrected.equals(frame) and st.button(text, key, icon=":material/check:"):
                accepted = tables | {fault.sheet: corrected}
    return accepted
