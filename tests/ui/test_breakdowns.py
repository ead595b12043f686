"""A breakdown from its report to its release, with other releases in between."""

import pytest

from planner.core.now import PRETEND_NOW
from planner.planning import own_plans, promises
from planner.planning.breakdowns import line_down, stop_of, unreleased_breakdowns
from planner.replanning.line_down import LineDown
from planner.runs import queue
from planner.runs.store import Store
from planner.ui.menu import DATA, HOME, REPLAN
from tests import shifts
from tests.nights import export, night, release_plant, released_run
from tests.planning.steps import finish, release
from tests.plant import plant_problem, put_plant
from tests.shifts import at
from tests.ui.pages import click, open_page, text_of


@pytest.fixture(autouse=True)
def running_plan(monkeypatch):
    monkeypatch.setenv(PRETEND_NOW, at(7).isoformat())
    monkeypatch.setattr(queue, "look_after", lambda database: None)
    put_plant(shifts.shift_plant())
    shifts.release_plan(plant_problem())


def report(line, start, end):
    return finish(Store(), line_down(Store(), released_run(), LineDown(line, start, end)))


def waiting():
    return [run.id for run in unreleased_breakdowns(Store(), released_run())]


def test_it_stays_in_view_until_it_is_released():
    run = report("L1", at(7), at(11))
    assert f"{run.title}** is not in the released plan" in text_of(open_page(HOME)).replace(
        "\\", ""
    )
    assert run.title in " ".join(promises.ask(Store(), released_run(), "A", 5).notices)
    release(Store(), run)
    assert waiting() == []


def test_it_goes_when_the_line_is_due_back_or_it_is_discarded(monkeypatch):
    report("L1", at(7), at(8))
    longer = report("L2", at(7), at(11))
    monkeypatch.setenv(PRETEND_NOW, at(9).isoformat())
    assert waiting() == [longer.id]
    click(open_page(HOME), "Discard it")
    assert waiting() == []


def test_the_second_of_two_breakdowns_is_replanned_on_the_first():
    first, second = report("L1", at(7), at(15)), report("L2", at(6, 30), at(9))
    release(Store(), first)
    click(open_page(REPLAN, run=second.id), "Replan this breakdown on version 2")
    (again,) = (Store().get(run_id) for run_id in waiting())
    assert stop_of(again) == LineDown("L2", at(7), at(9))
    assert {(x.line, x.end) for x in again.problem.downtime} == {("L1", at(15)), ("L2", at(9))}


@pytest.mark.parametrize("back", [9, 18])
def test_a_new_time_takes_the_place_of_the_old(back):
    release(Store(), report("L1", at(7), at(15)))
    (stop,) = report("L1", at(8), at(back)).problem.downtime
    assert (stop.start, stop.end) == (at(7), at(back))


def test_the_data_page_offers_a_replan_while_the_plan_runs():
    assert "Replan from now" in [button.label for button in open_page(DATA).button]


def test_home_stops_offering_a_replan_that_is_a_day_old(monkeypatch):
    own_plans.adjust_from_now(Store(), released_run())
    assert "is not released yet" in text_of(open_page(HOME))
    monkeypatch.setenv(PRETEND_NOW, at(8, day=1).isoformat())
    assert "is not released yet" not in text_of(open_page(HOME))


def test_a_refused_night_is_not_urged_and_its_release_repeats_why(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    release_plant()
    first, second = at(2, day=1), at(4, day=1)
    night(first, export(first))
    refused = night(second, export(second, orders=None))
    monkeypatch.setenv(PRETEND_NOW, second.isoformat())
    assert "is not released yet" not in text_of(open_page(HOME))
    page = click(open_page(REPLAN, run=refused.run_id), "Release this plan")
    assert "The nightly run did not release this plan" in text_of(page)
