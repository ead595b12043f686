"""What the lines do: their lots in running order, and their load."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from planner.core import wording
from planner.core.checker import check
from planner.core.evaluation import Evaluation
from planner.core.plan import Plan
from planner.core.timeline import Stop, TimedLot
from planner.reports.order_service import order_service
from planner.reports.past import filled_before
from planner.reports.times import elapsed_span, stops_by_lot, time_at, time_heading

_MOST_DECIMALS = 12
_MOST_ORDERS = 50  # in a cell; the table of orders has them all


def short_quantities(evaluation: Evaluation) -> list[float]:
    """For files that are read back: the fewest decimals that keep the cost and break no rule.

    Plain rounding would take a tank filled to its minimum under it, or a full week over.
    """
    problem, lots, total = evaluation.problem, evaluation.plan.lots, evaluation.cost.total
    exact, broken = [lot.quantity for lot in lots], None
    for decimals in range(_MOST_DECIMALS + 1):
        short = [round(quantity, decimals) for quantity in exact]
        if short == exact:
            break
        if broken is None:
            broken = len(check(problem, evaluation.plan).violations)
        plan = Plan(tuple(replace(lot, quantity=q) for lot, q in zip(lots, short, strict=True)))
        report = check(problem, plan)
        is_same_cost = abs(report.cost.total - total) <= min(1e-7 * max(total, 1.0), 1e-3)
        if is_same_cost and len(report.violations) == broken:
            return short
    return exact


def schedule_table(evaluation: Evaluation) -> pd.DataFrame:
    """The lots by period and line, in running order."""
    problem, stops = evaluation.problem, stops_by_lot(evaluation)
    rows = []
    for lot in evaluation.lots:
        item = problem.items[problem.arrays.item_index[lot.item]]
        filling = elapsed_span(evaluation, lot.period, lot.line, lot.start, lot.end)
        moments = evaluation.elapsed(lot.period, lot.setup_start, lot.line), *filling
        rows.append(
            [
                *(lot.period, lot.line, lot.position, lot.item, lot.quantity, item.syrup or ""),
                lot.setup_minutes,
                *(time_at(problem, lot.period, moment) for moment in moments),
                lot.end - lot.start,
                *(evaluation.ids[lot], lot.not_before),
                "; ".join(_notes(evaluation, lot, stops[lot])),
                order_service(evaluation).serves(lot, _MOST_ORDERS),
            ]
        )
    times = (time_heading(problem, n) for n in ("Setup starts", "Filling starts", "Filling ends"))
    columns = ["Period", "Line", "No.", "Item", "Quantity", "Syrup", "Setup minutes", *times]
    columns += ["Filling minutes", "Production order", "Not before", "Note", "Serves"]
    table = pd.DataFrame(rows, columns=columns)
    unused = {
        "Line": not problem.has_several_lines,
        "Syrup": not problem.has_syrup,
        "Not before": not any(lot.not_before for lot in evaluation.lots),
        "Serves": not problem.orders,
    }
    return table.drop(columns=[name for name, is_unused in unused.items() if is_unused])


def _notes(evaluation: Evaluation, lot: TimedLot, stops: list[Stop]) -> Iterator[str]:
    if waiting := order_service(evaluation).waiting_for(lot):
        yield f"Too late for {wording.count(len(waiting), 'order line')}"
    if filled := filled_before(evaluation).get(lot):
        yield f"Continues after {wording.number(filled)} filled"
    elif lot.setup != "changeover":
        yield "Clean line" if lot.setup == "startup" else "Already set up"
    if not lot.quantity and lot.setup != "carried":
        yield "Setup only"
    waits: dict[str | None, float] = defaultdict(float)
    for stop in stops:
        if stop.kind == "wait":
            waits[stop.tank] += stop.end - stop.start
    yield from (f"Waits {wording.hours(minutes)} for {tank}" for tank, minutes in waits.items())
    if standing := sum(stop.end - stop.start for stop in stops if stop.kind == "start_time"):
        yield f"Stands {wording.hours(standing)} until it may start"
    if cleanings := sum(stop.kind == "cleaning" for stop in stops):
        yield wording.count(cleanings, "cleaning")
    pieces = evaluation.clock(lot.period, lot.start, lot.end, lot.line)
    if len(pieces) == 2:
        yield f"Pauses {pieces[0][1]:%a %H:%M} to {pieces[1][0]:%a %H:%M}"
    elif len(pieces) > 2:
        yield f"Pauses over {len(pieces) - 1} breaks"


def load_table(evaluation: Evaluation) -> pd.DataFrame:
    """The hours and lots of each period and line, beside the capacity."""
    problem, data, uses = evaluation.problem, evaluation.problem.arrays, evaluation.lines
    hours = {
        "Filling": [use.run_minutes for use in uses],
        "Setup": [use.setup_minutes for use in uses],
    }
    if data.has_cleaning:
        hours["Cleaning"] = [use.cleaning_minutes for use in uses]
    if data.has_room:
        hours["Waiting"] = [use.wait_minutes for use in uses]
    if any(use.start_time_minutes.any() for use in uses):
        hours["Standing"] = [use.start_time_minutes for use in uses]
    hours["Capacity"] = [use.line.capacity for use in uses]
    if any(use.line.overtime_minutes.any() for use in uses):
        hours["Overtime"] = [use.overtime_minutes for use in uses]
    columns: dict[str, Any] = {"Period": [p.name for p in problem.periods for _ in uses]}
    if problem.has_several_lines:
        columns["Line"] = [use.line.name for _ in problem.periods for use in uses]
    columns |= {f"{name} hours": np.ravel(own, "F") / 60 for name, own in hours.items()}
    return pd.DataFrame(columns | {"Lots": np.ravel([use.lot_counts for use in uses], "F")})
