"""For each rule, a plan at its limit passes and a plan just past it fails."""

import math

import pytest

from planner.core.checker import check
from planner.core.problem import Pin, Syrup
from tests.builders import make_plan, make_problem

ONE, TWO, THREE = [[0, 0, 0]], [[0, 0, 0]] * 2, [[0, 0, 0]] * 3
SMALL_TANKS = {"tank_litres": 100, "syrups": (Syrup(name="S", min_litres=30),)}


def broken(problem, *lots):
    found = check(problem, make_plan(*lots)).violations
    return [(v.rule, v.period, v.amount and round(v.amount, 6)) for v in found]


def test_capacity_counts_startup_changeover_and_filling():
    problem = make_problem(TWO, item={"startup_minutes": 5, "minutes_per_unit": 2})
    assert broken(problem, ("W2", "A", 400), ("W2", "B", 92.5)) == []
    assert broken(problem, ("W2", "A", 400), ("W2", "B", 92.51)) == [("capacity", "W2", 0.02)]


def test_overtime_extends_capacity_and_the_message_names_period_and_minutes():
    problem = make_problem(ONE, period={"overtime_minutes": 200})
    assert broken(problem, ("W1", "A", 1200)) == []
    (violation,) = check(problem, make_plan(("W1", "A", 1250))).violations
    assert violation.message == "W1 is overloaded by 50 minutes: it needs 1,250 and has 1,200."


def test_solver_noise_is_no_overload():
    assert broken(make_problem(ONE), ("W1", "A", 1000 + 1e-7)) == []


@pytest.mark.parametrize(
    ("litres", "missing"),
    [(0, 0), (29.9, 0.1), (30, 0), (100, 0), (100.1, 29.9), (129.9, 0.1), (130, 0), (200, 0)],
)
def test_the_last_tank_holds_its_minimum(litres, missing):
    expected = [("tank_minimum", "W1", missing)] if missing else []
    assert broken(make_problem(ONE, **SMALL_TANKS), ("W1", "A", litres)) == expected


def test_items_of_one_syrup_share_a_tank_within_a_period_only():
    problem = make_problem(TWO, **SMALL_TANKS)
    assert broken(problem, ("W1", "A", 10), ("W1", "B", 20)) == []
    assert broken(problem, ("W1", "A", 10), ("W2", "B", 20)) == [
        ("tank_minimum", "W1", 20),
        ("tank_minimum", "W2", 10),
    ]


def test_tanks_are_counted_over_all_syrups_and_water_needs_none():
    problem = make_problem(
        THREE,
        items={"B": {"syrup": "T"}, "C": {"syrup": None, "syrup_per_unit": 0}},
        syrups=(Syrup(name="S"), Syrup(name="T")),
        tank_litres=100,
        period={"max_tanks": 3},
    )
    assert broken(problem, ("W1", "A", 200), ("W1", "B", 1), ("W1", "C", 500)) == []
    assert broken(problem, ("W1", "A", 200.1), ("W1", "B", 1)) == [("tank_count", "W1", 1)]


@pytest.mark.parametrize("limit", [{"max_lots": 2}, {"max_tanks": 2}])
def test_lots_are_limited_and_a_setup_alone_is_one(limit):
    problem, lots = make_problem(THREE, period=limit), [("W1", "A", 1), ("W1", "B", 1)]
    assert broken(problem, *lots) == []
    assert broken(problem, *lots, ("W1", "C", 0)) == [("lot_count", "W1", 1)]


def test_the_carried_run_is_no_lot():
    problem = make_problem(TWO, period={"max_lots": 1}, carry_over=True, initial_item="A")
    assert broken(problem, ("W1", "A", 1), ("W1", "B", 1)) == []
    assert broken(problem, ("W1", "B", 1), ("W1", "A", 1)) == [("lot_count", "W1", 1)]


def test_only_the_carried_item_runs_twice():
    there_and_back = [("W1", "A", 1), ("W1", "B", 1), ("W1", "A", 1)]
    carried = make_problem(TWO, carry_over=True, initial_item="A")
    twice = [("repeated_item", "W1", None)]
    assert broken(carried, *there_and_back) == []
    assert broken(make_problem(TWO), *there_and_back) == twice
    assert broken(carried, *there_and_back, ("W1", "B", 1)) == twice
    assert broken(carried, ("W1", "A", 1), ("W1", "A", 1)) == twice


