"""The planner's edits to a run's plan. Each is saved at once, as a step that can be undone."""

from collections import Counter
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

from planner.core import wording
from planner.core.checker import Report, check, checked
from planner.core.lot_ids import with_ids_of
from planner.core.plan import Plan
from planner.core.problem import Problem
from planner.core.result import Options
from planner.editing import repair
from planner.editing.draft import Draft, PlanState, dump_draft, parse_draft
from planner.editing.lot_edits import in_running_order
from planner.editing.pins import Pins, pin_groups, unpin
from planner.planning.origins import origin_from
from planner.planning.replans import REPLANNED
from planner.planning.solves import submit_from
from planner.planning.starting_points import now_if_followed, starting_point
from planner.replanning.carried_edits import carried_edits
from planner.runs import Run, StoreReader
from planner.runs.refusals import Refusal
from planner.runs.store import Store, writing
from planner.scenarios.moved_lots import MovedLot, moved_lots

_EDITED, _PINNED, _CONTINUED = ", my plan", ", with pins", ", continued"
_SPELT_OUT = 3
IS_FOLLOWED = "This plan is running, and its past cannot be changed. Click Adjust from now."


@dataclass(frozen=True)
class OwnPlan:
    """A run's plan with the edits to it, as they were at ``revision``."""

    run: Run
    original: PlanState
    draft: Draft
    revision: int

    @property
    def version(self) -> PlanState:
        return self.draft.current

    @property
    def plan(self) -> Plan:
        return self.version.plan

    @property
    def pins(self) -> Pins:
        return self.version.pins

    @property
    def is_edited(self) -> bool:
        return not self.version.is_like(self.original)

    @property
    def is_blank(self) -> bool:
        """The run found no plan and began from none, and the planner has not begun one."""
        return self.run.plan is None and not (self.plan.lots or self.is_edited)

    @property
    def has_other_pins(self) -> bool:
        return set(self.pins) != set(self.original.pins)

    @property
    def tries_pins(self) -> bool:
        """Whether the planner has changed pins. Frozen ones also change by following their lots."""
        changed = set(self.pins) ^ set(self.original.pins)
        has_moved_lots = self.plan != self.original.plan
        return any(not (pin.is_frozen and has_moved_lots) for pin in changed)

    @cached_property
    def problem(self) -> Problem:
        return _with_pins(self.run.problem, self.pins) if self.has_other_pins else self.run.problem

    @property
    def report(self) -> Report:
        return checked(self.problem, self.plan)

    @property
    def name(self) -> str:
        return _name(self.run, _EDITED)


def own_plan(store: StoreReader, run: Run, *, with_edits: bool = True) -> OwnPlan:
    # A run whose pins conflict has no plan: go on from the one that it was started from.
    plan = run.plan or run.start or Plan()
    original = PlanState(in_running_order(run.problem, plan), run.problem.pins)
    saved = store.draft(_key(run))
    draft = parse_draft(saved.text) if saved.text and with_edits else Draft((original,))
    if any(lot.id is None for lot in draft.current.plan.lots):  # edits from before lots had ids
        draft = draft.with_current(_numbered(run.problem, draft.current, original))
    return OwnPlan(run, original, draft, saved.revision)


def _numbered(problem: Problem, version: PlanState, earlier: PlanState) -> PlanState:
    return replace(version, plan=with_ids_of(problem, version.plan, earlier.plan))


def edit_plan(store: StoreReader, own: OwnPlan, version: PlanState) -> None:
    """Save the version as the next step. Its lots keep their ids, and new ones get theirs."""
    numbered = _numbered(own.run.problem, version, own.version)
    _save_step(store, own, own.draft.changed_to(numbered), "Edited the plan")


def set_pins(store: StoreReader, own: OwnPlan, pins: Pins) -> None:
    edit_plan(store, own, replace(own.version, pins=pins))


def undo(store: StoreReader, own: OwnPlan) -> None:
    _save_step(store, own, own.draft.undone(), "Undid an edit to")


def redo(store: StoreReader, own: OwnPlan) -> None:
    _save_step(store, own, own.draft.redone(), "Redid an edit to")


def keep_as_run(store: StoreReader, own: OwnPlan) -> str:
    """Save the edited plan as a run of its own, and return that run's id."""
    with writing(store) as writer:
        run_id = save_as_run(writer, own)
        hand_edits_on(writer, own)
    return run_id


def solve_from_edits(store: StoreReader, own: OwnPlan, options: Options) -> str:
    """Queue a solve from this plan and with these pins, and return the run's id."""
    has_more_pins = own.tries_pins and set(own.pins) - set(own.original.pins)
    name = _name(own.run, _PINNED if has_more_pins else _CONTINUED)
    pins = repair.runnable_pins(own.run.problem, own.version)
    problem = None if set(pins) == set(own.original.pins) else _with_pins(own.run.problem, pins)
    with writing(store) as writer:
        _require_not_followed(writer, own)
        hand_edits_on(writer, own)
        return submit_from(writer, own.run, options, name, own.plan, problem)


