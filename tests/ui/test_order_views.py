"""The orders on Home and Plan."""

from planner.core.checker import check
from planner.runs.store import Store
from planner.ui.gantt.rows import timeline
from planner.ui.page import PLAN
from tests.builders import make_plan
from tests.reports.order_plants import MIXED, MIXED_PLAN, MIXED_SUMMARY
from tests.ui.pages import checked, open_page, text_of


def open_plan():
    return open_page(PLAN, run=Store().save_plan(MIXED, MIXED_PLAN, name="Base"))


def test_the_plan_opens_with_the_late_orders():
    app = open_plan()
    assert (app.metric[0].label, app.metric[0].value) == ("Order lines on time", ":orange[2 of 5]")
    assert "25 units of B will expire" in text_of(app)
    app.session_state["plan-tab"] = "Why"
    text = text_of(checked(app.run()))
    assert "SO-5 is at least 3 days late" in text
    assert ":green[" not in text


def test_home_opens_with_the_late_orders():
    Store().release(Store().save_plan(MIXED, MIXED_PLAN, name="Base"))
    text = text_of(open_page())
    assert "3 order lines late" in text
    assert MIXED_SUMMARY in text
    assert "SO-4 is 3 days late" in text
    assert ":green[" not in text


def test_the_schedule_searches_the_orders():
    app = open_plan()
    app.session_state["plan-schedule-view"] = "Orders"
    app.text_input("plan-schedule-search").set_value("shop a")
    assert checked(app.run()).dataframe[0].value["Served by"].tolist() == ["100 from batch L1"]


def test_the_mark_on_a_lot_follows_the_plan():
    def marks(plan):
        lots = timeline(check(MIXED, plan))["periods"][0]["rows"][0]["lots"]
        return [lot["isTooLate"] for lot in lots]

    assert marks(MIXED_PLAN) == [False, True]
    assert marks(make_plan(("W1", "A", 200), ("W1", "B", 960))) == [False, False]
