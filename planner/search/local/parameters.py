"""The local search's settings. Temperatures and prices are in typical changeover costs."""

from dataclasses import dataclass, replace

from planner.core.arrays import Arrays

_USUAL_CELLS = 200  # items × periods, for which the settings are given


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """Of one round. Compiled code reads them as ``s.tuning``."""

    cold: float = 0.012  # the last temperature
    least_cooling: float = 4.0  # a round that begins cool ends this many times cooler

    # The price of breaking a rule by a typical lot's worth, in each period.
    first_price: float = 10.0
    lowest_price: float = 1.0  # any lower, and the plan drifts too far from one that can be run
    floor_rise: float = 3.5  # of that, over the round
    price_rise: float = 1.09  # at each review, where the rule is broken
    price_fall: float = 0.97
    reviews: int = 1500  # in a round on 200 items × periods; a larger problem has fewer
    batch_pace: float = 1.0  # how many times faster the prices of batches and materials rise
    window_reviews: int = 150
    # In the round's last share prices only rise, and each broken rule is fined as well: the last
    # crumbs of a breach cost too little to go by their price alone.
    closing_share: float = 0.3
    closing_rise: float = 1.11
    closing_creep: float = 1.007  # where the rule holds
    fine: float = 0.45
    # A round that ends with a broken rule is lost. So in its very last share the price of such a
    # rule rises fast: by this factor, if it stays broken to the end.
    urgent_share: float = 0.12
    urgent_rise: float = 1e9
    urgent_creep: float = 0.3  # the power of that for the rules that hold, lest the breach move on
    urgent_focus: float = 0.15  # the factor on the chance of a slot that breaks no rule
    steepness: float = 0.1  # a breach of n typical lots counts 1 + n × this times
    least_batch_breach: float = 0.1  # in typical lots

    # With days, the price of a typical lot that is a day late, where its true cost is higher.
    least_late_price: float = 0.45
    late_floor_rise: float = 5.0  # of that, over the round
    late_rise: float = 1.07  # in a thousandth of the round, where the item is late in the period
    late_fall: float = 0.97
    late_closing_from: float = 0.8  # the share of the round from which it rises to the true cost
    late_closing_share: float = 0.15  # and the share that this takes

    # A slot is drawn as often as what is at stake in it, to this power.
    focus: float = 0.5
    least_slot_chance: float = 0.1  # beside the slot that is drawn most
    owed_weight: float = 0.5  # of a period's backorder cost, in what is at stake

    # With a syrup room, a round from scratch goes by estimated waits until this share of it.
    exact_from: float = 0.8
    estimate_margin: float = 0.5  # a move is dispatched unless its estimate misses by more
    first_wait_share: float = 0.5  # of the wait that a line would have with one tank
    estimate_memory: float = 0.8  # the share of an estimate's correction that the next one keeps

    restore: float = 0.1  # where changes have a price, the share of moves that take one back
    restore_together: float = 0.0  # the share of those that take back several of a line's at once
    change_setups: float = 0.16  # the share of moves that then resize a whole syrup
    # Of that, unless counted tanks have a minimum: elsewhere the cheaper moves do as well.
    untied_resizing: float = 0.25
    change_batch: float = 0.0  # the share of moves that add or remove a syrup's run
    # The share of each kind among the other moves. The rest shift a lot to another period or line.
    make_short: float = 0.13
    make_more_or_less: float = 0.08
    reorder: float = 0.21
    move_stretch: float = 0.04

    # Chances within a move.
    split_or_join: float = 0.06  # that a lot gives to another run of its item, if it may
    new_run: float = 0.3  # that this is a new run, though the item has another
    join_periods: float = 0.04  # that two periods are joined on an item, in place of a shift
    guided_order: float = 0.6  # that a reordering looks for short links, not any
    next_period: float = 0.85  # that a near period is at most one away
    same_line: float = 0.65
    to_other_lot: float = 0.2  # that a shift goes to another lot of the item, wherever that is
    whole_lot: float = 0.25
    whole_family: float = 0.7  # that a stretch is one family of items
    merge_back: float = 0.4  # that each of its lots joins its item's lot before
    resize_stretch: float = 0.35  # that their syrups are then resized
    whole_syrup: float = 0.15  # that a change of setups takes all of a syrup's lots in the slot
    second_lot: float = 0.3  # or else two
    mind_time: float = 0.7  # that a resized lot leaves to the one before what does not fit
    stay_short: float = 0.5  # that one which was short takes no more than the free time
    fastest: float = 0.5  # that a full period tops its tank up with the fastest item
    beside_syrup: float = 0.5  # that with a syrup room a new lot goes beside one of its syrup
    mend_batch: float = 0.1  # that a move in a slot with too small a batch fills or drops it
    mend_overload: float = 0.0  # that a move in an overloaded slot only passes the overload on
    take_run_out: float = 0.5  # that a change of batches takes a run out, and does not begin one
    move_run: float = 0.4  # that this run goes to another slot as it is
    drop_run: float = 0.3  # or else that it is dropped, and does not go to its items' other lots
    replace_run: float = 0.4  # that another run then takes its time
    share_batch: float = 0.7  # that a new run includes another item of its syrup
    mind_limits: float = 0.5  # that it makes no more than materials and the warehouse allow
    any_order: float = 0.1  # that a reordering is tried even if its changeovers cost more
    any_place: float = 0.05  # that a new lot does not go to its cheapest place
    setup_only: float = 0.08
    top_up: float = 0.65  # that a tank is filled to its minimum at once
    use_free_time: float = 0.15
    relieve: float = 0.75  # that an overload is passed on at once
    push_on: float = 0.2  # over the period's edge, with carry-over
    defer: float = 0.5  # as stock that can wait
    give_back: float = 0.55  # to the period that gave

    # Chances where demand has days. To bridge a lot is to make the one before last until it comes.
    mind_days: float = 0.75  # that spare stock is what no day needs, and not only no period's end
    size_by_days: float = 0.85  # that a resized syrup's lots are bridged
    bridge: float = 0.05  # that a move only bridges a lot
    bridge_order: float = 0.5  # that reordered lots are bridged
    bridge_stretch: float = 0.5  # that those of a moved stretch are
    bridge_shift: float = 0.2  # that a shifted lot is


