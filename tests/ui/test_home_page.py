"""Home, and what the pages share: the released plan, experiments and two windows."""

import re
from datetime import datetime, timedelta

import pytest

from planner.core.problem import Line
from planner.runs.backups import back_up, restore
from planner.runs.database import Database
from planner.runs.plant_admin import Plants
from planner.runs.store import Store
from planner.ui import state
from planner.ui.menu import HISTORY, PLAN, PLANTS
from tests.builders import make_plan, make_problem
from tests.plant import plant_problem, put_plant
from tests.stored import as_on_restart, earlier_problems
from tests.ui.pages import checked, click, confirm, open_page, saved_run, text_of

LOTS = make_plan(("W1", "A", 60), ("W2", "B", 120))


def dated(days_ago, demand=((60, 0), (0, 120))):
    start = datetime.now().replace(hour=0, minute=0, second=0, microsecond=0)
    edges = [start + timedelta(days=7 * week - days_ago) for week in range(3)]
    periods = {f"W{t + 1}": {"start": edges[t], "end": edges[t + 1]} for t in range(2)}
    return make_problem(demand, periods=periods)


def release(problem, plan=LOTS):
    put_plant(problem)
    return Store().release(Store().save_plan(problem, plan, name="The plan")).run_id


@pytest.mark.parametrize(
    ("days_ago", "shown", "hidden", "advice"),
    [
        (-3, "| A | 60 |", "| B |", "When W1 ends"),
        (10, "| :gray[B] | :gray[120] |", "| A |", "W1 has ended"),
        (20, "last period has ended", "| A |", "W1 has ended"),
    ],
)
def test_home_opens_on_the_week_that_today_is_in(days_ago, shown, hidden, advice):
    release(dated(days_ago))
    text = text_of(open_page())
    assert shown in text and advice in text and hidden not in text
    assert "Nothing is late" in text


def test_it_names_what_is_late():
    release(dated(0, ((70, 0), (120, 0))))
    text = text_of(open_page())
    assert "2 items late" in text
    assert "B: up to 120 units from W1, caught up in W2" in text
    assert "A: up to 10 units from W1, 10 still owed at the end" in text


def test_each_line_has_its_lots():
    problem = make_problem([[60], [120]], lines=(Line(name="Cans"), Line(name="P|T")))
    release(problem, make_plan(("W1", "A", 60, "Cans"), ("W1", "B", 120, "P|T")))
    cans, pet = (m.value for m in open_page().markdown if "| Item |" in m.value)
    assert cans.startswith("**Cans**") and cans.endswith("| A | 60 |")
    assert pet.startswith(r"**P\|T**") and pet.endswith("| B | 120 |")


def test_names_that_no_font_can_print_get_the_pack_as_excel(no_system_fonts):
    release(make_problem([[60, 0], [0, 120]], unit="箱"), LOTS)
    (pack,) = (one for one in open_page().get("download_button") if one.label == "Print pack")
    assert "They come as Excel" in pack.proto.help and "no font for 箱" in pack.proto.help


def test_the_next_step_follows_the_data_and_the_runs_but_no_experiment():
    released = release(dated(0))
    changed = dated(0, ((50, 0), (0, 120)))
    Store().save_plan(changed, LOTS, name="Trial", parent_id=released, experiment=True)
    assert "Print the pack" in text_of(open_page())
    assert open_page(PLAN).query_params["run"] in (released, [released])
    put_plant(changed)
    assert "The data has changed" in text_of(open_page())
    Store().save_plan(changed, LOTS, name="Newer")
    text = text_of(open_page())
    assert "**Newer** is not released yet" in text and "**The plan** · Version 1" in text


def test_releasing_an_experiment_puts_its_changes_into_the_data():
    base, changed = release(dated(0)), dated(0, ((50, 0), (0, 120)))
    trial = Store().save_plan(changed, LOTS, name="Trial", parent_id=base, experiment=True)
    app = click(open_page(PLAN, run=trial), "Release this plan")
    assert "Demand: A in W1 from 60 to 50." in text_of(app)
    confirm(app, "Release this plan", "Release")
    assert Store().released().version == 2
    assert (plant_problem(), state.base_run().id) == (changed, trial)
    assert earlier_problems() == [dated(0)]


def test_a_release_that_another_window_made_meanwhile_is_not_replaced_unawares():
    mine, theirs = saved_run("Mine"), saved_run("Theirs")
    app = open_page(PLAN, run=mine)
    Store().release(theirs)
    shown = text_of(click(app, "Release this plan"))
    assert re.search(r"Version 1 was released on .*, so your plan was not", shown)
    assert Store().released().run_id == theirs
    click(app, "Release this plan")
    assert Store().released().run_id == mine


def test_a_sample_does_not_replace_data_that_the_window_has_not_seen():
    app = open_page()
    put_plant(dated(0))
    assert "takes the place of your plant's data" in text_of(click(app, "Try the sample plant"))
    assert plant_problem() == dated(0)


def test_a_damaged_run_and_damaged_data_are_named_and_home_still_opens():
    run_id = release(dated(0))
    with Database(Store().home).transaction(write=True) as connection:
        connection.execute("UPDATE runs SET created = 'x'")
        connection.execute("UPDATE versions SET changes = x'7b'")
    as_on_restart(Store())
    app = open_page()
    assert "'The plan' is damaged" in text_of(app) and "1 thing left to fix" in text_of(app)
    assert "damaged" not in text_of(click(app, "Delete it"))
    assert Store().get(run_id) is None


def test_a_deleted_run_is_restored_from_the_history():
    run_id = saved_run()
    Store().delete(run_id)
    app = click(open_page(HISTORY), "Restore")
    assert app.dataframe[0].value["Did"].tolist() == ["Restored", "Deleted"]
    assert Store().get(run_id).name == "Base"


def test_a_second_plant_starts_empty_and_nothing_typed_follows_there():
    release(dated(0))
    app = open_page(PLANTS)
    app.text_input("new-plant-0").set_value("North")
    click(app, "Add the plant")
    north = Plants().all()[1]
    app = open_page()
    app.session_state["staged"] = "for the first plant"
    app.query_params["plant"] = str(north.id)
    text = text_of(checked(app.run()))
    assert "North" in text and "The plan" not in text
    assert "staged" not in app.session_state


def test_home_says_which_versions_a_restored_backup_has_withdrawn(planner_home, tmp_path):
    release(dated(0))
    back_up(planner_home, tmp_path / "safe.sqlite")
    release(dated(0))
    assert "withdrawn" not in text_of(open_page())
    restore(planner_home, tmp_path / "safe.sqlite")
    assert "Every version after 1, up to 2, is withdrawn" in text_of(open_page())
