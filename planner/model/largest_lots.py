"""How large a lot and a batch need ever be."""

import numpy as np
from numpy.typing import ArrayLike

from planner.core.arrays import Floats
from planner.core.rules.pins import lines_of
from planner.model.scaling import ScaledProblem


def largest_lots(scaled: ScaledProblem) -> Floats:
    """By [line, item, period], a quantity that some optimal plan never exceeds.

    Line time, tanks and materials limit every plan. Beyond all demand, the stock that is asked
    for, and two runs' minimum lots and tank minimums, a lot can be cut at no loss: no other rule
    is harder to keep with less stock. That fails if it is pinned, or if its multiple is so coarse
    that a cut may jump over every allowed tank level. Only with a syrup room can nothing limit it.
    """
    data, lines = scaled.data, scaled.lines
    per_litre, step = data.syrup_per_unit[:, None], data.lot_multiple[:, None]
    min_litres = np.append(data.min_litres, 0.0)[data.syrup_of, None]
    wanted = data.net_demand.sum(axis=1) + np.maximum(data.safety_stock, data.closing_stock)
    asked = np.maximum(wanted[:, None], _pinned_lots(scaled))
    runs = np.where(data.may_carry & data.has_room, 2, 1)
    useful = asked + 2 * lines.min_lot + 3 * step + runs * ratio(min_litres, per_litre, 0.0)
    size = np.pad(batch_sizes(scaled), ((0, 0), (0, 1), (0, 0)))[:, data.syrup_of]
    is_coarse = (step * per_litre > size - min_litres) & (step * min_litres > 0)
    largest = np.where(is_coarse, np.inf, useful)
    pinned = np.full(largest.shape, np.inf)
    for pin in scaled.problem.pins:
        if pin.quantity is not None:
            j, t = data.item_index[pin.item], data.period_index[pin.period]
            cell = slice(None) if pin.line is None else data.line_index[pin.line], j, t
            pinned[cell] = np.minimum(pinned[cell], pin.quantity / scaled.quantity[j])
    largest = np.where(np.isfinite(pinned), pinned, largest)
    open_litres = np.pad(data.open_litres, ((0, 1), (0, 0)))[data.syrup_of]
    for limit in (
        ratio(lines.most_minutes, lines.minutes_per_unit, np.inf),
        ratio(data.max_tanks * data.tank_litres + open_litres, per_litre, np.inf),
        _by_materials(scaled),
    ):
        largest = np.minimum(largest, limit)
    return largest


def _pinned_lots(scaled: ScaledProblem) -> Floats:
    """Return by [line, item, period] the sum of the single lots whose size a pin may fix there."""
    data = scaled.data
    pinned = np.zeros((len(data.lines), *data.demand.shape))
    for pin in scaled.problem.pins:
        j, t = data.item_index[pin.item], data.period_index[pin.period]
        pinned[lines_of(data, pin), j, t] += (pin.lot_quantity or 0.0) / scaled.quantity[j]
    return pinned


def _by_materials(scaled: ScaledProblem) -> Floats:
    data = scaled.data
    most = np.full(data.demand.shape, np.inf)
    k, j = np.nonzero(data.material_per_unit)
    np.minimum.at(most, j, data.material_limit[k] / data.material_per_unit[k, j, None])
    return most


def batch_sizes(scaled: ScaledProblem) -> Floats:
    """By [pool, syrup, 1], the most litres in a tank.

    In a syrup room that is the line's largest tank, or what it can draw while the syrup keeps.
    """
    data, lines = scaled.data, scaled.lines
    if not data.has_room:
        return np.full((1, len(data.min_litres), 1), data.tank_litres)
    piped = [data.tank_sizes[list(line.piped_tanks)].max(initial=0.0) for line in data.lines]
    draws = (data.litres_per_unit > 0) & lines.can_make.transpose(0, 2, 1)
    rates = ratio(data.litres_per_unit, lines.minutes_per_unit.transpose(0, 2, 1), np.inf)
    fastest = np.where(draws, rates, 1e-9).max(axis=2)
    return np.minimum(np.array(piped)[:, None], fastest * data.keeps_minutes.clip(min=1e-9))[
        :, :, None
    ]


def ratio(amount: ArrayLike, per_unit: Floats, if_free: float) -> Floats:
    return np.where(per_unit > 0, amount / np.where(per_unit > 0, per_unit, 1.0), if_free)
