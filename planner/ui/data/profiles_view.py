"""The plant's profiles, to see, edit, delete and download; and a mapping file that is uploaded."""

from collections.abc import Sequence
from dataclasses import replace

import streamlit as st

from planner.core import wording
from planner.core.errors import InputError
from planner.planning import profiles
from planner.planning.data import save
from planner.runs import ChangeSet
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.data.mapping_form import AS_IN_THE_FILE
from planner.ui.decisions import ask_to_save, decide
from planner.ui.downloads import download
from planner.ui.faults import show_faults
from planner.ui.text import escape
from planner.workbook import Profile, meanings
from planner.workbook.mapping_file import mapping_text, read_mapping
from planner.workbook.profiles import (
    COLUMN,
    LOOKS_LIKE,
    ROWS_WITH,
    TABLE,
    UNIT_OF,
    column_topic,
    unit_topic,
)

MAPPING = "uploaded-mapping"  # the key of this window's mapping file: its name and content
_HOW = (
    f"A column that is {meanings.NOT_NEEDED} is checked in every file, and one with "
    f"{meanings.LEAVE_OUT} is not. A change holds from the next upload on."
)
_SHOWN = "profile-shown"
_FORGET = "Ask again"


def show_profiles() -> None:
    known = profiles.remembered(state.store()).profiles
    if not known:
        st.info("There are no profiles. One is made when you confirm how an export is read.")
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        by_row = {profile.row: profile for profile in known}
        shown = st.session_state.get(_SHOWN)
        row = st.session_state[_SHOWN] = st.selectbox(
            "Profile",
            by_row,
            list(by_row).index(shown) if shown in by_row else 0,
            format_func=lambda row: by_row[row].name,
            key=f"profiles-{[one.name for one in known]}",  # or the box would keep an old name
            width=360,
        )
        profile = by_row[row]
        about = "All profiles as text, for the command line's --mapping or for another plant."
        download("Download the mapping", lambda: mapping_text(known), "mapping.toml", help=about)
        if st.button("Delete this profile", icon=":material/delete:"):
            about = f"The next export like {profile.name} is then shown for you to confirm again."
            ask_to_save("Delete the profile?", about, profiles.deleting(profile), "Delete it")
    words = (
        f"It reads a table as {profile.table}"
        if profile.table in meanings.TABLES
        else "Its table is not used"
    )
    if profile.total is not None:
        words += f", and the last one held a quantity of {wording.number(profile.total)}"
    st.caption(f"{escape(words)}. {_HOW}")
    # A colleague may have saved meanwhile, and what was typed is a change to what was shown.
    profile = clicked_with("profile", profile)
    with st.form(f"profile-{profile}"):
        edited = _edited(profile)
        click = remember_on_click("profile", profile)
        is_saved = st.form_submit_button("Save the profile", type="primary", on_click=click)
    if is_saved:
        try:
            change_set = profiles.changing(known, profile, edited)
        except InputError as error:
            show_faults(error.faults)
        else:
            ask_to_save("Save the profile?", "The data stays as it is.", change_set, "Save it")


def _edited(profile: Profile) -> Profile:
    name = st.text_input("Name", profile.name, 80, width=360).strip()
    answers, options = (
        dict(profile.answers),
        (*meanings.meanings_in(profile.table), meanings.NOT_NEEDED),
    )
    for header, meaning in profile.meanings.items() if profile.table in meanings.TABLES else ():
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(f"**{escape(header)}**", width=260)
            answers[column_topic(header)] = _pick(f"Meaning of {header}", meaning, options)
            topic = unit_topic(header)
            if units := meanings.units_of(meanings.column_meant(profile.table, meaning)):
                answers[topic] = _pick(
                    f"Unit of {header}",
                    answers.get(topic, AS_IN_THE_FILE),
                    (AS_IN_THE_FILE, *units),
                    True,
                )
    shown = {TABLE, LOOKS_LIKE, *map(unit_topic, profile.meanings)}
    for topic, answer in profile.answers.items():
        if topic in shown or topic.startswith(COLUMN):
            continue
        decisions = (meanings.COUNT, meanings.LEAVE_ROWS_OUT) if topic.startswith(ROWS_WITH) else ()
        with st.container(horizontal=True, vertical_alignment="center"):
            st.markdown(escape(topic[0].upper() + topic[1:]), width=260)
            answers[topic] = _pick(topic, answer, (*decisions, _FORGET), topic.startswith(UNIT_OF))
    return replace(profile, name=name, answers=_in_force(answers, profile))


def _in_force(answers: dict[str, str], old: Profile) -> dict[str, str]:
    """A column's unit and its rows' decisions go when it gets another meaning."""
    changed = [h for h, meaning in old.meanings.items() if answers[column_topic(h)] != meaning]
    starts = tuple(f"{start}{header} = " for header in changed for start in (ROWS_WITH, UNIT_OF))
    gone = {*map(unit_topic, changed), *(topic for topic in answers if topic.startswith(starts))}
    return {
        t: a for t, a in answers.items() if a not in (_FORGET, AS_IN_THE_FILE) and t not in gone
    }


def _pick(label: str, current: str, options: Sequence[str], takes_text: bool = False) -> str:
    listed = list(options) if current in options else [current, *options]
    picked = st.selectbox(
        escape(label),
        listed,
        listed.index(current),
        label_visibility="collapsed",
        accept_new_options=takes_text,
        width=260,
    )
    return picked or current


def show_uploaded_mapping() -> None:
    """Offer to take the profiles of the mapping file that this window was given, if any."""
    if not (file := st.session_state.get(MAPPING)):
        return

    def close() -> None:
        del st.session_state[MAPPING]
        st.rerun()

    def take(change_set: ChangeSet) -> None:
        save(state.store(), change_set)
        close()

    with st.container(border=True):
        try:
            new = read_mapping(*file)
        except InputError as error:
            show_faults(error.faults, "The mapping was not taken in")
            if st.button("Discard the mapping", icon=":material/close:"):
                close()
            return
        known = profiles.remembered(state.store()).profiles
        names = wording.first_few(profile.name for profile in new)
        count = wording.count(len(new), "profile")
        st.markdown(f"**{escape(file[0])} is a mapping, with {count}:** {escape(names)}")
        if same := [old.name for one in new if (old := profiles.replaced_by(known, one))]:
            st.warning(
                f"It replaces your {escape(wording.first_few(same))}.", icon=":material/swap_horiz:"
            )
        change_set = profiles.adding(known, new, file[0])
        decide(
            change_set,
            "mapping",
            confirm="Take the profiles in",
            act=take,
            cancel="Cancel",
            on_cancel=close,
        )
