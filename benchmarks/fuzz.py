"""Loads damaged workbooks, each of which must be read or refused in little time and memory.

    python -m benchmarks.fuzz [--minutes 15] [--seed 0]

Run it under ``ulimit -v 3000000``, so that a file that blows up counts as a crash. The memory is
the peak of the whole process so far. ``mutant(kind, seed)`` makes any file again.
"""

import argparse
import resource
import sys
import time
import traceback
from collections import Counter
from itertools import count

from tests.workbook.mutants import KINDS, mutant, outcome


def _peak_megabytes() -> float:
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def _fuzz(kind: str, first_seed: int, seconds: float) -> int:
    """Return the number of crashes."""
    counts: Counter[str] = Counter()
    slowest, largest = (0.0, first_seed, 0), (0.0, first_seed)
    end = time.monotonic() + seconds
    for seed in count(first_seed):
        content = mutant(kind, seed)
        start = time.process_time()
        try:
            counts[outcome(content)] += 1
        except Exception:
            counts["crashed"] += 1
            print(f"{kind}, seed {seed}: {traceback.format_exc(-3)}", flush=True)
        slowest = max(slowest, (time.process_time() - start, seed, len(content)))
        if (peak := _peak_megabytes()) > largest[0]:
            largest = peak, seed
        if time.monotonic() > end:
            break
    print(
        f"{kind:4} {counts.total():,} mutants: {counts['read']:,} read, {counts['refused']:,} "
        f"refused, {counts['crashed']:,} crashed; slowest {slowest[0]:.2f} s of processor (seed "
        f"{slowest[1]}, {slowest[2]:,} bytes); peak {largest[0]:.0f} MB (seed {largest[1]})",
        flush=True,
    )
    return counts["crashed"]


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=15.0)
    parser.add_argument("--seed", type=int, default=0)
    asked = parser.parse_args()
    for kind in KINDS:  # so that no mutant pays for the imports
        outcome(mutant(kind, 0))
    print(f"peak at the start {_peak_megabytes():.0f} MB", flush=True)
    return int(sum(_fuzz(kind, asked.seed, asked.minutes * 60 / len(KINDS)) for kind in KINDS) > 0)


if __name__ == "__main__":
    sys.exit(main())
