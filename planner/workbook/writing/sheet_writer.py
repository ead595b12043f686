"""Lays tables out on a sheet so that it reads and prints well."""

import io
import math
import re
from collections.abc import Callable, Sequence
from datetime import date, datetime
from itertools import pairwise
from numbers import Real
from typing import Any, Unpack

from openpyxl import Workbook
from openpyxl.comments import Comment
from openpyxl.utils import get_column_letter
from openpyxl.worksheet.datavalidation import DataValidation
from openpyxl.worksheet.pagebreak import Break
from openpyxl.worksheet.worksheet import Worksheet

from planner.core.wording import one_line
from planner.workbook.problem_rows import Plain, as_text
from planner.workbook.writing.cell_writer import FAINT, INK, CellWriter, Style, spelled

NumberFormat = str | Callable[[Any], str]

HEADER = Style(bold=True, font_color="FFFFFF", fill=INK, text_wrap=True)
LEFT, RIGHT = Style(align="left", indent=1), Style(align="right")
_WIDEST = 44
_ROWS_A_PAGE = (44, 34)  # upright, sideways
_PORTRAIT_WIDTH = 100  # characters that fit across an upright page
_READABLE_WIDTH = 230  # beyond this, shrinking to one page makes the print too small
_MOST_FOOTER_LETTERS = 110  # Excel takes 255 in all, and each & counts twice


class Book:
    """``footer`` is printed on every page."""

    def __init__(self, footer: str = "") -> None:
        self._workbook = Workbook()
        self._workbook.remove(self._workbook.active)
        self._workbook.properties.creator = None
        self._footer, self._cells = footer, CellWriter()
        self._pages: list[Page] = []

    def page(self, name: str) -> "Page":
        """A new sheet, under the nearest name that Excel allows."""
        base = re.sub(r"[\[\]:*?/\\\ud800-\udfff]", " ", one_line(name))[:31].strip(" '") or "Sheet"
        taken = {title.lower() for title in self._workbook.sheetnames}
        names = (base, *(f"{base[:25]} ({number})" for number in range(2, len(taken) + 3)))
        sheet = self._workbook.create_sheet(next(n for n in names if n.lower() not in taken))
        self._pages.append(Page(sheet, self._cells))
        return self._pages[-1]

    def content(self) -> bytes:
        for page in self._pages or [self.page("Sheet")]:
            page.set_up_printing(self._footer)
        content = io.BytesIO()
        self._workbook.save(content)
        return content.getvalue()


