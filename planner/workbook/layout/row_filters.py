"""Leaves out the rows that the planner says do not count, and asks where some may not."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from planner.core import wording
from planner.workbook import schema
from planner.workbook.cells.dates import read_clock, readings_of
from planner.workbook.cells.names import label, listed, quoted
from planner.workbook.cells.numbers import BadValue, is_dash, looks_numeric
from planner.workbook.formats.grid import Grid
from planner.workbook.formats.log import Log
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import Words, only_describes, words_in
from planner.workbook.layout.stated_units import unit_headings
from planner.workbook.layout.vocabulary import key_of
from planner.workbook.meanings import COUNT, FILTER, LEAVE_ROWS_OUT, NOT_NEEDED
from planner.workbook.profiles import column_topic, rows_topic
from planner.workbook.reading import ADD_UP, ColumnValue

MOST_VALUES = 60  # in a column by which rows are told to count or not
_MOST_STATUSES, _MOST_CODES = 20, 4
_BLANK, _FILLED = "(blank)", "(filled in)"
_DECISIONS = (COUNT, LEAVE_ROWS_OUT)
_LONGEST_BREAK = 75  # minutes

_DUE = (schema.DEMAND, schema.ORDERS, schema.DELIVERIES, schema.PINS)
_STOCKS = (schema.STOCK_ON_HAND, schema.MATERIALS, "Count")
# By table, the words that say of a row that it does not count.
_VOID = {
    **dict.fromkeys(_DUE, hints.CANCELLED | hints.FINISHED),
    **dict.fromkeys(_STOCKS, hints.CANCELLED | hints.BLOCKED),
    **dict.fromkeys((schema.SHIFTS, schema.EXTRA_SHIFTS), hints.CANCELLED | hints.BREAKS),
    **dict.fromkeys((schema.ACTUALS, schema.DOWNTIME), hints.CANCELLED),
    **dict.fromkeys((schema.RECIPES, schema.LINE_ITEMS), hints.CANCELLED | hints.RETIRED),
}


@dataclass(frozen=True)
class Rows:
    """A table's rows. ``keys`` are the columns that name what a row is about, the item's first.

    ``quantities`` has each row's quantity, if the table has such a thing.
    """

    table: str
    grid: Grid
    numbers: list[int]
    keys: Sequence[int]
    quantities: Mapping[int, float] | None = None

    def key(self, row: int) -> tuple[object, ...]:
        return tuple(map(self.grid.rows[row].get, self.keys))

    def total(self, rows: Sequence[int]) -> float | None:
        return None if self.quantities is None else sum(self.quantities[row] for row in rows)


@dataclass(frozen=True)
class _Suspicion:
    """Why some rows may not count, and the likely decision of the values that tell. With no
    ``doubt``, the column is a status that leaves nothing out today.
    """

    doubt: str = ""
    decisions: Mapping[str, str] = field(default_factory=dict)


def counted_rows(rows: Rows, headings: Sequence[Heading], log: Log) -> list[int]:
    counted = rows.numbers
    unit_headings(rows.grid, headings, counted)  # these are no status
    for heading in (h for h in headings if h.meaning in ("", NOT_NEEDED, FILTER) and not h.is_open):
        values = _values(rows, heading)
        telling = {r: values[r] for r in counted if rows.quantities is None or rows.quantities[r]}
        suspicion = _suspicion(rows, heading, telling) if rows.table in _VOID else None
        if suspicion or heading.role == FILTER:
            heading.role = FILTER
            counted = _filtered(rows, counted, heading, values, suspicion or _Suspicion(), log)
    return counted


def _values(rows: Rows, heading: Heading) -> dict[int, str]:
    """An export may give an order's status only in its first row, as it does its number."""
    cells, at = rows.grid.rows, heading.cell.column
    texts = {row: label(cells[row].get(at)) for row in rows.numbers}
    texts = {row: _BLANK if not text or is_dash(text) else text for row, text in texts.items()}
    first = min(rows.grid.rows[heading.cell.row])
    follow_on = {
        row for row in rows.numbers if row in rows.grid.continued or first not in cells[row]
    }
    if at != first and all((text == _BLANK) == (row in follow_on) for row, text in texts.items()):
        above = _BLANK
        for row in rows.numbers:
            texts[row] = above = above if row in follow_on else texts[row]
    distinct = set(texts.values())
    if _BLANK in distinct and (len(distinct) > MOST_VALUES or any(map(readings_of, distinct))):
        return {row: text if text == _BLANK else _FILLED for row, text in texts.items()}
    return texts


