"""The matrices that result from rules and cells. A and B share a syrup; A and C share a pack."""

import math

import pytest

from planner.core.errors import InputError
from planner.core.problem import ChangeoverRule, Syrup
from tests.builders import make_problem

A, B, C, D = range(4)
USUAL = [("Syrup", "*", "*", 30), ("Pack", "*", "*", 50)]


def resolved(*rules, **changes):
    kinds = {"A": ("Cola", "Can"), "B": ("Cola", "PET"), "C": ("Lime", "Can"), "D": (None, "PET")}
    items = {
        name: {"syrup": syrup, "syrup_per_unit": int(bool(syrup)), "attributes": (("Pack", pack),)}
        for name, (syrup, pack) in kinds.items()
    }
    fields = ("attribute", "from_value", "to_value", "minutes", "cost")
    return make_problem(
        [[0]] * 4,
        items=items,
        syrups=(Syrup(name="Cola"), Syrup(name="Lime")),
        changeover_rules=tuple(ChangeoverRule(**dict(zip(fields, r, strict=False))) for r in rules),
        **{"changeover_minutes": None, "changeover_cost_per_minute": 2} | changes,
    ).arrays.lines[0]


def only(cell, value):
    return tuple(tuple(value if (i, j) == cell else None for j in range(4)) for i in range(4))


@pytest.mark.parametrize(("combine", "both"), [("sum", 80), ("max", 50)])
def test_only_the_attributes_that_differ_take_time(combine, both):
    line = resolved(*USUAL, combine_changeovers=combine)
    assert line.changeover_minutes[A].tolist() == [0, 50, 30, both]
    assert line.changeover_cost[A].tolist() == [0, 100, 60, 2 * both]


@pytest.mark.parametrize("order", [1, -1])
def test_the_most_specific_row_wins_wherever_it_stands(order):
    rules = [("Cola", "Lime", 1), ("Cola", "*", 2), ("*", "Lime", 3), ("*", "*", 4)]
    minutes = resolved(*(("Syrup", *rule) for rule in rules[::order])).changeover_minutes
    assert [minutes[A, C], minutes[A, D], minutes[D, C], minutes[C, A]] == [1, 2, 3, 4]
    assert minutes[A, B] == 0  # * is any other value


def test_a_named_from_beats_a_named_to():
    line = resolved(*USUAL, ("Syrup", "Cola", "*", 2), ("Syrup", "*", "Lime", 3))
    assert line.changeover_minutes[A, C] == 2


def test_a_row_may_name_the_same_value_twice():
    line = resolved(*USUAL, ("Syrup", "Cola", "Cola", 5))
    assert (line.changeover_minutes[A, B], line.changeover_minutes[A, A]) == (55, 0)


def test_a_row_for_two_items_leaves_the_others_alone():
    minutes = resolved(*USUAL, ("Item", "A", "B", 7)).changeover_minutes
    assert (minutes[A, B], minutes[B, A]) == (57, 50)


def test_a_rows_own_cost_replaces_the_rate_for_its_attribute():
    assert resolved(("Syrup", "*", "*", 30, 11), USUAL[1]).changeover_cost[A, D] == 11 + 100


@pytest.mark.parametrize("combine", ["sum", "max"])
def test_a_row_can_forbid(combine):
    line = resolved(*USUAL, ("Syrup", "Cola", "Lime", math.inf), combine_changeovers=combine)
    assert line.allowed[:, C].tolist() == [False, False, False, True]
    assert line.allowed[C, A]


@pytest.mark.parametrize("rule_minutes", [30, math.inf])
@pytest.mark.parametrize("cell", [0, 9])
def test_a_cell_overrides_the_rules(rule_minutes, cell):
    line = resolved(("Syrup", "*", "*", rule_minutes), changeover_minutes=only((A, C), cell))
    assert line.allowed[A, C]
    assert (line.changeover_minutes[A, C], line.changeover_cost[A, C]) == (cell, 2 * cell)


@pytest.mark.parametrize("matrix", ["changeover_minutes", "changeover_costs"])
@pytest.mark.parametrize("rate", [0, 2])
def test_an_x_in_either_matrix_forbids(matrix, rate):
    line = resolved(*USUAL, changeover_cost_per_minute=rate, **{matrix: only((A, C), math.inf)})
    assert (line.allowed[A, C], line.allowed[C, A]) == (False, True)


def test_a_cost_cell_overrides_the_rate():
    assert resolved(*USUAL, changeover_costs=only((A, C), 0)).changeover_cost[A, C] == 0


def test_a_pair_that_no_row_covers_is_missing_not_free():
    with pytest.raises(InputError, match="No changeover time for 'B' → 'A', 'B' → 'C', 'D' → 'A'"):
        resolved(USUAL[0], ("Pack", "Can", "PET", 50))


def test_minutes_without_any_price_are_an_error():
    with pytest.raises(InputError, match=r"No changeover cost for 'A' → 'B'.*per minute"):
        resolved(*USUAL, changeover_cost_per_minute=None)
