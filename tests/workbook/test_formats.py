"""Every kind of file gives the same problem, or a refusal that names the cause."""

import io
import re
import struct
import tracemalloc
import zipfile
from datetime import datetime
from pathlib import Path

import pytest

from planner import workbook
from planner.workbook.formats import grids_of, limits
from planner.workbook.formats.log import Log
from tests.workbook.files import (
    CLEAN,
    ITEM_HEADER,
    load,
    only_fault,
    plant,
    problem_in,
    text_file,
    text_files,
    told,
    with_part,
    xlsx,
)
from tests.workbook.mutants import packed, record

SAVED = Path(__file__).parent / "saved"


def test_the_clean_form_has_the_values_typed():
    assert CLEAN.demand == ((1200, 300), (0, 450))
    assert CLEAN.changeover_minutes == ((0, 45), (20, 0))
    assert (CLEAN.items[0].minutes_per_unit, CLEAN.items[0].backorder_cost) == (0.05, 3.5)
    assert (CLEAN.syrups[1].min_litres, CLEAN.periods[1].max_tanks) == (1401.4, 6)
    assert load().notices == ()


@pytest.mark.parametrize("separator", ",;\t")
@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp1252"]
)
def test_text_files(separator, encoding):
    assert workbook.read(*text_files(plant(), separator, encoding)) == CLEAN


def test_a_code_page_is_guessed_aloud_and_can_be_chosen():
    sheets = plant("Лимонад яблочный", "Квас хлебный")
    assert workbook.read(*text_files(sheets, ";", "cp1251")).items[0].name == "Лимонад яблочный"
    files = text_files(plant("Čaj", "Limo"), ";", "cp1250")
    reading = workbook.load(files)
    assert told(reading, "Windows-1252", "Èaj")
    choices = {question.key: "Central European (Windows-1250)" for question in reading.questions}
    assert workbook.load(files, choices=choices).problem.items[0].name == "Čaj"


@pytest.mark.parametrize("kind", ["xlsx", "xlsm", "xls", "ods"])
def test_workbooks_saved_by_libreoffice(kind):
    """A formula, a time, dates, a code formatted 000, a merged cell, a comment, a hidden sheet."""
    reading = workbook.load([SAVED / f"plant.{kind}"])
    problem = problem_in(reading)
    assert [item.name for item in problem.items] == ["007", "Limão"]
    assert [item.syrup for item in problem.items] == ["Dark", "Dark"]
    assert (problem.demand, problem.changeover_minutes) == (CLEAN.demand, CLEAN.changeover_minutes)
    assert problem.periods[1].end == datetime(2026, 11, 16)
    assert [(shift.start_minute, shift.end_minute) for shift in problem.shifts] == [(360, 1440)] * 5
    assert told(reading, "Pins", "hidden")


@pytest.mark.parametrize("kind", ["xlsx", "xls", "ods"])
def test_an_error_cell_is_never_a_blank(kind):
    fault = only_fault(workbook.load([xlsx(plant()), SAVED / f"error.{kind}"]))
    assert (fault.sheet, fault.cell) == ("Demand", "C2")
    assert "#N/A" in fault.message


def test_a_formula_with_no_saved_value():
    fault = only_fault(load(Demand=[["Item", "Week 1", "Week 2"], ["Cola", "=1+1", 3]]))
    assert fault.cell == "B2"
    assert "formula with no saved value" in fault.message


def test_a_binary_workbook():
    """Saved by pyxlsbwriter, with a hidden sheet."""
    reading = workbook.load([SAVED / "plant.xlsb"])
    assert problem_in(reading) == CLEAN
    assert told(reading, "Old demand", "hidden")


def test_a_formula_with_a_placeholder_zero():
    source = xlsx({"Demand": [["Item", "Week 1"], ["Cola", "=6*7"]]}, "demand.xlsx")
    source = with_part(
        source, "xl/worksheets/sheet1.xml", lambda xml: re.sub(rb"<v ?/>|<v></v>", b"<v>0</v>", xml)
    )
    assert b"<v>0</v>" in zipfile.ZipFile(io.BytesIO(source[1])).read("xl/worksheets/sheet1.xml")
    fault = only_fault(workbook.load([xlsx(plant()), source]))
    assert "formula with no saved value" in fault.message


