"""Writes a plan's tables to sheets, from the Summary to the materials."""

from datetime import date, datetime
from typing import Any

from pandas import DataFrame

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.now import plant_now
from planner.core.problem import Problem
from planner.core.result import Result
from planner.editing.pins import counted
from planner.reports import tables
from planner.reports.order_service import order_service
from planner.reports.past import begun_in_words
from planner.reports.sheet_numbers import as_money, as_on_pages, as_share
from planner.reports.stamp import Stamp
from planner.reports.stock_warnings import stock_warnings
from planner.reports.summary import MOST_LATE_ORDERS, late_sentence, rule_sentences, summary_title
from planner.reports.tables.material_tables import DUE, OVERDUE
from planner.reports.times import discards_in_words, open_tanks_in_words
from planner.workbook.problem_rows import Plain
from planner.workbook.writing.cell_writer import FAINT, WARNING, Style
from planner.workbook.writing.download import plain_table
from planner.workbook.writing.sheet_writer import Book, NumberFormat, Page, all_digits

_CLOCK, _DAY = "ddd d mmm hh:mm", "ddd d mmm yyyy"
_SUMMARY_COLUMNS, _SUMMARY_LETTERS = 7, 85
_STATUS_STYLES = {
    OVERDUE: Style(bold=True, font_color=WARNING, fill="FDE3E3"),
    DUE: Style(bold=True),
}


def add_result_sheets(book: Book, report: Report, result: Result | None, stamp: Stamp) -> None:
    evaluation, problem = report.evaluation, report.evaluation.problem
    _summary(book.page("Summary"), report, result, stamp)
    clock = "" if problem.shifts else " Times are working minutes from the period's start."

    page = _titled(book, "Schedule", f"In running order, in {problem.unit}.{clock}", report)
    schedule = tables.schedule_table(evaluation)
    schedule["Quantity"] = tables.short_quantities(evaluation)
    if len(problem.lines) == 1:
        schedule.insert(1, "Line", problem.lines[0].name)
    _put(page, schedule, {"Quantity": all_digits}, is_grouped=True)

    if problem.orders:
        about = f"By the day on which they are due, in {problem.unit}."
        orders, late = tables.order_table(evaluation), set(order_service(evaluation).late)
        styles = {row: _STATUS_STYLES[OVERDUE] for row, k in enumerate(orders.index) if k in late}
        _put(_titled(book, "Orders served", about, report), orders, row_styles=styles)

    if problem.has_syrup:
        size = "" if problem.tanks else f" A full tank is {wording.number(problem.tank_litres)} L."
        page = _titled(book, "Tanks", f"In the order of mixing.{size}{clock}", report)
        for text in (*open_tanks_in_words(evaluation), *discards_in_words(evaluation)):
            page.line(text)
        _put(page, tables.tank_table(evaluation), is_grouped=True)

    about = f"In {problem.unit}, at the end of each period. Cover is in periods of demand."
    _put(_titled(book, "Stock", about, report), tables.stock_table(evaluation), is_grouped=True)

    currency = f"In {problem.currency}. " if problem.currency else ""
    page = _titled(book, "Costs", f"{currency}A setup is charged to the item it prepares.", report)
    _put_costs(page, tables.cost_by_period_table(evaluation))
    if problem.has_several_lines:
        _put_costs(page, tables.cost_by_line_table(evaluation))
    _put_costs(page, tables.cost_by_item_table(evaluation))

    if problem.materials:
        _add_materials(book, report)


def add_no_plan_sheet(book: Book, problem: Problem, result: Result) -> None:
    page = book.page("Summary")
    page.title("No plan", wording.plant_in_words(problem))
    page.widths[0] = _SUMMARY_LETTERS
    for text in (wording.gap_in_words(result), *result.messages):
        page.line(text, text_wrap=True)


def _add_materials(book: Book, report: Report) -> None:
    today = plant_now(report.evaluation.problem).date()
    purchases = tables.purchase_table(report.evaluation, today)
    about = f"The most urgent first. The status is that of {today.day} {today:%b %Y}."
    page = _titled(book, "Purchase list", about if len(purchases) else "Nothing to buy.", report)
    styles = {row: _STATUS_STYLES[s] for row, s in enumerate(purchases["Status"]) if s}
    _put(page, purchases, row_styles=styles)
    page = _titled(book, "Projected materials", "With everything on the purchase list.", report)
    _put(page, tables.material_table(report.evaluation), is_grouped=True)


