"""A released plan as times on the plant's clock, and which release held at each time."""

from bisect import bisect, bisect_left
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from datetime import datetime
from functools import partial
from itertools import pairwise
from typing import Literal, NamedTuple, TypeVar

from planner.core.calendar import Span, moment_at, of_line, plan_start, without
from planner.core.evaluation import Evaluation
from planner.core.plant_time import on_the_wall
from planner.core.problem import Actual, Problem
from planner.editing.pins import named_line
from planner.replanning.fills import planned_fills
from planner.reports.times import stops_by_lot


class PlannedFilling(NamedTuple):
    """A part of a lot that is filled without a pause."""

    start: datetime
    end: datetime
    line: str | None
    item: str
    lot_id: str | None
    quantity: float

    def share_between(self, start: datetime, end: datetime) -> float:
        if self.end <= self.start:
            return float(start <= self.start < end)
        return max((min(end, self.end) - max(start, self.start)) / (self.end - self.start), 0.0)


class Pause(NamedTuple):
    """A time in which a line stands. A stop is a wait or a cleaning within a lot of ``item``."""

    start: datetime
    end: datetime
    line: str | None
    kind: Literal["break", "downtime", "stop"]
    item: str = ""


_Named = TypeVar("_Named", PlannedFilling, Pause)


class PeriodStart(NamedTuple):
    start: datetime
    name: str


@dataclass(frozen=True, kw_only=True, eq=False)
class PastPlan:
    """What a plan has the lines do from ``start`` to ``end``. A plant's only line has no name."""

    start: datetime
    end: datetime
    periods: tuple[PeriodStart, ...]
    fillings: tuple[PlannedFilling, ...]
    pauses: tuple[Pause, ...]

    def renamed(
        self, lines: Mapping[str | None, str | None], items: Mapping[str, str]
    ) -> "PastPlan":
        """Return it with these names in place of the old ones."""
        if not lines and not items:
            return self

        def one(x: _Named) -> _Named:
            return x._replace(line=lines.get(x.line, x.line), item=items.get(x.item, x.item))

        return replace(
            self, fillings=tuple(map(one, self.fillings)), pauses=tuple(map(one, self.pauses))
        )


class Released(NamedTuple):
    """``time`` is when the plan was released, in plant time."""

    time: datetime
    plan: PastPlan


class InForce(NamedTuple):
    start: datetime
    end: datetime
    plan: PastPlan


def line_names(problem: Problem) -> list[str | None]:
    """Return the lines as the actuals name them."""
    return [line.name for line in problem.lines] if problem.has_several_lines else [None]


def past_plan(evaluation: Evaluation) -> PastPlan:
    """Return the times of a plan with dates."""
    problem = evaluation.problem
    at = partial(moment_at, problem, problem.periods[0])
    fillings = [
        PlannedFilling(at(x.start), at(x.end), x.line, x.item, x.lot, x.quantity)
        for x in planned_fills(evaluation)
    ]
    ends = [period.end for period in problem.periods if period.end]
    return PastPlan(
        start=plan_start(problem),
        end=max([*ends, *(filling.end for filling in fillings)]),
        periods=tuple(PeriodStart(p.start, p.name) for p in problem.periods if p.start),
        fillings=tuple(fillings),
        pauses=(*_breaks(evaluation), *downtime_of(problem), *_stops(evaluation)),
    )


def downtime_of(problem: Problem) -> Iterator[Pause]:
    for line, own in zip(line_names(problem), problem.arrays.lines, strict=True):
        for stop in of_line(problem.downtime, own.name):
            yield Pause(on_the_wall(stop.start), on_the_wall(stop.end), line, "downtime")


def _stops(evaluation: Evaluation) -> Iterator[Pause]:
    for lot, stops in stops_by_lot(evaluation).items():
        line = named_line(evaluation.problem, lot.line)
        clock = evaluation.clock_of(lot.period, lot.line)
        for stop in (stop for stop in stops if stop.start > lot.start):
            for first, last in clock.pieces(stop.start, stop.end):
                start, end = (evaluation.moment(lot.period, at) for at in (first, last))
                yield Pause(start, end, line, "stop", lot.item)


def _breaks(evaluation: Evaluation) -> Iterator[Pause]:
    problem = evaluation.problem
    last = problem.periods[-1].end
    assert last is not None
    for line, own in zip(line_names(problem), problem.arrays.lines, strict=True):
        hours = [
            span for period in problem.periods for span in evaluation.spans(period.name, own.name)
        ]
        closed = without([(plan_start(problem), last)], hours) if problem.shifts else []
        yield from (Pause(start, end, line, "break") for start, end in closed)


def plans_in_force(releases: Sequence[Released]) -> list[InForce]:
    """Return which plan held when, given the releases from the first on.

    It is the one released last before then, of those that cover that time. Where none had been
    released yet, it is the first release of those that start last.
    """
    edges = sorted({at for one in releases for at in (one.time, one.plan.start, one.plan.end)})
    spells: list[InForce] = []
    for start, end in pairwise(edges):
        covering = [one for one in releases if one.plan.start <= start < one.plan.end]
        if not covering:
            continue
        known = [one for one in covering if one.time <= start]
        plan = (known[-1] if known else max(covering, key=lambda one: one.plan.start)).plan
        if spells and spells[-1].plan is plan and spells[-1].end == start:
            spells[-1] = spells[-1]._replace(end=end)
        else:
            spells.append(InForce(start, end, plan))
    return spells


def plans_followed(releases: Sequence[Released]) -> list[InForce]:
    """Return which plan a replan takes to have run when: each release, from its own start on."""
    return plans_in_force([Released(one.plan.start, one.plan) for one in releases])


def spells_between(spells: Sequence[InForce], start: datetime, end: datetime) -> Sequence[InForce]:
    """Return those that reach into that time or, if it is an instant, the one that holds it."""
    first = bisect(spells, start, key=lambda spell: spell.end)
    last = (bisect_left if end > start else bisect)(spells, end, key=lambda spell: spell.start)
    return spells[first:last]


def pauses_in(spells: Sequence[InForce], line: str | None, kind: str) -> list[Pause]:
    """Return a line's pauses of one kind. One that goes on under the next plan stays whole."""
    pauses: list[Pause] = []
    for spell in spells:
        own = (pause for pause in spell.plan.pauses if (pause.line, pause.kind) == (line, kind))
        for pause in sorted(p for p in own if p.start < spell.end and p.end > spell.start):
            cut = pause._replace(start=max(pause.start, spell.start), end=min(pause.end, spell.end))
            if pauses and pauses[-1].end == cut.start and pauses[-1].item == cut.item:
                cut = cut._replace(start=pauses.pop().start)
            pauses.append(cut)
    return pauses


def working_times(row: Actual, spells: Sequence[InForce]) -> list[Span]:
    """Return the row's time less the line's breaks. It worked in one that it starts or ends in."""
    start, end = on_the_wall(row.start), on_the_wall(row.end)
    breaks = pauses_in(spells, row.line, "break")
    return without([(start, end)], (b[:2] for b in breaks if start < b.start and b.end < end))


def fillings_in(spell: InForce) -> Iterator[PlannedFilling]:
    """Yield the parts of a plan's filling that lie in the time in which it held."""
    for one in spell.plan.fillings:
        start, end = max(one.start, spell.start), min(one.end, spell.end)
        if start < end:
            quantity = one.quantity * one.share_between(start, end)
            yield one._replace(start=start, end=end, quantity=quantity)
