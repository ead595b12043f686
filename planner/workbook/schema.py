"""The sheets and columns. The reader, the template, the editor and the docs all follow this."""

from dataclasses import fields, replace
from typing import get_args, get_type_hints

from planner.core.columns import (
    ANY_LINE,
    FROM_ITEM,
    ITEM,
    LINE,
    NOT_BEFORE,
    PAIR,
    PERIOD,
    Topic,
    field_of_sheet,
)
from planner.core.columns import ATTRIBUTE as ATTRIBUTE
from planner.core.columns import TOPICS as TOPICS
from planner.core.columns import Column as Column
from planner.core.columns import Sheet as Sheet
from planner.core.columns import Unit as Unit
from planner.core.problem import Problem
from planner.core.rules import RULES as PLANT_RULES
from planner.core.rules.begun_period import FILLING_COLUMNS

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
EXTRA_SHIFTS = "Extra shifts"
LINES = "Lines"
LINE_ITEMS = "Line items"
LINE_PERIODS = "Line periods"
LINE_CHANGEOVERS = "Line changeovers"
TANKS = "Syrup tanks"
MATERIALS = "Materials"
RECIPES = "Recipes"
DELIVERIES = "Deliveries"
ORDERS = "Orders"
STOCK_ON_HAND = "Stock on hand"
FILLED_SO_FAR = "Filled so far"
SHIPPED_SO_FAR = "Shipped so far"
ACTUALS = "Actuals"  # only a replan reads it, so it is not among the SHEETS of a problem

CORNER = FROM_ITEM.name
FORBIDDEN = "x"
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")
PRODUCTION_ORDER = "Production order"  # the heading of a lot's id
HELP_SHEET = "Help"
RESULT_SHEETS = (
    "Summary",
    "Schedule",
    "Orders served",
    "Tanks",
    "Stock",
    "Costs",
    "Purchase list",
    "Projected materials",
    "Print lines",
    "Print syrup room",
    "Print overview",
)

# fmt: off
_SHEET_ORDER = (
    ITEMS, SYRUPS, PERIODS, DEMAND, ORDERS, STOCK_ON_HAND, TIMES, COSTS, RULES, SETTINGS, PINS,
    SHIFTS, DOWNTIME, EXTRA_SHIFTS, LINES, LINE_ITEMS, LINE_PERIODS, LINE_CHANGEOVERS, TANKS,
    MATERIALS, RECIPES, DELIVERIES, FILLED_SO_FAR, SHIPPED_SO_FAR,
)
# What belongs to no rule. The modules in ``planner.core.rules`` declare the rest.
_BASE_SETTINGS = (
    Column("Unit", "text", "", "What quantities are counted in, such as cases.", "units"),
    Column("Currency", "text", "", "The symbol shown with costs.", "none"),
)
_BASE_SHEETS = (
    Sheet(ITEMS, "One row per product: a flavour in a pack. Further columns, such as Pack, are "
          "attributes for the changeover rules.", (
        Column("Item", "text", "", "The product's name or code.", attribute="name"),
        Column("Minutes per unit", "number", "minutes", "Line time to fill one unit.",
               unless="Line items gives it"),
    ), required=True),
    Sheet(SYRUPS, "One row per syrup.", (
        Column("Syrup", "text", "", "The syrup's name.", attribute="name"),
    ), required=True),
    Sheet(PERIODS, "One row per planning period, usually a week, in order.", (
        Column("Period", "text", "", "A label, a number or a date.", attribute="name"),
        Column("Start", "moment", "", "The first day, as 2026-11-02, with a time if need be.",
               "no dates"),
        Column("End", "moment", "", "The last day, included, or the date and time it ends.",
               "the next period's Start"),
    ), required=True),
    Sheet(DEMAND, "One row per item and one column per period.", (ITEM,),
        Column("Quantity", "number", "units", "Units due by the end of this period.", "0"),
        required=True),
    Sheet(SETTINGS, "Values for the whole plant.", (
        Column("Setting", "text", "", "The setting's name."),
        Column("Value", "text", "", "The setting's value.", "the setting's default"),
    ), required=True),
    Sheet(LINES, "One row per filling line. Without any, there is one line.", (
        Column("Line", "text", "", "The line's name.", attribute="name"),
        Column("Efficiency", "number", "efficiency", "The share of its rated speed that it "
               "reaches, as 0.85 or 85%. Filling takes Minutes per unit over it.", "100%",
               topic=Topic.EFFICIENCY),
    ), topic=Topic.SEVERAL_LINES),
)
# fmt: on

