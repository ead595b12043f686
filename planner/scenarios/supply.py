"""Variants of what the lines depend on: tanks, cleaning, the warehouse and materials."""

from dataclasses import replace
from itertools import count as numbers_from
from typing import Any

from planner.core.arrays import deliveries_used
from planner.core.problem import Delivery, Period, Problem, Tank
from planner.scenarios.record_edits import changed, chosen, refuse, scaled


def add_tanks(problem: Problem, count: int, *, period: str | None = None) -> Problem:
    """Raises ``Max tanks``. A blank lot limit keeps following it, as in the paper."""
    return _add_to_limit(problem, "max_tanks", count, period)


def add_space(problem: Problem, space: float, *, period: str | None = None) -> Problem:
    return _add_to_limit(problem, "warehouse_space", space, period)


def _add_to_limit(problem: Problem, field: str, amount: float, period: str | None) -> Problem:
    def raised(record: Period) -> dict[str, Any]:
        limit = getattr(record, field)
        return {} if limit is None else {field: max(limit + amount, 0)}

    return replace(problem, periods=changed(problem.periods, period, raised))


def add_room_tank(problem: Problem, litres: float, lines: tuple[str, ...] = ()) -> Problem:
    names = (f"New tank {number}" for number in numbers_from(1))
    name = next(name for name in names if all(tank.name != name for tank in problem.tanks))
    return replace(problem, tanks=(*problem.tanks, Tank(name=name, litres=litres, lines=lines)))


def without_tank(problem: Problem, tank: str) -> Problem:
    (k,) = chosen(problem.tanks, tank)
    arrays = problem.arrays
    for line in arrays.lines:
        if line.piped_tanks == (k,) and arrays.syrup_per_unit[line.can_make].any():
            whose = f"of {line.name}" if problem.has_several_lines else "of the plant"
            refuse(f"{tank} is the only tank {whose}.", "Try Line down instead.")
    return replace(problem, tanks=problem.tanks[:k] + problem.tanks[k + 1 :])


def enlarge_tank(problem: Problem, litres: float, *, tank: str | None = None) -> Problem:
    """By so many litres."""
    tanks = changed(problem.tanks, tank, lambda record: {"litres": record.litres + litres})
    return replace(problem, tanks=tanks)


def scale_mixing(problem: Problem, percent: float, *, syrup: str | None = None) -> Problem:
    syrups = changed(
        problem.syrups, syrup, lambda s: {"mixing_minutes": scaled(s.mixing_minutes, percent)}
    )
    return replace(problem, syrups=syrups)


def scale_cleaning(problem: Problem, percent: float, *, line: str | None = None) -> Problem:
    lines = changed(
        problem.lines, line, lambda r: {"cleaning_minutes": scaled(r.cleaning_minutes, percent)}
    )
    return replace(problem, lines=lines)


def add_delivery(problem: Problem, quantity: float, *, material: str, period: str) -> Problem:
    delivery = Delivery(material=material, period=period, quantity=quantity)
    return replace(problem, deliveries=(*problem.deliveries, delivery))


def delay_delivery(problem: Problem, periods: int, *, delivery: tuple[str, str]) -> Problem:
    """``delivery`` is its material and its period. Past the horizon it is gone.

    What has been used of it has come already, and stays.
    """
    (t,) = chosen(problem.periods, delivery[1])
    later = problem.periods[t + periods :]
    own = (x for x in problem.materials if x.name == delivery[0] and t == 0)
    used, deliveries = sum(deliveries_used(problem, x) for x in own), []
    for d in problem.deliveries:
        if (d.material, d.period) != delivery:
            deliveries.append(d)
            continue
        if come := min(used, d.quantity):
            deliveries.append(replace(d, quantity=come))
            used -= come
        if later and (not come or come < d.quantity):
            deliveries.append(replace(d, period=later[0].name, quantity=d.quantity - come))
    return replace(problem, deliveries=tuple(deliveries))
