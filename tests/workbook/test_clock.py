"""Time zones, extra shifts, start times, and what tanks and lines begin with."""

import io
from datetime import UTC, date, datetime, time, timedelta, timezone

import openpyxl
import pytest

from planner import Downtime, ExtraShift, Line, Lot, Pin, Plan, Tank, check, workbook
from planner.core.errors import InputError
from planner.plant_data.tables import tables_of
from planner.workbook.problem_rows import plain_tables
from tests.core.clock_plants import THU, at, dated
from tests.runs.examples import plant_with_every_time
from tests.stored import through_the_store
from tests.workbook.files import (
    load,
    only_fault,
    plant,
    problem_in,
    text_file,
    text_files,
    told,
    xlsx,
)

# In Berlin, the clocks go back on Sunday 25 October 2026 at 03:00.
PERIODS = [["Period", "Start", "End", "Max tanks"]]
PERIODS += [["Week 1", "2026-10-19", "2026-10-25", 5], ["Week 2", "2026-10-26", "2026-11-01", 5]]
SHIFTS = [["Day", "From", "To"], ["Mon-Fri", "06:00", "14:00"]]
EXTRA = ["From", "To", "Line", "Cost"]
SATURDAY = ["2026-10-24 06:00", "2026-10-24 14:00"]
TANKS = ["Tank", "Litres", "Holds", "Litres left", "Ready"]
LINES = ["Line", "Clean every hours", "Hours since cleaning", "Idle clean hours"]
PINS = ["Period", "Item", "Not before"]


def october(day, hour=0, minute=0):
    return datetime(2026, 10, day, hour, minute)


def sheets(zone=None, **changes):
    settings = plant()["Settings"] + ([["Time zone", zone]] if zone else [])
    return plant(**{"Periods": PERIODS, "Shifts": SHIFTS, "Settings": settings} | changes)


def loaded(zone=None, **changes):
    return workbook.load([xlsx(sheets(zone, **changes))])


def capacities(problem):
    return [line.capacity.tolist() for line in problem.arrays.lines]


def place_of(reading):
    fault = only_fault(reading)
    return fault.file, fault.sheet, fault.cell


def down_from(moment):
    return [["From", "To"], [moment, "2026-10-28 12:00"]]


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        ("2026-10-20T05:00:00Z", october(20, 7)),
        ("2026-10-27T05:00:00Z", october(27, 6)),
        ("2026-10-20T05:00:00.000Z", october(20, 7)),
        ("2026-10-20 05:00 UTC", october(20, 7)),
        ("2026-10-20T23:30:00Z", october(21, 1, 30)),
        ("2026-10-20T05:00:00+02:00", october(20, 5)),
        ("2026-10-20 05:00:00+00", october(20, 7)),
        ("2026-10-20 05:00:00-03", october(20, 10)),
        ("2026-10-20 05:00 +0530", october(20, 1, 30)),
        ("2026-10-20T05:00-03:00", october(20, 10)),
        ("2026-10-20 05:00:00.0000000 -03:00", october(20, 10)),
        ("2026-10-20 05:00 GMT-3", october(20, 10)),
        ("2026-10-20 05:00", october(20, 5)),
    ],
)
def test_a_time_with_an_offset_becomes_plant_time(written, meant):
    reading = loaded("Europe/Berlin", Downtime=down_from(written))
    assert problem_in(reading).downtime == (Downtime(start=meant, end=october(28, 12)),)
    assert told(reading, "converted to Europe/Berlin") == (written != "2026-10-20 05:00")


def test_a_span_of_hours_is_not_taken_for_an_offset():
    reading = loaded("Europe/Berlin", Downtime=down_from("2026-10-20 06:00-14:00"))
    assert place_of(reading) == ("plant.xlsx", "Downtime", "A2")


def test_without_the_setting_a_time_is_read_as_written_and_the_notice_names_it():
    reading = loaded(Downtime=down_from("2026-10-20T05:00:00Z"))
    assert problem_in(reading).downtime[0].start == october(20, 5)
    assert told(reading, "Downtime", "set Time zone in Settings")


def test_the_setting_holds_for_the_other_files_of_an_upload():
    files = text_files(sheets("Europe/Berlin", Downtime=down_from("2026-10-20T05:00:00Z")))
    assert problem_in(workbook.load(files)).downtime[0].start == october(20, 7)


def test_a_zone_is_known_in_any_spelling():
    assert problem_in(loaded(" america/sao paulo")).time_zone == "America/Sao_Paulo"