def test_a_forbidden_changeover_has_a_direction_and_reaches_over_idle_periods():
    matrix = {"changeover_minutes": ((0, math.inf), (10, 0))}
    problem, carried = make_problem(TWO, **matrix), make_problem(TWO, carry_over=True, **matrix)
    assert broken(problem, ("W1", "B", 1), ("W1", "A", 1), ("W2", "B", 1)) == []
    assert broken(problem, ("W1", "A", 1), ("W1", "B", 1)) == [("forbidden_changeover", "W1", None)]
    assert broken(carried, ("W1", "A", 1), ("W3", "B", 1)) == [("forbidden_changeover", "W3", None)]


@pytest.mark.parametrize(("quantity", "missing"), [(50, 0), (49.9, 0.1), (0, 50)])
def test_a_setup_is_followed_by_the_minimum_lot(quantity, missing):
    expected = [("min_lot", "W1", missing)] if missing else []
    assert broken(make_problem(ONE, item={"min_lot": 50}), ("W1", "A", quantity)) == expected


def test_a_minimum_lot_may_go_on_in_the_next_period_only_with_carry_over():
    problem = make_problem(TWO, item={"min_lot": 50}, carry_over=True)
    assert broken(problem, ("W1", "A", 20), ("W2", "A", 30)) == []
    assert broken(problem, ("W1", "A", 20), ("W2", "A", 29)) == [("min_lot", "W1", 1)]
    assert broken(problem, ("W1", "A", 20), ("W3", "A", 30)) == [("min_lot", "W1", 30)]
    assert broken(problem, ("W1", "A", 20), ("W2", "B", 50), ("W2", "A", 50)) == [
        ("min_lot", "W1", 30)
    ]
    clean = make_problem(TWO, item={"min_lot": 50})
    assert broken(clean, ("W1", "A", 20), ("W2", "A", 50)) == [("min_lot", "W1", 30)]


@pytest.mark.parametrize(
    ("step", "quantity", "off"), [(120, 240, 0), (120, 239, 1), (120, 0, 0), (0.1, 0.3, 0)]
)
def test_every_lot_is_a_whole_multiple(step, quantity, off):
    problem = make_problem(ONE, item={"lot_multiple": step})
    expected = [("lot_multiple", "W1", off)] if off else []
    assert broken(problem, ("W1", "A", quantity)) == expected


@pytest.mark.parametrize(
    ("pin", "keeps", "breaks"),
    [
        ({"quantity": 40}, [("A", 40)], [("A", 40.01)]),
        ({"quantity": 40}, [("B", 1), ("A", 40)], []),
        ({"quantity": 0}, [("B", 1)], [("A", 0)]),
        ({}, [("A", 0)], [("B", 1)]),
        ({"position": 2}, [("B", 1), ("A", 5)], [("A", 5), ("B", 1)]),
        ({"quantity": 0, "position": 1}, [("A", 0)], []),
        ({"quantity": 5, "position": 1}, [("A", 5)], [("B", 1), ("A", 5)]),
    ],
)
def test_pins(pin, keeps, breaks):
    problem = make_problem(TWO, pins=(Pin(period="W2", item="A", **pin),))
    assert broken(problem, *(("W2", *lot) for lot in keeps)) == []
    assert broken(problem, *(("W2", *lot) for lot in breaks)) == [("pin", "W2", None)]


def test_a_pinned_quantity_is_the_total_of_an_item_that_runs_twice():
    pins = (Pin(period="W1", item="A", quantity=30, position=3),)
    problem = make_problem(TWO, pins=pins, carry_over=True, initial_item="A")
    assert broken(problem, ("W1", "A", 10), ("W1", "B", 1), ("W1", "A", 20)) == []
    assert broken(problem, ("W1", "A", 10), ("W1", "B", 1), ("W1", "A", 30)) == [
        ("pin", "W1", None)
    ]


def test_all_violations_are_listed_by_period():
    problem = make_problem(ONE, item={"min_lot": 50})
    report = check(problem, make_plan(("W2", "A", 1001), ("W1", "A", 1)))
    assert not report.is_valid
    assert [(v.period, v.rule) for v in report.violations] == [
        ("W1", "min_lot"),
        ("W2", "capacity"),
    ]
