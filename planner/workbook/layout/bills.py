"""Materials, recipes and deliveries as ERP systems list them: in any unit, and for a batch."""

import re
from dataclasses import replace

from planner.workbook import schema
from planner.workbook.cells.names import fold, label, quoted
from planner.workbook.cells.numbers import rough_numbers, unit_beside
from planner.workbook.cells.units import is_measure, size_of, split_brackets, unit_words, words_of
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.found_table import Records
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import words_in
from planner.workbook.layout.stated_units import table_titles
from planner.workbook.layout.vocabulary import PER_BASE, key_of
from planner.workbook.meanings import BASE_QUANTITY, LEAD_DAYS, MATERIAL_UNIT, ROW_UNIT

# Each table's amounts of material.
AMOUNTS = {
    schema.MATERIALS: "Initial stock",
    schema.RECIPES: "Per unit",
    schema.DELIVERIES: "Quantity",
}
_BASE_WORDS = {"thousand": 1000, "mil": 1000, "hundred": 100}
_OF_ANOTHER = key_of("price cost weight base parent product output preis precio gewicht peso")
_OF_THE_AMOUNT = key_of("order purchase purchasing component material stock base qty quantity")
_A_WEEK = 7


def find_material_unit(columns: ColumnMapper) -> None:
    """A column of weights or volumes is the amount's unit, whatever its header says."""
    amount, own = columns.find(AMOUNTS[columns.table]), columns.find(MATERIAL_UNIT.name)
    base = columns.find(BASE_QUANTITY.name)

    def fits(heading: Heading) -> bool:
        texts, at = {label(value) for value in heading.values.values()}, heading.cell.column - 1
        words, is_beside = words_in(heading.name), bool(amount and at == amount.cell.column)
        if not texts or (base and at == base.cell.column) or _are_spans(heading):
            return False
        if (words & _OF_ANOTHER and not (is_beside and "base" in words)) or (own and not is_beside):
            return False
        if words & hints.UNIT and words <= hints.UNIT | _OF_THE_AMOUNT:
            return all(text[0].isalpha() for text in texts)
        if words & hints.PARTIES:  # a buyer's initials may be LB
            return False
        are_letters = all(len(text) == 1 for text in texts)  # L may be a kind of row
        return (
            any(map(size_of, texts))
            and all(map(is_measure, texts))
            and (is_beside or not are_letters)
        )

    free = (
        h for h in columns.headings if h.is_left_over or (h.role == ROW_UNIT and not h.is_applied)
    )
    fitting = list(filter(fits, free))
    if len(fitting) == 1 and not own:
        columns.give(fitting[0], MATERIAL_UNIT.name)
        return
    for heading in (h for h in fitting if not own or h.values != own.values):
        doubt = f"The column {quoted(heading.name)} may be the unit of the quantities."
        columns.confirm(heading, doubt, [MATERIAL_UNIT.name])


def find_lead_days(columns: ColumnMapper) -> None:
    """A lead time is in periods only if nothing says that it is in days or weeks."""
    lead = columns.find("Lead periods")
    if not lead or lead.is_chosen or not lead.values:
        return
    said = {*words_of(lead.text), *(fold(unit_beside(value)) for value in lead.values.values())}
    if said & unit_words("days").keys() or any(map(_are_spans, columns.headings)):
        if not said & {"working", "business"}:
            columns.give(lead, LEAD_DAYS.name)
    elif lead.rank and max(rough_numbers(lead.values).values()) >= _A_WEEK:
        doubt = f"The lead times under {quoted(lead.name)} may be days or periods."
        columns.confirm(lead, doubt, [LEAD_DAYS.name, "Lead periods"], LEAD_DAYS.name)


def _are_spans(heading: Heading) -> bool:
    texts = {fold(label(value)) for value in heading.values.values()}
    return bool(texts) and texts <= unit_words("days").keys()


def take_stated_units(grid: Grid, table: Records, log: Log) -> None:
    """Take the unit and the base quantity that the amounts' header or a title states."""
    if not (header := table.headers.get(AMOUNTS[table.name])):
        return
    text = table.scales[AMOUNTS[table.name]].said
    measure = PER_BASE.sub("", split_brackets(text)[1]).partition("/")[0].partition(" per ")[0]
    if is_measure(measure):
        for row in table.rows:
            row["Stated unit"] = header._replace(value=measure.strip())
        table.columns["Stated unit"] = MATERIAL_UNIT
    if table.name == schema.RECIPES and BASE_QUANTITY.name not in table.headers:
        texts = (label(header.value), text, *table_titles(grid, header.row))
        if found := next(filter(None, map(PER_BASE.search, texts)), None):
            base = _BASE_WORDS.get(found[1].lower()) or int(re.sub(r"\D", "", found[1])) or 1
            scale = table.scales["Per unit"]
            table.scales["Per unit"] = replace(scale, factor=1 / base)
            log.notice(
                grid.origin, f"Quantities '{label(found[0])}' were divided by {base:,}.", header
            )
