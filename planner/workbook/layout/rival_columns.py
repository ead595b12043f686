"""Where a list has several dates or quantities, finds the one that says what is due, and when."""

import re
from datetime import date
from typing import Any

from planner.core.columns import Column
from planner.workbook.cells.dates import from_serial, readings_of
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import numbered, with_year
from planner.workbook.formats.grid import Grid, Month, MonthNumber
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import DueDates
from planner.workbook.layout.headers import Header, Heading
from planner.workbook.layout.vocabulary import key_of, rank_as

_DUE = key_of(
    "due delivery deliv del required requirement req reqmt requested request need needed ship "
    "shipping shipment dispatch despatch promised confirmed wanted eta arrival expected "
    "entrega vencimento vencimiento necessidade requerida embarque despacho "
    "deadline load loading etd liefertermin lieferdatum livraison"
)
_ENTERED = key_of(
    "order ordered created creation entry entered document doc posting posted booked booking "
    "invoice changed updated update modified snapshot export exported extracted printed run as "
    "po so expiry pedido emissao emision criacao creacion documento cadastro "
    "placed belegdatum bestelldatum commande"
)
_ANY_DATE = key_of("date data fecha day dia")
_QUANTITY = key_of("quantity qty quantidade qtd qtde cantidad cases units")
_STILL_DUE = key_of(
    "open remaining outstanding balance pending undelivered confirmed "
    "saldo aberto pendente pendiente"
)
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
        if (h.column.name == name if h.column else h.text and is_dated(h))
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
    candidates.sort(key=lambda h: (not h.column, h.rank))
    words = {id(h): key_of(h.text) for h in candidates}
    due = [h for h in candidates if words[id(h)] & _DUE]
    fitting = [h for h in candidates if h in due or not words[id(h)] & _ENTERED]
    fitting = [h for h in fitting if not words[id(h)] & _COARSE] or fitting
    if due:  # beside a due date, a bare "Date" is that of the order
        fitting = [h for h in fitting if h in due or (h.column and not words[id(h)] <= _ANY_DATE)]
    best = (fitting or candidates)[0]
    is_sure = best.column and not words[id(best)] <= _ANY_DATE
    named = [h for h in fitting if h in due or (h.column and not words[id(h)] <= _ANY_DATE)]
    others = [h for h in (named if is_sure else fitting) if h is not best]
    is_by_day = column.kind == "moment"
    rivals = [h for h in others if not _agree(grid, header, best, h, is_by_day)]
    by_text = {h.text: h for h in candidates}
    if rivals or not fitting:
        doubt = (
            f"{quoted(best.text)} and {quoted(rivals[0].text)} give different "
            f"{'days' if is_by_day else 'periods'}."
            if rivals
            else f"{quoted(best.text)} seems to say when a row was entered, not when it is due."
        )
        edit = f"Head the column that says when it is due '{column.name}'."
        answer = log.insist(grid.origin, best.cell, "period column", doubt, [*by_text], edit)
    else:
        question = "Which column says when a row is due?"
        answer = (
            log.ask(grid.origin, "period column", question, [*by_text])
            if len(by_text) > 1
            else None
        )
    best = by_text.get(answer or "", best)
    passed_over = None
    if due and best not in due and not (answer or rivals):
        at = due[0].cell.column
        passed_over = DueDates(due[0].text, {r: _day(v.get(at)) for r, v in grid.rows.items()})
    best.column, best.rank = column, 0 if rank_as(best.text, column) == 0 else 1
    for other in candidates:
        if other is not best:
            log.notice(grid.origin, f"The column {quoted(other.text)} was not used.", other.cell)
            other.column, other.text = None, ""
    return passed_over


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
    return next((h for h, words in unused if not h.column and words and words <= _YEAR), None)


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


def choose_quantity_column(
    grid: Grid, header: Header, column: Column, log: Log, *, is_counted: bool
) -> None:
    """Orders may have what was ordered and what is still open.

    What ``is_counted`` may have a part that is available or good, even beside a plain Quantity.
    """

    def values(heading: Heading) -> tuple[Any, ...]:
        return tuple(
            v.get(heading.cell.column) for r, v in grid.rows.items() if r > header.last_row
        )

    def is_rival(heading: Heading) -> bool:
        words = key_of(heading.text)
        is_other = words and words <= _QUANTITY | _STILL_DUE | _ORDERED
        is_other = is_other and (words & _STILL_DUE or (words & _QUANTITY and not own))
        return not heading.column and bool(is_other) and any(map(looks_numeric, values(heading)))

    own = [h for h in header.headings if h.column == column and any(map(looks_numeric, values(h)))]
    own.sort(key=lambda heading: heading.rank)
    rivals = [h for h in own[1:] if own[0].rank or is_counted] + list(
        filter(is_rival, header.headings)
    )
    by_text = {heading.text: heading for heading in (*own[:1], *rivals)}
    if not rivals or len(by_text) < len(own[:1]) + len(rivals):
        return
    best = next(iter(by_text.values()))
    if len(set(map(values, by_text.values()))) > 1:
        doubt = f"The columns {' and '.join(map(quoted, by_text))} give different quantities."
        edit = "Head the one to use 'Quantity', and the others 'Note'."
        answer = log.insist(grid.origin, rivals[0].cell, "quantity column", doubt, [*by_text], edit)
        best = by_text.get(answer or "", best)
    best.column, best.rank = column, best.rank if best.column else 1
    for other in (heading for heading in by_text.values() if heading is not best):
        log.notice(grid.origin, f"The column {quoted(other.text)} was not used.", other.cell)
        other.column, other.text = None, ""
