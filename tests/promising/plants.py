"""Tiny dated plants. The line fills one unit a minute from 08:00 to 09:40, Monday to Friday."""

from datetime import datetime, timedelta

from planner.core.problem import Order, Shift
from planner.planning.promising_from_now import promise_of, rest_if_started
from tests.builders import make_problem

MONDAY = datetime(2026, 11, 2)


def day(number):
    return (MONDAY + timedelta(days=number)).date()


def order(number, item, quantity, due, **more):
    due = MONDAY + timedelta(days=due)
    return Order(number=number, item=item, quantity=quantity, due=due, **more)


def dated_plant(demand=((0, 0), (0, 0)), monday=MONDAY, **changes):
    edges = [monday + timedelta(weeks=t) for t in range(len(demand[0]) + 1)]
    periods = {f"W{t + 1}": {"start": edges[t], "end": edges[t + 1]} for t in range(len(demand[0]))}
    shifts = tuple(Shift(weekday=d, start_minute=480, end_minute=580) for d in range(5))
    fields = {"periods": periods, "period": {"capacity_minutes": None}, "shifts": shifts}
    return make_problem(demand, **fields | changes)


def ask(problem, plan, item, quantity, due=None, now=None):
    due = None if due is None else day(due)
    return promise_of(problem, plan, rest_if_started(problem, plan, now), item, quantity, due)
