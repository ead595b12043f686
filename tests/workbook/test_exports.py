"""Exports that have more in them than a plan needs: read rightly, or asked about."""

import io
import zipfile
from datetime import date, timedelta

import pytest

from planner import workbook
from planner.workbook.cells.period_labels import next_label
from planner.workbook.problem_rows import plain_tables
from tests.workbook.files import (
    CLEAN,
    DEMAND,
    ITEM_HEADER,
    MINUTES,
    PERIOD_HEADER,
    column,
    load,
    only_fault,
    plant,
    problem_in,
    read,
    text_file,
    text_files,
    told,
    with_part,
    xlsx,
)

MONDAY = date(2026, 12, 14)
SECOND = MONDAY + timedelta(weeks=1)
ROWS = [("Cola", MONDAY, 1200), ("Cola", SECOND, 300), ("Limão", SECOND, 450)]
WEEK = {MONDAY: "Week 51", SECOND: "Week 52"}


def dated(demand=None, adjust=None, **changes):
    periods = [
        [*PERIOD_HEADER, "Start"],
        ["Week 51", 2400, 5, MONDAY],
        ["Week 52", 1200, 6, SECOND],
    ]
    sheets = plant(periods=tuple(WEEK.values()), Periods=periods, **changes)
    return xlsx(sheets | ({"Demand": demand} if demand else {}), adjust=adjust)


def listing(header, row):
    return [header, *(row(*values) for values in ROWS)]


def by_customer(mark):
    rows = [["Item", "Date", "Customer", "Quantity"]]
    for item, day, cases in ROWS:
        rows += [[item, day, "Inn", cases - 50], [item, day, "Shop", 50], [item, day, mark, cases]]
    return rows


READ_ALIKE = {
    "line numbers": listing(["Item", "Product", "Date", "Qty"], lambda i, d, q: [10, i, d, q]),
    "an order date": listing(
        ["Date", "SKU", "Ship date", "Qty"], lambda i, d, q: [MONDAY, i, d, q]
    ),
    "an unknown header": listing(["SKU", "Wunschtermin", "Qty"], lambda i, d, q: [i, d, q]),
    "a week and its date": listing(
        ["SKU", "Week", "Due date", "Qty"], lambda i, d, q: [i, WEEK[d], d, q]
    ),
    "a month beside": listing(
        ["SKU", "Month", "Week", "Qty"], lambda i, d, q: [i, "Dec", WEEK[d], q]
    ),
    "year and week": listing(["SKU", "Week", "Qty"], lambda i, d, q: [i, f"2026{WEEK[d][-2:]}", q]),
    "marked subtotals": by_customer("Result"),
    "stars under no header": [
        [None, "Item", "Date", "Qty"],
        *([mark, *row] for row in ROWS for mark in (None, "*")),
    ],
    "wide with customers' totals": [
        ["Customer", "Item", "W51", "W52"],
        ["Inn", "Cola", 1000, 300],
        [None, "Limão", 0, 450],
        ["Inn Total", None, 1000, 750],
        ["Shop", "Cola", 200, 0],
    ],
    "unmarked subtotals": by_customer(None),
    "sums with no period": [
        *listing(["Item", "Date", "Qty"], lambda *r: r),
        ["Cola", None, 1500],
        ["Limão", None, 450],
    ],
    "a starred total": [
        *listing([None, "Item", "Date", "Qty"], lambda *r: [None, *r]),
        ["**", None, None, 1950],
    ],
    "a customer called Total": [
        ["Item", "Date", "Customer", "Qty"],
        ["Cola", MONDAY, "Inn", 1000],
        ["Cola", MONDAY, "Total Wine", 200],
        ["Cola", SECOND, "Total", 300],
        ["Limão", SECOND, "Inn", 450],
    ],
    "labels given once": [
        ["Week", "Item", "Qty"],
        ["W51", "Cola", 1200],
        ["W52", "Cola", 300],
        [None, "Limão", 450],
    ],
    "wide by customer": [
        ["Item", "Customer no.", "W51/26", "52.2026"],
        ["Cola", 7, 1000, 300],
        [None, 8, 200, 0],
        ["Cola Total", None, 1200, 300],
        ["Limão", 7, 0, 450],
    ],
}


