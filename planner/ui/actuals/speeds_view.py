"""Each item's real speed beside the planned one, and the offer to take it over."""

from collections.abc import Sequence

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.actuals import row_in_words
from planner.core.plant_time import on_the_wall
from planner.planning.entering_actuals import Reporting
from planner.planning.speeds import can_take_over, speeds_of, taking_over
from planner.reports.real_speeds import LEAST_DIFFERENCE, LEAST_HOURS, LEAST_ROWS, WEEKS, RealSpeed
from planner.ui.decisions import ask_to_save
from planner.ui.menu import DATA, link
from planner.ui.table import show_table
from planner.ui.text import escape

_HOW = (
    f"From the last {WEEKS} weeks of actuals, without breaks, downtime and planned stops. A row "
    "counts if it has times of its own, or a count from the middle of a run. A speed is offered "
    f"after {LEAST_HOURS} hours in {LEAST_ROWS} rows, if it is {LEAST_DIFFERENCE:.0%} off or more."
)


def show_speeds(seen: Reporting) -> None:
    speeds, left_out = speeds_of(seen)
    if speeds:
        _show_table(seen, speeds)
    elif left_out:
        st.info("No row shows a speed yet. Give the times at which a lot really started and ended.")
    else:
        st.info("No row shows a speed yet. Type a lot's real From and To, or upload actuals.")
    if left_out:
        with st.expander(f"Not counted: {wording.count(len(left_out), 'row')}", not speeds):
            latest = sorted(left_out, key=lambda row: on_the_wall(row.start), reverse=True)
            show_table(pd.DataFrame({"Row": row_in_words(x), "Why": left_out[x]} for x in latest))
    st.caption(_HOW)


def _show_table(seen: Reporting, speeds: Sequence[RealSpeed]) -> None:
    unit = seen.problem.unit
    if offered := [speed for speed in speeds if not speed.doubt]:
        _offer(seen, offered)
    else:
        st.markdown("**The actuals give no reason to change a planned speed.**")
    rows = [
        {
            "Line": speed.line,
            "Item": speed.item,
            f"Planned ({unit} an hour)": 60 / speed.planned,
            f"Real ({unit} an hour)": 60 / speed.real,
            "Difference": _difference(speed),
            "Hours": speed.hours,
            "Rows": speed.rows,
            "Verdict": speed.doubt or "Can be taken over",
        }
        for speed in sorted(speeds, key=lambda speed: bool(speed.doubt))
    ]
    show_table(pd.DataFrame(rows).dropna(axis="columns", how="all"))


def _difference(speed: RealSpeed) -> str:
    size = f"{abs(speed.difference):.0%}"
    return "None" if size == "0%" else f"{size} {'faster' if speed.difference > 0 else 'slower'}"


def _offer(seen: Reporting, offered: Sequence[RealSpeed]) -> None:
    names = {
        f"{' on '.join(filter(None, (speed.item, speed.line)))} ({_difference(speed)})": speed
        for speed in offered
    }
    st.markdown(f"**Not at the planned speed:** {escape(wording.first_few(names, 3))}.")
    if not can_take_over(seen):
        link(DATA, "To take a speed over, the Data page needs this plant's data, with no faults")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        chosen = list(names)
        if len(names) > 1:
            chosen = st.multiselect("Speeds to take over", chosen, chosen, key=f"speeds-{chosen}")
        label = "Take over the real speed" + ("" if len(names) == 1 else "s")
        if st.button(label, type="primary", disabled=not chosen):
            about = "The next plan or replan uses them. The released plan stays as it is."
            changes = taking_over(seen.data, (names[name] for name in chosen))
            ask_to_save(f"{label}?", about, changes, "Change the data")
