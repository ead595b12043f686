"""When a search that need not use all its time has stopped gaining."""

import math
import time

from planner.search.findings import Findings

_AFTER_PROOF_SECONDS = 1.0  # the cheapest plan is known, and only its changes can still be fewer


class Patience:
    """Counts the processor's time, so a busy computer gives the same search, only later."""

    def __init__(self, findings: Findings) -> None:
        self._findings, self._began = findings, time.process_time()

    def is_spent(self) -> bool:
        """A search that has gained for long is given as long again."""
        findings = self._findings
        if findings.chosen is None:
            return False
        gained = max(findings.last_gain, self._began)
        seconds = max(findings.task.options.patience or math.inf, gained - self._began)
        if findings.is_proven:
            seconds = min(seconds, _AFTER_PROOF_SECONDS)
        return time.process_time() - gained > seconds
