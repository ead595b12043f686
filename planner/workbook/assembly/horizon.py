"""Keeps Periods in step with Demand: made from it, sorted, or moved on to a new file's."""

from dataclasses import replace
from datetime import date, datetime, timedelta
from itertools import accumulate, count, islice, pairwise, takewhile
from typing import Any

from planner.workbook.assembly.cross_labels import labels_of
from planner.workbook.assembly.period_sequence import next_name, spans_after, usual_step
from planner.workbook.assembly.periods import DAY, PeriodFinder, middle
from planner.workbook.assembly.spreading import coarse_spans
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import AmbiguousDate, as_moment
from planner.workbook.cells.names import label, listed, period_number
from planner.workbook.cells.period_labels import in_time_order, next_label, numbered, span_of
from planner.workbook.formats.grid import Cell, MonthNumber, Origin
from planner.workbook.formats.limits import MAX_PERIODS
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import (
    Cross,
    Records,
    Row,
    require_within_limits,
    value_of,
)

_SORT, _KEEP = "Sort them", "Keep this order"
_FOLLOW = "They follow the last period"
_LONGEST_GAP = 13  # periods


def _in_order(demand: Cross, values: ValueReader) -> list[Any]:
    """The distinct labels, dates as dates. Dates are sorted, and so are the labels of a list."""
    found: dict[str, Any] = {}
    for value in dict.fromkeys(cell.value for cell in labels_of(demand, 1)):
        try:
            meant = values.date(demand.origin, value) or label(value)
        except AmbiguousDate:
            continue  # named with its cell when the demand is read
        text = label(meant)
        found.setdefault(period_number(text) or text.casefold(), meant)
    distinct = [meant for meant in found.values() if meant]
    require_within_limits(demand.origin, "periods", len(distinct))
    if all(isinstance(meant, date) for meant in distinct):
        return sorted(distinct, key=as_moment)
    order, is_unbroken = in_time_order(list(map(label, distinct))) or (distinct, False)
    return order if demand.is_long or is_unbroken else distinct


def period_rows(demand: Cross, values: ValueReader) -> list[Row]:
    rows = [{"Period": Cell(label(meant))} for meant in _in_order(demand, values)]
    return _without_gaps(rows, DAY) if demand.is_long else rows


def _without_gaps(rows: list[Row], step: timedelta) -> list[Row]:
    """A list leaves out a week in which nothing is due, but the line works in it all the same."""

    def following(row: Row) -> Row:
        dates = {n: Cell(at + step) for n in ("Start", "End") if (at := value_of(row, n))}
        name = next_label([value_of(row, "Period")], value_of(dates, "Start"))
        return dates | {"Period": Cell(name)}

    def place(row: Row) -> Any:
        name = value_of(row, "Period")
        return value_of(row, "Start") or period_number(name) or numbered(name)

    filled = rows[:1]
    for before, after in pairwise(rows):
        between = [following(before)]
        while len(between) <= _LONGEST_GAP and value_of(between[-1], "Period") and place(after):
            if place(between[-1]) == place(after):
                filled += between[:-1]
                break
            between.append(following(between[-1]))
        filled.append(after)
    return filled


