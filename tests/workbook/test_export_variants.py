"""The same demand and plant, as other programs and other people word them."""

from datetime import date, datetime

import pytest

from planner import workbook
from planner.plant_data.cells import NO_DATA
from planner.plant_data.tables import tables_of, with_tables
from planner.workbook.cells.period_labels import next_label
from tests.plant_data.test_edits import typed
from tests.workbook.files import DEMAND, load, plant, problem_in, read, told, xlsx
from tests.workbook.test_exports import MONDAY, ROWS, by_customer, dated, listing


def reading_of(demand, **choices):
    return workbook.load([dated(demand)], choices=choices)


def wide(first, second):
    return [["Item", first, second], ["Cola", 1200, 300], ["Limão", 0, 450]]


@pytest.mark.parametrize("header", ["Week", "Period"])
@pytest.mark.parametrize("year", [2025, 2026])
def test_a_year_must_be_that_of_the_period(header, year):
    rows = listing(["SKU", "Year", header, "Qty"], lambda i, d, q: [i, year, f"{d:%V}", q])
    for demand in (rows, [[None, year, year], *wide("W51", "W52")]):
        problem = reading_of(demand).problem
        assert (problem and problem.demand) == (DEMAND if year == 2026 else None)


def test_last_years_rows_are_not_added_to_this_years():
    rows = listing(["SKU", "Year", "Week", "Qty"], lambda i, d, q: [i, 2026, f"{d:%V}", q])
    reading = reading_of([*rows, ["Cola", 2025, 51, 7]], **{"earlier demand": "Leave"})
    assert problem_in(reading).demand == DEMAND


@pytest.mark.parametrize(
    "labels",
    [
        ("14.12.2026 - 20.12.2026", "21.12.2026 - 27.12.2026"),
        ("14-20 Dec 2026", "Dec 21-25, 2026"),
        ("2026-12-14 to 2026-12-21", "21/12 a 27/12/2026"),
        ("w/e 20 Dec 2026", "Week ending 25/12/2026"),
        ("Week 51 - 14 Dec 2026", "W52 21/12"),
        ("14 Dec", "21.12."),
        ("W51 Forecast", "Fcst Wk 52"),
        (20261214, "20261221"),
    ],
)
def test_a_period_is_found_by_its_days(labels):
    assert problem_in(reading_of(wide(*labels))).demand == DEMAND


def test_a_range_of_two_weeks_is_not_put_into_one():
    rows = [["Item", "14.12.2026 - 27.12.2026"], ["Cola", 100]]
    assert reading_of(rows).problem is None
    assert reading_of(rows, **{"fortnightly demand": "Spread"}).problem.demand[0] == (50, 50)


def test_ranges_move_the_periods_on():
    rows = wide("04.01.2027 - 10.01.2027", "11.01.2027 - 17.01.2027")
    reading = workbook.load([xlsx({"Demand": rows})], base=workbook.load([dated()]).tables)
    assert [p.start for p in problem_in(reading).periods] == [datetime(2027, 1, d) for d in (4, 11)]
    assert next_label(rows[0][1:]) == "2027-01-18 - 2027-01-24"
    assert next_label(["1-31 Jan 2027"], date(2027, 2, 1)) == "2027-02-01 - 2027-02-28"


def nested(top):
    rows = [["Item", "Date", "Region", "Customer", "Qty"]]
    for item, day, cases in ROWS:
        parts = [("N", "Inn", cases - 90), ("N", "Bar", 50), ("N", None, cases - 40)]
        parts += [("S", "Shop", 40), ("S", None, 40), (top, None, cases)]
        rows += [[item, day, *part] for part in parts]
    return rows


def in_shares():
    shares = (("Inn", 0.5), ("Bar", 0.3), ("Shop", 0.2))
    rows = ([i, d, name, q * share] for i, d, q in ROWS for name, share in shares)
    return [["Item", "Date", "Customer", "Qty"], *rows]


@pytest.mark.parametrize(
    "demand",
    [
        nested(None),
        nested("Total"),
        by_customer("Zwischensumme"),
        in_shares(),
        [[None, 2030, 2040], *wide("W51", "W52")],
        [["Item", "W51", "W52"], [None, "14-20 Dec 2026", "21-27 Dec 2026"], *wide(0, 0)[1:]],
        [*listing(["Item", "Date", "Qty"], lambda *row: row), ["* Limão", None, 450], ["3 rows"]],
        listing(["Item No.", "Shipment Date", "Outstanding Quantity"], lambda *row: row),
        listing(["Artikel", "Lieferdatum", "Menge"], lambda *row: row),
        listing(["Item", "Date", "Qty", "Pack"], lambda *r: [*r, "Box" if r[2] == 450 else "Can"]),
    ],
)
def test_each_case_counts_once(demand):
    assert problem_in(reading_of(demand)).demand == DEMAND


