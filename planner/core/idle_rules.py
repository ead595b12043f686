"""Rules that are given but have no effect. They are no faults, yet the planner should hear."""

from planner.core.columns import field_of_sheet
from planner.core.errors import Fault
from planner.core.problem import Problem
from planner.core.rules import RULES
from planner.core.wording import first_few

_NAMES_LISTED = 3


def idle_rules(problem: Problem) -> list[Fault]:
    """One notice for each kind, at the first record that it is about."""
    notices = []
    for idle in (idle for rule in RULES for idle in rule.idle_inputs(problem)):
        records = getattr(problem, field_of_sheet(idle.sheet), ())
        found = [index for index, is_idle in enumerate(idle.where) if is_idle]
        if found:
            named = (records[index] for index in found if records)
            names = [f"'{record.name}'" for record in named if hasattr(record, "name")]
            whose = f" for {first_few(names, _NAMES_LISTED, ', ')}" if names else ""
            notices.append(
                Fault(
                    sheet=idle.sheet,
                    record=found[0] if records else None,
                    column=idle.column,
                    message=f"{idle.subject or idle.column} has {idle.effect} effect{whose}: "
                    f"{idle.reason}.",
                    remedy=idle.remedy,
                )
            )
    return notices