def _titled(book: Book, name: str, subtitle: str, report: Report) -> Page:
    page = book.page(name)
    problem = report.evaluation.problem
    page.title(
        f"{name}: {wording.horizon(problem)}", f"{subtitle} {begun_in_words(problem)}".strip()
    )
    warning = "" if report.is_valid else "Note: this plan breaks rules. See Summary."
    page.line(warning, bold=True, font_color=WARNING)
    return page


def _put(
    page: Page, frame: DataFrame, special: dict[str, NumberFormat] | None = None, **options: Any
) -> None:
    table = plain_table(frame)
    page.table(table, dict.fromkeys(table.columns, _format) | (special or {}), **options)


def _format(value: Any) -> str:
    if isinstance(value, date):
        return _CLOCK if isinstance(value, datetime) else _DAY
    return as_on_pages(value)


def _put_costs(page: Page, frame: DataFrame) -> None:
    frame.loc[len(frame)] = ["Total", *frame.iloc[:, 1:].sum()]
    total = {len(frame) - 1: Style(bold=True, starts_group=True)}
    _put(page, frame, dict.fromkeys(frame.columns, as_money), is_main=False, row_styles=total)


def _summary(page: Page, report: Report, result: Result | None, stamp: Stamp) -> None:
    evaluation, problem = report.evaluation, report.evaluation.problem
    page.title(summary_title(evaluation), str(stamp))
    page.line(wording.plant_in_words(problem), font_color=FAINT)
    if begun := begun_in_words(problem):
        page.line(begun, font_color=FAINT)
    page.row += 1
    if problem.orders:
        _late(page, evaluation, tables.late_order_table(evaluation))
    style = Style() if report.is_valid else Style(font_color=WARNING)
    for text in rule_sentences(report):
        page.paragraph(text, _SUMMARY_COLUMNS, _SUMMARY_LETTERS, **style)
    if result:
        method = wording.method_name(result.method, result.solver)
        solved = f"Method: {method}, {wording.seconds(result.seconds)}."
        quality = wording.gap_in_words(result, problem.currency, *counted(problem))
        start = wording.start_in_words(result, problem.currency)
        for text in filter(None, (quality, solved, start, *result.messages)):
            page.paragraph(text, _SUMMARY_COLUMNS, _SUMMARY_LETTERS)
    page.row += 1
    _headline(page, evaluation)
    if not problem.orders:
        _late(page, evaluation, tables.late_table(evaluation))
    _put_costs(page, tables.cost_by_kind_table(evaluation))
    _put(page, tables.load_table(evaluation), is_main=False)
    if len(warehouse := tables.warehouse_table(evaluation)):
        _put(page, warehouse, is_main=False)
    for text in stock_warnings(evaluation):
        page.paragraph(text, _SUMMARY_COLUMNS, _SUMMARY_LETTERS, font_color=WARNING)
    if len(unused := tables.unused_stock_table(problem)):
        _put(page, unused, is_main=False)
    page.is_upright = True
    page.widths = {column: max(width, 11) for column, width in page.widths.items()}


def _late(page: Page, evaluation: Evaluation, late: DataFrame) -> None:
    page.paragraph(late_sentence(evaluation), _SUMMARY_COLUMNS, _SUMMARY_LETTERS, bold=True)
    if late.empty:
        page.row += 1
    elif evaluation.problem.orders and len(late) > MOST_LATE_ORDERS:
        page.line(f"These are the worst {MOST_LATE_ORDERS}. The sheet Orders served has them all.")
        _put(page, late.head(MOST_LATE_ORDERS), is_main=False)
    else:
        _put(page, late, is_main=False)


def _headline(page: Page, evaluation: Evaluation) -> None:
    problem = evaluation.problem
    total, currency = evaluation.cost.total, f" ({problem.currency})" * bool(problem.currency)
    owed = float(evaluation.backorders[:, -1].sum())
    figures = (
        (f"Total cost{currency}", total, as_money(total)),
        ("Demand on time", evaluation.on_time_share, as_share(evaluation.on_time_share)),
        (f"Owed at the end ({problem.unit})", owed, as_on_pages(owed)),
        ("Setup hours", float(evaluation.setup_minutes.sum()) / 60, "#,##0.0"),
        ("Line load", evaluation.line_load, as_share(evaluation.line_load)),
    )
    styles = {row: Style(num_format=code) for row, (_, _, code) in enumerate(figures)}
    table = Plain(["Figure", "Value"], [[name, value] for name, value, _ in figures])
    page.table(table, is_main=False, row_styles=styles)
