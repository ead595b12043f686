"""One window's editing of a document: saving, undo and redo, and what waits for an answer."""

import logging
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import streamlit as st

from planner.core.errors import InputError
from planner.planning import data
from planner.planning.data import Document
from planner.plant_data.changes import Changes
from planner.plant_data.edits import goes_beyond, unclear_numbers, with_decimal_mark
from planner.plant_data.grid import Deleting, Grid, Typing
from planner.plant_data.typed_values import text_of, value_of
from planner.runs import ChangeSet, DataConflict, EventFilter, Version
from planner.ui import state
from planner.ui.decisions import decide
from planner.ui.grid.widget import Command, show_grid
from planner.ui.text import bullets, escape

_log = logging.getLogger(__name__)

_MARK = "decimal-mark"
_DELETE = "**Delete it? Other tables change with it.** Undo brings all back."
_UNDO = "**Undo an edit from before this page was opened?** It may be someone else's."

# From what was typed and the decimal mark, if the person has named one.
SaveTyping = Callable[[Typing, str | None], Version | None]


@dataclass(eq=False)
class _Waiting:
    """Changes that are not saved yet. They clash, or wait for a ``question`` to be confirmed."""

    change_set: ChangeSet
    question: str = ""
    confirm: str = "Save it"


@dataclass
class _Window:
    """``undo`` and ``redo`` hold the versions that those buttons would take back, the next last.

    The ``unsigned`` ones were made without sign-in, before this window was opened.
    """

    undo: list[str]
    unsigned: frozenset[str]
    redo: list[str] = field(default_factory=list)
    waiting: list[_Waiting] = field(default_factory=list)
    refusal: str = ""
    status: str = ""

    def ask(self, waiting: _Waiting) -> None:
        """The same changes wait only once, however often they are tried."""
        if all(one.change_set != waiting.change_set for one in self.waiting):
            self.waiting.append(waiting)


class Editor:
    """Only its ``show_`` methods call Streamlit, so that the others are safe in any callback."""

    def __init__(self, document: Document) -> None:
        self.document, self._store = document, state.store()
        self._key = f"editor-{document.name}"
        if self._key not in st.session_state:
            edits = data.own_edits(self._store, document)
            st.session_state[self._key] = _Window(
                edits, frozenset(() if self._store.who else edits)
            )
        self._window: _Window = st.session_state[self._key]
        self._mark: str | None = st.session_state.get(_MARK)
        self.version = document.latest(self._store)

    def edit(self, changes: Changes) -> None:
        self.save(self.document.edit(changes))

    def save(self, change_set: ChangeSet) -> None:
        self._attempt(partial(self._save, change_set))

    def show_grid(
        self, grid: Grid, key: str, sheet: str, save_typing: SaveTyping, rows_in_view: int = 14
    ) -> None:
        window = self._window
        is_unsaved = window.waiting or window.refusal
        show_grid(
            grid,
            f"{self._store.plant_id}-{self._key}-{key}",
            obey=lambda command: self._attempt(partial(self._obey, command, sheet, save_typing)),
            undo=self._step_in_words("Undo", window.undo),
            redo="Do again what was last undone" if window.redo else "",
            status="Not saved yet: see above" if is_unsaved else window.status,
            rows_in_view=rows_in_view,
        )

    def show_questions(self) -> None:
        """Draw what waits for an answer. Its container keeps what follows at one place."""
        with st.container():
            if self._window.refusal:
                st.error(escape(self._window.refusal), icon=":material/error:")
            for waiting in self._window.waiting:
                with st.container(border=True):
                    self._show_waiting(waiting)
            self._show_unclear_numbers()

    def _obey(self, command: Command, sheet: str, save_typing: SaveTyping) -> None:
        if isinstance(command, Typing):
            self._note_saved(save_typing(command, self._mark))
        elif isinstance(command, Deleting):
            deletion = data.deletion(self._store, self.document, sheet, command)
            if goes_beyond(deletion.changes, command, sheet):
                self._window.waiting.append(_Waiting(deletion, _DELETE, "Delete"))
            else:
                self._save(deletion)
        elif steps := self._window.undo if command == "undo" else self._window.redo:
            undoing = data.undoing(self._store, steps[-1])
            if steps[-1] not in self._window.unsigned:
                self._save(undoing)
            else:
                self._window.ask(_Waiting(undoing, _UNDO, "Undo it"))

    def _attempt(self, work: Callable[[], None]) -> None:
        self._window.refusal = ""
        try:
            work()
        except DataConflict as conflict:
            self._window.ask(_Waiting(conflict.change_set))
        except InputError as error:
            self._window.refusal = f"Your last change was not saved. {error}"
        except Exception:
            _log.exception("An edit failed.")
            self._window.refusal = "Something went wrong, and your last change was not saved."

    def _save(self, change_set: ChangeSet) -> None:
        self._note_saved(data.save(self._store, change_set), change_set.undoes)

    def _note_saved(self, version: Version | None, undone: str | None = None) -> None:
        window, made = self._window, [version.id] if version else []
        window.status = "Saved"
        for steps, other, word in (
            (window.undo, window.redo, "Undone"),
            (window.redo, window.undo, "Redone"),
        ):
            if undone in steps:
                steps.remove(undone)
                other += made
                edit = made if steps is window.redo else [undone or ""]
                window.status = self._step_in_words(word, edit) if made else "Nothing had to change"
                return
        if made:
            window.undo += made
            window.redo.clear()

    def _step_in_words(self, word: str, versions: list[str]) -> str:
        events = self._store.history(EventFilter(version=versions[-1])) if versions else []
        return f"{word}: {events[0].detail}" if events else ""

    def _show_waiting(self, waiting: _Waiting) -> None:
        def end(chosen: ChangeSet | None = None) -> None:
            self._window.status = ""
            if chosen is not None:
                self._save(chosen)
            self._window.waiting.remove(waiting)
            st.rerun()

        change_set, key = waiting.change_set, f"waiting-{id(waiting)}"
        words = self._store.in_words(change_set)
        if waiting.question:
            st.markdown(f"{waiting.question}\n\n{bullets(words)}")
        else:
            st.caption(escape(f"Your change: {' '.join(words)}"))
        cancel = "Keep it" if waiting.question else "Drop mine"
        decide(change_set, key, confirm=waiting.confirm, act=end, cancel=cancel, on_cancel=end)

    def _show_unclear_numbers(self) -> None:
        if not (unclear := unclear_numbers(self.version.data)):
            return

        def answer(mark: str) -> None:
            self.edit(with_decimal_mark(unclear, mark))
            st.session_state[_MARK] = mark

        address, text = next(iter(unclear.items()))
        digits = re.sub(r"[^\d.,]", "", text).strip(".,")
        where = f"{address.sheet}, {self._store.labels(self.version.data).cell(address)}"
        with st.container(horizontal=True, vertical_alignment="center", border=True):
            st.markdown(
                f":orange[:material/help:] **What does {escape(text)} mean** in {escape(where)}? "
                "The answer holds for all such numbers until you reload the page.",
                width="stretch",
            )
            for mark in ".,":
                meaning = text_of(value_of(digits, "", mark), self.version.data)
                st.button(f"It is {meaning}", f"{self._key}-{mark}", on_click=answer, args=(mark,))
