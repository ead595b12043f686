"""The layout of what the compiled search reads and changes.

Indices are m for a line, t for a period, j for an item and p for a lot's place. A slot is one
line's period.
"""

from dataclasses import fields
from typing import Any, NamedTuple

import numpy as np

from planner.core.arrays import Floats, Ints
from planner.search.local.parameters import Parameters

Records = Any  # a structured array, whose fields compiled code reads as attributes

MOST_SLOTS = 16  # that one move may edit
MOST_EDITS = 96  # of quantities, in one move
MOST_KIN = 8  # items of one syrup that are resized together
MOST_STEPS = 7  # periods in which they are
MOST_GROUPS = 8  # of an item's needs by late cost. Beyond, similar costs are taken at their mean

# Rows of ``breach`` and ``price``. After them come rows for each line, syrup and material.
TANK_COUNT, WAREHOUSE, PINS, FIXED_ROWS = range(4)


def _record(floats: str, ints: str = "") -> np.dtype:
    return np.dtype([(n, "f8") for n in floats.split()] + [(n, "i8") for n in ints.split()])


def records(dtype: np.dtype, shape: Any, **values: Any) -> Records:
    """Return records with these values in their fields, and 0 in the others."""
    table = np.zeros(shape, dtype)
    for name, value in values.items():
        table[name] = value
    return table


PLANT = _record(
    "tank_litres typical_cost resizing fixed_cost longest_mixing typical_minutes",
    "carry_over min_lot_runs_on runs_per_period most_lots has_counted_tanks has_room has_stops "
    "has_warehouse has_pins has_clocks has_long_breaks has_room_hours has_held_syrup "
    "has_start_times has_estimates has_days "
    "overload_rows lot_rows batch_rows syrup_rows material_rows",
)
ITEM = _record(
    "opening holding backorder multiple litres least space safety_stock safety_cost excess_cost "
    "closing_stock closing_cost typical most late_cost",
    "syrup has_stock_rules line_count first_recipe last_recipe first_kin end_kin "
    "hold first_group end_group",
)
LINE = _record(
    "clean_every cleaning_minutes cleaning_cost idle_clean since_cleaning last_work "
    "syrup_asked batch_litres wait_share",
    "tank_count item_count running_item",
)
ROUTE = _record("minutes unit_cost min_lot", "can_make")  # a line's item
CHANGE = _record("minutes cost effort forbidden")
SLOT = _record("capacity most overtime_cost max_lots change_cost", "start_count has_start_time")
# Without dates a period's ``length`` is infinite, so that nothing reaches the next.
PERIOD = _record(
    "max_tanks space space_limit overflow_cost start length first_opening",
    "first_pin last_pin hour_count",
)
SYRUP = _record("least mixing keeps open_litres")
# ``left``, ``ready``, ``syrup`` and ``line`` are of the syrup that it began with.
TANK = _record("litres first_free free first_left left ready", "line_count syrup line")
RECIPE = _record("per_unit", "material")
PIN = _record(
    "quantity lot_quantity start made lot_off", "period item line position lots setups off"
)
SPAN = _record("start worked long_break")  # the working minute of the next break that cleans
HOURS = _record("opens closes")
LOT = _record("quantity", "item")
WALK = _record(
    "minute quantity left speed litres since_cleaning last_work end asked syrup_asked missing",
    "line place count item cleanings notes_fills",
)
# Those of an item's needs whose late cost is below one of its levels, and by how much the next is.
GROUP = _record("saving open")
FILL = _record("quantity start end", "item earlier")  # ``earlier`` is the item's fill before it
MARK = _record("cost", "item period")
SAVED = _record("", "line period count")
EDIT = _record("quantity", "item period")
KIN = _record("stock", "item")
DRAFT = _record("old quantity needed", "line")
ENTRY = _record("value", "index")
TUNING = _record(" ".join(field.name for field in fields(Parameters)))
SCHEDULE = _record(
    "hot first last reviews exact_from", "moves first_period end_period line_count eases_lateness"
)
SEARCH = np.dtype(
    [
        *_record(
            "cost penalty best_cost gain next_review estimate",
            "broken newly_broken is_void is_reordered finds_first is_exact stamp move "
            "saved_count edit_count item_count journal_count mark_count",
        ).descr,
        ("random", "u8"),
    ]
)


