"""The ids of lots, which are their production orders' numbers."""

import hashlib
import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace

from planner.core.plan import Lot, Plan
from planner.core.problem import Problem

# With no vowels, an id spells no word. It begins with a letter, so Excel reads it as text.
_LETTERS = "BCDFGHJKMNPQRSTVWXYZ"
_SIGNS = _LETTERS + "23456789"
_LENGTH = 10  # 2e14 ids: half a million lots share one with a chance of 1 in 1,600


def is_lot_id(text: str) -> bool:
    return bool(re.fullmatch(f"[{_LETTERS}][{_SIGNS}]{{4}}-[{_SIGNS}]{{5}}", text))


def with_ids(problem: Problem, plan: Plan) -> Plan:
    """Return the plan with an id for each lot that has none, or whose id an earlier lot has.

    A new id is a digest of the whole plan and the lot's place in it. So the same plan always gets
    the same ids, and no other plan gets them, with no counter to keep.
    """
    given = [lot.id for lot in plan.lots]
    if None not in given and len(set(given)) == len(given):
        return plan
    contents = [(x.period, x.item, float(x.quantity), x.line, x.id) for x in plan.lots]
    seed = hashlib.sha256(ascii((str(problem.periods[0].start), contents)).encode()).digest()
    lots, seen = [], {None, ""}
    for index, lot in enumerate(plan.lots):
        lots.append(replace(lot, id=_new_id(seed, index)) if lot.id in seen else lot)
        seen.add(lots[-1].id)
    return Plan(tuple(lots))


def with_ids_of(problem: Problem, plan: Plan, earlier: Plan | None) -> Plan:
    """Return the plan with the ids that its lots have in an earlier one, and new ones for the rest.

    A lot keeps its own id, unless that was another item's. One with none is the same as a lot of
    its item in the same period and on the same line. Those left over have moved, and are paired
    with the nearest in the same or a neighbouring period. A lot further away is another lot.
    """
    sources = earlier.lots if earlier else ()
    items = {source.id: source.item for source in sources}
    lots = [x if items.get(x.id, x.item) == x.item else replace(x, id=None) for x in plan.lots]
    for index, source in _matches(problem, lots, sources):
        lots[index] = replace(lots[index], id=source.id)
    return with_ids(problem, Plan(tuple(lots)))


def _matches(
    problem: Problem, lots: list[Lot], earlier: tuple[Lot, ...]
) -> Iterator[tuple[int, Lot]]:
    periods = problem.arrays.period_index
    sources: dict[str, list[Lot]] = defaultdict(list)
    for lot in earlier:
        if lot.id and lot.period in periods:  # a lot of a period that is over has been made
            sources[lot.item].append(lot)
    pairs = sorted(
        (
            abs(periods[lot.period] - periods[source.period]),
            source.line not in (None, lot.line),
            abs(lot.quantity - source.quantity),
            index,
            number,
        )
        for index, lot in enumerate(lots)
        for number, source in enumerate(sources[lot.item])
        if abs(periods[lot.period] - periods[source.period]) <= 1
    )
    matched = {index for index, lot in enumerate(lots) if lot.id}
    taken = {lot.id for lot in lots}
    for *_, index, number in pairs:
        source = sources[lots[index].item][number]
        if index not in matched and source.id not in taken:
            matched.add(index)
            taken.add(source.id)
            yield index, source


def _new_id(seed: bytes, index: int) -> str:
    number = int.from_bytes(hashlib.sha256(seed + b"%d" % index).digest()[:12])
    number, first = divmod(number, len(_LETTERS))
    signs = [_LETTERS[first]]
    while len(signs) < _LENGTH:
        number, sign = divmod(number, len(_SIGNS))
        signs.append(_SIGNS[sign])
    return "".join([*signs[: _LENGTH // 2], "-", *signs[_LENGTH // 2 :]])
