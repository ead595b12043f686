"""Two to four runs side by side: what each changes against the first, and releasing it."""

from collections.abc import Mapping
from typing import Any

import pandas as pd
import streamlit as st

from planner import workbook
from planner.core import wording
from planner.core.wording import first_few
from planner.planning import scenarios
from planner.planning.starting_points import is_base_from_now, now_if_followed
from planner.reports.order_service import on_time_meaning
from planner.runs import DamagedRun, Run
from planner.scenarios import comparison
from planner.scenarios.comparison import MOST_SIDES, Side
from planner.scenarios.differences import describe_differences
from planner.scenarios.lateness import LATER, NEW_ON_TIME, NEWLY_LATE, NO_LONGER_LATE
from planner.scenarios.same_past import same_past_in_words
from planner.ui import state
from planner.ui.downloads import download
from planner.ui.page import PLAN, SCENARIOS, link
from planner.ui.progress import show_progress
from planner.ui.release import release_run_button
from planner.ui.run_picker import run_labels
from planner.ui.scenarios.comparison_views import show_comparison
from planner.ui.scenarios.scenario_runs import compare, show_no_plan_yet
from planner.ui.text import bullets, escape

_PICKER = "compared-runs"
_MOST_NAMED = 4


def show_compare_view() -> None:
    if not state.store().summaries():
        show_no_plan_yet()
        return
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        runs = _pick_runs()
    if len(runs) < 2:
        st.info("Pick two runs or more above, or try a change on one.")
        link(SCENARIOS, "Try a change", **({"run": runs[0].id} if runs else {}))
    elif any(run.is_active for run in runs):
        if not show_progress([run.id for run in runs], with_figures=False):
            st.rerun()  # the last one ended just now
        st.caption("The comparison appears when the solving ends, also if you reload this page.")
    else:
        labels = comparison.lettered(run.title for run in runs)
        sides = [Side(label, r.problem, r.result) for label, r in zip(labels, runs, strict=True)]
        with toolbar:
            download(
                "Excel",
                lambda: workbook.tables_workbook(comparison.comparison_sheets(sides)),
                "Comparison.xlsx",
            )
        for run, side in zip(runs[1:], sides[1:], strict=True):
            with st.container(border=True, key=f"outcome-{run.id}"):
                _show_outcome(runs[0], run, sides[0], side)
        if any(comparison.verdict(sides[0], side).is_rough for side in sides[1:]):
            _offer_longer_search(runs)
        show_comparison(sides)


def _first_choice() -> list[str]:
    """The plan that scenarios start from, and its newest scenario or else the newest other run."""
    base, runs = state.base_run(), state.listed_runs()
    if base and now_if_followed(base):
        rests = {run.id for run in runs if run.parent_id == base.id and is_base_from_now(run)}
        if tried := next((run for run in runs if run.parent_id in rests), None):
            return [str(tried.parent_id), tried.id]
    ids = [run.id for run in sorted(runs, key=lambda run: not base or run.parent_id != base.id)]
    return [*dict.fromkeys([base.id, *ids] if base else ids)][:2]


def _pick_runs() -> list[Run]:
    asked, runs = st.query_params.get("runs"), []
    ids = _first_choice() if asked is None else [*dict.fromkeys(filter(None, asked.split(",")))]
    for run_id in ids[:MOST_SIDES]:
        try:
            if run := state.store().get(run_id):
                runs.append(run)
            else:
                st.toast(
                    "A run in this link is not among the saved runs. It may have been deleted."
                )
        except DamagedRun as error:
            st.warning(escape(error.faults[0].message))
    chosen = st.session_state[_PICKER] = [run.id for run in runs]
    summaries = state.store().summaries()
    labels = run_labels([s for s in summaries if s.id in chosen or not s.tags.get("unlisted")])
    st.multiselect(
        "Runs: two to four, the first being the base",
        labels,
        format_func=labels.__getitem__,
        max_selections=MOST_SIDES,
        key=_PICKER,
        on_change=lambda: st.query_params.update(runs=",".join(st.session_state[_PICKER])),
    )
    if asked is not None and asked != ",".join(chosen):
        st.query_params["runs"] = ",".join(chosen)
    return runs


