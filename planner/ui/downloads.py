"""Download buttons. A file is built only when it is asked for."""

import re
from collections.abc import Callable
from typing import Any

import streamlit as st

_TYPES = {
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "html": "text/html",
}


def download(label: str, build: Callable[[], bytes | str], name: str, **button: Any) -> None:
    """``name`` ends in .xlsx or .html, and may hold the user's text."""
    stem, _, kind = name.rpartition(".")
    stem = re.sub(r"[^\w-]+", "-", stem).strip("-")[:80] or "plan"
    st.download_button(
        label,
        build,
        file_name=f"{stem}.{kind}",
        mime=_TYPES[kind],
        icon=":material/download:",
        on_click="ignore",
        **button,
    )
