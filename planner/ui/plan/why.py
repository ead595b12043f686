"""The Why tab of a plan: shortages, what limits them, and their remedies."""

from collections.abc import Callable
from functools import lru_cache

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.explain import reasons
from planner.explain.causes import NOT_OPTIMAL, Explanation, explain
from planner.explain.remedies import Remedy, remedy_for, remedy_for_surplus
from planner.explain.shortages import Shortage, find_shortages
from planner.explain.slack import Slack
from planner.explain.tank_surplus import TankSurplus, find_tank_surpluses
from planner.runs import Run
from planner.ui.faults import show_faults
from planner.ui.plan.remedy import show_remedy
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_AT_A_TIME = 20  # each explanation costs a few runs of the checker


def show_why(run: Run) -> None:
    if run.result is None or run.result.plan is None:
        return
    slack = _slack(run.problem, run.result.plan)
    st.subheader("Late or short", anchor=False)
    if shortages := find_shortages(slack.evaluation):
        _show_shortages(run, slack, shortages)
    else:
        st.markdown(":green[:material/check_circle:] Nothing is late: all demand is met on time.")
    if surpluses := find_tank_surpluses(slack):
        st.subheader("Made only to fill a tank", anchor=False)
        _show_surpluses(run, slack, surpluses)
    with st.expander("What each period has to spare"):
        st.caption("Spare minutes include overtime that is allowed and not used.")
        show_table(reasons.slack_table(slack).round())


@lru_cache(maxsize=4)
def _slack(problem: Problem, plan: Plan) -> Slack:
    return Slack(evaluate(problem, plan))


_explain = lru_cache(maxsize=5 * _AT_A_TIME)(explain)


def _show_shortages(run: Run, slack: Slack, shortages: list[Shortage]) -> None:
    first = 0
    if len(shortages) > _AT_A_TIME:
        total = len(shortages)
        first = st.selectbox(
            "Shortages, the dearest first",
            range(0, total, _AT_A_TIME),
            format_func=lambda n: f"{n + 1:,} to {min(n + _AT_A_TIME, total):,} of {total:,}",
            key=f"why-page-{run.id}",
            width=240,
        )
    explanations = [_explain(slack, each) for each in shortages[first : first + _AT_A_TIME]]
    table, detail = st.columns([3, 2], gap="medium")
    with table:
        row = _pick_row(reasons.shortage_table(explanations), f"why-{run.id}-{first}")
    with detail, st.container(border=True, key="why-shortage"):
        _show_explanation(run, slack, explanations[row])


def _show_explanation(run: Run, slack: Slack, explanation: Explanation) -> None:
    lead, *limits = reasons.reason_in_words(slack, explanation)
    st.markdown(f"**{escape(reasons.shortage_in_words(explanation.shortage, run.problem.unit))}**")
    st.markdown(f"{escape(lead)}\n\n{bullets(limits)}")
    if run.result and run.result.status != "optimal" and explanation.causes != (NOT_OPTIMAL,):
        st.caption(
            "This holds for the plan as it stands, which is not proven to be the best. A longer "
            "search may arrange the other lots so that there is room."
        )
    _offer(run, lambda: remedy_for(slack, explanation), "shortage")


def _show_surpluses(run: Run, slack: Slack, surpluses: list[TankSurplus]) -> None:
    table, detail = st.columns([3, 2], gap="medium")
    with table:
        surplus = surpluses[_pick_row(reasons.surplus_table(surpluses), f"why-tanks-{run.id}")]
    with detail, st.container(border=True, key="why-surplus"):
        st.markdown(escape(reasons.surplus_in_words(surplus, run.problem)))
        _offer(run, lambda: remedy_for_surplus(slack, surplus), "surplus")


def _pick_row(frame: pd.DataFrame, key: str) -> int:
    rounded = frame.round(0 if frame.select_dtypes("number").min().min() >= 1 else 2)
    picked = show_table(rounded, key=key, on_select="rerun", selection_mode="single-row-required")
    if len(frame) > 1:
        st.caption(f"{wording.count(len(frame), 'row')}. Tick one to read about it.")
    return int(next(iter(picked.selection.rows), 0))


def _offer(run: Run, build: Callable[[], Remedy | None], key: str) -> None:
    try:
        remedy = build()
    except InputError as error:
        show_faults(error.faults, "This limit cannot be lifted")
        return
    if remedy is not None:
        show_remedy(run, remedy, key)
