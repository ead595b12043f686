"""The unit of a wide table's values."""

from planner.workbook import schema
from planner.workbook.cells.names import fold, label, quoted
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.cells.units import Scale, split_brackets
from planner.workbook.formats.grid import Cell
from planner.workbook.formats.log import Log
from planner.workbook.layout.doubtful_units import multiplier_in, settled
from planner.workbook.layout.found_table import Cross
from planner.workbook.layout.stated_units import reported, scale_in_title
from planner.workbook.layout.vocabulary import is_total
from planner.workbook.schema import SHEETS, Unit


def scale_of_table(
    table: Cross, corner: Cell, titles: list[str], units: dict[int, str], log: Log
) -> Scale:
    """From the row of units, the corner, the titles or the columns' heads, which must agree."""
    column = SHEETS[table.name].column("")
    texts = [f"({text})" for text in dict.fromkeys(units.values())] + titles
    scale = _stated(table, corner, texts, column.unit, log)
    if table.name == schema.DEMAND:
        heads = [label(head.value) for head in table.columns if looks_like_a_period(_bare(head))]
        texts += heads[:1] if all(map(multiplier_in, map(fold, heads))) else []
    values = (cell.value for _, _, cell in table.entries)
    return settled(scale, texts, column, values, table.origin, corner, log)


def _bare(head: Cell) -> str:
    return split_brackets(label(head.value))[0]


def _stated(table: Cross, corner: Cell, texts: list[str], unit: Unit, log: Log) -> Scale:
    scales = [(scale_in_title(text, unit), text) for text in texts if text]
    stated = [(scale, text) for scale, text in scales if scale != Scale()]
    stated += _said_by_columns(table, unit, log)
    if not stated:
        return Scale()
    scale, text = stated[0]
    for other, other_text in stated:
        if scale and other and other.factor != scale.factor:
            message = f"{quoted(text)} and {quoted(other_text)} name different units."
            log.fault(table.origin, corner, message, "Keep the one that is right.")
    return reported(scale, text, unit, table.origin, corner, log)


def _said_by_columns(table: Cross, unit: Unit, log: Log) -> list[tuple[Scale | None, str]]:
    """A unit at the head of every column, as in "Week 1 (thousands)" or "Cola (hours)"."""
    heads = [head for head in table.columns if not is_total(label(head.value))]
    texts = [f"({split_brackets(label(head.value))[1]})" for head in heads]
    by_text = {text: scale_in_title(text, unit) for text in set(texts)}
    scales = [by_text[text] for text in texts]
    factors = [scale.factor if scale else None for scale in scales]
    if table.name != schema.DEMAND:  # brackets may be part of an item's name
        is_shared = len(set(texts)) == 1 and len(heads) > 1 and factors[0] not in (1, None)
        return [(scales[0], texts[0])] if is_shared else []
    periods = [index for index, head in enumerate(heads) if looks_like_a_period(_bare(head))]
    unsure = {
        i: fold(texts[i]) for i in periods if factors[i] == 1 and multiplier_in(fold(texts[i]))
    }
    other = next((index for index in periods if factors[index] != 1 or index in unsure), None)
    if other is None:
        return []
    if len({unsure.get(index, factors[index]) for index in periods}) > 1:
        message = f"{quoted(heads[other].value)} is in another unit than the other periods."
        log.fault(table.origin, heads[other], message, "Give all periods in one unit.")
        return []
    return [(scales[other], texts[other])]
