"""One quantity, typed as text and read as an uploaded file's numbers are."""

from collections.abc import Callable

import streamlit as st

from planner.ui.page import guard
from planner.ui.text import escape
from planner.workbook.cells.numbers import AmbiguousNumber, BadValue, decimal_marks, read_number
from planner.workbook.cells.units import Scale


def quantity_input(label: str, value: float, key: str, change: Callable[[float], None]) -> None:
    """Shows ``value``, and calls ``change`` with what the user enters if that is a quantity."""

    @guard()
    def entered() -> None:
        text = st.session_state[key].strip()
        try:
            mark = next(iter(decimal_marks([text])), None)
            quantity = read_number(text, "", Scale(), mark)
        except AmbiguousNumber:
            refusal = f"{text} is unclear. Write it with no thousands separator."
            st.session_state[f"{key}-refused"] = refusal
        except BadValue:
            st.session_state[f"{key}-refused"] = "Enter a number, 0 or more."
        else:
            change(quantity)

    shown = f"{value:.4f}".rstrip("0").rstrip(".")
    # Three decimals would read as a thousands group when they come back.
    st.session_state[key] = shown + "0" * (len(shown.partition(".")[2]) == 3)
    st.text_input(label, key=key, on_change=entered, autocomplete="off")
    if refusal := st.session_state.pop(f"{key}-refused", None):
        st.caption(f":red[Not taken. {escape(refusal)}]")


def was_refused(key: str) -> bool:
    """For a button's callback: the click may have come together with a bad entry."""
    return f"{key}-refused" in st.session_state
