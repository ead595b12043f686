"""Releases, experiments, two writers at once, plants and roles."""

import inspect
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import replace

import pytest

from planner.core.errors import InputError
from planner.core.result import Result
from planner.planning import data, own_plans, releases
from planner.plant_data.changes import changes_between
from planner.plant_data.tables import problem_in, with_problem
from planner.runs import (
    ANYONE,
    AccessDenied,
    ChangeSet,
    Conflict,
    DataConflict,
    EventFilter,
    Person,
    Role,
    Version,
    queue,
)
from planner.runs.plant_admin import Plants
from planner.runs.records import RESEARCH_ONLY, UPLOADED, Origin
from planner.runs.store import Store
from tests.planning.steps import release, type_in
from tests.plant import plant_problem, put_plant
from tests.runs.examples import OPTIONS, PLAN, full_result, problem_with_every_rule
from tests.stored import earlier_problems

PROBLEM = problem_with_every_rule()
VARIANT = replace(PROBLEM, tank_litres=900)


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


def save_trial(store, name="Trial"):
    return store.save_plan(VARIANT, PLAN, name=name, parent_id=save(store), experiment=True)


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


def test_only_a_finished_plan_that_is_meant_for_the_plant_is_released():
    store = Store()
    no_plan = Result(status="no_plan", method="ts", solver="cbc", seconds=1)
    research = store.submit(PROBLEM, OPTIONS, tags={RESEARCH_ONLY: "without cleaning"})
    for run_id, message in (
        (store.submit(PROBLEM, OPTIONS), "still being solved"),
        (store.save_result(PROBLEM, OPTIONS, no_plan), "no plan"),
        (save(store, parent_id=research), "made without cleaning"),
        ("unknown", "deleted"),
    ):
        with pytest.raises(InputError, match=message):
            store.release(run_id)
    assert store.released() is None


def test_an_experiments_descendants_are_experiments_until_released():
    store = Store()
    put_plant(PROBLEM)
    trial = save_trial(store)
    child = store.save_plan(VARIANT, PLAN, name="Child", parent_id=trial)
    in_sweep = store.submit(PROBLEM, OPTIONS, group="sweep")
    assert all(store.get(one).is_experiment for one in (child, in_sweep, store.copy(child)))
    release(store, store.get(child))
    assert [store.get(one).is_experiment for one in (trial, child)] == [True, False]
    assert (plant_problem(), earlier_problems()) == (VARIANT, [PROBLEM])


def test_a_stale_write_names_who_came_first_and_changes_nothing():
    first, second = member("first", Role.PLANNER), member("second", Role.PLANNER)
    start, seen = put_plant(PROBLEM), first.put_draft("edits", "start")
    trial, other = own_plans.own_plan(second, second.get(save_trial(second))), save(second)
    blank = data.blank_in_place(second)
    first.put_draft("edits", "first's", seen)
    type_in(first, "Settings", "Tank litres", "Value", "800")
    first.release(save(first), 0)
    before = first.history(), first.summaries(), first.latest().id
    for write in (
        lambda: second.put_draft("edits", "second's", seen),
        lambda: second.put_draft("edits", None, seen),
        lambda: second.release(other, 0),
        lambda: releases.release(second, trial, 0),
    ):
        with pytest.raises(Conflict, match=r"by first@example\.com"):
            write()
    for write in (
        lambda: type_in(second, "Settings", "Tank litres", "Value", "700", seen=start),
        lambda: data.save(second, blank),
        lambda: releases.release(second, trial, 1),
    ):
        with pytest.raises(DataConflict) as raised:
            write()
        (clash,) = raised.value.clashes
        assert clash.theirs == "800" and clash.by.startswith("by first@example.com on ")
    assert (second.history(), second.summaries(), second.latest().id) == before
    assert (second.draft("edits").text, second.get(trial.run.id).is_experiment) == ("first's", True)


def test_a_draft_deleted_and_written_again_is_still_a_later_one():
    store = Store()
    seen = store.put_draft("edits", "one")
    store.put_draft("edits", None)
    store.put_draft("edits", "two")
    with pytest.raises(Conflict, match="This plan was edited on "):
        store.put_draft("edits", "three", seen)


def test_writers_that_race_lose_no_edit():
    def append(letter):
        while True:
            seen = Store().draft("edits")
            with suppress(Conflict):
                return Store().put_draft("edits", (seen.text or "") + letter, seen.revision)

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append, "abcdefghijkl"))
    assert "".join(sorted(Store().draft("edits").text)) == "abcdefghijkl"


def test_writers_that_race_for_one_cell_lose_no_edit():
    def append(letter):
        while True:
            seen = Store().latest()
            text = problem_in(seen.data)[0].unit + letter
            with suppress(DataConflict):
                return type_in(Store(), "Settings", "Unit", "Value", text, seen)

    put_plant(replace(PROBLEM, unit="a"))
    with ThreadPoolExecutor(4) as pool:
        list(pool.map(append, "bcdefghijkl"))
    assert "".join(sorted(plant_problem().unit)) == "abcdefghijkl"


