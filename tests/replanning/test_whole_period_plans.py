"""A plan of the planner's own, uploaded on Wednesday at 14:00. A is done, and 470 of B."""

import pytest

from planner.core.checker import check
from planner.replanning.cut import cut_at
from planner.replanning.replan import replan
from planner.replanning.whole_period_plans import (
    is_for_whole_period,
    less_what_is_filled,
    taken_off_in_words,
)
from tests.builders import make_plan
from tests.planning.running import LOTS, NOW, running_plant, sizes

WHOLE = make_plan(*LOTS)


@pytest.fixture
def rest():
    return replan(cut_at(running_plant(), WHOLE, NOW))


def test_what_is_filled_comes_off_a_plan_for_the_whole_week(rest):
    cut = less_what_is_filled(rest.problem, WHOLE)
    assert sizes(cut) == [("W1", "B", 250), *LOTS[2:]]
    assert check(rest.problem, cut).is_valid
    assert "is taken off your lots in W1: 2,390" in taken_off_in_words(rest.problem, WHOLE, cut)


def test_a_lot_that_is_all_but_filled_is_done(rest):
    own = make_plan(("W1", "A", 1930), ("W1", "C", 50))
    assert sizes(less_what_is_filled(rest.problem, own)) == [("W1", "C", 50)]


def test_an_edited_download_of_the_rest_is_not_taken_for_the_whole_week(rest):
    edited = make_plan(("W1", "B", 400), ("W1", "C", 600), ("W1", "A", 200))
    assert is_for_whole_period(rest.problem, WHOLE, rest.start)
    assert not is_for_whole_period(rest.problem, edited, rest.start)
