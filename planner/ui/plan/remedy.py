"""A remedy as a scenario: one click solves it, and what it saves shows in place."""

from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.core.evaluation import evaluate
from planner.explain.remedies import Remedy
from planner.runs import Run
from planner.scenarios.proof import cost_verdict
from planner.ui import state
from planner.ui.page import COMPARE, guard, link
from planner.ui.text import escape

_POLL_SECONDS = 1.0
_TAG = "remedy"


def show_remedy(base: Run, remedy: Remedy, key: str) -> None:
    saved, currency = state.store(), base.problem.currency
    st.markdown(f"**Remedy:** {escape(remedy.title)}.")
    tried = (
        s.id
        for s in saved.summaries()
        if (s.parent_id, s.tags.get(_TAG)) == (base.id, remedy.title)
    )
    scenario = saved.get(run_id) if (run_id := next(tried, None)) else None
    if scenario is not None and scenario.is_active:
        _follow(scenario.id, key)
        return
    if scenario is not None and scenario.result is not None and scenario.result.plan is not None:
        _show_outcome(base, scenario)
        return
    if remedy.saving > 0:
        saving = wording.money(remedy.saving, currency)
        free = "" if remedy.problem == base.problem else ", before what the change itself costs"
        st.caption(escape(f"That saves at least {saving}{free}."))
    if st.button("Try it as a scenario", type="primary", icon=":material/play_arrow:", key=key):
        saved.submit(
            remedy.problem,
            replace(base.options, method="auto"),
            name=remedy.title,
            start=remedy.start,
            parent_id=base.id,
            tags={_TAG: remedy.title},
        )
        st.rerun()


@st.fragment(run_every=_POLL_SECONDS)
@guard()
def _follow(run_id: str, key: str) -> None:
    run = state.store().get(run_id)
    if run is None or not run.is_active:
        st.rerun()
    result, limit = run.result, run.options.time_limit
    text = "Waiting for its turn…" if run.state == "queued" else "Solving the scenario…"
    if result is not None and result.history:
        text += f" Best so far: {wording.money(result.history[-1].cost, run.problem.currency)}"
    st.progress(min(result.seconds / limit, 1.0) if result else 0.0, escape(text))
    if st.button("Stop", icon=":material/stop:", key=f"{key}-stop"):
        state.store().stop(run_id)


def _show_outcome(base: Run, scenario: Run) -> None:
    verdict = cost_verdict(base.result, scenario.result, base.problem.currency)
    before, after = (
        wording.percent(evaluate(run.problem, run.result.plan).on_time_share)
        for run in (base, scenario)
        if run.result and run.result.plan is not None
    )
    service = f"stays at {after}" if before == after else f"goes from {before} to {after}"
    show = st.success if verdict.finding == "cheaper" else st.info
    show(escape(f"{verdict.text} Demand on time {service}."))
    link(COMPARE, "See the two side by side", runs=f"{base.id},{scenario.id}")
