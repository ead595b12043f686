"""Seeded tiny problems."""

import math
import random
from dataclasses import replace
from datetime import datetime, timedelta

from planner import InputError, Item, Period, Pin, Problem, Syrup
from planner.core.problem import Delivery, Line, LineItem, LinePeriod, Material, Recipe, Tank


def random_problem(
    seed, *, items=None, periods=None, triangle=None, rules=False, pins=False, extras=()
):
    """``extras`` are functions of this module, such as ``two_lines``, applied in turn."""
    for attempt in range(1000):
        try:
            draw = random.Random(f"{seed}/{attempt}")
            problem = _drawn(draw, items, periods, triangle, rules, pins)
            for extra in extras:
                problem = extra(draw, problem)
            return problem
        except InputError:  # such as a minimum lot that no period can hold
            continue
    raise AssertionError("no sound problem was drawn")


def _drawn(draw, size, horizon, triangle, rules, pins):
    size, horizon = size or draw.randint(1, 3), horizon or draw.randint(1, 2)
    triangle = draw.random() < 0.5 if triangle is None else triangle

    def rule(*values):
        return draw.choice(values) if rules and draw.random() < 0.35 else 0

    def matrix():
        choices = range(6, 12) if triangle else (0, 1, 2, 5, 20, 40)
        return tuple(
            tuple(
                0 if i == j else math.inf if not triangle and rule(0, 1) else draw.choice(choices)
                for j in range(size)
            )
            for i in range(size)
        )

    def item(j):
        syrup = None if rule(0, 1) else draw.choice("ST")
        return Item(
            name=f"I{j}",
            syrup=syrup,
            minutes_per_unit=0 if rule(0, 0, 1) else draw.choice((0.5, 1, 1.3)),
            syrup_per_unit=draw.choice((0.7, 1, 2)) if syrup else 0,
            holding_cost=draw.choice((0, 0.1, 0.5, 2)),
            backorder_cost=draw.choice((0.2, 3, 20, 20)),
            initial_stock=draw.choice((0, 0, 7, 30)),
            initial_backorder=draw.choice((0, 0, 0, 9)),
            min_lot=rule(5, 18, 33),
            lot_multiple=rule(1, 4, 15),
            startup_minutes=rule(3, 25),
            startup_cost=rule(2, 30),
            safety_stock=rule(5, 14),
            safety_cost=rule(0.3, 4, 50) + rule(1),
        )

    def pin():
        return Pin(
            period=f"P{draw.randrange(horizon)}",
            item=f"I{draw.randrange(size)}",
            quantity=draw.choice((None, None, 0, 12, 30)),
            position=draw.choice((None, None, 1, 2, 3)),
        )

    carry_over = rules and draw.random() < 0.5
    return Problem(
        items=tuple(item(j) for j in range(size)),
        syrups=tuple(Syrup(name=s, min_litres=draw.choice((0, 10, 25, 40))) for s in "ST"),
        periods=tuple(
            Period(
                name=f"P{t}",
                capacity_minutes=draw.choice((0, 30, 60, 60, 100, 200)),
                max_tanks=draw.choice((1, 2, 4, 6)),
                max_lots=draw.choice((None, 2, size)),
                overtime_minutes=rule(10, 40),
                overtime_cost=draw.choice((0.1, 2)),
            )
            for t in range(horizon)
        ),
        demand=tuple(
            tuple(draw.choice((0, 4, 11.5, 20, 37)) for _ in range(horizon)) for _ in range(size)
        ),
        tank_litres=40,
        changeover_minutes=matrix(),
        changeover_costs=matrix(),
        carry_over=carry_over,
        initial_item=f"I{draw.randrange(size)}" if carry_over and draw.random() < 0.6 else None,
        pins=tuple(pin() for _ in range(draw.randint(1, 2) if pins else 0)),
    )


def _each(problem, table, draw, **choices):
    records = tuple(
        replace(record, **{name: draw.choice(values) for name, values in choices.items()})
        for record in getattr(problem, table)
    )
    return replace(problem, **{table: records})


def carry_over(draw, problem):
    return replace(problem, carry_over=True, min_lot_within_period=draw.random() < 0.5)


def two_lines(draw, problem):
    """The first makes everything. The second makes one or two items, by numbers of its own."""
    names = [item.name for item in problem.items]
    own = draw.sample(names, draw.choice((1, 1, min(2, len(names)))))
    minutes = tuple(tuple(draw.choice((1, 7, 9)) for _ in names) for _ in names)
    initial = draw.choice((None, own[0])) if problem.carry_over else None
    return replace(
        problem,
        initial_item=None,
        lines=(
            Line(name="L0", initial_item=problem.initial_item),
            Line(name="L1", initial_item=initial, efficiency=0.8, changeover_minutes=minutes),
        ),
        line_items=(
            *(LineItem(line="L0", item=name, unit_cost=draw.choice((0, 0.3))) for name in names),
            *(
                LineItem(
                    line="L1",
                    item=name,
                    minutes_per_unit=draw.choice((None, 0.4, 2)),
                    efficiency=1.0 if name == own[0] else None,
                    unit_cost=draw.choice((0, 0.1, 4)),
                    min_lot=draw.choice((None, 0, 12)),
                    startup_cost=draw.choice((None, 6)),
                )
                for name in own
            ),
        ),
        line_periods=tuple(
            LinePeriod(line="L1", period=p.name, capacity_minutes=draw.choice((None, 25, 50)))
            for p in problem.periods
        ),
        pins=tuple(
            replace(pin, line=draw.choice((None, None, "L0", "L1"))) for pin in problem.pins
        ),
    )


