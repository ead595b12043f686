"""Shows what each table in an upload is taken for, and lets the planner correct it in place."""

from collections.abc import Sequence

import streamlit as st

from planner.core import wording
from planner.ui.data import questions
from planner.ui.text import bullets, escape
from planner.workbook import Choices, FileTable, Question, schema
from planner.workbook.meanings import COUNT, FILTER, LEAVE_OUT, LEAVE_ROWS_OUT, TABLES
from planner.workbook.profiles import NAME, TABLE, column_topic, rows_topic, unit_topic
from planner.workbook.reading import ColumnValue, FileColumn

_WIDTHS = (2.5, 5, 2.5, 2)
_DECISIONS = {COUNT: "Count", LEAVE_ROWS_OUT: "Leave out"}
_MARK = ":orange[:material/help:] "
_WHAT_IT_HOLDS = {
    schema.DEMAND: "Demand: a forecast, by period",
    schema.ORDERS: "Orders: customers' open orders, by the day",
    schema.STOCK_ON_HAND: "Stock on hand: finished goods",
    schema.PINS: "Pins: work orders that the plan must keep",
    schema.DELIVERIES: "Deliveries: materials on order",
    schema.MATERIALS: "Materials: their stock and lead times",
    schema.ACTUALS: "Actuals: what the lines filled",
}
AS_IN_THE_FILE = "As the file says"
_LONGEST_SAMPLE = 24
_FACTOR_HELP = "If the unit is not listed, type a factor, such as x 24 or / 6."


def ask(
    tables: Sequence[FileTable],
    asked: Sequence[Question],
    given: Choices,
    key: str,
    *,
    is_in_use: bool = False,
) -> dict[str, str]:
    """Draw the tables and the further questions. Return the ``given`` choices with the new ones."""
    choices = dict(given)
    for table in tables:
        choices = _Form(table, choices, key).show(is_in_use)
    # A needed question about the mapping shows at its column, unless none of them is open.
    has_place = any(table.is_open for table in tables)
    others = [
        q
        for q in asked
        if not (tables and q.is_in_mapping) or (q.is_needed and not q.answer and not has_place)
    ]
    return questions.ask(others, choices, key)


def confirm_label(tables: Sequence[FileTable]) -> str:
    return "Take it in" if all(table.is_known for table in tables) else "Confirm and take it in"


def in_words(table: FileTable) -> str:
    """Return what the table is read as, with its size and all that is left out of it."""
    if table.table in ("", LEAVE_OUT):
        return f"{table.place}: {'not used' if table.table else 'not known yet'}"
    size = wording.count(table.rows, "row")
    if table.total is not None:
        size += f" with a quantity of {wording.number(table.total)}"
    return f"{table.place}: {table.table}, {size}"


def notes(tables: Sequence[FileTable], asked: Sequence[Question]) -> list[str]:
    """Return the answers that were given and the rows that were left out, in words."""
    answers = [f"{q.text} Answered: {q.answer}." for q in asked if q.answer and not q.is_in_mapping]
    return answers + [f"{t.place}: Left out: {words}." for t in tables for words in t.left_out]


