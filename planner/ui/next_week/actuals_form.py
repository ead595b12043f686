"""What happened in the finished period: items, materials, and how the lines were left."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.planning.week_entries import outdated_sales, totals_before_replan
from planner.plant_data.cells import Value
from planner.plant_data.typed_values import text_of
from planner.plant_data.week_sheets import (
    ACTUALS,
    COUNTED,
    MATERIAL_ACTUALS,
    ONLY_LINE,
    SETUPS,
    sold_column,
)
from planner.replanning.count_file import count_from_file
from planner.replanning.lines import setup_items
from planner.replanning.materials import expected_of, partly_delivered
from planner.replanning.stock import expected_sales
from planner.replanning.totals import Totals, made_before, made_counts_from, sold_counts_from
from planner.ui import state
from planner.ui.next_week.file_entries import fill_from_file
from planner.ui.next_week.week_form import PlannedColumn, WeekForm
from planner.ui.text import escape
from planner.workbook import schema

_CLEAN = "(nothing: it is clean)"
_ITEM_NOTES = {
    "Sold": "All that was ordered. What could not be delivered becomes a backorder.",
    COUNTED: "What is in the warehouse now. Blank: opening stock + made − sold.",
}
_SOLD_WITH_ORDERS = (
    "The orders that were due, and all other sales, delivered or not. An order that did not ship "
    "stays open. Other sales that could not be delivered become a backorder."
)
_MATERIAL_NOTES = {
    "Delivered": "What was due and did not come is expected in the next period.",
    "Ordered": "From the purchase list. It becomes an open delivery, due after the lead time.",
    COUNTED: "What is in the store now. Blank: opening stock + delivered − used.",
}


def ask_what_happened(form: WeekForm, stated: Totals) -> None:
    """``stated`` are the counts that the plant's data already has."""
    week = form.ended.cut
    problem = week.opening
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader(f"1. What happened in {escape(week.over[0])}", False, width="stretch")
        uploader = st.popover("Stock count file", icon=":material/upload:")
    fill_from_file(
        form,
        lambda source, choices, _: count_from_file(form.entries, source, problem, choices),
        uploader,
        "Item and Counted stock, in any order. An item's rows are added up.",
        "count-file",
    )
    st.caption("Type or paste over what went otherwise. A count replaces the computed stock.")
    if not problem.materials:
        _edit_items(form, stated)
        return
    items, materials = st.tabs(["Items", "Materials"])
    with items:
        _edit_items(form, stated)
    with materials:
        _edit_materials(form, stated)


def _edit_items(form: WeekForm, stated: Totals) -> None:
    week = form.ended.cut
    names = list(week.opening.arrays.item_index)
    planned = {
        "Made": (made_before(week) + week.made).tolist(),
        "Sold": expected_sales(week).tolist(),
        COUNTED: list(map(stated.counted.get, names)),
    }
    notes = dict(_ITEM_NOTES)
    if week.opening.orders:
        notes["Sold"] = _SOLD_WITH_ORDERS
    if week.opening.stock_on_hand:
        notes[COUNTED] += " Leave out what is blocked or too old to ship."
    made_from, sold_from = made_counts_from(week), sold_counts_from(week)
    since = {
        "Made": wording.moment(made_from) if made_from else "",
        "Sold": wording.day(sold_from) if sold_from else "",
    }
    if sold_from:
        notes["Sold"] += " All of that day counts. The days before are already off the stock."
    made, sold, counted = _columns(planned, notes, since)
    sold = replace(sold, id=sold_column(sold_from))
    form.show_grid(ACTUALS, schema.ITEMS, names, [made, sold, counted])
    if older := totals_before_replan(state.store(), form.ended):
        st.warning(
            f"What is typed for {escape(wording.first_few(older))} is from before the last replan, "
            "which may have changed the period. Check it, since it is used as it stands."
        )
    if outdated := outdated_sales(form.ended):
        typed = form.ended.typed.data
        listed = wording.first_few(f"{name} {text_of(x, typed)}" for name, x in outdated.items())
        st.warning(
            f"Sold was typed before the last replan, and is not used: {escape(listed)}. Type it "
            f"again under {sold.label}."
        )


def _edit_materials(form: WeekForm, stated: Totals) -> None:
    week = form.ended.cut
    expected = expected_of(week)
    names = list(expected.delivered)
    planned: dict[str, Sequence[float | None]] = {
        "Delivered": list(expected.delivered.values()),
        "Ordered": list(expected.ordered.values()),
        COUNTED: list(map(stated.counted_materials.get, names)),
    }
    form.show_grid(
        MATERIAL_ACTUALS, schema.MATERIALS, names, _columns(planned, _MATERIAL_NOTES, {})
    )
    if (partly := partly_delivered(week)) and week.planned.plan_from:
        st.caption(
            f"For {escape(wording.first_few(partly, joint=', '))}, leave out of Delivered what was "
            f"counted, or bought as it was used, before {wording.moment(week.planned.plan_from)}."
        )


def _columns(
    planned: dict[str, Sequence[float | None]],
    notes: dict[str, str],
    since: Mapping[str, str],
) -> list[PlannedColumn]:
    """Return the columns. One that is not for the whole period says ``since`` when it counts."""
    labels = {name: f"{name} since {at}" for name, at in since.items() if at}
    return [
        PlannedColumn(name, labels.get(name, name), cells, notes.get(name, ""))
        for name, cells in planned.items()
    ]


def pick_setups(form: WeekForm, stated: Totals) -> dict[str | None, str | None]:
    """By line, the item that it was left set up for. Nothing to pick without carry-over."""
    week, rows = form.ended.cut, form.ended.rows
    problem, left = week.opening, {}
    if not problem.carry_over:
        return {}
    planned = dict.fromkeys(problem.arrays.line_index) | setup_items(week, stated)
    lines, items = rows.ids(schema.LINES), rows.ids(schema.ITEMS)

    def as_link(item: str | None) -> Value:
        return "" if item is None else (items[item],)

    with st.container(horizontal=True):
        for line in problem.arrays.lines:
            chosen, saving = form.field(
                lines.get(line.name or "", ONLY_LINE),
                planned[line.name],
                lambda link: rows.name_of.get(link[0]),
                SETUPS,
                as_link,
            )
            able = (
                item.name for item, can in zip(problem.items, line.can_make, strict=True) if can
            )
            options = list(dict.fromkeys([None, *able, planned[line.name], chosen]))
            name = escape(line.name) if problem.has_several_lines else "The line"
            left[line.name] = st.selectbox(
                f"{name} was left set up for",
                options,
                index=options.index(chosen),
                format_func=lambda item: _CLEAN if item is None else item,
                placeholder=_CLEAN,
                width=230,
                **saving,
            )
    return left
