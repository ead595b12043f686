"""Replanning with files, outside the queue. It changes nothing until it is saved."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, timedelta
from functools import cached_property, partial
from pathlib import Path

from planner import workbook
from planner.core import wording
from planner.core.actuals import Actuals, faults_in, reported, too_fast, updated, with_lot_ids
from planner.core.calendar import plan_minute, plan_moment
from planner.core.errors import Fault, InputError
from planner.core.evaluation import evaluate
from planner.core.now import now_if_running, plant_now
from planner.core.plan import Plan
from planner.core.plant_time import in_plant_time, on_the_wall
from planner.core.problem import Actual, Order, Problem
from planner.core.result import Options, Result
from planner.core.rules import inexpressible_in
from planner.editing.frozen_span import thawed
from planner.planning.actuals import RECORD
from planner.planning.entering_actuals import reporting
from planner.planning.held_files import GoodNight, hold, last_good_night
from planner.planning.nightly.export_checks import (
    MAX_AGE_HOURS,
    Exports,
    KnownFile,
    gone_in_words,
    orders_gone,
)
from planner.planning.nightly.export_files import ExportFile, Folders, is_folder
from planner.planning.old_plans import OldPlan
from planner.planning.profiles import Remembered
from planner.planning.replans import REPLANNED, place_of_replan
from planner.plant_data.actual_entries import Record
from planner.plant_data.changes import changed
from planner.replanning.actuals_in_files import (
    lost_rows,
    replaced_in_words,
    unfilled_in_words,
    unreported_in_words,
)
from planner.replanning.changes import PlanChanges
from planner.replanning.cut import require_cuttable
from planner.replanning.fills import between, known_since, planned_fills, rows_of
from planner.replanning.from_files import news_in_files
from planner.replanning.steady import SteadyReplan
from planner.runs import StoreReader
from planner.runs.records import REPLAN_NOTES
from planner.runs.store import writing
from planner.solving import solve
from planner.workbook import Choices, Profile, Question, Reading, Source, schema
from planner.workbook.problem_rows import plain_tables

Solver = Callable[[Problem, Options, Plan], Result]

_CLOCKS_DIFFER = timedelta(hours=1)


@dataclass(frozen=True, kw_only=True)
class Request:
    """``paths`` are files and folders. ``at`` is a plant time or has an offset, and by default is
    now. Without ``freeze_hours``, the plant's setting holds, and without a ``mapping`` its
    profiles do.
    """

    paths: Sequence[Path] = ()
    at: datetime | None = None
    options: Options = field(default_factory=Options)
    freeze_hours: float | None = None
    answers: Choices = field(default_factory=dict)
    mapping: Sequence[Profile] | None = None
    is_strict: bool = False
    max_age_hours: float = MAX_AGE_HOURS


@dataclass(frozen=True, kw_only=True)
class Inputs:
    """The files as they were read, if any were, with the ``actuals`` that they report.

    With a folder, there are ``exports``. They are what the next night is held against if this one
    proves a ``good_night``, and ``doubts`` say how they differ from the last that did, which rows
    are too fast, or which recorded actuals they would lose.
    """

    reading: Reading | None
    has_mapping: bool
    actuals: Actuals
    open_questions: tuple[Question, ...]
    exports: Exports | None
    good_night: GoodNight | None
    doubts: tuple[Fault, ...]
    notes: tuple[str, ...]


@dataclass(frozen=True, kw_only=True)
class Replanned:
    """The ``old`` plan's replan from the plant time ``at``, and the result of solving it.

    Two kinds of its notes are for the morning too: the planned filling that is taken to be
    ``unfilled``, and the ``orders_gone`` before they were due.
    """

    old: OldPlan
    at: datetime
    inputs: Inputs
    new: SteadyReplan
    options: Options
    result: Result
    unfilled: tuple[str, ...] = ()
    orders_gone: tuple[str, ...] = ()

    @property
    def problem(self) -> Problem:
        return self.new.problem

    @property
    def name(self) -> str:
        how = "exports" if self.inputs.exports else "command line"
        return f"From {wording.moment(self.at)} ({how})"

    @cached_property
    def changes(self) -> PlanChanges | None:
        """What it changes in the old plan, if there is a new one."""
        if self.result.plan is None:
            return None
        old = evaluate(thawed(self.old.problem), self.old.plan)
        return PlanChanges(old, self.new.start, evaluate(self.problem, self.result.plan))


def replan_with_files(
    old: OldPlan,
    request: Request,
    solver: Solver | None = None,
    on_reading: Callable[[Reading], object] | None = None,
) -> Replanned:
    """Raise ``InputError`` for bad files or actuals. ``on_reading`` sees the files before that."""
    at = in_plant_time(request.at or plant_now(old.problem), old.problem.time_zone)
    running = old.running_plan()
    require_cuttable(running.problem, running.data or running.problem, at)
    running = running.with_uploads_before(at)
    problem, data = running.problem, running.data or thawed(running.problem)
    inputs = _read(old, data, at, request, on_reading)
    reading, files = inputs.reading, inputs.good_night.files if inputs.good_night else ()
    news = news_in_files(
        data,
        (reading and reading.problem) or data,
        reading.understood if reading else (),
        running.newer,
        was_counted=any(schema.STOCK_ON_HAND in x.holds and not x.is_plant for x in files),
        earlier=old.earlier_problems,
    )
    if faults := list(_faults_in_record(old, news.data, inputs.actuals, at)):
        raise InputError(faults)
    recorded = running.actuals
    actuals, replaced = updated(recorded, inputs.actuals)
    gone = orders_gone(data, news.data, at)
    inputs = _with_doubts(inputs, old, recorded, replaced, gone)
    fills = planned_fills(evaluate(problem, running.plan))
    planned = (*problem.filled_so_far, *rows_of(problem, fills))
    unfilled = tuple(unfilled_in_words(planned, recorded, inputs.actuals, problem.unit))
    gone_words = tuple(gone_in_words(gone, problem.unit))
    remarks = (
        *_future_in_words(problem, at),
        *gone_words,
        *unfilled,
        *replaced_in_words(replaced),
        *unreported_in_words(problem, fills, inputs.actuals, actuals),
    )
    running = replace(running, data=news.data, newer=news.newer, actuals=actuals)
    new = running.rest_at(at, request.freeze_hours, totals=news.totals)
    new = replace(new, notes=(*inputs.notes, *remarks, *news.notes, *new.notes))
    options = new.options(request.options)
    if options.method != "auto":
        _require_expressible_freeze(new.problem)
    result = (solver or _solve)(new.problem, options, new.start)
    if result.plan is not None and result.bound is None:  # no cost is negative
        result = replace(result, bound=0.0)
    return Replanned(
        old=old,
        at=at,
        inputs=inputs,
        new=new,
        options=options,
        result=result,
        unfilled=unfilled,
        orders_gone=gone_words,
    )


def save_replan(store: StoreReader, done: Replanned) -> str:
    """Keep it as a run, and return the id. The plant's data and actuals stay until its release."""
    basis, new, inputs = done.old.basis, done.new, done.inputs
    tables = inputs.reading.understood if inputs.reading else ()
    source = ", ".join(dict.fromkeys(x.file for x in tables if x.table == schema.ACTUALS))
    with writing(store) as writer:
        place = (
            place_of_replan(writer, basis, new) if basis else {"tags": {REPLAN_NOTES: new.notes}}
        )
        run_id = writer.save_result(
            new.problem, done.options, done.result, name=done.name, start=new.start, **place
        )
        hold(writer, run_id, source, inputs.actuals, inputs.good_night)
        writer.note(REPLANNED, detail=" ".join(new.notes), run_id=run_id)
    return run_id


