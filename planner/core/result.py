"""What a solve is asked for and what it gives back."""

import math
from dataclasses import dataclass, field
from importlib.util import find_spec
from typing import Literal, get_args

from planner.core.arrays import PRECISION
from planner.core.evaluation import Cost
from planner.core.plan import Plan
from planner.core.problem import Pin

PublishedMethod = Literal["ts", "dl", "sd"]
Method = Literal["auto", PublishedMethod]
Solver = Literal["cbc", "highs"]
Status = Literal["optimal", "feasible", "infeasible", "no_plan"]

LARGEST_SEED = 2**31 - 1
NO_CBC = "CBC is not available on this computer, so HiGHS was used in its place."


def has_cbc() -> bool:
    return all(find_spec(package) for package in ("mip", "cbcbox"))


@dataclass(frozen=True)
class Formulation:
    """One of the paper's models, and what is added to it."""

    method: PublishedMethod
    has_subtour_cuts: bool = False
    is_tight: bool = False


@dataclass(frozen=True, kw_only=True)
class Options:
    """The settings of ``solve``. No ``solver``: the method's own. No ``threads``: all cores.

    A stored run that lacks a setting was solved with the default here, so ``warm_start`` is off
    although ``solve`` has it on.
    """

    method: Method = "auto"
    solver: Solver | None = None
    time_limit: float = 60.0
    gap: float = 1e-4
    threads: int | None = None
    seed: int = 0
    change_cost: float = 0.0
    warm_start: bool = False
    tighten: bool = False
    patience: float | None = None

    def __post_init__(self) -> None:
        for is_sound, message in (
            (self.method in get_args(Method), "The method must be auto, ts, dl or sd."),
            (self.solver in (None, *get_args(Solver)), "The solver must be cbc or highs."),
            (0 < self.time_limit < math.inf, "The time limit must be more than 0 seconds."),
            (0 <= self.gap < 1, "The gap must be a fraction from 0 to below 1, such as 0.01."),
            (self.threads is None or self.threads >= 1, "Threads must be 1 or more."),
            (0 <= self.seed <= LARGEST_SEED, f"The seed must be from 0 to {LARGEST_SEED}."),
            (0 <= self.change_cost < math.inf, "The change cost must be 0 or more."),
            (
                self.patience is None or self.patience > 0,
                "The patience must be more than 0 seconds.",
            ),
        ):
            if not is_sound:
                raise ValueError(message)

    @property
    def formulation(self) -> Formulation | None:
        """``None`` for the recommended method, which has a model of its own."""
        if self.method == "auto":
            return None
        return Formulation(self.method, has_subtour_cuts=self.tighten, is_tight=self.tighten)

    @property
    def chosen_solver(self) -> Solver:
        """The one that will run: HiGHS stands in where CBC cannot be installed."""
        return "highs" if self.lacks_solver else self._asked_solver

    @property
    def lacks_solver(self) -> bool:
        return self._asked_solver == "cbc" and not has_cbc()

    @property
    def _asked_solver(self) -> Solver:
        return self.solver or ("highs" if self.method == "auto" else "cbc")


@dataclass(frozen=True, kw_only=True)
class Stats:
    """The paper's measures. One that the solver does not give is ``None``.

    For TS, DL and SD, ``rows`` is the model's size, and ``lp_seconds`` the time to build it and
    solve its LP relaxation.
    """

    lp_relaxation: float | None = None
    nodes: int | None = None
    best_node: int | None = None
    cuts: dict[str, int] | None = None
    rows: int | None = None
    lp_seconds: float | None = None


@dataclass(frozen=True)
class Start:
    """The plan that a method was handed: its cost, and how long the search for it ran."""

    cost: float
    seconds: float


@dataclass(frozen=True)
class Progress:
    """The best cost and bound at one moment of a solve."""

    seconds: float
    cost: float | None
    bound: float | None


@dataclass(frozen=True, kw_only=True)
class Result:
    """``plan`` has passed the checker, and no plan of the problem costs less than ``bound``.

    ``messages`` tell of a stop, a crash or why there is no plan. With the status "infeasible",
    ``conflict`` holds the few pins that cannot be met together. With a ``start``, the method
    itself found only what ``plan`` saves on that.
    """

    status: Status
    method: Method
    solver: Solver
    seconds: float
    plan: Plan | None = None
    cost: Cost | None = None
    bound: float | None = None
    stats: Stats = field(default_factory=Stats)
    history: tuple[Progress, ...] = ()
    messages: tuple[str, ...] = ()
    conflict: tuple[Pin, ...] = ()
    start: Start | None = None

    @property
    def saving_on_start(self) -> float | None:
        """What the method saved on its start: 0 if it found nothing cheaper."""
        if self.start is None or self.cost is None:
            return None
        saving = self.start.cost - self.cost.total
        return 0.0 if abs(saving) <= PRECISION * self.start.cost else saving

    @property
    def gap(self) -> float | None:
        """(cost - bound) / cost."""
        if self.cost is None or self.bound is None:
            return None
        total = self.cost.total
        return max(total - self.bound, 0.0) / total if total > 0 else 0.0
