"""A planner's own plan and pins, with undo, in a form that the store can keep."""

import json
from dataclasses import dataclass, replace
from datetime import datetime
from typing import Any

from planner.core.plan import Lot, Plan
from planner.core.problem import Pin

UNDO_STEPS = 50


@dataclass(frozen=True)
class Touch:
    """The planner changed what a line makes of an item in a period, and perhaps its position."""

    period: str
    line: str | None
    item: str
    is_placed: bool = False


@dataclass(frozen=True)
class PlanState:
    """``touches`` are what a repair keeps, oldest first."""

    plan: Plan
    pins: tuple[Pin, ...]
    touches: tuple[Touch, ...] = ()

    def is_like(self, other: "PlanState") -> bool:
        return self.plan == other.plan and set(self.pins) == set(other.pins)


@dataclass(frozen=True)
class Draft:
    """``versions`` before ``at`` can be undone to, and those after it redone."""

    versions: tuple[PlanState, ...]
    at: int = 0

    @property
    def current(self) -> PlanState:
        return self.versions[self.at]

    @property
    def can_undo(self) -> bool:
        return self.at > 0

    @property
    def can_redo(self) -> bool:
        return self.at < len(self.versions) - 1

    def changed_to(self, version: PlanState) -> "Draft":
        if version.is_like(self.current):
            return self
        kept = (*self.versions[: self.at + 1][-UNDO_STEPS:], version)
        return Draft(kept, len(kept) - 1)

    def with_current(self, version: PlanState) -> "Draft":
        """Return the draft with this in place of the current version, as no new step."""
        versions = (*self.versions[: self.at], version, *self.versions[self.at + 1 :])
        return replace(self, versions=versions)

    def undone(self) -> "Draft":
        return replace(self, at=self.at - self.can_undo)

    def redone(self) -> "Draft":
        return replace(self, at=self.at + self.can_redo)


def dump_draft(draft: Draft) -> str:
    """Versions share most of their lots and pins, so each is written once and then numbered."""
    lots: dict[tuple[Lot, str | None], int] = {}
    pins: dict[Pin, int] = {}
    versions = [
        {
            "lots": [lots.setdefault((lot, lot.id), len(lots)) for lot in version.plan.lots],
            "pins": [pins.setdefault(pin, len(pins)) for pin in version.pins],
            "touches": [vars(touch) for touch in version.touches],
        }
        for version in draft.versions
    ]
    records = {"lots": [vars(lot) for lot, _ in lots], "pins": [vars(pin) for pin in pins]}
    return json.dumps({"at": draft.at, "versions": versions, **records}, default=datetime.isoformat)


def parse_draft(text: str) -> Draft:
    stored: dict[str, Any] = json.loads(text)
    lots = [Lot(**_with_time(fields)) for fields in stored["lots"]]
    pins = [Pin(**_with_time(fields)) for fields in stored["pins"]]
    versions = tuple(
        PlanState(
            Plan(tuple(lots[n] for n in version["lots"])),
            tuple(pins[n] for n in version["pins"]),
            tuple(Touch(**fields) for fields in version.get("touches", ())),
        )
        for version in stored["versions"]
    )
    return Draft(versions, stored["at"])


def _with_time(fields: dict[str, Any]) -> dict[str, Any]:
    time = fields.get("not_before")
    return fields | {"not_before": time and datetime.fromisoformat(time)}