def _solve(problem: Problem, options: Options, start: Plan) -> Result:
    return solve(problem, **vars(options), start=start)


def _require_expressible_freeze(problem: Problem) -> None:
    """The solve refuses the plant's own rules, but would blame the sheet Pins for these."""
    own = inexpressible_in(thawed(problem))
    for rule in (rule for rule in inexpressible_in(problem) if rule not in own):
        message = f"TS, DL and SD cannot express {rule.name}, which a frozen lot has."
        remedy = "Use the recommended method, or freeze fewer hours."
        raise InputError([Fault(message=message, remedy=remedy)])


def _read(
    old: OldPlan,
    data: Problem,
    at: datetime,
    request: Request,
    on_reading: Callable[[Reading], object] | None,
) -> Inputs:
    """Files that are named come after a folder's, and are read whatever the last night had."""
    named = [path for path in request.paths if not is_folder(path)]
    exports, last, files = None, GoodNight(), list[ExportFile]()
    if folders := [path for path in request.paths if is_folder(path)]:
        last = last_good_night(old.store) if old.store and not old.obstacle else last
        exports = Exports(Folders(folders, named), last.files, data, at, request.max_age_hours)
        files = exports.new

    def load() -> Reading | None:
        sources: list[Source] = [*((file.name, file.content) for file in files), *named]
        return _load(sources, data, old.remembered, request) if sources else None

    reading = load()
    if exports and reading and (in_order := exports.in_order(reading.understood)) != files:
        files = in_order
        reading = load()
    tables, questions = (reading.understood, reading.questions) if reading else ((), ())
    known = exports.as_known(files, tables) if exports else []
    doubts = tuple(exports.doubts(known, tables, partial(_was_to_fill, old, at)) if exports else ())
    try:
        if reading and on_reading:
            on_reading(reading)
        actuals = _actuals_in(reading, old, at) if reading else Actuals()
    except InputError as error:  # a file that is cut off or has changed explains its faults
        faulty = {fault.file for fault in error.faults} - {""}
        raise InputError([*(x for x in doubts if x.file in faulty), *error.faults]) from None
    unanswered = {x.memory_key or x.topic: x for x in questions if x.suggestion and not x.answer}
    passed = tuple(dict.fromkeys([*last.questions, *unanswered]))
    return Inputs(
        reading=reading,
        has_mapping=request.mapping is not None,
        actuals=actuals,
        open_questions=tuple(x for key, x in unanswered.items() if key not in last.questions),
        exports=exports,
        good_night=GoodNight(tuple(known), passed) if exports else None,
        doubts=doubts,
        notes=tuple(_unread_in_words(exports, files, known)),
    )


