import io
from dataclasses import replace
from datetime import datetime, timedelta

import pytest
from openpyxl import load_workbook
from pypdf import PdfReader

from planner.core.checker import check
from planner.core.evaluation import evaluate
from planner.core.problem import Line, LineItem
from planner.reports.adherence import LineAdherence
from planner.reports.overview import NO_ACTUALS, Room, overview_sections
from planner.reports.printing import pdf
from planner.reports.printing.print_sheets import add_overview_sheet
from planner.reports.stamp import Stamp
from planner.workbook.writing.sheet_writer import Book
from tests.builders import make_plan, make_problem
from tests.reports.begun_plants import begun_evaluation
from tests.reports.order_plants import MARKUP, MIXED, MIXED_PLAN, MIXED_SUMMARY
from tests.reports.plants import ROOM_PLAN, room_evaluation, room_plant

ROOM = Room(lines=3, periods=3, past_periods=2, builds=1)


def kept_to(line, week, planned, made):
    start = datetime(2026, 1, 5) + timedelta(weeks=week)
    figures = {"planned": planned, "made": made, "filled": made}
    return LineAdherence(line=line, period=f"Week {week}", start=start, **figures)


def sections(evaluation, adherence=None):
    return {one.title.split()[0]: one for one in overview_sections(evaluation, adherence, ROOM)}


def test_load_is_by_line_and_week_with_the_changeover_hours():
    load = sections(room_evaluation())["Load"]
    assert [load.columns, *load.rows] == [
        ("Line", "W1", "W2", "All", "Changeover hours"),
        ("PET", "50%", "10%", "30%", "0.0"),
        ("Cans", "15%", "0%", "7%", "0.2"),
        ("All lines", "32%", "5%", "19%", "0.2"),
        ("Changeover hours", "0.2", "0.0", "0.2", ""),
    ]


def test_a_week_that_has_begun_is_loaded_against_what_is_left():
    load = sections(begun_evaluation())["Load"]
    assert load.rows[0] == ("Line load", "30%", "1%", "11%")
    assert "what is left of it from Wed 4 Nov 14:00" in load.sentences[0]


def test_service_is_worded_as_everywhere_and_nothing_is_said_of_a_build_without_one():
    own = sections(evaluate(MIXED, MIXED_PLAN))
    assert list(own) == ["Service", "Load"]
    assert own["Service"].sentences[0].startswith(MIXED_SUMMARY)


def test_the_emptiest_lines_and_the_later_weeks_are_added_up():
    problem = make_problem([[1] * 4], lines=tuple(Line(name=name) for name in "PQRS"))
    lots = ("W1", "A", 100, "P"), ("W3", "A", 800, "Q"), ("W4", "A", 400, "S")
    load = sections(evaluate(problem, make_plan(*lots)))["Load"]
    assert [row[:5] for row in (load.columns, *load.rows[:3])] == [
        ("Line", "W1", "W2", "Later", "All"),
        ("Q", "0%", "0%", "40%", "20%"),
        ("S", "0%", "0%", "20%", "10%"),
        ("2 other lines", "5%", "0%", "0%", "1%"),
    ]


def test_adherence_is_for_the_latest_weeks_and_weighted_by_what_was_planned():
    weeks = [("PET", 1, 100, 0), ("PET", 2, 300, 270), ("Cans", 2, 100, 50), ("PET", 3, 100, 100)]
    own = sections(room_evaluation(), [kept_to(*week) for week in weeks])["Adherence"]
    assert own.sentences[0].startswith("In Week 2 to Week 3, adherence is 84%.")
    assert [own.columns, *own.rows] == [
        ("Line", "Week 2", "Week 3", "All"),
        ("PET", "90%", "100%", "92%"),
        ("Cans", "50%", "–", "50%"),
        ("All lines", "80%", "100%", "84%"),
    ]


def test_the_pack_ends_with_it_and_says_that_no_actuals_are_entered():
    content = pdf.pack_pdf(check(room_plant(), ROOM_PLAN), Stamp(), ())
    text = " ".join(PdfReader(io.BytesIO(content)).pages[-1].extract_text().split())
    assert "Overview: W1 to W2" in text and NO_ACTUALS in text and "€ 8,017" in text
    book = Book()
    add_overview_sheet(book, check(room_plant(), ROOM_PLAN), Stamp(), ())
    sheet = load_workbook(io.BytesIO(book.content()))
    cells = [cell for row in sheet["Print overview"].values for cell in row]
    assert {NO_ACTUALS, "€ 8,017", "50%"} <= set(cells)


def large_plant(period_name, line_name):
    """26 lines with an item each, over 52 weeks, and a peak on every line."""
    demand = [[1600 if t == 30 else 500 for t in range(52)]] * 26
    plain = make_problem(demand, period={"max_tanks": 50}, item={"syrup_per_unit": 0.001})
    items, lines = [item.name for item in plain.items], [f"{line_name} {m}" for m in range(26)]
    periods = tuple(replace(p, name=f"{period_name}{t + 1}") for t, p in enumerate(plain.periods))
    problem = replace(
        plain,
        periods=periods,
        lines=tuple(Line(name=name) for name in lines),
        line_items=tuple(LineItem(line=m, item=j) for m, j in zip(lines, items, strict=True)),
    )
    lots = [
        (period.name, item, {28: 600, 29: 1000, 30: 1000}.get(t, 500), line)
        for item, line in zip(items, lines, strict=True)
        for t, period in enumerate(periods)
    ]
    adherence = [kept_to(line, week, 100, 90) for week in range(30) for line in lines]
    return check(problem, make_plan(*lots)), adherence


@pytest.mark.parametrize(
    ("period", "line"),
    [("Week ", "Line"), ("Planning-week-2027-", MARKUP * 3), ("週" * 15, "線" * 300)],
)
def test_a_large_plant_fits_on_one_page(monkeypatch, period, line):
    monkeypatch.setattr(pdf, "floor_pages", lambda evaluation: [])
    report, adherence = large_plant(period, line)
    _, overview = PdfReader(io.BytesIO(pdf.pack_pdf(report, Stamp(), adherence))).pages
    text = " ".join(overview.extract_text().split())
    assert text.count("18 other lines") == text.count("All lines") == 2
    assert "about 600 units" in text and "24 smaller builds" in text
