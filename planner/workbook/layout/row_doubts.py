"""Tells from a left-over column that some of a table's rows may not count."""

from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field

from planner.workbook import schema
from planner.workbook.cells.dates import read_clock, readings_of
from planner.workbook.cells.names import listed, quoted
from planner.workbook.cells.numbers import BadValue, looks_numeric
from planner.workbook.formats.grid import Grid
from planner.workbook.layout import hint_words as hints
from planner.workbook.layout.headers import Heading
from planner.workbook.layout.hint_words import Words, only_describes, words_in
from planner.workbook.layout.vocabulary import key_of
from planner.workbook.meanings import COUNT, LEAVE_ROWS_OUT, VALID_TO, roles_in

BLANK = "(blank)"
_MOST_STATUSES, _MOST_CODES = 20, 4
_LONGEST_BREAK = 75  # minutes
_DUE = (schema.DEMAND, schema.ORDERS, schema.DELIVERIES, schema.PINS)
_STOCKS = (schema.STOCK_ON_HAND, schema.MATERIALS, "Count")
_ON_DELIVERY_IN_PARTS = (key_of("ship complete"), key_of("allow partial"))
_POSITION = key_of("line pos position item row seq sequence")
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
class Suspicion:
    """Why some rows may not count, and the likely decision of the values that tell. With no
    ``doubt``, the column is a status that leaves nothing out today.
    """

    doubt: str = ""
    decisions: Mapping[str, str] = field(default_factory=dict)


def suspicion_of(
    rows: Rows, heading: Heading, values: dict[int, str], headings: Sequence[Heading]
) -> Suspicion | None:
    """``values`` are those of the rows whose quantity is not 0, as only they change a plan."""
    counts, header = Counter(values.values()), heading.name
    words = words_in(header)
    if rows.table not in _VOID or not 0 < len(counts) <= _MOST_STATUSES:
        return None
    has_own_check = VALID_TO in roles_in(rows.table) and any(
        map(readings_of, heading.values.values())
    )
    if has_own_check or (words & hints.OTHER_SUBJECTS and not words & hints.CANCELLED):
        return None
    if words in _ON_DELIVERY_IN_PARTS:
        return None
    flags = _as_flag(rows.table, header, list(counts))
    decisions = flags or _as_status(rows.table, header, list(counts))
    # Where another column plainly says what is void, mere marks and codes are about other things.
    others = (words_in(other.name) for other in headings if other is not heading)
    is_spoken_for = any(other & (hints.STATUS | hints.CANCELLED) for other in others)
    if flags and is_spoken_for and not any(flags.values()):
        return None
    if not decisions:
        doubt = _other_doubt(rows, header, values, is_spoken_for)
        return Suspicion(doubt) if doubt else None
    if void := [text for text in counts if decisions[text] == LEAVE_ROWS_OUT]:
        return Suspicion(f"Some rows have {listed(void)} under {quoted(header)}.", decisions)
    if len(counts) > 1 and not all(decisions.values()):
        doubt = f"The rows have {listed(counts)} under {quoted(header)}, so some may not count."
        return Suspicion(doubt, decisions)
    return None if flags else Suspicion()


def likely_decision(table: str, text: str) -> str:
    """Return what the words of a value say of its rows. It is blank if they do not tell."""
    return _decision_by_words(words_in(text), _VOID.get(table, frozenset()))


def _as_flag(table: str, header: str, texts: list[str]) -> dict[str, str]:
    """Return the likely decisions if the column marks some rows."""
    words = words_in(header)
    unmarked = [t for t in texts if t == BLANK or (words_in(t) and words_in(t) <= hints.NO)]
    are_ticks = all(words_in(text) <= hints.YES for text in texts if text not in unmarked)
    are_amounts = any(map(looks_numeric, texts)) and not are_ticks
    if words & _VOID[table] and not are_amounts and (are_ticks or unmarked):
        return {text: COUNT if text in unmarked else LEAVE_ROWS_OUT for text in texts}
    if not are_ticks or texts == [BLANK] or only_describes(header):
        return {}
    if words & hints.OPEN and not words & (hints.QUANTITY | key_of("planned new")):
        return {text: LEAVE_ROWS_OUT if text in unmarked else COUNT for text in texts}
    is_mixed = 0 < len(unmarked) < len(texts)
    return dict.fromkeys(texts, "") if is_mixed and table != schema.MATERIALS else {}


def _as_status(table: str, header: str, texts: list[str]) -> dict[str, str]:
    """Return the likely decisions if the header or the values are those of a status."""
    words = words_in(header)
    if table == schema.RECIPES:  # a recipe's stages are its operations
        words -= key_of("stage")
    if words & hints.PARTIES and not words & hints.STATUS:
        return {}
    decisions = {text: _decision_by_words(words_in(text), _VOID[table]) for text in texts}
    is_region = _are_regions(texts) or not any(decisions.values())
    if words & hints.STATUS or (words & hints.STATE and not is_region):
        is_over = table in (schema.ACTUALS, schema.DOWNTIME)  # so what is finished counts
        done = (text for text in texts if is_over and words_in(text) & hints.FINISHED)
        return decisions | dict.fromkeys(done, COUNT)
    void = [text for text in texts if decisions[text] == LEAVE_ROWS_OUT]
    if only_describes(header) or words & hints.VERSION or len(texts) == 1:
        # A word in a note is no status, and goods of the type Finished are not delivered.
        void = [text for text in void if words_in(text) <= _VOID[table] - hints.FINISHED]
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
    if words & key_of("not nicht no nao") and words & hints.OPEN:
        return ""
    if words & hints.NOT_YET and len(words) > 1:  # "To bill" has been delivered
        return "" if words & key_of("bill invoice") and "deliver" not in words else COUNT
    return LEAVE_ROWS_OUT if words & void else COUNT if words & hints.OPEN else ""


def _other_doubt(rows: Rows, header: str, values: dict[int, str], is_spoken_for: bool) -> str:
    """Return why rows may not add up or count, where no word in the column says so."""
    counts = Counter(values.values())
    if len(counts) < 2:
        return ""
    if _are_versions(rows, header, values):
        return f"There are rows for {listed(counts)} under {quoted(header)}, which may not add up."
    is_party = (words_in(header) & hints.STATE and _are_regions(counts)) or words_in(
        header
    ) & key_of("ship sold")
    if is_spoken_for or is_party or only_describes(header):
        return ""
    is_odd = _has_short_shift if rows.table == schema.SHIFTS else _is_code
    doubt = f"The rows have {listed(counts)} under {quoted(header)}, so some may not count."
    return doubt if is_odd(rows, values) else ""


def _are_versions(rows: Rows, header: str, values: dict[int, str]) -> bool:
    """Customers add up. Versions, key figures and the stock of several days do not."""
    keys = {(rows.key(row), text) for row, text in values.items()}
    kinds = [words_in(text) for text in set(values.values())]
    if rows.table == schema.RECIPES:  # a recipe's versions may differ in any material
        parents = {(key[:1], text) for key, text in keys}
        is_split = len(parents) > len({parent for parent, _ in parents})
        words = words_in(header)
        if is_split and (words & hints.VERSION or ("bom" in words and not words & _POSITION)):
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
    return are_figures or bool(words_in(header) & (hints.VERSION | key_of("series")))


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
