"""What the plan search and the bound search of one process have in common."""

import math
import time
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.core.evaluation import evaluate
from planner.core.index_arrays import ABSENT, values_at
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.engines.base import Engine
from planner.model.relaxed_problem import relaxed_for_bounds
from planner.model.scaling import ScaledProblem
from planner.model.schedule import (
    Schedule,
    Sequences,
    each_sequence,
    plan_of,
    read_schedule,
    read_sequence,
    read_sequences,
    schedule_of,
)
from planner.model.structure import Structure, structure_of
from planner.model.tight import TightModel
from planner.search.bounds.relaxation import nearest_arcs
from planner.search.bounds.subtours import Cut
from planner.search.findings import Findings
from planner.search.plans.ordering import OPEN, Orderer
from planner.search.plans.sequencing import Sequencer
from planner.search.plans.sizing import best_quantities
from planner.search.tuning import PARTS


@dataclass(frozen=True)
class Guide:
    """A node of the bound search: its LP's values by [line, item, period], and the binding cuts."""

    setups: Floats
    carried: Floats
    made: Floats
    cuts: list[Cut]


class Context:
    """Its models are those of ``problem``, which is by default the one that is being solved."""

    def __init__(self, findings: Findings, engine: Engine, problem: Problem | None = None) -> None:
        self.findings, self.engine = findings, engine
        self.problem = problem or findings.problem
        self.data = self.problem.arrays
        self.random = np.random.default_rng([findings.task.options.seed, findings.task.number])
        self._scaled = ScaledProblem(self.problem)
        self._placed_periods = {
            self.data.period_index[pin.period] for pin in self.problem.pins if pin.position
        }
        self._sized: set[int] = set()

    def for_bounds(self) -> "Context":
        """Return a context whose models' bounds hold for every plan."""
        relaxed = relaxed_for_bounds(self.problem)
        return self if relaxed is self.problem else Context(self.findings, self.engine, relaxed)

    @property
    def scaled(self) -> ScaledProblem:
        if self._scaled.is_too_fine_for(bound := self.findings.bound or 0.0):
            self._scaled = ScaledProblem(self.problem, bound)
        return self._scaled

    @cached_property
    def structure(self) -> Structure:
        return structure_of(self.problem)

    @cached_property
    def nearest_arcs(self) -> Bools:
        return nearest_arcs(self.structure)

    @cached_property
    def orderers(self) -> list[Orderer]:
        return [Orderer(line) for line in self.data.lines]

    @cached_property
    def sequencers(self) -> list[Sequencer]:
        return [Sequencer(self.engine, orderer) for orderer in self.orderers]

    def best_schedule(self) -> Schedule | None:
        best = self.findings.best
        return schedule_of(evaluate(self.problem, best.plan)) if best else None

    def orders_of(self, runs: Bools) -> Sequences:
        """Quick orders for what runs, by [line, item, period]. A carried item needs no setup."""
        sequences: Sequences = [[] for _ in self.data.lines]
        for m, t in np.ndindex(len(sequences), self.data.period_count):
            carried = self.data.lines[m].setup_items(sequences[m])[-1]
            items = [j for j in np.flatnonzero(runs[m, :, t]).tolist() if j != carried]
            sequences[m].append(self.orderers[m].order(carried, items))
        return sequences

    def reorder(self, plan: Plan, deadline: float) -> Plan:
        """Offer the plan with each period in its best order, for those there is time for, and
        return it unchecked.
        """
        schedule = schedule_of(evaluate(self.problem, plan))
        for m, t, carried, given in list(each_sequence(self.data, schedule.sequences)):
            if given and t not in self._placed_periods and time.monotonic() < deadline:
                end = given[-1] if self.data.carry_over else OPEN
                schedule.sequences[m][t] = self.sequencers[m].order(carried, given, end)
        self.findings.offer(ordered := plan_of(self.problem, schedule))
        return ordered

    def resize(
        self, plan: Plan, *, is_steady: bool = False, seconds: float = PARTS.sizing_seconds
    ) -> Plan | None:
        """Offer the best quantities for the plan's running orders, and return them unchecked.

        The plan may break rules. With ``is_steady``, the price of changes to the start counts.
        """
        evaluation = evaluate(self.problem, plan)
        seconds = min(seconds * max(1, len(plan.lots) / 1000), self.findings.seconds_left)
        steadiness = self.findings.steadiness if is_steady else None
        resized = best_quantities(self.engine, self.scaled, evaluation, seconds, steadiness)
        self.findings.offer(resized)
        return resized

    def offer(self, model: TightModel, solution: Floats, deadline: float = math.inf) -> Sequences:
        """Make a plan of a solution whose setups are whole; its order and multiples need not be.

        Returns the running orders that it was given, which after ``deadline`` are quick ones.
        """
        findings, program, money = self.findings, model.program, model.scaled.money
        cost, own = program.cost @ solution * money, read_sequences(model, solution)
        if own is not None:
            plan = plan_of(self.problem, read_schedule(model, solution, own))
            findings.offer(plan)
            if findings.cost > cost * (1 + 1e-7):
                self._resize_once(plan, own)  # multiples are open, or goods slipped through a big M
        sequences = self._ordered(model, solution, min(deadline, findings.task.deadline))
        if sequences != own:
            plan = plan_of(self.problem, read_schedule(model, solution, sequences))
            setups = np.append(model.arcs.column, model.startup[model.startup != ABSENT])
            old = program.cost[setups] @ solution[setups] * money
            new = evaluate(self.problem, plan).cost
            findings.offer(plan)
            if cost - old + new.changeover + new.startup < findings.cost * (1 + 1e-7):
                self._resize_once(plan, sequences)
        return sequences

    def candidate_of(self, model: TightModel, solution: Floats) -> Plan:
        """The lots of a solution whose setups are whole, in quick orders."""
        sequences = self._ordered(model, solution, deadline=0.0)
        return plan_of(self.problem, read_schedule(model, solution, sequences))

    def _resize_once(self, plan: Plan, sequences: Sequences) -> None:
        if (key := hash(repr(sequences))) not in self._sized:
            self._sized.add(key)
            self.resize(plan)

    def _ordered(self, model: TightModel, solution: Floats, deadline: float) -> Sequences:
        """Improve the periods whose order the solution gives, and order the others."""
        setups, last = (values_at(solution, part) > 0.5 for part in (model.setup, model.last))
        sequences: Sequences = [[] for _ in self.data.lines]
        for m, t in np.ndindex(len(sequences), self.data.period_count):
            carried = self.data.lines[m].setup_items(sequences[m])[-1]
            items = np.flatnonzero(setups[m, :, t]).tolist()
            ends = np.flatnonzero(last[m, :, t] & setups[m, :, t])
            hands_on = self.data.carry_over and t + 1 < self.data.period_count and len(ends)
            given = read_sequence(model, solution, m, t, carried)
            is_settled = t in self._placed_periods or len(model.arcs.of(m, t).column) <= len(items)
            if given is None or not is_settled:
                end, is_late = int(ends[0]) if hands_on else OPEN, time.monotonic() > deadline
                given = self.sequencers[m].order(carried, given or items, end, is_hurried=is_late)
            sequences[m].append(given)
        return sequences
