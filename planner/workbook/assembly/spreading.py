"""Places the demand that is no one period's, such as a month's, once the planner has agreed."""

from collections.abc import Callable, Collection, Container
from datetime import date, datetime
from itertools import accumulate, pairwise

from planner.core import wording
from planner.workbook import schema
from planner.workbook.assembly.periods import DAY, PeriodFinder
from planner.workbook.assembly.values import ValueReader
from planner.workbook.cells.dates import AmbiguousDate, as_moment, readings_of
from planner.workbook.cells.names import label, quoted
from planner.workbook.cells.period_labels import Numbered, Span
from planner.workbook.formats.grid import Month
from planner.workbook.formats.log import Log
from planner.workbook.layout.found_table import Cross, Records, value_of

Shares = list[tuple[str, float]]  # each period's part

SPREAD, _AT_ONCE = "Spread by working days", "Due on the date itself"
_IN_THE_FIRST, _NOT_PLANNED = "Due in the first period", "Leave it out of this plan"
_LONGEST = {"week": 7, "fortnight": 20, "month": 35, "quarter": 93}  # days


def coarse_spans(demand: Cross, finder: PeriodFinder) -> dict[str, Span]:
    """The labels that stand for more than one period. So do the months' first or last days."""
    origin, spans, days = demand.origin, {}, {}
    for value in {cell.value for cell in demand.columns} if origin.file and finder.spans else ():
        try:
            if day := finder.day(origin, value):
                days[label(value)] = day
            elif not finder.named(value) and (found := finder.numbered(origin, value)):
                spans[label(value)] = finder.span(found)
        except AmbiguousDate:
            return {}
    months = {(day.year, day.month) for day in days.values()}
    if len(months) == len(days) and len(finder.spans) > 1 and stand_for_months(days.values()):
        spans |= {text: Numbered("month", day.month, day.year).span() for text, day in days.items()}
    return {text: span for text, span in spans.items() if span and finder.is_coarse(span)}


def stand_for_months(days: Collection[date]) -> bool:
    """Return whether all are first days of months, or all last days, or all written as months."""
    return (
        all(day.day == 1 for day in days)
        or all((day + DAY).day == 1 for day in days)
        or all(type(day) is Month for day in days)
    )


def shares_of(
    demand: Cross, finder: PeriodFinder, records: dict[str, Records], log: Log
) -> dict[str, Shares]:
    """By label. Until the planner answers, such a label has no share anywhere."""
    spans = coarse_spans(demand, finder)
    if not spans:
        return {}
    first = next(cell for cell in demand.columns if label(cell.value) in spans)
    begins, after = spans[label(first.value)]
    kind = next(kind for kind, days in _LONGEST.items() if (after - begins).days <= days)
    is_date = bool(finder.day(demand.origin, first.value))
    doubt = (
        f"The demand under {quoted(first.value)} {'seems to be' if is_date else 'is'} that of a "
        f"whole {kind}, but the periods are shorter."
    )
    edit = "Give it by period, with each period's name."
    options = [SPREAD, *[_AT_ONCE] * is_date]
    answer = log.insist(demand.origin, first, f"{kind}ly demand", doubt, options, edit)
    if answer != SPREAD:
        return {} if answer else {text: [] for text in spans}
    is_worked = _working_days(records)
    shares = {text: _shares(span, finder, is_worked) for text, span in sorted(spans.items())}
    log.notice(demand.origin, f"Each {kind}'s demand was spread over its working days.", first)
    for text, parts in shares.items():
        if (outside := 1 - sum(share for _, share in parts)) > 1e-9:
            note = f"{outside:.0%} of {quoted(text)} lies outside the periods and is not planned."
            log.notice(demand.origin, note)
    return shares


def shares_outside(
    demand: Cross, spread: Container[str], finder: PeriodFinder, values: ValueReader, log: Log
) -> dict[str, Shares]:
    """By label, as ``shares_of``. Open orders reach past the horizon, and some are overdue."""
    origin, shares = demand.origin, dict[str, Shares]()
    firsts = {label(head.value): head for head in reversed(demand.columns) if demand.is_long}
    places = {t: finder.place(origin, head.value) for t, head in firsts.items() if t not in spread}
    for side, when in ((-1, "earlier"), (1, "later")):
        if not (texts := {text for text, place in places.items() if place == side}):
            continue
        head = min((firsts[text] for text in texts), key=lambda cell: cell.row)
        kind = "The date " if readings_of(head.value) else ""
        doubt = f"{kind}{quoted(head.value)} falls in no period."
        options = [_IN_THE_FIRST, _NOT_PLANNED] if side < 0 else [_NOT_PLANNED]
        edit = "Add a period that contains it, or correct it."
        answer = log.insist(origin, head, f"{when} demand", doubt, options, edit)
        is_planned = answer == _IN_THE_FIRST
        shares |= {text: [(finder.names.names[0], 1.0)] if is_planned else [] for text in texts}
        own = [cell for _, column, cell in demand.entries if label(column.value) in texts]
        some, whole = (
            wording.number(values.total(demand, cells))
            for cells in (own, (entry[2] for entry in demand.entries))
        )
        fate = "is due in the first period" if is_planned else "is not planned"
        fate = f" {fate}, as you chose" if answer else ""
        amount = f"{some} of {whole}, in {wording.count(len(own), 'row')}"
        log.notice(origin, f"Demand that is {when} than the periods{fate}: {amount}.")
    return shares


def _working_days(records: dict[str, Records]) -> Callable[[date], bool]:
    """The days with a shift, else Monday to Friday, less those when the whole plant is down."""
    shifts = (
        value_of(row, "Day")
        for row in records[schema.SHIFTS].rows
        if value_of(row, "From") is not None
    )
    weekdays = {day for day in shifts if isinstance(day, int)} or set(range(5))
    stops = [
        (value_of(row, "From"), value_of(row, "To"))
        for row in records[schema.DOWNTIME].rows
        if not value_of(row, "Line")
    ]
    stops = [
        (as_moment(start), as_moment(end))
        for start, end in stops
        if isinstance(start, datetime) and isinstance(end, datetime)
    ]
    return lambda day: (
        day.weekday() in weekdays
        and not any(start <= as_moment(day) and as_moment(day + DAY) <= end for start, end in stops)
    )


def _shares(span: Span, finder: PeriodFinder, is_worked: Callable[[date], bool]) -> Shares:
    every_day = [span[0] + DAY * n for n in range((span[1] - span[0]).days)]
    periods = [finder.containing(day) for day in list(filter(is_worked, every_day)) or every_day]
    return [(name, periods.count(name) / len(periods)) for name in dict.fromkeys(periods) if name]


def parts_of(quantity: float, shares: Shares) -> list[tuple[str, float]]:
    """Whole cases stay whole, and none is lost in the rounding."""
    totals = [quantity * total for total in accumulate(share for _, share in shares)]
    totals = [round(total, 0 if quantity % 1 == 0 else 9) for total in totals]
    steps = (later - earlier for earlier, later in pairwise([0.0, *totals]))
    return [(name, step) for (name, _), step in zip(shares, steps, strict=True)]