def test_subtotals_under_an_unknown_word_are_asked_about():
    assert reading_of(by_customer("Kokku")).problem is None
    assert reading_of(by_customer("Kokku"), subtotals="They are sub").problem.demand == DEMAND


@pytest.mark.parametrize(("kept", "other"), [("Forecast", "Orders"), ("Volume", "Net sales")])
def test_two_figures_of_an_item_are_not_added_unasked(kept, other):
    head, *rows = wide("W51", "W52")
    rows = [[*head, "Type"], *([*row, kept] for row in rows), ["Cola", 9, 9, other]]
    assert reading_of(rows).problem is None
    assert reading_of(rows, **{"rows by Type": f"Only {kept}"}).problem.demand == DEMAND


def test_periods_in_two_orders_are_sorted_or_told_of():
    def backwards(*periods):
        head, *rows = plant(periods=periods)["Periods"]
        return load(periods=periods, Periods=[head, *reversed(rows)])

    assert problem_in(backwards("W52 21/12", "W1 04/01")).demand == DEMAND
    assert told(backwards("Advent", "Christmas"), "another order")


def test_units_are_seen_under_any_header():
    rows = listing(["Item", "Date", "Qty", "VRKME"], lambda *row: [*row, "CS"])
    assert problem_in(reading_of(rows)).demand == DEMAND
    assert reading_of([*rows, ["Cola", MONDAY, 7, "PAL"]]).faults[0].cell == "D5"


@pytest.mark.parametrize(
    ("header", "value"),
    [
        ("Cases per hour (net)", 1200),
        ("Cases per hour (thousands)", 1.2),
        ("Caixas hora", 1200),
        ("Minutes per 1,000 cases", 50),
        ("Minutes per case (net)", 0.05),
    ],
)
def test_a_speed_is_not_taken_for_a_time(header, value):
    heads, *rows = plant()["Items"]
    rows[0][2] = value
    problem = read(Items=[[*heads[:2], header, *heads[3:]], *rows])
    assert problem.items[0].minutes_per_unit == pytest.approx(0.05)


@pytest.mark.parametrize(
    ("header", "unit"), [("Capacity (lots)", None), ("Capacity (bph)", None), ("Capacity", "STD")]
)
def test_a_capacity_in_an_unknown_unit_is_refused(header, unit):
    rows = [["Period", header, "Max tanks", "Unit"], *([f"Week {n}", 40, 5, unit] for n in (1, 2))]
    assert "cannot be converted" in load(Periods=rows).faults[0].message


@pytest.mark.parametrize(("sheet", "code"), [("Periods", '0 "Std."'), ("Demand", "[$€-407] 0.00")])
def test_a_format_in_another_unit_is_refused(sheet, code):
    def dress(book):
        book[sheet]["B2"].number_format = code

    assert workbook.load([xlsx(plant(), adjust=dress)]).faults[0].cell == "B2"


def sheets_with(line="L1", material="Cap", syrup="Dark", item="Cola"):
    sheets = plant(
        item,
        Lines=[["Line", "Initial item"], [line, item], ["L2", None]],
        Line_items=[["Line", "Item"], [line, item], ["L2", "Limão"]],
        Line_periods=[["Line", "Period", "Capacity minutes"], [line, "Week 1", 600]],
        Syrup_tanks=[["Tank", "Litres", "Lines"], ["T1", 5000, f"{line}, L2"]],
        Materials=[["Material"], [material]],
        Recipes=[["Item", "Material", "Per unit"], [item, material, 1], [syrup, material, 2]],
        Deliveries=[["Material", "Period", "Quantity"], [material, "Week 1", 5]],
        Changeover_rules=[
            ["Attribute", "From", "To", "Minutes", "Line"],
            ["Syrup", syrup, "Clear", 5, line],
            ["Item", "Limão", item, 7, None],
        ],
    )
    sheets["Items"][1][1] = sheets["Syrups"][1][0] = syrup
    sheets["Settings"].append(["Carry over", "yes"])
    return sheets


@pytest.mark.parametrize("column", ["Line", "Material", "Syrup", "Item"])
def test_a_new_name_is_followed_in_every_table(column):
    before, sheet = workbook.load([xlsx(sheets_with())]).tables, f"{column}s"
    data = with_tables(NO_DATA, before)
    tables = tables_of(typed(data, sheet, before[sheet].rows[0][0], column, "Other"))
    meant = workbook.load([xlsx(sheets_with(**{column.lower(): "Other"}))])
    assert workbook.problem_of(tables) == problem_in(meant)
