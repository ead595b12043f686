"""Plans in the solvers' terms, and the translations to and from them."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from planner.core.arrays import CLEAN, Arrays, Bools, Floats
from planner.core.evaluation import evaluate
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.model.constraints import smallest_lots
from planner.model.program import ABSENT, values_at
from planner.model.variables import Model, arc_shape

Sequences = list[list[int]]  # by period, the items set up, in order; a carried run is not one


@dataclass(frozen=True)
class Schedule:
    sequences: Sequences
    made: Floats  # [item, period]


def line_states(data: Arrays, sequences: Sequences) -> list[int]:
    """What the line is set up for when each period begins."""
    states, line = [], data.initial_item
    for sequence in sequences:
        states.append(line)
        if data.carry_over and sequence:
            line = sequence[-1]
    return states


def setups_of(data: Arrays, sequences: Sequences) -> Bools:
    setups = np.zeros(data.demand.shape, dtype=bool)
    for t, sequence in enumerate(sequences):
        setups[sequence, t] = True
    return setups


def arcs_of(data: Arrays, sequences: Sequences) -> Bools:
    """The changeovers made, by [period, from, to]."""
    used = np.zeros(arc_shape(data), dtype=bool)
    for t, (line, sequence) in enumerate(zip(line_states(data, sequences), sequences, strict=True)):
        for source, target in pairwise(sequence if line == CLEAN else [line, *sequence]):
            used[t, source, target] = True
    return used


def schedule_of(problem: Problem, plan: Plan) -> Schedule:
    """An item that the plan sets up twice in a period keeps only its first place."""
    data, evaluation = problem.arrays, evaluate(problem, plan)
    sequences: Sequences = [[] for _ in problem.periods]
    for lot in evaluation.lots:
        sequence, j = sequences[data.period_index[lot.period]], data.item_index[lot.item]
        if lot.setup != "carried" and j not in sequence and lot.previous_item != lot.item:
            sequence.append(j)
    return Schedule(sequences, evaluation.made)


def plan_of(problem: Problem, schedule: Schedule) -> Plan:
    """List the lots. An item that runs first and again later makes all it can in the first run."""
    data = problem.arrays
    minimum = smallest_lots(data.min_lot, data.lot_multiple)
    states = line_states(data, schedule.sequences)
    lots: list[Lot] = []
    continued_next = 0.0
    for t in reversed(range(data.period_count)):
        sequence, line = schedule.sequences[t], states[t]
        quantities = {j: float(schedule.made[j, t]) for j in sequence}
        continued, runs = 0.0, []
        if line != CLEAN:
            continued = float(schedule.made[line, t])
            is_listed = _pins_list_carried_run(problem, t, line, sequence)
            if line in quantities and is_listed is not False:
                later = minimum[line] - (continued_next if sequence[-1] == line else 0.0)
                quantities[line] = min(max(float(later), 0.0), continued)
            continued -= quantities.get(line, 0.0)
            runs = [(line, continued)] if continued > 0 or is_listed else []
        runs += quantities.items()
        lots[:0] = [Lot(problem.periods[t].name, problem.items[j].name, q) for j, q in runs]
        continued_next = continued
    return Plan(tuple(lots))


def _pins_list_carried_run(problem: Problem, t: int, line: int, sequence: list[int]) -> bool | None:
    """Whether pins need the carried run listed (True), need it left out (False) or neither."""
    index, is_needed = problem.arrays.item_index, None
    for pin in problem.pins:
        if pin.period != problem.periods[t].name:
            continue
        j = index[pin.item]
        if pin.position == 1:
            return j == line
        if pin.position is not None and j in sequence:
            return sequence.index(j) + 1 < pin.position
        if j == line and j not in sequence and pin.quantity is None:
            is_needed = True
    return is_needed


def read_sequence(model: Model, solution: Floats, t: int, line: int) -> list[int] | None:
    """A period's running order, or None if the solution has fractional arcs or a subtour there."""
    arcs = model.arcs.of_period(t)
    flow, startup = solution[arcs.column], values_at(solution, model.startup[:, t])
    if any((np.abs(values - values.round()) > 1e-3).any() for values in (flow, startup)):
        return None
    successors: dict[int, list[int]] = {}
    for index in np.flatnonzero(flow > 0.5):
        successors.setdefault(int(arcs.source[index]), []).append(int(arcs.target[index]))
    paths = []
    for first in successors.get(line, np.flatnonzero(startup > 0.5).tolist()):
        path = [first]
        while path[-1] != line and path[-1] in successors and len(path) <= len(startup):
            path.append(successors[path[-1]][0])
        paths.append(path)
    # Of two ways out of the carried item, the one that returns to it comes first.
    sequence = [j for path in sorted(paths, key=lambda path: path[-1] != line) for j in path]
    setups = np.flatnonzero(solution[model.setup[:, t]] > 0.5).tolist()
    return sequence if sorted(sequence) == setups else None


