"""Fills openpyxl's cells, with text kept text and numbers kept exact."""

import math
import re
from datetime import date, datetime
from numbers import Real
from typing import Any, TypedDict

from openpyxl.cell import Cell
from openpyxl.styles import Alignment, Border, Font, PatternFill, Side

from planner.workbook.problem_rows import EndOfDay, as_text

INK, RULE, WARNING, FAINT = "1F3A5F", "C5CCD6", "B00020", "555555"
_DAY, _MOMENT = "yyyy-mm-dd", "yyyy-mm-dd hh:mm"
# The file format spells what XML cannot hold as _xHHHH_, and so must spell such text too.
_SPELLED = re.compile("[\x00-\x08\x0b-\x1f\ufffe\uffff]|_(?=x[0-9A-Fa-f]{4}_)")


class Style(TypedDict, total=False):
    bold: bool
    font_size: int
    font_color: str
    fill: str
    text_wrap: bool
    align: str
    indent: int
    num_format: str
    is_ruled: bool  # a thin line below
    starts_group: bool  # a thick line above
    is_boxed: bool  # to be filled in by hand


class CellWriter:
    """For the cells of one workbook."""

    def __init__(self) -> None:
        self._styles: dict[tuple[Any, ...], Any] = {}

    def fill(self, cell: Cell, value: Any, style: Style) -> None:
        if isinstance(value, Real) and not isinstance(value, bool) and math.isfinite(value):
            # Given a float, openpyxl writes 16 digits, and some need 17 to come back the same.
            cell.value, cell.data_type = repr(float(value)).removesuffix(".0").upper(), "n"
        elif _is_excel_date(value):
            cell.value = value
            style = Style(num_format=_MOMENT if isinstance(value, datetime) else _DAY) | style
        elif value is not None and value != "":
            cell.value, cell.data_type = spelled(as_text(value)), "s"  # never a formula
        key = tuple(style.items())
        if key not in self._styles:
            _apply(style, cell)
            self._styles[key] = cell._style
        cell._style = self._styles[key]  # several times faster than setting each part again


def _is_excel_date(value: Any) -> bool:
    """Excel has no 24:00, no offsets and no early years, so those are written as text."""
    is_plain = not isinstance(value, EndOfDay) and getattr(value, "tzinfo", None) is None
    return isinstance(value, date) and is_plain and value.year > 1900


def spelled(text: str) -> str:
    encodable = text.encode("utf-8", "replace").decode()
    return _SPELLED.sub(lambda found: f"_x{ord(found[0]):04X}_", encodable)


def _apply(style: Style, cell: Cell) -> None:
    cell._style = None  # it may be shared with other cells
    thin = Side("thin", RULE) if style.get("is_ruled") else Side()
    box = Side("thin", FAINT) if style.get("is_boxed") else None
    top = Side("medium", INK) if style.get("starts_group") else box or Side()
    cell.border = Border(left=box or Side(), right=box or Side(), top=top, bottom=box or thin)
    cell.font = Font(
        "Calibri", style.get("font_size", 11), style.get("bold"), color=style.get("font_color")
    )
    cell.fill = PatternFill("solid", style["fill"]) if "fill" in style else PatternFill()
    cell.alignment = Alignment(
        style.get("align"),
        "center",
        wrap_text=style.get("text_wrap"),
        indent=style.get("indent", 0),
    )
    cell.number_format = style.get("num_format", "General")
