"""Start a solve, follow it, and read its plan."""

import streamlit as st

from planner import workbook
from planner.core.evaluation import evaluate
from planner.core.plan import Plan
from planner.core.result import Result
from planner.reports.offline_report import html_report
from planner.runs import Run
from planner.ui import new_plan, state
from planner.ui.downloads import download
from planner.ui.headline import show_headline
from planner.ui.outcome import show_no_plan, show_quality
from planner.ui.page import page
from planner.ui.plan.plan_views import show_plan_views
from planner.ui.plan.statistics import show_statistics
from planner.ui.plan.why import show_why
from planner.ui.progress import show_progress
from planner.ui.run_picker import pick_run, run_name


def show_downloads(run: Run, result: Result) -> None:
    name = run_name(run)
    download(
        "Excel",
        lambda: workbook.workbook_bytes(run.problem, result),
        f"{name}.xlsx",
        help="The schedule, tanks, stock and costs, ready to print, with all the inputs.",
    )
    download(
        "Report",
        lambda: html_report(run),
        f"{name}.html",
        help="One HTML file with the charts. It opens in any browser, offline too.",
    )


def show_plan(run: Run, result: Result, plan: Plan) -> None:
    evaluation = evaluate(run.problem, plan)  # the store hands out only plans that pass the checker
    show_headline(evaluation)
    show_quality(run, result, late_items=int(evaluation.backorders.any(axis=1).sum()))
    more = {"Why": lambda: show_why(run), "Solver": lambda: show_statistics(run, result)}
    show_plan_views(evaluation, more=more)


def show_run(run: Run, toolbar: st.delta_generator.DeltaGenerator) -> None:
    if run.is_active:
        if not show_progress([run.id]):
            st.rerun()  # it ended just now
        st.caption("The search goes on if you leave or reload this page.")
    elif run.result is not None and run.result.plan is not None:
        with toolbar:
            show_downloads(run, run.result)
        show_plan(run, run.result, run.result.plan)
    else:
        show_no_plan(run)


with page("Plan", heading=False):
    toolbar = st.container(horizontal=True, vertical_alignment="center")
    with toolbar:
        st.title("Plan", anchor=False, width="content")
        run = None if new_plan.is_asked_for() else pick_run(show_label=False)
        if run is not None:
            if state.current_problem() not in (None, run.problem):
                st.badge(
                    "Other data",
                    icon=":material/difference:",
                    color="orange",
                    help="This run was made from other data than the Data page now holds.",
                )
            if st.button("New plan", icon=":material/add:", help="Solve the plant's current data."):
                new_plan.go_to_new_plan()
    if run is None:
        new_plan.show_new_plan()
    else:
        show_run(run, toolbar)
