"""The page for the plant's manager, before it is put on the screen or into the print pack."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from typing import TypeVar

from planner.core import wording
from planner.core.evaluation import Evaluation, LineUse
from planner.reports.adherence import DEFINITION, LineAdherence
from planner.reports.order_service import order_service
from planner.reports.past import begun_in_words
from planner.reports.stock_build import build_in_words, stock_builds
from planner.reports.summary import late_sentence

NO_ACTUALS = "No actuals are entered for the time of a released plan, so adherence is not known."

_Record = TypeVar("_Record")


@dataclass(frozen=True, kw_only=True)
class Room:
    """The most that a page has room for. The rest is added up in one row or column."""

    lines: int
    periods: int
    past_periods: int
    builds: int


@dataclass(frozen=True)
class Section:
    """Plain sentences over a table, whose first column names its rows."""

    title: str
    sentences: tuple[str, ...]
    columns: tuple[str, ...] = ()
    rows: tuple[tuple[str, ...], ...] = ()


def overview_title(evaluation: Evaluation) -> str:
    return f"Overview: {wording.horizon(evaluation.problem)}"


def headline_figures(evaluation: Evaluation) -> dict[str, str]:
    problem = evaluation.problem
    orders = {wording.ORDERS_ON_TIME: order_service(evaluation).figure} if problem.orders else {}
    return orders | {
        "Total cost": wording.money(evaluation.cost.total, problem.currency),
        "Demand on time": wording.percent(evaluation.on_time_share),
        "Changeover time": wording.hours(float(evaluation.setup_minutes.sum())),
        "Line load": wording.percent(evaluation.line_load),
    }


def overview_sections(
    evaluation: Evaluation, adherence: Sequence[LineAdherence] | None, room: Room
) -> Iterator[Section]:
    """Return the sections of the manager's page.

    ``adherence`` is ``None`` for a plan that belongs to no plant with a record of actuals.
    """
    yield Section("Service", (late_sentence(evaluation),))
    if builds := stock_builds(evaluation):
        sentences = [build_in_words(evaluation, build) for build in builds[: room.builds]]
        if rest := builds[room.builds :]:
            sentences.append(f"The plan has {wording.count(len(rest), 'smaller build')} like this.")
        yield Section("Stock built ahead", tuple(sentences))
    yield _load(evaluation, room)
    if adherence is not None:
        yield _adherence(adherence, room)


def _load(evaluation: Evaluation, room: Room) -> Section:
    problem, names = evaluation.problem, list(evaluation.problem.arrays.period_index)
    shown = len(names) if len(names) <= room.periods else room.periods - 1
    spans = [(name, slice(t, t + 1)) for t, name in enumerate(names[:shown])]
    if shown < len(names):
        spans.append(("Later", slice(shown, None)))
    if len(names) > 1:
        spans.append(("All", slice(None)))

    def changeovers(uses: Sequence[LineUse], span: slice = slice(None)) -> str:
        return wording.number(sum(use.setup_minutes[span].sum() for use in uses) / 60, 1)

    def row(label: str, uses: Sequence[LineUse]) -> tuple[str, ...]:
        return label, *(wording.percent(_load_share(uses, span), 0) for _, span in spans)

    uses = evaluation.lines
    hours = ("Changeover hours", *(changeovers(uses, span) for _, span in spans))
    columns = ("", *(name for name, _ in spans))
    if problem.has_several_lines:
        by_line = {use.line.name or "": [use] for use in uses}
        groups = _rows_of_lines(by_line, lambda own: -(_load_share(own) or 0.0), room)
        rows = [(*row(label, own), changeovers(own)) for label, own in groups]
        columns, rows = ("Line", *columns[1:], "Changeover hours"), [*rows, (*hours, "")]
    else:
        rows = [row("Line load", uses), hours]
    about = "Working time as a share of the capacity. Over 100% is overtime."
    sentence = f"{about} {begun_in_words(problem)}".strip()
    return Section("Load and changeovers", (sentence,), columns, tuple(rows))


def _load_share(uses: Sequence[LineUse], span: slice = slice(None)) -> float | None:
    capacity = sum(use.line.capacity[span].sum() for use in uses)
    return sum(use.load_minutes[span].sum() for use in uses) / capacity if capacity else None


def _adherence(adherence: Sequence[LineAdherence], room: Room) -> Section:
    title = "Adherence to the released plan"
    if not adherence:
        return Section(title, (NO_ACTUALS,))
    periods = sorted({one.start: one.period for one in adherence}.items())[-room.past_periods :]
    recent = [one for one in adherence if one.start >= periods[0][0]]
    by_line: dict[str, list[LineAdherence]] = defaultdict(list)
    for one in recent:
        by_line[one.line or "Adherence"].append(one)

    def row(label: str, own: list[LineAdherence]) -> tuple[str, ...]:
        parts = [[one for one in own if one.start == start] for start, _ in periods]
        parts += [own] if len(periods) > 1 else []
        return label, *(wording.percent(_adherence_share(part), 0) for part in parts)

    names = [name for _, name in periods]
    when = " to ".join(dict.fromkeys((names[0], names[-1])))
    sentence = f"In {when}, adherence is {wording.percent(_adherence_share(recent), 0)}."
    groups = _rows_of_lines(by_line, lambda own: _adherence_share(own) or 0.0, room)
    first = "Line" if any(one.line for one in recent) else ""
    columns = (first, *names, "All") if len(names) > 1 else (first, *names)
    rows = tuple(row(label, own) for label, own in groups)
    return Section(title, (f"{sentence} {DEFINITION}",), columns, rows)


def _adherence_share(parts: Sequence[LineAdherence]) -> float | None:
    return sum(one.made for one in parts) / sum(one.planned for one in parts) if parts else None


def _rows_of_lines(
    by_line: dict[str, list[_Record]], rank: Callable[[list[_Record]], float], room: Room
) -> list[tuple[str, list[_Record]]]:
    """Return a row for each line and one for all. Of too many, those that rank last share one."""
    rows = list(by_line.items())
    if len(rows) > room.lines:
        others = sorted(by_line, key=lambda line: rank(by_line[line]))[room.lines - 1 :]
        rows = [(line, own) for line, own in rows if line not in others]
        rows.append((f"{len(others)} other lines", [x for line in others for x in by_line[line]]))
    if len(rows) > 1:
        rows.append(("All lines", [record for own in by_line.values() for record in own]))
    return rows
