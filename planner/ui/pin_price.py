"""What a run's pins cost: the run that was made without them, and the way back to it."""

from dataclasses import dataclass

import streamlit as st

from planner.core.problem import Problem
from planner.editing.frozen_span import thawed
from planner.editing.pins import Pins, unpin
from planner.planning.solves import solve_from
from planner.runs import DamagedRun, Run
from planner.ui import state

_MOST_COMPARED = 12  # each is read and checked


@dataclass(frozen=True)
class Unpinned:
    """A run of the same data but for ``pins``, and what its plan costs."""

    run_id: str
    cost: float
    pins: Pins


def run_without_pins(run: Run) -> Unpinned | None:
    """The cheapest among the runs that this one came from, and the plant's newest."""
    if not thawed(run.problem).pins:
        return None
    summaries = {summary.id: summary for summary in state.store().summaries()}
    ids, parent = [], run.parent_id
    while parent in summaries:
        ids.append(parent)
        parent = summaries[parent].parent_id
    ids += [summary.id for summary in summaries.values() if not summary.is_experiment]
    found = (_compared(run.problem, other) for other in list(dict.fromkeys(ids))[:_MOST_COMPARED])
    return min(filter(None, found), key=lambda other: other.cost, default=None)


def unpin_button(run: Run, other: Unpinned | None) -> None:
    pins = other.pins if other else thawed(run.problem).pins
    if not pins or not st.button(
        "Unpin", icon=":material/keep_off:", help="Shows the plan without those pins."
    ):
        return
    if other is not None and run.is_experiment:
        state.open_run(other.run_id)
    # The pins are in the plant's data, so leaving them out is the experiment.
    name = f"{run.title.removesuffix(', with pins')}, unpinned"
    state.open_run(solve_from(state.store(), run, run.options, name, run.plan, pins))


def _compared(problem: Problem, run_id: str) -> Unpinned | None:
    try:
        other = state.store().get(run_id)
    except DamagedRun:
        return None
    if other is None or other.result is None or other.result.cost is None:
        return None
    is_same = all(
        getattr(other.problem, name) == getattr(problem, name)
        for name in Problem.__dataclass_fields__
        if name != "pins"
    )
    more = unpin(thawed(problem).pins, other.problem.pins)
    has_fewer = more and set(other.problem.pins) < set(problem.pins)
    return Unpinned(run_id, other.result.cost.total, more) if is_same and has_fewer else None
