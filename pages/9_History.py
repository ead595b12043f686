"""Who released, adopted, uploaded or deleted what, and when."""

import pandas as pd
import streamlit as st

from planner.ui import state
from planner.ui.page import page
from planner.ui.run_bin import show_run_bin
from planner.ui.table import show_table

EVENTS_A_PAGE = 500

with page("History"):
    if events := state.store().history():
        pages = -(-len(events) // EVENTS_A_PAGE)
        number = st.pagination(pages) if pages > 1 else 1
        rows = [
            (f"{event.time:%Y-%m-%d %H:%M}", event.who, event.action, event.subject)
            for event in events[(number - 1) * EVENTS_A_PAGE : number * EVENTS_A_PAGE]
        ]
        table = pd.DataFrame(rows, columns=["When", "Who", "Did", "What"])
        show_table(table if table["Who"].any() else table.drop(columns="Who"))
    else:
        st.info("Nothing yet. Releases, adoptions, uploads and deletions will be listed here.")
    show_run_bin()
