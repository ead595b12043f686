"""Adherence to the released plan, by line and period."""

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.planning.actuals import adherence
from planner.planning.entering_actuals import Reporting
from planner.reports.adherence import DEFINITION
from planner.ui.table import show_table
from planner.ui.text import escape


def show_adherence(seen: Reporting) -> None:
    weeks, unit = adherence(seen.store), seen.planned.unit
    if not weeks:
        st.info("Nothing is reported yet for a time with planned lots. Enter or upload a shift.")
        st.caption(DEFINITION)
        return
    latest = [one for one in weeks if one.start == weeks[-1].start]
    with st.container(horizontal=True, gap="large"):
        for one in latest:
            label = ", ".join(filter(None, (one.line, one.period)))
            st.metric(escape(label), wording.percent(one.share), width="content")
    st.caption(f"{DEFINITION} To count a shift that went well, take it as planned.")
    rows = [
        {
            "Period": one.period,
            "Starts": one.start.date(),
            "Line": one.line,
            "Adherence": wording.percent(one.share),
            f"Planned ({unit})": one.planned,
            f"Filled of that ({unit})": one.made,
            f"Filled besides ({unit})": max(round(one.filled - one.made, 2), 0.0),
        }
        for one in sorted(weeks, key=lambda one: one.start, reverse=True)
    ]
    show_table(pd.DataFrame(rows).dropna(axis="columns", how="all"), width="content")
