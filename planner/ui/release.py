"""Releasing a plan, and saying that it is released or has been replaced."""

import streamlit as st

from planner.core import wording
from planner.core.now import plant_now
from planner.planning import releases, scenarios
from planner.planning.next_week import has_newer_entries
from planner.planning.nightly.night_log import reasons_against
from planner.planning.origins import is_up_to_date, pending_replan
from planner.planning.own_plans import OwnPlan, own_plan
from planner.planning.promises import Booking, bookings_left_out
from planner.promising.words import booking_in_words
from planner.replanning.departures import Departures
from planner.reports.order_service import order_service
from planner.runs import ChangeSet, Release, Run
from planner.runs.records import RESEARCH_ONLY
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.decisions import decide
from planner.ui.guard import guard
from planner.ui.menu import REPLAN
from planner.ui.scenarios.scenario_runs import compare
from planner.ui.text import bullets, escape, first_bullets

_MOST_LOTS = 5


def release_in_words(release: Release) -> str:
    """Return the version, when it was released and by whom, as plain text."""
    by = f" by {release.who}" if release.who else ""
    return f"Version {release.version}, released {wording.moment(release.time)}{by}"


def release_run_button(run: Run, key: str = "release") -> None:
    """Offer the run's own plan, on a page that does not show the edits to it."""
    release_button(own_plan(state.store(), run, with_edits=False), key)


def release_button(own: OwnPlan, key: str = "release") -> None:
    """Draw a badge if the factory follows this plan, and else the button if it has a plan."""
    run, latest = own.run, state.released()
    if asked := clicked_with(key, None):
        _ask_first(*asked)
    if run.release is not None and not own.is_edited:
        if run.is_released:
            label = f"Released, version {run.release.version}"
            st.badge(label, icon=":material/verified:", color="green")
            return
        label = f"Version {run.release.version}, replaced by version {run.replaced_by}"
        st.badge(label, icon=":material/history:", color="orange")
    if not own.is_edited and (run.is_active or run.plan is None):
        return
    version = latest.version if latest else 0
    about = "Makes the plan on screen the one that the factory follows"
    about += f", in place of version {version}." if latest else "."
    if (service := order_service(own.report.evaluation)).late:
        about += f" {service.summary}"
    if how := run.tags.get(RESEARCH_ONLY):
        about = escape(f"This plan was made {how}, so it may not run in your plant.")
    elif not own.report.is_valid:
        about = "A plan must keep every rule before it is printed or released."
    st.button(
        "Release this plan",
        # With what it saw in its key, the second half of a double click has seen no more.
        key=f"{key}-{run.id}-{own.revision}-{version}",
        type="primary",
        icon=":material/verified:",
        help=about,
        disabled=bool(how) or not own.report.is_valid,
        on_click=_begin,
        args=(own, version, key),
    )


@guard()
def _begin(own: OwnPlan, seen_release: int, key: str) -> None:
    store = state.store()
    releases.require_possible(store, own, seen_release)
    changes = releases.data_changes(store, own)
    is_doubtful = _left_out(own) or reasons_against(store, own.run.id)
    if changes.changes or is_doubtful or releases.departures_of(store, own):
        remember_on_click(key, (own, seen_release, changes))()
    else:
        _release(own, seen_release, changes)


def _left_out(own: OwnPlan) -> list[Booking]:
    return bookings_left_out(state.store(), own.problem, plant_now(own.problem).date())


def _release(own: OwnPlan, seen_release: int, changes: ChangeSet, confirmed: bool = False) -> None:
    store = state.store()
    release = releases.release(store, own, seen_release, changes, despite_the_past=confirmed)
    if release.run_id != own.run.id:
        state.select_run(release.run_id)


@st.dialog("Release this plan?", width="medium", on_dismiss="rerun")
@guard()
def _ask_first(own: OwnPlan, seen_release: int, changes: ChangeSet) -> None:
    def release(chosen: ChangeSet) -> None:
        _release(own, seen_release, chosen, confirmed=found is not None)
        st.rerun()

    store = state.store()
    if (found := releases.departures_of(store, own)) and not _confirms(found, own):
        return
    if reasons := reasons_against(store, own.run.id):
        heading = "**The nightly run did not release this plan**"
        st.warning(f"{heading}\n\n{bullets(reasons)}", icon=":material/warning:")
    if left_out := _left_out(own):
        names = [booking_in_words(one.order, own.problem.unit) for one in left_out]
        st.warning(
            f"This plan leaves out the booked {'order' if len(names) == 1 else 'orders'} "
            f"{escape('; '.join(names))}. To keep what was promised, cancel and plan again from "
            "data that has every booked order. Home can put back any that the data has lost.",
            icon=":material/warning:",
        )
    if changes.changes:
        _show_changes(own, changes)
    if (service := order_service(own.report.evaluation)).late:
        st.warning(service.summary, icon=":material/warning:")
    if not is_up_to_date(store, own.run):
        st.info(
            "The plant's data has newer changes. They stay, but the plan was made without them."
        )
    if past := releases.periods_past(store, own.run):
        st.warning(
            escape(f"This plan is for {', '.join(past)}, which the plant's data has left behind.")
        )
    if has_newer_entries(store, own.run):
        st.warning("What was typed on Next week has changed since. Roll forward again to use it.")
    decide(
        changes,
        "data-to-release",
        confirm="Release",
        act=release,
        cancel="Cancel",
        then=" and release",
    )


def _show_changes(own: OwnPlan, changes: ChangeSet) -> None:
    """What the passing of time changes is folded away, so that the plan's own changes show."""
    store, start = state.store(), own.problem.plan_from
    every = (
        "These changes of the plan go into the plant's data. Everything else there stays as it "
        f"is, and History can undo them.\n\n{bullets(store.in_words(changes))}"
    )
    if not (start and own.problem.has_begun and pending_replan(store, own.run)):
        st.markdown(every)
        return
    st.markdown(
        f"The plant's data moves on to {wording.moment(start)}: its stock, orders, lines and tanks "
        "become those of then."
    )
    if tried := scenarios.own_changes(store, own.run):
        st.markdown(f"It also takes these changes:\n\n{bullets(store.in_words(ChangeSet(tried)))}")
    st.expander("All the changes").markdown(every)


def _confirms(found: Departures, own: OwnPlan) -> bool:
    """Name the lots that ran otherwise, and return whether the planner goes on all the same."""
    st.warning(
        f"**{escape(found.summary)}** Once it is released, its lots count as filled wherever no "
        f"actuals say otherwise.\n\n{first_bullets(found.lots, _MOST_LOTS)}",
        icon=":material/history:",
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        store, released = state.store(), state.released_run()
        is_scenario = own.run.is_experiment and scenarios.own_changes(store, own.run)
        if st.button("Replan from now", type="primary", icon=":material/update:"):
            st.switch_page(REPLAN)
        if is_scenario and released and st.button("Try its change from now"):
            compare(scenarios.try_again_from_now(store, own.run, released))
        return st.checkbox("Release it anyway", key=f"despite-the-past-{own.run.id}")
