"""A plan's charts and tables, in tabs. Only the open tab is built."""

import secrets
from collections.abc import Callable, Mapping, Sequence
from functools import partial

import streamlit as st

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.reports import charts, tables
from planner.reports.charts.stock_charts import MAP_KEY
from planner.reports.past import begun_in_words
from planner.reports.stock_warnings import stock_warnings
from planner.reports.tables.material_tables import OVERDUE
from planner.reports.tables.order_tables import matching
from planner.reports.times import open_tanks_in_words
from planner.ui.chart import show_chart
from planner.ui.order_list import search_box, show_orders
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_SCROLL = (
    '<span id="{id}" style="scroll-margin-top: 6rem"></span>'
    '<script>setTimeout(() => document.getElementById("{id}")?.scrollIntoView(), 300)</script>'
)
_MOST_BARS = 100
_MOST_TANKS_LISTED = 20_000


def show_plan_views(
    evaluation: Evaluation, key: str = "plan", more: Mapping[str, Callable[[], None]] | None = None
) -> None:
    """``more`` adds tabs of the page's own. The charts' keys start with ``key``."""
    problem = evaluation.problem
    views: dict[str, Callable[[], None]] = {
        name: partial(view, evaluation, key)
        for name, view, is_used in (
            ("Schedule", _schedule, True),
            ("Tanks", _tanks, problem.has_syrup),
            ("Costs", _costs, True),
            ("Stock", _stock, True),
            ("Materials", _materials, bool(problem.materials)),
            ("Line load", _load, True),
        )
        if is_used
    }
    views |= more or {}
    with st.container():  # it keeps the tabs at one place in the page
        if warnings := stock_warnings(evaluation):  # below the Gantt, which must stay in view
            st.warning(escape(" ".join(warnings)), icon=":material/inventory_2:")
        if begun := begun_in_words(problem):
            st.caption(escape(begun))
    tabs = st.tabs(list(views), key=f"{key}-tab", on_change="rerun")
    for tab, view in zip(tabs, views.values(), strict=True):
        if tab.open:
            with tab:
                view()


def open_material(material: str, key: str = "plan") -> None:
    """A button's callback: turn to that material's purchases and projected stock."""
    st.session_state[f"{key}-tab"] = "Materials"
    st.session_state[f"{key}-material"] = material
    st.session_state[f"{key}-scroll"] = secrets.token_hex(4)


def _pick(what: str, names: Sequence[str], key: str, *, start_on_first: bool = False) -> str | None:
    """``None`` for all of them."""
    name = st.selectbox(
        what,
        ["", *names],
        index=int(start_on_first),
        format_func=lambda name: name or f"All {what.lower()}s",
        key=f"{key}-{what.lower()}",
        label_visibility="collapsed",
        width=240,
    )
    return name or None


def _schedule(evaluation: Evaluation, key: str) -> None:
    problem, view, search = evaluation.problem, "Lots", ""
    controls = st.container(horizontal=True)
    if problem.orders:
        with controls:
            view = st.segmented_control(
                "Show",
                ["Lots", "Orders"],
                default=view,
                required=True,
                key=f"{key}-schedule-view",
                label_visibility="collapsed",
            )
            search = search_box(f"{key}-schedule")
    if view == "Orders":
        show_orders(evaluation, search)
        return
    table = tables.schedule_table(evaluation)
    if table.empty:
        st.info("Nothing is bottled in this plan.")
        return
    if (table := matching(table, search)).empty:
        st.info("No lot has these words. An order that ships from stock is under Orders.")
        return
    with controls:
        period = _pick("Period", list(problem.arrays.period_index), f"{key}-schedule")
        lines = [line.name for line in problem.lines]
        if problem.has_several_lines and (line := _pick("Line", lines, f"{key}-schedule")):
            table = table[table["Line"] == line]
    # On a laptop these two would push the notes out of view. The downloads have them.
    table = table.drop(columns=["Syrup", "Filling minutes"], errors="ignore")
    if problem.orders:
        table = table[[*table.columns.drop(["Setup starts", "Note"], errors="ignore"), "Note"]]
    table = table.rename(columns={"Quantity": f"Quantity ({problem.unit})"})
    wide = dict.fromkeys(("Note", "Serves"), st.column_config.Column(width=260))
    show_table(table, period, column_config=wide)


