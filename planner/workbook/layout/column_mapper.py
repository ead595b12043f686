"""Takes the planner's word on what each column is, and fills in those that a table lacks."""

from collections.abc import Callable, Iterable, Sequence
from functools import partial
from itertools import islice
from typing import Any

from planner.workbook import meanings, schema
from planner.workbook.cells.dates import read_clock, read_weekdays, readings_of
from planner.workbook.cells.names import Names, fold, label, nearest, quoted
from planner.workbook.cells.numbers import BadValue, looks_numeric
from planner.workbook.cells.units import split_brackets
from planner.workbook.formats.grid import Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import only_describes, words_in
from planner.workbook.layout.vocabulary import (
    column_for,
    is_note_column,
    key_of,
    names_items,
    offered,
    rank_as,
)
from planner.workbook.meanings import KEEP, LEAVE_OUT
from planner.workbook.problem_rows import attribute_name
from planner.workbook.profiles import Profile, column_topic, unit_topic
from planner.workbook.schema import Column

NEAR_MISS = 0.8
OF_ITEMS = (schema.DEMAND, *schema.ITEM_LISTS)
_LONGEST_COUNTER = 3  # digits
_ROWS_SEARCHED = 200
_READERS: dict[str, Callable[[Any], object]] = {
    "clock": read_clock,
    "weekday": read_weekdays,
    "moment": readings_of,
}


class ColumnMapper:
    """The ``headings`` of a table in a file, and the ``known`` columns that they may be read as."""

    def __init__(
        self, table: str, headings: list[Heading], known: Sequence[Column], origin: Origin, log: Log
    ) -> None:
        self.table, self.headings, self.origin, self._log = table, headings, origin, log
        self.known = {column.name: column for column in known}

    @property
    def left_over(self) -> list[Heading]:
        return [heading for heading in self.headings if heading.is_left_over]

    def find(self, meaning: str) -> Heading | None:
        return next((heading for heading in self.headings if heading.meaning == meaning), None)

    def give(self, heading: Heading, meaning: str, others_become: str = "") -> None:
        """Read the heading so, in place of any other that was read as that column."""
        column = self.known.get(meaning)
        for other in (h for h in self.headings if column and h.column == column):
            other.column, other.role, other.is_chosen = None, others_become, False
        heading.column, heading.role = column, "" if column else meaning
        heading.rank = 0 if column and rank_as(heading.text, column) == 0 else 1

    def take_choices(self) -> None:
        """Follow the profile, and then the choices for this reading, which win over it."""
        options = [*offered(self.known.values()), *meanings.roles_in(self.table), LEAVE_OUT]
        log, origin, chosen = self._log, self.origin, []
        for heading in self.headings:
            # An answer for all files is meant for the columns that the reader does not know.
            topic, by_topic = column_topic(heading.name), heading.column is None
            if meaning := log.chosen(origin, topic, options, by_topic=by_topic):
                chosen.append((bool(log.given(origin, topic, by_topic=by_topic)), heading, meaning))
        for is_given, heading, meaning in sorted(chosen, key=lambda entry: entry[0]):
            self.give(heading, meaning, LEAVE_OUT if is_given else "")
            heading.is_chosen = True
        if not log.accepts_suggestions and (profile := log.matched.get(origin)):
            self._require_roles(profile)

    def _require_roles(self, profile: Profile) -> None:
        """Without its status or its units, the same export would give other numbers."""
        roles = set(meanings.roles_in(self.table)) - {KEEP} | {"Unit", meanings.BASE_QUANTITY.name}
        here = {fold(heading.name) for heading in self.headings}
        for header, meaning in profile.meanings.items():
            is_telling = meaning in roles or profile.answer(unit_topic(header))
            if is_telling and fold(header) not in here:
                doubt = f"The profile {quoted(profile.name)} needs the column {quoted(header)}."
                edit, options = "Export it with that column.", ["Go on without it"]
                topic, cell = f"missing {header}", self.headings[0].cell
                self._log.insist(self.origin, cell, topic, doubt, options, edit, remember=False)

    def confirm(
        self, heading: Heading, doubt: str, options: Sequence[str], suggestion: str | None = None
    ) -> None:
        """Have the planner give a column one of these meanings, or set it aside."""
        heading.doubt = doubt
        edit = "Say what it means, or take it out of the file."
        topic, options = column_topic(heading.name), [*options, LEAVE_OUT]
        answer = self._log.insist(
            self.origin, heading.cell, topic, doubt, options, edit, suggestion, in_mapping=True
        )
        if answer:
            self.give(heading, answer, LEAVE_OUT)
        else:
            heading.is_open = True

    def find_by_names(self, name: str, names: Names) -> None:
        """Read the one column that holds these names as ``name``, unless one is so headed."""
        own = self.find(name)
        if own and (own.is_chosen or share_of(own.values.values(), names)):
            return
        fitting = [h for h in self.left_over if share_of(h.values.values(), names) > 0.5]
        if len(fitting) == 1:
            self.give(fitting[0], name)

    def find_the_missing(self) -> None:
        """Look for a quantity under its name in any language. Values give only a suggestion.

        A table with no known column would count as empty, so it is asked about in any case.
        """
        is_asked = self._log.accepts_suggestions or not any(h.column for h in self.headings)
        for column in (
            c
            for c in self.known.values()
            if meanings.is_needed(self.table, c) and not self.find(c.name)
        ):
            fitting = []
            if column.name in ("Quantity", "Per unit"):
                fitting = [h for h in self.left_over if are_all(h, looks_numeric)]
                named = [h for h in fitting if words_in(h.name) & hints.QUANTITY]
                if len(plain := [h for h in named if words_in(h.name) <= hints.QUANTITY]) == 1:
                    self.give(plain[0], column.name)
                    continue
                fitting = [h for h in fitting if not (only_describes(h.name) or holds_ids(h))]
                fitting = sorted(
                    named or fitting, key=lambda h: not words_in(h.name) & hints.STILL_DUE
                )
            elif column.kind in _READERS:
                fitting = [
                    h
                    for h in self.left_over
                    if are_all(h, partial(_is_read_by, _READERS[column.kind]))
                ]
            elif column.name == "Order":
                fitting = list(filter(holds_ids, self.left_over))
            if fitting and is_asked:
                doubt = f"No header says {column.name}, but these values look like it."
                self.confirm(fitting[0], doubt, [column.name], column.name)

    def tell_of_unread(self) -> None:
        """Give a notice of each column that was not used, and offer those that the table lacks."""
        origin, known, log = self.origin, self.known, self._log
        free = [name for name in offered(known.values()) if not self.find(name)]
        lacks_a_column = any(known[name].required and not known[name].unless for name in free)
        unread = ("", KEEP, *([meanings.ROW_UNIT] if lacks_a_column else []))
        for heading in (
            h for h in self.headings if h.role in unread and h.meaning == h.role and not h.is_open
        ):
            text, topic, is_kept = heading.text, column_topic(heading.name), heading.role == KEEP
            if log.said(origin, topic) or (is_kept and attribute_name(text) != text):
                continue  # a download says so of an attribute that has a column's name
            near = nearest(split_brackets(text)[0], free, NEAR_MISS)
            near = near or next((name for name in free if key_of(name) < key_of(text)), None)
            if "Initial stock" in free and column_for(f"initial {text}", [known["Initial stock"]]):
                near = "Initial stock"  # a bare "Stock" is too loose to be read unasked
            if self.table in OF_ITEMS and names_items(text):
                near, heading.is_unknown = "Item" if "Item" in free else None, False
            elif is_kept:
                heading.is_unknown = bool(near or any(map(looks_numeric, heading.values.values())))
            else:
                heading.is_unknown = not (is_note_column(text) or heading.role)
            if heading.is_unknown:
                fate = "is kept only as an attribute" if is_kept else "was not used"
                likely = near or nearest(text, free, 0.5)
                hint = f" If you meant '{likely}', rename it." if likely else ""
                log.remark(
                    origin,
                    f"The column {quoted(text)} is not known and {fate}.{hint}",
                    heading.cell,
                )
            if log.accepts_suggestions and only_describes(text):
                continue
            if near and log.accepts_suggestions:
                heading.doubt = (
                    f"The header {quoted(text)} is close to {near}. If it is that, say so."
                )
            elif free and (heading.is_unknown or lacks_a_column):
                question = f"The column {quoted(text)} is not recognised."
                options = [*free, KEEP if is_kept else LEAVE_OUT]
                log.ask(origin, topic, question, options, near, in_mapping=True)


