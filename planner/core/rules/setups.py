"""Which line makes what, and the startups and changeovers between its lots."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import CLEAN, Floats, LineArrays
from planner.core.columns import (
    ANY_LINE,
    FROM_ITEM,
    ITEM,
    LINE,
    PAIR,
    Column,
    Sheet,
    Topic,
)
from planner.core.problem import Problem
from planner.core.rules.declaration import CostKind, IdleInput, Inexpressible, PlantRule
from planner.core.violations import Rule, Violation, of_lot, place

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation

# fmt: off
_AS_ITEMS = "the value in Items"
_COLUMNS = {
    "Items": (
        Column("Startup minutes", "number", "minutes", "Time to start it on a clean line.", "0"),
        Column("Startup cost", "number", "money", "Cost to start it on a clean line.", "0"),
    ),
    "Periods": (
        Column("Max lots", "whole", "", "How many lots a line can set up in the period.",
               "Max tanks, if any"),
    ),
    "Lines": (
        Column("Initial item", "text", "", "With Carry over, the item that it is set up for at "
               "the start.", "a clean line", refers_to=("Items",)),
    ),
    "Settings": (
        Column("Carry over", "yes_no", "",
               "yes if the line keeps its setup from one period to the next.", "no"),
        Column("Initial item", "text", "",
               "With Carry over, the item that the line is set up for at the start.",
               "a clean line", refers_to=("Items",)),
        Column("Changeover cost per minute", "number", "money per minute",
               "Prices every changeover that has no cost of its own.", "each needs its own cost"),
        Column("Combine changeovers", "text", "",
               "sum if the rules' changeovers (flavour, pack) follow each other, max if they are "
               "done at the same time.", "sum"),
        Column("Runs per period", "whole", "", "How often a line may change over to one item in a "
               "period.", "1", topic=Topic.LOT_RULES),
    ),
}
_SHEETS = (
    Sheet("Changeover times", "Minutes to change from the row's item to the column's. "
          "Changeover rules can stand in for it.", (FROM_ITEM,),
        Column("Minutes", "changeover", "minutes",
               "Minutes to change to this item: 0 for none, x if forbidden.",
               "what Changeover rules give"), required=True),
    Sheet("Changeover costs", "Cost to change from the row's item to the column's.", (FROM_ITEM,),
        Column("Cost", "changeover", "money", "Cost to change to this item: x if forbidden.",
               "the rule's cost, or minutes × Changeover cost per minute")),
    Sheet("Changeover rules", "Changeovers by flavour, pack or another attribute. The most "
          "specific row of an attribute wins, and a matrix cell overrides the rules.", (
        Column("Attribute", "text", "", "Syrup, Item, or a further column of Items such as Pack."),
        Column("From", "text", "", "The value before; * is any other.", attribute="from_value"),
        Column("To", "text", "", "The value after; * is any other.", attribute="to_value"),
        Column("Minutes", "changeover", "minutes", "Minutes of the change: x if forbidden."),
        Column("Cost", "changeover", "money", "Cost of the change.",
               "minutes × Changeover cost per minute"),
        ANY_LINE,
    )),
    Sheet("Line items", "A row says that the line can make the item. Without any, every line makes "
          "everything.", (
        LINE,
        ITEM,
        Column("Minutes per unit", "number", "minutes", "Time to fill one unit.", _AS_ITEMS),
        Column("Efficiency", "number", "efficiency", "The share of that speed which it reaches, as "
               "0.85 or 85%.", "the value in Lines", topic=Topic.EFFICIENCY),
        Column("Unit cost", "number", "money", "Cost of making one unit.", _AS_ITEMS),
        Column("Min lot", "number", "units", "The least to make after a changeover.", _AS_ITEMS),
        Column("Startup minutes", "number", "minutes", "Time to start it.", _AS_ITEMS),
        Column("Startup cost", "number", "money", "Cost to start it.", _AS_ITEMS),
    ), topic=Topic.SEVERAL_LINES),
    Sheet("Line changeovers", "A line's own changeovers. They override the matrices and the "
          "rules.", (
        LINE,
        *PAIR,
        Column("Minutes", "changeover", "minutes", "Minutes of the change: x if forbidden.",
               "what the matrix or the rules give"),
        Column("Cost", "changeover", "money", "Cost of the change.",
               "the matrix's cost, or minutes × Changeover cost per minute"),
    ), topic=Topic.SEVERAL_LINES),
)
# fmt: on


def _setup_costs(setup: str, evaluation: Evaluation) -> Floats:
    """A setup is charged to the item that it prepares."""
    data = evaluation.problem.arrays
    costs = np.zeros((len(data.lines), *data.demand.shape))
    for lot in evaluation.lots:
        if lot.setup == setup:
            m, j = data.line_index[lot.line], data.item_index[lot.item]
            costs[m, j, data.period_index[lot.period]] += lot.setup_cost
    return costs


def _lot_counts(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    for use in evaluation.lines:
        for t in np.flatnonzero(use.lot_counts > use.line.max_lots):
            period, count, limit = problem.periods[t].name, use.lot_counts[t], use.line.max_lots[t]
            yield Violation(
                rule=Rule.LOT_COUNT,
                period=period,
                line=use.line.name,
                amount=int(count - limit),
                message=f"{place(problem, period, use.line.name)} is over its lot limit: it has "
                f"{count} and allows {limit:.0f}.",
            )


def _changeovers(problem: Problem, evaluation: Evaluation) -> Iterator[Violation]:
    data, most = problem.arrays, problem.runs_per_period
    runs: Counter[tuple[str, str | None, str]] = Counter()
    for lot in evaluation.lots:
        line, j = data.lines[data.line_index[lot.line]], data.item_index[lot.item]
        own, previous = (lot.period, lot.line, lot.item), lot.previous_item
        runs[own] += lot.setup != "carried"
        if not line.can_make[j]:
            yield of_lot(problem, lot, Rule.LINE_ITEM, f"this line cannot make {lot.item}.")
        elif lot.setup == "carried":
            continue
        elif most == 1 and (runs[own] > 1 or previous == lot.item):
            text = f"{lot.item} is set up twice. Join its lots, or raise Runs per period."
            yield of_lot(problem, lot, Rule.REPEATED_ITEM, text)
        elif runs[own] > most:
            text = f"{lot.item} has more than the {most} runs that Runs per period allows."
            yield of_lot(problem, lot, Rule.REPEATED_ITEM, text)
        elif previous not in (None, lot.item):
            i = data.item_index[previous or ""]
            if line.can_make[i] and not line.allowed[i, j]:
                text = f"the changeover from {previous} to {lot.item} is forbidden."
                yield of_lot(problem, lot, Rule.FORBIDDEN_CHANGEOVER, text)


def forbids_nothing(line: LineArrays) -> bool:
    count = int(line.can_make.sum())
    return int(line.allowed.sum()) == count * (count - 1)


def has_no_detour(line: LineArrays, *, may_fill: bool = False) -> bool:
    """Return whether no way through another item is quicker or cheaper, startups included.

    The direct way must also have room for each cleaning that the detour has and it lacks. Unless
    the item on the way ``may_fill``, two cleanings around it are worth only one.
    """
    own = np.ix_(line.can_make, line.can_make)
    cleans = np.vstack([line.cleans[own], np.zeros(line.can_make.sum())]).astype(int)
    for changeover, startup, cleaning in (
        (line.changeover_minutes[own], line.startup_minutes, line.cleaning_minutes),
        (line.changeover_cost[own], line.startup_cost, line.cleaning_cost),
    ):
        direct = np.vstack([changeover, startup[line.can_make]])
        for via in range(len(changeover)):
            on_detour = cleans[:, [via]] + cleans[via]
            if not may_fill:
                on_detour = on_detour.clip(max=1)
                on_detour[-1] = 0  # the period's start allows a stretch of filling anyway
            spare = (direct[:, [via]] + changeover[via]) * (1 + 1e-12) - direct
            spare -= cleaning * (on_detour - cleans).clip(min=0)
            if not line.carry_over and line.initial_item == CLEAN:  # no item can be returned to
                np.fill_diagonal(spare, 0.0)
            if (spare < 0).any():
                return False
    return forbids_nothing(line)


def repeats_can_pay(problem: Problem) -> bool:
    """Return whether a model that sets an item up once in a period may miss a cheaper plan.

    Any plan becomes one of that model's if each item keeps only its last run, which takes the
    others' quantities. That is a loss only if a dropped run was a detour, or a pin counts it.
    """
    if problem.runs_per_period == 1:
        return False
    is_direct = all(has_no_detour(line, may_fill=True) for line in problem.arrays.lines)
    return not is_direct or any(pin.position for pin in problem.pins)


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    reason = "Carry over is off, so every period starts clean"
    remedy = "Set Carry over to yes in Settings."
    if not (problem.carry_over or problem.has_begun):
        given = [line.initial_item for line in problem.lines]
        yield IdleInput("Lines", "Initial item", given, reason, remedy)
        yield IdleInput("Settings", "Initial item", [problem.initial_item], reason, remedy)


# Its rows are the paper's (8) to (12), in ``model/constraints.py``.
RULE = PlantRule(
    sheets=_SHEETS,
    columns=_COLUMNS,
    costs=(
        CostKind(
            "changeover", "Changeovers", ("line", "item"), partial(_setup_costs, "changeover")
        ),
        CostKind("startup", "Startups", ("line", "item"), partial(_setup_costs, "startup")),
    ),
    checks=(_lot_counts, _changeovers),
    idle_inputs=_idle_inputs,
    inexpressible=Inexpressible(
        name="several runs of an item in a period",
        sheet="Settings",
        column="Runs per period",
        is_in=repeats_can_pay,
        without=lambda problem: replace(problem, runs_per_period=1),
    ),
    limit_names={
        Rule.REPEATED_ITEM: "Runs per period",
        Rule.LOT_COUNT: "Lot count",
        Rule.FORBIDDEN_CHANGEOVER: "Forbidden changeover",
    },
)
