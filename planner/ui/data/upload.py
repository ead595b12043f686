"""Taking in the user's files. The current data changes only if they read well, or on request."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import streamlit as st

from planner import workbook
from planner.ui import state
from planner.workbook import Reading, Tables
from planner.workbook.formats.limits import MAX_FILE_BYTES, MEGABYTE

_UPLOAD = "upload"
_UPLOADS_SO_FAR = "uploads-so-far"


@dataclass
class Upload:
    """The latest upload, and what became of it."""

    number: int
    files: list[tuple[str, bytes]]
    before: Tables | None
    reading: Reading
    starts_afresh: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    is_in_use: bool = False

    def read_again(self) -> None:
        base = None if self.starts_afresh else self.before
        current = state.current_tables()
        if self.is_in_use and current and _same(current, self.reading.tables):
            state.save_edits(self.before)  # not edited since, so there is nothing to set aside
        self.reading = workbook.load(self.files, base=base, choices=self.choices)
        self.is_in_use = False
        self.take_if_safe()

    def take_if_safe(self) -> None:
        """The user's own sound data is never swapped unasked for data that has holes."""
        is_ready_plant = state.has_own_data() and state.current_problem() is not None
        if self.reading.is_readable and (self.reading.problem or not is_ready_plant):
            self.take()

    def take(self) -> None:
        state.replace_tables(self.reading.tables)
        self.is_in_use = True

    def undo(self) -> None:
        if self.before is not None:
            state.replace_tables(self.before)
        forget()

    @property
    def keeps_earlier_tables(self) -> bool:
        """Whether a table with values in it came from the data before, not from the files."""
        given = {understood.table for understood in self.reading.understood}
        return any(
            name not in given
            and frame.iloc[:, 1:].notna().any(axis=None)
            and frame.equals(self.reading.tables[name])
            for name, frame in (self.before or {}).items()
        )


def _same(one: Tables, other: Tables) -> bool:
    return workbook.dump_tables(one) == workbook.dump_tables(other)


def latest() -> Upload | None:
    return st.session_state.get(_UPLOAD)


def forget() -> None:
    st.session_state.pop(_UPLOAD, None)


def upload_box(label: str) -> bool:
    """Returns whether files have just been taken in. The box is then empty again."""
    number = st.session_state.get(_UPLOADS_SO_FAR, 0)
    chosen = st.file_uploader(
        label,
        type=list(workbook.FILE_TYPES),
        accept_multiple_files=True,
        key=f"files-{number}",
        max_upload_size=MAX_FILE_BYTES // MEGABYTE,
        label_visibility="collapsed",
    )
    if not chosen:
        return False
    st.session_state[_UPLOADS_SO_FAR] = number + 1
    st.session_state[_UPLOAD] = receive([(file.name, file.getvalue()) for file in chosen], number)
    return True


def receive(files: Sequence[tuple[str, bytes]], number: int = 0) -> Upload:
    before = state.current_tables()
    upload = Upload(number, list(files), before, workbook.load(files, base=before))
    upload.take_if_safe()
    return upload
