"""Every address of release 9947059 shows what it did, in a browser, on that release's store."""

from urllib.parse import parse_qsl, urlsplit

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driver import Dashboard, launch_chromium, serving
from tests.released.files import BASE_RUN, released_store

VARIANT = "8c843d69fd02"


@pytest.fixture(scope="module")
def dashboard(tmp_path_factory):
    folder = tmp_path_factory.mktemp("released")
    (folder / "home").mkdir()
    released_store(folder / "home")
    with serving(folder) as server, sync_playwright() as playwright:
        browser = launch_chromium(playwright)
        yield Dashboard(browser, server)
        browser.close()
    assert "Traceback" not in server.log.read_text(encoding="utf-8")


@pytest.mark.parametrize(
    ("address", "leads_to", "shows"),
    [
        ("", "", "Review and release it"),
        ("Data", "Data", "Ready to plan"),
        (f"Plan?run={VARIANT}", "Plan", "R$ 2,048"),
        ("Plan?new=1", "Plan", "Make a plan"),
        (f"My_plan?run={BASE_RUN}", "Plan", "R$ 88"),  # the edited plan
        (f"What_if?run={VARIANT}", "Scenarios", "Try it"),
        (f"What_if?run={BASE_RUN}&view=edit", "Scenarios", "777"),
        ("What_if?view=sweep&sweep=sweep-df969dad3c", "Scenarios", "1,050"),
        (f"Compare?runs={BASE_RUN},{VARIANT}", "Scenarios", "2,048"),
        (f"Next_week?run={BASE_RUN}", "Next_week", "'soon'"),
        ("Saved_runs", "Scenarios", "More demand"),
        ("TS_against_DL?view=plant&methods=methods-d9eecf57a2", "TS_against_DL", "R$ 42"),
        ("TS_against_DL?view=study&study=study-fdcb34e039", "TS_against_DL", "3 of 3 cases"),
    ],
)
def test_an_old_address_keeps_its_parameters_and_shows_its_work(
    dashboard, address, leads_to, shows
):
    dashboard.open(address)
    dashboard.page.get_by_text(shows).first.wait_for(state="attached")  # a grid's text is hidden
    now = urlsplit(dashboard.page.url)
    assert now.path == f"/{leads_to}"
    assert set(parse_qsl(now.query)) >= set(parse_qsl(urlsplit(address).query))
