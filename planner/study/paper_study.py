"""The paper's study: TS and DL on its three random classes (Table 1), and its Tables 2 and 3."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.problem import Problem
from planner.core.result import Options, Result
from planner.generator import paper_case
from planner.study import methods

CLASSES = {
    1: "4 items on 2 syrups; a changeover costs 0.5 a minute",
    2: "as class 1, but a changeover costs 0.1 a minute",
    3: "4 items, each with its own syrup; a changeover costs 0.5 a minute",
}
SEARCH_TITLE = "Optimal solutions (the paper's Table 2)"
SEARCH_LEGEND = (
    "LR: LP relaxation. Z: best cost. NN: nodes searched. SN: the node of the best plan. "
    "Case a1 is the first of class 1, b1 of class 2, c1 of class 3."
)
CUTS_TITLE = "Cutting planes (the paper's Table 3)"

Measure = Callable[[Result], float | None]


@dataclass(frozen=True)
class Trial:
    """One case, solved by both models."""

    name: str
    ts: Result
    dl: Result


def study_cases(cases_per_class: int = 10, first_seed: int = 0) -> Iterator[tuple[str, Problem]]:
    """Synthetic cases, named as in the paper."""
    for klass, letter in zip(CLASSES, "abc", strict=True):
        for index in range(cases_per_class):
            yield f"{letter}{index + 1}", paper_case(klass, first_seed + index)


def study_options(options: Options | None = None) -> Options:
    """One thread, so that counts repeat; no gap, so that the optima are exact."""
    return replace(options or Options(), threads=1, gap=0.0)


def run_study(
    cases_per_class: int = 10,
    first_seed: int = 0,
    options: Options | None = None,
    *,
    on_case: Callable[[str], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Trial]:
    trials = []
    for name, problem in study_cases(cases_per_class, first_seed):
        if on_case:
            on_case(name)
        results = methods.compare_methods(
            problem, ("ts", "dl"), study_options(options), should_stop=should_stop
        )
        if should_stop and should_stop():
            break
        trials.append(Trial(name, *results))
    return trials


def search_table(trials: Sequence[Trial]) -> pd.DataFrame:
    """The paper prints one LR and one Z for both models; here each has its own, to be checked."""
    columns: dict[str, Measure] = {
        "LR": lambda result: result.stats.lp_relaxation,
        "Z": lambda result: result.cost.total if result.cost else None,
        "NN": lambda result: result.stats.nodes,
        "SN": lambda result: result.stats.best_node,
        "Seconds": lambda result: result.seconds,
    }
    return _paired_table(trials, columns)


def cuts_table(trials: Sequence[Trial]) -> pd.DataFrame:
    """Every type of cut that the solver made, the most frequent first."""
    kinds = methods.cut_kinds(result for trial in trials for result in (trial.ts, trial.dl))
    columns: dict[str, Measure] = {name: _cuts_of(kind) for kind, name in kinds.items()}
    return _paired_table(trials, columns | {"Total": methods.cut_count})


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    rows = [[name, *map(methods.figure, figures)] for name, *figures in table.to_numpy().tolist()]
    return pd.DataFrame(rows, columns=table.columns, dtype=object)


def findings(trials: Sequence[Trial]) -> list[str]:
    """A verdict on the paper's claims, then each measure counted on the cases that have it."""
    if not trials:
        return ["No case has been solved by both models."]
    solved = [trial for trial in trials if trial.ts.status == trial.dl.status == "optimal"]
    agreeing = sum(methods.same_optimum(trial.ts, trial.dl) for trial in solved)
    relaxations = _pairs(trials, lambda result: result.stats.lp_relaxation)
    nodes = _pairs(solved, lambda result: result.stats.nodes)
    lower, higher = _lower_and_higher(nodes)
    is_leaner = lower > higher and sum(dl - ts for ts, dl in nodes) < 0
    claims = {
        "equal LP bounds": _lower_and_higher(relaxations) == (0, 0) if relaxations else None,
        "equal optima": agreeing == len(solved) if solved else None,
        "fewer nodes for DL": is_leaner if nodes else None,
    }
    return [
        _headline(claims),
        *_starts(trials),
        _tally("LP relaxation", relaxations, total=False),
        f"Optima: both models solved {len(solved)} of {wording.count(len(trials), 'case')}, and "
        f"agree on {agreeing}.",
        _tally("Nodes to prove the optimum", nodes),
        _tally("Node of the best plan", _pairs(solved, lambda result: result.stats.best_node)),
        _tally("Cuts", _pairs(solved, methods.cut_count)),
    ]


def _starts(trials: Sequence[Trial]) -> Iterator[str]:
    if started := [trial for trial in trials if trial.ts.start]:
        ts = sum(bool(trial.ts.saving_on_start) for trial in started)
        dl = sum(bool(trial.dl.saving_on_start) for trial in started)
        yield (
            "Unlike in the paper, both models were handed the same plan to start from. TS found a "
            f"cheaper one in {ts} and DL in {dl} of {wording.count(len(started), 'case')}."
        )


def study_sheets(trials: Sequence[Trial]) -> dict[str, pd.DataFrame]:
    notes = [*findings(trials), SEARCH_LEGEND, "A blank is a measure that the solver did not give."]
    return {
        "Findings": pd.DataFrame({"Finding": notes}),
        "Table 2": search_table(trials),
        "Table 3": cuts_table(trials),
    }


def _cuts_of(kind: str) -> Measure:
    return lambda result: methods.cut_count(result, kind)


def _paired_table(trials: Sequence[Trial], columns: dict[str, Measure]) -> pd.DataFrame:
    headings = [f"{name} {model}" for name in columns for model in ("TS", "DL")]
    rows = [
        [t.name, *(measure(result) for measure in columns.values() for result in (t.ts, t.dl))]
        for t in trials
    ]
    return pd.DataFrame(rows, columns=["Case", *headings], dtype=object)


def _pairs(trials: Sequence[Trial], measure: Measure) -> list[tuple[float, float]]:
    return [
        (ts, dl)
        for trial in trials
        if (ts := measure(trial.ts)) is not None and (dl := measure(trial.dl)) is not None
    ]


def _lower_and_higher(pairs: Sequence[tuple[float, float]]) -> tuple[int, int]:
    """In how many cases DL is below TS, and in how many above."""
    return (
        sum(dl < ts - tolerance(ts) for ts, dl in pairs),
        sum(dl > ts + tolerance(ts) for ts, dl in pairs),
    )


def _tally(subject: str, pairs: Sequence[tuple[float, float]], *, total: bool = True) -> str:
    if not pairs:
        return f"{subject}: not measured."
    (lower, higher), cases = _lower_and_higher(pairs), wording.count(len(pairs), "case")
    if not lower and not higher:
        return f"{subject}: equal in {len(pairs)} of {cases}."
    equal = len(pairs) - lower - higher
    text = f"{subject}: DL is lower in {lower}, equal in {equal} and higher in {higher} of {cases}."
    ts_total, dl_total = (sum(side) for side in zip(*pairs, strict=True))
    return f"{text} In all, TS has {ts_total:,} and DL {dl_total:,}." if total else text


def _headline(claims: dict[str, bool | None]) -> str:
    parts = [
        f"{heading}: {', '.join(named)}."
        for answer, heading in (
            (True, "The paper's findings that hold here"),
            (False, "Not seen here"),
            (None, "Not measured"),
        )
        if (named := [claim for claim, holds in claims.items() if holds is answer])
    ]
    return " ".join(parts)
