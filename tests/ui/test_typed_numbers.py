"""Numbers in the editor's cells."""

import pytest

from planner.generator import showcase_sample
from planner.plant_data.changes import changed
from planner.plant_data.edits import typed_changes
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.tables import problem_in, tables_of
from planner.plant_data.typed_values import mark_proven_by
from planner.plant_data.views import TableView, grid_of
from planner.workbook import schema
from tests.builders import make_problem
from tests.plant_data.test_edits import data_of, typed


def with_changeover(first_item, text):
    data = typed(data_of(make_problem([[0], [0]])), "Items", "A", "Item", first_item)
    return typed(data, schema.TIMES, first_item, "B", text)


def typed_again(data, sheet, mark):
    """Return the data after pasting over a table all that its grid shows."""
    grid = grid_of(data, TableView(sheet))
    cells = tuple(
        TypedCell(row, column.id, text, text)
        for row, texts in grid.rows.items()
        for column, text in zip(grid.columns, texts, strict=True)
        if column.is_editable
    )
    return changed(data, typed_changes(data, TableView(sheet), Typing(cells), mark))


@pytest.mark.parametrize(
    ("text", "value"),
    [("1,5", 1.5), ("1.401,40", 1401.4), ("1 200", 1200), ("0:45", 45), ("x", "x"), ("-3", "-3")],
)
def test_typed_numbers_are_read_as_in_a_file(text, value):
    assert tables_of(with_changeover("007", text))[schema.TIMES].rows[0] == ["007", 0, value]


def test_the_editors_own_numbers_mean_the_same_whatever_the_users_decimal_mark():
    data = with_changeover("1.125", "1.1250")
    for sheet in (schema.ITEMS, schema.TIMES):
        data = typed_again(data, sheet, ",")
    assert tables_of(data)[schema.TIMES].rows[0] == ["1.125", 0, 1.125]


@pytest.mark.parametrize(
    ("texts", "mark"),
    [(["0.26", "1,5"], ","), (["1,200.5"], "."), (["0.26", "1.200"], None), (["1,200"], None)],
)
def test_only_what_the_user_typed_proves_a_decimal_mark(texts, mark):
    assert mark_proven_by(texts) == mark


def test_every_table_comes_back_from_the_editor_as_it_went_in():
    data = before = data_of(showcase_sample())
    for sheet in schema.SHEETS:
        data = typed_again(data, sheet, ",")
    assert (problem_in(data)[0], data.sheets) == (showcase_sample(), before.sheets)
