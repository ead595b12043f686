"""Rounds of annealing against the clock. Their plans go to the findings."""

import math
import time
from collections.abc import Generator, Iterator

import numpy as np

from planner.core.plan import Plan
from planner.search.findings import Findings
from planner.search.local.annealer import Annealer
from planner.search.local.parameters import ROUNDS


class Rounds:
    def __init__(self, findings: Findings) -> None:
        task = findings.task
        self.findings, self.data = findings, task.problem.arrays
        self.random = np.random.default_rng([task.options.seed, task.number])
        seed = int(self.random.integers(1 << 62))
        self.annealer = Annealer(task.problem, findings.steadiness, seed=seed)
        self._moves_a_second = 1e5
        can_make = np.array([line.can_make for line in self.data.lines], dtype=float)
        self._shared_items = can_make @ can_make.T

    def round(
        self, plan: Plan, heat: float, seconds: float
    ) -> Generator[None, None, tuple[Plan, float]]:
        """It cools faster if it must, to end before the time limit. Returns its best plan and that
        plan's score; if none kept the rules, its last plan and infinity.
        """
        annealer, findings = self.annealer, self.findings
        annealer.load(plan)
        annealer.begin(heat, is_exact=heat < ROUNDS.estimating_heat)
        done = 0.0
        while done < 1:
            left = min((1 - done) * seconds, findings.seconds_left - self._margin)
            step = min(max(seconds / 50, 0.004), ROUNDS.slice_seconds)
            is_first, done = not done, 1.0 if left <= step else done + (1 - done) * step / left
            self._advance(done, int(self._moves_a_second * step))
            if is_first and done < 1:
                annealer.forget_best()  # the start would hide an end that beats it once resized
            yield
        best = annealer.best_plan
        # With many different late costs, the annealer's own figure is only close.
        is_better = findings.chosen is None or annealer.best_cost < findings.chosen.score
        if is_better or findings.problem.has_days:
            findings.offer(best)
        return best or annealer.present_plan, annealer.best_cost

    def windows(self, plan: Plan, seconds: float) -> Iterator[None]:
        """Many short rounds, each on a few periods of a few lines. A long round that mends one
        place mostly spoils another; here each gain is kept.
        """
        annealer, random, periods = self.annealer, self.random, self.data.period_count
        annealer.load(plan)
        annealer.advance(0.0, 0)
        before = annealer.best_cost
        while seconds > 0 and self.findings.seconds_left > self._margin:
            length = min(int(random.integers(2, ROUNDS.longest_window + 1)), periods)
            first = int(np.clip(random.integers(-1, periods - length + 2), 0, periods - length))
            shared = self._shared_items[random.integers(len(self._shared_items))] + 0.01
            lines = np.argsort(-shared * random.random(len(shared)))[: random.integers(1, 4)]
            heat = math.exp(random.uniform(*np.log(ROUNDS.window_heats)))
            lots = annealer.begin_window(heat, range(first, first + length), lines)
            seconds -= self._advance(1.0, ROUNDS.window_moves * (lots + 5))
            yield
        if annealer.best_cost < before:
            self.findings.offer(annealer.best_plan)

    @property
    def _margin(self) -> float:
        """The time to check a plan here and in the supervisor."""
        return ROUNDS.last_seconds * (1 + self.data.demand.size / 1500)

    def _advance(self, share: float, moves: int) -> float:
        began = time.perf_counter()
        self.annealer.advance(share, moves)
        seconds = time.perf_counter() - began
        self._moves_a_second = 0.5 * self._moves_a_second + 0.5 * max(moves, 50) / seconds
        return seconds
