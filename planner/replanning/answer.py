"""What a replan changes, in the words that the pages, the change sheet and the command use."""

from collections import Counter
from collections.abc import Iterator

from planner.core import wording
from planner.core.evaluation import Evaluation
from planner.core.shipping import Slip
from planner.replanning.changes import LotChange, LotPlace, PlanChanges, days_lost

SLIP_HEADINGS = ("Order", "Item", "Quantity", "Due", "Was complete", "Now complete", "Slips by")


def answer_lines(changes: PlanChanges) -> list[str]:
    """Return the whole answer: what is lost, the lots, and then the tanks that lose nothing."""
    losses = [service_in_words(changes), *changes.lost_syrup]
    return [*losses, lots_in_words(changes), *changes.kept_syrup]


def is_bad_news(changes: PlanChanges) -> bool:
    """Return whether anything ships later, or syrup is poured away."""
    if changes.litres_lost:
        return True
    if changes.new.problem.orders:
        return bool(changes.slips)
    return any(_later_items(changes.old, changes.new))


def service_in_words(changes: PlanChanges) -> str:
    """Return the headline: what ships later, and how much syrup is poured away."""
    words = _lateness_in_words(changes)
    if litres := sum(changes.litres_lost.values()):
        words += f" {wording.quantity(litres, 'L')} of syrup are poured away."
    return words


def _lateness_in_words(changes: PlanChanges) -> str:
    """Return which orders slip or, in a plant with none, which items are later."""
    if changes.new.problem.orders:
        numbers = dict.fromkeys(wording.order(slip.after.order) for slip in changes.slips)
        if not numbers:
            return "No order slips."
        verb = "slips" if len(changes.slips) == 1 else "slip"
        lines = wording.count(len(changes.slips), "order line")
        return f"{lines} {verb}: {wording.first_few(numbers, 3)}."
    later = list(_later_items(changes.old, changes.new))
    if not later:
        return "Everything ships as early as before."
    return f"More is late of {wording.count(len(later), 'item')}: {wording.first_few(later, 3)}."


def lots_in_words(changes: PlanChanges) -> str:
    kinds = Counter(change.kind for change in changes.old_lots)
    left = wording.count(changes.lots_left, "lot")
    parts = ", ".join(f"{count:,} {kind}" for kind, count in kinds.most_common())
    sentences = [f"Changes to the {left} still to run: {parts}."]
    if not kinds:
        sentences = [f"None of the {left} still to run changes its line, order or quantity."]
        sentences = sentences if changes.lots_left else ["No lot of the old plan was left to run."]
    delays = [changes.delay_minutes(change) for change in changes.retimed]
    for own, word in (
        ([x for x in delays if x > 0], "later"),
        ([x for x in delays if x < 0], "sooner"),
    ):
        if own:
            verb = "ends" if len(own) == 1 else "end"
            sentences.append(f"{wording.count(len(own), 'lot')} of the coming week {verb} {word}.")
    if fresh := changes.new_periods:
        periods = ", ".join(dict.fromkeys(fresh))
        sentences.append(f"Newly planned in {periods}: {wording.count(len(fresh), 'lot')}.")
    return " ".join(sentences)


def slip_row(slip: Slip) -> tuple[str, str, float, str, str, str, str]:
    """Return the cells under ``SLIP_HEADINGS``."""
    line, before = slip.after, slip.before
    was = "New" if before is None else wording.day(before.complete) if before.complete else "Open"
    lost = wording.count(days_lost(slip), "day")
    return (
        wording.one_line(wording.order(line.order)),
        line.order.item,
        line.order.quantity,
        wording.day(line.due),
        was,
        wording.day(line.complete) if line.complete else "Still open",
        lost if line.complete else f"at least {lost}",
    )


def change_in_words(changes: PlanChanges, change: LotChange) -> str:
    """Return such as "Moved, 200 more", "Resized, 50 fewer" or "Later"."""
    if change.kind is None:
        return "Later" if changes.delay_minutes(change) > 0 else "Sooner"
    words = change.kind.removeprefix("resized and ").capitalize()
    lost = change.before.quantity if change.before and not change.after else 0.0
    if more := change.growth - lost:
        words += f", {wording.units(abs(more))} {'more' if more > 0 else 'fewer'}"
    return words


def place_in_words(place: LotPlace | None, *, with_line: bool = False) -> str:
    """Return when the lot is filled or, without dates, its period."""
    if place is None:
        return ""
    return f"{place.line}, {place.when}" if with_line else place.when


def _later_items(old: Evaluation, new: Evaluation) -> Iterator[str]:
    """Yield the items that owe more, over the days or else the periods that both plans have."""
    owed = _owed(old)
    for item, amounts in _owed(new).items():
        before = owed.get(item, {})
        shared = amounts.keys() & before.keys() if before else amounts.keys()
        more = [amounts[when] - before.get(when, 0.0) for when in shared]
        if sum(more) > 0.5:
            yield f"{item} (up to {wording.quantity(max(more), new.problem.unit)} more)"


def _owed(evaluation: Evaluation) -> dict[str, dict[object, float]]:
    problem, shipping = evaluation.problem, evaluation.shipping
    times = shipping.days.dates if shipping else list(problem.arrays.period_index)
    amounts = (shipping.open if shipping else evaluation.backorders).tolist()
    rows = zip(problem.items, amounts, strict=True)
    return {item.name: dict(zip(times, row, strict=True)) for item, row in rows}
