"""Each role on each page, signed in through a real provider."""

import pytest

from planner.runs import Role
from planner.runs.store import Store
from tests.browser.provider import sign_in
from tests.browser.sign_in.steps import download, heading, save, see_sign_in_page

PLANNERS_PAGES = {
    "Data": "Data",
    "Plan": "Plan",
    "Scenarios": "Scenarios",
    "Next_week": "Next week",
    "TS_against_DL": "TS against DL",
    "History": "History",
}
PAGES = {"": "Released plan", **PLANNERS_PAGES, "Plants": "Plants"}
OLD_ROUTES = ("My_plan", "Saved_runs")


def everything_sent(dashboard):
    """Fills with all that the server sends to the page, shown or not."""
    frames = bytearray()
    dashboard.page.on("websocket", lambda socket: socket.on("framereceived", frames.extend))
    return frames


@pytest.mark.parametrize(
    ("name", "open_to_them", "otherwise"),
    [
        ("stranger", [], "No access"),
        ("viewer", [""], "No access"),
        ("planner", ["", *PLANNERS_PAGES], "No access"),
        ("admin", list(PAGES), ""),
    ],
)
def test_each_role_on_each_page(window, server, name, open_to_them, otherwise):
    dashboard, draft = window(), server.store.summaries()[0].id
    sent = everything_sent(dashboard)
    sign_in(dashboard, name)
    for path in (*PAGES, *OLD_ROUTES * ("Plan" not in open_to_them)):
        dashboard.jump_to(f"{path}?run={draft}")
        assert heading(dashboard) == (PAGES[path] if path in open_to_them else otherwise), path
    assert (b"Secret released" in sent) == ("" in open_to_them)
    assert (b"Secret draft" in sent) == ("Plan" in open_to_them)
    assert (b"crates" in sent.lower()) == bool(open_to_them)


def test_the_signed_out_get_only_the_sign_in_page(window, server):
    dashboard = window()
    for path in (*PAGES, *OLD_ROUTES):
        dashboard.page.goto(f"{server.url}/{path}")
        see_sign_in_page(dashboard)


def test_an_address_that_the_provider_has_not_verified_gives_no_role(window):
    window("unverified").see("id:unverified", exact=True)


def test_a_link_survives_signing_in(window, server):
    draft = server.store.summaries()[0].id
    planner = sign_in(window(), "planner", f"Plan?run={draft}")
    assert (heading(planner), planner.run_id()) == ("Plan", draft)
    planner.click("Release this plan")
    planner.see("Released, version 2")
    assert (server.store.released().who, server.store.released().version) == (
        "planner@example.com",
        2,
    )


def test_another_plants_run_or_plant_in_the_address_shows_nothing_of_it(window, server, plants):
    other = plants.add("Foreign plant")
    foreign = save(Store(server.store.home, plant=other), "Foreign run")
    sent = everything_sent(planner := window())
    sign_in(planner, "planner", f"Plan?run={foreign}").see("is not among the saved runs")
    for page in ("Next_week", "Scenarios"):
        planner.jump_to(f"{page}?run={foreign}")
        planner.see("is not among the saved runs")
    planner.jump_to(f"Compare?runs={foreign},{foreign}")
    planner.jump_to(f"Plan?plant={other}&run={foreign}")
    planner.see("You have no access to this plant")
    assert b"Secret" in sent and b"Foreign" not in sent

    plants.set_role(other, "planner@example.com", Role.PLANNER)
    planner.open(f"Plan?plant={other}&run={foreign}")
    assert planner.run_id() == foreign
    planner.go_to("Home")
    planner.see("Foreign run")
    planner.page.get_by_test_id("stSidebar").get_by_role("button", name="Foreign plant").click()
    planner.page.get_by_role("button", name="My plant").click()
    planner.see("Secret released")
    planner.page.wait_for_url(f"{server.url}/?plant=1")


def test_a_built_download_can_be_fetched_after_others_have_drawn_pages(window):
    viewer = window("viewer")
    address = download(viewer)
    window("planner", "History").open("History")
    viewer.open()
    assert viewer.page.request.get(address).status == 200


def test_a_download_is_only_for_whoever_asked_while_they_have_the_role(window, plants):
    viewer = window("viewer", viewport={"width": 390, "height": 844})
    assert viewer.page.get_by_test_id("stMain").evaluate("e => e.scrollWidth <= e.clientWidth")
    others = [window(), window("stranger", None)]
    address = download(viewer)
    assert [w.page.request.get(address).status for w in (viewer, *others)] == [200, 403, 403]
    plants.remove_member(1, "viewer@example.com")
    assert viewer.page.request.get(address).status == 403


def test_a_role_taken_away_ends_on_the_page_that_is_open(window, server):
    planner, admin = window("planner", "Plan"), window("admin", "Plants")
    admin.page.get_by_label("Person or group").fill("group:planning")
    admin.click("Give the role")  # that of a viewer
    planner.click("Release this plan")
    planner.see("This page needs the planner role")
    assert server.store.released().version == 1

    planner.click("See the released plan")
    admin.page.locator(".st-key-remove-group-planning button").click()
    admin.wait_until_idle()
    planner.see("Print pack", exact=True).click()
    planner.see("You have no access")  # by itself, with no click that reruns the page
    assert "Secret" not in planner.text()


def test_routes_with_no_page_are_closed_to_the_signed_out(window, server):
    request = window().page.request
    assert request.get(f"{server.url}/_stcore/health").status == 200
    for path in ("_stcore/metrics", "_stcore/stream", "_stcore/upload_file/a/b", "media/a.pdf"):
        assert request.get(f"{server.url}/{path}").status == 403
