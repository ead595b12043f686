"""A benchmark folder's list of cases, with their best known costs and lower bounds."""

import csv
import math
from dataclasses import dataclass
from pathlib import Path

from planner.cli.files import refusal
from planner.core.errors import Fault, InputError

REFERENCE_FILE = "reference.csv"
REFERENCE_COLUMNS = ("file", "best_known", "lower_bound")

_FORM = (
    f"It needs a row for each case under the headings {','.join(REFERENCE_COLUMNS)}, in UTF-8. "
    "`planner generate` writes one."
)


@dataclass(frozen=True)
class Reference:
    file: str
    best_known: float | None
    lower_bound: float | None
    published: float | None = None


def read_references(folder: Path) -> list[Reference]:
    path = folder / REFERENCE_FILE
    try:
        with path.open(encoding="utf-8-sig", newline="") as lines:
            rows = [[cell.strip() for cell in row] for row in csv.reader(lines)]
    except (OSError, UnicodeError, csv.Error) as error:
        reason = getattr(error, "strerror", error)
        raise refusal(path, f"It cannot be read ({reason}).", _FORM) from error
    headings = [cell.lower() for cell in rows[0]] if rows else []
    if missing := [column for column in REFERENCE_COLUMNS if column not in headings]:
        raise refusal(path, f"It has no column {missing[0]}.", _FORM)
    references, faults = [], []
    for number, row in enumerate(rows[1:], start=2):
        if not any(row):
            continue
        try:
            references.append(_reference(headings, row))
        except ValueError as error:
            faults.append(Fault(file=f"{path}, line {number}", message=str(error)))
    if faults:
        raise InputError(faults)
    if not references:
        raise refusal(path, "It lists no case.", _FORM)
    return references


def _reference(headings: list[str], row: list[str]) -> Reference:
    if any(row[len(headings) :]):
        raise ValueError("There are more values than headings. Write numbers without commas.")
    cells = dict(zip(headings, row, strict=False))
    file, best_known, lower_bound = (cells.get(column, "") for column in REFERENCE_COLUMNS)
    if not file:
        raise ValueError("The file name is blank. Enter it, or remove the line.")
    return Reference(file, _cost(best_known), _cost(lower_bound), _cost(cells.get("published", "")))


def _cost(text: str) -> float | None:
    if not text:
        return None
    try:
        cost = float(text)
    except ValueError:
        cost = math.nan
    if not 0 <= cost < math.inf:
        raise ValueError(f"'{text}' is not a cost. Enter one such as 1234.50, or leave it blank.")
    return cost
