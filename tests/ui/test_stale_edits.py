"""Putting one window's edits into tables that another has changed."""

import pytest

from planner.planning import data
from planner.plant_data.grid import Deleting, TypedCell, Typing
from planner.plant_data.tables import tables_of
from planner.plant_data.views import TableView
from planner.runs import DataConflict
from planner.runs.store import Store
from tests.builders import make_problem
from tests.planning.steps import type_in
from tests.plant import put_plant


@pytest.fixture
def seen():
    """What the stale window shows."""
    return put_plant(make_problem([[1, 2], [3, 4], [5, 6]]))


def demand():
    return tables_of(Store().latest().data)["Demand"].rows


def add_item(name):
    entry = Typing((TypedCell(f"row of {name}", "Item", "", name),), (f"row of {name}",))
    data.type_into(Store(), data.PLANT, TableView("Items"), entry)


def delete(seen, sheet, name):
    rows = Deleting({seen.data.ids(sheet)[name]: {}})
    data.save(Store(), data.deletion(Store(), data.PLANT, sheet, rows))


def test_an_edit_follows_its_row_and_keeps_the_other_windows(seen):
    delete(seen, "Items", "A")
    type_in(Store(), "Demand", "C", "W2", "60")
    type_in(Store(), "Items", "C", "Item", "Renamed")
    type_in(Store(), "Demand", "C", "W1", "50", seen)
    assert demand() == [["B", 3, 4], ["Renamed", 50, 60]]


def test_rows_are_added_and_deleted_beside_the_other_windows(seen):
    add_item("E")
    delete(seen, "Items", "A")
    add_item("D")
    assert demand() == [["B", 3, 4], ["C", 5, 6], ["E", None, None], ["D", None, None]]


def test_of_two_edits_to_one_cell_the_later_names_the_earlier_and_waits(seen):
    type_in(Store(), "Demand", "A", "W1", "99")
    with pytest.raises(DataConflict) as raised:
        type_in(Store(), "Demand", "A", "W1", "10", seen)
    assert [(c.cell, c.theirs, c.mine) for c in raised.value.clashes] == [("A in W1", "99", "10")]
    assert demand()[0] == ["A", 99, 2]
    data.save(Store(), raised.value.if_mine)
    assert demand()[0] == ["A", 10, 2]


@pytest.mark.parametrize(("item", "period", "gone"), [("A", "W1", "W1"), ("B", "W2", "B")])
def test_an_edit_whose_row_or_column_is_gone_is_named_and_lands_nowhere_else(
    seen, item, period, gone
):
    delete(seen, "Periods", "W1")
    delete(seen, "Items", "B")
    add_item("Z")
    with pytest.raises(DataConflict) as raised:
        type_in(Store(), "Demand", item, period, "40", seen)
    (clash,) = raised.value.clashes
    assert (clash.theirs, clash.mine, clash.is_impossible) == (f"{gone} was deleted", "40", True)
    data.save(Store(), raised.value.if_mine)
    assert demand() == [["A", 2], ["C", 6], ["Z", None]]
