"""CBC and HiGHS behind one interface. Importing this loads neither."""

from planner.core.result import Solver
from planner.engines.base import Engine


def engine_for(solver: Solver) -> Engine:
    if solver == "cbc":
        from planner.engines.cbc import Cbc

        return Cbc()
    from planner.engines.highs import Highs

    return Highs()
