"""One factor over several values."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

import pandas as pd

from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.scenarios import comparison
from planner.scenarios.change_forms import Factor
from planner.scenarios.comparison import Side
from planner.scenarios.proof import cost_verdict

MOST_POINTS = 20

_STEPS = {
    "cheaper": "Proven cheaper",
    "dearer": "Proven dearer",
    "equal": "Proven the same",
    "unproven": "Within the gaps",
    "incomparable": "",
}


@dataclass(frozen=True)
class Point:
    value: float
    side: Side


def spaced(first: float, last: float, count: int, *, whole: bool = False) -> list[float]:
    """Evenly spaced values in rising order, without the repeats that rounding makes."""
    values = (first + (last - first) * index / (count - 1) for index in range(count))
    return sorted({round(value) if whole else round(value, 2) + 0.0 for value in values})


def sweep_title(factor: Factor, other_answers: Mapping[str, Any]) -> str:
    asked = (f"{factor.questions[key].label.lower()} {a}" for key, a in other_answers.items())
    return ", ".join([factor.label, *asked])


def sweep_points(
    problem: Problem, factor: Factor, values: Iterable[float], other_answers: Mapping[str, Any]
) -> list[Point]:
    """Not yet solved, in rising order. Raises one ``InputError`` for all the impossible values."""
    assert factor.swept is not None
    ordered = sorted(set(values))
    if not 2 <= len(ordered) <= MOST_POINTS:
        message = f"A sweep takes 2 to {MOST_POINTS} different values."
        raise InputError([Fault(message=message, remedy=f"This one has {len(ordered)}.")])
    points: list[Point] = []
    faults: list[Fault] = []
    for value in ordered:
        answers = {factor.swept[0]: value, **other_answers}
        name = factor.name(answers)
        try:
            points.append(Point(value, Side(name, factor.apply(problem, answers), None)))
        except InputError as error:
            faults += [replace(f, message=f"{name}: {f.message}") for f in error.faults]
    if faults:
        raise InputError(faults)
    return points


def steps(points: Sequence[Point]) -> list[str]:
    """For each point, what is proven about the step to it from the one before."""
    verdicts = [cost_verdict(a.side.result, b.side.result) for a, b in pairwise(points)]
    return ["", *(_STEPS[verdict.finding] for verdict in verdicts)]


def sweep_table(points: Sequence[Point], axis: str, *, as_text: bool = True) -> pd.DataFrame:
    """``axis`` heads the values."""
    names = ["Total cost", "Proven bound", "Demand on time", "Changeover time", "Line load"]
    if any(point.side.problem.orders for point in points):
        names.insert(2, wording.ORDERS_ON_TIME)
    if not as_text:
        names = comparison.figures_in_use([point.side for point in points])
    figure = comparison.figure_in_words if as_text else comparison.figure_as_number
    rows = [
        [
            f"{point.value:,.10g}" if as_text else point.value,
            *(figure(point.side, name) for name in names),
            step,
        ]
        for point, step in zip(points, steps(points), strict=True)
    ]
    headings = names if as_text else map(comparison.figure_heading, names)
    return pd.DataFrame(rows, columns=[axis, *headings, "Against the row above"], dtype=object)


def sweep_verdict(points: Sequence[Point]) -> str:
    found = [step for step in steps(points) if step]
    unproven = found.count(_STEPS["unproven"])
    if not found:
        return "No two neighbouring values have a plan, so there is no curve."
    if not unproven:
        return "At every step of the curve, it is proven which way the best possible cost goes."
    return (
        f"Steps within the proven gaps, which prove nothing: {unproven} of {len(found)}. The best "
        "possible cost lies somewhere in the shaded band; a longer time limit narrows it."
    )
