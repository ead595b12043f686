"""Where the lines stand still for syrup."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from planner.core.timeline import Stop


@dataclass(frozen=True, kw_only=True)
class Wait:
    """All of one line's waiting for one tank."""

    line: str | None
    tank: str
    minutes: float
    count: int
    periods: tuple[str, ...]


def waits_in(stops: Iterable[Stop]) -> list[Wait]:
    """The longest first."""
    grouped = defaultdict(list)
    for stop in stops:
        if stop.tank is not None:
            grouped[stop.line, stop.tank].append(stop)
    waits = (
        Wait(
            line=line,
            tank=tank,
            minutes=sum(stop.end - stop.start for stop in own),
            count=len(own),
            periods=tuple(dict.fromkeys(stop.period for stop in own)),
        )
        for (line, tank), own in grouped.items()
    )
    return sorted(waits, key=lambda wait: -wait.minutes)


def waits_at(stops: Iterable[Stop], period: str, line: str | None) -> list[Wait]:
    return waits_in(stop for stop in stops if (stop.period, stop.line) == (period, line))
