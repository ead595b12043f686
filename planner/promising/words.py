"""A promise in plain sentences, the same on Home and on the command line."""

from collections.abc import Iterator
from datetime import datetime

from planner.core import wording
from planner.core.days import first_day
from planner.core.evaluation import COST_NAMES, Evaluation
from planner.core.problem import Order
from planner.core.shipping import OrderStatus
from planner.core.violations import place
from planner.promising.answer import Offer, Promise
from planner.scenarios.moved_lots import moved_lots

SLIP_HEADINGS = (
    *("Order", "Item", "Customer", "Due", "Complete now", "Would be complete"),
    *("On time now", "Would be on time"),
)
_CENT = 0.005  # the least amount that is shown
_MOST_NAMED = 3


def answer_in_words(promise: Promise) -> str:
    """Return the answer itself, in one or two sentences."""
    problem, enquiry = promise.current.evaluation.problem, promise.enquiry
    what = f"{wording.quantity(enquiry.quantity, problem.unit)} of {enquiry.item}"
    earliest, wished = promise.earliest, promise.wished
    if enquiry.due is None:
        if earliest is None:
            return f"No day was found within this plan for {what}."
        return f"{what} can ship on {wording.day(earliest.day)}, {_how(earliest)}."
    if wished is not None and not wished.made_late:
        return f"Yes: {what} can ship on {wording.day(wished.day)}, {_how(wished)}."
    otherwise = "No day was found within this plan on which no other order is made later."
    if earliest is not None:
        otherwise = f"The first day with no other order made later is {wording.day(earliest.day)}."
    due = wording.day(enquiry.due)
    if wished is None:
        return f"No: {what} cannot ship by {due}. {otherwise}"
    slips = wording.count(len(wished.made_late), "order line")
    return f"{what} can ship on {due} only if {slips} would slip. {otherwise}"


def _how(offer: Offer) -> str:
    if offer.is_unchanged:
        return "with no change to the plan"
    return "if the plan is changed. No other order is made later"


def notes_in_words(promise: Promise) -> Iterator[str]:
    """Yield what else sales should know: what stops the order, and the other days."""
    problem, offer = promise.current.evaluation.problem, promise.offer
    if promise.obstacle:
        by = wording.day(promise.enquiry.due) if promise.enquiry.due else "the plan's last day"
        most = wording.quantity(promise.most, problem.unit)
        if promise.slips_for_most:
            most += (
                f", and only if {wording.count(promise.slips_for_most, 'order line')} would slip"
            )
        yield f"The most that was found to ship by {by} is {most}. {promise.obstacle}"
    is_frozen = (
        x.is_frozen and x.position and x.item == promise.enquiry.item for x in problem.pins
    )
    if (offer is None or offer.day > (promise.enquiry.due or first_day(problem))) and any(
        is_frozen
    ):
        yield f"The next lot of {promise.enquiry.item} is frozen: only a planner can change it."
    if offer is None:
        return
    if promise.earliest is not None and promise.earliest.day < offer.day:
        yield other_day_in_words(promise, promise.earliest)
    if not offer.is_unchanged and promise.unchanged is None:
        yield "Without a change to the plan, it cannot ship on any day."


def booking_in_words(order: Order, unit: str = "") -> str:
    """Such as "P-1 (Supermarket A, 400 cases of Cola, Thu 7 Jan)"."""
    what = f"{wording.quantity(order.quantity, unit)} of {order.item}"
    details = filter(None, (order.customer, what, wording.day(order.due)))
    return f"{order.number} ({', '.join(details)})"


def other_day_in_words(promise: Promise, offer: Offer) -> str:
    """Return a day that was not asked for, with its condition and its cost."""
    how = "With no change to the plan" if offer.is_unchanged else "If the plan is changed"
    return f"{how}, it could ship on {wording.day(offer.day)}, which {_effect(promise, offer)}."


def _money(promise: Promise, amount: float) -> str:
    return wording.money(round(abs(amount), 2), promise.current.evaluation.problem.currency)


def _effect(promise: Promise, offer: Offer) -> str:
    if offer.extra_cost <= -_CENT:
        return f"lowers the plan's cost by {_money(promise, offer.extra_cost)}"
    amount = _money(promise, offer.extra_cost) if offer.extra_cost >= _CENT else "nothing"
    return f"adds {amount} to the plan's cost"


