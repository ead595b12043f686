"""Fills a workbook's grids, and keeps what a small file can ask for within the limits."""

from typing import Any

from planner.workbook.formats import limits
from planner.workbook.formats.grid import Cell, Grid, Origin


class Sheets:
    """All methods act on ``grid``, the sheet that was begun last. The limits are for the file."""

    grid: Grid

    def __init__(self, origin: Origin) -> None:
        self._origin = origin
        self._room = limits.MAX_CELLS
        self._count = self._characters = self._merged = 0

    def begin(self, name: str, hidden: bool) -> Grid:
        self._count += 1
        self._require(self._count, limits.MAX_SHEETS, "sheets")
        self.grid = Grid(Origin(self._origin.file, name[: limits.MAX_LABEL]), hidden, self._room)
        return self.grid

    def put(self, row: int, column: int, value: Any) -> bool:
        """Return whether the value fills the cell."""
        if value is None:
            return False
        if row < 1 or column < 1:
            raise ValueError("a cell lies before the first")
        if isinstance(value, str):
            if len(value) > limits.MAX_TEXT:
                message = f"This cell has more than the limit of {limits.MAX_TEXT:,} characters."
                raise self.grid.origin.refusal(message, "Shorten it.", Cell(value, row, column))
            self._characters += len(value)  # one stored text may fill any number of cells
            self._require(self._characters, limits.MAX_CHARACTERS, "characters")
        self.grid.put(row, column, value)
        before, self._room = self._room, self.grid.room
        return self._room < before

    def merge(self, top: int, left: int, bottom: int, right: int) -> None:
        self._merged += 1
        self._require(self._merged, limits.MAX_CELLS, "merged ranges")
        if top <= bottom and left <= right:
            self.grid.merged.append((top, left, bottom, right))

    def hide_row(self, row: int) -> None:
        if 0 < row <= limits.MAX_ROW:
            self.grid.hidden_rows.add(row)

    def hide_columns(self, first: int, last: int) -> None:
        if max(first, 1) not in self.grid.hidden_columns:  # only in a damaged file do they overlap
            self.grid.hide_columns(first, last)

    def _require(self, count: int, limit: int, what: str) -> None:
        if count > limit:
            message = f"The file has more than the limit of {limit:,} {what}."
            remedy = "Copy the planning tables into a file of their own."
            raise self._origin.refusal(message, remedy)
