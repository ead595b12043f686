import pytest

from planner.core.plan import Lot
from planner.runs.store import Store
from planner.ui.menu import ACTUALS
from tests.builders import make_problem
from tests.plant import plant_problem, put_plant
from tests.shifts import at, record, release_plan, row, set_now, shift_plant
from tests.ui.pages import click, confirm, grids, open_page, text_of


def test_each_empty_state_says_what_to_do(monkeypatch):
    assert "No plan is released yet" in text_of(open_page(ACTUALS))
    release_plan(make_problem([[5]]), [Lot("W1", "A", 5)])
    assert "the released plan has no dates" in text_of(open_page(ACTUALS))
    release_plan(shift_plant())
    set_now(monkeypatch, at(12, day=-3))
    assert "starts on Mon 2 Mar 00:00" in text_of(open_page(ACTUALS))
    assert "Nothing is reported yet" in text_of(open_page(ACTUALS, view="adherence"))
    assert "No row shows a speed yet" in text_of(open_page(ACTUALS, view="speeds"))


@pytest.mark.parametrize("day", ["", "nonsense"])
def test_the_page_opens_on_the_last_day_with_lots_and_takes_it_as_planned(monkeypatch, day):
    release_plan(shift_plant())
    set_now(monkeypatch, at(12, day=5))
    app = click(open_page(ACTUALS, day=day), "Take the rest as planned")
    (grid,) = grids(app)
    assert (grid["Planned time"], grid["Actual (units)"][0]) == (["06:00–08:10"], "130")
    assert [metric.value for metric in open_page(ACTUALS, view="adherence").metric] == ["100.0%"]


def test_a_real_speed_is_taken_over_as_a_change_in_history(monkeypatch):
    put_plant(shift_plant())
    release_plan(shift_plant())
    set_now(monkeypatch, at(12, day=5))
    record(*(row("A", 200, at(7, day=day), at(11, day=day)) for day in range(3)))
    app = open_page(ACTUALS, view="speeds")
    assert "A on L1 (17% slower)" in text_of(app)
    confirm(click(app, "Take over the real speed"), "Take over the real speed", "Change the data")
    assert plant_problem().line_items[0].minutes_per_unit == 1.2
    assert Store().history()[0].action == "Took over real speeds"
