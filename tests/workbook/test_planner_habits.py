"""Habits of planners' own spreadsheets: units apart from values, codes beside names, Total."""

from datetime import date, datetime

import pytest

import planner
from planner import workbook
from planner.reports.excel import workbook_bytes
from tests.workbook.files import (
    CLEAN,
    DEMAND,
    ITEM_HEADER,
    MINUTES,
    PERIOD_HEADER,
    load,
    only_fault,
    plant,
    problem_in,
    read,
    text_file,
    told,
)

ITEMS, WIDE, SETTINGS = (plant()[name] for name in ("Items", "Demand", "Settings"))
MATRIX = plant()["Changeover times"]
LONG = [["Cola", "Week 1", 1200], ["Cola", "Week 2", 300], ["Limão", "Week 2", 450]]
WEEKS = [
    [*PERIOD_HEADER, "Start", "End"],
    ["Week 1", None, 5, date(2027, 3, 1), date(2027, 3, 7)],
    ["Week 2", None, 5, date(2027, 3, 8), date(2027, 3, 14)],
]
SHIFTS = [["Day", "From", "To"], ["Mon-Fri", "6:00", "14:00"]]


def with_column(table, *values):
    return [[*row, value] for row, value in zip(table, values, strict=True)]


def with_speed(header, *speeds):
    return [[*r[:2], v, *r[3:]] for r, v in zip(ITEMS, (header, *speeds), strict=True)]


def changeovers(problem):
    return problem.changeover_minutes[0][1], problem.changeover_minutes[1][0]


@pytest.mark.parametrize(
    ("above", "below", "factor"),
    [
        (["Sales forecast, thousands of cases"], [], 1000),
        (["Forecast in '000 cases"], [], 1000),
        (["Thousands of cases"], [], 1000),
        (["Unit:", "1000 cases"], [], 1000),
        (["Forecast, week 1 - 2, 1000 ml range"], ["Prices in cents"], 1),
        (["Budget 2,000 cases a day"], ["Pack sizes are in ml"], 1),
    ],
)
def test_the_unit_of_demand_in_a_title_or_a_note(above, below, factor):
    demand = read(Demand=[above, [], *WIDE, [], below]).demand
    assert demand == tuple(tuple(value * factor for value in row) for row in DEMAND)


@pytest.mark.parametrize(
    ("above", "below", "factor"),
    [
        (["Changeover matrix for bottling line 2 - hours"], [], 60),
        (["Changeover times of the plant (Line 2, hours)"], [], 60),
        (["Unit", "h"], [], 60),
        ([], ["All values are hours."], 60),
        (["Line 2 - changeovers, day shift, cans"], ["A full wash takes 2 hours."], 1),
        (["Line: H"], [], 1),
    ],
)
def test_the_unit_of_a_matrix_in_a_title_or_a_note(above, below, factor):
    problem = read(Changeover_times=[above, [], *MATRIX, [], below])
    assert changeovers(problem) == (45 * factor, 20 * factor)


def test_a_column_of_units_converts():
    times = [["From", "To", "Time", "Unit"], ["Cola", "Limão", 0.75, "h"]]
    problem = read(
        Changeover_times=[*times, ["Limão", "Cola", 0.5, "hours"]],
        Syrups=[["Syrup", "Min", "UoM"], ["Dark", 1, "hl"], ["Clear", 2, "hl"]],
        Settings=[
            ["Parameter", "Unit", "Value"],
            ["Tank size", "hl", 50],
            ["Changeover cost", "$/h", 120],
        ],
    )
    assert changeovers(problem) == (45, 30)
    assert [syrup.min_litres for syrup in problem.syrups] == [100, 200]
    assert (problem.tank_litres, problem.changeover_cost_per_minute) == (5000, 2)


def test_minutes_and_seconds():
    times = [["From", "To", "Time (mm:ss)"], ["Cola", "Limão", "45:30"], ["Limão", "Cola", 20]]
    assert changeovers(read(Changeover_times=times)) == (45.5, 20)


def test_a_speed_in_thousands():
    items = read(Items=with_speed("Speed (1,000 cases/hour)", 1.2, 3)).items
    assert [item.minutes_per_unit for item in items] == pytest.approx([0.05, 0.02])


@pytest.mark.parametrize(
    ("changes", "sheet", "cell"),
    [
        ({"Demand": with_column(WIDE, "UoM", "cases", "pallets")}, "Demand", "D3"),
        ({"Demand": with_column(WIDE, "UoM", "cases", "1000 cases")}, "Demand", "D3"),
        ({"Demand": [["Unit: pallets"], [], *WIDE]}, "Demand", "A3"),
        ({"Items": with_column(ITEMS, "Safety stock (weeks)", 1, 2)}, "Items", "G1"),
        ({"Items": with_column(ITEMS, "Min lot (tanks)", 1, 2)}, "Items", "G1"),
        (
            {
                "Items": with_speed("Speed (bottles/hour)", 12000, 30000),
                "Settings": [*SETTINGS, ["Unit", "cases"]],
            },
            "Items",
            "C1",
        ),
        (
            {
                "Demand": with_column(
                    [["Item", "Week", "Qty"], LONG[0], LONG[0]], "Year", 2026, 2027
                )
            },
            "Demand",
            "B3",
        ),
        ({"Periods": list(zip(*plant()["Periods"], strict=True))}, "Periods", "A1"),
        ({"Settings": SETTINGS[:2]}, "Settings", ""),
    ],
)
def test_what_cannot_be_read_safely_is_named(changes, sheet, cell):
    fault = only_fault(load(**changes))
    assert (fault.file, fault.sheet, fault.cell) == ("plant.xlsx", sheet, cell)


