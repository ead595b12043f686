"""Ways to choose which setups of the best plan to decide anew."""

from collections.abc import Callable

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.search.context import Context
from planner.search.tuning import PARTS

# Given the plan's setups and about how many cells to free, the freed [line, item, period] cells.
# An item is freed on all its lines, unless the neighbourhood keeps to a few.
Neighbourhood = Callable[[Context, Bools, float], Bools]


def _window(context: Context, length: int) -> Bools:
    """Consecutive periods. The horizon's ends are drawn as often as its middle."""
    count = context.data.period_count
    length = min(length, count)
    first = np.clip(context.random.integers(-1, count - length + 2), 0, count - length)
    return (np.arange(count) >= first) & (np.arange(count) < first + length)


def _first_items(context: Context, rank: Floats, window: Bools, size: float) -> Bools:
    can_make, order = context.scaled.lines.can_make, np.argsort(rank)
    cells = can_make.sum(axis=(0, 2))[order].cumsum() * window.sum()
    chosen = np.zeros(len(rank), dtype=bool)
    chosen[order[: max(2, int((cells <= size + window.sum() / 2).sum()))]] = True
    return can_make & chosen[:, None] & window


def _long_window(context: Context, size: float) -> Bools:
    length = context.random.integers(PARTS.longest_window - 2, PARTS.longest_window + 1)
    return _window(context, max(int(length), int(size / context.scaled.lines.can_make.sum())))


def few_periods(context: Context, _setups: Bools, size: float) -> Bools:
    """One or two lines' items, or as many as the size allows, in neighbouring periods."""
    can_make = context.scaled.lines.can_make
    lines = context.random.permutation(len(can_make)) < context.random.integers(1, 3)
    lines |= size >= 2 * can_make.sum()
    can_make = can_make & lines[:, None, None]
    count = max(int(can_make.sum()), 1)
    length = int(size / count + context.random.random())
    window = _window(context, max(2, length))
    share = max(size, length * count) / (count * window.sum())
    rank = context.random.permutation(context.data.item_count) / context.data.item_count
    return can_make & (rank < share)[:, None] & window


def few_syrups(context: Context, _setups: Bools, size: float) -> Bools:
    """Items that share tanks."""
    data = context.data
    by_syrup = context.random.permutation(len(data.min_litres) + 1)[data.syrup_of]
    rank = by_syrup + context.random.random(data.item_count)
    return _first_items(context, rank, _long_window(context, size), size)


def similar_items(context: Context, _setups: Bools, size: float) -> Bools:
    """Items that are cheap to change between, so that a whole pack can move."""
    makers = np.argwhere(context.scaled.lines.can_make[:, :, 0])
    m, centre = context.random.choice(makers)
    effort = context.structure.effort[m]
    rank = (effort[centre] + effort[:, centre]) * context.random.uniform(1, 1.3, len(effort))
    return _first_items(context, rank, _long_window(context, size), size)


def disputed_setups(context: Context, setups: Bools, size: float) -> Bools:
    """Where the plan and the bound search's LP disagree most."""
    guide = context.findings.guide
    if guide is None:
        return few_periods(context, setups, size)
    cells = context.scaled.lines.can_make & _long_window(context, size)
    dispute = np.abs(guide.setups - setups) + 0.3 * context.random.random(setups.shape)
    return cells & (dispute >= np.sort(dispute[cells])[::-1][: round(size)][-1])


NEIGHBOURHOODS: tuple[Neighbourhood, ...] = (
    few_periods,
    disputed_setups,
    few_syrups,
    similar_items,
)