@pytest.mark.parametrize("zone", ["Berlin time", "Europe", "../zone", 2])
def test_a_zone_that_is_none_is_named_with_its_cell(zone):
    reading = loaded(zone, Downtime=down_from("2026-10-20T05:00:00Z"))
    assert place_of(reading) == ("plant.xlsx", "Settings", "B4")
    assert "is no time zone" in reading.faults[0].message
    assert "Europe/Berlin" in reading.faults[0].remedy


@pytest.mark.parametrize(("zone", "minutes"), [("Europe/Berlin", 540), (None, 480)])
def test_the_night_on_which_the_clocks_go_back_has_its_true_length(zone, minutes):
    night = [EXTRA, ["2026-10-24 22:00", "2026-10-25 06:00"]]
    assert capacities(problem_in(loaded(zone, Extra_shifts=night))) == [[2400 + minutes, 2400]]


@pytest.mark.parametrize(
    ("zone", "span", "minutes"),
    [
        ("Europe/Berlin", ["2026-10-25T00:30:00Z", "2026-10-25T01:30:00Z"], [2460, 2400]),
        ("America/New_York", ["2026-11-01T05:30:00Z", "2026-11-01T06:30:00Z"], [2400, 2460]),
        ("America/Havana", ["2026-11-01T04:00:00Z", "2026-11-01T05:00:00Z"], [2400, 2460]),
    ],
)
def test_the_two_passes_of_the_hour_that_repeats_stay_apart(zone, span, minutes):
    problem = problem_in(loaded(zone, Extra_shifts=[EXTRA, span]))
    assert capacities(problem) == [minutes]
    assert workbook.read(("plant.xlsx", workbook.workbook_bytes(problem))) == problem
    assert workbook.problem_of(tables_of(through_the_store(plain_tables(problem)))) == problem


def test_extra_shifts_add_their_hours_and_their_cost():
    rows = [EXTRA, [*SATURDAY, "cans", 900], [october(31, 6), october(31, 8), None, "50"]]
    problem = problem_in(loaded(Lines=[["Line"], ["PET"], ["Cans"]], Extra_shifts=rows))
    assert problem.extra_shifts == (
        ExtraShift(start=october(24, 6), end=october(24, 14), line="Cans", cost=900),
        ExtraShift(start=october(31, 6), end=october(31, 8), cost=50),
    )
    assert capacities(problem) == [[2400, 2520], [2880, 2520]]
    assert check(problem, Plan(())).cost.overtime == 950


def test_an_extra_shift_with_no_times_takes_its_days_whole():
    rows = [EXTRA, [date(2026, 10, 24), date(2026, 10, 25)]]
    shift = ExtraShift(start=october(24), end=october(26))
    assert problem_in(loaded(Extra_shifts=rows)).extra_shifts == (shift,)


@pytest.mark.parametrize("name", ["extra_shifts.csv", "Turnos extra.csv", "Overtime shifts.csv"])
def test_a_file_of_extra_shifts_is_not_taken_for_downtime(name):
    extra = text_file(name, [["From", "To"], SATURDAY])
    problem = problem_in(workbook.load([xlsx(sheets()), extra]))
    assert (problem.downtime, capacities(problem)) == ((), [[2880, 2400]])


@pytest.mark.parametrize(
    ("row", "cell", "words"),
    [
        (SATURDAY[::-1], "B2", "does not end after it starts"),
        ([SATURDAY[0], None, None, 5], "B2", "To"),
        (["Saturday", SATURDAY[1]], "A2", "Saturday"),
        ([*SATURDAY, "Glass"], "C2", "Glass"),
        ([*SATURDAY, None, -5], "D2", "Cost"),
        ([*SATURDAY, None, "dear"], "D2", "dear"),
    ],
)
def test_a_fault_in_extra_shifts_names_its_cell(row, cell, words):
    reading = loaded(Lines=[["Line"], ["PET"], ["Cans"]], Extra_shifts=[EXTRA, row])
    assert place_of(reading) == ("plant.xlsx", "Extra shifts", cell)
    assert words in reading.faults[0].message


def test_an_extra_shift_needs_periods_with_dates():
    reading = load(Extra_shifts=[EXTRA, SATURDAY])
    assert place_of(reading) == ("plant.xlsx", "Extra shifts", "A2")
    assert "Enter Start and End for every period" in reading.faults[0].remedy


