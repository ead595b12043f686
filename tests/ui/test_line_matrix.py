"""A line's own changeovers as a matrix."""

import math

from planner import workbook
from planner.core.problem import Line, LineItem
from planner.ui.line_matrix import matrix_of, with_matrix
from tests.builders import make_problem

PROBLEM = make_problem(
    [[0], [0], [0]],
    lines=(Line(name="PET"), Line(name="Cans")),
    line_items=(
        *(LineItem(line="PET", item=item) for item in "ABC"),
        *(LineItem(line="Cans", item=item) for item in "AC"),
    ),
)


def edited(tables, line, measure, cells):
    matrix = matrix_of(tables, line, measure)
    for place, cell in cells.items():
        matrix.iat[place] = cell
    return tables | {"Line changeovers": with_matrix(tables, line, measure, matrix)}


def test_a_cell_changes_that_line_alone_and_clearing_it_leaves_no_row():
    tables = edited(workbook.tables_of(PROBLEM), "PET", "Cost", {(0, 2): 3.0})
    tables = edited(tables, "Cans", "Minutes", {(0, 2): 45.0, (1, 1): "x"})
    assert list(matrix_of(tables, "Cans", "Minutes"))[1:] == ["A", "C"]
    pet, cans = workbook.problem_of(tables).lines
    assert (cans.changeover_minutes[0][2], cans.changeover_minutes[2][0]) == (45, math.inf)
    assert (pet.changeover_minutes, pet.changeover_costs[0][1]) == (None, 3)
    cleared = edited(tables, "Cans", "Minutes", {(0, 2): None, (1, 1): None})
    assert cleared["Line changeovers"]["Line"].tolist() == ["PET"]
