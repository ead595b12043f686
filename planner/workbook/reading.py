"""What an upload gave: the tables, the problem, and all that the planner should be told."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TypeAlias

from planner.core.errors import Fault
from planner.core.problem import Actual, Problem
from planner.workbook.meanings import FILTER
from planner.workbook.problem_rows import Plain
from planner.workbook.profiles import Profile

Source: TypeAlias = str | Path | tuple[str, bytes]  # a path, or a file's name and content
Tables: TypeAlias = dict[str, Plain]
Choices: TypeAlias = Mapping[str, str]  # a Question's key or topic -> an option

ADD_UP = "Add them up"


@dataclass(frozen=True)
class Question:
    """Something that a file leaves open. Load again with ``choices[key]`` one of ``options``.

    An answered question is asked again, so that ``answer`` can be changed. ``suggestion`` is the
    option nearest in spelling, if one is near; it is never applied unasked. If one ``is_needed``,
    the upload fails until it is answered. An answer under ``topic`` holds for every file.

    One that ``is_in_mapping`` is about the table, a column or its rows, and a ``FileTable`` shows
    it. The answer to one that ``is_remembered`` goes into the table's profile. Before there were
    profiles, it was kept under ``memory_key``.
    """

    key: str
    text: str
    options: tuple[str, ...]
    suggestion: str | None = None
    topic: str = ""
    is_needed: bool = False
    answer: str | None = None
    is_in_mapping: bool = False
    is_remembered: bool = False
    is_from_profile: bool = False
    memory_key: str | None = None


@dataclass(frozen=True, kw_only=True)
class ColumnValue:
    """One of the values in a column that says which rows count, or what their unit is.

    ``answer`` is what becomes of its rows. It is blank while that is open.
    """

    text: str
    rows: int
    quantity: float | None
    answer: str


@dataclass(frozen=True, kw_only=True)
class FileColumn:
    """A column as it was read. Its ``meaning`` is blank while the planner has yet to give one.

    ``doubt`` says why it could change the numbers. ``unit`` is the one that it was read in.
    """

    header: str
    samples: tuple[str, ...]
    meaning: str
    meanings: tuple[str, ...]
    is_read: bool  # as a column of the table, which no second one can be
    unit: str = ""
    units: tuple[str, ...] = ()
    doubt: str = ""
    values: tuple[ColumnValue, ...] = ()


@dataclass(frozen=True, kw_only=True)
class FileTable:
    """A table in a file, and how it was read. ``key`` and a topic make the key of a choice.

    ``profile`` would read it so again, and ``matched`` is the one that it was read with, if any.
    Unless that ``is_its_own``, it is another export's, and stays as it is.
    ``total`` is its quantity, where that can be added up.
    """

    key: str
    place: str
    table: str
    is_template: bool
    doubt: str
    columns: tuple[FileColumn, ...]
    missing: tuple[str, ...]  # the required columns that none of them is read as
    rows: int
    total: float | None
    left_out: tuple[str, ...]
    profile: Profile
    matched: Profile | None
    is_its_own: bool
    column_changes: tuple[str, ...]
    total_warning: str

    @property
    def differences(self) -> tuple[str, ...]:
        """The ways in which it differs from the last table that its profile read."""
        return (*self.column_changes, *filter(None, [self.total_warning]))

    @property
    def open_columns(self) -> tuple[str, ...]:
        """The headers of the columns that still lack a meaning, or a word on which rows count."""
        return tuple(
            column.header
            for column in self.columns
            if not column.meaning
            or (column.meaning == FILTER and not all(v.answer for v in column.values))
        )

    @property
    def is_open(self) -> bool:
        return not self.table or bool(self.open_columns)

    @property
    def is_known(self) -> bool:
        """Whether its profile has settled all there is to it."""
        return self.is_its_own and not (self.differences or self.is_open)


@dataclass(frozen=True)
class Understood:
    """One uploaded sheet: the ``table`` it was read as, and a line on its size and form.

    ``headers`` are as the file has them, read or not, without the periods or items across a wide
    table. For Settings they are the settings' names. ``rows`` leaves out totals and notes.
    """

    table: str
    file: str
    sheet: str
    summary: str
    headers: tuple[str, ...]
    rows: int


@dataclass(frozen=True)
class RowPlace:
    """Where a row stands. ``cells`` has the address of each column that the file has."""

    file: str
    sheet: str
    cells: Mapping[str, str]


@dataclass(frozen=True)
class ActualsReading:
    """The distinct rows of all uploaded Actuals, in the files' order, and the place of each.

    Times are the plant's and have no zone. In an hour that repeats, ``fold`` tells which pass.
    """

    rows: tuple[Actual, ...] = ()
    places: tuple[RowPlace, ...] = ()

    def located(self, faults: Iterable[Fault]) -> tuple[Fault, ...]:
        """Return the faults with the file, sheet and cell of their ``record`` and ``column``."""
        return tuple(map(self._located, faults))

    def _located(self, fault: Fault) -> Fault:
        if fault.record is None:
            return fault
        place = self.places[fault.record]
        cell = place.cells.get(fault.column, place.cells["Item"])
        return replace(fault, file=place.file, sheet=place.sheet, cell=cell)


@dataclass(frozen=True, kw_only=True)
class Reading:
    """The outcome of ``load``.

    Not ``is_readable``: the upload failed; show ``faults`` and keep the current data. Readable
    with no ``problem``: take ``tables`` to the editor, where ``faults`` say what is left to fill
    in or correct. ``laid_out`` names the tables that nobody gave, which are there blank.
    ``actuals`` are empty unless the files were loaded for a replan.
    """

    problem: Problem | None
    is_readable: bool
    faults: tuple[Fault, ...]
    notices: tuple[str, ...]
    understood: tuple[Understood, ...]
    file_tables: tuple[FileTable, ...]
    questions: tuple[Question, ...]
    laid_out: tuple[str, ...]
    actuals: ActualsReading
    make_tables: Callable[[], Tables] = field(repr=False, compare=False)

    @property
    def given(self) -> frozenset[str]:
        """The tables that the files hold, even with only their headers."""
        return frozenset(sheet.table for sheet in self.understood)

    @property
    def to_confirm(self) -> tuple[FileTable, ...]:
        """The tables that are not the template's own, which the planner sees before they count."""
        return tuple(table for table in self.file_tables if not table.is_template)

    @property
    def open_questions(self) -> tuple[Question, ...]:
        return tuple(q for q in self.questions if q.is_needed and q.answer is None)

    @cached_property
    def tables(self) -> Tables:
        """Every sheet, with what could be read. They are made only when they are asked for."""
        return self.make_tables()