def sort_periods(periods: Records, demand: Cross | None, log: Log) -> None:
    """A sort in Excel puts Week 1 before Week 52, and Week 10 before Week 9."""
    names = periods.names("Period")
    has_dates = any(value_of(row, "Start") for row in periods.rows)
    if has_dates or not periods.origin.file or len(names) != len(periods.rows) or len(names) < 2:
        return
    finder = PeriodFinder(periods, ValueReader((), log), log)
    heads = demand.columns if demand and not demand.is_long else []
    across = [name for head in heads if (name := finder.named(head.value))]
    first = periods.rows[0]["Period"]
    order, is_unbroken = in_time_order(names) or ([], False)
    if not order and across != names and sorted(across) == sorted(names):
        text = f"Demand has the periods in another order, {listed(across)}."
        log.notice(periods.origin, f"{text} They are planned as listed here.", first)
    if order in (names, []):
        return
    doubt = f"The periods are not in the order of their names, which is {listed(order)}."
    is_calendar = all(numbered(name) or span_of(name) for name in names)
    answer: str | None
    if across == order or (is_unbroken and is_calendar and across != names):
        answer = log.ask(periods.origin, "period order", doubt, [_SORT, _KEEP]) or _SORT
    elif is_unbroken and is_calendar:
        edit = "List them in the order in which they come, or give each its Start."
        answer = log.insist(periods.origin, first, "period order", doubt, [_SORT, _KEEP], edit)
    else:
        answer = log.ask(periods.origin, "period order", doubt, [_SORT, _KEEP]) or _KEEP
    if answer == _SORT:
        periods.rows.sort(key=lambda row: order.index(value_of(row, "Period")))
        log.notice(periods.origin, f"The periods were put in order: {listed(order)}.", first)
    elif answer:
        log.notice(periods.origin, f"{doubt} They are planned as listed.", first)


def roll_periods(
    periods: Records, demand: Cross, values: ValueReader, log: Log, *, keeps_all: bool
) -> list[str] | None:
    """Move last week's periods on to those of a new demand file, and give the names dropped.

    ``None``, and no change, unless the file's periods carry on from the known ones.
    """
    finder, at = PeriodFinder(periods, values, log), demand.origin
    finder.settle_kind(at, demand.columns)
    has_months = any(isinstance(cell.value, MonthNumber) for cell in demand.columns)
    if coarse_spans(demand, finder) or (has_months and finder.are_weeks):
        return None
    wanted = _in_order(demand, values)
    try:
        known = [finder.find(at, meant) for meant in wanted]
    except AmbiguousDate:
        return None
    names = periods.names("Period")
    if demand.is_long:  # what is overdue is asked about later, and holds nothing up
        is_overdue = [finder.place(at, meant) < 0 for meant in wanted]
        start = next((k for k, name in enumerate(known) if name), sum(is_overdue))
        wanted, known = wanted[start:], known[start:]
    first_new = known.index(None) if None in known else len(known)
    if not wanted or any(known[first_new:]) or len(names) != len(periods.rows):
        return None
    if 0 < first_new < len(known) and known[first_new - 1] != names[-1]:
        return None  # a misspelt name, rather than a later period
    if keeps_all and not demand.is_long:  # a blank column at the end is no demand yet
        used = _in_order(replace(demand, columns=[head for _, head, _ in demand.entries]), values)
        while len(wanted) > first_new and wanted[-1] not in used:
            wanted.pop()
    added = later_rows(periods.rows[-1], wanted[first_new:], finder, first_new > 0, at, log)
    if added is None:
        return None
    first = names.index(known[0]) if known[0] else len(names)
    if demand.is_long and not added:
        return None  # a list need not mention every period
    if demand.is_long or keeps_all:
        last = periods.rows[-1:] if first_new or keeps_all else []
        step = usual_step(_spans(finder)) if finder.spans else DAY
        added = _without_gaps(last + added, step)[len(last) :]
    return move_on(periods, added, 0 if keeps_all else first, at, log)


def move_on(periods: Records, added: list[Row], first: int, at: Origin, log: Log) -> list[str]:
    """Add the rows to Periods and start with the one at ``first``. Give the names dropped."""
    names = periods.names("Period")
    dropped, periods.rows = names[:first], (periods.rows + added)[first:]
    if added := added[max(first - len(names), 0) :]:
        new = listed(value_of(row, "Period") for row in added)
        text = f"New periods {new} were added with the plant's usual capacity and other limits"
        dated = ", and dates that follow on" if value_of(added[0], "Start") else ""
        log.notice(at, f"{text}{dated}. Check them in Periods.")
    if dropped:
        text = f"The demand starts after {listed(dropped)}, which left Periods along with any pins."
        log.notice(at, f"{text} Check Initial stock and Initial backorder in Items.")
    return dropped


