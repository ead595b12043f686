"""Why: what limits a late item, why a lot is where it is, and the remedies to try."""

from collections.abc import Callable
from functools import lru_cache, partial

import pandas as pd
import streamlit as st

from planner.core.errors import InputError
from planner.core.evaluation import Evaluation, evaluate
from planner.explain import lot_reasons, reasons, why_tables
from planner.explain.causes import Explanation, explain
from planner.explain.late_orders import order_reasons
from planner.explain.remedies import (
    Remedy,
    after_trial,
    leaves_short,
    remedies_for,
    remedy_for_surplus,
    remedy_for_wait,
    saving_in_words,
)
from planner.explain.shortages import Shortage, find_shortages, of_forecast_only, shortage_of
from planner.explain.tank_surplus import find_tank_surpluses
from planner.explain.trials import Cause, Trial
from planner.explain.waits import waits_at, waits_in
from planner.planning.own_plans import OwnPlan
from planner.planning.scenarios import try_remedy
from planner.planning.starting_points import StartingPoint
from planner.reports.order_service import on_time_meaning, order_service
from planner.reports.tables import late_order_table
from planner.reports.tables.order_tables import matching
from planner.runs import Run
from planner.search.local import cache
from planner.ui import state
from planner.ui.order_list import search_box
from planner.ui.plan.plan_views import open_material
from planner.ui.scenarios.scenario_runs import compare
from planner.ui.table import MOST_ROWS_IN_VIEW, show_table, table_size
from planner.ui.text import bullets, escape

Explained = OwnPlan | StartingPoint  # of a plan that is being followed, only the rest

_AT_A_TIME = 8  # each explanation costs some dozens of runs of the checker
_MOST_SPELLS = 3
_ORDERS_IN_VIEW = 6  # so that the explanation below them shows too

# An evaluation equals only itself, so the same plan must give the same one to be explained once.
_evaluated = lru_cache(maxsize=4)(evaluate)
_explain = lru_cache(maxsize=4 * _AT_A_TIME)(explain)


@lru_cache(maxsize=4 * _AT_A_TIME)
def _after_trial(base: Evaluation, remedy: Remedy, has_fast_search: bool) -> Remedy:
    """The last argument only keys the cache: a trial without that search is repeated with it."""
    return after_trial(base, remedy)


def show_why(own: Explained) -> None:
    """The plan, with its edits, must keep every rule."""
    run, problem, evaluation = own.run, own.problem, _evaluated(own.problem, own.plan)
    has_late_orders = bool(order_service(evaluation).late)
    if has_late_orders:
        _show_late_orders(own, evaluation)
    shortages = of_forecast_only(evaluation, find_shortages(evaluation))
    if shortages or not has_late_orders:
        is_forecast = shortages and problem.orders
        st.subheader("Late forecast" if is_forecast else "Late or short", anchor=False)
    if shortages:
        explanations = [_explain(evaluation, shortage) for shortage in _page_of(run, shortages)]
        table = why_tables.shortage_table(problem, explanations)
        row = _pick_row(table, f"why-{run.id}-{hash(explanations[0].shortage)}")
        with st.container(border=True, key="why-shortage"):
            _show_explanation(own, evaluation, explanations[row], "why")
    elif not has_late_orders:
        st.markdown(f":green[:material/check_circle:] Nothing is late. {on_time_meaning(problem)}")
    if waits := [wait for wait in waits_in(evaluation.stops) if wait.minutes >= 1]:
        st.subheader("Waiting for syrup", anchor=False)
        wait = waits[_pick_row(why_tables.wait_table(problem, waits), f"why-waits-{run.id}")]
        with st.container(border=True, key="why-wait"):
            st.markdown(escape(reasons.wait_in_words(wait, problem)))
            _offer(own, evaluation, partial(remedy_for_wait, evaluation, wait), "why-wait-remedy")
    if found := find_tank_surpluses(evaluation):
        st.subheader("Made only to fill a tank", anchor=False)
        surplus = found[_pick_row(why_tables.surplus_table(problem, found), f"why-tanks-{run.id}")]
        with st.container(border=True, key="why-surplus"):
            st.markdown(escape(reasons.surplus_in_words(surplus, problem)))
            remedy = partial(remedy_for_surplus, evaluation, surplus)
            _offer(own, evaluation, remedy, "why-surplus-remedy")
    with st.expander("What each period has to spare"):
        st.caption("Spare minutes include overtime that is allowed and not used.")
        show_table(why_tables.spare_table(evaluation))