def _tanks(evaluation: Evaluation, key: str) -> None:
    if open_tanks := open_tanks_in_words(evaluation):
        st.markdown(bullets(open_tanks))
    if not evaluation.tanks:
        st.info("This plan mixes no syrup.")
        return
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("How full each tank is", anchor=False)
        is_crowded = len(evaluation.batches or evaluation.tanks) > _MOST_BARS
        periods = list(evaluation.problem.arrays.period_index)
        period = _pick("Period", periods, f"{key}-tanks", start_on_first=is_crowded)
    show_chart(charts.tank_fills(evaluation, period), f"{key}-tank-fills")
    st.subheader("What to mix, and when", anchor=False)
    if sum(use.count for use in evaluation.tanks) > _MOST_TANKS_LISTED:
        st.info("There are too many tanks to list. Check the quantities and the tanks' litres.")
    else:
        show_table(tables.tank_table(evaluation), period)
    st.subheader("Tanks mixed in each period", anchor=False)
    show_chart(charts.tank_counts(evaluation), f"{key}-tank-counts")


def _costs(evaluation: Evaluation, key: str) -> None:
    st.subheader("By kind", anchor=False)
    show_chart(charts.cost_by_kind(evaluation), f"{key}-cost-by-kind")
    st.subheader("By period", anchor=False)
    show_chart(charts.cost_by_period(evaluation), f"{key}-cost-by-period")
    if evaluation.problem.has_several_lines:
        st.subheader("By line", anchor=False)
        st.caption("The costs of stock and of lateness belong to no line.")
        show_chart(charts.cost_by_line(evaluation), f"{key}-cost-by-line")
    st.subheader("By item", anchor=False)
    st.caption("A changeover is charged to the item that it prepares, and overtime to no item.")
    show_chart(charts.cost_by_item(evaluation), f"{key}-cost-by-item")


def _stock(evaluation: Evaluation, key: str) -> None:
    item = _pick("Item", list(evaluation.problem.arrays.item_index), f"{key}-stock")
    st.subheader("Stock and backorders against demand", anchor=False)
    show_chart(charts.stock(evaluation, item), f"{key}-stock")
    unused = tables.unused_stock_table(evaluation.problem)
    if len(unused := unused[unused["Item"] == item] if item else unused):
        st.subheader("Stock on hand that is left out", anchor=False)
        show_table(unused)
    st.subheader("Cover", anchor=False)
    st.caption(
        "The periods of demand that the closing stock lasts for. Safety stock and Closing stock "
        "set its lower limit, and Max cover its upper one."
    )
    show_chart(charts.cover(evaluation, item), f"{key}-cover")
    if len(tables.warehouse_table(evaluation)):
        st.subheader("Stock against the warehouse's space", anchor=False)
        show_chart(charts.warehouse(evaluation), f"{key}-warehouse")
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Closing stock of every item", anchor=False)
        in_periods = st.toggle("As cover, in periods", key=f"{key}-as-cover")
    st.caption(MAP_KEY)
    show_chart(charts.stock_map(evaluation, in_periods=in_periods), f"{key}-stock-map")


def _materials(evaluation: Evaluation, key: str) -> None:
    if token := st.session_state.pop(f"{key}-scroll", None):  # the tabs lie below the Gantt
        st.html(_SCROLL.format(id=f"scroll-{token}"), unsafe_allow_javascript=True)
    purchases, stock = tables.purchase_table(evaluation), tables.material_table(evaluation)
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Purchase list", anchor=False)
        material = _pick("Material", [one.name for one in evaluation.problem.materials], key)
    if material:
        purchases, stock = (table[table["Material"] == material] for table in (purchases, stock))
    overdue = purchases.index[purchases["Status"] == OVERDUE].tolist()
    if overdue:
        orders = wording.count(len(overdue), "purchase")
        st.error(f"The date for {orders} has passed. Ask the supplier, or plan again from today.")
    if purchases.empty:
        st.info("Nothing needs to be bought: the stock and the deliveries cover this plan.")
    else:
        show_table(purchases, alerts=overdue)
    st.subheader("Projected stock", anchor=False)
    st.caption("At the end of each period, with everything on the purchase list.")
    if material:
        show_chart(charts.material_stock(evaluation, material), f"{key}-material-stock")
    show_table(stock)


def _load(evaluation: Evaluation, key: str) -> None:
    for index, use in enumerate(evaluation.lines):
        if evaluation.problem.has_several_lines:
            st.subheader(escape(use.line.name), anchor=False)
        show_chart(
            charts.load(evaluation, use.line.name), f"{key}-load" + f"-{index}" * bool(index)
        )
