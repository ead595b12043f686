"""Reads .xlsx and .xlsm.

The sheets are streamed here because no library tells a blank from both an error and a formula
with no saved value in one pass, and they fill the gaps up to a far-away cell.
"""

import re
from collections.abc import Iterator
from datetime import date, datetime, time
from functools import lru_cache
from typing import Any

from planner.workbook.formats import limits
from planner.workbook.formats.grid import UNSAVED_FORMULA, Grid, Origin, error_value, too_many_cells
from planner.workbook.formats.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, formatted
from planner.workbook.formats.package import Package, local
from planner.workbook.formats.sheets import Sheets
from planner.workbook.formats.xml_events import stream

_ESCAPED = re.compile("_x([0-9A-Fa-f]{4})_")
_TRUE = ("1", "true")


def xlsx_grids(origin: Origin, package: Package) -> Iterator[Grid]:
    book = _Book(package)
    shown = [path for _, path, hidden in book.sheets if not hidden]
    # Counting tags is far quicker than parsing them, so a file past the limit is refused at once.
    if sum(_value_count(package.read(path)) for path in shown) > limits.MAX_CELLS:
        raise too_many_cells(origin)
    book.read_strings(origin)
    sheets = Sheets(origin)
    for name, path, hidden in book.sheets:
        grid = sheets.begin(name, hidden)
        if not hidden:
            _SheetReader(book, sheets).read(path)
        yield grid


def _value_count(xml: bytes) -> int:
    return xml.count(b"</v>") + xml.count(b"</is>")


