"""What only a browser can show of the editor and of the user's text."""

from dataclasses import replace

from planner.core.checker import check
from planner.core.problem import Syrup
from planner.core.result import Options, Result
from planner.plant_data.tables import tables_of
from tests.browser.driver import wait_for
from tests.browser.grid import GridDriver
from tests.builders import make_plan, make_problem
from tests.workbook.files import column

NAMES = ("=1+1", "<b>x</b>", "[a](b)", "$a$", "**b** :smile: www.example.com")


def test_edits_in_a_row_and_pasted_numbers_are_all_kept(dashboard, server):
    def demand():
        return column(tables_of(server.store.latest().data)["Demand"], "W1")

    server.put_plant(make_problem([[1], [2], [3]]))
    dashboard.open("Data?table=Demand")
    dashboard.paste(row=0, text="10")
    dashboard.paste(row=1, text="20")
    dashboard.paste(row=2, text="30")
    wait_for(lambda: demand() == [10, 20, 30], "three edits")
    dashboard.paste(row=0, text="1,5\n1.401,40")
    wait_for(lambda: demand() == [1.5, 1401.4, 30], "decimal commas")
    dashboard.paste(row=2, text="1,200")
    dashboard.see("What does 1,200 mean in Demand, C in W1?")
    assert demand()[2] == "1,200"
    dashboard.click("It is 1200")
    assert demand() == [1.5, 1401.4, 1200]


def test_names_stay_plain_text(dashboard, server):
    everything = " ".join(NAMES)
    plain = make_problem([[100]] * len(NAMES), unit=everything, currency="$a$")
    problem = replace(
        plain,
        items=tuple(replace(i, name=n, syrup=n) for i, n in zip(plain.items, NAMES, strict=True)),
        syrups=tuple(Syrup(name=name) for name in NAMES),
    )
    plan = make_plan(*(("W1", name, 100) for name in NAMES))
    cost = check(problem, plan).cost
    result = Result(status="feasible", method="ts", solver="cbc", seconds=1, plan=plan, cost=cost)
    server.store.save_result(problem, Options(), result, name=everything)
    server.put_plant(problem)

    for page in ("", "Plan", "Next_week", "Data"):
        dashboard.open(page)
        dashboard.see("<b>x</b>")  # in the unit, an item or the run's name
        assert not dashboard.page.locator(".katex, a[href='b'], a[href*='example.com']").count()
    assert [row[0] for row in GridDriver(dashboard).texts()] == [*NAMES, ""]
    dashboard.click("At a glance")
    export = dashboard.page.get_by_label("Download as CSV")
    dashboard.page.get_by_test_id("stDataFrame").hover()
    assert (export.count(), export.is_visible()) == (1, False)
