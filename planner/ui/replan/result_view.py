"""What a replan changes: the orders that slip, the lots that move and the syrup in the tanks."""

import pandas as pd
import streamlit as st

from planner.core.checker import Report, checked
from planner.core.now import now_if_running
from planner.editing.frozen_span import freeze_in_words, tells_of_freed_lots
from planner.planning.replans import changes_of
from planner.replanning import answer
from planner.replanning.changes import PlanChanges
from planner.replanning.cost_words import ends_early, rolled_in_words
from planner.reports import charts
from planner.reports.changed_lots import LotQuantities
from planner.runs import Run
from planner.runs.records import REPLAN_NOTES
from planner.ui import state
from planner.ui.chart import show_chart
from planner.ui.downloads import show_change_sheet_download
from planner.ui.headline import show_headline
from planner.ui.outcome import show_no_plan, show_quality
from planner.ui.page import PLAN, link
from planner.ui.release import release_run_button
from planner.ui.table import show_table
from planner.ui.text import bullets, escape


def show_replan(run: Run) -> st.delta_generator.DeltaGenerator:
    """Return the row of buttons, for a link back to the form."""
    if run.result is None or run.result.plan is None:
        show_no_plan(run)
        return st.container(horizontal=True)
    changes, new = changes_of(state.store(), run), checked(run.problem, run.result.plan)
    if changes is None:
        st.info("The plan that this one went on from has been deleted, so they cannot be compared.")
    else:
        _show_answer(changes)
    buttons = st.container(horizontal=True, vertical_alignment="center")
    with buttons:
        release_run_button(run)
        if changes is not None:
            show_change_sheet_download(run, changes)
        link(PLAN, "See, adjust and print the new plan", run=run.id)
    if changes is not None:
        _show_tables(changes)
    _show_cost(run, new)
    if changes is not None:
        _show_charts(changes)
    return buttons


def _show_answer(changes: PlanChanges) -> None:
    show = st.warning if answer.is_bad_news(changes) else st.success
    headline = f"**{escape(answer.service_in_words(changes))}**"
    losses = f"\n\n{bullets(changes.lost_syrup)}\n\n" if changes.lost_syrup else " "
    show(f"{headline}{losses}{escape(answer.lots_in_words(changes))}")
    if changes.kept_syrup:
        st.markdown(bullets(changes.kept_syrup))


def _show_tables(changes: PlanChanges) -> None:
    if changes.slips:
        st.subheader("Orders that slip", anchor=False)
        show_table(pd.DataFrame(map(answer.slip_row, changes.slips), columns=answer.SLIP_HEADINGS))
    if lots := changes.for_the_shift:
        st.subheader("Lots that move", anchor=False)
        with_line = changes.new.problem.has_several_lines
        quantities = LotQuantities(changes, lots)
        rows = (
            (
                change.id,
                change.item,
                *quantities.of(change),
                answer.change_in_words(changes, change),
                answer.place_in_words(change.before, with_line=with_line),
                answer.place_in_words(change.after, with_line=with_line),
            )
            for change in lots
        )
        columns = ["Lot id", "Item", *quantities.headings, "Change", "Was", "Now"]
        show_table(pd.DataFrame(rows, columns=columns))


def _show_cost(run: Run, new: Report) -> None:
    """The figures are held against going on with the old plan, if that can still run."""
    assert run.result is not None
    st.subheader("The plan from here on", anchor=False)
    old = checked(run.problem, run.start or new.evaluation.plan)
    is_comparable = old.is_valid and not ends_early(old.evaluation)
    show_headline(new.evaluation, old.evaluation if is_comparable else None)
    show_quality(run, run.result)
    words = rolled_in_words(old, new.evaluation, is_steady=run.options.change_cost > 0)
    notes = run.tags[REPLAN_NOTES]
    frozen = [f"Frozen: {lots}."] if (lots := freeze_in_words(run.problem)) else []
    st.markdown(bullets([words, *frozen, *(note for note in notes if tells_of_freed_lots(note))]))
    with st.expander("What it starts from"):
        st.markdown(bullets(note for note in notes if not tells_of_freed_lots(note)))


def _show_charts(changes: PlanChanges) -> None:
    places = (place for lot in changes.for_the_shift for place in (lot.before, lot.after))
    if periods := {place.period for place in places if place}:
        plans = {"Old": changes.old, "New": changes.new}
        show_chart(
            charts.gantts(plans, periods, now_if_running(changes.old.problem)), "replan-gantts"
        )
