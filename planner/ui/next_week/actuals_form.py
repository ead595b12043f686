"""What happened in the finished period: items, materials, and how the lines were left."""

from dataclasses import replace

import streamlit as st

from planner.editing.actuals import Actuals, setup_items
from planner.editing.count_file import count_from_file
from planner.editing.rolled_materials import expected_of
from planner.editing.rolling import Week
from planner.editing.week_entries import Entries
from planner.runs import Run
from planner.ui.next_week.entry_grids import edit_columns, keep_entries
from planner.ui.next_week.file_entries import fill_from_file
from planner.ui.text import escape

_CLEAN = "(nothing: it is clean)"
_COUNTED = "Counted stock"
_ITEM_NOTES = {
    "Sold": "All that was ordered. What could not be delivered becomes a backorder.",
    _COUNTED: "What is in the warehouse now. Blank: opening stock + made − sold.",
}
_MATERIAL_NOTES = {
    "Delivered": "What was due and did not come is expected in the next period.",
    "Ordered": "From the purchase list. It becomes an open delivery, due after the lead time.",
    _COUNTED: "What is in the store now. Blank: opening stock + delivered − used.",
}


def ask_what_happened(run: Run, week: Week, entries: Entries) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"1. What happened in {escape(week.finished.name)}", False, width="stretch")
        uploader = st.popover("Stock count file", icon=":material/upload:")
    fill_from_file(
        run,
        entries,
        lambda source, choices: count_from_file(entries, source, week.evaluation.problem, choices),
        uploader,
        "Item and Counted stock, in any order. An item's rows are added up.",
        "count-file",
    )
    st.caption("Type or paste over what went otherwise. A count replaces the computed stock.")
    if not week.evaluation.problem.materials:
        _edit_items(run, week, entries)
        return
    items, materials = st.tabs(["Items", "Materials"])
    with items:
        _edit_items(run, week, entries)
    with materials:
        _edit_materials(run, week, entries)


def _edit_items(run: Run, week: Week, entries: Entries) -> None:
    data = week.evaluation.problem.arrays
    planned = {
        "Made": week.evaluation.made[:, 0].tolist(),
        "Sold": data.demand[:, 0].tolist(),
        _COUNTED: [None] * data.item_count,
    }
    typed = {"Made": entries.made, "Sold": entries.sold, _COUNTED: entries.counted}
    key = f"actuals-{run.id}"
    if edited := edit_columns("Item", list(data.item_index), planned, typed, key, _ITEM_NOTES):
        made, sold, counted = edited.values()
        keep_entries(run, replace(entries, made=made, sold=sold, counted=counted))


def _edit_materials(run: Run, week: Week, entries: Entries) -> None:
    expected = expected_of(week.evaluation)
    names = list(expected.delivered)
    planned: dict[str, list[float | None]] = {
        "Delivered": list(expected.delivered.values()),
        "Ordered": list(expected.ordered.values()),
        _COUNTED: [None] * len(names),
    }
    cells = (entries.delivered, entries.ordered, entries.counted_materials)
    typed, key = dict(zip(planned, cells, strict=True)), f"materials-{run.id}"
    if edited := edit_columns("Material", names, planned, typed, key, _MATERIAL_NOTES):
        came, ordered, counted = edited.values()
        changed = replace(entries, delivered=came, ordered=ordered, counted_materials=counted)
        keep_entries(run, changed)


def pick_setups(run: Run, week: Week) -> dict[str | None, str | None]:
    """By line, the item that it was left set up for. Nothing to pick without carry-over."""
    problem, left = week.evaluation.problem, {}
    if not problem.carry_over:
        return {}
    planned = setup_items(week.evaluation, Actuals())
    with st.container(horizontal=True):
        for line in problem.arrays.lines:
            items = zip(problem.items, line.can_make, strict=True)
            options = [None, *(i.name for i, can in items if can or i.name == planned[line.name])]
            name = escape(line.name) if problem.has_several_lines else "The line"
            left[line.name] = st.selectbox(
                f"{name} was left set up for",
                options,
                index=options.index(planned[line.name]),
                format_func=lambda item: _CLEAN if item is None else item,
                placeholder=_CLEAN,
                key=f"setup-{line.name}-{run.id}",
                persist_state="session",
                width=230,
            )
    return left
