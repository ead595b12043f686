"""Seeded properties: what is written reads back the same, and damage never crashes the reader."""

import math
import random
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from pathlib import Path

import pytest

from planner import workbook
from planner.core.errors import InputError
from planner.core.problem import ChangeoverRule, Downtime, Item, Period, Pin, Problem, Shift, Syrup
from planner.plant_data.tables import tables_of
from planner.workbook.formats.grid import Grid, Origin, error_value
from planner.workbook.problem_rows import tables_in_use
from tests.plant_data.test_edits import data_of
from tests.stored import through_the_store
from tests.workbook.files import with_part
from tests.workbook.text_export import problem_csv_files

NAMES = ["NA", "007", "7", "Limão", "=1+1", "A, B; C", 'The "Big"', "1.200", "Cola (2 L)", "茶"]
NAMES += ["Total Zero", "x", "-5", "Week", "Note: new", "h", "Product"]
PERIOD_NAMES = [["1", "2", "3"], ["Week 9", "Week 10", "Easter"], ["2/11/2026", "3/11/2026", "P3"]]


def random_problem(seed):
    draw = random.Random(seed)

    def number(most=2000):
        return round(draw.uniform(0, most), draw.choice([0, 1, 3, 17]))

    def maybe(value, otherwise=None):
        return draw.choice([value, otherwise])

    def matrix():
        return tuple(
            tuple(0 if a == b else maybe(number(), math.inf) for b in names) for a in names
        )

    names = draw.sample(NAMES, draw.randint(1, 5))
    syrups = tuple(Syrup(name=name, min_litres=number()) for name in draw.sample(NAMES, 2))
    items = tuple(
        Item(
            name=name,
            syrup=(syrup := maybe(draw.choice(syrups).name)),
            syrup_per_unit=number(3) if syrup else 0,
            attributes=(("Pack", draw.choice(NAMES)),),
            **dict.fromkeys(("minutes_per_unit", "holding_cost"), number(2)),
            **{field: number() for field in ("backorder_cost", "initial_stock", "safety_cost")},
        )
        for name in names
    )
    has_calendar, periods = maybe(True), []
    start = datetime(2026, 11, 2, maybe(6, 0))
    for name in draw.choice(PERIOD_NAMES)[: draw.randint(1, 3)]:
        end = start + timedelta(days=draw.choice([1, 5, 7, 8]), hours=draw.choice([0, 0, 18]))
        limits = {"start": start, "end": end} if has_calendar else {"capacity_minutes": number()}
        periods.append(Period(name=name, max_tanks=3, max_lots=maybe(0), **limits))
        start = end + timedelta(days=maybe(2, 0))
    calendar = {
        "shifts": (
            Shift(weekday=draw.randrange(7), start_minute=390, end_minute=maybe(1440, 120)),
        ),
        "downtime": (
            Downtime(start=periods[0].start or start, end=start, reason=maybe("Wash", "")),
        ),
    }
    rule = ChangeoverRule(attribute="Pack", from_value="*", to_value="*", minutes=number())
    rules = maybe((rule,), ())
    return Problem(
        items=items,
        syrups=syrups,
        periods=tuple(periods),
        demand=tuple(tuple(number() for _ in periods) for _ in names),
        tank_litres=2000 + number(),
        changeover_minutes=maybe(matrix()) if rules else matrix(),
        changeover_costs=maybe(matrix()),
        changeover_rules=rules,
        changeover_cost_per_minute=number(9),
        combine_changeovers=maybe("max", "sum"),
        carry_over=maybe(True, False),
        initial_item=maybe(names[0]),
        pins=maybe((Pin(period=periods[0].name, item=names[0], quantity=maybe(number())),), ()),
        currency=maybe("R$", ""),
        **calendar if has_calendar else {},
    )


@pytest.mark.parametrize("seed", range(25))
def test_write_then_read_gives_the_same_problem(seed):
    problem = random_problem(seed)
    reading = workbook.load([("plant.xlsx", workbook.workbook_bytes(problem))])
    assert (reading.faults, reading.problem) == ((), problem)
    assert workbook.read(*problem_csv_files(problem).items()) == problem
    assert workbook.problem_of(tables_of(through_the_store(reading.tables))) == problem


def damaged(content, draw):
    content = bytearray(content)
    for _ in range(draw.randint(1, 4)):
        at = draw.randrange(len(content) + 1)
        content[at : at + draw.choice([0, 1, 1, 9])] = draw.choice(
            [b"", b"-", b"9", b",", b"\n", b'"', draw.randbytes(2)]
        )
    return bytes(content)


def survives(sources, base=None):
    reading = workbook.load(sources, base=base)
    assert bool(reading.faults) == (reading.problem is None)
    if reading.is_readable:
        with suppress(InputError):
            workbook.problem_of(reading.tables)


@pytest.mark.parametrize("seed", range(12))
def test_damaged_bytes_give_only_faults(seed):
    draw, problem = random.Random(seed), random_problem(seed)
    for path in sorted((Path(__file__).parent / "saved").glob("plant.*")):
        survives([(path.name, damaged(path.read_bytes(), draw))])
    source = ("plant.xlsx", workbook.workbook_bytes(problem))
    for part in ("xl/sharedStrings.xml", f"xl/worksheets/sheet{draw.randint(1, 5)}.xml"):
        survives([with_part(source, part, lambda xml: damaged(xml, draw))])
    files = problem_csv_files(problem)
    for name in files:
        survives((files | {name: damaged(files[name], draw)}).items())


ODD_VALUES = [None, None, None, -1.0, 0.0, 1e300, 46_000.0, True, "x", "-", "*", "1,200", "0:45"]
ODD_VALUES += ["Total", "Item", "From", "To", "Period", "hours", "7/11/2026", "Week 1", "(", "²"]
ODD_VALUES += [date(2026, 11, 3), datetime.combine(date(9999, 12, 31), time(23)), timedelta(9)]
ODD_VALUES += [error_value("#REF!"), math.nan]


def scrambled_sheets(problem, draw):
    sheets = {
        n: [t.columns, *t.rows] for n, t in tables_in_use(problem).items() if draw.random() < 0.8
    }
    for rows in draw.choices(list(sheets.values()), k=draw.randint(1, 5)) if sheets else ():
        row = draw.choice(rows)
        row[draw.randrange(len(row))] = draw.choice(ODD_VALUES)
        if draw.random() < 0.2 and len(rows) > 1:
            rows.remove(draw.choice(rows))
    for name, rows in sheets.items():
        grid = Grid(Origin("plant.xlsx", draw.choice([name, name, f"Sheet{len(name)}"])))
        for number, row in enumerate(rows, start=1):
            for column, value in enumerate(row, start=1):
                grid.put(number, column, value)
        yield grid


@pytest.mark.parametrize("seed", range(100))
def test_odd_cells_give_only_faults(seed, monkeypatch):
    draw, problem = random.Random(seed), random_problem(seed)
    monkeypatch.setattr(
        "planner.workbook.layout.uploads.grids_of", lambda *_: scrambled_sheets(problem, draw)
    )
    survives(["plant.xlsx"], base=tables_of(data_of(problem)) if seed % 3 == 0 else None)
