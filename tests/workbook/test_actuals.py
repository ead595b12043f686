"""The sheet Actuals: how it is told from other lists, and what is read from it."""

from dataclasses import replace
from datetime import date, datetime, time

import pytest

from planner import workbook
from planner.core.errors import Fault
from planner.core.plant_time import minutes_between
from planner.core.problem import Actual, Line
from planner.workbook.problem_rows import plain_tables
from tests.workbook.files import CLEAN, only_fault, plant, read, text_file, told, xlsx

PERIODS = [
    ["Period", "Capacity minutes", "Max tanks", "Start"],
    ["Week 1", 2400, 5, "2027-03-01"],
    ["Week 2", 1200, 6, "2027-03-08"],
]
ONE_LINE = replace(read(Periods=PERIODS), unit="cases")
TWO_LINES = replace(ONE_LINE, lines=(Line(name="Line 1"), Line(name="Line 2")))
HEADER = ["Line", "Item", "Quantity", "From", "To", "Order"]
ROW = ["Line 1", "Cola", 500, "2027-03-03 06:00", "2027-03-03 14:00", "BCDF2-GHJK3"]
BY_CLOCK = ["Date", "Line", "Item", "Quantity", "From", "To"]


def at(hour, day=3):
    return datetime(2027, 3, day, hour)


FILLED = Actual(line="Line 1", item="Cola", quantity=500, start=at(6), end=at(14), order=ROW[-1])


def csv(*rows, name="actuals.csv", header=HEADER):
    return text_file(name, [header, *rows])


def row_with(**cells):
    return [cells.get(name, value) for name, value in zip(HEADER, ROW, strict=True)]


def load(*files, base=TWO_LINES, **choices):
    answers = {topic.replace("_", " "): answer for topic, answer in choices.items()}
    return workbook.load(files, base=plain_tables(base), choices=answers, for_replan=True)


def rows_in(*files, base=TWO_LINES, **choices):
    reading = load(*files, base=base, **choices)
    assert (reading.faults, reading.problem) == ((), base)
    return reading.actuals.rows


def spans_in(*files, **choices):
    return [(row.start, row.end) for row in rows_in(*files, **choices)]


@pytest.mark.parametrize(
    "name",
    ["Actuals", "Production log", "actuals 2027-03-03", "Sheet1", "Plan1", "export", "shift report",
     "orders", "Filled"],
)  # fmt: skip
def test_actuals_are_known_by_name_or_columns_and_are_no_other_table(name):
    for file in (csv(ROW, name=f"{name}.csv"), xlsx({name: [HEADER, ROW]}, "book.xlsx")):
        assert rows_in(file) == (FILLED,)
        assert load(file).given == {"Actuals"}


def test_they_may_stand_in_the_plants_workbook_or_under_another_table():
    sheets = plant(Periods=PERIODS, Monday=[HEADER[1:], ROW[1:]])
    reading = workbook.load([xlsx(sheets)], for_replan=True)
    assert reading.actuals.rows == (replace(FILLED, line=None),)
    assert reading.problem == read(Periods=PERIODS)
    both = [["Item", "Week 1", "Week 2"], ["Cola", 1200, 300], ["Limão", 0, 450], [], HEADER, ROW]
    assert rows_in(xlsx({"Export": both})) == (FILLED,)


@pytest.mark.parametrize(
    ("name", "header", "row"),
    [
        ("schedule.csv", HEADER, ROW),
        ("next week's plan.csv", HEADER, ROW),
        ("export.csv", ["Period", *HEADER], ["Week 1", *ROW]),
    ],
)
def test_a_schedule_is_not_taken_for_what_happened(name, header, row):
    reading = load(csv(row, name=name, header=header))
    assert (reading.given, reading.is_readable) == (set(), False)
    assert rows_in(csv(row, name=name, header=header), table="Actuals") == (FILLED,)


def test_downtime_and_filled_so_far_keep_their_names():
    assert load(csv(ROW, name="downtime.csv")).given == {"Downtime"}
    reading = load(csv(ROW, name="Filled so far.csv"))
    assert (reading.problem.filled_so_far, reading.actuals.rows) == ((FILLED,), ())


@pytest.mark.parametrize(
    "sheet",
    [[HEADER, ROW], [["Item", "Week 1"], ["Cola", "#N/A"]], [["ask Bob"]], [["From", "To"]]],
)
def test_only_a_replan_reads_them(sheet):
    reading = workbook.load([xlsx(plant(Actuals=sheet))])
    assert (reading.problem, reading.actuals.rows) == (CLEAN, ())
    assert told(reading, "sheet Actuals", "only a replan", "Actuals page")


