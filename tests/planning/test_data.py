"""Edits, uploads and undo."""

import pytest

from planner.core.problem import Line, LineItem, Pin
from planner.planning import data, uploads
from planner.plant_data.grid import Deleting, TypedCell, Typing
from planner.plant_data.views import TableView, grid_of
from planner.runs import ChangeSet, DataConflict
from tests.planning.steps import small_plant, store_of, type_in
from tests.plant import plant_problem, put_plant

DEMAND = ("demand.csv", b"Item,W1,W2,W3\nA,1,2,3\nB,4,5,6\n")
PLANT = small_plant()


@pytest.fixture
def first():
    put_plant(PLANT)
    return store_of("first")


@pytest.fixture
def second():
    return store_of("second")


def deleting(seen, sheet, name):
    grid = grid_of(seen.data, TableView(sheet))
    row = seen.data.ids(sheet)[name]
    return Deleting({row: dict(zip((c.id for c in grid.columns), grid.rows[row], strict=True))})


def delete(store, sheet, name, seen=None):
    picked = deleting(seen or store.latest(), sheet, name)
    return data.save(store, data.deletion(store, data.PLANT, sheet, picked))


def test_two_people_in_one_cell_are_shown_both_values_and_who_set_the_other(first, second):
    seen = second.latest()
    type_in(first, "Demand", "A", "W1", "11")
    type_in(second, "Demand", "B", "W1", "44", seen)
    with pytest.raises(DataConflict) as refused:
        type_in(second, "Demand", "A", "W1", "12", seen)
    (clash,) = refused.value.clashes
    assert (clash.table, clash.cell, clash.theirs, clash.mine) == ("Demand", "A in W1", "11", "12")
    assert clash.by.startswith("by first on ")
    assert [row[0] for row in plant_problem().demand] == [11, 44]
    data.save(second, refused.value.if_mine)
    assert [row[0] for row in plant_problem().demand] == [12, 44]


def test_a_choice_does_not_cover_a_value_that_came_after_it_was_shown(first, second):
    seen = second.latest()
    type_in(first, "Demand", "A", "W1", "11")
    with pytest.raises(DataConflict) as refused:
        type_in(second, "Demand", "A", "W1", "12", seen)
    type_in(first, "Demand", "A", "W1", "13")
    with pytest.raises(DataConflict):
        data.save(second, refused.value.if_mine)


@pytest.mark.parametrize("column", ["Holding cost", "Max cover"])  # one filled, and one blank
def test_a_row_that_a_colleague_has_just_edited_is_not_deleted_unasked(first, second, column):
    seen = second.latest()
    type_in(first, "Items", "B", column, "7")
    with pytest.raises(DataConflict) as refused:
        delete(second, "Items", "B", seen)
    assert [(c.cell, c.theirs) for c in refused.value.clashes] == [(f"{column} of B", "7")]
    assert refused.value.if_theirs.changes == ()
    data.save(second, refused.value.if_mine)
    assert plant_problem() == small_plant(PLANT.demand[:1])


def test_an_entry_in_a_deleted_row_is_kept_for_when_the_row_is_back(first, second):
    seen = second.latest()
    deletion = delete(first, "Items", "B")
    with pytest.raises(DataConflict) as refused:
        type_in(second, "Demand", "B", "W2", "55", seen)
    (clash,) = refused.value.clashes
    assert (clash.cell, clash.theirs, clash.is_impossible) == ("B in W2", "B was deleted", True)
    assert second.in_words(refused.value.change_set) == ["Demand: B in W2 from 50 to 55."]
    data.save(second, data.undoing(second, deletion.id))
    data.save(second, refused.value.change_set)
    assert plant_problem().demand[1] == (40, 55, 60)


def test_undoing_an_upload_keeps_later_edits_and_needs_no_open_page(first, second):
    uploads.upload(first, first.latest(), (DEMAND,))
    type_in(second, "Items", "A", "Holding cost", "3")
    data.save(second, data.undoing(second, data.source_of_data(second).version))
    assert plant_problem() == small_plant(items={"A": {"holding_cost": 3}})
    assert data.source_of_data(second).subject == "plant.xlsx"


def test_undoing_an_upload_asks_about_its_cells_that_were_edited_since(first):
    upload = uploads.upload(first, first.latest(), (DEMAND,))
    type_in(first, "Demand", "A", "W2", "99")
    with pytest.raises(DataConflict) as refused:
        data.save(first, data.undoing(first, upload.version))
    data.save(first, refused.value.if_theirs)
    assert plant_problem().demand == ((10, 99, 30), (40, 50, 60))


def test_an_upload_from_a_stale_page_asks_also_where_the_file_has_the_old_value(first, second):
    seen = second.latest()
    type_in(first, "Demand", "A", "W1", "11")
    files = (("demand.csv", b"Item,W1,W2,W3\nA,10,2,3\nB,4,5,6\n"),)
    upload = uploads.upload(second, seen, files)
    assert (upload.is_in_use, plant_problem().demand[0]) == (False, (11, 20, 30))
    with pytest.raises(DataConflict) as refused:
        second.require_no_clash(upload.refused)
    assert uploads.settle(second, upload, refused.value.if_mine).is_in_use
    assert plant_problem().demand[0] == (10, 2, 3)


