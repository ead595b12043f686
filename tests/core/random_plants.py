"""Seeded small plants with every rule mixed at random, and plans for them that may break any."""

import math
import random
from dataclasses import replace
from datetime import datetime, timedelta

from planner import (
    Actual,
    Delivery,
    Downtime,
    ExtraShift,
    InputError,
    Item,
    Line,
    LineItem,
    LinePeriod,
    Lot,
    Material,
    Order,
    Period,
    Pin,
    Plan,
    Problem,
    Recipe,
    Shift,
    StockBatch,
    Syrup,
    Tank,
)

MONDAY = datetime(2026, 11, 2)


def random_rules(seed, *, room=None, shifts=None, pins=False, clock=False):
    """With ``clock`` it also draws the rules that reach across periods, and repeated runs."""
    for attempt in range(1000):
        try:
            draw = random.Random(f"{seed}/{attempt}")
            problem = _drawn(draw, room, shifts, pins)
            return _on_one_clock(draw, problem) if clock else problem
        except InputError:  # such as a line with no tank
            continue
    raise AssertionError("no sound problem was drawn")


def _drawn(draw, room, shifts, pins):
    room = draw.random() < 0.5 if room is None else room
    shifts = draw.random() < 0.5 if shifts is None else shifts
    items, periods = [f"I{j}" for j in range(draw.randint(2, 6))], ["W1", "W2", "W3"]
    lines = [f"L{m}" for m in range(draw.randint(1, 3))]

    def maybe(*values, otherwise=None):
        return draw.choice(values) if draw.random() < 0.35 else otherwise

    def matrix():
        values = (0, 10, 25, 60, 130, 130, 200) * 3 + (math.inf,)
        return tuple(tuple(draw.choice(values) for _ in items) for _ in items)

    def item(name):
        syrup = draw.choice(("S", "S", "T", "T", None))
        return Item(
            name=name,
            syrup=syrup,
            minutes_per_unit=draw.choice((0.5, 1, 1.3, 1, 0.7, 0)),
            syrup_per_unit=draw.choice((0.7, 1, 2)) if syrup else 0,
            holding_cost=draw.choice((0.02, 0.1, 0.5)),
            backorder_cost=draw.choice((1, 5, 20)),
            initial_stock=draw.choice((0, 0, 150, 600)),
            initial_backorder=draw.choice((0, 0, 0, 90)),
            min_lot=maybe(150, 400, otherwise=0),
            lot_multiple=maybe(1, 25, otherwise=0),
            startup_minutes=maybe(15, 90, otherwise=0),
            startup_cost=maybe(40, otherwise=0),
            safety_stock=maybe(100, otherwise=0),
            safety_cost=draw.choice((0, 0.7, 50)),
            unit_cost=maybe(0.3, otherwise=0),
            space_per_unit=draw.choice((0, 1, 2.5)),
            max_cover=maybe(0, 1, 1.5),
            excess_cost=maybe(0.4),
            closing_stock=maybe(0, 300),
            closing_cost=maybe(2, 60),
        )

    def weekly(line):
        first, last = draw.choice(((6, 14), (6, 22), (22, 6), (0, 24)))
        days = range(draw.choice((5, 5, 7)))
        return [
            Shift(weekday=d, start_minute=60 * first, end_minute=60 * last, line=line) for d in days
        ]

    makers = {name: draw.sample(lines, draw.randint(1, len(lines))) for name in items}
    has_warehouse, has_cleaning = draw.random() < 0.4, draw.random() < 0.5
    open_at = [*lines, *["Syrup room"] * (draw.random() < 0.5)] if shifts else []
    stop = MONDAY + timedelta(hours=draw.randrange(100))
    return Problem(
        items=tuple(map(item, items)),
        syrups=tuple(
            Syrup(
                name=name,
                min_litres=draw.choice((0, 60, 200)),
                mixing_minutes=draw.choice((0, 45, 240)),
                keeps_hours=draw.choice((None, 7, 20, 48)),
            )
            for name in "ST"
        ),
        periods=tuple(
            Period(
                name=name,
                capacity_minutes=None if shifts else draw.choice((900, 2000, 4000)),
                max_tanks=maybe(8, 20) if room else draw.choice((4, 12)),
                max_lots=maybe(2, 4),
                overtime_minutes=maybe(300, otherwise=0),
                overtime_cost=0.5,
                start=MONDAY + timedelta(weeks=t),
                end=MONDAY + timedelta(weeks=t + 1),
                warehouse_space=draw.choice((None, 500, 2000)) if has_warehouse else None,
                overflow_cost=maybe(0.6),
            )
            for t, name in enumerate(periods)
        ),
        demand=tuple(tuple(draw.choice((0, 130, 410.5, 900)) for _ in periods) for _ in items),
        tank_litres=500,
        changeover_cost_per_minute=1.5,
        carry_over=draw.random() < 0.6,
        min_lot_within_period=draw.random() < 0.3,
        closing_cover=maybe(0.5),
        lines=tuple(
            Line(
                name=name,
                initial_item=maybe(*items),
                changeover_minutes=matrix(),
                clean_every_hours=draw.choice((None, 3, 10)) if has_cleaning else None,
                cleaning_minutes=draw.choice((0, 50, 120)),
                cleaning_cost=30,
            )
            for name in lines
        ),
        line_items=tuple(
            LineItem(line=line, item=name, minutes_per_unit=maybe(0.8), min_lot=maybe(0, 250))
            for name in items
            for line in makers[name]
        ),
        line_periods=(LinePeriod(line=lines[0], period="W2", capacity_minutes=maybe(0, 1200)),),
        tanks=tuple(
            Tank(name=f"K{k}", litres=draw.choice((150, 300, 700)), lines=maybe((lines[0],)) or ())
            for k in range(draw.randint(1, 3) * room)
        ),
        shifts=tuple(shift for line in open_at for shift in weekly(line)),
        downtime=tuple(
            Downtime(start=stop, end=stop + timedelta(hours=9), line=line) for line in open_at[-1:]
        ),
        materials=(Material(name="Cap", initial_stock=900, lead_periods=draw.randint(0, 2)),),
        recipes=tuple(
            Recipe(item=name, material="Cap", per_unit=0.5)
            for name in draw.sample([*items, "S"], 2)
        ),
        deliveries=(Delivery(material="Cap", period="W2", quantity=400),),
        pins=tuple(
            Pin(
                period=draw.choice(periods),
                item=(name := draw.choice(items)),
                quantity=draw.choice((None, 0, 400)),
                position=maybe(1, 2),
                line=maybe(*makers[name]),
            )
            for _ in range(draw.randint(1, 3) * pins)
        ),
    )


