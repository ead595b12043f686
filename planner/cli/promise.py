"""``planner promise``: a date for an order, from a saved or a downloaded plan."""

from argparse import Namespace
from datetime import date, datetime
from pathlib import Path
from typing import Any

from planner import workbook
from planner.cli.inputs import read_problem
from planner.cli.saved_runs import RELEASED, find_run
from planner.cli.terminal import FAILED, SUCCESS, show, tell
from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.now import plant_now
from planner.core.plant_time import as_plant_time
from planner.core.problem import Problem
from planner.planning.promises import ask
from planner.promising import words
from planner.promising.answer import Offer, Promise, promise
from planner.promising.enquiry import enquiry_of, while_running
from planner.reports.result_json import strict_json
from planner.reports.text_table import table_lines
from planner.runs import StoreReader
from planner.workbook.cells.dates import as_moment, read_date, zone_of
from planner.workbook.cells.names import quoted
from planner.workbook.cells.numbers import AmbiguousNumber, BadValue, read_number
from planner.workbook.cells.units import Scale


def run_promise(asked: Namespace) -> int:
    quantity = _quantity(asked.quantity)
    due = _day(asked.due, "--due") if asked.due is not None else None
    due = due.date() if isinstance(due, datetime) else due
    if (path := Path(asked.plan)).suffix:
        answer = _ask_file(path, asked, quantity, due)
    else:
        store = StoreReader(plant=asked.plant)
        run = find_run(store, asked.plan)
        saved = ask(store, run, asked.item, quantity, due, _now(run.problem, asked))
        tell(*(f"Notice: {notice}" for notice in saved.notices))
        answer = saved.promise
    if now := answer.enquiry.now:
        tell(f"Notice: nothing before {wording.moment(now)} is promised or changed.")
    if asked.json:
        print(strict_json(_promise_json(answer)))
    else:
        show(*_promise_lines(answer))
    return SUCCESS if answer.offer else FAILED


def _ask_file(path: Path, asked: Namespace, quantity: float, due: date | None) -> Promise:
    problem = read_problem([path])
    enquiry = enquiry_of(problem, asked.item, quantity, due, _now(problem, asked))
    if not workbook.has_schedule(path):
        remedy = "Give a plan's download, as `planner solve -o plan.xlsx` writes it."
        raise InputError(
            [Fault(file=str(path), message="It has no sheet Schedule.", remedy=remedy)]
        )
    reading = workbook.load_plan(path, problem)
    tell(*(f"Notice: {notice}" for notice in reading.notices))
    return promise(problem, reading.plan, enquiry)


def _quantity(text: str) -> float:
    try:
        return read_number(text, "units", Scale(), None)
    except BadValue as error:
        message = f"The quantity is {error.what}."
        remedy = "Enter a number above 0."
        if isinstance(error, AmbiguousNumber):
            remedy = f"Write {''.join(filter(str.isdigit, text))}, with no thousands separator."
        raise InputError([Fault(message=message, remedy=remedy)]) from error


def _day(text: str, option: str) -> date:
    try:
        if (day := read_date(text, None)) is None:
            raise BadValue(f"{quoted(text)}, not a date", "Write the year first, as 2026-11-05.")
    except BadValue as error:
        fault = Fault(message=f"{option} is {error.what}.", remedy=error.remedy)
        raise InputError([fault]) from error
    return day


def _now(problem: Problem, asked: Namespace) -> datetime | None:
    """Only the released plan goes by the clock unasked, since only it is being followed."""
    if asked.at is None:
        return while_running(problem, plant_now(problem)) if asked.plan == RELEASED else None
    if asked.at in ("now", "start"):
        return plant_now(problem) if asked.at == "now" else None
    moment, offset = as_moment(_day(asked.at, "--at")), zone_of(asked.at)
    if offset is None or problem.time_zone is None:
        return moment
    return as_plant_time(moment.replace(tzinfo=offset), problem.time_zone)


def _promise_lines(answer: Promise) -> list[str]:
    lines = [words.answer_in_words(answer), *words.notes_in_words(answer)]
    if (offer := answer.offer) is None:
        return lines
    if answer.unchanged is not None and answer.unchanged.day > offer.day:
        lines.append(words.other_day_in_words(answer, answer.unchanged))
    lines += ["", *words.offer_in_words(answer, offer)]
    if changes := words.changes_in_words(answer, offer):
        lines += ["", "Changes to the plan:", *changes]
    if rows := words.slip_rows(offer):
        table = table_lines([words.SLIP_HEADINGS, *rows], text_columns=6)
        lines += ["", "Orders that would slip:", *table]
    return lines


def _promise_json(answer: Promise) -> dict[str, Any]:
    offer, due = answer.offer, answer.enquiry.due
    result = {
        "item": answer.enquiry.item,
        "quantity": answer.enquiry.quantity,
        "date": _day_of(answer.earliest),
        "date_unchanged": _day_of(answer.unchanged),
        "ships": _day_of(offer),
        "from_stock": offer.from_stock if offer else answer.from_stock,
        "from_forecast": offer.from_forecast if offer else {},
        "extra_cost": offer and offer.extra_cost,
        "late_cost": offer and offer.order.late_cost,
        "changes": words.changes_in_words(answer, offer) if offer else [],
        "message": " ".join([words.answer_in_words(answer), *words.notes_in_words(answer)]),
    }
    if due is not None:
        result |= {"due": _iso(due), "meets_due": answer.wished is not None}
        result["made_late"] = _slips_json(answer.wished) if answer.wished else []
    return result


def _slips_json(offer: Offer) -> list[dict[str, Any]]:
    return [
        {
            "order": slip.before.order.number,
            "item": slip.before.order.item,
            "customer": slip.before.order.customer,
            "quantity": slip.before.order.quantity,
            "due": _iso(slip.before.due),
            "was_complete": _iso(slip.before.complete),
            "complete": _iso(slip.after.complete),
            "days_late": slip.after.days_late,
        }
        for slip in offer.made_late
    ]


def _day_of(offer: Offer | None) -> str | None:
    return offer.day.isoformat() if offer else None


def _iso(day: date | None) -> str | None:
    return day.isoformat() if day else None
