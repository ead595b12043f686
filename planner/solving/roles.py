"""What a solver process does in each role. A solver's libraries load only once it is needed."""

import time
from collections.abc import Iterator
from functools import cache
from itertools import takewhile
from typing import TYPE_CHECKING

from planner.search.findings import Findings
from planner.search.portfolio import Portfolio

if TYPE_CHECKING:
    from planner.search.context import Context

_WIDE_GAP = 0.1


def play(findings: Findings) -> None:
    @cache
    def context() -> "Context":
        from planner.engines import engine_for
        from planner.search.context import Context

        return Context(findings, engine_for(findings.task.options.chosen_solver))

    role, portfolio = findings.task.role, Portfolio(findings, context)
    plans = portfolio.steps()
    if role == "improve":
        _take_turns(findings, [plans])
        return

    from planner.search.bounds.conflicts import explain_conflict, pins_can_be_kept
    from planner.search.bounds.prove import BoundSearch
    from planner.search.published_models import solve_published

    if role == "relaxation":
        solve_published(findings, context().engine)
        return
    engine, is_in_doubt = context().engine, bool(findings.problem.pins) and findings.best is None
    if is_in_doubt and not pins_can_be_kept(findings, engine, offer=role != "published"):
        explain_conflict(findings, engine)
    elif role == "published":
        solve_published(findings, engine)
    else:
        search = BoundSearch(context())
        bounds = takewhile(lambda _: not findings.is_proven, search.steps())
        if role == "alone" and not portfolio.is_small:
            # A large LP is one long step, which would hold up the first rounds past their time.
            end = time.monotonic() + min(portfolio.round_seconds + 1, findings.seconds_left / 2)
            _take_turns(findings, [takewhile(lambda _: time.monotonic() < end, plans)])
        if role == "prove" and portfolio.only_anneals:
            # The bound knows no waits or days, so a wide gap is better spent on more annealing.
            look = time.monotonic() + findings.seconds_left / 5
            _take_turns(findings, [takewhile(lambda _: _is_promising(findings, look), bounds)])
            _take_turns(findings, [search.day_steps])
            _take_turns(findings, [takewhile(lambda _: not _is_promising(findings, look), plans)])
        _take_turns(findings, [bounds, plans] if role == "alone" else [bounds])
        _take_turns(findings, [plans])  # if the bound search has ended first


def _is_promising(findings: Findings, look: float) -> bool:
    return time.monotonic() < look or (findings.bound or 0.0) > (1 - _WIDE_GAP) * findings.cost


def _take_turns(findings: Findings, searches: list[Iterator[None]]) -> None:
    """The search that has had the least time makes the next step."""
    seconds = dict.fromkeys(searches, 0.0)
    while seconds and not findings.is_over:
        search, began = min(seconds, key=seconds.__getitem__), time.monotonic()
        try:
            next(search)
            seconds[search] += time.monotonic() - began
        except StopIteration:
            del seconds[search]
