import hashlib
from dataclasses import replace

import pytest

from planner import workbook
from planner.planning import data, profiles, uploads
from planner.plant_data.cells import VALUE, Address
from planner.plant_data.changes import Change
from planner.runs import ChangeSet, DataConflict
from planner.runs.records import ANSWERS
from planner.runs.store import Store
from planner.ui import page
from planner.workbook.mapping_file import mapping_text
from tests.planning.steps import type_in
from tests.plant import plant_problem, put_plant
from tests.ui.data.test_data_page import CONFIRM, undo_the_upload, upload
from tests.ui.pages import checked, click, confirm, open_page, text_of
from tests.workbook.export_kinds import PLANT
from tests.workbook.files import xlsx


@pytest.fixture(autouse=True)
def plant():
    put_plant(workbook.read(xlsx(PLANT)))


def forecast(*rows, name="forecast 14.csv"):
    rows = rows or ("Tonic,W14,100,Open", "Tonic,W15,900,Done")
    return name, "\n".join(("SKU,Week,Qty,Status", *rows)).encode()


def known():
    return profiles.remembered(Store()).profiles


def pick(app, label, option):
    return checked(next(box for box in app.selectbox if box.label == label).select(option).run())


def button(app, label):
    return next(one for one in app.button if one.label == label)


def test_an_export_is_shown_once_and_the_next_takes_one_click():
    app = upload(forecast())
    assert plant_problem().demand[0] == (500, 700, 400)
    assert "Demand, 1 row with a quantity of 100" in text_of(app)
    assert "Left out: 1 row with 900 of a quantity of 1,000" in text_of(app)
    click(app, CONFIRM)
    assert plant_problem().demand[0] == (100, 0, 0)
    app = upload(forecast("Tonic,W14,200,Open", "Tonic,W15,5,Done", name="forecast 15.csv"))
    assert "Left out: 1 row with 5" in text_of(app)
    click(app, "Take it in")
    assert plant_problem().demand[0] == (200, 0, 0)
    assert [(profile.name, profile.total) for profile in known()] == [("Demand from forecast", 200)]


def test_a_correction_changes_the_total_before_anything_is_saved():
    app = pick(upload(forecast()), "Unit of Qty", "thousands")
    assert "a quantity of 100,000" in text_of(app)
    app = pick(app, "Meaning of Status", "Do not use it")
    assert "2 rows with a quantity of 1,000,000" in text_of(app)
    assert known() == () and plant_problem().demand[0] == (500, 700, 400)


def test_a_new_status_holds_the_upload_until_it_is_decided():
    click(upload(forecast()), CONFIRM)
    app = upload(forecast("Tonic,W14,100,Open", "Tonic,W15,50,Parked"))
    assert button(app, CONFIRM).disabled
    (control,) = (one for one in app.segmented_control if one.value is None)
    click(checked(control.set_value("Count those rows").run()), "Take it in")
    assert plant_problem().demand[0] == (100, 50, 0)


def test_a_total_warning_asks_again():
    click(upload(forecast()), CONFIRM)
    app = upload(forecast("Tonic,W14,100000,Open"))
    assert "against 100 the last time" in text_of(app) and button(app, CONFIRM)


def test_undoing_the_upload_takes_its_profile_along():
    undo_the_upload(click(upload(forecast()), CONFIRM))
    assert known() == ()


def test_a_staged_upload_is_checked_again_once_the_data_changes():
    app = upload(forecast("Bitter,W14,100,Open", "Tonic,W14,5,Open"))
    assert button(app, CONFIRM).disabled
    type_in(Store(), "Items", "Ginger", "Item", "Bitter")
    assert not button(checked(app.run()), CONFIRM).disabled


def test_a_missing_item_is_added_from_the_upload():
    app = upload(forecast("Bitter,W14,100,Open", "Tonic,W14,5,Open"))
    (question,) = (box for box in app.selectbox if box.value is None)
    click(checked(question.select("Add it to Items, like Ginger").run()), CONFIRM)
    assert plant_problem().demand[2] == (100, 0, 0)
    assert not any(topic.startswith("item") for topic in known()[0].answers)


def test_a_profile_is_edited_and_deleted_and_history_has_both():
    click(upload(forecast()), CONFIRM)
    app = open_page(page.DATA, table="Profiles")
    next(box for box in app.selectbox if box.label == "Unit of Qty").select("thousands")
    confirm(click(app, "Save the profile"), "Save the profile", "Save it")
    assert known()[0].answer("unit of Qty") == "thousands"
    app = open_page(page.DATA, table="Profiles")
    confirm(click(app, "Delete this profile"), "Delete this profile", "Delete it")
    deleted, edited, *_ = Store().history()
    assert (known(), deleted.action, edited.action) == (
        (),
        "Deleted the profile",
        "Edited the profile",
    )
    data.save(Store(), data.undoing(Store(), deleted.version))
    assert known()[0].answer("unit of Qty") == "thousands"


