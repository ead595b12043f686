"""Rolling a plan forward. The rolled plan is a trial: its release moves the plant's data on."""

from dataclasses import dataclass, replace
from itertools import takewhile

from planner.core import wording
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing.actuals import Actuals
from planner.editing.frozen_span import frozen
from planner.editing.rolling import Rolled, Week, carries_on, week_of
from planner.planning.data import Document
from planner.planning.origins import input_of
from planner.plant_data.cells import VALUE, Address, PlantData
from planner.plant_data.tables import problem_in, with_problem
from planner.runs import EventFilter, Run, StoreReader, Version
from planner.runs.records import PLANT_DATA, UPLOADED, WEEK_ENTRIES, Origin, week_document
from planner.runs.refusals import Refusal
from planner.runs.store import require_for_the_plant, writing
from planner.workbook import schema

ROLLED = "rolled"  # a run's tag: the notes on what was carried and changed


@dataclass(frozen=True, kw_only=True)
class EndedWeek:
    """A plan's first period, with the plant's data ``today`` and what has been ``typed`` about it.

    ``rows`` gives the ids of the names in ``week``. ``stated`` is what today's data says of the
    next period's opening. If it has ``other_data``, the plan's own is rolled in its place.
    A ``hindrance`` says why the plan cannot be rolled yet.
    """

    run: Run
    week: Week
    today: Version
    rows: PlantData
    document: Document
    typed: Version
    stated: Actuals
    other_data: Problem | None
    hindrance: str


def ended_week(store: StoreReader, run: Run, plan: Plan) -> EndedWeek:
    today, known = store.latest(), input_of(store, run)
    data, faults = problem_in(today.data) if today.data.sheets else (None, ())
    rows, problem, plan = _under_todays_names(known.data, run.problem, plan, today.data)
    is_ours = data is not None and carries_on(data, problem)
    week = week_of(problem, plan, data if is_ours else None)
    finished = week.finished
    name = week_document(rows.ids(schema.PERIODS)[finished.name], finished.start)
    document = Document(name, subject=f"the entries for {finished.name}")
    has_moved_on = is_ours and not week.skipped
    hindrance = ""
    if known.changes:
        hindrance = "This plan changes the plant's data. Release it before you roll it forward."
    elif faults:
        hindrance = f"The plant's data has {wording.count(len(faults), 'thing')} to fix first."
    elif has_moved_on and (version := _released_roll(store, name)):
        hindrance = (
            f"{finished.name} has been rolled forward, and released as version {version}. Correct "
            "the opening stock on the Data page, or undo that change in History and roll again."
        )
    return EndedWeek(
        run=run,
        week=week,
        today=today,
        rows=_with_rows_of(rows, today.data) if is_ours else rows,
        document=document,
        typed=document.latest(store),
        stated=_stated_opening(store, run, rows, today.data, week) if has_moved_on else Actuals(),
        other_data=None if is_ours else data,
        hindrance=hindrance,
    )


def roll(
    store: StoreReader, ended: EndedWeek, rolled: Rolled, frozen_periods: int, options: Options
) -> str:
    """Queue the rolled plan, and return its id. The plant's data stays until it is released."""
    require_for_the_plant(ended.run)
    if ended.hindrance:
        raise Refusal(ended.hindrance)
    today, problem = ended.today, rolled.problem
    data = with_problem(today.data, problem, problem_in(today.data)[0])
    with writing(store) as writer:
        run_id = writer.submit(
            frozen(problem, rolled.start, frozen_periods),
            options,
            name=f"{wording.horizon(problem)}, rolled forward",
            start=rolled.start,
            parent_id=ended.run.id,
            tags={ROLLED: rolled.notes, WEEK_ENTRIES: (ended.document.name, ended.typed.id)},
            experiment=False,
            origin=Origin(today.id, writer.branch(today, data).id),
        )
        writer.note("Rolled forward", detail=" ".join(rolled.notes), run_id=run_id)
    return run_id


def has_newer_entries(store: StoreReader, run: Run) -> bool:
    """Return whether more has been typed about the week since this plan was rolled from it."""
    if WEEK_ENTRIES not in run.tags or run.origin is None or run.origin.base == run.origin.data:
        return False
    document, version = run.tags[WEEK_ENTRIES]
    return store.latest(document).data.sheets != store.version(version).data.sheets


def _under_todays_names(
    planned: PlantData, problem: Problem, plan: Plan, today: PlantData
) -> tuple[PlantData, Problem, Plan]:
    """Return a plan's input and its lots, with each renamed row under its new name."""
    renamed = planned.with_values(
        (Address(sheet, row, column), name)
        for sheet, column in schema.LISTS.items()
        for row, name in today.names(sheet).items()
        if name and planned.name_of.get(row, name) != name
    )
    if renamed is planned or (anew := problem_in(renamed)[0]) is None:
        return planned, problem, plan
    periods, items, lines = (
        {name: renamed.name_of[row] for name, row in planned.ids(sheet).items()}
        for sheet in (schema.PERIODS, schema.ITEMS, schema.LINES)
    )
    lots = (
        replace(x, period=periods[x.period], item=items[x.item], line=x.line and lines[x.line])
        for x in plan.lots
    )
    return renamed, anew, Plan(tuple(lots))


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
    rolls = (s.release for s in released if s.tags[WEEK_ENTRIES][0] == document)
    return min((release.version for release in rolls if release), default=None)


def _stated_opening(
    store: StoreReader, run: Run, planned: PlantData, today: PlantData, week: Week
) -> Actuals:
    """Return the opening values that have been typed or uploaded since the plan was made.

    An upload that changed a column speaks for all of it, also where a value stayed the same.
    """
    uploads = store.history(EventFilter(PLANT_DATA, actions=(UPLOADED,)))
    since = takewhile(lambda event: event.time > run.created, uploads)
    uploaded = {
        (change.address.sheet, change.address.column)
        for event in since
        if event.version and not store.is_undone(event.version)
        for change in store.changes_of(event.version)
        if planned.has_row(*change.address[:2])
        and today.has_row(*change.address[:2])
        and (change.before or change.after)
    }

    def differs(address: Address) -> bool:
        now, then = (data.plain(data.value(address)) or None for data in (today, planned))
        return now != then or (address.sheet, address.column) in uploaded

    def stated(sheet: str, column: str) -> set[str]:
        names = today.names(sheet).items()
        known = planned.ids(sheet)
        return {n for row, n in names if n in known and differs(Address(sheet, row, column))}

    data = week.data
    stocks, owed = stated(schema.ITEMS, "Initial stock"), stated(schema.ITEMS, "Initial backorder")
    materials, lines = (
        stated(schema.MATERIALS, "Initial stock"),
        stated(schema.LINES, "Initial item"),
    )
    setups: dict[str | None, str | None]
    setups = {line.name: line.initial_item for line in data.lines if line.name in lines}
    if not data.lines and differs(Address(schema.SETTINGS, "Initial item", VALUE)):
        setups[None] = data.initial_item
    return Actuals(
        counted={item.name: item.initial_stock for item in data.items if item.name in stocks},
        owed={item.name: item.initial_backorder for item in data.items if item.name in owed},
        counted_materials={m.name: m.initial_stock for m in data.materials if m.name in materials},
        setup_items=setups,
    )
