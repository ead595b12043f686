"""The editor's tables, and uploads over them."""

from dataclasses import replace
from datetime import date, datetime

import pytest

from planner import workbook
from planner.core.errors import InputError
from planner.core.problem import Pin
from planner.plant_data.cells import NO_DATA
from planner.plant_data.changes import changed
from planner.plant_data.tables import tables_of, with_tables
from planner.workbook.problem_rows import blank_plain_tables, plain_tables
from tests.plant_data.test_edits import added, data_of, deletion, typed
from tests.stored import through_the_store
from tests.workbook.files import CLEAN, column, plant, problem_in, text_file, text_files, told, xlsx


def this_plant():
    periods = tuple(
        replace(period, start=datetime(2026, 11, day), end=datetime(2026, 11, day + 7))
        for period, day in zip(CLEAN.periods, (2, 9), strict=True)
    )
    pins = (Pin(period="Week 1", item="Cola"), Pin(period="Week 2", item="Cola"))
    return tables_of(data_of(replace(CLEAN, periods=periods, pins=pins)))


def with_demand(*rows):
    return workbook.load([text_file("demand.csv", rows)], base=this_plant())


def test_demand_and_changeovers_alone_lay_out_the_rest_and_invent_nothing():
    sheets = {name: plant()[name] for name in ("Demand", "Changeover times")}
    reading = workbook.load(text_files(sheets))
    assert (reading.is_readable, reading.problem) == (True, None)
    assert reading.laid_out == ("Items", "Periods", "Settings")
    tables = reading.tables
    assert column(tables["Items"], "Item") == ["Cola", "Limão"]
    assert column(tables["Periods"], "Period") == ["Week 1", "Week 2"]
    assert {v for name in reading.laid_out for row in tables[name].rows for v in row[1:]} == {None}
    rest = xlsx(plant(Demand=None, Changeover_times=None))
    assert workbook.load([rest], base=tables).problem == CLEAN


def test_laid_out_periods_are_in_order():
    rows = [["Item", "Week", "Qty"], ["A", 1, 5], ["A", 52, 5], ["B", 2, 5], ["B", 51, 5]]
    tables = workbook.load([text_file("orders.csv", rows)]).tables
    assert column(tables["Periods"], "Period") == ["51", "52", "1", "2"]


def test_a_new_demand_file_moves_the_periods_on():
    reading = with_demand(["Item", "Week 2", "Week 3"], ["Cola", 1, 2], ["Limão", 3, 4])
    problem = problem_in(reading)
    assert [(p.name, p.capacity_minutes, p.start.day) for p in problem.periods] == [
        ("Week 2", 1200, 9),
        ("Week 3", 2400, 16),
    ]
    assert (problem.demand, [pin.period for pin in problem.pins]) == (((1, 2), (3, 4)), ["Week 2"])
    assert told(reading, "'Week 3'", "added")
    assert told(reading, "'Week 1'", "Initial stock")
    assert workbook.problem_of(reading.tables) == problem


def test_dated_orders_get_whole_new_weeks():
    rows = [["Cola", date(2026, 11, day), day] for day in (10, 24, 27)]
    problem = problem_in(with_demand(["Item", "Date", "Quantity"], *rows))
    assert [period.name for period in problem.periods] == ["Week 2", "Week 3", "Week 4"]
    assert problem.demand[0] == (10, 0, 51)


def test_a_misspelt_period_is_not_taken_for_a_new_one():
    reading = with_demand(["Item", "Week 1", "Weeek 2"], ["Cola", 1, 2])
    assert not reading.is_readable
    assert "Did you mean 'Week 2'?" in reading.faults[0].remedy


def test_another_plant_inherits_nothing():
    assert workbook.load([xlsx(plant())], base=this_plant()).problem == CLEAN
    reading = with_demand(["Item", "Week 1"], ["Tonic", 5])
    assert column(reading.tables["Items"], "Item") == ["Tonic"]
    assert set(column(reading.tables["Settings"], "Value")) == {None}


def test_a_failed_upload_changes_nothing():
    base = this_plant()
    for source in (("demand.xlsx", b"PK\x03\x04"), ("demand.csv", b"Item,Week 1\nCola,many")):
        assert not workbook.load([source], base=base).is_readable
    assert base == this_plant()


def test_unfinished_edits_survive_an_upload_and_the_store():
    data = with_tables(NO_DATA, this_plant())
    tables = tables_of(typed(data, "Changeover times", "Cola", "Limão", "ask Monday"))
    reading = workbook.load([text_file("demand.csv", plant()["Demand"])], base=tables)
    assert reading.is_readable
    assert column(reading.tables["Changeover times"], "Limão")[0] == "ask Monday"
    assert tables_of(through_the_store(tables)) == tables


def test_a_new_name_keeps_its_values_and_a_new_item_gets_blanks():
    data = typed(data_of(CLEAN), "Items", "Cola", "Item", "Cola Classic")
    data = typed(data, "Periods", "Week 2", "Period", "Easter")
    problem = workbook.problem_of(tables_of(data))
    assert (problem.demand, problem.changeover_minutes) == (CLEAN.demand, CLEAN.changeover_minutes)

    data = added(data, "Items", Item="Tonic", Syrup="Quinine")
    tables = tables_of(changed(data, deletion(data, "Periods", "Week 1")))
    assert column(tables["Syrups"], "Syrup") == ["Dark", "Clear", "Quinine"]
    assert column(tables["Changeover times"], "Tonic") == [None] * 3
    assert tables["Demand"].columns == ["Item", "Easter"]
    assert column(tables["Demand"], "Easter") == [300, 450, None]
    with pytest.raises(InputError, match="Holding cost of 'Tonic' is blank"):
        workbook.problem_of(tables)


def test_demand_under_an_old_period_name_is_not_dropped_silently():
    tables = plain_tables(CLEAN)
    tables["Periods"].rows[1][0] = "Easter"
    with pytest.raises(InputError, match="'Easter' has no demand"):
        workbook.problem_of(tables)


@pytest.mark.parametrize("tables", [blank_plain_tables(), tables_of(NO_DATA)])
def test_blank_tables_say_what_to_fill_in(tables):
    with pytest.raises(InputError, match=r"(?s)no items.*no periods"):
        workbook.problem_of(tables)