def later_rows(
    last: Row, wanted: list[Any], finder: PeriodFinder, joins_on: bool, at: Origin, log: Log
) -> list[Row] | None:
    """Return the names and dates of the periods that the labels or days call for."""
    if not wanted:
        return []
    spans = _spans(finder)
    has_dates = isinstance(value_of(last, "Start"), datetime) and bool(spans)

    def row(name: Any, start: date, end: date) -> Row:
        dates = {"Start": Cell(as_moment(start)), "End": Cell(as_moment(end))}
        return {"Period": Cell(label(name))} | (dates if has_dates else {})

    def later(name: Any, steps: int) -> Row:
        if not has_dates:
            return {"Period": Cell(label(name))}
        return row(name, *next(islice(spans_after(spans), max(steps - 1, 0), None)))

    if spans and all(isinstance(meant, date) for meant in wanted):
        days = [as_moment(day).date() for day in wanted]
        needed = takewhile(lambda span: span[0].date() <= max(days), spans_after(spans))
        following = list(islice(needed, MAX_PERIODS + 1))
        reached = sum(start.date() <= min(days) for start, _ in following)
        if not (reached or joins_on) or len(following) > MAX_PERIODS:
            return None
        if not has_dates and usual_step(spans) >= 28 * DAY:  # only their names say when they are
            return [later(day, 0) for day in wanted]
        names, rows = list(finder.names.names), []
        for span in following:
            names.append(next_name(names, span[0]))
            rows.append(row(names[-1], *span))
        return rows if joins_on else rows[reached - 1 :]
    if own := _own_spans(wanted, finder, at):
        if middle(own[0]) < spans[-1][1]:
            return None
        pairs, step = list(zip(wanted, own, strict=True)), usual_step(spans)
        if step != 7 * DAY:
            return [row(name, *span) for name, span in pairs]
        # A week keeps the days and hours that the plant's weeks have.
        return [later(n, round((middle(span) - middle(spans[-1])) / step)) for n, span in pairs]
    places = _steps_by_number([value_of(last, "Period"), *wanted], has_dates)
    if places is None and not joins_on:
        doubt = f"{listed(wanted)} match no period, and their names do not say when they are."
        if not log.ask(at, "new periods", doubt, [_FOLLOW], remember=False):
            return None
    return [later(name, n) for name, n in zip(wanted, places or count(1), strict=False)]


def _spans(finder: PeriodFinder) -> list[tuple[datetime, datetime]]:
    return [(start, end) for start, end, _ in finder.spans]


def _own_spans(wanted: list[Any], finder: PeriodFinder, at: Origin) -> list[tuple[date, date]]:
    """Each label's days, in the year that follows on from the label before. Empty if unknown."""
    own: list[tuple[date, date]] = []
    for name in wanted if finder.spans else ():
        found, near = finder.numbered(at, name), own[-1][1] if own else finder.spans[-1][1].date()
        if not (span := found and finder.span(found, near)):
            return []
        own.append(span)
    return own


def _steps_by_number(names: list[Any], has_dates: bool) -> list[int] | None:
    """How many periods each name lies after the first, if their numbers say so."""
    found = [numbered(label(name)) for name in names]
    texts = [
        str(n.number) if n else period_number(label(name))
        for n, name in zip(found, names, strict=True)
    ]
    if not all(texts):
        return None
    year = 12 if any(n and n.kind != "week" for n in found) else 52
    gaps: list[int] = []
    for earlier, later in pairwise(int(text or 0) for text in texts):
        # With dates, it matters whether the year had a week 53.
        is_new_year = later < earlier - year / 2 and (earlier == 53 or not has_dates or bool(gaps))
        gaps.append(later - earlier + max(year, earlier) * is_new_year)
    return list(accumulate(gaps)) if 1 <= min(gaps) <= max(gaps) <= year / 2 else None
