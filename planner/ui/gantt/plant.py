"""What the script knows of the plant: its colours, and enough to mark where a lot cannot go."""

from functools import lru_cache
from typing import Any

import numpy as np

from planner.core.arrays import LineArrays
from planner.core.problem import Problem
from planner.editing.pins import binding_edits, closed_to_edits
from planner.reports.charts import theme
from planner.ui.gantt.rows import Json

_FORBIDDEN = -1


@lru_cache(maxsize=4)
def plant(problem: Problem) -> Json:
    data, markers = problem.arrays, theme.item_markers(problem)
    return {
        "unit": problem.unit,
        "runsPerPeriod": problem.runs_per_period,
        "items": [
            {
                "name": item.name,
                "pack": item.name.removeprefix(f"{item.syrup} "),
                "step": item.lot_multiple,
                **_paint(markers[item.name]),
            }
            for item in problem.items
        ],
        "syrups": [
            {"name": name, **_paint(marker)}
            for name, marker in theme.syrup_markers(problem).items()
            if name is not None
        ],
        "colours": {
            "neutral": theme.NEUTRAL,
            "alert": theme.ALERT,
            "wait": theme.WAIT,
            "cleaning": theme.CLEANING,
            "now": theme.NOW,
        },
        "lines": [_line(line, problem.has_several_lines) for line in data.lines],
        "frozen": [data.period_index[name] for name in closed_to_edits(problem, problem.pins)],
        "pins": [
            {
                "period": data.period_index[pin.period],
                "line": None if pin.line is None else data.line_index[pin.line],
                "item": data.item_index[pin.item],
                "hasQuantity": pin.quantity is not None,
                "position": pin.position,
            }
            for pin in binding_edits(problem, problem.pins)
        ],
    }


def _paint(marker: dict[str, Any]) -> Json:
    shape = marker.get("pattern", {}).get("shape", "")
    return {"colour": marker["color"], "ink": theme.ink_on(marker["color"]), "pattern": shape}


def _line(line: LineArrays, is_named: bool) -> Json:
    """The figures are by place in ``items``, those that it can make."""
    own = np.flatnonzero(line.can_make)
    minutes = np.where(line.allowed, line.changeover_minutes, _FORBIDDEN)[np.ix_(own, own)]
    return {
        "name": line.name if is_named else "",
        "items": own.tolist(),
        "minutesPerUnit": line.minutes_per_unit[own].tolist(),
        "startups": line.startup_minutes[own].tolist(),
        "changeovers": minutes.round(2).tolist(),
    }
