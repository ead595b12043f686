"""What other programs read: the JSON and the production orders."""

import csv
import io
import json
from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.reports.orders_csv import orders_csv
from planner.reports.result_json import report_json, strict_json
from planner.reports.stamp import Stamp
from tests.builders import make_plan, make_problem
from tests.reports.plants import ROOM_PLAN, at, room_evaluation, room_plant


def json_of(problem, plan):
    return json.loads(strict_json(report_json(check(problem, plan))))


def orders(evaluation, stamp=None):
    text = orders_csv(evaluation, stamp or Stamp()).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_lots_and_batches_are_on_one_clock():
    data = json_of(room_plant(), ROOM_PLAN)
    lot = {"period": "W1", "item": "A", "quantity": 900, "line": "PET", "start": 360, "end": 1320}
    assert data["lots"][0] == lot
    batch = {"period": "W1", "tank": "T1", "syrup": "S", "line": "PET", "litres": 600}
    assert data["batches"][0] == batch | {"mix": 300, "ready": 360, "first_draw": 360, "empty": 960}
    purchase = {"material": "Preform", "quantity": 150, "needed": "W2", "order_by": "W1"}
    assert purchase in data["purchases"]
    assert {"production", "overflow", "excess", "closing"} < set(data["cost"])
    assert data["cost"]["cleaning"] == 7


def test_a_plant_without_the_new_rules_has_their_keys_empty():
    data = json_of(make_problem([[5]]), make_plan(("W1", "A", 5)))
    assert (data["lots"][0]["line"], data["batches"], data["purchases"]) == (None, [], [])
    assert report_json(None).keys() == data.keys()


def test_there_is_an_order_for_each_lot():
    listed = orders(room_evaluation(), Stamp("Mine", at(0, 5), 3))
    assert len(listed) == 4
    assert listed[2] == {
        "Order": "3",
        "Period": "W1",
        "Line": "Cans",
        "Item": "C",
        "Quantity": "60",
        "Unit": "cases",
        "Start": "2026-11-02 09:40",
        "End": "2026-11-02 10:40",
        "Plan": "Mine",
        "Version": "3",
    }


@pytest.mark.parametrize(
    ("name", "written"),
    [("=1+1", "'=1+1"), ("@a", "'@a"), ("-2", "'-2"), ('007, "big"; 可乐', '007, "big"; 可乐')],
)
def test_names_stay_text_and_a_setup_is_no_order(name, written):
    plain = make_problem([[5], [0]])
    problem = replace(plain, items=(replace(plain.items[0], name=name), plain.items[1]))
    evaluation = evaluate(problem, make_plan(("W1", name, 5), ("W1", "B", 0)))
    (order,) = orders(evaluation, Stamp(name))
    assert (order["Item"], order["Plan"], order["End (minute)"]) == (written, written, "5")
