"""Taking actuals from files."""

from dataclasses import dataclass
from functools import partial

import streamlit as st

from planner import workbook
from planner.core import wording
from planner.core.actuals import reported, row_in_words, times_in_words
from planner.planning import data
from planner.planning.entering_actuals import ActualsUpload, Reporting, upload_actuals
from planner.planning.uploads import Files
from planner.ui.data import mapping_form
from planner.ui.decisions import ask_to_save
from planner.ui.downloads import download
from planner.ui.faults import show_faults
from planner.ui.text import bullets, escape, first_bullets
from planner.workbook import schema
from planner.workbook.formats.limits import MAX_FILE_BYTES, MEGABYTE

_MOST_LISTED = 8


@dataclass
class _Box:
    """This window's latest files. The uploader is emptied by giving it the next ``number``."""

    number: int = 0
    files: Files = ()
    upload: ActualsUpload | None = None

    @property
    def names(self) -> str:
        return ", ".join(name for name, _ in self.files)


def show_upload(seen: Reporting) -> None:
    key = f"actuals-upload-{seen.store.plant_id}"
    box: _Box = st.session_state.setdefault(key, _Box())
    columns = "Line, Item" if seen.problem.has_several_lines else "Item"
    st.caption(
        f"A list with the columns {columns}, Quantity, From, To and, if you have it, Order. It "
        "counts as all that a line filled from its first row to its last."
    )
    with st.container(horizontal=True, vertical_alignment="center"):
        chosen = st.file_uploader(
            "Files of actuals",
            type=list(workbook.FILE_TYPES),
            accept_multiple_files=True,
            key=f"{key}-{box.number}",
            max_upload_size=MAX_FILE_BYTES // MEGABYTE,
            label_visibility="collapsed",
            width=560,
        )
        download("Template", workbook.actuals_template, "actuals.xlsx")
        if rows := seen.record.actuals.rows:
            build = partial(workbook.actuals_template, rows, seen.problem.time_zone)
            download("All actuals", build, "all actuals.xlsx")
    if chosen:
        files = tuple((file.name, file.getvalue()) for file in chosen)
        st.session_state[key] = _Box(box.number + 1, files, upload_actuals(seen, files, {}))
        st.rerun()
    if box.upload is not None:
        with st.container(border=True):
            if box.upload.version and seen.store.is_undone(box.upload.version):
                st.markdown(f"The upload of {escape(box.names)} is undone.")
                _ask(seen, box, box.upload)  # it may have been read by a wrong answer
            elif box.upload.is_recorded:
                _show_recorded(seen, box.names, box.upload)
            else:
                _show_refused(seen, box, box.upload)


def _ask(seen: Reporting, box: _Box, upload: ActualsUpload) -> None:
    reading, key = upload.reading, f"actuals-answer-{box.number}"
    # A file with the template's headers for Actuals needs no offer to read it as something else.
    asked = [q for q in reading.questions if q.is_needed or not q.is_in_mapping]
    choices = mapping_form.ask(reading.to_confirm, asked, upload.choices, key)
    if choices != upload.choices:
        box.upload = upload_actuals(seen, box.files, choices)
        st.rerun()


def _show_refused(seen: Reporting, box: _Box, upload: ActualsUpload) -> None:
    reading = upload.reading
    is_asked = upload.is_sound or reading.open_questions
    icon = ":orange[:material/help:]" if is_asked else ":red[:material/error:]"
    with st.container(horizontal=True, vertical_alignment="center"):
        verdict = f"{icon} **Not taken in yet: {escape(box.names)}.** The actuals are as they were."
        st.markdown(verdict, width="stretch")
        label = mapping_form.confirm_label(reading.to_confirm)
        if reading.to_confirm and st.button(label, type="primary", disabled=not upload.is_sound):
            box.upload = upload_actuals(seen, box.files, upload.choices, is_confirmed=True)
            st.rerun()
    _ask(seen, box, upload)
    show_faults(upload.faults, "Answer above, or change the file" if reading.open_questions else "")


def _show_recorded(seen: Reporting, names: str, upload: ActualsUpload) -> None:
    reading, version = upload.reading, upload.version
    rows = wording.count(len(reading.actuals.rows), "row")
    verdict = f"{rows}." if version else "All of it was there already."
    with st.container(horizontal=True, vertical_alignment="center"):
        icon = (
            ":orange[:material/warning:]" if upload.warnings else ":green[:material/check_circle:]"
        )
        text = f"{icon} **Read {escape(names)}.** {verdict}"
        st.markdown(text, width="stretch")
        if version and st.button("Undo the upload", icon=":material/undo:"):
            about = "Its rows go, and those that they replaced come back."
            ask_to_save("Undo the upload?", about, data.undoing(seen.store, version), "Undo it")
    if upload.warnings:
        heading = "Check this, and undo the upload if it is not meant" if version else "Check this"
        listed = first_bullets(upload.warnings, _MOST_LISTED, "and {:,} more")
        st.warning(f"**{heading}**\n\n{listed}", icon=":material/warning:")
    spans = reported(reading.actuals.rows).spans
    st.markdown(
        bullets(f"{line or 'Reported'}: {times_in_words(*times)}" for line, *times in spans)
    )
    if replaced := upload.replaced:
        listed = first_bullets(
            [*map(row_in_words, replaced)], _MOST_LISTED, "and {:,} more, which History lists"
        )
        heading = f"It replaces {wording.count(len(replaced), 'earlier row')} of the same time"
        st.warning(f"**{heading}**\n\n{listed}", icon=":material/swap_horiz:")
    notes = mapping_form.notes(reading.to_confirm, reading.questions)
    notes += [notice for notice in reading.notices if not notice.startswith("Kept from")]
    if others := sorted(reading.given - {schema.ACTUALS}):
        notes.append(f"Not taken in here: {', '.join(others)}. Upload that on the Data page.")
    if notes:
        st.info(f"**Guesses and notes: check that they are right**\n\n{bullets(notes)}")
