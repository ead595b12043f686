"""Lists that could replace the wrong table, or count stock that is not there."""

from datetime import date

import pytest

from planner import workbook
from tests.workbook.files import only_fault, plant, problem_in, text_file, told, xlsx
from tests.workbook.test_orders_and_stock import BASE, HEADER, ORDERS, ROWS, dated, upload

BY_DAY = upload(text_file("orders.csv", [HEADER, *ROWS]))
ROW = ["A7", "Cola", 7, date(2026, 11, 3)]
BATCHES = ["Item", "Batch", "Quantity"]
WHICH = "table"


def topics(reading):
    return [question.topic for question in reading.open_questions]


def usable(reading):
    return problem_in(reading).arrays.initial_stock[0]


@pytest.mark.parametrize("name", ["export.csv", "demand.csv"])
@pytest.mark.parametrize("first", ["Auftrag", "Order line", "Customer", "Document", "PO"])
def test_a_list_that_may_be_orders_or_the_forecast_is_asked_about(first, name):
    file = text_file(name, [[first, *HEADER[1:]], ROW])
    reading = upload(file, base=BY_DAY)
    assert (topics(reading), reading.is_readable) == ([WHICH], False)
    assert "orders, or the forecast" in only_fault(reading).message
    problem = problem_in(upload(file, base=BY_DAY, **{WHICH: "Demand"}))
    assert (problem.demand[0], problem.orders) == ((7, 0), ORDERS)
    reading = upload(file, base=BY_DAY, **{WHICH: "Orders", f"column {first}": "Order"})
    if first == "Customer":
        assert only_fault(reading).message == "The column Order is missing."
    else:
        assert [order.number for order in problem_in(reading).orders] == ["A7"]
        assert reading.problem.demand == BASE.problem.demand


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("forecast.csv", [["Document", *HEADER[1:]], ROW]),
        ("forecast.csv", [[*HEADER, "Customer"], [*ROW, "Shop B"]]),
        ("export.csv", [HEADER[1:], ROW[1:]]),
    ],
)
def test_a_plain_forecast_is_not_asked_about(name, rows):
    problem = problem_in(upload(text_file(name, rows), base=BY_DAY))
    assert (problem.demand[0], problem.orders) == ((7, 0), ORDERS)


@pytest.mark.parametrize(
    ("name", "rows"),
    [
        ("purchase orders.csv", [["PO", "Item", "Quantity", "Delivery date"], ROW]),
        ("export.csv", [["Purchase order", *HEADER[1:]], ROW]),
        ("export.csv", [[*HEADER, "Supplier"], [*ROW, "Supplier A"]]),
    ],
)
def test_purchase_orders_are_refused(name, rows):
    assert "purchase orders" in only_fault(upload(text_file(name, rows), base=BY_DAY)).message


def test_a_po_beside_a_customer_is_an_order():
    file = text_file("purchase orders.csv", [["PO", *HEADER[1:], "Customer"], [*ROW, "Shop B"]])
    assert [order.number for order in problem_in(upload(file, base=BY_DAY)).orders] == ["A7"]


def test_demand_is_asked_about_until_it_is_confirmed_and_is_never_cleared_from_memory():
    def asked(reading):
        return next(question for question in reading.questions if question.topic == "forecast")

    file = text_file("orders.csv", [HEADER, ROW])
    assert told(upload(file, base=BY_DAY), "counts as the forecast")
    kept = asked(upload(file, base=BY_DAY, forecast="Keep"))
    assert not told(upload(file, base=BY_DAY, **{kept.memory_key: kept.answer}), "the forecast")
    assert asked(upload(file, base=BY_DAY, forecast="Clear")).memory_key is None


def test_a_side_sheet_of_stock_counts_only_on_request():
    file = dated(Inventory=[[*BATCHES, "Best before", "Status"], ["Cola", "B1", 7, None, "Free"]])
    reading = workbook.load([file])
    assert problem_in(reading) == BASE.problem
    (question,) = reading.questions
    assert told(reading, "name it 'Stock on hand'")
    assert usable(workbook.load([file], choices={question.key: "Stock on hand"})) == 7


@pytest.mark.parametrize("header", [[*HEADER, "Route"], [*HEADER[:3], "Due date"]])
@pytest.mark.parametrize("by_day", [False, True])
def test_without_dates_a_side_sheet_of_orders_is_left_out(header, by_day):
    reading = workbook.load([xlsx(plant(Orders=[header, ROW]))], by_day=by_day)
    assert problem_in(reading) == workbook.read(xlsx(plant()))


@pytest.mark.parametrize("status", ["QA released", "QC passed", "Not blocked", "Hold lifted", "QC"])
def test_a_status_that_is_not_plain_is_asked_about(status):
    rows = [[*BATCHES, "Status"], ["Cola", "1", 9, status]]
    rows += [["Cola", "2", 5, plain] for plain in ("On hold", "Quality inspection", "Not free")]
    file = text_file("stock.csv", rows)
    assert topics(upload(file)) == [f"status {status}"]
    assert usable(upload(file, **{f"status {status}": "Free"})) == 9


@pytest.mark.parametrize(
    ("header", "values", "topic", "answers"),
    [
        ("Date", ("2026-11-01", "2026-11-02"), "rows by Date", {"Only 2026-11-02": 90, "Add": 190}),
        ("Blocked", ("X", None), "rows by Blocked", {"Leave": 90, "Count": 190}),
        ("Released", ("no", "yes"), "rows by Released", {"Leave": 90, "Count": 190}),
        ("Blocked qty", (60, 0), "column Blocked qty", {"Not available": 130, "Do not": 190}),
        ("Available", (40, 90), "quantity column", {"Available": 130, "Quantity": 190}),
    ],
)
def test_a_column_that_shows_less_stock_is_asked_about(header, values, topic, answers):
    rows = [[*BATCHES, header], ["Cola", "B1", 100, values[0]], ["Cola", "B1", 90, values[1]]]
    file = text_file("stock.csv", rows)
    assert topics(upload(file)) == [topic]
    assert {answer: usable(upload(file, **{topic: answer})) for answer in answers} == answers


@pytest.mark.parametrize(
    "rows",
    [
        [["Item", "Batch", "Unrestricted", "Blocked"], ["Cola", "B1", 40, 60]],
        [[*BATCHES, "Blocked"], ["Cola", "B1", 30, "no"], ["Cola", "B2", 10, 0]],
        [[*BATCHES, "Made"], ["Cola", "B1", 30, "2026-10-01"], ["Cola", "B2", 10, "2026-10-02"]],
    ],
)
def test_a_column_that_takes_nothing_away_is_not_asked_about(rows):
    assert usable(upload(text_file("stock.csv", rows))) == 40
