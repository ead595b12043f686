"""Several lines: each one's own numbers, timeline and rules."""

import math

import pytest

from planner import ChangeoverRule, InputError, Line, LineItem, LinePeriod, Pin, check
from planner.core.evaluation import evaluate
from tests.builders import make_plan, make_problem

X_AND_Y = (Line(name="X"), Line(name="Y"))
# X makes A and B; Y makes B, faster and dearer.
MAKES = (
    LineItem(line="X", item="A"),
    LineItem(line="X", item="B"),
    LineItem(line="Y", item="B", minutes_per_unit=0.5, unit_cost=2),
)


def plant(demand=((0, 0), (0, 0)), **changes):
    return make_problem(demand, **{"lines": X_AND_Y, "line_items": MAKES} | changes)


def broken(problem, *lots):
    return [(v.rule, v.period, v.line) for v in check(problem, make_plan(*lots)).violations]


def test_each_line_has_its_own_timeline_and_stock_is_shared():
    problem = plant([[20, 0], [100, 0]], item={"unit_cost": 1})
    lots = ("W1", "B", 60, "Y"), ("W1", "A", 20, "X"), ("W1", "B", 40, "X")
    evaluation = evaluate(problem, make_plan(*lots))
    assert [(x.line, x.item, x.position, x.start, x.end) for x in evaluation.lots] == [
        ("X", "A", 1, 0, 20),
        ("X", "B", 2, 30, 70),
        ("Y", "B", 1, 0, 30),
    ]
    assert (evaluation.cost.production, evaluation.cost.total) == (20 + 40 + 120, 190)


def test_a_lot_needs_its_line_only_where_two_could_make_it():
    assert evaluate(plant(), make_plan(("W1", "A", 5))).plan == make_plan(("W1", "A", 5, "X"))
    for lot, words in ((("W1", "B", 5), "has no line"), (("W1", "A", 5, "Z"), "the line 'Z'")):
        with pytest.raises(InputError, match=words):
            evaluate(plant(), make_plan(lot))


def test_capacity_and_lots_are_each_lines_and_tanks_the_plants():
    own = (LinePeriod(line="Y", period="W1", capacity_minutes=100),)
    problem = plant(line_periods=own, period={"max_tanks": 1, "max_lots": 1})
    assert broken(problem, ("W1", "A", 800, "X"), ("W1", "B", 200, "Y")) == []
    assert broken(problem, ("W1", "A", 700, "X"), ("W1", "B", 0, "X"), ("W1", "B", 400, "Y")) == [
        ("capacity", "W1", "Y"),
        ("tank_count", "W1", None),
        ("lot_count", "W1", "X"),
    ]


def test_a_line_cannot_make_what_it_is_not_listed_for():
    assert broken(plant(), ("W1", "A", 5, "Y")) == [("line_item", "W1", "Y")]


@pytest.mark.parametrize(("within", "faults"), [(False, []), (True, [("min_lot", "W1", "X")])])
def test_a_run_goes_on_into_the_next_period_on_its_own_line(within, faults):
    problem = plant(item={"min_lot": 50}, carry_over=True, min_lot_within_period=within)
    assert (
        broken(problem, ("W1", "B", 20, "X"), ("W2", "B", 50, "Y"), ("W2", "B", 30, "X")) == faults
    )


@pytest.mark.parametrize(
    ("pin", "is_kept"),
    [
        ({"quantity": 30}, True),
        ({"quantity": 30, "line": "Y"}, False),
        ({"quantity": 20, "line": "Y"}, True),
        ({"position": 2}, True),
        ({"position": 2, "line": "Y"}, False),
    ],
)
def test_a_pin_without_a_line_is_about_all_of_them(pin, is_kept):
    problem = plant(pins=(Pin(period="W1", item="B", **pin),))
    lots = ("W1", "A", 5, "X"), ("W1", "B", 10, "X"), ("W1", "B", 20, "Y")
    assert (broken(problem, *lots) == []) == is_kept


def test_a_lines_own_rules_and_cells_override_the_plants():
    rule = {"attribute": "Item", "from_value": "*", "to_value": "*"}
    problem = make_problem(
        [[0], [0]],
        lines=(*X_AND_Y, Line(name="Z", changeover_minutes=((None, 7), (None, None)))),
        changeover_minutes=None,
        changeover_rules=(
            ChangeoverRule(**rule, minutes=math.inf, line="Y"),
            ChangeoverRule(**rule, minutes=20),
        ),
    )
    x, y, z = problem.arrays.lines
    assert x.changeover_cost.tolist() == [[0, 20], [20, 0]]
    assert not y.allowed.any()
    assert z.changeover_cost.tolist() == [[0, 7], [20, 0]]


def test_two_lines_on_one_syrup_empty_a_tank_together():
    evaluation = evaluate(plant(), make_plan(("W1", "A", 900, "X"), ("W1", "B", 400, "Y")))
    assert [(fill.litres, fill.line, fill.needed_at) for fill in evaluation.tank_fills] == [
        (1000, "X", 0),
        (300, "X", pytest.approx(600)),
    ]


def test_without_syrup_there_is_no_tank_and_no_limit_on_lots():
    water = {"syrup": None, "syrup_per_unit": 0}
    problem = make_problem([[5], [5]], item=water, period={"max_tanks": 0}, tank_litres=None)
    assert broken(problem, ("W1", "A", 5), ("W1", "B", 5)) == []


def test_one_lines_name_is_in_no_message():
    problem = make_problem([[0]], lines=(Line(name="Filler"),))
    (fault,) = check(problem, make_plan(("W1", "A", 1001))).violations
    assert fault.line == "Filler" and "Filler" not in fault.message


@pytest.mark.parametrize(
    ("changes", "place"),
    [
        ({"line_items": (*MAKES, LineItem(line="Z", item="A"))}, ("Line items", 3, "Line")),
        ({"line_items": (*MAKES, MAKES[0])}, ("Line items", 3, "Item")),
        ({"line_items": MAKES[1:], "demand": [[5, 0], [0, 0]]}, ("Items", 0, "Item")),
        ({"pins": (Pin(period="W1", item="A", line="Y"),)}, ("Pins", 0, "Line")),
        ({"changeover_minutes": ((0, None), (5, 0))}, ("Changeover times", 0, "B")),
        ({"items": {"A": {"minutes_per_unit": None}}}, ("Line items", 0, "Minutes per unit")),
        ({"initial_item": "A"}, ("Settings", None, "Initial item")),
        (
            {"carry_over": True, "lines": (X_AND_Y[0], Line(name="Y", initial_item="A"))},
            ("Lines", 1, "Initial item"),
        ),
    ],
)
def test_faults_name_their_cell(changes, place):
    with pytest.raises(InputError) as error:
        plant(**changes)
    assert [(f.sheet, f.record, f.column) for f in error.value.faults] == [place]
