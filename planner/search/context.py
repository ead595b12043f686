"""What the plan search and the bound search of one process have in common."""

from dataclasses import dataclass

import numpy as np

from planner.core.arrays import Bools, Floats
from planner.core.evaluation import evaluate
from planner.engines.base import Engine
from planner.model.program import ABSENT, values_at
from planner.model.schedule import (
    Schedule,
    Sequences,
    plan_of,
    read_quantities,
    read_sequence,
    read_sequences,
    schedule_of,
)
from planner.model.structure import structure_of
from planner.model.tight import TightModel
from planner.search.bounds.relaxation import nearest_arcs
from planner.search.bounds.subtours import Cut
from planner.search.findings import Findings
from planner.search.plans.ordering import OPEN, Orderer
from planner.search.plans.restriction import best_quantities, kept_quantities, without_idle_setups
from planner.search.plans.sequencing import Sequencer

_SIZING_SECONDS = 1.0


@dataclass(frozen=True)
class Guide:
    """A node of the bound search: its LP's values by [item, period], and the cuts that bind."""

    setups: Floats
    carried: Floats
    cuts: list[Cut]


class Context:
    def __init__(self, findings: Findings, engine: Engine) -> None:
        self.findings, self.engine = findings, engine
        self.problem, self.data = findings.problem, findings.problem.arrays
        self.structure = structure_of(self.problem)
        self.nearest_arcs = nearest_arcs(self.structure)
        self.random = np.random.default_rng([findings.task.options.seed, findings.task.number])
        self.orderer = Orderer(self.data, self.structure.effort)
        self.sequencer = Sequencer(engine, self.orderer)
        self._placed_periods = {
            self.data.period_index[pin.period] for pin in self.problem.pins if pin.position
        }
        self._sized: set[int] = set()

    def best_schedule(self) -> Schedule | None:
        """The best plan, in the form that the tight model admits."""
        best = self.findings.best
        if best is None:
            return None
        schedule = schedule_of(self.problem, best.plan)
        if self.structure.setups_always_run:
            schedule = without_idle_setups(schedule)
            self.findings.offer(plan_of(self.problem, schedule))
        return schedule

    def offer(self, model: TightModel, solution: Floats) -> Sequences:
        """Make a plan of a solution whose setups are whole; its order and multiples need not be.

        Returns the running orders that it was given.
        """
        findings, cost = self.findings, model.program.cost @ solution
        own, made = read_sequences(model, solution), read_quantities(model, solution)
        kept = kept_quantities(model)
        if own is not None:
            findings.offer(plan_of(self.problem, Schedule(own, made)))
            if findings.cost > cost * (1 + 1e-7):
                self.size_lots(own, kept)  # multiples are open, or goods slipped through a big M
        sequences = self._ordered(model, solution)
        if sequences != own:
            plan = plan_of(self.problem, Schedule(sequences, made))
            setup_columns = np.append(model.arcs.column, model.startup[model.startup != ABSENT])
            old = model.program.cost[setup_columns] @ solution[setup_columns]
            new = evaluate(self.problem, plan).cost
            findings.offer(plan)
            if cost - old + new.changeover + new.startup < findings.cost * (1 + 1e-7):
                self.size_lots(sequences, kept)
        return sequences

    def _ordered(self, model: TightModel, solution: Floats) -> Sequences:
        """Improve the periods whose order the solution gives, and order the others."""
        setups, last = (values_at(solution, part) > 0.5 for part in (model.setup, model.last))
        sequences: Sequences = []
        line, final = self.data.initial_item, self.data.period_count - 1
        for t in range(final + 1):
            items = np.flatnonzero(setups[:, t]).tolist()
            ends = np.flatnonzero(last[:, t] & setups[:, t])
            end = int(ends[0]) if self.data.carry_over and t < final and len(ends) else OPEN
            given = read_sequence(model, solution, t, line)
            is_settled = t in self._placed_periods or len(model.arcs.of_period(t).column) <= len(
                items
            )
            if given is None:
                given = self.sequencer.order(line, items, end)
            elif not is_settled:
                given = self.sequencer.order(line, given, end)
            sequences.append(given)
            if self.data.carry_over and given:
                line = given[-1]
        return sequences

    def orders_of(self, runs: Bools) -> Sequences:
        """A good order for the items that run, by [item, period]. A carried one needs no setup."""
        sequences: Sequences = []
        line = self.data.initial_item
        for chosen in runs.T:
            items = [j for j in np.flatnonzero(chosen).tolist() if j != line]
            sequences.append(self.sequencer.order(line, items))
            if self.data.carry_over and items:
                line = sequences[-1][-1]
        return sequences

    def size_lots(self, sequences: Sequences, kept: Floats | None = None) -> None:
        """``kept`` spares a long horizon's far periods; see ``kept_quantities``."""
        key = hash(tuple(map(tuple, sequences)))
        if key not in self._sized:
            self._sized.add(key)
            seconds = min(
                _SIZING_SECONDS * max(1, self.data.demand.size / 300), self.findings.seconds_left
            )
            plan = best_quantities(
                self.engine, self.problem, self.structure, sequences, seconds, kept
            )
            self.findings.offer(plan)
