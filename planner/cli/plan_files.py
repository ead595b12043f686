"""The files that ``-o`` makes of a plan. The ending of the name says which."""

from collections.abc import Sequence
from pathlib import Path

from planner.cli.files import require_output, write_results
from planner.cli.terminal import tell
from planner.core.checker import check
from planner.core.problem import Problem
from planner.core.result import Result
from planner.reports.stamp import Stamp
from planner.runs import StoreReader

_KINDS = {".xlsx": "a workbook", ".pdf": "the print pack", ".csv": "the production orders"}


def require_plan_files(paths: Sequence[Path], inputs: Sequence[Path] = ()) -> None:
    for path in paths:
        require_output(path, inputs, _KINDS)


def write_plan_files(
    paths: Sequence[Path],
    problem: Problem,
    result: Result,
    stamp: Stamp,
    store: StoreReader | None = None,
) -> None:
    """With the plant's ``store``, the print pack's overview has its adherence."""
    if not paths:
        return
    # These load pandas and Typst, which a solve with no output need not wait for.
    from planner.planning.actuals import adherence
    from planner.reports.excel import workbook_bytes
    from planner.reports.orders_csv import orders_csv
    from planner.reports.printing.fonts import missing_fonts
    from planner.reports.printing.pdf import pack_pdf

    if result.plan is None:
        tell(f"There is no plan, so nothing was written to {', '.join(map(str, paths))}.")
        return
    report = check(problem, result.plan)
    kept_to = None if store is None else adherence(store)
    makers = {
        ".xlsx": lambda: workbook_bytes(problem, result, stamp, kept_to),
        ".pdf": lambda: pack_pdf(report, stamp, kept_to),
        ".csv": lambda: orders_csv(report.evaluation, stamp),
    }
    write_results((path, makers[path.suffix.lower()]()) for path in paths)
    has_pdf = any(path.suffix.lower() == ".pdf" for path in paths)
    if has_pdf and (words := missing_fonts(problem, stamp.name)):
        tell(f"Warning: {words} A workbook (.xlsx) holds the print pack too, and needs no fonts.")
