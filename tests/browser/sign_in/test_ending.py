"""A sign-in ends on the server when it should, and an expiry loses no work."""

import sqlite3
from contextlib import closing

import pytest
from playwright.sync_api import expect
from websockets.exceptions import InvalidStatus
from websockets.sync.client import connect

from planner.runs.backups import back_up, restore
from planner.server.sessions import COOKIE
from tests.browser.driver import wait_for
from tests.browser.provider import authorize, sign_in, sign_in_unseen
from tests.browser.sign_in.steps import download, heading, see_sign_in_page, sign_out
from tests.plant import plant_problem

DEMAND = "Data?table=Demand"


def last_demand(server):
    return plant_problem(server.store).demand[0][-1]


def let_time_pass(server, seconds_left=0):
    with closing(sqlite3.connect(server.store.home / "sessions.sqlite")) as file, file:
        started = "(julianday('now') - 2440587.5) * 86400 - 12 * 3600 + ?"
        file.execute(f"UPDATE sessions SET started = {started}", (seconds_left,))


def blindfold(dashboard):
    """The page no longer learns how its session stands, so only the server can stop it."""
    dashboard.page.route("**/auth/status", lambda route: route.abort())
    return dashboard


def cover(dashboard):
    return dashboard.page.get_by_role("heading", name="Your sign-in has expired")


def sign_in_again(dashboard, name):
    dashboard.page.unroute("**/auth/status")
    with dashboard.page.expect_popup() as opened:
        dashboard.page.get_by_role("button", name="Sign in again").click()
    with opened.value.expect_event("close"):
        authorize(opened.value, name)
    expect(cover(dashboard)).to_be_hidden()


def may_connect(server, cookies, origin=None, **headers):
    headers["Cookie"] = "; ".join(f"{one['name']}={one['value']}" for one in cookies)
    address = f"{server.url.replace('http', 'ws')}/_stcore/stream"
    try:
        with connect(address, origin=origin or server.url, additional_headers=headers, proxy=None):
            return True
    except InvalidStatus as refusal:
        assert refusal.response.status_code == 403
        return False


def assert_is_worthless(cookies, window, server, *addresses):
    replaying = window()
    replaying.page.context.add_cookies(cookies)
    replaying.page.goto(f"{server.url}/Plan")
    see_sign_in_page(replaying)
    for address in (f"{server.url}/_stcore/metrics", *addresses):
        assert replaying.page.request.get(address).status == 403
    assert not may_connect(server, cookies)


def test_signing_out_ends_every_tab_of_that_browser_and_no_other(window, server, provider):
    first, elsewhere = window("planner"), window("planner", "Plan")
    second = first.new_tab()
    second.open("Plan")
    sign_out(first)
    see_sign_in_page(second)  # with no click
    (query,) = provider.signed_out
    assert query["client_id"] == "planner" and query["id_token_hint"].count(".") == 2
    elsewhere.click("Release this plan")
    elsewhere.see("Released, version 2")

    sign_in(first, "planner")
    second.see("Released, version 2")


def test_a_tab_that_has_not_noticed_the_sign_out_can_do_nothing(window, server):
    first = window("planner")
    editing, releasing, printing = tabs = [first.new_tab() for _ in range(3)]
    for tab, path in zip(tabs, (DEMAND, "Plan", ""), strict=True):
        blindfold(tab).open(path)
    downloads = []
    printing.page.on("download", downloads.append)
    sign_out(first)
    editing.type(0, "777\n")
    releasing.click("Release this plan")
    printing.click("Print pack")
    sign_in(first, "planner")  # a new sign-in does not wake them either
    download(first)
    assert (last_demand(server), server.store.released().version, downloads) == (0, 1, [])


def test_a_cookie_from_before_the_sign_out_opens_nothing(window, server, tmp_path):
    planner = window("planner")
    cookies, address = planner.page.context.cookies(), download(planner)
    assert may_connect(server, cookies)
    back_up(server.store.home, tmp_path / "backup")
    sign_out(planner)
    restore(server.store.home, tmp_path / "backup")
    sign_in_unseen(planner, "planner")
    assert_is_worthless(cookies, window, server, address)


def test_only_the_planners_own_page_connects_or_signs_out(window, server, provider):
    planner = window("planner", None)
    cookies = planner.page.context.cookies()
    session = planner.page.request.get(f"{server.url}/auth/status").json()["id"]
    assert not may_connect(server, cookies, origin="http://localhost:1")
    assert not may_connect(server, [], **{"planner-session": session})
    planner.page.goto(provider.address + "/authorize")
    planner.page.evaluate("url => location.assign(url)", f"{server.url}/auth/logout")
    planner.see("Secret released")
    assert may_connect(server, cookies)


def test_what_is_done_after_the_expiry_waits_for_the_next_sign_in(window, server):
    editing = blindfold(window("planner", DEMAND))
    releasing, printing = editing.new_tab(), editing.new_tab()
    blindfold(releasing).open("Plan")
    blindfold(printing).open()
    old_cookies = editing.page.context.cookies()
    let_time_pass(server)
    editing.type(0, "777\n")
    releasing.click("Release this plan")
    with printing.page.expect_download() as started:
        printing.see("Print pack", exact=True).click()
        assert_is_worthless(old_cookies, window, server)
        assert (last_demand(server), server.store.released().version) == (0, 1)
        sign_in_again(editing, "planner")
    assert started.value.path().read_bytes().startswith((b"%PDF", b"PK"))
    releasing.see("Released, version 2")
    wait_for(lambda: last_demand(server) == 777, "the edit")
    assert_is_worthless(old_cookies, window, server)


