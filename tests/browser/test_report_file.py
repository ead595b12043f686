"""The HTML report, opened from a file with no network."""

from dataclasses import replace

from playwright.sync_api import expect

from planner.core.problem import Syrup
from planner.reports.offline_report import html_report
from planner.reports.stamp import Stamp
from tests.builders import make_plan, make_problem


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
    run = server.store.get(run_id)
    path.write_text(html_report(plant, run.result, Stamp(run.name), ""), encoding="utf-8")

    page, requests, errors = dashboard.page, [], []
    page.context.set_offline(True)
    page.on("request", lambda request: requests.append(request.url))
    page.on("pageerror", lambda error: errors.append(error))
    page.on("console", lambda message: errors.append(message.text))
    page.goto(path.as_uri())

    charts = page.locator(".plotly-graph-div")
    assert charts.count() >= 9
    expect(charts.filter(has=page.locator(".trace, .hm"))).to_have_count(charts.count())
    assert [url for url in requests if not url.startswith("data:")] == [path.as_uri()]
    assert errors == []
    assert page.title() == page.locator("h1").inner_text() == "</title><b>A"
    assert page.locator("dd").first.inner_text() == "<s>$ 20"
    assert page.locator("td").nth(1).inner_text() == item
    assert syrup in charts.first.text_content()
    assert page.locator("b, i, u, s").count() == 0
