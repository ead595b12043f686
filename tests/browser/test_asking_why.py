"""From a late item to its reason and its remedy, in a real browser."""

from playwright.sync_api import expect

from tests.builders import make_plan
from tests.explain.asking import PREFORM_LOTS, SHORT_OF_PREFORMS
from tests.reports.order_plants import MARKUP, MIXED, MIXED_PLAN


def open_plan(dashboard, server):
    run_id = server.store.save_plan(SHORT_OF_PREFORMS, make_plan(*PREFORM_LOTS), name="Base")
    dashboard.open(f"Plan?run={run_id}")


def test_from_a_late_item_to_its_missing_material_to_the_purchase_list(dashboard, server):
    page = dashboard.page
    page.set_viewport_size({"width": 1366, "height": 480})  # the tabs are out of sight
    open_plan(dashboard, server)
    page.get_by_title("Why is it late?").click()
    dashboard.see("A is 40 units short from W1 until W2.")
    dashboard.see("A delivery of 480 in W1 would cover it.")
    dashboard.click("See Preform on the purchase list")

    expect(dashboard.see("Purchase list", exact=True)).to_be_in_viewport()
    expect(page.get_by_role("dialog")).to_have_count(0)
    purchases = page.get_by_role("tabpanel").get_by_test_id("stDataFrame").first
    # Only the preforms are listed: the 600 for W3's lot, to be ordered two periods before.
    expect(purchases.locator("tbody tr")).to_have_count(1)
    assert {"Preform", "600", "W3", "W1"} <= set(purchases.locator("td").all_text_contents())


def test_the_remedy_is_one_click_and_cures_the_lateness(dashboard, server):
    open_plan(dashboard, server)
    dashboard.page.get_by_role("tab", name="Why").click()
    dashboard.see("Try it as a scenario").click()
    dashboard.see("No longer late: A")
    dashboard.see("Deliveries: Preform, W1 (480) added")


def test_a_late_order_leads_to_its_lot_and_the_mark_follows_an_edit(dashboard, server):
    page = dashboard.page
    dashboard.open(f"Plan?run={server.store.save_plan(MIXED, MIXED_PLAN, name='Base')}")
    expect(dashboard.see("Too late for an order")).to_be_in_viewport()
    dashboard.click(f"SO-2 ({MARKUP})")
    dashboard.see("It waits for 200 units from lot")
    page.keyboard.press("Escape")
    dashboard.wait_until_idle()

    page.locator("button.bar").first.press("Delete")  # B, so that A is filled on Monday
    expect(page.locator(".flag.too-late")).to_have_count(0)
    expect(page.locator(".findings")).not_to_contain_text("SO-2")
