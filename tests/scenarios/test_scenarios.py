import math
from dataclasses import replace

import pytest

from planner import workbook
from planner.core.errors import InputError
from planner.core.evaluation import evaluate
from planner.core.problem import ExtraShift, Syrup
from planner.plant_data.tables import tables_of, with_problem
from planner.scenarios import line_time, supply, variants
from planner.scenarios.differences import input_differences
from planner.scenarios.factors import factors_for
from tests.builders import make_plan
from tests.core.clock_plants import FRI, SAT, at, dated
from tests.plant_data.test_edits import data_of
from tests.scenarios.builders import (
    EVERY_KIND,
    calendar_plant,
    plain_plant,
    ruled_plant,
)


def capacities(problem):
    return problem.arrays.lines[0].capacity.tolist()


def test_demand_changes_for_all_items_a_syrup_or_an_item():
    plant = plain_plant(syrups=(Syrup(name="S"), Syrup(name="T")), items={"A": {"syrup": "T"}})
    assert variants.scale_demand(plant, 10).demand == ((110, 220), (55, 0), (11, 11))
    assert variants.scale_demand(plant, 10, syrup="S").demand == ((100, 200), (55, 0), (11, 11))
    assert variants.scale_demand(plant, -100, item="B").demand == ((100, 200), (0, 0), (10, 10))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda p: variants.scale_demand(p, -120), "-100% or more"),
        (lambda p: variants.scale_demand(p, 5, item="Z"), "no 'Z'"),
        (lambda p: supply.add_tanks(p, 1, period="W9"), "no 'W9'"),
        (lambda p: variants.set_syrups(p, min_litres=1001), "more than a tank holds"),
        (lambda p: variants.forbid_changeover(p, "A", "A"), "same item"),
    ],
)
def test_an_impossible_change_is_named(change, words):
    with pytest.raises(InputError, match=words):
        change(plain_plant())


def test_capacity_changes_without_a_calendar():
    assert capacities(line_time.scale_capacity(plain_plant(), 10)) == [1100, 1100]
    assert capacities(line_time.add_hours(plain_plant(), 8, period="W2")) == [1000, 1480]
    assert capacities(line_time.add_hours(plain_plant(), -99)) == [0, 0]


@pytest.mark.parametrize("hours", [(6, 14), (22, 6), (16, 24)])
@pytest.mark.parametrize("percent", [-10, 10, 150, 300])
def test_a_calendar_is_lengthened_to_hold_exactly_the_new_capacity(hours, percent):
    variant = line_time.scale_capacity(calendar_plant(hours=hours), percent)
    assert capacities(variant) == pytest.approx([m * (1 + percent / 100) for m in (2400, 2280)])


def test_more_hours_are_one_dated_shift_after_the_period_s_last_with_its_cost():
    plant = calendar_plant()
    variant = line_time.add_hours(plant, 5, 120, period="W1")
    shift = ExtraShift(start=at(FRI, 14), end=at(FRI, 19), cost=600)
    assert variant == replace(plant, extra_shifts=(shift,))
    assert capacities(variant) == [2700, 2280]


def test_more_hours_first_take_what_a_typed_capacity_leaves_of_the_shifts():
    variant = line_time.add_hours(calendar_plant(capacity=2280), 5, 120, period="W1")
    assert variant.extra_shifts == (ExtraShift(start=at(FRI, 14), end=at(FRI, 17), cost=360),)
    assert capacities(variant) == [2580, 2280]


@pytest.mark.parametrize(
    "change",
    [
        lambda p: line_time.add_hours(p, 7.5, period="W2"),
        lambda p: line_time.add_hours(p, -7.5, period="W2"),
        lambda p: line_time.scale_capacity(p, 300, period="W2"),
        lambda p: line_time.add_shift(p, 8, range(5), 840, period="W2"),
        lambda p: line_time.set_overtime(p, 20, 1, period="W2"),
        lambda p: line_time.add_downtime(p, at(7), 30),
    ],
)
@pytest.mark.parametrize("plant", [calendar_plant(), EVERY_KIND["whole"]], ids=["plain", "whole"])
def test_a_change_to_one_week_s_hours_leaves_the_week_before_as_it_was(plant, change):
    line = plant.arrays.lines[0].name
    lots = [("W1", "A", 1200), ("W1", "B", 700), ("W2", "A", 2600)]
    plan = make_plan(*((*lot, line) for lot in lots))

    def first_week(problem):
        evaluation = evaluate(problem, plan)
        times = [evaluation.clock("W1", x.start, x.end, line) for x in evaluation.lots[:2]]
        return times, [batch for batch in evaluation.batches if batch.period == "W1"]

    assert first_week(change(plant)) == first_week(plant)


def test_a_shift_is_charged_only_for_the_hours_that_it_adds():
    variant = line_time.add_shift(calendar_plant(), 8, [FRI, SAT], 720, 100, period="W1")
    assert variant.extra_shifts == (
        ExtraShift(start=at(FRI, 12), end=at(FRI, 20), cost=600),
        ExtraShift(start=at(SAT, 12), end=at(SAT, 20), cost=800),
    )
    assert evaluate(variant, make_plan()).cost.overtime == 1400
    assert evaluate(variants.scale_cost(variant, "overtime", 50), make_plan()).cost.overtime == 2100


def test_with_dates_and_no_shifts_hours_can_be_added_until_the_week_is_full():
    plant = dated(shifts=(), period={"capacity_minutes": 160 * 60})
    assert capacities(line_time.add_hours(plant, 8)) == [168 * 60] * 2
    with pytest.raises(InputError, match=r"W1 cannot have 169\.0 line hours"):
        line_time.add_hours(plant, 9)