def test_a_wrong_dimension_tag_cuts_nothing():
    source = with_part(
        xlsx(plant()), "xl/worksheets/sheet4.xml", lambda xml: xml.replace(b"A1:C3", b"A1:B2")
    )
    assert workbook.read(source) == CLEAN


def test_content_counts_not_the_extension():
    assert workbook.read(xlsx(plant(), "plant.csv")) == CLEAN


def zipped(name, content):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr(name, content)
    return packed.getvalue()


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (b"", "empty"),
        (b"%PDF-1.7 ...", "PDF"),
        (b"\x89PNG\r\n", "picture"),
        (b"<html><table>", "web page"),
        (bytes(range(256)) * 4, "another kind"),
        (xlsx(plant())[1][:900], "damaged"),
        (zipped("word/document.xml", ""), "text document"),
        (zipped("demand.csv", ""), "zip archive"),
        (b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"), "password"),
        (b"Dear all,\nsee you on Monday", "No planning table"),
        (b'Item,Week 1\n"Cola,5\nLemon,6\n', "never closed"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_files_that_cannot_be_read(content, cause):
    reading = workbook.load([("data.xlsx", content)])
    assert not reading.is_readable
    assert only_fault(reading).file == "data.xlsx"
    assert cause in reading.faults[0].message


def test_a_missing_file_and_a_folder(tmp_path):
    faults = workbook.load([tmp_path / "none.xlsx", tmp_path]).faults
    assert [fault.message for fault in faults] == ["There is no such file.", "This is a folder."]


def fault_and_peak(source):
    tracemalloc.start()
    try:
        return only_fault(workbook.load([source])), tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


def test_one_far_away_cell_is_named_and_costs_no_memory():
    source = xlsx(plant(), adjust=lambda book: book["Demand"].cell(1_048_576, 16_384, 1))
    fault, peak = fault_and_peak(source)
    assert (fault.sheet, fault.cell) == ("Demand", "XFD1048576")
    assert peak < 20 * limits.MEGABYTE


def test_a_repeated_ods_cell_is_counted_before_it_is_made():
    def repeated(xml):
        row = b'<table:table-row table:number-rows-repeated="999999">'
        cell = b'<table:table-cell table:number-columns-repeated="999" office:value-type="float" '
        extra = row + cell + b'office:value="1"/></table:table-row></table:table>'
        return xml.replace(b"</table:table>", extra, 1)

    source = with_part(("p.ods", (SAVED / "plant.ods").read_bytes()), "content.xml", repeated)
    assert "filled cells" in only_fault(workbook.load([source])).message


def test_size_limits():
    many_cells = with_part(
        xlsx(plant()),
        "xl/worksheets/sheet1.xml",
        lambda xml: xml.replace(b"</row>", b"<c><v>1</v></c>" * limits.MAX_CELLS + b"</row>", 1),
    )
    for source, cause in (
        (("big.csv", b"1" * (limits.MAX_FILE_BYTES + 1)), "20 MB"),
        (("big.xlsx", zipped("xl/workbook.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))), "Unpacked"),
        (many_cells, "500,000 filled cells"),
    ):
        assert cause in only_fault(workbook.load([source])).message


def test_item_and_period_limits():
    def items(count):
        rows = [[f"Item {n}", None, 1, 0, 1, 1] for n in range(count)]
        return workbook.load([text_file("items.csv", [ITEM_HEADER, *rows])])

    def periods(count):
        rows = [["Item", *(f"Week {n}" for n in range(count))], ["Cola", *[1] * count]]
        return workbook.load([text_file("demand.csv", rows)])

    assert items(limits.MAX_ITEMS).is_readable
    assert "401 items" in only_fault(items(limits.MAX_ITEMS + 1)).message
    assert periods(limits.MAX_PERIODS).is_readable
    assert "401 periods" in only_fault(periods(limits.MAX_PERIODS + 1)).message


@pytest.mark.parametrize("method", [zipfile.ZIP_DEFLATED, zipfile.ZIP_BZIP2])
def test_a_part_that_understates_its_size_is_not_unpacked(method):
    content = bytearray(packed({"mimetype": bytes(10 * limits.MEGABYTE)}, method))
    size_at = content.rindex(b"PK\x01\x02") + 24
    content[size_at : size_at + 4] = (100).to_bytes(4, "little")
    fault, peak = fault_and_peak(("p.ods", bytes(content)))
    assert "damaged" in fault.message
    assert peak < 5 * limits.MEGABYTE


SHEET = "xl/worksheets/sheet1.xml"


def changed(name, part, old, new):
    def change(content):
        assert old in content
        return content.replace(old, new, 1)

    return with_part((name, (SAVED / name).read_bytes()), part, change)


def xlsx_with(xml):
    return changed("plant.xlsx", SHEET, b"</sheetData>", xml + b"</sheetData>")


@pytest.mark.parametrize(
    "xml",
    [
        b"<a>" * 2_000 + b"</a>" * 2_000,
        b'<a b="%b"/>' % (b"c" * 3_000_000),
        b"".join(b"<a%d/>" % n for n in range(11_000)),
    ],
    ids=["deep", "long", "many names"],
)
def test_xml_that_no_spreadsheet_writes(xml):
    assert "damaged" in only_fault(workbook.load([xlsx_with(xml)])).message


def test_a_long_part_is_no_long_tag():
    assert workbook.load([xlsx_with(b"<a>%b</a>" % (b"b" * 3_000_000))]).problem


def test_entities_are_never_expanded():
    entity = b'<!DOCTYPE a [<!ENTITY b "c">]><worksheet'
    source = changed("plant.xlsx", SHEET, b"<worksheet", entity)
    assert "damaged" in only_fault(workbook.load([source])).message


def test_more_styles_than_there_can_be_cells(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 1_000)
    source = changed("plant.xlsx", "xl/styles.xml", b"</cellXfs>", b"<xf/>" * 1_000 + b"</cellXfs>")
    assert "damaged" in only_fault(workbook.load([source])).message


def xlsb_with(records, part="xl/worksheets/sheet1.bin"):
    return with_part(("p.xlsb", (SAVED / "plant.xlsb").read_bytes()), part, lambda b: b + records)


def ods_with(cells, rows=1):
    """The row comes first in the first sheet."""
    row = f'<table:table-row table:number-rows-repeated="{rows}">{cells}</table:table-row>'
    return changed(
        "plant.ods", "content.xml", b"<table:table-row", f"{row}<table:table-row".encode()
    )


def ods_cell(text, columns=1, attributes=""):
    start = f'<table:table-cell table:number-columns-repeated="{columns}" {attributes}>'
    return f"{start}<text:p>{text}</text:p></table:table-cell>"


def first_grid(source):
    return next(grids_of(source, Log()))


def test_impossible_places_counts_and_links_are_damage():
    sheet = b'<sheet name="Again" r:id="rId2"/></sheets>'
    link = struct.pack("<8xI", 4) + "rId1".encode("utf-16-le") + bytes(4)
    for source in (
        ods_with(ods_cell("a", columns=0), rows=2_000_000_000),
        ods_with(ods_cell("", columns=-5) + ods_cell("a"), rows=200_001),
        xlsx_with(b'<row r="-5"><c><v>1</v></c></row>'),
        xlsx_with(b'<row><c t="s"><v>-1</v></c></row>'),
        changed("plant.xlsx", "xl/workbook.xml", b"</sheets>", sheet),
        xlsb_with(record(156, link), "xl/workbook.bin"),
    ):
        assert "damaged" in only_fault(workbook.load([source])).message


def test_repeated_ods_cells_that_show_nothing_are_blank():
    cells = ods_cell("\u200b", columns=2_000) * 1_000
    assert min(first_grid(ods_with(cells, rows=200)).rows) == 201


def test_a_count_of_spaces_in_ods_gives_one():
    cell = ods_cell('a<text:s text:c="2000000000"/>b')
    assert first_grid(ods_with(cell)).rows[1] == {1: "a b"}


def test_sheet_and_text_limits():
    sheets = b"<table:table/>" * limits.MAX_SHEETS + b"<table:named"
    for source, cause, cell in (
        (changed("plant.ods", "content.xml", b"<table:named", sheets), "1,000 sheets", ""),
        (ods_with(ods_cell("a" * 32_768)), "32,767 characters", "A1"),
        (ods_with(ods_cell("a" * 32_767), rows=2_000), "50,000,000 characters", ""),
    ):
        fault = only_fault(workbook.load([source]))
        assert cause in fault.message
        assert fault.cell == cell


def test_merged_ranges_are_limited(monkeypatch):
    monkeypatch.setattr(limits, "MAX_CELLS", 1_000)
    for source in (
        xlsx_with(b'<mergeCell ref="A9:A10"/>' * 1_001),
        xlsb_with(record(176, struct.pack("<4I", 8, 9, 0, 0)) * 1_001),
    ):
        assert "1,000 merged ranges" in only_fault(workbook.load([source])).message


def test_ranges_that_can_hold_no_cell_are_not_kept():
    rows = b'<row r="200000" hidden="1"/><row hidden="1"/>'
    columns = b'<col min="1999" max="4294967295" hidden="1"/>' * 2
    grid = first_grid(xlsx_with(rows + columns + b'<mergeCell ref="F2:E9"/>'))
    assert (grid.hidden_rows, grid.hidden_columns) == ({200_000}, {1_999, 2_000})
    assert (2, 6, 9, 5) not in grid.merged


def formatted_as(value, code):
    def adjust(book):
        book["Items"]["C2"].number_format = code

    return xlsx({"Items": [ITEM_HEADER, ["Cola", None, value, 0, 1, 1]]}, adjust=adjust)


def test_a_format_with_more_thousands_than_a_float_holds():
    source = formatted_as(3, "0" + "," * 200 + '" h"')
    assert first_grid(source).rows[2][3].divisor == 10**300
    assert workbook.load([source]).is_readable


def test_a_format_is_read_only_as_far_as_excel_allows():
    assert first_grid(formatted_as(3, "0" + "[" * 200_000 + "d")).rows[2][3] == 3


def test_names_errors_and_units_are_cut_since_each_fault_repeats_them():
    long, cut = "x" * 1_000, "x" * limits.MAX_LABEL
    error = ods_cell(long, attributes='calcext:value-type="error"')
    amount = ods_cell(f"1{long}", attributes='office:value-type="float" office:value="1"')
    row = first_grid(ods_with(error + amount)).rows[1]
    assert (str(row[1]), row[2].unit) == (f"the error {cut}", cut[1:])
    grid = first_grid(xlsx_with(f'<c r="A9" t="e"><v>{long}</v></c>'.encode()))
    assert str(grid.rows[9][1]) == f"the error {cut}"
    source = changed("plant.ods", "content.xml", b'name="Items"', f'name="{long}"'.encode())
    assert first_grid(source).name == cut


@pytest.mark.parametrize(
    ("value", "shown"), [(0.85, "85%"), (0.85, "%85"), (-0.05, "-5,0 %"), (1, "")]
)
def test_an_ods_percentage_keeps_its_stored_value(value, shown):
    cell = ods_cell(shown, attributes=f'office:value-type="percentage" office:value="{value}"')
    number = first_grid(ods_with(cell)).rows[1][1]
    assert (number, number.unit, number.divisor) == (value, "%", 1)


def test_an_excel_percentage_keeps_its_stored_value():
    style = record(617, bytes(4)) + record(47, struct.pack("<2xH12x", 9))  # the fifth, as 0%
    binary = xlsb_with(record(0, bytes(17)) + record(5, struct.pack("<2Id", 0, 4, 0.85)))
    binary = with_part(binary, "xl/styles.bin", lambda part: part + style)
    old = (SAVED / "plant.xls").read_bytes().replace(b"\x03\x00\x00000", b"\x03\x00\x0000%")
    for source, row, column, value in (
        (formatted_as(0.85, "0%"), 2, 3, 0.85),
        (formatted_as(0.85, "0.0%"), 2, 3, 0.85),
        (binary, 1, 1, 0.85),
        (("p.xls", old), 2, 1, 7),
    ):
        number = first_grid(source).rows[row][column]
        assert (number, number.unit, number.divisor) == (value, "%", 1)
