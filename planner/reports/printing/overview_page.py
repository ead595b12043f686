"""The overview, cut down to what fits on one sheet of A4."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.reports.adherence import LineAdherence
from planner.reports.overview import (
    Room,
    Section,
    headline_figures,
    overview_sections,
    overview_title,
)
from planner.reports.short_names import cut_in_the_middle

_MOST_LINES, _MOST_BUILDS = 9, 2
_MOST_PERIODS, _MOST_PAST_PERIODS = 13, 8
_PERIODS_LETTERS = 78  # for the columns of all periods
_NAME_LETTERS, _PERIOD_LETTERS = 22, 16


@dataclass(frozen=True)
class OverviewPage:
    title: str
    about: str
    figures: dict[str, str]
    sections: tuple[Section, ...]


def overview_page(
    evaluation: Evaluation, adherence: Sequence[LineAdherence] | None
) -> OverviewPage:
    problem = evaluation.problem
    room = Room(
        lines=_MOST_LINES,
        periods=min(_columns_for(list(problem.arrays.period_index)), _MOST_PERIODS),
        past_periods=min(_columns_for([one.period for one in adherence or ()]), _MOST_PAST_PERIODS),
        builds=_MOST_BUILDS,
    )
    sections = map(_with_short_names, overview_sections(evaluation, adherence, room))
    about, figures = wording.plant_in_words(problem), headline_figures(evaluation)
    return OverviewPage(overview_title(evaluation), about, figures, tuple(sections))


def _columns_for(periods: list[str]) -> int:
    """A heading wraps at its spaces, so its longest word decides a column's width."""
    words = (word for name in periods for word in _shortened(name, _PERIOD_LETTERS).split())
    return _PERIODS_LETTERS // (max([len("100%"), *map(len, words)]) + 2)


def _with_short_names(section: Section) -> Section:
    return replace(
        section,
        columns=tuple(_shortened(name, _PERIOD_LETTERS) for name in section.columns),
        rows=tuple((_shortened(name, _NAME_LETTERS), *cells) for name, *cells in section.rows),
    )


def _shortened(name: str, most: int) -> str:
    return cut_in_the_middle(wording.one_line(name), most)