def _show_late_orders(own: Explained, evaluation: Evaluation) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.subheader("Late orders", anchor=False)
        search = search_box("why-orders")
    table = matching(late_order_table(evaluation), search)
    if table.empty:
        st.info("No late order has these words. Search for fewer.")
        return
    row = _pick_row(table, f"why-orders-{own.run.id}-{hash(tuple(table.index))}", _ORDERS_IN_VIEW)
    with st.container(border=True, key="why-order"):
        show_why_order(own, int(table.index[row]), "why-order")


def show_why_order(own: Explained, k: int, key: str = "why-one-order") -> None:
    """Why the order line with this index is late, and what would help. Fits in a dialog."""
    evaluation = _evaluated(own.problem, own.plan)
    st.markdown(f"**{escape(order_service(evaluation).in_words(k))}**")
    st.markdown(bullets(order_reasons(evaluation, k)))
    if shortage := shortage_of(evaluation, k, find_shortages(evaluation)):
        _show_explanation(own, evaluation, _explain(evaluation, shortage), key)


def show_why_item(
    own: Explained, item: str, period: str | None = None, line: str | None = None
) -> None:
    """Why the item is late and, with a ``period``, why its lot is there. Fits in a dialog."""
    evaluation = _evaluated(own.problem, own.plan)
    if period and (index := lot_reasons.find_lot(evaluation, item, period, line)) is not None:
        _show_lot(own, evaluation, index)
    shortages = [shortage for shortage in find_shortages(evaluation) if shortage.item == item]
    for number, shortage in enumerate(shortages[:_MOST_SPELLS]):
        with st.container(border=True):
            _show_explanation(own, evaluation, _explain(evaluation, shortage), f"why-item-{number}")
    if len(shortages) > _MOST_SPELLS:
        st.caption("These are its dearest shortages. The Why tab has the others.")
    elif not shortages:
        is_overdue = any(x.is_late and x.order.item == item for x in evaluation.orders)
        late = "late only for orders that were overdue at the start"
        st.caption(escape(f"{item} is {late if is_overdue else 'never late in this plan'}."))


def _show_lot(own: Explained, evaluation: Evaluation, index: int) -> None:
    st.markdown(f"**{escape(lot_reasons.what_it_serves(evaluation, index))}**")
    lot, stops = evaluation.lots[index], lot_reasons.stops_in_words(evaluation, index)
    orders = order_service(evaluation).lot_sentences(lot)
    st.markdown(bullets([*orders, *stops, *lot_reasons.alternatives_in_words(evaluation, index)]))
    during = (stop for stop in evaluation.stops if stop.position == lot.position)
    for wait in waits_at(during, lot.period, lot.line)[:1]:
        _offer(own, evaluation, partial(remedy_for_wait, evaluation, wait), "why-lot-remedy")


def _page_of(run: Run, shortages: list[Shortage]) -> list[Shortage]:
    first, total = 0, len(shortages)
    if total > _AT_A_TIME:
        first = st.selectbox(
            "Shortages, the dearest first",
            range(0, total, _AT_A_TIME),
            format_func=lambda n: f"{n + 1:,} to {min(n + _AT_A_TIME, total):,} of {total:,}",
            key=f"why-page-{run.id}",
            width=240,
        )
    return shortages[first : first + _AT_A_TIME]