def test_the_history_says_who_did_what():
    store = member("planner", Role.PLANNER)
    run, spare = save_trial(store), save(store, "Spare")
    put_plant(PROBLEM, store)
    release(store, store.get(run))
    store.delete(spare)
    store.restore(spare)
    assert [(e.action, e.subject) for e in store.history() if e.who == "planner@example.com"] == [
        ("Restored", "Spare"),
        ("Deleted", "Spare"),
        ("Released", "Version 1: Trial"),
        ("Changed the data by releasing", "Trial"),
        ("Uploaded", "plant.xlsx"),
    ]


def every_call(store, run_id, version):
    """By name. A new method of the store is covered, or fails here for want of an argument."""
    known = {"run_id": run_id, "problem": PROBLEM, "plan": PLAN, "options": OPTIONS}
    known |= {"result": full_result(), "key": "edits", "text": "changed", "name": "changed"}
    variant = with_problem(version.data, VARIANT)
    known |= {"version": version.id, "parent": version, "data": variant, "based_on": None}
    known |= {"change_set": ChangeSet(changes_between(version.data, variant), UPLOADED)}
    known |= {"origin": Origin(version.id, version.id), "action": "Changed", "made": version}
    for name, method in inspect.getmembers(store, inspect.ismethod):
        if not name.startswith("_"):
            needed = [
                p.name
                for p in inspect.signature(method).parameters.values()
                if p.default is p.empty and p.kind not in (p.VAR_POSITIONAL, p.VAR_KEYWORD)
            ]
            yield name, lambda m=method, needed=needed: m(**{key: known[key] for key in needed})


@pytest.fixture
def version():
    return put_plant(PROBLEM)


def allowed(store, run_id, version):
    names = set()
    for name, call in every_call(store, run_id, version):
        with suppress(AccessDenied):
            call()
            names.add(name)
    return names


def test_a_viewer_gets_only_the_released_run_and_the_orders_and_a_stranger_nothing(version):
    owner, viewer = Store(), member("viewer", Role.VIEWER)
    earlier, released, unreleased = (save(owner) for _ in range(3))
    owner.release(earlier)
    owner.release(released)
    assert allowed(viewer, released, version) == {"get", "existing", "released", "latest_orders"}
    for run_id in (earlier, unreleased, "unknown"):
        assert allowed(viewer, run_id, version) == {"released", "latest_orders"}
    assert allowed(Store(person=person("stranger")), released, version) == set()
    Plants().remove_member(1, "viewer@example.com")
    assert allowed(viewer, released, version) == set()


def test_a_planner_cannot_see_or_touch_another_plants_work(version):
    owner, outsider = Store(), member("planner", Role.ADMIN, Plants().add("Other"))
    tried = Origin(version.id, owner.branch(version, with_problem(version.data, VARIANT)).id)
    base = save(owner, origin=tried)
    ids = base, save(owner), owner.submit(PROBLEM, OPTIONS, parent_id=base, experiment=True)
    owner.release(ids[0])
    owner.delete(ids[1])
    owner.put_draft("edits", "secret")

    def work():
        runs = owner.summaries(), owner.deleted(), owner.released(), owner.pending_steps(tried)
        return runs, owner.history(), owner.draft("edits"), owner.parts_of(owner.latest().id)

    before = work()
    assert (outsider.summaries(), outsider.deleted(), outsider.released()) == ([], [], None)
    assert (outsider.draft("edits").text, outsider.get(ids[0])) == (None, None)
    assert (outsider.latest(), outsider.history(EventFilter(version=version.id))) == (Version(), [])
    assert (owner.first_own_ancestor(ids[2]).id, outsider.first_own_ancestor(ids[2])) == (
        base,
        None,
    )
    for call in (
        lambda: outsider.pending_steps(tried),
        lambda: outsider.latest("what-if", start=version.id),
        lambda: outsider.apply(ChangeSet((), UPLOADED, start=version.id)),
        lambda: outsider.mark_as_applied(tried, None),
    ):
        with pytest.raises(InputError, match="not in the history"):
            call()
    for run_id in ids:
        refused = set()
        for name, call in every_call(outsider, run_id, version):
            try:
                call()
            except InputError:
                refused.add(name)
        assert refused >= {"version", "parent_of", "changes_of", "parts_of", "is_undone"}
        assert refused >= {"existing", "copy", "rename", "restore", "release", "set_origin"}
    assert (work(), plant_problem(owner)) == (before, PROBLEM)
    assert allowed(Store(plant=1, person=outsider.person), ids[0], version) == set()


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


def test_a_closed_plant_is_out_of_reach_and_keeps_its_work(version):
    plants, run_id = Plants(), save(Store())
    with pytest.raises(InputError, match="only open plant"):
        plants.set_closed(1, True)
    other = plants.add("Other")
    plants.set_closed(1, True)
    assert (allowed(Store(plant=1), run_id, version), Store().plant_id) == (set(), other)
    with pytest.raises(AccessDenied, match="This plant is closed"):
        Store(plant=1).released()
    plants.set_closed(1, False)
    assert Store(plant="my PLANT").get(run_id).name == "Base"
    with pytest.raises(InputError, match="Choose one of: My plant, Other"):
        Store(plant="Third").summaries()


def test_a_store_that_has_had_sign_in_is_closed_to_a_server_without(version):
    store = Store(plant=1, person=ANYONE)
    run_id = save(store)
    Plants().set_needs_sign_in(True)
    assert allowed(store, run_id, version) == set()
    with pytest.raises(AccessDenied):
        Plants(person=ANYONE).set_needs_sign_in(False)
