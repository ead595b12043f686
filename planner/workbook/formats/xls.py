"""Reads the .xls of Excel 97 to 2003."""

import io
from collections.abc import Iterator
from typing import Any

import xlrd

from planner.workbook.formats import limits
from planner.workbook.formats.grid import Grid, Origin, error_value, password_protected, wrong_kind
from planner.workbook.formats.number_formats import BUILT_IN, EPOCH_1900, EPOCH_1904, formatted


def xls_grids(origin: Origin, content: bytes) -> Iterator[Grid]:
    options = {"formatting_info": True, "on_demand": True, "ragged_rows": True}
    try:
        book = xlrd.open_workbook(file_contents=content, logfile=io.StringIO(), **options)
    except xlrd.XLRDError as error:
        if "encrypted" in str(error):
            raise password_protected(origin) from None
        if "Can't find workbook" in str(error):
            raise wrong_kind(origin, "an Office document but no workbook") from None
        raise
    room = limits.MAX_CELLS
    for index in range(book.nsheets):
        sheet = book.sheet_by_index(index)
        grid = Grid(Origin(origin.file, sheet.name), bool(sheet.visibility), room)
        for row in range(0 if grid.hidden else sheet.nrows):
            for column, kind in enumerate(sheet.row_types(row)):
                if kind not in (xlrd.XL_CELL_EMPTY, xlrd.XL_CELL_BLANK):
                    grid.put(row + 1, column + 1, _value(book, sheet.cell(row, column)))
        grid.merged = [(top + 1, left + 1, end, to) for top, end, left, to in sheet.merged_cells]
        grid.hidden_rows = {row + 1 for row, info in sheet.rowinfo_map.items() if info.hidden}
        grid.hidden_columns = {at + 1 for at, info in sheet.colinfo_map.items() if info.hidden}
        grid.has_filter = ("_filterdatabase", index) in book.name_and_scope_map
        room = grid.room
        book.unload_sheet(index)
        yield grid


def _value(book: Any, cell: Any) -> Any:
    if cell.ctype == xlrd.XL_CELL_TEXT:
        return cell.value
    if cell.ctype == xlrd.XL_CELL_BOOLEAN:
        return bool(cell.value)
    if cell.ctype == xlrd.XL_CELL_ERROR:
        return error_value(xlrd.error_text_from_code.get(cell.value, "#N/A"))
    key = book.xf_list[cell.xf_index].format_key
    code = getattr(book.format_map.get(key), "format_str", None) or BUILT_IN.get(key, "")
    return formatted(float(cell.value), code, EPOCH_1904 if book.datemode else EPOCH_1900)