def _filtered(
    rows: Rows,
    counted: list[int],
    heading: Heading,
    values: dict[int, str],
    suspicion: _Suspicion,
    log: Log,
) -> list[int]:
    groups: dict[str, list[int]] = {}
    for row in counted:
        groups.setdefault(values[row], []).append(row)
    decisions = _decisions(rows.grid, heading, groups, suspicion, log)
    heading.tally = [
        ColumnValue(text=text, rows=len(own), quantity=rows.total(own), answer=decisions[text])
        for text, own in groups.items()
    ]
    if void := [text for text in groups if decisions[text] == LEAVE_ROWS_OUT]:
        lost = [row for text in void for row in groups[text]]
        amount = wording.count(len(lost), "row")
        if (some := rows.total(lost)) is not None:
            part, whole = (wording.number(x or 0) for x in (some, rows.total(counted)))
            amount += f" with {part} of a quantity of {whole}"
        heading.left_out = f"{amount}, for {listed(void)} under {quoted(heading.name)}"
        log.remark(rows.grid.origin, f"Left out, as you chose: {heading.left_out}.", heading.cell)
    return [row for row in counted if decisions[values[row]] != LEAVE_ROWS_OUT]


def _decisions(
    grid: Grid, heading: Heading, groups: dict[str, list[int]], suspicion: _Suspicion, log: Log
) -> dict[str, str]:
    """Return what becomes of the rows with each value. It is blank while that is open."""
    origin, name = grid.origin, heading.name
    decisions = {
        text: log.chosen(origin, rows_topic(name, text), _DECISIONS) or "" for text in groups
    }
    unsettled = [text for text in groups if not decisions[text]]
    if log.profiled(origin, column_topic(name)) == FILTER:
        for text in unsettled:
            heading.doubt = f"{quoted(text)} is new under {quoted(name)}."
            cell, edit = grid.cell(groups[text][0], heading.cell.column), "Say if its rows count."
            log.insist(
                origin,
                cell,
                rows_topic(name, text),
                heading.doubt,
                _DECISIONS,
                edit,
                in_mapping=True,
            )
        return decisions
    heading.doubt = suspicion.doubt
    if not (unsettled and suspicion.doubt):
        return decisions | dict.fromkeys(unsettled, COUNT)
    void = {text for text, decision in suspicion.decisions.items() if decision == LEAVE_ROWS_OUT}
    options = {"Leave those out": groups.keys() - void} if void else {}
    options |= {f"All but {text}": groups.keys() - {text} for text in groups if len(groups) > 2}
    options |= {f"Only {text}": {text} for text in groups}
    options |= {ADD_UP: set(groups), "Count all rows": set(groups)}
    answer = log.ask(origin, f"rows by {name}", suspicion.doubt, [*options], in_mapping=True)
    for text in unsettled:
        if answer:
            decisions[text] = COUNT if text in options[answer] else LEAVE_ROWS_OUT
        elif log.accepts_suggestions:
            decisions[text] = suspicion.decisions.get(text, "")
    if not all(decisions.values()):
        edit = "Say which rows count, or export only those, without this column."
        log.fault(origin, heading.cell, suspicion.doubt, edit)
        log.need(origin, f"rows by {name}")
    return decisions


def _suspicion(rows: Rows, heading: Heading, values: dict[int, str]) -> _Suspicion | None:
    """``values`` are those of the rows whose quantity is not 0, as only they change a plan."""
    counts, header = Counter(values.values()), heading.name
    if not counts or len(counts) > _MOST_STATUSES:
        return None
    flags = _as_flag(rows.table, header, list(counts))
    decisions = flags or _as_status(rows.table, header, list(counts))
    if not decisions:
        doubt = _other_doubt(rows, header, values)
        return _Suspicion(doubt) if doubt else None
    if void := [text for text in counts if decisions[text] == LEAVE_ROWS_OUT]:
        return _Suspicion(f"Some rows have {listed(void)} under {quoted(header)}.", decisions)
    if len(counts) > 1 and not all(decisions.values()):
        doubt = f"The rows have {listed(counts)} under {quoted(header)}, so some may not count."
        return _Suspicion(doubt, decisions)
    return None if flags else _Suspicion()


def _as_flag(table: str, header: str, texts: list[str]) -> dict[str, str]:
    """Return the likely decisions if the column marks some rows, or its header says what a mark is."""
    words = words_in(header)
    unmarked = [t for t in texts if t == _BLANK or (words_in(t) and words_in(t) <= hints.NO)]
    are_ticks = all(words_in(text) <= hints.YES for text in texts if text not in unmarked)
    are_amounts = any(map(looks_numeric, texts)) and not are_ticks
    if words & _VOID[table] and not are_amounts and (are_ticks or unmarked):
        return {text: COUNT if text in unmarked else LEAVE_ROWS_OUT for text in texts}
    if not are_ticks or texts == [_BLANK] or only_describes(header):
        return {}
    if words & hints.OPEN and not words & (hints.QUANTITY | key_of("planned new")):
        return {text: LEAVE_ROWS_OUT if text in unmarked else COUNT for text in texts}
    is_mixed = 0 < len(unmarked) < len(texts)
    return dict.fromkeys(texts, "") if is_mixed and table != schema.MATERIALS else {}


