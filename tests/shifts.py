"""A small plant that works in shifts, its released plan, and what its lines report."""

# mypy: allow-untyped-defs, no-check-untyped-defs

from datetime import datetime, timedelta

from planner.core.actuals import reported
from planner.core.now import PRETEND_NOW
from planner.core.plan import Lot, Plan
from planner.core.problem import Actual, Line, LineItem, Shift
from planner.planning.actuals import record_within
from planner.planning.entering_actuals import edit_sheet, reporting
from planner.plant_data.actuals_grid import actuals_grid
from planner.plant_data.actuals_sheet import sheet_of
from planner.plant_data.cells import NAME_COLUMNS, Address
from planner.plant_data.changes import Change
from planner.plant_data.grid import Deleting, TypedCell, Typing
from planner.reports.shift_lots import shifts_of_day
from planner.runs import ChangeSet
from planner.runs.database import Database
from planner.runs.store import Store, writing
from tests.builders import make_problem

MONDAY = datetime(2099, 3, 2)  # so that every release comes before its plan's time


def at(hour, minute=0, day=0):
    return MONDAY + timedelta(days=day, hours=hour, minutes=minute)


def shift_plant(*, has_lines=True, **changes):
    """Two weeks of shifts from 06:00 to 14:00 and on to 22:00. A unit takes a minute.

    L1 makes A and B, and L2 makes C. A changeover takes 10 minutes.
    """
    fields = {
        "period": {"capacity_minutes": None, "max_tanks": 100},
        "periods": {
            f"W{t + 1}": {"start": at(0, day=7 * t), "end": at(0, day=7 * t + 7)} for t in (0, 1)
        },
        "shifts": tuple(
            Shift(weekday=day, start_minute=start, end_minute=start + 480)
            for day in range(5)
            for start in (360, 840)
        ),
    }
    if has_lines:
        pairs = (("L1", "A"), ("L1", "B"), ("L2", "C"))
        fields["lines"] = (Line(name="L1"), Line(name="L2"))
        fields["line_items"] = tuple(LineItem(line=line, item=item) for line, item in pairs)
    return make_problem([[100, 100]] * 3, **fields | changes)


# On Monday L1 fills A from 06:00 to 10:00, and B from 10:10 until 22:00 and on
# Tuesday until 08:10. L2 fills C from 06:00 to 08:00.
LOTS = (
    Lot("W1", "A", 240, id="LOT-A"),
    Lot("W1", "B", 840, id="LOT-B"),
    Lot("W1", "C", 120, id="LOT-C"),
    Lot("W2", "A", 300, id="LOT-A2"),
)


def release_plan(problem, lots=LOTS, time=None):
    """Release the lots as the command line would, as if at that plant time. Returns the run."""
    store = Store()
    run_id = store.save_plan(problem, Plan(tuple(lots)), name="Plan")
    store.release(run_id)
    if time is not None:
        with Database(store.home).transaction(write=True) as connection:
            query = "UPDATE releases SET time = ? WHERE run_id = ?"
            connection.execute(query, (time.astimezone().isoformat(), run_id))
    return store.get(run_id)


def row(item, quantity, start, end, line="L1", order=None):
    return Actual(line=line, item=item, quantity=quantity, start=start, end=end, order=order)


def record(*rows, until=None):
    """As a file of these rows would. Returns those that they replace."""
    with writing(Store()) as writer:
        return record_within(writer, reported(rows, until), "shift.csv")


def rename(sheet, old, new):
    store = Store()
    address = Address(sheet, store.latest().data.ids(sheet)[old], NAME_COLUMNS[sheet])
    store.apply(ChangeSet((Change(address, old, new),), "Edited"))


def set_now(monkeypatch, moment):
    monkeypatch.setenv(PRETEND_NOW, moment.isoformat())


class Sheet:
    """A day of the Actuals page as it is drawn now. A row is given by its place or its id."""

    def __init__(self, day=0, line=None, shift=None):
        store = Store()
        self.seen = seen = reporting(store, store.get(store.released().run_id))
        shifts = [
            one
            for one in shifts_of_day(seen.planned, at(0, day=day).date())
            if line in (None, one.line) and shift in (None, one.name)
        ]
        self.sheet = sheet_of(seen.record, shifts, seen.plans_since(at(0, day=day)), seen.now)
        grid = actuals_grid(self.sheet, seen.problem, [])
        columns = [column.id for column in grid.columns]
        self.rows = {
            key: dict(zip(columns, texts, strict=True)) for key, texts in grid.rows.items()
        }

    def texts(self, *columns):
        return [tuple(texts[column] for column in columns) for texts in self.rows.values()]

    def column(self, column):
        return [texts[column] for texts in self.rows.values()]

    def faults(self):
        return [str(fault) for _, fault in self.seen.faults(self.sheet)]

    def type(self, place, **texts):
        """One cell after the other, sooner than the page is drawn again."""
        key = self._key(place)
        for column, text in texts.items():
            cell = TypedCell(key, column, self.rows.get(key, {}).get(column, ""), text)
            edit_sheet(self.seen, self.sheet, Typing((cell,)))

    def delete(self, place):
        key = self._key(place)
        edit_sheet(self.seen, self.sheet, Deleting({key: self.rows[key]}))

    def _key(self, place):
        return list(self.rows)[place] if isinstance(place, int) else place
