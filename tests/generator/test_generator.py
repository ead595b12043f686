"""The generator keeps the promises of its arguments."""

import hashlib

import numpy as np
import pytest

from planner import workbook
from planner.core.idle_rules import idle_rules
from planner.generator import (
    paper_case,
    plant_set,
    random_plant,
    showcase_sample,
    small_sample,
    three_line_sample,
)
from planner.generator.demand import own_items, workload
from planner.generator.samples import SAMPLES, SEPARATE_FILES
from tests.builders import make_problem


def breaks_triangle(problem, m=0):
    line = problem.arrays.lines[m]
    minutes = line.changeover_minutes[np.ix_(line.can_make, line.can_make)]
    return bool((minutes[:, None, :] > minutes[:, :, None] + minutes[None, :, :]).any())


def loads_so_far(plant):
    data = plant.arrays
    return [
        sum(workload(line, data.net_demand * own[:, None])).cumsum() / line.capacity.cumsum()
        for line, own in zip(data.lines, own_items(data), strict=True)
    ]


def test_a_seed_gives_one_plant_and_another_seed_another():
    assert random_plant(3) == random_plant(3)
    assert random_plant(3).demand != random_plant(4).demand


def test_a_seed_gives_the_plant_that_it_gave_in_the_first_release():
    def digest(plant):
        items = [
            (i.name, i.syrup, i.minutes_per_unit, i.syrup_per_unit, i.holding_cost,
             i.backorder_cost, i.initial_stock)
            for i in plant.items
        ]  # fmt: skip
        periods = [(period.capacity_minutes, period.max_tanks) for period in plant.periods]
        numbers = np.round([item[2:] for item in items], 6), np.round(plant.demand, 6)
        names = [item[:2] for item in items], plant.initial_item
        parts = names, [part.tolist() for part in numbers], periods, plant.changeover_minutes
        return hashlib.sha256(repr(parts).encode()).hexdigest()[:12]

    plants = [plant for _, plant in plant_set(4, 7)]
    plants += [random_plant(1, items=60, syrups=14, periods=13, carry_over=True), paper_case(3, 2)]
    assert list(map(digest, plants)) == [
        "aa8f704d6b73",
        "e94fe259792d",
        "fdd1593edb7f",
        "cfe84218662b",
        "d989ff42a626",
        "e64388d91408",
    ]


def test_the_workload_is_net_of_stock_and_counts_changeovers_between_items_that_are_due():
    problem = make_problem([[30, 30], [20, 5], [0, 7]], items={"A": {"initial_stock": 40}})
    run, changeovers = workload(problem.arrays.lines[0], problem.arrays.net_demand)
    assert run.tolist() == [20, 20 + 5 + 7]
    assert changeovers.tolist() == [0, 20]


@pytest.mark.parametrize("load", [0.6, 0.95])
@pytest.mark.parametrize("size", [(1, 1, 1), (2, 2, 3), (27, 10, 5), (104, 24, 13), (27, 10, 52)])
def test_the_load_is_as_asked_and_no_opening_stretch_is_overloaded(size, load):
    items, syrups, periods = size
    plant = random_plant(1, items=items, syrups=syrups, periods=periods, load=load)
    assert plant.arrays.demand.shape == (items, periods)
    assert len({item.syrup for item in plant.items}) == syrups
    (so_far,) = loads_so_far(plant)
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
    same, line = packs[:, None] == packs[None, :], plant.arrays.lines[0]
    minutes = line.changeover_minutes
    assert (minutes[~same].mean() > 2 * minutes[same & line.allowed].mean()) == structured


def test_small_items_do_not_fill_a_tank_to_its_minimum_and_large_ones_do():
    arrays = random_plant(0).arrays
    weekly_litres = arrays.demand.mean(axis=1) * arrays.syrup_per_unit
    assert 0.2 < (weekly_litres < arrays.min_litres[arrays.syrup_of]).mean() < 0.9


@pytest.mark.parametrize("size", [(2, 2, 1), (3, 3, 3), (3, 27, 10), (7, 40, 3), (10, 120, 24)])
def test_each_line_has_its_packs_at_the_load_and_many_items_have_a_slower_second_line(size):
    lines, items, syrups = size
    plant = random_plant(
        4, lines=lines, items=items, syrups=syrups, load=0.95, cleaning=True, carry_over=True
    )
    data = plant.arrays
    assert [so_far[-1] for so_far in loads_so_far(plant)] == pytest.approx([0.95] * lines, abs=0.01)
    can_make = np.array([line.can_make for line in data.lines])
    assert set(can_make.sum(axis=0)) == {1, 2}
    assert 0.3 < (can_make.sum(axis=0) == 2).mean() < 0.9
    for j in np.flatnonzero(can_make.sum(axis=0) == 2):
        assert len({line.minutes_per_unit[j] for line in data.lines if line.can_make[j]}) == 2
    assert all(line.can_make[line.initial_item] for line in data.lines)
    assert plant.changeover_minutes is None
    assert not any(breaks_triangle(plant, m) for m in range(lines))


