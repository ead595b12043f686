"""What ``solve``, ``check`` and ``runs`` print and write, and that no accident loses it."""

import errno
import signal
import sqlite3
from contextlib import closing
from dataclasses import replace
from datetime import datetime
from pathlib import Path

import pytest
from pypdf import PdfReader

from planner import Line, Lot, Material, Pin, Plan, Recipe, Result, check, read, read_plan, write
from planner.cli import files, solving
from planner.cli.plan_text import result_lines
from planner.core.result import Options
from planner.runs.store import Store
from tests.builders import make_plan, make_problem

PLAN = make_plan(("W1", "A", 100), ("W1", "B", 54), ("W2", "A", 100))


def result_of(problem, plan):
    cost = check(problem, plan).cost
    return Result(
        status="feasible", method="ts", solver="cbc", seconds=1, plan=plan, cost=cost, bound=7
    )


@pytest.fixture
def solved(plant, monkeypatch):
    """``solve`` finds PLAN at once."""
    result = result_of(plant, PLAN)
    monkeypatch.setattr(solving, "solve", lambda *_, **__: result)
    return result


def words(lines):
    return [" ".join(line.split()) for line in lines]


def test_several_lines_get_a_table_and_a_load_each_and_one_line_is_not_named(plant):
    two = replace(plant, lines=(Line(name="Cans"), Line(name="Glass"), Line(name="Spare")))
    lots = Lot("W1", "B", 54, "Glass"), Lot("W1", "A", 100, "Cans"), Lot("W2", "A", 100, "Cans")
    text = "|".join(words(result_lines(two, result_of(two, Plan(lots)))))
    assert "Cans:|Period Item Quantity Setup minutes|W1 A 100 0|W2 A 100 0||Glass:|" in text
    assert "|W1 B 54 0||Spare:|Nothing is made.|" in text
    assert "|Cans 10.0%|Glass 2.7%|Spare 0.0%|" in text
    one = replace(plant, lines=(Line(name="Cans"),))
    assert result_lines(one, result_of(one, PLAN)) == result_lines(plant, result_of(plant, PLAN))


def test_the_purchases_are_listed(plant):
    problem = replace(
        plant,
        materials=(Material(name="Caps", initial_stock=250, lead_periods=1, unit="pieces"),),
        recipes=(Recipe(item="A", material="Caps", per_unit=2),),
    )
    assert "Caps W1 W2 150 pieces" in words(result_lines(problem, result_of(problem, PLAN)))


@pytest.mark.parametrize("flag", ["", "--json"])
def test_what_is_still_owed_at_the_end_is_named(planner, flag):
    """One more changeover costs more than leaving B's last unit unmade."""
    write("plant.xlsx", make_problem([[100], [1]], items={"B": {"backorder_cost": 2}}))
    for command in ("solve plant.xlsx --method ts -o plan.xlsx", "check plan.xlsx"):
        answer = planner(f"{command} {flag}")
        said = answer.err if flag else answer.out
        assert "Still owed at the end of W1, and not made in this plan:\n- B: 1 units\n" in said


def test_nothing_is_called_owed_when_all_is_made(planner, solved):
    answer = planner("solve plant.xlsx")
    assert "owed" not in answer.out + answer.err


def test_a_pin_met_by_a_lot_of_nothing_is_named(planner):
    write("plant.xlsx", make_problem([[100], [0]], pins=(Pin(period="W1", item="B"),)))
    answer = planner("solve plant.xlsx --method ts")
    assert "the pin on B is met by a lot of 0" in answer.out
    assert "with your 1 pin" in answer.out


def test_the_ending_of_each_output_says_what_is_written(planner, plant, solved):
    assert planner("solve plant.xlsx -o plan.xlsx -o pack.PDF -o orders.csv").status == 0
    assert (read("plan.xlsx"), read_plan("plan.xlsx", plant)) == (plant, PLAN)
    assert "Not released" in PdfReader("pack.PDF").pages[0].extract_text()
    order = read_plan("plan.xlsx", plant).lots[1].id
    assert f'"{order}","W1","B",54,' in Path("orders.csv").read_text(encoding="utf-8-sig")


def test_a_pdf_that_lacks_letters_says_so(planner, plant, solved, no_system_fonts):
    assert "no font" not in planner("solve plant.xlsx -o pack.pdf").err
    Path("plant.xlsx").rename("可.xlsx")
    answer = planner("solve 可.xlsx -o pack.pdf")
    assert (answer.status, "has no font for 可" in answer.err) == (0, True)


def refuse_writing(monkeypatch, is_refused):
    """As Windows does while Excel has the file open."""
    really_replace = Path.replace

    def replace_unless_refused(source, target):
        if is_refused(Path(target)):
            raise PermissionError(errno.EACCES, "Access is denied")
        return really_replace(source, target)

    monkeypatch.setattr(Path, "replace", replace_unless_refused)


