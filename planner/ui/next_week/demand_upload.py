"""Taking next week's demand from a file."""

import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from planner import workbook
from planner.core.errors import InputError
from planner.core.problem import Period
from planner.editing.demand_file import with_demand_file
from planner.editing.week_entries import Entries
from planner.runs import Run
from planner.ui.faults import show_faults
from planner.ui.next_week.roll_form import keep_entries
from planner.ui.text import bullets

_UPLOADS = "demand-uploads"


def upload_demand(run: Run, entries: Entries, new: Period | None, box: DeltaGenerator) -> None:
    """The uploader goes into ``box``; what was taken from the file shows in place."""
    number, slot = st.session_state.setdefault(_UPLOADS, 0), f"demand-file-{run.id}"
    file = box.file_uploader(
        "Item and a column for each period, or Item, Period and Quantity. The periods that it has "
        "demand for are replaced; the others stay.",
        type=list(workbook.FILE_TYPES),
        key=f"{slot}-{number}",
        width=460,
    )
    if file is not None:
        try:
            filled, told = with_demand_file(entries, (file.name, file.getvalue()), run.problem, new)
        except InputError as error:
            with box:
                show_faults(error.faults, "The file was not used")
            return
        st.session_state.update({_UPLOADS: number + 1, slot: (filled, told)})
        keep_entries(run, filled)
    filled, told = st.session_state.get(slot, (None, []))
    if filled == entries:
        st.info(bullets(told))
