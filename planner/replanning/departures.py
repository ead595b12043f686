"""Where a plan that has started departs from what the factory has been following meanwhile."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.calendar import (
    minutes_gone,
    minutes_in,
    nearest_minute,
    plan_minute,
    plan_moment,
    without,
)
from planner.core.errors import InputError
from planner.core.evaluation import Evaluation, evaluate
from planner.core.problem import Problem
from planner.replanning.cut import cut_at
from planner.replanning.fills import (
    Fill,
    between,
    filled_until,
    fills_of,
    known_since,
    planned_fills,
    rows_of,
)
from planner.replanning.steady import steady_replan
from planner.scenarios.what_if import start_for

_GRACE_MINUTES = 15  # of a lot's filling: it takes a while to read a plan and release it


@dataclass(frozen=True)
class Departures:
    """A sentence on each of the ``lots`` that ran otherwise ``since`` then, the earliest first."""

    since: datetime
    lots: tuple[str, ...]

    @property
    def summary(self) -> str:
        return (
            f"Since {wording.moment(self.since)}, this plan differs in "
            f"{wording.count(len(self.lots), 'lot')} from what the factory has been following."
        )


def departures(
    followed: Evaluation, actuals: Actuals, new: Evaluation, now: datetime
) -> Departures | None:
    """Compare the time from the new plan's start until ``now``.

    A line agrees if it fills what it is known to have filled, or else the lots that it has been
    following as the new data times them. So a breakdown that only delays them is no departure.
    """
    old, problem = followed.problem, new.problem
    if not problem.is_dated:
        return None
    since = max(minutes_gone(problem), plan_minute(problem, plan_moment(old, known_since(old))))
    until = plan_minute(problem, now)
    if until - since <= _GRACE_MINUTES:
        return None
    known = fills_of(problem, rows_of(old, filled_until(followed, actuals, plan_minute(old, now))))
    pasts = [between(x, since, until) for x in (known, *_carried_on(followed, actuals, problem))]
    own = between(planned_fills(new), since, until)
    found: list[tuple[float, str]] = []
    for line in dict.fromkeys(fill.line for fill in (*own, *pasts[0])):
        mine, *others = ([x for x in fills if x.line == line] for fills in (own, *pasts))
        ways = [list(_differing(problem, mine, other)) for other in others]
        fewest = min(ways, key=len)
        found += fewest
    lots = tuple(words for _, words in sorted(found))
    return Departures(plan_moment(problem, since), lots) if lots else None


def _carried_on(followed: Evaluation, actuals: Actuals, problem: Problem) -> Iterator[list[Fill]]:
    """Yield the fills of the old plan's rest in the new problem, unless that starts before it."""
    start = plan_moment(problem, minutes_gone(problem))
    with suppress(InputError):
        rest = steady_replan(cut_at(followed.problem, followed.plan, start, actuals=actuals)).start
        yield planned_fills(evaluate(problem, start_for(rest, problem)))


def _differing(
    problem: Problem, own: Sequence[Fill], past: Sequence[Fill]
) -> Iterator[tuple[float, str]]:
    """Yield the lots of one line that differ, each with its first minute and in words."""
    for lot, item in dict.fromkeys([*_uncovered(own, past), *_uncovered(past, own)]):
        planned, ran = ([x for x in xs if (x.lot, x.item) == (lot, item)] for xs in (own, past))
        first = min((*planned, *ran), key=lambda fill: fill.start)
        what = f"{item}{f' ({lot})' if lot else ''}{f' on {first.line}' if first.line else ''}"
        there, here = _when(problem, ran), _when(problem, planned)
        yield first.start, f"{what}: the line has filled {there}, and this plan has {here}."


def _uncovered(fills: Sequence[Fill], others: Sequence[Fill]) -> Iterator[tuple[str | None, str]]:
    """Yield each lot, with its item, that fills for long while the others fill something else."""
    for lot, item in dict.fromkeys((fill.lot, fill.item) for fill in fills):
        own = [(x.start, x.end) for x in fills if (x.lot, x.item) == (lot, item)]
        alike = ((x.start, x.end) for x in others if x.item == item)
        if minutes_in(without(own, alike)) > _GRACE_MINUTES:
            yield lot, item


def _when(problem: Problem, fills: Sequence[Fill]) -> str:
    if not fills:
        return "none so far"
    amount = wording.quantity(round(sum(fill.quantity for fill in fills)), problem.unit)
    return f"{amount} from {wording.moment(plan_moment(problem, nearest_minute(fills[0].start)))}"
