"""Promise on Home."""

from datetime import datetime, time, timedelta

from planner.core import wording
from planner.core.problem import Order
from planner.planning import promises
from planner.runs.store import Store
from planner.ui.page import PLAN
from tests.builders import make_plan, make_problem
from tests.planning.running import release_on_sunday, report_overlap
from tests.plant import plant_problem, put_plant
from tests.promising.plants import dated_plant
from tests.ui.pages import checked, click, confirm, open_page, text_of

TODAY = datetime.combine(datetime.now().date(), time())
BOOK = f"Book for {wording.day(TODAY)}"


def release(problem):
    put_plant(problem)
    Store().release(Store().save_plan(problem, make_plan(), name="Week"))


def box(boxes, label):
    return next(one for one in boxes if one.label.startswith(label))


def test_an_answer_outlasts_a_rerun_and_a_refusal_and_is_booked():
    problem = dated_plant(monday=TODAY - timedelta(days=2), item={"initial_stock": 50})
    release(problem)
    app = click(open_page(), "Get a date")
    assert "Choose an item and enter a quantity." in text_of(app)
    box(app.selectbox, "Item").select("A")
    box(app.number_input, "Quantity").set_value(40)
    app = checked(click(app, "Get a date").run())
    assert f"40 units of A can ship on {wording.day(TODAY)}" in app.success[0].value

    box(app.text_input, "Order number").set_value("007")
    release(problem)
    app = click(app, BOOK)
    assert "Nothing was booked. Ask again." in text_of(app)
    app = click(click(app, "Get a date"), BOOK)
    assert "Order 007" in app.success[0].value and plant_problem().orders[0].due == TODAY

    put_plant(problem)
    assert "is no longer in Orders" in text_of(checked(app.run()))
    assert "is no longer in Orders" not in text_of(click(app, "Leave it out"))


def test_a_booking_is_not_missed_once_its_day_has_passed_on_the_plants_clock(monkeypatch):
    problem, store = dated_plant(monday=TODAY, item={"initial_stock": 50}), Store()
    release(problem)
    answer = promises.ask(store, store.get(store.released().run_id), "A", 10)
    promises.book(store, answer, answer.promise.offer)
    put_plant(problem)
    monkeypatch.setenv("PLANNER_NOW", (TODAY + timedelta(days=1)).isoformat())
    assert "no longer in Orders" not in text_of(open_page())


def test_faulty_actuals_are_listed_in_place_of_an_answer(monkeypatch):
    report_overlap(release_on_sunday(monkeypatch))
    app = open_page()
    box(app.selectbox, "Item").select("A")
    box(app.number_input, "Quantity").set_value(40)
    box(app.button, "Get a date").click()
    (error,) = app.run().error
    assert "No date can be given" in error.value and "overlaps that of 900 of A" in error.value


def test_a_plant_without_dates_is_not_asked():
    release(make_problem([[0], [0]]))
    assert "Promise" not in text_of(open_page())


def place_of(block, label):
    """Return the box's path in the page. A browser drops what is being typed if that changes."""
    for index, child in getattr(block, "children", {}).items():
        if getattr(child, "label", None) == label:
            return [index]
        if path := place_of(child, label):
            return [index, *path]
    return []


def test_the_day_that_harms_nobody_is_preselected_and_the_boxes_keep_their_place():
    orders = (Order(number="SO-1", item="A", quantity=300, due=TODAY + timedelta(days=1)),)
    problem = dated_plant(
        monday=TODAY + timedelta(days=1), item={"initial_stock": 300}, orders=orders
    )
    release(problem)
    app = open_page()
    box(app.selectbox, "Item").select("A")
    box(app.number_input, "Quantity").set_value(250)
    box(app.selectbox, "Wanted by").select_index(0)
    app = click(app, "Get a date")
    days = box(app.radio, "Day")
    assert "other orders slip" in days.options[0] and days.value == days.options[1]
    place = place_of(app.main, "Customer")
    release(problem)
    assert "so ask again" in text_of(checked(app.run()))
    assert place and place_of(app.main, "Customer") == place


def test_a_release_names_the_bookings_that_it_leaves_out_and_home_warns_once():
    problem, store = dated_plant(monday=TODAY, item={"initial_stock": 50}), Store()
    release(problem)
    older = store.save_plan(problem, make_plan(), name="Older")
    for customer in ("Shop", "Bar"):
        answer = promises.ask(store, store.get(store.released().run_id), "A", 10)
        promises.book(store, answer, answer.promise.offer, customer=customer)
    app = click(open_page(PLAN, run=older), "Release this plan")
    assert f"leaves out the booked orders P-1 (Shop, 10 units of A, {wording.day(TODAY)}); P-2" in (
        text_of(app).replace("\\", "")
    )
    assert store.released().run_id != older
    confirm(app, "Release this plan", "Release")
    assert store.released().run_id == older

    put_plant(problem)
    app = open_page()
    (warning,) = (one.value for one in app.warning if "no longer in Orders" in one.value)
    assert "Shop" in warning and "Bar" in warning
    click(app, "Put them back")
    assert [order.customer for order in plant_problem().orders] == ["Shop", "Bar"]
