"""A plan that starts within its first period. A replan writes these values, and few type them.

``core/arrays.py`` takes what has gone off the period's limits, and ``core/daily_demand.py`` off its
demand. The line keeps its setup, and the rest of a running lot may have any size.
"""

from planner.core.columns import ITEM, Column, Sheet, Topic
from planner.core.rules.declaration import PlantRule

# fmt: off
FILLING_COLUMNS = (
    Column("Line", "text", "", "A line, as named in Lines.", "the only line",
           topic=Topic.SEVERAL_LINES, refers_to=("Lines",)),
    ITEM,
    Column("Quantity", "number", "units", "Units that were filled."),
    Column("From", "moment", "", "When the filling started, as 2026-11-04 06:00.",
           attribute="start"),
    Column("To", "moment", "", "When it ended.", attribute="end"),
    Column("Order", "text", "", "The lot's production order.", "the item's lot at that time"),
)
_SHEETS = (
    Sheet("Filled so far", "What was filled before Plan from, and is in the opening stock. A "
          "replan writes it.", FILLING_COLUMNS, topic=Topic.REPLAN),
)
_COUNTED_AT = Column("Counted at", "moment", "", "When its stock was last counted. Totals from "
                     "before then no longer change it.", "not since Filled since",
                     topic=Topic.REPLAN)
_OF_A_LINE = (
    Column("Lots so far", "whole", "", "Lots that the line has set up in the first period before "
           "Plan from.", "0", topic=Topic.REPLAN),
    Column("Busy minutes", "number", "minutes", "What is left at Plan from of a changeover or a "
           "cleaning.", "0", topic=Topic.REPLAN),
)
_COLUMNS = {
    "Items": (
        Column("Orders shipped", "number", "units", "Units of the first period's orders that "
               "shipped before Plan from. They use up its forecast.", "0", topic=Topic.REPLAN),
        _COUNTED_AT,
        Column("Made until", "moment", "", "The end of the last period whose Made was typed. "
               "Actuals from before then no longer change its stock.", "none was typed",
               topic=Topic.REPLAN),
        Column("Mean demand", "number", "units", "A period's demand for Closing cover and Max "
               "cover, kept as periods drop out.", "the mean of the periods", topic=Topic.REPLAN),
    ),
    "Syrups": (
        Column("Open tank litres", "number", "litres", "Without Syrup tanks, what is left at Plan "
               "from in the tank that is being drawn.", "0", topic=Topic.REPLAN),
    ),
    "Lines": (
        *_OF_A_LINE,
        Column("Syrup asked", "moment", "", "When it asked for the batch that it draws or waits "
               "for. Lines get tanks in that order.", "when it first needs one",
               topic=Topic.REPLAN),
    ),
    "Materials": (
        _COUNTED_AT,
        Column("Deliveries used", "number", "", "How much of the first period's deliveries was "
               "used before Plan from.", "0", topic=Topic.REPLAN),
    ),
    "Settings": (
        Column("Freeze hours", "number", "hours", "A replan keeps the lots that start within this "
               "time.", "24", topic=Topic.FREEZE),
        Column("Plan from", "moment", "", "Nothing is planned before this time, and the opening "
               "values are those of then.", "the first period's start", topic=Topic.REPLAN),
        Column("Tanks so far", "whole", "", "Tanks that were mixed for the first period before "
               "Plan from.", "0", topic=Topic.REPLAN),
        *_OF_A_LINE,
        Column("Filled since", "moment", "", "From when Filled so far lists everything.",
               "it lists nothing", topic=Topic.REPLAN),
    ),
}
# fmt: on

RULE = PlantRule(sheets=_SHEETS, columns=_COLUMNS)
