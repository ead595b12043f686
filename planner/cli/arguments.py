"""The commands and their options."""

import argparse
import os
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import fields
from importlib import import_module, metadata
from pathlib import Path
from typing import Any, get_args

from planner.core.errors import Fault, InputError
from planner.core.result import Method, Options, Solver
from planner.workbook.formats.limits import MAX_ITEMS, MAX_PERIODS

_SOLVE_OPTIONS: dict[str, dict[str, Any]] = {
    "--method": {
        "choices": get_args(Method),
        "help": "auto (the default) is recommended; ts, dl and sd are the paper's models",
    },
    "--solver": {"choices": get_args(Solver), "help": "default: highs for auto, else cbc"},
    "--time-limit": {"metavar": "S", "help": "wall-clock seconds for each solve (default: 60)"},
    "--gap": {"metavar": "G", "help": "stop at this proven gap, a fraction (default: 0.0001)"},
    "--threads": {"metavar": "N", "help": "default: all cores"},
    "--seed": {"metavar": "N", "help": "default: 0"},
}


def parsed(arguments: Sequence[str] | None) -> argparse.Namespace:
    """The files of ``replan`` may follow its options, where argparse would not look for them."""
    top = parser()
    asked, rest = top.parse_known_args(arguments)
    if rest and ("freeze" not in asked or any(word.startswith("-") for word in rest)):
        top.error(f"unrecognized arguments: {' '.join(rest)}")
    if rest:
        asked.files = [*asked.files, *map(Path, rest)]
    return asked


def parser() -> argparse.ArgumentParser:
    top = argparse.ArgumentParser(
        prog="planner",
        description="Plan what a soft-drink plant bottles, how much and in which order.",
        epilog="Exit status: 0 a plan or a clean check; 1 no plan, or a plan that breaks a rule or "
        "was not released; 2 bad input or usage. PLANNER_HOME sets where runs are stored.",
    )
    top.add_argument("--version", action="version", version=_version())
    _add_verbose(top)
    commands = top.add_subparsers(title="commands", metavar="COMMAND", required=True)

    def command(name: str, module: str, summary: str) -> argparse.ArgumentParser:
        """Its module loads only when it runs: Streamlit and pandas are slow to import."""
        added = commands.add_parser(name, help=summary, description=summary)
        _add_verbose(added)
        added.set_defaults(
            run=lambda asked: getattr(import_module(f"planner.cli.{module}"), f"run_{name}")(asked)
        )
        return added

    serve = command("serve", "serve", "Start the dashboard.")
    _add_serve_options(serve)

    solve = command("solve", "plans", "Make a plan.")
    _add_files(solve)
    replan = command("replan", "replan", "Plan on from a moment, with actuals and newer data.")
    _add_replan_arguments(replan)
    for solving in (solve, replan):
        _add_solve_options(solving)
        _add_model_options(solving, has_start=True)
        _add_plan_files(solving)
        solving.add_argument("--no-save", action="store_true", help="do not keep it as a saved run")

    runs = command("runs", "saved_runs", "List the saved runs, or give one of them.")
    runs.add_argument("id", nargs="?", metavar="ID", help="a run's, or the word released")
    _add_plan_files(runs)
    runs.add_argument("--release", action="store_true", help="make it the released plan")
    runs.add_argument(
        "--take-data",
        action="store_true",
        help="with --release, make its input the plant's data, which replans go on with",
    )

    promise = command("promise", "promise", "Give a date for an order. It changes nothing.")
    _add_promise_arguments(promise)

    check = command("check", "plans", "Validate the data; cost and check a plan.")
    _add_files(check)
    check.add_argument(
        "--plan",
        type=Path,
        help="a table with Period, Item, Quantity and, for several lines, Line, in running order "
        "(default: the last FILE's sheet Schedule, if it has one)",
    )

    compare = command("compare", "comparisons", "Run several methods with equal time and threads.")
    _add_files(compare)
    compare.add_argument(
        "--methods", type=_methods, default="ts,dl,auto", help="default: %(default)s"
    )
    _add_solve_options(compare, without=("--method",))
    _add_model_options(compare, has_start=False)

    ladder = command("ladder", "comparisons", "Give the LP bound of each formulation in turn.")
    _add_files(ladder)
    _add_solve_options(ladder, without=("--method", "--gap", "--seed"))
    for of_a_plant in (solve, replan, runs, promise, check, compare, ladder):
        of_a_plant.add_argument("--plant", help="which of the store's plants (default: the first)")

    study = command("study", "comparisons", "Repeat the paper's study of TS against DL.")
    _add_count(study, "--cases", 10, "cases in each of the three classes")
    _add_solve_options(study, without=("--method", "--gap", "--threads"))
    _add_model_options(study, has_start=False)
    study.add_argument("-o", "--output", type=Path, metavar="OUT.xlsx", help="write the tables")

    bench = command("bench", "bench", "Solve the cases listed in FOLDER/reference.csv.")
    bench.add_argument("folder", type=Path, metavar="FOLDER")
    _add_solve_options(bench)
    _add_model_options(bench, has_start=True)

    for answering in (solve, replan, runs, promise, check, compare, ladder, study, bench):
        answering.add_argument("--json", action="store_true", help="print the answer as JSON")

    backup = command("backup", "backup", "Copy all saved work to one file. Safe while solves run.")
    restore = command("restore", "backup", "Put a backup in the place of the saved work.")
    for copying in (backup, restore):
        copying.add_argument("file", type=_file, metavar="FILE")
    restore.add_argument(
        "--last-version",
        type=_whole(0, 1_000_000),
        default=0,
        metavar="N",
        help="number new releases after N, where the saved work that knew of it is lost",
    )

    template = command("template", "examples", "Write a workbook to fill in, with help on it.")
    template.add_argument("output", type=Path, metavar="OUT.xlsx")
    samples = command("samples", "examples", "Write the synthetic sample plants.")
    generate = command("generate", "examples", "Write synthetic cases that bench can run.")
    _add_generate_options(generate)
    for writing in (samples, generate):
        writing.add_argument("folder", type=Path, metavar="FOLDER")
    for writing in (template, samples, generate):
        writing.add_argument("--force", action="store_true", help="replace files that exist")
    return top