def no_syrup(draw, problem):
    problem = _each(problem, "items", draw, syrup=[None], syrup_per_unit=[0])
    problem = _each(problem, "periods", draw, max_tanks=[None])
    return replace(problem, syrups=(), tank_litres=None)


def warehouse(draw, problem):
    problem = _each(problem, "items", draw, space_per_unit=(0, 0.5, 1, 3))
    return _each(
        problem, "periods", draw, warehouse_space=(0, 3, 12), overflow_cost=(None, None, 1.5)
    )


def materials(draw, problem):
    users = [item.name for item in problem.items] + [syrup.name for syrup in problem.syrups]
    return replace(
        problem,
        materials=tuple(
            Material(name=name, initial_stock=draw.choice((0, 15, 45)), lead_periods=lead)
            for name, lead in (("M", draw.choice((1, 2, 9))), ("N", draw.choice((0, 1))))
        ),
        recipes=tuple(
            Recipe(item=user, material=name, per_unit=draw.choice((0.4, 0.8, 1.6)), scrap=0.25)
            for name in "MN"
            for user in draw.sample(users, min(2, len(users)))
        ),
        deliveries=(Delivery(material="M", period=draw.choice(problem.periods).name, quantity=20),),
    )


def max_cover(draw, problem):
    return _each(problem, "items", draw, max_cover=(None, 0, 1), excess_cost=(None, 0.7))


def closing_stock(draw, problem):
    problem = replace(problem, closing_cover=draw.choice((None, 1.5)))
    return _each(problem, "items", draw, closing_stock=(None, 8, 90), closing_cost=(None, 1, 60))


def begun(draw, problem):
    """Each period is a day, and some minutes of the first are over. Apply it last."""
    days = [datetime(2027, 3, 1 + t) for t in range(len(problem.periods) + 1)]
    names = [item.name for item in problem.items]

    def so_far(line):
        made = [record.item for record in problem.line_items if record.line == line] or names
        return {
            "initial_item": draw.choice((None, *made * 4)),
            "lots_so_far": draw.choice((0, 0, 1)),
            "busy_minutes": draw.choice((0, 0, 6)),
        }

    problem = _each(problem, "syrups", draw, open_tank_litres=(0, 6, 22, 39))
    problem = _each(problem, "items", draw, lot_multiple=(0, 4, 15))
    return replace(
        problem,
        periods=tuple(
            replace(period, start=days[t], end=days[t + 1])
            for t, period in enumerate(problem.periods)
        ),
        plan_from=days[0] + timedelta(minutes=draw.choice((1, 10, 10, 35))),
        tanks_so_far=draw.choice((0, 1, 2)),
        lines=tuple(replace(line, **so_far(line.name)) for line in problem.lines),
        **{"initial_item": None} if problem.lines else so_far(None),
    )


def frozen(draw, problem):
    """Pin the first line's first lots, as a replan does. Apply it after ``begun``."""
    line = problem.lines[0] if problem.lines else None
    running = (line or problem).initial_item
    others = [item for item in problem.items if item.name != running]
    row = [(running, draw.choice((3.5, 17)))] if running and draw.random() < 0.8 else []
    for item in draw.sample(others, min(draw.randint(0, 1), len(others))):
        row.append((item.name, (item.lot_multiple or 10) * draw.choice((1, 3))))
    if len(row) == 2 and draw.random() < 0.3:
        row.append((running, draw.choice((12, 15, 20))))
    place = {"period": "P0", "line": line and line.name, "is_frozen": True}
    pins = [
        Pin(item=name, position=position, lot_quantity=quantity, **place)
        for position, (name, quantity) in enumerate(row, 1)
    ]
    if draw.random() < 0.3:
        pins += [Pin(item=x.name, quantity=0, **place) for x in others if x.name not in dict(row)]
    return replace(problem, pins=tuple(pins))


def syrup_room(draw, problem):
    problem = _each(problem, "syrups", draw, mixing_minutes=(0, 8, 30), keeps_hours=(None, 0.6))
    problem = _each(problem, "periods", draw, max_tanks=(None, None, 2))
    piped = draw.choice(((), *((line.name,) for line in problem.lines)))
    tanks = Tank(name="K", litres=40), Tank(name="J", litres=draw.choice((15, 60)), lines=piped)
    return replace(problem, tanks=tanks[: draw.choice((1, 2))])


def cleaning(draw, problem):
    problem = replace(problem, lines=problem.lines or (Line(name="L0"),))
    return _each(
        problem,
        "lines",
        draw,
        clean_every_hours=(0.2, 0.5),
        cleaning_minutes=(0, 4, 9),
        cleaning_cost=(0, 3, 40),
    )
