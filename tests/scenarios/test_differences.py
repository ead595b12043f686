import re
from dataclasses import fields, replace

import pytest

from planner.core.plan import Lot, Plan
from planner.core.problem import Pin
from planner.scenarios import line_time, supply, variants
from planner.scenarios.differences import describe_differences, input_differences
from planner.scenarios.moved_lots import moved_lots, moved_lots_table
from tests.builders import make_plan, make_problem
from tests.scenarios.builders import calendar_plant, plain_plant, ruled_plant, whole_plant


def test_the_same_plant_written_another_way_does_not_differ():
    plant = plain_plant()
    matrix = replace(plant, changeover_costs=plant.changeover_minutes, changeover_cost_per_minute=7)
    reversed_items = replace(plant, items=plant.items[::-1], demand=plant.demand[::-1])
    assert input_differences(plant, matrix, reversed_items) == []


def test_each_difference_has_the_value_of_every_problem():
    plant = plain_plant()
    [difference] = input_differences(plant, plant, replace(plant, tank_litres=1500))
    assert (difference.entry, difference.values) == ("Tank litres", (1000, 1000, 1500))


TABLES = ["items", "periods", "lines", "line_items", "line_periods", "syrups", "tanks"]


@pytest.mark.parametrize("table", [*TABLES, "materials", "recipes", "deliveries"])
def test_no_number_of_any_table_changes_unnoticed(table):
    plant = whole_plant()
    *others, record = getattr(plant, table)
    if table == "tanks":
        record = replace(record, holds="S", litres_left=5)
        plant = replace(plant, tanks=(*others, record))
    numbers = [f.name for f in fields(record) if re.fullmatch(r"[^[]*(float|int)\b.*", str(f.type))]
    overridden = {"min_lot", "startup_cost"} if table == "items" else set()
    assert numbers
    for name in set(numbers) - overridden:
        changed = replace(
            record, **{name: 0.5 if name == "scrap" else (getattr(record, name) or 1) + 1}
        )
        assert input_differences(plant, replace(plant, **{table: (*others, changed)})), name


def test_the_order_of_periods_is_a_difference():
    plant = make_problem([[5, 5]])
    differences = input_differences(plant, replace(plant, periods=plant.periods[::-1]))
    assert [d.entry for d in differences] == ["W1, Order", "W2, Order"]


@pytest.mark.parametrize(
    ("before", "change", "expected"),
    [
        (plain_plant(), lambda p: variants.scale_demand(p, 20), ["Demand: 5 entries, each +20%"]),
        (
            plain_plant(),
            lambda p: variants.scale_demand(p, 20, item="B"),
            ["Demand: B, W1 from 50 to 60"],
        ),
        (
            make_problem([[1] * 4], periods={"W2": {"capacity_minutes": 500}}),
            lambda p: line_time.add_hours(p, 8),
            ["Capacity minutes: 4 entries, each +480"],
        ),
        (ruled_plant(), variants.without_pins, ["Pins: W1, B, quantity 50 removed"]),
        (
            plain_plant(),
            lambda p: replace(p, pins=(Pin(period="W2", item="A"),)),
            ["Pins: W2, A, made added"],
        ),
        (
            calendar_plant(),
            line_time.without_downtime,
            [
                "Capacity minutes: W2 from 2,280 to 2,400",
                "Downtime: 2026-11-10 06:00 to 2026-11-10 08:00 removed",
            ],
        ),
        (
            plain_plant(),
            lambda p: make_problem([[100, 200], [50, 0]]),
            [
                "Items: C removed",
                "Demand: C, W1 (10) removed; C, W2 (10) removed",
                "Changeover times: 4 entries removed",
                "Changeover costs: 4 entries removed",
            ],
        ),
        (
            whole_plant(),
            lambda p: line_time.add_hours(p, -1, period="W1", line="Cans"),
            ["Capacity minutes: Cans, W1 from 2,000 to 1,940"],
        ),
        (
            whole_plant(),
            lambda p: variants.set_items(p, item="B", line="PET", min_lot=7),
            ["Min lot: PET, B from 5 to 7"],
        ),
        (
            calendar_plant(),
            lambda p: line_time.add_hours(p, 2, 50, period="W1"),
            [
                "Capacity minutes: W1 from 2,400 to 2,520",
                "Extra shifts: 2026-11-06 14:00 to 2026-11-06 16:00 added",
            ],
        ),
        (whole_plant(), lambda p: supply.without_tank(p, "T2"), ["Syrup tanks: T2 removed"]),
        (
            whole_plant(),
            lambda p: supply.delay_delivery(p, 1, delivery=("Preform", "W1")),
            ["Deliveries: Preform, W1 (400) removed; Preform, W2 (400) added"],
        ),
        (
            whole_plant(),
            variants.allow_changeovers,
            [
                "Changeover times: PET, B → A from forbidden to 30",
                "Changeover costs: PET, B → A from forbidden to 30",
            ],
        ),
    ],
)
def test_differences_in_words(before, change, expected):
    assert describe_differences(before, change(before)) == expected


