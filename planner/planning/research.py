"""Queueing the experiments with the paper's models."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

from planner.core import wording
from planner.core.problem import Problem
from planner.core.result import Method, Options
from planner.planning.origins import varied
from planner.planning.solves import TRIED, sound_problem
from planner.runs import StoreReader, Version
from planner.runs.batches import IS_START, Kind, new_batch
from planner.runs.records import RESEARCH_ONLY, RUNG, STARTS_FROM_PARENT, Origin
from planner.runs.store import Store, writing
from planner.solving import start_options
from planner.study import published_scope
from planner.study.ladder import STEPS, best_plan_options, step_options
from planner.study.methods import method_options
from planner.study.paper_study import study_cases, study_options


@dataclass(frozen=True)
class ResearchData:
    """The plant's data as the paper's models can take it.

    ``aside`` says what ``problem`` lacks of that ``version``, such as "without cleaning".
    """

    version: Version
    problem: Problem
    aside: str = ""


def research_data(version: Version) -> ResearchData:
    problem = sound_problem(version)
    if not (unsupported := published_scope.unsupported_in_words(problem)):
        return ResearchData(version, problem)
    aside = f"without {' and '.join(unsupported)}"
    return ResearchData(version, published_scope.within_scope(problem), aside)


def compare_methods(
    store: StoreReader, data: ResearchData, methods: Sequence[Method], options: Options
) -> str:
    """Queue the methods one after the other, and return their group.

    With ``options.warm_start`` a first run finds the one plan that they all start from.
    """
    notes = [f"{wording.seconds(options.time_limit)} each"]
    notes += ["tightened"] if options.tighten else []
    notes += ["from one start"] if options.warm_start else []
    with writing(store) as writer:
        batch, tags = _begin(writer, "methods", "TS against DL", data, notes)
        start_id = None
        if options.warm_start:
            own_tags = tags | {"unlisted": True, IS_START: True}
            name, settings = "TS against DL: the start", start_options(options)
            start_id = writer.submit(data.problem, settings, name=name, tags=own_tags, **batch)
            tags |= {STARTS_FROM_PARENT: True}
        for method in methods:
            parts = (f"TS against DL: {wording.method_name(method)}", data.aside)
            name, settings = ", ".join(filter(None, parts)), method_options(method, options)
            writer.submit(data.problem, settings, name=name, parent_id=start_id, tags=tags, **batch)
    return batch["group"]


def climb_ladder(store: StoreReader, data: ResearchData, options: Options) -> str:
    """Queue a run for the plan that the bounds are held against, then one for each rung."""
    solver = wording.SOLVER_NAMES[step_options(STEPS["ts"], options).chosen_solver]
    with writing(store) as writer:
        batch, tags = _begin(writer, "ladder", "The ladder", data, [f"on {solver}"])
        tags |= {"unlisted": True}
        settings = best_plan_options(options)
        writer.submit(data.problem, settings, name="Ladder: the best plan", tags=tags, **batch)
        for key, step in STEPS.items():
            name, settings = f"Ladder: {step.name}", step_options(step, options)
            writer.submit(data.problem, settings, name=name, tags=tags | {RUNG: key}, **batch)
    return batch["group"]


def run_study(store: StoreReader, cases_per_class: int, first_seed: int, options: Options) -> str:
    settings = study_options(replace(options, method="ts"))
    solver = wording.SOLVER_NAMES[settings.chosen_solver]
    title = f"{wording.count(cases_per_class, 'case')} a class from seed {first_seed}, on {solver}"
    group, tags = new_batch("study", title, unlisted=True)
    tags[RESEARCH_ONLY] = "for one of the paper's cases"
    cases = list(study_cases(cases_per_class, first_seed))
    with writing(store) as writer:
        for case, problem in cases:
            for one in (settings, replace(settings, method="dl")):
                name = f"Study {case}: {wording.method_name(one.method)}"
                writer.submit(problem, one, name=name, group=group, tags=tags | {"case": case})
        writer.note(TRIED, f"The paper's study, {title}")
    return group


def _begin(
    writer: Store, kind: Kind, what: str, data: ResearchData, notes: list[str]
) -> tuple[dict[str, Any], dict[str, Any]]:
    """Return the group and the origin that a new batch's runs share, and their tags."""
    size = wording.count(len(data.problem.items), "item")
    title = ", ".join(filter(None, (size, *notes, data.aside)))
    group, tags = new_batch(kind, title)
    if data.aside:
        tags[RESEARCH_ONLY] = data.aside
    plant = Origin(data.version.id, data.version.id)
    origin = varied(writer, plant, sound_problem(data.version), data.problem)
    writer.note(TRIED, f"{what}, {title}")
    return {"group": group, "origin": origin}, tags
