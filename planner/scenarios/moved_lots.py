"""The lots that differ between two plans."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from datetime import datetime
from difflib import SequenceMatcher
from typing import TYPE_CHECKING, Literal, TypeVar

from planner.core.arrays import tolerance
from planner.core.plan import Plan

if TYPE_CHECKING:
    import pandas as pd

Change = Literal[
    "moved", "added", "removed", "resized", "reordered", "resized and reordered", "retimed"
]
_Key = TypeVar("_Key", bound=Hashable)
_Identity = tuple[str, ...]  # the item, then the id, or else the row and which of its lots there


@dataclass(frozen=True)
class Place:
    period: str
    position: int
    quantity: float
    line: str | None = None
    not_before: datetime | None = None

    @property
    def row(self) -> tuple[str, str | None]:
        return self.period, self.line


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
    """In running order. ``periods`` gives their order; without it the plans' own is used.

    Lots are matched by their ids. Plans that share none are matched by item and place.
    """
    by_id = bool({lot.id for lot in before.lots if lot.id} & {lot.id for lot in after.lots})
    old, new = _places(before, by_id), _places(after, by_id)
    names = dict.fromkeys([*periods, *(lot.period for lot in before.lots + after.lots)])
    rank = {name: index for index, name in enumerate(names)}
    new = new if by_id else _paired(old, new, rank)
    changes = changes_by_key(old, new).items()
    changed = [MovedLot(key[0], change, old.get(key), new.get(key)) for key, change in changes]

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


def changes_by_key(old: Mapping[_Key, Place], new: Mapping[_Key, Place]) -> dict[_Key, Change]:
    """Return how each lot that differs does so. Both are in running order, and a key is one lot.

    A lot that only slides along because another came or went has not been reordered.
    """
    changes: dict[_Key, Change] = {key: "removed" for key in old if key not in new}
    rows: dict[tuple[str, str | None], list[_Key]] = defaultdict(list)
    for key, place in new.items():
        if key in old and old[key].row == place.row:
            rows[place.row].append(key)
        else:
            changes[key] = "moved" if key in old else "added"
    rank = {key: index for index, key in enumerate(old)}
    for second in rows.values():
        first = sorted(second, key=rank.__getitem__)
        blocks = SequenceMatcher(None, first, second, autojunk=False).get_matching_blocks()
        in_order = {key for start, _, size in blocks for key in first[start : start + size]}
        for key in first:
            if change := _change_in_row(old[key], new[key], key in in_order):
                changes[key] = change
    return changes


def _change_in_row(before: Place, after: Place, is_in_order: bool) -> Change | None:
    if abs(after.quantity - before.quantity) > tolerance(before.quantity):
        return "resized" if is_in_order else "resized and reordered"
    if not is_in_order:
        return "reordered"
    return "retimed" if after.not_before != before.not_before else None


def _places(plan: Plan, by_id: bool) -> dict[_Identity, Place]:
    places: dict[_Identity, Place] = {}
    counts: Counter[tuple[str, ...]] = Counter()
    for lot in plan.lots:
        row, own = (lot.period, lot.line or ""), (lot.item, lot.period, lot.line or "")
        counts.update([row, own])
        key = (lot.item, lot.id) if by_id and lot.id else (*own, str(counts[own]))
        places[key] = Place(lot.period, counts[row], lot.quantity, lot.line, lot.not_before)
    return places


def _paired(
    old: dict[_Identity, Place], new: dict[_Identity, Place], rank: dict[str, int]
) -> dict[_Identity, Place]:
    """Give each item's new lots the keys of its lost ones: the nearest, and on its line, first."""
    lost = {key: place for key, place in old.items() if key not in new}
    gained = {key: place for key, place in new.items() if key not in old}
    pairs = sorted(
        (abs(rank[was.period] - rank[now.period]), was.line != now.line, a, b)
        for a, was in lost.items()
        for b, now in gained.items()
        if a[0] == b[0]
    )
    sources = {}
    for *_, source, target in pairs:
        if source in lost and target not in sources:
            sources[target] = source
            del lost[source]
    return {sources.get(key, key): place for key, place in new.items()}
