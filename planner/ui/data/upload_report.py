"""What was understood of an upload, every guess, and pickers for what was not recognised."""

import pandas as pd
import streamlit as st

from planner.ui.data import upload as uploads
from planner.ui.data.upload import Upload
from planner.ui.faults import show_faults
from planner.ui.table import show_table
from planner.ui.text import bullets, escape

_QUESTIONS_A_ROW = 3


def show_upload_report(upload: Upload) -> None:
    reading = upload.reading
    with st.container(border=True, key="upload-report"):
        _show_verdict(upload)
        if not upload.is_in_use:
            in_files = [fault for fault in reading.faults if fault.file and not reading.is_readable]
            show_faults(in_files or reading.faults)
        if reading.understood:
            rows = [(u.table, u.file, u.sheet, u.summary) for u in reading.understood]
            table = pd.DataFrame(rows, columns=["Read as", "File", "Sheet", "Understood"])
            if len(upload.files) == 1:  # named above, and the last column needs the room
                table = table.drop(columns="File")
            show_table(table, column_config={"Understood": st.column_config.Column(width=640)})
        if reading.notices:
            st.info(
                f"**Guesses and notes: check that they are right**\n\n{bullets(reading.notices)}"
            )
        _ask_about_other_tables(upload)
        _ask_questions(upload)


def _show_verdict(upload: Upload) -> None:
    reading = upload.reading
    names = escape(", ".join(name for name, _ in upload.files))
    if not upload.is_in_use:
        verdict = f":red[:material/error:] **Not taken in: {names}.** Your data is as it was."
    elif reading.laid_out:
        verdict = (
            f":orange[:material/edit:] **Read {names}.** Laid out below, to fill in or paste "
            f"into: {', '.join(reading.laid_out)}."
        )
    else:
        verdict = f":green[:material/check_circle:] **Read {names}.**"
    with st.container(horizontal=True, vertical_alignment="center"):
        st.markdown(verdict, width="stretch")
        can_be_fixed = not upload.is_in_use and reading.is_readable
        if can_be_fixed and st.button("Take it in and fix it here", type="primary"):
            upload.take()
            st.rerun()
        if upload.is_in_use and upload.before is not None and st.button("Undo the upload"):
            upload.undo()
            st.rerun()
        st.button("Close", icon=":material/close:", on_click=uploads.forget)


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


def _ask_questions(upload: Upload) -> None:
    questions = upload.reading.questions
    if not questions:
        return
    st.markdown("**Pick what these are, if they were not recognised or the guess is wrong**")
    choices = dict(upload.choices)
    for place, question in enumerate(questions):
        if place % _QUESTIONS_A_ROW == 0:
            columns = st.columns(_QUESTIONS_A_ROW, vertical_alignment="bottom")
        chosen, options = choices.pop(question.key, None), question.options
        answer = columns[place % _QUESTIONS_A_ROW].selectbox(
            escape(question.text),
            options,
            index=options.index(chosen) if chosen in options else None,
            placeholder=f"Perhaps {question.suggestion}" if question.suggestion else "Pick one",
            key=f"answer-{upload.number}-{question.key}",
        )
        if answer is not None:
            choices[question.key] = answer
    if choices != upload.choices:
        upload.choices = choices
        upload.read_again()
        st.rerun()
