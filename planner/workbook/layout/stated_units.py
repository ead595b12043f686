"""Units that stand apart from the values: in a title, a note or a column of their own."""

import re
from collections.abc import Sequence
from itertools import pairwise

from planner.workbook.cells.names import fold, label, quoted, unaccented, word_set
from planner.workbook.cells.units import (
    BRACKETS,
    CALENDAR_WORDS,
    CASE_WORDS,
    MINUTES_AND_SECONDS,
    Scale,
    header_scale,
    is_money,
    is_unit,
    measure_of,
    scale_of,
    unit_words,
    words_of,
)
from planner.workbook.formats.grid import Cell, Grid, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.headers import Heading, notes_below, titles_above
from planner.workbook.layout.vocabulary import is_unit_label
from planner.workbook.meanings import ROW_UNIT
from planner.workbook.schema import Unit

_ONE_UNIT = "Give all rows in one unit."
_ONLY_UNITS = {*CASE_WORDS, "pal", "plt", "pallet", "pallets", "days", "shifts"}
_SIZES = {"piece": 1, "case": 2} | dict.fromkeys(("pal", "plt", "pallet", "palete"), 3)
_NO_PACKS = word_set("case cases cs cse caixa caixas cx caja cajas ea each pc pcs piece pieces")
_MOST_UNITS = 20
_SHORT_TITLE = 4  # words; in a sentence, "hours" may be about anything
_THOUSAND = re.compile(r"(?<![\w.,])(?:x ?)?(?:1[ .,]?|['’])?000(?:['’]?s)?\b(?![ .,]000)")
_PHRASE_END = re.compile(r"[()\[\],;:|*]|\s-\s|\.(?:\s|$)|\b(?:are|sao|son)\b")
_OTHER_SUBJECT = re.compile(
    r"\b(price|preço|precio|size|tamanho|tamaño|weight|peso|shelf life)s?\b.* (in|em|en) ",
    re.IGNORECASE,
)
_IN_NOTE = re.compile(
    r"\b(?:in|em|en) (?:[^\W\d]+|'000|1?,?0?00'?s\b)|\bare \w+(?=\.|$)|^units?: .+"
    r"|\w+ x ?10[\d.,]+$",
    re.IGNORECASE,
)


def table_titles(grid: Grid, header_row: int) -> list[str]:
    """The titles, nearest first, the sheet's or file's name, and any 'in hours' of a note."""
    cells = titles_above(grid, header_row)
    labelled = [
        f"({label(value.value)})"
        for name, value in pairwise(cells)
        if name.row == value.row and is_unit_label(name.value)
    ]
    notes = [n for n in notes_below(grid, header_row)[:100] if not _OTHER_SUBJECT.search(n)]
    stated = [text for note in notes for text in _IN_NOTE.findall(note.strip())][:20]
    name = grid.name or grid.origin.sheet or grid.origin.file.rpartition(".")[0]
    titles = [cell.value for cell in reversed(cells) if not _OTHER_SUBJECT.search(cell.value)]
    return [*labelled, *titles, name, *stated]


def scale_in_title(title: str, unit: Unit) -> Scale | None:
    """The unit that a title, a sheet's name or a corner cell gives to a whole table."""
    text = _THOUSAND.sub(" thousand", unaccented(fold(title)))
    if unit == "minutes" and MINUTES_AND_SECONDS.search(text):
        return scale_of("(mm:ss)", unit)
    parts = BRACKETS.findall(text) + re.findall(r"\b(?:in|em|en) +([a-z]+)", text)
    if is_unit_label(text.partition(":")[0]):
        parts.append(text.partition(":")[2])
    parts = [part for part in parts if is_unit(part)]
    if unit == "units" and any(
        is_money(part) and not re.search(r"/|per|por", part) for part in parts
    ):
        return None
    if unit == "units":  # "Demand (months)" speaks of the periods
        parts = [part for part in parts if not set(words_of(part)) & CALENDAR_WORDS]
    parts += [phrase for phrase in _PHRASE_END.split(text)[1:] if _converts(phrase, unit)]
    bare = re.findall(r"(?<![\d-] )(?<![\d-])\b[a-z]{3,}\b", text)  # not "a 24 hour day"
    if len(text.split()) <= _SHORT_TITLE:
        parts += [word for word in bare if word in unit_words(unit) and word != "second"]
    if unit == "units" and _converts(text, unit) and len(words_of(text)) > 1:
        parts.append(text)  # "Thousands of cases", on a line of its own
    scales = [scale_of(f"({part.strip()})", unit) for part in parts]
    return next((s for s in scales if s is None or s.factor != 1), scales[0] if scales else Scale())