def options_of(asked: argparse.Namespace) -> Options:
    given = {field.name: getattr(asked, field.name, None) for field in fields(Options)}
    chosen: dict[str, Any] = {name: value for name, value in given.items() if value is not None}
    try:
        return Options(**chosen)
    except ValueError as error:
        raise InputError([Fault(message=str(error))]) from error


def _version() -> str:
    try:
        return f"planner {metadata.version('softdrink-planner')}"
    except metadata.PackageNotFoundError:
        return "planner (not installed)"


def _add_files(command: argparse.ArgumentParser) -> None:
    text = "a workbook, or files that hold the tables between them; later tables replace earlier"
    command.add_argument("files", nargs="+", type=Path, metavar="FILE", help=text)
    _add_reading_options(command)


def _add_reading_options(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "--answer",
        type=_answer,
        action="append",
        default=[],
        metavar="TOPIC=OPTION",
        help="settle what the files leave open, as the error says; can be repeated",
    )
    text = "read the files as this mapping says, in place of the plant's profiles"
    command.add_argument("--mapping", type=Path, metavar="FILE", help=text)
    text = "write how the files were read, as text to edit and to give to --mapping"
    command.add_argument("--save-mapping", type=Path, metavar="OUT", help=text)
    text = "refuse a column that neither the template nor the mapping accounts for"
    command.add_argument("--strict", action="store_true", help=text)


def _add_verbose(command: argparse.ArgumentParser) -> None:
    # With no default, so that a command does not undo the option given before its name.
    text = "log each step, and the traceback of a failure"
    command.add_argument("--verbose", action="store_true", default=argparse.SUPPRESS, help=text)


def _add_plan_files(command: argparse.ArgumentParser) -> None:
    command.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="OUT",
        help="write the plan with its inputs (.xlsx), the print pack (.pdf) or the production "
        "orders (.csv); can be repeated",
    )


def _add_solve_options(command: argparse.ArgumentParser, without: tuple[str, ...] = ()) -> None:
    kinds = {"--method": str.lower, "--solver": str.lower, "--threads": int, "--seed": int}
    for flag, settings in _SOLVE_OPTIONS.items():
        if flag not in without:
            kind: Any = kinds.get(flag, float)
            command.add_argument(flag, type=kind, **settings)


def _add_model_options(command: argparse.ArgumentParser, *, has_start: bool) -> None:
    command.add_argument(
        "--start",
        dest="warm_start",
        action=argparse.BooleanOptionalAction,
        default=has_start,
        help="hand ts, dl and sd a plan from a short run of auto, within the time limit "
        f"(default: {'on' if has_start else 'off; if on, all methods get the same plan'})",
    )
    command.add_argument(
        "--tighten",
        action="store_true",
        help="add the rows of the tight formulation to ts, dl and sd",
    )


def _add_plan(command: argparse.ArgumentParser) -> None:
    text = "the word released, a saved run's ID, or a downloaded plan (.xlsx)"
    command.add_argument("plan", metavar="PLAN", help=text)


def _add_replan_arguments(replan: argparse.ArgumentParser) -> None:
    _add_plan(replan)
    text = "actuals, and tables that replace the plan's; a folder stands for the files in it"
    replan.add_argument("files", nargs="*", type=Path, metavar="FILE|FOLDER", help=text)
    text = "plant time, as 2026-11-04T14:00, or now; nothing before it changes"
    replan.add_argument("--at", required=True, metavar="TIME", help=text)
    replan.add_argument(
        "--freeze",
        type=_hours(0),
        metavar="HOURS",
        help="lots that start within this time keep their line, order and quantity (default: the "
        "setting Freeze hours, or 24)",
    )
    text = "release the result, if nothing speaks against that; else the status is not 0"
    replan.add_argument("--release", action="store_true", help=text)
    text = "release although a folder's files are missing, stale, short or otherwise in doubt"
    replan.add_argument("--accept", action="store_true", help=text)
    text = "after which a folder's orders, stock or actuals are stale (default: 18)"
    replan.add_argument("--max-age", type=_hours(1), metavar="HOURS", help=text)
    _add_reading_options(replan)


