"""The rows that keep a period's order from running in a circle, as TS, DL and SD write them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Ints
from planner.core.index_arrays import ABSENT
from planner.core.result import PublishedMethod
from planner.model.program import Program
from planner.model.variables import Model


@dataclass(frozen=True)
class _Tours:
    """One line's columns over the items that it can make, by [period, item] or [period, i, j]."""

    size: int
    arc: Ints
    setup: Ints
    startup: Ints
    last: Ints
    carried: Ints

    @property
    def reverse(self) -> Ints:
        return self.arc.transpose(0, 2, 1)


def add_ordering_rows(model: Model, method: PublishedMethod) -> None:
    for tours in _tours_by_line(model):
        if method == "sd":
            _sherali_driscoll(model.program, tours)
        else:
            _order_numbers(model.program, tours, is_lifted=method == "dl")


def _tours_by_line(model: Model) -> Iterator[_Tours]:
    for m, items in enumerate(model.lines.can_make[:, :, 0]):
        size, place = int(items.sum()), items.cumsum() - 1
        arcs = model.arcs.where(model.arcs.line == m)
        arc = np.full((model.data.period_count, size, size), ABSENT)
        arc[arcs.period, place[arcs.source], place[arcs.target]] = arcs.column
        by_item = (model.setup, model.startup, model.last, model.carried)
        yield _Tours(size, arc, *(columns[m, items].T for columns in by_item))


def _order_numbers(program: Program, tours: _Tours, *, is_lifted: bool) -> None:
    """(13) with (14), or (27) alone: an item's number exceeds that of the item before it.

    With carry-over the line may return to the carried item, so the rows are switched off for
    arcs that leave it.
    """
    size, arc, reverse, carried = tours.size, tours.arc, tours.reverse, tours.carried
    lower, upper, lift = (0.0, np.inf, size - 2) if is_lifted else (1.0, size, 0)
    order = program.add_columns(tours.setup.T != ABSENT, lower=lower, upper=upper).T  # u
    program.add_rows(
        "(27) order" if is_lifted else "(13) order",
        (arc != ABSENT) | (is_lifted & (reverse != ABSENT)),
        (1, order[:, :, None]),
        (-1, order[:, None, :]),
        (size, arc),
        (lift, reverse),
        (-size - lift, carried[:, :, None]),
        (-lift, carried[:, None, :]),
        at_most=size - 1,
    )


def _sherali_driscoll(program: Program, tours: _Tours) -> None:
    """The order numbers multiplied by the arcs, and each product made a variable of its own.

    Their salesman visits every city, and a line does not make every item. So an item's setup
    stands where they have 1, an item that is not set up has the number 0, and the last item's
    number is a variable. A carried run has the number 0 too.
    """
    size, arc, reverse = tours.size, tours.arc, tours.reverse
    setup, last, carried = tours.setup, tours.last, tours.carried
    items, arcs = setup != ABSENT, arc != ABSENT
    order = program.add_columns(items, upper=size)  # u
    leaving = program.add_columns(arcs, upper=size)  # u of i, if the line changes from i to j
    ending = program.add_columns(items, upper=size)  # u of i, if it is the period's last

    left = program.add_rows("SD number", items, (-1, order), (1, ending), equal=0)
    program.add_terms(left[:, :, None], 1, leaving)
    entered = program.add_rows("SD number", items, (-1, order), (1, setup), equal=0)
    program.add_terms(entered[:, None, :], 1, leaving)

    of_i, of_j = np.s_[:, :, None], np.s_[:, None, :]
    program.add_rows("SD product", arcs, (1, leaving), (-1, arc), (1, carried[of_i]), at_least=0)
    program.add_rows("SD product", arcs, (1, leaving), (1 - size, arc), at_most=0)
    program.add_rows("SD product", items, (1, ending), (-1, last), (1, carried), at_least=0)
    program.add_rows("SD product", items, (1, ending), (-size, last), at_most=0)
    terms = (1, order), (1 - size, setup), (size - 2, tours.startup), (-1, last)
    program.add_rows("SD first and last", items, *terms, at_most=0)

    # Unless i is its neighbour, j's number is still from 1 to the number of items.
    pairs = arcs | (reverse != ABSENT)
    both_ways = (1, leaving), (1, leaving.transpose(0, 2, 1)), (-1, order[of_j])
    program.add_rows("SD pair", pairs, *both_ways, (1, setup[of_j]), (-1, reverse), at_most=0)
    program.add_rows(
        "SD pair",
        pairs,
        *both_ways,
        (size, setup[of_j]),
        (1 - size, arc),
        (-size, reverse),
        (size, carried[of_i]),
        (size, carried[of_j]),
        at_least=0,
    )
