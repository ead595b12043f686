"""The settings of a solve."""

from dataclasses import replace
from typing import Any

import streamlit as st

from planner.core import wording
from planner.core.result import Method, Options, Solver
from planner.ui.form import Form

_LONGEST_LIMIT = 24 * 3600
_METHODS = ("Recommended", "The paper's model")
_SOLVERS: dict[str, Solver | None] = {"Automatic": None, "CBC": "cbc", "HiGHS": "highs"}


def solve_settings(form: Form, key: str = "solve") -> Options:
    """Folded under Advanced. Only forms with the same ``key`` share the user's choices."""
    if st.session_state.get(f"{key}-method", _METHODS[0]) != _METHODS[0]:
        st.session_state[f"{key}-unfolded"] = True  # for good, or going back would fold it in use
    with st.expander("Advanced", expanded=f"{key}-unfolded" in st.session_state):
        with st.container(horizontal=True, vertical_alignment="bottom", gap="medium"):
            choice = st.segmented_control(
                "Method",
                _METHODS,
                default=_METHODS[0],
                required=True,
                key=f"{key}-method",
                persist_state="session",
                help="The recommended method plans a whole plant in seconds. The paper's model "
                "solves the same problem as it was published, from a plan that the recommended "
                "search finds first, in at most half of the time.",
            )
            options = Options(solver=solver_choice(key), time_limit=time_limit(form, key))
        if choice == _METHODS[0]:
            return options
        with st.container(horizontal=True, gap="medium"):
            lifted, tight = st.container(width="content"), st.container(width="content")
            is_sd = _sd_choice(key)
            with lifted:
                method = paper_method(key, is_disabled=is_sd)
            with tight:
                tighten = tighten_switch(key, is_on=True)
        return replace(options, method="sd" if is_sd else method, tighten=tighten, warm_start=True)


def paper_method(key: str, *, is_disabled: bool = False) -> Method:
    is_lifted = st.toggle(
        "Lifted inequalities",
        value=True,
        key=f"{key}-lifted",
        disabled=is_disabled,
        persist_state="session",
        help="On: the model DL. Off: the model TS. Both have the same best plan; they differ in "
        "how they rule out a sequence that runs in a circle, and so in speed.",
    )
    return "dl" if is_lifted else "ts"


def _sd_choice(key: str) -> bool:
    return st.checkbox(
        "Use SD instead",
        key=f"{key}-sd",
        persist_state="session",
        help="Sherali and Driscoll's inequalities, which the paper proposes as further work, in "
        "place of those of TS or DL. They are stronger, and make the model four times as large.",
    )


def tighten_switch(key: str, *, is_on: bool) -> bool:
    return st.toggle(
        "Tight formulation",
        value=is_on,
        key=f"{key}-tighten",
        persist_state="session",
        help="Adds rows that rule out no best plan. The solver can then prove far more about how "
        "good a plan is. Off: the model just as it was published.",
    )


def solver_choice(key: str = "solve") -> Solver | None:
    defaults = {m: wording.SOLVER_NAMES[Options(method=m).chosen_solver] for m in ("auto", "dl")}
    name = st.selectbox(
        "Solver",
        _SOLVERS,
        key=f"{key}-solver",
        persist_state="session",
        width=140,
        help=f"The engine that does the search. Automatic is {defaults['auto']} for the "
        f"recommended method and {defaults['dl']} for the paper's model.",
    )
    return _SOLVERS[name]


def time_limit(form: Form, key: str = "solve", default: int = 60, /, **widget: Any) -> float:
    limit = form.number(
        "Time limit (seconds)",
        default,
        1,
        _LONGEST_LIMIT,
        step=10,
        width=170,
        help="The search ends sooner once the plan is proven best. You can stop it at any time "
        "and keep the best plan so far.",
        **{"key": f"{key}-time-limit", "persist_state": "session"} | widget,
    )
    return float(limit)
