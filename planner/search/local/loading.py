"""A problem as the compiled search's state."""

from bisect import bisect
from typing import Any

import numpy as np

from planner.core.arrays import Arrays, Bools, Floats
from planner.core.calendar import elapsed_at
from planner.core.problem import Pin, Problem
from planner.core.state import PlantState, opening_state
from planner.search.local import layout
from planner.search.local.layout import Records, State, records
from planner.search.local.loading_days import day_tables
from planner.search.local.parameters import Parameters
from planner.search.steadiness import NOT_THERE, Steadiness

_MINUTE_WORTH = 0.1  # of what a minute of changeover costs, when a lot's place is chosen
_MOST_RUNS = 8  # of each item at once, for which a slot has places
_FORBIDDEN_EFFORT = 1000  # typical changeovers


def _mean(values: Floats, if_none: float = 0.0) -> float:
    """Of those that are positive."""
    return float(values[values > 0].mean()) if (values > 0).any() else if_none


def state_of(problem: Problem, steadiness: Steadiness, parameters: Parameters, seed: int) -> State:
    data = problem.arrays
    items, lines, periods = data.item_count, len(data.lines), data.period_count

    def by_line(field: str) -> Any:
        return np.array([getattr(line, field) for line in data.lines])

    typical = np.array([_mean(row) for row in data.demand])
    typical = np.where(typical > 0, typical, _mean(typical, 1.0))
    typical_cost = _typical_cost(data, typical)
    can_make, step = by_line("can_make"), data.lot_multiple
    is_limiting = (data.lead_periods > 0) & data.material_per_unit.any(axis=1)
    per_unit = data.material_per_unit[is_limiting]
    recipe_item, recipe_material = np.nonzero(per_unit.T)
    # A typical lot in each rule's own unit.
    minutes = _mean(by_line("minutes_per_unit") * can_make * typical, 1.0)
    litres = _mean(data.syrup_per_unit * typical, 1.0)
    sizes = np.concatenate(
        [
            [1.0, _mean(data.space_per_unit * typical, 1.0), 1.0],
            np.repeat([minutes, 1.0, litres], lines),
            np.full(len(data.min_litres), litres),
            [_mean(row * typical) for row in per_unit],
        ]
    )
    most_lots = items * min(data.runs_per_period, _MOST_RUNS) + 1
    places = most_lots + 1
    days = day_tables(data, places)
    penalty = np.maximum(data.backorder_cost, data.safety_cost)
    if data.daily:
        penalty += np.array(days.items["late_cost"]) * len(data.daily.days) / periods
    dearest = max(typical_cost, (penalty * typical).max())
    prices = np.array([parameters.lowest_price * typical_cost, 1e3 * periods * dearest])
    rows = layout.FIXED_ROWS + lines * np.arange(4)
    pins, first_pin = _pins(problem)
    opening, clocks = opening_state(problem), _clocks(data)
    groups = np.where(data.syrup_per_unit > 0, data.syrup_of, -1 - np.arange(items))
    has_counted_tanks = data.syrup_per_unit.any() and not data.has_room
    is_tied = has_counted_tanks and data.min_litres.any()
    return State(
        plant=records(
            layout.PLANT,
            1,
            tank_litres=data.tank_litres,
            typical_cost=typical_cost,
            resizing=1.0 if is_tied else parameters.untied_resizing,
            fixed_cost=by_line("extra_shift_cost").sum(),
            longest_mixing=data.mixing_minutes.max(initial=0.0),
            typical_minutes=_mean(by_line("changeover_minutes"), 1.0),
            carry_over=data.carry_over,
            runs_per_period=data.runs_per_period,
            most_lots=most_lots,
            min_lot_runs_on=data.carry_over
            and not data.min_lot_within_period
            and by_line("min_lot").any(),
            has_counted_tanks=has_counted_tanks,
            has_room=data.has_room,
            has_stops=data.has_stops,
            has_clocks=bool(problem.shifts) or data.has_begun,
            has_long_breaks=np.isfinite(clocks["spans"]["long_break"]).any(),
            has_room_hours=np.isfinite(clocks["hours"]["closes"][:, 0]).any(),
            has_held_syrup=bool(opening.held),
            has_start_times=data.has_start_times,
            has_warehouse=np.isfinite(data.warehouse_space).any(),
            has_pins=bool(problem.pins),
            has_estimates=data.has_room,
            has_days=problem.has_days,
            overload_rows=rows[0],
            lot_rows=rows[1],
            batch_rows=rows[2],
            syrup_rows=rows[3],
            material_rows=rows[3] + len(data.min_litres),
        )[0],
        items=records(
            layout.ITEM,
            items,
            opening=data.opening_balance,
            holding=data.holding_cost,
            backorder=data.backorder_cost,
            multiple=step,
            litres=data.syrup_per_unit,
            least=np.append(data.min_litres, 0.0)[data.syrup_of]
            / np.where(data.syrup_per_unit > 0, data.syrup_per_unit, np.inf),
            space=data.space_per_unit,
            safety_stock=data.safety_stock,
            safety_cost=data.safety_cost,
            excess_cost=data.excess_cost,
            closing_stock=data.closing_stock,
            closing_cost=data.closing_cost,
            typical=typical,
            most=_largest_lots(problem),
            syrup=data.syrup_of,
            has_stock_rules=(data.safety_stock > 0) | np.isfinite(data.cover_limit[:, 0]),
            line_count=can_make.sum(axis=0),
            first_recipe=np.searchsorted(recipe_item, np.arange(items)),
            last_recipe=np.searchsorted(recipe_item, np.arange(items), "right"),
            first_kin=np.searchsorted(np.sort(groups), groups),
            end_kin=np.searchsorted(np.sort(groups), groups, "right"),
            **days.items,
        ),
        by_syrup=np.argsort(groups),
        lines=records(
            layout.LINE,
            lines,
            clean_every=by_line("clean_every"),
            cleaning_minutes=by_line("cleaning_minutes"),
            cleaning_cost=by_line("cleaning_cost"),
            idle_clean=by_line("idle_clean"),
            since_cleaning=[line.since_cleaning for line in opening.lines],
            last_work=[line.last_work for line in opening.lines],
            syrup_asked=[line.syrup_asked for line in opening.lines],
            batch_litres=[
                data.tank_sizes[list(line.piped_tanks)].max(initial=1.0) for line in data.lines
            ],
            wait_share=parameters.first_wait_share,
            item_count=can_make.sum(axis=1),
            tank_count=[len(line.piped_tanks) for line in data.lines],
            running_item=by_line("running_item"),
        ),
        routes=records(
            layout.ROUTE,
            (lines, items),
            minutes=by_line("minutes_per_unit"),
            unit_cost=by_line("unit_cost"),
            min_lot=by_line("min_lot"),
            can_make=can_make,
        ),
        lines_of=np.ascontiguousarray(np.argsort(~can_make.T, axis=1, kind="stable")),
        items_of=np.ascontiguousarray(np.argsort(~can_make, axis=1, kind="stable")),
        changes=_changes(data, typical_cost),
        slots=records(
            layout.SLOT,
            (lines, periods),
            capacity=by_line("capacity"),
            most=by_line("most_minutes"),
            overtime_cost=by_line("overtime_cost"),
            max_lots=by_line("max_lots"),
            change_cost=steadiness.prices,
            start_count=(steadiness.places != NOT_THERE).sum(axis=2),
            has_start_time=_slots_with_start_times(pins, lines, periods),
        ),
        periods=records(
            layout.PERIOD,
            periods,
            max_tanks=data.max_tanks,
            space=data.warehouse_space,
            space_limit=data.space_limit,
            overflow_cost=np.nan_to_num(data.overflow_cost, posinf=0.0),
            start=data.period_starts[:-1],
            length=np.diff(data.period_starts) if data.is_dated else np.inf,
            first_opening=clocks["spans"]["start"][:, :, 0].min(axis=0),
            first_pin=np.searchsorted(pins["period"], np.arange(periods)),
            last_pin=np.searchsorted(pins["period"], np.arange(periods), "right"),
            hour_count=(clocks["hours"]["opens"] < np.inf).sum(axis=1),
        ),
        demand=np.ascontiguousarray(data.demand),
        cover_limit=data.cover_limit,
        syrups=records(
            layout.SYRUP,
            len(data.min_litres),
            least=data.min_litres,
            mixing=data.mixing_minutes,
            keeps=data.keeps_minutes,
            open_litres=data.open_tank_litres,
        ),
        **clocks,
        **days.state,
        **_tanks(data, opening),
        recipes=records(
            layout.RECIPE,
            len(recipe_item),
            material=recipe_material,
            per_unit=per_unit[recipe_material, recipe_item],
        ),
        material_limit=np.ascontiguousarray(data.material_limit[is_limiting]),
        pins=pins,
        first_pin=first_pin,
        initial_items=by_line("initial_item").astype(np.int64),
        start_places=steadiness.places.astype(np.int64),
        start_quantities=steadiness.quantities,
        lots=np.zeros((lines, periods, places), layout.LOT),
        counts=np.zeros((lines, periods), np.int64),
        best_lots=np.zeros((lines, periods, places), layout.LOT),
        best_counts=np.zeros((lines, periods), np.int64),
        is_unsaved=np.zeros((lines, periods), np.int64),
        **_memory(data, len(per_unit), len(sizes), len(days.state["groups"])),
        search=records(layout.SEARCH, 1, random=np.random.default_rng(seed).integers(1, 2**63))[0],
        tuning=records(layout.TUNING, 1, **vars(parameters))[0],
        schedule=np.zeros(1, layout.SCHEDULE)[0],
        price=np.outer(parameters.first_price * typical_cost / sizes, np.ones(periods)),
        price_range=prices / sizes[:, None],
        lots_per_unit=1 / sizes,
        chosen_lines=np.arange(lines),
        slot_chance=np.ones((lines, periods)),
        usual_error=np.zeros((lines, periods)),
        journal=np.zeros(_journal_size(data, len(per_unit)), layout.ENTRY),
        saved=np.zeros(layout.MOST_SLOTS, layout.SAVED),
        saved_lots=np.zeros((layout.MOST_SLOTS, places), layout.LOT),
        edits=np.zeros(layout.MOST_EDITS, layout.EDIT),
        edited_items=np.zeros(layout.MOST_EDITS, np.int64),
        seen=np.zeros(items, np.int64),
        runs_in_slot=np.zeros(items, np.int64),
        made_in_slot=np.zeros(items),
        is_touched=np.zeros(periods, np.int64),
        is_slot_touched=np.zeros((lines, periods), np.int64),
        walks=np.zeros(lines + 1, layout.WALK),
        link_ends=np.zeros(places + 2, np.int64),
        block=np.zeros(places, layout.LOT),
        kin=np.zeros(layout.MOST_KIN, layout.KIN),
        drafts=np.zeros((layout.MOST_KIN, layout.MOST_STEPS), layout.DRAFT),
        free=np.zeros((lines, periods)),
    )


