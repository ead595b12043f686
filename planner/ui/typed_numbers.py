"""Editing numbers as text, read as an uploaded file's are.

Streamlit's number columns take a pasted 1,5 for 15 and 1.401,40 for 1.4014, without a word.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from planner.ui.editor import edit_frame
from planner.ui.text import escape
from planner.workbook.cells.numbers import BadValue, decimal_marks, depends_on_mark, read_number
from planner.workbook.cells.units import Scale
from planner.workbook.problem_rows import as_text
from planner.workbook.schema import Unit

# From a row's first cell and a column's name: the cell's unit, or None if it is not a number.
UnitOf = Callable[[Any, str], Unit | None]

_MARK = "decimal-mark"
_LOOKS_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def edit_numbers(
    frame: pd.DataFrame, unit_of: UnitOf, key: str, **editor: Any
) -> pd.DataFrame | None:
    """``edit_frame`` with every column as text. Store what it returns, then rerun the page.

    Numbers come back as floats, and what is no number as it was typed. An edit that holds a
    number such as 1,200 comes back only once the user has said what it means.
    """
    question = st.container()
    if (edit := edit_frame(as_typed(frame, unit_of), key, **editor)) is None:
        return None
    texts = [text for _, _, text, _ in _number_cells(edit.frame, unit_of)]
    mark = mark_proven_by(texts) or st.session_state.get(_MARK)
    if mark is None and (unclear := next(filter(depends_on_mark, texts), None)):
        with question:
            mark = _ask_for_mark(unclear, key)
        if mark is None:
            return None
    numbers = as_numbers(edit.frame, unit_of, mark)
    edit.saving(as_typed(numbers, unit_of))
    return numbers


def as_typed(frame: pd.DataFrame, unit_of: UnitOf) -> pd.DataFrame:
    """All text. 1.125 is written 1.1250, which nobody takes for 1,125."""
    cells = frame.to_numpy(dtype=object, na_value=None).tolist()
    typed = _frame([[as_text(cell) or None for cell in row] for row in cells], frame, "str")
    for row, column, text, _ in list(_number_cells(typed, unit_of)):
        if _LOOKS_LIKE_THOUSANDS.fullmatch(text):
            typed.iat[row, column] = f"{text}0"
    return typed


def as_numbers(typed: pd.DataFrame, unit_of: UnitOf, mark: str | None) -> pd.DataFrame:
    cells = typed.to_numpy(dtype=object, na_value=None).tolist()
    cells = [[cell if cell and cell.strip() else None for cell in row] for row in cells]
    for row, column, text, unit in _number_cells(typed, unit_of):
        with suppress(BadValue):  # it stays as typed, for the list of faults to name
            cells[row][column] = read_number(text, unit, Scale(), mark)
    return _frame(cells, typed, object)


def mark_proven_by(texts: list[str]) -> str | None:
    """Cells with one point prove nothing: the editor itself writes its numbers so."""
    marks = decimal_marks(text for text in texts if "," in text or text.count(".") > 1)
    return marks.pop() if len(marks) == 1 else None


def _number_cells(typed: pd.DataFrame, unit_of: UnitOf) -> Iterator[tuple[int, int, str, Unit]]:
    names = list(typed.columns)
    for row, cells in enumerate(typed.to_numpy(dtype=object, na_value=None).tolist()):
        for column, text in enumerate(cells):
            if text and text.strip() and (unit := unit_of(cells[0], names[column])) is not None:
                yield row, column, text.strip(), unit


def _frame(cells: list[list[Any]], like: pd.DataFrame, dtype: Any) -> pd.DataFrame:
    return pd.DataFrame(cells, columns=like.columns, dtype=dtype)


def _ask_for_mark(text: str, key: str) -> str | None:
    digits = re.sub(r"[^\d.,]", "", text).strip(".,")
    with st.container(horizontal=True, vertical_alignment="center", border=True):
        st.markdown(
            f":orange[:material/help:] **Not saved yet.** What does {escape(text)} mean? The "
            "answer holds for all such numbers until you reload the page.",
            width="stretch",
        )
        for mark in ".,":
            meaning = as_text(read_number(digits, "", Scale(), mark))
            if st.button(f"It is {meaning}", key=f"{key}-mark-{mark}"):
                st.session_state[_MARK] = mark
                return mark
    return None
