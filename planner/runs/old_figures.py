"""The cost and gap that the list of runs shows, brought onto one clock by the step to format 6.

The list reads no plan, so it has these figures in columns of their own. The saved results stay as
they are, and are corrected whenever they are opened.
"""

import logging
import sqlite3
from contextlib import suppress

from planner.core.problem import Problem
from planner.runs import codec
from planner.runs.corrected_runs import checked_result

_log = logging.getLogger(__name__)

# Without dates the clock changes nothing, and a large problem is slow to parse.
_DATED_PROBLEMS = """
    SELECT digest FROM problems
    WHERE iif(json_valid(problem), json_extract(problem, '$.periods[0].start'), NULL) IS NOT NULL
"""


def correct_listed_figures(connection: sqlite3.Connection) -> None:
    """Give each dated run the cost and gap that it opens with. One problem is held at a time."""
    turns: dict[str, list[int]] = {digest: [] for (digest,) in connection.execute(_DATED_PROBLEMS)}
    for turn, digest in connection.execute(
        "SELECT turn, problem_digest FROM runs WHERE cost IS NOT NULL"
    ):
        if digest in turns:
            turns[digest].append(turn)
    if count := sum(map(len, turns.values())):
        _log.info("Costing the saved plans on one clock. There are %d.", count)
    for digest in filter(turns.get, turns):
        query = "SELECT problem FROM problems WHERE digest = ?"
        (text,) = connection.execute(query, (digest,)).fetchone()
        with suppress(*codec.SIGNS_OF_DAMAGE):  # a damaged run says so when it is opened
            problem = codec.parse(Problem, text)
            for turn in turns[digest]:
                _correct_run(connection, turn, problem, text)


def _correct_run(connection: sqlite3.Connection, turn: int, problem: Problem, text: str) -> None:
    (saved,) = connection.execute("SELECT result FROM runs WHERE turn = ?", (turn,)).fetchone()
    with suppress(*codec.SIGNS_OF_DAMAGE):
        result = checked_result(problem, text, saved)
        figures = result.cost.total if result.cost else None, result.gap
        connection.execute("UPDATE runs SET cost = ?, gap = ? WHERE turn = ?", (*figures, turn))
