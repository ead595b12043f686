"""The grids in which a planner types over what was planned, kept as a draft of the run."""

from collections.abc import Mapping, Sequence

import pandas as pd
import streamlit as st

from planner.editing.week_entries import Cell, Cells, Entries, dump_entries, parse_entries
from planner.runs import Run
from planner.ui import state
from planner.ui.editor import save_merged
from planner.ui.short_table import short_table
from planner.ui.typed_numbers import edit_numbers

_DECIMALS = 2
_READ = "next-week-entries"


def load_entries(run: Run) -> Entries:
    text = st.session_state[_READ] = state.draft(_key(run))
    return Entries() if text is None else parse_entries(text)


def keep_entries(run: Run, entries: Entries) -> None:
    save_merged(_key(run), st.session_state[_READ], dump_entries(entries))
    st.rerun()


def _key(run: Run) -> str:
    return f"next-week-{run.id}"


def edit_columns(
    heading: str,
    names: Sequence[str],
    planned: Mapping[str, Sequence[float | None]],
    typed: Mapping[str, Cells],
    key: str,
    notes: Mapping[str, str] | None = None,
) -> dict[str, Cells] | None:
    """After an edit: by column and name, the cells that differ from what was planned."""
    shown: dict[str, dict[str, Cell]] = {
        column: {
            name: value and round(value, _DECIMALS)
            for name, value in zip(names, values, strict=True)
        }
        for column, values in planned.items()
    }
    heading += " " * (heading in shown)  # a period may be called Item
    cells = {c: [typed[c].get(name, shown[c][name]) for name in names] for c in shown}
    edited = edit_numbers(
        pd.DataFrame({heading: names} | cells, dtype=object),
        lambda _, column: None if column == heading else "",
        key,
        hide_index=True,
        disabled=[heading],
        placeholder="",
        column_config={heading: st.column_config.TextColumn(pinned=True)}
        | {
            column: st.column_config.TextColumn(alignment="right", help=(notes or {}).get(column))
            for column in shown
        },
        **short_table(len(names)),
    )
    if edited is None:
        return None
    return {
        column: {
            name: cell
            for name, cell in zip(names, edited[column].tolist(), strict=True)
            if cell != shown[column][name]
        }
        for column in shown
    }
