"""How long a promise takes.

    python -m benchmarks.promise_speed FILE [--questions 100] [--time-limit 20]

The plant is solved once, for the time limit. Each question is for a random item, and for between a
fifth of its mean demand in a period and 40 times that demand, drawn evenly on a logarithmic scale.
"""

import argparse
import math
import statistics
import time
from random import Random

import planner
from planner.promising.answer import promise
from planner.promising.enquiry import enquiry_of


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("file")
    parser.add_argument("--questions", type=int, default=100)
    parser.add_argument("--time-limit", type=float, default=20)
    arguments = parser.parse_args()
    problem = planner.read(arguments.file)
    plan = planner.solve(problem, time_limit=arguments.time_limit).plan
    if plan is None:
        raise SystemExit("No plan was found within the time limit.")
    random, seconds = Random(0), []
    for _ in range(arguments.questions):
        j = random.randrange(len(problem.items))
        periods = math.exp(random.uniform(math.log(0.2), math.log(40)))
        quantity = max(1, round(periods * statistics.fmean(problem.demand[j])))
        started = time.perf_counter()
        promise(problem, plan, enquiry_of(problem, problem.items[j].name, quantity))
        seconds.append(time.perf_counter() - started)
    print(f"median {statistics.median(seconds):.2f} s, slowest {max(seconds):.2f} s")


if __name__ == "__main__":
    main()
