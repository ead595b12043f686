"""Values as the text of an editor's cells, and back. Numbers are read as a file's are."""

import re
from collections.abc import Iterable
from contextlib import suppress

from planner.core.validation.form import LARGEST_SHARES
from planner.plant_data.cells import PlantData, Value
from planner.workbook.cells.names import label
from planner.workbook.cells.numbers import BadValue, decimal_marks, read_number
from planner.workbook.cells.units import Scale
from planner.workbook.problem_rows import as_text
from planner.workbook.schema import Unit

_LOOKS_LIKE_THOUSANDS = re.compile(r"[1-9]\d{0,2}\.\d{3}")


def text_of(value: Value, data: PlantData, unit: Unit = "") -> str:
    """Return the text that reads back as this value. Nobody takes 1.1250 for 1,125."""
    if not isinstance(value, float):
        return as_text(data.plain(value))
    if unit in LARGEST_SHARES:  # so that a scrap of 0.5 is seen to be half, and not half a percent
        return f"{text_of(float(f'{100 * value:.13g}'), data)}%"
    text = as_text(value)
    return f"{text}0" if "." in text and _LOOKS_LIKE_THOUSANDS.fullmatch(text) else text


def value_of(text: str, unit: Unit | None, mark: str | None = None) -> float | str | None:
    """Read a cell that takes numbers in ``unit``, or else text. ``mark`` is the decimal mark.

    What is no number, or could be two, stays as it was typed until someone corrects it.
    """
    text = label(text)
    if text and unit is not None:
        with suppress(BadValue):
            return read_number(text, unit, Scale(), mark)
    return text or None


def mark_proven_by(texts: Iterable[str]) -> str | None:
    """Texts with one point prove nothing, since the editor itself writes its numbers so."""
    marks = decimal_marks(text for text in texts if "," in text or text.count(".") > 1)
    return marks.pop() if len(marks) == 1 else None
