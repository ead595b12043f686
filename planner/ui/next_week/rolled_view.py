"""What rolling forward changed."""

import streamlit as st

from planner.core import wording
from planner.core.checker import check
from planner.core.evaluation import Evaluation, evaluate
from planner.core.plan import Plan
from planner.planning.next_week import has_newer_entries
from planner.replanning.cost_words import ends_early, rolled_in_words
from planner.reports import charts
from planner.runs import Run
from planner.runs.records import ROLLED
from planner.scenarios.moved_lots import moved_lots, moved_lots_table
from planner.ui import state
from planner.ui.chart import show_chart
from planner.ui.headline import show_headline
from planner.ui.outcome import show_no_plan, show_quality
from planner.ui.page import NEXT_WEEK, PLAN, link
from planner.ui.release import release_run_button
from planner.ui.table import show_table
from planner.ui.text import bullets, escape


def latest_roll(run: Run) -> Run | None:
    """The newest run that was rolled forward from this one."""
    rolls = (s for s in state.own_runs() if s.parent_id == run.id and ROLLED in s.tags)
    return next((state.store().get(summary.id) for summary in rolls), None)


def show_rolled(run: Run) -> None:
    if run.result is None or run.result.plan is None:
        show_no_plan(run)
        return
    old, new = check(run.problem, run.start or Plan()), evaluate(run.problem, run.result.plan)
    show_headline(new, old.evaluation if old.is_valid and not ends_early(old.evaluation) else None)
    show_quality(run, run.result)
    with st.container(horizontal=True, vertical_alignment="center"):
        release_run_button(run)
        link(PLAN, "See, adjust and print the new plan", run=run.id)
        if run.parent_id and run.release is None:
            link(NEXT_WEEK, "Correct the entries and roll again", run=run.parent_id, view="roll")
    if has_newer_entries(state.store(), run):
        st.warning("The entries have changed since this plan was rolled. Roll again to use them.")
    words = rolled_in_words(old, new, is_steady=run.options.change_cost > 0)
    st.markdown(bullets([words, *run.tags[ROLLED]]))
    _show_changes(old.evaluation, new)


def _show_changes(old: Evaluation, new: Evaluation) -> None:
    """The lots of periods that the old plan did not reach are new, and so no changes."""
    index = new.problem.arrays.period_index
    reach = max((index[lot.period] for lot in old.lots), default=-1)
    moved = [
        lot
        for lot in moved_lots(old.plan, new.plan, list(index))
        if lot.before or (lot.after and index[lot.after.period] <= reach)
    ]
    st.subheader("What changed", anchor=False)
    frozen = dict.fromkeys(pin.period for pin in new.problem.pins if pin.is_frozen)
    sentences = [f"Frozen, and so as before: {', '.join(frozen)}."] * bool(frozen)
    resized = sum(lot.change == "resized" for lot in moved)
    if others := len(moved) - resized:
        sentences.append(f"Added, removed, moved or reordered: {wording.count(others, 'lot')}.")
    if resized:
        sentences.append(f"Changed only in quantity: {wording.count(resized, 'lot')}.")
    sentences += ["No lot of the old plan has changed."] * (not moved)
    if fresh := [lot.period for lot in new.lots if index[lot.period] > reach]:
        periods = ", ".join(dict.fromkeys(fresh))
        sentences.append(f"Newly planned in {periods}: {wording.count(len(fresh), 'lot')}.")
    st.markdown(escape(" ".join(sentences)))
    if moved:
        show_table(moved_lots_table(sorted(moved, key=lambda lot: lot.change == "resized")))
        changed = {place.period for lot in moved for place in (lot.before, lot.after) if place}
        show_chart(charts.gantts({"Old": old, "New": new}, only=changed), "rolled-gantts")
