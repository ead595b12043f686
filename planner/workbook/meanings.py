"""What a planner can say that a file's table is, that a column means, and that its unit is."""

import re

from planner.workbook import schema
from planner.workbook.schema import SHEETS, Column

LEAVE_OUT = "Do not use it"
NOT_NEEDED = "Not needed"  # unlike a column that was set aside, it is checked in every file
KEEP = "Keep it as an attribute"
COUNT, LEAVE_ROWS_OUT = "Count those rows", "Leave those rows out"

# The roles of columns that are no column of the table, but say how to read its rows.
FILTER = "Which rows count"
ROW_UNIT = "Unit of each row"
YEAR = "Year"
DELIVERED, UNAVAILABLE = TAKEN_OFF = ("Already delivered", "Not available")
FROM_TIME, TO_TIME = "Time of From", "Time of To"
VALID_FROM, VALID_TO = "Valid from", "Valid to"
BEST_BEFORE = "Best before"
PER_PALLET = "Units per pallet"

# The sheets of the past have the columns of others, so nothing but their own names stands for them.
TABLES = (*(name for name in SHEETS if name not in schema.PAST_SHEETS), schema.ACTUALS)
VALUES = "The values"  # stands for all the columns of figures in a wide table

BASE_QUANTITY = Column("Base quantity", "number", "", "The units that Per unit is for.", "1")
MATERIAL_UNIT = Column("Unit", "text", "", "What the quantity is counted in.", "the material's")
LEAD_DAYS = Column("Lead days", "number", "days", "The lead time in days.", "Lead periods")
_FURTHER_COLUMNS = {
    schema.MATERIALS: (LEAD_DAYS,),
    schema.RECIPES: (MATERIAL_UNIT, BASE_QUANTITY),
    schema.DELIVERIES: (MATERIAL_UNIT,),
}
_VALIDITY = (VALID_FROM, VALID_TO)
_ROLES = {
    schema.ITEMS: (BEST_BEFORE, PER_PALLET),
    schema.DEMAND: (DELIVERED, YEAR),
    schema.ORDERS: (DELIVERED,),
    schema.PINS: (DELIVERED, YEAR),
    schema.DELIVERIES: (DELIVERED, YEAR),
    schema.STOCK_ON_HAND: (UNAVAILABLE,),
    schema.MATERIALS: (UNAVAILABLE, BEST_BEFORE),
    schema.DOWNTIME: (FROM_TIME, TO_TIME),
    schema.EXTRA_SHIFTS: (FROM_TIME, TO_TIME),
    **dict.fromkeys((schema.RECIPES, schema.LINE_ITEMS, schema.SHIFTS, schema.RULES), _VALIDITY),
}
_UNITS = {
    "minutes": ("minutes", "hours", "seconds"),
    "hours": ("hours", "minutes", "days"),
    "days": ("days", "weeks"),
    "litres": ("litres", "ml", "hl", "m3"),
    "units": ("units", "thousands"),
    "material": ("mg", "g", "kg", "t", "lb", "ml", "litres", "hl", "m3"),
    "money": ("money", "cents", "thousands"),
    "money per minute": ("per minute", "per hour"),
    "scrap": ("%",),
}
_SPEEDS = ("units per hour", "units per minute")
_FACTOR = re.compile(r"([x×*/÷]) ?(\d{1,9}(?:\.\d{1,12}|,\d{1,2})?)")


def columns_in_files(table: str) -> tuple[Column, ...]:
    """Return the columns that a file may have for a table that is written as a list."""
    if table == schema.ACTUALS:
        return schema.ACTUALS_IN_FILES
    if table == schema.SETTINGS:
        return schema.SETTING_ROWS
    return schema.LONG_FORMS.get(table) or SHEETS[table].columns + _FURTHER_COLUMNS.get(table, ())


def is_needed(table: str, column: Column) -> bool:
    """Return whether a list must have the column, though a cell of Demand may be blank."""
    return column.required or (table, column.name) == (schema.DEMAND, "Quantity")


def roles_in(table: str) -> tuple[str, ...]:
    units = () if table in (schema.RECIPES, schema.DELIVERIES) else (ROW_UNIT,)
    return (FILTER, *units, *_ROLES.get(table, ()), *([KEEP] if table == schema.ITEMS else []))


def meanings_in(table: str) -> tuple[str, ...]:
    """Return all that a column of the table can be said to mean."""
    if table not in TABLES:
        return (LEAVE_OUT,)
    own = (c.name for c in columns_in_files(table) if c not in schema.BEGUN_COLUMNS)
    return tuple(dict.fromkeys((*own, *roles_in(table), LEAVE_OUT)))


def column_meant(table: str, meaning: str) -> Column | None:
    columns = columns_in_files(table) if table in TABLES else ()
    return next((column for column in columns if column.name == meaning), None)


def units_of(column: Column | None) -> tuple[str, ...]:
    """Return the units that the column's values can be said to be in, beside any factor."""
    if column is None:
        return ()
    return _UNITS.get(column.unit, ()) + (_SPEEDS if column.name == "Minutes per unit" else ())


def factor_in(unit: str) -> float | None:
    """Return what "× 24" or "/ 6" multiplies by, or nothing if the text is no such factor."""
    found = _FACTOR.fullmatch(unit.strip().lower())
    if not found or not (number := float(found[2].replace(",", "."))):
        return None
    return 1 / number if found[1] in "/÷" else number