def adjust_from_now(store: StoreReader, run: Run) -> str:
    """Save the rest of the plan that is being followed as a run to edit, and return its id.

    If the rest cannot run, it is replanned. Earlier edits are taken along, and also stay.
    """
    with writing(store) as writer:
        own = own_plan(writer, writer.existing(run.id))
        if (rest := starting_point(writer, own.run).rest) is None:
            raise Refusal("This is not the released plan any more, or it is not running.")
        new, place = rest.replan, rest.place(writer)
        if check(new.problem, new.start).is_valid:
            run_id = writer.save_plan(new.problem, new.start, name=rest.name, **place)
        else:
            options = new.options(Options(time_limit=repair.SECONDS))
            run_id = writer.submit(new.problem, options, name=rest.name, start=new.start, **place)
        writer.note(REPLANNED, detail=" ".join(new.notes), run_id=run_id)
        if own.is_edited:
            cut = own_plan(writer, writer.existing(run_id))
            edited = carried_edits(own.original, own.version, new.problem, cut.original)
            writer.put_draft(_key(cut.run), dump_draft(cut.draft.changed_to(edited)))
    return run_id


def save_as_run(writer: Store, own: OwnPlan) -> str:
    """Pins that are being tried stay out of the plant's data until their run is released."""
    run_id = writer.save_plan(
        own.problem,
        own.plan,
        name=own.name,
        parent_id=own.run.id,
        experiment=own.tries_pins or None,
        origin=origin_from(writer, own.run, own.problem),
    )
    writer.note("Kept as a run", run_id=run_id)
    return run_id


def hand_edits_on(writer: Store, own: OwnPlan) -> None:
    """Show the run's own plan again, since its edits go to a new run. Undo still has them."""
    require_as_seen(writer, own)
    if own.is_edited:
        writer.put_draft(_key(own.run), dump_draft(own.draft.changed_to(own.original)))


def require_as_seen(writer: Store, own: OwnPlan) -> None:
    writer.existing(own.run.id)
    writer.require_revision(_key(own.run), own.revision)


def _require_not_followed(writer: Store, own: OwnPlan) -> None:
    if now_if_followed(writer.existing(own.run.id)):
        raise Refusal(IS_FOLLOWED)


def _save_step(store: StoreReader, own: OwnPlan, draft: Draft, action: str) -> None:
    if draft != own.draft:
        detail = _step_in_words(own.run.problem, own.version, draft.current)
        with writing(store) as writer:
            require_as_seen(writer, own)
            _require_not_followed(writer, own)
            writer.put_draft(_key(own.run), dump_draft(draft))
            writer.note(action, detail=detail, run_id=own.run.id)


def _step_in_words(problem: Problem, before: PlanState, after: PlanState) -> str:
    lots = moved_lots(before.plan, after.plan, list(problem.arrays.period_index))
    parts = [_lot_in_words(lot, problem) for lot in lots]
    if len(parts) > _SPELT_OUT:
        kinds = Counter(lot.change for lot in lots)
        parts = [f"{wording.count(count, 'lot')} {kind}" for kind, count in kinds.most_common()]
    for verb, one, other in (("Pinned", after, before), ("Unpinned", before, after)):
        pins = [pin for pin in unpin(one.pins, other.pins) if not (pin.is_frozen and lots)]
        groups = [words for words, _ in pin_groups(problem, pins)]
        if len(groups) > _SPELT_OUT:
            groups = [wording.count(len(groups), "lot")]
        parts += [f"{verb} {words}" for words in groups]
    return " ".join(f"{part}." for part in parts)


def _lot_in_words(lot: MovedLot, problem: Problem) -> str:
    places = [
        f"{wording.number(place.quantity)} at position {place.position} in {place.period}"
        + (f" on {place.line}" if problem.has_several_lines else "")
        + (f", not before {wording.moment(place.not_before)}" if place.not_before else "")
        for place in (lot.before, lot.after)
        if place
    ]
    return f"{lot.item} {lot.change}: {' to '.join(places)}"


def _key(run: Run) -> str:
    return f"my-plan-{run.id}"


def _name(run: Run, suffix: str) -> str:
    name = run.title
    for earlier in (_EDITED, _PINNED, _CONTINUED):
        name = name.removesuffix(earlier)
    return name + suffix


@lru_cache(maxsize=4)
def _with_pins(problem: Problem, pins: Pins) -> Problem:
    return replace(problem, pins=pins)
