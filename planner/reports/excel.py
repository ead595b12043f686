"""The Excel download: a plan's sheets, the print pack and the inputs."""

from collections.abc import Sequence
from pathlib import Path

from planner import workbook
from planner.core.checker import check
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Result
from planner.reports.adherence import LineAdherence
from planner.reports.printing.print_sheets import add_overview_sheet, add_print_sheets
from planner.reports.result_sheets import add_no_plan_sheet, add_result_sheets
from planner.reports.stamp import Stamp
from planner.workbook.problem_rows import tables_in_use
from planner.workbook.writing.input_sheets import add_input_sheet
from planner.workbook.writing.sheet_writer import Book


def write(path: str | Path, problem: Problem, outcome: Result | Plan | None = None) -> None:
    """Write an Excel workbook that ``read`` accepts: the plan, if one is given, and the inputs."""
    Path(path).write_bytes(workbook_bytes(problem, outcome))


def workbook_bytes(
    problem: Problem,
    outcome: Result | Plan | None = None,
    stamp: Stamp | None = None,
    adherence: Sequence[LineAdherence] | None = None,
) -> bytes:
    if outcome is None:
        return workbook.workbook_bytes(problem)
    stamp = (stamp or Stamp()).on(problem)
    book = Book(footer=str(stamp))
    result, plan = (outcome, outcome.plan) if isinstance(outcome, Result) else (None, outcome)
    if plan is not None:
        report = check(problem, plan)
        add_result_sheets(book, report, result, stamp)
        add_print_sheets(book, report, stamp)
        add_overview_sheet(book, report, stamp, adherence)
    elif result is not None:
        add_no_plan_sheet(book, problem, result)
    for name, table in tables_in_use(problem, None).items():
        add_input_sheet(book, name, table).is_printed = False
    return book.content()
