"""Promise on Home."""

from datetime import datetime, time, timedelta

from planner.core import wording
from planner.runs.store import Store
from tests.builders import make_plan, make_problem
from tests.plant import plant_problem, put_plant
from tests.promising.plants import dated_plant
from tests.ui.pages import checked, click, open_page, text_of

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


def test_a_plant_without_dates_is_not_asked():
    release(make_problem([[0], [0]]))
    assert "Promise" not in text_of(open_page())
