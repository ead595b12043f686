"""Writes a problem's tables as CSV files."""

import csv
import io
from collections.abc import Iterable
from typing import Any

from planner.core.problem import Problem
from planner.workbook.cells.numbers import depends_on_mark
from planner.workbook.problem_rows import as_text, tables_in_use


def problem_csv_files(problem: Problem, sheets: Iterable[str] | None = None) -> dict[str, bytes]:
    """Content by file name, such as changeover_times.csv: the given sheets, or all in use."""
    files = {}
    for name, table in tables_in_use(problem, sheets).items():
        text = io.StringIO()
        csv.writer(text).writerows(map(_field, row) for row in (table.columns, *table.rows))
        # Without the byte-order mark Excel takes the file for the local code page.
        files[f"{name.lower().replace(' ', '_')}.csv"] = text.getvalue().encode("utf-8-sig")
    return files


def _field(value: Any) -> str:
    text = as_text(value)
    if isinstance(value, float) and depends_on_mark(text):
        return f"{text}0"  # 1.234 could be read as a thousand and more; 1.2340 cannot
    return f"'{text}" if text.startswith(tuple("=+-@#'")) else text
