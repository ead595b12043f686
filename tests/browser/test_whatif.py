"""Variants, sweeps, TS against DL and the HTML report, in a real browser."""

from dataclasses import replace

import openpyxl
import pytest
from playwright.sync_api import expect

from planner.core.problem import Syrup
from planner.core.result import Options
from planner.reports.offline_report import html_report
from tests.builders import make_plan, make_problem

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


def test_twenty_percent_more_demand_beside_its_base(dashboard, server):
    base = solved_base(server)
    dashboard.open(f"What_if?run={base.id}")
    dashboard.see("Demand: A, W1 from 100 to 120; B, W1 from 50 to 60")
    dashboard.see("Solve and compare").click()

    # The 30 extra units find no room, and are late at 100 each.
    dashboard.see("It costs 3,000 (30,000.0%) more than the base.")
    dashboard.see(" is proven: ")
    dashboard.wait_until_idle()
    assert dashboard.see_chart("compare-costs") == ["Backorders", "Changeovers"]
    dashboard.click("Sequences")
    assert "S" in dashboard.see_chart("compare-gantts")
    workbook = dashboard.download("Excel")
    assert sheet_rows(workbook, "Figures")["Total cost"] == pytest.approx((10, 3010))
    assert sheet_rows(workbook, "Input differences")["Demand"] == ("B, W1", 50, 60)
    assert server.store.summaries()[0].parent_id == base.id


def test_a_sweep_draws_its_curve_and_stays_out_of_the_saved_runs(dashboard, server):
    base = solved_base(server)
    dashboard.open(f"What_if?run={base.id}&view=sweep")
    dashboard.fill("Points", 2)
    dashboard.see("Run the sweep").click()

    dashboard.see("At every step of the curve, it is proven")
    dashboard.wait_until_idle()
    assert {"Best plan", "Proven bound"} <= set(dashboard.see_chart("sweep-curve"))
    rows = sheet_rows(dashboard.download("Excel"), "Sweep")
    assert (rows[-20][0], rows[20][0]) == pytest.approx((10, 3010))
    assert [s.id for s in server.store.summaries() if not s.tags.get("unlisted")] == [base.id]


def test_the_report_draws_offline_and_keeps_names_as_text(dashboard, server, tmp_path):
    item, syrup, period = "</script><b>x</b>", "<i>=1+1</i>", "<u>Week & 1</u>"
    plant = make_problem([[100]])
    plant = replace(
        plant,
        items=(replace(plant.items[0], name=item, syrup=syrup),),
        syrups=(Syrup(name=syrup),),
        periods=(replace(plant.periods[0], name=period),),
        currency="<s>$",
    )
    run_id = server.store.save_plan(plant, make_plan((period, item, 120)), name="</title><b>A")
    path = tmp_path / "report.html"
    path.write_text(html_report(server.store.get(run_id)), encoding="utf-8")

    page, requests, errors = dashboard.page, [], []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(path.as_uri())

    charts = page.locator(".plotly-graph-div")
    expect(charts.filter(has=page.locator(".trace, .hm"))).to_have_count(9)
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert errors == []
    assert page.title() == page.locator("h1").inner_text() == "</title><b>A"
    assert page.locator("dd").first.inner_text() == "<s>$ 20"
    assert page.locator("td").nth(1).inner_text() == item
    assert syrup in charts.first.text_content()
    assert page.locator("b, i, u, s").count() == 0
