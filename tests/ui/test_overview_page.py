"""The overview on screen, and adherence on its way into the files."""

from pypdf import PdfReader

from planner.cli import main
from planner.core.actuals import reported
from planner.core.problem import Actual
from planner.planning.actuals import record_within
from planner.reports.overview import NO_ACTUALS
from planner.runs.store import Store, writing
from planner.ui.menu import OVERVIEW
from tests.builders import make_plan
from tests.core.clock_plants import MON, WEEKDAYS, at, dated
from tests.plant import put_plant
from tests.ui.pages import open_page, saved_run, text_of


def release():
    problem = dated([[4000, 5400]], shifts=WEEKDAYS, first=at(3640))
    put_plant(problem)
    plan = make_plan(("W1", "A", 4600), ("W2", "A", 4800))
    Store().release(Store().save_plan(problem, plan, name="The plan"))


def test_without_a_release_it_says_what_to_do():
    saved_run()
    assert "There is no released plan yet" in text_of(open_page(OVERVIEW))


def test_it_is_for_the_released_plan_unless_the_link_names_a_run():
    release()
    text = text_of(open_page(OVERVIEW))
    assert "**The plan** · Version 1" in text and NO_ACTUALS in text
    assert "builds about 600 units ahead of the peak in W2" in text
    assert "| Line load | 96% | 100% | 98% |" in text
    assert "**Other** · Not released" in text_of(open_page(OVERVIEW, run=saved_run("Other")))
    text = text_of(open_page(OVERVIEW, run="gone"))
    assert "not among the saved runs" in text and "**The plan**" in text


def test_the_record_s_adherence_reaches_the_screen_and_the_pack(tmp_path):
    release()
    row = Actual(item="A", quantity=360, start=at(3640 + MON, 6), end=at(3640 + MON, 14))
    with writing(Store()) as writer:
        record_within(writer, reported([row]), "a test")
    assert "In W1, adherence is 75%." in text_of(open_page(OVERVIEW))
    assert main(["runs", "released", "-o", str(tmp_path / "pack.pdf")]) == 0
    assert "In W1, adherence is 75%." in PdfReader(tmp_path / "pack.pdf").pages[-1].extract_text()
