"""The upload box, and the latest upload of this window. Until that is in use, its files stay."""

import re
from pathlib import PurePath

import streamlit as st

from planner import workbook
from planner.planning import uploads
from planner.planning.uploads import Files, Upload
from planner.plant_data.tables import tables_of
from planner.runs import Version
from planner.ui import state
from planner.ui.clicks import clicked_with, remember_on_click
from planner.ui.data.profiles_view import MAPPING
from planner.workbook.formats.limits import MAX_FILE_BYTES, MEGABYTE
from planner.workbook.mapping_file import is_mapping

_UPLOAD = "upload"
_UPLOADS_SO_FAR = "uploads-so-far"
_COPY_NUMBER = re.compile(r"\s*\(\d+\)$")


def latest() -> Upload | None:
    return st.session_state.get(_UPLOAD)


def waiting() -> Upload | None:
    """Return the latest upload if it is not taken in yet."""
    upload = latest()
    return upload if upload and not upload.is_in_use else None


def keep(upload: Upload | None) -> None:
    st.session_state[_UPLOAD] = upload


def forget() -> None:
    keep(None)


def number() -> int:
    """Return how many uploads this window has made, which keeps their widgets apart."""
    return st.session_state.get(_UPLOADS_SO_FAR, 0)


def upload_box(label: str, shown: Version) -> bool:
    """Return whether files have just been received. The box is then empty again."""
    chosen = st.file_uploader(
        label,
        type=[*workbook.FILE_TYPES, "toml"],
        accept_multiple_files=True,
        key=f"files-{number()}",
        max_upload_size=MAX_FILE_BYTES // MEGABYTE,
        label_visibility="collapsed",
        on_change=remember_on_click(_UPLOAD, shown),
    )
    if not chosen:
        return False
    st.session_state[_UPLOADS_SO_FAR] = number() + 1
    files, staged = tuple((file.name, file.getvalue()) for file in chosen), waiting()
    for file in (file for file in files if is_mapping(*file)):
        st.session_state[MAPPING] = file
    if not (files := tuple(file for file in files if not is_mapping(*file))):
        return True
    store, seen = state.store(), clicked_with(_UPLOAD, shown)
    if staged and (kept := _not_replaced(staged, files)):
        keep(uploads.upload(store, seen, kept + files, staged.choices, staged.starts_afresh))
    else:
        keep(uploads.upload(store, seen, files))
    return True


def _not_replaced(staged: Upload, files: Files) -> Files:
    """A new file replaces a staged one of the same name, or one whose tables it all has."""
    names = {_stem(name) for name, _ in files}
    reading = workbook.load(
        files,
        base=tables_of(staged.base.data),
        profiles=staged.remembered.profiles,
        accepts_suggestions=True,
        by_day=True,
    )
    tables = {u.table for u in reading.understood}
    kept = []
    for name, content in staged.files:
        own = {u.table for u in staged.reading.understood if u.file == name}
        if _stem(name) not in names and not (own and own <= tables):
            kept.append((name, content))
    return tuple(kept)


def _stem(name: str) -> str:
    """A corrected file is often saved in another format, or as "demand (1)"."""
    return _COPY_NUMBER.sub("", PurePath(name).stem).casefold()