def _as_status(table: str, header: str, texts: list[str]) -> dict[str, str]:
    """Return the likely decisions if the header or the values are those of a status."""
    words = words_in(header)
    if words & hints.PARTIES and not hints.speaks_of_status(header):
        return {}
    decisions = {text: _decision_by_words(words_in(text), _VOID[table]) for text in texts}
    is_region = _are_regions(texts) or not any(decisions.values())
    if hints.speaks_of_status(header) or (words & hints.STATE and not is_region):
        is_over = table in (schema.ACTUALS, schema.DOWNTIME)  # so what is finished counts
        done = (text for text in texts if is_over and words_in(text) & hints.FINISHED)
        return decisions | dict.fromkeys(done, COUNT)
    void = [text for text in texts if decisions[text] == LEAVE_ROWS_OUT]
    if only_describes(header) or words_in(header) & hints.VERSION:  # a word in a note is no status
        void = [text for text in void if words_in(text) <= _VOID[table]]
    unsure = [text for text in texts if table in _DUE and words_in(text) & hints.UNSURE]
    is_status = COUNT in decisions.values() or not only_describes(header)
    if void or (unsure and is_status):
        rest = (text for text in texts if text not in (*void, *unsure))
        return decisions | dict.fromkeys(rest, COUNT)
    return {}


def _are_regions(texts: Iterable[str]) -> bool:
    return all(len(text) == 2 and text.isupper() for text in texts)


def _decision_by_words(words: Words, void: Words) -> str:
    if words & hints.UNSURE:
        return ""
    if words & hints.NOT_YET and len(words) > 1:  # "Not shipped" and "To deliver", but "To bill"
        return "" if words & (hints.OPEN - hints.NOT_YET | key_of("bill invoice")) else COUNT
    return LEAVE_ROWS_OUT if words & void else COUNT if words & hints.OPEN else ""


def _other_doubt(rows: Rows, header: str, values: dict[int, str]) -> str:
    """Return why rows may not add up or count, where no word in the column says so."""
    counts = Counter(values.values())
    if len(counts) < 2:
        return ""
    if _are_versions(rows, header, values):
        return f"There are rows for {listed(counts)} under {quoted(header)}, which may not add up."
    if only_describes(header) or (words_in(header) & hints.STATE and _are_regions(counts)):
        return ""
    is_odd = (
        _has_short_shift(rows, values) if rows.table == schema.SHIFTS else _is_code(rows, values)
    )
    return f"The rows have {listed(counts)} under {quoted(header)}, so some may not count." * is_odd


def _are_versions(rows: Rows, header: str, values: dict[int, str]) -> bool:
    """Customers add up. Versions, key figures and the stock of several days do not."""
    keys = {(rows.key(row), text) for row, text in values.items()}
    kinds = [words_in(text) for text in set(values.values())]
    if rows.table == schema.RECIPES:  # a recipe's versions may differ in any material
        parents = {(key[:1], text) for key, text in keys}
        is_split = len(parents) > len({parent for parent, _ in parents})
        if is_split and words_in(header) & (hints.VERSION | key_of("bom")):
            return True
        return (
            len(keys) > 2
            and len(keys) >= 2 * len({key for key, _ in keys})
            and len(kinds) * 2 <= len(keys)
        )
    if len(keys) == len({key for key, _ in keys}):
        return False
    if rows.table in _STOCKS and all(readings_of(text) for text in set(values.values())):
        return not words_in(header) & (hints.EXPIRY | key_of("made produced received"))
    are_figures = any(k & hints.OTHER_FIGURES for k in kinds) and any(
        k & hints.FORECASTS for k in kinds
    )
    return are_figures or bool(words_in(header) & hints.VERSION)


def _is_code(rows: Rows, values: dict[int, str]) -> bool:
    """A status in unknown words has few values, most rows have one, and one item has several."""
    counts = Counter(values.values())
    sizes = sorted(counts.values())
    if rows.table not in (*_DUE, *_STOCKS) or len(counts) > _MOST_CODES:
        return False
    are_short = all(len(text.split()) <= 2 and not readings_of(text) for text in counts)
    is_uneven = 2 * sizes[-1] >= len(values) and sizes[-1] > 2 * sizes[0]
    of_items = {(rows.key(row)[:1], text) for row, text in values.items()}
    return are_short and is_uneven and len(of_items) > len({item for item, _ in of_items})


def _has_short_shift(rows: Rows, values: dict[int, str]) -> bool:
    try:
        lengths = [read_clock(end) - read_clock(start) for *_, start, end in map(rows.key, values)]
    except (BadValue, ValueError):
        return False  # told when the times are read
    return any(0 < minutes <= _LONGEST_BREAK for minutes in lengths)
