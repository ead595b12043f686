"""How a replan is told: how the lines stand, the changed lots, and the change sheet."""

from dataclasses import replace

from planner import Downtime, Line, Lot, Plan
from planner.core.evaluation import evaluate
from planner.replanning import answer
from planner.replanning.changes import PlanChanges
from planner.replanning.lines import progress_in_words
from planner.reports.printing.change_pages import change_pages
from planner.ui.home.lot_list import lot_list
from tests.core.clock_plants import MON, TUE, WED, at, room
from tests.replanning.test_from_now import PLAN, down, plant, replanned, row, solved


def changes_to(new, plan=None):
    after = evaluate(new.problem, plan or new.start)
    return PlanChanges(new.cut.progress.evaluation, new.start, after)


def test_a_line_that_is_on_time_with_a_short_lot_says_how_short():
    rows = row("A", 450, at(MON, 6), at(MON, 16)), row("B", 50, at(MON, 16), at(MON, 17))
    assert list(progress_in_words(replanned(plant(), at(MON, 17), *rows).cut)) == [
        "The line is on time, and has 540 units left of its lot b1 of B. "
        "It finished its lot a1 of A 150 units short."
    ]
    assert list(progress_in_words(replanned(plant(), at(MON, 17)).cut)) == [
        "The line keeps to the plan, and has 540 units left of its lot b1 of B."
    ]


def test_a_line_in_downtime_is_down_until_its_last_stop_ends():
    spans = (at(MON, 12), at(MON, 15)), (at(MON, 10), at(MON, 12)), (at(WED, 6), at(WED, 8))
    problem = plant(downtime=tuple(Downtime(start=start, end=end) for start, end in spans))
    assert list(progress_in_words(replanned(problem, at(MON, 11)).cut)) == [
        "The line is down until Mon 2 Nov 15:00, and has 360 units left of its lot a1 of A."
    ]


def test_the_sheet_splits_a_running_lot_into_whole_units_that_add_up():
    slow = row("A", 200.4, at(MON, 6), at(MON, 12))
    page = change_pages(changes_to(replanned(plant(), at(MON, 12), slow)), "Slow")[0]
    assert [x.name for x in page.headings[3:6]] == ["Whole lot", "Filled so far", "Left to fill"]
    assert [x.cells[:5] for x in page.groups[0].rows] == [
        ("a1", "A", 600, 200, 400),
        ("b1", "B", 590, 0, 590),
    ]


def test_a_crumb_is_left_off_the_sheet_but_stays_among_the_changes():
    new = replanned(plant(), at(MON, 10))
    a1, b1, a2 = new.start.lots
    changes = changes_to(new, Plan((a1, replace(b1, quantity=591), replace(a2, quantity=250))))
    assert [x.id for x in changes.lots] == ["b1", "a2"]
    told = [(x.id, answer.change_in_words(changes, x)) for x in changes.for_the_shift]
    assert told == [("a2", "Resized, 50 fewer")]
    assert answer.lots_in_words(changes) == "Changes to the 3 lots still to run: 1 resized."


def test_the_sheet_begins_with_the_next_day_and_the_line_that_changes_soonest():
    problem = plant(lines=(Line(name="PET"), Line(name="Cans")))
    pet = Lot("W1", "A", 600, line="PET", id="p1"), Lot("W2", "A", 300, line="PET", id="p2")
    cans = Lot("W1", "B", 100, line="Cans", id="c1"), Lot("W1", "A", 90, line="Cans", id="c2")
    old = Plan((pet[0], *cans, pet[1]))
    new = Plan((pet[0], cans[0], replace(pet[1], quantity=400)))
    changes = PlanChanges(evaluate(problem, old), old, evaluate(problem, new))
    groups = change_pages(changes, "News")[0].groups
    assert groups[0].rows[0].cells[2:4] == (0, "Removed,\n90 fewer")
    assert [(x.label, [one.cells[0] for one in x.rows]) for x in groups] == [
        ("Next 24 hours: Cans", ["c2"]),
        ("After that: PET", ["p2"]),
    ]


def test_the_sheet_highlights_syrup_that_is_poured_away_and_says_it_once():
    new = replanned(plant(**room(keeps=17)), at(MON, 14), **down(at(MON, 14), at(TUE, 8)))
    page = change_pages(solved(new), "Line down")[0]
    assert page.alerts[1:] == ("K1 holds 120 L of S: all of it is poured away on Mon 2 Nov 23:00.",)
    assert not any("poured" in note for note in page.notes)


def test_a_time_is_rounded_to_the_nearest_minute_as_on_home():
    problem, (a1, *others) = plant(), PLAN.lots
    new = evaluate(problem, Plan((replace(a1, quantity=500.7), *others)))
    (change,) = PlanChanges(evaluate(problem, PLAN), PLAN, new).lots
    assert change.after.when == "Mon 2 Nov 06:00 to 14:21"
    assert "14:21" in lot_list(new, "W1", None, at(MON, 7))
