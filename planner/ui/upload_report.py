"""What was understood of an upload, every guess, and pickers for what was not recognised."""

import pandas as pd
import streamlit as st

from planner import wording
from planner.ui import upload as uploads
from planner.ui.faults import show_faults
from planner.ui.table import show_table
from planner.ui.text import escape
from planner.ui.upload import Upload

_QUESTIONS_A_ROW = 3


def show_upload_report(upload: Upload) -> None:
    reading = upload.reading
    with st.container(border=True, key="upload-report"):
        _show_verdict(upload)
        if not upload.is_in_use:
            show_faults(reading.faults)
        if reading.understood:
            rows = [(u.table, u.file, u.sheet, u.summary) for u in reading.understood]
            show_table(pd.DataFrame(rows, columns=["Read as", "File", "Sheet", "Understood"]))
        if reading.notices:
            lines = "\n".join(f"- {escape(notice)}" for notice in reading.notices)
            st.info(f"**Guesses and notes: check that they are right**\n\n{lines}")
        if reading.is_readable:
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
        can_be_fixed = not upload.is_in_use and reading.is_readable and reading.understood
        if can_be_fixed and st.button("Take it in and fix it here", type="primary"):
            upload.take()
            st.rerun()
        if upload.taken and upload.before is not None and st.button("Undo the upload"):
            upload.undo()
            st.rerun()
        st.button("Close", icon=":material/close:", on_click=uploads.forget)


def _ask_about_other_tables(upload: Upload) -> None:
    if not (others := upload.tables_not_given):
        return
    keeps = st.toggle(
        f"Keep from the data before: {', '.join(others)}",
        value=upload.keeps_other_tables,
        key=f"keeps-{upload.number}",
        help="These tables are not in the upload. Off, the upload starts a new plant without them.",
    )
    if keeps != upload.keeps_other_tables:
        upload.keeps_other_tables = keeps
        upload.read_again()
        st.rerun()


def _ask_questions(upload: Upload) -> None:
    questions = upload.reading.questions
    if not questions:
        return
    st.markdown(f"**{wording.count(len(questions), 'question')} on what was not recognised**")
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
