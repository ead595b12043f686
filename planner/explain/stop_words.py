"""The words for each kind of stop that a line makes."""

from typing import NamedTuple, assert_never

from planner.core import wording
from planner.core.timeline import Stop


class StopWords(NamedTuple):
    """A stop as a chart names it, as a printed page asks for it, and as a sentence tells of it."""

    name: str
    task: str
    what_the_line_does: str


def stop_words(stop: Stop, minutes: float | None = None) -> StopWords:
    """Return the words for the stop, or for several like it that take ``minutes`` in all."""
    length = wording.hours(stop.end - stop.start if minutes is None else minutes)
    match stop.kind:
        case "wait":
            return StopWords(
                f"Waiting for {stop.tank}",
                f"Wait for {stop.tank}",
                f"waits {length} for syrup from {stop.tank} during this lot",
            )
        case "cleaning":
            return StopWords(
                "Cleaning", "Clean the line", f"is cleaned for {length} during this lot"
            )
        case "start_time":
            return StopWords(
                "Standing until the lot may start",
                f"Do not start {stop.item} yet",
                f"stands for {length} until this lot's start time",
            )
    assert_never(stop.kind)
