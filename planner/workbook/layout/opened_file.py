"""An uploaded file while it is read: the tables found in it, and the sheets that still wait."""

from dataclasses import dataclass, field
from functools import cached_property

from planner.workbook import schema
from planner.workbook.formats.grid import Grid, Origin
from planner.workbook.layout.found_table import Table
from planner.workbook.layout.headers import Heading, find_header, take_values
from planner.workbook.layout.profile_match import is_part_of_shape
from planner.workbook.layout.recognition import Evidence, Guess, by_own_name
from planner.workbook.layout.vocabulary import key_of


@dataclass(frozen=True)
class Found:
    table: Table
    evidence: Evidence


@dataclass(eq=False)
class SheetUse:
    """What became of a sheet. Its ``table`` is blank if the planner has yet to say."""

    grid: Grid
    name: str  # its own and, if it is alone, its file's
    table: str
    is_named: bool = False  # it has the template's name for that table
    tables: list[Table] = field(default_factory=list)

    @property
    def is_a_note(self) -> bool:
        """Whether it was left out and is no table at all, as a title page is not."""
        rows = self.grid.rows.values()
        is_small = len(rows) < 2 or max(map(len, rows)) < 2
        return bool(self.table) and not self.tables and is_small

    @cached_property
    def headings(self) -> list[Heading]:
        if self.tables:
            return [heading for heading in self.tables[0].headings if heading.name]
        header = find_header(self.grid, ())
        rows = [row for row in sorted(self.grid.rows) if row > header.last_row]
        take_values(self.grid, header.headings, rows)
        return [heading for heading in header.headings if is_part_of_shape(heading.cell.value)]


@dataclass
class OpenedFile:
    """``materials``, then ``waiting``, are read once the lists of all files are known."""

    origin: Origin = field(default_factory=Origin)
    sheet_count: int = 0
    is_download: bool = False
    found: list[Found] = field(default_factory=list)
    actuals: list[tuple[SheetUse, Guess]] = field(default_factory=list)
    materials: list[Grid] = field(default_factory=list)
    waiting: list[tuple[Grid, Guess | None]] = field(default_factory=list)
    uses: list[SheetUse] = field(default_factory=list)

    @property
    def has_items(self) -> bool:
        return any(entry.table.name == schema.ITEMS for entry in self.found)

    def name_for(self, grid: Grid) -> str:
        return " ".join(self._names_of(grid))

    def note_use(self, grid: Grid, table: str, *, is_chosen: bool = False) -> SheetUse:
        is_named = table in (by_own_name(name) for name in self._names_of(grid))
        is_named |= table == schema.ACTUALS and not is_chosen  # no other table has its headers
        self.uses.append(
            SheetUse(grid, self.name_for(grid), table, is_named or self.calls(grid, table))
        )
        return self.uses[-1]

    def _names_of(self, grid: Grid) -> list[str]:
        """Return the sheet's name and, if it is alone, its file's."""
        stem = grid.origin.file.rpartition(".")[0] or grid.origin.file
        return [grid.name, stem] if self.sheet_count == 1 else [grid.name]

    def calls(self, grid: Grid, table: str) -> bool:
        return key_of(table) in map(key_of, self._names_of(grid))
