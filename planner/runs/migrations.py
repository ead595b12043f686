"""The store's format, as the steps that lead to it. A new store takes them all.

One number covers the tables and all JSON in them. A released step never changes. A new field needs
a default and an empty step, so that an older program refuses the store instead of misreading it.
"""

import sqlite3
from collections.abc import Callable

from planner.runs.old_drafts import convert_drafts
from planner.runs.old_figures import correct_listed_figures

APPLICATION_ID = 0x5344504C  # "SDPL"

_TO_1 = (
    "CREATE TABLE problems (digest TEXT PRIMARY KEY, problem TEXT NOT NULL)",
    """CREATE TABLE runs (
        turn, id, name, created, state, stop_requested, message, parent_id, run_group, tags, method,
        solver, cost, gap, problem_digest, options, start, result
    )""",
    "CREATE TABLE drafts (key, text)",
    "CREATE TABLE launches (pid INTEGER NOT NULL, launched REAL NOT NULL)",
    f"PRAGMA application_id = {APPLICATION_ID}",
)

_TO_2 = (
    """CREATE TABLE plants (
        id INTEGER PRIMARY KEY AUTOINCREMENT,
        name TEXT NOT NULL,
        closed INTEGER NOT NULL DEFAULT 0,
        last_turn INTEGER NOT NULL DEFAULT 0
    )""",
    "INSERT INTO plants (id, name) VALUES (1, 'My plant')",
    "CREATE TABLE server (needs_sign_in INTEGER NOT NULL)",
    "INSERT INTO server VALUES (0)",
    """CREATE TABLE members (
        plant INTEGER NOT NULL, principal TEXT NOT NULL, role INTEGER NOT NULL,
        PRIMARY KEY (plant, principal)
    )""",
    """CREATE TABLE releases (
        plant INTEGER NOT NULL, version INTEGER NOT NULL, time TEXT NOT NULL, who TEXT NOT NULL,
        run_id TEXT NOT NULL, name TEXT NOT NULL,
        PRIMARY KEY (plant, version)
    )""",
    """CREATE TABLE history (
        number INTEGER PRIMARY KEY, plant INTEGER NOT NULL, time TEXT NOT NULL, who TEXT NOT NULL,
        action TEXT NOT NULL, subject TEXT NOT NULL
    )""",
    "ALTER TABLE runs RENAME TO old_runs",
    # The long columns come last, so that listing runs does not read them.
    """CREATE TABLE runs (
        plant INTEGER NOT NULL,
        who TEXT NOT NULL,
        experiment INTEGER NOT NULL,
        deleted TEXT,
        turn INTEGER PRIMARY KEY AUTOINCREMENT,
        id TEXT NOT NULL UNIQUE,
        name TEXT NOT NULL,
        created TEXT NOT NULL,
        state TEXT NOT NULL,
        stop_requested INTEGER NOT NULL DEFAULT 0,
        message TEXT NOT NULL DEFAULT '',
        parent_id TEXT,
        run_group TEXT NOT NULL,
        tags TEXT NOT NULL,
        method TEXT NOT NULL,
        solver TEXT NOT NULL,
        cost REAL,
        gap REAL,
        problem_digest TEXT NOT NULL,
        options TEXT NOT NULL,
        start TEXT,
        result TEXT
    )""",
    "INSERT INTO runs SELECT 1, '', 0, NULL, * FROM old_runs",
    "DROP TABLE old_runs",
    "CREATE INDEX runs_by_state ON runs (state)",
    # Format 1 did not mark experiments. They are the runs of a batch, those that changed their
    # parent's data other than by rolling it forward, and what was solved on from either.
    """WITH RECURSIVE experiments (id) AS (
        SELECT run.id FROM runs run LEFT JOIN runs parent ON parent.id = run.parent_id
        WHERE run.run_group != ''
            OR (run.problem_digest != parent.problem_digest AND run.tags NOT LIKE '%"rolled":%')
        UNION SELECT run.id FROM runs run JOIN experiments ON run.parent_id = experiments.id
        WHERE run.tags NOT LIKE '%"rolled":%'
    ) UPDATE runs SET experiment = 1 WHERE id IN experiments""",
    "ALTER TABLE drafts RENAME TO old_drafts",
    # A deleted draft keeps its row, with no text, so that its revision never goes back.
    """CREATE TABLE drafts (
        plant INTEGER NOT NULL, key TEXT NOT NULL, revision INTEGER NOT NULL, time TEXT NOT NULL,
        who TEXT NOT NULL, text TEXT,
        PRIMARY KEY (plant, key)
    )""",
    """INSERT INTO drafts
    SELECT 1, key, 1, strftime('%Y-%m-%dT%H:%M:%S+00:00'), '', text FROM old_drafts""",
    "DROP TABLE old_drafts",
)

_TO_3 = ()  # a run's settings, statistics and result have new fields, and its method may be SD