class _Form:
    """One table's widgets. Each has its value in its key, so that it shows every new reading."""

    def __init__(self, table: FileTable, choices: dict[str, str], key: str) -> None:
        self._table, self._choices, self._key = table, choices, key

    def show(self, is_in_use: bool) -> dict[str, str]:
        table = self._table
        is_settled = is_in_use or table.is_known
        if is_settled:
            profile = f" Profile: {escape(table.profile.name)}." if table.is_its_own else ""
            st.markdown(f"**{escape(in_words(table))}.**{profile}")
            self._show_left_out()
        # The title stays the same, or the fold would shut while its owner works in it.
        title = f"How {escape(table.place)} is read"
        opened = f"{self._key}-{table.key}-opened"
        st.session_state[opened] = st.session_state.get(opened) or not is_settled
        is_unused = table.table == LEAVE_OUT and not table.doubt
        with st.expander(title, expanded=st.session_state[opened] and not (is_in_use or is_unused)):
            if table.differences and not is_in_use:
                heading = f"This differs from the profile {escape(table.profile.name)}"
                st.warning(
                    f"**{heading}**\n\n{bullets(table.differences)}", icon=":material/difference:"
                )
            if table.matched and not (table.is_its_own or is_in_use):
                st.caption(f"This is filled in from the profile {escape(table.matched.name)}.")
            self._ask_for_table(is_in_use)
            if not is_settled:
                self._show_left_out()
            if table.missing and not is_in_use:
                st.markdown(f"{_MARK}No column means {', '.join(table.missing)} yet.")
            if table.open_columns:
                names = escape(wording.first_few(table.open_columns))
                st.markdown(f"{_MARK}Still to settle below: **{names}**.")
            if table.columns:
                for box, name in zip(
                    st.columns(_WIDTHS), ("Column", "Values", "Means", "Unit"), strict=True
                ):
                    box.caption(name)
            # What was open at first stays on top, so that no row moves under the pointer.
            first = st.session_state.setdefault(
                f"{self._key}-{table.key}-{table.table}-first", table.open_columns
            )
            for column in sorted(table.columns, key=lambda column: column.header not in first):
                self._ask_for_column(column)
        return self._choices

    def _show_left_out(self) -> None:
        for words in self._table.left_out:
            st.markdown(f":orange[:material/filter_alt:] Left out: {escape(words)}.")

    def _ask_for_table(self, is_in_use: bool) -> None:
        table = self._table
        if table.doubt:
            st.markdown(f"{_MARK}{escape(table.doubt)}")
        with st.container(horizontal=True, vertical_alignment="bottom"):
            before = self._choices.get(table.key + TABLE)
            self._pick("It holds", TABLE, table.table, (*TABLES, LEAVE_OUT), "visible", width=360)
            if self._choices.get(table.key + TABLE) != before:  # its columns mean other things now
                own = (key for key in self._choices if key.startswith(table.key))
                for key in [key for key in own if key != table.key + TABLE]:
                    del self._choices[key]
            if not is_in_use:
                key = f"{self._key}-{table.key}-{table.profile.name}"
                name = st.text_input("Remember it as", table.profile.name, 80, key, width=300)
                if name.strip() not in ("", table.profile.name):
                    self._choices[table.key + NAME] = name
            if table.table in TABLES:
                st.markdown(f"**{escape(in_words(table).rpartition(': ')[2])}**", width="stretch")

    def _ask_for_column(self, column: FileColumn) -> None:
        name, values, meaning, unit = st.columns(_WIDTHS, vertical_alignment="center")
        mark = _MARK if column.doubt else ""
        name.markdown(f"{mark}**{escape(column.header)}**")
        samples = (
            text if len(text) <= _LONGEST_SAMPLE else f"{text[:_LONGEST_SAMPLE]}…"
            for text in column.samples
        )
        doubt = f"  \n:orange[{escape(column.doubt)}]" if column.doubt else ""
        values.markdown(f":small[:gray[{escape(' · '.join(samples)) or 'All blank'}]]{doubt}")
        if self._table.table not in TABLES:
            return
        header = column.header
        with meaning:
            self._pick(
                f"Meaning of {header}", column_topic(header), column.meaning, column.meanings
            )
        if column.units:
            with unit:
                self._pick_unit(f"Unit of {header}", unit_topic(header), column.unit, column.units)
        if column.meaning == FILTER:
            self._ask_which_count(column)
        elif column.values:
            with st.container(horizontal=True, vertical_alignment="bottom"):
                for value in column.values:
                    label = f"{value.text}: {wording.count(value.rows, 'row')}"
                    self._pick_unit(
                        label, unit_topic(header, value.text), value.answer, (), "visible", 180
                    )

    def _ask_which_count(self, column: FileColumn) -> None:
        with st.container(horizontal=True, vertical_alignment="bottom", border=True):
            for value in column.values:
                topic = rows_topic(column.header, value.text)
                decision = st.segmented_control(
                    _value_label(value),
                    list(_DECISIONS),
                    default=value.answer or None,
                    format_func=_DECISIONS.__getitem__,
                    key=self._widget(topic, value.answer),
                )
                if decision and decision != value.answer:
                    self._choices[self._table.key + topic] = decision
            undecided = [value for value in column.values if not value.answer]
            key = self._widget(column_topic(column.header), "rest")
            if len(undecided) > 1 and st.button("Count the rest", key):
                for value in undecided:
                    self._choices[self._table.key + rows_topic(column.header, value.text)] = COUNT

    def _pick(
        self,
        label: str,
        topic: str,
        current: str,
        options: Sequence[str],
        visibility: questions.Visibility = "collapsed",
        width: int | None = None,
    ) -> None:
        picked = st.selectbox(
            escape(label),
            options,
            options.index(current) if current in options else None,
            format_func=lambda option: (
                _WHAT_IT_HOLDS.get(option, option) if topic == TABLE else option
            ),
            placeholder="Pick one",
            key=self._widget(topic, current),
            label_visibility=visibility,
            width=width or "stretch",
        )
        if picked and picked != current:
            self._release(picked)
            self._choices[self._table.key + topic] = picked

    def _release(self, meaning: str) -> None:
        """An earlier choice of that meaning for another column gives way to the new one."""
        for column in self._table.columns:
            if column.meaning == meaning and column.is_read:
                self._choices[self._table.key + column_topic(column.header)] = LEAVE_OUT

    def _pick_unit(
        self,
        label: str,
        topic: str,
        current: str,
        units: Sequence[str],
        visibility: questions.Visibility = "collapsed",
        width: int | None = None,
    ) -> None:
        options = list(dict.fromkeys([AS_IN_THE_FILE, *units, current or AS_IN_THE_FILE]))
        picked = st.selectbox(
            escape(label),
            options,
            options.index(current or AS_IN_THE_FILE),
            key=self._widget(topic, current),
            help=_FACTOR_HELP,
            placeholder="Or type x 24",
            label_visibility=visibility,
            accept_new_options=True,
            width=width or "stretch",
        )
        if picked and picked != (current or AS_IN_THE_FILE):
            self._choices[self._table.key + topic] = "" if picked == AS_IN_THE_FILE else picked

    def _widget(self, topic: str, value: str) -> str:
        choice = self._table.key + topic
        return f"{self._key}-{choice}-{value}-{self._choices.get(choice)}"


def _value_label(value: ColumnValue) -> str:
    size = wording.count(value.rows, "row")
    if value.quantity is not None:
        size += f", {wording.number(value.quantity)}"
    mark = "" if value.answer else _MARK
    return f"{mark}**{escape(value.text)}** ({size})"
