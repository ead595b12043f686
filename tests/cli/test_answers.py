"""What the dashboard would ask, the command line answers with an option that it names."""

import re
from pathlib import Path

import pytest

from planner import write
from planner.generator import small_sample

ITEMS = "Item,Syrup,Minutes per unit,Syrup per unit,Holding cost,Backorder cost,Initail stok"


@pytest.fixture
def check(planner, plant):
    """Checks an empty plan, which costs only backorders, with one more file."""
    Path("plan.csv").write_text("Period,Item,Quantity\nW1,A,0\n", encoding="utf-8")

    def run(name, text, flags=""):
        Path(name).write_text(text, encoding="utf-8")
        return planner(f"check plant.xlsx {name} --plan plan.csv --json {flags}")

    return run


def offered_flag(answer):
    return re.search(r'--answer "[^"]+"', answer.err)[0]


def test_a_column_that_was_left_out_is_taken_with_the_flag_that_the_notice_gives(check):
    text = f"{ITEMS}\nA,S,1,1,0,100,200\nB,S,1,1,0,100,54\n"
    answer = check("items.csv", text)
    assert answer.json["cost"]["total"] > 0
    assert offered_flag(answer) == '--answer "column Initail stok=Initial stock"'
    assert check("items.csv", text, offered_flag(answer)).json["cost"]["total"] == 0


def test_a_refused_file_is_told_how_to_name_its_table(check):
    text = "Thing,Amount\n"
    assert '--answer "table=Items"' in check("odd.csv", text).err


def test_an_answer_that_is_no_option_is_refused_and_a_spare_one_is_not(check):
    text = f"{ITEMS}\nA,S,1,1,0,100,200\nB,S,1,1,0,100,54\n"
    answer = check("items.csv", text, '--answer "column initail stok=Colour"')
    assert (answer.status, "'Colour' is not an answer" in answer.err) == (2, True)
    answer = check("items.csv", text, '--answer "date order=Day first"')
    assert (answer.status, "was not used" in answer.err) == (0, True)
    assert check("items.csv", text, "--answer yes").status == 2


def test_a_question_that_must_be_answered_is_refused_with_the_flag_that_answers_it(planner):
    rows = "Cola 2 L PET,20000,9000\nOrange 330 ml can,4000,4000\n"
    Path("demand.csv").write_text(f"Item,Jan 2027,Feb 2027\n{rows}", encoding="utf-8")
    write("plant.xlsx", small_sample())
    answer = planner("check plant.xlsx demand.csv")
    assert (answer.status, answer.out) == (2, "")
    assert offered_flag(answer) == '--answer "monthly demand=Spread by working days"'
    answer = planner('check plant.xlsx demand.csv --answer "monthly demand=spread"')
    assert (answer.status, "The data is sound" in answer.out) == (0, True)
