"""Pins made from a schedule mean, to the checker and the solver, what the planner saw."""

from dataclasses import replace

import pytest

from planner.core.checker import check
from planner.core.problem import Line, Pin
from planner.editing import lot_edits as editing
from planner.editing import pins
from planner.solving import solve
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import THU, at, dated
from tests.editing.plants import best, mixed_plant, some_valid_plan

PROBLEM = make_problem([[10, 10]] * 3, carry_over=True, initial_item="A")
PLAN = make_plan(("W1", "A", 5), ("W1", "B", 0), ("W1", "A", 7), ("W2", "C", 9))


def pin(item, quantity=None, position=None, size=None, period="W1"):
    return Pin(period=period, item=item, quantity=quantity, position=position, lot_quantity=size)


@pytest.mark.parametrize(
    ("index", "quantity", "position", "expected"),
    [
        (3, True, False, pin("C", 9, period="W2")),
        (3, False, True, pin("C", None, 1, period="W2")),
        (3, False, False, pin("C", period="W2")),
        (2, True, True, pin("A", None, 3, size=7)),
        (0, True, False, pin("A", None, 1, size=5)),  # only its position names the run
        (1, True, False, pin("B", 0, 2)),  # with no position it would mean "not made"
    ],
)
def test_a_pinned_lot_keeps_its_own_pin(index, quantity, position, expected):
    made = pins.pin_lot(PROBLEM, (), PLAN, index, quantity=quantity, position=position)
    assert made == (expected,)
    assert check(replace(PROBLEM, pins=made), PLAN).is_valid


def test_pinning_again_replaces_the_lots_pin_and_updates_its_twins_total():
    before, edited = (pin("A", 12, 1), pin("A", 12, 3)), editing.set_quantity(PLAN, 2, 20)
    after = pins.pin_lot(PROBLEM, before, edited, 2, quantity=True, position=True)
    assert after == (pin("A", 25, 1), pin("A", None, 3, size=20))


def test_not_made_replaces_the_items_pins_in_that_period():
    before = (pin("A", 12, 1), pin("A", 3, period="W2"))
    assert pins.pin_as_not_made(before, "W1", "A") == (before[1], pin("A", 0))


def test_freezing_pins_every_item_and_is_listed_as_one_line():
    later = pin("C", 9, 1, period="W2")
    frozen = pins.freeze(PROBLEM, (pin("C", 99), later), PLAN, 1)
    first, last = pin("A", 12, 1, size=5), pin("A", 12, 3, size=7)
    assert frozen == (first, pin("B", 0, 2), last, pin("C", 0), later)
    assert pins.pin_groups(PROBLEM, frozen) == [
        ("W1: frozen", frozen[:4]),
        ("W2, C: 9 units, position 1", (later,)),
    ]


@pytest.mark.parametrize("method", ["auto", "dl"])
def test_freezing_keeps_the_size_of_each_of_an_item_s_lots(method):
    problem = replace(PROBLEM, pins=pins.freeze(PROBLEM, (), PLAN, 1))
    shifted = editing.set_quantity(editing.set_quantity(PLAN, 0, 7), 2, 5)
    assert check(problem, PLAN).is_valid
    assert "to a lot of 5, but that lot is 7" in check(problem, shifted).violations[0].message
    solved = solve(problem, method=method, solver="highs", threads=1).plan
    assert [lot.quantity for lot in solved.lots if lot.period == "W1"] == pytest.approx([5, 0, 7])


def test_freezing_keeps_a_lot_s_start_time():
    problem, plan = dated(), make_plan(("W1", "A", 60, None, at(THU, 6)))
    problem = replace(problem, pins=pins.freeze(problem, (), plan, 1))
    (lot,) = check(problem, make_plan(("W1", "A", 60))).evaluation.lots
    assert lot.start == (3 * 24 + 6) * 60


def test_pins_go_by_line():
    problem = make_problem([[10, 10]] * 2, lines=(Line(name="PET"), Line(name="Cans")))
    plan = make_plan(("W1", "A", 4, "PET"), ("W1", "A", 6, "Cans"))
    own = pins.pin_lot(problem, (), plan, 1, quantity=True, position=True)
    assert own == (Pin(period="W1", item="A", quantity=6, position=1, line="Cans"),)
    assert [pins.pins_on_lot(own, plan, index) for index in (0, 1)] == [(), own]
    assert pins.pin_groups(problem, own) == [("W1 on Cans, A: 6 units, position 1", own)]


@pytest.mark.parametrize("intruder", [("A", 1, "Cans"), ("A", 0, "Cans"), ("B", 1, "PET")])
def test_a_frozen_period_is_closed_on_every_line(intruder):
    problem = make_problem([[10, 10]] * 2, lines=(Line(name="PET"), Line(name="Cans")))
    lot = ("W1", "A", 10, "PET")
    problem = replace(problem, pins=pins.freeze(problem, (), make_plan(lot), 1))
    assert pins.counted(problem) == (0, ["W1"])
    assert check(problem, make_plan(lot, ("W2", *intruder))).is_valid
    assert not check(problem, make_plan(lot, ("W1", *intruder))).is_valid


def test_the_only_lines_name_stays_out_of_its_pins():
    problem = make_problem([[10]], lines=(Line(name="PET"),))
    plan = editing.in_running_order(problem, make_plan(("W1", "A", 10)))
    assert pins.pin_lot(problem, (), plan, 0, quantity=True, position=False) == (pin("A", 10),)


@pytest.mark.parametrize("seed", range(4))
def test_a_solve_leaves_frozen_periods_as_they_were(seed):
    problem = mixed_plant(seed)
    plan = some_valid_plan(problem, seed)
    solved = best(replace(problem, pins=pins.freeze(problem, (), plan, 2))).plan
    before, after = (check(problem, each).evaluation for each in (plan, solved))
    assert after.made[:, :2] == pytest.approx(before.made[:, :2])
    before_order, after_order = (
        [(x.period, x.item) for x in each.lots if x.period <= "W2" and x.setup != "carried"]
        for each in (before, after)
    )
    assert after_order == before_order


@pytest.mark.parametrize("rules", [{"runs_per_period": 2, "carry_over": False}, {}])
def test_a_frozen_or_placed_lot_cannot_be_split_into_two_runs(rules):
    problem = replace(PROBLEM, **rules)
    plan = make_plan(("W1", "A", 30), ("W1", "B", 10))
    split = make_plan(("W1", "A", 25), ("W1", "B", 10), ("W1", "A", 5))
    assert check(problem, split).is_valid
    placed = pins.pin_lot(problem, (), plan, 0, quantity=True, position=True)
    for held in (pins.freeze(problem, (), plan, 1), placed):
        pinned = replace(problem, pins=held)
        assert check(pinned, plan).is_valid
        assert [v.message for v in check(pinned, split).violations] == [
            "W1: A is pinned to a lot of 30, but that lot is 25."
        ]


def test_a_pinned_size_follows_its_own_lot_after_that_has_left_its_position():
    plan = make_plan(("W1", "B", 3), ("W1", "A", 8))
    held = pins.with_quantities_of((pin("A", 5, 1, size=5),), plan, plan.lots[1])
    assert held == (pin("A", 8, 1, size=8),)


def test_what_two_pins_fix_of_a_lot_is_said_once():
    frozen = replace(pin("A", 5, 2, size=5), is_frozen=True)
    for own in (pin("A"), pin("A", 5), pin("A", 5, 2)):
        assert pins.pins_in_words((own, frozen), "cases") == "5 cases, position 2"
    assert pins.pins_in_words((pin("A", 5), pin("A", None, 2))) == "5; position 2"
