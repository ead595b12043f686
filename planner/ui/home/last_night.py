"""What the nightly run did, or that it failed or did not run."""

import streamlit as st

from planner.core import wording
from planner.planning.nightly.night_log import LastNight, dismiss, last_night
from planner.runs.nights import Night, nights
from planner.ui import state
from planner.ui.guard import guard
from planner.ui.menu import REPLAN, link
from planner.ui.text import escape, first_bullets
from planner.ui.watch import redraw_on_change

_MOST_REASONS = 3
_WATCH_SECONDS = 60
_OUT_OF_DATE = "The released plan may lack the latest orders, stock and actuals."


def show_last_night() -> None:
    if not any(night.folder for night in nights(state.store())):
        return
    last = last_night(state.store())
    with st.container():
        if last is not None:
            _show(last)
        # A failure releases nothing, so nothing else would bring it to a screen that stays open.
        redraw_on_change(last, lambda: last_night(state.store()), _WATCH_SECONDS)


def _show(last: LastNight) -> None:
    night, release = last.night, state.released()
    run = f"The nightly run of {wording.moment(night.started.astimezone())}"
    if last.missed:
        _show_trouble(
            night,
            f"The nightly run did not start on {wording.moment(last.missed.astimezone())}",
            f"It last ran on {wording.moment(night.started.astimezone())}. Have its schedule "
            "checked, and the computer that runs it. Until then, replan by hand.",
        )
    elif last.is_running:
        st.caption(f":material/bedtime: {run} is under way.")
    elif night.ending == "unchanged":
        st.caption(f":material/bedtime: {run} found nothing new.")
    elif night.version is None:
        _show_failure(night, run)
    elif night.ending == "released" and release and release.version == night.version:
        with st.container(horizontal=True, vertical_alignment="center"):
            show = st.warning if night.is_bad_news else st.success
            words = f"**{run} released version {night.version}.** {escape(' '.join(night.answer))}"
            show(words, icon=":material/bedtime:")
            if state.may("plan") and night.run_id:
                link(REPLAN, "See what changed", run=night.run_id)


def _show_failure(night: Night, run: str) -> None:
    if night.ending is None:
        advice = (
            "It was ended from outside, or the computer shut down. Have it run again, or replan by "
            "hand."
        )
        _show_trouble(night, f"{run} did not finish", advice)
        return
    reasons = first_bullets(night.reasons, _MOST_REASONS, "And {:,} more, which are in History.")
    advice = "Have that put right and the run repeated, or replan by hand."
    if night.run_id:
        advice = (
            "Have that put right and the run repeated. If all is as it should be, release the plan "
            "that it made: later nights then take the files as they are now."
        )
    _show_trouble(night, f"{run} released nothing", f"{reasons}\n\n{advice}")


def _show_trouble(night: Night, heading: str, details: str) -> None:
    """``details`` are Markdown, and only for a planner, since they may name files and orders."""
    words = f"**{heading}.** {_OUT_OF_DATE}"
    if not state.may("plan"):
        st.error(f"{words} Ask a planner.", icon=":material/error:")
        return
    st.error(f"{words}\n\n{details}", icon=":material/error:")
    with st.container(horizontal=True, vertical_alignment="center"):
        if night.run_id and night.version is None:
            link(REPLAN, "Review the plan that it made", run=night.run_id)
        link(REPLAN, "Replan by hand")
        st.button(
            "Hide this",
            f"hide-night-{night.id}",
            type="tertiary",
            help="For everyone, until the nightly run starts again.",
            on_click=guard()(dismiss),
            args=(state.store(), night.id),
        )
