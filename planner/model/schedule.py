"""Plans in the solvers' terms, and the translations to and from them."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from planner.core.arrays import CLEAN, Arrays, Bools, Floats, Ints
from planner.core.evaluation import Evaluation
from planner.core.index_arrays import ABSENT, values_at
from planner.core.plan import Lot, Plan
from planner.core.problem import Problem
from planner.core.rules.lot_sizes import smallest_lots
from planner.model.variables import Model, arc_shape

# By line and period, the items set up, in order; a carried run is not one.
Sequences = list[list[list[int]]]


@dataclass(frozen=True)
class Schedule:
    sequences: Sequences
    made: Floats  # [line, item, period], in the problem's own units
    # By (line, period), whether the carried run is listed. Without an entry, if it makes anything.
    listed: dict[tuple[int, int], bool] = field(default_factory=dict)


def each_sequence(data: Arrays, sequences: Sequences) -> Iterator[tuple[int, int, int, list[int]]]:
    """Line, period, the item that it begins set up for, and its sequence."""
    for m, (line, own) in enumerate(zip(data.lines, sequences, strict=True)):
        for t, (setup_item, sequence) in enumerate(zip(line.setup_items(own), own, strict=False)):
            yield m, t, setup_item, sequence


def setups_of(data: Arrays, sequences: Sequences) -> Bools:
    setups = np.zeros((len(data.lines), *data.demand.shape), dtype=bool)
    for m, t, _, sequence in each_sequence(data, sequences):
        setups[m, sequence, t] = True
    return setups


def carried_of(data: Arrays, sequences: Sequences) -> Bools:
    carried = np.zeros((len(data.lines), *data.demand.shape), dtype=bool)
    for m, t, setup_item, _ in each_sequence(data, sequences):
        carried[m, setup_item, t] = setup_item != CLEAN
    return carried


def arcs_of(data: Arrays, sequences: Sequences) -> Bools:
    """The changeovers made, by [line, period, from, to]."""
    used = np.zeros(arc_shape(data), dtype=bool)
    for m, t, setup_item, sequence in each_sequence(data, sequences):
        for source, target in pairwise([setup_item, *sequence]):
            used[m, t, source, target] |= source != CLEAN
    return used


def schedule_of(evaluation: Evaluation) -> Schedule:
    """An item keeps only its last setup in a period. Lots on a wrong line are left out."""
    problem, data = evaluation.problem, evaluation.problem.arrays
    sequences: Sequences = [[[] for _ in problem.periods] for _ in data.lines]
    pinned = {data.period_index[pin.period] for pin in problem.pins}
    listed = {(m, t): False for m in range(len(data.lines)) for t in pinned}
    for lot in evaluation.lots:
        m, t, j = (
            data.line_index[lot.line],
            data.period_index[lot.period],
            data.item_index[lot.item],
        )
        if lot.setup == "carried" and t in pinned:
            listed[m, t] = True
        if data.lines[m].can_make[j] and lot.previous_item != lot.item:
            sequences[m][t] = [*(other for other in sequences[m][t] if other != j), j]
    for _, _, carried, sequence in each_sequence(data, sequences):
        if sequence[:1] == [carried]:  # what came before it has moved on, so it needs no setup
            del sequence[0]
    made = np.array([use.made * use.line.can_make[:, None] for use in evaluation.lines])
    return Schedule(sequences, made, listed)


def plan_of(problem: Problem, schedule: Schedule) -> Plan:
    """List the lots. An item that runs first and again later makes all it can in the first run."""
    data, continued = problem.arrays, 0.0
    lots: dict[tuple[int, int], list[Lot]] = {}
    for m, t, carried, sequence in reversed(list(each_sequence(data, schedule.sequences))):
        line, is_listed = data.lines[m], schedule.listed.get((m, t))
        counts_on = t + 1 < data.period_count and not data.min_lot_within_period
        continued_next, continued, runs = continued * counts_on, 0.0, []
        quantities = {j: float(schedule.made[m, j, t]) for j in sequence}
        if carried != CLEAN:
            continued = float(schedule.made[m, carried, t])
            if carried in quantities and is_listed is not False:
                minimum = smallest_lots(line.min_lot, data.lot_multiple)[carried]
                later = minimum - (continued_next if sequence[-1] == carried else 0.0)
                later = _pinned_later(problem, m, t, carried, continued, default=later)
                quantities[carried] = min(max(float(later), 0.0), continued)
            continued -= quantities.get(carried, 0.0)
            runs = [(carried, continued)] if continued > 0 or is_listed else []
        lots[t, m] = [
            Lot(problem.periods[t].name, problem.items[j].name, quantity, line.name)
            for j, quantity in [*runs, *quantities.items()]
        ]
    return Plan(tuple(lot for key in sorted(lots) for lot in lots[key]))


def _pinned_later(problem: Problem, m: int, t: int, j: int, total: float, default: float) -> float:
    """Return what a pin on one of its lots leaves for the carried item's later run."""
    own = problem.periods[t].name, problem.items[j].name
    for pin in problem.pins:
        is_own = (pin.period, pin.item) == own and pin.line in (None, problem.arrays.lines[m].name)
        if is_own and pin.lot_quantity is not None:
            return total - pin.lot_quantity if pin.position == 1 else pin.lot_quantity
    return default


