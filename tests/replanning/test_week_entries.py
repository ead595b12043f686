"""What is typed or uploaded for next week."""

from operator import attrgetter

import pytest

from planner.core.errors import InputError
from planner.editing.next_period import next_period
from planner.planning import data, week_entries
from planner.plant_data.week_sheets import ACTUALS, DEMAND_AHEAD, NEW_PERIOD
from planner.replanning.count_file import count_from_file
from planner.replanning.cut import cut_at
from planner.replanning.demand_file import demand_from_file
from planner.replanning.totals import Totals
from planner.replanning.week_entries import Entries
from planner.runs.store import Store
from tests.builders import make_plan, make_problem
from tests.planning.steps import ended, enter
from tests.plant import put_plant
from tests.stored import as_on_restart

PROBLEM = make_problem([[1, 2, 3], [4, 5, 6]])
WEEK = cut_at(PROBLEM, make_plan())


def uploaded(text):
    source = ("demand.csv", text.encode())
    return demand_from_file(Entries(made={"A": 9}), source, WEEK, next_period(PROBLEM), {})


def counted(text):
    return count_from_file(Entries(counted={"A": 9}), ("count.csv", text.encode()), PROBLEM, {})


def saved_week():
    put_plant(PROBLEM)
    run = Store().get(Store().save_plan(PROBLEM, make_plan(), name="Base"))
    return lambda: ended(as_on_restart(Store()), run)


def test_entries_outlive_storing_and_blank_demand_is_zero():
    week = saved_week()
    enter(Store(), week(), ACTUALS, "Items", "A", "Made", "5")
    enter(Store(), week(), DEMAND_AHEAD, "Items", "A", NEW_PERIOD, "7")
    enter(Store(), week(), DEMAND_AHEAD, "Items", "B", week().rows.ids("Periods")["W2"], "", "5")
    assert week_entries.entries_of(week()).as_numbers(WEEK, "W4") == (
        Totals(made={"A": 5}),
        {("A", "W4"): 7, ("B", "W2"): 0},
    )


def test_the_entries_of_a_file_outlive_storing():
    week = saved_week()
    entries = Entries(counted={"A": 5.0}, new_demand={"A": 7.0}, revised={"W2": {"B": 0.0}})
    data.save(Store(), week_entries.entering(week(), week().typed, entries))
    assert week_entries.entries_of(week()) == entries


def test_an_actual_that_is_cleared_is_as_planned_again():
    week = saved_week()
    enter(Store(), week(), ACTUALS, "Items", "A", "Made", "5")
    enter(Store(), week(), ACTUALS, "Items", "A", "Made", "", was="5")
    assert week_entries.entries_of(week()) == Entries()


def test_cells_of_names_that_have_left_the_data_are_passed_over():
    entries = Entries(
        made={"Z": "lots"}, counted={"B": 3}, revised={"W9": {"A": 1}, "W2": {"Z": 1}}
    )
    assert entries.as_numbers(WEEK, None) == (Totals(counted={"B": 3}), {})


def test_text_in_place_of_a_number_is_named():
    with pytest.raises(InputError) as raised:
        Entries(made={"A": "some"}, new_demand={"B": "lots"}).as_numbers(WEEK, "W4")
    assert [fault.message for fault in raised.value.faults] == [
        "Made of 'A' is 'some'.",
        "The demand in W4 of 'B' is 'lots'.",
    ]


@pytest.mark.parametrize(
    "text", ["Item,W4\nA,70\nB,\n", "Item,Period,Quantity\nA,W4,30\nA,W4,40\n", "Item;w4\na;70\n"]
)
def test_a_file_for_the_new_period_leaves_the_others_alone(text):
    entries, told = attrgetter("entries", "told")(uploaded(text))
    assert entries == Entries(made={"A": 9}, new_demand={"A": 70, "B": 0})
    assert told[0] == "Taken from the file: the demand of W4."
    assert not any(period in " ".join(told) for period in ("W1", "W2", "W3"))


def test_a_longer_file_revises_open_periods_and_tells_what_was_left():
    entries, told = attrgetter("entries", "told")(
        uploaded("Item,W1,W2,W3,W4,W5\nA,1,20,30,40,50\nB,1,2,3,4,5\n")
    )
    assert entries.revised == {"W2": {"A": 20, "B": 2}, "W3": {"A": 30, "B": 3}}
    assert list(told) == [
        "Taken from the file: the demand of W2, W3, W4.",
        "Not taken, as the new plan has no such period: W1, W5.",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Item,W5\nA,1\nB,1\n", "only for W5"),
        ("Item,W4\nA,1\nZ,1\n", "'Z'"),
        ("Item,W4\nY,1\nZ,1\n", "none of this plant's items"),
        ("Item,W4\nA,-1\nB,1\n", "B2"),
    ],
)
def test_a_file_that_does_not_fit_is_refused(text, message):
    taken = uploaded(text)
    assert (taken.entries, message in str(InputError(taken.faults))) == (None, True)


@pytest.mark.parametrize(
    ("text", "stocks"),
    [
        ("Item,Counted stock\nB,7\nA,0\n", {"A": 0, "B": 7}),
        ("SKU;Bin;On hand\nb;X1;1,5\nB;X2;2\nTotal;;3,5\n", {"A": 9, "B": 3.5}),
        ("Product,Qty,Unit\nA,,units\nB,4,Units\n", {"A": 9, "B": 4}),
    ],
)
def test_a_count_is_matched_by_name_and_added_up(text, stocks):
    assert counted(text).entries == Entries(counted=stocks)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("Item,Count\nA,1\nZ,1\n", "cell A3: The item 'Z' is not in Items"),
        ("Item,Count\nA,-1\n", "cell B2"),
        ("Item,Count\nA,lots\n", "cell B2"),
        ("Item,Stock,Count\nA,1,2\n", "2 columns that could be the count"),
        ("Item,Count,Unit\nA,1,pallets\n", "The count is in 'pallets'"),
        ("Item,Count (pallets)\nA,1\n", "pallets"),
        ("Item,Count\nA,\n", "has no count"),
        ("Colour,Size\nRed,1\n", "no table of items"),
    ],
)
def test_a_count_that_does_not_fit_is_refused(text, message):
    taken = counted(text)
    assert taken.entries is None
    assert message in str(InputError(taken.faults))
