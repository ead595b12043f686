"""Reads Excel's binary workbook, whose parts are streams of numbered records ([MS-XLSB])."""

import struct
from collections.abc import Iterator
from typing import Any

from planner.workbook.formats import limits
from planner.workbook.formats.grid import Grid, Origin, error_value, too_many_cells
from planner.workbook.formats.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, formatted
from planner.workbook.formats.package import Package
from planner.workbook.formats.sheets import Sheets

_ROW, _STRING, _FORMAT, _STYLE, _COLUMNS = 0, 19, 44, 47, 60
_BOOK, _SHEET, _FILTER, _MERGED, _CELL_STYLES, _TABLE = 153, 156, 161, 176, 617, 661
_PACKED, _ERROR, _TRUTH, _REAL, _TEXT, _SHARED, _RICH_TEXT = 2, 3, 4, 5, 6, 7, 62
_BLANK, _SHORT = 1, range(12, 19)  # short cells are those from 1 on, without their column
_FORMULAS = {8: _TEXT, 9: _REAL, 10: _TRUTH, 11: _ERROR}
_ERRORS = {0: "#NULL!", 7: "#DIV/0!", 15: "#VALUE!", 23: "#REF!", 29: "#NAME?", 36: "#NUM!"}


def xlsb_grids(origin: Origin, package: Package) -> Iterator[Grid]:
    book, sheets = _Book(origin, package), Sheets(origin)
    for kind, body in _records(package.read(package.main)):
        if kind == _BOOK and body[0] & 1:
            book.epoch = EPOCH_1904
        elif kind == _SHEET:
            link = _text(body, 8)
            name = _text(body, 12 + 2 * len(link))
            grid = sheets.begin(name, bool(body[0]))
            if not grid.hidden:
                book.fill(sheets, package.read(package.take_sheet(link)))
            yield grid


def _records(part: bytes) -> Iterator[tuple[int, bytes]]:
    """A record starts with its kind and its size, each in groups of seven bits."""
    at = 0
    while at < len(part):
        numbers = []
        for _ in range(2):
            number = shift = 0
            while part[at] & 0x80 and shift < 21:
                number, shift, at = number | (part[at] & 0x7F) << shift, shift + 7, at + 1
            numbers.append(number | part[at] << shift)
            at += 1
        kind, size = numbers
        if at + size > len(part):
            raise ValueError("a record is cut short")
        yield kind, part[at : at + size]
        at += size


def _text(body: bytes, at: int) -> str:
    (length,) = struct.unpack_from("<I", body, at)
    return body[at + 4 : at + 4 + 2 * length].decode("utf-16-le", "replace")


def _unpacked(body: bytes) -> float:
    """Two flags, then a whole number or the upper 30 bits of a double."""
    (bits,) = struct.unpack_from("<i", body)
    number = bits >> 2 if bits & 2 else struct.unpack("<d", struct.pack("<4xi", bits & ~3))[0]
    return number / (100 if bits & 1 else 1)


class _Book:
    def __init__(self, origin: Origin, package: Package) -> None:
        def records(kind: str) -> Iterator[tuple[int, bytes]]:
            return _records(package.read(package.by_kind[kind]) if kind in package.by_kind else b"")

        self.epoch = EPOCH_1900
        self._strings: list[str] = []
        for kind, body in records("sharedStrings"):
            if kind == _STRING:
                self._strings.append(_text(body, 1))
            if len(self._strings) > limits.MAX_CELLS:
                raise too_many_cells(origin)
        codes, are_of_cells = dict(BUILT_IN), False
        self._formats: list[str] = []
        for kind, body in records("styles"):
            are_of_cells = kind == _CELL_STYLES or (are_of_cells and kind != _CELL_STYLES + 1)
            if kind == _FORMAT:
                codes[struct.unpack_from("<H", body)[0]] = _text(body, 2)
            elif kind == _STYLE and are_of_cells:
                self._formats.append(codes.get(struct.unpack_from("<2xH", body)[0], ""))

    def fill(self, sheets: Sheets, part: bytes) -> None:
        row = column = 0
        for kind, body in _records(part):
            if kind == _ROW:
                row, column = struct.unpack_from("<I", body)[0] + 1, 0
                if body[11] & 0x10:
                    sheets.hide_row(row)
            elif kind in _SHORT:
                column += 1
                sheets.put(row, column, self._value(kind - _SHORT.start + _BLANK, body))
            elif kind < _SHORT.start or kind == _RICH_TEXT:
                column = struct.unpack_from("<I", body)[0] + 1
                sheets.put(row, column, self._value(_FORMULAS.get(kind, kind), body[4:]))
            elif kind == _MERGED:
                top, bottom, left, right = (n + 1 for n in struct.unpack_from("<4I", body))
                sheets.merge(top, left, bottom, right)
            elif kind == _COLUMNS and body[16] & 1:
                sheets.hide_columns(*(n + 1 for n in struct.unpack_from("<2I", body)))
            elif kind in (_FILTER, _TABLE):
                sheets.grid.has_filter = True

    def _value(self, kind: int, body: bytes) -> Any:
        style, body = int.from_bytes(body[:3], "little"), body[4:]
        if kind in (_PACKED, _REAL):
            number = _unpacked(body) if kind == _PACKED else struct.unpack_from("<d", body)[0]
            code = self._formats[style] if style < len(self._formats) else ""
            return formatted(number, code, self.epoch) if code else number
        if kind == _SHARED:
            return self._strings[struct.unpack_from("<I", body)[0]]
        if kind in (_TEXT, _RICH_TEXT):
            return _text(body, kind == _RICH_TEXT)
        if kind == _ERROR:
            return error_value(_ERRORS.get(body[0], "#N/A"))
        return bool(body[0]) if kind == _TRUTH else None
