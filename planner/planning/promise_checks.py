"""Holding a promise from the released plan against the plant's data as it is today."""

from collections import Counter

from planner.core import wording
from planner.core.checker import check
from planner.core.problem import Problem
from planner.editing.frozen_span import thawed
from planner.planning.origins import under_names_of
from planner.plant_data.cells import PlantData
from planner.plant_data.tables import problem_in
from planner.runs import Run, StoreReader
from planner.runs.past_releases import actuals_and_data
from planner.runs.refusals import Refusal
from planner.scenarios.what_if import start_for
from planner.workbook import schema
from planner.workbook.problem_rows import plain_tables


def changed_tables(store: StoreReader, run: Run) -> list[str]:
    """Return the tables of the plant's data that differ from the released run's, except Orders.

    A new name or another order of the rows is no difference, and data with faults shows none.
    """
    planned, today = _planned_and_today(store, run)
    if today is None or today == planned:
        return []
    old, new = _rows(planned), _rows(today)
    return [name for name in new if name != schema.ORDERS and old[name] != new[name]]


def notices_of_changes(store: StoreReader, run: Run) -> tuple[str, ...]:
    if not (tables := changed_tables(store, run)):
        return ()
    return (
        f"The plant's data differs from the plan's in {wording.first_few(tables, joint=', ')}. "
        "The answer does not allow for that, so replan and release before you rely on it.",
    )


def require_kept_today(store: StoreReader, booked: Run, data: PlantData, today: Problem) -> None:
    """Refuse a booking that today's ``data`` cannot keep. Its order is the last of ``today``."""
    report = check(today, start_for(under_names_of(store, booked, data).plan, today))
    line = report.evaluation.orders[-1]
    if report.violations:
        what = f"cannot run. {report.violations[0].message}"
    elif line.complete is None or line.complete > line.due:
        what = f"does not ship the order by {wording.day(line.due)}."
    else:
        return
    raise Refusal(
        f"With the plant's data as it is now, the plan {what}",
        "Nothing was booked. Replan and release, then ask again.",
    )


def _planned_and_today(store: StoreReader, run: Run) -> tuple[Problem, Problem | None]:
    """Return the released run's problem under today's names, and the data's if it is sound."""
    data = actuals_and_data(store)[1]
    today = problem_in(data)[0] if data.sheets else None
    return thawed(under_names_of(store, run, data).problem), today


def _rows(problem: Problem) -> dict[str, Counter[frozenset[tuple[str, object]]]]:
    return {
        name: Counter(frozenset(zip(table.columns, row, strict=True)) for row in table.rows)
        for name, table in plain_tables(problem).items()
    }
