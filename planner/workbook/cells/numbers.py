"""Numbers and durations, as they are stored or typed."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from datetime import date, timedelta
from functools import lru_cache
from typing import Any

from planner.core.validation import LARGEST_NUMBER
from planner.core.validation.form import LARGEST_SHARES
from planner.workbook.cells.names import quoted
from planner.workbook.cells.units import (
    COUNT_WORDS,
    MONEY,
    Scale,
    header_scale,
    is_money,
    is_speed,
    is_unit,
    speed_scale,
    unit_words,
    words_of,
)
from planner.workbook.formats.grid import Derived, Shown
from planner.workbook.schema import Unit

_PLAIN = re.compile(r"\d{1,15}(\.(\d{1,2}|\d{4,20}))?", re.ASCII)
_AMOUNT = re.compile(
    rf"(?P<minus>-)?\+? ?(?P<money>{MONEY})? ?(?P<late_minus>-)?"
    r"(?P<digits>[\d.,][\d.,' ]*?)(?P<exponent>e[+-]?\d{1,3})?"
    rf" ?(?:(?P<late_money>{MONEY})|(?P<word>[a-z][a-z3]*)\.?)?"
)
_AMBIGUOUS = re.compile(r"[1-9]\d{0,2}([.,])\d{3}")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d)(?::([0-5]\d(?:\.\d+)?))?(?: ?h)?")
_HOURS_AND_MINUTES = re.compile(r"(\d{1,6}) ?h ?([0-5]?\d) ?(?:m|min)?")
_PER_UNIT = re.compile(rf"(?<=[a-z]) ?(?:/|per )(?:{'|'.join(sorted(COUNT_WORDS))})$")
_DASH = re.compile(rf"(?:{MONEY})? ?-{{1,3}}")


class BadValue(Exception):
    """A cell that cannot be read. ``what`` ends the sentence "Holding cost of 'Cola' is ..."."""

    topic = ""  # of the question that would settle it

    def __init__(self, what: str, remedy: str) -> None:
        super().__init__(what)
        self.what, self.remedy = what, remedy


class AmbiguousNumber(BadValue):
    topic = "decimal mark"

    def __init__(self, digits: str) -> None:
        whole = re.sub("[.,]", "", digits)
        fraction = digits.replace(",", ".").rstrip("0").rstrip(".")
        super().__init__(
            f"'{digits}', which is ambiguous: nothing shows whether it is {whole} or {fraction}",
            f"Write {whole} without a thousands separator, or {digits}0 for the fraction.",
        )


@lru_cache(maxsize=4096)
def _tidy(text: str) -> str:
    if not text.isascii():
        text = unicodedata.normalize("NFKC", re.sub("[²¹]", "?", text))
        text = re.sub("[−–—]", "-", text).replace("’", "'")
    return " ".join(text.lower().split())


def is_dash(value: Any) -> bool:
    return isinstance(value, str) and bool(_DASH.fullmatch(_tidy(value)))


def looks_numeric(value: Any) -> bool:
    if isinstance(value, str):
        text = _tidy(value)
        match = _AMOUNT.fullmatch(text)
        return bool(_CLOCK.fullmatch(text) or (match and not match["word"]))
    return isinstance(value, int | float | timedelta)


def decimal_marks(values: Iterable[Any]) -> set[str]:
    """The decimal marks that these cells prove: 1,5 and 1.401,40 and 1.200.000 prove a comma."""
    marks = set()
    for value in set(values):
        if isinstance(value, str) and (match := _AMOUNT.fullmatch(_tidy(value))):
            digits = match["digits"].strip()
            fits = [mark for mark in ".," if _with_mark(digits, mark) is not None]
            if len(fits) == 1:
                marks.add(fits[0])
    return marks


def rough_numbers(values: Mapping[int, Any]) -> dict[int, float]:
    """Return a column's numbers by row, for a first look at them. What is no number counts as 0."""
    mark = min(decimal_marks(v for v in values.values() if isinstance(v, str)), default="")

    def number(value: Any) -> float:
        if isinstance(value, Derived):
            return max(number(value.value) - sum(map(number, value.parts)), 0.0) * value.factor
        if isinstance(value, int | float):
            return float(value)
        try:  # with no decimal mark in sight, 1,200 and 1.200 are both thousands
            return read_number(value, "units", Scale(), mark or ("," if "." in str(value) else "."))
        except BadValue:
            return 0.0  # told when the values are read

    return {row: 0.0 if value is None else number(value) for row, value in values.items()}