def _on_one_clock(draw, problem):
    """Short periods keep the lines busy at their ends. The clocks go back on Sunday 25 October."""
    days, first = draw.choice((1, 2, 2, 3, 7)), datetime(2026, 10, draw.choice((19, 22, 23, 24)))

    def some_time(period=0):
        return first + timedelta(days=period * days, minutes=15 * draw.randrange(days * 96))

    def line(record):
        return replace(
            record,
            clean_every_hours=draw.choice((None, 3, 10, 20)),
            hours_since_cleaning=draw.choice((0, 2.5, 30)),
            idle_clean_hours=draw.choice((4, 12, 24)),
            hours_standing=draw.choice((0, 0, 10)),
        )

    def tank(record):
        if draw.random() < 0.5:
            return replace(record, free_from=draw.choice((None, first + timedelta(hours=1))))
        return replace(
            record,
            holds=draw.choice("ST"),
            litres_left=draw.choice((40, 150)),
            ready=draw.choice((None, first - timedelta(hours=5), first + timedelta(hours=7))),
            for_line=draw.choice((None, None, "L0")),
        )

    def pin(record):
        period = problem.arrays.period_index[record.period]
        return replace(
            record,
            not_before=draw.choice((None, some_time(period))),
            lot_quantity=record.position and draw.choice((None, 300)),
        )

    start, stop = some_time(draw.randrange(3)), some_time(draw.randrange(3))
    extra = ExtraShift(start=start, end=start + timedelta(hours=8), cost=120)
    always = [Shift(weekday=day, start_minute=0, end_minute=0) for day in range(7)]
    return replace(
        problem,
        periods=tuple(
            replace(
                period,
                capacity_minutes=None if problem.shifts else 1440 * days,
                overtime_minutes=period.overtime_minutes if problem.shifts else 0,
                start=first + timedelta(days=t * days),
                end=first + timedelta(days=(t + 1) * days),
            )
            for t, period in enumerate(problem.periods)
        ),
        line_periods=(),
        shifts=problem.shifts and draw.choice((problem.shifts, tuple(always))),
        downtime=tuple(
            replace(old, start=stop, end=stop + timedelta(hours=draw.choice((2, 26))))
            for old in problem.downtime
        ),
        extra_shifts=draw.choice(((), (extra,))) if problem.shifts else (),
        time_zone=draw.choice((None, "Europe/Berlin")) if problem.shifts else None,
        runs_per_period=draw.choice((1, 2, 3)),
        lines=tuple(map(line, problem.lines)),
        tanks=tuple(map(tank, problem.tanks)),
        pins=tuple(map(pin, problem.pins)),
    )