def test_more_hours_than_a_week_has_are_refused():
    with pytest.raises(InputError, match=r"W1 cannot have 200\.0 line hours.*168\.0"):
        line_time.scale_capacity(calendar_plant(), 400)


@pytest.mark.parametrize(("typed", "expected"), [(None, [2880, 2760]), (2000, [2480, 2480])])
def test_an_extra_shift_adds_its_hours_also_to_a_typed_capacity(typed, expected):
    assert capacities(line_time.add_shift(calendar_plant(capacity=typed), 8, [5], 360)) == expected


def test_a_shift_that_is_already_worked_is_refused():
    with pytest.raises(InputError, match="adds no time"):
        line_time.add_shift(calendar_plant(), 8, [0], 360)


@pytest.mark.parametrize(("typed", "expected"), [(None, [2400, 2400]), (2000, [2000, 2120])])
def test_downtime_is_given_back(typed, expected):
    assert capacities(line_time.without_downtime(calendar_plant(capacity=typed))) == expected


def test_only_a_blank_lot_limit_follows_the_tanks():
    arrays = supply.add_tanks(plain_plant(periods={"W2": {"max_lots": 3}}), 2).arrays
    assert (arrays.max_tanks.tolist(), arrays.lines[0].max_lots.tolist()) == ([12, 12], [12, 3])
    assert variants.add_lots(plain_plant(), 1, period="W1").arrays.lines[0].max_lots.tolist() == [
        11,
        10,
    ]


def test_changeover_times_scale_in_rules_and_cells_and_forbidden_ones_stay():
    arrays = variants.scale_changeover_times(ruled_plant(), -50).arrays
    assert arrays.lines[0].changeover_minutes.tolist() == [[0, 3.5, 10], [10, 0, 20], [0, 10, 0]]
    assert arrays.lines[0].changeover_cost.tolist() == [[0, 3.5, 10], [10, 0, 9], [0, 10, 0]]
    assert not variants.scale_changeover_times(ruled_plant(), -100).arrays.lines[0].allowed[2, 0]


def test_changeover_costs_scale_wherever_they_come_from():
    plant = replace(ruled_plant(), changeover_costs=((None,) * 3, (5, None, None), (None,) * 3))
    arrays = variants.scale_cost(plant, "changeover", 100).arrays
    assert arrays.lines[0].changeover_cost.tolist() == [[0, 14, 40], [10, 0, 18], [0, 40, 0]]
    assert (arrays.lines[0].changeover_minutes == plant.arrays.lines[0].changeover_minutes).all()


@pytest.mark.parametrize("kind", ["holding", "backorder", "startup", "safety", "overtime"])
def test_one_kind_of_cost_changes_alone(kind):
    plant = line_time.set_overtime(ruled_plant(), 1, 4)
    differences = input_differences(plant, variants.scale_cost(plant, kind, 50))
    assert {d.column for d in differences} == {f"{kind.capitalize()} cost"}
    assert {d.values[1] / d.values[0] for d in differences} == {1.5}


def test_an_allowed_changeover_is_as_bad_as_the_worst_and_nothing_else_changes():
    differences = input_differences(ruled_plant(), variants.allow_changeovers(ruled_plant()))
    assert [(d.entry, d.values) for d in differences] == [
        ("C → A", ("forbidden", 40)),
        ("C → A", ("forbidden", 20)),
    ]


def test_a_changeover_can_be_forbidden_over_the_rules():
    variant = variants.forbid_changeover(ruled_plant(), "B", "C")
    assert variant.changeover_minutes[1][2] == math.inf
    assert variant.arrays.lines[0].allowed.sum() == 4


@pytest.mark.parametrize("plant", EVERY_KIND.values(), ids=EVERY_KIND)
def test_every_factor_changes_the_plant_as_first_offered_and_keeps_its_pins(plant):
    for label, factor in factors_for(plant).items():
        answers = factor.first_answers
        variant = factor.apply(plant, answers)
        assert input_differences(plant, variant), label
        assert "{" not in factor.name(answers)
        assert ("line" in factor.questions) <= plant.has_several_lines
        assert variant.pins == (() if label == "Rule off: pins" else plant.pins)
        if factor.swept:
            key, number = factor.swept
            swept = {factor.apply(plant, answers | {key: value}) for value in number.sweep}
            assert len(swept) == len(number.sweep), label


@pytest.mark.parametrize("plant", EVERY_KIND.values(), ids=EVERY_KIND)
def test_every_variant_survives_going_into_the_plant_s_data(plant):
    for label, factor in factors_for(plant).items():
        variant = factor.apply(plant, factor.first_answers)
        taken = workbook.problem_of(tables_of(with_problem(data_of(plant), variant, plant)))
        assert input_differences(variant, taken) == [], label


@pytest.mark.parametrize("plant", [ruled_plant(), EVERY_KIND["whole"]])
def test_only_rules_in_use_can_be_switched_off(plant):
    assert not [label for label in factors_for(plain_plant()) if label.startswith("Rule off")]
    for label in [label for label in factors_for(plant) if label.startswith("Rule off")]:
        assert label not in factors_for(factors_for(plant)[label].apply(plant, {}))


def test_an_item_named_like_the_choice_of_all_does_not_hide_it():
    plant = plain_plant()
    plant = replace(plant, items=(replace(plant.items[0], name="all items"), *plant.items[1:]))
    factor = factors_for(plant)["Rule on: minimum lot"]
    assert factor.apply(plant, factor.first_answers).arrays.lines[0].min_lot.tolist() == [500] * 3
    assert factor.apply(plant, {"min_lot": 500, "item": "all items"}).arrays.lines[
        0
    ].min_lot.tolist() == [500, 0, 0]
