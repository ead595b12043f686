"""The sentence under a plan's figures, and the notices that may follow it."""

import hashlib

import streamlit as st

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.rules.pins import idle_pins
from planner.editing.closing_cover import cover_to_offer, opening_and_closing_stock
from planner.editing.plan_comparison import PlanComparison
from planner.editing.savings import own_plan_in_words
from planner.planning.origins import input_of, is_up_to_date
from planner.planning.own_plans import OwnPlan
from planner.planning.saved_runs import decline_offer
from planner.planning.solves import solve_with_closing_cover
from planner.reports.times import discards_in_words
from planner.runs import Run
from planner.runs.corrected_runs import correction_of
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.outcome import show_quality
from planner.ui.text import bullets, escape

_COVER_ANSWERED = "closing-cover-answered"


def show_verdict(own: OwnPlan, base: Evaluation | None) -> None:
    """``base`` is the run's own plan, if it has one."""
    run, report = own.run, own.report
    if not own.is_edited and base is not None and run.result is not None and report.is_valid:
        show_quality(run, run.result)
    elif own.is_blank:
        words = "Or plan by hand: add lots, or upload a plan under **Compare my plan**."
        st.markdown(words, width="stretch")
    elif not report.is_valid:
        rules = wording.count(len(report.violations), "rule")
        first = escape(report.violations[0].message)
        st.markdown(
            f":red[:material/error:] **Your plan breaks {rules}.** {first}", width="stretch"
        )
    else:
        words = "Your plan keeps every rule."
        if base is not None:
            other = f"the {'released' if run.is_released else 'saved'} plan"
            words = own_plan_in_words(PlanComparison(report.evaluation, base), other)
        st.markdown(f":material/edit: {escape(words)}", width="stretch")


def show_notices(own: OwnPlan, base: Evaluation | None) -> None:
    if idle := idle_pins(own.report.evaluation):
        st.warning(bullets(idle), icon=":material/push_pin:")
    if discards := discards_in_words(own.report.evaluation):
        st.info(bullets(discards), icon=":material/water_drop:")
    if (correction := correction_of(own.run.result)) and not (own.is_edited or own.report.is_valid):
        st.warning(escape(correction), icon=":material/schedule:")
    if base is not None:
        _offer_closing_cover(own.run, base)


def _offer_closing_cover(run: Run, evaluation: Evaluation) -> None:
    """Until it is answered, once for a plant with these items."""
    store, problem, cover = state.store(), run.problem, cover_to_offer(evaluation)
    if cover is None or input_of(store, run).changes or not is_up_to_date(store, run):
        return
    plant = hashlib.sha256(ascii(sorted(problem.arrays.item_index)).encode()).hexdigest()
    if store.draft(_COVER_ANSWERED).text == plant:
        return
    opening, closing = (
        wording.quantity(stock, problem.unit) for stock in opening_and_closing_stock(evaluation)
    )
    with st.container(horizontal=True, vertical_alignment="center", key="closing-cover"):
        text = f"Stock falls from {opening} to {closing}, since nothing asks for any at the end."
        st.markdown(f":orange[:material/inventory_2:] {escape(text)}", width="stretch")
        if st.button(
            f"Set Closing cover to {wording.number(cover)}",
            help="In periods of mean demand: what the plan begins with. It is saved in the "
            "plant's Settings, and the plan is made again.",
        ):
            state.open_run(solve_with_closing_cover(store, run, evaluation.plan, cover))
        decline = guard()(decline_offer)
        st.button(
            "No, thanks", type="tertiary", on_click=decline, args=(store, _COVER_ANSWERED, plant)
        )
