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

# Rows of ``breach`` and ``price``. After them come rows for each line, syrup and material.
TANK_COUNT, WAREHOUSE, PINS, FIXED_ROWS = range(4)


def _record(floats: str, ints: str = "") -> np.dtype:
    return np.dtype([(n, "f8") for n in floats.split()] + [(n, "i8") for n in ints.split()])


PLANT = _record(
    "tank_litres typical_cost resizing fixed_cost longest_mixing typical_minutes",
    "carry_over min_lot_runs_on runs_per_period most_lots has_counted_tanks has_room has_stops "
    "has_warehouse has_pins has_shifts has_long_breaks has_room_hours has_held_syrup "
    "has_start_times has_estimates overload_rows lot_rows batch_rows syrup_rows material_rows",
)
ITEM = _record(
    "opening holding backorder multiple litres least space safety_stock safety_cost excess_cost "
    "closing_stock closing_cost typical most",
    "syrup has_stock_rules line_count first_recipe last_recipe first_kin end_kin",
)
LINE = _record(
    "clean_every cleaning_minutes cleaning_cost idle_clean since_cleaning last_work "
    "batch_litres wait_share",
    "tank_count item_count",
)
ROUTE = _record("minutes unit_cost min_lot", "can_make")  # a line's item
CHANGE = _record("minutes cost effort forbidden")
SLOT = _record("capacity most overtime_cost max_lots change_cost", "start_count has_start_time")
# Without dates a period's ``length`` is infinite, so that nothing reaches the next.
PERIOD = _record(
    "max_tanks space space_limit overflow_cost start length first_opening",
    "first_pin last_pin hour_count",
)
SYRUP = _record("least mixing keeps")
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
    "minute quantity left speed litres since_cleaning last_work end asked missing",
    "line place count item cleanings",
)
SAVED = _record("", "line period count")
EDIT = _record("quantity", "item period")
KIN = _record("stock", "item")
DRAFT = _record("old quantity needed", "line")
ENTRY = _record("value", "index")
TUNING = _record(" ".join(field.name for field in fields(Parameters)))
SCHEDULE = _record("hot first last reviews exact_from", "moves first_period end_period line_count")
SEARCH = np.dtype(
    [
        *_record(
            "cost penalty best_cost gain next_review estimate",
            "broken newly_broken is_void is_reordered finds_first is_exact stamp "
            "saved_count edit_count item_count journal_count",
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

    # The search.
    tuning: Records
    schedule: Records  # of the round
    chosen_lines: Ints  # those that the round works on come first
    search: Records  # the plan's totals, and what the move under way does to them
    price: Floats  # [rule, t], for each unit of breach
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