@pytest.mark.parametrize("kind", READ_ALIKE)
def test_demand_is_read_without_a_question(kind):
    assert problem_in(workbook.load([dated(READ_ALIKE[kind])])).demand == DEMAND


def with_column(header, value, other):
    rows = listing(["Item", "Date", "Qty", header], lambda *row: [*row, value])
    return [*rows, ["Cola", MONDAY, 77, other]]


ASKED = {
    "period column": (
        listing(
            ["SKU", "Requested date", "Confirmed date", "Qty"], lambda i, d, q: [i, MONDAY, d, q]
        ),
        "Confirmed",
    ),
    "quantity column": (
        listing(["SKU", "Date", "Quantity", "Open qty"], lambda i, d, q: [i, d, 2000, q]),
        "Open",
    ),
    "subtotals": (
        [["Item", "Date", "Qty"], *([i, d, n] for i, d, q in ROWS for n in (q - 50, 50, q))],
        "They are sub",
    ),
    "rows by Version": (with_column("Version", "B", "A"), "Only B"),
    "rows by Status": (with_column("Status", "Open", "Cancelled"), "Leave"),
    "later demand": (
        [*listing(["Item", "Date", "Qty"], lambda *r: r), ["Cola", date(2027, 3, 3), 9]],
        "Leave",
    ),
    "repeated items": (
        [["Item", "W51", "W52"], ["Cola", 1000, 300], ["Limão", 0, 450], ["Cola", 200, 0]],
        "Add",
    ),
    "item Colla": (
        listing(["Item", "Date", "Qty"], lambda i, d, q: [i.replace("Cola", "Colla"), d, q]),
        "Cola",
    ),
}


@pytest.mark.parametrize("topic", ASKED)
def test_two_readings_are_asked_about(topic):
    demand, answer = ASKED[topic]
    reading = workbook.load([dated(demand)])
    assert not reading.is_readable
    assert [question.topic for question in reading.open_questions] == [topic]
    assert not any(
        word in f.remedy for f in reading.faults for word in ("Keep one", "elete", "emove")
    )
    assert problem_in(workbook.load([dated(demand)], choices={topic: answer})).demand == DEMAND


def test_an_answer_holds_for_the_next_file_of_that_shape_only():
    rows, base = ASKED["quantity column"][0], workbook.load([dated()]).tables
    (question,) = workbook.load([text_file("orders 1.csv", rows)], base=base).open_questions
    remembered = {question.memory_key: "Open qty"}
    again = workbook.load([text_file("orders 2.csv", rows[:3])], base=base, choices=remembered)
    assert problem_in(again).demand[0] == DEMAND[0]
    other = text_file("orders 2.csv", [["Product", *rows[0][1:]], *rows[1:]])
    assert workbook.load([other], base=base, choices=remembered).open_questions


def test_one_missing_name_in_a_flat_list_is_not_taken_from_above():
    rows = [*listing(["Item", "Date", "Qty"], lambda *row: row), [None, MONDAY, 9]]
    assert only_fault(workbook.load([dated(rows)])).cell == "A5"


@pytest.mark.parametrize("has_filter", [True, False])
def test_hidden_rows(has_filter):
    def hide(book):
        book["Demand"].row_dimensions[5].hidden = True
        book["Demand"].auto_filter.ref = "A1:D5" if has_filter else None

    source = dated(with_column("Plant", "North", "South"), hide)
    reading = workbook.load([source])
    assert bool(reading.open_questions) == has_filter
    assert has_filter or (told(reading, "1 of 4 rows") and reading.problem.demand[0][0] == 1277)
    assert workbook.load([source], choices={"hidden rows": "only"}).problem.demand == DEMAND


@pytest.mark.parametrize("month", ["Dec 2026", "December", "2026M12", date(2026, 12, 1)])
def test_a_month_is_spread_over_its_working_days_on_request(month):
    source = dated(
        [["Item", month], ["Cola", 2100]],
        Shifts=[["Day", "From", "To"], ["Mon-Fri", 0, 24]],
        Downtime=[["From", "To"], [date(2026, 12, 24), date(2026, 12, 25)]],
    )
    assert "month" in only_fault(workbook.load([source])).message
    reading = workbook.load([source], choices={"monthly demand": "spread"})
    assert problem_in(reading).demand[0] == (500, 300)  # 5 and 3 of 21 working days
    assert told(reading, "62%", "outside")


