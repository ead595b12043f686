"""Releases, experiments, two writers at once, plants and roles."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from planner.core.errors import InputError
from planner.core.result import Result
from planner.runs import ANYONE, AccessDenied, Conflict, Person, Role, queue
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from tests.runs.examples import OPTIONS, PLAN, full_result, problem_with_every_rule

PROBLEM = problem_with_every_rule()


@pytest.fixture(autouse=True)
def no_worker(monkeypatch):
    monkeypatch.setattr(queue, "look_after", lambda database: None)


def person(name, *groups):
    account = f"{name}@example.com"
    return Person(account, account, frozenset({account, *groups}))


def member(name, role, plant=1):
    Plants().set_role(plant, f"{name}@example.com", role)
    return Store(plant=plant, person=person(name))


def save(store, name="Base", **more):
    return store.save_plan(PROBLEM, PLAN, name=name, **more)


def test_each_release_is_a_version_with_its_time_and_planner():
    store = member("planner", Role.PLANNER)
    first, second = save(store, "First"), save(store, "Second")
    assert store.released() is None
    assert [store.release(one).version for one in (first, first, second)] == [1, 1, 2]
    old, new = store.get(first), store.get(second)
    assert (old.release.version, old.is_released, new.is_released) == (1, False, True)
    assert store.released() == new.release
    assert (new.release.who, new.release.time >= new.created) == ("planner@example.com", True)
    assert (store.release(first).version, store.get(first).stamp.version) == (3, 3)
    with pytest.raises(InputError, match="is the released plan"):
        store.delete(first)


def test_only_a_finished_plan_that_is_no_experiment_is_released():
    store = Store()
    no_plan = Result(status="no_plan", method="ts", solver="cbc", seconds=1)
    for run_id, message in (
        (store.submit(PROBLEM, OPTIONS), "still being solved"),
        (store.save_result(PROBLEM, OPTIONS, no_plan), "no plan"),
        (save(store, experiment=True), "experiment"),
        ("unknown", "deleted"),
    ):
        with pytest.raises(InputError, match=message):
            store.release(run_id)
    assert store.released() is None


def test_an_experiments_descendants_are_experiments_until_adopted():
    store = Store()
    trial = save(store, parent_id=save(store), experiment=True)
    child, in_sweep = save(store, parent_id=trial), store.submit(PROBLEM, OPTIONS, group="sweep")
    assert all(store.get(one).is_experiment for one in (child, in_sweep, store.copy(child)))
    store.put_draft("plant", "before")
    store.adopt(child, "after")
    assert [store.get(one).is_experiment for one in (trial, child)] == [True, False]
    assert (store.get_draft("plant"), store.earlier_data()[0][1]) == ("after", "before")


def test_a_stale_write_names_who_came_first_and_changes_nothing():
    first, second = member("first", Role.PLANNER), member("second", Role.PLANNER)
    trial, other = save(second, experiment=True), save(second)
    seen = first.put_draft("plant", "start")
    first.put_draft("plant", "first's", seen)
    first.release(save(first), 0)
    history = first.history()
    for write in (
        lambda: second.put_draft("plant", "second's", seen),
        lambda: second.put_draft("plant", None, seen),
        lambda: second.replace_data("second's", seen),
        lambda: second.adopt(trial, "second's", seen),
        lambda: second.release(other, 0),
    ):
        with pytest.raises(Conflict, match=r"by first@example\.com"):
            write()
    assert (second.get_draft("plant"), second.history()) == ("first's", history)
    assert second.get(trial).is_experiment


def test_a_draft_deleted_and_written_again_is_still_a_later_one():
    store = Store()
    seen = store.put_draft("edits", "one")
    store.delete_draft("edits")
    store.put_draft("edits", "two")
    with pytest.raises(Conflict, match="another window"):
        store.put_draft("edits", "three", seen)


def test_writers_that_race_lose_no_edit():
    def append(letter):
        while True:
            seen = Store().draft("plant")
            with suppress(Conflict):
                return Store().put_draft("plant", (seen.text or "") + letter, seen.revision)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append, "abcdefghijkl"))
    assert "".join(sorted(Store().get_draft("plant"))) == "abcdefghijkl"


def test_the_history_says_who_did_what():
    store = member("planner", Role.PLANNER)
    run, spare = save(store, "Trial", experiment=True), save(store, "Spare")
    store.replace_data("data", source="demand.xlsx")
    store.adopt(run, "other data")
    store.release(run)
    store.delete(spare)
    store.restore(spare)
    assert [(e.action, e.subject) for e in store.history() if e.who == "planner@example.com"] == [
        ("Restored", "Spare"),
        ("Deleted", "Spare"),
        ("Released", "Version 1: Trial"),
        ("Adopted", "Trial"),
        ("Uploaded", "demand.xlsx"),
    ]


def every_call(store, run_id):
    """By name. A new method of the store is covered, or fails here for want of an argument."""
    known = {"run_id": run_id, "problem": PROBLEM, "plan": PLAN, "options": OPTIONS}
    known |= {"result": full_result(), "key": "plant", "text": "changed", "name": "changed"}
    for name, method in inspect.getmembers(store, inspect.ismethod):
        if not name.startswith("_"):
            needed = [
                p.name
                for p in inspect.signature(method).parameters.values()
                if p.default is p.empty
            ]
            yield name, lambda m=method, needed=needed: m(**{key: known[key] for key in needed})


def allowed(store, run_id):
    names = set()
    for name, call in every_call(store, run_id):
        with suppress(AccessDenied):
            call()
            names.add(name)
    return names


def test_a_viewer_gets_the_released_run_and_nothing_else_and_a_stranger_nothing():
    owner, viewer = Store(), member("viewer", Role.VIEWER)
    earlier, released, unreleased = (save(owner) for _ in range(3))
    owner.release(earlier)
    owner.release(released)
    assert allowed(viewer, released) == {"get", "released"}
    for run_id in (earlier, unreleased, "unknown"):
        assert allowed(viewer, run_id) == {"released"}
    assert allowed(Store(person=person("stranger")), released) == set()
    Plants().remove_member(1, "viewer@example.com")
    assert allowed(viewer, released) == set()


def test_a_planner_cannot_see_or_touch_another_plants_work():
    owner, outsider = Store(), member("planner", Role.ADMIN, Plants().add("Other"))
    ids = save(owner), save(owner), owner.submit(PROBLEM, OPTIONS)
    owner.release(ids[0])
    owner.delete(ids[1])
    owner.put_draft("plant", "secret")
    before = owner.summaries(), owner.deleted(), owner.history(), owner.draft("plant")
    assert (outsider.summaries(), outsider.deleted(), outsider.released()) == ([], [], None)
    assert (outsider.get_draft("plant"), outsider.get(ids[0])) == (None, None)
    for run_id in ids:
        for _, call in every_call(outsider, run_id):
            with suppress(InputError):
                call()
    assert (owner.summaries(), owner.deleted(), owner.history(), owner.draft("plant")) == before
    assert allowed(Store(plant=1, person=outsider.person), ids[0]) == set()


def test_the_highest_role_of_a_person_and_their_groups_counts():
    Plants().set_role(1, " Planner@Example.com ", Role.VIEWER)
    Plants().set_role(1, "Group: Planning", Role.PLANNER)
    roles = [
        [plant.role for plant in Plants(person=who).all()]
        for who in (person("planner"), person("planner", "group:Planning"), person("x", "Planning"))
    ]
    assert roles == [[Role.VIEWER], [Role.PLANNER], []]


@pytest.mark.parametrize(
    "who",
    [
        "",
        "planners",
        "*@b.c",
        "a@b, c@d",
        "A <a@b>; C <c@d>",
        "group:",
        "x:a@b",
        "a@b..c",
        "mailto:a@b?cc=c",
        "id:7.",
    ],
)
def test_a_role_goes_to_one_person_or_group(who):
    with pytest.raises(InputError, match=r"Give one e-mail address|Leave the full stop out"):
        Plants().set_role(1, who, Role.VIEWER)


@pytest.mark.parametrize(
    ("copied", "meant"),
    [
        ("line.1@\u2060example.com", "line.1@example.com"),
        ("Line.1@Example.com.", "line.1@example.com"),
        ("\u202aline.1@example.com\u202c\xa0", "line.1@example.com"),
        ('"Line, One" <line.1@example.com>;', "line.1@example.com"),
        ("[line.1@example.com]!", "line.1@example.com"),
        ("«line.1@example.com»。", "line.1@example.com"),
        ("group:برنامه\u200cریزی", "group:برنامه\u200cریزی"),
        ("mailto:line.1@example.com", "line.1@example.com"),
        ("'o'line+1@example.com'", "o'line+1@example.com"),
        ("id:\u2060Ab-\u2060-9", "id:Ab--9"),
        ("Group: Drinks Inc.", "group:Drinks Inc."),
    ],
)
def test_what_comes_along_with_a_copied_name_is_left_out(copied, meant):
    Plants().set_role(1, copied, Role.VIEWER)
    assert Plants().members(1) == {meant: Role.VIEWER}


def test_only_its_admins_manage_a_plant_and_none_locks_themselves_out():
    admin = Plants(person=member("admin", Role.ADMIN).person)
    planner = Plants(person=member("planner", Role.PLANNER).person)
    foreign, own = Plants().add("Foreign"), admin.add("Own")
    assert [(p.id, p.role) for p in admin.all()] == [(1, Role.ADMIN), (own, Role.ADMIN)]
    for plants, plant in ((planner, 1), (admin, foreign)):
        for deed, *arguments in (
            (plants.members,),
            (plants.rename, "Mine"),
            (plants.set_closed, True),
            (plants.remove_member, "planner@example.com"),
            (plants.set_role, "planner@example.com", Role.ADMIN),
        ):
            with pytest.raises(AccessDenied):
                deed(plant, *arguments)
    with pytest.raises(AccessDenied):
        planner.add("Mine")
    with pytest.raises(InputError, match="your own admin role"):
        admin.set_role(1, "admin@example.com", Role.VIEWER)
    with pytest.raises(InputError, match="already"):
        admin.add("own")
    assert admin.members(1)["admin@example.com"] is Role.ADMIN


def test_a_closed_plant_is_out_of_reach_and_keeps_its_work():
    plants, run_id = Plants(), save(Store())
    with pytest.raises(InputError, match="only open plant"):
        plants.set_closed(1, True)
    other = plants.add("Other")
    plants.set_closed(1, True)
    assert (allowed(Store(plant=1), run_id), Store().plant_id) == (set(), other)
    with pytest.raises(AccessDenied, match="This plant is closed"):
        Store(plant=1).released()
    plants.set_closed(1, False)
    assert Store(plant="my PLANT").get(run_id).name == "Base"
    with pytest.raises(InputError, match="Choose one of: My plant, Other"):
        Store(plant="Third").summaries()


def test_a_store_that_has_had_sign_in_is_closed_to_a_server_without():
    store = Store(plant=1, person=ANYONE)
    run_id = save(store)
    Plants().set_needs_sign_in(True)
    assert allowed(store, run_id) == set()
    with pytest.raises(AccessDenied):
        Plants(person=ANYONE).set_needs_sign_in(False)
