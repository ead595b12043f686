"""A sheet's filled cells, whatever the file's format. Sparse, so a far-away cell costs nothing."""

from dataclasses import dataclass, field
from datetime import date
from typing import Any, NamedTuple

from planner.core.errors import Fault, InputError
from planner.workbook.formats import limits


@dataclass(frozen=True)
class Unreadable:
    """A cell that looks filled but has no value: an error, or a formula never worked out."""

    reason: str
    remedy: str

    def __str__(self) -> str:
        return self.reason


UNSAVED_FORMULA = Unreadable(
    "a formula with no saved value",
    "Open the file in Excel or LibreOffice, recalculate and save it, or type the value.",
)


def error_value(code: str) -> Unreadable:
    return Unreadable(f"the error {code}", "Mend the formula, or type the value.")


class Padded(int):
    """A number formatted with leading zeros, which as a code is 007 and not 7."""

    digits: int

    def __str__(self) -> str:
        return f"{int(self):0{self.digits}}"


class Shown(float):
    """A number whose format shows a ``unit`` beside it, or shows it divided by ``divisor``."""

    unit = ""
    divisor = 1


def shown_with(number: float, unit: str, divisor: int = 1) -> Shown:
    shown = Shown(number)
    shown.unit, shown.divisor = unit, divisor
    return shown


class Derived(NamedTuple):
    """A quantity that other cells of its row change. It is ``value`` less the ``parts``, times
    ``factor``.
    """

    value: Any
    parts: tuple[Any, ...] = ()
    factor: float = 1.0

    @classmethod
    def of(cls, value: Any, *parts: Any, factor: float = 1.0) -> "Derived":
        own = value if isinstance(value, Derived) else cls(value)
        return cls(own.value, own.parts + parts, own.factor * factor)


class Month(date):
    """A date whose format shows no day."""


class MonthNumber(str):
    """A bare number under the header Month, which is no week's number."""

    __slots__ = ()


class Cell(NamedTuple):
    """Rows and columns count from 1. Both are 0 for a cell of the editor."""

    value: Any
    row: int = 0
    column: int = 0

    @property
    def address(self) -> str:
        letters, rest = "", self.column
        while rest:
            rest, letter = divmod(rest - 1, 26)
            letters = chr(ord("A") + letter) + letters
        return f"{letters}{self.row}" if self.row else ""


BLANK = Cell(None)


@dataclass(frozen=True)
class Origin:
    """Where a table comes from. ``file`` is empty for the editor, ``sheet`` for a text file.

    On a sheet that holds several tables, ``block`` counts them from 1.
    """

    file: str = ""
    sheet: str = ""
    separator: str = ""
    block: int = 0

    def __str__(self) -> str:
        return ", ".join(filter(None, (self.file, self.sheet and f"sheet {self.sheet}")))

    def refusal(self, message: str, remedy: str, cell: Cell = BLANK) -> InputError:
        place = {"file": self.file, "sheet": self.sheet, "cell": cell.address}
        return InputError([Fault(message=message, remedy=remedy, record=None, **place)])


@dataclass
class Grid:
    """``merged`` holds (top, left, bottom, right); ``room`` is how many cells may still come.

    ``title`` stands for the sheet's name where the sheet holds several tables. ``read_as``
    has the header that a cell stands for, where the values under it have shown that. The
    ``continued`` rows had nothing in the table's first column, as an order's further lines.
    """

    origin: Origin
    hidden: bool = False
    room: int = limits.MAX_CELLS
    rows: dict[int, dict[int, Any]] = field(default_factory=dict)
    merged: list[tuple[int, int, int, int]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: set[int] = field(default_factory=set)
    has_filter: bool = False
    title: str | None = None
    read_as: dict[tuple[int, int], str] = field(default_factory=dict)
    continued: set[int] = field(default_factory=set)

    @property
    def name(self) -> str:
        return self.origin.sheet if self.title is None else self.title

    def hide_columns(self, first: int, last: int) -> None:
        self.hidden_columns.update(range(max(first, 1), min(last, limits.MAX_COLUMN) + 1))

    def put(self, row: int, column: int, value: Any) -> None:
        if value is None or (isinstance(value, str) and not value.strip(_NOTHING)):
            return
        if row > limits.MAX_ROW or column > limits.MAX_COLUMN:
            message = (
                f"This cell lies beyond the limit of {limits.MAX_ROW:,} rows and "
                f"{limits.MAX_COLUMN:,} columns."
            )
            remedy = "Delete it (Ctrl+End goes there) and save the file again."
            raise self.origin.refusal(message, remedy, Cell(value, row, column))
        self.room -= 1
        if self.room < 0:
            raise too_many_cells(self.origin)
        self.rows.setdefault(row, {})[column] = value

    def cell(self, row: int, column: int) -> Cell:
        return Cell(self.rows.get(row, {}).get(column), row, column)

    def cells(self, row: int) -> list[Cell]:
        return [Cell(value, row, column) for column, value in sorted(self.rows[row].items())]


_NOTHING = " \t\r\n\xa0\u202f\u3000\u200b\ufeff"


def password_protected(origin: Origin) -> InputError:
    return origin.refusal("The file is password-protected.", "Save a copy without the password.")


def wrong_kind(origin: Origin, kind: str) -> InputError:
    remedy = "Open it in Excel and save it as an .xlsx workbook or as CSV."
    return origin.refusal(f"This is {kind}, which the planner cannot read.", remedy)


def too_many_cells(origin: Origin) -> InputError:
    message = f"The file has more than the limit of {limits.MAX_CELLS:,} filled cells."
    return origin.refusal(message, "Copy the planning tables into a file of their own.")
