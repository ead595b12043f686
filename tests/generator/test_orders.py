"""Synthetic orders, stock lists and exports."""

from dataclasses import replace
from datetime import date

import pytest

from planner import workbook
from planner.cli import main
from planner.generator import random_plant, three_line_sample
from planner.generator.exports import export_files
from planner.generator.samples import EXPORTS_FOLDER


@pytest.mark.parametrize(("items", "weekdays"), [(27, 5), (41, 7)])
def test_orders_come_on_top_of_the_same_plant(items, weekdays):
    plain, plant = random_plant(3, items=items), random_plant(3, items=items, orders=200)
    assert plant == random_plant(3, items=items, orders=200)
    assert len(plant.orders) == 200 and len(plant.shifts) == weekdays
    assert {order.due.weekday() for order in plant.orders[2:]} == set(range(weekdays))
    assert (plant.demand, plant.changeover_minutes) == (plain.demand, plain.changeover_minutes)
    assert (plant.arrays.lines[0].capacity == plain.arrays.lines[0].capacity).all()
    assert plant.arrays.demand.sum() == pytest.approx(plain.arrays.demand.sum(), rel=0.03)


def test_a_line_with_more_items_than_a_week_holds_cannot_have_orders():
    with pytest.raises(ValueError, match="need 2 lines"):
        random_plant(0, items=42, orders=10)


@pytest.mark.parametrize(("number", "lines"), [([], 30), (["7"], 7)])
def test_the_command_writes_so_many_order_lines(tmp_path, number, lines):
    assert (
        main(["generate", str(tmp_path), "--cases", "1", "--items", "6", "--orders", *number]) == 0
    )
    assert len(workbook.read(tmp_path / f"plant-6x5-orders{lines}-seed0.xlsx").orders) == lines


def test_the_three_line_sample_has_an_order_book_and_a_stock_list():
    plant = three_line_sample()
    days = [order.due.date() for order in plant.orders]
    assert len(days) == 120 and sum(day < date(2027, 3, 1) for day in days) == 2
    assert sum(day < date(2027, 3, 15) for day in days) > 80
    assert {order.customer for order in plant.orders if order.late_cost} == {"Supermarket A"}
    tonic = plant.arrays.item_index["Tonic 330 ml can"]  # it cannot be made in the first week
    assert next(x for x in plant.orders if "Tonic" in x.item).quantity == 2500
    assert plant.arrays.initial_stock[tonic] == 2240
    uses = plant.arrays.batch_uses
    assert sum(not use.is_free for use in uses) == sum(use.written_off > 0 for use in uses) == 1
    assert (
        plant.arrays.initial_stock >= replace(plant, stock_on_hand=()).arrays.initial_stock
    ).all()


def test_the_exports_are_what_the_generator_makes():
    """To renew them: planner samples sample_data --force."""
    for name, content in export_files(three_line_sample()).items():
        assert (EXPORTS_FOLDER / name).read_bytes().splitlines() == content.splitlines()


def test_the_plant_and_its_three_exports_read_as_the_sample():
    names = ("plant.xlsx", "orders.csv", "forecast.csv", "stock.csv")
    assert workbook.read(*(EXPORTS_FOLDER / name for name in names)) == three_line_sample()
