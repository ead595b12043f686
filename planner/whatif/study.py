"""The paper's study: TS and DL on its three random classes (Table 1), and its Tables 2 and 3."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace

import pandas as pd

from planner import wording
from planner.evaluation import tolerance
from planner.generator import paper_case
from planner.problem import Problem
from planner.result import Options, Result
from planner.whatif import methods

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
    columns: dict[str, Measure] = {kind: _cuts_of(kind) for kind in _cut_kinds(trials)}
    return _paired_table(trials, columns | {"Total": methods.cut_count})


def as_text(table: pd.DataFrame) -> pd.DataFrame:
    rows = [[name, *map(methods.figure, figures)] for name, *figures in table.to_numpy().tolist()]
    return pd.DataFrame(rows, columns=table.columns, dtype=object)


def findings(trials: Sequence[Trial]) -> list[str]:
    """The paper's claims, each counted on the cases where the solver gave the measure."""
    if not trials:
        return ["No case has been solved by both models."]
    solved = [trial for trial in trials if trial.ts.status == trial.dl.status == "optimal"]
    agreeing = sum(methods.same_optimum(trial.ts, trial.dl) for trial in solved)
    return [
        f"Optima: both models solved {len(solved)} of {wording.count(len(trials), 'case')}, and "
        f"agree on {agreeing}.",
        _tally("LP relaxation", trials, lambda r: r.stats.lp_relaxation, total=False),
        _tally("Nodes to prove the optimum", solved, lambda r: r.stats.nodes),
        _tally("Node of the best plan", solved, lambda r: r.stats.best_node),
        _tally("Cuts", solved, methods.cut_count),
    ]


def study_text(trials: Sequence[Trial]) -> str:
    search, cuts = (methods.text_table(as_text(t(trials))) for t in (search_table, cuts_table))
    legend = f"{SEARCH_LEGEND}\n{methods.MISSING_NOTE}"
    return "\n\n".join(
        [
            f"{SEARCH_TITLE}\n{search}\n{legend}",
            f"{CUTS_TITLE}\n{cuts}",
            "\n".join(findings(trials)),
        ]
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


def _cut_kinds(trials: Sequence[Trial]) -> list[str]:
    counts: Counter[str] = Counter()
    for trial in trials:
        counts.update(trial.ts.stats.cuts or {})
        counts.update(trial.dl.stats.cuts or {})
    return [kind for kind, count in counts.most_common() if count]


def _paired_table(trials: Sequence[Trial], columns: dict[str, Measure]) -> pd.DataFrame:
    headings = [f"{name} {model}" for name in columns for model in ("TS", "DL")]
    rows = [
        [t.name, *(measure(result) for measure in columns.values() for result in (t.ts, t.dl))]
        for t in trials
    ]
    return pd.DataFrame(rows, columns=["Case", *headings], dtype=object)


def _tally(subject: str, trials: Sequence[Trial], measure: Measure, total: bool = True) -> str:
    pairs = [
        (ts, dl)
        for trial in trials
        if (ts := measure(trial.ts)) is not None and (dl := measure(trial.dl)) is not None
    ]
    if not pairs:
        return f"{subject}: not measured."
    lower = sum(dl < ts - tolerance(ts) for ts, dl in pairs)
    higher = sum(dl > ts + tolerance(ts) for ts, dl in pairs)
    text = (
        f"{subject}: DL is lower in {lower}, equal in {len(pairs) - lower - higher} and higher in "
        f"{higher} of {wording.count(len(pairs), 'case')}."
    )
    ts_total, dl_total = (sum(side) for side in zip(*pairs, strict=True))
    return f"{text} In all, TS has {ts_total:,} and DL {dl_total:,}." if total else text
