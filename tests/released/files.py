"""What releases wrote for ``PLANT``, a synthetic plant with every rule that 9947059 had.

Never change these files: add those of a later release beside them.

9947059 wrote ``store.sqlite``. In it are runs in every state, a variant, an own plan, a sweep, a
comparison of methods and a study; the plant's data and earlier data; and edits to the plan, a
what-if and next week's entries on the run "Base é".

6e1d337 wrote ``backup_2.sqlite``, a backup of a store in format 2. It has such drafts too, and
sign-in, roles, releases, history, a deleted run, a closed plant and a second, three-line plant.
"""

import math
import shutil
from datetime import datetime
from pathlib import Path

from planner import ChangeoverRule, Downtime, Item, Lot, Period, Pin, Plan, Problem, Shift, Syrup

FOLDER = Path(__file__).parent
STORE = FOLDER / "store.sqlite"
DOWNLOAD = FOLDER / "download.xlsx"
BASE_RUN = "1b0ab608bc05"
BACKUP_2 = FOLDER / "backup_2.sqlite"
BASE_RUN_2 = "1391704b4073"

_ITEM = {
    "syrup": "S",
    "minutes_per_unit": 1,
    "syrup_per_unit": 1,
    "holding_cost": 1,
    "backorder_cost": 100,
    "startup_minutes": 5,
    "startup_cost": 3,
    "attributes": (("Pack", "Lata é"),),
}
PLANT = Problem(
    items=(
        Item(name="A", min_lot=10, lot_multiple=10, safety_stock=5, safety_cost=2, **_ITEM),
        Item(name="B", initial_backorder=2, **_ITEM),
        Item(name="C", initial_stock=3, **_ITEM),
    ),
    syrups=(Syrup(name="S", min_litres=50),),
    periods=tuple(
        Period(
            name=f"W{week}",
            capacity_minutes=None,
            max_tanks=4,
            max_lots=3,
            overtime_minutes=60,
            overtime_cost=2,
            start=datetime(2027, 3, day),
            end=datetime(2027, 3, day + 7),
        )
        for week, day in ((1, 1), (2, 8))
    ),
    demand=((100, 80), (20, 30), (3, 0)),
    tank_litres=1000,
    changeover_minutes=((0, None, math.inf), (15, 0, None), (None, None, 0)),
    changeover_costs=((0, 7, None), (None, 0, None), (None, None, 0)),
    changeover_rules=(
        ChangeoverRule(attribute="Item", from_value="*", to_value="*", minutes=20, cost=9),
    ),
    changeover_cost_per_minute=1,
    combine_changeovers="max",
    carry_over=True,
    initial_item="A",
    pins=(Pin(period="W1", item="A", quantity=100, position=1),),
    shifts=(Shift(weekday=0, start_minute=1320, end_minute=360),),
    downtime=(Downtime(start=datetime(2027, 3, 2, 1), end=datetime(2027, 3, 2, 2), reason="Wash"),),
    unit="cases",
    currency="R$",
)
BEST_PLAN = Plan((Lot("W1", "A", 100), Lot("W1", "B", 22), Lot("W2", "B", 30), Lot("W2", "A", 80)))
BEST_COST = 42  # changeovers of 7 and 15, and A 5 under its safety stock twice, at 2


def released_store(folder):
    """Makes ``folder`` a PLANNER_HOME as that release left it."""
    shutil.copyfile(STORE, Path(folder) / "planner.sqlite")
    return folder
