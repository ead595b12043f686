"""What the module of a plant rule declares."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, Literal

from planner.core.arrays import Floats
from planner.core.columns import Column, Sheet
from planner.core.problem import Problem
from planner.core.violations import Violation

if TYPE_CHECKING:
    from planner.core.evaluation import Evaluation
    from planner.model.variables import Model


@dataclass(frozen=True)
class CostKind:
    """A field of ``Cost``. ``amounts`` gives it by the axes that ``by`` names, then by period."""

    name: str
    label: str
    by: tuple[Literal["line", "item"], ...]
    amounts: Callable[[Evaluation], Floats]


@dataclass(frozen=True)
class IdleInput:
    """A column that has no effect in the records for which ``where`` is true."""

    sheet: str
    column: str
    where: Sequence[object]
    reason: str
    remedy: str
    effect: str = "no"
    subject: str = ""  # what the notice calls it, if not by the column's name


@dataclass(frozen=True, kw_only=True)
class Inexpressible:
    """What TS, DL and SD cannot express, where it is set, and how to take it out of a problem."""

    name: str
    sheet: str
    column: str = ""
    is_in: Callable[[Problem], bool]
    without: Callable[[Problem], Problem]


@dataclass(frozen=True, kw_only=True)
class PlantRule:
    """One kind of plant rule.

    ``sheets`` are the tables that it brings, and ``columns`` those that it adds to other tables, by
    sheet. ``limit_names`` say in a few words which limit each of its violations is about.
    """

    sheets: tuple[Sheet, ...] = ()
    columns: Mapping[str, tuple[Column, ...]] = field(default_factory=dict)
    costs: tuple[CostKind, ...] = ()
    checks: tuple[Callable[[Problem, Evaluation], Iterable[Violation]], ...] = ()
    model_rows: tuple[Callable[[Model], None], ...] = ()
    idle_inputs: Callable[[Problem], Iterable[IdleInput]] = lambda _: ()
    limit_names: Mapping[str, str] = field(default_factory=dict)
    inexpressible: Inexpressible | None = None
