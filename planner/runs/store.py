"""Every write to a plant's saved work. Only the use cases in ``planning`` import this."""

import hashlib
import json
import secrets
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from planner.core import wording
from planner.core.checker import check
from planner.core.errors import Fault, InputError
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.plant_data.cells import PlantData
from planner.plant_data.changes import changed, changes_between
from planner.plant_data.words import changes_in_words
from planner.runs import codec, queue, version_rows
from planner.runs.access import Role
from planner.runs.database import now, tidy
from planner.runs.earlier_plan import earlier_plan, numbered_like
from planner.runs.reader import StoreReader
from planner.runs.records import (
    PLANT_DATA,
    RESEARCH_ONLY,
    WEEK_ENTRIES,
    ChangeSet,
    Origin,
    Release,
    Run,
    State,
    Version,
)
from planner.runs.refusals import Conflict, Refusal
from planner.runs.run_list import oldest_restorable
from planner.runs.run_rows import fetch_run, is_released
from planner.runs.scope import record, who_and_when


@contextmanager
def writing(reader: StoreReader) -> Iterator["Store"]:
    """Yield the reader's store in one transaction: all that is written is kept, or none of it."""
    store = Store(
        reader.home,
        plant=reader.plant_id,
        person=reader.person,
        patience_seconds=reader.patience_seconds,
    )
    with store._writing():
        yield store


