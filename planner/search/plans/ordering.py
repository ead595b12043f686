"""Quick running orders for given setups, by insertion and local search."""

import numpy as np

from planner.core.arrays import CLEAN, Bools, Ints, LineArrays
from planner.model.structure import effort_of, minute_value

OPEN = -1  # in place of the item that must come last: any may
_TRIPLES_AT_ONCE = 20_000


class Orderer:
    def __init__(self, line: LineArrays) -> None:
        self.line = line
        # The added last row is the clean line and the added last column an open end.
        self.effort = np.pad(effort_of(line), (0, 1))
        self.effort[CLEAN, :-1] = line.startup_cost + minute_value(line) * line.startup_minutes
        usual = self.effort[:-1, :-1][line.allowed & (line.changeover_cost > 0)]
        self.effort /= np.median(usual) if len(usual) else 1.0  # the same in any currency
        items = np.arange(len(line.can_make))
        self.effort[items, items] = 1000 * (self.effort.max() + 1)

    def order(self, setup_item: int, items: list[int], last: int = OPEN) -> list[int]:
        """Order the setups of ``items``, from ``setup_item`` on, ending on ``last`` if given."""
        path = self._inserted([setup_item, last], [item for item in items if item != last])
        return self._improved(np.array(path))[1 : None if last != OPEN else -1].tolist()

    def length(self, setup_item: int, order: list[int]) -> float:
        return float(self.effort[[setup_item, *order], [*order, OPEN]].sum())

    def forward_arcs(
        self, sequences: list[list[int]], free: Bools, random: np.random.Generator
    ) -> Bools:
        """By [period, from, to], the changeovers that keep these orders, with each ``free``
        [item, period] left out or put in at its cheapest place. They admit no subtour.
        """
        arcs = np.zeros((len(sequences), len(free), len(free)), dtype=bool)
        setup_items, free = self.line.setup_items(sequences), free & self.line.can_make[:, None]
        for t in np.flatnonzero(free.any(axis=0)).tolist():
            path = [setup_items[t], *sequences[t], OPEN]
            absent = random.permutation(np.setdiff1d(np.flatnonzero(free[:, t]), path))
            items = [j for j in self._inserted(path, absent.tolist()) if j not in (CLEAN, OPEN)]
            for place, source in enumerate(items):
                for target in items[place + 1 :]:
                    arcs[t, source, target] = True
                    if not free[target, t]:
                        break
        return arcs

    def _inserted(self, path: list[int], items: list[int]) -> list[int]:
        for item in items:
            added = self.effort[path[:-1], item] + self.effort[item, path[1:]]
            path.insert(int((added - self.effort[path[:-1], path[1:]]).argmin()) + 1, item)
        return path

    def _improved(self, path: Ints) -> Ints:
        """Swap neighbouring stretches while that pays: the 3-opt move that reverses nothing.

        One of a paying move's three new links is shorter than the link it replaces, so only
        the most promising such links are tried as the first.
        """
        links = len(path) - 1
        place = np.arange(links)
        for _ in range(10 * links):
            # change[a, b]: what it costs to lead link a's tail to link b's head instead
            joined = self.effort[path[:-1, None], path[1:]]
            change = joined - joined.diagonal()[:, None]
            shorter = np.flatnonzero(change < -1e-9)
            if len(shorter) * links > _TRIPLES_AT_ONCE:
                shorter = shorter[np.argsort(change.ravel()[shorter])[: _TRIPLES_AT_ONCE // 10]]
            first, second = np.divmod(shorter, links)
            total = change[first, second][:, None] + change[second] + change.T[first]
            is_in_turn = (place - first[:, None]) % links > ((second - first) % links)[:, None]
            total = np.where(is_in_turn, total, 0.0)
            if total.min(initial=0.0) > -1e-9:
                break
            pair, third = np.divmod(total.argmin(), links)
            a, b, c = sorted((first[pair] + 1, second[pair] + 1, third + 1))
            path = np.concatenate([path[:a], path[b:c], path[a:b], path[c:]])
        return path
