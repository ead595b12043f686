"""Numbers, units, codes and dates, as planners type them."""

from datetime import date, datetime, time, timedelta

import pytest

from planner import workbook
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
    text_files,
    told,
    xlsx,
)


def with_cell(sheet, row, column, value, sheets=None):
    sheets = sheets or plant()
    sheets[sheet] = [list(line) for line in sheets[sheet]]
    sheets[sheet][row][column] = value
    return sheets


def load_with(*place):
    return workbook.load([xlsx(with_cell(*place))])


@pytest.mark.parametrize(
    ("text", "number"),
    {
        "1,5": 1.5,
        "1.401,40": 1401.4,
        "1,401.40": 1401.4,
        "1 200": 1200,
        "1\u202f200,5": 1200.5,
        "1'200": 1200,
        "1.200.000": 1_200_000,
        "0,250": 0.25,
        "R$ 3,50": 3.5,
        "3,50 €": 3.5,
        "$3.50": 3.5,
        "1.5E+03": 1500,
        ",5": 0.5,
        "-": 0,
    }.items(),
)
def test_numbers_as_text(text, number):
    assert problem_in(load_with("Items", 1, 4, text)).items[0].holding_cost == number


@pytest.mark.parametrize(
    ("value", "cause"),
    [
        ("1,200", "ambiguous"),
        ("1.200", "ambiguous"),
        (-5, "negative"),
        ("(5)", "negative"),
        ("inf", "infinite"),
        ("1e999", "infinite"),
        (1e13, "too large"),
        ("NaN", "not a number"),
        ("1,2,3", "not a number"),
        ("12 34", "not a number"),
        ("about 5", "not a number"),
        ("5%", "not a number"),
        ("5 pallets", "unit"),
        (True, "not a number"),
        (date(2026, 5, 1), "date"),
        ("#N/A", "#N/A"),
    ],
)
def test_values_that_are_refused(value, cause):
    fault = only_fault(load_with("Demand", 1, 1, value))
    assert (fault.file, fault.sheet, fault.cell) == ("plant.xlsx", "Demand", "B2")
    assert cause in fault.message


@pytest.mark.parametrize(("elsewhere", "quantity"), [("0.5", 1200), ("0,5", 1.2)])
def test_the_rest_of_the_file_settles_1_200(elsewhere, quantity):
    sheets = with_cell("Items", 1, 4, elsewhere, with_cell("Demand", 1, 1, "1,200"))
    reading = workbook.load([xlsx(sheets)])
    assert problem_in(reading).demand[0][0] == quantity
    assert told(reading, "decimal mark")


def test_a_file_with_both_marks_settles_nothing_but_can_be_told():
    sheets = with_cell("Demand", 1, 1, "1,200", with_cell("Items", 1, 4, "0.5"))
    source = xlsx(with_cell("Items", 1, 5, "3,5", sheets))
    reading = workbook.load([source])
    assert "ambiguous" in only_fault(reading).message
    (question,) = reading.questions
    assert workbook.load([source], choices={question.key: question.options[0]}).problem == CLEAN


@pytest.mark.parametrize(
    ("separator", "text", "quantity"),
    [(",", "1,200", 1200), (",", "1.200", None), (";", "1.200", None), (";", "1,200", None)],
)
def test_a_separator_never_makes_a_count_a_fraction(separator, text, quantity):
    demand = text_file("demand.csv", [["Item", "Week 1"], ["Cola", text]], separator)
    problem = workbook.load([xlsx(plant()), demand]).problem
    assert (problem and problem.demand[0][0]) == quantity


def test_a_decimal_comma_that_splits_a_column_is_named():
    demand = ("demand.csv", b"Item,Week 1,Week 2\nCola,1,5,300\n")
    assert only_fault(workbook.load([xlsx(plant()), demand])).cell == "D2"


@pytest.mark.parametrize(
    ("title", "corner", "long", "short"),
    [
        ("", "From \\ To", "0:45", "00:20:00"),
        ("", "From \\ To", time(0, 45), timedelta(minutes=20)),
        ("", "From \\ To", "0.75 h", "20 min"),
        ("", "From \\ To (hours)", 0.75, 0.333333),
        ("", "From \\ To (hours)", time(0, 45), "0h20"),
        ("Changeover times in hours", "", 0.75, 1 / 3),
        ("Tempos de troca (segundos)", "", 2700, 1200),
    ],
)
def test_durations(title, corner, long, short):
    rows = [[title], [corner, "Cola", "Limão"], ["Cola", 0, long], ["Limão", short, 0]]
    assert read(Changeover_times=rows).changeover_minutes == MINUTES


def test_hours_in_the_name_of_a_sheet_or_a_file():
    rows = [["", "Cola", "Limão"], ["Cola", 0, 0.75], ["Limão", 0.333333, 0]]
    sheets = plant(Changeover_times=None)
    assert workbook.read(xlsx(sheets | {"Changeover times (hours)": rows})) == CLEAN
    assert workbook.read(xlsx(sheets), text_file("changeover_hours.csv", rows)) == CLEAN