@dataclass(frozen=True, kw_only=True)
class RoundParameters:
    """Of the rounds that make a solve."""

    hot: float = 0.4  # the first temperature of a round from scratch
    guided: float = 0.18  # of one from the LP's lots
    warm: float = 0.1  # of one that refines a plan
    mending: float = 0.05  # of one that makes a plan of a candidate
    mild: float = 0.02  # of one that polishes a plan, or repairs the start
    estimating_heat: float = 0.15  # a round that begins this hot goes by estimated waits
    window_heats: tuple[float, float] = (0.03, 0.3)
    window_moves: int = 400  # for each lot
    longest_window: int = 5  # periods
    first_seconds: float = 0.4  # of the round that gives the first plan
    first_share: float = 0.06  # with a syrup room, it takes at least so much of a full round
    seconds_per_cell: float = 0.015  # of a full round, for each item and period
    ordering_seconds: float = 9e-5  # of an exact order, for each pair of lots in its period
    slice_seconds: float = 0.05  # between looks at the clock
    last_seconds: float = 0.08  # kept free before the time limit
    close: float = 0.03  # of the best cost: a round that ends this near is resized
    closer: float = 0.015  # and one this near is first put in exact order
    memory: float = 0.6  # the share of a way's record that its next try leaves standing
    slow_gain: float = 1e-3  # of the cost in a second: a way that gains less earns less reward
    reward: float = 4.0  # the further share of time of the way that gains fastest


PARAMETERS = Parameters()
ROUNDS = RoundParameters()


def parameters_for(data: Arrays) -> Parameters:
    """Return the settings of a round on this problem."""
    size = max(data.demand.size / _USUAL_CELLS, 1.0) ** 0.5
    parameters = replace(PARAMETERS, reviews=round(PARAMETERS.reviews / size))
    if data.has_begun:
        parameters = replace(parameters, restore_together=0.3)
    if data.daily:
        parameters = replace(
            parameters, change_setups=0.07, make_short=0.1, split_or_join=0.1, any_order=0.2
        )
    if not data.has_room:
        return parameters
    # A syrup room makes line time dear, and its true price is found only if prices also fall fast.
    # Resizing a syrup goes by counted tanks, so it would break the batches.
    return replace(
        parameters,
        first_price=2.0,
        price_rise=1.05,
        price_fall=0.93,
        batch_pace=min(size, 3.0),
        steepness=0.0,
        change_setups=0.0,
        resize_stretch=0.0,
        change_batch=0.1 if data.daily else 0.2,
        exact_from=0.6 if data.daily else parameters.exact_from,  # a day's lots need true times
        mend_overload=0.3,
    )
