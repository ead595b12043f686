"""The form that rolls a plan forward: what happened, the new period, demand, and how steady."""

from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.result import Options
from planner.editing.frozen_span import freezable, frozen, thawed, usual_change_cost
from planner.editing.next_period import NewPeriod
from planner.editing.rolling import Rolled, Week, carries_on, roll_forward, week_of
from planner.editing.week_entries import Entries
from planner.runs import Run
from planner.ui import state
from planner.ui.faults import show_faults
from planner.ui.form import Form
from planner.ui.next_week.actuals_form import ask_what_happened, pick_setups
from planner.ui.next_week.demand_form import ask_demand
from planner.ui.next_week.entry_grids import keep_entries, load_entries
from planner.ui.next_week.period_form import ask_new_period
from planner.ui.next_week.rolled_view import ROLLED, latest_roll
from planner.ui.page import NEXT_WEEK, link
from planner.ui.settings import time_limit
from planner.ui.text import bullets, escape


def show_roll_form(run: Run, plan: Plan) -> None:
    with st.container():  # the grids keep their place, whatever comes and goes above them
        week = _week(run, plan)
    entries, form = load_entries(run), Form()
    with st.container(horizontal=True, gap="large"):  # on a narrow screen, one under the other
        left, right = st.container(width=620), st.container(width=400)
    with left:
        ask_what_happened(run, week, entries)
        setups = pick_setups(run, week)
    with right:
        new = ask_new_period(form, run, week)
    ask_demand(run, week, entries, new)
    if (rolled := _try_rolling(run, week, entries, setups, new)) is not None:
        _offer_to_solve(form, run, week, rolled, new)
    if entries != Entries() and st.button("Clear all I typed", icon=":material/undo:"):
        keep_entries(run, Entries())


def _week(run: Run, plan: Plan) -> Week:
    """What has been changed on the Data page since the plan goes forward with it."""
    data, earlier = state.current_problem(), latest_roll(run)
    if earlier is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                ":orange[:material/info:] This plan has been rolled forward.", width="content"
            )
            link(NEXT_WEEK, "See what changed", run=earlier.id)
    if data is None or data in [thawed(r.problem) for r in (run, earlier) if r]:
        return week_of(run.problem, plan)
    if not carries_on(data, run.problem):
        st.warning(
            f"The Data page holds other data ({escape(wording.horizon(data))}). Rolling forward "
            "uses this plan's own, and moves the other to Earlier data."
        )
        return week_of(run.problem, plan)
    is_used = st.toggle(
        "Use what has changed on the Data page since this plan",
        value=True,
        key=f"use-data-{run.id}",
        persist_state="session",
        help="Off, the plan's own data is rolled, and the Data page's goes to Earlier data.",
    )
    return week_of(run.problem, plan, data if is_used else None)


def _try_rolling(
    run: Run,
    week: Week,
    entries: Entries,
    setups: dict[str | None, str | None],
    new: NewPeriod | None,
) -> Rolled | None:
    choice = f"lower-min-lots-{run.id}"
    may_lower, rolled = st.session_state.get(choice, False), None
    faults: tuple[Fault, ...] = ()
    try:
        actuals, demand = entries.as_numbers(week, new.period.name if new else None)
        actuals = replace(actuals, setup_items=setups)
        rolled = roll_forward(week, actuals, new=new, demand=demand, lower_min_lots=may_lower)
    except InputError as error:
        faults = error.faults
    show_faults(faults, "To fix before rolling forward")
    if may_lower or any(fault.column == "Min lot" for fault in faults):
        st.checkbox("Lower such minimum lots to what the periods can hold", key=choice)
    return rolled


def _offer_to_solve(
    form: Form, run: Run, week: Week, rolled: Rolled, new: NewPeriod | None
) -> None:
    problem = rolled.problem
    st.subheader("4. Plan again", anchor=False)
    st.markdown(bullets(rolled.notes))
    if new and not problem.arrays.demand[:, -1].any():
        st.warning(f"{escape(new.period.name)} has no demand yet.")
    thawing = st.container()
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        count, reason = freezable(problem, rolled.start, _pick_frozen_span(run, week))
        change_cost = _ask_change_cost(form, run, week)
        options = Options(time_limit=time_limit(form, "roll", 20), change_cost=change_cost)
        is_asked = form.button(
            "Roll forward", type="primary", icon=":material/play_arrow:", disabled=run.is_experiment
        )
    notes = rolled.notes
    if reason is not None:
        name = problem.periods[count].name
        notes += (f"{name} is not frozen, as it can no longer run as planned. {reason.message}",)
        thawing.warning(escape(notes[-1]))
    st.caption(
        "The rolled plant becomes the Data page's data. The factory goes on following the "
        "released plan until you release the new one."
    )
    if is_asked:
        state.set_current_problem(problem)
        run_id = state.store().submit(
            frozen(problem, rolled.start, count),
            options,
            name=f"{wording.horizon(problem)}, rolled forward",
            start=rolled.start,
            parent_id=run.id,
            tags={ROLLED: notes},
        )
        state.open_run(run_id, NEXT_WEEK)


def _pick_frozen_span(run: Run, week: Week) -> int:
    """Only periods that the old plan covers can be frozen."""
    names = [p.name for p in week.open_periods if p.name in run.problem.arrays.period_index]
    spans = ["Nothing", *(" to ".join(dict.fromkeys((names[0], name))) for name in names)]
    return st.selectbox(
        "Frozen",
        range(len(spans)),
        index=min(len(names), 1),
        format_func=spans.__getitem__,
        key=f"frozen-{run.id}",
        persist_state="session",
        width=220,
        help="These periods keep their lots, order and quantities. A shortfall is made up later.",
    )


def _ask_change_cost(form: Form, run: Run, week: Week) -> float:
    currency = week.data.currency
    return form.number(
        "A change must save" + f" ({escape(currency)})" * bool(currency),
        usual_change_cost(week.data),
        step=usual_change_cost(week.data) or 1.0,
        format="%.10g",
        key=f"change-cost-{run.id}",
        persist_state="session",
        width=220,
        help="After the frozen span, a lot is added, dropped or put out of order only if that "
        "saves this much. A new quantity must save a fifth of it. 0 plans afresh.",
    )
