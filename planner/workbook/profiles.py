"""Profiles: what a planner has confirmed about one shape of export.

A profile answers the reader's questions in advance, each under its topic.
"""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field

TABLE = "table"
NAME = "profile name"
LOOKS_LIKE = "looks like"  # the other table that it showed signs of when it was confirmed
# The topics about a column start so, and end in its header.
COLUMN, UNIT_OF, ROWS_WITH = "column ", "unit of ", "rows with "


def column_topic(header: str) -> str:
    return COLUMN + header


def unit_topic(header: str, value: str | None = None) -> str:
    """Return the topic of a column's unit, or of what one ``value`` in a column of units means."""
    return UNIT_OF + (header if value is None else f"{header} = {value}")


def rows_topic(header: str, value: str) -> str:
    return f"{ROWS_WITH}{header} = {value}"


@dataclass(frozen=True, kw_only=True)
class Profile:
    """``source`` names the file and the sheet that it was made from.

    ``total`` is the quantity that the last such table held. One that ``is_stored`` is tried on all
    of a plant's files, and not given for some, so it must fit more closely. It is known by its
    ``row`` in the store, which outlasts a rename.
    """

    name: str
    source: str = ""
    answers: Mapping[str, str] = field(default_factory=dict)
    total: float | None = None
    row: str = ""

    @property
    def is_stored(self) -> bool:
        return bool(self.row)

    @property
    def table(self) -> str:
        return self.answers.get(TABLE, "")

    @property
    def meanings(self) -> dict[str, str]:
        """The meaning of each column, by its header."""
        return dict(self.answers_about(COLUMN))

    def answers_about(self, start: str) -> Iterator[tuple[str, str]]:
        """Yield the answers whose topics start so, each with the rest of its topic."""
        for topic, answer in self.answers.items():
            if topic.startswith(start):
                yield topic.removeprefix(start), answer

    def answer(self, topic: str) -> str | None:
        """Return the answer under a topic, in whichever case the export now writes its header."""
        if topic in self.answers:
            return self.answers[topic]
        wanted = topic.casefold()
        return next((said for own, said in self.answers.items() if own.casefold() == wanted), None)