def with_days(problem, seed):
    """Add orders, hold hours and stock on hand. Some orders are overdue, and some not planned."""
    draw, first = random.Random(f"days {seed}"), problem.periods[0].start
    days, names = (problem.periods[-1].end - first).days, [item.name for item in problem.items]

    def some_day():
        return first + timedelta(days=draw.randint(-2, days + 1))

    return replace(
        problem,
        demand_due=draw.choice(("daily", None)),
        items=tuple(
            replace(
                item,
                late_cost=draw.choice((None, 0.8, 3)),
                hold_hours=draw.choice((0, 0, 5, 30)),
                min_shelf_days=draw.choice((0, 2)),
            )
            for item in problem.items
        ),
        orders=tuple(
            Order(
                number=f"SO{k // 2}",
                item=draw.choice(names),
                quantity=draw.choice((40, 175.5, 600)),
                due=some_day(),
                late_cost=draw.choice((None, None, 0, 0.8, 9)),
            )
            for k in range(draw.randint(1, 12))
        ),
        stock_on_hand=tuple(
            StockBatch(
                item=draw.choice(names),
                quantity=draw.choice((80, 500)),
                batch=f"B{k}",
                best_before=draw.choice((None, some_day())),
                status=draw.choice(("", "Free", "Blocked")),
            )
            for k in range(draw.randint(0, 4))
        ),
    )


def with_begun_period(problem, seed):
    """Start the plan within the first period or, now and then, shortly before it.

    Some periods turn at 06:00, so that all the days of the first may be over.
    """
    draw = random.Random(f"begun {seed}")
    later = timedelta(hours=draw.choice((0, 6)))
    periods = tuple(replace(p, start=p.start + later, end=p.end + later) for p in problem.periods)
    first = periods[0]
    share = draw.choice((-0.02, 0.05, 0.2, 0.2, 0.5, 0.8, 0.99))
    minutes = share * (first.end - first.start) // timedelta(minutes=1)
    now = first.start + timedelta(minutes=minutes)
    if problem.time_zone and now.hour == 2:  # that hour may come twice
        now += timedelta(hours=1)

    def line(record):
        made = [own.item for own in problem.line_items if own.line == record.name]
        return replace(
            record,
            initial_item=draw.choice((None, *made * 3)),
            lots_so_far=draw.choice((0, 1, 3)),
            busy_minutes=draw.choice((0, 0, 12)),
            syrup_asked=now - timedelta(minutes=7 * len(made)) if len(made) % 2 else None,
        )

    def filling(record):
        end = now - timedelta(hours=draw.choice((0, 4, 24)))
        own = {"line": record.line, "item": record.item, "quantity": draw.choice((100, 700))}
        return Actual(start=end - timedelta(hours=8), end=end, **own)

    return replace(
        problem,
        periods=periods,
        plan_from=now,
        tanks_so_far=draw.choice((0, 2, 4)),
        lines=tuple(map(line, problem.lines)),
        items=tuple(
            replace(
                item,
                lot_multiple=draw.choice((item.lot_multiple, 25)),
                orders_shipped=draw.choice((0, 60)),
            )
            for item in problem.items
        ),
        syrups=tuple(
            replace(syrup, open_tank_litres=draw.choice((0, 80, 450))) for syrup in problem.syrups
        ),
        filled_so_far=tuple(map(filling, draw.sample(problem.line_items, 2))),
    )


def random_plan(problem, seed):
    draw, lots = random.Random(seed), []
    for period in problem.periods:
        for line in problem.arrays.lines:
            able = [
                item.name for item, can in zip(problem.items, line.can_make, strict=True) if can
            ]
            able *= problem.runs_per_period
            for item in draw.sample(able, draw.randint(0, min(len(able), 6))):
                lots.append(Lot(period.name, item, draw.choice((0, 75, 300, 425, 1100)), line.name))
    return Plan(tuple(lots))
