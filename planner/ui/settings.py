"""The settings of a solve."""

import streamlit as st

from planner.core import wording
from planner.core.result import Method, Options, Solver

_LONGEST_LIMIT = 24 * 3600
_METHODS = ("Recommended", "The paper's model")
_SOLVERS: dict[str, Solver | None] = {"Automatic": None, "CBC": "cbc", "HiGHS": "highs"}


def solve_settings(key: str = "solve") -> Options:
    """Folded under Advanced. Only forms with the same ``key`` share the user's choices."""
    is_unusual = st.session_state.get(f"{key}-method", _METHODS[0]) != _METHODS[0]
    with (
        st.expander("Advanced", expanded=is_unusual),
        st.container(horizontal=True, vertical_alignment="bottom", gap="medium"),
    ):
        choice = st.segmented_control(
            "Method",
            _METHODS,
            default=_METHODS[0],
            required=True,
            key=f"{key}-method",
            persist_state="session",
            help="The recommended method plans a whole plant in seconds. The paper's model solves "
            "the same problem as it was published, and suits only a handful of items.",
        )
        method = "auto" if choice == _METHODS[0] else paper_method(key)
        return Options(method=method, solver=solver_choice(key), time_limit=time_limit(key))


def paper_method(key: str) -> Method:
    is_lifted = st.toggle(
        "Lifted inequalities",
        value=True,
        key=f"{key}-lifted",
        persist_state="session",
        help="On: the model DL. Off: the model TS. Both have the same best plan; they differ in "
        "how they rule out a sequence that runs in a circle, and so in speed.",
    )
    return "dl" if is_lifted else "ts"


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


def time_limit(key: str = "solve", default: int = 60) -> float:
    limit = st.number_input(
        "Time limit (seconds)",
        min_value=1,
        max_value=_LONGEST_LIMIT,
        value=default,
        step=10,
        key=f"{key}-time-limit",
        persist_state="session",
        width=170,
        help="The search ends sooner once the plan is proven best. You can stop it at any time "
        "and keep the best plan so far.",
    )
    return float(limit)
