"""Comparing a plan of one's own with one that starts on Wednesday."""

import pytest

from planner.planning import own_plans
from planner.ui.page import PLAN
from tests.planning.running import adjusted, release_on_sunday, sizes
from tests.ui.pages import checked, open_page

FILE = ("mine.csv", b"Period,Item,Quantity\nW1,A,1920\nW1,B,720\nW1,C,600\nW1,D,90\n", "text/csv")


@pytest.mark.parametrize(
    ("answer", "first_lot", "words"),
    [
        ("Tell from the file", ("W1", "B", 250), "is taken off your lots in W1: 2,390"),
        ("What is left of it", ("W1", "A", 1920), "still to run from Wed 4 Nov 14:00"),
    ],
)
def test_an_upload_says_whether_what_is_filled_came_off_it(monkeypatch, answer, first_lot, words):
    store = release_on_sunday(monkeypatch)
    run = adjusted(store).run
    app = open_page(PLAN, run=run.id)
    next(one for one in app.radio if "has begun" in one.label).set_value(answer)
    checked(app.file_uploader[0].set_value(FILE).run())
    assert sizes(own_plans.own_plan(store, run).plan)[0] == first_lot
    assert any(words in toast.value for toast in app.toast)
