"""Seeded what-ifs on the three samples, each held against a long solve of the same data.

    python -m benchmarks.what_ifs [--cases 100] [--seed 0]

Each sample is solved for 30 s, as the base. A what-if is one of the changes that the Scenarios page
offers, with drawn answers. It is solved as that page does: once on a quiet computer, and once with
one core kept busy. The long solve has 30 s, starts from the base's plan and may change any lot.
"""

import argparse
import statistics
import subprocess
import sys
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext, suppress
from dataclasses import dataclass
from random import Random
from typing import Any

from planner import InputError, Plan, Problem, Result, solve
from planner.generator import showcase_sample, small_sample, three_line_sample
from planner.scenarios.change_forms import Choice, Factor, Number
from planner.scenarios.factors import factors_for
from planner.scenarios.moved_lots import moved_lots
from planner.scenarios.what_if import start_for, what_if_options

LONG_SECONDS = 30
SAMPLES = {"4 items": small_sample, "27 items": showcase_sample, "3 lines": three_line_sample}

# The changes that only loosen a plant if their first number has this sign. A larger tank is not
# among them, since the last tank of a syrup may then fall under its minimum.
LOOSENING = {
    **dict.fromkeys(("Capacity", "Line hours", "Tank count", "Lot limit", "Warehouse space"), 1),
    **dict.fromkeys(("Extra shift", "A tank more", "Faster mixing"), 1),
    **dict.fromkeys(("Changeover times", "Cleaning time", "Costs"), -1),
}
# Turning a rule off loosens the plant, but for those that are a freedom.
FREEDOMS = ("Rule off: carry-over", "Rule off: overtime")


@dataclass(frozen=True)
class WhatIf:
    sample: str
    name: str
    problem: Problem
    only_loosens: bool


@dataclass(frozen=True)
class Measure:
    over_long: float
    is_dearer_though_looser: bool
    seconds: float
    changed_lots: int


def drawn_what_ifs(count: int, seed: int) -> Iterator[WhatIf]:
    """The samples take turns. A change that is refused, or that changes nothing, is drawn anew."""
    random, plants = Random(seed), [(name, make()) for name, make in SAMPLES.items()]
    for number in range(count):
        (sample, plant), variant = plants[number % len(plants)], None
        while variant in (None, plant):
            factor = random.choice(list(factors_for(plant).values()))
            answers = {key: drawn_answer(random, q) for key, q in factor.questions.items()}
            with suppress(InputError):
                variant = factor.apply(plant, answers)
        assert variant is not None
        yield WhatIf(sample, factor.name(answers), variant, only_loosens(factor, answers))


def drawn_answer(random: Random, question: Number | Choice) -> Any:
    if isinstance(question, Number):
        return random.choice(question.sweep or (question.default,))
    return random.choice(list(question.options))


def only_loosens(factor: Factor, answers: dict[str, Any]) -> bool:
    if factor.label.startswith("Rule off"):
        return factor.label not in FREEDOMS
    numbers = [answers[key] for key, q in factor.questions.items() if isinstance(q, Number)]
    return bool(numbers) and LOOSENING.get(factor.label, 0) * numbers[0] > 0


@contextmanager
def one_core_busy() -> Iterator[None]:
    with subprocess.Popen([sys.executable, "-c", "while True: pass"]) as process:
        try:
            yield
        finally:
            process.kill()


def plan_and_cost(result: Result) -> tuple[Plan, float]:
    assert result.plan is not None and result.cost is not None
    return result.plan, result.cost.total


def long_cost(what_if: WhatIf, base: Result) -> float:
    start = start_for(plan_and_cost(base)[0], what_if.problem)
    return plan_and_cost(solve(what_if.problem, start=start, time_limit=LONG_SECONDS))[1]


def measure(what_if: WhatIf, base: Result, reference: float) -> Measure:
    base_plan, base_cost = plan_and_cost(base)
    start = start_for(base_plan, what_if.problem)
    options = what_if_options(what_if.problem, base_cost)
    result = solve(what_if.problem, start=start, **vars(options))
    plan, cost = plan_and_cost(result)
    return Measure(
        over_long=cost / reference - 1,
        is_dearer_though_looser=what_if.only_loosens and cost > base_cost + 0.005,
        seconds=result.seconds,
        changed_lots=len(moved_lots(base_plan, plan)),
    )


def summary(measures: list[Measure]) -> str:
    return (
        f"{sum(m.over_long <= 0.01 for m in measures)} of {len(measures)} within 1%, the worst "
        f"{max(m.over_long for m in measures):+.2%}; "
        f"{sum(m.is_dearer_though_looser for m in measures)} dearer though looser; median "
        f"{statistics.median(m.seconds for m in measures):.1f} s and "
        f"{statistics.median(m.changed_lots for m in measures):.0f} lots changed"
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--cases", type=int, default=100)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    bases = {name: solve(make(), time_limit=LONG_SECONDS) for name, make in SAMPLES.items()}
    what_ifs = list(drawn_what_ifs(asked.cases, asked.seed))
    measures: dict[str, list[Measure]] = {"Quiet": [], "Busy": []}
    for what_if in what_ifs:
        base = bases[what_if.sample]
        reference = long_cost(what_if, base)
        for name, load in (("Quiet", nullcontext), ("Busy", one_core_busy)):
            with load():
                measures[name].append(found := measure(what_if, base, reference))
            print(f"{name}, {what_if.sample}, {what_if.name}: {found}", flush=True)
    print(f"{sum(what_if.only_loosens for what_if in what_ifs)} only loosen the plant.")
    for name, own in measures.items():
        print(f"{name}: {summary(own)}.")


if __name__ == "__main__":
    main()
