"""The Gantt of the planner's own plan, and what its commands do."""

import streamlit as st

from planner.core.checker import checked
from planner.core.errors import InputError
from planner.explain.late_orders import order_reasons
from planner.explain.lot_reasons import find_lot
from planner.planning import own_plans
from planner.planning.own_plans import OwnPlan
from planner.planning.starting_points import now_if_followed
from planner.replanning.newer_data import order_key
from planner.reports.order_service import order_service
from planner.ui import state
from planner.ui.gantt import commands
from planner.ui.gantt.rows import Json
from planner.ui.gantt.widget import show_gantt
from planner.ui.guard import guard
from planner.ui.plan.from_now import rest_to_explain
from planner.ui.plan.why import show_why_item, show_why_order
from planner.ui.text import bullets, escape

_ASKED, _ORDER_ASKED = "gantt-why", "gantt-why-order"
NOT_RUNNABLE = "This plan breaks a rule. Repair it or undo the edit, then ask why."


def show_board(own: OwnPlan, locked: str = "") -> None:
    """With ``locked``, a plain sentence that says why, the plan can be read but not changed."""

    def obey(command: Json) -> str | None:
        return locked if locked and command["do"] != "why" else _obey(own, command)

    show_gantt(own.report, obey=obey, version=_token(own), locked=locked)
    if asked := st.session_state.pop(_ASKED, None):
        st.dialog(escape(asked[0]), width="medium")(_show_why)(own, *asked)
    elif (k := st.session_state.pop(_ORDER_ASKED, None)) is not None:
        title = f"Order {own.problem.orders[k].number}"
        st.dialog(escape(title), width="medium")(_show_why_order)(own, k)


def _token(own: OwnPlan) -> str:
    return f"{own.run.id}-{hash((own.plan, own.pins))}"


def _obey(own: OwnPlan, command: Json) -> str | None:
    """Returns why it refuses, if it does."""
    if command["version"] != _token(own):
        return "The plan has changed since. Try again."
    store = state.store()
    try:
        match command["do"]:
            case "undo":
                own_plans.undo(store, own)
            case "redo":
                own_plans.redo(store, own)
            case "why" if not own.report.is_valid:
                return NOT_RUNNABLE
            case "why" if "lot" in command:
                lot = own.plan.lots[commands.index_of(own.problem, own.version, command["lot"])]
                st.session_state[_ASKED] = lot.item, lot.period, lot.line
            case "why" if "order" in command:
                st.session_state[_ORDER_ASKED] = command["order"]
            case "why":
                st.session_state[_ASKED] = (own.problem.items[command["item"]].name,)
            case _:
                own_plans.edit_plan(store, own, commands.edited(own.problem, own.version, command))
    except InputError as error:
        return str(error)
    return None


@guard()
def _show_why(own: OwnPlan, item: str, period: str | None = None, line: str | None = None) -> None:
    if now_if_followed(own.run) is None:
        show_why_item(own, item, period, line)
    elif rest := rest_to_explain(own.run):
        if (
            period
            and find_lot(checked(rest.problem, rest.plan).evaluation, item, period, line) is None
        ):
            st.markdown("**This lot has been filled.**")
        show_why_item(rest, item, period, line)


@guard()
def _show_why_order(own: OwnPlan, k: int) -> None:
    if now_if_followed(own.run) is None:
        show_why_order(own, k)
    elif rest := rest_to_explain(own.run):
        keys = [order_key(rest.problem, order) for order in rest.problem.orders]
        if (key := order_key(own.problem, own.problem.orders[k])) in keys:
            show_why_order(rest, keys.index(key))
        else:
            evaluation = own.report.evaluation
            st.markdown("**This order line is no longer open.** In the plan as it was released:")
            st.markdown(
                bullets([order_service(evaluation).in_words(k), *order_reasons(evaluation, k)])
            )
