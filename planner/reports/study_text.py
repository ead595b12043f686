"""TS against DL, the ladder and the paper's study, for a terminal."""

from collections.abc import Sequence

import pandas as pd

from planner.core import wording
from planner.core.result import Result
from planner.reports.text_table import table_lines
from planner.study import methods
from planner.study import paper_study as study
from planner.study.ladder import LEGEND, Ladder, ladder_table, ladder_verdict


def comparison_text(results: Sequence[Result], currency: str = "") -> str:
    table = methods.measures_table(results)
    note = [methods.MISSING_NOTE] if (table == wording.MISSING).any(axis=None) else []
    messages = [f"{methods.label(r)}: {message}" for r in results for message in r.messages]
    return "\n".join([_text(table), *note, "", *methods.verdict(results, currency), *messages])


def ladder_text(ladder: Ladder, currency: str = "") -> str:
    return "\n".join([_text(ladder_table(ladder)), LEGEND, "", ladder_verdict(ladder, currency)])


def study_text(trials: Sequence[study.Trial]) -> str:
    search, cuts = (_text(study.as_text(t(trials))) for t in (study.search_table, study.cuts_table))
    return "\n\n".join(
        [
            f"{study.SEARCH_TITLE}\n{search}\n{study.SEARCH_LEGEND}\n{methods.MISSING_NOTE}",
            f"{study.CUTS_TITLE}\n{cuts}",
            "\n".join(study.findings(trials)),
        ]
    )


def _text(table: pd.DataFrame) -> str:
    return "\n".join(table_lines([list(table.columns), *table.to_numpy().tolist()]))
