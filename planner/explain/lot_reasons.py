"""Why a lot is where it is, in a planner's words. Plain text: escape it before Markdown."""

from collections.abc import Iterator

import numpy as np

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.evaluation import Evaluation
from planner.core.violations import place
from planner.explain.reasons import limits_in_words, line_name, orders_made_later
from planner.explain.stop_words import stop_words
from planner.explain.trials import Move, Slot, likely_slots, try_move

_MOST_PERIODS_NAMED = 4


def find_lot(evaluation: Evaluation, item: str, period: str, line: str | None) -> int | None:
    """Its index in the plan. No ``line``: on any."""
    lots = enumerate(evaluation.lots)
    found = (k for k, x in lots if (x.item, x.period) == (item, period) and line in (None, x.line))
    return next(found, None)


def what_it_serves(evaluation: Evaluation, index: int) -> str:
    """The oldest stock serves the oldest demand."""
    problem, lot = evaluation.problem, evaluation.lots[index]
    if not lot.quantity:
        return f"This lot only sets the line up for {lot.item}."
    data = problem.arrays
    j, t = data.item_index[lot.item], data.period_index[lot.period]
    ahead = sum(x.quantity for x in evaluation.lots[:index] if x.item == lot.item)
    unserved = data.demand[j].cumsum() - data.opening_balance[j] - ahead
    served = np.diff(unserved.clip(0.0, lot.quantity), prepend=0.0)
    periods = np.flatnonzero(served > tolerance(lot.quantity)).tolist()
    parts = [
        f"{wording.number(served[u])} for {problem.periods[u].name}{' (late)' * (u < t)}"
        for u in periods[:_MOST_PERIODS_NAMED]
    ]
    if rest := periods[_MOST_PERIODS_NAMED:]:
        last = problem.periods[rest[-1]].name
        parts.append(f"{wording.number(served[rest].sum())} for the periods up to {last}")
    if (left := lot.quantity - served.sum()) > tolerance(lot.quantity):
        parts.append(f"{wording.number(left)} that stay in stock at the end")
    return f"This lot of {wording.quantity(lot.quantity, problem.unit)} makes {', '.join(parts)}."


def stops_in_words(evaluation: Evaluation, index: int) -> Iterator[str]:
    problem, lot = evaluation.problem, evaluation.lots[index]
    own = lot.period, lot.line, lot.position
    stops = [s for s in evaluation.stops if (s.period, s.line, s.position) == own]
    for key, stop in {(stop.kind, stop.tank): stop for stop in stops}.items():
        minutes = sum(s.end - s.start for s in stops if (s.kind, s.tank) == key)
        yield f"{line_name(problem, lot.line)} {stop_words(stop, minutes).what_the_line_does}."


def alternatives_in_words(evaluation: Evaluation, index: int) -> Iterator[str]:
    """The whole lot a period earlier, a period later, and on each other line that makes it.

    Where demand has days, it is also tried first in its own row.
    """
    problem, lot, data = evaluation.problem, evaluation.lots[index], evaluation.problem.arrays
    j, m, t = data.item_index[lot.item], data.line_index[lot.line], data.period_index[lot.period]
    places = [(m, u) for u in (t - 1, t + 1) if 0 <= u < data.period_count]
    places += [(n, t) for n, line in enumerate(data.lines) if n != m and line.can_make[j]]
    options = {
        f"In {place(problem, problem.periods[u].name, data.lines[n].name)}": (
            n,
            u,
            likely_slots(evaluation, j, n, u),
        )
        for n, u in places
    }
    if problem.has_days and lot.position > 1:
        options["First in its row,"] = m, t, [Slot(0)]
    for where, (n, u, slots) in options.items() if lot.quantity else ():
        moves = (Move(j=j, m=n, t=u, quantity=lot.quantity, slot=at, cut=index) for at in slots)
        trials = (try_move(evaluation, move) for move in moves)
        best = min(trials, key=lambda trial: (len(trial.violations), trial.report.cost.total))
        slips = orders_made_later(evaluation, best)
        extra = best.report.cost.total - evaluation.cost.total
        if best.violations:
            yield f"{where} it cannot run. {limits_in_words(evaluation, best)[0]}"
        elif abs(extra) <= tolerance(evaluation.cost.total):
            yield f"{where} it would cost the same.{slips}"
        else:
            money = wording.money(abs(extra), problem.currency)
            yield f"{where} it would cost {money} {'more' if extra > 0 else 'less'}.{slips}"
