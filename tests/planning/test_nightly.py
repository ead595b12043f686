"""The nightly run's checks, its memory of the last good night and its log, with no search."""

import time
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import pytest

from planner import write
from planner.core.errors import InputError
from planner.core.problem import Downtime, Material, Recipe
from planner.planning import data, own_plans, releases
from planner.planning.actuals import recorded_actuals
from planner.planning.nightly.night_log import last_night, reasons_against
from planner.runs import EventFilter, StoreReader
from planner.runs.nights import nights
from planner.runs.records import PLANT_DATA
from tests import shifts
from tests.nights import (
    ACTUAL_HEADERS,
    B1,
    C1,
    MONDAY_ROWS,
    MONDAY_STOCK,
    ORDERS,
    date_file,
    export,
    keep_the_rest,
    night,
    order_plant,
    order_rows,
    release_plant,
    released_run,
    stock_of,
    stock_rows,
    write_rows,
)
from tests.planning import steps
from tests.plant import plant_problem, put_plant
from tests.shifts import at
from tests.workbook.files import xlsx

FIRST, SECOND = at(2, day=1), at(2, day=2)
TUESDAY_ROWS = [
    ["B", 130, at(6, day=1), at(8, 10, 1), B1],
    ["C", 120, at(9, day=1), at(11, 0, 1), C1],
]
TUESDAY = {"stock": stock_rows(A=250, B=890, C=170), "actuals": [ACTUAL_HEADERS, *TUESDAY_ROWS]}
TOO_FAST = [ACTUAL_HEADERS, TUESDAY_ROWS[0], ["C", 1200, *TUESDAY_ROWS[1][2:]]]


