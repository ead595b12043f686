"""The changes that the What-if page offers for a problem, and what each asks the user."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

from planner.core.calendar import MINUTES_A_DAY
from planner.core.problem import Problem, Shift
from planner.scenarios import variants as scenarios
from planner.scenarios.opening_hours import time_of_day
from planner.workbook.schema import WEEKDAYS


@dataclass(frozen=True)
class Number:
    """Whole if ``default`` is an int. ``sweep`` are the evenly spaced values first offered."""

    label: str
    default: float
    minimum: float | None = 0
    maximum: float | None = None
    step: float = 1
    sweep: tuple[float, ...] = ()


@dataclass(frozen=True)
class Choice:
    """``options`` maps what the user reads to what the change is given."""

    label: str
    options: dict[str, Any]
    default: int = 0


@dataclass(frozen=True)
class Factor:
    """An answer to each of ``questions`` makes a variant: a number, or an option's label.

    ``title`` is formatted with the answers.
    """

    label: str
    title: str
    change: Callable[..., Problem]
    questions: tuple[Number | Choice, ...] = ()
    note: str = ""

    @property
    def can_sweep(self) -> bool:
        """A sweep varies the first answer."""
        return any(isinstance(q, Number) and q.sweep for q in self.questions[:1])

    def apply(self, problem: Problem, answers: Sequence[Any]) -> Problem:
        pairs = zip(self.questions, answers, strict=True)
        return self.change(
            problem, *(q.options[a] if isinstance(q, Choice) else a for q, a in pairs)
        )

    def name(self, answers: Sequence[Any]) -> str:
        return self.title.format(*answers)


def factors_for(problem: Problem) -> dict[str, Factor]:
    """By label. A rule that is not in use is not offered for switching off."""
    groups = (_demand, _line_time, _tanks, _costs, _rules_on, _rules_off)
    return {factor.label: factor for group in groups for factor in group(problem)}


def _percent(default: float, *sweep: float) -> Number:
    return Number("Change (%)", default, minimum=-100, step=5, sweep=sweep)


def _all_or_one(label: str, everything: str, records: Sequence[Any]) -> Choice:
    return Choice(label, {_unlike(everything, records): None} | {r.name: r.name for r in records})


def _unlike(label: str, records: Sequence[Any]) -> str:
    """A user may have named an item "all items"."""
    return _unlike(f"({label})", records) if any(r.name == label for r in records) else label


def _periods(problem: Problem) -> Choice:
    return _all_or_one("In", "every period", problem.periods)


def _items(problem: Problem) -> Choice:
    return _all_or_one("For", "all items", problem.items)


def _demand(problem: Problem) -> Iterator[Factor]:
    scopes: dict[str, dict[str, str]] = {"all items": {}}
    scopes |= {f"syrup {s.name}": {"syrup": s.name} for s in problem.syrups}
    scopes |= {f"item {i.name}": {"item": i.name} for i in problem.items}
    yield Factor(
        "Demand",
        "Demand {0:+g}% for {1}",
        lambda p, percent, scope: scenarios.scale_demand(p, percent, **scope),
        (_percent(20.0, -20, -10, 0, 10, 20), Choice("For", scopes)),
    )


def _line_time(problem: Problem) -> Iterator[Factor]:
    note = "Where the shifts are too short for it, they run longer." if problem.shifts else ""
    yield Factor(
        "Capacity",
        "Capacity {0:+g}% in {1}",
        lambda p, percent, period: scenarios.scale_capacity(p, percent, period=period),
        (_percent(10.0, -20, -10, 0, 10, 20), _periods(problem)),
        note,
    )
    yield Factor(
        "Extra line hours" if problem.shifts else "Extra shift",
        "Line hours {0:+g} in {1}",
        lambda p, hours, period: scenarios.add_capacity(p, hours * 60, period=period),
        (Number("Hours", 8.0, minimum=None, sweep=(0, 4, 8, 12, 16)), _periods(problem)),
        f"The extra hours are not charged. {note}".strip(),
    )
    if problem.shifts:
        yield _extra_shift(problem)
    yield Factor(
        "Changeover times",
        "Changeover times {0:+g}%",
        scenarios.scale_changeover_times,
        (_percent(-20.0, -50, -25, 0, 25),),
        "Changeovers that are priced by the minute change in cost too.",
    )


def _extra_shift(problem: Problem) -> Factor:
    def add(base: Problem, hours: float, days: list[int], start: int) -> Problem:
        end = (start + hours * 60) % MINUTES_A_DAY
        shifts = [Shift(weekday=day, start_minute=start, end_minute=end) for day in days]
        return scenarios.add_shifts(base, shifts)

    days = {name: [day] for day, name in enumerate(WEEKDAYS)}
    days |= {"Monday to Friday": [0, 1, 2, 3, 4], "Saturday and Sunday": [5, 6]}
    starts = {time_of_day(minute): minute for minute in range(0, MINUTES_A_DAY, 30)}
    worked = {shift.weekday for shift in problem.shifts}
    first_free_day = min(set(range(7)) - worked, default=5)
    usual_start = int(problem.shifts[0].start_minute % MINUTES_A_DAY // 30)
    return Factor(
        "Extra shift",
        "Extra shift {1} {2}, {0:g} h",
        add,
        (
            Number("Hours", 8.0, minimum=0.25, maximum=24),
            Choice("Day", days, first_free_day),
            Choice("From", starts, usual_start),
        ),
        "The shift is worked every week and is not charged.",
    )


def _tanks(problem: Problem) -> Iterator[Factor]:
    follows = any(period.max_lots is None for period in problem.periods)
    yield Factor(
        "Tank count",
        "Tanks {0:+g} in {1}",
        lambda p, count, period: scenarios.add_tanks(p, count, period=period),
        (Number("More tanks", 1, minimum=None, sweep=(-2, -1, 0, 1, 2)), _periods(problem)),
        "Where Max lots is blank, it follows the tank count." if follows else "",
    )
    size = float(problem.tank_litres)
    sizes = tuple(size * share for share in (0.75, 1, 1.25, 1.5))
    yield Factor(
        "Tank size",
        "Tanks of {0:,.10g} L",
        scenarios.set_tank_litres,
        (Number("Litres", size * 1.25, minimum=0, step=100, sweep=sizes),),
    )
    yield Factor(
        "Lot limit",
        "Lots {0:+g} in {1}",
        lambda p, count, period: scenarios.add_lots(p, count, period=period),
        (Number("More lots", 1, minimum=None, sweep=(-2, -1, 0, 1, 2)), _periods(problem)),
    )


def _costs(problem: Problem) -> Iterator[Factor]:
    arrays = problem.arrays
    in_use = {
        "changeover": True,
        "holding": True,
        "backorder": True,
        "startup": arrays.startup_cost.any(),
        "safety": arrays.safety_cost.any(),
        "overtime": arrays.overtime_cost.any(),
    }
    kinds = {kind.capitalize(): kind for kind, is_used in in_use.items() if is_used}
    yield Factor(
        "Costs",
        "{1} cost {0:+g}%",
        lambda p, percent, kind: scenarios.scale_cost(p, kind, percent),
        (_percent(50.0, -50, 0, 50, 100), Choice("Kind", kinds)),
    )


def _rules_on(problem: Problem) -> Iterator[Factor]:
    def item_rule(label: str, title: str, **fields: Number) -> Factor:
        def change(base: Problem, *answers: Any) -> Problem:
            values = dict(zip(fields, answers[:-1], strict=True))
            return scenarios.set_items(base, item=answers[-1], **values)

        return Factor(f"Rule on: {label}", title, change, (*fields.values(), _items(problem)))

    if not problem.carry_over:
        yield Factor(
            "Rule on: carry-over", "Carry-over on", partial(scenarios.set_carry_over, is_on=True)
        )
    yield item_rule(
        "minimum lot",
        "Minimum lot {0:,.10g} for {1}",
        min_lot=Number("Quantity", 500.0, step=100, sweep=(0, 250, 500, 750, 1000)),
    )
    yield item_rule(
        "lot multiple",
        "Lots in multiples of {0:,.10g} for {1}",
        lot_multiple=Number("Multiple", 1.0),
    )
    yield item_rule(
        "safety stock",
        "Safety stock {0:,.10g} at {1:g} for {2}",
        safety_stock=Number("Quantity", 100.0, step=50, sweep=(0, 100, 200, 300)),
        safety_cost=Number("Cost per unit under it", 1.0, step=0.5),
    )
    yield item_rule(
        "startups",
        "Startup {0:g} min at {1:g} for {2}",
        startup_minutes=Number("Minutes", 30.0, step=5),
        startup_cost=Number("Cost", 100.0, step=10),
    )
    yield Factor(
        "Rule on: overtime",
        "Overtime {0:g} h at {1:g} a minute in {2}",
        lambda p, hours, cost, period: scenarios.set_periods(
            p, period=period, overtime_minutes=hours * 60, overtime_cost=cost
        ),
        (
            Number("Hours", 4.0, sweep=(0, 2, 4, 6, 8)),
            Number("Cost a minute", 1.0),
            _periods(problem),
        ),
    )
    if problem.syrups:
        yield Factor(
            "Rule on: tank minimum",
            "Tank minimum {0:,.10g} L for {1}",
            lambda p, litres, syrup: scenarios.set_tank_minimum(p, litres, syrup=syrup),
            (
                Number("Litres", problem.tank_litres / 4, step=50),
                _all_or_one("For", "all syrups", problem.syrups),
            ),
        )
    if len(names := {item.name: item.name for item in problem.items}) > 1:
        yield Factor(
            "Rule on: forbid a changeover",
            "No changeover from {0} to {1}",
            scenarios.forbid_changeover,
            (Choice("From", names), Choice("To", names, 1)),
        )


def _rules_off(problem: Problem) -> Iterator[Factor]:
    arrays = problem.arrays
    for label, is_on, change in (
        ("carry-over", problem.carry_over, partial(scenarios.set_carry_over, is_on=False)),
        ("minimum lots", arrays.min_lot.any(), partial(scenarios.set_items, min_lot=0.0)),
        (
            "lot multiples",
            arrays.lot_multiple.any(),
            partial(scenarios.set_items, lot_multiple=0.0),
        ),
        ("safety stock", arrays.safety_stock.any(), partial(scenarios.set_items, safety_stock=0.0)),
        (
            "startups",
            arrays.startup_minutes.any() or arrays.startup_cost.any(),
            partial(scenarios.set_items, startup_minutes=0.0, startup_cost=0.0),
        ),
        (
            "overtime",
            arrays.overtime_minutes.any(),
            partial(scenarios.set_periods, overtime_minutes=0.0),
        ),
        ("tank minimums", arrays.min_litres.any(), partial(scenarios.set_tank_minimum, litres=0.0)),
        ("downtime", bool(problem.downtime), scenarios.without_downtime),
        ("pins", bool(problem.pins), scenarios.without_pins),
    ):
        if is_on:
            yield Factor(f"Rule off: {label}", f"No {label}", change)
    if arrays.allowed.sum() < arrays.item_count * (arrays.item_count - 1):
        yield Factor(
            "Rule off: forbidden changeovers",
            "All changeovers allowed",
            scenarios.allow_changeovers,
            note="Each takes as long and costs as much as the worst allowed changeover.",
        )
