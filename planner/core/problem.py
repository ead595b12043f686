"""The immutable, validated input, kept as the planner gave it."""

from dataclasses import dataclass
from datetime import datetime
from functools import cached_property
from typing import Literal

from planner.core.arrays import Arrays, arrays_of
from planner.core.calendar import minutes_gone
from planner.core.errors import InputError
from planner.core.plant_time import on_the_wall
from planner.core.validation import faults_of

Matrix = tuple[tuple[float | None, ...], ...]


@dataclass(frozen=True, kw_only=True)
class Item:
    """A flavour in a pack. ``attributes`` are (name, value) pairs such as ("Pack", "2 L PET").

    ``minutes_per_unit`` may be left to the item's ``LineItem`` records. Stock above the demand of
    the next ``max_cover`` periods costs ``excess_cost``, by default the backorder cost. Stock
    missing from ``closing_stock`` at the end costs ``closing_cost``, by default half of that.
    A unit can be shipped ``hold_hours`` after it is filled, and costs ``late_cost`` for each day
    that it is late. Stock on hand must ship ``min_shelf_days`` before its best-before date.

    In a first period that has begun, ``orders_shipped`` have used up that much of the forecast.
    The stock was last ``counted_at`` that time, so what was filled before then is in the count.
    What was filled before ``made_until`` is in a total that was typed for its period.
    A ``mean_demand`` stands in for that of the periods, on which the cover at the end is reckoned.
    """

    name: str
    syrup: str | None = None
    minutes_per_unit: float | None = None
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
    unit_cost: float = 0.0
    space_per_unit: float = 1.0
    max_cover: float | None = None
    excess_cost: float | None = None
    closing_stock: float | None = None
    closing_cost: float | None = None
    late_cost: float | None = None
    hold_hours: float = 0.0
    min_shelf_days: float = 0.0
    orders_shipped: float = 0.0
    counted_at: datetime | None = None
    made_until: datetime | None = None
    mean_demand: float | None = None
    attributes: tuple[tuple[str, str], ...] = ()

    @property
    def settled_at(self) -> datetime | None:
        """The time before which later actuals no longer change the stock."""
        times = (time for time in (self.counted_at, self.made_until) if time)
        return max(times, key=on_the_wall, default=None)


@dataclass(frozen=True, kw_only=True)
class Syrup:
    """``mixing_minutes`` and ``keeps_hours`` apply where the problem has ``tanks``.

    Without them, a first period that has begun may draw ``open_tank_litres`` with no new tank.
    """

    name: str
    min_litres: float = 0.0
    mixing_minutes: float = 0.0
    keeps_hours: float | None = None
    open_tank_litres: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Period:
    """A planning bucket, from ``start`` up to but not including ``end``.

    Without ``capacity_minutes`` the shifts give the capacity; without ``max_lots`` it is
    ``max_tanks``, and no limit where that is absent or no item has a syrup. Capacity, lots and
    overtime hold for each line. Without ``overflow_cost``, stock must fit ``warehouse_space``.
    """

    name: str
    capacity_minutes: float | None = None
    max_tanks: int | None = None
    max_lots: int | None = None
    overtime_minutes: float = 0.0
    overtime_cost: float = 0.0
    start: datetime | None = None
    end: datetime | None = None
    warehouse_space: float | None = None
    overflow_cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Line:
    """A filling line. The cells of its own matrices, by all items, override the problem's.

    Filling takes an item's minutes per unit over the ``efficiency``, which is a share.

    Where periods have dates, it begins with ``hours_since_cleaning`` of filling behind it, after
    ``hours_standing`` of doing nothing. Standing for ``idle_clean_hours`` cleans it at no cost.

    In a first period that has begun, it has set up ``lots_so_far``, and needs ``busy_minutes`` to
    finish a changeover or a cleaning. Its turn for a tank dates from ``syrup_asked``.
    """

    name: str
    initial_item: str | None = None
    efficiency: float = 1.0
    clean_every_hours: float | None = None
    cleaning_minutes: float = 0.0
    cleaning_cost: float = 0.0
    hours_since_cleaning: float = 0.0
    idle_clean_hours: float = 24.0
    hours_standing: float = 0.0
    lots_so_far: int = 0
    busy_minutes: float = 0.0
    syrup_asked: datetime | None = None
    changeover_minutes: Matrix | None = None
    changeover_costs: Matrix | None = None


