"""Matches every mention of a line to those that Lines lists."""

import re

from planner.core.calendar import SYRUP_ROOM
from planner.workbook import schema
from planner.workbook.assembly.references import Resolver, clear_placeholders
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.names import Names, fold, label, quoted, word_set
from planner.workbook.formats.grid import Cell, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, value_of

_EVERY_LINE = word_set("* - all any both todas todos ambas") | {"all lines", "every line"}
_WITH_ROOM = (schema.SHIFTS, schema.DOWNTIME, schema.EXTRA_SHIFTS)
_OPTIONAL_IN = (schema.RULES, schema.PINS, schema.FILLED_SO_FAR, *_WITH_ROOM)
_ROOM_ALIASES = [(name, SYRUP_ROOM) for name in ("xaroparia", "sala de jarabes")]


class LineFinder:
    """``mentions`` are the lines that the matrices belong to."""

    def __init__(
        self, records: dict[str, Records], mentions: list[Cell], resolver: Resolver, log: Log
    ) -> None:
        self._records, self._resolver, self._log = records, resolver, log
        listed = records[schema.LINES].names("Line")
        self.names = line_names(listed)
        self._with_room = Names("line", [*listed, SYRUP_ROOM], _short_names(listed) + _ROOM_ALIASES)
        texts = [label(cell.value) for cell in mentions]
        texts += [name for sheet in _OPTIONAL_IN for name in records[sheet].names("Line")]
        named = {fold(text) for text in texts if not self._with_room.find(text)} - _EVERY_LINE
        # A plant that lists no lines has one, whatever its files call it.
        self._only = named if not listed and len(named) == 1 else set()

    def line_or_all(self, origin: Origin, cell: Cell, names: Names | None = None) -> object:
        """A line's name, ``None`` for every line, or ``BAD``."""
        names, text = names or self.names, label(cell.value)
        if fold(text) in self._only and origin.file:
            self._log.notice(origin, f"There is no table Lines, so {quoted(text)} is the one line.")
            return None
        if fold(text) in _EVERY_LINE and not names.find(text):
            return None
        return self._resolver.require(names, origin, cell) or BAD

    def resolve_records(self) -> None:
        records, resolver = self._records, self._resolver
        for table in (records[sheet] for sheet in _OPTIONAL_IN):
            names = self._with_room if table.name in _WITH_ROOM else None
            for row in table.rows:
                if value_of(row, "Line") not in (None, BAD):
                    line = self.line_or_all(table.origin, row["Line"], names)
                    row["Line"] = row["Line"]._replace(value=line)
        for sheet, column, known in (
            (schema.LINE_ITEMS, "Item", resolver.items),
            (schema.LINE_PERIODS, "Period", resolver.periods.names),
        ):
            for row in records[sheet].rows:
                resolver.rewrite(self.names, records[sheet].origin, row, "Line")
                resolver.rewrite(known, records[sheet].origin, row, column)
        lines, tanks = records[schema.LINES], records[schema.TANKS]
        clear_placeholders(lines.rows, "Initial item", resolver.items)
        for row in lines.rows:
            resolver.rewrite(resolver.items, lines.origin, row, "Initial item")
        for row in tanks.rows:
            if isinstance(value_of(row, "Lines"), str):
                row["Lines"] = row["Lines"]._replace(value=self._piped(tanks.origin, row["Lines"]))
            if value_of(row, "For line") not in (None, BAD):
                line = self.line_or_all(tanks.origin, row["For line"])
                row["For line"] = row["For line"]._replace(value=line)

    def _piped(self, origin: Origin, cell: Cell) -> object:
        """The longest run of parts that is a name counts, since a name may hold a comma."""
        parts, found = re.split(r"([,;/+&]| and )", cell.value), []
        while parts:
            ends = range(len(parts), 0, -2)
            end = next((k for k in ends if self.names.find("".join(parts[:k]).strip())), 1)
            if text := "".join(parts[:end]).strip():
                found.append(self.line_or_all(origin, cell._replace(value=text)))
            del parts[: end + 1]
        return BAD if BAD in found else None if None in found else tuple(dict.fromkeys(found))


def line_names(listed: list[str]) -> Names:
    return Names("line", listed, _short_names(listed))


def _short_names(lines: list[str]) -> list[tuple[str, str]]:
    """2 and L2 for Line 2."""
    found = (
        (re.fullmatch(r"(?:line|linha|l[ií]nea|l)? ?(\d+)", fold(name)), name) for name in lines
    )
    return [(f"{word}{n[1]}", name) for n, name in found if n for word in ("", "l", "line ")]