def test_an_answer_after_typing_changes_only_what_it_reads_otherwise(second):
    files = (("first.csv", DEMAND[1]), ("changeover times.csv", b"From,A,B\nA,0,15\nB,25,0\n"))
    upload = uploads.take_in(second, uploads.upload(second, second.latest(), files))
    type_in(second, "Items", "A", "Holding cost", "3")
    typed = second.latest().data.sheets
    (question,) = upload.reading.questions
    assert uploads.answer(second, upload, {question.key: "Demand"}, False).is_in_use
    assert second.latest().data.sheets == typed


def test_another_plants_file_waits_to_be_asked_also_while_the_data_has_a_fault(first):
    spoilt = type_in(first, "Demand", "A", "W1", "plenty")
    upload = uploads.upload(first, spoilt, (("demand.csv", b"Item,W1\nTonic,5\n"),))
    assert (upload.is_in_use, upload.removes_rows, first.latest()) == (False, True, spoilt)


def test_an_items_file_without_an_item_asks_and_then_takes_its_rows_along(first):
    put_plant(small_plant(pins=(Pin(period="W1", item="B"),)))
    text = b"Item,Syrup,Minutes per unit,Syrup per unit,Holding cost,Backorder cost\nA,S,1,1,1,100"
    upload = uploads.upload(first, first.latest(), (("items.csv", text),))
    assert (upload.is_in_use, upload.faults) == (False, ())
    uploads.take_in(first, upload)
    assert plant_problem() == small_plant(PLANT.demand[:1])


def test_an_old_undo_brings_back_a_line_with_all_that_went_with_it(first):
    lines = (Line(name="PET"), Line(name="Cans"))
    speeds = tuple(LineItem(line=line.name, item=item) for line in lines for item in "AB")
    plant = small_plant(lines=lines, line_items=speeds)
    put_plant(plant)
    deletion = delete(first, "Lines", "PET")
    assert plant_problem().line_items == speeds[2:]
    data.save(first, data.undoing(first, deletion.id))
    assert plant_problem() == plant


def test_the_editors_undo_has_ones_own_standing_edits_after_a_reload(first, second):
    one, two, three = (type_in(first, "Demand", "A", week, "7").id for week in ("W1", "W2", "W3"))
    type_in(second, "Demand", "B", "W1", "7")
    data.save(first, data.undoing(first, three))
    undone = data.save(first, data.undoing(first, two))
    redone = data.save(first, data.undoing(first, undone.id))
    assert data.own_edits(first, data.PLANT) == [one, redone.id]
    assert plant_problem().demand[0] == (7, 7, 30)


def test_any_version_is_told_from_its_neighbours_and_brought_back(first):
    type_in(first, "Items", "A", "Item", "Cola")
    uploads.upload(
        first, first.latest(), (("demand.csv", b"Item,W2,W3,W4\nCola,1,2,3\nB,4,5,6\n"),)
    )
    upload, rename, _ = first.history()
    assert rename.detail == "Items: A renamed Cola."
    assert (
        upload.detail == "Periods: W4 added; W1 deleted. Demand: 8 values changed, 189 less in all."
    )
    data.save(first, data.bringing_back(first, rename))
    assert first.latest().data.sheets == first.version(rename.version).data.sheets


def test_versions_read_the_same_from_the_file_as_from_memory(first, monkeypatch):
    from planner.runs import version_rows

    monkeypatch.setattr(version_rows, "_MOST_REPLAYED", 120)  # so that some are stored whole
    made = [type_in(first, "Demand", "A", "W1", str(number)) for number in range(7)]
    for version in made:
        version_rows._cached.clear()
        assert first.version(version.id).data.sheets == version.data.sheets


def test_undoing_a_deletion_does_not_list_a_row_twice_that_was_typed_in_again(first):
    deletion = delete(first, "Periods", "W3")
    typing = Typing((TypedCell("new", "Period", "", "W3"),), ("new",))
    data.type_into(first, data.PLANT, TableView("Periods"), typing)
    data.save(first, data.undoing(first, deletion.id))
    assert plant_problem() == PLANT


def test_files_that_drop_a_period_say_that_its_other_rows_go_too(first):
    put_plant(small_plant(pins=(Pin(period="W1", item="B"),)))
    periods = ("periods.csv", b"Period,Capacity minutes,Max tanks\nW2,1000,10\nW3,1000,10\n")
    upload = uploads.upload(first, first.latest(), (periods,))
    assert (upload.is_in_use, upload.removes_rows, upload.faults) == (False, True, ())
    assert "Pins: W1, B deleted." in first.in_words(ChangeSet(upload.changes))
