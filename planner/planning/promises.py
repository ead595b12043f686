"""Asking the plan for a date, and booking the answer as an order."""

import secrets
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, datetime
from itertools import count
from typing import Literal

from planner.core import wording
from planner.core.actuals import Actuals
from planner.core.days import Days, day_of
from planner.core.evaluation import evaluate
from planner.core.now import is_running
from planner.core.plan import Plan
from planner.core.problem import Order, Problem
from planner.planning.breakdowns import unreleased_breakdowns
from planner.planning.data import save
from planner.planning.origins import changed_to, input_of, origin_of, varied
from planner.planning.promise_checks import (
    changed_tables,
    notices_of_changes,
    require_kept_today,
)
from planner.planning.promising_from_now import move_data_on, promise_of, rest_if_started
from planner.planning.replans import replan_tags, require_sound_actuals
from planner.planning.saved_runs import decline_offer
from planner.planning.solves import sound_problem
from planner.planning.starting_points import now_if_followed, title_without_start
from planner.plant_data.actual_entries import record_in
from planner.plant_data.cells import PlantData
from planner.plant_data.changes import changes_between
from planner.plant_data.tables import problem_in
from planner.promising.answer import Offer, Promise
from planner.replanning.departures import departures
from planner.replanning.newer_data import without_shipped
from planner.replanning.steady import SteadyReplan
from planner.runs import ChangeSet, Event, EventFilter, Release, Run, StoreReader
from planner.runs.past_releases import actuals_and_data, released_names
from planner.runs.records import BOOKED, PLANT_DATA, Origin
from planner.runs.refusals import Conflict, Refusal
from planner.runs.store import Store, writing
from planner.workbook import schema
from planner.workbook.cells.names import fold, label

_BOOKINGS = EventFilter(PLANT_DATA, actions=(BOOKED,))
_WITH_ORDER = ", with order "
_ASK_AGAIN = "Nothing was booked. Ask again."
_MOST_WATCHED = 100  # bookings


@dataclass(frozen=True)
class Answer:
    """A promise from the run's plan or, if it was cut at a time, from the ``rest`` of that.

    ``notices`` tell of what is newer than the plan in the plant's data.
    """

    run: Run
    promise: Promise
    notices: tuple[str, ...]
    rest: SteadyReplan | None = None
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    @property
    def at(self) -> datetime | None:
        return self.rest.cut.at if self.rest else None


def ask(
    store: StoreReader,
    run: Run,
    item: str,
    quantity: float,
    due: date | None = None,
    at: datetime | Literal["start"] | None = None,
) -> Answer:
    """Change nothing, so a viewer may do it. A plan that is being followed is asked from now.

    The released plan also has the actuals, and serves the newer orders. The other edits to the
    plant's data only get a notice, since a booking must not release them.
    """
    if run.plan is None:
        raise Refusal("This run has no plan to promise from.", "Make a plan first.")
    moment = None if at == "start" else at or now_if_followed(run)
    if run.is_released and moment and is_running(run.problem, moment):
        require_sound_actuals(store, run)
    problem, notices, rest = _as_it_stands(store, run, moment)
    if run.is_released:
        notices += notices_of_changes(store, run) + tuple(
            f"The answer does not allow for this breakdown, whose plan is not released: {x.title}."
            for x in unreleased_breakdowns(store, run)
        )
    return Answer(run, promise_of(problem, run.plan, rest, item, quantity, due), notices, rest)


def _as_it_stands(
    store: StoreReader, run: Run, at: datetime | None
) -> tuple[Problem, tuple[str, ...], SteadyReplan | None]:
    """Return the run's problem with the newer orders, the notices on those, and its rest."""
    problem, notices, actuals = run.problem, tuple[str, ...](), Actuals()
    if run.is_released:
        problem, notices = _with_newer_orders(store, run, at)
    if run.is_released and at:
        actuals = _actuals_of(store, run)
    return problem, notices, rest_if_started(problem, run.plan or Plan(), at, actuals)


def _actuals_of(store: StoreReader, run: Run) -> Actuals:
    """Return the actuals under the released run's own names."""
    return record_in(actuals_and_data(store)[0], released_names(store, run)).actuals