class Page:
    """One sheet, filled from the top down. Rows and columns count from 0."""

    def __init__(self, sheet: Worksheet, cells: CellWriter) -> None:
        self._sheet, self._cells = sheet, cells
        self._header_row: int | None = None
        self.row = 0
        self.widths: dict[int, float] = {}
        self.text_columns: set[int] = set()  # in them, a typed code such as 007 keeps its zeros
        self.is_upright = False  # however wide it is
        self.is_printed = True

    def put(self, row: int, column: int, value: Any, style: Style) -> None:
        self._cells.fill(self._sheet.cell(row + 1, column + 1), value, style)

    def line(self, text: str, **style: Unpack[Style]) -> None:
        self.put(self.row, 0, text, style)
        self.row += 1

    def title(self, text: str, subtitle: str) -> None:
        self._sheet.sheet_view.showGridLines = False
        self.set_height(self.row, 22)
        self.line(text, bold=True, font_size=15, font_color=INK)
        self.line(subtitle, font_color=FAINT)

    def paragraph(self, text: str, columns: int, letters: int, **style: Unpack[Style]) -> None:
        """Across the first ``columns``, which hold about so many ``letters``."""
        self.set_height(self.row, 15.5 * (len(text) // letters + 1))
        self._sheet.merge_cells(f"A{self.row + 1}:{get_column_letter(columns)}{self.row + 1}")
        self.put(self.row, 0, text, style | Style(text_wrap=True))
        self.row += 1

    def set_height(self, row: int, points: float) -> None:
        self._sheet.row_dimensions[row + 1].height = points

    def break_before(self, row: int) -> None:
        self._sheet.row_breaks.append(Break(row))

    def note(self, row: int, column: int, text: str) -> None:
        self._sheet.cell(row + 1, column + 1).comment = Comment(text, "", height=90, width=300)

    def choices(self, row: int, column: int, options: Sequence[str]) -> None:
        listed = f'"{",".join(options)}"'
        rule = DataValidation("list", listed, allow_blank=True, showErrorMessage=True)
        rule.add(self._sheet.cell(row + 1, column + 1))
        self._sheet.add_data_validation(rule)

    def mark_as_input(self) -> None:
        self._sheet.sheet_properties.tabColor = "8A94A3"

    def table(
        self,
        table: Plain,
        formats: dict[str, NumberFormat] | None = None,
        *,
        is_main: bool = True,
        is_grouped: bool = False,
        row_styles: dict[int, Style] | None = None,
    ) -> None:
        """The main table's header stays in view. A grouped one is ruled where column 1 changes."""
        top, own_styles = self.row, dict(row_styles or {})
        firsts = [row[0] for row in table.rows] if is_grouped else []
        starts = [index for index, (a, b) in enumerate(pairwise(firsts), start=1) if a != b]
        for index in starts:
            own_styles[index] = own_styles.get(index, Style()) | Style(starts_group=True)
        for column, name in enumerate(table.columns):
            values = [row[column] for row in table.rows]
            number_format = (formats or {}).get(name)
            is_text = not any(isinstance(value, Real | date) for value in values)
            base = (LEFT if is_text else RIGHT) | Style(is_ruled=True)
            self.put(top, column, name, HEADER | base)
            if column in self.text_columns:
                base |= Style(num_format="@")
            for index, value in enumerate(values):
                style = base | own_styles[index] if index in own_styles else base
                if number_format and isinstance(value, Real | date):
                    code = number_format if isinstance(number_format, str) else number_format(value)
                    style = style | Style(num_format=code)
                elif is_text and isinstance(value, str) and len(value) > _WIDEST:
                    style = style | Style(text_wrap=True)
                self.put(top + 1 + index, column, value, style)
            self._widen(column, name, values, number_format not in (None, all_digits))
        self.set_height(top, 32)
        self._keep_groups_together(top + 1, [*starts, len(table.rows)])
        if is_main:
            self._sheet.freeze_panes = f"{'A' if top else 'B'}{top + 2}"
            self._header_row = top + 1
        self.row = top + len(table.rows) + 2

    def _keep_groups_together(self, first_row: int, edges: list[int]) -> None:
        """Start a new page where a group, such as a week, would otherwise be split."""
        per_page = _ROWS_A_PAGE[sum(self.widths.values()) > _PORTRAIT_WIDTH]
        page_start = 0
        for edge, end in pairwise(edges):
            if end - page_start > per_page:
                self.break_before(first_row + edge)
                page_start = edge

    def _widen(self, column: int, name: str, values: Sequence[Any], is_rounded: bool) -> None:
        def width(value: Any) -> float:
            if isinstance(value, Real) and is_rounded:
                return len(f"{value:,.2f}")
            if isinstance(value, str):
                return len(value) * 0.92 + 1  # letters are narrower than digits
            return 16 if isinstance(value, datetime) else len(as_text(value)) + 1

        header = max([len(name) * 0.6, min(len(name), 9), *map(len, name.split())]) + 1
        widest = min(max(header, *map(width, set(values)), 3), _WIDEST) + 2
        self.widths[column] = max(self.widths.get(column, 0), widest)

    def set_up_printing(self, footer: str) -> None:
        sheet, total = self._sheet, sum(self.widths.values())
        for column, width in self.widths.items():
            dimension = sheet.column_dimensions[get_column_letter(column + 1)]
            dimension.width = width
            if column in self.text_columns:
                dimension.number_format = "@"
        if not self.is_printed:  # Excel cannot leave a sheet out, but it can print none of it
            sheet.print_area = "XFD1"
            return
        if self._header_row:
            sheet.print_title_rows = f"{self._header_row}:{self._header_row}"
        if total > _PORTRAIT_WIDTH and not self.is_upright:
            sheet.page_setup.orientation = "landscape"
        if total > _READABLE_WIDTH:
            sheet.print_title_cols = "A:A"
        sheet.page_setup.paperSize = sheet.PAPERSIZE_A4
        sheet.page_margins.left = sheet.page_margins.right = 0.5
        sheet.page_margins.top, sheet.page_margins.bottom = 0.6, 0.8
        sheet.page_margins.footer = 0.3
        sheet.sheet_properties.pageSetUpPr.fitToPage = True
        sheet.page_setup.fitToWidth = math.ceil(total / _READABLE_WIDTH) or 1
        sheet.page_setup.fitToHeight = 0
        text = spelled(one_line(footer[-_MOST_FOOTER_LETTERS:])).replace("&", "&&")
        sheet.oddFooter.left.text = text or "&A"
        sheet.oddFooter.right.text = "Page &P of &N"


def all_digits(number: float) -> str:
    """A number format that shows every decimal of this number and no more."""
    decimals = next((d for d in range(15) if round(number, d) == number), 15)
    return "#,##0" + f".{'0' * decimals}" * bool(decimals)
