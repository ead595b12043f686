"""The immutable, validated input, kept as the planner gave it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal

from planner.core.arrays import Arrays, arrays_of
from planner.core.errors import InputError
from planner.core.validation import faults_of

Matrix = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True, kw_only=True)
class Item:
    """A flavour in a pack. ``attributes`` are (name, value) pairs such as ("Pack", "2 L PET")."""

    name: str
    syrup: str | None = None
    minutes_per_unit: float
    syrup_per_unit: float = 0.0
    holding_cost: float
    backorder_cost: float
    initial_stock: float = 0.0
    initial_backorder: float = 0.0
    min_lot: float = 0.0
    lot_multiple: float = 0.0
    startup_minutes: float = 0.0
    startup_cost: float = 0.0
    safety_stock: float = 0.0
    safety_cost: float = 0.0
    attributes: tuple[tuple[str, str], ...] = ()


@dataclass(frozen=True, kw_only=True)
class Syrup:
    name: str
    min_litres: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Period:
    """A planning bucket, from ``start`` up to but not including ``end``.

    Without ``capacity_minutes`` the shifts give the capacity; without ``max_lots`` it is
    ``max_tanks``.
    """

    name: str
    capacity_minutes: float | None = None
    max_tanks: int
    max_lots: int | None = None
    overtime_minutes: float = 0.0
    overtime_cost: float = 0.0
    start: datetime | None = None
    end: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class ChangeoverRule:
    """The changeover between two values of an item attribute; ``*`` is any other value.

    ``attribute`` is "Syrup", "Item" or the name of one of the items' attributes. Infinite
    ``minutes`` forbid the changeover.
    """

    attribute: str
    from_value: str
    to_value: str
    minutes: float
    cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Pin:
    """Fixes an item's total quantity in a period, the place of one of its lots, or both.

    No ``quantity``: the item has a lot, of any size. Quantity 0: it has no lot or, with a
    ``position``, a setup-only one. Positions count the period's lots from 1.
    """

    period: str
    item: str
    quantity: float | None = None
    position: int | None = None


@dataclass(frozen=True, kw_only=True)
class Shift:
    """A weekly shift. Monday is weekday 0; an end not after the start is on the next day."""

    weekday: int
    start_minute: float
    end_minute: float


@dataclass(frozen=True, kw_only=True)
class Downtime:
    start: datetime
    end: datetime
    reason: str = ""


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Everything that a plan depends on. Building one raises ``InputError`` if it is unsound.

    ``demand`` is by item, then period. The changeover matrices are by from-item, then to-item:
    ``math.inf`` forbids a changeover, and ``None`` (or no matrix) leaves minutes to the rules
    and costs to the rules or ``changeover_cost_per_minute``. Their diagonals are not read.
    """

    items: tuple[Item, ...]
    syrups: tuple[Syrup, ...]
    periods: tuple[Period, ...]
    demand: tuple[tuple[float, ...], ...]
    tank_litres: float
    changeover_minutes: Matrix | None = None
    changeover_costs: Matrix | None = None
    changeover_rules: tuple[ChangeoverRule, ...] = ()
    changeover_cost_per_minute: float | None = None
    combine_changeovers: Literal["sum", "max"] = "sum"
    carry_over: bool = False
    initial_item: str | None = None
    pins: tuple[Pin, ...] = ()
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    unit: str = "units"
    currency: str = ""

    def __post_init__(self) -> None:
        if faults := faults_of(self):
            raise InputError(faults)

    @cached_property
    def arrays(self) -> Arrays:
        """The numbers with rules, shifts and defaults worked in. Internal to the package."""
        return arrays_of(self)
