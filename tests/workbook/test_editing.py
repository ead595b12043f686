"""The editor's tables, and uploads over them."""

from dataclasses import replace
from datetime import date, datetime

import pytest
from pandas.testing import assert_frame_equal

from planner import workbook
from planner.core.errors import InputError
from planner.core.problem import Pin
from tests.workbook.files import CLEAN, plant, problem_in, text_file, text_files, told, xlsx


def this_plant():
    periods = tuple(
        replace(period, start=datetime(2026, 11, day), end=datetime(2026, 11, day + 7))
        for period, day in zip(CLEAN.periods, (2, 9), strict=True)
    )
    pins = (Pin(period="Week 1", item="Cola"), Pin(period="Week 2", item="Cola"))
    return workbook.tables_of(replace(CLEAN, periods=periods, pins=pins))


def with_demand(*rows):
    return workbook.load([text_file("demand.csv", rows)], base=this_plant())


def test_demand_and_changeovers_alone_lay_out_the_rest_and_invent_nothing():
    sheets = {name: plant()[name] for name in ("Demand", "Changeover times")}
    reading = workbook.load(text_files(sheets))
    assert (reading.is_readable, reading.problem) == (True, None)
    assert reading.laid_out == ("Items", "Periods", "Settings")
    tables = reading.tables
    assert tables["Items"]["Item"].tolist() == ["Cola", "Limão"]
    assert tables["Periods"]["Period"].tolist() == ["Week 1", "Week 2"]
    assert all(tables[name].iloc[:, 1:].isna().all(axis=None) for name in reading.laid_out)
    rest = xlsx(plant(Demand=None, Changeover_times=None))
    assert workbook.load([rest], base=tables).problem == CLEAN


def test_laid_out_periods_are_in_order():
    rows = [["Item", "Week", "Qty"], ["A", 1, 5], ["A", 52, 5], ["B", 2, 5], ["B", 51, 5]]
    tables = workbook.load([text_file("orders.csv", rows)]).tables
    assert tables["Periods"]["Period"].tolist() == ["51", "52", "1", "2"]


def test_a_new_demand_file_moves_the_periods_on():
    reading = with_demand(["Item", "Week 2", "Week 3"], ["Cola", 1, 2], ["Limão", 3, 4])
    problem = problem_in(reading)
    assert [(p.name, p.capacity_minutes, p.start.day) for p in problem.periods] == [
        ("Week 2", 1200, 9),
        ("Week 3", 1200, 16),
    ]
    assert (problem.demand, [pin.period for pin in problem.pins]) == (((1, 2), (3, 4)), ["Week 2"])
    assert told(reading, "'Week 3'", "added")
    assert told(reading, "'Week 1'", "Initial stock")
    assert workbook.problem_of(reading.tables) == problem


def test_dated_orders_get_whole_new_weeks():
    rows = [["Cola", date(2026, 11, day), day] for day in (10, 24, 27)]
    problem = problem_in(with_demand(["Item", "Date", "Quantity"], *rows))
    assert [period.name for period in problem.periods] == ["Week 2", "2026-11-16", "2026-11-23"]
    assert problem.demand[0] == (10, 0, 51)


def test_a_misspelt_period_is_not_taken_for_a_new_one():
    reading = with_demand(["Item", "Week 1", "Weeek 2"], ["Cola", 1, 2])
    assert not reading.is_readable
    assert "Did you mean 'Week 2'?" in reading.faults[0].remedy


def test_another_plant_inherits_nothing():
    assert workbook.load([xlsx(plant())], base=this_plant()).problem == CLEAN
    reading = with_demand(["Item", "Week 1"], ["Tonic", 5])
    assert reading.tables["Items"]["Item"].tolist() == ["Tonic"]
    assert reading.tables["Settings"]["Value"].isna().all()


def test_a_failed_upload_changes_nothing():
    base = this_plant()
    for source in (("demand.xlsx", b"PK\x03\x04"), ("demand.csv", b"Item,Week 1\nCola,many")):
        assert not workbook.load([source], base=base).is_readable
    assert workbook.dump_tables(base) == workbook.dump_tables(this_plant())


def test_unfinished_edits_survive_an_upload_and_the_store():
    tables = this_plant()
    tables["Changeover times"].loc[0, "Limão"] = "ask Monday"
    reading = workbook.load([text_file("demand.csv", plant()["Demand"])], base=tables)
    assert reading.is_readable
    assert reading.tables["Changeover times"].loc[0, "Limão"] == "ask Monday"
    for name, frame in workbook.parse_tables(workbook.dump_tables(tables)).items():
        assert_frame_equal(frame, tables[name])


def test_align_adds_blanks_follows_renames_and_loses_nothing():
    tables = workbook.tables_of(CLEAN)
    tables["Items"].loc[0, "Item"] = "Cola Classic"
    tables["Periods"].loc[1, "Period"] = "Easter"
    tables = workbook.align(tables)
    problem = workbook.problem_of(tables)
    assert (problem.demand, problem.changeover_minutes) == (CLEAN.demand, CLEAN.changeover_minutes)

    tables["Items"].loc[2, ["Item", "Syrup"]] = ["Tonic", "Quinine"]
    tables["Periods"] = tables["Periods"].iloc[1:]
    tables = workbook.align(tables)
    assert tables["Syrups"]["Syrup"].tolist() == ["Dark", "Clear", "Quinine"]
    assert tables["Changeover times"]["Tonic"].isna().all()
    assert tables["Demand"].columns.tolist() == ["Item", "Easter", "Week 1"]
    with pytest.raises(InputError, match="Holding cost of 'Tonic' is blank"):
        workbook.problem_of(tables)


def test_demand_under_an_old_period_name_is_not_dropped_silently():
    tables = workbook.tables_of(CLEAN)
    tables["Periods"].loc[1, "Period"] = "Easter"
    with pytest.raises(InputError, match="'Easter' has no demand"):
        workbook.problem_of(tables)


def test_blank_tables_say_what_to_fill_in():
    with pytest.raises(InputError, match=r"(?s)no items.*no periods"):
        workbook.problem_of(workbook.blank_tables())
