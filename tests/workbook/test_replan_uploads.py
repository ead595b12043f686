"""Files that are read for a replan add periods and never drop one."""

from dataclasses import replace
from datetime import datetime, timedelta

import pytest

from planner import workbook
from planner.core.problem import Delivery, Material, Order, Pin
from planner.workbook.problem_rows import plain_tables
from tests.core.clock_plants import WEEKDAYS, dated
from tests.workbook.files import only_fault, problem_in, text_file, told

MONDAY = datetime(2027, 3, 1)  # of week 9
ORDERS = [["Order", "Item", "Quantity", "Due"], ["SO-1", "A", 7, "2027-03-24"]]


def plant(names=("Week 2", "Week 3", "Week 4"), **changes):
    problem = dated(((1, 2, 3), (4, 5, 6)), shifts=WEEKDAYS, first=MONDAY)
    periods = (replace(p, name=name) for p, name in zip(problem.periods, names, strict=True))
    fields = {
        "periods": tuple(periods),
        "pins": (Pin(period=names[0], item="A", quantity=5),),
        "materials": (Material(name="Cap"),),
        "deliveries": (Delivery(material="Cap", period=names[0], quantity=9),),
        "plan_from": MONDAY + timedelta(days=2),
        "tanks_so_far": 1,
    }
    return replace(problem, **fields | changes)


def load(base, *files, **options):
    return workbook.load(files, base=plain_tables(base), for_replan=True, **options)


def demand(*rows):
    return text_file("demand.csv", rows)


def names_in(problem):
    return [period.name for period in problem.periods]


def without_demand(problem, like):
    return replace(problem, periods=problem.periods[:3], demand=like.demand)


@pytest.mark.parametrize(
    "rows",
    [
        [["Item", "Week 4", "Week 5"], ["A", 30, 40]],
        [["Item", "Week 4", "Week 5", "Week 6"], ["A", 30, 40, None]],
        [["Item", "2027-02-22", "2027-03-15", "2027-03-22"], ["A", 99, 30, 40]],
        [["Item", "Week", "Quantity"], ["A", "Week 5", 40], ["A", "Week 4", 30]],
        [["Item", "Date", "Quantity"], ["A", "2027-03-17", 30], ["A", "2027-03-24", 40]],
    ],
)
def test_periods_that_a_file_does_not_mention_stay_with_all_they_have(rows):
    reading = load(plant(), demand(*rows))
    problem = problem_in(reading)
    assert names_in(problem) == ["Week 2", "Week 3", "Week 4", "Week 5"]
    assert problem.demand == ((1, 2, 30, 40), (4, 5, 0, 0))
    assert without_demand(problem, plant()) == plant()
    assert told(reading, "'Week 2', 'Week 3'", "keep their demand")
    assert workbook.problem_of(reading.tables) == problem
    assert load(problem, demand(*rows)).problem == problem


@pytest.mark.parametrize("label", ["Week 7", "2027-04-05"])
def test_no_week_is_missed_before_a_later_files_first(label):
    problem = problem_in(load(plant(), demand(["Item", label], ["A", 70])))
    assert names_in(problem) == [f"Week {number}" for number in range(2, 8)]
    assert problem.demand[0] == (1, 2, 3, 0, 0, 70)


@pytest.mark.parametrize("past", [["Week 1"], ["Week 52", "Week 1"]])
def test_an_export_may_begin_with_weeks_that_are_over(past):
    labels = [*past, "Week 2", "Week 3"]
    quantities = [99] * len(past) + [10, 20]
    rows = [["A", *cells] for cells in zip(labels, quantities, strict=True)]
    for table in ([["Item", *labels], ["A", *quantities]], [["Item", "Week", "Quantity"], *rows]):
        reading = load(plant(), demand(*table))
        assert problem_in(reading).demand[0] == (10, 20, 3)
        assert told(reading, "'Week 1'", "are over")


@pytest.mark.parametrize("header", [["Item", "Week 2", "Week 5"], ["Item", "Week", "Quantity"]])
def test_a_forecast_with_no_rows_changes_nothing(header):
    reading = load(plant(), demand(header))
    assert (reading.given, problem_in(reading)) == ({"Demand"}, plant())
    assert workbook.problem_of(reading.tables) == plant()


def test_a_file_with_only_past_weeks_is_refused():
    assert not load(plant(), demand(["Item", "2027-02-22"], ["A", 5])).is_readable


def test_a_months_demand_is_not_past_while_part_of_the_month_is_planned():
    base = dated(((1, 2), (4, 5)), first=datetime(2027, 3, 22))
    file = demand(["Item", "Feb 2027", "Mar 2027"], ["A", 28, 31])
    reading = load(base, file, choices={"monthly demand": "Spread"})
    assert problem_in(reading).demand[0] == (7, 3)


def test_orders_are_read_as_on_the_command_line():
    file = text_file("export.csv", ORDERS)
    assert load(plant(), file, by_day=True).given == {"Demand"}
    order = Order(number="SO-0", item="B", quantity=1, due=MONDAY + timedelta(days=3))
    shipped = tuple(replace(item, orders_shipped=2) for item in plant().items)
    for base in (plant(demand_due="daily"), plant(orders=(order,)), plant(items=shipped)):
        problem = problem_in(load(base, file))
        assert [order.number for order in problem.orders] == ["SO-1"]
        assert replace(problem, orders=base.orders) == base


def test_orders_with_no_forecast_add_periods_and_drop_none():
    base = plant(demand=((0, 0, 0), (0, 0, 0)), demand_due="daily")
    problem = problem_in(load(base, text_file("orders.csv", ORDERS)))
    assert (names_in(problem)[::3], problem.pins) == (["Week 2", "Week 5"], base.pins)


def test_a_list_with_only_its_headers_is_given_and_clears_the_orders():
    order = Order(number="SO-0", item="B", quantity=1, due=MONDAY + timedelta(days=3))
    reading = load(plant(orders=(order,)), text_file("orders.csv", ORDERS[:1]))
    assert (reading.given, problem_in(reading).orders) == ({"Orders"}, ())
    assert [(sheet.headers, sheet.rows) for sheet in reading.understood] == [(tuple(ORDERS[0]), 0)]


@pytest.mark.parametrize("first", [1, 3])
def test_a_whole_workbook_updates_the_plan_and_keeps_its_periods(first):
    own = dated(((10, 20), (40, 50)), shifts=WEEKDAYS, first=MONDAY + timedelta(weeks=first - 2))
    periods = (replace(p, name=f"Week {first + t}") for t, p in enumerate(own.periods))
    pins = (Pin(period="Week 1", item="B"),) if first == 1 else ()
    file = "plant.xlsx", workbook.workbook_bytes(replace(own, periods=tuple(periods), pins=pins))
    problem = problem_in(load(plant(), file))
    assert problem.demand[0] == ((20, 2, 3) if first == 1 else (1, 10, 20))
    assert without_demand(problem, plant()) == (plant(pins=()) if pins else plant())


def test_another_plants_files_are_refused():
    reading = load(plant(), demand(["Item", "Week 2"], ["Tonic", 5]))
    assert (only_fault(reading).file, reading.is_readable) == ("demand.csv", False)
