from pathlib import Path

import pytest

from planner.planning import uploads
from planner.runs.database import Database, default_home
from planner.runs.store import Store
from tests.workbook.export_kinds import PLANT
from tests.workbook.files import xlsx

EXPORT = "Item,Week,Qty,Status,Route\nTonic,W14,100,Open,R1\nTonic,W15,900,Done,R2\n"
FILES = "plant.xlsx demand.csv"


@pytest.fixture(autouse=True)
def files(planner):
    Path("plant.xlsx").write_bytes(xlsx(PLANT)[1])
    Path("demand.csv").write_text(EXPORT)


def test_a_refusal_names_the_cause_and_the_answer_that_settles_it(planner):
    refused = planner(f"check {FILES}")
    assert refused.status == 2
    assert "cell D1" in refused.err and '--answer "rows by Status=Leave those out"' in refused.err


def test_the_mapping_of_refused_files_is_completed_by_hand_and_then_reads_them(planner):
    assert planner(f"check {FILES} --save-mapping map.txt").status == 2
    assert "'Status = Done' has ''" in planner(f"check {FILES} --mapping map.txt").err
    text = Path("map.txt").read_text().replace('Done" = ""', 'Done" = "Leave those rows out"')
    Path("map.txt").write_text(text.replace('Open" = ""', 'Open" = "Count those rows"'))
    answer = planner(f"solve {FILES} --mapping map.txt --strict --json --no-save --time-limit 5")
    assert [lot["quantity"] for lot in answer.json["lots"]] == [100]
    assert "1 row with 900 of a quantity of 1,000" in answer.err


def test_strict_refuses_a_column_that_would_otherwise_get_a_notice(planner):
    command = f"check {FILES} --answer 'rows by Status=Leave'"
    assert planner(command).status == 0
    refused = planner(f"{command} --strict")
    assert refused.status == 2 and "the column 'Route'" in refused.err


def test_no_other_file_is_replaced_by_a_mapping(planner):
    assert planner(f"check {FILES} --save-mapping demand.csv").status == 2
    assert Path("demand.csv").read_text() == EXPORT


def test_a_mapping_that_was_edited_is_not_replaced(planner):
    command = "check plant.xlsx --save-mapping map.toml"
    assert [planner(command).status for _ in range(2)] == [0, 0]
    Path("map.toml").write_text(edited := Path("map.toml").read_text().replace("Items from", "My"))
    assert (planner(command).status, Path("map.toml").read_text()) == (2, edited)
    assert planner(f"{command} --mapping map.toml").status == 0


def test_a_total_far_from_the_mappings_is_told(planner):
    planner(f"check {FILES} --answer 'rows by Status=Leave' --save-mapping map.toml")
    Path("demand.csv").write_text(EXPORT.replace("100", "1"))
    assert "The total is 1, against 100" in planner(f"check {FILES} --mapping map.toml").err


def test_a_missing_mapping_is_named(planner):
    assert "nothing.toml" in planner(f"check {FILES} --mapping nothing.toml").err


def test_a_profile_from_the_dashboard_is_used(planner):
    assert planner("check plant.xlsx").status == 0
    assert not Database(default_home()).path.exists()
    store = Store()
    files = (xlsx(PLANT), ("demand.csv", EXPORT.encode()))
    assert uploads.take_in(store, uploads.upload(store, store.latest(), files)).is_in_use
    answer = planner(f"check {FILES}")
    assert answer.status == 0 and "Read with the profile" in answer.err
