"""Unsound data is refused with its sheet, record and column; sound data at the limit is not."""

import math
from dataclasses import replace
from datetime import UTC, datetime

import numpy as np
import pytest

from planner.core.errors import InputError
from planner.core.problem import ChangeoverRule, Downtime, Pin, Shift, Syrup
from tests.builders import make_problem

DEMAND = [[1, 2], [3, 4]]
MON, NEXT_MON, LAST_MON = (datetime(2026, 11, day) for day in (2, 9, 16))
DATES = {"W1": {"start": MON, "end": NEXT_MON}, "W2": {"start": NEXT_MON, "end": LAST_MON}}
SHIFT = Shift(weekday=0, start_minute=0, end_minute=1000)
CALENDAR = {"periods": DATES, "shifts": (SHIFT,)}
RULE = ChangeoverRule(attribute="Item", from_value="A", to_value="*", minutes=5)


def faults(demand=DEMAND, **changes):
    with pytest.raises(InputError) as raised:
        make_problem(demand, **changes)
    assert all(fault.remedy for fault in raised.value.faults)
    return raised.value.faults


def places(*args, **changes):
    return [(fault.sheet, fault.record, fault.column) for fault in faults(*args, **changes)]


def second_week(**fields):
    return {"periods": DATES | {"W2": DATES["W2"] | fields}}


def rule(**fields):
    return {"changeover_rules": (replace(RULE, **fields),)}


@pytest.mark.parametrize("bad", [-1, math.nan, math.inf, 1e13, None, "12"])
def test_a_required_number_is_a_finite_number_from_zero(bad):
    assert places([[1, 2], [bad, 4]]) == [("Demand", 1, "W1")]
    assert places(items={"B": {"holding_cost": bad}}) == [("Items", 1, "Holding cost")]
    assert places(periods={"W2": {"max_tanks": bad}}) == [("Periods", 1, "Max tanks")]
    assert places(tank_litres=bad) == [("Settings", None, "Tank litres")]


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"syrups": (Syrup(name="S"),) * 2}, ("Syrups", 1, "Syrup")),
        ({"syrups": (Syrup(name="S"), Syrup(name=" "))}, ("Syrups", 1, "Syrup")),
        ({"syrups": (Syrup(name="S", min_litres=1000.1),)}, ("Syrups", 0, "Min litres")),
        ({"items": {"B": {"syrup": "T"}}}, ("Items", 1, "Syrup")),
        ({"items": {"B": {"syrup": None}}}, ("Items", 1, "Syrup")),
        ({"items": {"B": {"min_lot": 1000.1}}}, ("Items", 1, "Min lot")),
        ({"items": {"B": {"min_lot": 901, "lot_multiple": 300}}}, ("Items", 1, "Min lot")),
        ({"items": {"B": {"min_lot": 501, "syrup_per_unit": 20}}}, ("Items", 1, "Min lot")),
        ({"items": {"B": {"min_lot": 2001}}, "carry_over": True}, ("Items", 1, "Min lot")),
        ({"periods": {"W2": {"max_lots": 1.5}}}, ("Periods", 1, "Max lots")),
        ({"periods": {"W2": {"capacity_minutes": "9"}}}, ("Periods", 1, "Capacity minutes")),
        ({"periods": {"W2": {"capacity_minutes": None}}}, ("Periods", 1, "Capacity minutes")),
        (second_week(end=None), ("Periods", 1, "End")),
        (second_week(end=NEXT_MON), ("Periods", 1, "End")),
        (second_week(start=MON), ("Periods", 1, "Start")),
        (second_week(end=LAST_MON.replace(tzinfo=UTC)), ("Periods", 1, "End")),
        (CALENDAR | {"periods": {"W1": DATES["W1"]}}, ("Periods", 1, "Start")),
        (CALENDAR | second_week(capacity_minutes=1001), ("Periods", 1, "Capacity minutes")),
        (CALENDAR | {"shifts": (replace(SHIFT, weekday=7),)}, ("Shifts", 0, "Day")),
        (CALENDAR | {"shifts": (replace(SHIFT, end_minute=1441),)}, ("Shifts", 0, "To")),
        (CALENDAR | {"downtime": (Downtime(start=MON, end=MON),)}, ("Downtime", 0, "To")),
        ({"downtime": (Downtime(start=MON, end=NEXT_MON),)}, ("Downtime", 0, "From")),
        ({"tank_litres": 0}, ("Settings", None, "Tank litres")),
        ({"initial_item": "Z"}, ("Settings", None, "Initial item")),
        ({"combine_changeovers": "mean"}, ("Settings", None, "Combine changeovers")),
        ({"changeover_minutes": ((0, 1),)}, ("Changeover times", None, "")),
        ({"changeover_minutes": ((0, 1), (None, 0))}, ("Changeover times", 1, "A")),
        ({"changeover_costs": ((0, -1), (1, 0))}, ("Changeover costs", 0, "B")),
        ({"changeover_rules": (RULE, RULE)}, ("Changeover rules", 1, "From")),
        (rule(attribute="Pack"), ("Changeover rules", 0, "Attribute")),
        (rule(to_value="Z"), ("Changeover rules", 0, "To")),
        (rule(minutes=-1), ("Changeover rules", 0, "Minutes")),
        ({"pins": (Pin(period="W9", item="A"),)}, ("Pins", 0, "Period")),
        ({"pins": (Pin(period="W1", item="Z"),)}, ("Pins", 0, "Item")),
        ({"pins": (Pin(period="W1", item="A", position=0),)}, ("Pins", 0, "Position")),
        ({"pins": (Pin(period="W1", item="A", quantity=-1),)}, ("Pins", 0, "Quantity")),
    ],
)
def test_each_fault_is_placed(changes, place):
    assert places(**changes) == [place]


@pytest.mark.parametrize(
    "changes",
    [
        {"syrups": (Syrup(name="S", min_litres=1000),)},
        {"syrups": (), "item": {"syrup": None, "syrup_per_unit": 0}},
        {"item": {"min_lot": 1000}},
        {"item": {"min_lot": 1100}, "periods": {"W2": {"overtime_minutes": 100}}},
        {"item": {"min_lot": 2000}, "carry_over": True},
        {"item": {"holding_cost": np.float32(1)}, "period": {"max_tanks": np.int64(2)}},
        {"period": {"capacity_minutes": 0, "max_tanks": 0}},
        {"changeover_minutes": ((math.nan, 1), (math.inf, None))},
        {"pins": tuple(Pin(period="W1", item=item, position=1) for item in "AB")},
        CALENDAR,
    ],
)
def test_sound_data_at_the_limit_is_accepted(changes):
    assert make_problem(DEMAND, **changes).arrays.demand.tolist() == DEMAND


def test_all_faults_of_form_come_in_one_list():
    assert len(faults([[-1, 2], [3, -4]], initial_item="Z", item={"min_lot": -1})) == 5


def test_a_long_list_of_missing_pairs_is_cut_short_and_counted():
    (fault,) = faults([[0]] * 5, changeover_minutes=None)
    assert fault.message.startswith("No changeover time for 'A' → 'B', 'A' → 'C'")
    assert fault.message.endswith(" and 8 more.")


def test_large_amounts_are_written_out():
    assert "it is 2,500,000," in faults(items={"A": {"min_lot": 2_500_000}})[0].message
