"""Which revision of each draft this window has shown, so that it never overwrites a later one.

A click reruns the page, which reads the draft afresh before it acts. What the user was looking at
is what the last finished run had read.
"""

from collections.abc import Callable
from dataclasses import dataclass, field

import streamlit as st

from planner.runs import Conflict
from planner.ui.visitor import has_window

_KEY = "revisions"


@dataclass
class Revisions:
    _read: dict[str, int] = field(default_factory=dict)
    _shown: dict[str, int] = field(default_factory=dict)

    def note_read(self, key: str, revision: int) -> None:
        self._read[key] = revision

    def note_shown(self) -> None:
        self._shown |= self._read

    def write(
        self, key: str, write: Callable[[int | None], int], latest: Callable[[], int]
    ) -> None:
        """``write`` takes the revision that it is based on, and returns the new one."""
        try:
            self._read[key] = self._shown[key] = write(self._shown.get(key, self._read.get(key)))
        except Conflict:
            self._read[key] = self._shown[key] = latest()  # the user is told: a second try wins
            raise


def revisions() -> Revisions:
    return st.session_state.setdefault(_KEY, Revisions()) if has_window() else Revisions()