def test_a_mapping_file_is_taken_in_and_reads_the_export_beside_it():
    reading = workbook.load([xlsx(PLANT), forecast()], choices={"rows by Status": "Only Done"})
    mapping = mapping_text([reading.file_tables[-1].profile]).encode()
    app = click(upload(("mapping.toml", mapping), forecast()), "Take the profiles in")
    click(app, "Take it in")
    assert plant_problem().demand[0] == (0, 900, 0)


def confirmed(file, choices):
    store = Store()
    keyed = {f"{file[0]}||{topic}": answer for topic, answer in choices.items()}
    return uploads.take_in(store, uploads.upload(store, store.latest(), (file,), keyed))


def test_an_export_under_another_name_gets_a_profile_of_its_own():
    confirmed(forecast(name="north.csv"), {})
    confirmed(forecast(name="south.csv"), {"rows with Status = Done": "Count those rows"})
    answers = [profile.answer("rows with Status = Done") for profile in known()]
    assert answers == ["Leave those rows out", "Count those rows"]


def test_a_profile_that_gets_a_new_name_in_the_form_is_renamed():
    confirmed(forecast(), {})
    confirmed(forecast(), {"profile name": "Weekly", "unit of Qty": "x 2"})
    assert [(profile.name, profile.answer("unit of Qty")) for profile in known()] == [
        ("Weekly", "x 2")
    ]


def test_an_unattended_run_changes_no_answer_and_takes_no_new_column_as_seen():
    confirmed(forecast(), {})
    (before,) = known()
    file = "forecast 15.csv", b"SKU,Week,Qty,Status,Route\nTonic,W14,70,Done,R1"
    choices = {"rows with Status = Done": "Count those rows"}
    reading = workbook.load([xlsx(PLANT), file], choices=choices, profiles=[before])
    profiles.remember(Store(), reading, is_confirmed=False)
    assert [(profile.answers, profile.total) for profile in known()] == [(before.answers, 70)]


def test_a_rename_and_a_colleagues_edit_of_one_profile_both_stay():
    confirmed(forecast(), {})
    (seen,) = known()
    app = open_page(page.DATA, table="Profiles")
    data.save(
        Store(),
        profiles.changing(
            [seen], seen, replace(seen, answers={**seen.answers, "unit of Qty": "x 6"})
        ),
    )
    next(field for field in app.text_input if field.label == "Name").set_value("Weekly")
    click(app, "Save the profile")
    assert "from Demand from forecast to Weekly" in text_of(app)
    data.save(Store(), profiles.changing(known(), seen, replace(seen, name="Weekly")))
    assert [(profile.name, profile.answer("unit of Qty")) for profile in known()] == [
        ("Weekly", "x 6")
    ]


def test_a_mapping_replaces_the_profile_of_the_same_export_whatever_its_name():
    confirmed(forecast(), {})
    data.save(
        Store(), profiles.adding(known(), [replace(known()[0], name="Old", row="")], "m.toml")
    )
    assert [profile.name for profile in known()] == ["Old"]


def test_two_edits_of_one_answer_clash():
    click(upload(forecast()), CONFIRM)
    (seen,) = known()

    def with_unit(unit):
        new = workbook.Profile(name=seen.name, answers={**seen.answers, "unit of Qty": unit})
        return profiles.changing([seen], seen, new)

    data.save(Store(), with_unit("x 6"))
    with pytest.raises(DataConflict):
        data.save(Store(), with_unit("x 24"))


def test_a_confirmation_waits_if_the_profile_has_changed_since_it_was_shown():
    click(upload(forecast()), CONFIRM)
    store, (seen,) = Store(), known()
    staged = uploads.upload(store, store.latest(), (forecast(),))
    new = workbook.Profile(name=seen.name, answers={**seen.answers, "unit of Qty": "x 2"})
    data.save(store, profiles.changing([seen], seen, new))
    assert not uploads.take_in(store, staged).is_in_use


def test_an_answer_from_before_there_were_profiles_moves_into_one():
    key = hashlib.sha256(b"item||,|item Tonik").hexdigest()[:16]
    answer = Change(Address(ANSWERS, key, VALUE), None, "Tonic")
    data.save(Store(), ChangeSet((answer,), document=ANSWERS))
    upload(("demand.csv", b"Item,W14\nTonik,7\nGinger,1\n"))
    assert plant_problem().demand[0] == (7, 0, 0)
    assert (known()[0].answer("item Tonik"), profiles.remembered(Store()).answers) == ("Tonic", {})


def test_what_must_be_settled_comes_first_in_the_form():
    app = upload(forecast("Tonic,W14,100,Q1", "Tonic,W15,900,Q2"))
    meanings = [box.label for box in app.selectbox if box.label.startswith("Meaning of")]
    assert meanings[:2] == ["Meaning of Status", "Meaning of SKU"]


def test_the_plan_page_says_that_an_upload_is_still_waiting():
    app = upload(forecast())
    click(app, "Make a plan")
    assert "not planned: forecast 14.csv" in text_of(app).replace("\\", "")
