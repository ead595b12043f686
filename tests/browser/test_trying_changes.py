"""Scenarios, sweeps and TS against DL, in a real browser."""

import openpyxl
import pytest

from planner.core.result import Options
from tests.builders import make_plan, make_problem
from tests.plant import plant_problem
from tests.scenarios.builders import LINES

# The demand and one changeover of 10 minutes, at 1 a minute, fill the line exactly.
PLANT = make_problem([[100], [50]], period={"capacity_minutes": 160})


def sheet_rows(path, sheet):
    return {row[0]: row[1:] for row in openpyxl.load_workbook(path)[sheet].values}


def solved_base(server):
    return server.finished(server.store.submit(PLANT, Options(time_limit=20), name="Base"))


def test_ts_against_dl_outlives_a_refresh_and_shows_the_measures(dashboard, server):
    server.put_plant(PLANT)
    dashboard.open("TS_against_DL")
    dashboard.see("Run the comparison").click()
    dashboard.page.wait_for_function("location.search.includes('methods=')")
    dashboard.page.reload()

    dashboard.see("TS and DL both reached the best possible cost, 10.")
    dashboard.see("The recommended method reached 10 too")
    dashboard.wait_until_idle()
    traces = dashboard.see_chart("methods-progress")
    assert {"TS: best plan", "TS: bound", "DL: best plan", "DL: bound"} <= set(traces)
    measures = sheet_rows(dashboard.download("Excel"), "Measures")
    assert measures["Best cost"] == pytest.approx((10, 10, 10))
    runs = [server.store.get(summary.id) for summary in server.store.summaries()[::-1]]
    assert measures["Nodes"] == tuple(run.result.stats.nodes for run in runs)
    assert [run.start for run in runs] == [None] * 3


def test_a_line_down_is_one_click_and_is_released(dashboard, server):
    plant = make_problem([[400], [500]], lines=LINES, period={"capacity_minutes": 500})
    server.put_plant(plant)
    plan = make_plan(("W1", "A", 400, "PET"), ("W1", "B", 500, "Cans"))
    base = server.store.save_plan(plant, plan, name="Base")
    server.store.release(base)
    dashboard.open("Scenarios")
    dashboard.see("Capacity minutes: PET, W1 from 500 to 20")
    dashboard.see("Try it", exact=True).click()

    # 520 minutes are left for 900 units, so at least 380 are late.
    dashboard.see("against A: the released plan, version 1")
    dashboard.see("Newly late:")
    dashboard.wait_until_idle()
    assert "Backorders" in dashboard.see_chart("compare-costs")
    dashboard.click("Sequences")
    assert "S" in dashboard.see_chart("compare-gantts")
    workbook = dashboard.download("Excel")
    before, after = sheet_rows(workbook, "Figures")["Owed at the end"]
    assert (before, after > 379.9) == (0, True)
    assert sheet_rows(workbook, "Input differences")["Line periods"][1:] == (500, 20)

    dashboard.click("Release this plan")
    dashboard.see("Line periods: PET, W1 added.")
    assert (server.store.released().run_id, plant_problem(server.store)) == (base, plant)
    dashboard.confirm("Release")
    dashboard.see("Released, version 2")
    scenario = server.store.get(server.store.summaries()[0].id)
    assert (scenario.is_released, plant_problem(server.store)) == (True, scenario.problem)


def test_a_saved_run_is_renamed(dashboard, server):
    server.store.save_plan(PLANT, make_plan(), name="Before")
    dashboard.open("Saved_runs")
    dashboard.click("More")
    dashboard.click("Rename")
    dashboard.fill("Name", "After")
    dashboard.see("After", exact=True)
    assert server.store.summaries()[0].name == "After"


def test_a_sweep_draws_its_curve_and_stays_out_of_the_saved_runs(dashboard, server):
    base = solved_base(server)
    dashboard.open(f"What_if?run={base.id}&view=sweep")
    dashboard.fill("Points", 2)
    dashboard.fill("Time limit (seconds)", 30)  # it ends with the proof, also on a busy machine
    dashboard.see("Run the sweep").click()

    dashboard.see("At every step of the curve, it is proven")
    dashboard.wait_until_idle()
    assert {"Best plan", "Proven bound"} <= set(dashboard.see_chart("sweep-curve"))
    rows = sheet_rows(dashboard.download("Excel"), "Sweep")
    assert (rows[-20][0], rows[20][0]) == pytest.approx((10, 3010))
    assert [s.id for s in server.store.summaries() if not s.tags.get("unlisted")] == [base.id]
