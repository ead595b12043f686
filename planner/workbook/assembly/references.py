"""Matches the names in one table to those that Items, Syrups and Periods list."""

from collections.abc import Sequence

from planner.core.changeovers import ANY
from planner.workbook import schema
from planner.workbook.assembly.periods import PeriodFinder
from planner.workbook.assembly.values import BAD
from planner.workbook.cells.dates import AmbiguousDate, readings_of
from planner.workbook.cells.names import Names, fold, label, nearest, quoted, unaccented
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats.grid import Cell, MonthNumber, Origin, Unreadable
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Records, Row, value_of
from planner.workbook.layout.known_names import attribute_names_in
from planner.workbook.layout.vocabulary import column_for
from planner.workbook.meanings import LEAVE_ROWS_OUT
from planner.workbook.problem_rows import attribute_name

ADD_LIKE = "Add it to Items, like "
_SHEET_OF = {column.lower(): sheet for sheet, column in schema.LISTS.items()}
_NOTHING = ("-", "none", "no syrup", "n/a", "nenhum", "ninguno", "sem xarope", "sin jarabe")
_ANY = (ANY, "any", "all", "other", "qualquer", "todos", "outro", "cualquiera", "otro")
_COMBINE = {"sum": "sum soma somar suma sumar add", "max": "max maximum maximo maior mayor longest"}
_DEMAND_DUE = {
    "period end": ("period end", "end of period", "fim do periodo", "fin del periodo"),
    "daily": ("daily", "diario", "diaria"),
}


class Resolver:
    """Gives the listed name that a cell means, and tells of every loose match and every miss."""

    def __init__(self, items: Names, periods: PeriodFinder, log: Log) -> None:
        self.items, self.periods, self._log = items, periods, log
        self._told: set[tuple[Origin, str]] = set()
        self._nearest: dict[tuple[str, str], str | None] = {}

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

    def require(
        self, names: Names, origin: Origin, cell: Cell, ways_out: Sequence[str] = ()
    ) -> str | None:
        """The name, or ``None`` and a fault. ``ways_out`` are further answers to an unknown one."""
        try:
            if name := self.find(names, origin, cell):
                return name
        except AmbiguousDate as bad:
            self._log.fault(origin, cell, f"The period is {bad.what}.", bad.remedy)
            self._log.need(Origin(origin.file), bad.topic)
            return None
        kind, text = names.kind, label(cell.value)
        if isinstance(cell.value, Unreadable):
            message, remedy = f"The {kind} is {cell.value.reason}.", cell.value.remedy
        elif not text:
            message, remedy = f"The {kind} is blank.", "Enter it."
        elif isinstance(cell.value, MonthNumber) and self.periods.are_weeks:
            message = f"{quoted(text)} is the number of a month, but the periods are weeks."
            remedy = "Give it by week. If these are weeks, head them Week."
        elif kind == "period" and readings_of(cell.value):
            message = f"The date {quoted(text)} falls in no period."
            remedy = "Add a period whose Start and End contain it, or correct the date."
        else:
            return self._ask(names, origin, cell, ways_out)
        self._log.fault(origin, cell, message, remedy)
        return None

    def _ask(self, names: Names, origin: Origin, cell: Cell, ways_out: Sequence[str]) -> str | None:
        """Offer the nearest name for one that is not listed."""
        kind, text = names.kind, label(cell.value)
        sheet = _SHEET_OF.get(kind, schema.ITEMS)
        message = f"The {kind} {quoted(text)} is not in {sheet}."
        if (kind, text) not in self._nearest:
            is_moot = self._log.is_full or (kind == "period" and looks_like_a_period(text))
            self._nearest[kind, text] = None if is_moot else nearest(text, names.names)
        near = self._nearest[kind, text]
        edit = f"Did you mean {quoted(near)}? If not," if near else "Correct it, or"
        edit += f" add it to {sheet}."
        if not (options := list(dict.fromkeys([near, *ways_out] if near else ways_out))):
            self._log.fault(origin, cell, message, edit)
            return None
        topic, remember = f"{kind} {text}", kind != "period"
        name = self._log.insist(
            origin, cell, topic, message, options, edit, near, remember=remember
        )
        if name in names.names:
            self._log.notice(origin, f"{quoted(text)} was read as {quoted(name)}, as you chose.")
        return name

    def rewrite(self, names: Names, origin: Origin, row: Row, column: str) -> None:
        if (cell := row.get(column)) and cell.value not in (None, BAD):
            row[column] = cell._replace(value=self.require(names, origin, cell) or BAD)


def unknown_item_options(items: Names, *, can_add: bool = True) -> list[str]:
    """Return what a planner can do with the rows of an item that is not listed."""
    return [LEAVE_ROWS_OUT, *(ADD_LIKE + name for name in items.names if can_add), *items.names]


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


def is_placeholder(text: str) -> bool:
    return fold(text) in _NOTHING


def clear_placeholders(rows: list[Row], column: str, known: Names) -> None:
    """A dash or "none" in place of a name is a blank, unless something is called that."""
    for row in rows:
        text = label(value_of(row, column))
        if is_placeholder(text) and not known.find(text):
            row[column] = row[column]._replace(value=None)


def unify_attributes(items: Records) -> None:
    """ "PET" and "pet" are one pack, spelt as it first appears."""
    for name in (n for n, column in items.columns.items() if column is schema.ATTRIBUTE):
        spellings: dict[str, str] = {}
        for row in items.rows:
            if isinstance(value := value_of(row, name), str):
                row[name] = row[name]._replace(value=spellings.setdefault(fold(value), value))


def resolve_settings(settings: Records, resolver: Resolver) -> None:
    row, origin = settings.rows[0], settings.origin
    clear_placeholders([row], "Initial item", resolver.items)
    resolver.rewrite(resolver.items, origin, row, "Initial item")
    if isinstance(word := value_of(row, "Combine changeovers"), str):
        plain = unaccented(fold(word)).rstrip(".")
        meant = next((way for way, words in _COMBINE.items() if plain in words.split()), word)
        row["Combine changeovers"] = row["Combine changeovers"]._replace(value=meant)
    if isinstance(word := value_of(row, "Demand due"), str):
        plain = unaccented(fold(word)).replace("-", " ")
        meant = next((way for way, words in _DEMAND_DUE.items() if plain in words), word)
        row["Demand due"] = row["Demand due"]._replace(value=meant)


def resolve_rules(rules: Records, items: Records, syrups: Names, resolver: Resolver) -> None:
    values = {"Item": resolver.items} | attribute_names_in(items) | {"Syrup": syrups}
    attributes = Names("attribute", values)
    built_in = [items.columns["Item"], items.columns["Syrup"]]
    for row in rules.rows:
        text = label(value_of(row, "Attribute"))
        if text and not attributes.find(text) and (match := column_for(text, built_in)):
            row["Attribute"] = row["Attribute"]._replace(value=match[1].name)
        elif attribute_name(text) != text:
            row["Attribute"] = row["Attribute"]._replace(value=attribute_name(text))
        resolver.rewrite(attributes, rules.origin, row, "Attribute")
        names = values.get(value_of(row, "Attribute"))
        for column in ("From", "To"):
            text = label(value_of(row, column))
            if text == ANY or (fold(text) in _ANY and not (names and names.find(text))):
                row[column] = row[column]._replace(value=ANY)
            elif names:
                resolver.rewrite(names, rules.origin, row, column)
