"""A problem as the compiled search's state."""

from typing import Any

import numpy as np

from planner.core.arrays import Arrays, Floats
from planner.core.calendar import mixing_hours
from planner.core.dispatch import room_clock
from planner.core.problem import Problem
from planner.search.local import layout
from planner.search.local.layout import Records, State
from planner.search.local.parameters import Parameters
from planner.search.steadiness import NOT_THERE, Steadiness

_MINUTE_WORTH = 0.1  # of what a minute of changeover costs, when a lot's place is chosen
_FORBIDDEN_EFFORT = 1000  # typical changeovers


def _records(dtype: np.dtype, shape: Any, **fields: Any) -> Records:
    records = np.zeros(shape, dtype)
    for name, values in fields.items():
        records[name] = values
    return records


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
    sizes = np.concatenate(
        [
            [1.0, _mean(data.space_per_unit * typical, 1.0), 1.0],
            np.repeat([minutes, 1.0, minutes], lines),
            np.full(len(data.min_litres), _mean(data.syrup_per_unit * typical, 1.0)),
            [_mean(row * typical) for row in per_unit],
        ]
    )
    dearest = max(typical_cost, (np.maximum(data.backorder_cost, data.safety_cost) * typical).max())
    prices = np.array([parameters.lowest_price * typical_cost, 1e3 * periods * dearest])
    rows = layout.FIXED_ROWS + lines * np.arange(4)
    pins, first_pin = _pins(problem)
    clocks = _clocks(problem)
    places = items + 2
    groups = np.where(data.syrup_per_unit > 0, data.syrup_of, -1 - np.arange(items))
    has_counted_tanks = data.syrup_per_unit.any() and not data.has_room
    is_tied = has_counted_tanks and data.min_litres.any()
    return State(
        plant=_records(
            layout.PLANT,
            1,
            tank_litres=data.tank_litres,
            typical_cost=typical_cost,
            resizing=1.0 if is_tied else parameters.untied_resizing,
            carry_over=data.carry_over,
            min_lot_runs_on=data.carry_over
            and not data.min_lot_within_period
            and by_line("min_lot").any(),
            has_counted_tanks=has_counted_tanks,
            has_room=data.has_room,
            has_stops=data.has_room or data.has_cleaning,
            has_warehouse=np.isfinite(data.warehouse_space).any(),
            has_pins=bool(problem.pins),
            overload_rows=rows[0],
            lot_rows=rows[1],
            waiting_rows=rows[2],
            syrup_rows=rows[3],
            material_rows=rows[3] + len(data.min_litres),
        )[0],
        items=_records(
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
        ),
        by_syrup=np.argsort(groups),
        lines=_records(layout.LINE, lines, **{n: by_line(n) for n in layout.LINE.names or ()}),
        routes=_records(
            layout.ROUTE,
            (lines, items),
            minutes=by_line("minutes_per_unit"),
            unit_cost=by_line("unit_cost"),
            min_lot=by_line("min_lot"),
            can_make=can_make,
        ),
        lines_of=np.ascontiguousarray(np.argsort(~can_make.T, axis=1, kind="stable")),
        changes=_changes(data, typical_cost),
        slots=_records(
            layout.SLOT,
            (lines, periods),
            capacity=by_line("capacity"),
            most=by_line("most_minutes"),
            overtime_cost=by_line("overtime_cost"),
            max_lots=by_line("max_lots"),
            change_cost=steadiness.prices,
            start_count=(steadiness.places != NOT_THERE).sum(axis=2),
            span_count=np.isfinite(clocks["spans"]["start"]).sum(axis=2),
        ),
        periods=_records(
            layout.PERIOD,
            periods,
            max_tanks=data.max_tanks,
            space=data.warehouse_space,
            space_limit=data.space_limit,
            overflow_cost=np.nan_to_num(data.overflow_cost, posinf=0.0),
            first_pin=np.searchsorted(pins["period"], np.arange(periods)),
            last_pin=np.searchsorted(pins["period"], np.arange(periods), "right"),
            hour_count=(clocks["hours"]["opens"] < np.inf).sum(axis=1),
        ),
        demand=np.ascontiguousarray(data.demand),
        cover_limit=data.cover_limit,
        syrups=_records(
            layout.SYRUP,
            len(data.min_litres),
            least=data.min_litres,
            mixing=data.mixing_minutes,
            keeps=data.keeps_minutes,
        ),
        **clocks,
        recipes=_records(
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
        **_memory(data, len(per_unit), len(sizes)),
        search=_records(layout.SEARCH, 1, random=np.random.default_rng(seed).integers(1, 2**63))[0],
        tuning=_records(layout.TUNING, 1, **vars(parameters))[0],
        schedule=np.zeros(1, layout.SCHEDULE)[0],
        price=np.outer(parameters.first_price * typical_cost / sizes, np.ones(periods)),
        price_range=prices / sizes[:, None],
        lots_per_unit=1 / sizes,
        chosen_lines=np.arange(lines),
        journal=np.zeros(_journal_size(data, len(per_unit)), layout.ENTRY),
        saved=np.zeros(layout.MOST_SLOTS, layout.SAVED),
        saved_lots=np.zeros((layout.MOST_SLOTS, places), layout.LOT),
        edits=np.zeros(layout.MOST_EDITS, layout.EDIT),
        edited_items=np.zeros(layout.MOST_EDITS, np.int64),
        seen=np.zeros(items, np.int64),
        made_in_slot=np.zeros(items),
        is_touched=np.zeros(periods, np.int64),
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
        useful[data.item_index[pin.item]] += pin.quantity or 0.0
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
    pins = _records(
        layout.PIN,
        len(problem.pins),
        period=[data.period_index[pin.period] for pin in problem.pins],
        item=[data.item_index[pin.item] for pin in problem.pins],
        line=[-1 if pin.line is None else data.line_index[pin.line] for pin in problem.pins],
        quantity=[-1 if pin.quantity is None else pin.quantity for pin in problem.pins],
        position=[pin.position or 0 for pin in problem.pins],
    )
    pins.sort(order=["period", "item"])
    first = np.full(data.demand.shape, -1, np.int64)
    for k in reversed(range(len(pins))):
        first[pins["item"][k], pins["period"][k]] = k
    return pins, first


def _clocks(problem: Problem) -> dict[str, Any]:
    """The syrup room's tanks and hours, and the lines' clocks."""
    data = problem.arrays
    lines, periods = len(data.lines), data.period_count
    slots = np.ndindex(lines, periods) if data.has_room else ()
    clocks = {(m, t): room_clock(problem, m, t) for m, t in slots}
    longest = max((len(clock.starts) for clock in clocks.values()), default=1)
    spans = _records(layout.SPAN, (lines, periods, longest), start=np.inf)
    for slot, clock in clocks.items():
        spans[slot][: len(clock.starts)] = list(zip(clock.starts, clock.worked, strict=True))
    open_hours = [mixing_hours(problem, period) for period in problem.periods]
    hours = _records(layout.HOURS, (periods, max(map(len, open_hours))), opens=np.inf)
    for t, own in enumerate(open_hours):
        hours[t, : len(own)] = own
    is_piped = np.zeros((lines, len(data.tank_sizes)), np.int64)
    for m, line in enumerate(data.lines):
        is_piped[m, list(line.piped_tanks)] = 1
    tanks = _records(
        layout.TANK, len(data.tank_sizes), litres=data.tank_sizes, line_count=is_piped.sum(axis=0)
    )
    return {"spans": spans, "hours": hours, "tanks": tanks, "is_piped": is_piped}


def _memory(data: Arrays, materials: int, rules: int) -> dict[str, Any]:
    items, lines, syrups = data.item_count, len(data.lines), len(data.min_litres)
    rows = {
        "made": items,
        "balance": items,
        "item_cost": items,
        "slot_cost": lines,
        "load": lines,
        "period_cost": 2,
        "litres": syrups,
        "tank_counts": syrups + 1,
        "stored": 1,
        "used": materials,
        "breach": rules,
        "burden": 1,
    }
    memory = np.zeros((sum(rows.values()), data.period_count))
    parts = np.split(memory, np.cumsum(list(rows.values()))[:-1])
    return {"memory": memory.reshape(-1)} | dict(zip(rows, parts, strict=True))


def _journal_size(data: Arrays, materials: int) -> int:
    """More than one move can write: every edit and item, in every period that it reaches."""
    by_period = 3 * (len(data.lines) + len(data.min_litres)) + 16
    return (layout.MOST_EDITS * (8 + 3 * materials) + by_period) * data.period_count + 1000
