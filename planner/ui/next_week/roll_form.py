"""The form that rolls a plan forward: what happened, the new period, demand, and how steady."""

from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.result import Options
from planner.editing.frozen_span import usual_change_cost
from planner.editing.next_period import NewPeriod
from planner.planning import next_week, week_entries
from planner.planning.origins import pending_replan
from planner.planning.replans import KEEP_LIST, latest_replan, require_sound_actuals
from planner.replanning.orders import listed_as_overdue
from planner.replanning.replan import Replan
from planner.replanning.steady import freeze_for, steadied
from planner.replanning.totals import Totals
from planner.runs import Run
from planner.ui import state
from planner.ui.faults import show_faults
from planner.ui.form import Form
from planner.ui.next_week.actuals_form import ask_what_happened, pick_setups
from planner.ui.next_week.demand_form import ask_demand
from planner.ui.next_week.period_form import ask_new_period
from planner.ui.next_week.week_form import WeekForm
from planner.ui.page import DATA, NEXT_WEEK, link
from planner.ui.settings import time_limit
from planner.ui.text import bullets, escape
from planner.workbook import schema

_USUAL_SECONDS = 20
_KEEP_RUNNING = "Keep the period running"
_LOWER_MIN_LOTS = "Lower such minimum lots to what the periods can hold"


def show_roll_form(run: Run) -> None:
    form, limits = WeekForm(next_week.ended_week(state.store(), run)), Form()
    with st.container():  # the grids keep their place, whatever comes and goes above them
        _show_notices(form)
        form = _keep_or_close(form)
        stated = _ask_about_stated_opening(form)
        _ask_about_newer_lists(form)
    form.editor.show_questions()
    with st.container(horizontal=True, gap="large"):  # on a narrow screen, one under the other
        if not form.ended.is_kept:
            with st.container(width=620):
                ask_what_happened(form, stated)
                stated = replace(stated, setup_items=pick_setups(form, stated))
        with st.container(width="stretch" if form.ended.is_kept else 400):
            new = ask_new_period(form, limits)
    ask_demand(form, new)
    if (rolled := _try_rolling(form, stated, new)) is not None:
        _offer_to_solve(form, limits, rolled, new)
    if form.ended.typed.data.sheets:
        clearing = week_entries.clearing(form.ended)
        st.button(
            "Clear all I typed", icon=":material/undo:", on_click=form.editor.save, args=(clearing,)
        )


def _show_notices(form: WeekForm) -> None:
    ended = form.ended
    if ended.blocker:
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            words = escape(f"{ended.blocker} What you type here is kept.")
            st.markdown(f":orange[:material/warning:] {words}", width="stretch")
            if ended.run.parent_id and pending_replan(state.store(), ended.run):
                link(NEXT_WEEK, "Roll the plan before", run=ended.run.parent_id, view="roll")
            else:
                link(DATA)
    elif (earlier := latest_replan(state.store(), ended.run, is_roll=True)) is not None:
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(
                ":orange[:material/info:] This plan has been rolled forward.", width="content"
            )
            link(NEXT_WEEK, "See what changed", run=earlier.id)


def _keep_or_close(form: WeekForm) -> WeekForm:
    """Return the form for the planner's choice, which there is while the first period runs."""
    ended = form.ended
    if (now := next_week.now_within(ended)) is None:
        return form
    name = escape(ended.name)
    if form.switch(f"Keep {name} running", next_week.is_usually_kept(ended, now), _KEEP_RUNNING):
        st.caption(
            f"The new plan starts now, on {wording.moment(now)}, with the actuals. The rest of "
            f"{name} can still be replanned. Switch this off to close {name} and type its totals."
        )
        return WeekForm(next_week.kept_running(ended, now))
    st.caption(
        f":orange[:material/warning:] This closes {name} now. Once you release the new plan, "
        f"nothing can be replanned before {wording.moment(ended.cut.at or now)}: not for a line "
        "that is down, and not by the nightly run."
    )
    return form


def _ask_about_stated_opening(form: WeekForm) -> Totals:
    stated = form.ended.stated
    if stated == Totals():
        return stated
    about = (
        f"The Data page begins with {escape(form.ended.cut.data.periods[0].name)}, and opening "
        "values have been typed or uploaded there since this plan was made. Off, they are worked "
        "out from what happened."
    )
    return (
        stated if form.switch("Keep the Data page's opening stock", True, help=about) else Totals()
    )


