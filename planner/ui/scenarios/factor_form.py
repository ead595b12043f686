"""Asking which factor to change, and by how much."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from planner.core.validation import LARGEST_NUMBER
from planner.scenarios.change_forms import Choice, Factor, Number
from planner.scenarios.sweep import MOST_POINTS, spaced
from planner.ui.form import Form


def pick_factor(factors: dict[str, Factor], label: str, key: str, index: int = 0) -> Factor:
    return factors[st.selectbox(label, factors, index, key=key, width=250, persist_state="session")]


def ask(form: Form, factor: Factor, key: str, *, skip: str = "") -> dict[str, Any]:
    """The answers to the factor's questions, but for the one to ``skip``."""
    answers: dict[str, Any] = {}
    for name in (name for name in factor.questions if name != skip):
        question = factor.question(name, answers)
        answers[name] = _answer(form, question, f"{key}-{factor.label}-{name}")
    return answers


def ask_values(form: Form, number: Number, key: str) -> Sequence[float]:
    """Evenly spaced values for a sweep. Three boxes leave no list of numbers to misread."""
    first = _number(form, number, f"{number.label} from", number.sweep[0], f"{key}-from")
    last = _number(form, number, "to", number.sweep[-1], f"{key}-to")
    points = form.number(
        "Points", len(number.sweep), 2, MOST_POINTS, key=f"{key}-points", width=130
    )
    return spaced(first, last, points, whole=isinstance(number.default, int))


def _answer(form: Form, question: Number | Choice, key: str) -> Any:
    if isinstance(question, Number):
        return _number(form, question, question.label, question.default, key)
    return st.selectbox(
        question.label,
        question.options,
        index=question.default,
        key=key,
        width=min(max(70 + 8 * max(map(len, question.options)), 120), 340),
        persist_state="session",
    )


def _number(form: Form, number: Number, label: str, default: float, key: str) -> float:
    kind = type(number.default)
    minimum = -LARGEST_NUMBER if number.minimum is None else number.minimum
    return form.number(
        label,
        kind(default),
        minimum,
        number.maximum or LARGEST_NUMBER,
        step=kind(number.step),
        format="%d" if kind is int else "%g",
        key=f"{key}-{default}",  # another run has another tank size to start from
        width=150,
        persist_state="session",
    )
