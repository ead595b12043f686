"""Asks about each left-over column of numbers that could change those that are read."""

import re
from datetime import time
from typing import Any

from planner.workbook import meanings, schema
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.numbers import looks_numeric, rough_numbers
from planner.workbook.cells.units import unit_words
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.column_mapper import ColumnMapper, are_all
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import only_describes, words_in
from planner.workbook.layout.vocabulary import key_of
from planner.workbook.meanings import BASE_QUANTITY, DELIVERED, LEAD_DAYS, TAKEN_OFF

_STILL_TO_GO = (key_of("to deliver"), key_of("to ship"))


def question_numbers(columns: ColumnMapper) -> None:
    for heading in columns.left_over:
        words = words_in(heading.name)
        if not (heading.is_left_over and are_all(heading, _is_number_or_time)):
            continue
        if words & hints.OTHER_SUBJECTS and not words & hints.QUANTITY:
            continue
        if columns.table == schema.RECIPES:
            _question_in_recipe(columns, heading)
        elif not _question_limit(columns, heading):
            _question_part(columns, heading)
            _question_in_hours(columns, heading)


def _is_number_or_time(value: Any) -> bool:
    return looks_numeric(value) or isinstance(value, time)


def _question_limit(columns: ColumnMapper, heading: Heading) -> bool:
    """Without its lead time, its stock or its warehouse, a plan has another limit or none."""
    words, meaning = words_in(heading.name), ""
    if columns.table == schema.PERIODS and words & (hints.PALLETS | hints.WAREHOUSE):
        meaning = "Warehouse space"
    elif columns.table == schema.MATERIALS and words & hints.STOCK:
        meaning = "Initial stock" if words <= hints.STOCK | hints.QUANTITY | hints.FREE else ""
    elif columns.table == schema.MATERIALS and not columns.find("Lead periods"):
        is_span = words & key_of(" ".join(unit_words("days"))) and not words & hints.KEEPING
        meaning = LEAD_DAYS.name if is_span or words & hints.LEAD else ""
    if not meaning or columns.find(meaning) or not any(rough_numbers(heading.values).values()):
        return False
    options = [meaning, "Lead periods"] if meaning == LEAD_DAYS.name else [meaning]
    what = "lead time" if meaning == LEAD_DAYS.name else meaning
    columns.confirm(
        heading, f"The column {quoted(heading.name)} may be the {what}.", options, meaning
    )
    return True


def _question_part(columns: ColumnMapper, heading: Heading) -> None:
    """What is open, delivered or blocked is at most the quantity, and often all of it or none."""
    quantity = columns.find("Initial stock" if columns.table == schema.MATERIALS else "Quantity")
    less = next((role for role in meanings.roles_in(columns.table) if role in TAKEN_OFF), None)
    if not (quantity and less) or words_in(quantity.name) & (hints.STILL_DUE | hints.FREE):
        return
    words, parts = words_in(heading.name), rough_numbers(heading.values)
    pairs = [
        (parts.get(r, 0.0), whole) for r, whole in rough_numbers(quantity.values).items() if whole
    ]
    is_rest = bool(words & hints.STILL_DUE) or any(phrase <= words for phrase in _STILL_TO_GO)
    is_less = bool(words & (hints.FINISHED if less == DELIVERED else hints.BLOCKED)) and not is_rest
    changes_as_rest = any(part != whole for part, whole in pairs) and not columns.find(less)
    changes_as_less = any(part for part, _ in pairs)
    is_unnamed_part = (
        changes_as_rest
        and columns.table != schema.MATERIALS
        and not (only_describes(heading.name) or "per" in heading.name.lower().split())
        and _shows_a_part(pairs)
    )
    is_part = (is_rest and changes_as_rest) or (is_less and changes_as_less) or is_unnamed_part
    if is_part and sum(part <= whole for part, whole in pairs) >= 0.9 * len(pairs):
        what = f"may be the part of {quoted(quantity.name)} that"
        if is_rest:
            what += " still counts. If so, it is read instead"
        elif is_less:
            what += " no longer counts. If so, it is taken off"
        else:
            what += " counts, or the part that does not"
        doubt = f"The column {quoted(heading.name)} {what}."
        suggestion = quantity.meaning if is_rest else less if is_less else None
        columns.confirm(heading, doubt, [quantity.meaning, less], suggestion)


def _shows_a_part(pairs: list[tuple[float, float]]) -> bool:
    """A price is never the whole quantity, and is seldom 0 in some rows and large in others."""
    is_large = any(part > 1 and part >= whole / 10 for part, whole in pairs)
    return any(part == whole for part, whole in pairs) or (
        is_large and not all(p for p, _ in pairs)
    )


def _question_in_recipe(columns: ColumnMapper, heading: Heading) -> None:
    """A batch size is the same in all rows of a recipe, unlike a position."""
    words, numbers, item = (
        words_in(heading.name),
        rough_numbers(heading.values),
        columns.find("Item"),
    )
    is_loss = words & (hints.LOSS | hints.PERCENT_WORDS) and not words <= hints.BATCH_SIZE
    if is_loss and any(numbers.values()):
        doubt = f"The column {quoted(heading.name)} may change how much is used."
        columns.confirm(heading, doubt, ["Scrap"])
        return
    if not item or columns.find(BASE_QUANTITY.name) or set(numbers.values()) <= {0, 1}:
        return
    if words & (hints.VALIDITY | hints.EXPIRY):  # the year 9999 comes as a number
        return
    sizes = {(_at_or_above(item, row), number) for row, number in numbers.items()}
    is_named = words & (hints.BATCH_SIZE | hints.QUANTITY) and not words & key_of("no id number")
    is_unnamed_size = all(number % 1 == 0 for number in numbers.values()) and not (
        only_describes(heading.name) or words & hints.VERSION
    )
    if len(sizes) == len(dict(sizes)) and (is_named or is_unnamed_size):
        doubt = f"The column {quoted(heading.name)} may be the batch that a recipe is for."
        columns.confirm(heading, doubt, [BASE_QUANTITY.name], BASE_QUANTITY.name)


def _question_in_hours(columns: ColumnMapper, heading: Heading) -> None:
    words, start = words_in(heading.name), columns.find("From")
    are_times = all(":" in label(value) for value in heading.values.values())
    is_third_time = are_times and not (words & hints.DURATION or only_describes(heading.name))
    is_break = words & (hints.BREAKS | hints.LOSS) or (is_third_time and columns.find("To"))
    if columns.table in (schema.SHIFTS, schema.EXTRA_SHIFTS) and is_break:
        doubt = f"The column {quoted(heading.name)} suggests that not all of a shift is worked."
    elif columns.table in (schema.DOWNTIME, schema.EXTRA_SHIFTS) and words & hints.DURATION:
        has_times = start and any(":" in label(value) for value in start.values.values())
        if (has_times and columns.find("To")) or columns.find(meanings.TO_TIME):
            return
        doubt = f"The column {quoted(heading.name)} suggests less than whole days."
    else:
        return
    if any(re.search("[1-9]", label(value)) for value in heading.values.values()):
        columns.confirm(heading, doubt, [])


def _at_or_above(heading: Heading, row: int) -> Any:
    return next((heading.values[r] for r in range(row, 0, -1) if r in heading.values), None)
