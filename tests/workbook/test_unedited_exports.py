"""Exports that must be readable by answers alone, with no edit to the file."""

from datetime import date

import pytest

from planner import workbook
from tests.workbook.files import only_fault, problem_in, text_file, told
from tests.workbook.test_orders_and_stock import BASE, HEADER, ROWS, WEEKS, dated, upload

LEAVE = "Leave those rows out"
DAY = "2026-11-03"


def lines(reading):
    return [(order.number, order.item, order.quantity) for order in problem_in(reading).orders]


def test_columns_that_were_set_aside_are_no_duplicates_of_each_other():
    header = ["Order", "Created on", "Delivery date", "Item", "Order qty", "Open qty"]
    file = text_file("export.csv", [header, ["A1", "2026-10-01", DAY, "Cola", 9, 7]])
    assert lines(upload(file, **{"quantity column": "Open qty"})) == [("A1", "Cola", 7)]


@pytest.mark.parametrize("position", ["Pos", "Item"])
@pytest.mark.parametrize("header", ["Material description", "Drink", "Note"])
def test_a_column_of_the_plants_items_is_the_item_column(header, position):
    rows = [["A1", 10, "Cola", 7, DAY], ["A1", 20, "Limão", 8, DAY]]
    reading = upload(text_file("export.csv", [["Order", position, header, "Qty", "Due"], *rows]))
    assert lines(reading) == [("A1", "Cola", 7), ("A1", "Limão", 8)]


def test_stock_and_a_forecast_are_known_by_their_items_too():
    stock = text_file("a.csv", [["Bin", "Drink", "On hand"], ["X", "Cola", 5]])
    forecast = text_file("b.csv", [["Drink", "Week 1", "Week 2"], ["Cola", 3, 4]])
    problem = problem_in(upload(stock, forecast))
    assert (problem.stock_on_hand[0].quantity, problem.demand[0]) == (5, (3, 4))


def test_line_numbers_are_not_taken_for_items():
    base = workbook.load([dated(first="10", second="20")])
    file = text_file("export.csv", [["Order", "Pos", "Qty", "Due"], ["A1", 10, 7, DAY]])
    assert "No planning table" in only_fault(upload(file, base=base)).message


@pytest.mark.parametrize("header", ["Material description", "Note", "UoM"])
def test_any_unread_column_is_offered_for_a_missing_one(header):
    rows = [["Order", header, "Qty", "Due"], ["A1", "Cola", 7, DAY], ["A2", "Tea", 1, DAY]]
    file = text_file("export.csv", rows)
    assert [question.topic for question in upload(file).open_questions] == ["table"]
    offered = {q.topic: q.options for q in upload(file, table="Orders").questions}
    assert "Item" in offered[f"column {header}"]
    answers = {"table": "Orders", f"column {header}": "Item", "item Tea": LEAVE}
    assert lines(upload(file, **answers)) == [("A1", "Cola", 7)]


@pytest.mark.parametrize("name", ["Cola Zero", "Tea"])
def test_the_orders_of_an_unknown_item_can_be_left_out(name):
    others = [["B1", name, 1000, DAY], ["B2", name, 200, DAY]]
    file = text_file("export.csv", [HEADER, ROWS[0], *others])
    asked = upload(file)
    (question,) = asked.open_questions
    assert not asked.is_readable
    assert question.suggestion != LEAVE
    reading = upload(file, **{question.memory_key: LEAVE})
    assert lines(reading) == [("007", "Cola", 100)]
    assert told(reading, "2 rows with a quantity of 1,200", name)


def test_the_stock_of_an_unknown_item_can_be_left_out_whatever_its_status():
    rows = [["Item", "Quantity", "Status"], ["Cola", 5, "Free"], ["Tea", 30, "Odd"]]
    reading = upload(text_file("stock.csv", rows), **{"item Tea": LEAVE})
    assert [batch.item for batch in problem_in(reading).stock_on_hand] == ["Cola"]
    assert told(reading, "1 row with a quantity of 30", "Tea")


def test_a_column_that_drops_rows_is_not_called_unused():
    rows = [[*HEADER, "Status"], [*ROWS[0], "Open"], [*ROWS[1], "Cancelled"]]
    reading = upload(text_file("export.csv", rows), **{"rows by Status": "Leave"})
    assert lines(reading) == [("007", "Cola", 100)]
    assert not told(reading, "'Status'", "not used")
    assert "column Status" not in [question.topic for question in reading.questions]


@pytest.mark.parametrize(
    ("names", "added"),
    [
        (("Week 1", "Week 2"), ["Week 3", "Week 4"]),
        (("2026-W45", "2026-W46"), ["2026-W47", "2026-W48"]),
        (("2 Nov", "9 Nov"), ["2026-11-16", "2026-11-23"]),
    ],
)
def test_weeks_that_are_added_by_date_count_on(names, added):
    weeks = [WEEKS[0], *([name, *row[1:]] for name, row in zip(names, WEEKS[1:], strict=True))]
    base = workbook.load([dated(periods=names, Periods=weeks)])
    days = [date(2026, 11, day) for day in (9, 16, 23)]
    problem = problem_in(
        upload(text_file("f.csv", [["Item", *days], ["Cola", 1, 2, 3]]), base=base)
    )
    assert [period.name for period in problem.periods] == [names[1], *added]
    assert problem.demand[0] == (1, 2, 3)


def test_weeks_that_are_skipped_keep_their_numbers():
    file = text_file("f.csv", [["Item", "2026-11-23", "2026-11-30"], ["Cola", 1, 2]])
    assert list(problem_in(upload(file, base=BASE)).arrays.period_index) == ["Week 4", "Week 5"]