@dataclass(frozen=True, kw_only=True)
class LineItem:
    """The line can make the item. ``None`` takes the item's own value, or the line's efficiency."""

    line: str
    item: str
    minutes_per_unit: float | None = None
    efficiency: float | None = None
    unit_cost: float | None = None
    min_lot: float | None = None
    startup_minutes: float | None = None
    startup_cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class LinePeriod:
    """A line's own limits in a period. ``None`` takes the period's value."""

    line: str
    period: str
    capacity_minutes: float | None = None
    max_lots: int | None = None
    overtime_minutes: float | None = None
    overtime_cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class Tank:
    """A vessel of the syrup room, piped to ``lines``; to all if there are none.

    Where periods have dates, it may begin with ``litres_left`` of the syrup that it ``holds``,
    which is ``ready`` since or at that time and may be kept ``for_line``. It is neither mixed in
    nor drawn from before ``free_from``.
    """

    name: str
    litres: float
    lines: tuple[str, ...] = ()
    holds: str | None = None
    litres_left: float | None = None
    ready: datetime | None = None
    for_line: str | None = None
    free_from: datetime | None = None


@dataclass(frozen=True, kw_only=True)
class Material:
    """In the first ``lead_periods``, only its stock and its deliveries can be used.

    The stock was last ``counted_at`` that time, so what was used before then is in the count.
    In a first period that has begun, ``deliveries_used`` of that period's deliveries are gone.
    """

    name: str
    initial_stock: float = 0.0
    lead_periods: int = 0
    unit: str = ""
    counted_at: datetime | None = None
    deliveries_used: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Recipe:
    """The material in one unit of an item or, if ``item`` names a syrup, in one litre of it.

    The share ``scrap`` of that is used on top.
    """

    item: str
    material: str
    per_unit: float
    scrap: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Delivery:
    material: str
    period: str
    quantity: float


@dataclass(frozen=True, kw_only=True)
class ChangeoverRule:
    """The changeover between two values of an item attribute; ``*`` is any other value.

    ``attribute`` is "Syrup", "Item" or the name of one of the items' attributes. Infinite
    ``minutes`` forbid the changeover. A rule with a ``line`` overrides those without on that line.
    """

    attribute: str
    from_value: str
    to_value: str
    minutes: float
    cost: float | None = None
    line: str | None = None


@dataclass(frozen=True, kw_only=True)
class Pin:
    """Fixes an item's total quantity in a period, the place of one of its lots, or both.

    No ``quantity``: the item has a lot, of any size. Quantity 0: it has no lot or, with a
    ``position``, a setup-only one. Positions count a line's lots in the period from 1.
    No ``line``: any line will do, and the quantity is the total over all. A pin that
    ``is_frozen`` holds a rolled plan's first periods: it belongs to a run, not to the plant's data.

    With a ``position``, ``lot_quantity`` and ``not_before`` are about that one lot. Without one,
    none of the item's lots starts filling before ``not_before``.
    """

    period: str
    item: str
    quantity: float | None = None
    position: int | None = None
    line: str | None = None
    not_before: datetime | None = None
    lot_quantity: float | None = None
    is_frozen: bool = False


@dataclass(frozen=True, kw_only=True)
class Shift:
    """A weekly shift. Monday is weekday 0; an end not after the start is on the next day.

    No ``line``: every line. The line "Syrup room" gives the hours in which syrup is mixed.
    """

    weekday: int
    start_minute: float
    end_minute: float
    line: str | None = None


@dataclass(frozen=True, kw_only=True)
class Downtime:
    start: datetime
    end: datetime
    reason: str = ""
    line: str | None = None


@dataclass(frozen=True, kw_only=True)
class ExtraShift:
    """Hours that are worked once, beside the weekly shifts and on top of any typed capacity.

    No ``line``: every line. ``cost`` is for the whole shift, and is charged as overtime whether
    or not a lot runs in it.
    """

    start: datetime
    end: datetime
    line: str | None = None
    cost: float = 0.0


@dataclass(frozen=True, kw_only=True)
class Order:
    """One line of a customer's order, to be shipped by the midnight that ends the day of ``due``.

    Each unit costs ``late_cost`` for each day that it is late; by default, what its item does.
    """

    number: str
    item: str
    quantity: float
    due: datetime
    customer: str = ""
    late_cost: float | None = None


@dataclass(frozen=True, kw_only=True)
class StockBatch:
    """Finished goods at the start. Only those whose ``status`` is blank or says "free" are used."""

    item: str
    quantity: float
    batch: str = ""
    best_before: datetime | None = None
    status: str = ""


@dataclass(frozen=True, kw_only=True)
class Actual:
    """What a line filled between two plant times. ``order`` is the id of its lot, if that is known.

    ``line`` may be left out where the plant has one.
    """

    line: str | None = None
    item: str
    quantity: float
    start: datetime
    end: datetime
    order: str | None = None


