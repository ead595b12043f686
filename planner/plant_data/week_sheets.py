"""The sheets of what is typed for next week. Their rows have the ids of the plant's own rows."""

from datetime import datetime

from planner.workbook import schema

ACTUALS = "Actuals"  # by item
MATERIAL_ACTUALS = "Material actuals"
DEMAND_AHEAD = "Demand ahead"  # by item, then by period or NEW_PERIOD
SETUPS = "Setups"  # by line or ONLY_LINE: a link to an item, or blank text for a clean line
CHOICES = "Choices"  # by the label of the form's field
NUMBER_SHEETS = (ACTUALS, MATERIAL_ACTUALS, DEMAND_AHEAD)

LISTS = {ACTUALS: schema.ITEMS, MATERIAL_ACTUALS: schema.MATERIALS}  # whose rows each has

NEW_PERIOD = "the new period"
ONLY_LINE = "the line"
SOLD = "Sold"
COUNTED = "Counted stock"
# Each sheet's columns, by the field of ``Entries`` that holds them.
COLUMNS = {
    ACTUALS: {"made": "Made", "sold": SOLD, "counted": COUNTED},
    MATERIAL_ACTUALS: {
        "delivered": "Delivered",
        "ordered": "Ordered",
        "counted_materials": COUNTED,
    },
}


def sold_column(since: datetime | None) -> str:
    """Sales that count from a day on have a column of their own, since a replan moves that day."""
    return f"{SOLD} since {since:%Y-%m-%d}" if since else SOLD