_WITHOUT_JOINERS = "replace(principal, char(0x2060), '')"
_AS_MEANT = f"""CASE WHEN principal LIKE '%:%' THEN {_WITHOUT_JOINERS}
    ELSE rtrim({_WITHOUT_JOINERS}, '.') END"""
_TO_4 = (
    # A restore notes here the versions that it took away, so that none is given out twice.
    "CREATE TABLE used_versions (plant INTEGER PRIMARY KEY, highest INTEGER NOT NULL)",
    # An address copied from the No access page held a word joiner, or the sentence's full stop,
    # and matched nobody. Where the same person is also listed rightly, that role stands.
    f"UPDATE OR IGNORE members SET principal = {_AS_MEANT}",
    f"DELETE FROM members WHERE principal != {_AS_MEANT}",
)

_TO_5 = (
    # ``replayed`` counts the changes since the last version that has its ``data`` whole.
    """CREATE TABLE versions (
        number INTEGER PRIMARY KEY, id TEXT NOT NULL UNIQUE, plant INTEGER NOT NULL, document TEXT,
        parent TEXT NOT NULL, undoes TEXT, amends TEXT, replayed INTEGER NOT NULL,
        changes BLOB NOT NULL, data BLOB
    )""",
    "CREATE INDEX versions_by_document ON versions (plant, document, number)",
    "CREATE INDEX versions_by_parent ON versions (parent)",
    "CREATE INDEX versions_by_undone ON versions (undoes)",
    "CREATE INDEX versions_by_amended ON versions (amends)",
    # With no ``data``, the run's input is not a version yet, and ``base`` is the data of its time.
    "CREATE TABLE origins (run_id TEXT PRIMARY KEY, base TEXT NOT NULL, data TEXT)",
    # A released trial's version, and the one that its changes made of the plant's data, if any.
    "CREATE TABLE applied_trials (trial TEXT PRIMARY KEY, version TEXT)",
    "ALTER TABLE history ADD detail TEXT NOT NULL DEFAULT ''",
    "ALTER TABLE history ADD version TEXT",
    "ALTER TABLE history ADD run_id TEXT",
    "ALTER TABLE history ADD run_name TEXT",  # filled in when the run goes for good
    "CREATE INDEX history_by_time ON history (plant, time, number)",
    "CREATE INDEX history_by_version ON history (version)",
    """UPDATE history SET (subject, run_id, run_name) = (
        SELECT 'Version ' || version, run_id, name FROM releases
        WHERE plant = history.plant AND history.subject GLOB 'Version ' || version || ': *'
    ) WHERE action = 'Released' AND EXISTS (
        SELECT 1 FROM releases
        WHERE plant = history.plant AND history.subject GLOB 'Version ' || version || ': *'
    )""",
    # The paper's cases, comparisons that left out a rule, and what was solved on from either.
    """WITH RECURSIVE research (id, how) AS (
        SELECT id, iif(
            run_group GLOB 'study-*', 'for one of the paper''s cases', 'without some of your rules'
        ) FROM runs WHERE run_group GLOB 'study-*' OR (
            (run_group GLOB 'methods-*' OR run_group GLOB 'ladder-*') AND tags LIKE '%, without %'
        )
        UNION SELECT run.id, how FROM runs run JOIN research ON run.parent_id = research.id
    ) UPDATE runs SET tags = json_set(
        tags, '$.research_only', (SELECT how FROM research WHERE research.id = runs.id)
    ) WHERE id IN (SELECT id FROM research) AND experiment AND json_valid(tags)""",
    convert_drafts,
    """INSERT INTO origins SELECT id, coalesce((
        SELECT id FROM versions WHERE plant = runs.plant AND document = 'plant'
        ORDER BY number DESC LIMIT 1
    ), ''), NULL FROM runs""",
)

_TO_6 = (correct_listed_figures,)  # problems, pins and lots also have new fields

_TO_7 = ()  # problems have orders and stock on hand, and costs have a new kind

_TO_8 = ()  # problems may start within a period, and plants keep a record of actuals

_TO_9 = ()  # problems list the orders that have shipped

_TO_10 = ()  # lines have an efficiency and recipes scrap, and plants keep profiles of their exports

_Step = str | Callable[[sqlite3.Connection], None]
_STEPS: dict[int, tuple[_Step, ...]] = dict(
    enumerate((_TO_1, _TO_2, _TO_3, _TO_4, _TO_5, _TO_6, _TO_7, _TO_8, _TO_9, _TO_10), 1)
)
FORMAT_VERSION = max(_STEPS)


def migrate(connection: sqlite3.Connection, version: int) -> None:
    """From ``version`` to today's, within the caller's transaction: all of it happens or none."""
    for target in range(version + 1, FORMAT_VERSION + 1):
        for step in _STEPS[target]:
            if isinstance(step, str):
                connection.execute(step)
            else:
                step(connection)
    connection.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
