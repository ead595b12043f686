"""Ways to choose which setups of the best plan to decide anew."""

from collections.abc import Callable

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.search.context import Context

_LONGEST_WINDOW = 6

# Given the plan's setups and about how many cells to free, the freed [item, period] cells.
Neighbourhood = Callable[[Context, Bools, float], Bools]


def _window(context: Context, length: int) -> Bools:
    """Consecutive periods. The horizon's ends are drawn as often as its middle."""
    count = context.data.period_count
    length = min(length, count)
    first = np.clip(context.random.integers(-1, count - length + 2), 0, count - length)
    return (np.arange(count) >= first) & (np.arange(count) < first + length)


def _first_items(rank: Floats, window: Bools, size: float) -> Bools:
    chosen = np.zeros(len(rank), dtype=bool)
    chosen[np.argsort(rank)[: max(2, round(size / window.sum()))]] = True
    return chosen[:, None] & window


def _long_window(context: Context, size: float) -> Bools:
    length = context.random.integers(_LONGEST_WINDOW - 2, _LONGEST_WINDOW + 1)
    return _window(context, max(int(length), int(size / context.data.item_count)))


def few_periods(context: Context, _setups: Bools, size: float) -> Bools:
    """All items, or as many as the size allows, in two or more neighbouring periods."""
    count = context.data.item_count
    length = int(size / count + context.random.random())
    window = _window(context, max(2, length))
    return _first_items(context.random.random(count), window, max(size, length * count))


def few_syrups(context: Context, _setups: Bools, size: float) -> Bools:
    """Items that share tanks."""
    data = context.data
    by_syrup = context.random.permutation(len(data.min_litres) + 1)[data.syrup_of]
    rank = by_syrup + context.random.random(data.item_count)
    return _first_items(rank, _long_window(context, size), size)


def similar_items(context: Context, _setups: Bools, size: float) -> Bools:
    """Items that are cheap to change between, so that a whole pack can move."""
    effort, count = context.structure.effort, context.data.item_count
    centre = context.random.integers(count)
    rank = (effort[centre] + effort[:, centre] + 1e-9) * context.random.uniform(1, 1.3, count)
    return _first_items(rank, _long_window(context, size), size)


def disputed_setups(context: Context, setups: Bools, size: float) -> Bools:
    """Where the plan and the bound search's LP disagree most."""
    guide = context.findings.guide
    if guide is None:
        return few_periods(context, setups, size)
    window = _long_window(context, size)
    dispute = np.abs(guide.setups - setups) + 0.3 * context.random.random(setups.shape)
    threshold = np.sort(dispute[:, window], axis=None)[::-1][: round(size)][-1]
    return (dispute >= threshold) & window


NEIGHBOURHOODS: tuple[Neighbourhood, ...] = (
    few_periods,
    disputed_setups,
    few_syrups,
    similar_items,
)
