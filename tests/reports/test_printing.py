import io
import random
import unicodedata
from dataclasses import replace
from datetime import datetime
from functools import partial
from itertools import compress

import pytest
import typst
from pypdf import PdfReader

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.problem import Downtime, ExtraShift, Line, Shift, Tank
from planner.reports.printing.fonts import missing_fonts
from planner.reports.printing.pack import floor_pages
from planner.reports.printing.pdf import pack_pdf
from planner.reports.stamp import Stamp
from tests.builders import make_plan, make_problem
from tests.core.clock_plants import cleaned, dated, room
from tests.reports.plants import ROOM_PLAN, at, room_evaluation, room_plant, two_shifts, week

EARLY, LATE = "Mon 2 Nov\n06:00–14:00", "Mon 2 Nov\n14:00–22:00"


def rows(page):
    """Without the lot's id and the blank column."""
    kept = [heading.name != "Lot id" for heading in page.headings[1:-1]]
    return [
        (group.label, *compress(row.cells, kept)) for group in page.groups for row in group.rows
    ]


def first_page(quantity, **changes):
    fields = {"period": week(1), "shifts": two_shifts()} | changes
    problem = make_problem([[quantity]], **fields)
    return floor_pages(evaluate(problem, make_plan(("W1", "A", quantity))))[0]


def pdf_pages(problem, plan, stamp=None):
    return PdfReader(io.BytesIO(pack_pdf(check(problem, plan), stamp or Stamp()))).pages


def test_each_week_has_a_page_for_each_line_and_one_for_the_syrup_room():
    pages = floor_pages(room_evaluation())
    assert [page.title.split(" (")[0] for page in pages] == [
        f"{place}: {period}" for period in ("W1", "W2") for place in ("PET", "Cans", "Syrup room")
    ]
    assert pages[0].title == "PET: W1 (Mon 2 Nov to Sun 8 Nov 2026)"
    assert pages[4].notes == ("Nothing is bottled.",)
    assert {page.headings[-1].kind for page in pages} == {"blank"}


def test_a_line_s_page_goes_by_shift_with_its_waits_and_cleanings():
    pet, cans, *_ = floor_pages(room_evaluation())
    assert rows(pet) == [
        (EARLY, "06:00", "14:00", 1, "A", "T1", 480, 900),
        (LATE, "14:00", "16:00", 1, "A", "T1", 120, 900),
        (LATE, "16:00", "17:00", 1, "Wait for T1", "", "", ""),
        (LATE, "17:00", "22:00", 1, "A", "T1", 300, 900),
    ]
    assert [row[1:5] for row in rows(cans)] == [
        ("06:00", "08:00", 1, "B"),
        ("08:00", "08:30", 1, "Clean the line"),
        ("08:30", "09:30", 1, "B"),
        ("09:30", "09:40", 2, "Change to C"),
        ("09:40", "10:40", 2, "C"),
    ]


def test_the_line_is_told_when_to_switch_tanks():
    tanks = tuple(Tank(name=name, litres=600) for name in ("T1", "T2", "T3"))
    late_shift = rows(floor_pages(room_evaluation(tanks=tanks))[0])[1]
    assert late_shift[:6] == (LATE, "14:00", "21:00", 1, "A", "T1\nT2 from 16:00")


def test_the_syrup_room_is_told_what_to_mix_where_when_and_until_when():
    page = floor_pages(room_evaluation())[2]
    assert [row[1:] for row in rows(page)] == [
        ("05:00", "T1", "S", 600, "06:00", "PET", "06:00", "16:00", "Tue 3 Nov 06:00"),
        ("05:00", "T2", "T", 240, "06:00", "Cans", "06:00", "10:40", "Tue 3 Nov 06:00"),
        ("16:00", "T1", "S", 300, "17:00", "PET", "17:00", "22:00", "Tue 3 Nov 17:00"),
    ]


