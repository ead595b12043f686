"""Good running orders for given setups, by insertion and by moving stretches of lots."""

import numpy as np

from planner.arrays import CLEAN, Arrays, Floats
from planner.model.schedule import Sequences
from planner.model.structure import minute_value

OPEN = -1  # in place of the item that must follow: any may


class Orderer:
    def __init__(self, data: Arrays, effort: Floats) -> None:
        self.data = data
        # The added last row is the clean line and the added last column an open end.
        self._effort = np.pad(effort, (0, 1))
        self._effort[CLEAN, :-1] = data.startup_cost + minute_value(data) * data.startup_minutes

    def order(self, line: int, items: list[int], following: int = OPEN) -> list[int]:
        """Order the setups of ``items``, from the line's state towards ``following``."""
        path = [line, following]
        for item in items:
            added = self._effort[path[:-1], item] + self._effort[item, path[1:]]
            place = int((added - self._effort[path[:-1], path[1:]]).argmin())
            path.insert(place + 1, item)
        return self._improved(np.array(path))[1:-1].tolist()

    def order_all(self, items_by_period: Sequences) -> Sequences:
        """Order every period's items; one that the line is carried into needs no setup."""
        sequences: Sequences = []
        line = self.data.initial_item
        for items in items_by_period:
            sequences.append(self.order(line, [item for item in items if item != line]))
            if self.data.carry_over and sequences[-1]:
                line = sequences[-1][-1]
        return sequences

    def _improved(self, path: np.ndarray) -> np.ndarray:
        """Swap neighbouring stretches while that pays: the 3-opt move that reverses nothing."""
        links = len(path) - 1
        is_later = np.triu(np.ones((links, links), dtype=bool), 1)
        failures, first = 0, 0
        for _ in range(20 * links if links > 2 else 0):
            # change[a, b]: what it costs to lead link a's tail to link b's head instead
            joined = self._effort[np.ix_(path[:-1], path[1:])]
            change = joined - joined.diagonal()[:, None]
            total = change[first, :, None] + change + change[None, :, first]
            total[~is_later] = total[: first + 1] = 0.0
            second, third = np.unravel_index(total.argmin(), total.shape)
            if total[second, third] < -1e-9:
                head, one, other, tail = np.split(path, [first + 1, second + 1, third + 1])
                path, failures = np.concatenate([head, other, one, tail]), 0
            elif (failures := failures + 1) >= links:
                break
            first = (first + 1) % links
        return path
