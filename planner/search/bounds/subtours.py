"""Subtour cuts: found by minimum cut, added only where a solution breaks them."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from planner.core.arrays import Floats
from planner.core.index_arrays import everywhere, values_at
from planner.model.variables import Model

_LEAST_VIOLATION = 0.01
_NO_FLOW = 1e-6
_BEGINNING = -1  # the node that a period's flow starts from

_Inflows = dict[int, dict[int, float]]  # by item, the flow from each node before it


@dataclass(frozen=True)
class Cut:
    """If ``item`` is set up in ``period``, the line must get into the set ``members``."""

    line: int
    period: int
    members: tuple[int, ...]
    item: int


def add_cuts(model: Model, cuts: Iterable[Cut]) -> None:
    """Always valid: the way from where the period begins to the item enters the set, unless it
    begins inside. Each row is written over the arcs that enter the set or, equivalently, over
    those within it, whichever are fewer.
    """
    data, program = model.data, model.program
    cuts = list(cuts)
    rows = program.add_rows("subtour", everywhere(len(cuts)), at_least=0)
    for row, cut in zip(rows, cuts, strict=True):
        m, t, arcs = cut.line, cut.period, model.arcs.of(cut.line, cut.period)
        inside = np.zeros(data.item_count, dtype=bool)
        inside[list(cut.members)] = True
        ends_inside, starts_inside = inside[arcs.target], inside[arcs.source]
        entering, within = ends_inside & ~starts_inside, ends_inside & starts_inside
        terms = [(1, model.carried[m, inside, t]), (-1, model.stays[m, inside, t])]
        terms.append((-1, model.setup[m, [cut.item], t]))
        if entering.sum() < within.sum():
            terms += [(1, arcs.column[entering]), (1, model.startup[m, inside, t])]
        else:
            terms += [(1, model.setup[m, inside, t]), (-1, arcs.column[within])]
        signs = np.concatenate([np.full(len(columns), sign) for sign, columns in terms])
        program.add_terms(row, signs, np.concatenate([columns for _, columns in terms]))


def broken_cuts(model: Model, solution: Floats) -> list[Cut]:
    """Sets of items that less flow enters than the setup of one of them."""
    setups = values_at(solution, model.setup)
    startup, carried, stays = (
        values_at(solution, columns) for columns in (model.startup, model.carried, model.stays)
    )
    entries = startup + carried - stays
    inflows: dict[tuple[int, int], _Inflows] = defaultdict(lambda: defaultdict(dict))
    for m, j, t in np.argwhere(entries > _NO_FLOW).tolist():
        inflows[m, t][j][_BEGINNING] = float(entries[m, j, t])
    used = model.arcs.where(solution[model.arcs.column] > _NO_FLOW)
    columns = (*used.place, solution[used.column])
    for m, t, i, j, flow in zip(*(column.tolist() for column in columns), strict=True):
        inflows[m, t][j][i] = flow
    return [
        Cut(m, t, members, item)
        for (m, t), flows in inflows.items()
        for members, item in _starved_sets(flows, setups[m, :, t])
    ]


def _starved_sets(inflows: _Inflows, setups: Floats) -> Iterator[tuple[tuple[int, ...], int]]:
    """Largest setups first: an item that gets its flow can then feed all later ones.

    That keeps each search a few steps long, and makes this much faster than one call of
    scipy's maximum flow per item.
    """
    fed, starved = {_BEGINNING}, set[int]()
    order = np.argsort(-setups, kind="stable")
    for item in order[setups[order] > _LEAST_VIOLATION].tolist():
        if item in starved:
            continue
        if members := _cut_off(inflows, fed, item, float(setups[item]) - _LEAST_VIOLATION):
            starved.update(members)
            yield members, item
        else:
            fed.add(item)


def _cut_off(inflows: _Inflows, fed: set[int], item: int, wanted: float) -> tuple[int, ...]:
    """The item's side of a cut that lets less than ``wanted`` through; empty if there is none."""
    residual: dict[int, dict[int, float]] = {}

    def room_into(node: int) -> dict[int, float]:
        if node not in residual:
            residual[node] = dict(inflows[node])
        return residual[node]

    while wanted > 0:
        leads_to, queue, origin = {item: item}, [item], None
        for node in queue:
            for before, room in room_into(node).items():
                if room > _NO_FLOW and before not in leads_to:
                    leads_to[before] = node
                    queue.append(before)
                    origin = before if before in fed else origin
            if origin is not None:
                break
        if origin is None:
            return tuple(sorted(queue))
        path = [origin]
        while path[-1] != item:
            path.append(leads_to[path[-1]])
        amount = min(residual[head][tail] for tail, head in pairwise(path))
        for tail, head in pairwise(path):
            residual[head][tail] -= amount
            if tail != origin:
                residual[tail][head] = residual[tail].get(head, 0.0) + amount
        wanted -= amount
    return ()
