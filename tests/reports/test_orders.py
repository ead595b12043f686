"""The orders in the words, tables, charts and files of a plan."""

import io
import json

import openpyxl
import pytest

import planner
from planner.cli import plan_text
from planner.core.checker import check
from planner.core.problem import StockBatch
from planner.core.result import Result
from planner.reports import charts, tables
from planner.reports.excel import workbook_bytes
from planner.reports.offline_report import html_report
from planner.reports.order_service import order_service
from planner.reports.printing.pack import floor_pages, summary_page
from planner.reports.printing.pdf import pack_pdf
from planner.reports.result_json import report_json, strict_json
from planner.reports.stamp import Stamp
from planner.reports.stock_warnings import stock_warnings
from planner.reports.summary import late_sentence
from planner.reports.tables.order_tables import matching
from tests.builders import make_plan, make_problem
from tests.reports.order_plants import MARKUP, MIXED, MIXED_PLAN, MIXED_SUMMARY, on, order, plant

REPORT = check(MIXED, MIXED_PLAN)
PLAN = REPORT.evaluation
LOT_B, LOT_A = (PLAN.ids[lot] for lot in PLAN.lots)


def test_the_answer_tells_the_kinds_of_lateness_apart():
    service = order_service(PLAN)
    assert service.summary == MIXED_SUMMARY
    assert [service.in_words(k) for k in service.late] == [
        "SO-5 is at least 3 days late: 70 units of B, due on Fri 13 Nov, with 70 still open after "
        "the last day.",
        f"SO-2 ({MARKUP}) is 2 days late: 250 units of A, due on Mon 2 Nov, complete on Wed 4 Nov.",
        "SO-4 is 3 days late: 30 units of A, overdue since Fri 30 Oct, complete on Mon 2 Nov.",
    ]
    assert plan_text.report_lines(REPORT)[0].startswith(MIXED_SUMMARY)


def test_a_late_forecast_is_named_although_every_order_is_on_time():
    problem = plant(order("SO-1", "A", 10, 0), demand=((0, 0), (50, 0)))
    assert late_sentence(check(problem, make_plan(("W1", "A", 10))).evaluation).startswith(
        "1 of 1 order line is on time and in full. The forecast is late for 1 item."
    )


def test_a_daily_forecast_is_late_by_the_day():
    problem = plant(demand=((50, 0), (960, 0)), demand_due="daily")
    plan = check(problem, make_plan(("W1", "B", 960), ("W1", "A", 50))).evaluation
    assert tables.late_table(plan).values.tolist() == [["A", "Mon 2 Nov", 20, "Wed 4 Nov", 0]]


def test_a_plant_without_days_says_what_on_time_means_and_gains_no_column():
    plan = check(make_problem([[10]]), make_plan(("W1", "A", 10))).evaluation
    assert late_sentence(plan) == "Nothing is late. On time means by the period's end."
    assert "Serves" not in tables.schedule_table(plan)
    assert "Late deliveries" not in tables.cost_by_period_table(plan)


def test_each_order_has_its_sources_and_each_lot_its_orders():
    table = tables.order_table(PLAN).set_index("Order")
    assert table.loc["SO-2", "Served by"] == (
        f"50 from batch L1; 200 from lot {LOT_A} (ends Wed 4 Nov 11:30)"
    )
    assert table["Status"].tolist() == [
        *("Overdue at the start", "On time", "Late", "On time", "Still open", "Not planned")
    ]
    schedule = tables.schedule_table(PLAN)
    assert schedule["Serves"].tolist() == ["960 for SO-3", f"200 for SO-2 ({MARKUP})"]
    assert ["Too late for 1 order line" in note for note in schedule["Note"]] == [False, True]


@pytest.mark.parametrize(
    ("search", "found"), [("shop so-1", ["SO-1"]), ("*y*", ["SO-2"]), ("[", [])]
)
def test_a_search_takes_plain_words(search, found):
    assert matching(tables.order_table(PLAN), search)["Order"].tolist() == found


