"""What describes a sheet and a column. ``schema`` lists them."""

from dataclasses import dataclass
from typing import Literal

# A "changeover" is a number or x, a "moment" a date with an optional time, a "clock" a time of day.
Kind = Literal["text", "number", "whole", "changeover", "moment", "clock", "weekday", "yes_no"]
# "units" are the items' own, and "material" is whatever the row's material is counted in.
Unit = Literal[
    "", "minutes", "hours", "periods", "litres", "units", "material", "money", "money per minute"
]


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


ATTRIBUTE = Column(
    "Attribute", "text", "", "A property of the item, such as Pack, for changeover rules.", "none"
)
