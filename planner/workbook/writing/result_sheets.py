"""Writes a plan's sheets: Summary, Schedule, Tanks, Stock and Costs."""

from datetime import datetime, timedelta
from typing import Any

from pandas import DataFrame

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.core.result import Result
from planner.reports import plan_tables as report_tables
from planner.workbook.frames import from_frame
from planner.workbook.problem_rows import Plain
from planner.workbook.writing.sheet_writer import (
    RULED,
    WARNING,
    Book,
    NumberFormat,
    Page,
    all_digits,
)

_WHOLE, _TENTHS, _CENTS = "#,##0", "#,##0.0", "#,##0.00"
_CLOCK = "ddd d mmm hh:mm"
_SUMMARY_WIDTH = 85


def add_result_sheets(book: Book, report: Report, result: Result | None) -> None:
    evaluation = report.evaluation
    problem = evaluation.problem
    _summary(book.page("Summary"), report, result)
    clock = "" if problem.shifts else " Times are working minutes from the period's start."

    page = _titled(book, "Schedule", f"In running order, in {problem.unit}.{clock}", report)
    schedule = report_tables.schedule_table(evaluation)
    _put(page, schedule, _WHOLE, {"Quantity": all_digits}, is_grouped=True)

    size = wording.number(problem.tank_litres)
    page = _titled(book, "Tanks", f"In the order needed. A full tank is {size} L.{clock}", report)
    # As many decimals as the minimums have, so that no tank seems to be under its own.
    code = max([_TENTHS, *(all_digits(round(s.min_litres, 3)) for s in problem.syrups)], key=len)
    litres: dict[str, NumberFormat] = {"Litres": code, "Min litres": code}
    _put(page, report_tables.tank_table(evaluation), _WHOLE, litres, is_grouped=True)

    page = _titled(book, "Stock", f"In {problem.unit}, at the end of each period.", report)
    _put(page, report_tables.stock_table(evaluation), '#,##0;-#,##0;"–"', is_grouped=True)

    currency = f"In {problem.currency}. " if problem.currency else ""
    page = _titled(book, "Costs", f"{currency}A setup is charged to the item it prepares.", report)
    for costs in (report_tables.cost_by_period_table, report_tables.cost_by_item_table):
        _put_with_total(page, costs(evaluation))


def add_no_plan_sheet(book: Book, problem: Problem, result: Result) -> None:
    page = book.page("Summary")
    page.title("No plan", wording.plant_in_words(problem))
    page.widths[0] = _SUMMARY_WIDTH
    for text in (wording.gap_in_words(result), *result.messages):
        page.line(text, text_wrap=True)


def _titled(book: Book, name: str, subtitle: str, report: Report) -> Page:
    page = book.page(name)
    page.title(f"{name}: {wording.horizon(report.evaluation.problem)}", subtitle)
    warning = "" if report.is_valid else "Note: this plan breaks rules. See Summary."
    page.line(warning, bold=True, font_color=WARNING)
    return page


def _to_the_minute(value: Any) -> Any:
    """Excel cuts the seconds off where a reader expects rounding."""
    if not isinstance(value, datetime):
        return value
    moment = datetime.combine(value.date(), value.time()) + timedelta(seconds=30)
    return moment.replace(second=0, microsecond=0)


def _put(
    page: Page,
    frame: DataFrame,
    number_format: str,
    special: dict[str, NumberFormat] | None = None,
    **options: bool,
) -> None:
    table = from_frame(frame)
    table.rows = [list(map(_to_the_minute, row)) for row in table.rows]
    formats: dict[str, NumberFormat] = {
        name: _CLOCK if frame[name].dtype.kind == "M" else number_format for name in table.columns
    }
    page.table(table, formats | (special or {}), **options)


def _put_with_total(page: Page, frame: DataFrame) -> None:
    _put(page, frame, _CENTS, is_main=False)
    style = {"bold": True, "top": 2, "num_format": _CENTS}
    page.put(page.row - 1, 0, "Total", style | {"indent": 1})
    for column, name in enumerate(frame.columns[1:], start=1):
        total = float(frame[name].sum())
        page.put(page.row - 1, column, total, style | {"align": "right"})
        page.widths[column] = max(page.widths[column], len(f"{total:,.2f}") + 4)
    page.row += 1


def _summary(page: Page, report: Report, result: Result | None) -> None:
    evaluation = report.evaluation
    problem = evaluation.problem
    page.title(f"Production plan: {wording.horizon(problem)}", wording.plant_in_words(problem))
    page.row += 1
    if report.is_valid:
        _paragraph(page, "The plan keeps every rule.")
    else:
        broken = wording.count(len(report.violations), "rule")
        _paragraph(page, f"This plan breaks {broken}:", bold=True, font_color=WARNING)
    for violation in report.violations:
        _paragraph(page, violation.message, font_color=WARNING)
    if result:
        method = wording.method_name(result.method, result.solver)
        solved = f"Method: {method}, {wording.seconds(result.seconds)}."
        for text in (wording.gap_in_words(result, problem.currency), solved, *result.messages):
            _paragraph(page, text)
    page.row += 1
    _headline(page, evaluation)
    _put_with_total(page, report_tables.cost_by_kind_table(evaluation))
    _put(page, report_tables.load_table(evaluation), _WHOLE, is_main=False)
    page.widths = {column: max(width, 11) for column, width in page.widths.items()}


def _paragraph(page: Page, text: str, **style: Any) -> None:
    style |= {"text_wrap": True, "valign": "top"}
    page.sheet.merge_range(page.row, 0, page.row, 6, "", page.book.format(style))
    page.sheet.set_row(page.row, 15.5 * (len(text) // _SUMMARY_WIDTH + 1))
    page.line(text, **style)


def _headline(page: Page, evaluation: Evaluation) -> None:
    problem = evaluation.problem
    currency = f" ({problem.currency})" if problem.currency else ""
    figures = (
        (f"Total cost{currency}", evaluation.cost.total, _CENTS),
        ("Demand on time", evaluation.on_time_share, "0.00%"),
        (f"Owed at the end ({problem.unit})", float(evaluation.backorders[:, -1].sum()), _WHOLE),
        ("Setup hours", float(evaluation.setup_minutes.sum()) / 60, _TENTHS),
        ("Line load", evaluation.line_load, "0.0%"),
    )
    top = page.row
    page.table(
        Plain(["Figure", "Value"], [list(f[:2]) for f in figures]), {"Value": _CENTS}, is_main=False
    )
    for row, (_, value, code) in enumerate(figures, start=top + 1):
        page.put(row, 1, value, RULED | {"num_format": code, "align": "right", "bold": True})
