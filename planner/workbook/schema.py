"""The sheets and columns. The reader, the template, the editor and the docs all follow this."""

from planner.core.columns import ATTRIBUTE as ATTRIBUTE
from planner.core.columns import Column as Column
from planner.core.columns import Sheet as Sheet
from planner.core.columns import Unit as Unit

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
LINES = "Lines"
LINE_ITEMS = "Line items"
LINE_PERIODS = "Line periods"
LINE_CHANGEOVERS = "Line changeovers"
TANKS = "Syrup tanks"
MATERIALS = "Materials"
RECIPES = "Recipes"
DELIVERIES = "Deliveries"

TOPICS = {
    "Several lines": "Each line has its own items, speeds, hours and changeovers.",
    "Syrup room": "Tanks on the clock: syrup takes time to mix and does not keep.",
    "Cleaning": "A line stops to be cleaned after some hours of filling.",
    "Materials": "Preforms, caps and concentrate limit the plan, and give a purchase list.",
    "Warehouse": "Stock must fit the space.",
    "Stock limits": "No more stock than sells while fresh, and some left at the end.",
    "Lot rules": "A cost for each unit made, and minimum lots within a period.",
}
_LINES, _ROOM, _CLEANING, _MATERIALS, _WAREHOUSE, _STOCK, _LOTS = TOPICS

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

# fmt: off
_NO_COUNTED_TANKS = "no item has a syrup, or Syrup tanks lists the tanks"

SETTING_ROWS = (
    Column("Tank litres", "number", "litres", "What one full syrup tank holds.",
           unless=_NO_COUNTED_TANKS),
    Column("Carry over", "yes_no", "",
           "yes if the line keeps its setup from one period to the next.", "no"),
    Column("Initial item", "text", "",
           "With Carry over, the item that the line is set up for at the start.", "a clean line",
           refers_to=(ITEMS,)),
    Column("Changeover cost per minute", "number", "money per minute",
           "Prices every changeover that has no cost of its own.", "each needs its own cost"),
    Column("Combine changeovers", "text", "",
           "sum if the rules' changeovers (flavour, pack) follow each other, max if they are done "
           "at the same time.", "sum"),
    Column("Unit", "text", "", "What quantities are counted in, such as cases.", "units"),
    Column("Currency", "text", "", "The symbol shown with costs.", "none"),
    Column("Closing cover", "number", "periods", "Stock wanted at the end, in periods of mean "
           "demand, for items with no Closing stock.", "none", topic=_STOCK),
    Column("Min lot within period", "yes_no", "", "yes if a run's continuation in the next period "
           "does not count toward its Min lot.", "no", topic=_LOTS),
)

_FROM_ITEM = Column(CORNER, "text", "", "The item that the line changes from.")
_LINE = Column("Line", "text", "", "A line, as named in Lines.", refers_to=(LINES,))
_ANY_LINE = Column("Line", "text", "", "A line, as named in Lines.", "every line", topic=_LINES,
                   refers_to=(LINES,))
_LINE_OR_ROOM = Column("Line", "text", "", "A line, or Syrup room for the hours of mixing.",
                       "every line", topic=_LINES, refers_to=(LINES,))
_ITEM = Column("Item", "text", "", "An item, as named in Items.", refers_to=(ITEMS,))
_PERIOD = Column("Period", "text", "", "A period, as named in Periods.", refers_to=(PERIODS,))
_MATERIAL = Column("Material", "text", "", "A material, as named in Materials.",
                   refers_to=(MATERIALS,))
_PAIR = (
    Column("From", "text", "", "The item that the line changes from.", refers_to=(ITEMS,)),
    Column("To", "text", "", "The item that it changes to.", refers_to=(ITEMS,)),
)
_AS_ITEMS, _AS_PERIODS = "the value in Items", "the value in Periods"