@pytest.mark.parametrize("together", [True, False])
@pytest.mark.parametrize("names", [("Week 1", "Week 2"), ("2027-W01", "2027-W02")])
def test_week_1_after_week_52_gets_its_own_dates(names, together):
    later = text_file("demand.csv", [["Item", *names], ["Cola", 1, 2]])
    base = None if together else workbook.load([dated()]).tables
    problem = problem_in(workbook.load([dated(), later][not together :], base=base))
    assert [period.start.date() for period in problem.periods] == [
        date(2027, 1, 4),
        date(2027, 1, 11),
    ]


@pytest.mark.parametrize("names", [("Early", "Late"), ("Week 48", "Week 49")])
def test_labels_that_are_not_later_do_not_move_the_periods(names):
    later = text_file("demand.csv", [["Item", *names], ["Cola", 1, 2]])
    assert not workbook.load([later], base=workbook.load([dated()]).tables).is_readable


def test_periods_sorted_as_text_are_put_in_order():
    periods = [PERIOD_HEADER, ["Week 1", 1200, 6], ["Week 52", 2400, 5]]
    assert read(periods=("Week 52", "Week 1"), Periods=periods) == read(
        periods=("Week 52", "Week 1")
    )
    assert load(periods=("Week 10", "Week 9")).open_questions


@pytest.mark.parametrize(
    ("labels", "start", "following"),
    [
        (["W51", "W52"], None, "W1"),
        (["W51", "W52"], date(2026, 12, 28), "W53"),
        (["2026-W53"], None, "2027-W01"),
        (["51.2025", "52.2025"], None, "01.2026"),
        (["Nov 26", "Dec 26"], None, "Jan 27"),
        (["2027-02-01", "2027-02-08"], None, "2027-02-15"),
        (["P08", "P09"], None, "P10"),
        (["Easter"], None, None),
    ],
)
def test_the_next_label(labels, start, following):
    assert next_label(labels, start) == following


def formatted(sheet, code, rows):
    def adjust(book):
        for row in book[sheet].iter_rows():
            for cell in row:
                cell.number_format = code

    return workbook.load([xlsx(plant(**{sheet: rows}), adjust=adjust)])


def test_a_number_format_speaks_of_the_number_as_shown():
    hours = [["From \\ To", "Cola", "Limão"], ["Cola", 0, 0.75], ["Limão", 1 / 3, 0]]
    assert formatted("Changeover times", '0.0 "hrs"', hours).problem.changeover_minutes == MINUTES
    for title, code in (("Thousands of cases", "0.0,"), ("Demand", '0,"k"'), ("Demand", "0,")):
        assert formatted("Demand", code, [[title], *plant()["Demand"]]).problem == CLEAN
    assert "'cases'" in formatted("Changeover times", '0 "cases"', hours).faults[0].message


@pytest.mark.parametrize("save", [lambda sheets: [xlsx(sheets)], text_files])
@pytest.mark.parametrize(
    ("header", "times", "units"),
    [("Run time", (3, 1), ("s", "min")), ("Speed", (1200, 60), ("cs/h", "cs/h"))],
)
def test_a_column_of_units_converts_its_numbers(header, times, units, save):
    items = [[*ITEM_HEADER[:2], header, *ITEM_HEADER[3:], "Time unit"]]
    items += [
        [*row[:2], t, *row[3:], u]
        for row, t, u in zip(plant()["Items"][1:], times, units, strict=True)
    ]
    assert workbook.read(*save(plant(Items=items))) == CLEAN


@pytest.mark.parametrize(
    ("changes", "cell"),
    [
        (
            {"Periods": [["Period", "Capacity (bottles)", "Max tanks"], *plant()["Periods"][1:]]},
            "B1",
        ),
        (
            {"Periods": [["Period", "Capacity", "Max tanks (litres)"], *plant()["Periods"][1:]]},
            "C1",
        ),
        ({"Demand": [["Item", "Week", "Demand (EUR)"], ["Cola", "Week 1", 5]]}, "C1"),
        ({"Demand": [["Item", "Week 1", "Week 2"], ["Cola", "5 cases", "60 pcs"]]}, "C2"),
        (
            {
                "Demand": [
                    ["Item", "Week", "Qty", "UoM"],
                    ["Cola", "W1", 5, "CS"],
                    ["Cola", "W2", 6, "EA"],
                ]
            },
            "D3",
        ),
        ({"Items": [ITEM_HEADER]}, "A1"),
    ],
)
def test_what_cannot_be_converted_or_is_empty_is_named(changes, cell):
    fault = load(**changes).faults[0]
    assert (fault.file, fault.cell) == ("plant.xlsx", cell)


