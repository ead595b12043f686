"""Reading all of a plant's releases, and the actuals that are held against them.

A viewer may read this much, since the figures that come of it are on the released plan's pages.
"""

from contextlib import suppress
from datetime import datetime
from typing import NamedTuple

from planner.plant_data.cells import NO_DATA, PlantData
from planner.runs import version_rows
from planner.runs.access import Role
from planner.runs.database import local_time
from planner.runs.reader import StoreReader
from planner.runs.records import ACTUALS, PLANT_DATA, Run
from planner.runs.refusals import DamagedData
from planner.workbook import schema

TIMES_OF = "times of "  # before a run's id, the key of a draft that outlasts the run


class PastRelease(NamedTuple):
    time: datetime
    run_id: str
    has_saved_times: bool


def past_releases(store: StoreReader) -> list[PastRelease]:
    """Return every release, from the first on."""
    query = """SELECT releases.time, run_id, key IS NOT NULL FROM releases
        LEFT JOIN drafts ON drafts.plant = releases.plant AND key = ? || run_id
        WHERE releases.plant = ? ORDER BY version"""
    with store._as(Role.VIEWER) as connection:
        rows = connection.execute(query, (TIMES_OF, store.plant_id)).fetchall()
    return [PastRelease(local_time(time), run_id, bool(saved)) for time, run_id, saved in rows]


def saved_times(store: StoreReader, run_ids: list[str]) -> dict[str, str]:
    """Return the texts that hold these released plans' times, by run."""
    query = "SELECT text FROM drafts WHERE plant = ? AND key = ?"
    with store._as(Role.VIEWER) as connection:
        rows = {
            i: connection.execute(query, (store.plant_id, TIMES_OF + i)).fetchone() for i in run_ids
        }
    return {run_id: row[0] for run_id, row in rows.items() if row}


def released_names(store: StoreReader, run: Run) -> PlantData:
    """Return the lists of the released run's input, which tie its names to the actuals' ids."""
    version = run.origin.data if run.origin else run.data_of_its_time
    with store._as(Role.VIEWER) as connection, suppress(*version_rows.SIGNS_OF_DAMAGE):
        sheets = version_rows.read_data(connection, version).sheets
        return PlantData({name: sheets[name] for name in schema.LISTS if name in sheets})
    return NO_DATA


def actuals_and_data(store: StoreReader) -> tuple[PlantData, PlantData]:
    """Return the cells of the actuals, and the plant's data, which gives them their names."""
    with store._as(Role.VIEWER) as connection:

        def latest(document: str) -> PlantData:
            version = version_rows.latest_id(connection, store.plant_id, document)
            return version_rows.read_data(connection, version)

        try:
            actuals = latest(ACTUALS)
        except version_rows.SIGNS_OF_DAMAGE as error:
            message = "The saved actuals are damaged."
            remedy = "Bring back a version of them in History, or restore a backup."
            raise DamagedData(store._database.path, message, remedy) from error
        try:
            return actuals, latest(PLANT_DATA)
        except version_rows.SIGNS_OF_DAMAGE:  # the actuals have names of their own
            return actuals, NO_DATA