_SHEETS = (
    Sheet(ITEMS, "One row per product: a flavour in a pack. Further columns, such as Pack, are "
          "attributes for the changeover rules.", (
        Column("Item", "text", "", "The product's name or code.", attribute="name"),
        Column("Syrup", "text", "", "Its syrup, as named in Syrups.", "no syrup and no tank",
               refers_to=(SYRUPS,)),
        Column("Minutes per unit", "number", "minutes", "Line time to fill one unit.",
               unless="Line items gives it"),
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
        Column("Unit cost", "number", "money", "Cost of making one unit.", "0", topic=_LOTS),
        Column("Space per unit", "number", "", "Warehouse space that one unit takes.", "1",
               topic=_WAREHOUSE),
        Column("Max cover", "number", "periods",
               "Stock should not exceed the demand of this many periods to come.", "no limit",
               topic=_STOCK),
        Column("Excess cost", "number", "money", "Cost of each unit above Max cover at a period's "
               "end.", "the backorder cost", topic=_STOCK),
        Column("Closing stock", "number", "units", "Stock wanted at the end of the last period.",
               "what Closing cover gives", topic=_STOCK),
        Column("Closing cost", "number", "money", "Cost of each unit missing from Closing stock.",
               "half the backorder cost", topic=_STOCK),
    ), required=True),
    Sheet(SYRUPS, "One row per syrup.", (
        Column("Syrup", "text", "", "The syrup's name.", attribute="name"),
        Column("Min litres", "number", "litres", "The least that a tank of it can be mixed with."),
        Column("Mixing minutes", "number", "minutes",
               "Time to mix a batch, with rinsing and the lab's release.", "0", topic=_ROOM),
        Column("Keeps hours", "number", "hours", "A batch must be empty this long after it is "
               "ready.", "it keeps", topic=_ROOM),
    ), required=True),
    Sheet(PERIODS, "One row per planning period, usually a week, in order.", (
        Column("Period", "text", "", "A label, a number or a date.", attribute="name"),
        Column("Capacity minutes", "number", "minutes",
               "Line time for filling and changeovers.", "what Shifts less Downtime give"),
        Column("Max tanks", "whole", "", "How many tanks of syrup can be mixed in the period.",
               unless=_NO_COUNTED_TANKS),
        Column("Max lots", "whole", "", "How many lots a line can set up in the period.",
               "Max tanks, if any"),
        Column("Overtime minutes", "number", "minutes", "Extra line time that can be bought.", "0"),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute of overtime.", "0"),
        Column("Start", "moment", "", "The first day, as 2026-11-02, with a time if need be.",
               "no dates"),
        Column("End", "moment", "", "The last day, included, or the date and time it ends.",
               "the next period's Start"),
        Column("Warehouse space", "number", "", "The space for stock at the period's end.",
               "no limit", topic=_WAREHOUSE),
        Column("Overflow cost", "number", "money", "Cost of each unit of space above it.",
               "stock must fit", topic=_WAREHOUSE),
    ), required=True),
    Sheet(DEMAND, "One row per item and one column per period.", (_ITEM,),
        Column("Quantity", "number", "units", "Units due by the end of this period.", "0"),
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
        _ANY_LINE,
    )),
    Sheet(SETTINGS, "Values for the whole plant.", (
        Column("Setting", "text", "", "The setting's name."),
        Column("Value", "text", "", "The setting's value.", "the setting's default"),
    ), required=True),
    Sheet(PINS, "Decisions that every plan must keep.", (
        _PERIOD,
        _ITEM,
        Column("Quantity", "number", "units", "Units to make in the period: 0 for not made.",
               "a lot of any size, which may be a setup only"),
        Column("Position", "whole", "", "The lot's place in the period, from 1.", "any place"),
        Column("Line", "text", "", "The line that makes it.",
               "any line, and Quantity is the total", topic=_LINES, refers_to=(LINES,)),
    )),
    Sheet(SHIFTS, "The weekly shifts. They put lots on the clock, and need the periods' dates.", (
        Column("Day", "weekday", "", "The day it starts: Monday, or a range such as Mon-Fri.",
               attribute="weekday"),
        Column("From", "clock", "", "When it starts, as 06:00.", attribute="start_minute"),
        Column("To", "clock", "", "When it ends: up to 24:00, or on the next day if not after "
               "From.", attribute="end_minute"),
        _LINE_OR_ROOM,
    )),
    Sheet(DOWNTIME, "Holidays and maintenance, taken out of the shifts.", (
        Column("From", "moment", "", "The first day, or a date and time.", attribute="start"),
        Column("To", "moment", "", "The last day, included, or a date and time.", attribute="end"),
        Column("Reason", "text", "", "Why the line stands still.", "none"),
        _LINE_OR_ROOM,
    )),
    Sheet(LINES, "One row per filling line. Without any, there is one line.", (
        Column("Line", "text", "", "The line's name.", attribute="name"),
        Column("Initial item", "text", "", "With Carry over, the item that it is set up for at "
               "the start.", "a clean line", refers_to=(ITEMS,)),
        Column("Clean every hours", "number", "hours", "Hours of filling between cleanings.",
               "no cleaning", topic=_CLEANING),
        Column("Cleaning minutes", "number", "minutes", "Time of a cleaning.", "0",
               topic=_CLEANING),
        Column("Cleaning cost", "number", "money", "Cost of a cleaning.", "0", topic=_CLEANING),
    ), topic=_LINES),
    Sheet(LINE_ITEMS, "A row says that the line can make the item. Without any, every line makes "
          "everything.", (
        _LINE,
        _ITEM,
        Column("Minutes per unit", "number", "minutes", "Time to fill one unit.", _AS_ITEMS),
        Column("Unit cost", "number", "money", "Cost of making one unit.", _AS_ITEMS),
        Column("Min lot", "number", "units", "The least to make after a changeover.", _AS_ITEMS),
        Column("Startup minutes", "number", "minutes", "Time to start it.", _AS_ITEMS),
        Column("Startup cost", "number", "money", "Cost to start it.", _AS_ITEMS),
    ), topic=_LINES),
    Sheet(LINE_PERIODS, "Where a line differs from Periods, which holds for each line.", (
        _LINE,
        _PERIOD,
        Column("Capacity minutes", "number", "minutes", "The line's time.", _AS_PERIODS),
        Column("Max lots", "whole", "", "How many lots it can set up.", _AS_PERIODS),
        Column("Overtime minutes", "number", "minutes", "Time that can be bought.", _AS_PERIODS),
        Column("Overtime cost", "number", "money per minute", "Cost of a minute.", _AS_PERIODS),
    ), topic=_LINES),
    Sheet(LINE_CHANGEOVERS, "A line's own changeovers. They override the matrices and the rules.", (
        _LINE,
        *_PAIR,
        Column("Minutes", "changeover", "minutes", "Minutes of the change: x if forbidden.",
               "what the matrix or the rules give"),
        Column("Cost", "changeover", "money", "Cost of the change.",
               "the matrix's cost, or minutes × Changeover cost per minute"),
    ), topic=_LINES),
    Sheet(TANKS, "One row per vessel. With them, batches of syrup are planned on the clock.", (
        Column("Tank", "text", "", "The tank's name.", attribute="name"),
        Column("Litres", "number", "litres", "What it holds."),
        Column("Lines", "text", "", "The lines it is piped to, separated by commas.", "all",
               refers_to=(LINES,)),
    ), topic=_ROOM),
    Sheet(MATERIALS, "One row per material that is bought.", (
        Column("Material", "text", "", "The material's name or code.", attribute="name"),
        Column("Initial stock", "number", "material", "What is in stock at the start.", "0"),
        Column("Lead periods", "whole", "periods", "For this many periods, only the stock and "
               "Deliveries can be used.", "0"),
        Column("Unit", "text", "", "What it is counted in, such as kg.", "none"),
    ), topic=_MATERIALS),
    Sheet(RECIPES, "The materials in each item or syrup.", (
        Column("Item", "text", "", "An item, or a syrup.", refers_to=(ITEMS, SYRUPS)),
        _MATERIAL,
        Column("Per unit", "number", "material", "How much of it goes into one unit of the item, "
               "or one litre of the syrup."),
    ), topic=_MATERIALS),
    Sheet(DELIVERIES, "Materials on order. They can be used in the period in which they come.", (
        _MATERIAL,
        _PERIOD,
        Column("Quantity", "number", "material", "How much comes."),
    ), topic=_MATERIALS),
)
# fmt: on

