import math
from dataclasses import replace

import pytest

from planner.core.calendar import shift_minutes
from planner.core.errors import InputError
from planner.core.problem import Shift, Syrup
from planner.scenarios import variants as scenarios
from planner.scenarios.differences import input_differences
from planner.scenarios.factors import Choice, factors_for
from tests.scenarios.builders import calendar_plant, plain_plant, ruled_plant

SATURDAY = Shift(weekday=5, start_minute=360, end_minute=840)


def capacities(problem):
    return problem.arrays.capacity.tolist()


def test_demand_changes_for_all_items_a_syrup_or_an_item():
    plant = plain_plant(syrups=(Syrup(name="S"), Syrup(name="T")), items={"A": {"syrup": "T"}})
    assert scenarios.scale_demand(plant, 10).demand == ((110, 220), (55, 0), (11, 11))
    assert scenarios.scale_demand(plant, 10, syrup="S").demand == ((100, 200), (55, 0), (11, 11))
    assert scenarios.scale_demand(plant, -100, item="B").demand == ((100, 200), (0, 0), (10, 10))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda p: scenarios.scale_demand(p, -120), "-100% or more"),
        (lambda p: scenarios.scale_demand(p, 5, item="Z"), "no 'Z'"),
        (lambda p: scenarios.add_tanks(p, 1, period="W9"), "no 'W9'"),
        (lambda p: scenarios.set_tank_minimum(p, 1001), "more than a tank holds"),
        (lambda p: scenarios.add_shifts(p, [SATURDAY]), "no calendar"),
        (lambda p: scenarios.forbid_changeover(p, "A", "A"), "same item"),
    ],
)
def test_an_impossible_change_is_named(change, words):
    with pytest.raises(InputError, match=words):
        change(plain_plant())


def test_capacity_changes_without_a_calendar():
    assert capacities(scenarios.scale_capacity(plain_plant(), 10)) == [1100, 1100]
    assert capacities(scenarios.add_capacity(plain_plant(), 480, period="W2")) == [1000, 1480]
    assert capacities(scenarios.add_capacity(plain_plant(), -5000)) == [0, 0]


@pytest.mark.parametrize("hours", [(6, 14), (22, 6), (16, 24)])
@pytest.mark.parametrize("percent", [-10, 10, 150, 300])
def test_a_calendar_is_lengthened_to_hold_exactly_the_new_capacity(hours, percent):
    variant = scenarios.scale_capacity(calendar_plant(hours=hours), percent)
    assert capacities(variant) == pytest.approx([m * (1 + percent / 100) for m in (2400, 2280)])


def test_shifts_run_no_longer_than_the_capacity_needs():
    variant = scenarios.add_capacity(calendar_plant(), 300, period="W1")
    assert capacities(variant) == [2700, 2280]
    assert variant.shifts[5:] == tuple(
        Shift(weekday=day, start_minute=840, end_minute=900) for day in range(5)
    )
    assert shift_minutes(variant, variant.periods[0]) == 2700


def test_more_hours_than_a_week_has_are_refused():
    with pytest.raises(InputError, match=r"'W1' cannot have 200\.0 line hours.*168\.0"):
        scenarios.scale_capacity(calendar_plant(), 400)


@pytest.mark.parametrize(("typed", "expected"), [(None, [2880, 2760]), (2000, [2480, 2480])])
def test_an_extra_shift_adds_its_hours_also_to_a_typed_capacity(typed, expected):
    assert capacities(scenarios.add_shifts(calendar_plant(capacity=typed), [SATURDAY])) == expected


def test_a_shift_that_is_already_worked_is_refused():
    with pytest.raises(InputError, match="adds no time"):
        scenarios.add_shifts(calendar_plant(), [replace(SATURDAY, weekday=0)])


@pytest.mark.parametrize(("typed", "expected"), [(None, [2400, 2400]), (2000, [2000, 2120])])
def test_downtime_is_given_back(typed, expected):
    assert capacities(scenarios.without_downtime(calendar_plant(capacity=typed))) == expected