def test_a_period_s_first_batch_waits_for_the_tank_and_is_on_the_page_before_too():
    days = {f"W{d + 1}": week(1) | {"start": at(d, 0), "end": at(d + 1, 0)} for d in (0, 1)}
    always = tuple(Shift(weekday=day, start_minute=0, end_minute=0) for day in range(7))
    problem = room_plant(periods=days, shifts=always)

    plan = make_plan(("W1", "A", 1290, "PET"), ("W2", "A", 100, "PET"))
    _, _, monday, pet, _, tuesday = floor_pages(evaluate(problem, plan))
    assert rows(monday)[-1][8] == "23:30"  # T1 is empty
    assert monday.notes[1:] == ("For W2, mix 100 L of S in T1 at Mon 2 Nov 23:30.",)
    assert rows(tuesday)[0][1:6] == ("23:30", "T1", "S", 100, "Tue 00:30")
    assert [row[1:5] for row in rows(pet)] == [
        ("00:00", "00:30", 1, "Wait for T1"),
        ("00:30", "02:10", 1, "A"),
    ]


def test_a_line_that_stood_long_enough_brings_no_hours_from_the_week_before():
    plan = make_plan(("W1", "A", 1200), ("W2", "A", 720))
    *_, page, _ = floor_pages(evaluate(dated(lines=cleaned()), plan))
    assert page.notes[1:] == ()


def test_a_line_is_told_the_hours_that_it_brings_from_the_week_before():
    plan = make_plan(("W1", "A", 1200, None, at(6, 4)), ("W2", "A", 720))
    *_, page, _ = floor_pages(evaluate(dated(lines=cleaned()), plan))
    assert page.notes[1:] == (
        "The line begins with 20.0 h of filling since its last cleaning. "
        "It is cleaned after 30.0 h.",
    )
    assert [row[1:5] for row in rows(page)] == [
        ("00:00", "10:00", 1, "A"),
        ("10:00", "11:00", 1, "Clean the line"),
        ("11:00", "13:00", 1, "A"),
    ]


def test_the_room_is_told_what_its_tanks_hold_and_what_to_discard():
    problem = dated(**room({"holds": "S", "litres_left": 500}, keeps=24))
    assert floor_pages(evaluate(problem, make_plan(("W1", "A", 200))))[1].notes[1:] == (
        "K1 already holds S. It feeds 200 L, Mon 2 Nov 00:00 to Mon 2 Nov 03:20.",
        "K1: 300 L of S are discarded by Tue 3 Nov 00:00, since no lot draws them in time.",
    )


def test_an_extra_shift_is_named():
    page = first_page(2000, extra_shifts=(ExtraShift(start=at(5, 6), end=at(5, 10)),))
    assert rows(page)[-1][:6] == (
        "Sat 7 Nov\n06:00–10:00\nExtra shift",
        "06:00",
        "07:20",
        1,
        "A",
        80,
    )


def test_without_shifts_times_are_hours_since_the_period_began():
    pet, _, syrup, *_ = floor_pages(room_evaluation(has_shifts=False))
    assert rows(pet)[1][1:5] == ("10 h 00", "11 h 00", 1, "Wait for T1")
    assert rows(syrup)[0][1] == "−1 h 00"


def test_the_shifts_of_a_lot_add_up_to_it_in_whole_cases():
    page = first_page(2000, item={"minutes_per_unit": 0.7})
    assert [row[5] for row in rows(page)] == [686, 685, 629]


def test_downtime_and_overtime_are_named():
    stop = Downtime(start=at(0, 13), end=at(0, 15), reason="Repair")
    page = first_page(1860, downtime=(stop,), period=week(1) | {"overtime_minutes": 60})
    assert [row[:3] for row in rows(page) if row[4] == "Downtime: Repair"] == [
        (EARLY, "13:00", "14:00"),
        (LATE, "14:00", "15:00"),
    ]
    assert rows(page)[-1] == ("Tue 3 Nov\nOvertime", "Tue 22:00", "Tue 23:00", 1, "A", 60, 1860)