SHEETS: dict[str, Sheet] = {sheet.name: sheet for sheet in _SHEETS}
CROSS_SHEETS = (DEMAND, TIMES, COSTS)
# The field of a ``Problem`` that holds each table's records.
RECORD_FIELDS = {
    name: "tanks" if name == TANKS else name.lower().replace(" ", "_")
    for name in SHEETS
    if name not in (*CROSS_SHEETS, SETTINGS, LINE_CHANGEOVERS)
}
# The column that names the rows of each table that others refer to.
LISTS = {
    name: SHEETS[name].columns[0].name for name in (ITEMS, SYRUPS, PERIODS, LINES, TANKS, MATERIALS)
}
# The columns that tell a table's rows apart.
KEYS = {name: (column,) for name, column in LISTS.items()} | {
    RULES: ("Attribute", "From", "To", "Line"),
    PINS: ("Period", "Item", "Line"),
    SHIFTS: ("Day", "From", "To", "Line"),
    DOWNTIME: ("From", "To", "Line"),
    LINE_ITEMS: ("Line", "Item"),
    LINE_PERIODS: ("Line", "Period"),
    LINE_CHANGEOVERS: ("Line", "From", "To"),
    RECIPES: ("Item", "Material"),
    DELIVERIES: ("Material", "Period"),
}
# The table whose rows are the columns of each cross table. Its rows are always the items.
ACROSS = {DEMAND: PERIODS, TIMES: ITEMS, COSTS: ITEMS}

_QUANTITY, _MINUTES, _COST = (SHEETS[name].column("") for name in CROSS_SHEETS)

# The same tables with one value a row: the row's label, the column's label, then the values.
LONG_FORMS: dict[str, tuple[Column, ...]] = {
    DEMAND: (_ITEM, _PERIOD, _QUANTITY),
    TIMES: (*_PAIR, _MINUTES, _COST, _ANY_LINE),
    COSTS: (*_PAIR, _COST, _ANY_LINE),
    LINE_CHANGEOVERS: (*_PAIR, _MINUTES, _COST, _LINE),
}
PLAN_COLUMNS = (
    _PERIOD,
    _ITEM,
    Column("Quantity", "number", "units", "Units to make; 0 is a setup only."),
    Column("Line", "text", "", "The line that makes it.", "the only line that can"),
)
