"""Where a list has several dates or quantities, finds the one that says what is due, and when."""

import re
from collections.abc import Iterable
from datetime import date
from itertools import islice
from typing import Any

from planner.core.columns import Column
from planner.workbook.cells.dates import from_serial, readings_of
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import numbered, with_year
from planner.workbook.formats.grid import Grid, Month, MonthNumber, Origin
from planner.workbook.formats.log import Log
from planner.workbook.layout.column_mapper import ColumnMapper
from planner.workbook.layout.found_table import DueDates
from planner.workbook.layout.headers import Header, Heading
from planner.workbook.layout.hint_words import STILL_DUE
from planner.workbook.layout.vocabulary import key_of, rank_as
from planner.workbook.meanings import LEAVE_OUT, NOT_NEEDED
from planner.workbook.profiles import column_topic

_DUE = key_of(
    "due delivery deliv del required requirement req reqmt requested request need needed ship "
    "shipping shipment dispatch despatch promised confirmed wanted eta arrival expected "
    "entrega vencimento vencimiento necessidade requerida embarque despacho "
    "deadline load loading etd liefertermin lieferdatum livraison termin wunschtermin"
)
_ENTERED = key_of(
    "order ordered created creation entry entered document doc posting posted booked booking "
    "invoice changed updated update modified snapshot export exported extracted printed run as "
    "po so expiry pedido emissao emision criacao creacion documento cadastro "
    "placed belegdatum bestelldatum auftragsdatum angelegt erstellt commande"
)
_ANY_DATE = key_of("date data fecha day dia")
_QUANTITY = key_of("quantity qty quantidade qtd qtde cantidad cases units")
_ORDERED = key_of("order ordered requested required req requirement sale total pedida pedido")
_MONTH = key_of("month mes monat")
_WEEK = key_of("week wk cw kw semana semaine woche")
_YEAR = key_of("year yr ano jahr annee")
_COARSE = _MONTH | key_of("quarter")


def dated_headings(grid: Grid, header: Header, name: str = "Period") -> list[Heading]:
    """The columns that are read as ``name``, or unknown and full of dates, weeks or months."""
    rows = [values for row, values in grid.rows.items() if row > header.last_row][:50]

    def is_dated(heading: Heading) -> bool:
        values = [v[heading.cell.column] for v in rows if heading.cell.column in v]
        words = key_of(heading.text)
        is_named = words & _ANY_DATE
        dated = sum(
            bool(readings_of(v) or (is_named and from_serial(v)) or _is_worded(v))
            for v in values
            if is_named or type(v) is not float or v % 1  # 51.2026 may be a week
        )
        return dated * 2 > len(values) or bool(
            words & _DUE and words & key_of("week period") and values
        )

    return [
        h
        for h in header.headings
        if (h.column.name == name if h.column else h.is_left_over and is_dated(h))
    ]


def says_when_due(header: Header) -> bool:
    """Unlike a list of stock, which also has items, quantities and perhaps a date."""
    return "Period" in header.found or any(says_due(h.text) for h in header.headings)


def says_due(text: str) -> bool:
    return bool(key_of(text) & _DUE)


def _is_worded(value: Any) -> bool:
    """Unlike S1 or 202651, which may be a store or an order."""
    text = label(value)
    return len(text) > 2 and not text.isdigit() and text[0] not in "sS" and bool(numbered(text))


