"""The real speeds, and taking them over into the plant's data."""

from collections.abc import Iterable
from datetime import timedelta

from planner.core.plant_time import on_the_wall
from planner.planning.entering_actuals import Reporting
from planner.plant_data.cells import Address, PlantData
from planner.plant_data.changes import Change
from planner.plant_data.tables import problem_in
from planner.reports.real_speeds import WEEKS, RealSpeed, RealSpeeds, real_speeds
from planner.runs import ChangeSet
from planner.workbook import schema

TOOK_SPEEDS = "Took over real speeds"
_SPEED = "Minutes per unit"


def speeds_of(seen: Reporting) -> RealSpeeds:
    record = seen.record
    if not record.rows:
        return RealSpeeds((), {})
    typed = {
        row: (entry.since, entry.until)
        for key, row in record.rows.items()
        if (entry := record.entries[key]).planned is not None and entry.since and entry.until
    }
    since = max(on_the_wall(row.end) for row in record.actuals.rows) - timedelta(weeks=WEEKS)
    return real_speeds(seen.problem, record.actuals, seen.plans_since(since), typed)


def can_take_over(seen: Reporting) -> bool:
    """Return whether the planned speeds are those of the plant's data."""
    return seen.problem is problem_in(seen.data)[0]


def taking_over(data: PlantData, speeds: Iterable[RealSpeed]) -> ChangeSet:
    """Return the changes to the data that these speeds were compared with. Efficiencies stay."""
    cells = (
        (_cell(data, speed), float(f"{speed.real * speed.efficiency:.4g}")) for speed in speeds
    )
    return ChangeSet(tuple(Change(at, data.value(at), real) for at, real in cells), TOOK_SPEEDS)


def _cell(data: PlantData, speed: RealSpeed) -> Address:
    """A speed in Line items overrides the item's own."""
    item = data.ids(schema.ITEMS)[speed.item]
    for row, cells in data.rows(schema.LINE_ITEMS).items():
        if cells.get("Item") == (item,) and speed.line in (None, data.plain(cells.get("Line"))):
            return Address(schema.LINE_ITEMS, row, _SPEED)
    return Address(schema.ITEMS, item, _SPEED)
