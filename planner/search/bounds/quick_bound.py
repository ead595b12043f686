"""A bound with no solver, in about a second at any size: a Lagrangian relaxation.

Line time is sold at a price, and the cost of getting into a family is shared out among its items.
Each item is then planned alone, exactly, by the recursion of Wagner and Whitin with backorders.
Any prices and shares give a true bound; the rounds only look for better ones. Rules that it leaves
out, such as tanks and pins, can only make plans dearer.
"""

from collections.abc import Iterator

import numpy as np

from planner.core.arrays import Arrays, Bools, Floats, Ints
from planner.model.scaling import ScaledProblem
from planner.model.structure import Structure

_PRICE_STEP, _SHARE_STEP = 0.5, 1.0  # at first; they shrink with the root of the round


def quick_bounds(scaled: ScaledProblem, structure: Structure, rounds: int) -> Iterator[float]:
    """One for each round, in the problem's own money. They rise, but not steadily."""
    data, lines, families = scaled.data, scaled.lines, structure.families
    cost = _Entries(scaled, structure, lines.changeover_cost, lines.startup_cost)
    minutes = _Entries(scaled, structure, lines.changeover_minutes, lines.startup_minutes)
    items = _SingleItems(data, lines.can_make[:, :, 0])
    f, j = np.nonzero(families)
    m, firsts = structure.family_lines[f], np.flatnonzero(np.diff(f, prepend=-1))
    shares, price = np.ones((len(f), data.period_count)), np.zeros(lines.capacity.shape)
    usual_price, fixed = None, sum(line.extra_shift_cost.sum() for line in data.lines)
    for number in range(1, rounds + 1):
        shares /= np.add.reduceat(shares, firsts)[f] if len(f) else 1.0
        setup_cost, setup_minutes = (kind.by_item(m, j, f, shares) for kind in (cost, minutes))
        value, made = items.solve(
            setup_cost + price * setup_minutes, lines.unit_cost + price * lines.minutes_per_unit
        )
        available = lines.capacity + minutes.spared
        overtime = lines.overtime_minutes * (price > lines.overtime_cost)
        sold = price * available + (price - lines.overtime_cost) * overtime
        yield scaled.money * float(fixed + value - sold.sum() - cost.spared.sum())

        runs, pace = made > 0, number**-0.5
        load = (lines.minutes_per_unit * made + setup_minutes * runs).sum(axis=1, keepdims=True)
        usual_price = usual_price or 0.1 * value / max(load.sum(), 1.0)
        excess = (load / (available + overtime).clip(min=1e-9) - 1).clip(max=1.0)
        price = (price + pace * _PRICE_STEP * (price + usual_price) * excess).clip(min=0.0)
        shares *= np.exp(pace * _SHARE_STEP * runs[m, j])


class _Entries:
    """Charges for getting into each item and each family, which together never exceed a changeover
    that does so. A period's first lot is ``spared`` what they exceed its startup by.
    """

    def __init__(
        self, scaled: ScaledProblem, structure: Structure, changeover: Floats, startup: Floats
    ) -> None:
        lines = scaled.lines
        # Any finite amount will do for a forbidden changeover.
        left = np.where(lines.allowed, changeover, changeover.max(axis=(1, 2), keepdims=True))
        self.item = left.min(axis=1) * lines.can_make[:, :, 0]
        left -= self.item[:, None]
        self.family, total = np.zeros(len(structure.families)), self.item.copy()
        for f, (m, members) in enumerate(
            zip(structure.family_lines, structure.families, strict=True)
        ):
            entering = np.ix_(lines.can_make[m, :, 0] & ~members, members)
            self.family[f] = left[m][entering].min()
            left[m][entering] -= self.family[f]
            total[m, members] += self.family[f]
        paid = np.where(scaled.data.may_carry, 0.0, startup)
        self.spared = (total[:, :, None] - paid).clip(min=0.0).max(axis=1, keepdims=True)

    def by_item(self, m: Ints, j: Ints, f: Ints, shares: Floats) -> Floats:
        """By [line, item, period]. ``shares`` is by period, for each item ``j`` of family ``f``."""
        charges = np.repeat(self.item[:, :, None], shares.shape[1], axis=2)
        np.add.at(charges, (m, j), self.family[f, None] * shares)
        return charges


