"""Arrays that hold the numbers of a program's columns or rows, by line, item and period."""

import numpy as np

from planner.core.arrays import Bools, Floats, Ints

ABSENT = -1  # in place of an index: no such column or row, so terms that name it are skipped


def everywhere(*shape: int) -> Bools:
    return np.ones(shape, dtype=bool)


def values_at(solution: Floats, columns: Ints) -> Floats:
    """The solution in the shape of ``columns``, with 0 for the absent ones."""
    return np.where(columns == ABSENT, 0.0, solution[columns])


def shifted(columns: Ints, periods: int) -> Ints:
    """At period t, the columns of period t + ``periods``; absent beyond the horizon."""
    source = np.arange(columns.shape[-1]) + periods
    inside = (source >= 0) & (source < len(source))
    return np.where(inside, columns[..., source % len(source)], ABSENT)
