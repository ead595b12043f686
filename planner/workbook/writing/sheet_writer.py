"""Writes tables to sheets that print well, with text kept text and numbers kept exact."""

import io
import math
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from itertools import pairwise
from numbers import Real
from typing import Any

import xlsxwriter

from planner.workbook.problem_rows import EndOfDay, Plain, as_text

Style = dict[str, Any]
NumberFormat = str | Callable[[Any], str]

INK, RULE, WARNING = "#1F3A5F", "#C5CCD6", "#B00020"
HEADER: Style = {"bold": True, "font_color": "white", "bg_color": INK, "text_wrap": True}
RULED: Style = {"bottom": 1, "bottom_color": RULE}
_DAY, _MOMENT = "yyyy-mm-dd", "yyyy-mm-dd hh:mm"
_A4 = 9
_WIDEST = 44
_ROWS_A_PAGE = (44, 38)  # upright, sideways
_PORTRAIT_WIDTH = 100  # characters that fit across an upright page
_READABLE_WIDTH = 230  # beyond this, shrinking to one page makes the print too small


class _Exact(float):
    """XlsxWriter formats numbers to 16 digits, and some floats need 17 to come back the same."""

    def __format__(self, spec: str) -> str:
        return repr(float(self)).removesuffix(".0").upper()


class Book:
    def __init__(self) -> None:
        self._content = io.BytesIO()
        self.workbook = xlsxwriter.Workbook(self._content, {"in_memory": True})
        self._formats: dict[tuple[Any, ...], Any] = {}
        self._pages: list[Page] = []

    def format(self, style: Style) -> Any:
        key = tuple(style.items())
        if key not in self._formats:
            self._formats[key] = self.workbook.add_format({"valign": "vcenter"} | style)
        return self._formats[key]

    def page(self, name: str) -> "Page":
        """A new sheet, under the nearest name that Excel allows."""
        base = re.sub(r"[\[\]:*?/\\\x00-\x1f\ufffe\uffff]", " ", name)[:31].strip(" '") or "Sheet"
        taken = {sheet.name.lower() for sheet in self.workbook.worksheets()}
        names = (base, *(f"{base[:25]} ({number})" for number in range(2, len(taken) + 3)))
        sheet = self.workbook.add_worksheet(next(n for n in names if n.lower() not in taken))
        self._pages.append(Page(self, sheet))
        return self._pages[-1]

    def content(self) -> bytes:
        for page in self._pages:
            page.set_up_printing()
        self.workbook.close()
        return self._content.getvalue()


class Page:
    """One sheet, filled from the top down."""

    def __init__(self, book: Book, sheet: Any) -> None:
        self.book, self.sheet = book, sheet
        self.row = 0
        self.widths: dict[int, float] = {}
        self.column_styles: dict[int, Style] = {}

    def line(self, text: str, **style: Any) -> None:
        self.put(self.row, 0, text, style)
        self.row += 1

    def title(self, text: str, subtitle: str) -> None:
        self.sheet.hide_gridlines(2)
        self.line(text, bold=True, font_size=15, font_color=INK)
        self.line(subtitle, font_color="#555555")

    def put(self, row: int, column: int, value: Any, style: Style) -> None:
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            self.sheet.write_number(row, column, _Exact(value), self.book.format(style))
        elif _is_excel_date(value):
            style = {"num_format": _MOMENT if isinstance(value, datetime) else _DAY} | style
            self.sheet.write_datetime(row, column, value, self.book.format(style))
        elif value is None or value == "":
            self.sheet.write_blank(row, column, None, self.book.format(style))
        else:
            text = as_text(value).encode("utf-8", "replace").decode()
            if text.startswith("<r>") and text.endswith("</r>"):
                text += " "  # XlsxWriter would pass it through as its own markup
            self.sheet.write_string(row, column, text, self.book.format(style))

    def table(
        self,
        table: Plain,
        formats: dict[str, NumberFormat] | None = None,
        *,
        is_main: bool = True,
        is_grouped: bool = False,
    ) -> None:
        """The main table's header stays in view. A grouped one is ruled where column 1 changes."""
        top = self.row
        starts = [
            is_grouped and index > 0 and row[0] != table.rows[index - 1][0]
            for index, row in enumerate(table.rows)
        ]
        for column, name in enumerate(table.columns):
            values = [row[column] for row in table.rows]
            number_format = (formats or {}).get(name)
            is_text = not any(isinstance(value, Real | date) for value in values)
            align = {"align": "left", "indent": 1} if is_text else {"align": "right"}
            self.put(top, column, name, HEADER | align)
            base = self.column_styles.get(column, {}) | align | RULED
            for index, value in enumerate(values):
                style = base | {"top": 2, "top_color": INK} if starts[index] else base
                if number_format and isinstance(value, Real | date):
                    code = number_format if isinstance(number_format, str) else number_format(value)
                    style = style | {"num_format": code}
                elif is_text and isinstance(value, str) and len(value) > _WIDEST:
                    style = style | {"text_wrap": True}
                self.put(top + 1 + index, column, value, style)
            self._widen(column, name, values, isinstance(number_format, str))
        self.sheet.set_row(top, 32)
        if is_grouped:
            self._keep_groups_together(top + 1, starts)
        if is_main:
            self.sheet.freeze_panes(top + 1, 0 if top else 1)
            self.sheet.repeat_rows(top)
        self.row = top + len(table.rows) + 2

    def _keep_groups_together(self, first_row: int, starts: list[bool]) -> None:
        """Start a new page where a group, such as a week, would otherwise be split."""
        edges = [index for index, start in enumerate(starts) if start] + [len(starts)]
        per_page = _ROWS_A_PAGE[sum(self.widths.values()) > _PORTRAIT_WIDTH]
        breaks, page_start = [], 0
        for edge, end in pairwise(edges):
            if end - page_start > per_page:
                breaks.append(first_row + edge)
                page_start = edge
        self.sheet.set_h_pagebreaks(breaks)

    def _widen(self, column: int, name: str, values: Sequence[Any], is_rounded: bool) -> None:
        def width(value: Any) -> float:
            if isinstance(value, Real) and is_rounded:
                return len(f"{value:,.2f}")
            if isinstance(value, str):
                return len(value) * 0.92 + 1  # letters are narrower than digits
            return 16 if isinstance(value, datetime) else len(as_text(value)) + 1

        header = max([len(name) * 0.6, min(len(name), 9), *map(len, name.split())]) + 1
        widest = min(max(header, *map(width, values), 3), _WIDEST) + 1.5
        self.widths[column] = max(self.widths.get(column, 0), widest)

    def set_up_printing(self) -> None:
        for column, width in self.widths.items():
            style = self.column_styles.get(column)
            self.sheet.set_column(column, column, width, style and self.book.format(style))
        total = sum(self.widths.values())
        if total > _PORTRAIT_WIDTH:
            self.sheet.set_landscape()
        if total > _READABLE_WIDTH:
            self.sheet.repeat_columns(0)
        self.sheet.set_paper(_A4)
        self.sheet.set_margins(0.5, 0.5, 0.6, 0.7)
        self.sheet.fit_to_pages(math.ceil(total / _READABLE_WIDTH) or 1, 0)
        self.sheet.set_footer("&L&A&RPage &P of &N")


def _is_excel_date(value: Any) -> bool:
    return isinstance(value, date) and not isinstance(value, EndOfDay) and value.year > 1900


def all_digits(number: float) -> str:
    """A number format that shows every decimal of this number and no more."""
    decimals = next((d for d in range(15) if round(number, d) == number), 15)
    return "#,##0" + f".{'0' * decimals}" * bool(decimals)