def _add_promise_arguments(promise: argparse.ArgumentParser) -> None:
    _add_plan(promise)
    promise.add_argument("item", metavar="ITEM")
    promise.add_argument("quantity", metavar="QUANTITY")
    promise.add_argument("--due", metavar="DATE", help="the day that is wished, as 2026-11-05")
    promise.add_argument(
        "--at",
        metavar="TIME",
        help="answer from the plan's rest at this time, with its next lots frozen: plant time, now "
        "or start (default: now for the released plan while it runs, else the plan's start)",
    )


def _add_serve_options(serve: argparse.ArgumentParser) -> None:
    serve.add_argument(
        "--port", type=_whole(1, 65535), metavar="N", help="default: the first free one from 8501"
    )
    serve.add_argument(
        "--host", default="127.0.0.1", metavar="H", help="default: %(default)s, this computer only"
    )
    serve.add_argument(
        "--allow-host",
        action="append",
        default=[],
        metavar="NAME",
        help="a further name under which browsers may reach it; can be repeated",
    )
    serve.add_argument("--config", type=Path, metavar="FILE", help="the settings for sign-in")
    serve.add_argument(
        "--end-sign-in", action="store_true", help="open a store that has had sign-in, without it"
    )
    serve.add_argument("--no-browser", action="store_true", help="do not open a browser")


def _add_generate_options(generate: argparse.ArgumentParser) -> None:
    _add_count(generate, "--cases", 10, "plants, or cases in each class with --paper")
    _add_count(generate, "--items", 27, "items in each plant", MAX_ITEMS)
    _add_count(generate, "--syrups", 10, "syrups in each plant", MAX_ITEMS)
    _add_count(generate, "--periods", 5, "weeks in each plant", MAX_PERIODS)
    _add_count(generate, "--lines", 1, "filling lines in each plant", 50)
    generate.add_argument(
        "--load",
        type=_load,
        metavar="SHARE",
        help="of each line's time, such as 0.95 (default: the plants differ, from 0.6 to 0.95)",
    )
    generate.add_argument(
        "--orders",
        type=_whole(1, 100_000),
        nargs="?",
        const=True,
        default=0,
        metavar="LINES",
        help="dated weeks, a stock list and so many order lines (default: 5 for each item)",
    )
    generate.add_argument("--seed", type=int, default=0, metavar="N", help="of the first case")
    for flag, text in (
        ("--carry-over", "each line keeps its setup between periods"),
        ("--room", "a syrup room on the clock, and cleanings"),
        ("--materials", "packaging and concentrates, with lead times and deliveries"),
        ("--warehouse", "a limit on the stock"),
        ("--paper", "the paper's classes, at their own size"),
    ):
        generate.add_argument(flag, action="store_true", help=text)


def _add_count(
    command: argparse.ArgumentParser, flag: str, default: int, what: str, most: int = 1000
) -> None:
    text = f"{what} (default: {default})"
    command.add_argument(flag, type=_whole(1, most), default=default, metavar="N", help=text)


def _whole(least: int, most: int) -> Callable[[str], int]:
    def parse(text: str) -> int:
        if not text.isdecimal() or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f"give a whole number from {least} to {most}")
        return int(text)

    return parse


def _hours(least: float) -> Callable[[str], float]:
    def parse(text: str) -> float:
        with suppress(ValueError):
            if least <= float(text) <= 100_000:
                return float(text)
        raise argparse.ArgumentTypeError(f"give a number of hours from {least}, such as 24")

    return parse


def _file(text: str) -> Path:
    if text.endswith(("/", os.sep)):  # a Path would drop it, and name a file so
        raise argparse.ArgumentTypeError(f"give a file, such as {text}planner-backup.sqlite")
    return Path(text)


def _answer(text: str) -> tuple[str, str]:
    topic, _, option = text.partition("=")
    if not (topic.strip() and option.strip()):
        raise argparse.ArgumentTypeError('give a topic and an option, as in "date order=Day first"')
    return topic, option


def _load(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= 2:
            return float(text)
    raise argparse.ArgumentTypeError("give a fraction above 0 and at most 2, such as 0.95")


def _methods(text: str) -> list[str]:
    methods = list(dict.fromkeys(name.strip() for name in text.lower().split(",")))
    if not set(methods) <= set(get_args(Method)):
        raise argparse.ArgumentTypeError(
            "list ts, dl, sd or auto with commas between, such as ts,dl"
        )
    return methods