def choose_period_column(grid: Grid, header: Header, column: Column, log: Log) -> DueDates | None:
    """Gives the due dates that it passes over, to be held against the periods."""
    candidates = dated_headings(grid, header, column.name)
    if not candidates or (len(candidates) == 1 and candidates[0].column):
        return None
    # Where the headers do not tell, a row is due later than it is entered.
    candidates.sort(key=_first_day, reverse=True)
    candidates.sort(
        key=lambda h: (not h.is_chosen, not h.column, h.rank, h.cell.column if h.column else 0)
    )
    words = {h: key_of(h.text) for h in candidates}
    due = [h for h in candidates if words[h] & _DUE]
    fitting = [h for h in candidates if h in due or not words[h] & _ENTERED]
    fitting = [h for h in fitting if not words[h] & _COARSE] or fitting
    named = [h for h in fitting if h in due or (h.column and not words[h] <= _ANY_DATE)]
    fitting = named if due else fitting  # beside a due date, a bare "Date" is that of the order
    best = candidates[0] if candidates[0].is_chosen else (fitting or candidates)[0]
    is_sure = best.is_chosen or (best.column and not words[best] <= _ANY_DATE)
    others = [h for h in (named if is_sure else fitting) if h is not best]
    is_by_day = column.kind == "moment"
    rivals = [h for h in others if not _agree(grid, header, best, h, is_by_day)]
    if log.given(grid.origin, column_topic(best.name)):
        rivals, due = [], []
    by_text, doubt = {h.text: h for h in candidates}, ""
    if rivals or not (fitting or best.is_chosen):
        doubt = (
            f"{quoted(best.text)} and {quoted(rivals[0].text)} give different "
            f"{'days' if is_by_day else 'periods'}."
            if rivals
            else f"{quoted(best.text)} seems to say when a row was entered, not when it is due."
        )
        edit = f"Head the column that says when it is due '{column.name}'."
        answer = log.insist(
            grid.origin,
            best.cell,
            "period column",
            doubt,
            [*by_text],
            edit,
            best.text,
            in_mapping=True,
        )
    else:
        question = "Which column says when a row is due?"
        answer = (
            log.ask(grid.origin, "period column", question, [*by_text], in_mapping=True)
            if len(by_text) > 1
            else None
        )
    best = by_text.get(answer or "", best)
    passed_over = None
    if due and best not in due and not (answer or rivals):
        at = due[0].cell.column
        passed_over = DueDates(due[0].text, {r: _day(v.get(at)) for r, v in grid.rows.items()})
    _choose(best, candidates, column, doubt, answer, log, grid.origin)
    return passed_over


def _first_day(heading: Heading) -> int:
    days = (day for value in islice(heading.values.values(), 1) for day in _day(value))
    return max((day.toordinal() for day in days), default=0)


def _choose(
    best: Heading,
    candidates: Iterable[Heading],
    column: Column,
    doubt: str,
    answer: str | None,
    log: Log,
    origin: Origin,
) -> None:
    """The others are set aside for good only if that was the planner's answer."""
    best.column, best.rank = column, 0 if rank_as(best.text, column) == 0 else 1
    best.doubt = doubt
    for other in (heading for heading in candidates if heading is not best):
        log.remark(origin, f"The column {quoted(other.text)} was not used.", other.cell)
        other.column, other.role = None, LEAVE_OUT if answer else NOT_NEEDED


def mark_months(grid: Grid, header: Header) -> None:
    """A date under the header Month stands for its month, whichever day it shows."""
    for heading in header.headings:
        if heading.column and heading.column.name == "Period" and names_months(heading.text):
            at = heading.cell.column
            for values in grid.rows.values():
                if len(days := set(readings_of(values.get(at)).values())) == 1:
                    day = days.pop()
                    values[at] = Month(day.year, day.month, day.day)
                elif at in values:
                    values[at] = as_month(values[at])


def names_months(text: str) -> bool:
    words = key_of(text)
    return bool(words & _MONTH) and words <= _MONTH | _DUE | key_of("no number calendar fiscal")


def as_month(value: object) -> object:
    text = label(value)
    return MonthNumber(text) if re.fullmatch("0?[1-9]|1[0-2]", text) else value


def year_heading(header: Header) -> Heading | None:
    """Not a fiscal year, which the dates cannot bear out."""
    unused = ((h, key_of(h.text) - _DUE - key_of("iso calendar")) for h in header.headings)
    return next((h for h, words in unused if h.is_left_over and words and words <= _YEAR), None)


