from datetime import date

import numpy as np
import pytest

from planner.core.evaluation import evaluate
from planner.reports import tables
from planner.reports.cover import cover_of
from tests.builders import make_plan, make_problem
from tests.reports.plants import at, room_evaluation


def records(table):
    return [tuple(row) for row in table.itertuples(index=False)]


def test_the_schedule_has_each_line_s_times_and_stops():
    table = tables.schedule_table(room_evaluation())
    assert records(table[["Line", "No.", "Filling starts", "Filling ends", "Note"]])[:3] == [
        ("PET", 1, at(0, 6), at(0, 22), "Clean line; Waits 1.0 h for T1"),
        ("Cans", 1, at(0, 6), at(0, 9, 30), "Clean line; 1 cleaning"),
        ("Cans", 2, at(0, 9, 40), at(0, 10, 40), ""),
    ]


def test_times_are_rounded_to_the_nearest_minute():
    evaluation = evaluate(make_problem([[9]]), make_plan(("W1", "A", 9.6)))
    assert tables.schedule_table(evaluation)["Filling ends (minute)"].tolist() == [10]


def test_the_load_is_by_period_and_line():
    table = tables.load_table(room_evaluation())
    assert records(
        table[["Period", "Line", "Filling hours", "Cleaning hours", "Waiting hours"]]
    ) == [
        ("W1", "PET", 15, 0, 1),
        ("W1", "Cans", 4, 0.5, 0),
        ("W2", "PET", 200 / 60, 0, 0),
        ("W2", "Cans", 0, 0, 0),
    ]


def test_every_kind_of_cost_is_in_its_period_and_the_lines_have_their_own():
    space = {"capacity_minutes": 1920, "warehouse_space": 0, "overflow_cost": 1}
    evaluation = room_evaluation(has_shifts=False, item={"unit_cost": 2}, period=space)
    total = tables.cost_by_period_table(evaluation)["Total"].sum()
    assert total == evaluation.cost.total == 8000 + 10 + 7 + 2 * 1340
    assert records(tables.cost_by_line_table(evaluation)) == [
        ("PET", 0, 2200, 0, 2200),
        ("Cans", 10, 480, 7, 497),
    ]


def test_late_items_are_listed_with_when_they_catch_up():
    plan = make_plan(("W1", "A", 10), ("W3", "B", 30), ("W1", "C", 1))
    evaluation = evaluate(make_problem([[10, 0, 5], [10, 20, 0], [1, 0, 0]]), plan)
    assert records(tables.late_table(evaluation)) == [
        ("B", "W1", 30, "W3", 0),
        ("A", "W3", 5, "Not in this plan", 5),
    ]


def test_cover_counts_the_demand_ahead_and_then_its_mean():
    item = {"safety_stock": 10, "safety_cost": 1, "closing_stock": 45, "max_cover": 2}
    problem = make_problem([[10, 20, 60]], item=item)
    cover = cover_of(evaluate(problem, make_plan(("W1", "A", 60), ("W3", "A", 120))))
    assert cover.periods.tolist() == [[1.5, 0.5, 3]]
    assert cover.least[0] == pytest.approx([0.5, 1 / 6, 1.5])
    assert cover.most.tolist() == [[2, 2, 2]]


def test_stock_that_no_demand_uses_up_has_no_cover_and_no_limit_is_no_column():
    evaluation = evaluate(make_problem([[0, 0]]), make_plan(("W2", "A", 5)))
    table = tables.stock_table(evaluation)
    assert table["Cover"][0] == 0
    assert np.isnan(table["Cover"][1])
    assert not {"Min cover", "Max cover"} & set(table)


@pytest.mark.parametrize(
    ("today", "status"), [(date(2026, 10, 30), "Order now"), (date(2026, 11, 3), "Overdue")]
)
def test_the_purchase_list_has_dates_and_tells_when_one_has_passed(today, status):
    monday, next_monday = date(2026, 11, 2), date(2026, 11, 9)
    assert sorted(records(tables.purchase_table(room_evaluation(), today))) == [
        ("Lid", 360, "", monday, monday, status, "W1", "W1"),
        ("Preform", 150, "pcs", monday, next_monday, status, "W1", "W2"),
    ]


def test_a_material_s_stock_is_projected_with_its_deliveries_and_purchases():
    assert records(tables.material_table(room_evaluation()))[:2] == [
        ("Preform", "pcs", "W1", 900, 0, 0, 900, 0),
        ("Preform", "pcs", "W2", 0, 50, 150, 200, 0),
    ]