def _converts(phrase: str, unit: Unit) -> bool:
    """Whether a piece of a title is a unit of these values, unlike "day shift" or "Line: H"."""
    words = set(words_of(phrase))
    if not is_unit(phrase) or words & CALENDAR_WORDS or len(phrase.strip()) < 2:
        return False
    scale = scale_of(f"({phrase})", unit)
    return scale.factor != 1 if scale else unit == "units"


def unit_headings(grid: Grid, headings: Sequence[Heading], rows: Sequence[int]) -> list[Heading]:
    """Return the columns that say which unit each row's quantity is in."""
    free = [heading for heading in headings if heading.is_left_over]
    found = [
        h
        for h in headings
        if h.meaning in (ROW_UNIT, "Unit") or (h in free and is_unit_label(h.text))
    ]
    if any(heading.column and heading.column.unit == "material" for heading in headings):
        return [heading for heading in found if heading.column]  # another is a price's, or a pack's
    found = found or [heading for heading in free if _holds_units(grid, heading.cell, rows)]
    for heading in (heading for heading in found if not heading.column):
        heading.role = ROW_UNIT
    return found


def unit_in_column(
    grid: Grid, headings: Sequence[Heading], rows: Sequence[int], unit: Unit, log: Log
) -> str:
    """What a column headed Unit or UoM says, in brackets. Its rows must agree."""
    columns = [h.cell.column for h in unit_headings(grid, headings, rows) if not h.is_applied]
    items_at = next((h.cell.column for h in headings if h.meaning == "Item"), 0)
    for heading in headings if unit == "units" and not columns else ():
        if heading.is_left_over:
            _ask_about_mixed_counts(grid, heading.cell, rows, items_at, log)
    cells = (grid.cell(row, column) for column in columns for row in rows)
    texts: dict[str, Cell] = {}
    for cell in cells:
        if isinstance(cell.value, str):
            texts.setdefault(cell.value, cell)
    by_factor: dict[float | None, Cell] = {}
    for text, cell in texts.items():
        if is_unit(_THOUSAND.sub(" thousand", fold(text))):
            is_foreign = unit != "units" and header_scale(f"({text})", unit) is None
            scale = None if is_foreign else scale_in_title(f"({text})", unit)
            by_factor.setdefault(scale.factor if scale else None, cell)
        elif unit == "minutes" and len(text) > 2 and words_of(text) and not is_unit_label(text):
            by_factor.setdefault(None, cell)  # it may be a word for hours
    if None in by_factor:
        reported(None, label(by_factor[None].value), unit, grid.origin, by_factor[None], log)
        return ""
    if len(by_factor) > 1:
        first, other = list(by_factor.values())[:2]
        log.fault(grid.origin, other, _two_units(other, first), _ONE_UNIT)
        return ""
    if unit == "units":
        _require_one_count(grid, texts, items_at, columns, rows, log)
    only = list(texts.values()) if unit == "units" and len(texts) == 1 else []
    return next((f"({label(cell.value)})" for cell in (*by_factor.values(), *only)), "")