def test_an_output_that_excel_holds_open_is_written_under_another_name(
    planner, plant, solved, monkeypatch
):
    for name in ("plan.xlsx", "plan (2).xlsx"):
        Path(name).write_bytes(b"earlier")
    refuse_writing(monkeypatch, lambda path: path.name == "plan.xlsx")
    answer = planner("solve plant.xlsx -o plan.xlsx -o orders.csv")
    assert answer.status == 2
    assert "Is it open in Excel? Wrote plan (3).xlsx instead." in answer.err
    assert read_plan("plan (3).xlsx", plant) == PLAN
    assert Path("plan.xlsx").read_bytes() == Path("plan (2).xlsx").read_bytes() == b"earlier"
    assert Path("orders.csv").exists() and not list(Path().glob(".*"))


def test_an_output_whose_folder_fails_goes_to_the_temporary_folder(
    planner, plant, solved, monkeypatch, tmp_path
):
    spare = tmp_path / "spare"
    monkeypatch.setattr(files, "gettempdir", lambda: str(spare))
    refuse_writing(monkeypatch, lambda path: path.parent.name != "spare")
    assert (
        f"Wrote {spare / 'plan (2).xlsx'} instead" in planner("solve plant.xlsx -o plan.xlsx").err
    )
    assert read_plan(spare / "plan (2).xlsx", plant) == PLAN


def test_a_second_ctrl_c_in_the_search_keeps_the_best_plan(planner, plant, monkeypatch):
    def solve(problem, on_progress, **_):
        on_progress(result_of(problem, PLAN))
        signal.raise_signal(signal.SIGINT)
        signal.raise_signal(signal.SIGINT)
        pytest.fail("The second Ctrl-C did not break the search.")

    monkeypatch.setattr(solving, "solve", solve)
    answer = planner("solve plant.xlsx -o plan.xlsx")
    assert (answer.status, "Wrote plan.xlsx" in answer.err) == (0, True)
    assert read_plan("plan.xlsx", plant) == PLAN


def test_a_ctrl_c_after_the_search_does_not_break_off_the_writing(
    planner, plant, solved, monkeypatch
):
    refuse_writing(monkeypatch, lambda _: signal.raise_signal(signal.SIGINT))
    before = signal.getsignal(signal.SIGINT)
    answer = planner("solve plant.xlsx -o plan.xlsx")
    assert (answer.status, "being written" in answer.err) == (0, True)
    assert read_plan("plan.xlsx", plant) == PLAN
    assert signal.getsignal(signal.SIGINT) is before


def test_runs_lists_the_newest_first(planner, plant, solved):
    assert (planner("runs").out, planner("runs --json").json) == ("There are no saved runs.\n", [])
    first = Store().save_result(plant, Options(), solved, name="First")
    told = planner("solve plant.xlsx").err
    newest, oldest = planner("runs --json").json
    assert f"Saved as run {newest['id']}." in told
    created = datetime.fromisoformat(oldest.pop("created"))
    flags = {"released": False, "experiment": False}
    assert oldest == {"id": first, "name": "First", "state": "done", "cost": 14, "gap": 0.5} | flags
    last_line = words(planner("runs").out.splitlines())[-1]
    assert last_line == f"{first} First {created:%Y-%m-%d %H:%M} Finished 14 50.0%"


def test_runs_gives_one_run_as_text_json_or_files(planner, plant, solved):
    run_id = Store().save_result(plant, Options(), solved, name="First")
    assert "W1 B 54 10" in words(planner(f"runs {run_id}").out.splitlines())
    assert planner(f"runs {run_id} --json").json == planner("solve plant.xlsx --json").json
    assert planner(f"runs {run_id} -o plan.xlsx").status == 0
    assert (read("plan.xlsx"), read_plan("plan.xlsx", plant)) == (plant, PLAN)


def test_the_released_run_is_found_by_that_word_and_carries_its_version(planner, plant):
    first, second = (Store().save_plan(plant, PLAN, name=name) for name in ("One", "Two"))
    for run_id in (first, second):
        Store().release(run_id)
    assert planner("runs released -o orders.csv").status == 0
    assert Path("orders.csv").read_text(encoding="utf-8-sig").endswith('"Two",2\n')
    answer = planner(f"runs {first}")
    assert "replaced version 1" in answer.err and "own plan" in answer.out


def test_a_run_with_no_plan_is_status_1_and_a_damaged_one_is_named(planner, plant, solved):
    empty = replace(solved, status="no_plan", plan=None, cost=None)
    sound, damaged = (Store().save_result(plant, Options(), empty, name=n) for n in ("A", "Torn"))
    assert planner(f"runs {sound} -o plan.xlsx").status == 1
    assert not Path("plan.xlsx").exists()
    with closing(sqlite3.connect(Store().home / "planner.sqlite")) as connection, connection:
        connection.execute("UPDATE runs SET result = '{' WHERE id = ?", (damaged,))
    answer = planner("runs --json")
    assert ([run["id"] for run in answer.json], "'Torn'" in answer.err) == ([sound], True)
    assert planner(f"runs {damaged}").status == 2
