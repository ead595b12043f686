"""One period's lots, with the controls that change, move, pin, add and remove one."""

from collections.abc import Callable
from functools import partial
from typing import Any

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.checker import Report
from planner.core.plan import Lot, Plan
from planner.editing import lot_edits as editing
from planner.editing import pins
from planner.ui.page import guard
from planner.ui.plan.own_plan import OwnPlan
from planner.ui.plan.quantity_input import quantity_input, was_refused
from planner.ui.short_table import short_table
from planner.ui.table import show_table
from planner.ui.text import escape

_PERIOD, _POSITION = "lot-editor-period", "lot-editor-position"
_PIN_KINDS = {
    "Not pinned": None,
    "Quantity": (True, False),
    "Position": (False, True),
    "Quantity and position": (True, True),
    "Made, in any quantity": (False, False),
}
_NOT_MADE = "Not made"
_IN_BRIEF = {"Not pinned": "", "Quantity and position": "Both", "Made, in any quantity": "Made"}


def edit_lots(own: OwnPlan, report: Report) -> None:
    names = [period.name for period in own.problem.periods]
    if st.session_state.get(_PERIOD) not in names:
        _select(names[0], 1)
    table, controls = st.columns([3, 2], gap="medium")
    with table:
        with st.container(horizontal=True, vertical_alignment="center"):
            period = st.selectbox(
                "Period",
                names,
                key=_PERIOD,
                persist_state="session",
                label_visibility="collapsed",
                width=170,
                on_change=lambda: st.session_state.update({_POSITION: 1}),
            )
            st.caption(_load_in_words(report, period))
            with st.popover("Add a lot", icon=":material/add:"):
                _add_lot(own, period)
        indices = editing.indices_in(own.plan, period)
        if not indices:
            st.info(f"Nothing is bottled in {escape(period)}. Add a lot, or pick another period.")
            return
        position = min(st.session_state.get(_POSITION, 1), len(indices))
        _show_lots(own, report, indices, position)
    with controls, st.container(border=True, key="lot-controls"):
        _edit_lot(own, indices, position)


def edited_period() -> str | None:
    return st.session_state.get(_PERIOD)


def _select(period: str, position: int) -> None:
    st.session_state.update({_PERIOD: period, _POSITION: position})


def _load_in_words(report: Report, period: str) -> str:
    arrays = report.evaluation.problem.arrays
    t = arrays.period_index[period]
    load, most = float(report.evaluation.load_minutes[t]), float(arrays.most_minutes[t])
    tanks = sum(use.count for use in report.evaluation.tanks if use.period == period)
    overtime = " with overtime" * bool(arrays.overtime_minutes[t])
    return (
        f"{wording.number(load)} of {wording.number(most)} minutes{overtime} · "
        f"{tanks:,} of {arrays.max_tanks[t]:,} tanks"
    )


def _show_lots(own: OwnPlan, report: Report, indices: list[int], position: int) -> None:
    evaluation, arrays = report.evaluation, own.problem.arrays
    balance = evaluation.stock - evaluation.backorders
    rows = []
    for index in indices:
        lot = evaluation.lots[index]
        closing = balance[arrays.item_index[lot.item], arrays.period_index[lot.period]]
        kind, setup = _pin_kind(own, index), round(lot.setup_minutes, 2)
        figures = round(lot.quantity, 4), setup, round(closing)
        rows.append((lot.position, lot.item, *figures, _IN_BRIEF.get(kind, kind)))
    columns = ["No.", "Item", "Quantity", "Setup min", "End stock", "Pinned"]
    key = "lot-editor-table"
    st.session_state[key] = {"selection": {"rows": [position - 1]}}

    def picked() -> None:
        for row in st.session_state[key]["selection"]["rows"]:
            st.session_state[_POSITION] = row + 1

    show_table(
        pd.DataFrame(rows, columns=columns),
        key=key,
        on_select=picked,
        selection_mode="single-row-required",
        column_config={"Pinned": st.column_config.TextColumn(width=75)},
        **short_table(len(rows)),
    )


