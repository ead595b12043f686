"""What a replan changes: the lots, the orders that slip, and the syrup in the tanks."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, replace
from datetime import datetime
from functools import cached_property

from planner.core import wording
from planner.core.actuals import times_in_words
from planner.core.arrays import tolerance
from planner.core.calendar import AN_INSTANT, MINUTES_A_DAY, minutes_gone, plan_minute
from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation
from planner.core.plan import Plan
from planner.core.shipping import Slip
from planner.core.timeline import TimedLot
from planner.scenarios.moved_lots import Change, Place, changes_by_key

_NOTICEABLE_MINUTES = 15  # by which a lot must slide before the shift is told
_NOTICEABLE_SHARE = 0.002  # by which its quantity must change
_TOLD_AHEAD_MINUTES = 7 * MINUTES_A_DAY
_WITHOUT_RESIZING: dict[Change | None, Change | None] = {
    "resized": None,
    "resized and reordered": "reordered",
}


@dataclass(frozen=True, kw_only=True)
class LotPlace:
    """Where and when a lot is filled. It has no times without dates.

    ``quantity`` is what is left to fill, and ``when`` has the times, or else the period, in words.
    """

    period: str
    line: str | None
    quantity: float
    starts: datetime | None
    ends: datetime | None
    when: str


@dataclass(frozen=True, kw_only=True)
class LotChange:
    """A lot with no ``kind`` is the same lot in the same place, and only runs sooner or later."""

    id: str
    item: str
    kind: Change | None
    before: LotPlace | None
    after: LotPlace | None

    @property
    def growth(self) -> float:
        """By how much a lot of both plans is larger. A change too small to tell of counts as 0."""
        if not (self.before and self.after):
            return 0.0
        more = self.after.quantity - self.before.quantity
        return more if abs(more) > _NOTICEABLE_SHARE * self.before.quantity else 0.0


class PlanChanges:
    """The ``new`` plan against the ``old`` one, of which ``rest`` was still to run."""

    def __init__(self, old: Evaluation, rest: Plan, new: Evaluation) -> None:
        self.old, self.new = old, new
        self._left = {lot.id: lot.quantity for lot in rest.lots}

    @property
    def lots(self) -> list[LotChange]:
        """The lots that are added, removed, moved, reordered or resized, in running order."""
        return [change for change in self._all_lots if change.kind]

    @cached_property
    def old_lots(self) -> list[LotChange]:
        """The ``lots`` that change noticeably, within the periods that the old plan reached."""
        planned = self.old.problem.arrays.period_index
        changed = (change for change in self._noticed if change.kind)
        return [x for x in changed if x.before or (x.after and x.after.period in planned)]

    @property
    def new_periods(self) -> list[str]:
        """The period of each lot that is added where the old plan did not reach."""
        planned = self.old.problem.arrays.period_index
        added = (x.after.period for x in self.lots if x.after and not x.before)
        return [period for period in added if period not in planned]

    @property
    def lots_left(self) -> int:
        return len(self._remaining)

    @property
    def retimed(self) -> list[LotChange]:
        """The lots of the coming week that only end noticeably sooner or later."""
        problem = self.new.problem
        until = minutes_gone(problem) + _TOLD_AHEAD_MINUTES
        return [
            change
            for change in self._noticed
            if change.kind is None and abs(self.delay_minutes(change)) >= _NOTICEABLE_MINUTES
            if change.after and change.after.starts
            if plan_minute(problem, change.after.starts) < until
        ]

    @property
    def for_the_shift(self) -> list[LotChange]:
        """``old_lots`` and the ``retimed`` ones. What was or is to start soonest comes first."""
        told = {change.id for change in (*self.old_lots, *self.retimed)}
        lots = (change for change in self._noticed if change.id in told)
        return sorted(lots, key=lambda change: self.minutes_until(change.before, change.after))

    def minutes_until(self, *places: LotPlace | None) -> float:
        """Return how far into the new plan the first of them starts, or 0 without dates."""
        problem = self.new.problem
        starts = [plan_minute(problem, x.starts) for x in places if x and x.starts]
        return min(starts) - minutes_gone(problem) if starts else 0.0

    def delay_minutes(self, change: LotChange) -> float:
        before, after = change.before, change.after
        if not (before and after and before.ends and after.ends):
            return 0.0
        return plan_minute(self.new.problem, after.ends) - plan_minute(
            self.new.problem, before.ends
        )

    @cached_property
    def slips(self) -> list[Slip]:
        """The order lines that are later than in the old plan. The longest delay comes first."""
        old = defaultdict(list)
        for line in self.old.orders:
            old[line.order.number, line.order.item, line.due].append(line)
        slips = []
        for line in self.new.orders:
            same = old[line.order.number, line.order.item, line.due]
            slips.append(Slip(same.pop(0) if same else None, line))
        return sorted((slip for slip in slips if days_lost(slip) > 0), key=days_lost, reverse=True)

    @cached_property
    def litres_lost(self) -> dict[str, float]:
        """By tank, how much of the syrup that it holds at the start is poured away."""
        return {one.tank: one.litres for one in self.new.unused_syrup if one.is_discarded}

    @property
    def lost_syrup(self) -> list[str]:
        """A sentence on each tank whose syrup is poured away, wholly or in part."""
        return list(self._held_syrup(is_lost=True))

    @property
    def kept_syrup(self) -> list[str]:
        """A sentence on each other tank that holds syrup, and on each open counted tank."""
        return [*self._held_syrup(is_lost=False), *self._open_tanks()]

    @cached_property
    def _remaining(self) -> list[TimedLot]:
        """A lot that the new data has no place for is not in the rest, but was still to run."""
        problem, new = self.old.problem, self.new.problem
        known = new.arrays.item_index, new.arrays.line_index
        return [
            lot
            for lot in self.old.lots
            if self.old.ids[lot] in self._left
            or (
                not (lot.item in known[0] and lot.line in known[1])
                and lot.period in new.arrays.period_index
                and not (problem.is_dated and new.plan_from and self._is_over(lot, new.plan_from))
            )
        ]

    def _is_over(self, lot: TimedLot, now: datetime) -> bool:
        ends = _place(self.old, lot, lot.quantity).ends
        return ends is not None and plan_minute(self.old.problem, ends) <= plan_minute(
            self.old.problem, now
        )

    @cached_property
    def _noticed(self) -> list[LotChange]:
        """Every lot, with the kind that it has if a slight change of quantity counts as none."""
        return [
            change
            if change.growth or change.kind not in _WITHOUT_RESIZING
            else replace(change, kind=_WITHOUT_RESIZING[change.kind])
            for change in self._all_lots
        ]

    @cached_property
    def _all_lots(self) -> list[LotChange]:
        old = {self.old.ids[lot]: lot for lot in self._remaining}
        new = {self.new.ids[lot]: lot for lot in self.new.lots}
        left = {k: self._left.get(k, lot.quantity) for k, lot in old.items()}
        kinds = changes_by_key(
            {k: _in_row(lot, left[k]) for k, lot in old.items()},
            {k: _in_row(lot, lot.quantity) for k, lot in new.items()},
        )
        changes = []
        for lot_id, lot in (new | {k: lot for k, lot in old.items() if k not in new}).items():
            before = after = None
            if lot_id in old:
                before = _place(self.old, old[lot_id], left[lot_id])
            if lot_id in new:
                after = _place(self.new, lot, lot.quantity)
            kind = kinds.get(lot_id)
            changes.append(
                LotChange(id=lot_id, item=lot.item, kind=kind, before=before, after=after)
            )
        return changes

    def _held_syrup(self, *, is_lost: bool) -> Iterator[str]:
        new, problem = self.new, self.new.problem
        unused = {one.tank: one for one in new.unused_syrup}
        for tank in (tank for tank in problem.tanks if tank.holds and problem.is_dated):
            if (tank.name in self.litres_lost) != is_lost:
                continue
            parts = []
            if draws := [draw for draw in new.held_draws if draw.tank == tank.name]:
                parts.append(self._draws_in_words(draws, is_all=tank.name not in unused))
            if one := unused.get(tank.name):
                when = wording.moment(new.shown_moment(one.period, one.at))
                what = f"{wording.quantity(one.litres, 'L')} are" if draws else "all of it is"
                parts.append(
                    f"{what} poured away on {when}" if one.is_discarded else f"{what} left unused"
                )
            litres = wording.quantity(tank.litres_left, "L")
            yield f"{tank.name} holds {litres} of {tank.holds}: {', and '.join(parts)}."

    def _draws_in_words(self, draws: list[Batch], *, is_all: bool) -> str:
        problem, last = self.new.problem, draws[-1]
        lines = " and ".join(dict.fromkeys(str(draw.line) for draw in draws))
        who = lines if problem.has_several_lines else "the line"
        what = "all of it" if is_all else wording.quantity(sum(x.litres for x in draws), "L")
        empty = self.new.shown_moment(last.period, last.empty)
        words = f"{who} fills {what} by {wording.moment(empty)}"
        keeps = next(s.keeps_hours for s in problem.syrups if s.name == last.syrup)
        if keeps is not None and is_all and last.ready + 60 * keeps > last.empty + AN_INSTANT:
            stale = self.new.shown_moment(last.period, last.ready + 60 * keeps)
            words += f", and it keeps until {wording.moment(stale)}"
        return words

    def _open_tanks(self) -> Iterator[str]:
        data, first = self.new.problem.arrays, self.new.problem.periods[0].name
        mixed = {use.syrup: use.litres for use in self.new.tanks if use.period == first}
        drawn = data.litres_per_unit @ self.new.made[:, 0]
        for syrup, there, used in zip(
            self.new.problem.syrups, data.open_tank_litres, drawn, strict=True
        ):
            left = there - (used - mixed.get(syrup.name, 0.0))
            fate = f"{wording.quantity(left, 'L')} of that are not used in {first}"
            if there:
                fate = fate if left > tolerance(there) else "all of it is filled"
                yield f"An open tank holds {wording.quantity(there, 'L')} of {syrup.name}: {fate}."


def days_lost(slip: Slip) -> int:
    return (slip.after.days_late or 0) - ((slip.before and slip.before.days_late) or 0)


def _place(evaluation: Evaluation, lot: TimedLot, quantity: float) -> LotPlace:
    starts, ends, when = None, None, lot.period
    if evaluation.problem.is_dated:
        start = evaluation.elapsed(lot.period, lot.start, lot.line)
        end = max(evaluation.elapsed(lot.period, lot.end, lot.line, is_end=True), start)
        starts, ends = (evaluation.moment(lot.period, minute) for minute in (start, end))
        when = times_in_words(*(evaluation.shown_moment(lot.period, at) for at in (start, end)))
    return LotPlace(
        period=lot.period, line=lot.line, quantity=quantity, starts=starts, ends=ends, when=when
    )


def _in_row(lot: TimedLot, quantity: float) -> Place:
    """It has no start time, since a lot that only runs at another time is ``retimed`` here."""
    return Place(lot.period, lot.position, quantity, lot.line)