def test_an_extra_shift_that_adds_nothing_is_told():
    monday = [EXTRA, ["2026-10-19 07:00", "2026-10-19 09:00"]]
    assert told(loaded(Extra_shifts=monday), "An extra shift", "works then anyway")
    assert loaded(Extra_shifts=[EXTRA, SATURDAY]).notices == loaded().notices


def test_a_weekly_shift_that_downtime_closes_in_the_other_weeks_still_reads():
    """Earlier releases stored a one-off shift in this form."""
    closed = [["From", "To", "Reason"], ["2026-10-31 06:00", "2026-10-31 14:00", "No extra shift"]]
    problem = problem_in(loaded(Shifts=[*SHIFTS, ["Sat", "06:00", "14:00"]], Downtime=closed))
    assert (capacities(problem), problem.extra_shifts) == ([[2880, 2400]], ())


def test_a_tank_may_begin_with_syrup():
    rows = [TANKS, ["T1", 5000, "dark", "1200 L", "2026-10-18 20:00"], ["T2", 5000, "-", "-", "-"]]
    rows += [["T3", 5000, "Clear", 300, date(2026, 10, 20)], ["T4", 5000, None, 0]]
    assert problem_in(loaded(Syrup_tanks=rows)).tanks == (
        Tank(name="T1", litres=5000, holds="Dark", litres_left=1200, ready=october(18, 20)),
        Tank(name="T2", litres=5000),
        Tank(name="T3", litres=5000, holds="Clear", litres_left=300, ready=october(20)),
        Tank(name="T4", litres=5000, litres_left=0),
    )


@pytest.mark.parametrize(
    ("held", "cell", "words"),
    [
        (["Orange", 100], "C2", "Orange"),
        ([None, 100], "C2", "does not say which syrup"),
        (["Dark"], "D2", "Litres left is blank"),
        (["Dark", 5001], "D2", "holds at most 5,000 L"),
        (["Dark", -1], "D2", "Litres left"),
        (["Dark", 100, "soon"], "E2", "soon"),
    ],
)
def test_a_fault_in_what_a_tank_holds_names_its_cell(held, cell, words):
    reading = loaded(Syrup_tanks=[TANKS, ["T1", 5000, *held]])
    assert place_of(reading) == ("plant.xlsx", "Syrup tanks", cell)
    assert words in reading.faults[0].message


def test_a_line_may_begin_part_way_to_its_cleaning():
    rows = [LINES, ["PET", 48, 30.5, 12], ["Cans", 48]]
    assert problem_in(loaded(Lines=rows)).lines == (
        Line(name="PET", clean_every_hours=48, hours_since_cleaning=30.5, idle_clean_hours=12),
        Line(name="Cans", clean_every_hours=48, hours_since_cleaning=0, idle_clean_hours=24),
    )


@pytest.mark.parametrize(("hours", "cell"), [([-1], "C2"), (["many"], "C2"), ([5, 0], "D2")])
def test_a_fault_in_a_lines_hours_names_its_cell(hours, cell):
    assert place_of(loaded(Lines=[LINES, ["PET", 48, *hours]])) == ("plant.xlsx", "Lines", cell)


def test_hours_since_cleaning_are_told_to_need_dates():
    assert told(load(Lines=[LINES, ["PET", 48, 30]]), "Hours since cleaning", "no dates")


@pytest.mark.parametrize(("runs", "is_sound"), [(2, True), (0, False), (1.5, False)])
def test_runs_per_period_is_a_whole_number_from_one(runs, is_sound):
    reading = load(Settings=[*plant()["Settings"], ["Runs per period", runs]])
    if is_sound:
        assert problem_in(reading).runs_per_period == runs
    else:
        assert place_of(reading) == ("plant.xlsx", "Settings", "B4")


@pytest.mark.parametrize(
    ("written", "meant"),
    [
        (october(22, 9, 30), october(22, 9, 30)),
        ("2026-10-22", october(22)),
        ("2026-10-22T04:00:00Z", october(22, 6)),
    ],
)
def test_a_start_time_in_pins_and_in_a_plan_file(written, meant):
    problem = problem_in(loaded("Europe/Berlin", Pins=[PINS, ["Week 1", "Cola", written]]))
    assert problem.pins == (Pin(period="Week 1", item="Cola", not_before=meant),)
    rows = [[*PINS, "Quantity"], ["Week 1", "Cola", written, 5], ["Week 2", "Cola", None, 7]]
    lots = Lot("Week 1", "Cola", 5, not_before=meant), Lot("Week 2", "Cola", 7)
    assert workbook.read_plan(text_file("mine.csv", rows), problem) == Plan(lots)


