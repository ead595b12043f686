"""A small synthetic plant as rows of cells, and ways to save it."""

import csv
import io
import zipfile

import openpyxl

from planner import workbook

ITEM_HEADER = ["Item", "Syrup", "Minutes per unit", "Syrup per unit"]
ITEM_HEADER += ["Holding cost", "Backorder cost"]
PERIOD_HEADER = ["Period", "Capacity minutes", "Max tanks"]
DEMAND = ((1200, 300), (0, 450))
MINUTES = ((0, 45), (20, 0))


def plant(first="Cola", second="Limão", periods=("Week 1", "Week 2"), **changes):
    """Sheets by name. A keyword replaces one, adds one or, with ``None``, removes one."""
    sheets = {
        "Items": [
            ITEM_HEADER,
            [first, "Dark", 0.05, 0.25, 0.5, 3.5],
            [second, "Clear", 1, 2, 3, 4],
        ],
        "Syrups": [["Syrup", "Min litres"], ["Dark", 100], ["Clear", 1401.4]],
        "Periods": [PERIOD_HEADER, [periods[0], 2400, 5], [periods[1], 1200, 6]],
        "Demand": [["Item", *periods], [first, 1200, 300], [second, None, 450]],
        "Changeover times": [["From \\ To", first, second], [first, 0, 45], [second, 20, 0]],
        "Settings": [
            ["Setting", "Value"],
            ["Tank litres", 5000],
            ["Changeover cost per minute", 2],
        ],
    }
    sheets |= {name.replace("_", " "): rows for name, rows in changes.items()}
    return {name: rows for name, rows in sheets.items() if rows is not None}


def xlsx(sheets, name="plant.xlsx", adjust=None):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    if adjust:
        adjust(book)
    content = io.BytesIO()
    book.save(content)
    return name, content.getvalue()


def text_file(name, rows, separator=",", encoding="utf-8"):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(rows)
    return name, text.getvalue().encode(encoding)


def text_files(sheets, separator=",", encoding="utf-8"):
    return [text_file(f"{name}.csv", rows, separator, encoding) for name, rows in sheets.items()]


def with_part(source, part, change):
    """The workbook with one of its XML parts rewritten."""
    content = io.BytesIO()
    with (
        zipfile.ZipFile(io.BytesIO(source[1])) as old,
        zipfile.ZipFile(content, "w", zipfile.ZIP_DEFLATED) as new,
    ):
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if name == part else old.read(name))
    return source[0], content.getvalue()


def load(*arguments, **changes):
    return workbook.load([xlsx(plant(*arguments, **changes))])


def column(table, name):
    return [row[table.columns.index(name)] for row in table.rows]


def problem_in(reading):
    assert reading.faults == ()
    return reading.problem


def read(*arguments, **changes):
    return problem_in(load(*arguments, **changes))


def only_fault(reading):
    assert reading.problem is None
    assert len(reading.faults) == 1, [str(fault) for fault in reading.faults]
    assert reading.faults[0].remedy
    return reading.faults[0]


def told(reading, *words):
    return any(all(word in notice for word in words) for notice in reading.notices)


CLEAN = read()
