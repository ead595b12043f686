"""A planner's whole week, in a real browser."""

from dataclasses import replace

from playwright.sync_api import expect
from pypdf import PdfReader

from planner import workbook
from planner.core.problem import Line, LineItem, Pin
from planner.workbook.problem_rows import plain_tables
from tests.browser.driver import wait_for
from tests.browser.gantt import Gantt
from tests.builders import make_problem
from tests.plant import plant_problem

PLANT = make_problem(
    [[700, 700, 700], [100, 100, 100], [0, 300, 0]],
    lines=(Line(name="PET"), Line(name="Cans")),
    line_items=tuple(
        LineItem(line=line, item=item, unit_cost=cost)
        for line, item, cost in (
            ("PET", "A", 0),
            ("Cans", "A", 2),
            ("Cans", "B", 0),
            ("PET", "C", 0),
        )
    ),
    items={"B": {"minutes_per_unit": 0.5}, "C": {"minutes_per_unit": 0.5}},
    currency="€",
)
DEMAND = "Item,W1,W2,W3\nA,700,700,700\nB,100,{},100\nC,0,300,0\n"


def plant_data(server):
    return plant_problem(server.store)


def next_run(dashboard, button):
    """Clicks a button that starts a run, and returns that run once it has ended."""
    store = dashboard.server.store
    before = {summary.id for summary in store.summaries()}
    dashboard.see(button, exact=True).click()
    (run_id,) = wait_for(lambda: {s.id for s in store.summaries()} - before, "a new run")
    return dashboard.server.finished(run_id)


def release(dashboard, version):
    dashboard.click("Release this plan")
    dashboard.confirm("Release")
    dashboard.see(f"Released, version {version}")


def test_a_week_from_two_files_to_the_next_week(dashboard, server, tmp_path):
    plant, demand, gantt = tmp_path / "plant.xlsx", tmp_path / "demand.csv", Gantt(dashboard)
    sheets = [name for name, table in plain_tables(PLANT).items() if table.rows]
    plant.write_bytes(workbook.workbook_bytes(PLANT, sheets=set(sheets) - {"Demand"}))
    demand.write_text(DEMAND.format("plenty"), encoding="utf-8")
    dashboard.open()
    dashboard.upload(plant, demand)
    dashboard.see("cell C3")
    demand.write_text(DEMAND.format(100), encoding="utf-8")
    dashboard.upload(demand)
    dashboard.see("Ready to plan")
    data = plant_data(server)
    assert (data.demand, data.lines) == (PLANT.demand, PLANT.lines)

    dashboard.click("Make a plan")
    assert next_run(dashboard, "Solve").result.cost.total == 10
    dashboard.see("This is the best possible plan")
    dashboard.wait_until_idle()
    gantt.drag(gantt.row("W2 on PET").get_by_role("button", name="C, 300"), "W1 on PET", 0.9)
    dashboard.see("costs € 300 more than the saved plan")
    gantt.lot("W1 on PET", 2).click()
    gantt.use("Pin")
    pin = Pin(period="W1", item="C", quantity=300, line="PET")
    assert next_run(dashboard, "Solve with my pins").problem.pins == (pin,)
    dashboard.see("the best plan with your 1 pin, which costs € 300 more")
    assert plant_data(server) == data
    release(dashboard, 1)
    assert plant_data(server) == replace(data, pins=(pin,))

    dashboard.go_to("Scenarios")
    scenario = next_run(dashboard, "Try it")
    dashboard.see("Lots moved")
    assert plant_data(server).line_periods == ()
    dashboard.click("Open its plan")
    expect(gantt.row("W1 on Cans").get_by_role("button", name="A, ")).to_be_visible()
    release(dashboard, 2)
    assert plant_data(server).arrays.lines[0].capacity.tolist() == [520, 1000, 1000]
    assert server.store.released().run_id == scenario.id
    pages = [page.extract_text() for page in PdfReader(dashboard.download("Print pack")).pages]
    assert all("Version 2" in page for page in pages)
    assert any("Cans" in page for page in pages)

    dashboard.go_to("Next week")
    rolled = next_run(dashboard, "Roll forward")
    dashboard.see("lots in W2.")
    assert [period.name for period in plant_data(server).periods] == ["W1", "W2", "W3"]
    assert rolled.problem.items[2].initial_stock == 300
    assert server.store.released().run_id == scenario.id
    release(dashboard, 3)
    assert [period.name for period in plant_data(server).periods] == ["W2", "W3", "W4"]
