"""TS against DL, SD or the recommended method: the paper's measures and a verdict."""

import math
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import asdict, replace
from functools import partial

import pandas as pd

from planner.core import wording
from planner.core.arrays import PRECISION, tolerance
from planner.core.problem import Problem
from planner.core.result import Method, Options, Progress, Result
from planner.solving import doubts_about, solve, start_options

_ANNOUNCED_ROUNDING = 1e-5  # how far a solver's own figure may be from the checker's
MISSING_NOTE = f"A dash ({wording.MISSING}) marks a measure that the solver did not give."
OWN_LP_NOTE = (
    "The recommended method's LP relaxation is that of its own, tighter model, with any cuts that "
    "it adds before branching."
)

_BY_PERIOD = (
    "The paper's models do not see the days, so what their plans lose by the day is chance. It "
    "does not rank them, and more time does not mend it."
)
_CUT_NAMES = {
    "MixedIntegerRounding2": "MIR",
    "TwoMirCuts": "Two-MIR",
    "FlowCover": "Flow cover",
    "LiftAndProject": "Lift and project",
}
_NOTICEABLE_SECONDS = 0.5
_NOTICEABLE_RATIO = 1.2


def compare_methods(
    problem: Problem,
    methods: Sequence[Method] = ("ts", "dl"),
    options: Options | None = None,
    *,
    on_start: Callable[[Method], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
) -> list[Result]:
    """One after the other, with the same time and threads.

    With ``options.warm_start`` they all get one and the same start, whose search counts against
    each one's time limit. Otherwise none has a start.
    """
    options, start = options or Options(), None
    if options.warm_start:
        start = solve(problem, **asdict(start_options(options)), should_stop=should_stop)
    results = []
    for method in methods:
        if should_stop and should_stop():
            break
        if on_start:
            on_start(method)
        settings, plan = asdict(method_options(method, options)), start.plan if start else None
        result = solve(problem, **settings, start=plan, should_stop=should_stop)
        results.append(with_shared_start(result, start))
    return results


def method_options(method: Method, options: Options) -> Options:
    """The settings of one method in a comparison, where none searches for a start of its own."""
    spent = start_options(options).time_limit if options.warm_start else 0.0
    return replace(options, method=method, time_limit=options.time_limit - spent, warm_start=False)


def with_shared_start(result: Result, start: Result | None) -> Result:
    """The result, with the time that it took to find the start that all methods were handed."""
    if start is None or result.start is None:
        return result
    shared = replace(result.start, seconds=start.seconds)
    messages = tuple(dict.fromkeys((*doubts_about(start), *result.messages)))
    return replace(result, start=shared, messages=messages)


def label(result: Result) -> str:
    return wording.method_name(result.method, result.solver)


def measures(results: Sequence[Result]) -> dict[str, list[float | None]]:
    """By measure, a figure for each result. A solver that counts cuts has 0 of an unlisted type."""
    figures: dict[str, list[float | None]] = {
        "Rows": [r.stats.rows for r in results],
        "LP relaxation": [r.stats.lp_relaxation for r in results],
    }
    if any(result.start for result in results):
        figures["Cost of the start"] = [r.start.cost if r.start else None for r in results]
        figures["Cheaper than the start by"] = [r.saving_on_start for r in results]
    figures |= {
        "Best cost": [r.cost.total if r.cost and _has_own_plan(r) else None for r in results],
        "Bound": [r.bound for r in results],
        "Gap (%)": [None if r.gap is None else 100 * r.gap for r in results],
        "Time (s)": [r.seconds for r in results],
        "Nodes": [r.stats.nodes for r in results],
        "Node of the best plan": [r.stats.best_node for r in results],
        "Cuts": [cut_count(r) for r in results],
    }
    for kind, name in cut_kinds(results).items():
        figures[f"Cuts: {name}"] = [cut_count(result, kind) for result in results]
    return figures


def own_history(result: Result) -> list[Progress]:
    """Its history without the costs that it is not credited with: that of its start, and any that
    the solver announced below the cost of the plan that it handed over.
    """
    least = result.cost.total * (1 - _ANNOUNCED_ROUNDING) if result.cost else math.inf
    limit = result.start.cost * (1 - PRECISION) if result.start else math.inf
    return [
        p if p.cost is None or least <= p.cost < limit else replace(p, cost=None)
        for p in result.history
    ]


def cut_kinds(results: Iterable[Result]) -> dict[str, str]:
    """The types of cut that were made, the most frequent first: the solver's name, and ours."""
    counts: Counter[str] = Counter()
    for result in results:
        counts.update(result.stats.cuts or {})
    return {kind: _CUT_NAMES.get(kind, kind) for kind, count in counts.most_common() if count}


def cut_count(result: Result, kind: str | None = None) -> int | None:
    cuts = result.stats.cuts
    if cuts is None:
        return None
    return sum(cuts.values()) if kind is None else cuts.get(kind, 0)


def figure(value: float | None) -> str:
    """Counts whole, anything else to the cent, so that close bounds can be told apart."""
    return wording.number(value, 0 if isinstance(value, int) else 2)


def measures_table(results: Sequence[Result], *, as_text: bool = True) -> pd.DataFrame:
    """A row for each measure. Figures that stay numbers are blank where they are missing."""
    rows: list[list[object]] = [["Status", *(wording.STATUS_NAMES[r.status] for r in results)]]
    for name, values in measures(results).items():
        rows.append([name, *(map(figure, values) if as_text else values)])
    return pd.DataFrame(rows, columns=["Measure", *map(label, results)], dtype=object)


def verdict(results: Sequence[Result], currency: str = "") -> list[str]:
    """Sentences in plain words, the most important first."""
    money = partial(wording.money, currency=currency)
    if any(result.status == "infeasible" for result in results):
        return ["No plan can keep all the pins, so there is nothing to compare."]
    by_method = {result.method: result for result in results}
    ts, dl, auto = by_method.get("ts"), by_method.get("dl"), by_method.get("auto")
    published = [result for result in results if result is not auto]
    sentences, others = list(_shared_start(results, money)), published
    if ts and dl:
        sentences += [*_plans(ts, dl, money), *_effort(ts, dl), *_relaxations(ts, dl, money)]
        others = [result for result in published if result.method == "sd"]
    sentences += [_standing(result, currency) for result in others]
    if auto:
        sentences.append(_recommended(auto, published, currency))
    if late := [
        f"{money(r.cost.late)} for {_name(r)}" for r in published if r.cost and r.cost.late
    ]:
        sentences.insert(1, f"{_BY_PERIOD} Late deliveries cost {', '.join(late)}.")
    return sentences


def same_optimum(first: Result, second: Result) -> bool:
    """Both are solved, and neither's plan is below the other's bound."""
    if {first.status, second.status} != {"optimal"} or not first.cost or not second.cost:
        return False
    floor = max(r.cost.total if r.bound is None else r.bound for r in (first, second) if r.cost)
    return min(first.cost.total, second.cost.total) >= floor - tolerance(floor)


def _name(result: Result) -> str:
    return wording.method_name(result.method)


def _has_own_plan(result: Result) -> bool:
    """A start that a method has only kept is not its finding."""
    return result.cost is not None and result.saving_on_start != 0


def _shared_start(results: Sequence[Result], money: Callable[[float], str]) -> Iterator[str]:
    if start := next((result.start for result in results if result.start), None):
        names = [_name(result) for result in results if _has_own_plan(result)]
        better = f"A cheaper one was found by: {', '.join(names)}." if names else "None beat it."
        yield f"Each method was handed the same plan, of {money(start.cost)}. {better}"


def _standing(result: Result, currency: str) -> str:
    if result.cost is None:
        return f"{_name(result)} found no plan in the time."
    cost = wording.money(result.cost.total, currency)
    outcome = f"reached {cost}" if _has_own_plan(result) else "kept the start"
    return f"{_name(result)} {outcome}. {wording.gap_in_words(result, currency)}"


def _plans(ts: Result, dl: Result, money: Callable[[float], str]) -> Iterator[str]:
    if ts.cost is None or dl.cost is None:
        found = [
            f"Only {_name(r)} found a plan, at {money(r.cost.total)}." for r in (ts, dl) if r.cost
        ]
        yield found[0] if found else "Neither TS nor DL found a plan in the time."
        return
    cheap, dear = sorted((ts.cost.total, dl.cost.total))
    finders = [_name(r) for r in (ts, dl) if _has_own_plan(r)]
    if same_optimum(ts, dl):
        outcome = "reached" if len(finders) == 2 else "proved that the start has"
        yield f"TS and DL both {outcome} the best possible cost, {money(cheap)}."
        return
    if not finders:
        yield "TS and DL both kept the start."
    elif len(finders) == 1:
        keeper = "DL" if finders == ["TS"] else "TS"
        yield f"{finders[0]} found a plan of {money(cheap)}, and {keeper} kept the start."
    elif dear - cheap <= tolerance(dear):
        yield f"TS and DL found plans of the same cost, {money(cheap)}."
    else:
        winner, loser = ("TS", "DL") if ts.cost.total == cheap else ("DL", "TS")
        yield (
            f"{winner} found the cheaper plan: {money(cheap)} against {money(dear)} for {loser}, "
            f"{wording.percent(1 - cheap / dear)} less."
        )
    solved = [_name(r) for r in (ts, dl) if r.status == "optimal"]
    if len(solved) == 1:
        yield f"Only {solved[0]} proved that no plan is cheaper."
    elif not solved:
        gaps = ["unknown" if r.gap is None else wording.gap(r.gap) for r in (ts, dl)]
        yield (
            f"Neither proved that no plan is cheaper: the gap is {gaps[0]} for TS and {gaps[1]} "
            "for DL. With more time the order may change."
        )


def _effort(ts: Result, dl: Result) -> Iterator[str]:
    """Nodes and time measure effort only where both went all the way."""
    if {ts.status, dl.status} != {"optimal"}:
        return
    if ts.stats.nodes is not None and dl.stats.nodes is not None:
        fewer, more = sorted((ts.stats.nodes, dl.stats.nodes))
        if more == 0:
            yield "Both proved it without branching."
        elif fewer == more:
            yield f"Both needed {wording.count(more, 'node')} to prove it."
        else:
            winner = "TS" if ts.stats.nodes == fewer else "DL"
            yield f"{winner} needed fewer nodes to prove it: {fewer:,} against {more:,}."
    fast, slow = sorted((ts, dl), key=lambda result: result.seconds)
    times = f"{wording.seconds(fast.seconds)} against {wording.seconds(slow.seconds)}"
    if slow.seconds > max(fast.seconds + _NOTICEABLE_SECONDS, fast.seconds * _NOTICEABLE_RATIO):
        yield f"{_name(fast)} was faster: {times}."
    else:
        yield "Their times are too close to name a winner."


def _relaxations(ts: Result, dl: Result, money: Callable[[float], str]) -> Iterator[str]:
    plain, lifted = ts.stats.lp_relaxation, dl.stats.lp_relaxation
    if plain is None or lifted is None:
        return
    if abs(lifted - plain) <= tolerance(plain):
        yield f"The lifted inequalities of DL left the LP relaxation unchanged, at {money(plain)}."
    else:
        verb = "raised" if lifted > plain else "lowered"
        yield (
            f"The lifted inequalities of DL {verb} the LP relaxation from {figure(plain)} to "
            f"{figure(lifted)}."
        )


def _recommended(auto: Result, published: Sequence[Result], currency: str) -> str:
    if auto.cost is None:
        return "The recommended method found no plan in the time."
    cost, proof = auto.cost.total, wording.gap_in_words(auto, currency)
    if not _has_own_plan(auto):
        return f"The recommended method kept the start. {proof}"
    text = f"The recommended method reached {wording.money(cost, currency)}"
    if rivals := [(r.cost.total, _name(r), r) for r in published if r.cost and _has_own_plan(r)]:
        best, name, rival = min(rivals, key=lambda entry: entry[0])
        if same_optimum(auto, rival) or abs(cost - best) <= tolerance(best):
            text += " too"
        elif cost < best:
            text += f", {wording.percent(1 - cost / best)} less than {name}"
        else:
            text += f", {wording.money(cost - best, currency)} more than {name}"
    return f"{text}, in {wording.seconds(auto.seconds)}. {proof}"
