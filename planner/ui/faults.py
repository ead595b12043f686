"""All that is wrong with the input, in one list."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.errors import Fault
from planner.ui.text import bullets

_MOST_AS_TEXT = 8


def show_faults(faults: Sequence[Fault], heading: str = "") -> None:
    """A few faults read best as sentences, many as a table that scrolls and sorts."""
    if not faults:
        return
    heading = heading or f"{wording.count(len(faults), 'thing')} to fix"
    if len(faults) <= _MOST_AS_TEXT:
        st.error(f"**{heading}**\n\n{bullets(faults)}", icon=":material/error:")
        return
    st.error(f"**{heading}**", icon=":material/error:")
    rows = pd.DataFrame(
        [(f.file, f.sheet, f.cell, f.message, f.remedy) for f in faults],
        columns=["File", "Sheet", "Cell", "What is wrong", "How to fix it"],
    )
    st.dataframe(rows.loc[:, (rows != "").any()], hide_index=True, height=250)
