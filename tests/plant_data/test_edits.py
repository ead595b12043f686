"""Rows have identities: a rename, a deletion and a new row are different changes."""

from dataclasses import replace
from datetime import datetime

import pytest

from planner.core.problem import Line, LineItem, Pin, Tank
from planner.plant_data import edits
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import changed
from planner.plant_data.grid import Deleting, TypedCell, Typing
from planner.plant_data.tables import problem_in, tables_of, with_problem
from planner.plant_data.views import TableView
from planner.plant_data.words import Labels, changes_in_words
from tests.planning.steps import small_plant, typing
from tests.runs.examples import plant_with_every_time, problem_with_every_sheet

FULL = problem_with_every_sheet()


def data_of(problem):
    return with_problem(NO_DATA, problem)


def typed(data, sheet, row, column, text):
    entry = typing(data, sheet, row, column, text)
    return changed(data, edits.typed_changes(data, TableView(sheet), entry))


def added(data, sheet, **texts):
    row = f"new {len(data.rows(sheet))}"
    cells = tuple(TypedCell(row, name.replace("_", " "), "", text) for name, text in texts.items())
    return changed(data, edits.typed_changes(data, TableView(sheet), Typing(cells, (row,))))


def deletion(data, sheet, name):
    return edits.deletion_changes(data, sheet, Deleting({data.ids(sheet)[name]: {}}))


def test_an_item_or_period_added_after_a_deletion_inherits_nothing():
    data = data_of(FULL)
    data = added(changed(data, deletion(data, "Items", "A")), "Items", Item="Tonic")
    tables = tables_of(data)
    assert tables["Demand"].rows == [["B", 20], ["Tonic", None]]
    assert (tables["Recipes"].rows, tables["Changeover times"].rows[1][1:]) == ([], [None, None])
    data = added(changed(data, deletion(data, "Periods", "W1")), "Periods", Period="W9")
    assert tables_of(data)["Demand"].rows == [["B", None], ["Tonic", None]]


def test_a_deletion_names_all_that_goes_with_it_and_leaves_sound_data():
    data = data_of(FULL)
    changes = deletion(data, "Lines", "L2")
    assert changes_in_words(changes, Labels(data)) == [
        "Lines: L2 deleted.",
        "Line items: L2, A and L2, B deleted.",
        "Line periods: L2, W1 deleted.",
        "Line changeovers: L2, A, A and L2, A, B and L2, B, B deleted.",
        "Syrup tanks: Lines of T1 from L1, L2 to L1.",
    ]
    for sheet, name in (("Lines", "L2"), ("Items", "B"), ("Materials", "Cap")):
        assert problem_in(changed(data, deletion(data, sheet, name)))[1] == ()


def test_a_tank_goes_with_its_only_line_and_is_not_piped_to_the_others():
    tanks = (Tank(name="T1", litres=500, lines=("L1",)), Tank(name="T2", litres=500, lines=("L2",)))
    data = data_of(replace(FULL, tanks=tanks))
    assert problem_in(changed(data, deletion(data, "Lines", "L2")))[0].tanks == tanks[:1]


def test_a_rename_by_clearing_and_typing_is_followed_and_the_blank_is_a_fault():
    data = typed(data_of(FULL), "Lines", "L1", "Line", "")
    assert [fault.message for fault in problem_in(data)[1]] == ["The line in row 1 has no name."]
    problem, _ = problem_in(typed(data, "Lines", "", "Line", "PET"))
    assert (problem.pins[0].line, problem.tanks[0].lines) == ("PET", ("PET", "L2"))


def test_a_name_typed_before_it_is_listed_is_followed_from_then_on():
    data = added(data_of(small_plant()), "Pins", Period="W1", Item="Tonic")
    data = typed(added(data, "Items", Item="Tonic"), "Items", "Tonic", "Item", "Soda")
    assert tables_of(data)["Pins"].rows[0][:2] == ["W1", "Soda"]


def test_a_corrected_typo_in_a_syrup_leaves_no_row():
    data = typed(data_of(small_plant()), "Items", "A", "Syrup", "Ss")
    assert list(data.names("Syrups").values()) == ["S", "Ss"]
    assert problem_in(typed(data, "Items", "A", "Syrup", "s"))[0] == small_plant()


def test_accepting_a_suggestion_makes_no_duplicate_row():
    lines = (Line(name="Glass line"), Line(name="Cans"))
    speeds = tuple(LineItem(line=line.name, item=item) for line in lines for item in "AB")
    data = data_of(small_plant(lines=lines, line_items=speeds))
    data = added(data, "Line items", Line="Glas line", Item="A", Min_lot="5")
    (suggestion,) = edits.suggestions(data, problem_in(data)[1])
    problem, _ = problem_in(changed(data, edits.accepted(data, suggestion)))
    assert problem.line_items == (replace(speeds[0], min_lot=5), *speeds[1:])


@pytest.mark.parametrize(("text", "mark", "value"), [("1,200", ".", 1200), ("1.200", ",", 1200)])
def test_an_unclear_number_is_kept_as_typed_and_holds_up_no_other_edit(text, mark, value):
    data = typed(typed(data_of(small_plant()), "Demand", "A", "W1", text), "Demand", "B", "W1", "7")
    assert problem_in(data)[0] is None
    data = changed(data, edits.with_decimal_mark(edits.unclear_numbers(data), mark))
    assert [row[0] for row in problem_in(data)[0].demand] == [value, 7]


def test_a_new_column_holds_values_for_the_rules():
    data = data_of(small_plant(pins=(Pin(period="W1", item="A"),)))
    data = typed(changed(data, edits.new_attribute(data, "Pack")), "Items", "B", "Pack", "Can")
    assert [item.attributes for item in problem_in(data)[0].items] == [(), (("Pack", "Can"),)]


def test_a_rename_to_another_rows_name_is_one_fault_and_mixes_up_nothing():
    data = typed(data_of(small_plant()), "Items", "B", "Item", "a")
    assert [fault.message for fault in problem_in(data)[1]] == [
        "'a' is listed twice, in rows 1 and 2."
    ]
    assert problem_in(typed(data, "Items", "a", "Item", "B"))[0] == small_plant()


def test_what_a_tank_holds_and_an_extra_shift_follow_their_syrup_and_line():
    data = typed(data_of(plant_with_every_time()), "Syrups", "S", "Syrup", "Cola")
    problem, _ = problem_in(typed(data, "Lines", "X", "Line", "PET"))
    assert (problem.tanks[0].holds, problem.tanks[0].for_line) == ("Cola", "PET")
    assert [shift.line for shift in problem.extra_shifts] == ["PET", None]

    problem, _ = problem_in(changed(data, deletion(data, "Lines", "X")))
    assert (problem.tanks[0].holds, problem.tanks[0].for_line) == ("Cola", None)
    assert [shift.line for shift in problem.extra_shifts] == [None]

    data = typed(data, "Items", "A", "Syrup", "T")
    problem, _ = problem_in(changed(data, deletion(data, "Syrups", "Cola")))
    assert problem.tanks[0] == Tank(name="K1", litres=20_000)


def test_a_typed_time_with_an_offset_is_converted():
    data = typed(
        data_of(plant_with_every_time()), "Syrup tanks", "K1", "Ready", "2026-11-01T12:00Z"
    )
    assert problem_in(data)[0].tanks[0].ready == datetime(2026, 11, 1, 9)
