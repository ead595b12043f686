"""Which variable a node of the tree branches on."""

import math
from collections.abc import Callable

import numpy as np

from planner.core.arrays import Arrays, Bools, Floats, Ints
from planner.core.index_arrays import ABSENT
from planner.model.tight import TightModel

_WHOLE = 1e-6
_RELIABLE = 1
_FEW_STEPS = 3


def _is_coarse(data: Arrays) -> Bools:
    """By item, whether a few multiples span the levels at which its syrup's tank may be mixed."""
    tank_play = data.tank_litres - np.append(data.min_litres, 0.0)[data.syrup_of]
    return _FEW_STEPS * data.lot_multiple * data.syrup_per_unit > tank_play


class Brancher:
    """Decides what is made when, then the order, then the multiples that are mere rounding.

    Within a tier it takes the variable whose two branches promise to lift the bound most, by
    what they did before (pseudo-costs) or, the first time, by a short trial.
    """

    def __init__(self, model: TightModel, trials: int) -> None:
        program = model.program
        order = [model.arcs.column, model.startup, *model.openings]
        if not model.data.carry_over:
            order.append(model.last)
        tier = np.where(program.integer & (program.lower < program.upper), 0, ABSENT)
        for number, groups in ((1, order), (2, [model.multiples[:, ~_is_coarse(model.data)]])):
            for columns in groups:
                present = columns[columns != ABSENT]
                tier[present] = np.where(tier[present] == ABSENT, ABSENT, number)
        self.tiers = [np.flatnonzero(tier == number) for number in range(3)]
        self._trials = trials
        self._gains = np.zeros((2, program.column_count))
        self._counts = np.zeros((2, program.column_count))
        self._total_gain, self._total_count = 0.0, 0

    def fractional(self, solution: Floats) -> tuple[int, Ints]:
        """The first tier with fractional values, and their columns; tier 3 if all are whole."""
        for number, columns in enumerate(self.tiers):
            values = solution[columns]
            if len(found := columns[np.abs(values - values.round()) > _WHOLE]):
                return number, found
        return 3, np.empty(0, dtype=np.int64)

    def learn(self, column: int, is_up: bool, value: float, gain: float) -> None:
        distance = math.ceil(value) - value if is_up else value - math.floor(value)
        per_unit = max(gain, 0.0) / max(distance, 0.01)
        self._gains[int(is_up), column] += per_unit
        self._counts[int(is_up), column] += 1
        self._total_gain += per_unit
        self._total_count += 1

    def gains(self, columns: Ints, solution: Floats) -> Floats:
        """By [down or up, column], the expected rise of the bound."""
        fraction, counts = solution[columns] % 1, self._counts[:, columns]
        typical = (self._total_gain + 1e-6) / (self._total_count + 1)
        per_unit = np.where(counts > 0, self._gains[:, columns] / counts.clip(min=1), typical)
        return np.maximum(per_unit * [fraction, 1 - fraction], 1e-3 * typical)

    def choose(self, columns: Ints, solution: Floats, trial: Callable[[int, bool], float]) -> int:
        """``trial`` gives the rise of the bound if a column is rounded down or up."""
        by_promise = columns[np.argsort(-self.gains(columns, solution).prod(axis=0))]
        for column in by_promise[: self._trials if len(columns) > 1 else 0].tolist():
            for is_up in (False, True):
                if self._counts[int(is_up), column] < _RELIABLE:
                    self.learn(column, is_up, solution[column], trial(column, is_up))
        return int(columns[self.gains(columns, solution).prod(axis=0).argmax()])
