"""Times reading synthetic plants, and refusing files past the limits.

Run from the project's root: python -m benchmarks.reading_speed
"""

import io
import time
import zipfile
from collections.abc import Iterator

import openpyxl

from planner import workbook
from planner.generator import random_plant
from planner.workbook.formats import limits


def _sheet(rows: int, columns: int, first_row: int = 0, first_column: int = 0) -> bytes:
    content = io.BytesIO()
    book = openpyxl.Workbook()
    sheet = book.create_sheet("Demand")
    for row in range(1, rows + 1):
        for column in range(1, columns + 1):
            sheet.cell(first_row + row, first_column + column, row)
    book.save(content)
    return content.getvalue()


def _files() -> Iterator[tuple[str, bytes]]:
    for items, periods in ((104, 13), (300, 104), (limits.MAX_ITEMS + 1, 13)):
        plant = random_plant(0, items=items, syrups=10, periods=periods)
        yield f"{items} items × {periods} periods", workbook.workbook_bytes(plant)
    for count in (5_000, 50_000):
        plant = random_plant(0, items=300, syrups=10, periods=26, lines=12, orders=count)
        yield f"300 × 26, {count:,} orders", workbook.workbook_bytes(plant)
    orders = (f"{n},P{n % 99},C{n % 37},2027-01-{n % 28 + 1:02},{n % 90}\n" for n in range(50_000))
    yield "50,000 order lines, CSV", "".join(["Order,Item,Customer,Date,Qty\n", *orders]).encode()
    yield "one far-away cell", _sheet(1, 1, 1_048_575, 16_383)
    yield "too many cells", _sheet(limits.MAX_CELLS // 100 + 1, 100)
    yield "too many cells, CSV", b"Cola,Week 1,12\n" * (limits.MAX_CELLS // 3 + 1)
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/workbook.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    yield "too large unpacked", packed.getvalue()


def main() -> None:
    load = workbook.load
    for name, content in _files():
        clock, processor = time.perf_counter(), time.process_time()
        reading = load([("plant", content)])
        seconds, busy = time.perf_counter() - clock, time.process_time() - processor
        outcome = "read" if reading.is_readable else reading.faults[0].message
        print(f"{name:26} {seconds:5.2f} s ({busy:.2f} s of processor)  {outcome}")


if __name__ == "__main__":
    main()
