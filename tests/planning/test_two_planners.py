"""Two planners work on one plant from pages that go stale, in any order.

Every step is held against three rules:
- A value leaves a document only if the step was about its cell and the person had been shown it.
- A refusal changes nothing in the store.
- What is released is what was on screen.

For a long run, set PLANNER_EXAMPLES, and PLANNER_SEED for other sequences.
"""

import os
import shutil
import tempfile
from collections import Counter
from dataclasses import dataclass, field, replace
from datetime import timedelta
from itertools import count
from pathlib import Path
from types import MappingProxyType

from hypothesis import HealthCheck, seed, settings
from hypothesis import strategies as st
from hypothesis.stateful import (
    RuleBasedStateMachine,
    invariant,
    precondition,
    rule,
    run_state_machine_as_test,
)

from planner.core.checker import check
from planner.core.errors import InputError
from planner.core.result import Options
from planner.core.rules import begun_period
from planner.editing import steps as plan_steps
from planner.editing.frozen_span import thawed
from planner.editing.pins import frozen_periods
from planner.planning import (
    actuals,
    data,
    entering_actuals,
    own_plans,
    promises,
    releases,
    replans,
    saved_runs,
    scenarios,
    solves,
    uploads,
)
from planner.planning.origins import input_of, pending_replan
from planner.planning.starting_points import StartingPoint
from planner.plant_data import actual_entries
from planner.plant_data.cells import NO_DATA, PLACE, Address
from planner.plant_data.grid import Deleting, TypedCell, Typing
from planner.plant_data.tables import problem_in
from planner.plant_data.typed_values import text_of
from planner.plant_data.views import TableView, grid_of
from planner.plant_data.week_sheets import ACTUALS
from planner.runs import DataConflict, EventFilter, Version
from planner.runs.records import PLANT_DATA
from planner.runs.store import Store
from planner.scenarios import variants
from tests.builders import frozen_span
from tests.planning import steps
from tests.planning.lost_work import Intent, cells_of, differing, take_step
from tests.plant import put_plant
from tests.promising.plants import MONDAY, dated_plant

PEOPLE = st.sampled_from(["first", "second"])
PICK = st.integers(0, 5)
REACHED = Counter()
# What goes with a deleted item.
_NAMING = {"Pins", "Orders", "Filled so far", "Shipped so far", "Initial item"}


def pick(options, number):
    options = list(options)
    return options[number % len(options)] if options else None


@dataclass
class Window:
    store: object
    plant: Version = field(default_factory=Version)
    release: int = 0
    own: object = None
    week: object = None
    answer: object = None
    clash: tuple | None = None