class State(NamedTuple):
    # The problem.
    plant: Records
    items: Records
    lines: Records
    routes: Records  # [m, j]
    lines_of: Ints  # [j, k]: the lines that can make it
    items_of: Ints  # [m, k]: the items that it can make
    by_syrup: Ints  # the items; each has its kin from ``first_kin`` to ``end_kin``
    changes: Records  # [m, from, to]; the last row is from a clean line, the last column no change
    slots: Records  # [m, t]
    periods: Records
    demand: Floats  # [j, t]
    cover_limit: Floats  # [j, t]
    syrups: Records
    tanks: Records
    tanks_by_age: Ints  # those that begin with syrup, the oldest first
    piped: Ints  # [m, k]: the line's tanks
    spans: Records  # [m, t, k]: the line's clock, and at least one that is never reached
    hours: Records  # [t, k]: when the syrup room is open
    recipes: Records  # by item
    material_limit: Floats  # [material, t]
    pins: Records  # by period and item
    first_pin: Ints  # [j, t]; -1 if there is none
    initial_items: Ints
    start_places: Ints  # [m, t, j]: ``Steadiness.places``
    start_quantities: Floats  # [m, t, j]

    # Its demand by the day. Items with the same Hold hours have the same ``hold``.
    first_days: Ints  # [hold, t]: the first on which the period's fills come off hold, and the end
    cutoffs: Floats  # [hold, m, day]: what is filled by this working minute can ship that day
    due: Floats  # [j, day]: by then, beyond the demand of the periods before, and stock on hold
    groups: Records  # by item
    group_due: Floats  # [group, day]

    # The plan, and the best one that broke no rule.
    lots: Records  # [m, t, p]
    counts: Ints  # [m, t]
    best_lots: Records
    best_counts: Ints
    is_unsaved: Ints  # [m, t]

    # What follows from the plan. All are parts of ``memory``, and change through the journal.
    memory: Floats
    made: Floats  # [j, t]
    balance: Floats  # [j, t]
    item_cost: Floats  # [j, 0]
    slot_cost: Floats  # [m, t]
    load: Floats  # [m, t]
    stop_cost: Floats  # [m, t]
    busy: Floats  # [m, t]: the minutes of filling and setups
    single_tank_wait: Floats  # [m, t]: this and the next are of ``estimated_stops``
    likely_cleanings: Floats  # [m, t]
    stop_error: Floats  # [m, t]: the minutes by which that estimate was short
    cleaning_error: Floats  # [m, t]
    overflow_cost: Floats  # [0, t]
    since_cleaning: Floats  # [m, t]: this and the next three are how the period hands over
    last_work: Floats  # [m, t]
    tanks_free: Floats  # [tank, t]
    litres_held: Floats  # [tank, t]
    litres: Floats  # [syrup, t]
    tank_counts: Floats  # [syrup, t]; the last row is their sum
    stored: Floats  # [0, t]
    used: Floats  # [material, t], to date
    breach: Floats  # [rule, t]: by how much it is broken
    burden: Floats  # [0, t]: the costs and penalties of the terms that are worked out last
    fill_side: Floats  # [m, t]: which of its two lists of fills is in use
    late_cost: Floats  # [j, t]
    group_open: Floats  # [group, t]: after the period's last day

    # The fills, and the late costs that the move under way has marked.
    fills: Records  # [side, m, t, k]
    fill_counts: Ints  # [side, m, t]
    last_fills: Ints  # [side, m, t, j]
    fill_moves: Ints  # [m, t]: the move that last switched its side
    marks: Records
    mark_moves: Ints  # [j, t]: the move that last marked it

    # The search.
    tuning: Records
    schedule: Records  # of the round
    chosen_lines: Ints  # those that the round works on come first
    search: Records  # the plan's totals, and what the move under way does to them
    price: Floats  # [rule, t], for each unit of breach
    late_weight: Floats  # [j, t]: the share of the late cost that a move is charged
    lots_per_unit: Floats  # [rule]: one unit of its breach, in typical lots
    price_range: Floats  # [rule, lowest or highest]
    slot_chance: Floats  # [m, t]: the chance that a move takes the slot once it is drawn
    usual_error: Floats  # [m, t]: ``stop_error``, smoothed over the round
    journal: Records
    saved: Records  # the slots that the move has edited
    saved_lots: Records
    edits: Records
    edited_items: Ints
    seen: Ints  # [j]: the stamp of the last pass over a slot that met it
    runs_in_slot: Ints  # [j]
    made_in_slot: Floats  # [j]
    is_touched: Ints  # [t]
    is_slot_touched: Ints  # [m, t]
    walks: Records  # one for each line, and a spare
    link_ends: Ints
    block: Records  # lots in hand
    kin: Records  # the items that are being resized
    drafts: Records  # [kin, step]: their lots, and the stock that each must leave
    free: Floats  # [m, t]: the minutes that those lots leave
