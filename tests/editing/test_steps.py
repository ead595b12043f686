from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.plan import Lot
from planner.core.problem import Pin
from planner.editing import steps
from planner.editing.draft import PlanState, Touch
from tests.builders import make_plan, make_problem

PROBLEM = make_problem([[10, 40], [20, 0]])
PIN = Pin(period="W1", item="A", quantity=50)
START = PlanState(make_plan(("W1", "A", 50), ("W1", "B", 20)), (PIN,))


def test_a_pinned_quantity_follows_its_lot_and_goes_with_it():
    assert steps.resized(PROBLEM, START, 0, 60).pins == (replace(PIN, quantity=60),)
    assert steps.resized(PROBLEM, START, 1, 60).pins == (PIN,)
    assert steps.removed(PROBLEM, START, 0).pins == ()


def test_a_pinned_lot_cut_to_nothing_still_keeps_its_pin():
    version = steps.resized(PROBLEM, START, 0, 0)
    assert check(replace(PROBLEM, pins=version.pins), version.plan).is_valid


def test_a_split_keeps_the_total():
    version = steps.split(PROBLEM, START, 0, Lot("W2", "A", 40), None)
    assert version.plan == make_plan(("W1", "A", 10), ("W1", "B", 20), ("W2", "A", 40))
    assert version.touches == (Touch("W1", None, "A"), Touch("W2", None, "A"))


@pytest.mark.parametrize(
    ("part", "words"),
    [
        (Lot("W2", "A", 50), "less than the lot's 50"),
        (Lot("W2", "A", 0), "more than 0"),
        (Lot("W1", "A", 5), "allows 1 run of an item in a period"),
    ],
)
def test_a_split_that_is_none_is_refused(part, words):
    with pytest.raises(InputError, match=words):
        steps.split(PROBLEM, START, 0, part, None)


def test_a_slip_of_the_hand_is_refused():
    with pytest.raises(InputError, match="Check the number"):
        steps.resized(PROBLEM, START, 0, 5e9)


def test_a_position_once_chosen_is_remembered_through_later_edits():
    version = steps.resized(PROBLEM, steps.moved(PROBLEM, START, 1, "W1", None, 1), 0, 25)
    assert version.touches == (Touch("W1", None, "B", is_placed=True),)
