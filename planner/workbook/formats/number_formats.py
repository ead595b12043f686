"""What Excel's number formats make of a number: a date, a duration or a code with zeros."""

import re
from datetime import datetime, timedelta
from functools import lru_cache
from typing import Any

from planner.workbook.formats.grid import Padded

EPOCH_1900 = datetime(1899, 12, 30)
EPOCH_1904 = datetime(1904, 1, 1)

# Formats that a file names by number only. The ranges from 27 on are East Asian.
BUILT_IN = (
    dict.fromkeys((*range(14, 18), *range(27, 32), 36, *range(50, 59)), "yyyy-mm-dd")
    | dict.fromkeys((*range(18, 22), *range(32, 36), 45, 46, 47), "h:mm:ss")
    | {22: "yyyy-mm-dd h:mm"}
)
_LITERALS = re.compile(r'"[^"]*"|\\.|_.|\*.|\[(?![hms]+\])[^\]]*\]|general|am/pm')


@lru_cache(maxsize=512)
def _meaning(code: str) -> str:
    if re.fullmatch("00+", code):
        return "padded"
    letters = set(_LITERALS.sub("", code.lower()).split(";")[0])
    has_time = bool(letters & {"h", "s"})
    if letters & {"d", "y"} or ("m" in letters and not has_time and "[" not in letters):
        return "moment" if has_time else "day"
    return "duration" if has_time or "m" in letters else "number"


def formatted(number: float, code: str, epoch: datetime) -> Any:
    meaning = _meaning(code)
    if meaning == "number" or not 0 <= number < 2_900_000:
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
    return moment.date() if meaning == "day" and not number % 1 else moment
