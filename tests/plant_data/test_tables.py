"""A problem goes into cells and comes back the same, and a variant changes only what differs."""

from dataclasses import replace

import pytest

from planner.core.problem import Period
from planner.generator import showcase_sample
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import (
    changed,
    changes_between,
    clashes,
    inverse,
    with_duplicates_merged,
)
from planner.plant_data.tables import problem_in, tables_of, with_problem, with_tables
from planner.scenarios import variants
from planner.scenarios.differences import input_differences
from planner.scenarios.factors import factors_for
from tests.planning.steps import small_plant
from tests.plant_data.test_edits import added, data_of, typed
from tests.runs.examples import problem_with_every_rule, problem_with_every_sheet
from tests.scenarios.builders import ruled_plant, whole_plant

PLANTS = [problem_with_every_rule, problem_with_every_sheet, ruled_plant, whole_plant]


@pytest.mark.parametrize("old", PLANTS)
@pytest.mark.parametrize("new", [*PLANTS, showcase_sample])
def test_any_plant_takes_the_place_of_any_other_and_can_be_undone(old, new):
    before = data_of(old())
    changes = changes_between(before, after := with_problem(before, new()))
    assert problem_in(after)[0] == problem_in(data_of(new()))[0]
    assert clashes(before, changes) == clashes(after, inverse(changes)) == []
    assert changed(after, inverse(changes)).sheets == before.sheets


@pytest.mark.parametrize("plant", [ruled_plant, whole_plant])
def test_every_scenario_is_its_changes(plant):
    data = data_of(plant())
    problem, _ = problem_in(data)
    for factor in factors_for(problem).values():
        variant = factor.apply(problem, factor.first_answers)
        changes = changes_between(data, with_problem(data, variant, problem))
        assert input_differences(problem_in(changed(data, changes))[0], variant) == [], factor.label


def test_what_a_scenario_leaves_alone_stays_as_it_was_typed():
    data = typed(data_of(problem_with_every_rule()), "Shifts", "Monday", "Day", "Mon-Fri")
    data = typed(data, "Demand", "C", "W1", "")
    problem, _ = problem_in(data)
    variant = variants.add_demand(problem, 5, item="A", period="W2")
    (change,) = changes_between(data, with_problem(data, variant, problem))
    assert (change.address.sheet, change.before, change.after) == ("Demand", 80, 85)


def test_values_under_a_name_that_is_not_listed_are_kept_under_a_new_row():
    tables = tables_of(data_of(small_plant()))
    tables["Demand"].rows += [["Tonic", 1.0, None, None], ["Blank", None, None, None]]
    assert tables_of(with_tables(NO_DATA, tables))["Demand"].rows[2:] == [["Tonic", 1, None, None]]


def test_a_period_that_two_people_add_is_listed_once():
    plant = small_plant()
    data, fourth = data_of(plant), Period(name="W4", capacity_minutes=1000, max_tanks=10)
    longer = replace(
        plant, periods=(*plant.periods, fourth), demand=((10, 20, 30, 1), (40, 50, 60, 2))
    )
    changes = changes_between(data, with_problem(data, longer, plant))
    today = added(data, "Periods", Period="w4", Max_tanks="10")
    changes = with_duplicates_merged(today, changes, data)
    assert [(clash.theirs, clash.mine) for clash in clashes(today, changes)] == [("w4", "W4")]
    assert problem_in(changed(today, changes))[0] == longer
