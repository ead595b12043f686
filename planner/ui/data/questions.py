"""Asking what a file leaves open, besides what its tables and columns are."""

from collections.abc import Sequence
from typing import Literal

import streamlit as st

from planner.ui.text import escape
from planner.workbook import Choices, Question

Visibility = Literal["visible", "collapsed"]

_TAKEN_BACK = ""  # no option, so that the reader asks again


def ask(questions: Sequence[Question], given: Choices, key: str) -> dict[str, str]:
    """Return the ``given`` choices with the new answers. Questions that need one come first."""
    choices = dict(given)
    suggested = [q for q in questions if q.is_needed and q.suggestion and q.answer is None]
    if len(suggested) > 1 and st.button(
        f"Accept all {len(suggested)} suggestions", key=f"{key}-all"
    ):
        choices |= {q.key: q.suggestion for q in suggested if q.suggestion}
    for question in sorted(questions, key=lambda q: not q.is_needed):
        answer = _ask_one(question, f"{key}-{question.key}-{question.answer}")
        if answer not in (None, question.answer):
            choices[question.key] = str(answer)
    return choices


def _ask_one(question: Question, key: str) -> str | None:
    options, answer, picked = question.options, question.answer, None
    text = ":orange[:material/help:] " * (answer is None and question.is_needed)
    text += (
        escape(question.text)
        + " :gray[(as you answered for such a file before)]" * question.is_from_profile
    )
    is_yes_or_no = options == (question.suggestion,)
    with st.container(horizontal=True, vertical_alignment="center" if is_yes_or_no else "bottom"):
        if is_yes_or_no:
            st.markdown(
                f"{text} Read as **{escape(answer)}**." if answer else text, width="content"
            )
        else:
            index = options.index(answer) if answer in options else None
            hint = "Pick one" if question.is_needed else "Optional: pick one to change the reading"
            picked = st.selectbox(text, options, index, placeholder=hint, key=key, width=640)
        if answer is not None and st.button("Take back", f"{key}-back", icon=":material/undo:"):
            return _TAKEN_BACK
        if answer is None and question.suggestion:
            st.markdown(f"Did you mean **{escape(question.suggestion)}**?", width="content")
            if st.button("Accept", f"{key}-accept", icon=":material/check:"):
                return question.suggestion
    return picked
