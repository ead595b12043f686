"""What could be read two ways is asked about, and what only looks like it is not."""

from datetime import timedelta

import pytest

from planner import workbook
from tests.workbook.files import DEMAND, load, only_fault, plant, problem_in, read, told, xlsx
from tests.workbook.test_export_variants import reading_of, wide
from tests.workbook.test_exports import MONDAY, ROWS, WEEK, dated, listing

WIDE = wide("Week 51", "Week 52")


def asked(reading):
    """The one open question's topic, and the cell that its fault names."""
    (question,) = reading.open_questions
    return question.topic, only_fault(reading).cell


def shared_among(parts):
    rows = ([item, day, *part] for item, day, cases in ROWS for part in parts(cases))
    return [["Item", "Date", "Customer", "Qty"], *rows]


@pytest.mark.parametrize(
    "parts",
    [
        lambda q: [(f"Shop {q}", q), ("Kokku", q)],
        lambda q: [("Kokku", q), (f"Shop {q}", q)],
        lambda q: [(f"Shop {q}", q), (f"Shop {q} kokku", q)],
        lambda q: [*([("Inn", 250), ("Shop", 50)] if q == 300 else [("Inn", q)]), ("Kokku", q)],
    ],
)
def test_the_subtotal_of_a_single_row_is_asked_about(parts):
    assert asked(reading_of(shared_among(parts)))[0] == "subtotals"
    assert reading_of(shared_among(parts), subtotals="They are sub").problem.demand == DEMAND


@pytest.mark.parametrize("word", ["Toplam", "Razem", "Итого", "小计", "Összesen", "Sous-total"])
def test_a_subtotal_in_another_language_is_left_out(word):
    assert problem_in(reading_of(shared_among(lambda q: [("Inn", q), (word, q)]))).demand == DEMAND


def test_equal_halves_add_up():
    reading = reading_of(shared_among(lambda q: [("North", q / 2), ("South", q / 2)]))
    assert problem_in(reading).demand == DEMAND
    assert told(reading, "cell A3", "subtotal")
    orders = shared_among(lambda q: [(f"SO{q}", q / 2), (f"SO{q}1", q / 2)])
    assert problem_in(reading_of(orders)).demand == DEMAND


@pytest.mark.parametrize(
    "unit", ["(x100)", "(100s)", "(in hundreds)", "(hundreds of cases)", "(TCS)", "(M cases)"]
)
def test_a_multiplier_that_is_not_sure_is_asked_about(unit):
    forms = {
        "A2": [[f"Demand {unit}"], *WIDE],
        "A1": wide(f"Week 51 {unit}", f"Week 52 {unit}"),
        "C1": listing(["Item", "Date", f"Qty {unit}"], lambda *row: row),
    }
    for cell, rows in forms.items():
        reading = reading_of(rows)
        assert reading.faults[0].cell == cell
        answers = {reading.open_questions[0].key: "Hundreds"}
        assert reading_of(rows, **answers).problem.demand == ((120_000, 30_000), (0, 45_000))


@pytest.mark.parametrize("site", ["Plant 1000", "Werk: 1000, cases", "Plant 2000"])
def test_a_sites_number_in_a_header_is_no_multiplier(site):
    reading = reading_of(listing(["Item", "Date", f"Qty ({site})"], lambda *row: row))
    assert reading.problem is None and reading.faults[0].cell == "C1"


@pytest.mark.parametrize("unit", ["1000", "in 1000", "cases x 1000", "volume 1000 cases"])
def test_a_thousand_in_a_header_still_multiplies(unit):
    reading = reading_of(listing(["Item", "Date", f"Qty ({unit})"], lambda *row: row))
    assert problem_in(reading).demand[0][0] == 1000 * DEMAND[0][0]


def test_a_multiplier_in_a_column_of_units_is_asked_about():
    rows = listing(["Item", "Date", "Qty", "UoM"], lambda *row: [*row, "TCS"])
    assert asked(reading_of(rows)) == ("unit tcs", "C1")
    assert reading_of(rows, **{"unit tcs": "As written"}).problem.demand == DEMAND


@pytest.mark.parametrize(
    "title",
    [
        "Demand (SAP)",
        "TCS Ltd demand",
        "Demand (x24)",
        "Demand (6 x 100 ml)",
        "Line X10",
        "Thousand Oaks 2026",
    ],
)
def test_other_words_and_numbers_in_a_title_are_no_multiplier(title):
    assert problem_in(reading_of([[title], *WIDE])).demand == DEMAND


def test_std_is_asked_about_if_the_values_could_be_hours():
    def source(header, value):
        rows = [["Period", header, "Max tanks"], ["Week 1", value, 5], ["Week 2", value, 5]]
        return xlsx(plant(Periods=rows))

    assert asked(workbook.load([source("Capacity (Std)", 40)])) == ("unit std", "B1")
    for header, value, choices in (
        ("Capacity (Std)", 40, {"unit std": "Hours"}),
        ("Capacity (Std)", 2400, {}),
        ("Capacity (uur)", 40, {}),
    ):
        problem = problem_in(workbook.load([source(header, value)], choices=choices))
        assert problem.periods[0].capacity_minutes == 2400
    assert workbook.read(source("Capacity minutes (std)", 40)).periods[0].capacity_minutes == 40


