"""Drawing a grid, and obeying what is done in it exactly once and in order.

The browser numbers its commands, and each message holds all that are not yet acknowledged. The
message is a state value, which travels with every later request to run the page. A trigger value
would be lost with a run that the next click cuts short.
"""

import hashlib
import secrets
import threading
from collections.abc import Callable
from dataclasses import asdict
from pathlib import Path
from typing import Any, Literal

import streamlit as st

from planner.plant_data.grid import Deleting, Grid, TypedCell, Typing
from planner.ui.components import joined_script, joined_styles

Command = Typing | Deleting | Literal["undo", "redo"]

_FOLDER = Path(__file__).with_name("script")
_LEDGER = "grid-ledger"

_mount = st.components.v2.component(
    "planner_grid",
    css=joined_styles(_FOLDER, "grid"),
    js=joined_script(_FOLDER, "outbox", "table", "clipboard", "drawing", "keys", "mouse", "grid"),
)


class _Ledger:
    """The number of each sender's last obeyed command. A sender is one grid in one window."""

    def __init__(self) -> None:
        self.id = secrets.token_hex(8)
        self.lock = threading.Lock()
        self.obeyed: dict[str, int] = {}
        self.acknowledged: dict[str, int] = {}


def show_grid(
    grid: Grid,
    key: str,
    *,
    obey: Callable[[Command], None] | None = None,
    undo: str = "",
    redo: str = "",
    status: str = "",
    rows_in_view: int = 14,
) -> None:
    """Without ``obey`` it can only be read.

    ``obey`` is given each command before the page is drawn again, possibly after the grid has
    left the page. It must neither raise nor call Streamlit. Commands wait in the browser under
    ``key``, so a key must always stand for the same table.

    ``undo`` and ``redo`` say what those buttons would do. ``status`` shows while no command waits.
    """
    ledger: _Ledger = st.session_state.setdefault(_LEDGER, _Ledger())
    name = f"grid-{hashlib.sha256(key.encode()).hexdigest()[:16]}"  # Streamlit refuses some keys

    def received() -> None:
        message = st.session_state.get(name, {}).get("message")
        # The browser repeats its last message even to a new ledger, which would obey it again.
        if obey is not None and message and message["ledger"] == ledger.id:
            _obey_new_commands(message, ledger, obey)

    data = {
        "name": name,
        "columns": [asdict(column) for column in grid.columns],
        "rows": list(grid.rows.items()),  # JavaScript would sort ids that look like numbers
        "typed": sorted(grid.typed),
        "faulty": sorted(grid.faulty),
        "hasOwnRows": grid.has_own_rows,
        "hasNamedRows": grid.has_named_rows,
        "isEditable": obey is not None,
        "undo": undo,
        "redo": redo,
        "status": status,
        "rowsInView": rows_in_view,
        "ledger": ledger.id,
        "acknowledged": ledger.acknowledged,
    }
    _mount(key=name, data=data, on_message_change=received)


def _obey_new_commands(
    message: dict[str, Any], ledger: _Ledger, obey: Callable[[Command], None]
) -> None:
    sender, commands = message["sender"], message["commands"]
    if commands and commands[-1]["number"] > ledger.obeyed.get(sender, 0):
        # To a run that overtakes this one, the message now looks changed. So that run comes here
        # too and waits for the lock, rather than going on with data that lacks the edit.
        message["isBeingObeyed"] = True
    with ledger.lock:
        for command in commands:
            if command["number"] > ledger.obeyed.get(sender, 0):
                obey(_parsed(command))
                ledger.obeyed[sender] = command["number"]
        obeyed = dict(ledger.obeyed)
    # An overtaken run ends at this look-up. Only a run that has yet to read its grids may
    # acknowledge, or the browser would drop an edit that the rows it is sent do not hold.
    st.session_state.get(_LEDGER, ledger).acknowledged = obeyed


def _parsed(command: dict[str, Any]) -> Command:
    match command["do"]:
        case "type":
            cells = tuple(TypedCell(**cell) for cell in command["cells"])
            return Typing(cells, tuple(command["newRows"]))
        case "delete":
            return Deleting({row: dict(texts) for row, texts in command["rows"]})
        case "undo" | "redo" as step:
            return step
    raise ValueError(f"A grid has no command {command['do']!r}.")