def _show_outcome(base_run: Run, run: Run, base: Side, side: Side) -> None:
    against = base.label
    if base_run.is_released and base_run.release:
        against = f"A: the released plan, version {base_run.release.version}"
    elif is_base_from_now(base_run) and base_run.plan == base_run.start:
        against = "A: the rest of the released plan"
    elif is_base_from_now(base_run):
        against = "A: the released plan, replanned without the change"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(f"**{escape(side.label)}** :gray[against {escape(against)}]", width="stretch")
        link(PLAN, "Open its plan", run=run.id)
        release_run_button(run, f"release-{run.id}")
    verdict = comparison.verdict(base, side)
    if verdict.finding == "incomparable":
        st.warning(escape(verdict.text))
        _show_why_no_plan(base_run, run)
        return
    _show_differences(base, side, verdict.is_proven)
    changes = describe_differences(base.problem, side.problem)
    about = f"  \n**Input:** {escape(first_few(changes, _MOST_NAMED, ' · '))}" * bool(changes)
    st.markdown(f":small[{escape(verdict.text)}]{about}")
    notes = [same_past_in_words(side.problem), run.message]
    if run.result:
        notes += [wording.start_in_words(run.result, run.problem.currency), *run.result.messages]
    if any(notes):
        st.caption(escape(" ".join(filter(None, notes))))


def _show_differences(base: Side, side: Side, is_proven: bool) -> None:
    late, moves = comparison.lateness_table(base, side), comparison.moves_table(base, side)
    if late is None or moves is None or base.evaluation is None or side.evaluation is None:
        return
    extra = side.evaluation.cost.total - base.evaluation.cost.total
    shown = wording.money(abs(extra), side.problem.currency)
    is_same = shown == wording.money(0, side.problem.currency) or abs(extra) < 1e-9
    what, names, shares = "Items", late["Item"], ["Demand on time"]
    if (orders := comparison.orders_table(base, side)) is not None:
        late, what, shares = orders, "Order lines", [wording.ORDERS_ON_TIME, *shares]
        names = pd.Series(map(_order_in_words, orders.to_dict("records")))
    items = {change: names[late["Change"] == change].tolist() for change in set(late["Change"])}
    doubt = ", not proven to come from the change" if extra < 0 and not is_proven else ""
    with st.container(horizontal=True, gap="medium"):
        st.metric(
            "Total cost",
            escape(comparison.figure_in_words(side, "Total cost")),
            None if is_same else f"{'+' if extra > 0 else '-'}{escape(shown)}{doubt}",
            delta_color="inverse" if is_proven or extra > 0 else "off",  # no green for luck
            width="content",
        )
        st.metric(f"{what} newly late", len(items.get(NEWLY_LATE, ())), width="content")
        st.metric("Lots moved", len(moves), help=comparison.moves_in_words(moves), width="content")
        for name in shares:
            values = dict.fromkeys(comparison.figure_in_words(one, name) for one in (base, side))
            meaning = on_time_meaning(side.problem)
            st.metric(name, escape(" → ".join(values)), help=meaning, width="content")
    told = [c for c in (NEWLY_LATE, LATER, NO_LONGER_LATE, NEW_ON_TIME) if c in items]
    if told:
        joint = ", " if orders is None else "; "
        named = {c: escape(first_few(items[c], _MOST_NAMED, joint)) for c in told}
        st.markdown("  \n".join(f"**{change}:** {some}" for change, some in named.items()))


def _order_in_words(row: Mapping[Any, Any]) -> str:
    """Such as "SO-1042, Cola 2 L PET for Supermarket A (2 days late)"."""
    words = " for ".join(filter(None, (f"{row['Order']}, {row['Item']}", row["Customer"])))
    if not (days := row["Days late after"]):
        return words
    late = f"{wording.count(days, 'day')} late"
    return f"{words} ({late})" if row["Complete"] else f"{words} (at least {late})"


def _show_why_no_plan(base: Run, run: Run) -> None:
    result = run.result
    if result is not None and result.plan is not None:
        return
    st.markdown(bullets(filter(None, [run.message, *(result.messages if result else ())])))
    if result and result.status == "infeasible":
        pins = result.conflict or run.problem.pins
        label = f"Try it without {wording.count(len(pins), 'pin')}"
        if st.button(label, key=f"unpin-{run.id}", icon=":material/keep_off:"):
            compare(scenarios.try_without_pins(state.store(), base, run, pins))


def _offer_longer_search(runs: list[Run]) -> None:
    if any(map(scenarios.can_narrow, runs)) and st.button(
        "Search on to narrow the gaps",
        icon=":material/play_arrow:",
        type="tertiary",
        help="Each plan that is not proven best is the start of a new, longer run.",
    ):
        st.query_params["runs"] = ",".join(scenarios.search_on(state.store(), runs))
        st.rerun()