@pytest.mark.parametrize(
    ("packs", "cell"),
    [
        (("Cases", "Bottles", "Cases"), "D3"),
        (("Case", "Case", "Bottle"), "D4"),
        (("Case of 24", "Pallet", "Tray"), "D3"),
        (("Box", "Can", "Can"), "D3"),
        (("Can", "Can", "Bottle"), None),
        (("Bottle", "Bottle", "Carton"), None),
        (("Pallet", "Pallet", "Pallet"), None),
    ],
)
def test_ways_of_counting_are_told_from_packs_by_their_values(packs, cell):
    rows = [["Item", "Date", "Qty", "Pack type"]]
    rows += [[*row, pack] for row, pack in zip(ROWS, packs, strict=True)]
    if cell:
        assert asked(reading_of(rows)) == ("units", cell)
    assert problem_in(reading_of(rows, **{"units": "Every"} if cell else {})).demand == DEMAND


BY_MONTH = [["Item", "Month", "Qty"], ["Cola", 11, 1200], ["Cola", 12, 300], ["Limão", 12, 450]]


@pytest.mark.parametrize("rows", [BY_MONTH, [[None, "Month"], *wide(11, 12)]])
def test_a_months_number_is_no_weeks_number(rows):
    assert (
        "number of a month" in load(periods=("Week 11", "Week 12"), Demand=rows).faults[0].message
    )
    for periods in (("11", "12"), ("P11", "P12"), ("Nov", "Dec")):
        assert read(periods=periods, Demand=rows).demand == DEMAND


def test_a_months_number_can_be_spread_over_dated_weeks():
    rows = [BY_MONTH[0], ["Cola", 12, 2300]]
    assert asked(reading_of(rows)) == ("monthly demand", "B2")
    assert reading_of(rows, **{"monthly demand": "Spread"}).problem.demand[0] == (500, 500)


def test_months_do_not_move_weeks_on():
    base = load(periods=("Week 9", "Week 10")).tables
    assert workbook.load([xlsx({"Demand": BY_MONTH})], base=base).problem is None


def with_due_dates(period, due):
    header = ["Item", "Period", "Due date", "Qty"]
    return listing(header, lambda item, day, cases: [item, period(day), due(day), cases])


def test_a_period_that_its_due_date_contradicts_is_asked_about():
    rows = with_due_dates(lambda day: "Week 51", lambda day: day)
    assert asked(reading_of(rows)) == ("period column", "B3")
    assert reading_of(rows, **{"period column": "Due date"}).problem.demand == DEMAND
    assert reading_of(rows, **{"period column": "Period"}).problem.demand == ((1500, 0), (450, 0))
    backwards = with_due_dates(WEEK.get, lambda day: MONDAY - (day - MONDAY))
    assert asked(load(periods=tuple(WEEK.values()), Demand=backwards))[0] == "period column"


@pytest.mark.parametrize(
    "due",
    [lambda day: day + timedelta(6), lambda day: day - timedelta(30 * (day == MONDAY))],
)
def test_a_period_that_its_due_date_bears_out_is_read(due):
    rows = with_due_dates(WEEK.get, due)
    assert workbook.read(dated(rows)).demand == DEMAND
    assert read(periods=tuple(WEEK.values()), Demand=rows).demand == DEMAND


def test_two_figures_for_one_week_are_not_added_up():
    assert asked(reading_of(wide("W51 Forecast", "W51 Demand")))[0] == "repeated periods"
    assert reading_of(wide("W51 Actual", "W52 Forecast")).problem is None


def test_the_year_over_a_forecast_is_checked():
    for year, demand in ((2026, DEMAND), (2025, None)):
        problem = reading_of([[None, year, year], *wide("W51 Forecast", "W52 Forecast")]).problem
        assert (problem and problem.demand) == demand


def test_a_row_of_months_over_the_weeks_leaves_them_weeks():
    rows = [["Month", "Mar", "Mar"], *wide(11, 12)]
    assert read(periods=("Week 11", "Week 12"), Demand=rows).demand == DEMAND


@pytest.mark.parametrize("text", ["Demand x 1.000", "Demand (000 UC)", "Demand (x 1,000,000)"])
def test_thousands_that_were_not_converted_are_asked_about(text):
    assert asked(reading_of([[text], *WIDE]))[0].startswith("unit ")


def test_a_multiplier_in_a_note_counts():
    assert reading_of([*WIDE, [], ["All figures in 000s"]]).problem.demand[1] == (0, 450_000)
    assert asked(reading_of([*WIDE, [], ["Quantities x100"]]))[0].startswith("unit ")


def test_a_multiplier_over_one_period_is_refused():
    assert only_fault(reading_of(wide("Week 51", "Week 52 (x100)"))).cell == "C1"
