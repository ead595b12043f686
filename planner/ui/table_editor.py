"""Every table of a plant, one at a time, to view, edit and paste into."""

from collections.abc import Callable, Mapping
from functools import partial

import streamlit as st

from planner.core.errors import Fault, InputError
from planner.planning.data import type_into
from planner.plant_data import edits
from planner.plant_data.cells import PlantData
from planner.plant_data.views import TableView, grid_of
from planner.ui import state
from planner.ui.editor import Editor
from planner.ui.grid.widget import show_grid
from planner.ui.table_picker import pick_table
from planner.ui.text import escape
from planner.workbook import schema

_LIST = "All lines, as a list"
_MEASURES = ("Minutes", "Cost")
_MOST_SUGGESTIONS = 8


def edit_tables(
    editor: Editor,
    key: str,
    more: Mapping[str, Callable[[], None]] | None = None,
    *,
    in_url: bool = False,
) -> None:
    """``more`` adds views of the page's own. With ``in_url``, the URL names the open one."""
    more, data = more or {}, editor.version.data
    name, topics = pick_table(data, key, list(more), in_url)
    editor.show_questions()
    with st.container(key=f"{key}-view-{name}"):
        if name in more:
            more[name]()
            return
        with st.container(horizontal=True, wrap=False, vertical_alignment="center"):
            view = _pick_view(data, name, key)
            st.caption(escape(_help(view)), width="stretch")
            if name == schema.ITEMS:
                _offer_attribute(editor, key)
            elif name == schema.LINE_ITEMS:
                _offer_every_item(editor, key)
        save_typing = partial(type_into, state.store(), editor.document, view)
        editor.show_grid(grid_of(data, view, topics), str(view), name, save_typing)


def show_tables(data: PlantData, key: str) -> None:
    """Draw the tables to be read only."""
    name, topics = pick_table(data, key, [], in_url=False, can_add=False)
    show_grid(grid_of(data, TableView(name), topics), f"{key}-{name}")


def offer_suggestions(editor: Editor, faults: tuple[Fault, ...]) -> None:
    """Draw an Accept button for each mistyped name among the faults."""
    data = editor.version.data
    with st.container(horizontal=True):
        for one in edits.suggestions(data, faults)[:_MOST_SUGGESTIONS]:
            st.button(
                f"Accept {escape(one.meant)} for {escape(one.typed)}",
                f"accept-{one}",
                icon=":material/check:",
                help=f"In {one.sheet}.",
                on_click=lambda one=one: editor.edit(edits.accepted(data, one)),
            )


def _pick_view(data: PlantData, sheet: str, key: str) -> TableView:
    lines = data.names(schema.LINES)
    if sheet != schema.LINE_CHANGEOVERS or not lines:
        return TableView(sheet)
    form = st.segmented_control(
        "Show",
        [*_MEASURES, _LIST],
        default=_MEASURES[0],
        required=True,
        key=f"{key}-measure",
        label_visibility="collapsed",
    )
    if form not in _MEASURES:
        return TableView(sheet)
    line = st.selectbox(
        "Line",
        lines,
        format_func=lines.__getitem__,
        key=f"{key}-line",
        width=220,
        label_visibility="collapsed",
    )
    return TableView(sheet, line, form)


def _help(view: TableView) -> str:
    if view.line:
        return "From the row's item to the column's. Blank: as on every line. x: forbidden."
    sheet = schema.SHEETS[view.sheet]
    if sheet.name == schema.SETTINGS:
        return sheet.help
    optional = "" if sheet.required else "Optional. "
    cells = "Point at a column's name for help."
    if sheet.cells:
        lists = " and ".join(dict.fromkeys((schema.ITEMS, schema.ACROSS[sheet.name])))
        cells = f"{sheet.cells.full_help} Its rows and columns are those of {lists}."
    return f"{optional}{sheet.help} {cells} You can paste from Excel; edits are saved at once."


def _offer_every_item(editor: Editor, key: str) -> None:
    data = editor.version.data
    if (lines := edits.lines_without_items(data)) and data.names(schema.ITEMS):
        is_all = len(lines) == len(data.names(schema.LINES))
        st.button(
            f"List every item on {'every line' if is_all else escape(', '.join(lines.values()))}",
            f"{key}-every-item",
            help="Then delete the rows of what a line cannot make.",
            on_click=lambda: editor.edit(edits.every_item_on(data, list(lines))),
        )


def _offer_attribute(editor: Editor, key: str) -> None:
    with st.popover("Add a column"), st.form(f"{key}-attribute", True, border=False):
        name = st.text_input("Name", placeholder="Pack", help=schema.ATTRIBUTE.help)
        if st.form_submit_button("Add"):
            try:
                editor.edit(edits.new_attribute(editor.version.data, name))
            except InputError as error:
                st.error(escape(error))
            else:
                st.rerun()
