"""The planner's own plan beside the run's, over the span that their plan covers."""

import re
from collections.abc import Callable, Iterator
from functools import partial
from typing import Literal, NamedTuple

import pandas as pd
import streamlit as st

from planner.core import wording
from planner.core.evaluation import COST_NAMES, Evaluation
from planner.editing.plan_comparison import PlanComparison
from planner.editing.savings import estimate_in_words
from planner.ui.figures_table import show_figures
from planner.ui.headline import show_headline
from planner.ui.plan.plan_changes import show_plan_changes
from planner.ui.text import escape

_OWN, _OTHER = "My plan", "Saved"
_STYLE = """<style>
.st-key-span-headline [data-testid="stMetric"] > div {
  display: flex; flex-wrap: wrap; align-items: center; column-gap: 0.5rem;
}
.st-key-span-headline [data-testid="stMetricLabel"] { flex-basis: 100%; }
.st-key-span-headline > * { flex: 1 1 7rem; }
</style>"""


class _Figure(NamedTuple):
    """``colour`` says whether more is better, as ``st.metric`` takes it."""

    label: str
    own: float
    other: float
    in_words: Callable[[float], str]
    colour: Literal["normal", "inverse", "off"] = "off"

    @property
    def change(self) -> str:
        """The difference with its sign, or nothing if it rounds to none."""
        size = self.in_words(abs(self.own - self.other))
        is_seen = re.search("[1-9]", size) and "<" not in size and abs(self.own - self.other) > 1e-6
        return f"{'+' if self.own > self.other else '-'}{size}" if is_seen else ""


def show_own_headline(own: Evaluation, other: Evaluation | None, *, can_run: bool) -> None:
    """Show the plan's figures, and their change from ``other``, over the span that it covers."""
    if other is None or (comparison := PlanComparison(own, other)).is_whole:
        show_headline(own, other, can_run=can_run)
        return
    st.html(_STYLE)
    with st.container(horizontal=True, key="span-headline"):
        for figure in _main_figures(comparison):
            value = escape(figure.in_words(figure.own))
            if figure.label == wording.ORDERS_ON_TIME:
                value += f" of {comparison.figures[0].orders:,}"
            sign, size = figure.change[:1], figure.change[1:]
            st.metric(
                escape(f"{figure.label}, {comparison.span}"),
                value if can_run else f":gray[{value}]",
                delta=f"{sign}{escape(size)}" if size else None,
                delta_color=figure.colour if can_run else "off",
            )


def show_own_comparison(own: Evaluation, other: Evaluation) -> None:
    """Show both plans' figures and the lots that differ."""
    comparison = PlanComparison(own, other)
    if own.plan != other.plan:
        st.subheader(escape(f"Both plans over {comparison.span}"), anchor=False)
        rows = [
            (one.label, one.in_words(one.own), one.in_words(one.other), one.change)
            for one in (*_main_figures(comparison), *_details(comparison))
        ]
        table = pd.DataFrame(rows, columns=["Figure", _OWN, _OTHER, "Difference"])
        show_figures(table, height="content", width=760)
        st.caption(escape(" ".join(_notes(comparison))), width=760)
    show_plan_changes({_OTHER: other, _OWN: own}, "my-changes", comparison.periods)


def _main_figures(comparison: PlanComparison) -> Iterator[_Figure]:
    (own, other), problem = comparison.figures, comparison.own.problem
    if own.orders:
        on_time = own.orders_on_time, other.orders_on_time
        yield _Figure(wording.ORDERS_ON_TIME, *on_time, wording.number, "normal")
    money = partial(wording.money, currency=problem.currency)
    yield _Figure("Cost", own.cost, other.cost, money, "inverse")
    yield _Figure("Stock at the end", own.stock, other.stock, wording.number)
    yield _Figure(
        "Changeover time", own.setup_minutes, other.setup_minutes, wording.hours, "inverse"
    )
    yield _Figure("Line load", own.load, other.load, wording.percent)


def _details(comparison: PlanComparison) -> Iterator[_Figure]:
    (own, other), problem = comparison.figures, comparison.own.problem
    money = partial(wording.money, currency=problem.currency)
    yield _Figure("Filled", own.made, other.made, wording.number)
    yield _Figure("Owed at the end", own.owed, other.owed, wording.number)
    for kind, name in COST_NAMES.items():
        if own.costs[kind] or other.costs[kind]:
            yield _Figure(f"Cost: {name}", own.costs[kind], other.costs[kind], money)


def _notes(comparison: PlanComparison) -> Iterator[str]:
    problem = comparison.own.problem
    yield f"Quantities are in {problem.unit}."
    if problem.has_several_lines and (lines := comparison.unplanned_lines):
        yield f"Your plan has no lots on {wording.first_few(lines, joint=', ')}."
    if comparison.is_whole:
        return
    yield (
        f"Your plan has no lots after {comparison.periods[-1]}, so the later periods and the "
        "closing stock count for neither plan."
    )
    if later := comparison.catching_up_cost:
        yield (
            f"The stock that it leaves makes the later periods "
            f"{estimate_in_words(later, problem.currency)} {'dearer' if later > 0 else 'cheaper'}. "
            "That estimate prices each unit that is still to make at what its item costs to make "
            "and set up for in the saved plan."
        )
