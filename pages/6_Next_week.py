"""Roll a run forward by one period, and see what changed."""

from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.evaluation import evaluate
from planner.core.plan import Plan
from planner.core.problem import Period
from planner.editing.rolling import Rolled, roll_forward
from planner.editing.week_entries import Entries
from planner.runs import Run
from planner.ui import state
from planner.ui.faults import show_faults
from planner.ui.next_week import roll_form
from planner.ui.next_week.demand_upload import upload_demand
from planner.ui.next_week.rolled_view import ROLLED, show_rolled
from planner.ui.page import NEXT_WEEK, page
from planner.ui.plan.own_plan import OwnPlan
from planner.ui.progress import show_progress
from planner.ui.run_picker import pick_run, require_run
from planner.ui.settings import solve_settings
from planner.ui.text import bullets, escape
from planner.ui.view_switch import pick_view


def show_demand(run: Run, entries: Entries, new_period: Period | None) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("3. Demand", anchor=False, width="content")
        st.caption("Type or paste the new period's demand, and revise the others if need be.")
        if new_period and st.button(f"Copy {escape(run.problem.periods[-1].name)}"):
            last = dict(zip(run.problem.arrays.item_index, run.problem.demand, strict=True))
            copied = {item: row[-1] for item, row in last.items()}
            revised = entries.revised.get(run.problem.periods[-1].name, {})
            roll_form.keep_entries(run, replace(entries, new_demand=copied | revised))
        if entries != Entries() and st.button("Clear all I typed", icon=":material/undo:"):
            roll_form.keep_entries(run, Entries())
        uploader = st.popover("From a file", icon=":material/upload:")
    upload_demand(run, entries, new_period, uploader)
    roll_form.edit_demand(run, entries, new_period)


def try_rolling(
    run: Run, plan: Plan, entries: Entries, line: str | None, new_period: Period | None
) -> Rolled | None:
    choice = f"lower-min-lots-{run.id}"
    may_lower, rolled = st.session_state.get(choice, False), None
    faults: tuple[Fault, ...] = ()
    try:
        actuals, demand = entries.as_numbers(line, new_period.name if new_period else None)
        rolled = roll_forward(
            run.problem,
            plan,
            actuals=actuals,
            new_periods=(new_period,) if new_period else (),
            demand=demand,
            lower_min_lots=may_lower,
        )
    except InputError as error:
        faults = error.faults
    show_faults(faults, "To fix before rolling forward")
    if may_lower or any(fault.column == "Min lot" for fault in faults):
        st.checkbox("Lower such minimum lots to what the periods can hold", key=choice)
    return rolled


def show_form(run: Run, plan: Plan) -> None:
    evaluation, entries = evaluate(run.problem, plan), roll_form.load_entries(run)
    if OwnPlan(run).is_edited:
        st.info(
            "This rolls the run as it was solved. To roll your edits from My plan, first press "
            "**Keep as a run** or **Improve from here** there."
        )
    left, right = st.columns([3, 2], gap="large")
    with left:
        roll_form.edit_actuals(run, evaluation, entries)
        line = roll_form.pick_line(run, evaluation)
    with right:
        new_period = roll_form.ask_new_period(run)
    show_demand(run, entries, new_period)
    if (rolled := try_rolling(run, plan, entries, line, new_period)) is not None:
        offer_to_solve(run, rolled, new_period)


def offer_to_solve(run: Run, rolled: Rolled, new_period: Period | None) -> None:
    with st.container(border=True):
        st.markdown(bullets(rolled.notes))
        if new_period and not rolled.problem.arrays.demand[:, -1].any():
            st.warning(f"{escape(new_period.name)} has no demand yet.")
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            options = solve_settings()
            is_asked = st.button("Roll forward", type="primary", icon=":material/play_arrow:")
        note = "The rolled plant becomes the current data. This run stays as it is."
        if state.current_problem() not in (None, run.problem):
            note += " The Data page differs from this run: what it holds goes to Earlier data."
        st.caption(note)
    if is_asked:
        state.set_current_problem(rolled.problem)
        run_id = state.store().submit(
            rolled.problem,
            options,
            name=f"{wording.horizon(rolled.problem)}, rolled forward",
            start=rolled.start,
            parent_id=run.id,
            tags={ROLLED: rolled.notes},
        )
        state.open_run(run_id, NEXT_WEEK)


def show_run(run: Run) -> None:
    views = {"changes": "What changed", "roll": "Roll it forward"}
    if run.is_active:
        if not show_progress([run.id]):
            st.rerun()  # it ended just now
    elif ROLLED in run.tags and pick_view(views) == "changes":
        show_rolled(run)
    elif run.result is not None and run.result.plan is not None:
        show_form(run, run.result.plan)
    else:
        st.info("This run has no plan to roll forward. Pick another above.")


with page("Next week", heading=False):
    with st.container(horizontal=True, vertical_alignment="center"):
        st.title("Next week", anchor=False, width="content")
        current = pick_run(show_label=False) if state.listed_runs() else None
    show_run(current or require_run(with_plan=False))