@dataclass(frozen=True, kw_only=True)
class Problem:
    """Everything that a plan depends on. Building one raises ``InputError`` if it is unsound.

    ``demand`` is by item, then period. The changeover matrices are by from-item, then to-item:
    ``math.inf`` forbids a changeover, and ``None`` (or no matrix) leaves minutes to the rules
    and costs to the rules or ``changeover_cost_per_minute``. Their diagonals are not read.

    Without ``lines`` there is one line, and without ``line_items`` every line makes everything.
    With ``tanks``, syrup is mixed in those vessels on the clock, and ``tank_litres`` is not read.
    ``closing_cover`` is the closing stock of items that have none, in periods of mean demand.

    A line may change over to one item ``runs_per_period`` times in a period. Times are those of
    the plant's wall clock. With a ``time_zone`` such as "Europe/Berlin", a night on which the
    clocks change has its true length, and any time but a period's may also carry an offset.

    With ``orders``, ``demand`` is the forecast that they use up. What is left of it is due at each
    period's end or, if ``demand_due`` is "daily", in equal parts on its working days. An item's
    batches in ``stock_on_hand`` replace its initial stock.

    Nothing is planned before ``plan_from``. If that lies within the first period, the period has
    begun: its limits and its demand are still given whole, and the opening values are those of that
    moment. It has mixed ``tanks_so_far``, and a plant with no ``lines`` has the line's
    ``lots_so_far`` and ``busy_minutes`` here. The opening stock includes ``filled_so_far``, which
    lists all that was filled from ``filled_since`` on. ``shipped_so_far`` lists the recent orders
    that have left that stock. A replan keeps the lots that start within ``freeze_hours``.
    """

    items: tuple[Item, ...]
    syrups: tuple[Syrup, ...] = ()
    periods: tuple[Period, ...]
    demand: tuple[tuple[float, ...], ...]
    tank_litres: float | None = None
    changeover_minutes: Matrix | None = None
    changeover_costs: Matrix | None = None
    changeover_rules: tuple[ChangeoverRule, ...] = ()
    carry_over: bool = False
    initial_item: str | None = None
    changeover_cost_per_minute: float | None = None
    combine_changeovers: Literal["sum", "max"] = "sum"
    pins: tuple[Pin, ...] = ()
    shifts: tuple[Shift, ...] = ()
    downtime: tuple[Downtime, ...] = ()
    unit: str = "units"
    currency: str = ""
    lines: tuple[Line, ...] = ()
    line_items: tuple[LineItem, ...] = ()
    line_periods: tuple[LinePeriod, ...] = ()
    tanks: tuple[Tank, ...] = ()
    materials: tuple[Material, ...] = ()
    recipes: tuple[Recipe, ...] = ()
    deliveries: tuple[Delivery, ...] = ()
    closing_cover: float | None = None
    min_lot_within_period: bool = False
    runs_per_period: int = 1
    time_zone: str | None = None
    extra_shifts: tuple[ExtraShift, ...] = ()
    orders: tuple[Order, ...] = ()
    stock_on_hand: tuple[StockBatch, ...] = ()
    demand_due: Literal["period end", "daily"] | None = None
    freeze_hours: float = 24.0
    plan_from: datetime | None = None
    tanks_so_far: int = 0
    lots_so_far: int = 0
    busy_minutes: float = 0.0
    filled_since: datetime | None = None
    filled_so_far: tuple[Actual, ...] = ()
    shipped_so_far: tuple[Order, ...] = ()

    def __post_init__(self) -> None:
        if faults := faults_of(self):
            raise InputError(faults)

    @property
    def has_several_lines(self) -> bool:
        return len(self.lines) > 1

    @property
    def is_dated(self) -> bool:
        """Whether every period has dates, so that the whole plan runs on one clock."""
        return all(period.start and period.end for period in self.periods)

    @property
    def has_begun(self) -> bool:
        """Whether the plan starts within its first period, so that a part of that is over."""
        return minutes_gone(self) > 0

    @property
    def has_days(self) -> bool:
        """Whether some demand is due by the day, and not only by the end of its period."""
        had_orders = self.has_begun and any(item.orders_shipped for item in self.items)
        return bool(self.orders) or had_orders or self.demand_due == "daily"

    @property
    def has_syrup(self) -> bool:
        return any(item.syrup is not None for item in self.items)

    @cached_property
    def arrays(self) -> Arrays:
        """The numbers with rules, shifts and defaults worked in. Internal to the package."""
        return arrays_of(self)
