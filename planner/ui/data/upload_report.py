"""What became of an upload: its questions and faults, what it says, and every guess."""

from typing import NoReturn

import pandas as pd
import streamlit as st

from planner.planning import uploads
from planner.planning.uploads import Upload
from planner.plant_data.tables import problem_in
from planner.runs import ChangeSet
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.data import mapping_form
from planner.ui.data import upload as box
from planner.ui.data.glance import show_figures, show_what_is_planned
from planner.ui.decisions import decide
from planner.ui.faults import show_faults
from planner.ui.table import show_table
from planner.ui.text import bullets, escape


def show_upload_report(upload: Upload) -> None:
    store = state.store()
    if not upload.is_in_use and upload.refused is None:
        box.keep(upload := uploads.checked_again(store, upload))
    reading = upload.reading
    with st.container(border=True, key="upload-report"):
        _show_verdict(upload)
        if upload.refused is not None:
            decide(
                upload.refused,
                f"upload-{box.number()}",
                confirm="Take it in",
                act=lambda chosen: _go_on(uploads.settle(store, upload, chosen)),
            )
        elif not upload.is_in_use:
            _show_staged(upload)
        choices = mapping_form.ask(
            reading.to_confirm,
            reading.questions,
            upload.choices,
            f"answer-{box.number()}",
            is_in_use=upload.is_in_use,
        )
        if choices != upload.choices:
            _go_on(uploads.answer(store, upload, choices, upload.starts_afresh))
        if not upload.is_in_use:
            heading = "Answer above, or change the file" if reading.open_questions else ""
            show_faults(upload.faults, heading)
        if not all(table.is_known for table in reading.to_confirm):  # the form is long
            _offer_to_take_in(upload, "bottom")
        told = tuple(show_what_is_planned(upload.problem) if upload.problem else ())
        if notices := [notice for notice in reading.notices if not notice.endswith(told)]:
            st.info(f"**Guesses and notes: check that they are right**\n\n{bullets(notices)}")
        if upload.problem is not None:
            show_figures(upload.problem, problem_in(upload.base.data)[0])
        _show_understood(upload)
        _ask_about_other_tables(upload)


def _go_on(upload: Upload | None) -> NoReturn:
    box.keep(upload)
    st.rerun()


def _show_verdict(upload: Upload) -> None:
    reading, names = upload.reading, escape(upload.names)
    if not upload.is_in_use:
        is_asked = reading.open_questions or upload.problem is not None
        icon = ":orange[:material/help:]" if is_asked else ":red[:material/error:]"
        verdict = f"{icon} **Not taken in yet: {names}.** Your data is as it was."
    elif reading.laid_out:
        verdict = (
            f":orange[:material/edit:] **Read {names}.** Laid out below, to fill in or paste "
            f"into: {', '.join(reading.laid_out)}."
        )
    else:
        verdict = f":green[:material/check_circle:] **Read {names}.**"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(verdict, width="stretch")
        _offer_to_take_in(upload, "top")
        if st.button("Close" if upload.is_in_use else "Discard", icon=":material/close:"):
            _go_on(None)


def _offer_to_take_in(upload: Upload, place: str) -> None:
    reading = upload.reading
    if upload.is_in_use or upload.refused or not (reading.is_readable or reading.to_confirm):
        return
    label = mapping_form.confirm_label(reading.to_confirm)
    if reading.is_readable and not upload.problem:
        label = "Take it in and fix it here"
    if st.button(
        label,
        f"take-in-{place}",
        help=None if reading.is_readable else "First settle what is marked below.",
        type="primary",
        disabled=not reading.is_readable,
        on_click=remember_on_click("take-in", upload),
    ):
        _go_on(uploads.take_in(state.store(), clicked_with("take-in", upload)))


def _show_staged(upload: Upload) -> None:
    if upload.removes_rows:
        st.warning(
            "**Taking it in deletes rows, and all that is about them**\n\n"
            + bullets(state.store().in_words(ChangeSet(upload.changes))),
            icon=":material/delete:",
        )
    with st.container(horizontal=True, vertical_alignment="center"):
        about = "Check what each column means, and correct it where it is wrong."
        if not upload.reading.to_confirm:
            about = "Kept here: upload only a file that is corrected or missing."
        if not all(table.is_known for table in upload.reading.to_confirm) or upload.faults:
            st.caption(about, width="content")
        for place, (name, _) in enumerate(upload.files if len(upload.files) > 1 else ()):
            key = f"unstage-{box.number()}-{place}"
            if st.button(f"Leave out {escape(name)}", key=key, icon=":material/remove:"):
                files = upload.files[:place] + upload.files[place + 1 :]
                how = (upload.choices, upload.starts_afresh)
                _go_on(uploads.upload(state.store(), upload.seen, files, *how))


def _show_understood(upload: Upload) -> None:
    if not (understood := upload.reading.understood):
        return
    rows = [(u.table, u.file, u.sheet, u.summary) for u in understood]
    table = pd.DataFrame(rows, columns=["Read as", "File", "Sheet", "Understood"])
    if len(upload.files) == 1:  # named above, and the last column needs the room
        table = table.drop(columns="File")
    with st.expander(f"Tables read: {', '.join(dict.fromkeys(table['Read as']))}"):
        show_table(table, column_config={"Understood": st.column_config.Column(width=640)})


def _ask_about_other_tables(upload: Upload) -> None:
    if not (upload.starts_afresh or upload.keeps_earlier_tables):
        return
    starts_afresh = st.toggle(
        "Start a new plant from these files alone",
        value=upload.starts_afresh,
        key=f"afresh-{box.number()}",
        help="Off, the tables that are not in the upload are kept from the current data.",
    )
    if starts_afresh != upload.starts_afresh:
        _go_on(uploads.answer(state.store(), upload, upload.choices, starts_afresh))
