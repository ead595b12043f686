"""The form's grids and fields. Each saves what is typed at once, so a reload loses nothing."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import streamlit as st

from planner.planning import week_entries
from planner.planning.next_week import EndedWeek
from planner.plant_data import week_sheets
from planner.plant_data.cells import VALUE, Address, Value
from planner.plant_data.grid import Grid, GridColumn
from planner.plant_data.typed_values import text_of
from planner.ui import state
from planner.ui.editor import Editor
from planner.workbook import schema

_DECIMALS = 2
_ROWS_IN_VIEW = 8


@dataclass(frozen=True)
class PlannedColumn:
    """A column of the plan's figures, one for each row, to be typed over."""

    id: str
    label: str
    values: Sequence[float | None]
    help: str = ""


@dataclass
class _Field:
    """A field's widget is made anew, under the next number, when someone else sets the field."""

    number: int
    stored: Value


class WeekForm:
    def __init__(self, ended: EndedWeek) -> None:
        self.ended, self.editor = ended, Editor(ended.document)
        self.entries = week_entries.entries_of(ended)

    def heading(self, step: int, title: str) -> str:
        """Return a step's numbered title. A period that is kept has no first step."""
        return f"{step - self.ended.is_kept}. {title}"

    def show_grid(
        self, sheet: str, listing: str, names: Sequence[str], columns: Sequence[PlannedColumn]
    ) -> None:
        """Draw a row for each of these names in the table ``listing``. Typed cells are bold."""
        ids, typed = self.ended.rows.ids(listing), self.ended.typed.data
        rows, marked, faulty = {}, set(), set()
        for index, name in enumerate(names):
            row, texts = ids[name], [name]
            for column in columns:
                planned, value = column.values[index], typed.value(Address(sheet, row, column.id))
                if value is None:
                    value = None if planned is None else float(round(planned, _DECIMALS))
                else:
                    marked.add((row, column.id))
                if isinstance(value, str):
                    faulty.add((row, column.id))
                texts.append(text_of(value, typed))
            rows[row] = texts
        heads = [GridColumn("name", schema.LISTS[listing], is_editable=False)]
        heads += [GridColumn(c.id, c.label, c.help, is_number=True) for c in columns]
        grid = Grid(tuple(heads), rows, typed=frozenset(marked), faulty=frozenset(faulty))
        save_typing = partial(week_entries.type_amounts, state.store(), self.ended, sheet)
        self.editor.show_grid(grid, sheet, sheet, save_typing, _ROWS_IN_VIEW)

    def field(
        self,
        label: str,
        usual: Any,
        read: Callable[[Any], Any],
        sheet: str = week_sheets.CHOICES,
        write: Callable[[Any], Value] | None = None,
    ) -> tuple[Any, Mapping[str, Any]]:
        """Return a field's value, and the arguments that make its widget save a new one.

        ``read`` turns what is stored into the widget's value, and ``write`` does the opposite.
        """
        address = Address(sheet, label, VALUE)
        stored, name = self.ended.typed.data.value(address), f"{self.ended.document.name}-{label}"
        known: _Field = st.session_state.setdefault(f"field-{name}", _Field(0, stored))
        if known.stored != stored:
            known.number, known.stored = known.number + 1, stored
        key = f"{name}-{known.number}-{usual}"

        def save() -> None:
            before, known.stored = known.stored, (write or _stored)(st.session_state[key])
            self.editor.save(week_entries.setting_field(self.ended, address, before, known.stored))

        value = usual if stored is None else None if stored == "" else read(stored)
        return value, {"key": key, "on_change": save}

    def yes_no_field(self, label: str, usual: bool) -> tuple[bool, Mapping[str, Any]]:
        return self.field(label, usual, lambda word: word == "yes")

    def switch(self, label: str, usual: bool, field: str = "", **widget: Any) -> bool:
        """Draw a switch. It is saved under its label, unless the ``field`` has another name."""
        value, saving = self.yes_no_field(field or label, usual)
        return st.toggle(label, value, **saving, **widget)


def _stored(value: Any) -> Value:
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, int | float):
        return float(value)
    return "" if value is None else str(value)
