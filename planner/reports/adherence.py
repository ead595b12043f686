"""How much of the released plan the lines are reported to have filled."""

from bisect import bisect
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from datetime import datetime, timedelta

from planner.core.actuals import Actuals
from planner.core.calendar import Span
from planner.core.plant_time import on_the_wall
from planner.core.problem import Actual
from planner.reports.plans_in_force import InForce, PeriodStart, spells_between, working_times

DEFINITION = (
    "Adherence is the share of the planned quantity that was filled of the planned item, over the "
    "reported times only and against the plan that was in force then."
)
_LEAST_PLANNED = 1e-6
_ROUNDING = 0.05  # the largest share of a planned quantity that is put down to it

_Week = tuple[str | None, datetime]  # a line, and the start of a period


@dataclass(frozen=True, kw_only=True)
class LineAdherence:
    """One line in the period that begins at ``start``, over the times that are reported.

    ``made`` counts each item up to its ``planned`` quantity, and ``filled`` counts everything.
    ``line`` is ``None`` where the plant has one.
    """

    line: str | None
    period: str
    start: datetime
    planned: float
    made: float
    filled: float

    @property
    def share(self) -> float:
        return self.made / self.planned


def adherence_of(actuals: Actuals, spells: Sequence[InForce]) -> tuple[LineAdherence, ...]:
    """Return it by period and then line, wherever something was planned in the reported times."""
    weeks = [week for spell in spells for week in _by_period(spell)]
    names = {period.start: period.name for _, period in weeks}
    parts, starts = (
        [part for part, _ in weeks],
        {part.start: period.start for part, period in weeks},
    )
    spans: dict[str | None, list[Span]] = defaultdict(list)
    for line, start, end in actuals.spans:
        spans[line].append((on_the_wall(start), on_the_wall(end)))
    planned: dict[_Week, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for part in parts:
        for line, item, quantity in _planned_within(part, spans):
            planned[line, starts[part.start]][item] += quantity
    filled: dict[_Week, dict[str, float]] = defaultdict(lambda: defaultdict(float))
    for row in actuals.rows:
        for part, share in _shares(row, parts):
            filled[row.line, starts[part.start]][row.item] += share * row.quantity
    found = (
        LineAdherence(
            line=line,
            period=names[start],
            start=start,
            planned=sum(items.values()),
            made=sum(_made(amount, filled[line, start][item]) for item, amount in items.items()),
            filled=sum(filled[line, start].values()),
        )
        for (line, start), items in planned.items()
        if sum(items.values()) > _LEAST_PLANNED
    )
    return tuple(sorted(found, key=lambda one: (one.start, one.line or "")))


def _made(planned: float, filled: float) -> float:
    """A shift's part of a lot is printed as a whole number, and filling that is no shortfall."""
    return planned if planned - filled < min(1.0, _ROUNDING * planned) else filled


def _by_period(spell: InForce) -> Iterator[tuple[InForce, PeriodStart]]:
    """A period lasts until the next one starts, since its overtime may run into a gap."""
    periods = spell.plan.periods
    for period, end in zip(periods, [*(p.start for p in periods[1:]), spell.end], strict=True):
        part = spell._replace(start=max(spell.start, period.start), end=min(spell.end, end))
        if part.start < part.end:
            yield part, period


def _planned_within(
    part: InForce, spans: dict[str | None, list[Span]]
) -> Iterator[tuple[str | None, str, float]]:
    for filling in part.plan.fillings:
        if filling.start < part.end and filling.end >= part.start:
            own = spans[filling.line]
            for start, end in own[
                max(bisect(own, (filling.start,)) - 1, 0) : bisect(own, (filling.end,))
            ]:
                share = filling.share_between(max(start, part.start), min(end, part.end))
                yield filling.line, filling.item, share * filling.quantity


def _shares(row: Actual, parts: Sequence[InForce]) -> Iterator[tuple[InForce, float]]:
    """A row that runs into another period is split by its working time."""
    start, end = on_the_wall(row.start), on_the_wall(row.end)
    own = spells_between(parts, start, end)
    if own and own[0].start <= start and end <= own[0].end:
        yield own[0], 1.0
        return
    times = working_times(row, own) or [(start, end)]
    whole = sum((last - first for first, last in times), timedelta())
    for part in own:
        cut = (min(last, part.end) - max(first, part.start) for first, last in times)
        yield part, sum((max(time, timedelta()) for time in cut), timedelta()) / whole
