"""Taking in the user's files. The current data changes only if they read well, or on request."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import PurePath

import streamlit as st

from planner import workbook
from planner.core.problem import Problem
from planner.runs import Conflict
from planner.ui import state
from planner.ui.data import questions
from planner.workbook import Reading, Tables
from planner.workbook.formats.limits import MAX_FILE_BYTES, MEGABYTE

Files = list[tuple[str, bytes]]

_UPLOAD = "upload"
_UPLOADS_SO_FAR = "uploads-so-far"
_COPY_NUMBER = re.compile(r"\s*\(\d+\)$")


@dataclass
class Upload:
    """The latest upload, and what became of it. Until it is in use, its files stay staged."""

    number: int
    files: Files
    starts_afresh: bool = False
    choices: dict[str, str] = field(default_factory=dict)
    is_in_use: bool = False
    answers_before: dict[str, str] = field(default_factory=questions.remembered)
    before: Tables | None = field(init=False, default=None)
    problem_before: Problem | None = field(init=False, default=None)
    reading: Reading = field(init=False)

    def read(self) -> None:
        """Over the data as it is now or, if this upload is in it, as it was before."""
        current = state.current_tables()
        if not self.is_in_use:
            self.before, self.problem_before = current, state.current_problem()
        elif current and _same(current, self.reading.tables):
            state.save_edits(self.before)  # not edited since, so there is nothing to set aside
        base = None if self.starts_afresh else self.before
        choices = self.answers_before | self.choices
        self.reading, self.is_in_use = workbook.load(self.files, base=base, choices=choices), False

    def read_again(self) -> None:
        """The user's own sound data is never swapped unasked for data that has holes."""
        self.read()
        is_ready_plant = state.has_own_data() and state.current_problem() is not None
        if self.reading.is_readable and (self.reading.problem or not is_ready_plant):
            self.take()

    def take(self) -> None:
        state.replace_tables(self.reading.tables, source=self.names)
        questions.remember_answers(self.reading.questions)
        self.is_in_use = True

    def undo(self) -> None:
        if self.before is not None:
            state.replace_tables(self.before)
        questions.remember(self.answers_before)
        forget()

    def unstage(self, name: str) -> None:
        self.files = [file for file in self.files if file[0] != name]
        if self.files:
            self.read_again()
        else:
            forget()

    @property
    def names(self) -> str:
        return ", ".join(name for name, _ in self.files)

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


def _slot() -> str:
    return f"{_UPLOAD}-{state.store().plant_id}"


def latest() -> Upload | None:
    return st.session_state.get(_slot())


def forget() -> None:
    st.session_state.pop(_slot(), None)


def upload_box(label: str) -> bool:
    """Returns whether files have just been received. The box is then empty again."""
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
    upload, staged = Upload(number, [(file.name, file.getvalue()) for file in chosen]), latest()
    if staged and not staged.is_in_use and (kept := _not_replaced(staged, upload.files)):
        upload.files = kept + upload.files
        upload.choices, upload.starts_afresh = staged.choices, staged.starts_afresh
    with suppress(Conflict):  # another window has changed the data: the report offers to go on
        upload.read_again()
    st.session_state[_slot()] = upload
    return True


def _not_replaced(staged: Upload, files: Files) -> Files:
    """A new file replaces a staged one of the same name, or one whose tables it all has."""
    names = {_stem(name) for name, _ in files}
    tables = {u.table for u in workbook.load(files, base=staged.before).understood}
    kept = []
    for name, content in staged.files:
        own = {u.table for u in staged.reading.understood if u.file == name}
        if _stem(name) not in names and not (own and own <= tables):
            kept.append((name, content))
    return kept


def _stem(name: str) -> str:
    """A corrected file is often saved in another format, or as "demand (1)"."""
    return _COPY_NUMBER.sub("", PurePath(name).stem).casefold()
