"""Finds the profile that was made from an export like a sheet."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace

from planner.workbook import schema
from planner.workbook.cells.dates import month_named
from planner.workbook.cells.names import fold, label
from planner.workbook.cells.numbers import looks_numeric
from planner.workbook.cells.period_labels import looks_like_a_period
from planner.workbook.formats.grid import Grid, Origin
from planner.workbook.layout.headers import top_rows
from planner.workbook.layout.known_names import known_in
from planner.workbook.layout.orders_and_stock import speaks_of_forecast
from planner.workbook.layout.recognition import Evidence, Guess
from planner.workbook.layout.table_suggestions import lookalike_of_demand
from planner.workbook.layout.wide_tables import is_long
from planner.workbook.meanings import LEAVE_OUT, NOT_NEEDED
from planner.workbook.profiles import LOOKS_LIKE, Profile

_LEAST_OF_ITS_OWN = 0.6  # of the profile's headers must be there, under the same name
# Under another name, this share of all headers must be common. A mapping is meant for these files.
_LEAST_IF_STORED, _LEAST_IN_A_MAPPING = 0.8, 0.5
_MOST_HEADERS = 120
_DEMANDS, _MATRICES = {schema.DEMAND, schema.ORDERS}, {schema.TIMES, schema.COSTS}


def source_of(origin: Origin) -> str:
    """Return the name by which a profile knows a table: its file's, a slash, and its sheet's."""
    sheet = f"{origin.sheet} {origin.block}" if origin.block else origin.sheet
    stem = origin.file.rpartition(".")[0] or origin.file
    return "/".join(fold(name) for name in (stem, sheet.strip()) if name)


def lasting_words(source: str) -> list[str]:
    """Return the words of a name without its numbers and months, which change with each export."""
    return [word for word in re.findall(r"[^\W\d_]+", fold(source)) if month_named(word) is None]


def is_made_from(profile: Profile, origin: Origin) -> bool:
    return lasting_words(profile.source) == lasting_words(source_of(origin))


def is_part_of_shape(header: object) -> bool:
    """Return whether the header stays from one export to the next, as a period's does not."""
    return not (looks_like_a_period(header) or looks_numeric(header))


def looks_like(grid: Grid, name: str) -> str:
    """Return the table that a list shows signs of, if it may be taken for demand by mistake."""
    other = lookalike_of_demand(grid, name, replace(known_in(()), has_demand=True))
    return other.table if other else ""


def best_profile(
    grid: Grid, name: str, guess: Guess | None, profiles: Sequence[Profile]
) -> Profile | None:
    """Return the profile that fits best, unless the sheet's ``name`` or content is against it."""
    if any(map(_is_wide, profiles)) and is_long(grid, schema.DEMAND):
        profiles = [profile for profile in profiles if not _is_wide(profile)]
    rows = list(_header_rows(grid)) if profiles else []
    fits = [(max(_fit(profile, grid.origin, row) for row in rows), profile) for profile in profiles]
    fitting = (profile for fit, profile in sorted(fits, key=lambda entry: -entry[0]) if fit)
    return next((one for one in fitting if not _says_otherwise(grid, name, guess, one)), None)


def _is_wide(profile: Profile) -> bool:
    return profile.table == schema.DEMAND and "Quantity" not in profile.meanings.values()


def _header_rows(grid: Grid) -> Iterator[set[str]]:
    """A header may take two rows, under any number of titles."""
    for row in top_rows(grid):
        for above in ({}, grid.rows.get(row - 1, {})):
            values = list((above | grid.rows[row]).values())[:_MOST_HEADERS]
            texts = (value for value in values if isinstance(value, str))
            yield {fold(label(text)[:100]) for text in texts if is_part_of_shape(text)}


def _fit(profile: Profile, origin: Origin, headers: set[str]) -> float:
    """Return the share of headers that are common and a little more for the name, or 0."""
    is_namesake, sheet = is_made_from(profile, origin), source_of(origin).partition("/")[2]
    has_same_sheet = bool(sheet) and profile.source.partition("/")[2] == sheet
    bonus = (0.1 if is_namesake else 0.0) + (0.05 if has_same_sheet else 0.0)
    meanings = {fold(re.sub(r" #\d+$", "", name)): m for name, m in profile.meanings.items()}
    if not meanings:  # a matrix or the settings
        return bonus if is_namesake or not profile.is_stored else 0.0
    common = meanings.keys() & headers
    share = len(common) / len(meanings.keys() | headers)
    if is_namesake and len(common) >= _LEAST_OF_ITS_OWN * len(meanings):
        return share + bonus
    used = {name for name, meaning in meanings.items() if meaning not in (LEAVE_OUT, NOT_NEEDED)}
    if not profile.is_stored:
        is_alike = bool(used or has_same_sheet) and share >= _LEAST_IN_A_MAPPING
    else:  # the template's headers are those of any file
        are_telling = any(name != fold(meanings[name]) for name in common)
        is_alike = bool(used) and len(common) > 1 and are_telling and share >= _LEAST_IF_STORED
    return share + bonus if is_alike and used <= headers else 0.0


def _says_otherwise(grid: Grid, name: str, guess: Guess | None, profile: Profile) -> bool:
    """Stock, work orders and demand may have the same headers, and even the same name."""
    table, is_namesake = profile.table, is_made_from(profile, grid.origin)
    if not profile.meanings:  # nothing but its name is known
        return bool(guess and guess.table != table and not {guess.table, table} <= _MATRICES)
    if is_namesake and not profile.is_stored:
        return False
    if table in _DEMANDS and looks_like(grid, name) not in ("", profile.answer(LOOKS_LIKE)):
        return True
    if is_namesake or guess is None or guess.table == table:
        return False
    if {guess.table, table} == _DEMANDS:
        return guess.evidence == Evidence.OWN_NAME or speaks_of_forecast(name)
    is_demand = guess.table in _DEMANDS and looks_like(grid, name) != table
    return is_demand or (guess.evidence > Evidence.CONTENT and guess.table not in _DEMANDS)
