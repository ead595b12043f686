"""Next week: a replan that adds a period, at the end of a plan's first period or within it."""

from dataclasses import dataclass, replace
from datetime import datetime

from planner.core import wording
from planner.core.calendar import begun_at, plan_minute, plan_moment
from planner.core.days import day_of
from planner.core.result import Options
from planner.editing.frozen_span import whole_periods
from planner.planning.data import Document
from planner.planning.origins import input_of, pending_replan
from planner.planning.replans import (
    KEEP_LIST,
    Basis,
    basis_of,
    is_replan,
    queue_replan,
    uploaded_since,
)
from planner.planning.starting_points import now_if_followed
from planner.plant_data.cells import VALUE, Address, PlantData
from planner.plant_data.week_sheets import ACTUALS, CHOICES, MATERIAL_ACTUALS
from planner.replanning.cut import Cut
from planner.replanning.replan import Replan
from planner.replanning.running_plan import RunningPlan
from planner.replanning.steady import SteadyReplan, steadied
from planner.replanning.totals import Totals
from planner.runs import Run, RunSummary, StoreReader, Version
from planner.runs.records import REPLAN_NOTES, WEEK_ENTRIES, week_document
from planner.workbook import schema


@dataclass(frozen=True, kw_only=True)
class EndedWeek:
    """A plan cut at its first period's end, and what has been ``typed`` about that period.

    ``rows`` gives the ids of the names in ``cut``. ``stated`` is what today's data says of the
    next period's opening. If the period ``is_kept``, the plan is cut now instead.
    """

    basis: Basis
    cut: Cut
    rows: PlantData
    document: Document
    typed: Version
    stated: Totals

    @property
    def run(self) -> Run:
        return self.basis.run

    @property
    def blocker(self) -> str:
        return self.basis.blocker

    @property
    def name(self) -> str:
        return self.cut.planned.periods[0].name

    @property
    def is_kept(self) -> bool:
        return not self.cut.is_roll


def ended_week(store: StoreReader, run: Run) -> EndedWeek:
    basis = basis_of(store, run)
    rows, problem, today = basis.planned.data, basis.planned.problem, basis.today
    finished = problem.periods[0]
    name = week_document(rows.ids(schema.PERIODS)[finished.name], finished.start)
    document = Document(name, subject=f"the entries for {finished.name}")
    typed = document.latest(store)
    week = _running_plan(basis, typed).cut_at(None)
    has_moved_on = week.data.periods[0].name != finished.name
    if has_moved_on and not basis.blocker and (version := _released_roll(store, name)):
        blocker = (
            f"{finished.name} has been rolled forward, and released as version {version}. Correct "
            "the opening stock on the Data page, or undo that change in History and roll again."
        )
        basis = replace(basis, blocker=blocker)
    return EndedWeek(
        basis=basis,
        cut=week,
        rows=_with_rows_of(rows, today.data) if basis.data else rows,
        document=document,
        typed=typed,
        stated=_stated_opening(store, run, rows, today.data, week) if has_moved_on else Totals(),
    )


def now_within(ended: EndedWeek) -> datetime | None:
    """Return the plant's time if the factory follows this plan, and its first period still runs."""
    first, now = ended.run.problem.periods[0], now_if_followed(ended.run)
    if now is None or first.end is None or ended.cut.data.periods[0].name != ended.name:
        return None
    problem = ended.run.problem
    return now if plan_minute(problem, now) < plan_minute(problem, first.end) else None


def is_usually_kept(ended: EndedWeek, now: datetime) -> bool:
    """Return whether the running period stays in the plan, unless the planner says otherwise.

    Someone who types its totals, or never replans and rolls on its last day, means to close it.
    """
    if any(ended.typed.data.sheets.get(sheet) for sheet in (ACTUALS, MATERIAL_ACTUALS)):
        return False
    problem, fillings = ended.cut.planned, ended.cut.progress.evaluation.fillings
    last = max((one.end for one in fillings if one.period == 0), default=0.0)
    if last <= plan_minute(problem, now):
        return False
    return problem.has_begun or day_of(problem, now) < day_of(problem, plan_moment(problem, last))


def kept_running(ended: EndedWeek, now: datetime) -> EndedWeek:
    """Return the week with its plan cut now, so that the rest of it can still be replanned."""
    return replace(ended, cut=_running_plan(ended.basis, ended.typed).cut_at(now))


def needs_a_period(store: StoreReader, ended: EndedWeek) -> bool:
    """Return whether the plan gets shorter than it was unless a period is added.

    One that was added while this period ran counts, or the horizon would grow with every week.
    """
    length = len(ended.run.problem.periods)
    runs = {one.id: one for one in store.summaries()} if ended.run.problem.has_begun else {}
    first: Run | RunSummary = ended.run
    while (
        runs
        and (parent := runs.get(first.parent_id or ""))
        and (is_replan(first) or is_replan(parent))
    ):
        first = parent
    if first.id != ended.run.id and (original := store.get(first.id)):
        length = min(length, len(original.problem.periods))
    return sum(period.name != ended.name for period in ended.cut.open_periods) < length


def with_frozen_periods(rolled: Replan, count: int) -> SteadyReplan:
    return steadied(rolled, whole_periods(rolled.problem, rolled.start, count))


def roll(store: StoreReader, ended: EndedWeek, new: SteadyReplan, options: Options) -> str:
    """Queue the replan from the week's cut, and return its id."""
    at = ended.cut.at
    how = f"from {wording.moment(at)}" if at and ended.is_kept else "rolled forward"
    name = f"{wording.horizon(new.problem)}, {how}"
    entries = ended.document.name, ended.typed.id
    return queue_replan(store, ended.basis, new, options, name, entries)


def has_newer_entries(store: StoreReader, run: Run) -> bool:
    """Return whether more has been typed about the week since this plan was rolled from it."""
    document, version = pending_replan(store, run) or ("", "")
    if not document:
        return False
    return store.latest(document).data.sheets != store.version(version).data.sheets


def keep_list_field(basis: Basis, sheet: str) -> str:
    """Return the name of a list's switch. After a replan it is about another upload."""
    problem = basis.planned.problem
    since = begun_at(problem, problem.periods[0].name)
    return KEEP_LIST[sheet] + (f", after {wording.moment(since)}" if since else "")


def _running_plan(basis: Basis, typed: Version) -> RunningPlan:
    """Return the plan with its news, without the lists that are switched off on the form."""
    choices = {sheet: Address(CHOICES, keep_list_field(basis, sheet), VALUE) for sheet in KEEP_LIST}
    return basis.running_plan(tuple(x for x in choices if typed.data.value(choices[x]) == "no"))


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
    runs = (store.get(s.id) for s in of_week if not pending_replan(store, s))
    rolls = (run.release for run in runs if run and not run.problem.has_begun)
    return min((release.version for release in rolls if release), default=None)


def _stated_opening(
    store: StoreReader, run: Run, planned: PlantData, today: PlantData, week: Cut
) -> Totals:
    """Return the opening values that have been typed or uploaded since the plan was made.

    An upload that changed a column speaks for all of it, also where a value stayed the same.
    """
    uploaded = {
        (change.address.sheet, change.address.column)
        for change in uploaded_since(store, run)
        if planned.has_row(*change.address[:2])
        and today.has_row(*change.address[:2])
        and (change.before or change.after)
    }

    # Up to store format 4, a roll changed the data at once. Nobody stated what it worked out.
    children = (s for s in store.summaries() if s.parent_id == run.id)
    rolls = (
        store.get(s.id) for s in children if REPLAN_NOTES in s.tags and WEEK_ENTRIES not in s.tags
    )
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
