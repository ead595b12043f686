"""What describes a sheet and a column, and the columns that several sheets share."""

from dataclasses import dataclass
from typing import Literal

# A "changeover" is a number or x, a "moment" a date with an optional time, a "clock" a time of day.
Kind = Literal["text", "number", "whole", "changeover", "moment", "clock", "weekday", "yes_no"]
# "units" are the items' own, and "material" is whatever the row's material is counted in. An
# "efficiency" and "scrap" are shares, which may be typed as percentages.
Unit = Literal[
    "", "minutes", "hours", "days", "periods", "litres", "units", "material", "money",
    "money per minute", "efficiency", "scrap",
]  # fmt: skip


class Topic:
    """The groups of sheets and columns that only a plant which uses them is shown."""

    SEVERAL_LINES = "Several lines"
    ROOM = "Syrup room"
    CLEANING = "Cleaning"
    MATERIALS = "Materials"
    EFFICIENCY = "Efficiency"
    SCRAP = "Scrap"
    WAREHOUSE = "Warehouse"
    STOCK_LIMITS = "Stock limits"
    LOT_RULES = "Lot rules"
    CLOCK = "Dates and times"
    OPENING = "Tanks and lines at the start"
    ORDERS = "Orders by the day"
    STOCK_ON_HAND = "Stock on hand"
    FREEZE = "Freeze"
    REPLAN = "A period that has begun"


TOPICS = {
    Topic.SEVERAL_LINES: "Each line has its own items, speeds, hours and changeovers.",
    Topic.ROOM: "Tanks on the clock: syrup takes time to mix and does not keep.",
    Topic.CLEANING: "A line stops to be cleaned after some hours of filling.",
    Topic.MATERIALS: "Preforms, caps and concentrate limit the plan, and give a purchase list.",
    Topic.EFFICIENCY: "A line fills at a share of its rated speed.",
    Topic.SCRAP: "More of a material is used than ends up in the product.",
    Topic.WAREHOUSE: "Stock must fit the space.",
    Topic.STOCK_LIMITS: "No more stock than sells while fresh, and some left at the end.",
    Topic.LOT_RULES: "A cost for each unit made, minimum lots within a period, and repeated runs.",
    Topic.CLOCK: "One-off shifts, start times for lots, and the plant's time zone.",
    Topic.OPENING: "Syrup that is in the tanks, and the hours since each line was cleaned.",
    Topic.ORDERS: "Customers' orders ship on their day, and use up the forecast.",
    Topic.STOCK_ON_HAND: "Finished goods by batch, with best-before dates and a status.",
    Topic.FREEZE: "The hours ahead in which a replan changes no lot.",
    Topic.REPLAN: "How far the first period has come. A replan fills this in.",
}


@dataclass(frozen=True)
class Column:
    """A column, or one row of Settings. ``default`` says what a blank means.

    With no default it is needed, ``unless`` that holds. A ``topic`` keeps it out of the sight of
    planners who do not use it. ``refers_to`` are the sheets whose rows it names.
    """

    name: str
    kind: Kind
    unit: Unit
    help: str
    default: str = ""
    attribute: str = ""
    unless: str = ""
    topic: str = ""
    refers_to: tuple[str, ...] = ()

    @property
    def required(self) -> bool:
        return not self.default

    @property
    def field(self) -> str:
        """Its name in ``planner.core.problem``."""
        return self.attribute or self.name.lower().replace(" ", "_")

    @property
    def is_numeric(self) -> bool:
        return self.kind in ("number", "whole")

    @property
    def takes_numbers(self) -> bool:
        return self.is_numeric or self.kind == "changeover"

    @property
    def full_help(self) -> str:
        needed = f"Required, unless {self.unless}." if self.unless else "Required."
        return f"{self.help} " + (needed if self.required else f"Blank: {self.default}.")


@dataclass(frozen=True)
class Sheet:
    """A table. With ``cells``, ``columns`` is followed by one such column per period or item."""

    name: str
    help: str
    columns: tuple[Column, ...]
    cells: Column | None = None
    required: bool = False
    topic: str = ""

    def column(self, name: str) -> Column:
        """What the column of that name holds: a period's demand or an attribute, for example."""
        known = (column for column in self.columns if column.name == name)
        return next(known, self.cells or ATTRIBUTE)


def field_of_sheet(sheet: str) -> str:
    """Return the field of a ``Problem`` that holds a sheet's records."""
    return "tanks" if sheet == "Syrup tanks" else sheet.lower().replace(" ", "_")


ATTRIBUTE = Column(
    "Attribute", "text", "", "A property of the item, such as Pack, for changeover rules.", "none"
)
# fmt: off
FROM_ITEM = Column("From \\ To", "text", "", "The item that the line changes from.")
LINE = Column("Line", "text", "", "A line, as named in Lines.", refers_to=("Lines",))
ANY_LINE = Column("Line", "text", "", "A line, as named in Lines.", "every line",
                  topic=Topic.SEVERAL_LINES, refers_to=("Lines",))
LINE_OR_ROOM = Column("Line", "text", "", "A line, or Syrup room for the hours of mixing.",
                      "every line", topic=Topic.SEVERAL_LINES, refers_to=("Lines",))
ITEM = Column("Item", "text", "", "An item, as named in Items.", refers_to=("Items",))
PERIOD = Column("Period", "text", "", "A period, as named in Periods.", refers_to=("Periods",))
PAIR = (
    Column("From", "text", "", "The item that the line changes from.", refers_to=("Items",)),
    Column("To", "text", "", "The item that it changes to.", refers_to=("Items",)),
)
NOT_BEFORE = Column("Not before", "moment", "", "The lot's filling starts no sooner than this date "
                    "and time.", "as soon as the line is free", topic=Topic.CLOCK)
# fmt: on
