"""Rules that are given but have no effect. They are no faults, yet the planner should hear."""

from collections.abc import Iterator

from planner.core.checker import lots_of_pins
from planner.core.errors import Fault
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.core.violations import place

_NAMES_LISTED = 3


def idle_rules(problem: Problem) -> list[Fault]:
    """One notice for each kind, at the first record that it is about."""
    notices = []
    for sheet, column, is_idle, reason, remedy in _kinds(problem):
        records = getattr(problem, sheet.lower(), None)
        found = [index for index, idle in enumerate(is_idle) if idle]
        if found:
            names = [f"'{records[index].name}'" for index in found] if records else []
            more = f" and {len(names) - _NAMES_LISTED} more" * (len(names) > _NAMES_LISTED)
            whose = f" for {', '.join(names[:_NAMES_LISTED])}{more}" * bool(names)
            effect = "little or no" if column == "Overtime minutes" else "no"
            message = f"{column} has {effect} effect{whose}: {reason}."
            record = found[0] if records else None
            notices.append(
                Fault(sheet=sheet, record=record, column=column, message=message, remedy=remedy)
            )
    return notices


def _kinds(problem: Problem) -> Iterator[tuple[str, str, list[object], str, str]]:
    """Sheet, column, whether it is idle in each record, why, and the remedy."""
    items, periods, syrups, data = problem.items, problem.periods, problem.syrups, problem.arrays
    unused: list[object]
    is_free: list[object]
    no_carry_over = "Carry over is off, so every period starts clean"
    turn_on = "Set Carry over to yes in Settings."
    for amount, price, amounts, prices in (
        ("Safety stock", "Safety cost", data.safety_stock, data.safety_cost),
        ("Closing stock", "Closing cost", data.closing_stock, data.closing_cost),
    ):
        is_free = list((amounts > 0) & (prices == 0))
        yield "Items", amount, is_free, "falling under it costs nothing", f"Enter a {price}."
    # Stock that is held only for its own sake costs its holding.
    is_cheap = (data.safety_stock > 0) & (data.safety_cost > 0)
    is_cheap &= data.safety_cost <= data.holding_cost
    reason = "holding it costs at least as much as falling under it"
    yield "Items", "Safety stock", list(is_cheap), reason, "Raise Safety cost above Holding cost."
    is_free = [i.max_cover is not None and not data.excess_cost[j] for j, i in enumerate(items)]
    yield "Items", "Max cover", is_free, "stock above it costs nothing", "Enter an Excess cost."
    unused = [item.excess_cost and item.max_cover is None for item in items]
    yield "Items", "Excess cost", unused, "there is no Max cover", "Enter one."
    unused = [period.overflow_cost and period.warehouse_space is None for period in periods]
    yield "Periods", "Overflow cost", unused, "there is no Warehouse space", "Enter it."
    own = {(r.line, r.period): r.overtime_minutes for r in problem.line_periods}
    unused = [
        any(
            line.overtime_minutes[t] < (period.overtime_minutes if given is None else given)
            for line in data.lines
            for given in [own.get((line.name or "", period.name))]
        )
        for t, period in enumerate(periods)
    ]
    reason = "with Syrup tanks, only overtime that fits after the period's last shift is used"
    yield "Periods", "Overtime minutes", unused, reason, "For more, lengthen the shifts."
    for column, given in (
        ("Mixing minutes", [syrup.mixing_minutes for syrup in syrups]),
        ("Keeps hours", [syrup.keeps_hours for syrup in syrups]),
    ):
        unused = [value and not problem.tanks for value in given]
        yield "Syrups", column, unused, "there are no Syrup tanks", "List the tanks."
    unused = [line.initial_item and not problem.carry_over for line in problem.lines]
    yield "Lines", "Initial item", unused, no_carry_over, turn_on
    unused = [problem.initial_item and not problem.carry_over]
    yield "Settings", "Initial item", unused, no_carry_over, turn_on
    unused = [
        (line.cleaning_minutes or line.cleaning_cost) and line.clean_every_hours is None
        for line in problem.lines
    ]
    yield "Lines", "Cleaning minutes", unused, "there is no Clean every hours", "Enter it."
    unused = [not row.any() for row in data.material_per_unit]
    yield "Materials", "Material", unused, "no recipe uses it", "Add it to Recipes."


def idle_pins(evaluation: Evaluation) -> list[str]:
    """Pins that ask for an item to be made and that the plan meets with a lot of 0."""
    problem = evaluation.problem
    return [
        f"{place(problem, pin.period, pin.line)}: the pin on {pin.item} is met by a lot of 0, a "
        "setup only. To have it made, pin a quantity or give it a Min lot."
        for pin, lots in lots_of_pins(problem, evaluation)
        if pin.quantity is None and lots and not any(lot.quantity for lot in lots)
    ]