class Store(StoreReader):
    """Outside ``writing``, each method is a transaction of its own, for one thread at a time."""

    _has_queued_a_run = False

    def apply(self, change_set: ChangeSet) -> Version | None:
        """Make the changes to the document as it is now, and return the new version.

        Return ``None`` if everything is so already. Raise ``DataConflict`` if a change would
        replace what its maker has not seen. Changes with no action are not listed in the history.
        """
        with self._writing() as connection:
            latest = self.require_no_clash(change_set)
            changes = changes_between(latest.data, changed(latest.data, change_set.changes))
            if not changes and (latest.id or not change_set.action):
                return None
            version = version_rows.add_version(
                connection,
                self.plant_id,
                change_set.document,
                latest,
                changes,
                undoes=change_set.undoes,
                amends=change_set.amends,
            )
            if change_set.action:
                words = changes_in_words(changes, self.labels(version.data, latest.data))
                self.note(
                    change_set.action,
                    change_set.subject,
                    detail=" ".join(words),
                    run_id=change_set.run_id,
                    version=version.id,
                )
        return version

    def branch(self, parent: Version, data: PlantData) -> Version:
        """Keep the data as a run's input, beside the plant's own."""
        with self._writing() as connection:
            if not (changes := changes_between(parent.data, data)):
                return parent
            return version_rows.add_version(connection, self.plant_id, None, parent, changes)

    def note(self, action: str, subject: str = "", **more: Any) -> None:
        """Add a line to the history."""
        with self._writing() as connection:
            record(connection, self.plant_id, self.person, action, subject, **more)

    def put_draft(self, key: str, text: str | None, based_on: int | None = None) -> int:
        """Return the new revision. Refuse if there is a later one than ``based_on``."""
        with self._writing() as connection:
            self.require_revision(key, based_on)
            saved = self.draft(key)
            if text == saved.text:
                return saved.revision
            connection.execute(
                "INSERT OR REPLACE INTO drafts VALUES (?, ?, ?, ?, ?, ?)",
                (self.plant_id, key, saved.revision + 1, now(), self.person.name, text),
            )
        return saved.revision + 1

    def require_revision(self, key: str, based_on: int | None) -> None:
        with self._as(Role.PLANNER) as connection:
            query = "SELECT revision, who, time FROM drafts WHERE plant = ? AND key = ?"
            row = connection.execute(query, (self.plant_id, key)).fetchone()
        if row and based_on not in (None, row["revision"]):
            raise Conflict(
                f"This plan was edited {who_and_when(row['who'], row['time'])}, after you last "
                "saw it, so nothing was done.",
                "Look at it as it is now, then try again.",
            )

    def submit(
        self,
        problem: Problem,
        options: Options,
        *,
        name: str = "",
        start: Plan | None = None,
        parent_id: str | None = None,
        group: str = "",
        tags: dict[str, Any] | None = None,
        experiment: bool | None = None,
        origin: Origin | None = None,
    ) -> str:
        """Queue a solve, make sure that a worker runs, and return the run's id.

        Unless ``experiment`` says, a run of a group is one, and any other is what its parent is.
        """
        with self._writing():
            self._has_queued_a_run = True
            place = (name, parent_id, group, tags, experiment, origin)
            return self._add(problem, options, "queued", *place, start=start)

    def numbered(self, problem: Problem, result: Result) -> Result:
        """Return a fresh solve's result with the lot ids of the released or the latest plan."""
        with self._writing() as connection:
            earlier = earlier_plan(connection, self._database.path, self.plant_id, problem)
        return numbered_like(earlier, problem, result)

    def save_result(
        self, problem: Problem, options: Options, result: Result, *, name: str = "", **more: Any
    ) -> str:
        """Keep a solve that ran outside the queue. It takes the other arguments of ``submit``."""
        return self._add(problem, options, "done", name, result=result, **more)

    def save_plan(
        self,
        problem: Problem,
        plan: Plan,
        *,
        name: str,
        start: Plan | None = None,
        parent_id: str | None = None,
        tags: dict[str, Any] | None = None,
        experiment: bool | None = None,
        origin: Origin | None = None,
    ) -> str:
        """Keep a user's own plan as a finished run. One that breaks a rule is an ``InputError``."""
        report = check(problem, plan)
        if not report.is_valid:
            raise InputError(Fault(message=violation.message) for violation in report.violations)
        options = Options()
        result = Result(
            status="feasible",
            method=options.method,
            solver=options.chosen_solver,
            seconds=0.0,
            plan=report.evaluation.numbered_plan,
            cost=report.cost,
        )
        place = (name, parent_id, "", {"own_plan": True} | (tags or {}), experiment, origin)
        return self._add(problem, options, "done", *place, start=start, result=result)

    def copy(self, run_id: str) -> str:
        """A run of its own, outside any group. Of an active run, it is the best so far."""
        run = self.existing(run_id)
        return self._add(
            run.problem,
            run.options,
            "stopped" if run.is_active else run.state,
            f"{run.name or 'Run'} (copy)",
            run.parent_id,
            tags={key: value for key, value in run.tags.items() if key != "unlisted"},
            experiment=run.is_experiment,
            origin=run.origin,
            start=run.start,
            result=run.result,
            message="Copied before the solve ended." if run.is_active else run.message,
        )

    def existing(self, run_id: str) -> Run:
        run = self.get(run_id)
        if run is None:
            raise Refusal("This run has been deleted.")
        return run

    def set_origin(self, run_id: str, origin: Origin) -> None:
        with self._writing() as connection:
            self._require_run(connection, run_id)
            query = "INSERT OR REPLACE INTO origins VALUES (?, ?, ?)"
            connection.execute(query, (run_id, origin.base, origin.data))

    def mark_as_applied(self, origin: Origin, made: Version | None) -> None:
        """Note that a run's changes are in the plant's data, and which version they made."""
        with self._writing() as connection:
            steps = [(step, made.id if made else None) for step in self.pending_steps(origin)]
            connection.executemany("INSERT OR REPLACE INTO applied_trials VALUES (?, ?)", steps)

    def stop(self, run_id: str) -> None:
        """A waiting run stops at once, a running one within moments, with its best plan."""
        with self._writing() as connection:
            queue.stop(connection, self.plant_id, run_id)

    def rename(self, run_id: str, name: str) -> None:
        with self._writing() as connection:
            before = self._require_run(connection, run_id)
            connection.execute("UPDATE runs SET name = ? WHERE id = ?", (tidy(name), run_id))
            self.note("Renamed", detail=f"From {before or 'no name'} to {name}.", run_id=run_id)

    def delete(self, run_id: str) -> None:
        """Also stops it. It can be restored, with its drafts, for ``RESTORABLE_DAYS``."""
        with self._writing() as connection:
            row = fetch_run(connection, run_id)
            if row is None or row["plant"] != self.plant_id or row["deleted"]:
                return
            if is_released(row) and self._summary(row) is not None:
                message = f"'{row['name'] or run_id}' is the released plan."
                raise Refusal(message, "Release another plan before you delete it.")
            self.note("Deleted", run_id=run_id)
            queue.stop(connection, self.plant_id, run_id)
            connection.execute("UPDATE runs SET deleted = ? WHERE id = ?", (now(), run_id))
            _purge(connection)

    def restore(self, run_id: str) -> None:
        with self._writing() as connection:
            restored = connection.execute(
                "UPDATE runs SET deleted = NULL WHERE id = ? AND plant = ? AND deleted > ?",
                (run_id, self.plant_id, oldest_restorable().isoformat()),
            )
            self._require_run(connection, run_id)
            if restored.rowcount:
                self.note("Restored", run_id=run_id)

    def release(self, run_id: str, based_on: int | None = None) -> Release:
        """Make it the plan that the factory follows, and so one of the plant's own.

        ``based_on`` is the version that the planner knows of, 0 for none.
        """
        with self._writing() as connection:
            run, latest = self.existing(run_id), self.released()
            require_releasable(run)
            if latest is not None and latest.run_id == run_id:
                return latest
            require_not_overtaken(latest, based_on)
            version = highest_versions(connection).get(self.plant_id, 0) + 1
            connection.execute(
                "INSERT INTO releases VALUES (?, ?, ?, ?, ?, ?)",
                (self.plant_id, version, now(), self.person.name, run_id, run.name),
            )
            connection.execute(
                "UPDATE runs SET experiment = 0, tags = json_remove(tags, '$.unlisted') "
                "WHERE id = ?",
                (run_id,),
            )
            replaced = f"In place of version {latest.version}." if latest else ""
            self.note("Released", f"Version {version}", detail=replaced, run_id=run_id)
            release = self.released()
        assert release is not None
        return release

    @contextmanager
    def _writing(self) -> Iterator[sqlite3.Connection]:
        """Yield the transaction that is open, or a new one that every call inside it joins."""
        outer = self._open_transaction
        with self._as(Role.PLANNER, write=True) as connection:
            self._open_transaction = connection
            try:
                yield connection
            finally:
                self._open_transaction = outer
        if outer is None and self._has_queued_a_run:
            self._has_queued_a_run = False
            self._look_after_queue()

    def _require_run(self, connection: sqlite3.Connection, run_id: str) -> str:
        """Return its name. Refuse a run that is deleted or another plant's."""
        query = "SELECT name FROM runs WHERE id = ? AND plant = ? AND deleted IS NULL"
        row = connection.execute(query, (run_id, self.plant_id)).fetchone()
        if row is None:
            raise Refusal("This run has been deleted.")
        return str(row["name"])

    def _add(
        self,
        problem: Problem,
        options: Options,
        state: State,
        name: str,
        parent_id: str | None = None,
        group: str = "",
        tags: dict[str, Any] | None = None,
        experiment: bool | None = None,
        origin: Origin | None = None,
        *,
        start: Plan | None = None,
        result: Result | None = None,
        message: str = "",
    ) -> str:
        run_id, problem_text = secrets.token_hex(6), codec.dump(problem)
        digest = hashlib.sha256(problem_text.encode("ascii")).hexdigest()
        row: dict[str, object] = {
            "id": run_id,
            "plant": self.plant_id,
            "who": self.person.name,
            "name": tidy(name),
            "created": now(),
            "state": state,
            "message": message,
            "run_group": group,
            "method": options.method,
            "solver": options.chosen_solver,
            "problem_digest": digest,
            "options": codec.dump(options),
            "start": None if start is None else codec.dump(start),
        }
        with self._writing() as connection:
            query = "SELECT experiment, tags FROM runs WHERE id = ? AND plant = ?"
            parent = connection.execute(query, (parent_id, self.plant_id)).fetchone()
            if experiment is None:
                experiment = bool(group or (parent and parent["experiment"]))
            row |= {"experiment": experiment, "parent_id": parent and parent_id}
            row["tags"] = codec.dump(_handed_down(parent) | (tags or {}))
            columns, values = ", ".join(row), ", ".join(f":{column}" for column in row)
            # Replacing mends a damaged copy, which the new run would otherwise share.
            connection.execute(
                "INSERT INTO problems VALUES (?, ?) ON CONFLICT (digest) "
                "DO UPDATE SET problem = excluded.problem WHERE problem != excluded.problem",
                (digest, problem_text),
            )
            connection.execute(f"INSERT INTO runs ({columns}) VALUES ({values})", row)
            if result is not None:
                queue.write_result(connection, run_id, result)
            today = version_rows.latest_id(connection, self.plant_id, PLANT_DATA)
            versions = (origin.base, origin.data) if origin else (today, None)
            connection.execute("INSERT INTO origins VALUES (?, ?, ?)", (run_id, *versions))
        return run_id