def _with_newer_orders(
    store: StoreReader, run: Run, now: datetime | None
) -> tuple[Problem, tuple[str, ...]]:
    """Add the orders that the plant's data has gained, enlarged or moved since the plan was made.

    One that has gone or shrunk may have shipped, so its stock is not free.
    """
    problem, latest = run.problem, store.latest_orders()
    if latest is None:
        return problem, ("The plant's data has faults, so orders newer than the plan are unknown.",)
    # An uploaded list may still have orders that have left this plan's stock.
    latest = without_shipped(problem, latest)
    planned, numbers = _by_number_and_item(problem.orders), {x.number for x in problem.orders}
    newer, unknown = {}, 0
    for (number, item), rows in _by_number_and_item(latest).items():
        known = planned.get((number, item), [])
        if item not in problem.arrays.item_index:
            unknown += len(rows) if number not in numbers else 0
        elif rows != known and (both := _reconciled(problem, known, rows, now)) != known:
            newer[number, item] = both
    notices = []
    if added := [order for rows in newer.values() for order in rows]:
        kept = (order for order in problem.orders if (order.number, order.item) not in newer)
        problem = replace(problem, orders=(*kept, *added))
        lines = wording.count(len(set(added) - set(run.problem.orders)), "order line")
        notices.append(f"The answer allows for {lines} that the plan was made without.")
    if unknown:
        lines = wording.count(unknown, "newer order line")
        notices.append(f"It leaves out {lines} for items that the plan does not have.")
    return problem, tuple(notices)


def _reconciled(
    problem: Problem, planned: list[Order], listed: list[Order], now: datetime | None
) -> list[Order]:
    """Return the rows of one order and item that take stock, from the plan's and the data's.

    Of each day's rows, the larger count. A day that the data lacks has been moved to one that is
    new, unless it has passed.
    """
    old: dict[date, list[Order]] = defaultdict(list)
    new: dict[date, list[Order]] = defaultdict(list)
    for rows, by_day in ((planned, old), (listed, new)):
        for row in rows:
            by_day[day_of(problem, row.due)].append(row)
    may_have_moved = {
        day for day in old if new.keys() - old.keys() and not (now and day < now.date())
    }
    days = [day for day in old | new if day in new or day not in may_have_moved]
    larger = (max(new[day], old[day], key=_total) for day in days)
    rows = [row for own in larger for row in own]
    return planned if Counter(rows) == Counter(planned) else rows


def _total(rows: Sequence[Order]) -> float:
    return sum(row.quantity for row in rows)


def _by_number_and_item(orders: Sequence[Order]) -> dict[tuple[str, str], list[Order]]:
    rows = defaultdict(list)
    for order in orders:
        rows[order.number, order.item].append(order)
    return rows


def book(
    store: StoreReader, answer: Answer, offer: Offer, number: str = "", customer: str = ""
) -> Order:
    """Add the order to the plant's data, and release the offer's plan with it.

    A blank ``number`` gets the next free one. If the offer is the rest of a plan, the data first
    moves on to its start, with all the edits that it has. The offer must hold with those too.
    """
    asked, plan = answer.promise.current.evaluation.problem, offer.report.evaluation.plan
    order = replace(offer.order, number=label(number), customer=label(customer))
    with writing(store) as writer:
        release, run = writer.released(), writer.existing(answer.run.id)
        if booked := _booked_already(writer, release, answer):
            return booked
        _require_current(writer, release, answer, offer)
        today = writer.latest()
        if (current := problem_in(today.data)[0]) is None:
            raise Refusal("The plant's data has faults.", "Fix them on the Data page, then book.")
        taken = (*run.problem.orders, *asked.orders, *current.orders)
        order = replace(order, number=_free_number(writer, order.number, taken))
        own, has_edits = input_of(writer, run).data, bool(changed_tables(writer, run))
        row = replace(order, item=_name_today(order.item, own, today.data, current))
        problem, tags, moved = replace(asked, orders=(*asked.orders, order)), None, None
        if answer.rest and answer.at:
            moved = move_data_on(writer, run, answer.at)
            today = writer.latest()
            current = sound_problem(today)
            start = origin_of(writer, run).data
            origin = varied(writer, Origin(start, start), run.problem, problem)
            tags = replan_tags(answer.rest, origin)
        else:
            base = writer.branch(today, changed_to(own, run.problem, asked))
            origin = varied(writer, Origin(base.id, base.id), asked, problem)
        title = title_without_start(run) if answer.rest else run.title
        run_id = writer.save_plan(
            problem,
            plan,
            name=title.partition(_WITH_ORDER)[0] + _WITH_ORDER + order.number,
            start=answer.rest.start if answer.rest else None,
            parent_id=run.id,
            tags=tags,
            origin=origin,
        )
        with_order = replace(current, orders=(*current.orders, row))
        if has_edits:
            require_kept_today(writer, writer.existing(run_id), today.data, with_order)
        data = changed_to(today.data, current, with_order)
        changes = changes_between(today.data, data)
        made = writer.apply(ChangeSet(changes, BOOKED, f"order {order.number}", run_id=run_id))
        # Undoing the booking alone must not leave a running plan that cannot be replanned.
        writer.mark_as_applied(origin, moved if answer.rest else made)
        writer.put_draft(_key(run_id), answer.id)
        writer.release(run_id)
    return order


def _booked_already(writer: Store, release: Release | None, answer: Answer) -> Order | None:
    """Return the order if this very answer has just been booked, as by a double click."""
    if release is None or writer.draft(_key(release.run_id)).text != answer.id:
        return None
    return writer.existing(release.run_id).problem.orders[-1]