def _pin_kind(own: OwnPlan, index: int) -> str:
    on_lot = pins.pins_on_lot(own.pins, own.plan, index)
    if any(pin.quantity == 0 and pin.position is None for pin in on_lot):
        return _NOT_MADE
    fixed = any(p.quantity is not None for p in on_lot), any(p.position for p in on_lot)
    return next(name for name, kind in _PIN_KINDS.items() if kind == (fixed if on_lot else None))


def _bound(key: str, value: Any, change: Callable[[Any], None]) -> dict[str, Any]:
    """A widget's arguments, so that it shows the plan's value and reports the user's."""
    st.session_state[key] = value
    return {"key": key, "on_change": guard()(lambda: change(st.session_state[key]))}


def _edit_lot(own: OwnPlan, indices: list[int], position: int) -> None:
    plan, index = own.plan, indices[position - 1]
    lot, period = plan.lots[index], plan.lots[index].period

    def reorder(new_position: int) -> None:
        own.set_plan(editing.set_position(plan, index, new_position))
        _select(period, new_position)

    def move(target: str) -> None:
        moved = editing.move_to_period(own.problem, plan, index, target)
        _keep_and_select(own, moved, target, lot.item)

    def pin(name: str) -> None:
        if (kind := _PIN_KINDS.get(name)) is None:
            own.set_pins(pins.unpin(own.pins, pins.pins_on_lot(own.pins, plan, index)))
        else:
            own.set_pins(pins.pin_lot(own.pins, plan, index, quantity=kind[0], position=kind[1]))

    labels = [f"{number}. {plan.lots[i].item}" for number, i in enumerate(indices, start=1)]
    choose = _bound("lot", labels[position - 1], lambda x: _select(period, labels.index(x) + 1))
    st.selectbox("Lot", labels, **choose)
    left, middle, right = st.columns([4, 3, 4])
    with left:
        quantity_input(
            "Quantity",
            lot.quantity,
            "lot-quantity",
            lambda quantity: own.set_plan(editing.set_quantity(plan, index, quantity)),
        )
    positions = range(1, len(indices) + 1)
    middle.selectbox("Position", positions, **_bound("lot-position", position, reorder))
    right.selectbox(
        "Move to",
        list(own.problem.arrays.period_index),
        help="It goes to the end of that period, or joins the item's lot there.",
        **_bound("lot-period", period, move),
    )
    with st.container(horizontal=True, vertical_alignment="bottom"):
        kind = _pin_kind(own, index)
        st.selectbox(
            "Pin",
            list(dict.fromkeys([*_PIN_KINDS, kind])),
            help="What the solver must keep of this lot, as it stands now.",
            **_bound("lot-pin", kind, pin),
        )
        remove = partial(own.set_plan, editing.remove_lot(plan, index))
        st.button("Remove", icon=":material/delete:", on_click=guard()(remove))
    if kind in _PIN_KINDS and not pins.holds(own.pins, plan, index):
        st.button("Move the pin to the lot as it is now", on_click=guard()(pin), args=(kind,))


def _keep_and_select(own: OwnPlan, plan: Plan, period: str, item: str) -> None:
    own.set_plan(plan)
    index = max(i for i in editing.indices_in(plan, period) if plan.lots[i].item == item)
    _select(period, editing.position_of(plan, index))


def _add_lot(own: OwnPlan, period: str) -> None:
    item = st.selectbox("Item to add", list(own.problem.arrays.item_index), width=320)
    key = "lot-editor-new-quantity"
    quantity = st.session_state.setdefault(key, 0.0)
    quantity_input(
        "Quantity to add", quantity, f"{key}-typed", lambda q: st.session_state.update({key: q})
    )

    @guard()
    def add() -> None:
        if was_refused(f"{key}-typed"):
            return
        lot = Lot(period, item, st.session_state[key])
        _keep_and_select(own, editing.add_lot(own.problem, own.plan, lot), period, item)

    st.button(f"Add to the end of {escape(period)}", type="primary", on_click=add)
