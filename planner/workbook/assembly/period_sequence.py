"""The names and dates of the periods that follow a plant's last."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from datetime import datetime, timedelta
from itertools import chain, count, pairwise
from statistics import mode, multimode

from planner.core.calendar import Span
from planner.workbook.cells.dates import readings_of
from planner.workbook.cells.period_labels import next_label

_DAY, _WEEK = timedelta(days=1), timedelta(days=7)
_SATURDAY = 5
_DAY_FORMATS = ("%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%Y", "%d %b %Y", "%Y-%m-%d %H:%M")


def spans_after(spans: Sequence[Span]) -> Iterator[Span]:
    """Yield each later period's start and end. Days that have skipped weekends go on doing so."""
    start, end = spans[-1]
    are_months = start.day == 1 and end == _a_month_on(start)
    step, length = usual_step(spans), _usual_length(spans)
    are_weekdays = len(spans) >= _SATURDAY and all(s.weekday() < _SATURDAY for s, _ in spans)
    while True:
        start = end if are_months else max(start + step, end)
        while are_weekdays and step < _WEEK and start.weekday() >= _SATURDAY:
            start += _DAY
        end = _a_month_on(start) if are_months else start + length
        yield start, end


def usual_step(spans: Sequence[Span]) -> timedelta:
    """Return the time from one start to the next: a week, even if only weekdays are worked."""
    length = _usual_length(spans)
    if len(spans) == 1:
        return _WEEK if 4 * _DAY < length < _WEEK else length
    # A period that starts late or ends early shortens only one of the two differences.
    steps = [max(later[0] - one[0], later[1] - one[1]) for one, later in pairwise(spans)]
    return max(mode(reversed(steps)), length)


def _usual_length(spans: Sequence[Span]) -> timedelta:
    """A last period that a holiday cuts short is not repeated."""
    lengths = [end - start for start, end in spans]
    return max(lengths[-1], *multimode(lengths), timedelta(hours=1))


def _a_month_on(first: datetime) -> datetime:
    return (first + timedelta(days=31)).replace(day=1)


def next_name(names: Sequence[str], start: datetime | None) -> str:
    """Return an unused name in the style of these, for the period that begins at ``start``."""
    labels = list(names)
    while (name := next_label(labels, start)) and name in names and len(labels) < 2 * len(names):
        labels.append(name)  # periods that are numbered out of order
    if readings_of(f"{names[-1]} 2000"):  # the number in 9 Nov is no count
        name = None
    numbered = (f"Period {number}" for number in count(len(names) + 1))
    proposals = chain(_next_days(names), [name, start and str(start.date())], numbered)
    return next(name for name in proposals if name and name not in names)


def _next_days(names: Sequence[str]) -> Iterator[str]:
    """Yield the next name of periods that are named after their days, in whichever style."""
    for form in _DAY_FORMATS:
        with suppress(ValueError):
            days = [datetime.strptime(name, form) for name in names]
            if days != sorted(days):  # day and month are the other way round
                continue
            if len(days) > 1 and all(day.day == 1 for day in days):
                yield _a_month_on(days[-1]).strftime(form)
            following = next(spans_after([(day, day) for day in days]))[0]
            yield (following if len(days) > 1 else days[0] + _WEEK).strftime(form)