class TwoPlanners(RuleBasedStateMachine):
    dates = item = None

    def __init__(self):
        super().__init__()
        self.home = Path(tempfile.mkdtemp())
        self.store = Store(self.home)
        limits = {"capacity_minutes": 100_000, "max_tanks": 99}
        put_plant(
            steps.small_plant(period=limits, periods=self.dates, item=dict(self.item or {})),
            self.store,
        )
        steps.release(self.store, steps.solved(self.store))
        self.numbers = count(101)  # no value is written twice, so a lost one cannot hide
        self.tried = {}  # by run: the cells that its changes are about, as its maker saw them
        self.windows = {n: Window(steps.store_of(n, self.home)) for n in ("first", "second")}
        for name in self.windows:
            self.look(name, 0)

    def teardown(self):
        shutil.rmtree(self.home)

    def attempt(self, window, intent, chosen=None):
        """Take the step, and return whether it was acknowledged."""
        refusal, before = take_step(self.store, intent, chosen)
        if refusal is not None:
            REACHED[type(refusal).__name__] += 1
        if isinstance(refusal, DataConflict):
            window.clash = refusal, intent, before
        self.redraw(window)
        return refusal is None

    def saving(self, window, change_set, about, shown):
        def act(chosen):
            data.save(window.store, chosen or change_set)

        return self.attempt(window, Intent(act, about, shown))

    @rule(who=PEOPLE, run=PICK)
    def look(self, who, run):
        window, store = self.windows[who], self.windows[who].store
        planned = [s for s in store.summaries() if s.cost is not None]
        window.own = own_plans.own_plan(store, store.get(pick(planned, run).id))
        self.redraw(window)

    def redraw(self, window):
        """As after any click. The plan on screen stays until the person looks at one again."""
        store = window.store
        window.plant, window.release = store.latest(), store.released().version
        window.week = steps.ended(store, store.get(store.released().run_id))

    @rule(who=PEOPLE, row=PICK, column=PICK, sheet=st.sampled_from(["Demand", "Items"]))
    def type_a_number(self, who, row, column, sheet):
        self.type_cell(who, sheet, row, column, str(next(self.numbers)))

    @rule(who=PEOPLE, row=PICK, column=PICK)
    def mistype(self, who, row, column):
        self.type_cell(who, "Demand", row, column, f"about {next(self.numbers)}")

    @rule(who=PEOPLE, row=PICK)
    def rename(self, who, row):
        self.type_cell(who, "Items", row, None, f"Item {next(self.numbers)}")

    def type_cell(self, who, sheet, row, column, text):
        window, view = self.windows[who], TableView(sheet)
        grid = grid_of(window.plant.data, view)
        ids = [one.id for one in grid.columns]
        columns = ids[1:] if sheet == "Demand" else ["Holding cost", "Initial stock", "Max cover"]
        row, column = pick(grid.rows, row), "Item" if column is None else pick(columns, column)
        if row is None or column is None:
            return
        cell, address = (
            TypedCell(row, column, grid.rows[row][ids.index(column)], text),
            Address(sheet, row, column),
        )

        def act(chosen):
            if chosen:
                data.save(window.store, chosen)
            else:
                data.type_into(window.store, data.PLANT, view, Typing((cell,)))
                today = self.store.latest().data
                assert text_of(today.value(address), today) == text

        self.attempt(window, Intent(act, address.__eq__, cells_of(window.plant.data)))

    @rule(who=PEOPLE)
    def add_an_item(self, who):
        window, number = self.windows[who], next(self.numbers)
        texts = {
            "Item": f"Item {number}",
            "Minutes per unit": "1",
            "Holding cost": "1",
            "Backorder cost": "9",
        }
        row = f"row{number}"
        typing = Typing(tuple(TypedCell(row, c, "", text) for c, text in texts.items()), (row,))

        def act(_):
            data.type_into(window.store, data.PLANT, TableView("Items"), typing)

        assert self.attempt(window, Intent(act, lambda address: address.row == row))
        today = self.store.latest().data
        assert [a for a in cells_of(today) if row in a and a.sheet != "Items"] == []

    @rule(who=PEOPLE, row=PICK)
    def delete_an_item(self, who, row):
        window = self.windows[who]
        grid = grid_of(window.plant.data, TableView("Items"))
        if len(grid.rows) < 2:
            return
        row, today = pick(grid.rows, row), self.store.latest().data
        texts = dict(zip((one.id for one in grid.columns), grid.rows[row], strict=True))
        deletion = data.deletion(window.store, data.PLANT, "Items", Deleting({row: texts}))
        # The question lists what goes in the other tables, as it is today.
        asked = {a: value for a, value in cells_of(today).items() if a.sheet != "Items"}
        own = {a: value for a, value in cells_of(window.plant.data).items() if a.sheet == "Items"}
        self.saving(window, deletion, lambda a: row in a or bool(_NAMING & {*a}), asked | own)

    @rule(who=PEOPLE, moves_on=st.booleans())
    def upload_demand(self, who, moves_on):
        window, seen = self.windows[who], self.windows[who].plant.data
        periods = list(seen.names("Periods").values())
        if moves_on and periods:
            periods = [*periods[1:], f"W{int(periods[-1][1:]) + 1}"]
        table = {(i, p): next(self.numbers) for i in seen.names("Items").values() for p in periods}
        rows = [["Item", *periods]]
        rows += [[i, *(str(table[i, p]) for p in periods)] for i in seen.names("Items").values()]
        files = (("demand.csv", "\n".join(map(",".join, rows)).encode()),)
        state = {}

        def act(chosen):
            if chosen:
                state["upload"] = uploads.settle(window.store, state["upload"], chosen)
            else:
                state["upload"] = uploads.upload(window.store, window.plant, files)
            if refused := state["upload"].refused:
                window.store.require_no_clash(refused)
            if not state["upload"].is_in_use:
                raise InputError([])
            if not chosen:
                today = self.store.latest().data
                items, weeks = today.ids("Items"), today.ids("Periods")
                for (item, period), quantity in table.items():
                    assert today.value(Address("Demand", items[item], weeks[period])) == quantity
                REACHED["upload"] += 1

        sheets = ("Demand", "Periods", "Pins")

        def about(address):
            return address.sheet in sheets or (moves_on and _is_of_a_replan(address))

        self.attempt(window, Intent(act, about, cells_of(seen)))

    @rule(who=PEOPLE, back=PICK)
    def undo(self, who, back):
        window = self.windows[who]
        events = window.store.history(EventFilter(PLANT_DATA))[:-1]
        if (event := pick(events, back)) is None:
            return
        parts = [part for _, part in self.store.parts_of(event.version)]
        made = [
            (self.store.version(self.store.parent_of(p)).data, self.store.version(p).data)
            for p in parts
        ]
        cells = {
            address: after.value(address)
            for was, after in made
            for address in differing(was, after)
        }
        if self.saving(
            window, data.undoing(window.store, event.version), cells.__contains__, cells
        ):
            today, was = self.store.latest().data, made[0][0]
            assert all(today.value(a) == was.value(a) for a in differing(*made[0]))
            REACHED["undo"] += 1

    @rule(who=PEOPLE, back=PICK)
    def bring_a_version_back(self, who, back):
        window, shown = self.windows[who], cells_of(self.store.latest().data)
        event = pick(window.store.history(EventFilter(PLANT_DATA)), back)
        assert self.saving(window, data.bringing_back(window.store, event), lambda _: True, shown)
        assert self.store.latest().data.sheets == self.store.version(event.version).data.sheets

    @rule(who=PEOPLE)
    def solve(self, who):
        window = self.windows[who]
        self.attempt(window, Intent(lambda _: steps.solved(window.store)))

    @rule(who=PEOPLE, item=PICK, period=PICK)
    def try_a_rush_order(self, who, item, period):
        window, base = self.windows[who], self.windows[who].own.run
        item, period = pick(base.problem.items, item).name, pick(base.problem.periods, period).name
        variant = variants.add_demand(
            thawed(base.problem), next(self.numbers), item=item, period=period
        )

        def act(_):
            runs = scenarios.try_change(window.store, StartingPoint(base), variant, "Rush order")
            sides = [
                steps.finish(self.store, i) if i != base.id else base for i in vars(runs).values()
            ]
            assert frozen_span(sides[0].problem) == frozen_span(sides[1].problem)
            rows = self.input_of(base)
            cell = Address("Demand", rows.ids("Items")[item], rows.ids("Periods")[period])
            for side in sides:
                self.tried[side.id] = self.tried.get(base.id, set())
            self.tried[runs.scenario] = self.tried[runs.scenario] | {cell}
            if sides[1].result.plan is not None:
                window.own = own_plans.own_plan(window.store, sides[1])

        self.attempt(window, Intent(act))

    @rule(who=PEOPLE)
    def try_it_on_todays_data(self, who):
        window, old = self.windows[who], self.windows[who].own.run

        def act(_):
            run = steps.finish(self.store, solves.solve_on_todays_data(window.store, old))
            self.tried[run.id] = self.tried.get(old.id, set())
            changed = differing(self.store.latest().data, self.input_of(run))
            assert all(one.sheet == "Pins" or one in self.tried[run.id] for one in changed)
            if frozen := frozen_span(run.problem):
                totals = [_frozen_total(one.problem, frozen) for one in (old, run)]
                items = [self.input_of(one).names("Items").keys() for one in (old, run)]
                assert totals[0] == totals[1] or items[0] - items[1]

        self.attempt(window, Intent(act))

    def input_of(self, run):
        return self.store.version(run.origin.data).data

    @rule(who=PEOPLE, lot=PICK, pins=st.booleans())
    def edit_the_plan(self, who, lot, pins):
        window, own = self.windows[who], self.windows[who].own
        if (index := pick(range(len(own.plan.lots)), lot)) is None:
            return
        try:
            version = plan_steps.resized(own.problem, own.version, index, next(self.numbers))
        except InputError:
            assert own.plan.lots[index].period in frozen_periods(own.problem, own.version.pins)
            return
        if pins:
            version = plan_steps.pinned(own.problem, version, index, quantity=True, position=False)

        def act(_):
            present = own_plans.own_plan(self.store, own.run)
            own_plans.edit_plan(window.store, own, version)
            assert present.version == own.version, "a colleague's edit was replaced unseen"
            window.own = own_plans.own_plan(window.store, own.run)

        self.attempt(window, Intent(act))

    @rule(who=PEOPLE)
    def release(self, who):
        window = self.windows[who]
        own, seen, tried = window.own, window.release, self.tried.get(window.own.run.id, set())
        rows = self.input_of(own.run)

        def about(address):
            return (
                address.sheet == "Pins"
                or address in tried
                or ("roll" in tried and _is_rolled(address))
            )

        def act(chosen):
            latest, moves_on = self.store.released(), pending_replan(self.store, own.run)
            made = releases.release(window.store, own, seen, chosen)
            run = self.store.get(self.store.released().run_id)
            assert (run.result.plan.lots, run.problem) == (own.plan.lots, own.problem) or (
                not own.is_edited and run.id == own.run.id
            )
            assert latest.version == seen or made == latest, "a release was replaced unseen"
            self.tried[run.id] = tried
            if moves_on:
                firsts = [next(iter(x.rows("Periods"))) for x in (rows, self.store.latest().data)]
                assert firsts[0] == firsts[1], "the data is half rolled"
            REACHED["release of a trial" if tried else "release"] += 1

        # A trial replaces only values that it was made on. A roll also clears its own entries.
        shown = cells_of(input_of(self.store, own.run).base)
        if "week_entries" in own.run.tags:
            shown |= cells_of(self.store.version(own.run.tags["week_entries"][1]).data)
        self.attempt(window, Intent(act, about, shown))

    @rule(who=PEOPLE, item=PICK)
    def enter_what_was_made(self, who, item):
        window, week, text = self.windows[who], self.windows[who].week, str(next(self.numbers))
        name = pick(week.cut.opening.items, item).name
        address = Address(ACTUALS, week.rows.ids("Items")[name], "Made")
        was = text_of(week.typed.data.value(address), NO_DATA)

        def act(chosen):
            if chosen:
                data.save(window.store, chosen)
            else:
                steps.enter(window.store, week, ACTUALS, "Items", name, "Made", text, was)
                assert week.document.latest(self.store).data.value(address) == float(text)

        self.attempt(window, Intent(act, address.__eq__, cells_of(week.typed.data)))

    @rule(who=PEOPLE, frozen=st.integers(0, 1))
    def roll(self, who, frozen):
        window = self.windows[who]

        def act(_):
            week = steps.ended(window.store, self.store.get(self.store.released().run_id))
            run = steps.roll(window.store, week.run, frozen)
            self.tried[run.id] = {"roll"}
            has_moved_on = week.cut.data.periods[0].name not in week.cut.over
            if has_moved_on:  # the page says what it does to the data
                self.tried[run.id] |= differing(week.basis.today.data, self.input_of(run))
            else:
                assert (
                    _demand(run.problem).items()
                    >= {
                        cell: quantity
                        for cell, quantity in _demand(problem_in(week.basis.today.data)[0]).items()
                        if cell[1] != week.cut.over[0]
                    }.items()
                ), "an edit to the data did not go forward"
                rows = week.basis.today.data
                first = rows.ids("Periods")[week.cut.over[0]]
                new = self.input_of(run).ids("Periods")[run.problem.periods[-1].name]
                self.tried[run.id] |= {
                    Address("Demand", item, period)
                    for item in rows.names("Items")
                    for period in (first, new)
                }
            if run.result.plan is not None:
                window.own = own_plans.own_plan(window.store, run)
            REACHED["roll"] += 1

        self.attempt(window, Intent(act))

    @rule(rolls=st.booleans(), row=PICK, column=PICK, sheet=st.sampled_from(["Demand", "Items"]))
    def release_a_trial_after_a_colleagues_edit(self, rolls, row, column, sheet):
        """By chance alone, these three steps seldom follow each other."""
        if rolls:
            self.roll("first", 1)
        else:
            self.try_a_rush_order("first", row, 0)
        self.type_a_number("second", row, column, sheet)
        self.release("first")

    @rule(row=PICK, column=PICK)
    def delete_what_a_colleague_has_just_edited(self, row, column):
        self.type_a_number("second", row, column, "Items")
        self.delete_an_item("first", row)

    @rule(who=PEOPLE, run=PICK)
    def delete_a_run(self, who, run):
        window = self.windows[who]
        run_id = pick(self.store.summaries(), run).id
        self.attempt(window, Intent(lambda _: saved_runs.delete(window.store, [run_id])))

    @precondition(lambda self: any(window.clash for window in self.windows.values()))
    @rule(mine=st.booleans())
    def settle_a_clash(self, mine):
        window = next(window for window in self.windows.values() if window.clash)
        (conflict, intent, then), window.clash = window.clash, None
        change_set = conflict.change_set
        if not mine and conflict.if_theirs is None:
            return
        if mine:  # the person has now been shown the other side's values, and no later ones
            theirs = cells_of(then[change_set.document])
            told = {(clash.table, clash.theirs) for clash in conflict.clashes}
            labels = self.store.labels(then[change_set.document])
            seen = {a: v for a, v in theirs.items() if (a.sheet, labels.value(v)) in told}
            about = intent.about
            intent = replace(
                intent, shown=intent.shown | seen, about=lambda a: a in seen or about(a)
            )
        if self.attempt(window, intent, conflict.if_mine if mine else conflict.if_theirs):
            REACHED["mine" if mine else "theirs"] += 1

    @invariant()
    def nothing_names_a_deleted_row(self):
        today = self.store.latest().data
        rows = {
            row for own in today.sheets.values() for row, cells in own.items() if PLACE in cells
        }
        for address, value in cells_of(today).items():
            assert address.sheet == "Settings" or address.row in rows
            assert address.sheet != "Demand" or address.column in rows
            assert not isinstance(value, tuple) or set(value) <= rows


