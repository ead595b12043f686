"""The lots that differ between two plans."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from difflib import SequenceMatcher
from typing import TYPE_CHECKING, Literal

from planner.core.arrays import tolerance
from planner.core.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

Change = Literal[
    "moved", "added", "removed", "resized", "reordered", "resized and reordered", "retimed"
]
_Key = tuple[str, str, str, int]  # period, item, line, and which of its lots there


@dataclass(frozen=True)
class Place:
    period: str
    position: int
    quantity: float
    line: str | None = None
    not_before: datetime | None = None


@dataclass(frozen=True)
class MovedLot:
    """A lot is "moved" to another period or line, and "reordered" among the lots of its own.

    It is "retimed" if only its start time has changed.
    """

    item: str
    change: Change
    before: Place | None
    after: Place | None


def moved_lots(before: Plan, after: Plan, periods: Sequence[str] = ()) -> list[MovedLot]:
    """In running order. ``periods`` gives their order; without it the plans' own is used."""
    old, new = _places(before), _places(after)
    names = dict.fromkeys([*periods, *(lot.period for lot in before.lots + after.lots)])
    rank = {name: index for index, name in enumerate(names)}
    changed = _changed_in_place(old, new) + _changed_place(old, new, rank)

    def running_order(lot: MovedLot) -> list[tuple[int, str, int]]:
        places = filter(None, (lot.after, lot.before))
        return [(rank[place.period], place.line or "", place.position) for place in places]

    return sorted(changed, key=running_order)


def moved_lots_table(lots: Sequence[MovedLot], *, by_line: bool | None = None) -> "pd.DataFrame":
    """Unless ``by_line`` says, the lines are shown if these lots are on several."""
    import pandas as pd  # `planner promise` lists moved lots, and need not wait for it

    if by_line is None:
        by_line = len({p.line for lot in lots for p in (lot.before, lot.after) if p} - {None}) > 1
    columns: dict[str, object] = {
        "Item": pd.Series([lot.item for lot in lots], dtype="str"),
        "Change": pd.Series([lot.change.capitalize() for lot in lots], dtype="str"),
    }
    kinds = {"period": "str", "line": "str", "position": "Int64", "quantity": "float"}
    for field, kind in kinds.items():
        for side in ("before", "after") if by_line or field != "line" else ():
            values = [getattr(getattr(lot, side), field, None) for lot in lots]
            columns[f"{field.capitalize()} {side}"] = pd.Series(values, dtype=kind)
    return pd.DataFrame(columns)


def _places(plan: Plan) -> dict[_Key, Place]:
    places = {}
    counts: Counter[tuple[str, ...]] = Counter()
    for lot in plan.lots:
        lane, own = (lot.period, lot.line or ""), (lot.period, lot.item, lot.line or "")
        counts.update([lane, own])
        places[*own, counts[own]] = Place(
            lot.period, counts[lane], lot.quantity, lot.line, lot.not_before
        )
    return places


def _changed_in_place(old: dict[_Key, Place], new: dict[_Key, Place]) -> list[MovedLot]:
    """A lot that only slides along because another came or went has not been reordered."""
    changed = []
    for lane in dict.fromkeys((key[0], key[2]) for key in old):
        first = [key for key in old if (key[0], key[2]) == lane and key in new]
        second = [key for key in new if (key[0], key[2]) == lane and key in old]
        blocks = SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks()
        in_order = {key for start, _, size in blocks for key in first[start : start + size]}
        for key in first:
            change: Change | None = None if key in in_order else "reordered"
            if abs(new[key].quantity - old[key].quantity) > tolerance(old[key].quantity):
                change = "resized and reordered" if change else "resized"
            if change is None and new[key].not_before != old[key].not_before:
                change = "retimed"
            if change:
                changed.append(MovedLot(key[1], change, old[key], new[key]))
    return changed


def _changed_place(
    old: dict[_Key, Place], new: dict[_Key, Place], rank: dict[str, int]
) -> list[MovedLot]:
    """Pair each item's lost lots with its new ones, the nearest periods and the same line first."""
    lost = {key: place for key, place in old.items() if key not in new}
    gained = {key: place for key, place in new.items() if key not in old}
    pairs = sorted(
        ((abs(rank[a[0]] - rank[b[0]]), a[2] != b[2]), a, b)
        for a in lost
        for b in gained
        if a[1] == b[1]
    )
    changed = []
    for _, source, target in pairs:
        if source in lost and target in gained:
            changed.append(MovedLot(source[1], "moved", lost.pop(source), gained.pop(target)))
    changed += [MovedLot(key[1], "removed", place, None) for key, place in lost.items()]
    return changed + [MovedLot(key[1], "added", None, place) for key, place in gained.items()]
