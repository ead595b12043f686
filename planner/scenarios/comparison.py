"""Runs side by side. The first is the base that the others are held against."""

from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, partial

import pandas as pd

from planner.core import wording
from planner.core.checker import check
from planner.core.evaluation import COST_NAMES, Evaluation
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Result
from planner.editing.frozen_span import freeze_of, thawed
from planner.scenarios.differences import describe_differences, differences_table, input_differences
from planner.scenarios.lateness import lateness_changes, order_changes
from planner.scenarios.moved_lots import moved_lots, moved_lots_table
from planner.scenarios.proof import Verdict, cost_difference, cost_verdict
from planner.scenarios.same_past import have_same_past, other_past_in_words, start_in_words

MOST_SIDES = 4


@dataclass(frozen=True)
class Side:
    label: str
    problem: Problem
    result: Result | None

    @cached_property
    def evaluation(self) -> Evaluation | None:
        """None unless there is a plan and it passes the checker."""
        if self.result is None or self.result.plan is None:
            return None
        report = check(self.problem, self.result.plan)
        return report.evaluation if report.is_valid else None

    @property
    def plan(self) -> Plan | None:
        return self.evaluation.plan if self.evaluation else None

    @cached_property
    def figures(self) -> dict[str, float | None]:
        """By the names in ``FIGURES``. Empty without a plan."""
        plan, result = self.evaluation, self.result
        if plan is None or result is None:
            return {}
        by_kind = {COST_NAMES[kind]: cost for kind, cost in plan.cost.by_kind().items()}
        return {
            "Total cost": plan.cost.total,
            **by_kind,
            "Proven bound": result.bound,
            "Gap": result.gap,
            wording.ORDERS_ON_TIME: sum(x.is_on_time for x in plan.orders) if plan.orders else None,
            "Demand on time": plan.on_time_share,
            "Owed at the end": float(plan.backorders[:, -1].sum()),
            "Changeover time": float(plan.setup_minutes.sum()) / 60,
            "Waiting for syrup": sum(float(use.wait_minutes.sum()) for use in plan.lines) / 60,
            "Cleaning time": sum(float(use.cleaning_minutes.sum()) for use in plan.lines) / 60,
            "Line load": plan.line_load,
            "Lots": len(plan.lots),
            "Tanks": sum(use.count for use in plan.tanks),
        }


# Each figure's kind of unit.
FIGURES = {
    "Total cost": "money",
    **dict.fromkeys(COST_NAMES.values(), "money"),
    "Proven bound": "money",
    "Gap": "share",
    wording.ORDERS_ON_TIME: "count",
    "Demand on time": "share",
    "Owed at the end": "quantity",
    "Changeover time": "hours",
    "Waiting for syrup": "hours",
    "Cleaning time": "hours",
    "Line load": "share",
    "Lots": "count",
    "Tanks": "count",
}


def lettered(names: Iterable[str]) -> list[str]:
    """Labels that stay short on a chart and apart as column headings: "A: name", "B: name"."""
    return [f"{chr(ord('A') + index)}: {name}" for index, name in enumerate(names)]


def figure_in_words(side: Side, name: str) -> str:
    if name == wording.ORDERS_ON_TIME and side.evaluation and side.problem.orders:
        planned = sum(line.is_planned for line in side.evaluation.orders)
        return f"{side.figures[name]:,} of {planned:,}"
    currency = side.problem.currency
    formats: dict[str, Callable[[float | None], str]] = {
        "money": partial(wording.money, currency=currency),
        "share": wording.percent,
        "quantity": partial(wording.quantity, unit=side.problem.unit),
        "hours": lambda hours: wording.hours(None if hours is None else hours * 60),
        "count": wording.number,
    }
    own: dict[str, Callable[[float | None], str]]
    own = {"Gap": wording.gap, "Proven bound": partial(wording.at_least, currency=currency)}
    return (own.get(name) or formats[FIGURES[name]])(side.figures.get(name))


def figure_as_number(side: Side, name: str) -> float | None:
    """In the unit that ``figure_heading`` names."""
    value = side.figures.get(name)
    return 100 * value if value is not None and FIGURES[name] == "share" else value


def figure_heading(name: str) -> str:
    return name + {"share": " (%)", "hours": " (hours)"}.get(FIGURES[name], "")


def figures_in_use(sides: Sequence[Side]) -> list[str]:
    """Without what belongs to rules that no plan meets."""
    optional = {*COST_NAMES.values(), "Waiting for syrup", "Cleaning time", "Tanks"}
    optional -= {COST_NAMES[kind] for kind in ("holding", "backorder", "changeover")}
    if not any(side.problem.orders for side in sides):
        optional.add(wording.ORDERS_ON_TIME)
    return [n for n in FIGURES if n not in optional or any(s.figures.get(n) for s in sides)]