class TwoPlannersWithDates(TwoPlanners):
    dates = MappingProxyType(
        {p.name: {"start": p.start, "end": p.end} for p in dated_plant(((0, 0, 0),)).periods}
    )

    @rule(who=PEOPLE, item=PICK)
    def book_the_last_answer_and_ask_again(self, who, item):
        window = self.windows[who]
        answer, known = window.answer, self.store.latest().data.rows("Orders")

        def act(_):
            latest = self.store.released()
            order = promises.book(window.store, answer, answer.promise.offer)
            assert latest.run_id == answer.run.id, "a release was replaced unseen"
            run = self.store.get(self.store.released().run_id)
            status = check(run.problem, run.plan).evaluation.orders[-1]
            assert (status.order, status.complete) == (order, answer.promise.offer.day)
            assert len(self.store.latest().data.rows("Orders")) == len(known) + 1
            REACHED["booking"] += 1

        if answer and answer.promise.offer:
            self.attempt(window, Intent(act, lambda a: a.sheet == "Orders" and a.row not in known))
        run = self.store.get(self.store.released().run_id)
        name = pick(run.problem.items, item).name
        window.answer = promises.ask(window.store, run, name, next(self.numbers))

    @rule(item=PICK)
    def both_book_the_same_stock(self, item):
        for who in ("first", "second", "first", "second"):
            self.book_the_last_answer_and_ask_again(who, item)