def _with_mark(digits: str, mark: str) -> str | None:
    """The digits as Python writes them, if they make sense with that decimal mark."""
    whole, _, fraction = digits.partition(mark)
    other = "," if mark == "." else "."
    grouped = rf"[1-9]\d{{0,2}}([{other}' ])\d{{3}}(\1\d{{3}})*"
    if re.fullmatch(rf"\d*|{grouped}", whole) and re.fullmatch(r"\d*", fraction):
        return re.sub(r"\D", "", whole) + f".{fraction}" if whole or fraction else None
    return None


def read_number(value: Any, unit: Unit, scale: Scale, mark: str | None) -> float:
    """A number from 0 up, in ``unit``. ``mark`` is the file's decimal mark, if that is known."""
    if unit in LARGEST_SHARES:
        number = _share(value, unit, scale, mark)
    elif isinstance(value, str):
        number = _from_text(value, unit, scale, mark)
    elif isinstance(value, Shown):
        number = _as_shown(value, unit, scale)
    elif isinstance(value, timedelta) and unit == "minutes" and not scale.is_speed:
        number = value.total_seconds() / 60
        if scale.has_minutes_first and number >= 60:  # Excel takes a typed 45:00 for 45 hours
            remedy = "Enter the minutes as a plain number."
            raise BadValue(f"stored as {number / 60:g} hours, although it is headed mm:ss", remedy)
    elif isinstance(value, date | timedelta):
        remedy = "Format the cell as a number and type the number again."
        raise BadValue(f"a date or time ({value}), not a number", remedy)
    elif isinstance(value, int | float) and not isinstance(value, bool):
        number = _scaled(float(value), scale, unit)
    else:
        raise BadValue(f"{quoted(value)}, not a number", "Enter a number.")
    if number < 0:
        raise BadValue(f"negative ({number:g})", "Enter 0 or more.")
    if not number <= LARGEST_NUMBER:
        what = "infinite or undefined" if not math.isfinite(number) else f"too large ({number:g})"
        raise BadValue(what, f"Enter a number from 0 to {LARGEST_NUMBER:,.0f}.")
    return number + 0.0


def _share(value: Any, unit: Unit, scale: Scale, mark: str | None) -> float:
    """Read 0.85, 85 and 85% alike. Under a header with %, a scrap of 0.5 is half a percent."""
    if isinstance(value, Shown) and "%" in value.unit:
        return float(value)
    is_percent = isinstance(value, str) and _tidy(value).endswith("%")
    number = read_number(_tidy(value)[:-1] if is_percent else value, "", Scale(), mark)
    is_percent |= number > LARGEST_SHARES[unit] or (unit == "scrap" and scale.said == "%")
    return float(f"{number / 100:.13g}") if is_percent else number


def _as_shown(value: Shown, unit: Unit, scale: Scale) -> float:
    """A unit, in the format or the header, speaks of the number as it is shown."""
    word = {"k": "thousand", "m": "million" * (value.divisor > 1)}.get(value.unit.lower())
    own: Scale | None = Scale()
    if unit == "minutes" and is_speed(value.unit):
        own = scale if scale.is_speed else speed_scale(value.unit)
    elif word or (
        (is_unit(value.unit) or value.unit in unit_words(unit))
        and unit not in ("", "material")
        and not scale.is_speed
    ):
        is_price = is_money(value.unit) and unit.startswith("money")
        own = header_scale(f"({word or value.unit})", unit)
        own = Scale() if is_price and own is None else own
    elif unit == "minutes" and not is_unit(value.unit) and re.search("(?i)[a-z]{3}", value.unit):
        own = own if scale.said and scale.factor != 1 else None  # it may be a word for hours
    if own is None:
        what = f"shown in '{value.unit}', a unit that does not fit"
        raise BadValue(what, "Convert the number, and take that unit out of the cell's format.")
    if (
        own.factor != 1
        or own.is_speed
        or (unit_words(unit).keys() & words_of(value.unit) and not scale.is_speed)
    ):
        scale = own
    return _scaled(float(value) / (value.divisor if scale.factor != 1 else 1), scale, unit)


