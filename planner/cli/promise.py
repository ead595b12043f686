"""``planner promise``: a date for an order, from a saved or a downloaded plan."""

from argparse import Namespace
from datetime import datetime
from pathlib import Path
from typing import Any

from planner.cli.inputs import read_plan_file
from planner.cli.saved_runs import RELEASED, find_run
from planner.cli.terminal import FAILED, SUCCESS, show, tell
from planner.cli.times import NOW, read_day, read_time
from planner.core import wording
from planner.core.errors import Fault, InputError
from planner.core.now import now_if_running, plant_now
from planner.core.plant_time import in_plant_time
from planner.core.problem import Problem
from planner.planning.promises import ask
from planner.planning.promising_from_now import promise_of, rest_if_started
from planner.promising import words
from planner.promising.answer import Offer, Promise
from planner.reports.result_json import slip_json, strict_json
from planner.reports.text_table import table_lines
from planner.runs import StoreReader
from planner.workbook.cells.numbers import AmbiguousNumber, BadValue, read_number
from planner.workbook.cells.units import Scale


def run_promise(asked: Namespace) -> int:
    quantity = _quantity(asked.quantity)
    due = read_day(asked.due, "--due") if asked.due is not None else None
    due = due.date() if isinstance(due, datetime) else due
    if (path := Path(asked.plan)).suffix:
        problem, plan = read_plan_file(path)
        rest = rest_if_started(problem, plan, _time(problem, asked))
        answer = promise_of(problem, plan, rest, asked.item, quantity, due)
    else:
        store = StoreReader(plant=asked.plant)
        run = find_run(store, asked.plan)
        saved = ask(store, run, asked.item, quantity, due, _time(run.problem, asked) or "start")
        tell(*(f"Notice: {notice}" for notice in saved.notices))
        answer, rest = saved.promise, saved.rest
    if rest and rest.cut.at:
        tell(f"Notice: nothing before {wording.moment(rest.cut.at)} is promised or changed.")
    if asked.json:
        print(strict_json(_promise_json(answer)))
    else:
        show(*_promise_lines(answer))
    return SUCCESS if answer.offer else FAILED


def _quantity(text: str) -> float:
    try:
        return read_number(text, "units", Scale(), None)
    except BadValue as error:
        message = f"The quantity is {error.what}."
        remedy = "Enter a number above 0."
        if isinstance(error, AmbiguousNumber):
            remedy = f"Write {''.join(filter(str.isdigit, text))}, with no thousands separator."
        raise InputError([Fault(message=message, remedy=remedy)]) from error


def _time(problem: Problem, asked: Namespace) -> datetime | None:
    """Only the released plan goes by the clock unasked, since only it is being followed."""
    if asked.at is None:
        return now_if_running(problem) if asked.plan == RELEASED else None
    if asked.at in (NOW, "start"):
        return plant_now(problem) if asked.at == NOW else None
    return in_plant_time(read_time(asked.at, "--at"), problem.time_zone)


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
        result |= {"due": due, "meets_due": answer.wished is not None}
        slips = answer.wished.made_late if answer.wished else ()
        result["made_late"] = [slip_json(slip.before, slip.after) for slip in slips]
    return result


def _day_of(offer: Offer | None) -> str | None:
    return offer.day.isoformat() if offer else None
