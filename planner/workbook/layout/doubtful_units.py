"""Asks about a unit that may multiply the values, but by no sure factor: x100, TCS, Std."""

import re
from collections.abc import Iterable
from dataclasses import replace

from planner.core.columns import Column
from planner.workbook.cells.names import fold, quoted
from planner.workbook.cells.numbers import BadValue, read_number
from planner.workbook.cells.units import CASE_WORDS, PER_MANY, Scale
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.log import Log

_COUNTED = "|".join([*sorted(CASE_WORDS), "units", "bottles", "pcs"])
_FIGURES = "demand|forecast|qty|quantity|quantities|values|figures"
_POWER = r"1(?:0+|0*(?:[ .,]000)+)"
_OPENING = r"(?:^|(?<=[(\[])|(?<=\bin )|(?<=unit: )|(?<=units: ))"
_WORDS = r"hundreds?|centenas|cientos|lakhs?|crores?|mn|mio|mln|mm?(?= )"
_CODES = r"[tm](?:cs|uc)|[ktm](?:eur|usd|€)"
_MULTIPLIER = "|".join(
    (
        rf"(?:{_OPENING}|\b(?:{_FIGURES}|{_COUNTED}),? )"
        rf"[x×] ?{_POWER}\b(?![.,]\d| ?(?:[mc]?l|g|%)(?!\w))",  # not a pack of 6 x 100 ml
        r"\b10(?:\^\d|[²³⁶])|(?<![\w.,])1?00['’]?s\b",
        rf"(?!^){_OPENING}(?:['’]?000|thousands?|millions?)\b",  # of something unknown
        rf"{_OPENING}(?:{_POWER}(?= )|{_WORDS}|{_CODES})\.?"
        rf"(?: (?:of |de )?(?:{_COUNTED}))?(?=[)\]]|$)",
    )
)
_MULTIPLES = {"As written": 1, "Tens": 10, "Hundreds": 100, "Thousands": 1e3, "Millions": 1e6}
# Std is short for the German hours, and for standard.
_STD, _TIMES = r"[(\[]std\.?[)\]]", {"Hours": 60.0, "Minutes": 1.0}
_MOST_HOURS = {"Capacity minutes": 744, "Overtime minutes": 100, "Minutes per unit": 0.01}


def settled(
    scale: Scale,
    texts: Iterable[str],
    column: Column,
    values: Iterable[object],
    origin: Origin,
    cell: Cell,
    log: Log,
) -> Scale:
    """``texts`` are the header and the titles that speak for the column's ``values``."""
    if scale.factor != 1 or scale.is_speed or PER_MANY.search(scale.said):
        return scale
    for text in dict.fromkeys(texts):
        found = multiplier_in(fold(text))
        if found and not (found[0] == "mn" and column.unit == "minutes"):
            factors, doubt = _MULTIPLES, "multiples of what they show"
        elif column.unit == "minutes" and (found := re.search(_STD, fold(text))):
            if "min" in fold(scale.said + text) or _are_too_many_for_hours(values, column):
                continue
            factors, doubt = _TIMES, "hours or minutes"
        else:
            continue
        topic, edit = f"unit {found[0].strip('()[]')}", "Spell the unit out, or take it away."
        doubt = f"The values under {quoted(text)} may be {doubt}."
        if answer := log.insist(origin, cell, topic, doubt, [*factors], edit):
            log.notice(
                origin, f"Values under {quoted(text)}, as you chose: {answer.lower()}.", cell
            )
        return replace(scale, factor=factors.get(answer or "", 1))
    return scale


def multiplier_in(text: str) -> re.Match[str] | None:
    # Compiling the pattern takes longer than reading a small sheet, and most headers cannot match.
    is_possible = re.search(r"[(\[:]|0|\bin |^hundred|^lakh", text)
    return re.search(_MULTIPLIER, text) if is_possible else None


def _are_too_many_for_hours(values: Iterable[object], column: Column) -> bool:
    for value in values:
        try:
            if read_number(value, "minutes", Scale(), None) > _MOST_HOURS.get(column.name, 12):
                return True
        except BadValue:
            continue  # told when the values are read
    return False