def _typical_cost(data: Arrays, typical: Floats) -> float:
    """Of a changeover; where those are free or nearly so, of holding or owing a little."""
    setups = [line.changeover_cost[line.allowed] for line in data.lines]
    setups += [line.startup_cost[line.can_make] for line in data.lines]
    costs = np.concatenate(setups)
    # A huge cost that stands for "never" is not typical.
    usual = _mean(costs[costs <= 20 * np.median(costs[costs > 0])]) if costs.any() else 0.0
    holding = 0.3 * _mean(data.holding_cost * typical)
    return max(usual, holding) or 1e-3 * _mean(data.backorder_cost * typical, 1.0)


def _largest_lots(problem: Problem) -> Floats:
    """Well beyond all that a lot can be needed for. An unlimited line would suggest any amount."""
    data = problem.arrays
    useful = data.net_demand.sum(axis=1) + data.safety_stock + data.closing_stock
    useful += np.max([line.min_lot for line in data.lines], axis=0) + 10 * data.lot_multiple
    useful += data.tank_litres / np.where(data.syrup_per_unit > 0, data.syrup_per_unit, np.inf)
    for pin in problem.pins:
        useful[data.item_index[pin.item]] += pin.quantity or pin.lot_quantity or 0.0
    return 2 * useful


def _changes(data: Arrays, typical_cost: float) -> Records:
    size = data.item_count
    changes = np.zeros((len(data.lines), size + 1, size + 1), layout.CHANGE)
    for line, table in zip(data.lines, changes, strict=True):
        table["minutes"][:, :-1] = np.vstack([line.changeover_minutes, line.startup_minutes])
        table["cost"][:, :-1] = np.vstack([line.changeover_cost, line.startup_cost])
        table["forbidden"][:-1, :-1] = ~line.allowed & ~np.eye(size, dtype=bool)
    minute = _MINUTE_WORTH * typical_cost / _mean(changes["minutes"], 1.0)
    changes["effort"] = changes["cost"] + minute * changes["minutes"]
    changes["effort"] += _FORBIDDEN_EFFORT * typical_cost * changes["forbidden"]
    return changes


