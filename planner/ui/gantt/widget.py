"""Drawing the Gantt. The script is plain JavaScript, joined here from its parts."""

from collections.abc import Callable
from functools import lru_cache
from pathlib import Path

import streamlit as st

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import Evaluation
from planner.core.now import now_if_running
from planner.explain.shortages import find_shortages, of_forecast_only
from planner.reports.order_service import Outcome, order_service
from planner.reports.tables import late_table
from planner.ui.components import joined_script, joined_styles
from planner.ui.gantt.plant import plant
from planner.ui.gantt.rows import Json, timeline, with_now
from planner.ui.guard import guard

_FOLDER = Path(__file__).with_name("script")
_MOST_RULES, _MOST_ORDERS = 200, 100

_mount = st.components.v2.component(
    "planner_gantt",
    css=joined_styles(_FOLDER, "gantt", "blocks", "editing"),
    js=joined_script(_FOLDER, "times", "drawing", "places", "moving", "card", "keys", "gantt"),
)


def show_gantt(
    report: Report,
    key: str = "gantt",
    *,
    obey: Callable[[Json], str | None] | None = None,
    version: str = "",
    locked: str = "",
) -> None:
    """Without ``obey`` it can only be read. While the plan is running, it shows now.

    With ``locked``, a sentence that says why, it can be asked why but not changed.

    ``obey`` is given each command, with the ``version`` that it was made on, before the page is
    drawn again. It returns why it refuses, if it does.
    """
    answer = f"{key}-answer"

    @guard()
    def commanded() -> None:
        if obey is not None and (command := st.session_state[key].get("command")):
            st.session_state[answer] = {"id": command["id"]}  # the script waits, also on an error
            st.session_state[answer]["refusal"] = obey(command)

    state: Json = {"name": key, "version": version, "locked": locked}
    state |= {"canAsk": obey is not None, "isEditable": obey is not None and not locked}
    data = _picture_now(report) | state | {"answer": st.session_state.get(answer, {})}
    _mount(key=key, data=data, on_command_change=commanded)


def show_period_gantt(report: Report, period: str, key: str) -> None:
    """Draw one period to be read. On a narrow screen it scrolls sideways, so that names fit."""
    state = {"name": key, "isEditable": False, "isOnePeriod": True}
    _mount(key=key, data=_picture_now(report, period) | state)


def _picture_now(report: Report, period: str | None = None) -> Json:
    problem, picture = report.evaluation.problem, _picture(report, period)
    now = now_if_running(problem)
    return picture if now is None else with_now(picture, problem, now)


@lru_cache(maxsize=16)
def _picture(report: Report, period: str | None = None) -> Json:
    rules = [violation.message for violation in report.violations]
    return {
        **plant(report.evaluation.problem),
        **timeline(report, period),
        "late": _late_items(report.evaluation),
        **_late_orders(report.evaluation),
        "rules": rules[:_MOST_RULES],
        "ruleCount": len(rules),
    }


def _late_orders(evaluation: Evaluation) -> Json:
    service, index, listed = order_service(evaluation), evaluation.problem.arrays.item_index, []
    for k in service.late[:_MOST_ORDERS]:
        order = service.lines[k].order
        overdue = ", overdue at the start" if service.outcomes[k] is Outcome.OVERDUE else ""
        text = service.with_cause(k, f"{order.item}: {service.lateness(k)}{overdue}")
        listed.append(
            {"order": k, "name": wording.order(order), "item": index[order.item], "text": text}
        )
    heading = service.heading if service.lines else ""
    return {"orders": {"heading": heading, "late": listed, "count": len(service.late)}}


def _late_items(evaluation: Evaluation) -> list[Json]:
    """With orders, these are the items that are short while no order waits."""
    problem = evaluation.problem
    if problem.orders:
        spells = of_forecast_only(evaluation, find_shortages(evaluation))
        dearest = {spell.item: spell for spell in reversed(spells)}.values()
        rows = [(s.item, s.quantity, s.begins, s.served_in is None) for s in reversed(dearest)]
    else:
        rows = [
            (item, most, first, bool(still_owed))
            for item, first, most, _, still_owed in late_table(evaluation).itertuples(index=False)
        ]
    return [
        {
            "item": problem.arrays.item_index[item],
            "text": f"up to {wording.quantity(most, problem.unit)} from {first}"
            + (", never caught up" if is_still_owed else ""),
        }
        for item, most, first, is_still_owed in rows
    ]
