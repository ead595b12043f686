"""An order export that the planner has never seen, from the upload to the plant's data."""

from planner import workbook
from tests.workbook.export_kinds import ORDER_LINES, PLANT, april
from tests.workbook.files import text_file, xlsx

HEADER = ["Zlecenie", "Towar", "Termin", "Szt.", "Etap", "<b>Uwagi</b>"]


def test_an_unknown_export_is_corrected_once_and_then_takes_one_click(dashboard, server, tmp_path):
    def export(name, closed):
        rows = [[*line, "Otwarte", None] for line in ORDER_LINES]
        rows.append(["A-090", "Tonic", april(6), closed, "Zamknięte", "**x**"])
        (tmp_path / name).write_bytes(text_file(name, [HEADER, *rows], ";")[1])
        return tmp_path / name

    def decide(value, fate):
        control = dashboard.page.get_by_test_id("stButtonGroup").filter(has_text=value)
        control.get_by_text(fate, exact=True).click()
        dashboard.wait_until_idle()

    server.put_plant(workbook.read(xlsx(PLANT)))
    dashboard.open("Data")
    dashboard.upload(export("eksport 1.csv", 3000))
    dashboard.see("Orders, 6 rows with a quantity of 5,200")
    dashboard.see("<b>Uwagi</b>")
    decide("Otwarte", "Count")
    decide("Zamknięte", "Leave out")
    dashboard.see("Orders, 5 rows with a quantity of 2,200")
    dashboard.click("Confirm and take it in")
    dashboard.see("Read eksport 1.csv")
    dashboard.upload(export("eksport 2.csv", 40))
    dashboard.see("Left out: 1 row with 40")
    dashboard.click("Take it in")
    dashboard.click("Profiles")
    assert '"Etap = Zamknięte"' in dashboard.download("Download the mapping").read_text("utf-8")