def _pins(problem: Problem) -> tuple[Records, Any]:
    data = problem.arrays

    def start(pin: Pin) -> float:
        period = problem.periods[data.period_index[pin.period]]
        return elapsed_at(problem, period, pin.not_before) if pin.not_before else -np.inf

    pins = records(
        layout.PIN,
        len(problem.pins),
        period=[data.period_index[pin.period] for pin in problem.pins],
        item=[data.item_index[pin.item] for pin in problem.pins],
        line=[-1 if pin.line is None else data.line_index[pin.line] for pin in problem.pins],
        quantity=[-1 if pin.quantity is None else pin.quantity for pin in problem.pins],
        position=[pin.position or 0 for pin in problem.pins],
        lot_quantity=[-1 if p.lot_quantity is None else p.lot_quantity for p in problem.pins],
        start=[start(pin) for pin in problem.pins],
    )
    pins.sort(order=["period", "item"])
    first = np.full(data.demand.shape, -1, np.int64)
    for k in reversed(range(len(pins))):
        first[pins["item"][k], pins["period"][k]] = k
    return pins, first


def _slots_with_start_times(pins: Records, lines: int, periods: int) -> Bools:
    has_start_time = np.zeros((lines, periods), bool)
    for pin in pins[pins["start"] > -np.inf]:
        has_start_time[slice(None) if pin["line"] < 0 else pin["line"], pin["period"]] = True
    return has_start_time


