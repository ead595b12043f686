"""Reads CSV and TSV in whatever encoding and with whatever separator they were saved."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice

from planner.workbook.formats import limits
from planner.workbook.formats.code_pages import decoded
from planner.workbook.formats.grid import Cell, Grid, Origin, error_value, wrong_kind
from planner.workbook.formats.log import Log

_SEPARATORS = "\t;|,"  # a comma last, since it also turns up in numbers and notes
_ERROR = re.compile(
    r"#(N/A|N/D|N/V|NV|DIV/0!|[¡¿]?(REF|VALUE|VALOR|NUM|NULL|NAME|NOME|NOMBRE)[!?])"
)
_NUMBER = re.compile(r"\s*-?\d[\d.,]*\s*")
_EXCEL_ROWS = 1_048_577


def text_grid(origin: Origin, content: bytes, log: Log) -> Grid:
    text = decoded(origin, content, log).lstrip("\ufeff").rstrip("\x1a")
    if len(re.findall("[\x00-\x08\x0e-\x1a]", text[:4000])) > max(len(text[:4000]) / 50, 3):
        raise wrong_kind(origin, "a damaged file or one of another kind")
    if max(text.count("\n"), text.count("\r")) > _EXCEL_ROWS:
        message = f"The file has more than the limit of {limits.MAX_ROW:,} rows."
        raise origin.refusal(message, "Keep only the rows of the periods to plan.")
    text = text.replace("\0", "")
    if declared := re.match(r'"?sep=(.)"?[ ,;]*(\r\n|\r|\n)', text, re.IGNORECASE):
        text, separator = text[declared.end() :], declared[1]
    else:
        separator = _separator(text[:100_000])
    grid = Grid(Origin(origin.file, "", separator))
    for row, fields in enumerate(_rows(grid.origin, text, separator), start=1):
        if any(fields):
            for column, field in enumerate(fields, start=1):
                if field:
                    grid.put(row, column, _value(field))
    return grid


def _value(field: str) -> object:
    if field[0] == "#" and _ERROR.fullmatch(field.strip()):
        return error_value(field.strip())
    if field.startswith('="') and field.endswith('"'):  # how exports keep 007 a text in Excel
        return field[2:-1]
    # An apostrophe keeps a spreadsheet from running what follows as a formula.
    return field[1:] if field[0] == "'" and field[1:2] in tuple("=+-@#'") else field


def _reader(text: str, separator: str, strict: bool = False) -> Iterator[list[str]]:
    lines = io.StringIO(text, newline="")
    return csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=strict)


def _rows(origin: Origin, text: str, separator: str) -> Iterator[list[str]]:
    row = 1
    try:
        for _ in _reader(text, separator, strict=True) if '"' in text else ():
            row += 1
    except csv.Error as error:
        # An open quote swallows the rows below it. Text after a closing quote does no harm.
        swallowed = "expected after" not in str(error)
        if swallowed or any(
            "\n" in f for f in next(islice(_reader(text, separator), row - 1, None))
        ):
            message, remedy = "A quotation mark in this row is never closed.", "Close or remove it."
            raise origin.refusal(message, remedy, Cell(None, row, 1)) from None
    return _reader(text, separator)


def _separator(sample: str) -> str:
    """Names may hold any of them, so the one counts that gives even rows and whole numbers."""

    def fit(separator: str) -> int:
        rows = [row for row in islice(_reader(sample, separator), 200) if len(row) > 1]
        even = max(Counter(map(len, rows)).values(), default=0)
        return len(rows) + even + sum(bool(_NUMBER.fullmatch(f)) for row in rows for f in row)

    return max(_SEPARATORS, key=fit)