def test_actuals_alone_are_no_upload_of_data():
    sales = csv(["Cola", 5, "2027-03-03"], header=["Item", "Quantity", "Date"])
    reading = workbook.load([sales], base=plain_tables(ONE_LINE), by_day=True)
    assert "Actuals page" in only_fault(reading).remedy
    assert not reading.is_readable
    assert [fault.message for fault in load(sales).faults] == [
        "The column From is missing.",
        "The column To is missing.",
    ]


def test_several_tables_add_up_and_identical_rows_count_once():
    other = row_with(Line="L2", Item="limao", Quantity=0, Order="-")
    files = csv(ROW, ROW), csv(row_with(Order="bcdf2-ghjk3"), other, name="tuesday.csv")
    stood = replace(FILLED, line="Line 2", item="Limão", quantity=0, order=None)
    assert rows_in(*files) == (FILLED, stood)
    assert told(load(*files), "tuesday.csv", "count once")


def test_other_peoples_faults_get_their_cells():
    files = csv(ROW, ROW), xlsx({"Log": [["Shift"], HEADER[:5], row_with(Quantity=7)[:5]]})
    asked = [(0, "Order"), (1, "To"), (1, "Order"), (None, "")]
    faults = [Fault(message="No.", record=record, column=column) for record, column in asked]
    assert [str(fault) for fault in load(*files).actuals.located(faults)] == [
        "actuals.csv, cell F2: No.",
        "plant.xlsx, sheet Log, cell E3: No.",
        "plant.xlsx, sheet Log, cell B3: No.",
        "No.",
    ]


def test_a_plant_with_one_line_names_none():
    listed = replace(ONE_LINE, lines=(Line(name="Line 1"),))
    for base in (ONE_LINE, listed):
        assert rows_in(csv(ROW, row_with(Line=None)), base=base) == (replace(FILLED, line=None),)
    assert only_fault(load(csv(row_with(Line="Cans")), base=listed)).cell == "A2"
    assert not load(csv(ROW, row_with(Line="Cans")), base=ONE_LINE).is_readable


def test_each_line_may_have_its_own_sheet():
    book = xlsx({name: [HEADER[1:], ROW[1:]] for name in ("Line 1", "Line 2")}, "actuals.xlsx")
    assert [row.line for row in rows_in(book)] == ["Line 1", "Line 2"]
    assert "Line is missing" in only_fault(load(csv(ROW[1:], header=HEADER[1:]))).message


@pytest.mark.parametrize(
    ("cells", "cell", "words"),
    [
        ({"Line": None}, "A2", "blank"),
        ({"Line": "all"}, "A2", "not in Lines"),
        ({"Item": "Tonic"}, "B2", "not in Items"),
        ({"Item": None}, "B2", "blank"),
        ({"Quantity": None}, "C2", "blank"),
        ({"Quantity": -5}, "C2", "-5"),
        ({"Quantity": "lots"}, "C2", "lots"),
        ({"From": "06:00"}, "D2", "no date"),
        ({"From": "morning"}, "D2", "not a time"),
        ({"From": "2027-03-03"}, "D2", "no time"),
        ({"To": None}, "E2", "blank"),
        ({"To": "2027-03-03 06:00"}, "E2", "not after From"),
        ({"To": "2027-03-02 14:00"}, "E2", "not after From"),
    ],
)
def test_a_bad_cell_fails_the_upload(cells, cell, words):
    reading = load(csv(row_with(**cells)))
    fault = only_fault(reading)
    assert (fault.file, fault.cell, reading.is_readable) == ("actuals.csv", cell, False)
    assert words in fault.message
    assert reading.actuals.rows == ()


def test_bottles_are_not_taken_for_cases():
    header = [name.replace("Quantity", "Quantity (bottles)") for name in HEADER]
    assert only_fault(load(csv(ROW, header=header))).cell == "C1"


@pytest.mark.parametrize(
    "header",
    [
        "Machine,SKU,Produced,Start,End,Production order",
        "Line,Product,Good quantity,Actual start,Actual finish,Work order no.",
        "Filler,Article,Made (cases),Start date,End date,Lot id",
        "Linha,Produto,Qtd produzida,Início,Fim,Ordem de produção",
    ],
)
def test_a_shop_floors_headers(header):
    assert rows_in(csv(ROW, name="export.csv", header=header.split(","))) == (FILLED,)


