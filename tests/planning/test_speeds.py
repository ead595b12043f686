from dataclasses import replace

import pytest

from planner.core.plan import Lot
from planner.core.problem import Downtime, Line
from planner.planning import data
from planner.planning.entering_actuals import reporting, take_rest_as_planned
from planner.planning.speeds import can_take_over, speeds_of, taking_over
from planner.reports import real_speeds
from planner.runs.store import Store
from tests.plant import plant_problem, put_plant
from tests.shifts import Sheet, at, record, release_plan, row, set_now, shift_plant

ALL_WEEK = [Lot("W1", "A", 4000)]


@pytest.fixture(autouse=True)
def sunday(monkeypatch):
    set_now(monkeypatch, at(12, day=6))


def seen():
    store = Store()
    return reporting(store, store.get(store.released().run_id))


def figures():
    return [(x.item, round(x.real, 3), round(x.hours, 2)) for x in speeds_of(seen()).speeds]


def mornings(*quantities, line="L1"):
    """Each is four hours of A."""
    return [
        row("A", amount, at(7, day=day), at(11, day=day), line)
        for day, amount in enumerate(quantities)
    ]


def test_breaks_and_downtime_are_left_out_but_not_overtime():
    release_plan(shift_plant(), ALL_WEEK)
    put_plant(shift_plant(downtime=(Downtime(line="L1", start=at(20), end=at(21)),)))
    record(row("A", 160, at(19), at(8, day=1)), row("B", 60, at(21, day=1), at(23, day=1)))
    assert figures() == [("A", 1.5, 4), ("B", 2, 2)]


def test_downtime_is_remembered_once_its_week_has_left_the_data():
    problem = shift_plant(downtime=(Downtime(line="L1", start=at(10), end=at(12)),))
    release_plan(problem, ALL_WEEK)
    put_plant(replace(problem, periods=problem.periods[1:], demand=((1,),) * 3, downtime=()))
    record(row("A", 90, at(7), at(11)))
    assert figures() == [("A", 2, 3)]


def test_a_planned_cleaning_or_changeover_within_a_row_is_left_out():
    lines = (Line(name="L1", clean_every_hours=5, cleaning_minutes=30), Line(name="L2"))
    release_plan(shift_plant(lines=lines), [Lot("W1", "A", 400)])
    record(row("A", 400, at(6, 10), at(13, 20)), row("B", 100, at(13, 20), at(15, 10)))
    assert figures() == [("A", 1, 6.67), ("B", 1, 1.67)]


def test_a_short_lot_tells_its_speed_only_with_a_time_of_its_own():
    release_plan(shift_plant())
    Sheet().type(0, Quantity="120")
    record(row("C", 60, at(6), at(8), "L2"))
    assert figures() == []
    Sheet().type(0, To="8:30")
    assert figures() == [("A", 1.25, 2.5)]


def test_a_count_from_the_middle_of_a_run_tells_it_unless_it_was_taken_as_planned():
    release_plan(shift_plant(), ALL_WEEK)
    Sheet().type(0, Quantity="100")
    Sheet().type(1, Quantity="400")
    take_rest_as_planned(Store(), Sheet(1).sheet)
    assert figures() == [("A", 1.2, 8)]


@pytest.mark.parametrize(
    ("quantities", "doubt"),
    [
        ((200, 200), "Too few actuals yet"),
        ((236, 237, 235), "Close to the plan"),
        ((250, 245, 150), "Varies too much"),
        ((200, 205, 195), ""),
    ],
)
def test_a_speed_is_offered_on_enough_evidence_of_a_real_difference(quantities, doubt):
    release_plan(shift_plant(), ALL_WEEK)
    record(*mornings(*quantities))
    assert [speed.doubt for speed in speeds_of(seen()).speeds] == [doubt]


def test_a_slip_of_the_pen_is_left_out():
    release_plan(shift_plant(), ALL_WEEK)
    record(*mornings(200, 2000, 200, 200))
    assert figures() == [("A", 1.2, 12)]


@pytest.mark.parametrize("line", ["L1", None])
def test_taking_a_speed_over_changes_the_cell_that_the_line_goes_by(line):
    problem = shift_plant(has_lines=bool(line))
    release_plan(problem, ALL_WEEK)
    record(*mornings(200, 200, 200, line=line))
    assert not can_take_over(seen())
    plant = put_plant(problem).data
    assert can_take_over(seen())
    data.save(Store(), taking_over(plant, speeds_of(seen()).speeds))
    changed = plant_problem()
    assert changed.arrays.lines[0].minutes_per_unit[0] == 1.2
    assert changed.items[0].minutes_per_unit == (1 if line else 1.2)
    assert [speed.doubt for speed in speeds_of(seen()).speeds] == ["Close to the plan"]


def test_a_speed_that_is_taken_over_allows_for_the_lines_efficiency():
    problem = shift_plant(lines=(Line(name="L1", efficiency=0.5), Line(name="L2")))
    release_plan(problem, [Lot("W1", "A", 2000, "L1")])
    record(*mornings(200, 200, 200))
    plant = put_plant(problem).data
    data.save(Store(), taking_over(plant, speeds_of(seen()).speeds))
    assert plant_problem().arrays.lines[0].minutes_per_unit[0] == 1.2


@pytest.mark.parametrize(("minute", "hours"), [(59, []), (60, [3])])
def test_a_time_that_differs_from_the_one_that_the_plan_shows_is_the_rows_own(minute, hours):
    release_plan(shift_plant(), [Lot("W1", "A", 179.1)])  # until 08:59:06
    record(row("A", 150, at(6), at(8, minute)))
    assert [x[2] for x in figures()] == hours


def test_each_row_that_does_not_count_has_its_reason():
    release_plan(shift_plant(), ALL_WEEK)
    rows = mornings(200, 2000, 200, 200)
    reasons = {
        rows[1]: real_speeds.FAR_OFF,
        row("B", 10, at(11), at(11, 20)): real_speeds.MUCH_STOPPED,
        row("B", 10, at(12), at(12)): real_speeds.NO_TIME,
        row("C", 400, at(6), at(14), "L2"): real_speeds.GIVEN_TIMES,
    }
    record(*rows, *reasons)
    assert speeds_of(seen()).left_out == reasons