def _unescaped(text: str) -> str:
    if "_x" not in text:
        return text
    text = _ESCAPED.sub(lambda match: chr(int(match[1], 16)), text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")


@lru_cache(maxsize=4096)
def _column_number(letters: str) -> int:
    if not re.fullmatch("[A-Z]{1,3}", letters):
        raise ValueError(f"{letters} is no column")
    return sum((ord(letter) - 64) * 26**place for place, letter in enumerate(reversed(letters)))


def _position(address: str) -> tuple[int, int]:
    letters = address.rstrip("0123456789")
    return int(address[len(letters) :]), _column_number(letters)


class _Book:
    """The parts that all sheets share."""

    def __init__(self, package: Package) -> None:
        self.package = package
        self.strings: list[str] = []
        tags = package.tags(package.main, _BOOK_TAGS)
        self.sheets = [
            (
                _unescaped(a["name"]),
                package.take_sheet(a["id"]),
                a.get("state", "visible") != "visible",
            )
            for tag, a in tags
            if tag == "sheet" and a["id"]
        ]
        self.epoch = EPOCH_1904 if any(a.get("date1904") in _TRUE for _, a in tags) else EPOCH_1900
        self.awaits_calculation = any(a.get("fullCalcOnLoad") in _TRUE for _, a in tags)
        self.formats = self._formats()

    def _formats(self) -> dict[str, str]:
        """The number format of each cell style that has one."""
        path = self.package.by_kind.get("styles")
        tags = self.package.tags(path, _BOOK_TAGS) if path else []
        codes, styles, section = dict(BUILT_IN), [], ""
        for tag, attributes in tags:
            if tag == "numFmt" and section == "numFmts":
                codes[int(attributes["numFmtId"])] = attributes.get("formatCode", "")
            elif tag == "xf" and section == "cellXfs":
                styles.append(int(attributes.get("numFmtId", 0)))
            elif tag not in ("numFmt", "xf"):
                section = tag
        return {str(style): codes[code] for style, code in enumerate(styles) if code in codes}

    def read_strings(self, origin: Origin) -> None:
        text = _Text(is_inline=True)

        def start(tag: str, _: dict[str, str]) -> None:
            text.start(local(tag))

        def end(tag: str) -> None:
            text.end(local(tag))
            if local(tag) == "si":
                self.strings.append(_unescaped(text.take()))
                if len(self.strings) > limits.MAX_CELLS:
                    raise too_many_cells(origin)

        if path := self.package.by_kind.get("sharedStrings"):
            stream(self.package.open(path), start, end, text.add)


_BOOK_TAGS = frozenset(
    {"sheet", "workbookPr", "calcPr"}
    | {"numFmts", "numFmt", "cellStyleXfs", "cellXfs", "xf", "dxfs"}
)


class _Text:
    """Gathers a value, or a text from its differently formatted runs, without reading aids."""

    def __init__(self, *, is_inline: bool = False) -> None:
        self.is_inline = is_inline
        self._pieces: list[str] = []
        self._is_open = self._is_phonetic = False

    def start(self, tag: str) -> None:
        if tag == "is":  # some programs write the value both ways
            self._pieces, self.is_inline = [], True
        self._is_phonetic |= tag == "rPh"
        self._is_open = tag == ("t" if self.is_inline else "v") and not self._is_phonetic

    def end(self, tag: str) -> None:
        self._is_phonetic &= tag != "rPh"
        self._is_open = False

    def add(self, piece: str) -> None:
        if self._is_open:
            self._pieces.append(piece)

    def take(self) -> str:
        text, self._pieces = "".join(self._pieces), []
        return text


class _SheetReader:
    def __init__(self, book: _Book, sheets: Sheets) -> None:
        self._book, self._sheets, self._text = book, sheets, _Text()
        self._row = self._column = 0
        self._cell: dict[str, str] = {}
        self._has_formula = False
        self._formulas: list[tuple[int, int]] = []
        self._are_all_zero = True

    def read(self, path: str) -> None:
        stream(self._book.package.open(path), self._start, self._end, self._text.add)
        # Some programs write 0 for every formula and leave the working out to Excel.
        if self._book.awaits_calculation and self._are_all_zero:
            for row, column in self._formulas:
                self._sheets.grid.rows[row][column] = UNSAVED_FORMULA

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag == "c":
            self._cell, self._has_formula = attributes, False
            self._text.take()
            self._text.is_inline = False
            if "r" in attributes:
                self._row, self._column = _position(attributes["r"])
            else:
                self._column += 1
        elif tag == "f":
            self._has_formula = True
        elif tag == "row":
            self._row, self._column = int(attributes.get("r", self._row + 1)), 0
            if attributes.get("hidden") in _TRUE:
                self._sheets.hide_row(self._row)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            self._sheets.hide_columns(int(attributes["min"]), int(attributes["max"]))
        elif tag in ("autoFilter", "tablePart"):
            self._sheets.grid.has_filter = True
        elif tag == "mergeCell":
            first, _, last = attributes["ref"].partition(":")
            self._sheets.merge(*_position(first), *_position(last or first))
        else:
            self._text.start(tag)

    def _end(self, tag: str) -> None:
        if ":" in tag:
            tag = local(tag)
        if tag != "c":
            self._text.end(tag)
            return
        value = self._value(self._text.take())
        is_filled = self._sheets.put(self._row, self._column, value)
        if self._has_formula:
            self._are_all_zero &= value == 0
            if is_filled:
                self._formulas.append((self._row, self._column))

    def _value(self, text: str) -> Any:
        kind = "inlineStr" if self._text.is_inline else self._cell.get("t", "n")
        if not text:
            return UNSAVED_FORMULA if self._has_formula and kind != "str" else None
        if kind == "n":
            code = self._book.formats.get(self._cell.get("s", "0"))
            return formatted(float(text), code, self._book.epoch) if code else float(text)
        if kind == "s":
            if (index := int(text)) < 0:  # which Python would count from the end
                raise ValueError("a text has a negative number")
            return self._book.strings[index]
        if kind == "e":
            return error_value(text[: limits.MAX_LABEL])
        if kind == "d":
            return _iso_value(text.removesuffix("Z"))
        return text in _TRUE if kind == "b" else _unescaped(text)


def _iso_value(text: str) -> Any:
    if "-" not in text:
        return datetime.combine(date.min, time.fromisoformat(text)) - datetime.min
    return datetime.fromisoformat(text) if "T" in text else date.fromisoformat(text)
