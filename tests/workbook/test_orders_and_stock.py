"""Lists of orders and of stock: what is taken for one, and what is read from it."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from planner import Order, StockBatch, workbook
from planner.core.errors import InputError
from tests.workbook.files import (
    ITEM_HEADER,
    PERIOD_HEADER,
    only_fault,
    plant,
    problem_in,
    text_file,
    told,
    xlsx,
)

WEEKS = [
    [*PERIOD_HEADER, "Start", "End"],
    ["Week 1", 2400, 5, date(2026, 11, 2), date(2026, 11, 8)],
    ["Week 2", 1200, 6, date(2026, 11, 9), date(2026, 11, 15)],
]
HEADER = ["Order", "Item", "Quantity", "Due"]
ROWS = [["007", "Cola", 100, date(2026, 11, 3)], [4500012345, "limao", 40, date(2026, 11, 13)]]
ORDERS = (
    Order(number="007", item="Cola", quantity=100, due=datetime(2026, 11, 3)),
    Order(number="4500012345", item="Limão", quantity=40, due=datetime(2026, 11, 13)),
)
STOCK = [
    ["Material", "Batch no.", "Qty", "Expiry date", "Stock status"],
    ["Cola", "0012", 500, "2027-03-01", "Unrestricted"],
    ["Cola", "0013", 70, "2027-03-01", "QC hold"],
    ["Limão", "0014", 90, "2026-10-30", None],
]
DAILY = [*plant()["Settings"], ["Demand due", "Daily"]]


def dated(**changes):
    return xlsx(plant(**{"Periods": WEEKS} | changes))


BASE = workbook.load([dated()])


def upload(*files, base=BASE, **answers):
    return workbook.load(files, base=base.tables, choices=answers, by_day=True)


def orders_in(rows, **answers):
    return problem_in(upload(text_file("export.csv", rows), **answers)).orders


def test_orders_beside_demand_are_orders():
    reading = workbook.load([dated(Orders=[HEADER, *ROWS])])
    assert problem_in(reading) == replace(BASE.problem, orders=ORDERS)
    assert reading.questions == ()


@pytest.mark.parametrize(
    "header",
    [
        ["Sales order no.", "SKU", "Open qty", "Requested delivery date"],
        ["Nº pedido", "Produto", "Quantidade", "Data de entrega"],
        ["Pedido", "Artículo", "Cantidad", "Fecha entrega"],
        ["Order #", "Product", "Cases", "Date"],
    ],
)
def test_an_export_becomes_orders_and_leaves_the_forecast(header):
    reading = upload(text_file("export.csv", [header, *ROWS]))
    assert problem_in(reading) == replace(BASE.problem, orders=ORDERS)
    assert told(reading, "1,950", "forecast")


def test_a_report_with_line_numbers_groups_and_totals():
    rows = [
        ["Order", "Customer", "Order date", "Delivery date", "Item", "Material", "Qty"],
        ["A1", "Total Wine", "2026-10-01", "2026-11-03", 10, "Cola", 5],
        [None, None, None, None, 20, "Limão", 6],
        ["A1 Total", None, None, None, None, None, 11],
        ["A2", "Shop B", "2026-10-02", "2026-11-03", 10, "Cola", 5],
        ["Total", None, None, None, None, None, 16],
    ]
    assert [(o.number, o.customer, o.item, o.quantity, o.due.day) for o in orders_in(rows)] == [
        ("A1", "Total Wine", "Cola", 5, 3),
        ("A1", "Total Wine", "Limão", 6, 3),
        ("A2", "Shop B", "Cola", 5, 3),
    ]


@pytest.mark.parametrize(
    ("header", "values", "topic", "answer", "left"),
    [
        ("Open qty", (60, 40), "quantity column", "Open qty", [(60, 3), (40, 13)]),
        ("Status", ("Cancelled", "Open"), "rows by Status", "Leave", [(40, 13)]),
        ("Cancelled", ("Yes", None), "rows by Cancelled", "Leave", [(40, 13)]),
        ("Ship date", ("2026-11-02", "2026-11-12"), "period column", "Ship", [(100, 2), (40, 12)]),
    ],
)
def test_what_an_export_leaves_open_is_asked(header, values, topic, answer, left):
    rows = [[*HEADER[:3], "Delivery date", header]]
    rows += [[*row, value] for row, value in zip(ROWS, values, strict=True)]
    assert [q.topic for q in upload(text_file("export.csv", rows)).open_questions] == [topic]
    reading = upload(text_file("export.csv", rows), **{topic: answer})
    assert [(order.quantity, order.due.day) for order in problem_in(reading).orders] == left
    assert told(reading, "100 of a quantity of 140") == (answer == "Leave")


@pytest.mark.parametrize("due", ["2026-11-08 24:00", "2026-11-08 23:30", "8 Nov 2026"])
def test_a_due_time_keeps_its_day(due):
    assert orders_in([HEADER, ["1", "Cola", 5, due]])[0].due.date() == date(2026, 11, 8)


def test_the_new_columns_have_units_and_the_setting_any_case():
    items = plant()["Items"]
    items = [
        [*ITEM_HEADER, "Late cost", "Hold hours (days)", "Min shelf days (weeks)"],
        *([*row, 0.5, 2, 3] for row in items[1:]),
    ]
    problem = problem_in(workbook.load([dated(Items=items, Settings=DAILY)]))
    item = problem.items[0]
    assert (item.late_cost, item.hold_hours, item.min_shelf_days) == (0.5, 48, 21)
    assert problem.demand_due == "daily"


def test_late_cost_is_still_a_name_for_a_missing_backorder_cost():
    items = [[*ITEM_HEADER[:5], "Late cost"], *plant()["Items"][1:]]
    assert problem_in(workbook.load([dated(Items=items)])) == BASE.problem


def test_the_command_line_reads_an_order_list_as_demand_until_the_plant_plans_by_day():
    orders = text_file("orders.csv", [HEADER, *ROWS])
    for files in ([dated(), orders], [dated(Demand=None, Orders=[HEADER, *ROWS])]):
        reading = workbook.load(files)
        assert (problem_in(reading).demand, reading.problem.orders) == (((100, 0), (0, 40)), ())
        assert told(reading, "read as Demand", "Demand due")
    for own in (dated(Settings=DAILY), dated(Orders=[HEADER, ROWS[0]])):
        problem = workbook.read(own, orders)
        assert (problem.demand, problem.orders) == (BASE.problem.demand, ORDERS)


@pytest.mark.parametrize("demand", [None, [["Item", "Week 1", "Week 2"]]])
def test_with_orders_demand_may_be_missing_and_the_download_reads_back(demand):
    stock = [["Item", "Quantity", "Batch", "Status"], ["Cola", 5, "01", "ZX"], ["Cola", 5]]
    orders = [HEADER, *ROWS, ROWS[0], ["9", "Cola", 1, datetime(2030, 1, 1, 14)]]
    problem = workbook.read(
        dated(Demand=demand, Orders=orders, Settings=DAILY, Stock_on_hand=stock)
    )
    assert problem.arrays.demand.tolist() == [[200, 0], [0, 40]]
    problem = replace(problem, demand_due=None)
    assert workbook.read(("plant.xlsx", workbook.workbook_bytes(problem))) == problem


@pytest.mark.parametrize(
    "rows",
    [
        [[*HEADER, "Supplier"], ["P1", "Caps", 9, date(2026, 11, 3), "Supplier A"]],
        [["PO no", "Material", "Qty", "Delivery date"], ["P1", "Caps", 9, date(2026, 11, 3)]],
        [["Production order", "Item", "Qty", "Due date"], ["M1", "Cola", 9, date(2026, 11, 3)]],
        [HEADER, ["P1", "Caps", 9, date(2026, 11, 3)], ["P2", "Sugar", 9, date(2026, 11, 3)]],
        [HEADER, ["KD7MW-3XQ9B", "Cola", 9, date(2026, 11, 3)]],
        [["Item", "Week 1", "Week 2"], ["Cola", 1, 1]],
    ],
)
@pytest.mark.parametrize("by_day", [False, True])
def test_another_sheet_called_orders_is_left_out(rows, by_day):
    reading = workbook.load([xlsx({"Orders": rows} | plant(Periods=WEEKS))], by_day=by_day)
    assert problem_in(reading) == BASE.problem
    assert told(reading, "sheet Orders", "not used")


def test_production_orders_and_customers_orders_are_not_taken_for_each_other():
    lots = [["Order", "Period", "Item", "Quantity", "Start", "End"]]
    lots += [["KD7MW-3XQ9B", "Week 1", "Cola", 9, "2026-11-02 06:00", "2026-11-02 07:00"]]
    reading = upload(text_file("orders.csv", lots))
    assert (reading.is_readable, reading.understood) == (False, ())
    assert workbook.read_plan(xlsx({"orders": lots}), BASE.problem).lots[0].quantity == 9
    with pytest.raises(InputError, match="no plan"):
        workbook.read_plan(text_file("a.csv", [[*HEADER[:3], "Due date"], *ROWS]), BASE.problem)


def test_orders_with_no_numbers_do_not_replace_the_forecast_of_a_plant_with_orders():
    base = upload(text_file("orders.csv", [HEADER, *ROWS]))
    reading = upload(text_file("orders.csv", [row[1:] for row in (HEADER, *ROWS)]), base=base)
    assert only_fault(reading).message == "The column Order is missing."
    reading = workbook.load([dated(Settings=DAILY, Orders=[row[:3] for row in (HEADER, *ROWS)])])
    assert only_fault(reading).message == "The column Due is missing."
    rows = [[row[0], *row[2:]] for row in (HEADER, *ROWS)]
    reading = upload(text_file("orders.csv", rows), base=base)
    assert only_fault(reading).message == "The column Item is missing."


def test_an_order_list_in_a_file_called_demand_is_orders_unless_one_says_otherwise():
    file = text_file("demand.csv", [HEADER, *ROWS])
    assert problem_in(upload(file)).orders == ORDERS
    assert problem_in(upload(file, table="Demand")).demand == ((100, 0), (0, 40))


@pytest.mark.parametrize("name", ["export.csv", "Stock.csv", "sku stock.csv", "material stock.csv"])
def test_a_stock_list_is_known_whatever_it_is_called(name):
    reading = upload(text_file(name, STOCK))
    problem = problem_in(reading)
    assert replace(problem, stock_on_hand=()) == BASE.problem
    assert problem.stock_on_hand[1] == StockBatch(
        item="Cola", quantity=70, batch="0013", best_before=datetime(2027, 3, 1), status="QC hold"
    )
    assert problem.arrays.initial_stock.tolist() == [500, 0]
    assert told(reading, "500", "replaces the Initial stock of 2 items")
    assert told(reading, "not free to sell: 70")
    assert told(reading, "Written off", "90")


def test_a_stock_count_of_one_day_is_no_demand():
    rows = [["Item", "Date", "Quantity"], ["Cola", "2026-11-02", 6], ["Limão", "2026-11-02", 3]]
    problem = workbook.read(dated(), text_file("stock on hand.csv", rows))
    assert (problem.arrays.initial_stock.tolist(), problem.demand) == ([6, 3], BASE.problem.demand)


def test_materials_and_the_report_stock_are_no_stock_on_hand():
    caps = ["Caps", "1", 9, "2027-03-01", None]
    materials = [["Material", "Initial stock"], ["Caps", 5]]
    report = [["Item", "Period", "Stock"], ["Cola", "Week 1", 5], ["Cola", "Week 2", 5]]
    own = dated(Materials=materials, Stock_on_hand=[STOCK[0], caps], Stock=report)
    base = workbook.load([own])
    assert problem_in(base).stock_on_hand == ()
    assert not upload(text_file("export.csv", [STOCK[0], caps]), base=base).is_readable
    assert len(problem_in(upload(text_file("a.csv", [*STOCK, caps]), base=base)).stock_on_hand) == 3


@pytest.mark.parametrize(("answer", "status", "usable"), [("Free", "Free", 9), ("Not", "A2", 0)])
def test_an_unknown_status_is_asked_about(answer, status, usable):
    file = text_file("stock.csv", [["Item", "Quantity", "Status"], ["Cola", 9, "A2"]])
    assert only_fault(upload(file)).cell == "C2"
    problem = problem_in(upload(file, **{"status A2": answer}))
    assert (problem.stock_on_hand[0].status, problem.arrays.initial_stock[0]) == (status, usable)


@pytest.mark.parametrize(
    ("changes", "sheet", "cell", "words"),
    [
        ({"Orders": [HEADER, ["1", "Tonic", 5, "2026-11-03"]]}, "Orders", "B2", "not in Items"),
        ({"Orders": [HEADER, ["1", "Cola", 5, "soon"]]}, "Orders", "D2", "not a date"),
        ({"Orders": [HEADER, *ROWS], "Periods": plant()["Periods"]}, "Orders", "D2", "no dates"),
        ({"Stock_on_hand": [HEADER[1:3], ["Cola", -5]]}, "Stock on hand", "B2", "negative"),
        ({"Stock_on_hand": [HEADER[1:3], ["Tonic", 5]]}, "Stock on hand", "A2", "not in Items"),
        ({"Settings": [*DAILY[:3], ["Demand due", "x"]]}, "Settings", "B4", "Demand due"),
    ],
)
def test_bad_input_names_its_cell(changes, sheet, cell, words):
    fault = only_fault(workbook.load([dated(**changes)]))
    assert (fault.file, fault.sheet, fault.cell) == ("plant.xlsx", sheet, cell)
    assert words in str(fault)


def test_without_dates_a_list_with_weeks_stays_demand_and_one_without_waits_for_them():
    base = workbook.load([xlsx(plant())])
    rows = [[*HEADER, "Week"], [*ROWS[0], "Week 1"], [*ROWS[1], "Week 2"]]
    reading = upload(text_file("export.csv", rows), base=base)
    assert problem_in(reading).demand == ((100, 0), (0, 40))
    assert told(reading, "read as Demand", "Start and End")
    reading = upload(text_file("export.csv", [HEADER, *ROWS]), base=base)
    assert "no dates" in only_fault(reading).message
    assert reading.is_readable
    assert reading.tables["Demand"] == base.tables["Demand"]