def _key(run_id: str) -> str:
    return f"booked-answer-{run_id}"


def _require_current(writer: Store, release: Release | None, answer: Answer, offer: Offer) -> None:
    run, asked = answer.run, answer.promise.current.evaluation.problem
    if release is None or release.run_id != run.id:
        raise Conflict("Another plan has been released since this answer was given.", _ASK_AGAIN)
    whole, _, rest = _as_it_stands(writer, run, answer.at)
    if (problem := rest.problem if rest else whole) != asked:
        what = "plant's orders" if problem.filled_so_far == asked.filled_so_far else "actuals"
        raise Conflict(f"The {what} have changed since this answer was given.", _ASK_AGAIN)
    if (now := now_if_followed(run)) is None:
        return
    if offer.day < now.date():
        raise Refusal(f"{wording.day(offer.day)} has passed.", _ASK_AGAIN)
    followed = evaluate(run.problem, run.plan or Plan())
    if departures(followed, _actuals_of(writer, run), offer.report.evaluation, now):
        raise Refusal("It is now too late to change the plan in this way.", _ASK_AGAIN)


def _free_number(writer: Store, number: str, orders: Sequence[Order]) -> str:
    """Numbers count on from the bookings so far, so that a shipped order's is not given again."""
    taken = {fold(order.number) for order in orders}
    if fold(number) in taken:
        remedy = "Nothing was booked. Enter another number, or none."
        raise Refusal(f"There is an order {number} already.", remedy)
    first = len(writer.history(_BOOKINGS)) + 1
    return number or next(x for n in count(first) if fold(x := f"P-{n}") not in taken)


def _name_today(item: str, planned: PlantData, today: PlantData, current: Problem) -> str:
    """The item may have been renamed since the plan was made."""
    name = today.names(schema.ITEMS).get(planned.ids(schema.ITEMS)[item], item)
    if name not in current.arrays.item_index or not current.is_dated:
        raise Refusal(
            f"The plant's data no longer has {item}, or no longer has dates.",
            "Make and release a new plan, then ask again.",
        )
    return name


@dataclass(frozen=True)
class Booking:
    """An order as it was booked here."""

    event: Event
    order: Order

    @property
    def key(self) -> str:
        return f"lost-booking {self.event.version}"


def lost_bookings(store: StoreReader, today: date) -> list[Booking]:
    """Return the bookings still to ship that a later change has taken out of the plant's data."""
    if (latest := store.latest()).is_damaged:
        return []
    rows = latest.data.sheets.get(schema.ORDERS, {}).values()
    lost = _bookings_but(store, (label(row.get("Order")) for row in rows), today)
    return _from_first_day(problem_in(latest.data)[0], lost) if lost else []


def bookings_left_out(store: StoreReader, problem: Problem, today: date) -> list[Booking]:
    """Return the bookings still to ship that a plan for this problem does not have."""
    numbers = (order.number for order in problem.orders)
    return _from_first_day(problem, _bookings_but(store, numbers, today))


def _from_first_day(problem: Problem | None, bookings: list[Booking]) -> list[Booking]:
    """One that was due before the first period has shipped in a week that is closed."""
    first = Days(problem).first if problem and problem.is_dated else date.min
    return [booking for booking in bookings if booking.order.due.date() >= first]


def _bookings_but(store: StoreReader, numbers: Iterable[str], today: date) -> list[Booking]:
    """Return those with other numbers, unless they are past, were undone or were let go."""
    events = store.history(_BOOKINGS, limit=_MOST_WATCHED)
    seen, found = set(map(fold, numbers if events else ())), []
    for event in events:
        assert event.version is not None
        cells = {c.address.column: c.after for c in store.changes_of(event.version)}
        if (number := fold(label(cells.get("Order")))) in seen:
            continue
        seen.add(number)
        due = datetime.fromisoformat(str(cells["Due"]))
        if due.date() >= today and not store.is_undone(event.version):
            plain = store.version(event.version).data.plain
            order = Order(
                number=str(cells["Order"]),
                item=str(plain(cells["Item"])),
                quantity=float(str(cells["Quantity"])),
                due=due,
                customer=label(cells.get("Customer")),
            )
            found.append(Booking(event, order))
    return [booking for booking in reversed(found) if not store.draft(booking.key).text]


def book_again(store: StoreReader, bookings: Sequence[Booking]) -> None:
    """Put the orders back into the plant's data, each as a booking of its own."""
    for lost in bookings:
        assert lost.event.version is not None
        changes = store.changes_of(lost.event.version)
        save(store, ChangeSet(changes, BOOKED, f"order {lost.order.number} again"))


def let_go(store: StoreReader, bookings: Sequence[Booking]) -> None:
    """Warn of these no more."""
    for lost in bookings:
        decline_offer(store, lost.key, "left out")
