"""All pins of a plan: listing, removing and freezing."""

from functools import partial

import streamlit as st

from planner.core import wording
from planner.editing import pins
from planner.planning.own_plans import OwnPlan, set_pins
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.text import bullets, escape

_MOST_LISTED = 40


def show_pins(own: OwnPlan, *, is_locked: bool = False) -> None:
    if is_locked:
        groups = [text for text, _ in pins.pin_groups(own.problem, own.pins)]
        st.markdown(bullets(groups) if groups else "Nothing is pinned.")
        st.info("This plan is running. To pin or unpin lots, click **Adjust from now**.")
        return
    listed, controls = st.columns([3, 2], gap="medium")
    with listed:
        _list(own)
    with controls:
        _freeze(own)
        _keep_out(own)


@guard()
def _set_pins(own: OwnPlan, new: pins.Pins) -> None:
    set_pins(state.store(), own, new)


def _row(own: OwnPlan, text: str, group: pins.Pins, key: str) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f":material/push_pin: {escape(text)}", width="content")
        remove = partial(_set_pins, own, pins.unpin(own.pins, group))
        st.button("Unpin", key=key, type="tertiary", icon=":material/close:", on_click=remove)


def _list(own: OwnPlan) -> None:
    groups = pins.pin_groups(own.problem, own.pins)
    if not groups:
        st.info("Nothing is pinned. Click a lot to pin it, or freeze the first periods here.")
        return
    st.button("Remove all pins", on_click=partial(_set_pins, own, ()))
    if len(groups) > _MOST_LISTED:
        periods = dict.fromkeys(group[0].period for _, group in groups)
        period = st.selectbox("Pins of", periods, width=220)
        groups = [(text, group) for text, group in groups if group[0].period == period]
    with st.container(gap="xxsmall"):
        for number, (text, group) in enumerate(groups):
            _row(own, text, group, f"unpin-{number}")


def _freeze(own: OwnPlan) -> None:
    periods = own.problem.periods
    with st.container(horizontal=True, vertical_alignment="bottom", border=True):
        count = st.selectbox(
            "Freeze the first",
            range(1, len(periods) + 1),
            format_func=lambda n: f"{wording.count(n, 'period')}, to {periods[n - 1].name}",
            help="Their lots keep their order and quantities, and nothing is added to them.",
        )
        st.button(
            "Freeze",
            icon=":material/ac_unit:",
            on_click=lambda: _set_pins(own, pins.freeze(own.problem, own.pins, own.plan, count)),
        )


def _keep_out(own: OwnPlan) -> None:
    arrays = own.problem.arrays
    with st.container(border=True):
        item = st.selectbox("Do not make", list(arrays.item_index))
        with st.container(horizontal=True, vertical_alignment="bottom"):
            period = st.selectbox("In", list(arrays.period_index))
            line = None
            if own.problem.has_several_lines:
                able = [one.name for one in arrays.lines if one.can_make[arrays.item_index[item]]]
                line = st.selectbox("On", able, index=None, placeholder="Any line")
            st.button(
                "Pin as not made",
                icon=":material/block:",
                on_click=lambda: _set_pins(own, pins.pin_as_not_made(own.pins, period, item, line)),
            )
