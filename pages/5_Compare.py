"""Two to four runs side by side."""

import streamlit as st

from planner import workbook
from planner.runs import Run
from planner.runs.batches import can_search_on, submit_longer_search
from planner.scenarios.comparison import MOST_SIDES, Side, comparison_sheets, lettered
from planner.ui import state
from planner.ui.downloads import download
from planner.ui.page import PLAN, WHAT_IF, link, page
from planner.ui.progress import show_progress
from planner.ui.run_picker import run_labels, run_name
from planner.ui.scenarios.comparison_views import show_comparison, show_verdict

PICKER = "compared-runs"


def first_choice() -> list[str]:
    """The newest run beside the one it was made from, or else beside the one before it."""
    summaries = state.listed_runs()
    if len(summaries) < 2:
        return [summary.id for summary in summaries]
    return [summaries[0].parent_id or summaries[1].id, summaries[0].id]


def pick_runs() -> list[Run]:
    asked = st.query_params.get("runs")
    ids = first_choice() if asked is None else [*dict.fromkeys(filter(None, asked.split(",")))]
    runs = [run for run_id in ids[:MOST_SIDES] if (run := state.store().get(run_id))]
    if len(runs) < len(ids[:MOST_SIDES]):
        st.toast("A run in this link is not among the saved runs. It may have been deleted.")
    chosen = st.session_state[PICKER] = [run.id for run in runs]
    summaries = state.store().summaries()
    labels = run_labels([s for s in summaries if s.id in chosen or not s.tags.get("unlisted")])
    st.multiselect(
        "Runs: two to four, the first being the base",
        labels,
        format_func=labels.__getitem__,
        max_selections=MOST_SIDES,
        key=PICKER,
        on_change=lambda: st.query_params.update(runs=",".join(st.session_state[PICKER])),
    )
    if chosen and asked != ",".join(chosen):
        st.query_params["runs"] = ",".join(chosen)
    return runs


def offer_longer_search(runs: list[Run]) -> None:
    if any(map(can_search_on, runs)) and st.button(
        "Search on to narrow the gaps",
        icon=":material/play_arrow:",
        help="Each plan that is not proven best is the start of a new, longer run.",
    ):
        ids = [submit_longer_search(state.store(), r) if can_search_on(r) else r.id for r in runs]
        st.query_params["runs"] = ",".join(ids)
        st.rerun()


with page("Compare"):
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        runs = pick_runs()
    if len(runs) < 2:
        if state.listed_runs():
            st.info("Pick two runs or more above, or make a variant of one.")
            link(WHAT_IF, "Make a variant", run=runs[0].id if runs else "")
        else:
            st.info("There are no runs to compare yet.")
            link(PLAN, "Make a plan")
    elif any(run.is_active for run in runs):
        if not show_progress([run.id for run in runs]):
            st.rerun()  # the last one ended just now
        st.caption("The comparison appears when the solving ends, also if you reload this page.")
    else:
        labels = lettered(map(run_name, runs))
        sides = [Side(label, r.problem, r.result) for label, r in zip(labels, runs, strict=True)]
        with toolbar:
            download(
                "Excel",
                lambda: workbook.tables_workbook(comparison_sheets(sides)),
                "Comparison.xlsx",
            )
        verdicts = [
            show_verdict(sides[0], other, with_input=len(sides) == 2) for other in sides[1:]
        ]
        if any(verdict.is_rough for verdict in verdicts):
            offer_longer_search(runs)
        show_comparison(sides, [run.id for run in runs])
