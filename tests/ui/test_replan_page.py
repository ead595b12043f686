"""The Replan page, at a time when the released plan is running."""

from datetime import timedelta
from io import BytesIO

import pytest
from openpyxl import load_workbook

from planner import Actual, check
from planner.core.actuals import reported
from planner.core.now import PRETEND_NOW
from planner.planning import replans, uploads
from planner.planning.actuals import record_within
from planner.planning.breakdowns import line_down
from planner.replanning.line_down import LineDown
from planner.reports.printing.change_pages import change_pages
from planner.reports.printing.print_sheets import pages_workbook
from planner.runs import queue
from planner.runs.store import Store
from planner.ui.menu import DATA, REPLAN
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import MON, WEEKDAYS, at, dated
from tests.planning.steps import finish, release
from tests.plant import plant_problem, put_plant
from tests.ui.pages import click, open_page, text_of

PROBLEM = dated(((600, 300), (590, 0)), shifts=WEEKDAYS)
PLAN = make_plan(("W1", "A", 600), ("W1", "B", 590), ("W2", "A", 300))


@pytest.fixture(autouse=True)
def monday_noon(monkeypatch):
    monkeypatch.setenv(PRETEND_NOW, at(MON, 12).isoformat())
    monkeypatch.setattr(queue, "look_after", lambda database: None)


def released(problem=PROBLEM):
    put_plant(problem)
    return release(Store(), Store().get(Store().save_plan(problem, PLAN, name="The week")))


def newest():
    return Store().get(Store().summaries()[0].id)


def test_without_a_release_or_without_dates_it_says_what_to_do():
    assert "there is none yet" in text_of(open_page(REPLAN))
    released(make_problem(PROBLEM.demand, period={"capacity_minutes": 2000, "max_tanks": 99}))
    assert "has no dates, so it has no now" in text_of(open_page(REPLAN))


def test_the_actuals_go_into_the_replan_and_the_data_moves_on_with_its_release():
    released()
    slow = Actual(item="A", quantity=200, start=at(MON, 6), end=at(MON, 12))
    record_within(Store(), reported([slow]), "typed")
    app = open_page(REPLAN)
    assert "is off the plan, by its actuals, and has 400 units left" in text_of(app)
    click(app, "Replan")
    assert plant_problem() == PROBLEM
    run = release(Store(), finish(Store(), newest().id))
    assert (plant_problem().plan_from, plant_problem().items[0].initial_stock) == (at(MON, 12), 200)
    assert "Everything ships as early as before." in text_of(open_page(REPLAN, run=run.id))


def test_an_upload_is_not_offered_for_undoing_once_a_replan_has_taken_it_in():
    released()
    uploads.upload(Store(), Store().latest(), (("Stock on hand.csv", b"Item,Quantity\nA,50\n"),))
    assert "Undo the upload" in [button.label for button in open_page(DATA).button]
    click(open_page(REPLAN), "Replan")
    release(Store(), finish(Store(), newest().id))
    assert "Undo the upload" not in [button.label for button in open_page(DATA).button]


def test_a_stock_list_holds_for_the_time_of_its_upload(monkeypatch):
    run = released()
    uploads.upload(
        Store(), Store().latest(), (("Stock on hand.csv", b"Item,Quantity,Batch\nA,50,B1\n"),)
    )
    monkeypatch.delenv("PLANNER_NOW")
    monkeypatch.setattr(replans, "on_plant_clock", lambda *_: at(MON, 10))
    new = replans.basis_of(Store(), run).running_plan().rest_at(at(MON, 12))
    assert new.problem.arrays.initial_stock.tolist() == [50 + 120, 0]
    assert new.has_news


def test_the_change_sheet_is_also_a_workbook_for_names_that_no_font_has():
    stop = LineDown(None, at(MON, 12), at(MON, 12) + timedelta(hours=4))
    run = finish(Store(), line_down(Store(), released(), stop))
    changes, report = replans.changes_of(Store(), run), check(run.problem, run.plan)
    book = load_workbook(
        BytesIO(pages_workbook(report, run.stamp, change_pages(changes, run.title)))
    )
    cells = [cell for row in book.worksheets[0].values for cell in row]
    assert "Line down Mon 2 Nov 12:00 to 16:00." in cells
    assert run.start.lots[0].id in cells
