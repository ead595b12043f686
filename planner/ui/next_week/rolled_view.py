"""What rolling forward changed."""

import streamlit as st

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.plan import Plan
from planner.editing.savings import ends_early, rolled_in_words
from planner.runs import Run
from planner.ui.headline import show_headline
from planner.ui.outcome import show_no_plan, show_quality
from planner.ui.page import MY_PLAN, PLAN, link
from planner.ui.plan_changes import show_plan_changes
from planner.ui.text import bullets, escape

ROLLED = "rolled"  # a run's tag: the notes on what was carried and changed


def show_rolled(run: Run) -> None:
    if run.result is None or run.result.plan is None:
        show_no_plan(run)
        link(MY_PLAN, "Change the pins", run=run.id)
        return
    old, new = check(run.problem, run.start or Plan()), evaluate(run.problem, run.result.plan)
    show_headline(new, old.evaluation if old.is_valid and not ends_early(old) else None)
    show_quality(run, run.result)
    st.success(escape(rolled_in_words(old, new.cost.total)), icon=":material/check_circle:")
    st.markdown(bullets(run.tags[ROLLED]))
    link(PLAN, "See and download the new plan", run=run.id)
    show_plan_changes({"Old plan": old.evaluation, "New plan": new}, "rolled")
