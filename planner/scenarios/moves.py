"""The lots that differ between two plans."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Literal

import pandas as pd

from planner.core.arrays import tolerance
from planner.core.plan import Plan

Change = Literal["moved", "added", "removed", "resized", "reordered", "resized and reordered"]
_Key = tuple[str, str, int]  # period, item, and which of its lots in the period


@dataclass(frozen=True)
class Place:
    period: str
    position: int
    quantity: float


@dataclass(frozen=True)
class MovedLot:
    """A lot is "moved" to another period, and "reordered" among the other lots of its own."""

    item: str
    change: Change
    before: Place | None
    after: Place | None


def moved_lots(before: Plan, after: Plan, periods: Sequence[str] = ()) -> list[MovedLot]:
    """In running order. ``periods`` gives their order; without it the plans' own is used."""
    old, new = _places(before), _places(after)
    names = dict.fromkeys([*periods, *(lot.period for lot in before.lots + after.lots)])
    rank = {name: index for index, name in enumerate(names)}
    changed = _changed_in_place(old, new) + _changed_period(old, new, rank)

    def running_order(lot: MovedLot) -> list[tuple[int, int]]:
        return [(rank[place.period], place.position) for place in (lot.after, lot.before) if place]

    return sorted(changed, key=running_order)


def moved_lots_table(lots: Sequence[MovedLot]) -> pd.DataFrame:
    columns: dict[str, object] = {
        "Item": pd.Series([lot.item for lot in lots], dtype="str"),
        "Change": pd.Series([lot.change.capitalize() for lot in lots], dtype="str"),
    }
    for field, kind in (("period", "str"), ("position", "Int64"), ("quantity", "float")):
        for side in ("before", "after"):
            values = [getattr(getattr(lot, side), field, None) for lot in lots]
            columns[f"{field.capitalize()} {side}"] = pd.Series(values, dtype=kind)
    return pd.DataFrame(columns)


def _places(plan: Plan) -> dict[_Key, Place]:
    places = {}
    positions: Counter[str] = Counter()
    repeats: Counter[tuple[str, str]] = Counter()
    for lot in plan.lots:
        positions[lot.period] += 1
        repeats[lot.period, lot.item] += 1
        key = (lot.period, lot.item, repeats[lot.period, lot.item])
        places[key] = Place(lot.period, positions[lot.period], lot.quantity)
    return places


def _changed_in_place(old: dict[_Key, Place], new: dict[_Key, Place]) -> list[MovedLot]:
    """A lot that only slides along because another came or went has not been reordered."""
    changed = []
    for period in dict.fromkeys(key[0] for key in old):
        first = [key for key in old if key[0] == period and key in new]
        second = [key for key in new if key[0] == period and key in old]
        blocks = SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks()
        in_order = {key for start, _, size in blocks for key in first[start : start + size]}
        for key in first:
            change: Change | None = None if key in in_order else "reordered"
            if abs(new[key].quantity - old[key].quantity) > tolerance(old[key].quantity):
                change = "resized and reordered" if change else "resized"
            if change:
                changed.append(MovedLot(key[1], change, old[key], new[key]))
    return changed


def _changed_period(
    old: dict[_Key, Place], new: dict[_Key, Place], rank: dict[str, int]
) -> list[MovedLot]:
    """Pair each item's lost lots with its new ones, the nearest periods first."""
    lost = {key: place for key, place in old.items() if key not in new}
    gained = {key: place for key, place in new.items() if key not in old}
    pairs = sorted(
        (abs(rank[a[0]] - rank[b[0]]), a, b) for a in lost for b in gained if a[1] == b[1]
    )
    changed = []
    for _, source, target in pairs:
        if source in lost and target in gained:
            changed.append(MovedLot(source[1], "moved", lost.pop(source), gained.pop(target)))
    changed += [MovedLot(key[1], "removed", place, None) for key, place in lost.items()]
    return changed + [MovedLot(key[1], "added", None, place) for key, place in gained.items()]
