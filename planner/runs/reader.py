"""A plant's saved work, to be read. It has no way to write."""

from planner.runs.access import Role
from planner.runs.history import History
from planner.runs.records import SavedDraft
from planner.runs.run_list import RunList


class StoreReader(RunList, History):
    """The work in ``home``, by default ``PLANNER_HOME`` or the user's data folder.

    Any number of threads and processes can share one. Every method may raise ``StoreError``, and
    ``AccessDenied`` if ``person`` lacks the role.
    """

    def draft(self, key: str) -> SavedDraft:
        """Return a text that is kept by key, such as the edits to a plan."""
        with self._as(Role.PLANNER) as connection:
            query = "SELECT text, revision FROM drafts WHERE plant = ? AND key = ?"
            row = connection.execute(query, (self.plant_id, key)).fetchone()
        if row is None:
            return SavedDraft()
        return SavedDraft(repr(row[0]) if isinstance(row[0], bytes) else row[0], row[1])
