"""The short forms, answered as a planner would."""

from dataclasses import replace

import pytest

from planner.core.errors import InputError
from planner.core.problem import ExtraShift
from planner.editing.next_period import next_period
from planner.scenarios import line_time, variants
from planner.scenarios.events import events_for
from tests.core.clock_plants import FRI, MON, SAT, at
from tests.scenarios.builders import LINES, calendar_plant, plain_plant, whole_plant


def answered(plant, label, **answers):
    event = next(event for event in events_for(plant) if event.label == label)
    return event.apply(plant, event.first_answers | answers)


def by_line(problem, field="capacity"):
    return [getattr(line, field).tolist() for line in problem.arrays.lines]


def test_a_plant_is_offered_only_what_it_has():
    usual = ["Line down", "Rush order", "Extra shift", "Demand change"]
    room = ["A tank more", "Tank out of service", "Larger tank", "Faster mixing"]
    assert [event.label for event in events_for(plain_plant())] == usual
    assert [event.label for event in events_for(whole_plant())] == [*usual, *room, "Late delivery"]


def test_a_line_down_without_shifts():
    assert by_line(answered(plain_plant(), "Line down", period="W2")) == [[1000, 520]]
    plant = plain_plant(lines=LINES, period={"overtime_minutes": 60})
    variant = answered(plant, "Line down", line="Cans", hours=100)
    assert by_line(variant, "most_minutes") == [[1060, 1060], [0, 1060]]


@pytest.mark.parametrize(("typed", "left"), [(None, 1920), (2200, 1720), (300, 0)])
def test_a_line_down_with_shifts_loses_the_hours_that_it_would_have_worked(typed, left):
    plant = calendar_plant(capacity=typed, lines=LINES)
    variant = answered(plant, "Line down", line="Cans", day="Tue 3 Nov 2026")
    pet, cans = by_line(plant)
    assert by_line(variant) == [pet, [left, cans[1]]]
    assert [start // 1440 for start, _ in variant.arrays.lines[1].calendars[0].open] == [0, 2, 3, 4]


def test_a_line_that_is_down_all_week_works_no_overtime():
    plant = line_time.set_overtime(calendar_plant(), 4, 1)
    variant = answered(plant, "Line down", at="00:00", hours=168)
    assert by_line(variant, "most_minutes") == [[0, 2520]]


def test_a_line_down_on_a_free_day_is_refused():
    with pytest.raises(InputError, match="does not work then"):
        answered(calendar_plant(), "Line down", day="Sat 7 Nov 2026")


def test_a_rush_order_comes_on_top():
    variant = answered(plain_plant(), "Rush order", item="B", period="W2", quantity=30)
    assert variant.demand == ((100, 200), (50, 30), (10, 10))


def test_demand_changes_in_one_period():
    assert answered(plain_plant(), "Demand change", period="W2").demand[0] == (100, 240)


def test_an_extra_shift_is_worked_on_its_line_in_its_period_only():
    plant = calendar_plant(lines=LINES)
    variant = answered(plant, "Extra shift", line="Cans", days="Monday", start="12:00")
    assert by_line(variant) == [[2400, 2280], [2760, 2280]]
    shift = ExtraShift(start=at(MON, 12), end=at(MON, 20), line="Cans")
    assert variant == replace(plant, extra_shifts=(shift,))
    assert by_line(answered(plain_plant(lines=LINES), "Extra shift")) == [[1480, 1000], [1000] * 2]


@pytest.mark.parametrize("lines", [(), LINES])
def test_a_shift_for_one_period_is_not_planned_on_in_a_period_added_later(lines):
    variant = answered(calendar_plant(lines=lines), "Extra shift")
    new = next_period(variant)
    longer = replace(
        variant,
        periods=(*variant.periods, new.period),
        line_periods=variant.line_periods + new.line_periods,
        demand=tuple((*row, 0) for row in variant.demand),
    )
    assert by_line(longer)[0] == [2880, 2280, 2400]


def test_an_extra_shift_is_first_offered_at_the_price_of_overtime():
    variant = answered(line_time.set_overtime(calendar_plant(), 1, 2.5), "Extra shift")
    assert variant.extra_shifts == (ExtraShift(start=at(SAT, 6), end=at(SAT, 14), cost=1200),)


def test_an_extra_shift_does_not_close_a_line_that_is_always_open():
    plant = calendar_plant(capacity=2000, lines=LINES)
    plant = replace(plant, shifts=tuple(replace(shift, line="PET") for shift in plant.shifts))
    assert by_line(answered(plant, "Extra shift", line="every line")) == [[2480, 2000], [2000] * 2]


def test_more_hours_are_worked_by_that_line_only():
    variant = line_time.add_hours(calendar_plant(lines=LINES), 5, period="W1", line="PET")
    assert by_line(variant) == [[2700, 2280], [2400, 2280]]
    assert variant.extra_shifts == (ExtraShift(start=at(FRI, 14), end=at(FRI, 19), line="PET"),)


def test_the_syrup_room_s_changes():
    plant = whole_plant()
    more = answered(plant, "A tank more", line="PET")
    assert [line.piped_tanks for line in more.arrays.lines] == [(0, 2), (0, 1)]
    assert answered(plant, "Tank out of service").tanks == plant.tanks[:1]
    assert answered(plant, "Larger tank", tank="T2").arrays.tank_sizes.tolist() == [500, 550]
    assert answered(plant, "Faster mixing").syrups[0].mixing_minutes == 45
    with pytest.raises(InputError, match="T1 is the only tank of PET"):
        answered(plant, "Tank out of service", tank="T1")


@pytest.mark.parametrize(("periods", "supply"), [(1, [50, 450]), (2, [50, 50])])
def test_a_late_delivery(periods, supply):
    variant = answered(whole_plant(), "Late delivery", periods=periods)
    assert variant.arrays.material_supply.tolist() == [supply]


def test_a_change_reaches_the_values_that_lines_have_of_their_own():
    plant = whole_plant()
    assert by_line(variants.set_items(plant, min_lot=9), "min_lot") == [[9] * 3] * 2
    assert by_line(variants.scale_cost(plant, "startup", 50), "startup_cost")[1] == [0, 3, 3]
    assert by_line(variants.scale_changeover_times(plant, 100), "changeover_minutes")[0][0][1] == 60
    assert not variants.forbid_changeover(plant, "A", "B").arrays.lines[0].allowed.any()
