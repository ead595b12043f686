"""Finds the profile that was made from an export of a sheet's shape."""

import re
from collections.abc import Iterator, Sequence

from planner.workbook import schema
from planner.workbook.cells.names import fold, label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats.grid import Grid
from planner.workbook.layout.headers import top_rows
from planner.workbook.layout.wide_tables import is_long
from planner.workbook.meanings import LEAVE_OUT, NOT_NEEDED
from planner.workbook.profiles import Profile

_LEAST_SHARE = 0.6  # of the profile's headers must be there
_ALIKE = 0.8  # of its headers and the sheet's must be common, under another name
_MOST_HEADERS = 120


def source_of(name: str) -> str:
    """Return the words of a file's or a sheet's name, without the date or number of one export."""
    return " ".join(re.findall(r"[^\W\d_]+", fold(name)))


def best_profile(
    grid: Grid, source: str, profiles: Sequence[Profile]
) -> tuple[Profile, bool] | None:
    """Return it, and whether the sheet is so like it that nothing else can tell against it.

    Of two that fit equally well, the first counts.
    """
    if any(map(_is_wide, profiles)) and is_long(grid, schema.DEMAND):
        profiles = [profile for profile in profiles if not _is_wide(profile)]
    rows = list(_header_rows(grid)) if profiles else []
    fits = [(max(_fit(profile, source, row) for row in rows), profile) for profile in profiles]
    fit, best = max(fits, key=lambda entry: entry[0], default=(0.0, None))
    if not (best and fit):
        return None
    is_namesake = source_of(best.source) == source_of(source)
    return best, is_namesake and (fit >= _ALIKE or (best.source == source and not best.meanings))


def is_part_of_shape(header: object) -> bool:
    """Periods change from one export to the next."""
    return not (looks_like_a_period(header) or looks_numeric(header))


def _is_wide(profile: Profile) -> bool:
    return profile.table == schema.DEMAND and "Quantity" not in profile.meanings.values()


def _header_rows(grid: Grid) -> Iterator[set[str]]:
    """A header may take two rows, under any number of titles."""
    for row in top_rows(grid):
        for above in ({}, grid.rows.get(row - 1, {})):
            values = list((above | grid.rows[row]).values())[:_MOST_HEADERS]
            texts = (value for value in values if isinstance(value, str))
            yield {fold(label(text)[:100]) for text in texts if is_part_of_shape(text)}


def _fit(profile: Profile, source: str, headers: set[str]) -> float:
    """Return the share of headers that are common, and a little more for the same name."""
    is_namesake = source_of(profile.source) == source_of(source)
    bonus = 0.1 * is_namesake + 0.01 * (profile.source == source)
    meanings = {fold(re.sub(r" #\d+$", "", name)): m for name, m in profile.meanings.items()}
    if not meanings:  # a matrix or the settings
        return bonus
    common = meanings.keys() & headers
    share = len(common) / len(meanings.keys() | headers)
    if is_namesake and len(common) >= _LEAST_SHARE * len(meanings):
        return share + bonus
    used = {name for name, meaning in meanings.items() if meaning not in (LEAVE_OUT, NOT_NEEDED)}
    return share if used and used <= headers and share >= _ALIKE and len(common) > 1 else 0.0
