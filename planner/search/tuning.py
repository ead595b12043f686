"""What can be tuned in the bound search and the part search. None of it can make a bound false."""

from dataclasses import dataclass


@dataclass(frozen=True)
class TreeParameters:
    trials: int  # columns whose two branches are tried at a node, until they have a record
    plunge: float  # how far from the bound towards the cutoff a dive may go on
    trial_iterations: int = 30
    nodes_between_purges: int = 10
    most_warm_starts: int = 50_000_000  # indices kept in open nodes: 200 MB


@dataclass(frozen=True)
class BoundParameters:
    small: int = 100  # changeovers in all, up to which the solver gets the problem whole
    large: int = 200  # lines' items × periods, from which the simplex method comes last
    quick_rounds: int = 100
    quick_seconds: float = 2.0
    lone_quick_rounds: int = 2000  # where no LP follows
    most_changeovers: int = 3_000_000  # beyond, the model takes gigabytes
    first_order_iterations: int = 400  # in a round, after which cuts are added
    first_order_rounds: int = 40  # at most, if there is time for the simplex method
    first_order_stall: float = 0.004  # the least rise in `stalled_rounds`, if there is
    simplex_rows: int = 7000  # an LP of so many takes a second, and the time grows as the square
    nearest_arcs: int = 4  # each item's ways in and out that start inside the LP
    root_rounds: int = 100
    stalled_rounds: int = 4  # when sequences tie, cuts go on for ever without moving the bound
    row_patience: int = 30  # solves that a slack row stays in the LP for
    column_patience: int = 100
    proof_seconds: float = 3.0  # with less left no proof is in reach, so the LP looks for a plan
    news_seconds: float = 0.5  # between guides
    root_news_seconds: float = 3.0  # a large problem's cut rounds go on for minutes
    day_share: float = 0.6  # of the time left, for the day model
    day_cells_a_second: int = 90  # lines' items × days, for which its bound is in reach
    most_day_cells: int = 15_000
    tree: TreeParameters = TreeParameters(trials=30, plunge=0.1)


@dataclass(frozen=True)
class PartParameters:
    step_seconds: float = 2.0  # for one part
    sizing_seconds: float = 0.4  # for the quantities of given orders
    nodes: int = 40  # for one part, or one period's order
    least_gain: float = 2e-5  # of the cost
    branching_cells: int = 45  # freed at first; each move then finds its own size
    rounding_cells: int = 150
    longest_window: int = 6  # periods
    margin: int = 2  # periods beside the freed ones in which quantities may still change
    arcs_per_item: int = 10  # kept when the LP is rounded
    never: float = 0.02  # LP setups beyond these two count as decided
    always: float = 0.95
    close: float = 0.05  # the solver's first solution this near its bound is seldom bettered soon
    tree: TreeParameters = TreeParameters(trials=6, plunge=0.5)
    order_tree: TreeParameters = TreeParameters(trials=2, plunge=0.3)


@dataclass(frozen=True)
class DiveParameters:
    least_seconds: float = 1.0  # left, for a first dive to be worth loading the solver
    nearly_whole: float = 0.9  # setups that the LP wants this much are rounded up together
    harmless_rise: float = 0.001  # of the bound, up to which the other side is not tried
    noise: float = 0.3  # in the choice of columns, so that dives differ
    root_rounds: int = 3  # of cuts before a dive that is in a hurry; it adds more as it goes
    steps_between_cuts: int = 3


BOUNDS = BoundParameters()
DIVES = DiveParameters()
PARTS = PartParameters()