def changes(before, after):
    return [(lot.item, lot.change) for lot in moved_lots(make_plan(*before), make_plan(*after))]


def week(period, items):
    return [(period, item, 10) for item in items]


def test_lots_that_only_slide_along_have_not_moved():
    assert changes(week("W1", "ABC"), week("W1", "DAC")) == [("D", "added"), ("B", "removed")]
    assert changes(week("W1", "ABCD"), week("W1", "BCDA")) == [("A", "reordered")]


def test_a_solver_s_noise_is_no_new_quantity():
    assert changes([("W1", "A", 10)], [("W1", "A", 10 + 1e-9)]) == []
    assert changes([("W1", "A", 10)], [("W1", "A", 11)]) == [("A", "resized")]


def test_an_item_that_runs_twice_in_a_period_keeps_its_lots_apart():
    before = week("W1", "ABA")
    assert changes(before, [*before[:2], ("W1", "A", 99)]) == [("A", "resized")]


def test_lots_are_matched_by_id_where_the_plans_share_one():
    first, b, second = (Lot("W1", x[0], n, id=x) for x, n in (("A1", 1), ("B1", 2), ("A2", 3)))
    found = moved_lots(Plan((first, b, second)), Plan((b, second, Lot("W2", "A", 1, id="A3"))))
    assert [(lot.change, (lot.before or lot.after).quantity) for lot in found] == [
        ("removed", 1),
        ("added", 1),
    ]


def test_lots_go_by_line():
    before = make_plan(("W1", "A", 1, "PET"), ("W1", "B", 2, "PET"), ("W1", "C", 3, "Cans"))
    after = make_plan(("W1", "C", 3, "Cans"), ("W1", "A", 1, "Cans"), ("W1", "B", 2, "PET"))
    (row,) = moved_lots_table(moved_lots(before, after)).to_numpy().tolist()
    assert row == ["A", "Moved", "W1", "W1", "PET", "Cans", 1, 2, 1, 1]


def test_a_lot_moves_to_the_nearest_period():
    before, after = make_plan(("W1", "A", 1), ("W4", "A", 4)), make_plan(("W3", "A", 5))
    table = moved_lots_table(moved_lots(before, after, ["W1", "W2", "W3", "W4"]))
    assert table["Change"].tolist() == ["Removed", "Moved"]
    assert table.iloc[1].tolist() == ["A", "Moved", "W4", "W3", 1, 1, 4, 5]


def test_periods_that_slide_along_after_a_dropped_one_are_no_difference():
    before = make_problem([[1, 2, 3]])
    after = replace(before, periods=before.periods[1:], demand=((2, 3),))
    assert describe_differences(before, after) == [
        "Periods: W1 removed",
        "Demand: A, W1 (1) removed",
    ]