def _holds_units(grid: Grid, head: Cell, rows: Sequence[int]) -> bool:
    """Under any header, unless it tells of the pack. CL and HR alone may be countries."""
    values = _few_texts(grid, head, rows)
    return (
        all(map(is_unit, values))
        and any(fold(value) in _ONLY_UNITS for value in values)
        and not re.search("pack|contain|format|emba|envase", fold(label(head.value)))
    )


def _few_texts(grid: Grid, head: Cell, rows: Sequence[int]) -> set[str]:
    """A column's values, unless they are numbers or too many to be units."""
    texts: set[str] = set()
    for row in rows:
        if (value := grid.rows[row].get(head.column)) is not None and value not in texts:
            if not isinstance(value, str) or len(texts) == _MOST_UNITS:
                return set()
            texts.add(value)
    return texts


def _ask_about_mixed_counts(
    grid: Grid, head: Cell, rows: Sequence[int], items_at: int, log: Log
) -> None:
    """A can and a box may be two items' packs. Cases beside bottles are two ways to count."""
    texts = _few_texts(grid, head, rows)
    words = {text: next(iter(words_of(text)), "") for text in texts}  # "Case of 24"
    sizes = {text: size for text, word in words.items() if (size := _SIZES.get(measure_of(word)))}
    if len(set(sizes.values())) < 2 or len(sizes) * 2 < len(texts):
        return
    are_counts = any(words[text] in _NO_PACKS for text in sizes)
    firsts: dict[object, Cell] = {}
    for cell in (grid.cell(row, head.column) for row in rows):
        if cell.value in sizes:
            first = firsts.setdefault(are_counts or grid.cell(cell.row, items_at).value, cell)
            if sizes[first.value] != sizes[cell.value]:
                options = ["Every quantity is in the unit in which Items has that item"]
                log.insist(grid.origin, cell, "units", _two_units(cell, first), options, _ONE_UNIT)
                return


def _require_one_count(
    grid: Grid,
    texts: dict[str, Cell],
    items_at: int,
    columns: list[int],
    rows: Sequence[int],
    log: Log,
) -> None:
    """Each item may have a unit of its own, if the planner says so, but none can have two."""
    measures = {text: measure_of(_THOUSAND.sub("", fold(text))) for text in texts}
    kinds = {measures[text]: cell for text, cell in reversed(texts.items()) if measures[text]}
    if len(kinds) < 2 or len(columns) > 1:
        return
    firsts: dict[str, Cell] = {}
    cells = (grid.cell(row, columns[0]) for row in rows)
    for cell in (cell for cell in cells if measures.get(cell.value)):
        first = firsts.setdefault(fold(label(grid.cell(cell.row, items_at).value)), cell)
        if measures[first.value] != measures[cell.value]:
            log.fault(grid.origin, cell, _two_units(cell, first), _ONE_UNIT)
            return
    first, other, *_ = sorted(kinds.values(), key=lambda cell: cell.row)
    options = ["Each is the unit in which Items has that item"]
    log.insist(grid.origin, other, "units", _two_units(other, first), options, _ONE_UNIT)


def _two_units(cell: Cell, first: Cell) -> str:
    return f"This row is in {quoted(cell.value)}, but {first.address} says {quoted(first.value)}."


def reported(
    scale: Scale | None, text: str, unit: Unit, origin: Origin, cell: Cell, log: Log
) -> Scale:
    """Tell of a conversion, or of a unit that cannot be converted."""
    wanted = {"units": "the items' own unit", "money": "money per unit, period or changeover"}
    target = wanted.get(unit, unit)
    if scale is None:
        remedy = f"Give the values in {target}, and take the other unit out of the text."
        remedy += " Or give a factor for it in the mapping."
        log.fault(origin, cell, f"The unit in {quoted(text)} cannot be converted.", remedy)
    elif scale.factor != 1:
        note = f"Values under {quoted(text)} were converted to {target} (× {scale.factor:,.6g})."
        log.notice(origin, note, cell)
    return scale or Scale()