@pytest.mark.parametrize("lines", [1, 4])
def test_the_room_materials_and_warehouse_are_added_to_the_same_plant(lines):
    plain = random_plant(5, lines=lines)
    full = random_plant(5, lines=lines, room=True, materials=True, warehouse=True)
    assert (full.items, full.demand, full.lines) == (plain.items, plain.demand, plain.lines)
    assert idle_rules(full) == []
    data = full.arrays
    assert len(full.tanks) == lines + 1
    assert all(len(line.piped_tanks) >= 2 for line in data.lines)
    assert np.isfinite(data.space_limit).all()
    needed = data.material_per_unit @ data.net_demand.cumsum(axis=1)
    assert (needed <= data.material_limit).all()
    assert 0.2 < (needed > data.material_supply).any(axis=1).mean() < 0.8


def test_a_set_can_be_at_one_load():
    loads = [loads_so_far(plant)[0][-1] for _, plant in plant_set(3, load=0.95, items=8)]
    assert loads == pytest.approx([0.95] * 3, abs=0.002)


def test_a_set_mixes_its_plants():
    descriptions, plants = zip(*plant_set(4, items=8, carry_over=True), strict=True)
    assert len(set(descriptions)) == 4
    assert {plant.changeover_cost_per_minute for plant in plants} == {2, 8, 20}
    assert all(plant.carry_over and plant.initial_item for plant in plants)


@pytest.mark.parametrize("wrong", [{"items": 0}, {"load": 0}, {"load": 0.001}, {"lines": 28}])
def test_an_impossible_plant_is_refused(wrong):
    with pytest.raises(ValueError, match=r"item|load"):
        random_plant(0, **wrong)


def test_the_papers_classes_follow_its_table_1():
    first, second, third = (paper_case(klass, 5).arrays for klass in (1, 2, 3))
    assert [len(case.min_litres) for case in (first, second, third)] == [2, 2, 4]
    assert (first.demand == second.demand).all()
    minutes, line = first.lines[0].changeover_minutes, third.lines[0]
    assert first.lines[0].changeover_cost == pytest.approx(0.5 * minutes)
    assert second.lines[0].changeover_cost == pytest.approx(0.1 * minutes)
    assert third.demand.shape == (4, 2)
    for values, least, most in (
        (third.demand, 746, 12_958),
        (line.changeover_minutes[line.allowed], 4, 30),
        (third.holding_cost, 0.006, 0.009),
        (third.backorder_cost, 15, 18.9),
        (line.minutes_per_unit, 0.03, 0.06),
        (third.syrup_per_unit, 0.237, 0.290),
    ):
        assert least <= values.min() < values.max() <= most


def test_the_showcase_uses_the_rules_of_a_real_plant():
    plant = showcase_sample()
    assert (len(plant.items), len(plant.syrups), len(plant.periods)) == (27, 10, 5)
    assert plant.carry_over and plant.changeover_rules and plant.changeover_minutes is None
    assert (plant.arrays.lines[0].capacity / 480).tolist() == [11, 10, 11, 9, 11]


@pytest.mark.parametrize("sample", [small_sample, showcase_sample, three_line_sample])
def test_a_sample_plans_whole_cases_on_dates_and_does_not_end_empty(sample):
    plant = sample()
    assert (plant.arrays.lot_multiple == 1).all() and plant.unit == "cases"
    assert plant.shifts and all(period.start for period in plant.periods)
    assert plant.arrays.closing_stock.sum() > 0.6 * plant.arrays.opening_balance.sum()
    assert idle_rules(plant) == []
    assert bool(plant.tanks) == plant.has_several_lines


def test_the_three_line_sample_is_a_whole_plant():
    plant = three_line_sample()
    data = plant.arrays
    assert (len(plant.lines), len(plant.items), len(plant.periods)) == (3, 22, 4)
    assert data.has_room and data.has_cleaning and np.isfinite(data.warehouse_space).all()
    assert len(plant.materials) >= 40 and plant.deliveries
    needed = data.material_per_unit @ data.net_demand.cumsum(axis=1)
    assert (needed > data.material_limit).any(axis=1).sum() == 1


def test_sample_data_is_what_the_generator_makes():
    """To renew it: planner samples sample_data --force."""
    read = {sample.key: workbook.read(*sample.paths) for sample in SAMPLES}
    assert read == {
        "small": small_sample(),
        "showcase": showcase_sample(),
        "three_lines": three_line_sample(),
    }
    assert workbook.read(*SEPARATE_FILES) == small_sample()
