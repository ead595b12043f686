"""What other programs read: the JSON and the production orders."""

import csv
import io
import json
from dataclasses import replace
from datetime import datetime

import pytest

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.reports.orders_csv import orders_csv
from planner.reports.result_json import report_json, strict_json
from planner.reports.stamp import Stamp
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import dated, room
from tests.reports.plants import ROOM_PLAN, at, room_evaluation, room_plant


def json_of(problem, plan):
    return json.loads(strict_json(report_json(check(problem, plan))))


def orders(evaluation, stamp=None):
    text = orders_csv(evaluation, stamp or Stamp()).decode("utf-8-sig")
    return list(csv.DictReader(io.StringIO(text)))


def test_lots_and_batches_are_on_one_clock():
    data = json_of(room_plant(), ROOM_PLAN)
    lot = {"period": "W1", "item": "A", "quantity": 900, "line": "PET", "start": 360, "end": 1320}
    times = {"starts": "2026-11-02T06:00:00", "ends": "2026-11-02T22:00:00", "not_before": None}
    assert data["lots"][0] == lot | times | {"id": "HV3WF-ZSGNY"}
    batch = {"period": "W1", "tank": "T1", "syrup": "S", "line": "PET", "litres": 600}
    assert data["batches"][0] == batch | {"mix": 300, "ready": 360, "first_draw": 360, "empty": 960}
    purchase = {"material": "Preform", "quantity": 150, "needed": "W2", "order_by": "W1"}
    assert purchase in data["purchases"]
    assert {"production", "overflow", "excess", "closing"} < set(data["cost"])
    assert data["cost"]["cleaning"] == 7


def test_a_plant_without_the_new_rules_has_their_keys_empty():
    data = json_of(make_problem([[5]]), make_plan(("W1", "A", 5)))
    assert (data["lots"][0]["line"], data["batches"], data["purchases"]) == (None, [], [])
    assert (data["lots"][0]["starts"], data["lots"][0]["ends"]) == (None, None)
    assert (data["held"], data["discarded"]) == ([], [])
    assert report_json(None).keys() == data.keys()


def test_syrup_from_before_is_listed_as_drawn_and_as_discarded():
    tanks = room({"holds": "S", "litres_left": 500}, {"holds": "T", "litres_left": 80}, keeps=24)
    data = json_of(dated(**tanks), make_plan(("W1", "A", 200)))
    assert [(x["tank"], x["litres"], x["empty"]) for x in data["held"]] == [("K1", 200, 200)]
    assert data["batches"] == []
    assert data["discarded"] == [
        {"tank": "K1", "syrup": "S", "litres": 300},
        {"tank": "K2", "syrup": "T", "litres": 80},
    ]


def test_times_are_those_of_the_wall_clock_after_the_clocks_go_back():
    problem = dated([[0]], first=datetime(2026, 10, 19), time_zone="Europe/Berlin")
    sunday = datetime(2026, 10, 25)
    (lot,) = json_of(problem, make_plan(("W1", "A", 360, None, sunday)))["lots"]
    assert (lot["not_before"], lot["starts"]) == ("2026-10-25T00:00:00",) * 2
    assert (lot["ends"], lot["end"] - lot["start"]) == ("2026-10-25T05:00:00", 360)


def test_only_the_second_pass_of_a_repeated_hour_has_an_offset():
    problem = dated([[0]], first=datetime(2026, 10, 19), time_zone="Europe/Berlin")
    first_pass = datetime(2026, 10, 25, 2, 30)
    (lot,) = json_of(problem, make_plan(("W1", "A", 60, None, first_pass)))["lots"]
    assert (lot["starts"], lot["ends"]) == ("2026-10-25T02:30:00", "2026-10-25T02:30:00+01:00")


def test_there_is_an_order_for_each_lot():
    listed = orders(room_evaluation(), Stamp("Mine", at(0, 5), 3))
    assert len(listed) == 4
    assert listed[2] == {
        "Order": "XF2TK-YC7T6",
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
