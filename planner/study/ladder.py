"""The ladder of formulations: which idea lifts the LP bound towards the best plan's cost."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

import pandas as pd

from planner.core import wording
from planner.core.problem import Problem
from planner.core.result import Formulation, Options, Result
from planner.solving import solve, solve_relaxation
from planner.study.methods import figure


@dataclass(frozen=True)
class Step:
    """A formulation, and the idea that it adds to the one before."""

    name: str
    idea: str
    formulation: Formulation


# The keys are stored with the runs.
STEPS = {
    "ts": Step("TS", "", Formulation("ts")),
    "dl": Step("DL", "the lifted inequalities", Formulation("dl")),
    "sd": Step("SD", "Sherali and Driscoll's inequalities", Formulation("sd")),
    "cuts": Step("SD + subtour cuts", "the subtour cuts", Formulation("sd", has_subtour_cuts=True)),
    "tight": Step(
        "SD + subtour cuts + tight formulation",
        "the tight formulation",
        Formulation("sd", has_subtour_cuts=True, is_tight=True),
    ),
}
LEGEND = (
    "The LP bound is what a model proves before any search. The nearer it is to the best plan's "
    "cost, the less is left for the solver to search. The time is that of building the model and "
    "solving its LP. A dash marks an LP that was not solved."
)
_BEST_PLAN_SECONDS = 5.0


@dataclass(frozen=True)
class Rung:
    """A figure is ``None`` if it was not reached. ``messages`` may say why."""

    name: str
    rows: int | None
    lp_bound: float | None
    seconds: float | None
    messages: tuple[str, ...] = ()

    @classmethod
    def of(cls, name: str, result: Result) -> "Rung":
        stats = result.stats
        return cls(name, stats.rows, stats.lp_relaxation, stats.lp_seconds, result.messages)


@dataclass(frozen=True)
class Ladder:
    """``best_cost`` is that of the recommended method's plan, which the bounds are held against.

    The plant ``has_days`` if that cost may hold late deliveries, which no rung's model sees.
    """

    rungs: Sequence[Rung]
    best_cost: float | None
    has_days: bool = False

    def share(self, rung: Rung) -> float | None:
        """The rung's bound as a share of the best cost."""
        if rung.lp_bound is None or not self.best_cost:
            return None
        return rung.lp_bound / self.best_cost


def best_plan_options(options: Options) -> Options:
    return Options(time_limit=min(options.time_limit, _BEST_PLAN_SECONDS), threads=options.threads)


def step_options(step: Step, options: Options) -> Options:
    """As they are recorded with the step's run."""
    return replace(options, method=step.formulation.method, tighten=step.formulation.is_tight)


def climb(
    problem: Problem,
    options: Options,
    on_rung: Callable[[str], None],
    should_stop: Callable[[], bool],
) -> Ladder:
    """Each rung has the whole time limit."""
    rungs = []
    for step in STEPS.values():
        on_rung(step.name)
        result = solve_relaxation(problem, step.formulation, options, should_stop)
        rungs.append(Rung.of(step.name, result))
        if should_stop():
            return Ladder(rungs, None)
    best = solve(problem, **vars(best_plan_options(options)), should_stop=should_stop)
    return Ladder(rungs, best.cost.total if best.cost else None, problem.has_days)


def ladder_table(ladder: Ladder, *, as_text: bool = True) -> pd.DataFrame:
    rows = []
    for rung in ladder.rungs:
        share = ladder.share(rung)
        figures = (rung.rows, rung.lp_bound, None if share is None else 100 * share, rung.seconds)
        rows.append([rung.name, *(map(figure, figures) if as_text else figures)])
    columns = ["Formulation", "Rows", "LP bound", "Of the plan's cost (%)", "Time (s)"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def ladder_verdict(ladder: Ladder, currency: str = "") -> str:
    """Which step lifts the bound most, and what went wrong on any rung."""
    notes = [f"{rung.name}: {message}" for rung in ladder.rungs for message in rung.messages]
    if ladder.has_days:
        notes.insert(0, "The plan is costed by the day, and these bounds leave out being late.")
    return " ".join((_largest_step(ladder, currency), *notes))


def _largest_step(ladder: Ladder, currency: str) -> str:
    """That can be told only if every rung has its bound."""
    if ladder.best_cost is None:
        return "There is no plan to hold the bounds against."
    best = f"the {wording.money(ladder.best_cost, currency)} that a quickly found plan costs"
    if not ladder.best_cost:
        return "There is no gap to close: the best plan costs nothing."
    shares = [share for rung in ladder.rungs if (share := ladder.share(rung)) is not None]
    if len(shares) < len(STEPS):
        bounded = {rung.name for rung in ladder.rungs if rung.lp_bound is not None}
        missing = ", ".join(step.name for step in STEPS.values() if step.name not in bounded)
        return f"There is no bound for {missing}, so the ideas are not ranked. More time may help."
    ideas = [step.idea for step in STEPS.values()][1:]
    (before, after), idea = max(
        zip(pairwise(shares), ideas, strict=True), key=lambda rise: rise[0][1] - rise[0][0]
    )
    if wording.percent(before) == wording.percent(after):
        return f"No idea lifts the bound. It stays at {wording.percent(after)} of {best}."
    return (
        f"The largest step comes from {idea}: the bound rises from {wording.percent(before)} to "
        f"{wording.percent(after)} of {best}."
    )