def test_a_rule_with_no_effect_is_told_with_its_cell():
    items = [
        [*row, extra] for row, extra in zip(plant()["Items"], ("Safety stock", 0, 9), strict=True)
    ]
    assert told(load(Items=items), "cell G3", "no effect", "Safety cost")


@pytest.mark.parametrize("has_titles", [True, False])
def test_tables_above_and_beside_each_other(has_titles):
    sheets = {name: [[name]] * has_titles + rows for name, rows in plant().items()}
    stacked = [row for rows in sheets.values() for row in (*rows, [])]
    assert workbook.read(xlsx({"Plant": stacked})) == CLEAN
    beside = [
        [*a, *[None] * (3 - len(a)), *b]
        for a, b in zip(sheets["Syrups"], sheets["Periods"], strict=True)
    ]
    assert read(Periods=None, Syrups=beside) == CLEAN


def test_a_matrix_by_flavour_becomes_rules():
    flavours = [["From \\ To", "Dark", "Clear"], ["Dark", 0, 45], ["Clear", 20, 0]]
    upload = workbook.load([text_file("changeovers.csv", flavours)], base=plain_tables(CLEAN))
    for problem in (read(Changeover_times=flavours), workbook.problem_of(upload.tables)):
        rules = [(r.attribute, r.from_value, r.minutes) for r in problem.changeover_rules]
        assert rules == [("Syrup", "Dark", 45), ("Syrup", "Clear", 20)]
        assert problem.changeover_minutes is None


@pytest.mark.parametrize("names", [("Cola|2L", "Lime|can"), ("Cola; 2L", "Lime; can")])
def test_names_with_another_separator_in_them(names):
    assert workbook.read(*text_files(plant(*names))) == read(*names)


@pytest.mark.parametrize(
    ("encoding", "names"),
    [
        ("cp1254", ("Şeftali Suyu", "Vişne Işıl")),
        ("cp1254", ("Kayısı", "Gazoz")),
        ("cp874", ("น้ำส้ม", "โคล่า")),
        ("cp1256", ("كولا", "عصير برتقال")),
        ("cp1255", ("קולה", "מיץ תפוזים")),
        ("cp1251", ("Кола", "Лимонад")),
        ("cp1253", ("Κόλα", "Λεμονάδα")),
        ("cp1250", ("Jabłko", "Pomarańcza")),
        ("cp1252", ("Guaraná", "Maçã 1º")),
        ("cp932", ("コーラ", "緑茶のボトル")),
    ],
)
def test_code_pages(encoding, names):
    reading = workbook.load([text_file("Demand.csv", plant(*names)["Demand"], ";", encoding)])
    assert tuple(column(reading.tables["Items"], "Item")) == names


def test_parts_are_found_through_their_relationships():
    source = with_part(
        xlsx(plant()), "_rels/.rels", lambda xml: xml.replace(b"xl/workbook", b"/XL/Book")
    )
    content = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(source[1])) as old, zipfile.ZipFile(content, "w") as new:
        for name in old.namelist():
            new.writestr(
                name.replace("workbook", "book").upper().replace("/", "\\"), old.read(name)
            )
    assert workbook.read(("plant.xlsx", content.getvalue())) == CLEAN


def test_a_value_written_both_ways_counts_once():
    def double(xml):
        both = b't="inlineStr"><v>1200</v><is><t>1200</t></is>'
        assert b't="n"><v>1200</v>' in xml
        return xml.replace(b't="n"><v>1200</v>', both)

    assert workbook.read(with_part(xlsx(plant()), "xl/worksheets/sheet4.xml", double)) == CLEAN


@pytest.mark.parametrize(
    "start", [b"MIME-Version: 1.0\n\n<html>", "<HTML><table>".encode("utf-16")]
)
def test_a_web_page_is_called_one(start):
    assert "web page" in only_fault(workbook.load([("demand.xls", start)])).message