def _clocks(data: Arrays) -> dict[str, Any]:
    """Return the lines' clocks and the syrup room's hours."""
    longest = max(len(clock.starts) for line in data.lines for clock in line.clocks)
    shape = len(data.lines), data.period_count, longest + 1
    spans = records(layout.SPAN, shape, start=np.inf, worked=np.inf, long_break=np.inf)
    for m, line in enumerate(data.lines):
        for t, clock in enumerate(line.clocks):
            breaks = [*clock.long_breaks(line.idle_clean), np.inf]
            ahead = (breaks[bisect(breaks, minute)] for minute in clock.worked)
            own = list(zip(clock.starts, clock.worked, ahead, strict=True))
            spans[m, t, : len(own)] = own
    shape_of_hours = data.period_count, max(map(len, data.mixing_hours))
    hours = records(layout.HOURS, shape_of_hours, opens=np.inf)
    for t, open_hours in enumerate(data.mixing_hours):
        hours[t, : len(open_hours)] = open_hours
    return {"spans": spans, "hours": hours}


def _tanks(data: Arrays, opening: PlantState) -> dict[str, Any]:
    count = len(data.tank_sizes)
    tanks = records(layout.TANK, count, litres=data.tank_sizes, first_free=opening.tanks_free)
    piped = np.zeros((len(data.lines), count), np.int64)
    for m, line in enumerate(data.lines):
        piped[m, : len(line.piped_tanks)] = line.piped_tanks
        tanks["line_count"][list(line.piped_tanks)] += 1
    for held in opening.held:
        tank = tanks[held.tank]
        tank["first_left"], tank["ready"], tank["syrup"] = held.litres, held.ready, held.syrup
        tank["line"] = -1 if held.line is None else held.line
    by_age = np.array([held.tank for held in opening.held], np.int64)
    return {"tanks": tanks, "piped": piped, "tanks_by_age": by_age}


def _memory(data: Arrays, materials: int, rules: int, groups: int) -> dict[str, Any]:
    items, lines, syrups = data.item_count, len(data.lines), len(data.min_litres)
    rows = {
        "made": items,
        "balance": items,
        "item_cost": items,
        "slot_cost": lines,
        "load": lines,
        "stop_cost": lines,
        "busy": lines,
        "single_tank_wait": lines,
        "likely_cleanings": lines,
        "stop_error": lines,
        "cleaning_error": lines,
        "overflow_cost": 1,
        "since_cleaning": lines,
        "last_work": lines,
        "tanks_free": len(data.tank_sizes),
        "litres_held": len(data.tank_sizes),
        "litres": syrups,
        "tank_counts": syrups + 1,
        "stored": 1,
        "used": materials,
        "breach": rules,
        "burden": 1,
        "fill_side": lines,
        "late_cost": items if data.daily else 0,
        "group_open": groups,
    }
    memory = np.zeros((sum(rows.values()), data.period_count))
    parts = np.split(memory, np.cumsum(list(rows.values()))[:-1])
    return {"memory": memory.reshape(-1)} | dict(zip(rows, parts, strict=True))


def _journal_size(data: Arrays, materials: int) -> int:
    """More than one move can write: every edit and item, in every period that it reaches."""
    by_period = 20 * len(data.lines) + 3 * len(data.min_litres) + 2 * len(data.tank_sizes) + 16
    if data.daily:  # a late cost may be worked out several times, so there the move looks for room
        by_period += (data.item_count + 1) * layout.MOST_GROUPS + len(data.lines)
    return (layout.MOST_EDITS * (8 + 3 * materials) + by_period) * data.period_count + 1000
