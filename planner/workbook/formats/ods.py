"""Reads LibreOffice's .ods. Streamed here, since one tag can stand for a million repeated cells."""

import math
import re
from collections.abc import Iterator
from datetime import date, datetime, timedelta
from typing import Any
from zipfile import ZipFile

from planner.workbook.formats import limits
from planner.workbook.formats.grid import (
    UNSAVED_FORMULA,
    Grid,
    Month,
    Origin,
    error_value,
    shown_with,
    too_many_cells,
)
from planner.workbook.formats.package import open_member, read_member
from planner.workbook.formats.sheets import Sheets
from planner.workbook.formats.xml_events import stream

_CELLS = ("table:table-cell", "table:covered-table-cell")
_SHOWN = re.compile(r"(\d[\d.,\s]{0,30}?)\s*([^\d.,\s]\D*|)")
_MONTH = re.compile(r"[^\W\d]+\.?[ /-]+\d{2,4}|\d\d?[/.-]\d{4}|\d{4}-\d\d")
_DURATION = re.compile(r"(-?)P(?:(\d+)D)?T?(?:(\d+)H)?(?:(\d+)M)?(?:([\d.]+)S)?")


def ods_grids(origin: Origin, archive: ZipFile) -> Iterator[Grid]:
    if read_member(archive, "content.xml").count(b" office:value-type=") > limits.MAX_CELLS:
        raise too_many_cells(origin)
    reader = _Reader(origin)
    stream(open_member(archive, "content.xml"), reader.start, reader.end, reader.text)
    yield from reader.grids


def _repeats(attributes: dict[str, str], what: str) -> int:
    count = int(attributes.get(f"table:number-{what}-repeated", 1))
    if not 0 < count < 2**32:
        raise ValueError(f"{what} cannot be repeated {count} times")
    return count


def _number(text: str, shown: str) -> float:
    """With the unit that is shown after it, and whether it is shown in thousands."""
    number = float(text)
    if shown == text or not (found := _SHOWN.fullmatch(shown[: limits.MAX_LABEL])):
        return number
    whole, _, fraction = found[1].replace(",", ".").rpartition(".")
    digits = re.sub(r"\D", "", whole + fraction)
    readings = (int(digits or 0), int(digits or 0) / 10 ** len(fraction) if whole else math.inf)
    fits = (d for d in (1, 1000, 10**6) if any(abs(number / d - r) <= 0.5 for r in readings))
    divisor = next(fits, 1)
    return shown_with(number, found[2], divisor) if found[2] or divisor > 1 else number


class _Reader:
    def __init__(self, origin: Origin) -> None:
        self.grids: list[Grid] = []
        self._sheets = Sheets(origin)
        self._style = self._visibility = ""
        self._hidden_styles: set[str] = set()
        self._row = self._column = self._row_repeats = 1
        self._cell: dict[str, str] = {}
        self._pieces: list[str] = []
        self._in_paragraph = False
        self._aside_depth = 0  # inside a comment or a drawing, whose text is not the cell's

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        if self._aside_depth or tag == "office:annotation" or tag.startswith("draw:"):
            self._aside_depth += 1
        elif tag in _CELLS:
            self._cell, self._pieces = attributes, []
        elif tag == "text:p":
            self._pieces.append("\n" if self._pieces else "")
            self._in_paragraph = True
        elif tag in ("text:s", "text:tab", "text:line-break"):
            self._pieces.append(" ")
        elif tag == "table:table-row":
            self._column = 1
            self._row_repeats = _repeats(attributes, "rows")
            self._visibility = attributes.get("table:visibility", "visible")
        elif tag == "table:table-column":
            first = self._column
            self._column += _repeats(attributes, "columns")
            if attributes.get("table:visibility", "visible") != "visible":
                self._sheets.hide_columns(first, self._column - 1)
        elif tag == "table:table":
            hidden = attributes.get("table:style-name") in self._hidden_styles
            self.grids.append(self._sheets.begin(attributes.get("table:name", ""), hidden))
            self._row = self._column = 1
        elif tag == "style:style":
            self._style = attributes.get("style:name", "")
        elif tag == "style:table-properties" and attributes.get("table:display") == "false":
            self._hidden_styles.add(self._style)

    def text(self, piece: str) -> None:
        if self._in_paragraph and not self._aside_depth:
            self._pieces.append(piece)

    def end(self, tag: str) -> None:
        if self._aside_depth:
            self._aside_depth -= 1
        elif tag == "text:p":
            self._in_paragraph = False
        elif tag == "table:table-row":
            self._row += self._row_repeats
        elif tag in _CELLS:
            repeats = _repeats(self._cell, "columns")
            if tag == "table:table-cell" and not self.grids[-1].hidden:
                self._put(repeats)
            self._column += repeats

    def _put(self, repeats: int) -> None:
        grid, value = self.grids[-1], self._value()
        if value is None:
            return
        if repeats * self._row_repeats > grid.room:
            raise too_many_cells(grid.origin)
        for row in range(self._row, self._row + self._row_repeats):
            for column in range(self._column, self._column + repeats):
                if not self._sheets.put(row, column, value):
                    return  # invisible characters take no room, so nothing else would end this
        if self._visibility != "visible":
            grid.hidden_rows.update(range(self._row, self._row + self._row_repeats))
            grid.has_filter |= self._visibility == "filter"
        down = int(self._cell.get("table:number-rows-spanned", 1)) - 1
        across = int(self._cell.get("table:number-columns-spanned", 1)) - 1
        if down or across:
            self._sheets.merge(self._row, self._column, self._row + down, self._column + across)

    def _value(self) -> Any:
        cell, shown = self._cell, "".join(self._pieces)
        kind = cell.get("office:value-type")
        if cell.get("calcext:value-type") == "error":
            return error_value(shown[: limits.MAX_LABEL])
        if kind == "percentage":
            return shown_with(float(cell["office:value"]), "%")
        if kind in ("float", "currency"):
            return shown if re.fullmatch(r"0\d+", shown) else _number(cell["office:value"], shown)
        if kind == "date":
            text = cell["office:date-value"]
            moment = datetime.fromisoformat(text).replace(microsecond=0, tzinfo=None)
            if _MONTH.fullmatch(shown):
                return Month(moment.year, moment.month, moment.day)
            return moment if "T" in text or ":" in shown else date.fromisoformat(text)
        if kind == "time" and (match := _DURATION.fullmatch(cell["office:time-value"])):
            days, hours, minutes, seconds = (float(part or 0) for part in match.groups()[1:])
            span = timedelta(days=days, hours=hours, minutes=minutes, seconds=round(seconds, 3))
            return -span if match[1] else span
        if kind == "boolean":
            return cell["office:boolean-value"] == "true"
        if not kind and not self._pieces and "table:formula" in cell and "office:value" not in cell:
            return UNSAVED_FORMULA
        return shown.strip() or None
