"""The tables as an editor holds them: one data frame a sheet, with float and text columns only.

Changeovers are text, because a cell may be x. So are dates, times and the settings' values.
"""

import json
from typing import Any

import pandas as pd

from planner.core.problem import Problem
from planner.workbook.problem_rows import (
    Plain,
    as_text,
    blank_plain_tables,
    completed,
    plain_tables,
    topics_in,
)
from planner.workbook.reading import Tables
from planner.workbook.schema import CROSS_SHEETS, SHEETS


def tables_of(problem: Problem) -> Tables:
    """Every sheet of the problem, those that it leaves empty too."""
    return to_frames(plain_tables(problem))


def blank_tables() -> Tables:
    return to_frames(blank_plain_tables())


def topics_in_use(tables: Tables) -> set[str]:
    """Those of ``schema.TOPICS`` whose sheets, columns or settings hold something."""
    return topics_in({n: from_frame(f) for n, f in tables.items() if n not in CROSS_SHEETS})


def dump_tables(tables: Tables) -> str:
    sheets = {name: vars(table) for name, table in from_frames(tables).items()}
    return json.dumps({"sheets": sheets}, default=as_text)


def parse_tables(text: str) -> Tables:
    sheets = json.loads(text)["sheets"]
    return to_frames(completed({name: Plain(**table) for name, table in sheets.items()}))


def to_frames(tables: dict[str, Plain]) -> Tables:
    return {name: _frame(name, table) for name, table in tables.items()}


def from_frames(tables: Tables) -> dict[str, Plain]:
    return {name: from_frame(frame) for name, frame in tables.items()}


def from_frame(frame: pd.DataFrame) -> Plain:
    values = frame.to_numpy(dtype=object, copy=True)
    values[pd.isna(values)] = None
    return Plain([str(column) for column in frame.columns], values.tolist())


def _frame(sheet: str, table: Plain) -> pd.DataFrame:
    columns = {}
    for index, name in enumerate(table.columns):
        is_numeric = index > 0 and sheet in SHEETS and SHEETS[sheet].column(name).is_numeric
        columns[index] = _column([row[index] for row in table.rows], is_numeric)
    return pd.DataFrame(columns).set_axis(table.columns, axis="columns")


def _column(values: list[Any], is_numeric: bool) -> Any:
    # Text in a column of numbers stays, so that the planner sees what to correct.
    if is_numeric and all(value is None or isinstance(value, int | float) for value in values):
        return pd.Series(values, dtype=float)
    return pd.Series([None if value is None else as_text(value) for value in values], dtype="str")
