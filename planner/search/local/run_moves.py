"""The moves for a plant that allows several runs of an item in a period."""

from planner.search.local.compiling import compiled
from planner.search.local.edits import (
    cheapest_place,
    drop_if_empty,
    insert,
    resize,
    smallest,
)
from planner.search.local.journal import below, uniform
from planner.search.local.layout import State


@compiled
def split_or_join(s: State, m: int, t: int, p: int) -> None:
    """Give part of the lot to another run of its item in the slot, which may be a new one."""
    lots, count = s.lots[m, t], s.counts[m, t]
    j, quantity = lots[p].item, lots[p].quantity
    other, runs = -1, 1
    for q in range(count):
        if q != p and lots[q].item == j:
            runs += 1
            other = q if below(s, runs - 1) == 0 else other
    kind, part = below(s, 4), quantity
    if other < 0 or (runs <= s.plant.runs_per_period and uniform(s) < s.tuning.new_run):
        if count >= s.plant.most_lots:
            return
        other = cheapest_place(s, m, t, j)
        insert(s, m, t, other, j)
        p += other <= p
        part = s.routes[m, j].min_lot if kind == 0 else smallest(s, m, j)
    elif kind == 0:
        part = quantity - smallest(s, m, j)
    if kind == 1:
        part = quantity * uniform(s)
    resize(s, m, t, other, -resize(s, m, t, p, -max(part, 0.0)))
    drop_if_empty(s, m, t, p)


@compiled
def join_neighbours(s: State, m: int, t: int) -> None:
    """Two runs of an item in a row are one, unless a pin tells them apart."""
    lots, kept = s.lots[m, t], 0
    for p in range(1, s.counts[m, t]):
        if lots[p].item == lots[kept].item and s.first_pin[lots[p].item, t] < 0:
            lots[kept].quantity += lots[p].quantity
        else:
            kept += 1
            lots[kept] = lots[p]
    s.counts[m, t] = min(s.counts[m, t], kept + 1)