def share_of(values: Iterable[Any], names: Names) -> float:
    """Return the share of the first values that are among the names."""
    texts = list(filter(None, map(label, islice(values, _ROWS_SEARCHED))))
    # An order's line 10 is no sign of the item 10.
    telling = (text for text in texts if not text.isdigit() or len(text) > _LONGEST_COUNTER)
    return sum(bool(names.find(text)) for text in telling) / max(len(texts), 1)


def holds_ids(heading: Heading) -> bool:
    """Return whether the values are codes of one length with digits, as orders' numbers are."""
    texts = {label(value) for value in heading.values.values()}
    lengths = set(map(len, texts))
    if not texts or max(lengths) - min(lengths) > 1 or any(map(readings_of, texts)):
        return False
    if all(map(looks_numeric, texts)):
        return all(text.isdigit() for text in texts) and len(lengths) == 1 and min(lengths) > 4
    return all(" " not in text and any(map(str.isdigit, text)) for text in texts)


def _is_read_by(read: Callable[[Any], object], value: Any) -> bool:
    try:
        return read(value) != {} and not label(value).isdigit()
    except BadValue:
        return False


def are_all(heading: Heading, test: Callable[[Any], bool]) -> bool:
    """A repeated header or a note among the values does not count against it."""
    values = heading.values.values()
    return bool(values) and sum(map(test, values)) >= 0.8 * len(values)
