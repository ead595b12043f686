"""What the processes of one solve tell each other."""

from dataclasses import dataclass
from typing import Any

from planner.core.plan import Plan
from planner.core.problem import Pin


@dataclass(frozen=True)
class NewPlan:
    plan: Plan


@dataclass(frozen=True)
class NewCandidate:
    """Promising lots that may break rules, for annealing to make a plan of."""

    plan: Plan


@dataclass(frozen=True)
class NewBound:
    bound: float


@dataclass(frozen=True)
class NewGuide:
    """What the bound search has learnt, for the plan search."""

    guide: Any


@dataclass(frozen=True)
class CostSeen:
    """Of a plan that the solver will hand over only later."""

    cost: float


@dataclass(frozen=True)
class NewStats:
    """Fields of ``Stats``, by name."""

    figures: dict[str, Any]


@dataclass(frozen=True)
class Note:
    """A sentence for the result's messages, such as why a search gave up."""

    text: str


@dataclass(frozen=True)
class Remark:
    """For the log."""

    level: int
    text: str


@dataclass(frozen=True)
class Infeasible:
    """No plan keeps the pins. Each one after the first says more about which and why."""

    pins: tuple[Pin, ...] = ()
    text: str = "No plan can keep all the pins."


@dataclass(frozen=True)
class Stalled:
    """The plan has stopped getting better for as long as the solve has patience."""


@dataclass(frozen=True)
class StopNow:
    pass


@dataclass(frozen=True)
class Ended:
    error: str = ""
    traceback: str = ""


Message = (
    NewPlan
    | NewCandidate
    | NewBound
    | NewGuide
    | CostSeen
    | NewStats
    | Note
    | Remark
    | Infeasible
    | Stalled
    | StopNow
    | Ended
)
