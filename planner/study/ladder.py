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

RUNGS = {
    "TS": Formulation("ts"),
    "DL": Formulation("dl"),
    "SD": Formulation("sd"),
    "SD + subtour cuts": Formulation("sd", has_subtour_cuts=True),
    "SD + subtour cuts + tight formulation": Formulation(
        "sd", has_subtour_cuts=True, is_tight=True
    ),
}
_IDEAS = (
    "the lifted inequalities",
    "Sherali and Driscoll's inequalities",
    "the subtour cuts",
    "the tight formulation",
)
LEGEND = (
    "The LP bound is what a model proves before any search. The nearer it is to the best plan's "
    "cost, the less is left for the solver to search. The time is that of building the model and "
    "solving its LP. A dash marks an LP that did not end in time."
)
_BEST_PLAN_SECONDS = 5.0


@dataclass(frozen=True)
class Rung:
    """A figure is ``None`` if the time ran out before it was known."""

    name: str
    rows: int | None
    lp_bound: float | None
    seconds: float | None

    @classmethod
    def of(cls, name: str, result: Result) -> "Rung":
        return cls(name, result.stats.rows, result.stats.lp_relaxation, result.stats.lp_seconds)


@dataclass(frozen=True)
class Ladder:
    """``best_cost`` is that of the recommended method's plan, which the bounds are held against."""

    rungs: Sequence[Rung]
    best_cost: float | None

    def share(self, rung: Rung) -> float | None:
        """The rung's bound as a share of the best cost."""
        if rung.lp_bound is None or not self.best_cost:
            return None
        return rung.lp_bound / self.best_cost


def best_plan_options(options: Options) -> Options:
    return Options(time_limit=min(options.time_limit, _BEST_PLAN_SECONDS), threads=options.threads)


def rung_options(name: str, options: Options) -> Options:
    return replace(options, method=RUNGS[name].method, tighten=RUNGS[name].is_tight)


def climb(
    problem: Problem,
    options: Options,
    on_rung: Callable[[str], None],
    should_stop: Callable[[], bool],
) -> Ladder:
    """Each rung has the whole time limit."""
    rungs = []
    for name, formulation in RUNGS.items():
        on_rung(name)
        rungs.append(Rung.of(name, solve_relaxation(problem, formulation, options, should_stop)))
        if should_stop():
            return Ladder(rungs, None)
    best = solve(problem, **vars(best_plan_options(options)), should_stop=should_stop)
    return Ladder(rungs, best.cost.total if best.cost else None)


def ladder_table(ladder: Ladder, *, as_text: bool = True) -> pd.DataFrame:
    rows = []
    for rung in ladder.rungs:
        share = ladder.share(rung)
        figures = (rung.rows, rung.lp_bound, None if share is None else 100 * share, rung.seconds)
        rows.append([rung.name, *(map(figure, figures) if as_text else figures)])
    columns = ["Formulation", "Rows", "LP bound", "Of the best plan (%)", "Time (s)"]
    return pd.DataFrame(rows, columns=columns, dtype=object)


def ladder_verdict(ladder: Ladder, currency: str = "") -> str:
    """Which step lifts the bound most. That can be told only if every rung has its bound."""
    if ladder.best_cost is None:
        return "There is no plan to hold the bounds against."
    best = f"the best plan found, which costs {wording.money(ladder.best_cost, currency)}"
    if not ladder.best_cost:
        return f"There is no gap to close: nothing is cheaper than {best}."
    shares = [share for rung in ladder.rungs if (share := ladder.share(rung)) is not None]
    if len(shares) < len(RUNGS):
        missing = wording.count(len(RUNGS) - len(shares), "formulation")
        return f"There is no bound for {missing}, so the ideas are not ranked. Allow more time."
    (before, after), idea = max(
        zip(pairwise(shares), _IDEAS, strict=True), key=lambda step: step[0][1] - step[0][0]
    )
    if wording.percent(before) == wording.percent(after):
        return f"No idea lifts the bound. It stays at {wording.percent(after)} of {best}."
    return (
        f"The largest step comes from {idea}: the bound rises from {wording.percent(before)} to "
        f"{wording.percent(after)} of {best}."
    )
