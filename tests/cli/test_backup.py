"""Backing up and restoring. tests/runs/test_queue.py does it in mid-solve."""

from pathlib import Path

import pytest

from planner.runs import Conflict, DataConflict, Role
from planner.runs.database import Database
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.builders import make_problem
from tests.planning.steps import type_in
from tests.plant import plant_problem, put_plant
from tests.runs.examples import PLAN, TIMED_PLAN, plant_with_every_time, problem_with_every_rule
from tests.stored import as_on_restart

BACKED_UP, LATER = make_problem([[1]]), make_problem([[2]])


@pytest.fixture
def store(planner):
    """A second plant with data and a released plan, backed up in safe.sqlite."""
    store = Store(plant=Plants().add("Second"))
    store.release(store.save_plan(problem_with_every_rule(), PLAN, name="Base"))
    put_plant(BACKED_UP, store)
    store.put_draft("edits", "as backed up")
    Plants().set_role(store.plant_id, "viewer@example.com", Role.VIEWER)
    assert planner("backup safe.sqlite").status == 0
    return store


def work_in(store):
    return plant_problem(as_on_restart(store)), store.draft("edits").text


def test_everything_comes_back_and_what_it_replaces_is_kept(planner, store):
    released, seen = store.released(), store.draft("edits").revision
    later = put_plant(LATER, store)
    store.put_draft("edits", "later")
    Plants().remove_member(store.plant_id, "viewer@example.com")
    answer = planner("restore safe.sqlite")
    assert (answer.status, *work_in(store)) == (0, BACKED_UP, "as backed up")
    assert (store.released(), store.get(released.run_id).result.plan) == (released, PLAN)
    assert Plants().members(store.plant_id) == {"viewer@example.com": Role.VIEWER}
    for revision in (seen, seen + 1):
        with pytest.raises(Conflict):
            store.put_draft("edits", "from a page that was open", revision)
    with pytest.raises(DataConflict):
        type_in(store, "Demand", "A", "W1", "3", seen=later)
    (kept,) = store.home.glob("planner-before-restore-*")
    assert kept.name in answer.err
    kept.rename("kept.sqlite")
    assert (planner("restore kept.sqlite").status, *work_in(store)) == (0, LATER, "later")


def test_the_clock_s_inputs_and_the_lots_times_and_ids_come_back(planner, store):
    problem = plant_with_every_time()
    put_plant(problem, store)
    run_id = store.save_plan(problem, TIMED_PLAN, name="Timed")
    assert planner("backup timed.sqlite").status == 0
    Database(store.home).path.unlink()
    assert planner("restore timed.sqlite").status == 0
    run = as_on_restart(store).get(run_id)
    assert (plant_problem(store), run.problem, run.plan) == (problem, problem, TIMED_PLAN)
    assert [lot.id for lot in run.plan.lots] == [lot.id for lot in TIMED_PLAN.lots]


def release_another(store):
    return store.release(store.save_plan(problem_with_every_rule(), PLAN, name="Later")).version


def test_no_release_or_plant_gets_a_number_that_was_given_out_since(planner, store):
    third = Store(plant=Plants().add("Third"))
    assert planner("backup later.sqlite").status == 0
    assert [release_another(one) for one in (store, store, third)] == [2, 3, 1]
    withdrawal = "Version 1 is released again, and any later one is withdrawn."
    said = planner("restore safe.sqlite").err
    assert f"Second: {withdrawal} The next release will be version 4." in said
    assert "My plant: The next release will be version 1." in said
    assert store.history()[0].subject == f"safe.sqlite. {withdrawal}"
    assert store.released().version == 1
    assert Plants().add("Fourth") > third.plant_id
    assert planner("restore later.sqlite").status == 0
    assert [release_another(one) for one in (store, store, third)] == [4, 5, 2]


def test_where_the_saved_work_is_lost_the_admin_gives_the_last_number(planner, store):
    Database(store.home).path.unlink()
    Plants().all()  # the planner is started once, and makes an empty store
    assert "restore again with --last-version" in planner("restore safe.sqlite").err
    assert planner("restore safe.sqlite --last-version 7").status == 0
    assert release_another(store) == 8


def test_a_backup_on_a_network_share_is_restored_and_left_as_it_is(planner, store, monkeypatch):
    # Windows gives a share's path this address, whose host SQLite refuses.
    monkeypatch.setattr(Path, "as_uri", lambda path: f"file://server/share/{path.name}")
    before = Path("safe.sqlite").read_bytes()
    assert planner("restore safe.sqlite").status == 0
    assert Path("safe.sqlite").read_bytes() == before


def test_a_missing_folder_is_named_and_not_made(planner, store):
    answer = planner("backup missing/safe.sqlite")
    assert f"The folder {Path('missing').absolute()} does not exist" in answer.err
    assert "PLANNER_HOME" not in answer.err
    assert "give a file" in planner("backup missing/").err and not Path("missing").exists()
    assert "This is a folder" in planner("backup .").err


def test_a_backup_from_before_sign_in_does_not_open_the_server(planner, store):
    Plants().set_needs_sign_in(True)
    assert planner("restore safe.sqlite").status == 0
    assert Plants().needs_sign_in()


def test_a_damaged_store_is_restored_and_never_replaces_a_backup(planner, store):
    path, backup = Database(store.home).path, Path("safe.sqlite").read_bytes()
    path.write_bytes(backup[:8192] + bytes(len(backup) - 8192))
    assert planner("backup safe.sqlite").status == 2
    assert Path("safe.sqlite").read_bytes() == backup
    assert planner("restore safe.sqlite").status == 0
    assert work_in(store) == (BACKED_UP, "as backed up")


@pytest.mark.parametrize(
    ("spoil", "message"),
    [
        (lambda whole: b"", "no backup"),
        (lambda whole: b"PK a workbook" * 99, "no backup"),
        (lambda whole: whole[: len(whole) // 2], "damaged"),
        (lambda whole: whole[:60] + (99).to_bytes(4) + whole[64:], "newer version"),
    ],
)
def test_a_file_that_is_no_sound_backup_changes_nothing(planner, store, spoil, message):
    Path("bad").write_bytes(spoil(Path("safe.sqlite").read_bytes()))
    before = Database(store.home).path.read_bytes()
    answer = planner("restore bad")
    assert (answer.status, message in answer.err) == (2, True)
    assert Database(store.home).path.read_bytes() == before


def test_a_backup_overwrites_only_a_backup(planner, store, monkeypatch):
    Path("plant.xlsx").write_bytes(b"a week's work")
    statuses = [planner(f"backup {name}").status for name in ("plant.xlsx", ".", "no/folder")]
    assert (statuses, Path("plant.xlsx").read_bytes()) == ([2, 2, 2], b"a week's work")
    assert planner("backup safe.sqlite").status == 0
    monkeypatch.chdir(store.home)
    assert planner("backup planner.sqlite").status == 2


def test_an_empty_folder_is_not_backed_up_as_if_it_were_the_work(planner):
    assert "PLANNER_HOME" in planner("backup safe.sqlite").err
    assert not Path("safe.sqlite").exists()
