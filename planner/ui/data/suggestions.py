"""An Accept button for each "Did you mean" among the faults of the tables in the editor."""

import re
from collections.abc import Sequence

import streamlit as st
from openpyxl.utils.cell import coordinate_to_tuple

from planner.core.errors import Fault
from planner.ui.text import escape
from planner.workbook import Tables
from planner.workbook.cells.names import label, quoted

_SUGGESTION = re.compile(r"Did you mean '([^…]+)'\? If not")
_MOST_BUTTONS = 8


def offer_suggestions(tables: Tables, faults: Sequence[Fault]) -> Tables | None:
    """The corrected tables when the user has just accepted one."""
    accepted = None
    with st.container(horizontal=True):
        for fault in faults[:_MOST_BUTTONS]:
            match = _SUGGESTION.match(fault.remedy)
            if not (match and fault.cell and fault.sheet in tables):
                continue
            row, column = coordinate_to_tuple(fault.cell)
            frame, place = tables[fault.sheet], (row - 2, column - 1)
            if row < 2 or quoted(label(frame.iat[place])) not in fault.message:
                continue  # a heading, or one name among several in a cell
            text = f"Accept {escape(match[1])} for {escape(label(frame.iat[place]))}"
            if st.button(text, key=f"accept-{fault.sheet}-{fault.cell}", icon=":material/check:"):
                accepted = tables | {fault.sheet: frame.copy()}
                accepted[fault.sheet].iat[place] = match[1]
    return accepted