def test_the_json_tells_an_open_order_from_an_unplanned_one():
    answer = json.loads(strict_json(report_json(REPORT)))
    keys = ("order", "due", "complete", "days_late", "status", "left_open")
    assert [[line[key] for key in keys] for line in answer["orders"]] == [
        ["SO-1", "2026-11-02", "2026-11-02", 0, "on_time", 0],
        ["SO-2", "2026-11-02", "2026-11-04", 2, "late", 0],
        ["SO-3", "2026-11-06", "2026-11-06", 0, "on_time", 0],
        ["SO-4", "2026-10-30", "2026-11-02", 3, "overdue", 0],
        ["SO-5", "2026-11-13", None, 3, "open", 70],
        ["SO-6", "2026-12-12", None, None, "not_planned", 0],
    ]
    assert answer["orders"][1]["served_by"] == [
        {"lot": None, "batch": "L1", "quantity": 50, "ships": "2026-11-02"},
        {"lot": LOT_A, "batch": None, "quantity": 200, "ships": "2026-11-04"},
    ]
    assert answer["cost"]["late"] == 10 * (2 * 200 + 3 * 70)
    assert [(x["batch"], x["quantity"]) for x in answer["written_off"]] == [("L3", 25)]
    assert [(x["batch"], x["quantity"]) for x in answer["not_free"]] == [("L2", 40)]


def test_the_download_has_the_orders_as_text_and_reads_back(tmp_path):
    content = workbook_bytes(MIXED, MIXED_PLAN)
    book = openpyxl.load_workbook(io.BytesIO(content))
    assert book["Summary"]["A5"].value.startswith(MIXED_SUMMARY)
    cells = [cell for row in book["Orders served"] for cell in row if cell.value == MARKUP]
    assert [cell.data_type for cell in cells] == ["s"]
    (path := tmp_path / "plan.xlsx").write_bytes(content)
    assert planner.read(path).orders == MIXED.orders
    assert planner.read_plan(path, MIXED) == PLAN.plan


def test_the_print_pack_opens_with_the_late_orders_and_lists_all_by_day():
    summary = summary_page(REPORT)
    assert summary.notes[0].startswith(MIXED_SUMMARY)
    assert summary.groups[0].rows[2].cells == (
        "SO-4",
        "A",
        30,
        "Fri 30 Oct",
        "Mon 2 Nov",
        "3 days late",
    )
    pages = [page for page in floor_pages(PLAN) if page.kind == "orders"]
    assert [[len(day.rows) for day in page.groups] for page in pages] == [[1, 2, 1], [1], [1]]
    assert pack_pdf(REPORT, Stamp()).startswith(b"%PDF")  # run as markup, the customer would panic


def test_the_offline_report_keeps_a_customer_as_text():
    result = Result(
        status="feasible", method="auto", solver="cbc", seconds=1, plan=MIXED_PLAN, cost=REPORT.cost
    )
    page = html_report(MIXED, result, Stamp(), "")
    assert MIXED_SUMMARY in page
    assert "&lt;b&gt;*y*" in page
    assert "<b>*y*" not in page


def test_the_stock_chart_is_by_day_and_the_gantt_marks_the_late_lot():
    traces = {trace.name: trace.y[:4] for trace in charts.stock(PLAN, "A").data}
    assert traces["Demand"] == (380, 0, 0, 0)
    assert traces["Made"] == (0, 0, 200, 0)
    assert traces["Backorders"] == (-200, -200, 0, 0)
    (mark,) = (x for x in charts.gantt(PLAN).data if x.name == "Too late for an order")
    assert [LOT_A in text for text in mark.hovertext] == [True]


def test_an_overflow_within_the_week_is_a_warning():
    problem = plant(
        order("SO-1", "A", 900, 4), period={"warehouse_space": 500}, item={"space_per_unit": 1}
    )
    report = check(problem, make_plan(("W1", "A", 900)))
    assert report.is_valid
    assert stock_warnings(report.evaluation)[0].startswith(
        "The warehouse overflows on 3 days within a period, most on Tue 3 Nov: the stock takes 900 "
        "of its 500."
    )


def test_expiry_is_a_warning_also_without_orders():
    batch = StockBatch(item="A", quantity=80, batch="L1", best_before=on(8))
    problem = plant(demand=((30, 30), (0, 0)), stock_on_hand=(batch,))
    assert stock_warnings(check(problem, make_plan()).evaluation) == [
        "50 units of A will expire before demand uses them, and are written off."
    ]
    assert tables.unused_stock_table(problem).values.tolist() == [
        ["A", "L1", on(8).date(), 80, 50, "Expires unsold"]
    ]


def test_a_batch_from_before_the_plan_has_expired_already():
    batch = StockBatch(item="A", quantity=80, best_before=on(-1))
    assert stock_warnings(check(plant(stock_on_hand=(batch,)), make_plan()).evaluation) == [
        "80 units of A have expired already, and are written off."
    ]
