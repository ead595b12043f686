"""Choosing among the saved runs."""

from collections import Counter
from collections.abc import Sequence

import streamlit as st

from planner.core import wording
from planner.runs import Run, RunSummary
from planner.ui import state


def run_labels(summaries: Sequence[RunSummary]) -> dict[str, str]:
    """By id, no two alike: a select box tells its options apart by their labels."""
    labels: dict[str, str] = {}
    seen: Counter[str] = Counter()
    for summary in reversed(summaries):
        label = summary.title
        if summary.name:
            label += f" · {wording.moment(summary.created)}"
        if summary.is_released or summary.is_trial:
            label = f"{'Released' if summary.is_released else 'Trial'}: {label}"
        seen[label] += 1
        labels[summary.id] = label if seen[label] == 1 else f"{label} ({seen[label]})"
    return dict(reversed(labels.items()))


def pick_run(label: str = "Run", *, show_label: bool = True) -> Run | None:
    """The current run, with a select box to change it. ``None``, and no box, without runs."""
    run = state.current_run()
    if run is None:
        return None
    labels = run_labels(state.listed_runs())
    labels.setdefault(run.id, run.title)
    key = "run-picker"
    st.session_state[key] = run.id
    st.selectbox(
        label,
        labels,
        format_func=labels.__getitem__,
        key=key,
        on_change=lambda: state.select_run(st.session_state[key]),
        label_visibility="visible" if show_label else "collapsed",
    )
    return run