def _pick_row(frame: pd.DataFrame, key: str, most_rows: int = MOST_ROWS_IN_VIEW) -> int:
    if len(frame) > 1:
        st.caption("Tick a row to read about it below.")
    key = f"{key}-{len(frame)}"  # an edit may have taken the ticked row away
    picked = show_table(
        frame,
        key=key,
        on_select="rerun",
        selection_mode="single-row-required",
        **table_size(len(frame), most_rows),
    )
    return int(next(iter(picked.selection.rows), 0))


def _show_explanation(
    own: Explained, evaluation: Evaluation, explanation: Explanation, key: str
) -> None:
    problem = evaluation.problem
    st.markdown(f"**{escape(reasons.shortage_in_words(explanation.shortage, problem.unit))}**")
    if not explanation.ways:
        st.markdown(reasons.no_way_in_words(explanation))
    for number, way in enumerate(explanation.ways):
        _show_way(own, evaluation, explanation, way, f"{key}-{number}")
    result = own.run.result
    is_best = result and result.status == "optimal" and result.cost == evaluation.cost
    if not is_best and not {Cause.NOT_OPTIMAL, Cause.TOO_SOON} & {*explanation.causes}:
        st.caption(
            "This holds for the plan as it stands, which is not proven to be the best. A longer "
            "search may arrange the other lots so that there is room."
        )


def _show_way(
    own: Explained, base: Evaluation, explanation: Explanation, way: Trial, key: str
) -> None:
    lead, *limits = reasons.way_in_words(base, explanation, way)
    st.markdown(f"{escape(lead)}\n\n{bullets(limits)}")
    for number, build in enumerate(remedies_for(base, explanation, way)):
        _offer(own, base, build, f"{key}-remedy-{number}", explanation.shortage)
    materials = reasons.missing_materials(way)
    row = st.container(horizontal=True) if materials else st
    for material in materials:
        if row.button(
            f"See {escape(material)} on the purchase list",
            icon=":material/shopping_cart:",
            type="tertiary",
            key=f"{key}-material-{material}",
            on_click=open_material,
            args=(material,),
        ):
            st.rerun()  # from a dialog, the page behind it must be drawn anew


def _has_other_shortages(base: Evaluation, shortage: Shortage) -> bool:
    return any(other.item != shortage.item for other in find_shortages(base))


def _offer(
    own: Explained,
    base: Evaluation,
    build: Callable[[], Remedy],
    key: str,
    shortage: Shortage | None = None,
) -> None:
    """``shortage`` is the one that the remedy is offered for, if any."""
    try:
        remedy = build()
    except InputError as error:
        st.caption(escape(f"This limit cannot be lifted. {error.faults[0].message}"))
        return
    if not remedy.is_known_to_help:
        if not state.may("plan"):  # a viewer's visit must not take the cores from a solve
            return
        with st.spinner(f"Trying a remedy: {escape(remedy.title)}…"):
            remedy = _after_trial(base, remedy, cache.is_ready())
    if not remedy.is_known_to_help:
        st.caption(
            escape(" ".join((f"Tried, with no saving found: {remedy.title}.", *remedy.doubts)))
        )
        return
    text = f"**Remedy:** {escape(remedy.title)}."
    if remedy.saves:
        promise = f"{saving_in_words(remedy)} A search can find far more."
        text += f" :gray[{escape(promise)}]"
    if shortage and remedy.saves and leaves_short(base, remedy, shortage):
        elsewhere = (
            f"That saving is not on {shortage.item}. The scenario may ease its shortage too."
        )
        text += f" :orange[{escape(elsewhere)}]"
    elif shortage and not remedy.serves_at_a_cost and _has_other_shortages(base, shortage):
        text += " :gray[The scenario may give the room to other late items first.]"
    if remedy.further_steps:
        others = escape(", ".join(remedy.further_steps))
        text += f"  \n:small[The others: {others}.]"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(text, width="stretch")
        if state.may("plan") and st.button(
            "Try it as a scenario", icon=":material/play_arrow:", key=key
        ):
            compare(try_remedy(state.store(), own, remedy.problem, remedy.title, remedy.start))
