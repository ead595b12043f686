"""Tight lot sizing: each period's need is split by the period whose run serves it.

The big M of (8) lets a thousandth of a setup make a whole week's demand. Here a share of a
need takes the same share of a setup (the facility-location formulation).
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from planner.core.arrays import Bools, Floats, Ints
from planner.core.index_arrays import ABSENT, shifted
from planner.model.tank_rows import least_litres, needs_tank
from planner.model.variables import Model

PERIODS_EARLY = 6  # earlier and later supply is pooled, which keeps long horizons small
_SPARE_SHARES = 600  # a small problem with few needs can afford to look further back
_SPARE_ROWS = 5000
_PERIODS_LATE = 1
_FIRST_SPANS = 3  # of needs with a row for a minimum lot's surplus; cuts add the others
_MOST_ITEMS_PER_SYRUP = 12  # the surplus rows grow with the square of it

Terms = list[tuple[ArrayLike, Ints]]


@dataclass(frozen=True)
class _Needs:
    """What production must supply, by [item, period], and how far ahead or behind it is.

    In every plan, ``ahead`` is at least ``floor`` plus the amount by which production to date
    exceeds the needs to date, and ``behind`` is at least the amount by which it falls short.
    """

    amount: Floats
    ahead: Terms
    floor: Floats
    behind: Terms
    periods_early: int

    @property
    def reach(self) -> int:
        """How many periods ahead a run's share of a need is followed."""
        count = max(int((self.amount > 1e-6).sum()), 1)
        affordable = min(_SPARE_SHARES // count, _SPARE_ROWS // self.amount.size)
        return min(max(self.periods_early, affordable), self.amount.shape[1] - 1)


@dataclass(frozen=True)
class Shares:
    """By [step, line, item, period of the need], the share made ``ages[step]`` periods early."""

    columns: Ints
    ages: range  # rising from below 0, which is late
    needs: Floats  # [item, period]

    def by_lot(self) -> tuple[Ints, Floats]:
        """The columns and their needs, by the period in which they are made."""
        pairs = list(zip(self.columns, self.ages, strict=True))
        columns = np.array([shifted(columns, age) for columns, age in pairs])
        return columns, np.array([_later(self.needs, age)[None] for age in self.ages])


def add_demand_shares(
    model: Model, runs: Ints, pool_runs: Ints, focus: Bools, periods_early: int
) -> Shares:
    needs = _needs(model, focus, periods_early)
    shares = _shares(model, runs, needs)
    _tank_surplus(model, pool_runs, needs, shares.by_lot()[0][_PERIODS_LATE:])
    if model.data.carry_over:
        _one_carried_run(model, runs, needs)
        ages = np.array(shares.ages)[:, None, None, None]
        for span in range(min(_FIRST_SPANS, needs.reach + 1)):
            add_lot_surplus(model, shares, (ages >= 0) & (ages <= span))
    return shares


def add_lot_surplus(model: Model, shares: Shares, chosen: Bools) -> None:
    """What of a minimum lot the ``chosen`` needs, in the shape of ``by_lot``, cannot take is left
    for others. Always valid; without it, a fraction of a setup has its whole minimum lot used up
    by the needs that a fraction of a carried run may serve.
    """
    columns, amounts = shares.by_lot()
    taken = amounts * (chosen & (columns != ABSENT))
    left = (model.lines.min_lot - taken.sum(axis=0)).clip(min=0.0)
    model.program.add_rows(
        "lot surplus",
        taken.any(axis=0) & (left > 0),
        (1, model.make),
        (-taken, columns),
        (-left, model.setup),
        (1, shifted(model.continued, 1)),
        at_least=0,
    )


def _needs(model: Model, focus: Bools, periods_early: int) -> _Needs:
    """Net demand, plus safety or closing stock that is worth holding, rounded up to lot multiples.

    Always valid. Production to date is a whole multiple, so a plan that misses an amount owed
    by anything misses its rounded amount by a whole multiple; that gives the coefficients.
    The rest of a running lot may have any size, so that item's needs are not rounded.
    """
    data = model.data
    guards = (model.shortfall != ABSENT) & (data.safety_cost > data.holding_cost)[:, None]
    safety = np.where(guards, data.safety_stock[:, None], 0.0)
    shortfall = np.where(guards, model.shortfall, ABSENT)
    closes = (model.closing_shortfall != ABSENT) & (data.closing_stock[:, None] > safety)
    closes &= (data.closing_cost > data.holding_cost)[:, None]
    safety = np.where(closes, data.closing_stock[:, None], safety)
    shortfall = np.where(closes, model.closing_shortfall, shortfall)
    owed = data.demand.cumsum(axis=1) - data.opening_balance[:, None] + safety
    is_whole = (data.lot_multiple > 0) & ~data.running.any(axis=(0, 2))
    step = np.where(is_whole, data.lot_multiple, np.nan)[:, None]
    rounded = np.ceil(owed / step - 1e-4) * step
    target = np.fmax(rounded, owed).clip(min=0.0)
    extra = target - owed
    scale = np.where(owed > 0, np.nan_to_num(extra / (step - extra).clip(min=1e-4 * step)), 0.0)
    return _Needs(
        amount=np.diff(target, axis=1, prepend=0.0).clip(min=0.0) * focus[:, None],
        ahead=[(1, model.stock), (1 + scale, shortfall), (scale, model.backorder)],
        floor=extra + safety,
        behind=[(1 + scale, model.backorder), (1 + scale, shortfall)],
        periods_early=periods_early,
    )


def _shares(model: Model, runs: Ints, needs: _Needs) -> Shares:
    """Always valid: hand out any plan's production to the needs, first made first served."""
    program, amount = model.program, needs.amount
    periods = np.arange(model.data.period_count)
    is_needed = amount > 1e-6
    items = model.stock_cells & is_needed.any(axis=1, keepdims=True)
    served = program.add_rows("need served", is_needed, equal=1)
    made = program.add_rows("shares made", model.cells & items, (1, model.make), at_least=0)
    ahead = program.add_rows("shares held", items, *needs.ahead, at_least=needs.floor)
    behind = program.add_rows("shares owed", items, *needs.behind, at_least=0)

    def add_share(where: np.ndarray, age: int) -> Ints:
        share = program.add_columns(is_needed & where, upper=1)
        program.add_terms(served, 1, share)
        for offset in range(-age, 0):
            program.add_terms(shifted(ahead, offset), -amount, share)
        for offset in range(-age):
            program.add_terms(shifted(behind, offset), -amount, share)
        return share

    by_age, ages = [], range(-_PERIODS_LATE, needs.reach + 1)
    for age in ages:
        source = shifted(runs, -age)
        share = add_share(source != ABSENT, age)
        program.add_rows("share needs run", share != ABSENT, (1, share), (-1, source), at_most=0)
        program.add_terms(shifted(made, -age), -amount, share)
        by_age.append(share)
    add_share(periods > needs.reach, needs.reach + 1)
    add_share(items, -_PERIODS_LATE - 1)
    return Shares(np.array(by_age), ages, amount)


def _tank_surplus(model: Model, runs: Ints, needs: _Needs, shares: Ints) -> None:
    """If item k runs, its syrup's minimum is drawn. What the running items' needs of periods
    t to u cannot take of it is left over for other periods.

    Always valid. With m the least that k draws alone less its needs, in litres, at least m is
    left over if k runs alone. Each other item that runs lowers that by at most m, and by at most
    its own needs and the litres by which their multiples together come nearer the minimum.
    """
    data, program = model.data, model.program
    per_unit = data.syrup_per_unit[:, None]
    shared, minimum = least_litres(data)
    is_kin = (data.syrup_of[:, None] == data.syrup_of) & (per_unit > 0).T
    minimum[(is_kin.sum(axis=1) > _MOST_ITEMS_PER_SYRUP) | ~needs.amount.any(axis=1)] = 0.0
    minimum[~needs_tank(data)] = 0.0
    k, j = np.nonzero(is_kin & minimum.any(axis=1, keepdims=True))
    litres = [per_unit * _later(needs.amount, age) for age in range(len(shares))]
    for span, taken in enumerate(np.cumsum(litres, axis=0)):
        left = minimum - taken
        is_in_horizon = np.arange(data.period_count) + span < data.period_count
        is_left = (left > 1e-6) & is_in_horizon & (runs != ABSENT)
        rows = program.add_rows("tank surplus", is_left, (-left, runs), at_least=0)[:, k]
        relief = np.minimum(taken[j] + (minimum - shared)[k], left[k])
        program.add_terms(rows, relief * (j != k)[:, None], runs[:, j])
        program.add_terms(rows, per_unit[j], model.make[:, j])
        for age in range(span + 1):
            program.add_terms(rows, -litres[age][j], shares[age][:, j])


def _later(values: ArrayLike, periods: int) -> Floats:
    """At period t, the values of period t + ``periods``; 0 beyond the horizon."""
    by_period = np.asarray(values, dtype=float)
    if by_period.ndim == 0:
        return by_period
    source = shifted(np.arange(by_period.shape[-1]), periods)
    return np.where(source == ABSENT, 0.0, by_period[..., source])


def _one_carried_run(model: Model, runs: Ints, needs: _Needs) -> None:
    """A need is met from what was ahead before period t unless the item is carried into t or is
    set up between t and the need's period; for t's own need it must run. Always valid; it stops
    one setup from counting once for itself and again as the carried run of each later period.
    """
    program = model.program
    for span in range(1, needs.reach + 1):
        amounts = np.array([_later(needs.amount, k) for k in range(span + 1)])
        from_here = amounts[::-1].cumsum(axis=0)[::-1]
        rows = program.add_rows(
            "carried run", amounts[span] > 1e-6, at_least=from_here[0] + _later(needs.floor, -1)
        )
        for coefficient, columns in needs.ahead:
            program.add_terms(rows, _later(coefficient, -1), shifted(columns, -1))
        program.add_terms(rows, amounts[0], runs)
        program.add_terms(rows, from_here[1], model.carried)
        for k in range(span + 1):
            program.add_terms(rows, from_here[max(k, 1)], shifted(model.setup, k))
            for coefficient, columns in needs.behind:
                weight = _later(coefficient, k) * (amounts[k] > 0)
                program.add_terms(rows, weight, shifted(columns, k))