@pytest.mark.parametrize(
    "header",
    [
        [["Period", "Capacity (hours)", "Max tanks"]],
        [["Period", "Capacity minutes (hours)", "Max tanks"]],
        [["Period", "capacity_hours", "Max tanks"]],
        [["Period", "Horas disponíveis", "Max tanks"]],
        [["Period", "Capacity", "Max tanks"], [None, "h", None]],
        [["Capacity in hours"], ["Period", "Capacity", "Max tanks"]],
    ],
)
def test_hours_are_converted(header):
    reading = load(Periods=[*header, ["Week 1", 40, 5], ["Week 2", 20, 6]])
    assert problem_in(reading) == CLEAN
    assert told(reading, "converted")


@pytest.mark.parametrize(
    ("column", "header", "values"),
    [
        (2, "Seconds per unit", (3, 60)),
        (2, "Cases per hour", (1200, 60)),
        (2, "Speed (units/min)", (20, 1)),
        (3, "Syrup per unit (ml)", (250, 2000)),
        (4, "Holding cost (cents)", (50, 300)),
        (4, "Holding cost ($ per 1000)", (500, 3000)),
        (4, "Holding cost ($/1000 cases)", (500, 3000)),
    ],
)
def test_other_units(column, header, values):
    sheets = plant()
    for row, value in enumerate((header, *values)):
        with_cell("Items", row, column, value, sheets)
    assert workbook.read(xlsx(sheets)) == CLEAN


def test_a_unit_at_the_head_of_every_column():
    demand = [["Item", "Week 1 (000)", "Week 2 (000)"], ["Cola", 1.2, 0.3], ["Limão", 0, 0.45]]
    times = [["", "Cola (h)", "Limão (h)"], ["Cola", 0, 0.75], ["Limão", 1 / 3, 0]]
    assert read(Demand=demand, Changeover_times=times) == CLEAN
    assert read("Cola (S)", "Cola (L)").changeover_minutes == MINUTES


def test_period_names_that_are_ambiguous_dates_still_match_as_text():
    names = ("6/11/2026", "7/11/2026")
    assert read(periods=names).demand == DEMAND
    assert only_fault(load(periods=names, Demand=[["Item", "8/11/2026"], ["Cola", 1]])).cell == "B1"


def test_demand_in_thousands():
    rows = [["Demand (thousands)"], ["Item", "Week 1", "Week 2"], ["Cola", 1.2, 0.3]]
    assert read(Demand=[*rows, ["Limão", 0, 0.45]]) == CLEAN


