"""What can be done with a planner's own plan: undo, upload, download, keep and improve."""

from dataclasses import replace

import streamlit as st

from planner import workbook
from planner.core.checker import Report
from planner.core.errors import InputError
from planner.core.problem import Problem
from planner.editing.lot_edits import in_running_order
from planner.ui import state
from planner.ui.downloads import download
from planner.ui.faults import show_faults
from planner.ui.page import MY_PLAN, guard
from planner.ui.plan.own_plan import OwnPlan
from planner.ui.run_picker import run_name
from planner.ui.settings import solve_settings

_UPLOADS = "own-plan-uploads"
_IMPROVED, _EDITED = ", improved", ", my plan"


def show_actions(own: OwnPlan, report: Report) -> None:
    draft = own.draft
    with st.container(horizontal=True, vertical_alignment="center"):
        for label, icon, is_possible, after in (
            ("Undo", "undo", draft.can_undo, lambda: own.draft.undone()),
            ("Redo", "redo", draft.can_redo, lambda: own.draft.redone()),
            (
                "Start over",
                "restart_alt",
                own.is_edited,
                lambda: own.draft.changed_to(own.original),
            ),
        ):
            step = guard()(lambda after=after: own.keep(after()))
            st.button(label, icon=f":material/{icon}:", disabled=not is_possible, on_click=step)
        with st.popover("Excel", icon=":material/table_view:"):
            _exchange(own)
        st.space("stretch")
        if st.button(
            "Keep as a run",
            icon=":material/save:",
            disabled=not (report.is_valid and own.is_edited),
            help="Saves your plan as it is, to compare, print or roll forward. It must keep every "
            "rule.",
        ):
            _share_pins(own)
            name = _name(own, _EDITED)
            saved = state.store().save_plan(own.problem, own.plan, name=name, parent_id=own.run.id)
            state.open_run(saved)
        with st.popover("Settings", icon=":material/tune:"):
            options = solve_settings()
        if st.button(
            "Improve from here",
            type="primary",
            icon=":material/play_arrow:",
            help="Solves again from your plan. Only what is pinned is sure to stay.",
        ):
            _share_pins(own)
            run_id = state.store().submit(
                own.problem,
                options,
                name=_name(own, _IMPROVED),
                start=own.plan,
                parent_id=own.run.id,
            )
            state.open_run(run_id, MY_PLAN)


def _name(own: OwnPlan, suffix: str) -> str:
    return run_name(own.run).removesuffix(_IMPROVED).removesuffix(_EDITED) + suffix


def _share_pins(own: OwnPlan) -> None:
    """If the plant's data is this run's, it takes the pins too, so that a new plan keeps them."""
    tables, current = state.current_tables(), state.current_problem()
    if tables is not None and own.problem != current and _is_same(current, own.run.problem):
        state.save_edits(tables | {"Pins": workbook.tables_of(own.problem)["Pins"]})


def _is_same(current: Problem | None, problem: Problem) -> bool:
    """Pins that were changed on the Data page since the run are not overwritten."""
    return current is not None and (
        replace(current, pins=problem.pins) == problem and set(current.pins) == set(problem.pins)
    )


def _exchange(own: OwnPlan) -> None:
    problem, plan = own.problem, own.plan
    download(
        "Download my plan",
        lambda: workbook.workbook_bytes(problem, plan),
        f"{_name(own, _EDITED)}.xlsx",
    )
    number = st.session_state.setdefault(_UPLOADS, 0)
    file = st.file_uploader(
        "Upload a plan: the Schedule sheet of a download, or any table with Period, Item and "
        "Quantity in running order. Undo brings back the plan that it replaces.",
        type=workbook.FILE_TYPES,
        key=f"{_UPLOADS}-{own.run.id}-{number}",
        width=460,
    )
    if file is None:
        return
    try:
        uploaded = workbook.read_plan((file.name, file.getvalue()), problem)
    except InputError as error:
        show_faults(error.faults, "The file was not used. Your plan is as it was")
        return
    own.set_plan(in_running_order(problem, uploaded))
    st.session_state[_UPLOADS] += 1  # an empty uploader, so that the file is applied once
    st.toast(f"Read {len(uploaded.lots):,} lots from the file.", icon=":material/check:")
    st.rerun()