def figures_table(sides: Sequence[Side], *, as_text: bool = True) -> pd.DataFrame:
    rows = [
        [name, *(figure_in_words(side, name) for side in sides)]
        if as_text
        else [figure_heading(name), *(figure_as_number(side, name) for side in sides)]
        for name in figures_in_use(sides)
    ]
    return pd.DataFrame(rows, columns=["Figure", *(side.label for side in sides)], dtype=object)


def verdict(base: Side, other: Side) -> Verdict:
    """``cost_verdict``, unless the two inputs are the same or do not compare."""
    currency = other.problem.currency
    proof = cost_verdict(base.result, other.result, currency)
    if base.evaluation is None or other.evaluation is None:
        broken = Verdict("incomparable", "One of the plans breaks a rule, so it is not compared.")
        return proof if proof.finding == "incomparable" else broken
    if currency != base.problem.currency:
        return Verdict(
            "incomparable", "Its currency is not the base's, so the costs do not compare."
        )
    if not have_same_past(base.problem, other.problem):
        return Verdict("incomparable", other_past_in_words(base.problem, other.problem))
    if not input_differences(base.problem, other.problem):
        headline = cost_difference(
            base.evaluation.cost.total, other.evaluation.cost.total, currency
        )
        return Verdict("equal", f"{headline} The input is the same, so only the plans can differ.")
    if _period_names(base) != _period_names(other):
        return replace(proof, text=f"{proof.text} Note that the runs cover different periods.")
    one, another = (freeze_of(x.problem, x.plan).lots for x in (base.evaluation, other.evaluation))
    if one != another and input_differences(thawed(base.problem), thawed(other.problem)):
        lots = wording.count(len(one ^ another), "lot")
        return Verdict(
            "incomparable",
            f"Only one of these plans had to keep {lots} frozen, so their costs do not show "
            "what the change is worth. Try the change again on the base.",
        )
    return proof


def input_table(sides: Sequence[Side]) -> pd.DataFrame:
    differences = input_differences(*(side.problem for side in sides))
    return differences_table(differences, [side.label for side in sides])


def moves_table(base: Side, other: Side) -> pd.DataFrame | None:
    """None unless both have a plan."""
    if base.plan is None or other.plan is None:
        return None
    periods = _period_names(base) + _period_names(other)
    by_line = base.problem.has_several_lines or other.problem.has_several_lines
    return moved_lots_table(moved_lots(base.plan, other.plan, periods), by_line=by_line)


def lateness_table(base: Side, other: Side) -> pd.DataFrame | None:
    """None unless both have a plan."""
    if base.evaluation is None or other.evaluation is None:
        return None
    return lateness_changes(base.evaluation, other.evaluation)


def orders_table(base: Side, other: Side) -> pd.DataFrame | None:
    """None unless both have a plan, and the other has orders."""
    if base.evaluation is None or other.evaluation is None or not other.problem.orders:
        return None
    return order_changes(base.evaluation, other.evaluation)


def moves_in_words(moves: pd.DataFrame) -> str:
    counts = Counter(moves["Change"].str.lower())
    if not counts:
        return "The lots are the same as the base's."
    kinds = ", ".join(f"{count:,} {change}" for change, count in counts.most_common())
    return f"{wording.count(len(moves), 'lot')} changed: {kinds}."


def comparison_sheets(sides: Sequence[Side]) -> dict[str, pd.DataFrame]:
    base, *others = sides
    sheets = {
        "Verdict": pd.DataFrame(list(_notes(base, others)), columns=["Run", "About", "Finding"]),
        "Figures": figures_table(sides, as_text=False),
        "Input differences": input_table(sides),
    }
    for name, build in (
        ("Late orders", orders_table),
        ("Late items", lateness_table),
        ("Moved lots", moves_table),
    ):
        if tables := [
            table.assign(Run=other.label)[["Run", *table.columns]]
            for other in others
            if (table := build(base, other)) is not None
        ]:
            sheets[name] = pd.concat(tables, ignore_index=True)
    lots = pd.DataFrame(
        [
            (side.label, x.period, x.line, x.position, x.item, x.quantity, x.setup_minutes)
            for side in sides
            if side.evaluation
            for x in side.evaluation.lots
        ],
        columns=["Run", "Period", "Line", "Position", "Item", "Quantity", "Changeover minutes"],
    )
    by_line = any(side.problem.has_several_lines for side in sides)
    return sheets | {"Lots": lots if by_line else lots.drop(columns="Line")}


def _notes(base: Side, others: Sequence[Side]) -> Iterator[tuple[str, str, str]]:
    yield base.label, "Role", f"The base. {start_in_words(base.problem)}".strip()
    for other in others:
        yield other.label, "Cost", verdict(base, other).text
        for line in describe_differences(base.problem, other.problem):
            yield other.label, "Input", line


def _period_names(side: Side) -> list[str]:
    return [period.name for period in side.problem.periods]