@pytest.mark.parametrize(
    ("read", "written", "words"),
    [
        (loaded, "2026-10-26 06:00", "after the end of 'Week 1'"),
        (loaded, "Thursday", "Thursday"),
        (load, "2026-10-22 06:00", "dates"),
    ],
)
def test_a_start_time_that_cannot_be_names_its_cell(read, written, words):
    reading = read(Pins=[PINS, ["Week 1", "Cola", written]])
    assert place_of(reading) == ("plant.xlsx", "Pins", "C2")
    assert words in reading.faults[0].message
    rows = [[*PINS, "Quantity"], ["Week 1", "Cola", written, 5]]
    with pytest.raises(InputError, match=f"mine.xlsx, sheet Mine, cell C2: .*{words}"):
        workbook.read_plan(xlsx({"Mine": rows}, "mine.xlsx"), problem_in(read()))


@pytest.mark.parametrize("heading", ["Production order", "Lot id", "Order"])
def test_a_plan_file_keeps_the_numbers_that_are_ids_of_lots(heading):
    rows = [[heading, "Period", "Item", "Quantity"], ["bcdf2-ghjk3", "W1", "A", 5]]
    rows += [[4711, "W1", "B", 5]]
    plan = workbook.read_plan(text_file("mine.csv", rows), dated())
    assert [lot.id for lot in plan.lots] == ["BCDF2-GHJK3", None]


def test_an_id_that_a_lot_cannot_have_gets_a_notice_with_its_cell():
    typed = ["KD7MW-3XQ9B", "kd7mw-3xq9b", "KD7MW-3XQ9O", "BCDF2-GHJK3", 5, ""]
    rows = [["Production order", "Period", "Item", "Quantity"], *([x, "W1", "A", 5] for x in typed)]
    earlier = Plan((Lot("W1", "B", 5, id="BCDF2-GHJK3"),))
    reading = workbook.load_plan(text_file("mine.csv", rows), dated(), earlier)
    assert [lot.id for lot in reading.plan.lots] == ["KD7MW-3XQ9B", *[None] * 5]
    assert [text.removesuffix(", so this lot gets another id.") for text in reading.notices] == [
        "mine.csv, cell A3: 'kd7mw-3xq9b' is already the id of the lot in cell A2",
        "mine.csv, cell A4: 'KD7MW-3XQ9O' does not have the form of a lot's id, such as "
        "KD7MW-3XQ9B",
        "mine.csv, cell A5: 'BCDF2-GHJK3' is the id of a lot of 'B'",
    ]
    with pytest.warns(UserWarning, match="cell A3"):
        workbook.read_plan(text_file("mine.csv", rows[:3]), dated())


def test_a_column_of_customers_orders_gets_no_notice():
    rows = [["Order", "Period", "Item", "Quantity"], ["SO-17", "W1", "A", 5]]
    assert workbook.load_plan(text_file("mine.csv", rows), dated()).notices == ()


def test_all_of_it_survives_the_workbook_and_the_store():
    problem = plant_with_every_time()
    assert workbook.read(("plant.xlsx", workbook.workbook_bytes(problem))) == problem
    assert workbook.problem_of(tables_of(through_the_store(plain_tables(problem)))) == problem


@pytest.mark.parametrize("zone", [UTC, timezone(timedelta(hours=-5))])
def test_a_time_that_was_given_with_an_offset_comes_back_as_the_same_moment(zone):
    problem = plant_with_every_time(at(THU, 12).replace(tzinfo=UTC).astimezone(zone))
    again = workbook.read(("plant.xlsx", workbook.workbook_bytes(problem)))
    assert again.pins[0].not_before == at(THU, 9)


@pytest.mark.parametrize("typed", ["14:00", time(14)])
def test_a_time_with_no_date_is_asked_for_both(typed):
    shift = ExtraShift(start=at(5, 6), end=at(5, 14))
    book = openpyxl.load_workbook(io.BytesIO(workbook.workbook_bytes(dated(extra_shifts=(shift,)))))
    book["Extra shifts"]["B2"] = typed
    book.save(saved := io.BytesIO())
    with pytest.raises(InputError) as error:
        workbook.read(("plant.xlsx", saved.getvalue()))
    assert error.value.faults[0].remedy == "Enter the date and the time, such as 2026-11-02 14:00."