def _ask_about_newer_lists(form: WeekForm) -> None:
    about = "The list on the Data page has changed since this plan was made. On, it is taken as it "
    if form.ended.is_kept:
        about += "stood when it was uploaded. Switch it off if it is from before the plan began."
    else:
        about += (
            f"stands after {escape(form.ended.name)}. Switch it off if it is from before then, and "
            "what has shipped is taken off it."
        )
    for sheet in form.ended.basis.newer_lists:
        field = next_week.keep_list_field(form.ended.basis, sheet)
        form.switch(KEEP_LIST[sheet], True, field, help=about)
    if overdue := listed_as_overdue(form.ended.cut):
        unit = form.ended.cut.data.unit
        st.warning(
            f"The newer order list has {wording.count(len(overdue), 'order line')} for "
            f"{escape(wording.quantity(sum(x.quantity for x in overdue), unit))} that fell due by "
            f"the end of {escape(form.ended.name)}. They are taken as not shipped. If the list "
            f"also has orders that have shipped, switch off **{KEEP_LIST[schema.ORDERS]}**."
        )


def _try_rolling(form: WeekForm, stated: Totals, new: NewPeriod | None) -> Replan | None:
    may_lower, _ = form.yes_no_field(_LOWER_MIN_LOTS, False)
    rolled = None
    faults: tuple[Fault, ...] = ()
    try:
        if form.ended.is_kept:
            require_sound_actuals(state.store(), form.ended.run)
        rolled = week_entries.rolled_with(form.ended, stated, new, lower_min_lots=may_lower)
    except InputError as error:
        faults = error.faults
    show_faults(faults, "To fix before rolling forward")
    if may_lower or any(fault.column == "Min lot" for fault in faults):
        form.switch(_LOWER_MIN_LOTS, False)
    return rolled


def _offer_to_solve(form: WeekForm, limits: Form, rolled: Replan, new: NewPeriod | None) -> None:
    ended, problem = form.ended, rolled.problem
    st.subheader(form.heading(4, "Plan again"), anchor=False)
    st.markdown(bullets(rolled.notes))
    if new and not problem.arrays.demand[:, -1].any():
        st.warning(f"{escape(new.period.name)} has no demand yet.")
    thawing = st.container()
    if ended.blocker:
        thawing.warning(escape(ended.blocker))
    with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
        if ended.is_kept:
            steady, change_cost = steadied(rolled, freeze_for(rolled)), 0.0
        else:
            steady = next_week.with_frozen_periods(rolled, _pick_frozen_span(form))
            change_cost = _ask_change_cost(form, limits)
        seconds, saving = form.field("Time limit", _USUAL_SECONDS, int)
        seconds = time_limit(limits, "roll", seconds, **saving)
        is_asked = limits.button(
            "Plan from now" if ended.is_kept else "Roll forward",
            type="primary",
            icon=":material/play_arrow:",
            disabled=bool(ended.blocker),
        )
    if freed := steady.notes[len(rolled.notes) :]:
        thawing.warning(bullets(freed))
    st.caption("The plant's data and the released plan stay until you release the new plan.")
    if is_asked:
        options = Options(time_limit=seconds, change_cost=change_cost)
        options = steady.options(options) if ended.is_kept else options
        state.open_run(next_week.roll(state.store(), ended, steady, options), NEXT_WEEK)


def _pick_frozen_span(form: WeekForm) -> int:
    """Only periods that the old plan covers can be frozen."""
    covered = len(form.ended.run.problem.periods) - 1
    names = [period.name for period in form.ended.cut.open_periods[:covered]]
    spans = ["Nothing", *(" to ".join(dict.fromkeys((names[0], name))) for name in names)]
    count, saving = form.field("Frozen periods", 1, int)
    return st.selectbox(
        "Frozen",
        range(len(spans)),
        index=min(len(names), count),
        format_func=spans.__getitem__,
        width=220,
        help="These periods keep their lots, order and quantities. A shortfall is made up later.",
        **saving,
    )


def _ask_change_cost(form: WeekForm, limits: Form) -> float:
    data, label = form.ended.cut.data, "A change must save"
    usual = usual_change_cost(data)
    value, saving = form.field(label, usual, float)
    return limits.number(
        f"{label} ({escape(data.currency)})" if data.currency else label,
        value,
        step=usual or 1.0,
        format="%.10g",
        width=220,
        help="After the frozen span, a lot is added, dropped or put out of order only if that "
        "saves this much. A new quantity must save a fifth of it. 0 plans afresh.",
        **saving,
    )
