"""One period of the released plan, in text and narrow tables, so that it reads on a phone."""

from collections.abc import Callable
from datetime import datetime
from functools import lru_cache

import streamlit as st

from planner.core import wording
from planner.core.checker import Report, checked
from planner.core.evaluation import Evaluation
from planner.core.now import is_running, plant_now
from planner.core.problem import Period
from planner.reports.order_service import on_time_meaning, order_service
from planner.reports.past import holds_from
from planner.reports.summary import MOST_LATE_ORDERS, late_forecast_sentence
from planner.reports.tables import late_table, tank_table
from planner.reports.times import last_day, open_tanks_in_words
from planner.runs import Run
from planner.runs.corrected_runs import correction_of
from planner.ui import state
from planner.ui.downloads import show_plan_downloads
from planner.ui.gantt.widget import show_period_gantt
from planner.ui.guard import guard
from planner.ui.home.lot_list import lot_list
from planner.ui.home.promise_form import show_promise_form
from planner.ui.home.this_week import current_period, has_run_out
from planner.ui.order_list import search_box, show_orders
from planner.ui.release import release_in_words
from planner.ui.replan.line_down import line_down_button
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_MOST_LATE_IN_VIEW = 4
_REFRESH_SECONDS = 60
_TABLE_PIXELS = 354  # one fits a phone, and three a laptop
_STYLE = """<style>
.st-key-released-lots table { width: 100%; overflow-wrap: anywhere; }
.st-key-released-lots :is(th, td):first-child { width: 1%; min-width: 6em; overflow-wrap: normal }
.st-key-released-lots :is(th, td):last-child { white-space: nowrap; }
</style>"""


def show_released_week(run: Run, next_steps: Callable[[Run], None] | None) -> None:
    assert run.release is not None and run.result is not None
    problem, plan, now = run.problem, run.result.plan, plant_now(run.problem)
    with st.container(horizontal=True, horizontal_alignment="distribute"):
        st.title("Released plan", anchor=False, width="content")
        with st.container(horizontal=True, width="content"):
            if state.may("plan"):
                line_down_button(run)
            show_plan_downloads(run)
    about = release_in_words(run.release)
    if since := holds_from(problem):
        about += f" · Holds from {wording.moment(since)}"
    st.markdown(f"**{escape(run.stamp.name)}** · {escape(about)}")
    if (release := state.released()) and release.last_withdrawn:
        st.warning(
            f"A backup was restored. Every version after {release.version}, up to "
            f"{release.last_withdrawn}, is withdrawn: do not follow its printed pages.",
            icon=":material/history:",
        )
    if plan is None:  # the checker no longer passes it
        st.error(escape(run.result.messages[-1]))
        return
    if has_run_out(problem, now):
        st.warning("This plan's last period has ended.", icon=":material/event_busy:")
    if correction := correction_of(run.result):
        st.warning(escape(correction), icon=":material/schedule:")
    report = checked(problem, plan)
    late, *steps = st.columns(1 if next_steps is None else 2, border=True)
    with late:
        _show_late(report.evaluation)
    if next_steps is not None:
        with steps[0]:
            next_steps(run)
    show_promise_form(run)
    _show_as_time_passes(run, report)


def _show_as_time_passes(run: Run, report: Report) -> None:
    """Only this part is drawn again, so that a form or a dialog above it is not disturbed."""

    @st.fragment(run_every=_REFRESH_SECONDS if run.problem.is_dated else None)
    @guard()
    def show() -> None:
        now = plant_now(run.problem)
        marked = now if is_running(run.problem, now) else None
        with st.container(horizontal=True, vertical_alignment="center"):
            period = _pick_period(run, now)
            if marked:
                st.caption(f"Where the lines should be on {wording.moment(now)}, by this plan.")
        _show_period(report, period, marked)

    show()


def _pick_period(run: Run, now: datetime) -> Period:
    periods, current = run.problem.periods, current_period(run.problem, now)
    return st.selectbox(
        "Period",
        periods,
        index=periods.index(current),
        format_func=lambda period: _period_in_words(period, now),
        key=f"home-period-{run.id}-{periods.index(current)}",
        label_visibility="collapsed",
        width=400,
    )


def _period_in_words(period: Period, now: datetime) -> str:
    if period.start is None or period.end is None:
        return period.name
    days = dict.fromkeys(map(wording.day, (period.start, last_day(period.end))))
    return f"{period.name} · {' to '.join(days)}{' · now' * (period.start <= now < period.end)}"


def _show_late(evaluation: Evaluation) -> None:
    problem, service = evaluation.problem, order_service(evaluation)
    if problem.orders:
        late = [service.in_words(k) for k in service.late[:MOST_LATE_ORDERS]]
        count, forecast = len(service.late), _late_forecast(evaluation)
        heading, about = service.heading, f"{service.summary} {forecast}"
    else:
        late, forecast, about = _late_in_words(evaluation), "", on_time_meaning(problem)
        count = len(late)
        heading = f"{wording.count(count, 'item')} late" if late else "Nothing is late"
    icon = ":orange[:material/warning:]" if late else ":green[:material/check_circle:]"
    st.subheader(f"{icon} {heading}", anchor=False)
    st.markdown(about)
    if late:
        st.markdown(bullets(late[:_MOST_LATE_IN_VIEW]))
    if count > _MOST_LATE_IN_VIEW:
        with st.expander(f"{count - _MOST_LATE_IN_VIEW:,} more"):
            st.markdown(bullets(late[_MOST_LATE_IN_VIEW:]))
            if count > len(late):
                st.caption("These are the worst. The tab Orders below has them all.")


def _show_period(report: Report, period: Period, now: datetime | None) -> None:
    evaluation, problem = report.evaluation, report.evaluation.problem
    is_used = {"Lots": True, "Chart": True, "Syrup": problem.has_syrup, "Orders": problem.orders}
    names = [name for name in is_used if is_used[name]]
    tabs = st.tabs(names, key="home-view", on_change="rerun")
    name, tab = next(pair for pair in zip(names, tabs, strict=True) if pair[1].open)
    with tab:
        if name == "Lots":
            st.html(_STYLE)
            with st.container(key="released-lots", horizontal=True):
                for line in (use.line.name for use in evaluation.lines):
                    title = f"**{escape(line)}**\n\n" if problem.has_several_lines else ""
                    table = lot_list(evaluation, period.name, line, now)
                    st.markdown(title + table, width=_TABLE_PIXELS)
        elif name == "Chart":
            show_period_gantt(report, period.name, "home-gantt")
        elif name == "Syrup":
            if open_tanks := open_tanks_in_words(evaluation, period.name):
                st.markdown(bullets(open_tanks))
            show_table(tank_table(evaluation), period.name)
        else:
            with st.container(horizontal=True, vertical_alignment="center"):
                search = search_box("home-orders")
                st.caption("The orders of all periods.")
            show_orders(evaluation, search)


# Every viewer asks for the same plan. An evaluation hashes by identity, so these hit as one.
_late_forecast = lru_cache(maxsize=16)(late_forecast_sentence)


@lru_cache(maxsize=16)
def _late_in_words(evaluation: Evaluation) -> list[str]:
    unit, lines = evaluation.problem.unit, []
    for item, first, most, caught_up, owed in late_table(evaluation).itertuples(index=False):
        end = f"caught up {'on' if evaluation.shipping else 'in'} {caught_up}"
        if owed:
            end = f"{wording.number(owed)} still owed at the end"
        lines.append(f"{item}: up to {wording.quantity(most, unit)} from {first}, {end}")
    return lines
