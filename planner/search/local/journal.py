"""Changing the state so that a move can be taken back, and the search's random numbers."""

import numpy as np

from planner.core.arrays import Floats
from planner.search.local.compiling import compiled, inlined
from planner.search.local.layout import State

_NOISE = 2e-7  # of a limit; well inside what the checker lets pass
_SHIFTS = np.uint64(13), np.uint64(7), np.uint64(17), np.uint64(11)


@inlined
def uniform(s: State) -> float:
    """From 0 to below 1, by Marsaglia's xorshift."""
    x = s.search.random
    x ^= x << _SHIFTS[0]
    x ^= x >> _SHIFTS[1]
    x ^= x << _SHIFTS[2]
    s.search.random = x
    return np.int64(x >> _SHIFTS[3]) * 2.0**-53


@inlined
def below(s: State, count: int) -> int:
    return int(uniform(s) * count)


@inlined
def put(s: State, table: Floats, row: int, t: int, value: float) -> None:
    old = table[row, t]
    if old != value:
        entry = s.journal[s.search.journal_count]
        first = np.int64(table.ctypes.data - s.memory.ctypes.data) // 8
        entry.index, entry.value = first + row * table.shape[1] + t, old
        s.search.journal_count += 1
        table[row, t] = value


@inlined
def set_cost(s: State, table: Floats, row: int, t: int, cost: float) -> float:
    """Returns the rise, as ``set_breach`` does."""
    rise = cost - table[row, t]
    put(s, table, row, t, cost)
    s.search.gain -= rise
    return rise


@inlined
def past(amount: float, limit: float) -> float:
    return amount - limit if amount - limit > _NOISE * max(1.0, limit) else 0.0


@inlined
def set_breach(s: State, rule: int, t: int, amount: float) -> float:
    old = s.breach[rule, t]
    if amount:  # a large breach is more than so many small ones: mending it wrecks the plan
        amount *= 1 + amount * s.lots_per_unit[rule] * s.tuning.steepness
    if amount == old:
        return 0.0
    put(s, s.breach, rule, t, amount)
    rise = (amount - old) * s.price[rule, t]
    s.search.penalty += rise
    s.search.newly_broken += int(amount > 0) - int(old > 0)
    return rise


@inlined
def add_burden(s: State, t: int, rise: float) -> None:
    put(s, s.burden, 0, t, s.burden[0, t] + rise)


@inlined
def begin_move(s: State) -> None:
    search = s.search
    search.gain = search.penalty = search.estimate = 0.0
    search.newly_broken = search.journal_count = search.is_void = search.is_reordered = 0
    search.saved_count = search.edit_count = search.item_count = search.mark_count = 0
    search.move += 1


@compiled
def save_slot(s: State, m: int, t: int) -> None:
    """Before its lots change."""
    for k in range(s.search.saved_count):
        if s.saved[k].line == m and s.saved[k].period == t:
            return
    k = s.search.saved_count
    s.search.saved_count += 1
    s.saved[k].line, s.saved[k].period, s.saved[k].count = m, t, s.counts[m, t]
    lots, copy = s.lots[m, t], s.saved_lots[k]
    for p in range(s.counts[m, t]):
        copy[p] = lots[p]


@compiled
def take_back(s: State) -> None:
    for k in range(s.search.journal_count - 1, -1, -1):
        s.memory[s.journal[k].index] = s.journal[k].value
    for k in range(s.search.saved_count):
        saved = s.saved[k]
        s.counts[saved.line, saved.period] = saved.count
        lots, copy = s.lots[saved.line, saved.period], s.saved_lots[k]
        for p in range(saved.count):
            lots[p] = copy[p]
