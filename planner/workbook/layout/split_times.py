"""Finds the dates and the times of day in a list of stops or shifts that has them apart."""

from datetime import timedelta
from typing import Any

from planner.workbook.cells.dates import from_serial, readings_of
from planner.workbook.cells.names import quoted
from planner.workbook.cells.numbers import is_clock_text
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import only_describes, words_in
from planner.workbook.meanings import FROM_TIME, TO_TIME


def find_split_times(columns: ColumnMapper) -> None:
    """Of two such columns the first is the start, unless the headers say otherwise."""
    free = [h for h in columns.headings if not (h.is_chosen or h.role) and h.values]
    clocks = [h for h in free if all(map(_is_clock, h.values.values()))]
    clocks = [
        h
        for h in clocks
        if h.column or not (words_in(h.name) & hints.DURATION or only_describes(h.name))
    ]
    days = [h for h in free if all(readings_of(v) or from_serial(v) for v in h.values.values())]
    days = [
        h
        for h in days
        if h not in clocks and (h.column or not only_describes(h.name) or len(days) == 1)
    ]
    is_settled = columns.find(FROM_TIME) and columns.find(TO_TIME)
    if not clocks or is_settled or not (days or any(h.is_chosen for h in columns.headings)):
        return
    if len(clocks) == 2 and len(days) in (1, 2):
        for headings, names in ((clocks, (FROM_TIME, TO_TIME)), (days, ("From", "To"))):
            for heading, name in zip(sorted(headings, key=_is_end), names, strict=False):
                columns.give(heading, name)
        return
    meanings = [heading.meaning for heading in columns.headings]
    for heading in (h for h in clocks if not h.column or meanings.count(h.meaning) > 1):
        doubt = f"The times under {quoted(heading.name)} may belong to the dates beside them."
        suggestion = TO_TIME if _is_end(heading) or columns.find(FROM_TIME) else FROM_TIME
        columns.confirm(heading, doubt, [FROM_TIME, TO_TIME], suggestion)


def _is_clock(value: Any) -> bool:
    if isinstance(value, float) and 0 < value < 1:  # a time that lost its format
        return True
    return isinstance(value, timedelta) or (is_clock_text(value) and not readings_of(value))


def _is_end(heading: Heading) -> bool:
    return heading.meaning == "To" or bool(words_in(heading.name) & hints.ENDS)
