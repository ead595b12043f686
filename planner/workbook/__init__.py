"""Reading and writing planners' files.

Names load on first use, so that ``import planner`` pays for neither pandas nor a file library.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from planner.workbook import schema
from planner.workbook.profiles import Profile
from planner.workbook.reading import (
    ActualsReading,
    Choices,
    FileTable,
    Question,
    Reading,
    Source,
    Tables,
    Understood,
)

if TYPE_CHECKING:
    from planner.workbook.assembly.loader import load, problem_of
    from planner.workbook.assembly.plan_file import has_schedule, load_plan, read_plan
    from planner.workbook.writing.download import (
        actuals_template,
        tables_workbook,
        template_bytes,
        workbook_bytes,
    )

from planner.workbook.api import read
from planner.workbook.formats.limits import FILE_TYPES

_HOMES = {
    "writing.download": ("actuals_template", "tables_workbook", "template_bytes", "workbook_bytes"),
    "assembly.loader": ("load", "problem_of"),
    "assembly.plan_file": ("has_schedule", "load_plan", "read_plan"),
}

__all__ = [
    "FILE_TYPES",
    "ActualsReading",
    "Choices",
    "FileTable",
    "Profile",
    "Question",
    "Reading",
    "Source",
    "Tables",
    "Understood",
    "actuals_template",
    "has_schedule",
    "load",
    "load_plan",
    "problem_of",
    "read",
    "read_plan",
    "schema",
    "tables_workbook",
    "template_bytes",
    "workbook_bytes",
]


def __getattr__(name: str) -> Any:
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"{__name__}.{module}"), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
