"""What became of an upload: its questions and faults, what it says, and every guess."""

import pandas as pd
import streamlit as st

from planner.ui.data import questions
from planner.ui.data import upload as uploads
from planner.ui.data.glance import show_glance
from planner.ui.data.upload import Upload
from planner.ui.faults import show_faults
from planner.ui.table import show_table
from planner.ui.text import bullets, escape


def show_upload_report(upload: Upload) -> None:
    reading = upload.reading
    with st.container(border=True, key="upload-report"):
        _show_verdict(upload)
        if not upload.is_in_use:
            _show_staged(upload)
        choices = questions.ask(reading.questions, upload.choices, f"answer-{upload.number}")
        if choices != upload.choices:
            upload.choices = choices
            upload.read_again()
            st.rerun()
        if not upload.is_in_use:
            in_files = [fault for fault in reading.faults if fault.file and not reading.is_readable]
            heading = "Answer above, or change the file" if reading.open_questions else ""
            show_faults(in_files or reading.faults, heading)
        if reading.notices:
            st.info(
                f"**Guesses and notes: check that they are right**\n\n{bullets(reading.notices)}"
            )
        if reading.problem is not None:
            show_glance(reading.problem, upload.problem_before)
        _show_understood(upload)
        _ask_about_other_tables(upload)


def _show_verdict(upload: Upload) -> None:
    reading, names = upload.reading, escape(upload.names)
    if not upload.is_in_use:
        icon = ":orange[:material/help:]" if reading.open_questions else ":red[:material/error:]"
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
        take = "Take it in" if reading.problem else "Take it in and fix it here"
        if not upload.is_in_use and reading.is_readable and st.button(take, type="primary"):
            upload.read()  # the data may have been edited since
            if upload.reading.is_readable:
                upload.take()
            st.rerun()
        if upload.is_in_use and upload.before is not None and st.button("Undo the upload"):
            upload.undo()
            st.rerun()
        if st.button("Close" if upload.is_in_use else "Discard", icon=":material/close:"):
            uploads.forget()
            st.rerun()


def _show_staged(upload: Upload) -> None:
    with st.container(horizontal=True, vertical_alignment="center"):
        st.caption("Kept here: upload only a file that is corrected or missing.", width="content")
        for place, (name, _) in enumerate(upload.files if len(upload.files) > 1 else ()):
            key = f"unstage-{upload.number}-{place}"
            if st.button(f"Leave out {escape(name)}", key=key, icon=":material/remove:"):
                upload.unstage(name)
                st.rerun()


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
        key=f"afresh-{upload.number}",
        help="Off, the tables that are not in the upload are kept from the current data.",
    )
    if starts_afresh != upload.starts_afresh:
        upload.starts_afresh = starts_afresh
        upload.read_again()
        st.rerun()
