"""CBC and HiGHS behind one interface. Importing this loads neither."""

from planner.engines.base import Engine
from planner.result import Solver


def engine_for(solver: Solver) -> Engine:
    if solver == "cbc":
        from planner.engines.cbc import Cbc

        return Cbc()
    from planner.engines.highs import Highs

    return Highs()
