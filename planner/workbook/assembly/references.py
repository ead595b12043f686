"""Matches the names in one table to those that Items, Syrups and Periods list."""

from collections.abc import Iterable
from typing import Any

from planner.core.changeovers import ANY
from planner.workbook import schema
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.dates import AmbiguousDate, readings_of
from planner.workbook.cells.names import Names, fold, label, nearest, quoted, unaccented
from planner.workbook.formats.grid import Cell, Origin, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.layout.vocabulary import column_for, names_items

_NOTHING = ("-", "none", "no syrup", "n/a", "nenhum", "ninguno", "sem xarope", "sin jarabe")
_ANY = (ANY, "any", "all", "other", "qualquer", "todos", "outro", "cualquiera", "otro")
_COMBINE = {"sum": "sum soma somar suma sumar add", "max": "max maximum maximo maior mayor longest"}


class Resolver:
    """Gives the listed name that a cell means, and tells of every loose match and every miss."""

    def __init__(self, items: Names, periods: PeriodFinder, log: Log) -> None:
        self.items, self.periods, self._log = items, periods, log
        self._told: set[tuple[Origin, str]] = set()

    def find(self, names: Names, origin: Origin, cell: Cell) -> str | None:
        """Raises ``AmbiguousDate``."""
        text = label(cell.value)
        if not text or isinstance(cell.value, Unreadable):
            return None
        is_period = names is self.periods.names
        name = self.periods.find(origin, cell.value) if is_period else names.find(text)
        if name and fold(name) != fold(text):
            # One example is enough for the periods, which all follow the same pattern.
            topic = (origin, "" if is_period else text)
            if topic not in self._told:
                self._told.add(topic)
                more = ", and others like it in the same way" * is_period
                note = f"{quoted(text)} was read as the {names.kind} {quoted(name)}{more}."
                self._log.notice(origin, note, cell)
        return name

    def require(self, names: Names, origin: Origin, cell: Cell) -> str | None:
        """The name, or ``None`` and a fault."""
        try:
            if name := self.find(names, origin, cell):
                return name
        except AmbiguousDate as bad:
            self._log.fault(origin, cell, f"The period is {bad.what}.", bad.remedy)
            return None
        self._log.fault(origin, cell, *self._miss(names, cell.value))
        return None

    def _miss(self, names: Names, value: Any) -> tuple[str, str]:
        kind, text = names.kind, label(value)
        sheet = f"{kind.capitalize()}s" if kind in ("item", "syrup", "period") else schema.ITEMS
        if isinstance(value, Unreadable):
            return f"The {kind} is {value.reason}.", value.remedy
        if not text:
            return f"The {kind} is blank.", "Enter it, or clear the row."
        if kind == "period" and readings_of(value):
            remedy = "Add a period whose Start and End contain it, or correct the date."
            return f"The date {quoted(text)} falls in no period.", remedy
        near = None if self._log.is_full else nearest(text, names.names)
        remedy = f"Did you mean {quoted(near)}? If not, add" if near else "Correct it, or add"
        return f"The {kind} {quoted(text)} is not in {sheet}.", f"{remedy} it to {sheet}."

    def rewrite(self, names: Names, origin: Origin, row: Row, column: str) -> None:
        if (cell := row.get(column)) and cell.value not in (None, BAD):
            row[column] = cell._replace(value=self.require(names, origin, cell) or BAD)


def item_aliases(attributes: Iterable[tuple[str, str, str]]) -> list[tuple[str, str]]:
    """From (item, attribute, value): the descriptions beside items' codes, or the reverse."""
    return [
        (value, item) for item, name, value in attributes if item and value and names_items(name)
    ]


def drop_duplicates(table: Records, column: str, log: Log) -> None:
    first: dict[str, Cell] = {}
    kept = []
    for row in table.rows:
        name = label(value_of(row, column))
        if name and fold(name) in first:
            where = first[fold(name)].address
            message = f"{quoted(name)} is listed twice" + (
                f", here and in {where}." if where else "."
            )
            log.fault(
                table.origin, row[column], message, "Keep one of the duplicates, or rename it."
            )
            continue
        if name:
            first[fold(name)] = row[column]
        kept.append(row)
    table.rows = kept


def clear_placeholders(rows: list[Row], column: str, known: Names) -> None:
    """A dash or "none" in place of a name is a blank, unless something is called that."""
    for row in rows:
        text = label(value_of(row, column))
        if fold(text) in _NOTHING and not known.find(text):
            row[column] = row[column]._replace(value=None)


def unify_attributes(items: Records) -> None:
    """ "PET" and "pet" are one pack, spelt as it first appears."""
    for name in (n for n, column in items.columns.items() if column is schema.ATTRIBUTE):
        spellings: dict[str, str] = {}
        for row in items.rows:
            if isinstance(value := value_of(row, name), str):
                row[name] = row[name]._replace(value=spellings.setdefault(fold(value), value))


def resolve_settings(settings: Records, resolver: Resolver, log: Log) -> None:
    row, origin = settings.rows[0], settings.origin
    clear_placeholders([row], "Initial item", resolver.items)
    resolver.rewrite(resolver.items, origin, row, "Initial item")
    if isinstance(value_of(row, "Initial item"), str) and not value_of(row, "Carry over"):
        text = "Initial item has no effect, because Carry over is not yes."
        log.notice(origin, text, row["Initial item"])
    if isinstance(word := value_of(row, "Combine changeovers"), str):
        plain = unaccented(fold(word)).rstrip(".")
        meant = next((way for way, words in _COMBINE.items() if plain in words.split()), word)
        row["Combine changeovers"] = row["Combine changeovers"]._replace(value=meant)


def resolve_rules(rules: Records, items: Records, syrups: Names, resolver: Resolver) -> None:
    values = {"Item": resolver.items, "Syrup": syrups} | {
        name: Names(name, dict.fromkeys(items.names(name)))
        for name, column in items.columns.items()
        if column is schema.ATTRIBUTE
    }
    attributes = Names("attribute", values)
    built_in = [items.columns["Item"], items.columns["Syrup"]]
    for row in rules.rows:
        text = label(value_of(row, "Attribute"))
        if text and not attributes.find(text) and (match := column_for(text, built_in)):
            row["Attribute"] = row["Attribute"]._replace(value=match[1].name)
        resolver.rewrite(attributes, rules.origin, row, "Attribute")
        names = values.get(value_of(row, "Attribute"))
        for column in ("From", "To"):
            text = label(value_of(row, column))
            if text == ANY or (fold(text) in _ANY and not (names and names.find(text))):
                row[column] = row[column]._replace(value=ANY)
            elif names:
                resolver.rewrite(names, rules.origin, row, column)
