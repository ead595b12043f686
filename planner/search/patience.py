"""When a search that need not use all its time has stopped gaining."""

import math
import time
from collections.abc import Iterator

from planner.search.findings import Findings

_LEAST_GAIN = 1e-3  # of the cost: less does not count as the answer moving
_AFTER_PROOF_SECONDS = 1.0  # the cheapest plan is known, and only its changes can still be fewer


class Patience:
    """Counts the processor's time, so a busy computer waits longer and does as much work."""

    def __init__(self, findings: Findings) -> None:
        self._findings, self._score = findings, math.inf
        self._worked = self._gained = 0.0

    def count(self, steps: Iterator[None]) -> Iterator[None]:
        """Take these steps, and count their time. Between them the process may do other work."""
        began = time.process_time()
        for _ in steps:
            self._note(time.process_time() - began)
            yield
            began = time.process_time()
        self._note(time.process_time() - began)

    def _note(self, seconds: float) -> None:
        self._worked += seconds
        chosen = self._findings.chosen
        if chosen and chosen.score < self._score * (1 - _LEAST_GAIN):
            self._score, self._gained = chosen.score, self._worked

    @property
    def is_spent(self) -> bool:
        """A search that has gained for long is given as long again."""
        findings = self._findings
        seconds = max(findings.task.options.patience or math.inf, self._gained)
        if findings.is_proven:
            seconds = min(seconds, _AFTER_PROOF_SECONDS)
        return findings.chosen is not None and self._worked - self._gained > seconds