def _load(sources: list[Source], data: Problem, known: Remembered, request: Request) -> Reading:
    known = known if request.mapping is None else Remembered(tuple(request.mapping))
    return workbook.load(
        sources,
        base=plain_tables(data),
        choices={**known.answers, **request.answers},
        profiles=known.profiles,
        is_strict=request.is_strict,
        for_replan=True,
    )


def _actuals_in(reading: Reading, old: OldPlan, at: datetime) -> Actuals:
    if reading.problem is None:
        raise InputError(reading.faults)
    rows = reading.actuals.rows
    if faults := reading.actuals.located(faults_in(reading.problem, rows, at, old.lots)):
        raise InputError(faults)
    return reported(with_lot_ids(rows, old.lots), until=at)


def _with_doubts(
    inputs: Inputs,
    old: OldPlan,
    recorded: Actuals,
    replaced: Sequence[Actual],
    gone: Sequence[Order],
) -> Inputs:
    """Return the inputs with what is doubtful in their rows.

    With no folder someone is looking on, so a row that is too fast is only a note.
    """
    reading, exports = inputs.reading, inputs.exports
    if reading is None or reading.problem is None:
        return inputs
    rows, known = with_lot_ids(reading.actuals.rows, old.lots), set(recorded.rows)
    fast = reading.actuals.located(
        x for x in too_fast(reading.problem, rows) if rows[x.record or 0] not in known
    )
    far = (x for x in reading.to_confirm if x.total_warning)
    totals = [
        Fault(message=f"{x.place}: {x.total_warning}", remedy="Check its export.") for x in far
    ]
    doubts = (*inputs.doubts, *totals, *lost_rows(replaced, inputs.actuals))
    if exports is None:
        return replace(inputs, doubts=doubts, notes=(*inputs.notes, *map(str, fast)))
    return replace(inputs, doubts=(*doubts, *exports.lost_orders(gone, reading.understood), *fast))


def _faults_in_record(old: OldPlan, data: Problem, new: Actuals, at: datetime) -> Iterator[Fault]:
    """Yield those of the rows that the replan would count, once the files' are among them."""
    if old.store is None or old.basis is None or old.version is None:
        return
    seen = reporting(old.store, old.basis.run)
    cells = changed(RECORD.latest(old.store).data, seen.record.merging(new)[0])
    record, until = Record(cells, seen.data), on_the_wall(at)
    since = plan_moment(old.problem, known_since(old.problem))
    for key, fault in replace(seen, record=record, problem=data, now=max(seen.now, until)).faults():
        entry = record.entries[key]
        times = [on_the_wall(x) for x in (entry.start, entry.end, entry.since, entry.until) if x]
        if min(times) < until and max(times) >= since:
            remedy = f"{fault.remedy} The row is on the Actuals page."
            yield replace(fault, sheet=schema.ACTUALS, remedy=remedy)


def _was_to_fill(old: OldPlan, at: datetime, since: datetime) -> bool:
    evaluation = evaluate(old.problem, old.plan)
    span = (plan_minute(old.problem, moment) for moment in (since, at))
    return bool(between(planned_fills(evaluation), *span))


def _unread_in_words(
    exports: Exports | None, read: Sequence[ExportFile], known: Sequence[KnownFile]
) -> Iterator[str]:
    names = {file.name for file in read}
    if same := [file.name for file in known if file.name not in names and file.tables]:
        yield f"Taken in before, and not read again: {wording.first_few(same)}."
    if others := exports and exports.folders.others:
        yield f"Not read, as they hold no tables: {wording.first_few(others)}."


def _future_in_words(problem: Problem, at: datetime) -> Iterator[str]:
    now = now_if_running(problem)
    if now and on_the_wall(at) > now + _CLOCKS_DIFFER:
        yield (
            f"It is only {wording.moment(now)}. Once this plan is released, none can start before "
            f"{wording.moment(at)}."
        )
