"""Quantities for a line's running order in one period, kept within the plant's limits."""

import math
from itertools import pairwise

import numpy as np

from planner.core.arrays import CLEAN, Arrays, Floats, LineArrays
from planner.core.rules.lot_sizes import smallest_lots


class PeriodFill:
    """``missing`` is by item and period from this one on: what is lacking by that period's end.
    ``pinned`` is by item: its fixed quantity, or NaN. ``so_far`` is by item and period: what the
    plan makes without this order.
    """

    def __init__(
        self,
        data: Arrays,
        line: LineArrays,
        t: int,
        path: list[int],
        missing: Floats,
        pinned: Floats,
        so_far: Floats,
    ) -> None:
        """``path`` is the item that the line begins set up for, then its setups."""
        self.data, self.line, self.t, self.missing = data, line, t, missing
        self.made = np.nan_to_num(pinned)
        self._smallest = smallest_lots(line.min_lot, data.lot_multiple)
        running = [j for j in dict.fromkeys(path) if j != CLEAN and np.isnan(pinned[j])]
        urgency = data.backorder_cost / line.minutes_per_unit.clip(min=1e-12)
        self._items = sorted(running, key=lambda j: -urgency[j])
        self._setup_minutes = sum(
            line.startup_minutes[j] if i == CLEAN else line.changeover_minutes[i, j]
            for i, j in pairwise(path)
        )
        self._litres = data.litres_per_unit
        self._litres_elsewhere = self._litres @ so_far[:, t] - data.open_litres[:, t]
        self._uses_overtime = line.overtime_cost[t] < urgency
        self._minds_tank_minimum = True
        total = so_far.sum(axis=1)
        self._balance = data.opening_balance + total - data.demand[:, : t + 1].sum(axis=1)
        self._space = data.space_limit[t:].min()
        self._materials = data.material_limit[:, t] - data.material_per_unit @ total

    def meet_needs(self) -> None:
        """This period's needs first, then the tank minimums from the items best able to wait."""
        self._minds_tank_minimum = False
        for item in self._items:
            self._grow(item, self.missing[item, 0], self._uses_overtime[item])
        self._minds_tank_minimum = True
        for syrup in np.flatnonzero(self._litres @ self.made).tolist():
            self._settle(syrup)
        for item in self._items:
            self._grow(item, self.missing[item, 0], self._uses_overtime[item])

    def _drawn(self) -> Floats:
        """Return by syrup the litres from new tanks. It is negative while an open one has some."""
        return self._litres_elsewhere + self._litres @ self.made

    def _settle(self, syrup: int) -> None:
        """Top the syrup's last tank up to its minimum or, failing that, start the syrup anew."""
        items = [item for item in self._items if self._litres[syrup, item]]
        for item in sorted(items, key=lambda j: self.made[j] - self.missing[j, -1]):
            if not self._fills_tank(syrup, self._drawn()[syrup]):
                self._grow(item, self.made[item] * (1 + 1e-9) + 1e-9, self._uses_overtime[item])
        if not self._fills_tank(syrup, self._drawn()[syrup]):
            self.made[items] = 0.0

    def reach_ahead(self, reach: np.ndarray, minutes_ahead: float) -> None:
        """Cover ``reach`` periods by item, and more until ``minutes_ahead`` are worked ahead."""
        data, line = self.data, self.line
        by_holding = data.holding_cost / line.minutes_per_unit.clip(min=1e-9)
        is_behind = True
        for ahead in range(1, self.missing.shape[1]):
            for item in sorted(self._items, key=lambda j: (ahead >= reach[j], by_holding[j])):
                is_behind = is_behind and self._should_work_ahead(minutes_ahead)
                if ahead >= reach[item] and not is_behind:
                    break
                self._grow(item, self.missing[item, ahead], with_overtime=False)

    def _should_work_ahead(self, minutes_ahead: float) -> bool:
        per_unit = self.line.minutes_per_unit
        has_time = self._setup_minutes + per_unit @ self.made < self.line.capacity[self.t] - 1
        return has_time and per_unit @ (self.made - self.missing[:, 0]).clip(min=0) < minutes_ahead

    def _grow(self, item: int, wanted: float, with_overtime: bool) -> None:
        """Raise the item's quantity towards ``wanted``, to one that keeps every rule."""
        data, line, t, had = self.data, self.line, self.t, self.made[item]
        if wanted <= had:
            return
        limit = line.most_minutes[t] if with_overtime else line.capacity[t]
        free_minutes = limit - self._setup_minutes - line.minutes_per_unit @ self.made
        per_minute, per_litre = line.minutes_per_unit[item], data.syrup_per_unit[item]
        most = had + free_minutes / per_minute if per_minute else math.inf
        most = min(most, had + self._room_for(item))
        wanted = max(wanted, self._smallest[item])
        choices = [self._whole(item, wanted, up=True)]
        if per_litre:
            syrup, size = data.syrup_of[item], data.tank_litres
            litres = self._drawn()
            tanks = data.tank_counts(litres)
            others = litres[syrup] - had * per_litre
            tanks_left = data.max_tanks[t] - tanks.sum() + tanks[syrup]
            most = min(most, (tanks_left * size - others) / per_litre)
            full = (others + min(choices[0], most) * per_litre) // size * size
            topped_up = (full + data.min_litres[syrup] - others) / per_litre
            choices += [self._whole(item, topped_up, up=True)] * bool(topped_up > choices[0])
            choices += [self._whole(item, min(most, wanted), up=False)]
            choices += [self._whole(item, (full - others) / per_litre, up=False)]
        else:
            choices += [self._whole(item, min(most, wanted), up=False)]
        for quantity in choices:
            fits = max(had, self._smallest[item]) <= quantity <= most + 1e-9
            if fits and (not per_litre or self._fills_tank(syrup, others + quantity * per_litre)):
                self.made[item] = quantity
                return

    def _room_for(self, item: int) -> float:
        """How much more of the item the warehouse and the materials allow."""
        data, most = self.data, math.inf
        if self._space < math.inf and (space := data.space_per_unit[item]):
            balance = self._balance + self.made
            free = self._space - data.space_per_unit @ balance.clip(min=0.0)
            most = max(-balance[item], 0.0) + max(free, 0.0) / space
        for k in np.flatnonzero(data.material_per_unit[:, item]).tolist():
            left = self._materials[k] - data.material_per_unit[k] @ self.made
            most = min(most, left / data.material_per_unit[k, item])
        return most

    def _fills_tank(self, syrup: int, litres: float) -> bool:
        if litres < 0:
            return True
        last = litres - (self.data.tank_counts(np.array(litres)) - 1) * self.data.tank_litres
        return not self._minds_tank_minimum or last >= self.data.min_litres[syrup] * (1 - 1e-9)

    def _whole(self, item: int, quantity: float, *, up: bool) -> float:
        step = self.data.lot_multiple[item]
        if not step:
            return quantity
        return step * (
            math.ceil(quantity / step - 1e-9) if up else math.floor(quantity / step + 1e-9)
        )