def test_the_page_says_when_it_expires_and_keeps_what_is_half_typed(window, server):
    admin = window("admin", "Plants")
    field = admin.page.get_by_label("Person or group")
    field.fill("half@exa")
    let_time_pass(server, seconds_left=2)
    expect(cover(admin)).to_be_visible()
    admin.page.keyboard.press("Escape")
    admin.page.keyboard.press("Escape")
    sign_in_again(admin, "admin")
    expect(field).to_have_value("half@exa")
    field.fill("half@example.com")
    admin.click("Give the role")
    admin.see("half@example.com", exact=True)


def test_a_half_typed_number_or_name_is_not_saved_by_the_expiry(window, server, plants):
    editing = window("admin", DEMAND)
    cell = editing.type(0, "10").root.get_by_role("textbox")
    expect(cell).to_have_value("10")
    (naming := editing.new_tab()).open("Plants")
    naming.page.get_by_label("Name of plant 1").fill("Man")
    let_time_pass(server)
    for tab in (editing, naming):
        tab.page.evaluate("document.dispatchEvent(new Event('visibilitychange'))")
        expect(cover(tab)).to_be_visible()
    editing.page.keyboard.press("Enter")  # a typist who has not looked up
    sign_in_again(editing, "admin")
    expect(cover(naming)).to_be_hidden()
    assert len(editing.page.context.pages) == 2
    for tab, rest in ((editing, "03\n"), (naming, "aus\n")):
        tab.page.keyboard.type(rest, delay=50)
    wait_for(lambda: last_demand(server) and plants.all()[0].name != "My plant", "both edits")
    assert (last_demand(server), plants.all()[0].name) == (1003, "Manaus")
    assert [event.subject for event in server.store.history() if "Renamed" in event.action] == [
        "Manaus"
    ]


def test_one_can_sign_in_again_over_an_open_dialog(window, server, plants):
    other = plants.add("Other")
    admin = window("admin", "Plants")
    admin.click("Close")
    let_time_pass(server)
    admin.see("Close the plant", exact=True).click()
    sign_in_again(admin, "admin")
    wait_for(lambda: other not in [plant.id for plant in plants.all()], "the plant to close")


def test_someone_else_who_signs_in_does_not_finish_the_work(window, server):
    planner = window("planner", "Plan")
    let_time_pass(server)
    planner.see("Release this plan", exact=True).click()
    sign_in_again(planner, "colleague")
    expect(planner.page.get_by_test_id("stSidebar")).to_contain_text("colleague@example.com")
    planner.wait_until_idle()
    assert server.store.released().version == 1


def test_a_page_that_lost_its_connection_while_expired_says_so_and_comes_back(window, server):
    planner, sockets = window(), []

    def relay(socket):
        sockets.append((socket, socket.connect_to_server()))

    planner.page.route_web_socket("**/_stcore/stream", relay)
    sign_in(planner, "planner", "Plan")
    let_time_pass(server)
    planner.see("Release this plan", exact=True).click()
    expect(cover(planner)).to_be_visible()
    for end in sockets[-1]:
        end.close()
    sign_in_again(planner, "planner")
    planner.see("may not have been carried out")
    planner.page.get_by_role("button", name="Carry on").click()
    planner.page.get_by_role("button", name="Release this plan").click()
    planner.see("Released, version 2")


def test_a_download_that_waited_too_long_is_pointed_out(window, server):
    viewer = window("viewer")
    let_time_pass(server)
    viewer.see("Print pack", exact=True).click()
    expect(cover(viewer)).to_be_visible()
    viewer.page.evaluate("const now = Date.now; Date.now = () => now() + 200_000; null")
    sign_in_again(viewer, "viewer")
    viewer.see("may not have been carried out")


def test_the_way_to_the_providers_sign_out_is_not_cut_short(window, provider):
    first = window("planner")
    (second := first.new_tab()).open()
    provider.delay_seconds = 3
    first.page.evaluate("setInterval(() => document.body.click(), 100)")
    sign_out(first)
    assert len(provider.signed_out) == 1
    see_sign_in_page(second)


def test_a_link_opened_after_the_expiry_says_so_and_leads_on(window, server):
    planner = window("planner", None)
    let_time_pass(server)
    planner.page.goto(f"{server.url}/History")
    planner.see("Your sign-in has expired")
    assert heading(sign_in(planner, "planner", "History")) == "History"


def test_the_cookies_of_earlier_releases_are_cleared(window, server):
    planner = window()
    names = ("_streamlit_user_1", "_streamlit_user_2", "_streamlit_user_tokens_1")
    planner.page.context.add_cookies(
        [{"name": name, "value": "x" * 4000, "url": server.url} for name in names]
    )
    sign_in(planner, "planner").see("Secret released")
    left = {cookie["name"] for cookie in planner.page.context.cookies()}
    assert COOKIE in left and left.isdisjoint(names)


@pytest.mark.parametrize("link", ["@localhost:1/", ".localhost:1", "http://localhost:1/"])
def test_a_sign_in_ends_on_the_planner_whatever_link_it_is_given(window, server, link):
    planner = window()
    planner.page.goto(f"{server.url}/auth/login?link={link}")
    authorize(planner.page, "planner")
    planner.page.wait_for_url(f"{server.url}/", wait_until="commit")