class TwoPlannersWhileItRuns(TwoPlanners):
    """The released plan is running, and time passes. The line fills a unit in ten minutes."""

    dates = TwoPlannersWithDates.dates
    item = MappingProxyType({"minutes_per_unit": 10})

    def __init__(self):
        self.now = MONDAY
        self.let_time_pass(0)
        super().__init__()

    @rule(hours=st.integers(1, 5))
    def let_time_pass(self, hours):
        self.now += timedelta(hours=hours)
        os.environ["PLANNER_NOW"] = self.now.isoformat()

    @rule(who=PEOPLE, item=PICK)
    def record_actuals(self, who, item):
        window, quantity = self.windows[who], next(self.numbers)
        seen = entering_actuals.reporting(
            window.store, self.store.get(self.store.released().run_id)
        )
        name, start = pick(seen.problem.items, item).name, self.now
        self.let_time_pass(1)
        text = f"Item,Quantity,From,To\n{name},{quantity},{start},{self.now}"
        files, earlier = (("Actuals.csv", text.encode()),), seen.record.actuals.rows

        def act(_):
            upload = entering_actuals.upload_actuals(replace(seen, now=self.now), files, {})
            if not upload.is_recorded:
                raise InputError([])
            rows = actuals.recorded_actuals(self.store).rows
            assert [row.quantity for row in rows] == [*(x.quantity for x in earlier), quantity]
            REACHED["actuals"] += 1

        self.attempt(window, Intent(act, lambda address: address.sheet == actual_entries.SHEET))

    @rule(who=PEOPLE, by_hand=st.booleans())
    def replan_from_now(self, who, by_hand):
        window, released = self.windows[who], self.store.get(self.store.released().run_id)

        def act(_):
            if by_hand:
                run = self.store.get(own_plans.adjust_from_now(window.store, released))
            else:
                basis = replans.basis_of(window.store, released)
                new = basis.running_plan().rest_at(
                    max(self.now, released.problem.plan_from or MONDAY)
                )
                run = self.store.get(replans.queue_replan(window.store, basis, new, Options(), ""))
            run = steps.finish(self.store, run.id) if run.is_active else run
            known = input_of(self.store, run)
            moved = differing(known.base, known.data)
            self.tried[run.id] = {"roll", *moved, *self.tried.get(released.id, ())}
            if not replans.basis_of(self.store, released).blocker and _starts_alike(known):
                assert all(map(_is_rolled, moved)), "an edit to the data did not go forward"
            if run.plan is not None:
                window.own = own_plans.own_plan(window.store, run)
            REACHED["replan"] += 1

        self.attempt(window, Intent(act))

    @rule(by_hand=st.booleans(), row=PICK, column=PICK, reports=st.booleans())
    def release_a_replan_after_a_colleagues_step(self, by_hand, row, column, reports):
        self.let_time_pass(2)
        self.replan_from_now("first", by_hand)
        if reports:
            self.record_actuals("second", row)
        else:
            self.type_a_number("second", row, column, "Items")
        self.release("first")
        if self.store.get(self.store.released().run_id).problem.has_begun:
            REACHED["release of a replan"] += 1