def test_an_overtime_cost_beside_hours_gets_a_notice():
    hours = with_column(plant()["Periods"], "Overtime hours", 8, 8)
    reading = load(Periods=with_column(hours, "Overtime cost", 2, 2))
    assert problem_in(reading).periods[0].overtime_cost == 2
    assert told(reading, "E1", "cost of a minute")


@pytest.mark.parametrize(
    "demand",
    [
        [["SKU", "Product", *WIDE[0][1:]], [101, *WIDE[1]], [102, *WIDE[2]]],
        [["SKU", "Description", "Week", "Sum of Qty"], *([len(r[0]), *r] for r in LONG)],
    ],
)
def test_demand_is_matched_by_whichever_column_items_uses(demand):
    assert read(Demand=demand) == CLEAN


def test_a_matrix_with_numbers_across_and_names_down():
    matrix = [["#", "Product", 2, 1], [1, "Cola", 45, 0], [2, "Limão", 0, 20]]
    assert read(Changeover_times=matrix).changeover_minutes == MINUTES


def test_items_with_codes_are_found_by_their_names():
    items = [["SKU", "Product", *ITEM_HEADER[1:]], [101, *ITEMS[1]], [102, *ITEMS[2]]]
    problem = read(Items=items)
    assert (problem.demand, problem.changeover_minutes) == (DEMAND, MINUTES)
    plan = text_file("plan.csv", [["Period", "Item", "Quantity"], ["Week 1", "Cola", 5]])
    assert planner.read_plan(plan, problem).lots[0].item == "101"


def test_an_item_and_a_syrup_called_total():
    problem = read(
        second="Total",
        Items=[ITEM_HEADER, ["Cola", "Total", 1, 2, 3, 4], ["Total", None, 2, None, 3, 4]],
        Syrups=[["Syrup", "Min litres"], ["Total", 100]],
        Changeover_times=[["From", "To", "Minutes"], ["Cola", "Total", 45], ["Total", "Cola", 20]],
        Pins=[["Period", "Item", "Quantity"], ["Week 1", "Total", 7]],
    )
    assert (problem.demand, changeovers(problem)) == (DEMAND, (45, 20))
    assert problem.pins == (planner.Pin(period="Week 1", item="Total", quantity=7),)
    plan = planner.Plan((planner.Lot("Week 1", "Total", 7),))
    download = ("plan.xlsx", workbook_bytes(problem, plan))
    assert planner.read(download) == problem
    assert planner.read_plan(download, problem) == plan


def test_a_column_called_stock_is_not_guessed_at():
    reading = load(Items=with_column(ITEMS, "Stock", 10, 20))
    assert problem_in(reading).items[0].initial_stock == 0
    assert told(reading, "G1", "If you meant 'Initial stock'")


def test_a_row_of_sums_is_no_item():
    assert read(Items=[*ITEMS, ["Total", None, 1.05, None, 3.5, 7.5]]) == CLEAN


@pytest.mark.parametrize("heads", [("w/c 1 Mar 2027", "Week of 8/3/27"), ("2027-W09", "2027W10")])
def test_weeks_named_by_their_first_day_or_iso_number(heads):
    demand = [["Item", *heads], *WIDE[1:]]
    assert read(Periods=WEEKS, Shifts=SHIFTS, Demand=demand).demand == DEMAND


def test_the_last_month_has_its_own_length():
    months = (date(2027, 2, 1), date(2027, 3, 1))
    demand = [["Item", "Date", "Qty"], ["Cola", date(2027, 3, 31), 5]]
    assert read(periods=months, Demand=demand).demand == ((0, 5), (0, 0))
    periods = with_column(plant()["Periods"], "Start", *months)
    assert read(Periods=periods).periods[1].end == datetime(2027, 4, 1)


def test_days_off_and_a_single_holiday():
    problem = read(
        Periods=WEEKS,
        Shifts=[*SHIFTS, ["Sat", "off", "off"], ["Sun", None, None]],
        Downtime=[["From", "To", "Reason"], [date(2027, 3, 3), None, "Holiday"]],
    )
    assert problem.arrays.lines[0].capacity.tolist() == [4 * 480, 5 * 480]
    again = workbook.load([("plan.xlsx", workbook.workbook_bytes(problem))])
    assert (again.problem, again.notices) == (problem, ())
