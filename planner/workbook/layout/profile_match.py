"""Finds the profile that was made from an export of a sheet's shape."""

import re
from collections.abc import Iterator, Sequence

from planner.workbook.cells.names import fold, label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.headers import first_full_row, top_rows
from planner.workbook.meanings import LEAVE_OUT, NOT_NEEDED
from planner.workbook.profiles import Profile

_LEAST_SHARE = 0.6  # of the profile's headers must be there
_LEAST_SHARE_ELSEWHERE = 0.8  # of its headers and the sheet's must be common, under another name


def source_of(name: str) -> str:
    """Return the words of a file's or a sheet's name, without the date or number of one export."""
    return " ".join(re.findall(r"[^\W\d_]+", fold(name)))


def best_profile(grid: Grid, source: str, profiles: Sequence[Profile]) -> Profile | None:
    """Of two that fit equally well, the first counts."""
    rows = list(_header_rows(grid)) if profiles else []
    fits = [(max(_fit(profile, source, row) for row in rows), profile) for profile in profiles]
    return max(((fit, p) for fit, p in fits if fit), key=lambda x: x[0], default=(0, None))[1]


def _header_rows(grid: Grid) -> Iterator[set[str]]:
    """A header may take two rows, and periods change from one export to the next."""
    full = first_full_row(grid)
    for row in (row for row in top_rows(grid) if row <= full + 1):
        for above in ({}, grid.rows.get(row - 1, {})):
            values = (above | grid.rows[row]).values()
            yield {
                fold(label(v)[:100])
                for v in values
                if not (looks_like_a_period(v) or looks_numeric(v))
            }


def _fit(profile: Profile, source: str, headers: set[str]) -> float:
    is_namesake = source_of(profile.source) == source
    meanings = {fold(re.sub(r" #\d+$", "", name)): m for name, m in profile.meanings.items()}
    if not meanings:  # a matrix or the settings
        return 0.5 if is_namesake else 0.0
    common = meanings.keys() & headers
    share = len(common) / len(meanings.keys() | headers)
    if is_namesake and len(common) >= _LEAST_SHARE * len(meanings):
        return share + 0.1
    used = {name for name, meaning in meanings.items() if meaning not in (LEAVE_OUT, NOT_NEEDED)}
    is_alike = used and used <= headers and share >= _LEAST_SHARE_ELSEWHERE and len(common) > 1
    return share if is_alike else 0.0
