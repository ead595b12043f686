"""What Home says of the nightly run."""

from contextlib import suppress

import pytest

from planner.core.errors import InputError
from planner.planning.nightly.night_log import begin_night, last_night
from planner.runs import Person, Role, StoreReader
from planner.runs.plant_admin import Plants
from planner.ui import state
from tests.nights import export, night, order_rows, release_plant, write_rows
from tests.planning import steps
from tests.shifts import at, set_now
from tests.ui.pages import click, open_page, text_of


@pytest.fixture
def home(tmp_path, monkeypatch):
    """Return what Home says at a time."""
    monkeypatch.chdir(tmp_path)
    release_plant()

    def words(time):
        set_now(monkeypatch, time)
        app = open_page()
        return "\n".join([text_of(app), *(box.value for box in app.success)])

    set_now(monkeypatch, at(2, day=1))
    return words


def test_a_plant_with_no_nightly_run_sees_nothing(home):
    with suppress(InputError):
        night(at(2, day=1), write_rows("orders.csv", [["Order"]]))
    assert "nightly" not in home(at(7, day=1))


def test_a_release_is_told_for_a_day_with_the_orders_that_slip(home):
    rush = ["RUSH", "C", 900, at(0, day=1).date()]
    night(at(2, day=1), export(at(2, day=1), orders=[*order_rows(), rush]))
    words = home(at(7, day=1))
    assert "run of Tue 3 Mar 02:00 released version 2.** 3 order lines slip: RUSH" in words, words
    assert "5 lots still to run" in words and "nightly" not in home(at(7, day=2))


def test_a_refusal_says_why_until_its_plan_is_released(home):
    outcome = night(at(2, day=1), export(at(2, day=-3)))
    words = home(at(7, day=3))
    assert "released nothing" in words and "stock.csv: It is stale" in words
    steps.release(StoreReader(), StoreReader().get(outcome.run_id))
    assert "nightly" not in home(at(2, day=1))


def test_a_viewer_sees_that_it_failed_but_not_the_reasons(home, monkeypatch):
    with suppress(InputError):
        night(at(2, day=1))
    assert "no such file or folder" in home(at(7, day=1))
    Plants().set_role(1, "vi@example.com", Role.VIEWER)
    viewer = StoreReader(person=Person("Vi", principals=frozenset({"vi@example.com"})))
    assert last_night(viewer).night.ending == "failed"
    monkeypatch.setattr(state, "may", lambda deed: False)
    words = home(at(7, day=1))
    assert "released nothing" in words and "no such file" not in words


def test_a_run_that_was_killed_is_told_of_until_it_is_hidden(home):
    begin_night(StoreReader(), "exports", 60)
    assert "is under way" in home(at(2, 5, day=1))
    assert "did not finish" in home(at(7, day=1))
    assert "nightly" not in text_of(click(open_page(), "Hide this"))


@pytest.mark.parametrize(
    ("starts", "now", "missed"),
    [
        ([at(2)], at(9, day=3), None),
        ([at(2), at(2, day=1)], at(4, day=2), None),
        ([at(2), at(2, day=1), at(11, day=1)], at(7, day=2), at(2, day=2)),
        ([at(2, day=3), at(2, day=4)], at(9, day=6), None),
        ([at(2, day=3), at(2, day=4)], at(9, day=7), at(2, day=7)),
        ([at(2, day=day) for day in range(12)], at(9, day=12), at(2, day=12)),
        ([at(2), at(2, day=7)], at(9, day=13), None),
    ],
)
def test_a_run_is_missed_on_the_days_on_which_it_usually_runs(
    home, monkeypatch, starts, now, missed
):
    for start in starts:
        set_now(monkeypatch, start)
        begin_night(StoreReader(), "exports", 60)
    set_now(monkeypatch, now)
    assert last_night(StoreReader()).missed == (missed and missed.astimezone())
    if missed:
        assert "The nightly run did not start on" in home(now)