def test_only_a_blank_lot_limit_follows_the_tanks():
    arrays = scenarios.add_tanks(plain_plant(periods={"W2": {"max_lots": 3}}), 2).arrays
    assert (arrays.max_tanks.tolist(), arrays.max_lots.tolist()) == ([12, 12], [12, 3])
    assert scenarios.add_lots(plain_plant(), 1, period="W1").arrays.max_lots.tolist() == [11, 10]


def test_changeover_times_scale_in_rules_and_cells_and_forbidden_ones_stay():
    arrays = scenarios.scale_changeover_times(ruled_plant(), -50).arrays
    assert arrays.changeover_minutes.tolist() == [[0, 3.5, 10], [10, 0, 20], [0, 10, 0]]
    assert arrays.changeover_cost.tolist() == [[0, 3.5, 10], [10, 0, 9], [0, 10, 0]]
    assert not scenarios.scale_changeover_times(ruled_plant(), -100).arrays.allowed[2, 0]


def test_changeover_costs_scale_wherever_they_come_from():
    plant = replace(ruled_plant(), changeover_costs=((None,) * 3, (5, None, None), (None,) * 3))
    arrays = scenarios.scale_cost(plant, "changeover", 100).arrays
    assert arrays.changeover_cost.tolist() == [[0, 14, 40], [10, 0, 18], [0, 40, 0]]
    assert (arrays.changeover_minutes == plant.arrays.changeover_minutes).all()


@pytest.mark.parametrize("kind", ["holding", "backorder", "startup", "safety", "overtime"])
def test_one_kind_of_cost_changes_alone(kind):
    plant = scenarios.set_periods(ruled_plant(), overtime_minutes=60, overtime_cost=4)
    differences = input_differences(plant, scenarios.scale_cost(plant, kind, 50))
    assert {d.column for d in differences} == {f"{kind.capitalize()} cost"}
    assert {d.values[1] / d.values[0] for d in differences} == {1.5}


def test_an_allowed_changeover_is_as_bad_as_the_worst_and_nothing_else_changes():
    differences = input_differences(ruled_plant(), scenarios.allow_changeovers(ruled_plant()))
    assert [(d.entry, d.values) for d in differences] == [
        ("C → A", ("forbidden", 40)),
        ("C → A", ("forbidden", 20)),
    ]


def test_a_changeover_can_be_forbidden_over_the_rules():
    variant = scenarios.forbid_changeover(ruled_plant(), "B", "C")
    assert variant.changeover_minutes[1][2] == math.inf
    assert variant.arrays.allowed.sum() == 4


def default_answers(factor):
    return [
        list(q.options)[q.default] if isinstance(q, Choice) else q.default for q in factor.questions
    ]


@pytest.mark.parametrize("plant", [plain_plant(), calendar_plant(capacity=2000), ruled_plant()])
def test_every_factor_changes_the_plant_as_first_offered_and_keeps_its_pins(plant):
    for label, factor in factors_for(plant).items():
        answers = default_answers(factor)
        variant = factor.apply(plant, answers)
        assert input_differences(plant, variant), label
        assert "{" not in factor.name(answers)
        assert variant.pins == (() if label == "Rule off: pins" else plant.pins)
        if factor.can_sweep:
            values = factor.questions[0].sweep
            assert len({factor.apply(plant, [v, *answers[1:]]) for v in values}) == len(values)


def test_only_rules_in_use_can_be_switched_off():
    assert not [label for label in factors_for(plain_plant()) if label.startswith("Rule off")]
    plant = ruled_plant()
    for label in [label for label in factors_for(plant) if label.startswith("Rule off")]:
        assert label not in factors_for(factors_for(plant)[label].apply(plant, []))


def test_an_item_named_like_the_choice_of_all_does_not_hide_it():
    plant = plain_plant()
    plant = replace(plant, items=(replace(plant.items[0], name="all items"), *plant.items[1:]))
    factor = factors_for(plant)["Rule on: minimum lot"]
    assert factor.apply(plant, default_answers(factor)).arrays.min_lot.tolist() == [500] * 3
    assert factor.apply(plant, [500, "all items"]).arrays.min_lot.tolist() == [500, 0, 0]
