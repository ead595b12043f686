"""The data at a glance."""

import pytest

from planner.core.problem import Line, LineItem
from planner.editing.data_summary import Change, filling_minutes, largest_changes
from tests.builders import make_problem


def test_an_item_that_two_lines_make_is_shared_to_even_out_their_loads():
    speeds = [("PET", "A", 1), ("PET", "B", 1), ("Cans", "B", 2)]
    problem = make_problem(
        [[300], [600], [0]],
        lines=(Line(name="PET"), Line(name="Cans"), Line(name="Idle")),
        line_items=tuple(LineItem(line=m, item=j, minutes_per_unit=s) for m, j, s in speeds),
    )
    assert filling_minutes(problem)[:, 0] == pytest.approx([600, 600, 0], rel=0.01)


def test_demand_ranks_by_units_and_other_numbers_by_how_many_times():
    before = make_problem([[1, 500], [7, 7]])
    now = make_problem(
        [[9, 400, 3], [7, 7, 3]],
        items={"A": {"backorder_cost": 150}, "B": {"minutes_per_unit": 60}},
    )
    assert largest_changes(before, now) == [
        Change("Demand for A in W2", 500, 400),
        Change("Demand for A in W1", 1, 9),
        Change("Minutes per unit of B (Items)", 1, 60),
        Change("Backorder cost of A (Items)", 100, 150),
    ]
    assert largest_changes(before, before) == []