def read_sequence(model: Model, solution: Floats, m: int, t: int, carried: int) -> list[int] | None:
    """A line's order in a period, or None if it has fractional arcs or a subtour there."""
    arcs = model.arcs.of(m, t)
    flow, startup = solution[arcs.column], values_at(solution, model.startup[m, :, t])
    if any((np.abs(values - values.round()) > 1e-3).any() for values in (flow, startup)):
        return None
    successors: dict[int, list[int]] = {}
    for index in np.flatnonzero(flow > 0.5):
        successors.setdefault(int(arcs.source[index]), []).append(int(arcs.target[index]))
    paths = []
    for first in successors.get(carried, np.flatnonzero(startup > 0.5).tolist()):
        path = [first]
        while path[-1] != carried and path[-1] in successors and len(path) <= len(startup):
            path.append(successors[path[-1]][0])
        paths.append(path)
    # Of two ways out of the carried item, the one that returns to it comes first.
    sequence = [j for path in sorted(paths, key=lambda path: path[-1] != carried) for j in path]
    setups = np.flatnonzero(values_at(solution, model.setup[m, :, t]) > 0.5).tolist()
    return sequence if sorted(sequence) == setups else None


def read_sequences(model: Model, solution: Floats) -> Sequences | None:
    sequences: Sequences = [[] for _ in model.data.lines]
    for m, (line, own) in enumerate(zip(model.data.lines, sequences, strict=True)):
        for t in range(model.data.period_count):
            sequence = read_sequence(model, solution, m, t, line.setup_items(own)[-1])
            if sequence is None:
                return None
            own.append(sequence)
    return sequences


def read_schedule(model: Model, solution: Floats, sequences: Sequences) -> Schedule:
    """Those orders with the solution's quantities, cleared of the solver's noise."""
    made, rest = (_quantities(model, solution, columns) for columns in (model.make, model.rest))
    step = model.problem.arrays.lot_multiple[:, None]
    multiples = values_at(solution, model.multiples).round().clip(min=0)
    listed = {
        (m, t): bool(solution[model.listed[m, t]] > 0.5)
        for m, t in np.argwhere(model.listed != ABSENT).tolist()
    }
    return Schedule(sequences, np.where(step > 0, multiples * step + rest, made) + 0.0, listed)


def _quantities(model: Model, solution: Floats, columns: Ints) -> Floats:
    scaled = values_at(solution, columns)
    units = np.where(scaled > 1e-7, scaled, 0.0) * model.scaled.quantity[:, None]
    whole = units.round()
    return np.where(np.abs(units - whole) < 1e-11 * units, whole, units)


def read_plan(model: Model, solution: Floats) -> Plan | None:
    """The plan in a solution, if it has whole orders. It still has to be checked."""
    sequences = read_sequences(model, solution)
    if sequences is None:
        return None
    return plan_of(model.problem, read_schedule(model, solution, sequences))


def integer_values(model: Model, schedule: Schedule) -> dict[int, float]:
    """The schedule as values of the model's decisions: a start that the solver completes."""
    data, arcs = model.problem.arrays, model.arcs
    startup, last = np.zeros((2, *schedule.made.shape))
    for m, t, carried, sequence in each_sequence(data, schedule.sequences):
        if sequence and carried == CLEAN:
            startup[m, sequence[:1] if model.is_ordered else sequence, t] = 1
        if sequence or carried != CLEAN:
            last[m, sequence[-1] if sequence else carried, t] = 1
    step = np.where(data.lot_multiple > 0, data.lot_multiple, 1.0)[:, None]
    parts = [
        (model.setup, setups_of(data, schedule.sequences)),
        (model.startup, startup),
        (model.last, last if model.is_ordered else startup),
        (arcs.column, arcs_of(data, schedule.sequences)[arcs.place]),
        (np.where(data.running, ABSENT, model.multiples), (schedule.made / step).round()),
    ]
    if not data.has_room:
        tanks = data.new_tanks(data.litres_per_unit @ schedule.made.sum(axis=0))
        parts += [(model.tanks, tanks), (model.syrup_made, tanks > 0)]
    columns = np.concatenate([part.ravel() for part, _ in parts])
    values = np.concatenate([part.ravel() for _, part in parts])
    present = columns != ABSENT
    return dict(zip(columns[present].tolist(), values[present].tolist(), strict=True))
