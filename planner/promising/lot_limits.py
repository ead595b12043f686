"""The quantities that a lot may have, given the rest of its plan."""

import math

import numpy as np

from planner.core.arrays import NO_SYRUP
from planner.core.evaluation import Evaluation
from planner.core.problem import Pin
from planner.core.rules.pins import freezes_one_lot

_ROUNDINGS = 4  # a multiple and a tank's minimum may each undo the other's


def pins_on(evaluation: Evaluation, m: int, t: int) -> list[Pin]:
    problem = evaluation.problem
    period, line = problem.periods[t].name, problem.arrays.lines[m].name
    return [pin for pin in problem.pins if pin.period == period and pin.line in (None, line)]


def most_to_add(evaluation: Evaluation, m: int, t: int, j: int) -> tuple[float, str]:
    """Return how much more of the item the line may make, time apart, and what limits that."""
    problem, data = evaluation.problem, evaluation.problem.arrays
    period, limits = problem.periods[t].name, [(math.inf, "")]
    for pin in pins_on(evaluation, m, t):
        has_size = (pin.quantity, pin.lot_quantity) != (None, None)
        if pin.item == problem.items[j].name and has_size and not freezes_one_lot(pin):
            how = "is frozen" if pin.is_frozen else "has a pin on its quantity"
            limits.append((0.0, f"{period} {how}."))
    left = (data.material_limit - evaluation.material_used.cumsum(axis=1))[:, t:].min(axis=1)
    for k in np.flatnonzero(data.material_per_unit[:, j]).tolist():
        words = f"{problem.materials[k].name} runs out, and cannot be bought in time."
        limits.append((float(left[k] / data.material_per_unit[k, j]), words))
    if data.syrup_per_unit[j] and not data.has_room:
        litres, s = data.litres_per_unit @ evaluation.made, data.syrup_of[j]
        counts = data.new_tanks(litres)[:, t]
        room = (data.max_tanks[t] - counts.sum() + counts[s]) * data.tank_litres
        room += data.open_litres[s, t] - litres[s, t]
        limits.append((float(room / data.syrup_per_unit[j]), f"{period} has no tank left."))
    return min(limits)


def allowed_quantity(
    evaluation: Evaluation, m: int, t: int, j: int, old: float, wanted: float, *, round_up: bool
) -> float:
    """Return the quantity nearest to ``wanted`` for a lot that has ``old`` now. It may be 0."""
    if wanted <= 0:
        return 0.0
    data = evaluation.problem.arrays
    s, per_unit = data.syrup_of[j], float(data.syrup_per_unit[j])
    least, least_litres = float(data.lines[m].min_lot[j]), 0.0
    if s != NO_SYRUP and per_unit:
        least_litres = float(data.min_litres[s])
        least = max(least, least_litres / per_unit) if data.has_room else least
    least = min(least, old or least)  # a carried run, or one that shares a batch, may be smaller
    # Whole units, unless the plant counts in large ones.
    step = float(data.lot_multiple[j]) or min(10.0 ** math.floor(math.log10(wanted) - 2), 1.0)
    quantity = max(wanted, least) if round_up else wanted
    for _ in range(_ROUNDINGS):
        steps = quantity / step
        quantity = step * (math.ceil(steps - 1e-7) if round_up else math.floor(steps + 1e-7))
        if not least_litres or data.has_room:
            break
        litres = data.litres_per_unit[s] @ evaluation.made[:, t] + (quantity - old) * per_unit
        last = float(litres - (data.new_tanks(litres, (s, t)) - 1) * data.tank_litres)
        if last >= least_litres - 1e-6:
            break
        to_the_tank_before = float(data.open_litres[s, t]) - last
        quantity += (least_litres - last if round_up else to_the_tank_before) / per_unit
    return round(quantity, 9) if quantity >= least - 1e-7 else 0.0