def unit_beside(value: Any) -> str:
    """The word that a cell shows after its number."""
    if isinstance(value, Shown):
        return value.unit
    is_worded = isinstance(value, str) and not value[-1:].isdigit()
    return (match["word"] or "") if is_worded and (match := _AMOUNT.fullmatch(_tidy(value))) else ""


def _from_text(value: str, unit: Unit, scale: Scale, mark: str | None) -> float:
    if _PLAIN.fullmatch(value):
        return _scaled(float(value), scale, unit)
    text = _tidy(value)
    if unit == "minutes" and (
        clock := _CLOCK.fullmatch(text) or _HOURS_AND_MINUTES.fullmatch(text)
    ):
        hours, minutes, seconds = (float(part or 0) for part in (*clock.groups(), 0)[:3])
        is_minutes_first = scale.has_minutes_first and text.count(":") == 1
        return (hours * 60 + minutes + seconds / 60) / (60 if is_minutes_first else 1)
    if re.fullmatch(r"[+-]?(inf|infinity|infinito|∞)", text):
        return math.inf
    number, _, rate = text.rpartition(" ") if "/" in text else text.partition(" ")
    if unit == "minutes" and number and is_speed(rate) and (speed := speed_scale(rate)):
        return _from_text(number, "", speed, mark)
    text = _PER_UNIT.sub("", text)
    is_bracketed = text.startswith("(") and text.endswith(")")  # how accountants write a minus
    match = _AMOUNT.fullmatch(text[1:-1] if is_bracketed else text)
    if not match:
        raise BadValue(f"{quoted(value)}, not a number", "Enter a number.")
    digits, word = match["digits"].strip(), match["word"]
    if word in unit_words(unit) and unit != "money per minute":
        scale = Scale(unit_words(unit)[word])
    elif (word and not (word in COUNT_WORDS and unit == "units")) or (
        (match["money"] or match["late_money"]) and not unit.startswith("money")
    ):
        raise BadValue(f"{quoted(value)}, in a unit that does not fit", "Enter the number alone.")
    if _AMBIGUOUS.fullmatch(digits) and not match["exponent"]:
        if mark is None:
            raise AmbiguousNumber(digits)
        plain = _with_mark(digits, mark)
    else:
        plain = _with_mark(digits, ".") or _with_mark(digits, ",")
    if plain is None:
        raise BadValue(f"{quoted(value)}, not a number", "Enter a number.")
    sign = -1 if match["minus"] or match["late_minus"] or is_bracketed else 1
    return _scaled(sign * float(plain + (match["exponent"] or "")), scale, unit)


def _scaled(number: float, scale: Scale, unit: Unit) -> float:
    if scale.is_speed:
        return scale.factor / number if number else math.inf
    if scale.factor == 1 or not math.isfinite(number):
        return number
    scaled = float(f"{number * scale.factor:.13g}")
    if unit == "minutes" and scale.factor == 60 and 1.5 < scaled < LARGEST_NUMBER:
        # 0.333333 hours is 20 minutes, to the digits that were typed.
        decimals = len(repr(number).partition(".")[2])
        if decimals >= 4 and abs(round(scaled) / 60 - number) < 10**-decimals:
            return float(round(scaled))
    return scaled


def depends_on_mark(value: Any) -> bool:
    """Whether a text such as 1,200 is another number with another decimal mark."""
    match = isinstance(value, str) and _AMOUNT.fullmatch(_tidy(value))
    return bool(match and _AMBIGUOUS.fullmatch(match["digits"].strip()))


def is_clock_text(value: Any) -> bool:
    return isinstance(value, str) and ":" in value