def _cost_in_words(promise: Promise, offer: Offer) -> str:
    """The price of using up safety or closing stock is not money spent, so it is told apart."""
    whole = f"Shipping it on {wording.day(offer.day)} {_effect(promise, offer)}."
    before, after = promise.current.cost.by_kind(), offer.report.cost.by_kind()
    added = {kind: after[kind] - before[kind] for kind in after}
    reserve = added.pop("safety") + added.pop("closing")
    rest = offer.extra_cost - reserve
    price = (
        "is only the price of using up safety or closing stock, which a new plan may make up for "
        "less."
    )
    if abs(rest) < _CENT:
        return f"{whole} All of that {price}" if reserve >= _CENT else whole
    kind = COST_NAMES[(max if rest > 0 else min)(added, key=added.__getitem__)].lower()
    making = f"Making and shipping it {'costs' if rest > 0 else 'saves'} {_money(promise, rest)}"
    if reserve >= _CENT:
        return f"{whole} {making}, chiefly in {kind}, while {_money(promise, reserve)} {price}"
    return f"{whole} That is chiefly in {kind}." if reserve > -_CENT else whole


def offer_in_words(promise: Promise, offer: Offer) -> Iterator[str]:
    """Yield what the offer costs, and where its units come from."""
    problem = promise.current.evaluation.problem
    yield _cost_in_words(promise, offer)
    if 0 < offer.from_stock < offer.order.quantity:
        yield f"Stock and planned lots cover {wording.quantity(offer.from_stock, problem.unit)}."
    added = offer.report.evaluation.problem.arrays.demand.sum() - problem.arrays.demand.sum()
    if (used := offer.order.quantity - float(added)) > 0.005:
        part = "All" if added < 0.005 else wording.quantity(used, problem.unit)
        yield f"{part} of it counts against the forecast that the plan already allows for."
    if (late_cost := offer.order.late_cost) is not None:
        each = wording.money(late_cost, problem.currency)
        yield (
            "It is booked with a higher priority, so that it gets the stock first. In Orders, "
            f"that is a Late cost of {each}."
        )
    if taken := sorted(offer.from_forecast.items(), key=lambda pair: -pair[1]):
        parts = [f"{wording.number(units)} of {item}" for item, units in taken[:_MOST_NAMED]]
        if len(taken) > _MOST_NAMED:
            parts.append(f"some of {wording.count(len(taken) - _MOST_NAMED, 'other item')}")
        yield (
            f"It takes from the forecast, which is then short by up to {', '.join(parts)}. "
            "A new plan may make that up."
        )


def changes_in_words(promise: Promise, offer: Offer) -> list[str]:
    """Return a sentence for each lot that is added, removed, moved, resized or reordered."""
    if offer.is_unchanged:
        return []
    before, after = promise.current.evaluation, offer.report.evaluation
    problem, sentences = before.problem, []
    for lot in moved_lots(before.plan, after.plan, list(problem.arrays.period_index)):
        was, now = (
            f"{wording.number(at.quantity)} in {place(problem, at.period, at.line)}, from "
            f"{wording.moment(_start_of(evaluation, at.period, at.line, at.position))}"
            if at
            else ""
            for at, evaluation in ((lot.before, before), (lot.after, after))
        )
        change = f"{now} (was {was})" if was and now else was or now
        sentences.append(f"{lot.item}, {lot.change}: {change}.")
    return sentences


def _start_of(evaluation: Evaluation, period: str, line: str | None, position: int) -> datetime:
    lots = [lot for lot in evaluation.lots if (lot.period, lot.line) == (period, line)]
    return evaluation.shown_moment(
        period, evaluation.elapsed(period, lots[position - 1].start, line)
    )


def slip_rows(offer: Offer) -> list[tuple[str, ...]]:
    """Return the orders that slip, under ``SLIP_HEADINGS``."""
    return [
        (
            slip.before.order.number,
            slip.before.order.item,
            slip.before.order.customer,
            wording.day(slip.before.due),
            _ships(slip.before),
            _ships(slip.after),
            _on_time(slip.before),
            _on_time(slip.after),
        )
        for slip in offer.made_late
        if slip.before
    ]


def _on_time(status: OrderStatus) -> str:
    return f"{wording.number(status.shipped_on_time)} of {wording.number(status.order.quantity)}"


def _ships(status: OrderStatus) -> str:
    return wording.day(status.complete) if status.complete else "After the plan"