CROSS_SHEETS = (DEMAND, TIMES, COSTS)
# The lists in which every row counts, even one that repeats another.
ORDERS_AND_STOCK = (ORDERS, STOCK_ON_HAND)
FILLINGS = (ACTUALS, FILLED_SO_FAR)
# What a replan writes of the time before its start. They have the columns of Actuals and Orders.
PAST_SHEETS = (FILLED_SO_FAR, SHIPPED_SO_FAR)
ITEM_LISTS = (*ORDERS_AND_STOCK, ACTUALS, *PAST_SHEETS)
# The field of a ``Problem`` that holds each table's records.
RECORD_FIELDS = {
    name: field_of_sheet(name)
    for name in _SHEET_ORDER
    if name not in (*CROSS_SHEETS, SETTINGS, LINE_CHANGEOVERS)
}
RECORD_TYPES = {
    name: get_args(get_type_hints(Problem)[field])[0] for name, field in RECORD_FIELDS.items()
}


def _all_columns(sheet: str, own: tuple[Column, ...], record_type: type) -> tuple[Column, ...]:
    """Return a sheet's own columns and those that rules add, in the order of their fields."""
    added = (column for rule in PLANT_RULES for column in rule.columns.get(sheet, ()))
    order = [field.name for field in fields(record_type)]
    return tuple(sorted((*own, *added), key=lambda column: order.index(column.field)))


def _all_sheets() -> dict[str, Sheet]:
    sheets = {}
    for sheet in (*_BASE_SHEETS, *(sheet for rule in PLANT_RULES for sheet in rule.sheets)):
        if record_type := RECORD_TYPES.get(sheet.name):
            sheet = replace(sheet, columns=_all_columns(sheet.name, sheet.columns, record_type))
        sheets[sheet.name] = sheet
    return {name: sheets[name] for name in sorted(sheets, key=_SHEET_ORDER.index)}


SHEETS = _all_sheets()
SETTING_ROWS = _all_columns(SETTINGS, _BASE_SETTINGS, Problem)
# The columns of Items for planning by the day. Older plants may have attributes of these names.
DAY_COLUMNS = tuple(
    column
    for column in SHEETS[ITEMS].columns
    if column.topic in (Topic.ORDERS, Topic.STOCK_ON_HAND)
)
EVERY_COLUMN = (*SETTING_ROWS, *(column for sheet in SHEETS.values() for column in sheet.columns))
# What a replan writes. Only the exact name stands for one, so no planner's own column does.
BEGUN_COLUMNS = frozenset(column for column in EVERY_COLUMN if column.topic == Topic.REPLAN)
# By table, the fields that a planner types to say how things stand when a problem starts.
OPENING_FIELDS = {
    ITEMS: ("initial_stock", "initial_backorder"),
    SYRUPS: (),
    MATERIALS: ("initial_stock",),
    LINES: ("initial_item", "hours_since_cleaning", "hours_standing"),
    TANKS: ("holds", "litres_left", "ready", "for_line"),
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
    EXTRA_SHIFTS: ("From", "To", "Line"),
    LINE_ITEMS: ("Line", "Item"),
    LINE_PERIODS: ("Line", "Period"),
    LINE_CHANGEOVERS: ("Line", "From", "To"),
    RECIPES: ("Item", "Material"),
    DELIVERIES: ("Material", "Period"),
    ORDERS: ("Order", "Item", "Due"),
    STOCK_ON_HAND: ("Item", "Batch", "Best before", "Status"),
    FILLED_SO_FAR: ("Line", "Item", "From"),
    SHIPPED_SO_FAR: ("Order", "Item", "Due"),
}
# The table whose rows are the columns of each cross table. Its rows are always the items.
ACROSS = {DEMAND: PERIODS, TIMES: ITEMS, COSTS: ITEMS}

_QUANTITY, _MINUTES, _COST = (SHEETS[name].column("") for name in CROSS_SHEETS)

# The same tables with one value a row: the row's label, the column's label, then the values.
LONG_FORMS: dict[str, tuple[Column, ...]] = {
    DEMAND: (ITEM, PERIOD, _QUANTITY),
    TIMES: (*PAIR, _MINUTES, _COST, ANY_LINE),
    COSTS: (*PAIR, _COST, ANY_LINE),
    LINE_CHANGEOVERS: (*PAIR, _MINUTES, _COST, LINE),
}
ACTUALS_SHEET = Sheet(ACTUALS, "What the lines filled, and when.", FILLING_COLUMNS)
# A shop floor's list may have the days in columns of their own.
ACTUALS_IN_FILES = (
    *FILLING_COLUMNS,
    Column("Date", "moment", "", "The day of From.", "From has it"),
    Column("End date", "moment", "", "The day of To.", "the day of From, or the next"),
)
LEFT_TO_FILL = "Left to fill"
PLAN_COLUMNS = (
    PERIOD,
    ITEM,
    Column("Quantity", "number", "units", "Units to make; 0 is a setup only."),
    Column("Line", "text", "", "The line that makes it.", "the only line that can"),
    NOT_BEFORE,
    Column(PRODUCTION_ORDER, "text", "", "The lot's id.", "a new id"),
    Column(LEFT_TO_FILL, "number", "units", "What is left of a running lot.", "the Quantity"),
)
