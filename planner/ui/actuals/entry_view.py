"""Typing the actuals of a day or a shift against its lots."""

from collections.abc import Sequence
from contextlib import suppress
from datetime import date, timedelta
from functools import partial

import streamlit as st

from planner.core import wording
from planner.core.calendar import plan_start
from planner.core.plant_time import on_the_wall
from planner.planning.actuals import RECORD
from planner.planning.entering_actuals import Reporting, edit_sheet, take_rest_as_planned
from planner.plant_data.actual_entries import SHEET
from planner.plant_data.actuals_grid import actuals_grid
from planner.plant_data.actuals_sheet import ActualsSheet, sheet_of
from planner.plant_data.grid import Deleting
from planner.reports.plans_in_force import line_names
from planner.reports.shift_lots import BETWEEN_SHIFTS, LineShift, shifts_of_day
from planner.ui.editor import Editor, SaveTyping
from planner.ui.faults import show_faults
from planner.ui.grid.widget import Command
from planner.ui.text import bullets, escape

_DAYS_LOOKED_BACK = 7  # for the last one with lots
_FIRST_DAY = date(2000, 1, 1)
_ROWS_IN_VIEW = 13
_A_DAY = timedelta(days=1)


class _SheetEditor(Editor):
    """A lot's row is not deleted but left blank, which the tables' own editor knows nothing of."""

    def __init__(self, seen: Reporting, sheet: ActualsSheet) -> None:
        super().__init__(RECORD)
        self.edit_sheet = partial(edit_sheet, seen, sheet)
        self._take_rest = partial(take_rest_as_planned, seen.store, sheet)

    def take_rest(self) -> None:
        self._attempt(lambda: self._note_saved(self._take_rest()))

    def _obey(self, command: Command, sheet: str, save_typing: SaveTyping) -> None:
        if isinstance(command, Deleting):
            self._note_saved(self.edit_sheet(command))
        else:
            super()._obey(command, sheet, save_typing)


def show_entry(seen: Reporting) -> None:
    begins = plan_start(seen.planned)
    if seen.now <= begins and not seen.record.entries and not _latest_day_with_rows(seen):
        st.info(
            f"The released plan starts on {wording.moment(begins)}. From then on, report here "
            "what each shift has filled."
        )
        return
    toolbar = st.container(horizontal=True, vertical_alignment="bottom")
    with toolbar:
        day = _pick_day(seen)
        shifts = _pick_shifts(seen, day)
    if not shifts:
        st.info("No shift of this day has begun yet. Choose the day before.")
        return
    sheet = _sheet(seen, shifts)
    editor, faults = _SheetEditor(seen, sheet), seen.faults(sheet)
    toolbar.button(
        "Take the rest as planned",
        icon=":material/done_all:",
        help="Reports every blank row below as it was planned.",
        disabled=not sheet.rest_as_planned(),
        on_click=editor.take_rest,
    )
    editor.show_questions()
    st.caption(
        "Type what was filled under **Actual**, and the times if they differ. A blank ran as "
        "planned, and 0 did not run. Add anything unplanned in the last row."
        if sheet.rows
        else "Nothing was planned in this time. If something was filled, add it in the row below."
    )
    key = f"{day} {sorted({(shift.line or '', shift.name) for shift in shifts})}"
    grid = actuals_grid(sheet, seen.problem, faults)
    editor.show_grid(grid, key, SHEET, editor.edit_sheet, _ROWS_IN_VIEW)
    show_faults([fault for _, fault in faults])
    if warnings := seen.warnings(sheet):
        st.warning(bullets(warnings), icon=":material/warning:")
    if latest := _reported_until(seen):
        st.caption(escape(latest))


def _sheet(seen: Reporting, shifts: Sequence[LineShift]) -> ActualsSheet:
    spells = seen.plans_since(min(shift.start for shift in shifts))
    return sheet_of(seen.record, shifts, spells, seen.now)


def _begun(seen: Reporting, day: date) -> list[LineShift]:
    return [shift for shift in shifts_of_day(seen.planned, day) if shift.start < seen.now]


def _latest_day_with_rows(seen: Reporting) -> date | None:
    last = min(seen.now, seen.planned.periods[-1].end or seen.now).date()
    days = (last - back * _A_DAY for back in range(_DAYS_LOOKED_BACK))
    return next(
        (d for d in days if (shifts := _begun(seen, d)) and _sheet(seen, shifts).rows), None
    )


def _pick_day(seen: Reporting) -> date:
    """The day is in the address, so that a reload keeps it."""
    today, day = seen.now.date(), None
    with suppress(ValueError):
        day = min(max(date.fromisoformat(st.query_params.get("day", "")), _FIRST_DAY), today)
    day = st.session_state["actuals-day"] = day or _latest_day_with_rows(seen) or today
    if st.query_params.get("day") != str(day):
        st.query_params["day"] = str(day)

    def turn_to(other: date | None = None) -> None:
        st.query_params["day"] = str(other or st.session_state["actuals-day"] or day)

    with st.container(horizontal=True, vertical_alignment="bottom", gap="xxsmall", width="content"):
        st.button(
            "",
            icon=":material/chevron_left:",
            help="The day before",
            key="day-before",
            on_click=turn_to,
            args=(day - _A_DAY,),
        )
        st.date_input(
            f"Day: {day:%A}",
            min_value=_FIRST_DAY,
            max_value=today,
            key="actuals-day",
            on_change=turn_to,
            width=130,
        )
        st.button(
            "",
            icon=":material/chevron_right:",
            help="The day after",
            key="day-after",
            on_click=turn_to,
            args=(day + _A_DAY,),
            disabled=day >= today,
        )
    return day


def _pick_shifts(seen: Reporting, day: date) -> list[LineShift]:
    shifts = _begun(seen, day)
    line = _pick("Line", "All lines", [name for name in line_names(seen.planned) if name])
    shifts = [shift for shift in shifts if line in (None, shift.line)]
    names = (shift.name for shift in sorted(shifts, key=lambda shift: shift.start))
    name = _pick(
        "Shift", "Whole day", [n for n in dict.fromkeys(names) if n not in ("", BETWEEN_SHIFTS)]
    )
    return [shift for shift in shifts if name in (None, shift.name)]


def _pick(label: str, every: str, names: list[str]) -> str | None:
    """Return the chosen name, or ``None`` for all of them. The choice is in the address."""
    parameter, key = label.lower(), f"actuals-{label}"
    asked = st.query_params.get(parameter, "")
    chosen = st.session_state[key] = asked if asked in names else ""
    if len(names) > 1 or chosen:
        st.selectbox(
            label,
            ["", *names],
            format_func=lambda name: name or every,
            key=key,
            width=180,
            on_change=lambda: st.query_params.update({parameter: st.session_state[key]}),
        )
    return chosen or None


def _reported_until(seen: Reporting) -> str:
    ends = {span.line: on_the_wall(span.end) for span in seen.record.actuals.spans}
    lines = [line for line in line_names(seen.planned) if line in ends]
    parts = (f"{wording.moment(ends[line])}{f' on {line}' if line else ''}" for line in lines)
    return f"The latest actuals end {'; '.join(parts)}." if lines else ""
