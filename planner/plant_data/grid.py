"""A table as an editor shows it, all in text, and what a person did to it."""

from dataclasses import dataclass


@dataclass(frozen=True)
class GridColumn:
    """``options`` are suggested while typing. Any other text can be typed too."""

    id: str
    label: str
    help: str = ""
    is_number: bool = False
    is_editable: bool = True
    options: tuple[str, ...] = ()


@dataclass(frozen=True)
class Grid:
    """``rows`` holds each row's texts, one for each column, under the row's id.

    Unless ``has_own_rows``, the rows are those of another table: none can be added or deleted.
    If it ``has_named_rows``, the first column names them, and a paste finds them by that. The
    cells in ``typed`` and in ``faulty``, each given by its row's and its column's id, stand out.
    """

    columns: tuple[GridColumn, ...]
    rows: dict[str, list[str]]
    has_own_rows: bool = False
    has_named_rows: bool = True
    typed: frozenset[tuple[str, str]] = frozenset()
    faulty: frozenset[tuple[str, str]] = frozenset()


@dataclass(frozen=True)
class TypedCell:
    """``was`` is the text that the person saw in the cell when they began to replace it."""

    row: str
    column: str
    was: str
    text: str


@dataclass(frozen=True)
class Typing:
    """One entry, paste or clearing. ``new_rows`` are the ids of the rows that it adds."""

    cells: tuple[TypedCell, ...]
    new_rows: tuple[str, ...] = ()


@dataclass(frozen=True)
class Deleting:
    """``rows`` holds, for each row to delete, the texts that the person saw in it by column."""

    rows: dict[str, dict[str, str]]
