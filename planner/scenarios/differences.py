"""What differs in the input of two or more problems."""

from collections.abc import Sequence
from dataclasses import dataclass
from itertools import combinations

import pandas as pd

from planner.core.problem import Problem
from planner.scenarios.input_entries import RECORD_TABLES, Value, entries_of, shown
from planner.scenarios.same_past import is_left_by_the_past, without_orders_past

_LISTED_IN_FULL = 3


@dataclass(frozen=True)
class Difference:
    """One entry of the input, with its value in each problem."""

    table: str
    row: str
    column: str
    values: tuple[Value, ...]

    @property
    def entry(self) -> str:
        joint = " → " if self.table.startswith("Changeover") else ", "
        return joint.join(part for part in (self.row, self.column) if part)


def input_differences(*problems: Problem) -> list[Difference]:
    """Capacities, lot limits and changeovers are compared as they result from their rules.

    If a problem has begun and another starts at another time, Plan from stands for all that the
    time between them has changed.
    """
    has_moved_on = any(x.has_begun for x in problems) and len({x.plan_from for x in problems}) > 1
    cells = entries_of(without_orders_past(problems) if has_moved_on else problems)
    keys = dict.fromkeys(key for entries in cells for key in entries)
    if has_moved_on:
        keys = {key: None for key in keys if not is_left_by_the_past(*key)}
    # A record that only some problems have is one difference, not one for each of its fields.
    unshared = {key[:2] for key in keys if not key[2] and any(key not in c for c in cells)}
    keys = {key: None for key in keys if not key[2] or key[:2] not in unshared}
    if _periods_keep_their_order(problems):  # sliding along after a dropped one is no change
        keys = {key: None for key in keys if (key[0], key[2]) != ("Periods", "Order")}
    found = [
        Difference(*key, values)
        for key in keys
        if len(set(values := tuple(entries.get(key) for entries in cells))) > 1
    ]
    tables = list(dict.fromkeys(key[0] for key in keys))
    return sorted(found, key=lambda difference: tables.index(difference.table))


def _periods_keep_their_order(problems: Sequence[Problem]) -> bool:
    orders = [problem.arrays.period_index for problem in problems]
    return all(
        [name for name in one if name in other] == [name for name in other if name in one]
        for one, other in combinations(orders, 2)
    )


def differences_table(differences: Sequence[Difference], labels: Sequence[str]) -> pd.DataFrame:
    rows = [(d.table, d.entry, *d.values) for d in differences]
    return pd.DataFrame(rows, columns=["Table", "Entry", *labels], dtype=object)


def describe_differences(before: Problem, after: Problem) -> list[str]:
    """A line for each change, or for each table or column where there are many."""
    groups: dict[str, list[Difference]] = {}
    for difference in input_differences(before, after):
        is_field = difference.table in RECORD_TABLES and difference.column
        subject = difference.column if is_field else difference.table
        groups.setdefault(subject, []).append(difference)
    return [f"{subject}: {_summary(group)}" for subject, group in groups.items()]


def _summary(group: list[Difference]) -> str:
    def one(difference: Difference) -> str:
        before, after = difference.values
        name = difference.row if difference.table in RECORD_TABLES else difference.entry
        if before is None or after is None:
            present = before if after is None else after
            detail = "" if present == "yes" else f" ({shown(present)})"
            return f"{name}{detail} {'removed' if after is None else 'added'}"
        return f"{name} from {shown(before)} to {shown(after)}"

    if len(group) <= _LISTED_IN_FULL:
        return "; ".join(map(one, group))
    count, pairs = f"{len(group):,} entries", [d.values for d in group]
    if all(before is None for before, _ in pairs):
        return f"{count} added"
    if all(after is None for _, after in pairs):
        return f"{count} removed"
    if len(set(pairs)) == 1:
        return f"{count}, each from {shown(pairs[0][0])} to {shown(pairs[0][1])}"
    numbers = [(a, b) for a, b in pairs if isinstance(a, float) and isinstance(b, float)]
    steps = [b - a for a, b in numbers]
    if len(steps) == len(pairs) and max(steps) - min(steps) < 1e-9:
        return f"{count}, each {'+' if steps[0] > 0 else ''}{shown(steps[0])}"
    ratios = [b / a for a, b in numbers if a]
    if len(ratios) == len(pairs) and max(ratios) - min(ratios) < 1e-6:
        return f"{count}, each {100 * (ratios[0] - 1):+,.4g}%"
    return f"{count}, such as {one(group[0])}"
