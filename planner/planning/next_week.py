"""Rolling a plan forward. The rolled plan is a trial: its release moves the plant's data on."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import takewhile

from planner.core import wording
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing.frozen_span import frozen
from planner.planning.data import Document
from planner.planning.origins import data_taken_at, input_of, pending_roll, under_names_of
from planner.plant_data.cells import VALUE, Address, PlantData
from planner.plant_data.changes import Change
from planner.plant_data.tables import problem_in, with_problem
from planner.plant_data.week_sheets import CHOICES
from planner.replanning.replan import Rolled, Week, carries_on, week_of
from planner.replanning.stock import NewerLists
from planner.replanning.totals import Totals
from planner.runs import EventFilter, Run, StoreReader, Version
from planner.runs.records import PLANT_DATA, ROLLED, UPLOADED, WEEK_ENTRIES, Origin, week_document
from planner.runs.refusals import Refusal
from planner.runs.store import require_for_the_plant, writing
from planner.workbook import schema

# By table, the form's switch for a list that is newer than the plan.
KEEP_LIST = {
    schema.ORDERS: "Keep the newer order list",
    schema.STOCK_ON_HAND: "Keep the newer stock list",
}


@dataclass(frozen=True, kw_only=True)
class EndedWeek:
    """A plan's first period, with the plant's data ``today`` and what has been ``typed`` about it.

    ``rows`` gives the ids of the names in ``week``. ``stated`` is what today's data says of the
    next period's opening, and ``newer_lists`` names the tables that may say more of it. A
    ``blocker`` says why the plan cannot be rolled yet.
    """

    run: Run
    week: Week
    today: Version
    rows: PlantData
    document: Document
    typed: Version
    stated: Totals
    newer_lists: tuple[str, ...]
    blocker: str


def ended_week(store: StoreReader, run: Run) -> EndedWeek:
    today, known = store.latest(), input_of(store, run)
    data, faults = problem_in(today.data) if today.data.sheets else (None, ())
    planned = under_names_of(store, run, today.data)
    rows, problem, plan = planned.data, planned.problem, planned.plan
    is_ours = data is not None and carries_on(data, problem)
    finished = problem.periods[0]
    name = week_document(rows.ids(schema.PERIODS)[finished.name], finished.start)
    document = Document(name, subject=f"the entries for {finished.name}")
    typed = document.latest(store)
    newer = _newer_lists(store, run, problem, data) if data and is_ours else {}
    kept = {
        sheet: items
        for sheet, items in newer.items()
        if typed.data.value(Address(CHOICES, KEEP_LIST[sheet], VALUE)) != "no"
    }
    lists = NewerLists(schema.ORDERS in kept, kept.get(schema.STOCK_ON_HAND, frozenset()))
    week = week_of(problem, plan, data if is_ours else None, lists)
    has_moved_on = is_ours and not week.skipped
    blocker = ""
    if pending_roll(store, run):
        blocker = (
            "The plant's data has not moved on to this plan's periods. Release this plan, or roll "
            "the one before it again."
        )
    elif known.changes:
        blocker = "This plan changes the plant's data. Release it before you roll it forward."
    elif faults:
        blocker = f"The plant's data has {wording.count(len(faults), 'thing')} to fix first."
    elif has_moved_on and (version := _released_roll(store, name)):
        blocker = (
            f"{finished.name} has been rolled forward, and released as version {version}. Correct "
            "the opening stock on the Data page, or undo that change in History and roll again."
        )
    elif data is not None and not is_ours:
        blocker = (
            f"The Data page holds other data ({wording.horizon(data)}) than this plan goes on "
            "with. Make a new plan from it, or take this plan's data under Saved runs."
        )
    return EndedWeek(
        run=run,
        week=week,
        today=today,
        rows=_with_rows_of(rows, today.data) if is_ours else rows,
        document=document,
        typed=typed,
        newer_lists=tuple(newer),
        stated=_stated_opening(store, run, rows, today.data, week) if has_moved_on else Totals(),
        blocker=blocker,
    )


def roll(
    store: StoreReader, ended: EndedWeek, rolled: Rolled, frozen_periods: int, options: Options
) -> str:
    """Queue the rolled plan, and return its id. The plant's data stays until it is released."""
    require_for_the_plant(ended.run)
    if ended.blocker:
        raise Refusal(ended.blocker)
    today, problem = ended.today, rolled.problem
    data = with_problem(today.data, problem, problem_in(today.data)[0])
    with writing(store) as writer:
        version = writer.branch(today, data)
        run_id = writer.submit(
            frozen(problem, rolled.start, frozen_periods),
            options,
            name=f"{wording.horizon(problem)}, rolled forward",
            start=rolled.start,
            parent_id=ended.run.id,
            tags={
                ROLLED: rolled.notes,
                WEEK_ENTRIES: (ended.document.name, ended.typed.id, version.id),
            },
            experiment=False,
            origin=Origin(today.id, version.id),
        )
        writer.note("Rolled forward", detail=" ".join(rolled.notes), run_id=run_id)
    return run_id