@pytest.fixture(autouse=True)
def plant(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return release_plant()


@pytest.fixture
def first_night():
    assert night(FIRST, export(FIRST)).version == 2


def second_export(**changes):
    return export(SECOND, **TUESDAY | changes)


def only_reason(outcome):
    """Return it, after making sure that the run is saved and nothing else has changed."""
    store = StoreReader()
    assert store.get(outcome.run_id).plan and store.released().version == 2
    assert plant_problem().plan_from == FIRST and len(recorded_actuals(store).rows) == 2
    (reason,) = outcome.reasons
    assert nights(store)[-1].reasons == (str(reason),)
    return str(reason)


@pytest.mark.parametrize("hours", [0, 9])
@pytest.mark.parametrize("is_written_again", [False, True])
def test_the_same_files_again_release_nothing(first_night, hours, is_written_again):
    later = FIRST + timedelta(hours=hours)
    outcome = night(later, export(later if is_written_again else FIRST))
    assert (outcome.ending, outcome.version, len(StoreReader().summaries())) == ("unchanged", 2, 2)
    assert night(SECOND, second_export()).version == 3


def test_a_repeat_with_one_new_file_takes_no_old_count_for_the_later_time(first_night):
    overdue = ["OLD", "C", 5, at(0).date()]
    write_rows("exports/orders.csv", [*order_rows(), overdue], at(7, day=1))
    assert night(at(7, day=1)).version == 3
    assert stock_of(plant_problem()) == {"A": 250, "B": 820, "C": 50}  # B has run for an hour
    assert plant_problem().orders[-1].number == "OLD"


def test_a_repeat_takes_in_what_the_dashboard_has_changed(first_night):
    put_plant(replace(plant_problem(), downtime=(Downtime(start=at(6, day=1), end=at(7, day=1)),)))
    assert night(at(3, day=1)).version == 3 and released_run().problem.downtime


def test_files_are_taken_in_again_once_their_night_is_undone(plant):
    store = StoreReader()
    night(FIRST, export(FIRST, stock=stock_rows(A=1, B=2, C=3)))
    data.save(store, data.undoing(store, store.history(EventFilter(PLANT_DATA))[0].version))
    steps.release(store, plant)
    assert night(FIRST).version == 4 and stock_of(plant_problem()) == {"A": 1, "B": 2, "C": 3}


def test_names_may_carry_dates_and_old_files_may_stay():
    export(FIRST, suffix="_0303")
    night(FIRST)
    second_export(suffix="_0304", orders=order_rows(ORDERS[1:]))
    assert night(SECOND).version == 3 and len(recorded_actuals(StoreReader()).rows) == 4
    assert (stock_of(plant_problem())["C"], len(plant_problem().orders)) == (170, 11)
    reasons = night(at(2, day=3)).reasons
    assert {x.file for x in reasons} == {f"{x}_0304.csv" for x in ("orders", "stock", "actuals")}


def test_the_plants_workbook_may_stay_and_gives_way_to_the_exports_and_the_dashboard():
    forecast = [["Item", "W2"], ["A", 250], ["B", 840], ["C", 120]]
    export(FIRST, forecast=forecast)
    write("exports/plant.xlsx", order_plant())
    date_file("exports/plant.xlsx", FIRST)
    assert night(FIRST).version == 2 and plant_problem().demand[0] == (290, 250)
    put_plant(replace(plant_problem(), downtime=(Downtime(start=at(6, day=4), end=at(7, day=4)),)))
    assert night(SECOND, second_export()).version == 3 and plant_problem().downtime
    write("exports/plant.xlsx", order_plant(tank_litres=2000))
    date_file("exports/plant.xlsx", at(2, day=3))
    export(at(2, day=3), stock=stock_rows(A=9, B=9, C=9), actuals=[ACTUAL_HEADERS])
    assert night(at(2, day=3)).version == 4
    now = plant_problem()
    assert (now.tank_litres, now.demand[0], stock_of(now)["A"]) == (2000, (290, 250), 9)


def test_a_workbook_that_is_only_saved_again_is_the_same_file():
    export(FIRST, stock=None)
    for hour in (2, 7):

        def sign(book, hour=hour):
            book.properties.title = f"Saved at {hour}"

        name, content = xlsx({"Stock on hand": stock_rows(A=250, B=760)}, "stock.xlsx", sign)
        Path("exports", name).write_bytes(content)
        date_file(Path("exports", name), at(hour, day=1))
        assert night(at(hour, day=1)).version == 2


def test_a_list_of_materials_is_a_count_once():
    recipe = Recipe(item="B", material="Cap", per_unit=1)
    release_plant(materials=(Material(name="Cap", initial_stock=5000),), recipes=(recipe,))
    night(FIRST, export(FIRST, materials=[["Material", "Initial stock"], ["Cap", 4000]]))
    assert plant_problem().materials[0].initial_stock == 4000
    night(SECOND, second_export())
    assert plant_problem().materials[0].initial_stock == 3870


def cut_off(name, by):
    path = Path("exports", name)
    path.write_bytes(path.read_bytes()[:-by])
    date_file(path, SECOND)


def add_column(rows, name, value):
    return [[*rows[0], name], *([*row, value] for row in rows[1:])]


SPOILT = {
    "none holds Actuals, as actuals.csv did": lambda: second_export(actuals=None),
    "stock.csv: It is stale: it is the file that was taken in on Tue 3 Mar": lambda: write_rows(
        "exports/stock.csv", MONDAY_STOCK, FIRST - timedelta(minutes=10)
    ),
    "stock.csv: It is stale: it was written 20 hours ago": lambda: date_file(
        "exports/stock.csv", SECOND - timedelta(hours=20)
    ),
    "stock.csv: It is stale: it holds just what it did": lambda: second_export(stock=MONDAY_STOCK),
    "stock.csv: It is half-written": lambda: cut_off("stock.csv", 2),
    "lacks 5 of the 12 order lines": lambda: second_export(orders=order_rows(ORDERS[:7])),
    "cell B3: The row of 1,200 of C, Tue 3 Mar 09:00 to 11:00 is 10 times": lambda: second_export(
        actuals=TOO_FAST
    ),
    "Stock on hand has 0 rows, against 3": lambda: second_export(stock=stock_rows()),
    "Orders has the new column 'Region'": lambda: second_export(
        orders=add_column(order_rows(), "Region", "North")
    ),
    "Actuals lacks the column 'Order'": lambda: second_export(
        actuals=[row[:-1] for row in TUESDAY["actuals"]]
    ),
    "orders.csv.part: This temporary": lambda: write_rows("exports/orders.csv.part", [], SECOND),
    "~$stock.xlsx: This temporary": lambda: write_rows("exports/~$stock.xlsx", [], SECOND),
}


@pytest.mark.parametrize("message", SPOILT)
def test_a_file_that_is_amiss_releases_nothing_unless_it_is_accepted(first_night, message):
    second_export()
    SPOILT[message]()
    assert message in only_reason(night(SECOND))
    assert night(SECOND, accepts_files=True).version == 3


def test_an_earlier_export_that_comes_back_is_stale(first_night):
    write_rows("exports/orders.csv", order_rows(ORDERS[1:]), FIRST - timedelta(hours=1))
    assert "older than the file of the last good night" in only_reason(night(at(3, day=1)))


def test_the_age_goes_by_the_clock_when_the_files_do_and_its_limit_can_be_set():
    for path in export(FIRST).iterdir():
        date_file(path, datetime.now() - timedelta(hours=30))
    assert len(night(FIRST).reasons) == 3
    assert night(FIRST, max_age_hours=31).version == 2


def test_a_folder_with_only_a_forecast_is_stale_too():
    write_rows("exports/forecast.csv", [["Item", "W2"], ["A", 250]], FIRST - timedelta(days=3))
    assert "stale" in night(FIRST).reasons[0].message


def test_what_is_left_over_or_holds_no_table_is_no_reason():
    export(FIRST)
    write_rows("exports/old.tmp", [], FIRST - timedelta(days=3))
    for name in ("export.log", ".DS_Store", "._orders.csv", "archive/orders.csv"):
        write_rows(f"exports/{name}", [["?"]], FIRST)
    outcome = night(FIRST)
    assert outcome.version == 2 and "no tables: export.log." in outcome.replanned.new.notes[0]


def test_an_export_need_not_end_with_a_line_break_but_its_last_row_must_be_whole():
    export(FIRST)
    cut_off("actuals.csv", len(B1) + 2)
    assert "middle of a row" in night(FIRST).reasons[0].message
    export(FIRST)
    cut_off("actuals.csv", 1)
    assert night(FIRST).version == 2


def test_orders_that_have_fallen_due_may_be_gone():
    night(FIRST, export(FIRST))
    later = at(2, day=11)
    export(later, orders=order_rows(()), stock=stock_rows(A=1, B=1, C=1), actuals=[ACTUAL_HEADERS])
    assert night(later).version == 3


def test_a_few_orders_that_are_gone_are_told_of_but_not_one_that_is_moved(first_night):
    moved = replace(ORDERS[7], due=at(0, day=11), quantity=5)
    outcome = night(SECOND, second_export(orders=order_rows([*ORDERS[:7], moved])))
    note = (
        "4 order lines not yet due, for 80 units, are no longer in the orders: "
        "SO-8; SO-9; SO-10; SO-11."
    )
    assert outcome.version == 3 and note in outcome.replanned.new.notes
    assert nights(StoreReader())[-1].answer[0] == note


def test_a_short_list_of_orders_may_not_lose_them_all():
    assert night(FIRST, export(FIRST, orders=order_rows(ORDERS[:2]))).version == 2
    assert "lacks 2 of the 2" in only_reason(night(SECOND, second_export(orders=order_rows(()))))


def test_a_line_that_stops_reporting_is_bad_news_but_is_released(first_night):
    monday = [ACTUAL_HEADERS, *MONDAY_ROWS[1:]]
    outcome = night(SECOND, second_export(actuals=monday))
    note = (
        "The line has no row after Mon 2 Mar 22:00, so the 250 units planned since are taken as "
        f"not filled: 130 of B (lot {B1}); 120 of C (lot {C1})."
    )
    entry = nights(StoreReader())[-1]
    assert outcome.version == 3 and note in outcome.replanned.new.notes
    assert entry.answer[0] == note and entry.is_bad_news


@pytest.mark.parametrize(("filled", "until"), [(40, at(9, day=1)), (710, at(19))])
def test_a_line_that_lags_a_little_or_is_ahead_is_not_told_of(filled, until):
    rows = [MONDAY_ROWS[0], ["B", filled, at(10, 10), until, B1]]
    time = at(10, 15, 1) if until > FIRST else FIRST
    outcome = night(time, export(time, actuals=[ACTUAL_HEADERS, *rows]))
    assert outcome.version == 2 and outcome.replanned.unfilled == ()


def test_a_row_that_is_too_fast_holds_only_its_first_night(first_night):
    assert night(SECOND, second_export(actuals=TOO_FAST), accepts_files=True).version == 3
    later = at(2, day=3)
    rows = [*TOO_FAST, ["A", 50, at(6, day=2), at(7, day=2), ""]]
    assert night(later, export(later, stock=stock_rows(A=9), actuals=rows)).version == 4


def test_a_row_that_is_too_fast_in_a_named_file_is_only_a_note(first_night):
    outcome = night(SECOND, write_rows("shift.csv", TOO_FAST))
    assert outcome.version == 3 and "10 times this line's speed" in outcome.replanned.new.notes[0]


def test_the_reasons_against_a_run_are_kept(first_night):
    store, outcome = StoreReader(), night(SECOND, second_export(actuals=None))
    assert reasons_against(store, outcome.run_id) == (only_reason(outcome),)
    assert reasons_against(store, released_run().id) == ()


def test_a_file_that_grows_during_the_run_is_never_accepted(first_night):
    def solver(*arguments):
        write_rows("exports/orders.csv", [*order_rows(), ["SO-99", "A", 1, SECOND.date()]])
        return keep_the_rest(*arguments)

    outcome = night(SECOND, second_export(), solver=solver, accepts_files=True)
    assert "orders.csv: It was still being written" in only_reason(outcome)


def test_a_file_that_has_just_been_written_is_given_time_to_grow(monkeypatch):
    path = write_rows("exports/orders.csv", order_rows(ORDERS[:6]))
    monkeypatch.setattr(time, "sleep", lambda _: write_rows(path, order_rows()))
    date_file(path, datetime.now())
    assert "still being written" in night(FIRST).reasons[0].message


@pytest.mark.parametrize(
    ("name", "content", "message"),
    [
        ("stock.csv", b"", "The file is empty"),
        ("stock.xlsx", b"PK\x03\x04 and no more", "damaged or incomplete"),
        ("notes.txt", b"Call Ann\n", "No planning table was recognised"),
        ("orders.csv", b"Order,Item,Quantity,Due\nSO-1,A,5,2099-03-10\nSO-2,A", "half-written"),
    ],
)
def test_a_file_that_cannot_be_read_is_bad_input(first_night, name, content, message):
    Path(second_export(), name).write_bytes(content)
    date_file(Path("exports", name), SECOND)
    with pytest.raises(InputError, match=f"{name}.*{message}"):
        night(SECOND, accepts_files=True)
    entry = nights(StoreReader())[-1]
    assert (entry.ending, entry.run_id) == ("failed", None) and message in entry.reasons[0]


def test_a_missing_or_empty_folder_and_a_crash_are_logged():
    with pytest.raises(InputError, match="no such file or folder"):
        night(FIRST)
    Path("exports").mkdir()
    with pytest.raises(InputError, match="holds no file with tables"):
        night(FIRST)
    with pytest.raises(ZeroDivisionError):
        night(FIRST, export(FIRST), solver=lambda *_: 1 / 0)
    assert [x.ending for x in nights(StoreReader())] == ["failed"] * 3
    assert "ZeroDivisionError" in StoreReader().history()[0].detail


@pytest.mark.parametrize("is_edited", [False, True])
def test_releasing_the_saved_run_accepts_its_files_and_records_its_actuals(first_night, is_edited):
    store, orders = StoreReader(), add_column(order_rows(), "Lat cost", 5)
    run = store.get(night(SECOND, second_export(orders=orders)).run_id)
    if is_edited:
        own = own_plans.own_plan(store, run)
        plan = replace(own.plan, lots=own.plan.lots[:-1])
        own_plans.edit_plan(store, own, replace(own.version, plan=plan))
    releases.release(store, own_plans.own_plan(store, run), 2)
    assert len(recorded_actuals(store).rows) == 4 and nights(store)[-1].version == 3
    later = at(2, day=3)
    export(later, orders=orders[:-1], stock=stock_rows(A=9, B=9, C=9), actuals=[ACTUAL_HEADERS])
    assert night(later).version == 4


def test_of_two_runs_at_once_one_releases_and_home_tells_of_that(monkeypatch):
    def solver(*arguments):
        assert night(FIRST).version == 2
        return keep_the_rest(*arguments)

    shifts.set_now(monkeypatch, FIRST)
    assert night(FIRST, export(FIRST), solver=solver).ending == "overtaken"
    assert night(FIRST).ending == "unchanged"
    assert StoreReader().released().version == last_night(StoreReader()).night.version == 2