def test_a_night_shift_belongs_to_the_day_on_which_it_starts():
    nights = tuple(Shift(weekday=day, start_minute=1320, end_minute=360) for day in (6, 0))
    assert [row[:3] for row in rows(first_page(600, shifts=nights))] == [
        ("Sun 1 Nov\n22:00–06:00", "00:00", "06:00"),
        ("Mon 2 Nov\n22:00–06:00", "22:00", "02:00"),
    ]


@pytest.mark.parametrize("seed", range(25))
def test_the_pages_hold_the_whole_plan_and_each_filling_has_a_tank_of_its_syrup(seed):
    draw = random.Random(seed)
    shifts = tuple(
        Shift(
            weekday=draw.randrange(7),
            start_minute=draw.randrange(0, 1440, 30),
            end_minute=draw.randrange(0, 1440, 30),
            line=draw.choice([None, "PET", "Cans"]) if number else None,
        )
        for number in range(draw.randint(1, 8))
    )
    problem = room_plant(
        shifts=shifts,
        downtime=(Downtime(start=at(1, 9), end=at(draw.randint(1, 3), 11), line="PET"),),
        tanks=tuple(Tank(name=f"T{k}", litres=draw.randint(200, 900)) for k in range(3)),
        item={"minutes_per_unit": draw.uniform(0.3, 2)},
    )
    lots = [
        ("W1", item, draw.choice([0, draw.randint(1, 1500)]), line)
        for line in ("PET", "Cans")
        for item in draw.sample("ABC", 3)
    ]
    evaluation = evaluate(problem, make_plan(*lots))
    for line, page in zip(("PET", "Cans"), floor_pages(evaluation), strict=False):
        own = [lot for lot in lots if lot[3] == line]
        for number, (_, item, quantity, _) in enumerate(own, start=1):
            of_lot = [row for row in rows(page) if row[3] == number]
            fillings = [row for row in of_lot if row[4] == item]
            assert of_lot
            assert sum(row[6] for row in fillings) == pytest.approx(quantity)
            syrup = problem.items["ABC".index(item)].syrup
            tanks = {b.tank for b in evaluation.batches if (b.line, b.syrup) == (line, syrup)}
            assert {part[:2] for row in fillings for part in row[5].split("\n")} <= tanks
        numbers = [row[3] for row in rows(page) if row[3]]
        assert numbers == sorted(numbers)


def test_a_plant_with_one_line_and_no_syrup_sees_neither():
    water = {"syrup": None, "syrup_per_unit": 0}
    problem = make_problem([[5]], item=water, syrups=(), lines=(Line(name="Filler"),))
    (page,) = floor_pages(evaluate(problem, make_plan(("W1", "A", 5))))
    assert page.title == "Filling: W1"


def test_every_page_of_the_pdf_has_the_stamp_and_the_first_names_what_is_late():
    texts = [
        p.extract_text() for p in pdf_pages(room_plant(), ROOM_PLAN, Stamp("Mine", at(0, 5), 3))
    ]
    assert len(texts) == 8
    assert all("Mine Version 3, released 2 Nov 2026, 05:00" in text for text in texts)
    assert "C W1 40 Not in this plan 40" in texts[0]
    assert "Total cost € 8,017" in texts[0]


def test_a_plan_that_is_not_released_or_cannot_run_says_so_on_every_page():
    for page in pdf_pages(make_problem([[5]]), make_plan(("W1", "A", 5000))):
        assert "Not released" in page.extract_text()
        assert "This plan breaks" in page.extract_text()


def plant_with(name):
    plain = make_problem([[5]])
    return replace(plain, items=(replace(plain.items[0], name=name),))


@pytest.mark.parametrize(
    "name",
    [
        "Nước Łódź Квас Λεμονάδα",
        "可乐 コーラ 콜라",
        "مشروب",
        "ชาเขียว",
        "शरबत",
        "ሻይ",
        '#panic("x") *a* $b$ <c> @d \\ //',
    ],
)
def test_a_name_prints_as_it_is_in_a_font_that_has_its_letters(name, monkeypatch):
    assert missing_fonts(plant_with(name), "🍋") == ""
    # As PDF/A, Typst fails on a letter that it would draw as a box.
    strict = {"pdf_standards": "a-2b", "timestamp": 0}
    monkeypatch.setattr(typst, "compile", partial(typst.compile, **strict))
    page = pdf_pages(plant_with(name), make_plan(("W1", name, 5)))[1]
    assert set(name) <= set(unicodedata.normalize("NFKC", page.extract_text()))


