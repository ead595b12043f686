"""The line over the tables tells of a slip in an order's date."""

import pytest

from planner.runs.store import Store
from planner.ui import page
from tests.planning.steps import type_in
from tests.plant import put_plant
from tests.ui.pages import open_page
from tests.workbook.test_doubtful_lists import BY_DAY


def line_after_typing(due):
    put_plant(BY_DAY.problem)
    type_in(Store(), "Orders", "007", "Due", due)
    texts = (markdown.value for markdown in open_page(page.DATA).markdown)
    return next(t for t in texts if "Ready to plan" in t or "to fix" in t).replace("\\", "")


@pytest.mark.parametrize(("due", "is_named"), [("2072-01-08", True), ("2026-11-20", False)])
def test_a_far_off_order_is_named(due, is_named):
    line = line_after_typing(due)
    assert (f"order 007 (Cola, {due})" in line) == is_named
    assert line.startswith(":green") != is_named


def test_an_ambiguous_date_says_which_form_to_type():
    assert "Write the year first, as 2027-01-08" in line_after_typing("08.01.2027")
