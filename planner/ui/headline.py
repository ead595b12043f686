"""The answer that a plan opens with."""

import re
from collections.abc import Callable
from typing import Literal

import streamlit as st

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.ui.text import escape

# Its label, its value, that value in words, whether more is better, and its help.
_Figure = tuple[
    str,
    Callable[[Evaluation], float],
    Callable[[float], str],
    Literal["normal", "inverse", "off"],
    str,
]


def show_headline(evaluation: Evaluation, against: Evaluation | None = None) -> None:
    """Cost, service, changeover hours and load, with the change from ``against`` if given."""
    currency = evaluation.problem.currency
    figures: tuple[_Figure, ...] = (
        (
            "Total cost",
            lambda e: e.cost.total,
            lambda value: wording.money(value, currency),
            "inverse",
            "Holding, backorders, changeovers and any startups, safety stock and overtime.",
        ),
        (
            "Demand on time",
            lambda e: e.on_time_share,
            wording.percent,
            "normal",
            "The share of demand that is met in its own period.",
        ),
        (
            "Changeover time",
            lambda e: float(e.setup_minutes.sum()),
            wording.hours,
            "inverse",
            "Line time spent on changeovers and startups, over all periods.",
        ),
        (
            "Line load",
            lambda e: e.line_load,
            wording.percent,
            "off",
            "Bottling and changeovers as a share of the capacity. Over 100% is overtime.",
        ),
    )
    for column, (label, measure, in_words, colour, note) in zip(
        st.columns(len(figures)), figures, strict=True
    ):
        change = 0.0 if against is None else measure(evaluation) - measure(against)
        delta = f"{'+' if change > 0 else '-'}{escape(in_words(abs(change)))}"
        column.metric(
            label,
            escape(in_words(measure(evaluation))),
            delta=delta if re.search("[1-9]", delta) and "<" not in delta else None,
            delta_color=colour,
            help=note,
        )