def _starts_alike(known):
    return known.base.rows("Periods") == known.data.rows("Periods")


def _is_of_a_replan(address):
    state = {column.name for own in begun_period.RULE.columns.values() for column in own}
    return address.sheet.endswith(" so far") or not state.isdisjoint(address[1:])


def _is_rolled(address):
    is_opening = any(part.startswith(("Initial", "Demand due")) for part in address[1:])
    return address.sheet in ("Periods", "Orders", ACTUALS) or is_opening or _is_of_a_replan(address)


def _frozen_total(problem, periods):
    pins = (pin for pin in problem.pins if pin.is_frozen and pin.period in periods)
    return sum(pin.lot_quantity or pin.quantity or 0 for pin in pins)


def _demand(problem):
    return {
        (item.name, period.name): quantity
        for item, row in zip(problem.items, problem.demand, strict=True)
        for period, quantity in zip(problem.periods, row, strict=True)
    }


def run_machine(kind, examples):
    REACHED.clear()
    machine = seed(int(os.environ.get("PLANNER_SEED", 0)))(kind)
    examples = int(os.environ.get("PLANNER_EXAMPLES", examples))
    run_state_machine_as_test(
        machine,
        settings=settings(
            max_examples=examples,
            stateful_step_count=40,
            deadline=None,
            database=None,
            suppress_health_check=list(HealthCheck),
        ),
    )
    print(dict(REACHED))


def test_two_planners_who_book_orders_lose_no_work():
    run_machine(TwoPlannersWithDates, 3)
    assert {"booking", "Conflict"} <= set(REACHED)


def test_two_planners_who_replan_and_report_lose_no_work(monkeypatch):
    monkeypatch.setenv("PLANNER_NOW", "")  # so that what the machine sets is taken back
    run_machine(TwoPlannersWhileItRuns, 3)
    assert {"actuals", "replan", "release of a replan"} <= set(REACHED)


def test_two_planners_lose_no_work():
    run_machine(TwoPlanners, 10)
    assert {"DataConflict", "Conflict", "upload", "undo", "roll", "release of a trial"} <= set(
        REACHED
    )
