"""Every table of a plant, one at a time, to view, edit and paste into."""

from collections.abc import Callable, Mapping
from functools import cache
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
import streamlit as st

from planner import workbook
from planner.core import wording
from planner.ui.line_matrix import matrix_of, names_in, with_matrix
from planner.ui.table import table_size
from planner.ui.table_picker import Topics, is_shown, pick_table
from planner.ui.text import escape
from planner.ui.typed_numbers import UnitOf, edit_numbers
from planner.workbook import Tables, schema
from planner.workbook.cells.names import fold, label
from planner.workbook.schema import Column, Sheet, Unit

_MEANING = "What it means"
_MOST_NARROW_COLUMNS = 5
_SETTINGS = {row.name: row for row in schema.SETTING_ROWS}
_NUMBER_KINDS = ("number", "whole", "changeover")
_LIST = "All lines, as a list"
_MATRICES = {"Minutes": schema.TIMES, "Cost": schema.COSTS}
_PINNED_NAMES = {"Item": schema.ITEMS, "Period": schema.PERIODS, "Line": schema.LINES}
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

    ``more`` adds views of the page's own. With ``in_url`` the open one is the parameter ``key``.
    """
    more = more or {}
    name, topics = pick_table(tables, key, list(more), in_url)
    with st.container(key=f"{key}-view-{name}"):
        if name in more:
            more[name]()
            return None
        sheet, key = schema.SHEETS[name], f"{key}-{name}-{sorted(topics)}"
        edit = {schema.SETTINGS: _edit_settings, schema.LINE_CHANGEOVERS: _edit_line_changeovers}
        if (frame := edit.get(name, _edit_sheet)(tables, sheet, topics, key)) is None:
            return None
    edited = tables | {name: frame}
    return workbook.align(edited, {name: tables[name]}) if name in schema.LISTS else edited


def _edit_sheet(tables: Tables, sheet: Sheet, topics: Topics, key: str) -> pd.DataFrame | None:
    frame = tables[sheet.name]
    with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
        st.caption(escape(_sheet_help(sheet)), width="stretch")
        reshaped = _reshape(tables, sheet, key)
    shown = [name for name in frame.columns if is_shown(sheet.column(name), topics)]
    edited = _grid(tables, sheet, frame, key, num_rows="dynamic", column_order=shown)
    return reshaped if edited is None else edited


def _edit_settings(tables: Tables, sheet: Sheet, topics: Topics, key: str) -> pd.DataFrame | None:
    st.caption(escape(sheet.help))
    frame = tables[sheet.name]
    rows = [_SETTINGS.get(name) for name in frame.iloc[:, 0]]
    in_sight = np.array([row is None or is_shown(row, topics) for row in rows], dtype=bool)
    shown = frame.assign(**{_MEANING: [row.full_help if row else "" for row in rows]})[in_sight]
    edited = _grid(
        tables, sheet, shown, key, disabled=[frame.columns[0], _MEANING], width="stretch"
    )
    if edited is None:
        return None
    whole = frame.astype(object)
    whole.loc[in_sight, "Value"] = edited["Value"].to_numpy()
    return whole


def _edit_line_changeovers(
    tables: Tables, sheet: Sheet, topics: Topics, key: str
) -> pd.DataFrame | None:
    if not (lines := names_in(tables[schema.LINES])):
        return _edit_sheet(tables, sheet, topics, key)
    with st.container(horizontal=True, vertical_alignment="center"):
        hidden: dict[str, Any] = {"label_visibility": "collapsed"}
        form = st.segmented_control(
            "Show", [*_MATRICES, _LIST], default="Minutes", required=True, **hidden
        )
        if form != _LIST:
            line = st.selectbox("Line", lines, width=220, **hidden)
            st.caption(
                "From the row's item to the column's. Blank: as on every line. x: forbidden."
            )
    if form not in _MATRICES:
        return _edit_sheet(tables, sheet, topics, key)
    matrix, like = matrix_of(tables, line, form), schema.SHEETS[_MATRICES[form]]
    edited = _grid(tables, like, matrix, f"{key}-{line}-{form}", disabled=[schema.CORNER])
    return None if edited is None else with_matrix(tables, line, form, edited)


def _grid(
    tables: Tables, sheet: Sheet, frame: pd.DataFrame, key: str, **editor: Any
) -> pd.DataFrame | None:
    is_wide = len(editor.get("column_order", frame.columns)) > _MOST_NARROW_COLUMNS
    return edit_numbers(
        frame,
        units_in(sheet),
        key,
        hide_index=True,
        placeholder="",
        column_config=_column_config(tables, sheet, frame, is_wide),
        **{"width": "stretch" if is_wide else "content"} | table_size(len(frame) + 1) | editor,
    )


def units_in(sheet: Sheet) -> UnitOf:
    def unit(column: Column | None) -> Unit | None:
        return column.unit if column and column.kind in _NUMBER_KINDS else None

    if sheet.name == schema.SETTINGS:
        return lambda setting, name: unit(_SETTINGS.get(setting)) if name == "Value" else None
    of_column = cache(lambda name: unit(sheet.column(name)))
    return lambda _, name: of_column(name)


def _sheet_help(sheet: Sheet) -> str:
    optional = "" if sheet.required else "Optional. "
    cells = sheet.cells.full_help if sheet.cells else "Point at a column's name for help."
    return f"{optional}{sheet.help} {cells} You can paste from Excel; edits are saved at once."


def _column_config(
    tables: Tables, sheet: Sheet, frame: pd.DataFrame, is_wide: bool
) -> dict[int, Any]:
    """By position, because Streamlit gives names such as "_index" a meaning of their own."""
    config: dict[int, Any] = {}
    for place, name in enumerate(frame.columns):
        column = sheet.column(name)
        note = None if name == _MEANING else escape(column.full_help)
        if sheet.name == schema.PINS and name in _PINNED_NAMES:
            known = names_in(tables[_PINNED_NAMES[name]])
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


def _reshape(tables: Tables, sheet: Sheet, key: str) -> pd.DataFrame | None:
    """The changes of columns, which the grid itself cannot make."""
    frame = tables[sheet.name]
    if sheet.name == schema.ITEMS:
        return _add_attribute(frame, key)
    if sheet.name == schema.LINE_ITEMS:
        return _offer_every_pair(tables, key)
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
    items = {fold(name) for name in names_in(tables[schema.ITEMS])}
    across = {fold(name) for name in names_in(tables[_NAMES_ACROSS[sheet]])}
    rows = [pd.isna(name) or fold(label(name)) in items for name in frame.iloc[:, 0]]
    columns = [True, *(fold(label(name)) in across for name in frame.columns[1:])]
    return frame.loc[rows, columns]


def _offer_every_pair(tables: Tables, key: str) -> pd.DataFrame | None:
    frame = tables[schema.LINE_ITEMS]
    pairs = list(product(names_in(tables[schema.LINES]), names_in(tables[schema.ITEMS])))
    note = "Then delete the rows of what a line cannot make."
    if (
        pairs
        and frame.empty
        and st.button("List every item on every line", key=f"{key}-x", help=note)
    ):
        return pd.DataFrame(pairs, columns=frame.columns[:2]).reindex(columns=frame.columns)
    return None


def _add_attribute(items: pd.DataFrame, key: str) -> pd.DataFrame | None:
    with st.popover("Add a column"), st.form(f"{key}-attribute", True, border=False):
        name = label(st.text_input("Name", placeholder="Pack", help=schema.ATTRIBUTE.help))
        if not st.form_submit_button("Add"):
            return None
        if not name or fold(name) in map(fold, items.columns):
            st.error("Type a name that no other column has.")
            return None
    return items.reindex(columns=[*items.columns, name])
