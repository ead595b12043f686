"""Every run so far: reopen, rename, copy or delete it, or take up its data again."""

import streamlit as st

from planner.core import wording
from planner.runs import RunSummary
from planner.ui import new_plan, state
from planner.ui.page import DATA, guard, page
from planner.ui.progress import show_progress
from planner.ui.run_picker import run_name
from planner.ui.text import escape

RUNS_A_PAGE = 8
WIDTHS = (6, 2, 2, 1.5, 6)
STATE_COLOURS = {"done": "green", "queued": "blue", "running": "blue", "failed": "red"}


@st.dialog("Rename the run")
@guard()
def rename(run: RunSummary) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", run_name(run), max_chars=120).strip()
        if st.form_submit_button("Save", type="primary"):
            if name:
                state.store().rename(run.id, name)
                st.rerun()
            st.error("Type a name.")


@st.dialog("Delete the run?")
@guard()
def delete(run: RunSummary) -> None:
    st.markdown(f"**{escape(run_name(run))}** will be gone for good, with its plan and its inputs.")
    with st.container(horizontal=True):
        if st.button("Delete for good", type="primary"):
            state.store().delete(run.id)
            st.rerun()
        if st.button("Keep it"):
            st.rerun()


def use_data(summary: RunSummary) -> None:
    if run := state.store().get(summary.id):
        state.set_current_problem(run.problem)
        st.switch_page(DATA)


def show_row(run: RunSummary) -> None:
    name, status, cost, gap, actions = st.columns(WIDTHS, vertical_alignment="center")
    how = "Own plan" if run.tags.get("own_plan") else wording.method_name(run.method, run.solver)
    when = run.created
    name.markdown(
        f"**{escape(run_name(run))}**  \n:small[:gray[{when:%d %b %Y %H:%M} · {escape(how)}]]"
    )
    colour = STATE_COLOURS.get(run.state, "orange")
    status.markdown(f":{colour}-badge[{wording.STATE_NAMES[run.state]}]")
    cost.text(wording.money(run.cost) if run.cost is not None else "No plan")
    gap.text(wording.percent(run.gap))
    has_ended = run.state not in ("queued", "running")
    with actions.container(horizontal=True, vertical_alignment="center"):
        if st.button("Open", key=f"open-{run.id}"):
            state.open_run(run.id)
        if st.button("Rename", key=f"rename-{run.id}", type="tertiary"):
            rename(run)
        if st.button("Copy", key=f"copy-{run.id}", type="tertiary", disabled=not has_ended):
            state.store().copy(run.id)
            st.session_state["runs-turned"] = st.session_state.get("runs-turned", 0) + 1
            st.rerun()
        if st.button("Use its data", key=f"use-{run.id}", type="tertiary"):
            use_data(run)
        if st.button("Delete", key=f"delete-{run.id}", type="tertiary", disabled=not has_ended):
            delete(run)


def show_list(runs: list[RunSummary]) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = st.text_input(
            "Find a run",
            placeholder="Find a run by its name",
            label_visibility="collapsed",
            icon=":material/search:",
            width=320,
        ).casefold()
        found = [run for run in runs if wanted.strip() in run_name(run).casefold()]
        st.caption(wording.count(len(found), "run"))
        pages, number = -(-len(found) // RUNS_A_PAGE), 1
        if pages > 1:  # a new key goes back to the first page, where a copy appears
            turned = st.session_state.get("runs-turned", 0)
            number = st.pagination(pages, key=f"runs-page-{wanted}-{turned}")
    if not found:
        st.info("No run has that in its name.")
        return
    for column, heading in zip(st.columns(WIDTHS), ("Run", "State", "Cost", "Gap"), strict=False):
        note = "No plan is cheaper by more than this share." if heading == "Gap" else None
        column.caption(heading, help=note)
    for run in found[(number - 1) * RUNS_A_PAGE : number * RUNS_A_PAGE]:
        show_row(run)


with page("Saved runs"):
    if runs := state.listed_runs():
        show_progress([run.id for run in runs], with_figures=False)
        show_list(runs)
    else:
        st.info("There are no runs yet. Every solve is saved here, with its inputs and its plan.")
        if st.button("Make a plan", type="primary"):
            new_plan.go_to_new_plan()