def test_what_was_planned_is_not_what_was_made():
    header = ["Line", "Item", "Planned quantity", "Produced", "Planned start", "Start", "End"]
    row = ["Line 1", "Cola", 900, 500, "2027-03-03 05:00", *ROW[3:5]]
    assert rows_in(csv(row, header=header)) == (replace(FILLED, order=None),)
    both = csv([*ROW, 450], header=[*HEADER, "Actual"])
    assert [question.topic for question in load(both).open_questions] == ["quantity column"]
    assert rows_in(both, quantity_column="Actual")[0].quantity == 450


def test_a_date_with_times_of_day():
    rows = [
        [date(2027, 3, 3), "Line 1", "Cola", 1, time(6), time(14)],
        [None, "Line 1", "Cola", 2, "14:00", "24:00"],
        [date(2027, 3, 4), "Line 1", "Cola", 3, "10 pm", "06:00"],
        ["Total", None, None, 6],
    ]
    expected = [(at(6), at(14)), (at(14), at(0, 4)), (at(22, 4), at(6, 5))]
    assert spans_in(xlsx({"Sheet1": [BY_CLOCK, *rows]})) == expected
    header = ["Line", "Item", "Yield", "Start date", "Start time", "End date", "End time"]
    row = ["Line 1", "Cola", 5, "2027-03-03", "06:00", "2027-03-05", "14:00"]
    assert spans_in(csv(row, name="mes.csv", header=header)) == [(at(6), at(14, 5))]


def test_a_night_shift_under_one_date_is_asked_about():
    times = [("22:00", "02:00"), ("02:00", "06:00")]
    file = csv(*(["2027-03-03", "Line 1", "Cola", 5, *span] for span in times), header=BY_CLOCK)
    assert only_fault(load(file)).cell == "E3"
    assert spans_in(file, after_midnight="On the next day")[1] == (at(2, 4), at(6, 4))
    assert spans_in(file, after_midnight="On the date")[1] == (at(2), at(6))


def test_days_with_no_time_are_asked_about():
    file = csv(row_with(From="2027-03-03", To="2027-03-04"))
    assert [question.topic for question in load(file).open_questions] == ["days with no time"]
    assert spans_in(file, days_with_no_time="Whole days") == [(at(0), at(0, 5))]
    assert spans_in(file, days_with_no_time="00:00") == [(at(0), at(0, 4))]


def test_offsets_become_plant_time_also_in_the_hour_that_repeats():
    base = replace(TWO_LINES, time_zone="Europe/Berlin")
    file = csv(
        row_with(From="2027-03-03T05:00:00Z", To="2027-03-03T13:00:00Z"),
        row_with(From="2026-10-25T00:40:00Z", To="2026-10-25T01:10:00Z"),
    )
    first, night = rows = rows_in(file, base=base)
    assert (first, night.end) == (FILLED, datetime(2026, 10, 25, 2, 10))
    content = workbook.actuals_template(rows, base.time_zone)
    for row in (night, rows_in(("record.xlsx", content), base=base)[1]):
        assert minutes_between(row.start, row.end, base.time_zone) == 30


def test_the_download_reads_back():
    odd = replace(FILLED, quantity=0.1 + 0.2, start=at(0), end=at(0, 4), order="007")
    rows = (FILLED, odd, replace(odd, start=at(6).replace(second=7), order="=1+1"))
    reading = load(("record.xlsx", workbook.actuals_template(rows)))
    assert (reading.actuals.rows, reading.notices) == (rows, ())
    blank = load(("record.xlsx", workbook.actuals_template()))
    assert (blank.given, blank.actuals.rows, blank.faults) == ({"Actuals"}, (), ())


def test_each_sheet_tells_its_headers_and_rows():
    wide = [["SKU", "Brand", "Week 1", "Week 2"], ["Cola", "X", 1, 2], ["Limão", "Y", 3, 4]]
    reading = load(text_file("demand.csv", wide), csv([*ROW, "Ann"], header=[*HEADER, "Operator"]))
    assert [(sheet.table, sheet.headers, sheet.rows) for sheet in reading.understood] == [
        ("Demand", ("SKU", "Brand"), 2),
        ("Actuals", (*HEADER, "Operator"), 1),
    ]
