"""The local search's settings. Temperatures and prices are in typical changeover costs."""

from dataclasses import dataclass, field


@dataclass(frozen=True, kw_only=True)
class Parameters:
    cold: float = 0.005
    """The temperature at which every round ends."""

    first_price: float = 10.0
    """For breaking a rule by a typical lot's worth."""
    lowest_price: float = 1.0
    price_rise: float = 1.1
    """At each review, for a rule that is broken in a period."""
    price_fall: float = 0.97
    reviews: int = 2000
    """Of the prices, in a round."""
    window_reviews: int = 150
    closing_share: float = 0.2
    """The end of a round, in which prices only rise, so that it ends with no rule broken."""
    mix: dict = field(
        default_factory=lambda: dict(
            k1=0.08,
            k2=0.18,
            k3=0.33,
            k4=0.39,
            k5=0.41,
            p_fill=0.15,
            p_family=0.6,
            p_merge=0.3,
            p_other=0.3,
            p_tank=0.5,
            p_mend=0.7,
            p_back=0.5,
            p_defer=0.6,
            p_ripple=0.3,
            p_pull=0.3,
            p_drop=0.1,
            p_near=0.7,
            p_same=0.5,
            p_any=0.05,
            p_keep=0.1,
            w_whole=4,
            p_extra=0.1,
            x1=4,
            x2=0,
            x3=1,
            x4=0,
            x5=1.15,
            x6=1.01,
            x7=0.3,
        )
    )


@dataclass(frozen=True, kw_only=True)
class RoundParameters:
    hot: float = 0.5  # the first temperature of a round from scratch
    warm: float = 0.1  # of one that refines a plan
    mild: float = 0.02  # of one that repairs the start
    window_heats: tuple[float, float] = (0.03, 0.3)
    window_moves: int = 400  # for each lot
    longest_window: int = 5  # periods
    first_seconds: float = 0.4  # of the round that gives the first plan
    seconds_per_cell: float = 0.015  # of a full round, for each item and period
    slice_seconds: float = 0.05  # between looks at the clock
    last_seconds: float = 0.08  # kept free before the time limit
    close: float = 0.03  # of the best cost: a round that ends this near is resized
    patience: int = 4  # tries with no gain that end a search for few changes
    memory: float = 0.6  # the share of a way's record that its next try leaves standing
    reward: float = 4.0  # the further share of time of the way that gains fastest


PARAMETERS = Parameters()
ROUNDS = RoundParameters()
