"""The compiled search behind a small interface."""

import math

from planner.core.arrays import Ints
from planner.core.evaluation import line_of
from planner.core.plan import Lot, Plan
from planner.core.problem import Item, Period, Problem
from planner.search.local.annealing import anneal
from planner.search.local.compiling import load_cached
from planner.search.local.layout import Records, State
from planner.search.local.loading import state_of
from planner.search.local.parameters import Parameters, parameters_for
from planner.search.steadiness import Steadiness


class Annealer:
    """A round is ``load`` and ``begin``, then ``advance`` from 0 to 1 in any number of steps."""

    def __init__(
        self,
        problem: Problem,
        steadiness: Steadiness | None = None,
        *,
        seed: int = 0,
        parameters: Parameters | None = None,
    ) -> None:
        parameters = parameters or parameters_for(problem.arrays)
        self.problem, self.parameters = problem, parameters
        self.state = state_of(problem, steadiness or Steadiness(problem, None, 0), parameters, seed)
        self._first_prices = self.state.price.copy()
        self.begin(1.0)

    def is_compiled(self) -> bool:
        """If not, the first ``advance`` compiles, which takes about a minute."""
        return load_cached(anneal, self.state)

    def load(self, plan: Plan) -> None:
        """Start from this plan, and forget the best one."""
        _load_plan(self.state, self.problem, plan)
        self.forget_best()

    def forget_best(self) -> None:
        self.state.search["best_cost"] = math.inf

    def begin(self, heat: float, *, is_exact: bool = True) -> None:
        """``heat`` is the first temperature, in typical changeover costs.

        A round that is not exact goes by estimated waits for most of its time. That is much faster,
        but it meets no plan to keep until its last part.
        """
        state = self.state
        schedule, (lines, periods) = state.schedule, state.counts.shape
        state.price[:], state.search["next_review"] = self._first_prices, 0.0
        state.late_weight[:], schedule["eases_lateness"] = 0.0, self.problem.has_days
        schedule["hot"], schedule["last"] = heat, 0.0
        schedule["exact_from"] = 0.0 if is_exact else self.parameters.exact_from
        state.tuning["cold"] = min(self.parameters.cold, heat / self.parameters.least_cooling)
        schedule["reviews"] = self.parameters.reviews
        schedule["first_period"], schedule["end_period"], schedule["line_count"] = 0, periods, lines
        state.chosen_lines[:] = range(lines)

    def begin_window(self, heat: float, periods: range, lines: Ints) -> int:
        """A round on part of the best plan. Returns how many lots that part has."""
        state, schedule = self.state, self.state.schedule
        if self.best_cost < math.inf:
            state.lots[:], state.counts[:] = state.best_lots, state.best_counts
        self.begin(heat)
        schedule["first_period"], schedule["end_period"] = periods.start, periods.stop
        schedule["line_count"], schedule["reviews"] = len(lines), self.parameters.window_reviews
        state.chosen_lines[: len(lines)] = lines
        # So short a round has no time to mend the lateness that a lower price would let in.
        state.late_weight[:], schedule["eases_lateness"] = 1.0, False
        return int(state.counts[lines, periods.start : periods.stop].sum())

    def advance(self, share: float, moves: int) -> None:
        """Go on until that share of the round is done."""
        schedule = self.state.schedule
        schedule["first"], schedule["last"], schedule["moves"] = schedule["last"], share, moves
        anneal(self.state)

    @property
    def best_cost(self) -> float:
        """Of the round's best plan that breaks no rule, with the price of its changes."""
        return float(self.state.search["best_cost"])

    @property
    def best_plan(self) -> Plan | None:
        if self.best_cost == math.inf:
            return None
        return _plan_of(self.problem, self.state.best_lots, self.state.best_counts)

    @property
    def present_plan(self) -> Plan:
        return _plan_of(self.problem, self.state.lots, self.state.counts)


def _load_plan(state: State, problem: Problem, plan: Plan) -> None:
    """Lots that no move could mend are left out or rounded: those on the wrong line, those of no
    whole multiple or of an absurd size, and any that do not fit.
    """
    data, most_lots = problem.arrays, state.plant["most_lots"]
    state.counts[:] = 0
    for lot in plan.lots:
        m, t, j = line_of(problem, lot), data.period_index[lot.period], data.item_index[lot.item]
        if m is not None and data.lines[m].can_make[j] and state.counts[m, t] < most_lots:
            is_rest = data.running[m, j, t] and not state.counts[m, t]
            step = 0.0 if is_rest else data.lot_multiple[j]
            quantity = min(lot.quantity, state.items[j]["most"])
            quantity = round(quantity / step) * step if step else quantity
            state.lots[m, t, state.counts[m, t]] = (quantity, j)
            state.counts[m, t] += 1


def _plan_of(problem: Problem, lots: Records, counts: Ints) -> Plan:
    return Plan(
        tuple(
            Lot(period.name, problem.items[j].name, quantity, line.name)
            for t, period in enumerate(problem.periods)
            for m, line in enumerate(problem.arrays.lines)
            for quantity, j in lots[m, t, : counts[m, t]].tolist()
        )
    )


def warm_up() -> None:
    """The state's types are the same for every problem, so the smallest one compiles it all."""
    item = Item(name="item", minutes_per_unit=1, holding_cost=1, backorder_cost=1)
    period = Period(name="period", capacity_minutes=1)
    annealer = Annealer(Problem(items=(item,), periods=(period,), demand=((1,),)))
    if not annealer.is_compiled():
        annealer.advance(0.0, 0)
