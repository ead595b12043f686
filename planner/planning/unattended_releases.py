"""Releasing a replan with nobody looking on: only if nothing speaks against it."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass
from pathlib import Path

from planner.core import wording
from planner.core.actuals import updated
from planner.core.errors import Fault, InputError
from planner.core.result import Options
from planner.planning import releases
from planner.planning.file_replans import Replanned, save_replan
from planner.planning.held_files import keep_good_night
from planner.planning.nightly.export_files import is_folder
from planner.planning.nightly.night_log import amend_night, begin_night
from planner.planning.old_plans import REPLAN_RELEASED
from planner.planning.own_plans import own_plan
from planner.planning.profiles import remember
from planner.planning.promises import bookings_left_out
from planner.planning.replans import is_replan
from planner.promising.words import booking_in_words
from planner.replanning import answer
from planner.runs import DataConflict, StoreError, StoreReader
from planner.runs.nights import Ending
from planner.runs.refusals import Refusal
from planner.runs.store import writing
from planner.solving import STOPPED

NOT_RELEASED = "Did not release a replan"
_MOST_REASONS = 20


@dataclass(frozen=True, kw_only=True)
class Outcome:
    """``version`` is the released one, unless there are ``reasons`` against the replan.

    If it left the plan "unchanged", it has no run of its own, and ``run_id`` is that plan's.
    """

    replanned: Replanned
    ending: Ending
    run_id: str
    version: int | None = None
    reasons: tuple[Fault, ...] = ()


@contextmanager
def attempt(store: StoreReader, paths: Sequence[Path], time_limit: float | None) -> Iterator[str]:
    """Yield the id of a new entry in the log, and note there whatever error ends the attempt."""
    folder = ", ".join(str(path.absolute()) for path in paths if is_folder(path))
    night_id = begin_night(store, folder, time_limit or Options.time_limit)
    try:
        yield night_id
    except BaseException as error:
        faults: Sequence[Fault] = [Fault(message="The run was interrupted.")]
        if isinstance(error, InputError):
            faults = error.faults
        elif isinstance(error, Exception):
            remedy = "For a bug report, run it with --verbose."
            faults = [Fault(message=f"The planner failed: {error!r}.", remedy=remedy)]
        with suppress(StoreError):  # the first error is the one to tell of
            _note_reasons(store, night_id, "failed", faults)
        raise


def release_replan(
    store: StoreReader, night_id: str, done: Replanned, *, accepts_files: bool = False
) -> Outcome:
    """Save the replan, and release it if nothing speaks against that.

    With ``accepts_files``, it is no reason that a folder's files differ from the last good night's.
    """
    old, inputs = done.old, done.inputs
    reasons = [*(() if accepts_files else inputs.doubts), *_reasons_against(store, done)]
    if not reasons and old.basis and _is_repeat(done):
        with writing(store) as writer:
            if (
                inputs.good_night
                and (latest := writer.released())
                and latest.version == old.version
            ):
                keep_good_night(writer, inputs.good_night, latest.run_id)
            amend_night(writer, night_id, ending="unchanged")
        run_id = old.basis.run.id
        return Outcome(replanned=done, ending="unchanged", run_id=run_id, version=old.version)
    run_id = save_replan(store, done)
    _note_run(store, night_id, run_id, done)
    ending: Ending = "refused"
    if not reasons:
        try:
            version = _release(store, run_id, done)
            return Outcome(replanned=done, ending="released", run_id=run_id, version=version)
        except Refusal as refusal:
            ending, reasons = _why_refused(store, done, refusal)
    _note_reasons(store, night_id, ending, reasons, run_id)
    return Outcome(replanned=done, ending=ending, run_id=run_id, reasons=tuple(reasons))


def _reasons_against(store: StoreReader, done: Replanned) -> Iterator[Fault]:
    old, inputs, result = done.old, done.inputs, done.result
    if old.obstacle:
        yield old.obstacle
    if inputs.exports:
        yield from inputs.exports.folders.still_written()
    for question in inputs.open_questions:
        remedy = f'If so, repeat the run with --answer "{question.topic}={question.suggestion}".'
        message = f"A question is open. {question.text} It may be {question.suggestion}."
        yield Fault(message=message, remedy=remedy)
    known = (old.problem, (old.basis and old.basis.data) or old.problem)
    numbers = {order.number for problem in known for order in problem.orders}
    for booking in bookings_left_out(store, done.problem, done.at.date()):
        if booking.order.number in numbers:  # else a release has dropped it already
            order = booking_in_words(booking.order, done.problem.unit)
            remedy = "Add it to the orders under that number, or release the saved run without it."
            yield Fault(message=f"The plan leaves out the booked order {order}.", remedy=remedy)
    if result.plan is None:
        yield Fault(message=" ".join(["No plan keeps every rule.", *result.messages]))
    elif STOPPED in result.messages:
        yield Fault(message="The search was stopped by hand.")


def _is_repeat(done: Replanned) -> bool:
    """Return whether the released plan has all that the replan has, from the same files or time."""
    old, inputs, new = done.old, done.inputs, done.problem
    assert old.basis is not None
    has_same_files = inputs.exports is not None and inputs.reading is None
    starts = [(x.periods[0].name, x.plan_from) for x in (old.problem, new)]
    has_same_time = is_replan(old.basis.run) and starts[0] == starts[1]
    record = old.basis.actuals
    return (
        (has_same_files or has_same_time)
        and updated(record, inputs.actuals)[0] == record
        and not (done.new.has_news or (done.changes and done.changes.lots))
    )


def _release(store: StoreReader, run_id: str, done: Replanned) -> int:
    run = store.get(run_id)
    if run is None:
        raise Refusal("The run has been deleted.")
    own = own_plan(store, run, with_edits=False)
    version = releases.release(store, own, done.old.version or 0, despite_the_past=True).version
    if done.inputs.reading and not done.inputs.has_mapping:
        with suppress(StoreError):  # the plan is released, and the question only comes again
            remember(store, done.inputs.reading, is_confirmed=False)
    return version


def _why_refused(
    store: StoreReader, done: Replanned, refusal: Refusal
) -> tuple[Ending, list[Fault]]:
    if (latest := store.released()) and latest.version != done.old.version:
        message = f"Version {latest.version} was released while this replan was being made."
        return "overtaken", [Fault(message=message, remedy=REPLAN_RELEASED)]
    if isinstance(refusal, DataConflict):
        cells = wording.first_few(f"{clash.table}, {clash.cell}" for clash in refusal.clashes)
        message = f"The plant's data was changed while this replan was being made: {cells}."
        return "refused", [Fault(message=message, remedy="Repeat the run.")]
    return "refused", list(refusal.faults)


def _note_run(store: StoreReader, night_id: str, run_id: str, done: Replanned) -> None:
    changes = done.changes
    own = (answer.service_in_words(changes), answer.lots_in_words(changes)) if changes else ()
    lines = (*done.unfilled, *done.orders_gone, *own)
    is_bad_news = bool(done.unfilled) or (changes is not None and answer.is_bad_news(changes))
    with writing(store) as writer:
        amend_night(writer, night_id, run_id=run_id, answer=lines, is_bad_news=is_bad_news)


def _note_reasons(
    store: StoreReader,
    night_id: str,
    ending: Ending,
    faults: Sequence[Fault],
    run_id: str | None = None,
) -> None:
    reasons = tuple(map(str, faults[:_MOST_REASONS]))
    with writing(store) as writer:
        amend_night(writer, night_id, ending=ending, reasons=reasons)
        writer.note(NOT_RELEASED, detail=" ".join(reasons), run_id=run_id)
