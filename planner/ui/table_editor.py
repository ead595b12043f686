"""Every table of a plant in a tab of its own, to view, edit and paste into."""

from collections.abc import Callable, Mapping
from functools import cache
from typing import Any

import pandas as pd
import streamlit as st

from planner import workbook
from planner.core import wording
from planner.ui.table import table_size
from planner.ui.text import escape
from planner.ui.typed_numbers import UnitOf, edit_numbers
from planner.workbook import Tables, schema
from planner.workbook.cells.names import fold, label
from planner.workbook.schema import Column, Sheet, Unit

_MEANING = "What it means"
_MOST_NARROW_COLUMNS = 5
_SETTINGS = {row.name: row for row in schema.SETTING_ROWS}
_NUMBER_KINDS = ("number", "whole", "changeover")
_NAMES_ACROSS = {
    schema.DEMAND: schema.PERIODS,
    schema.TIMES: schema.ITEMS,
    schema.COSTS: schema.ITEMS,
}


def edit_tables(
    tables: Tables,
    key: str,
    more: Mapping[str, Callable[[], None]] | None = None,
    *,
    in_url: bool = False,
) -> Tables | None:
    """The new tables when the user has just changed one: store them, then rerun the page.

    ``more`` adds tabs of the page's own. With ``in_url`` the open tab is the parameter ``key``.
    """
    more = more or {}
    names = [*schema.SHEETS, *more]
    tabs = st.tabs(names, key=key, on_change="rerun", bind="query-params" if in_url else None)
    for name, tab in zip(names, tabs, strict=True):
        if not tab.open:
            continue
        with tab:
            if name in more:
                more[name]()
            elif (frame := _edit_sheet(tables, schema.SHEETS[name], f"{key}-{name}")) is not None:
                edited = tables | {name: frame}
                return workbook.align(edited) if name in _NAMES_ACROSS.values() else edited
    return None


def _edit_sheet(tables: Tables, sheet: Sheet, key: str) -> pd.DataFrame | None:
    frame = tables[sheet.name]
    is_settings = sheet.name == schema.SETTINGS
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.caption(escape(_sheet_help(sheet)), width="stretch")
        reshaped = _reshape(tables, sheet, key)
    if is_settings:
        frame = frame.assign(**{_MEANING: [_setting_help(name) for name in frame.iloc[:, 0]]})
    edited = edit_numbers(
        frame,
        units_in(sheet),
        key,
        hide_index=True,
        placeholder="",
        num_rows="fixed" if is_settings else "dynamic",
        disabled=[frame.columns[0], _MEANING] if is_settings else False,
        column_config=_column_config(tables, sheet, frame),
        width="stretch" if len(frame.columns) > _MOST_NARROW_COLUMNS or is_settings else "content",
        **table_size(len(frame) + 1),
    )
    if edited is not None and is_settings:
        return edited.drop(columns=_MEANING)
    return reshaped if edited is None else edited


def units_in(sheet: Sheet) -> UnitOf:
    def unit(column: Column | None) -> Unit | None:
        return column.unit if column and column.kind in _NUMBER_KINDS else None

    if sheet.name == schema.SETTINGS:
        return lambda setting, name: unit(_SETTINGS.get(setting)) if name == "Value" else None
    of_column = cache(lambda name: unit(sheet.column(name)))
    return lambda _, name: of_column(name)


def _sheet_help(sheet: Sheet) -> str:
    if sheet.name == schema.SETTINGS:
        return sheet.help
    optional = "" if sheet.required else "Optional. "
    cells = sheet.cells.full_help if sheet.cells else "Point at a column's name for help."
    return f"{optional}{sheet.help} {cells} You can paste from Excel; edits are saved at once."


def _setting_help(name: str) -> str:
    return _SETTINGS[name].full_help if name in _SETTINGS else ""


def _column_config(tables: Tables, sheet: Sheet, frame: pd.DataFrame) -> dict[int, Any]:
    """By position, because Streamlit gives names such as "_index" a meaning of their own."""
    config: dict[int, Any] = {}
    is_wide = len(frame.columns) > _MOST_NARROW_COLUMNS
    for place, name in enumerate(frame.columns):
        column = sheet.column(name)
        note = None if name == _MEANING else escape(column.full_help)
        if sheet.name == schema.PINS and name in ("Item", "Period"):
            known = _names(tables[schema.ITEMS if name == "Item" else schema.PERIODS])
            options = list(dict.fromkeys([*known, *frame[name].dropna()]))
            config[place + 1] = st.column_config.SelectboxColumn(
                help=note, options=options, width=220
            )
            continue
        config[place + 1] = st.column_config.TextColumn(
            help=note,
            pinned=place == 0 and is_wide,
            width=700 if name == _MEANING else 160 if place and not is_wide else None,
            alignment="right" if column.kind in _NUMBER_KINDS else "left",
        )
    return config


def _names(frame: pd.DataFrame) -> list[str]:
    return [label(name) for name in frame.iloc[:, 0].dropna() if label(name)]


def _reshape(tables: Tables, sheet: Sheet, key: str) -> pd.DataFrame | None:
    """The changes of columns, which the grid itself cannot make."""
    frame = tables[sheet.name]
    if sheet.name == schema.ITEMS:
        return _add_attribute(frame, key)
    if sheet.name not in _NAMES_ACROSS:
        return None
    kept = without_leftovers(tables, sheet.name)
    rows, columns = (whole - left for whole, left in zip(frame.shape, kept.shape, strict=True))
    counts = [wording.count(n, noun) for n, noun in ((rows, "row"), (columns, "column")) if n]
    note = "Their names are not in Items or Periods."
    if counts and st.button(f"Remove {' and '.join(counts)} not in use", key=f"{key}-x", help=note):
        return kept
    return None


def without_leftovers(tables: Tables, sheet: str) -> pd.DataFrame:
    """Demand or a matrix, less the rows and columns of names that are not in Items or Periods."""
    frame = tables[sheet]
    items = {fold(name) for name in _names(tables[schema.ITEMS])}
    across = {fold(name) for name in _names(tables[_NAMES_ACROSS[sheet]])}
    rows = [pd.isna(name) or fold(label(name)) in items for name in frame.iloc[:, 0]]
    columns = [True, *(fold(label(name)) in across for name in frame.columns[1:])]
    return frame.loc[rows, columns]


def _add_attribute(items: pd.DataFrame, key: str) -> pd.DataFrame | None:
    with st.popover("Add a column"), st.form(f"{key}-attribute", True, border=False):
        name = label(st.text_input("Name", placeholder="Pack", help=schema.ATTRIBUTE.help))
        if not st.form_submit_button("Add"):
            return None
        if not name or fold(name) in map(fold, items.columns):
            st.error("Type a name that no other column has.")
            return None
    return items.reindex(columns=[*items.columns, name])