@pytest.mark.parametrize(
    ("sheet", "column", "header"),
    [
        ("Periods", 1, "Capacity (days)"),
        ("Syrups", 1, "Min litres (%)"),
        ("Items", 4, "Holding cost (per year)"),
        ("Demand", 0, "Item (litres)"),
        ("Demand", 1, "Week 1 (thousands)"),
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused(sheet, column, header):
    fault = only_fault(load_with(sheet, 0, column, header))
    assert header in fault.message


@pytest.mark.parametrize("codes", [("NA", "null"), ("007", "7"), ("1E3", "1000"), ("TRUE", "1.50")])
def test_codes_stay_as_typed(codes):
    for sources in ([xlsx(plant(*codes))], text_files(plant(*codes))):
        problem = workbook.read(*sources)
        assert tuple(item.name for item in problem.items) == codes
        assert (problem.demand, problem.changeover_minutes) == (DEMAND, MINUTES)


def test_a_code_as_a_number_on_one_sheet_and_text_on_another():
    assert read("007", "7", Demand=plant("007", 7)["Demand"]).demand == DEMAND
    reading = load("007", "12", Demand=plant(7, 12.0)["Demand"])
    assert problem_in(reading).demand == DEMAND
    assert told(reading, "'7' was read as the item '007'")
    assert load("007", "07", Demand=plant(7, "07")["Demand"]).problem is None


def test_a_product_called_total_is_no_total():
    assert read("Total", "Total Zero").demand == DEMAND


def dated(*spans):
    rows = [[f"Week {n}", 600, 5, *span] for n, span in enumerate(spans, start=1)]
    return [[*PERIOD_HEADER, "Start", "End"], *rows]


WEEKS = dated((date(2026, 11, 2), date(2026, 11, 8)), (date(2026, 11, 9), date(2026, 11, 15)))


@pytest.mark.parametrize(
    "periods",
    [
        WEEKS,
        dated(*[(datetime(2026, 11, d), datetime(2026, 11, d + 6)) for d in (2, 9)]),
        dated(("2026-11-02", "2026-11-09"), ("2026-11-09", "2026-11-16")),
        dated(("2/11/2026", "8/11/2026"), ("9/11/2026", "15/11/2026")),
        dated(("11/2/26", "11/8/26"), ("11/9/26", "11/15/26")),
        dated(("2 Nov 2026", "Sun, November 8, 2026"), ("9 de novembro de 2026", "15.11.2026")),
        dated(("2/11/2026", None), ("9/11/2026", None)),
        dated((46328, 46334), (46335, 46341)),
    ],
)
def test_two_weeks_however_they_are_written(periods):
    reading = load(Periods=periods)
    spans = [(period.start, period.end) for period in problem_in(reading).periods]
    assert spans == [(datetime(2026, 11, d), datetime(2026, 11, d + 7)) for d in (2, 9)]
    assert told(reading, "End was read as the day after") == (periods[1][4] == "2026-11-09")


def test_a_date_that_no_neighbour_settles_is_refused():
    reading = load(Periods=dated(("6/11/2026", None), ("7/11/2026", None)))
    assert [fault.cell for fault in reading.faults] == ["D2", "D3"]
    assert "7 November 2026 or 11 July 2026" in reading.faults[1].message


@pytest.mark.parametrize(
    ("listed", "headers"),
    [
        ((1, 2), ("1", "Week 2")),
        ((date(2026, 11, 2), date(2026, 11, 9)), ("2/11/2026", "9/11/2026")),
        (("02/11/2026", "09/11/2026"), (date(2026, 11, 2), datetime(2026, 11, 9))),
    ],
)
def test_periods_as_numbers_or_dates(listed, headers):
    assert read(periods=listed, Demand=plant(periods=headers)["Demand"]).demand == DEMAND


def test_a_date_falls_in_the_period_that_contains_it():
    rows = [["Item", "Date", "Quantity"], ["Cola", "7/11/2026", 1000], ["Cola", "8/11/2026", 200]]
    rows += [["Cola", date(2026, 11, 9), 300], ["Limão", datetime(2026, 11, 15, 18), 450]]
    assert read(Periods=WEEKS, Demand=rows).demand == DEMAND
    fault = only_fault(load(Periods=WEEKS, Demand=[*rows, ["Cola", date(2026, 11, 16), 1]]))
    assert (fault.cell, fault.message) == ("B6", "The date '2026-11-16' falls in no period.")


def test_shifts_and_downtime():
    problem = read(
        Periods=[[row[0], None if n else row[1], *row[2:]] for n, row in enumerate(WEEKS)],
        Shifts=[
            ["Day", "From", "To"],
            ["segunda a quarta", time(6), "2 pm"],
            ["Thu", "22h", "6:00"],
            ["Sat", 16, timedelta(hours=24)],
        ],
        Downtime=[
            ["From", "To"],
            [date(2026, 11, 2), date(2026, 11, 3)],
            ["2026-11-09 06:00", "2026-11-09 07:30"],
            [datetime(2026, 11, 10, 13), datetime(2026, 11, 11)],
        ],
    )
    assert problem.arrays.lines[0].capacity.tolist() == [3 * 480, 5 * 480 - 90 - 60]


def test_all_faults_come_in_one_list_with_their_cells():
    reading = load(
        Items=[ITEM_HEADER, ["Cola", "Drak", 1, 1, None, 1], *[["Limão", "Clear", 1, 1, 1, 1]] * 2],
        Syrups=[
            ["Syrups"],
            [],
            [None, "Syrup", "Min litres"],
            [None, "Dark", 1],
            [None, "Clear", 6e3],
        ],
        Periods=[PERIOD_HEADER, ["Week 1", 60, 2.5], ["Week 2", 60, 2]],
        Demand=[["Item", "Week 1", "Week 2", "week 1"], ["Colla", 1, 1, 1], ["Limão", -1, 1, 1]],
        Changeover_times=[["", "Cola", "Limão"], ["Cola", "-", None], ["Limão", 5, "-"]],
    )
    found = {(fault.sheet, fault.cell): str(fault) for fault in reading.faults}
    expected = {
        ("Items", "B2"): "Did you mean 'Dark'?",
        ("Items", "E2"): "Holding cost of 'Cola' is blank",
        ("Items", "A4"): "listed twice, here and in A3",
        ("Syrups", "C5"): "more than a tank holds",
        ("Periods", "C2"): "whole number",
        ("Demand", "D1"): "listed twice, here and in B1",
        ("Demand", "A2"): "Did you mean 'Cola'?",
        ("Demand", "B3"): "negative",
        ("Changeover times", "C2"): "'Cola' → 'Limão'",
    }
    assert found.keys() == expected.keys()
    assert all(words in found[place] for place, words in expected.items())


def test_duplicate_headers_pairs_and_settings():
    periods = [[*row, row[1]] for row in plant()["Periods"]]
    assert only_fault(load(Periods=periods)).cell == "D1"
    pairs = [["From", "To", "Minutes"], ["Cola", "Limão", 1], ["Limão", "Cola", 2]]
    assert only_fault(load(Changeover_times=[*pairs, ["Cola", "Limão", 3]])).cell == "C4"
    assert only_fault(load(Settings=[*plant()["Settings"], ["Tank size", 1]])).cell == "A4"


def test_a_dash_is_no_changeover_time():
    assert "x if it is forbidden" in only_fault(load_with("Changeover times", 1, 2, "-")).remedy