def add_years(grid: Grid, rows: list[int], period: Heading, year: Heading) -> None:
    at, words = period.cell.column, key_of(period.text)
    kind = "Week " if words & _WEEK else "Month " if words & _MONTH else ""
    for values in (grid.rows[row] for row in rows):
        if at in values:
            values[at] = with_year(values[at], values.get(year.cell.column), kind)


def _agree(grid: Grid, header: Header, first: Heading, second: Heading, is_by_day: bool) -> bool:
    """Whether two columns say the same: a week and its dates, but not two different dates."""
    if first.rank == 0 and first.column:
        return True  # it is called Period, and its periods may have any length
    pairs = {
        (values[first.cell.column], values[second.cell.column])
        for row, values in grid.rows.items()
        if row > header.last_row and first.cell.column in values and second.cell.column in values
    }
    if all(_day(a) and _day(b) for a, b in pairs):
        parts = 3 if is_by_day else 2
        return all(_in_calendar(a, parts) & _in_calendar(b, parts) for a, b in pairs)
    pairs = pairs if any(_day(b) for _, b in pairs) else {(b, a) for a, b in pairs}
    if not any(_day(b) for _, b in pairs):
        return len(pairs) == len({a for a, _ in pairs}) == len({b for _, b in pairs})
    weeks: dict[str, list[set[tuple[int, ...]]]] = {}
    for name, day in pairs:
        weeks.setdefault(label(name), []).append(_in_calendar(day, 2))
    # Each label's dates lie in one week, or two if weeks start on Sunday; and no date has two.
    return len(pairs) == len({day for _, day in pairs}) and all(
        len(set().union(*found)) <= 2 * len(found[0]) for found in weeks.values()
    )


def _day(value: Any) -> list[date]:
    return list(readings_of(value).values()) or list(filter(None, [from_serial(value)]))


def _in_calendar(value: Any, parts: int) -> set[tuple[int, ...]]:
    """The year and the week that a cell may mean and, as a third part, the weekday."""
    return {day.isocalendar()[:parts] for day in _day(value)}


def choose_quantity_column(columns: ColumnMapper, log: Log, *, is_counted: bool) -> None:
    """Orders may have what was ordered and what is still open.

    What ``is_counted`` may have a part that is available or good, even beside a plain Quantity.
    """
    column = columns.known["Quantity"]
    numbers = [h for h in columns.headings if any(map(looks_numeric, h.values.values()))]
    own = sorted((h for h in numbers if h.column == column), key=lambda heading: heading.rank)

    def is_rival(heading: Heading) -> bool:
        words = key_of(heading.text)
        if (
            own
            and own[0].is_chosen
            and (own[0].rank or is_counted)
            and rank_as(heading.text, column) is not None
        ):
            return True
        is_other = words and words <= _QUANTITY | STILL_DUE | _ORDERED
        return bool(is_other and (words & STILL_DUE or (words & _QUANTITY and not own)))

    rivals = [h for h in own[1:] if own[0].rank or is_counted]
    rivals += [h for h in numbers if h.is_left_over and is_rival(h)]
    by_text = {heading.text: heading for heading in (*own[:1], *rivals)}
    if not rivals or len(by_text) < len(own[:1]) + len(rivals):
        return
    best, doubt, answer = next(iter(by_text.values())), "", None
    if any(heading.values != best.values for heading in rivals):
        doubt = f"The columns {' and '.join(map(quoted, by_text))} give different quantities."
        edit = "Head the one to use 'Quantity', and the others 'Note'."
        net = (t for t in by_text if key_of(t) & (STILL_DUE | key_of("available free good")))
        answer = log.insist(
            columns.origin,
            rivals[0].cell,
            "quantity column",
            doubt,
            [*by_text],
            edit,
            next(net, best.text),
            in_mapping=True,
        )
        best = by_text.get(answer or "", best)
    _choose(best, by_text.values(), column, doubt, answer, log, columns.origin)