class _SingleItems:
    """Each item's cheapest plan on lines without limits.

    Safety and closing stock that are well worth holding count as demand, and then a shortage
    costs what missing them does, if that is less than a backorder.
    """

    def __init__(self, data: Arrays, can_make: Bools) -> None:
        holding = data.holding_cost[:, None]
        target = np.zeros(data.demand.shape)
        late = np.repeat(data.backorder_cost[:, None], data.period_count, axis=1)
        for periods, stock, cost in (
            (slice(None), data.safety_stock[:, None], data.safety_cost[:, None]),
            (slice(-1, None), data.closing_stock[:, None], data.closing_cost[:, None]),
        ):
            counts = (cost > 2 * holding) & (stock > target[:, periods])
            target[:, periods] = np.where(counts, stock, target[:, periods])
            cheaper = np.minimum(data.backorder_cost[:, None], cost - holding)
            late[:, periods] = np.where(counts, cheaper, late[:, periods])
        owed = data.demand.cumsum(axis=1) - data.opening_balance[:, None] + target
        self._constant = float((holding * (target + (-owed).clip(min=0.0))).sum())
        # These four are sums over the periods before t.
        self._due = np.pad(owed.clip(min=0.0), ((0, 0), (1, 0)))
        self._late, need = _before(late), np.diff(self._due)
        self._late_due = _before(need * self._late[:, :-1])
        self._held = holding * np.arange(data.period_count)
        self._held_due = _before(need * self._held)
        # By [choice, item], its lines; most items have few.
        choices = max(int(can_make.sum(axis=0).max()), 1)
        self._lines = np.argsort(~can_make, axis=0, kind="stable")[:choices]
        self._can_make = np.take_along_axis(can_make, self._lines, axis=0)

    def solve(self, setup_cost: Floats, unit_cost: Floats) -> tuple[float, Floats]:
        """The total cost, and what is made, by [line, item, period] as the costs are.

        A lot serves an unbroken stretch of periods: some late, its own, and some early.
        """
        due, late, late_due = self._due, self._late, self._late_due
        items, count = np.arange(len(due)), due.shape[1] - 1
        unit = unit_cost[self._lines, items]
        setup = np.where(self._can_make[:, :, None], setup_cost[self._lines, items], np.inf)
        best = np.zeros(due.shape)  # of serving the periods before t
        opened, first = np.empty(unit.shape), np.empty(unit.shape, dtype=np.int64)
        lot = np.full(due.shape, -1)  # the last one of that plan, as period * choices + choice
        for t in range(count):
            slope = unit[:, :, t] + late[:, t]
            ways = (best + late_due)[:, : t + 1] - slope[:, :, None] * due[:, : t + 1]
            first[:, :, t] = ways.argmin(axis=2)
            opened[:, :, t] = ways.min(axis=2) + slope * due[:, t] - late_due[:, t] + setup[:, :, t]
            rate = (unit - self._held)[:, :, : t + 1]
            ways = opened[:, :, : t + 1] + rate * (due[:, [t + 1]] - due[:, : t + 1])
            ways += self._held_due[:, [t + 1]] - self._held_due[:, : t + 1]
            by_lot = ways.transpose(1, 2, 0).reshape(len(items), -1)
            is_spared = (due[:, t + 1] == due[:, t]) & (best[:, t] <= by_lot.min(axis=1))
            lot[:, t + 1] = np.where(is_spared, -1, by_lot.argmin(axis=1))
            best[:, t + 1] = np.where(is_spared, best[:, t], by_lot.min(axis=1))
        never_made = late[:, -1:] * (due[:, -1:] - due) - (late_due[:, -1:] - late_due)
        end = (best + never_made).argmin(axis=1)
        value = self._constant + float((best + never_made)[items, end].sum())

        made = np.zeros(setup_cost.shape)
        while len(j := items[end > 0]):
            last = lot[j, end[j]]
            end[j[last < 0]] -= 1
            j, (t, choice) = j[last >= 0], np.divmod(last[last >= 0], len(unit))
            begin = first[choice, j, t]
            made[self._lines[choice, j], j, t] = due[j, end[j]] - due[j, begin]
            end[j] = begin
        return value, made


def _before(values: Floats) -> Floats:
    return np.pad(values.cumsum(axis=1), ((0, 0), (1, 0)))