def has_newer_entries(store: StoreReader, run: Run) -> bool:
    """Return whether more has been typed about the week since this plan was rolled from it."""
    if (entries := pending_roll(store, run)) is None:
        return False
    document, version = entries
    return store.latest(document).data.sheets != store.version(version).data.sheets


def _with_rows_of(planned: PlantData, today: PlantData) -> PlantData:
    """Return today's lists, with each row of the plan's whose name they no longer have."""
    lists = {sheet: dict(today.sheets.get(sheet, {})) for sheet in schema.LISTS}
    for sheet, rows in lists.items():
        names = today.ids(sheet)
        gone = (row for name, row in planned.ids(sheet).items() if name not in names)
        rows |= {row: planned.row(sheet, row) for row in gone if row not in rows}
    return PlantData(lists)


def _released_roll(store: StoreReader, document: str) -> int | None:
    """Return the version under which a roll of this week was released, if one was."""
    released = (s for s in store.summaries() if s.release and WEEK_ENTRIES in s.tags)
    of_week = (s for s in released if s.tags[WEEK_ENTRIES][0] == document)
    rolls = (s.release for s in of_week if not pending_roll(store, s))
    return min((release.version for release in rolls if release), default=None)


def _uploaded_since(store: StoreReader, run: Run) -> Iterator[Change]:
    uploads = store.history(EventFilter(PLANT_DATA, actions=(UPLOADED,)))
    taken = data_taken_at(store, run)
    for event in takewhile(lambda event: event.time > taken, uploads):
        if event.version and not store.is_undone(event.version):
            yield from store.changes_of(event.version)


def _newer_lists(
    store: StoreReader, run: Run, planned: Problem, data: Problem
) -> dict[str, frozenset[str]]:
    """Return the lists that were uploaded since the plan, each with the items that it speaks for.

    Once the data has moved on, so does a batch that was typed, for its own item.
    """
    before, after = set(planned.stock_on_hand), set(data.stock_on_hand)
    if planned.orders == data.orders and before == after:
        return {}
    uploaded = {change.address.sheet for change in _uploaded_since(store, run)}
    newer = {}
    if schema.ORDERS in uploaded:
        newer[schema.ORDERS] = frozenset(data.arrays.item_index)
    if schema.STOCK_ON_HAND in uploaded:
        newer[schema.STOCK_ON_HAND] = frozenset(batch.item for batch in before | after)
    elif before != after and data.periods[0].name != planned.periods[0].name:
        newer[schema.STOCK_ON_HAND] = frozenset(batch.item for batch in before ^ after)
    return newer


def _stated_opening(
    store: StoreReader, run: Run, planned: PlantData, today: PlantData, week: Week
) -> Totals:
    """Return the opening values that have been typed or uploaded since the plan was made.

    An upload that changed a column speaks for all of it, also where a value stayed the same.
    """
    uploaded = {
        (change.address.sheet, change.address.column)
        for change in _uploaded_since(store, run)
        if planned.has_row(*change.address[:2])
        and today.has_row(*change.address[:2])
        and (change.before or change.after)
    }

    # Up to store format 4, a roll changed the data at once. Nobody stated what it worked out.
    children = (s for s in store.summaries() if s.parent_id == run.id)
    rolls = (store.get(s.id) for s in children if ROLLED in s.tags and WEEK_ENTRIES not in s.tags)
    old_roll = next(rolls, None)
    earlier = [planned, input_of(store, old_roll).data] if old_roll else [planned]

    def differs(address: Address) -> bool:
        now, *then = (data.plain(data.value(address)) or None for data in (today, *earlier))
        return now not in then or (address.sheet, address.column) in uploaded

    def stated(sheet: str, column: str) -> set[str]:
        names = today.names(sheet).items()
        known = planned.ids(sheet)
        return {n for row, n in names if n in known and differs(Address(sheet, row, column))}

    data = week.data
    stocks, owed = stated(schema.ITEMS, "Initial stock"), stated(schema.ITEMS, "Initial backorder")
    stocks -= {batch.item for batch in data.stock_on_hand}  # their rows replace Initial stock
    materials, lines = (
        stated(schema.MATERIALS, "Initial stock"),
        stated(schema.LINES, "Initial item"),
    )
    setups: dict[str | None, str | None]
    setups = {line.name: line.initial_item for line in data.lines if line.name in lines}
    if not data.lines and differs(Address(schema.SETTINGS, "Initial item", VALUE)):
        setups[None] = data.initial_item
    return Totals(
        counted={item.name: item.initial_stock for item in data.items if item.name in stocks},
        owed={item.name: item.initial_backorder for item in data.items if item.name in owed},
        counted_materials={m.name: m.initial_stock for m in data.materials if m.name in materials},
        setup_items=setups,
    )
