"""The sheets and columns. The reader, the template, the editor and the docs all follow this."""

from dataclasses import dataclass
from typing import Literal

# A "changeover" is a number or x, a "moment" a date with an optional time, a "clock" a time of day.
Kind = Literal["text", "number", "whole", "changeover", "moment", "clock", "weekday", "yes_no"]
Unit = Literal["", "minutes", "litres", "units", "money", "money per minute"]

ITEMS = "Items"
SYRUPS = "Syrups"
PERIODS = "Periods"
DEMAND = "Demand"
TIMES = "Changeover times"
COSTS = "Changeover costs"
RULES = "Changeover rules"
SETTINGS = "Settings"
PINS = "Pins"
SHIFTS = "Shifts"
DOWNTIME = "Downtime"

CORNER = "From \\ To"
FORBIDDEN = "x"
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
HELP_SHEET = "Help"
RESULT_SHEETS = (
    "Summary",
    "Schedule",
    "Tanks",
    "Stock",
    "Costs",
    "Purchase list",
    "Projected materials",
    "Print lines",
    "Print syrup room",
)


@dataclass(frozen=True)
class Column:
    """A column, or one row of Settings. ``default`` says what a blank means; none: it is needed."""

    name: str
    kind: Kind
    unit: Unit
    help: str
    default: str = ""
    attribute: str = ""

    @property
    def required(self) -> bool:
        return not self.default

    @property
    def field(self) -> str:
        """Its name in ``planner.core.problem``."""
        return self.attribute or self.name.lower().replace(" ", "_")

    @property
    def is_numeric(self) -> bool:
        """Whether an editor's table holds it as floats. Every other column is text."""
        return self.kind in ("number", "whole")

    @property
    def full_help(self) -> str:
        return f"{self.help} " + ("Required." if self.required else f"Blank: {self.default}.")


@dataclass(frozen=True)
class Sheet:
    """A table. With ``cells``, ``columns`` is followed by one such column per period or item."""

    name: str
    help: str
    columns: tuple[Column, ...]
    cells: Column | None = None
    required: bool = False

    def column(self, name: str) -> Column:
        """What the column of that name holds: a period's demand or an attribute, for example."""
        known = (column for column in self.columns if column.name == name)
        return next(known, self.cells or ATTRIBUTE)


ATTRIBUTE = Column(
    "Attribute", "text", "", "A property of the item, such as Pack, for changeover rules.", "none"
)

# fmt: off
SETTING_ROWS = (
    Column("Tank litres", "number", "litres", "What one full syrup tank holds."),
    Column("Carry over", "yes_no", "",
           "yes if the line keeps its setup from one period to the next.", "no"),
    Column("Initial item", "text", "",
           "With Carry over, the item that the line is set up for at the start.", "a clean line"),
    Column("Changeover cost per minute", "number", "money per minute",
           "Prices every changeover that has no cost of its own.", "each needs its own cost"),
    Column("Combine changeovers", "text", "",
           "sum if the rules' changeovers (flavour, pack) follow each other, max if they are done "
           "at the same time.", "sum"),
    Column("Unit", "text", "", "What quantities are counted in, such as cases.", "units"),
    Column("Currency", "text", "", "The symbol shown with costs.", "none"),
)

_FROM_ITEM = Column(CORNER, "text", "", "The item that the line changes from.")

