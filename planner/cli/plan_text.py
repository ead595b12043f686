"""A plan as text for a terminal."""

from collections.abc import Iterator

from planner.core import wording
from planner.core.checker import Report
from planner.core.evaluation import COST_NAMES, Evaluation, evaluate
from planner.core.problem import Problem
from planner.core.result import Result
from planner.core.rules.pins import idle_pins
from planner.editing.pins import counted
from planner.replanning import answer
from planner.replanning.changes import PlanChanges
from planner.reports.changed_lots import LotQuantities
from planner.reports.order_service import on_time_meaning, order_service
from planner.reports.stock_warnings import stock_warnings
from planner.reports.summary import MOST_LATE_ORDERS, late_sentence
from planner.reports.text_table import table_lines
from planner.reports.times import discards_in_words


def result_lines(problem: Problem, result: Result, *, is_own: bool = False) -> list[str]:
    """``is_own``: the planner made the plan, and no search has judged it."""
    method = wording.method_name(result.method, result.solver)
    status = f"Status: {result.status} ({method}, {wording.seconds(result.seconds)})."
    if result.plan is None:
        return ["There is no plan.", status]
    evaluation = evaluate(problem, result.plan)
    quality = [wording.gap_in_words(result, problem.currency, *counted(problem)), status]
    if start := wording.start_in_words(result, problem.currency):
        quality.insert(0, start)
    return _paragraphs(
        late_orders(evaluation),
        *_lot_tables(evaluation),
        _purchases(evaluation),
        _headline(evaluation),
        warnings(evaluation),
        ["This is the planner's own plan. It keeps every rule."] if is_own else quality,
    )


def change_lines(changes: PlanChanges) -> list[str]:
    """Return a replan's answer, and then the orders that slip and the lots that change."""
    several = changes.new.problem.has_several_lines
    slips = [
        [order, item, wording.number(quantity), *days]
        for order, item, quantity, *days in map(answer.slip_row, changes.slips)
    ]
    quantities = LotQuantities(changes, changes.old_lots)
    lots = [
        [
            *(change.id, change.item, answer.change_in_words(changes, change)),
            *(answer.place_in_words(x, with_line=several) for x in (change.before, change.after)),
            *map(wording.number, quantities.of(change)),
        ]
        for change in changes.old_lots
    ]
    headings = ["Lot id", "Item", "Change", "Was", "Now", *quantities.headings]
    return _paragraphs(
        answer.answer_lines(changes),
        table_lines([answer.SLIP_HEADINGS, *slips], 2) if slips else [],
        table_lines([headings, *lots], 5) if lots else [],
    )


def report_lines(report: Report) -> list[str]:
    verdict = ["The plan keeps every rule."]
    if not report.is_valid:
        broken = wording.count(len(report.violations), "broken rule")
        verdict = [f"The plan is not valid: {broken}."]
        verdict += [f"- {violation.message}" for violation in report.violations]
    evaluation = report.evaluation
    parts = (late_orders, _purchases, _headline, warnings)
    return _paragraphs(*(part(evaluation) for part in parts), verdict)


def late_orders(evaluation: Evaluation) -> list[str]:
    """Return how many order lines are on time, and the worst of those that are late."""
    service = order_service(evaluation)
    if not service.lines:
        return []
    lines = [f"- {service.in_words(k)}" for k in service.late[:MOST_LATE_ORDERS]]
    if rest := service.late[MOST_LATE_ORDERS:]:
        lines.append(f"- And {len(rest):,} more. The JSON and the Excel download list them all.")
    return [late_sentence(evaluation), *lines]


def warnings(evaluation: Evaluation) -> list[str]:
    """What a plan leaves undone although it keeps every rule."""
    problem = evaluation.problem
    owed = [
        f"- {item.name}: {wording.quantity(amount, problem.unit)}"
        for item, amount in zip(problem.items, evaluation.backorders[:, -1].tolist(), strict=True)
        if amount
    ]
    heading = f"Still owed at the end of {problem.periods[-1].name}, and not made in this plan:"
    others = [*idle_pins(evaluation), *discards_in_words(evaluation), *stock_warnings(evaluation)]
    return [heading, *owed, *others] if owed else others


def _paragraphs(*paragraphs: list[str]) -> list[str]:
    return [line for lines in paragraphs if lines for line in ("", *lines)][1:]


def _lot_tables(evaluation: Evaluation) -> Iterator[list[str]]:
    for use in evaluation.lines:
        rows = [
            [
                lot.period,
                lot.item,
                wording.number(lot.quantity) if lot.quantity else "setup only",
                wording.number(lot.setup_minutes),
            ]
            for lot in evaluation.lots
            if lot.line == use.line.name
        ]
        table = table_lines([["Period", "Item", "Quantity", "Setup minutes"], *rows], 2)
        title = [f"{use.line.name}:"] * evaluation.problem.has_several_lines
        yield title + (table if rows else ["Nothing is made."])


def _purchases(evaluation: Evaluation) -> list[str]:
    units = {material.name: material.unit for material in evaluation.problem.materials}
    rows = [
        [
            purchase.material,
            purchase.order_by or "overdue",
            purchase.needed,
            wording.quantity(purchase.quantity, units[purchase.material]),
        ]
        for purchase in evaluation.purchases
    ]
    return table_lines([["To buy", "Order in", "Needed in", "Quantity"], *rows], 3) if rows else []


def _headline(evaluation: Evaluation) -> list[str]:
    problem, cost = evaluation.problem, evaluation.cost
    rows = [["Total cost", wording.money(cost.total, problem.currency)]]
    rows += [
        [f"  {COST_NAMES[kind]}", wording.money(amount, problem.currency)]
        for kind, amount in cost.by_kind().items()
        if amount
    ]
    if problem.orders:
        rows.append([wording.ORDERS_ON_TIME, order_service(evaluation).figure])
    rows.append(["Demand on time", wording.percent(evaluation.on_time_share)])
    rows.append(["Changeover time", wording.hours(float(evaluation.setup_minutes.sum()))])
    for name, minutes in (
        ("Cleaning time", sum(use.cleaning_minutes.sum() for use in evaluation.lines)),
        ("Waiting for syrup", sum(use.wait_minutes.sum() for use in evaluation.lines)),
    ):
        rows += [[name, wording.hours(minutes)]] if minutes else []
    rows.append(["Line load", wording.percent(evaluation.line_load)])
    for use in evaluation.lines if problem.has_several_lines else ():
        capacity = use.line.capacity.sum()
        load = use.load_minutes.sum() / capacity if capacity else None
        rows.append([f"  {use.line.name}", wording.percent(load)])
    return table_lines(rows) + ([] if problem.orders else [on_time_meaning(problem)])
