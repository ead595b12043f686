"""``planner template``, ``planner samples`` and ``planner generate``."""

import csv
import io
from argparse import Namespace
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from planner import generator, workbook
from planner.cli.files import refusal, require_output, write_file
from planner.cli.reference_costs import REFERENCE_COLUMNS, REFERENCE_FILE
from planner.cli.terminal import SUCCESS
from planner.core.errors import Fault, InputError
from planner.core.problem import Problem
from planner.generator.exports import export_files
from planner.generator.samples import EXPORTS_FOLDER, SAMPLE_FOLDER, SAMPLES, SEPARATE_FILES

_SEPARATE_SHEETS = {
    "plant": ["Items", "Syrups", "Periods", "Shifts", "Settings"],
    "demand": ["Demand"],
    "changeovers": ["Changeover times"],
}
_WORDS_IN_NAME = {
    "carry_over": "carry",
    "room": "room",
    "materials": "materials",
    "warehouse": "warehouse",
    "orders": "orders",
}
_ORDER_LINES_AN_ITEM = 5
_SHAPE = ("items", "syrups", "periods", "lines", "load", *_WORDS_IN_NAME)


def run_template(asked: Namespace) -> int:
    require_output(asked.output)
    return _write_new({asked.output: workbook.template_bytes()}, asked.force)


def run_samples(asked: Namespace) -> int:
    problems = {
        "small": generator.small_sample(),
        "showcase": generator.showcase_sample(),
        "three_lines": generator.three_line_sample(),
    }
    files = {sample.paths[0]: workbook.workbook_bytes(problems[sample.key]) for sample in SAMPLES}
    for path in SEPARATE_FILES:
        files[path] = workbook.workbook_bytes(problems["small"], sheets=_SEPARATE_SHEETS[path.stem])
    whole = problems["three_lines"]
    no_demand = tuple((0.0,) * len(row) for row in whole.demand)
    bare = replace(whole, demand=no_demand, orders=(), stock_on_hand=())
    files[EXPORTS_FOLDER / "plant.xlsx"] = workbook.workbook_bytes(bare)
    files |= {EXPORTS_FOLDER / name: data for name, data in export_files(whole).items()}
    moved = {asked.folder / path.relative_to(SAMPLE_FOLDER): data for path, data in files.items()}
    return _write_new(moved, asked.force)


def run_generate(asked: Namespace) -> int:
    files, references = {}, io.StringIO()
    rows = csv.writer(references, lineterminator="\n")
    rows.writerow([*REFERENCE_COLUMNS, "description"])
    for name, description, problem in _cases(asked):
        files[asked.folder / name] = workbook.workbook_bytes(problem)
        rows.writerow([name, "", "", f"synthetic; {description}"])
    files[asked.folder / REFERENCE_FILE] = references.getvalue().encode("utf-8")
    return _write_new(files, asked.force)


def _cases(asked: Namespace) -> Iterator[tuple[str, str, Problem]]:
    seeds = range(asked.seed, asked.seed + asked.cases)
    if asked.paper:
        if asked.lines > 1 or asked.load or any(getattr(asked, name) for name in _WORDS_IN_NAME):
            message = "The paper's cases have one line, their own load and no plant rule."
            remedy = "With --paper, give only --cases and --seed."
            raise InputError([Fault(message=message, remedy=remedy)])
        for klass in (1, 2, 3):
            for seed in seeds:
                problem = generator.paper_case(klass, seed)
                yield f"class{klass}-seed{seed}.xlsx", f"the paper's class {klass}", problem
        return
    shape = {name: getattr(asked, name) for name in _SHAPE}
    if asked.orders is True:  # the option without a number
        shape["orders"] = _ORDER_LINES_AN_ITEM * asked.items
    plants = generator.plant_set(asked.cases, asked.seed, cleaning=asked.room, **shape)
    kind = f"{asked.lines}x" * (asked.lines > 1) + f"{asked.items}x{asked.periods}"
    kind += "".join(f"-{word}" for name, word in _WORDS_IN_NAME.items() if shape[name])
    kind += str(shape["orders"] or "")
    kind += f"-load{100 * asked.load:g}" if asked.load else ""
    try:
        for seed, (description, problem) in zip(seeds, plants, strict=True):
            yield f"plant-{kind}-seed{seed}.xlsx", description, problem
    except ValueError as error:
        raise InputError([Fault(message=str(error))]) from error


def _write_new(files: dict[Path, bytes], force: bool) -> int:
    """A file that is there may have been filled in since."""
    for path in () if force else files:
        if path.exists() and path.stat().st_size:
            raise refusal(path, "It exists already.", "Choose another name, or add --force.")
    for path, content in files.items():
        write_file(path, content)
    return SUCCESS
