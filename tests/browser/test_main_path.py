"""From files to a downloaded plan, and solves that outlive their window."""

import openpyxl
import pytest
from playwright.sync_api import expect

from planner import workbook
from planner.core import wording
from planner.core.checker import check
from planner.generator import random_plant
from planner.generator.samples import SEPARATE_FILES
from tests.browser.driver import wait_for
from tests.browser.gantt import Gantt


@pytest.fixture
def hard_plant(server, open_window):
    """Too large to be proven while a test looks on."""
    server.put_plant(random_plant(1, items=40, periods=8, load=0.95))


def test_separate_files_are_solved_with_ts_charted_and_downloaded(dashboard):
    dashboard.open()
    dashboard.upload(*SEPARATE_FILES)
    dashboard.see("Ready to plan")
    dashboard.click("Make a plan")
    dashboard.click("Advanced")
    dashboard.click("The paper's model")
    dashboard.click("Lifted inequalities")
    run = dashboard.solve(time_limit=30)
    assert run.result.method == "ts"
    dashboard.see(wording.money(run.result.cost.total, run.problem.currency), exact=True)

    syrups = {syrup.name for syrup in run.problem.syrups}
    assert {*syrups, "Changeover"} <= set(dashboard.page.locator(".gantt .entry").all_inner_texts())
    dashboard.click("Tanks")
    assert {*syrups, "Minimum", "Tank size"} <= set(dashboard.see_chart("plan-tank-fills"))
    dashboard.click("Costs")
    assert "Changeovers" in dashboard.see_chart("plan-cost-by-period")

    dashboard.click("Download")
    assert run.problem.items[0].name in dashboard.download("Report").read_text(encoding="utf-8")
    path = dashboard.download("Excel")
    sheets = openpyxl.load_workbook(path).sheetnames
    assert {"Summary", "Schedule", "Tanks", "Stock", "Costs"} <= set(sheets)
    problem = workbook.read(path)
    assert problem == workbook.read(*SEPARATE_FILES)
    report = check(problem, workbook.read_plan(path, problem))
    assert report.is_valid
    assert report.cost.total == pytest.approx(run.result.cost.total)


def test_a_solve_outlives_a_refresh_and_a_second_window_waits_its_turn(
    open_window, server, hard_plant
):
    first, second = open_window(), open_window()
    first.open("Plan")
    second.open("Plan")
    first_id, second_id = first.start_solve(300), second.start_solve(2)
    second.see("1 run ahead in the queue")

    first.page.reload()
    first.see("Solving:")
    assert first.run_id() == first_id != second_id
    wait_for(lambda: (result := server.store.get(first_id).result) and result.plan, "a plan")
    assert "Best plan" in first.see_chart("live-progress")
    assert server.store.get(second_id).state == "queued"

    expect(Gantt(first).root.locator("button.lot").first).to_be_visible()
    first.see("Use this plan", exact=True).click()
    first.see("Stopped after")
    server.finished(second_id)  # a solve shows its cost while it still runs
    second.see("Total cost")
    assert [server.store.get(one).state for one in (first_id, second_id)] == ["stopped", "done"]
