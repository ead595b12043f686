"""A line's own changeovers as a matrix."""

import math

from planner import workbook
from planner.core.problem import Line, LineItem
from planner.plant_data.changes import changed
from planner.plant_data.edits import typed_changes
from planner.plant_data.grid import TypedCell, Typing
from planner.plant_data.tables import tables_of
from planner.plant_data.views import TableView, grid_of
from tests.builders import make_problem
from tests.plant_data.test_edits import data_of
from tests.workbook.files import column

PROBLEM = make_problem(
    [[0], [0], [0]],
    lines=(Line(name="PET"), Line(name="Cans")),
    line_items=(
        *(LineItem(line="PET", item=item) for item in "ABC"),
        *(LineItem(line="Cans", item=item) for item in "AC"),
    ),
)


def view_of(data, line, measure):
    return TableView("Line changeovers", data.ids("Lines")[line], measure)


def edited(data, line, measure, texts):
    """``texts`` are by the place of their cell in the grid."""
    view = view_of(data, line, measure)
    grid = grid_of(data, view)
    rows = list(grid.rows)
    cells = tuple(
        TypedCell(rows[down], grid.columns[across].id, grid.rows[rows[down]][across], text)
        for (down, across), text in texts.items()
    )
    return changed(data, typed_changes(data, view, Typing(cells)))


def test_a_cell_changes_that_line_alone_and_clearing_it_leaves_no_row():
    data = edited(data_of(PROBLEM), "PET", "Cost", {(0, 2): "3"})
    data = edited(data, "Cans", "Minutes", {(0, 2): "45", (1, 1): "x"})
    grid = grid_of(data, view_of(data, "Cans", "Minutes"))
    assert [one.label for one in grid.columns[1:]] == ["A", "C"]
    assert list(grid.rows.values()) == [["A", "", "45"], ["C", "x", ""]]
    pet, cans = workbook.problem_of(tables_of(data)).lines
    assert (cans.changeover_minutes[0][2], cans.changeover_minutes[2][0]) == (45, math.inf)
    assert (pet.changeover_minutes, pet.changeover_costs[0][1]) == (None, 3)
    cleared = edited(data, "Cans", "Minutes", {(0, 2): "", (1, 1): ""})
    assert column(tables_of(cleared)["Line changeovers"], "Line") == ["PET"]
