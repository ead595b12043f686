"""Every run so far: open, compare, rename, copy, delete or restore it, or take up its data."""

import streamlit as st

from planner.core import wording
from planner.planning import saved_runs, scenarios
from planner.runs import DamagedRun, Run, RunSummary
from planner.runs.run_list import RESTORABLE_DAYS
from planner.ui import new_plan, state
from planner.ui.decisions import ask_to_save
from planner.ui.guard import guard
from planner.ui.page import DATA, SCENARIOS
from planner.ui.progress import show_progress
from planner.ui.run_bin import show_run_bin
from planner.ui.text import escape

_RUNS_A_PAGE = 8
_TURNED = "runs-turned"
_STATE_COLOURS = {"queued": "blue", "running": "blue", "failed": "red"}


def show_run_list() -> None:
    if runs := state.listed_runs():
        show_progress([run.id for run in runs], with_figures=False)
        for run in _page_of(runs):
            with st.container(horizontal=True, vertical_alignment="center", key=f"run-{run.id}"):
                _show_row(run)
    else:
        st.info("There are no runs yet. Every solve is saved here, with its inputs and its plan.")
        if st.button("Make a plan", type="primary"):
            new_plan.go_to_new_plan()
    show_run_bin()


def _page_of(runs: list[RunSummary]) -> list[RunSummary]:
    with st.container(horizontal=True, vertical_alignment="center"):
        wanted = st.text_input(
            "Find a run",
            placeholder="Find a run by its name",
            label_visibility="collapsed",
            icon=":material/search:",
            width=320,
        ).casefold()
        found = [run for run in runs if wanted.strip() in run.title.casefold()]
        st.caption(wording.count(len(found), "run"))
        pages, number = -(-len(found) // _RUNS_A_PAGE), 1
        if pages > 1:  # a new key goes back to the first page, where a copy appears
            turned = st.session_state.get(_TURNED, 0)
            number = st.pagination(pages, key=f"runs-page-{wanted}-{turned}-{pages}")
    if not found:
        st.info("No run has that in its name.")
    return found[(number - 1) * _RUNS_A_PAGE : number * _RUNS_A_PAGE]


def _show_row(summary: RunSummary) -> None:
    try:
        run = state.store().get(summary.id)
    except DamagedRun as error:
        st.warning(escape(error.faults[0].message))
        st.button("Delete it", key=f"delete-{summary.id}", on_click=_delete, args=(summary,))
        return
    if run is None:
        return
    how = "Own plan" if run.tags.get("own_plan") else wording.method_name(summary.method)
    facts = [f"{run.created:%d %b %Y %H:%M}", run.who, how]
    if run.result is not None and run.result.cost is not None:
        facts.append(wording.money(run.result.cost.total, run.problem.currency))
        facts += [f"gap {wording.gap(run.result.gap)}"] * (run.result.gap is not None)
    elif not run.is_active:
        facts.append("No plan")
    about = escape(" · ".join(filter(None, facts)))
    st.markdown(f"**{escape(run.title)}** {_badges(run)}  \n:small[{about}]", width="stretch")
    if st.button("Open", key=f"open-{run.id}"):
        state.open_run(run.id)
    _show_menu(run)


def _badges(run: Run) -> str:
    badges = [":violet-badge[Trial]"] * run.is_trial
    if run.release:
        replaced = (
            f":gray-badge[Version {run.release.version}, replaced by version {run.replaced_by}]"
        )
        released = f":green-badge[Released, version {run.release.version}]"
        badges.append(released if run.is_released else replaced)
    if run.state != "done":
        colour = _STATE_COLOURS.get(run.state, "orange")
        badges.append(f":{colour}-badge[{wording.STATE_NAMES[run.state]}]")
    return " ".join(badges)


def _show_menu(run: Run) -> None:
    deeds = ["Compare", "Rename", "Use its data"]
    deeds += ["Copy"] * (not run.is_active) + ["Delete"] * (
        not run.is_active and not run.is_released
    )
    match st.menu_button("More", deeds, key=f"more-{run.id}"):
        case "Compare":
            base = state.base_run()
            against = scenarios.base_for(state.store(), run) or (base or run).id
            ids = dict.fromkeys([against, run.id])
            st.switch_page(SCENARIOS, query_params={"view": "compare", "runs": ",".join(ids)})
        case "Rename":
            _rename(run)
        case "Use its data":
            about = (
                "The run's whole input takes the place of the plant's data, which History keeps."
            )
            change_set = saved_runs.data_in_place(state.store(), run)
            ask_to_save("Use its data?", about, change_set, "Use it", lambda: st.switch_page(DATA))
        case "Copy":
            saved_runs.copy(state.store(), run.id)
            st.session_state[_TURNED] = st.session_state.get(_TURNED, 0) + 1
            st.rerun()
        case "Delete":
            _delete(run)
            st.rerun()


@guard()
def _delete(run: Run | RunSummary) -> None:
    saved_runs.delete(state.store(), [run.id])
    st.toast(f"Deleted. It can be restored for {RESTORABLE_DAYS} days, under Deleted runs.")


@st.dialog("Rename the run")
@guard()
def _rename(run: Run) -> None:
    with st.form("rename", border=False):
        name = st.text_input("Name", run.title, max_chars=120).strip()
        if st.form_submit_button("Save", type="primary"):
            if name:
                saved_runs.rename(state.store(), run.id, name)
                st.rerun()
            st.error("Type a name.")
