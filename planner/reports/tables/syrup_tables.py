"""The syrup to mix: by the batch where the plant has a syrup room, else by the counted tank."""

import pandas as pd

from planner.core.dispatch import Batch
from planner.core.evaluation import Evaluation
from planner.core.problem import Problem
from planner.reports.times import time_at, time_heading


def tank_table(evaluation: Evaluation) -> pd.DataFrame:
    """By period, in the order of mixing."""
    problem = evaluation.problem
    table = _batches(evaluation) if problem.tanks else _counted_tanks(evaluation)
    return table if problem.has_several_lines else table.drop(columns="Line")


def _batches(evaluation: Evaluation) -> pd.DataFrame:
    problem, index = evaluation.problem, evaluation.problem.arrays.period_index
    rows = []
    for batch in sorted(evaluation.batches, key=lambda batch: (index[batch.period], batch.mix)):
        moments = batch.mix, batch.ready, batch.first_draw, batch.empty, _use_by(problem, batch)
        times = [None if at is None else time_at(problem, batch.period, at) for at in moments]
        head = [batch.period, batch.tank, batch.syrup, batch.litres]
        rows.append([*head, *times, batch.line, batch.item])
    names = ("Start mixing", "Ready", "First draw", "Empty", "Use by")
    headings = [time_heading(problem, name) for name in names]
    columns = ["Period", "Tank", "Syrup", "Litres", *headings, "Line", "First used for"]
    table = pd.DataFrame(rows, columns=columns)
    all_keep = all(syrup.keeps_hours is None for syrup in problem.syrups)
    return table.drop(columns=headings[-1]) if all_keep else table


def _use_by(problem: Problem, batch: Batch) -> float | None:
    hours = next(syrup.keeps_hours for syrup in problem.syrups if syrup.name == batch.syrup)
    return None if hours is None else batch.ready + 60 * hours


def _counted_tanks(evaluation: Evaluation) -> pd.DataFrame:
    problem = evaluation.problem
    minimums = {syrup.name: syrup.min_litres for syrup in problem.syrups}
    rows = []
    for fill in evaluation.tank_fills:
        elapsed = evaluation.elapsed(fill.period, fill.needed_at, fill.line)
        head = [fill.period, fill.syrup, fill.number, fill.litres, minimums[fill.syrup]]
        rows.append([*head, time_at(problem, fill.period, elapsed), fill.line, fill.item])
    columns = ["Period", "Syrup", "Tank", "Litres", "Min litres"]
    needed = time_heading(problem, "Needed at")
    return pd.DataFrame(rows, columns=[*columns, needed, "Line", "First used for"])