def read_sequences(model: Model, solution: Floats) -> Sequences | None:
    sequences: Sequences = []
    line = model.data.initial_item
    for t in range(model.data.period_count):
        sequence = read_sequence(model, solution, t, line)
        if sequence is None:
            return None
        sequences.append(sequence)
        if model.data.carry_over and sequence:
            line = sequence[-1]
    return sequences


def read_plan(model: Model, solution: Floats) -> Plan | None:
    """The plan in a solution, if it has whole orders. It still has to be checked."""
    sequences = read_sequences(model, solution)
    if sequences is None:
        return None
    return plan_of(model.problem, Schedule(sequences, read_quantities(model, solution)))


def read_quantities(model: Model, solution: Floats) -> Floats:
    """What is made, by [item, period], cleared of the solver's noise."""
    made = solution[model.make]
    whole = made.round()
    made = np.where(np.abs(made - whole) < 2e-7, whole, made).clip(min=0.0) + 0.0
    step = model.data.lot_multiple[:, None]
    multiples = values_at(solution, model.multiples).round().clip(min=0)
    return np.where(step > 0, multiples * step, made) + 0.0


def integer_values(model: Model, schedule: Schedule) -> dict[int, float]:
    """The schedule as values of the model's decisions: a start that the solver completes."""
    data, arcs = model.data, model.arcs
    startup, last = np.zeros((2, *data.demand.shape))
    states = line_states(data, schedule.sequences)
    for t, (line, sequence) in enumerate(zip(states, schedule.sequences, strict=True)):
        if sequence and line == CLEAN:
            startup[sequence[:1] if model.is_ordered else sequence, t] = 1
        if sequence or line != CLEAN:
            last[sequence[-1] if sequence else line, t] = 1
    tanks = tanks_of(data, schedule.made)
    step = np.where(data.lot_multiple > 0, data.lot_multiple, 1.0)[:, None]
    parts = (
        (model.setup, setups_of(data, schedule.sequences)),
        (model.startup, startup),
        (model.last, last if model.is_ordered else startup),
        (arcs.column, arcs_of(data, schedule.sequences)[arcs.period, arcs.source, arcs.target]),
        (model.tanks, tanks),
        (model.syrup_made, tanks > 0),
        (model.multiples, (schedule.made / step).round()),
    )
    columns = np.concatenate([part.ravel() for part, _ in parts])
    values = np.concatenate([part.ravel() for _, part in parts])
    present = columns != ABSENT
    return dict(zip(columns[present].tolist(), values[present].tolist(), strict=True))


def tanks_of(data: Arrays, made: Floats) -> Floats:
    """Tanks by [syrup, period]."""
    litres = data.litres_per_unit @ made
    return np.ceil((litres - 1e-6 * np.maximum(litres, 1.0)) / data.tank_litres).clip(min=0.0)