def test_letters_that_no_font_has_are_named_wherever_they_stand(no_system_fonts):
    assert missing_fonts(plant_with("Łódź\u200b"), "Квас") == ""
    assert "no font for 乐 可," in missing_fonts(plant_with("可乐"), "")
    assert "no font for ช 箱," in missing_fonts(make_problem([[5]], unit="箱"), "ช")


def test_every_page_of_a_replaced_release_says_so():
    pages = pdf_pages(room_plant(), ROOM_PLAN, Stamp("Mine", at(0, 5), 3, replaced_by=5))
    assert all("replaced by version 5" in " ".join(p.extract_text().split()) for p in pages)


def test_an_extra_shift_of_several_days_is_cut_by_day():
    weekend = ExtraShift(start=at(4, 14), end=at(6, 22))
    page = first_page(1920 + 3360, extra_shifts=(weekend,))
    assert [(*row[:3], row[5]) for row in rows(page)[4:]] == [
        ("Fri 6 Nov\n14:00–24:00\nExtra shift", "14:00", "24:00", 600),
        ("Sat 7 Nov\n00:00–24:00\nExtra shift", "00:00", "24:00", 1440),
        ("Sun 8 Nov\n00:00–22:00\nExtra shift", "00:00", "22:00", 1320),
    ]


def test_each_half_of_sunday_s_night_shift_names_the_other_page():
    problem = dated(shifts=(Shift(weekday=6, start_minute=1320, end_minute=360),))
    pages = [p for p in floor_pages(evaluate(problem, make_plan())) if p.kind == "line"]
    assert [page.notes[1:] for page in pages] == [
        ("The shift of Sun 8 Nov 22:00–06:00 continues on the page for W2.",),
        ("The shift of Sun 8 Nov 22:00–06:00 begins on the page for W1.",),
    ]


@pytest.mark.parametrize(
    ("monday", "note"),
    [
        (
            datetime(2027, 3, 22),
            "On Sun 28 Mar the clocks go forward from 02:00 to 03:00, so that night is 1.0 h "
            "shorter.",
        ),
        (
            datetime(2027, 10, 25),
            "On Sun 31 Oct the clocks go back from 03:00 to 02:00, so that night is 1.0 h longer "
            "and the times in between pass twice.",
        ),
    ],
)
def test_the_pages_tell_of_a_night_on_which_the_clocks_change(monday, note):
    pages = floor_pages(evaluate(dated(first=monday, time_zone="Europe/Berlin"), make_plan()))
    assert [page.notes[1:] for page in pages] == [(note,), (note,), (), ()]


def test_the_syrup_room_is_told_when_to_mix_what_the_plan_begins_with():
    problem = dated(**room({"holds": "S", "litres_left": 500, "ready": at(0, 0)}))
    pages = floor_pages(evaluate(problem, make_plan(("W1", "A", 200), ("W2", "A", 300))))
    assert pages[1].notes[1] == (
        "The plan counts on 500 L of S in K1, ready at Mon 2 Nov 00:00. If that batch is not mixed "
        "yet, start it at Sun 1 Nov 23:00. It feeds 200 L, Mon 2 Nov 00:00 to Mon 2 Nov 03:20."
    )
    assert pages[3].notes[1].startswith("K1 already holds S. It feeds 300 L")


def test_a_lot_s_id_has_one_line_beside_long_names():
    tanks = tuple(
        Tank(name=f"The large tank by the north door, number {k}", litres=600) for k in (1, 2)
    )
    problem = room_plant(tanks=tanks)
    text = pdf_pages(problem, ROOM_PLAN)[1].extract_text()
    evaluation = evaluate(problem, ROOM_PLAN)
    assert evaluation.ids[evaluation.lots[0]] in text