_SHEETS = (
    Sheet(ITEMS, "One row per product: a flavour in a pack. Further columns, such as Pack, are "
          "attributes for the changeover rules.", (
        Column("Item", "text", "", "The product's name or code.", attribute="name"),
        Column("Syrup", "text", "", "Its syrup, as named in Syrups.", "no syrup and no tank"),
        Column("Minutes per unit", "number", "minutes", "Line time to fill one unit."),
        Column("Syrup per unit", "number", "litres", "Litres of syrup in one unit.",
               "allowed only without a syrup"),
        Column("Holding cost", "number", "money", "Cost of one unit in stock at a period's end."),
        Column("Backorder cost", "number", "money", "Cost of one unit owed at a period's end."),
        Column("Initial stock", "number", "units", "Units in stock at the start.", "0"),
        Column("Initial backorder", "number", "units", "Units already owed at the start.", "0"),
        Column("Min lot", "number", "units", "The least to make after a changeover or startup.",
               "0"),
        Column("Lot multiple", "number", "units",
               "Lots are whole multiples of this: 1 for whole cases, 120 for pallets of 120.",
               "any quantity"),
        Column("Startup minutes", "number", "minutes", "Time to start it on a clean line.", "0"),
        Column("Startup cost", "number", "money", "Cost to start it on a clean line.", "0"),
        Column("Safety stock", "number", "units", "Stock wanted at each period's end.", "0"),
        Column("Safety cost", "number", "money",
               "Cost of each unit under the safety stock at a period's end.", "0"),
    ), required=True),
    Sheet(SYRUPS, "One row per syrup.", (
        Column("Syrup", "text", "", "The syrup's name.", attribute="name"),
        Column("Min litres", "number", "litres", "The least that a tank of it can be mixed with."),
    ), required=True),
    Sheet(PERIODS, "One row per planning period, usually a week, in order.", (
        Column("Period", "text", "", "A label, a number or a date.", attribute="name"),
        Column("Capacity minutes", "number", "minutes",
               "Line time for filling and changeovers.", "what Shifts less Downtime give"),
        Column("Max tanks", "whole", "", "How many tanks of syrup can be mixed in the period."),
        Column("Max lots", "whole", "", "How many lots can be set up in the period.", "Max tanks"),
        Column("Overtime minutes", "number", "minutes", "Extra line time that can be bought.", "0"),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute of overtime.", "0"),
        Column("Start", "moment", "", "The first day, as 2026-11-02, with a time if need be.",
               "no dates"),
        Column("End", "moment", "", "The last day, included, or the date and time it ends.",
               "the next period's Start"),
    ), required=True),
    Sheet(DEMAND, "One row per item and one column per period.", (
        Column("Item", "text", "", "An item, as named in Items."),
    ), Column("Quantity", "number", "units", "Units due by the end of this period.", "0"),
        required=True),
    Sheet(TIMES, "Minutes to change from the row's item to the column's. Changeover rules can "
          "stand in for it.", (_FROM_ITEM,),
        Column("Minutes", "changeover", "minutes",
               "Minutes to change to this item: 0 for none, x if forbidden.",
               "what Changeover rules give"), required=True),
    Sheet(COSTS, "Cost to change from the row's item to the column's.", (_FROM_ITEM,),
        Column("Cost", "changeover", "money", "Cost to change to this item: x if forbidden.",
               "the rule's cost, or minutes × Changeover cost per minute")),
    Sheet(RULES, "Changeovers by flavour, pack or another attribute. The most specific row of an "
          "attribute wins, and a matrix cell overrides the rules.", (
        Column("Attribute", "text", "", "Syrup, Item, or a further column of Items such as Pack."),
        Column("From", "text", "", "The value before; * is any other.", attribute="from_value"),
        Column("To", "text", "", "The value after; * is any other.", attribute="to_value"),
        Column("Minutes", "changeover", "minutes", "Minutes of the change: x if forbidden."),
        Column("Cost", "changeover", "money", "Cost of the change.",
               "minutes × Changeover cost per minute"),
    )),
    Sheet(SETTINGS, "Values for the whole plant.", (
        Column("Setting", "text", "", "The setting's name."),
        Column("Value", "text", "", "The setting's value.", "the setting's default"),
    ), required=True),
    Sheet(PINS, "Decisions that every plan must keep.", (
        Column("Period", "text", "", "A period, as named in Periods."),
        Column("Item", "text", "", "An item, as named in Items."),
        Column("Quantity", "number", "units", "Units to make in the period: 0 for not made.",
               "made, in any quantity"),
        Column("Position", "whole", "", "The lot's place in the period, from 1.", "any place"),
    )),
    Sheet(SHIFTS, "The weekly shifts. They put lots on the clock, and need the periods' dates.", (
        Column("Day", "weekday", "", "The day it starts: Monday, or a range such as Mon-Fri.",
               attribute="weekday"),
        Column("From", "clock", "", "When it starts, as 06:00.", attribute="start_minute"),
        Column("To", "clock", "", "When it ends: up to 24:00, or on the next day if not after "
               "From.", attribute="end_minute"),
    )),
    Sheet(DOWNTIME, "Holidays and maintenance, taken out of the shifts.", (
        Column("From", "moment", "", "The first day, or a date and time.", attribute="start"),
        Column("To", "moment", "", "The last day, included, or a date and time.", attribute="end"),
        Column("Reason", "text", "", "Why the line stands still.", "none"),
    )),
)
# fmt: on

SHEETS: dict[str, Sheet] = {sheet.name: sheet for sheet in _SHEETS}
CROSS_SHEETS = (DEMAND, TIMES, COSTS)

_ITEM, _PERIOD = (Column(name, "text", "", "") for name in ("Item", "Period"))
_PAIR = tuple(Column(name, "text", "", "") for name in ("From", "To"))
_QUANTITY, _MINUTES, _COST = (SHEETS[name].column("") for name in CROSS_SHEETS)

# The same tables with one value a row: the row's label, the column's label, then the values.
LONG_FORMS: dict[str, tuple[Column, ...]] = {
    DEMAND: (_ITEM, _PERIOD, _QUANTITY),
    TIMES: (*_PAIR, _MINUTES, _COST),
    COSTS: (*_PAIR, _COST),
}
PLAN_COLUMNS = (
    _PERIOD,
    _ITEM,
    Column("Quantity", "number", "units", "Units to make; 0 is a setup only."),
)
