"""What Excel's number formats make of a number: a date, a duration, a code or an amount."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from planner.workbook.formats import limits
from planner.workbook.formats.grid import Month, Padded, shown_with

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)

# Formats that a file names by number only. The ranges from 27 on are East Asian.
BUILT_IN = (
    dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
    | dict.fromkeys((*range(18, 22), *range(32, 36), 45, 46, 47), "h:mm:ss")
    | {9: "0%", 10: "0.00%", 17: "mmm-yy", 22: "yyyy-mm-dd h:mm"}
)
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\*.|\[(?![hms]+\])[^\]]*\]|general|am/pm')


@lru_cache(maxsize=512)
def _meaning(code: str) -> str:
    if re.fullmatch("00+", code):
        return "padded"
    letters = set(_LITERALS.sub("", code.lower()).split(";")[0])
    has_time = bool(letters & {"h", "s"})
    if letters & {"d", "y"} or ("m" in letters and not has_time and "[" not in letters):
        return "moment" if has_time else "day" if "d" in letters else "month"
    return "duration" if has_time or "m" in letters else "number"


@lru_cache(maxsize=512)
def _dressing(code: str) -> tuple[str, int]:
    """The words that a format shows, and what it divides by: a closing comma is a thousand."""
    positive = re.split(r';(?=(?:[^"]*"[^"]*")*[^"]*$)', code)[0]
    digits = _LITERALS.sub("", positive.lower())
    texts = map("".join, re.findall(r'"([^"]*)"|\\(.)|\[\$([^-\]]*)', positive))
    commas = re.search(r"[0#?](,+)(?:\.[0#?]+)?[^0#?]*$", digits)
    thousands = min(len(commas[1]), 100) if commas else 0  # more would not fit a float
    return "".join(texts).strip() + ("%" if "%" in digits else ""), 1000**thousands


def formatted(number: float, code: str, epoch: datetime) -> Any:
    code = code[: limits.MAX_LABEL]  # Excel allows no more, and the patterns take quadratic time
    meaning = _meaning(code)
    if meaning == "number":
        return number if (dressing := _dressing(code)) == ("", 1) else shown_with(number, *dressing)
    if not 0 <= number < 2_900_000:
        return number
    if meaning == "padded":
        if number % 1:
            return number
        padded = Padded(number)
        padded.digits = len(code)
        return padded
    span = timedelta(seconds=round(number * 86_400, 3))
    if meaning == "duration" or number < 1:
        return span
    moment = epoch + timedelta(seconds=round(span.total_seconds()))
    if meaning == "month" and not number % 1:
        return Month(moment.year, moment.month, moment.day)
    return moment.date() if meaning == "day" and not number % 1 else moment
