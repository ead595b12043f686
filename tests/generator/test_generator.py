"""The generator keeps the promises of its arguments."""

import numpy as np
import pytest

from planner import workbook
from planner.generator import paper_case, plant_set, random_plant, showcase_sample, small_sample
from planner.generator.demand import workload
from planner.generator.samples import SAMPLES, SEPARATE_FILES
from tests.builders import make_problem


def breaks_triangle(problem):
    minutes = problem.arrays.changeover_minutes
    return bool((minutes[:, None, :] > minutes[:, :, None] + minutes[None, :, :]).any())


def test_a_seed_gives_one_plant_and_another_seed_another():
    assert random_plant(3) == random_plant(3)
    assert random_plant(3).demand != random_plant(4).demand


def test_the_workload_is_net_of_stock_and_counts_changeovers_between_items_that_are_due():
    problem = make_problem([[30, 30], [20, 5], [0, 7]], items={"A": {"initial_stock": 40}})
    run, changeovers = workload(problem.arrays)
    assert run.tolist() == [20, 20 + 5 + 7]
    assert changeovers.tolist() == [0, 20]


@pytest.mark.parametrize("load", [0.6, 0.95])
@pytest.mark.parametrize("size", [(1, 1, 1), (2, 2, 3), (27, 10, 5), (104, 24, 13), (27, 10, 52)])
def test_the_load_is_as_asked_and_no_opening_stretch_is_overloaded(size, load):
    items, syrups, periods = size
    plant = random_plant(1, items=items, syrups=syrups, periods=periods, load=load)
    assert plant.arrays.demand.shape == (items, periods)
    assert len({item.syrup for item in plant.items}) == syrups
    so_far = sum(workload(plant.arrays)).cumsum() / plant.arrays.capacity.cumsum()
    assert so_far[-1] == pytest.approx(load, abs=0.002)
    assert so_far.max() < 1


@pytest.mark.parametrize("structured", [True, False])
@pytest.mark.parametrize("obeyed", [True, False])
def test_the_triangle_inequality_holds_or_breaks_as_asked(structured, obeyed):
    plant = random_plant(2, structured=structured, triangle_inequality=obeyed)
    assert breaks_triangle(plant) is not obeyed


@pytest.mark.parametrize("structured", [True, False])
def test_only_a_structured_matrix_makes_a_change_of_pack_slow(structured):
    plant = random_plant(2, structured=structured)
    packs = np.array([dict(item.attributes)["Pack"] for item in plant.items])
    same, arrays = packs[:, None] == packs[None, :], plant.arrays
    minutes = arrays.changeover_minutes
    assert (minutes[~same].mean() > 2 * minutes[same & arrays.allowed].mean()) == structured


def test_small_items_do_not_fill_a_tank_to_its_minimum_and_large_ones_do():
    arrays = random_plant(0).arrays
    weekly_litres = arrays.demand.mean(axis=1) * arrays.syrup_per_unit
    assert 0.2 < (weekly_litres < arrays.min_litres[arrays.syrup_of]).mean() < 0.9


def test_a_set_mixes_its_plants():
    descriptions, plants = zip(*plant_set(4, items=8, carry_over=True), strict=True)
    assert len(set(descriptions)) == 4
    assert {plant.changeover_cost_per_minute for plant in plants} == {2, 8, 20}
    assert all(plant.carry_over and plant.initial_item for plant in plants)


@pytest.mark.parametrize("wrong", [{"items": 0}, {"load": 0}, {"load": 0.001}])
def test_an_impossible_plant_is_refused(wrong):
    with pytest.raises(ValueError, match=r"item|load"):
        random_plant(0, **wrong)


def test_the_papers_classes_follow_its_table_1():
    first, second, third = (paper_case(klass, 5).arrays for klass in (1, 2, 3))
    assert [len(case.min_litres) for case in (first, second, third)] == [2, 2, 4]
    assert (first.demand == second.demand).all()
    assert first.changeover_cost == pytest.approx(0.5 * first.changeover_minutes)
    assert second.changeover_cost == pytest.approx(0.1 * first.changeover_minutes)
    assert third.demand.shape == (4, 2)
    for values, least, most in (
        (third.demand, 746, 12_958),
        (third.changeover_minutes[third.allowed], 4, 30),
        (third.holding_cost, 0.006, 0.009),
        (third.backorder_cost, 15, 18.9),
        (third.minutes_per_unit, 0.03, 0.06),
        (third.syrup_per_unit, 0.237, 0.290),
    ):
        assert least <= values.min() < values.max() <= most


def test_the_showcase_uses_the_rules_of_a_real_plant():
    plant = showcase_sample()
    assert (len(plant.items), len(plant.syrups), len(plant.periods)) == (27, 10, 5)
    assert (plant.arrays.lot_multiple == 1).all()
    assert plant.carry_over and plant.changeover_rules and plant.changeover_minutes is None
    assert (plant.arrays.capacity / 480).tolist() == [11, 10, 11, 9, 11]  # shifts less downtime


def test_sample_data_is_what_the_generator_makes():
    """To renew it: planner samples sample_data --force."""
    read = {sample.key: workbook.read(*sample.paths) for sample in SAMPLES}
    assert read == {"small": small_sample(), "showcase": showcase_sample()}
    assert workbook.read(*SEPARATE_FILES) == small_sample()
