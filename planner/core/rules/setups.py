"""Which line makes what, and the startups and changeovers between its lots."""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial
from typing import TYPE_CHECKING

import numpy as np

from planner.core.arrays import Floats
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
from planner.core.rules.declaration import CostKind, IdleInput, PlantRule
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
    data, seen = problem.arrays, set()
    for lot in evaluation.lots:
        line, j = data.lines[data.line_index[lot.line]], data.item_index[lot.item]
        previous = lot.previous_item
        if not line.can_make[j]:
            yield of_lot(problem, lot, Rule.LINE_ITEM, f"this line cannot make {lot.item}.")
        elif lot.setup == "carried":
            continue
        elif (lot.period, lot.line, lot.item) in seen or previous == lot.item:
            text = f"{lot.item} is set up twice. Join its lots."
            yield of_lot(problem, lot, Rule.REPEATED_ITEM, text)
        elif previous is not None:
            i = data.item_index[previous]
            if line.can_make[i] and not line.allowed[i, j]:
                text = f"the changeover from {previous} to {lot.item} is forbidden."
                yield of_lot(problem, lot, Rule.FORBIDDEN_CHANGEOVER, text)
        seen.add((lot.period, lot.line, lot.item))


def _idle_inputs(problem: Problem) -> Iterator[IdleInput]:
    reason = "Carry over is off, so every period starts clean"
    remedy = "Set Carry over to yes in Settings."
    if not problem.carry_over:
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
    limit_names={Rule.LOT_COUNT: "Lot count", Rule.FORBIDDEN_CHANGEOVER: "Forbidden changeover"},
)