def require_releasable(run: Run) -> None:
    require_for_the_plant(run)
    if run.is_active:
        raise Refusal("This run is still being solved.", "Stop it, or wait until it ends.")
    if run.plan is None:
        raise Refusal("This run has no plan to release.")
    if not check(run.problem, run.plan).is_valid:
        raise Refusal("This plan breaks a rule.", "Repair it first.")


def require_for_the_plant(run: Run) -> None:
    if how := run.tags.get(RESEARCH_ONLY):
        raise Refusal(
            f"This plan was made {how}, so it may not run in your plant.",
            "Make a new plan to release.",
        )


def require_not_overtaken(latest: Release | None, based_on: int | None) -> None:
    if latest is not None and based_on not in (None, latest.version):
        by = f" by {latest.who}" if latest.who else ""
        raise Conflict(
            f"Version {latest.version} was released{by} on {wording.moment(latest.time)}, so your "
            "plan was not. It is as you left it.",
            "Look at that version on Home. Release again if yours should replace it.",
        )


def highest_versions(connection: sqlite3.Connection) -> dict[int, int]:
    """Return each plant's highest release number, counting those that a restore took away."""
    query = """SELECT plant, max(version) FROM (
        SELECT plant, version FROM releases UNION ALL SELECT plant, highest FROM used_versions
    ) GROUP BY plant"""
    return dict(connection.execute(query).fetchall())


def _handed_down(parent: sqlite3.Row | None) -> dict[str, Any]:
    tags = json.loads(parent["tags"]) if parent else {}
    return {tag: tags[tag] for tag in (RESEARCH_ONLY, WEEK_ENTRIES) if tag in tags}


def _purge(connection: sqlite3.Connection) -> None:
    """Runs past restoring go for good, with their drafts, whose keys end in "-<id>"."""
    query = "SELECT id FROM runs WHERE deleted <= ?"
    expired = connection.execute(query, (oldest_restorable().isoformat(),)).fetchall()
    for (run_id,) in expired:
        connection.execute(
            "UPDATE history SET run_name = (SELECT name FROM runs WHERE id = ?1) WHERE run_id = ?1",
            (run_id,),
        )
        connection.execute("DELETE FROM runs WHERE id = ?", (run_id,))
        connection.execute("DELETE FROM origins WHERE run_id = ?", (run_id,))
        connection.execute("DELETE FROM drafts WHERE key GLOB '*-' || ?", (run_id,))
    if expired:
        connection.execute(
            "DELETE FROM problems WHERE digest NOT IN (SELECT problem_digest FROM runs)"
        )
