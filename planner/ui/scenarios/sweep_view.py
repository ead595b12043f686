"""Starting a sweep, and its curve."""

import streamlit as st

from planner import workbook
from planner.core import wording
from planner.core.result import Options
from planner.editing.frozen_span import thawed
from planner.planning import scenarios
from planner.planning.starting_points import StartingPoint
from planner.reports.charts.what_if_charts import sweep_curve
from planner.runs import batches
from planner.scenarios import sweep
from planner.scenarios.factors import factors_for
from planner.scenarios.same_past import start_in_words
from planner.ui import state
from planner.ui.batch_picker import follow_batch, open_batch
from planner.ui.chart import show_chart
from planner.ui.downloads import download
from planner.ui.figures_table import show_figures
from planner.ui.form import Form
from planner.ui.page import SCENARIOS, link
from planner.ui.scenarios.factor_form import ask, ask_values, pick_factor
from planner.ui.settings import time_limit


def show_sweep_form(base: StartingPoint) -> None:
    problem = thawed(base.problem)
    factors = {label: factor for label, factor in factors_for(problem).items() if factor.swept}
    form = Form()
    with st.container(border=True):
        with st.container(horizontal=True, vertical_alignment="bottom"):
            factor = pick_factor(
                factors, "Factor", "sweep-factor", [*factors].index("Demand change")
            )
            assert factor.swept is not None
            key, varied = factor.swept
            values = ask_values(form, varied, f"sweep-{factor.label}")
            answers = ask(form, factor, "sweep", skip=key)
        with st.container(horizontal=True, vertical_alignment="bottom"):
            limit = time_limit(form, "sweep", 5)
            is_asked = form.button("Run the sweep", type="primary", icon=":material/play_arrow:")
            listed = "; ".join(f"{value:,.10g}" for value in values)
            st.caption(
                f"At {listed}. The time limit is for each point: at most "
                f"{wording.seconds(limit * len(values))} in all. {factor.note}"
            )
    if is_asked:
        group = scenarios.sweep(
            state.store(),
            base,
            sweep.sweep_points(problem, factor, values, answers),
            Options(time_limit=limit),
            title=sweep.sweep_title(factor, answers),
            axis=varied.label,
        )
        open_batch("sweep", group)


def show_sweep() -> None:
    if (batch := follow_batch("sweep", "Sweep")) is None:
        return
    points, axis = batches.points_of(batch.runs), batch.runs[0].tags["axis"]
    costs = [point.side.figures.get("Total cost") for point in points]
    if any(cost is not None for cost in costs):
        values = [point.value for point in points]
        bounds = [point.side.figures.get("Proven bound") for point in points]
        show_chart(
            sweep_curve(values, costs, bounds, axis, batch.runs[0].problem.currency), "sweep-curve"
        )
    if batch.is_active:
        return
    st.markdown(f"{sweep.sweep_verdict(points)} {start_in_words(batch.runs[0].problem)}")
    show_figures(sweep.sweep_table(points, axis))
    with batch.toolbar:
        download(
            "Excel",
            lambda: workbook.tables_workbook(
                {"Sweep": sweep.sweep_table(points, axis, as_text=False)}
            ),
            f"Sweep {batch.title}.xlsx",
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("See a point beside its base:", width="content")
        for run, point in zip(batch.runs, points, strict=True):
            ids = ",".join(filter(None, (run.parent_id, run.id)))
            link(SCENARIOS, f"{point.value:,.10g}", view="compare", runs=ids)
