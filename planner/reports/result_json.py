"""The JSON that the command line prints. Outside programs rely on its names."""

import json
import math
from dataclasses import asdict
from datetime import date
from typing import Any

import numpy as np

from planner.core.checker import Report
from planner.core.days import day_of
from planner.core.evaluation import Evaluation, evaluate
from planner.core.pegging import Peg
from planner.core.plant_time import storable
from planner.core.problem import Problem, StockBatch
from planner.core.result import Result
from planner.core.shipping import OrderStatus
from planner.core.timeline import TimedLot
from planner.replanning.changes import LotPlace, PlanChanges
from planner.reports.order_service import order_service
from planner.reports.times import elapsed_span

_BATCH_FIELDS = ("period", "tank", "syrup", "line", "litres", "mix", "ready", "first_draw", "empty")
_HELD_FIELDS = tuple(name for name in _BATCH_FIELDS if name != "mix")

# A replan's JSON has fewer kinds of change than the pages, and scripts rely on their names.
_KINDS: dict[str | None, str] = {
    "removed": "dropped",
    "reordered": "moved",
    "resized and reordered": "moved",
}


def result_json(problem: Problem, result: Result) -> dict[str, Any]:
    evaluation = None if result.plan is None else evaluate(problem, result.plan)
    return {
        "status": result.status,
        "method": result.method,
        "solver": result.solver,
        "seconds": result.seconds,
        "bound": result.bound,
        "gap": result.gap,
        **_plan_json(evaluation),
        "start": asdict(result.start) if result.start else None,
        "stats": asdict(result.stats),
        "messages": list(result.messages),
        "conflict": [_as_json(asdict(pin)) for pin in result.conflict],
    }


def report_json(report: Report | None) -> dict[str, Any]:
    """No ``report``: the data is sound, and there is no plan to check."""
    if report is None:
        return _plan_json(None) | {"violations": []}
    return _plan_json(report.evaluation) | {"violations": list(map(asdict, report.violations))}


def changes_json(changes: PlanChanges | None) -> dict[str, Any]:
    """Return what a replan changes. Without a plan, it changes nothing."""
    if changes is None:
        return {"changes": [], "slipped": []}
    problem = changes.new.problem
    lots = [
        {
            "id": change.id,
            "kind": _KINDS.get(change.kind, change.kind),
            "item": change.item,
            "before": _place_json(problem, change.before),
            "after": _place_json(problem, change.after),
        }
        for change in changes.lots
    ]
    return {"changes": lots, "slipped": [slip_json(x.before, x.after) for x in changes.slips]}


def slip_json(before: OrderStatus | None, after: OrderStatus) -> dict[str, Any]:
    return {
        "order": after.order.number,
        **_fields(after.order, "item", "customer", "quantity"),
        "due": after.due,
        "was_complete": before and before.complete,
        "complete": after.complete,
        "days_late": after.days_late,
    }


def strict_json(value: object) -> str:
    """In ASCII, with null for a number that JSON cannot hold."""
    return json.dumps(_as_json(value), allow_nan=False)


def _plan_json(evaluation: Evaluation | None) -> dict[str, Any]:
    if evaluation is None:
        lists = ("lots", "tanks", "batches", "held", "discarded", "left_in_tanks", "purchases")
        return {"cost": None} | {name: [] for name in (*lists, "orders", "written_off", "not_free")}
    problem = evaluation.problem
    return {
        "cost": {"total": evaluation.cost.total, **evaluation.cost.by_kind()},
        "lots": [_lot_json(evaluation, lot) for lot in evaluation.lots],
        "tanks": [_fields(use, "period", "syrup", "count", "litres") for use in evaluation.tanks],
        "batches": [_fields(batch, *_BATCH_FIELDS) for batch in evaluation.batches],
        "held": [_fields(draw, *_HELD_FIELDS) for draw in evaluation.held_draws],
        "discarded": [_fields(one, "tank", "syrup", "litres") for one in evaluation.discards],
        "left_in_tanks": [
            _fields(one, "tank", "syrup", "litres")
            for one in evaluation.unused_syrup
            if not one.is_discarded
        ],
        "purchases": [
            _fields(purchase, "material", "quantity", "needed", "order_by")
            for purchase in evaluation.purchases
        ],
        "orders": [_order_json(evaluation, k) for k in range(len(problem.orders))],
        "written_off": [
            _batch_json(problem, use.batch, use.written_off)
            for use in problem.arrays.batch_uses
            if use.written_off
        ],
        "not_free": [
            _batch_json(problem, use.batch, use.batch.quantity)
            for use in problem.arrays.batch_uses
            if not use.is_free
        ],
    }


def _order_json(evaluation: Evaluation, k: int) -> dict[str, Any]:
    service, line = order_service(evaluation), evaluation.orders[k]
    return {
        "order": line.order.number,
        **_fields(line.order, "customer", "item", "quantity"),
        "due": _as_json(line.due),
        "complete": _as_json(line.complete),
        "days_late": line.days_late,
        "status": service.outcomes[k].name.lower(),
        "behind_forecast": service.is_behind_forecast(k),
        "left_open": line.left_open,
        "served_by": [_peg_json(evaluation, peg) for peg in service.pegs_by_order.get(k, ())],
    }


def _peg_json(evaluation: Evaluation, peg: Peg) -> dict[str, Any]:
    source = peg.source
    return {
        "lot": evaluation.ids[source] if isinstance(source, TimedLot) else None,
        "batch": (source.batch or None) if isinstance(source, StockBatch) else None,
        "quantity": peg.quantity,
        "ships": _as_json(peg.ships),
    }


def _batch_json(problem: Problem, batch: StockBatch, quantity: float) -> dict[str, Any]:
    best_before = _as_json(batch.best_before and day_of(problem, batch.best_before))
    own = _fields(batch, "item", "batch", "status")
    return own | {"best_before": best_before, "quantity": quantity}


def _lot_json(evaluation: Evaluation, lot: TimedLot) -> dict[str, Any]:
    """``start`` and ``end`` are elapsed minutes, as the batches' times are."""
    start, end = elapsed_span(evaluation, lot.period, lot.line, lot.start, lot.end)
    problem = evaluation.problem
    starts, ends = (
        storable(evaluation.moment(lot.period, at), problem.time_zone).isoformat()
        if problem.is_dated
        else None
        for at in (start, end)
    )
    times = {"start": start, "end": end, "starts": starts, "ends": ends}
    own = _fields(lot, "period", "item", "quantity", "line") | {"id": evaluation.ids[lot]}
    return own | times | {"not_before": _as_json(lot.not_before)}


def _place_json(problem: Problem, place: LotPlace | None) -> dict[str, Any] | None:
    if place is None:
        return None
    starts, ends = (x and storable(x, problem.time_zone) for x in (place.starts, place.ends))
    return _fields(place, "period", "line", "quantity") | {"starts": starts, "ends": ends}


def _fields(record: object, *names: str) -> dict[str, Any]:
    return {name: getattr(record, name) for name in names}


def _as_json(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, dict):
        return {key: _as_json(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_as_json(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
