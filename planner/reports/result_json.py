"""The JSON that the command line prints. Outside programs rely on its names."""

import json
import math
from dataclasses import asdict
from typing import Any

import numpy as np

from planner.core.checker import Report
from planner.core.evaluation import Evaluation, evaluate
from planner.core.problem import Problem
from planner.core.result import Result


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
        "stats": asdict(result.stats),
        "messages": list(result.messages),
        "conflict": [asdict(pin) for pin in result.conflict],
    }


def report_json(report: Report | None) -> dict[str, Any]:
    """No ``report``: the data is sound, and there is no plan to check."""
    if report is None:
        return _plan_json(None) | {"violations": []}
    return _plan_json(report.evaluation) | {"violations": list(map(asdict, report.violations))}


def strict_json(value: object) -> str:
    """In ASCII, with null for a number that JSON cannot hold."""
    return json.dumps(_finite(value), allow_nan=False)


def _plan_json(evaluation: Evaluation | None) -> dict[str, Any]:
    if evaluation is None:
        return {"cost": None, "lots": [], "tanks": []}
    return {
        "cost": {"total": evaluation.cost.total, **evaluation.cost.by_kind()},
        "lots": [
            {"period": lot.period, "item": lot.item, "quantity": lot.quantity}
            for lot in evaluation.lots
        ],
        "tanks": [
            {"period": use.period, "syrup": use.syrup, "count": use.count, "litres": use.litres}
            for use in evaluation.tanks
        ],
    }


def _finite(value: object) -> object:
    if isinstance(value, np.generic):
        value = value.item()
    if isinstance(value, dict):
        return {key: _finite(entry) for key, entry in value.items()}
    if isinstance(value, list | tuple):
        return [_finite(entry) for entry in value]
    return None if isinstance(value, float) and not math.isfinite(value) else value
