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
# Rows of ``period_cost``.
OVERFLOW, STOPS = range(2)


def _record(floats: str, ints: str = "") -> np.dtype:
    return np.dtype([(n, "f8") for n in floats.split()] + [(n, "i8") for n in ints.split()])


PLANT = _record(
    "tank_litres typical_cost resizing",
    "carry_over min_lot_runs_on has_counted_tanks has_room has_stops has_warehouse has_pins "
    "overload_rows lot_rows waiting_rows syrup_rows material_rows",
)
ITEM = _record(
    "opening holding backorder multiple litres least space safety_stock safety_cost excess_cost "
    "closing_stock closing_cost typical most",
    "syrup has_stock_rules line_count first_recipe last_recipe first_kin end_kin",
)
LINE = _record("clean_every cleaning_minutes cleaning_cost")
ROUTE = _record("minutes unit_cost min_lot", "can_make")  # a line's item
CHANGE = _record("minutes cost effort forbidden")
SLOT = _record("capacity most overtime_cost max_lots change_cost", "start_count span_count")
PERIOD = _record("max_tanks space space_limit overflow_cost", "first_pin last_pin hour_count")
SYRUP = _record("least mixing keeps missing")
TANK = _record("litres free", "line_count")
RECIPE = _record("per_unit", "material")
PIN = _record("quantity made", "period item line position lots setups off")
SPAN = _record("start worked")
HOURS = _record("opens closes")
LOT = _record("quantity", "item")
WALK = _record("minute left since_cleaning end", "line place cleanings")
SAVED = _record("", "line period count")
EDIT = _record("quantity", "item period")
KIN = _record("stock", "item")
DRAFT = _record("old quantity needed", "line")
ENTRY = _record("value", "index")
TUNING = _record(" ".join(field.name for field in fields(Parameters)))
SCHEDULE = _record("hot first last reviews", "moves first_period end_period line_count")
SEARCH = np.dtype(
    [
        *_record(
            "cost penalty best_cost gain next_review estimate",
            "broken newly_broken is_void is_reordered walks "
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
    by_syrup: Ints  # the items; each has its kin from ``first_kin`` to ``end_kin``
    changes: Records  # [m, from, to]; the last row is from a clean line, the last column no change
    slots: Records  # [m, t]
    periods: Records
    demand: Floats  # [j, t]
    cover_limit: Floats  # [j, t]
    syrups: Records
    tanks: Records
    is_piped: Ints  # [m, tank]
    spans: Records  # [m, t, k]: the line's clock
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
    period_cost: Floats  # [kind, t]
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
    journal: Records
    saved: Records  # the slots that the move has edited
    saved_lots: Records
    edits: Records
    edited_items: Ints
    seen: Ints  # [j]: the walk that last met it
    made_in_slot: Floats  # [j]
    is_touched: Ints  # [t]
    walks: Records  # one for each line, and a spare
    link_ends: Ints
    block: Records  # lots in hand
    kin: Records  # the items that are being resized
    drafts: Records  # [kin, step]: their lots, and the stock that each must leave
    free: Floats  # [m, t]: the minutes that those lots leave
