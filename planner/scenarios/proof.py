"""Whether the cost difference between two runs is real, or could be the search's doing."""

from dataclasses import dataclass
from typing import Literal

from planner.core import wording
from planner.core.arrays import tolerance
from planner.core.result import Result

Finding = Literal["cheaper", "dearer", "equal", "unproven", "incomparable"]

_HAIR = 2e-4  # of a cost: what the usual gap of an optimal plan leaves open, on two runs
_MOST_DOUBT = 0.25  # of a difference, for its size to count as known


@dataclass(frozen=True)
class Verdict:
    """``finding`` is about the other run's best possible plan, against the base's.

    ``is_rough``: the gaps leave the difference's size open, even if its direction is proven.
    """

    finding: Finding
    text: str
    is_rough: bool = False

    @property
    def is_proven(self) -> bool:
        return self.finding in ("cheaper", "dearer", "equal")


def cost_verdict(base: Result | None, other: Result | None, currency: str = "") -> Verdict:
    """Each best possible cost lies between its run's bound and cost. Do the two ranges overlap?"""
    if other is not None and other.status == "infeasible":
        return Verdict("incomparable", "No plan can keep its pins.")
    if other is None or other.cost is None:
        return Verdict("incomparable", "It has no plan, so there is no cost to compare.")
    if base is None or base.cost is None:
        return Verdict("incomparable", "The base has no plan, so there is no cost to compare.")

    def money(amount: float) -> str:
        return wording.money(abs(amount), currency)

    base_cost, cost = base.cost.total, other.cost.total
    noise = tolerance(max(base_cost, cost))
    # No cost is negative, so 0 is a bound for any run.
    least = max(other.bound or 0.0, 0.0) - base_cost
    most = cost - max(base.bound or 0.0, 0.0)
    headline = cost_difference(base_cost, cost, currency)
    if most - least <= 2 * noise:
        finding: Finding = "dearer" if least > noise else "cheaper" if most < -noise else "equal"
        return Verdict(finding, f"{headline} This is proven: both plans are the best possible.")
    can_tighten = "feasible" in (base.status, other.status)
    if not can_tighten and abs(cost - base_cost) <= noise and most - least <= _HAIR * base_cost:
        return Verdict("equal", f"{headline} Both plans are proven within 0.02% of the best.")
    advice = " Solve for longer to tell." if can_tighten else ""
    if (least > noise or most < -noise) and most - least > _MOST_DOUBT * abs(cost - base_cost):
        finding, direction = ("dearer", "more") if least > noise else ("cheaper", "less")
        low, high = map(money, sorted((abs(least), abs(most))))
        text = (
            f"That it is {finding} is proven, but not by how much: with the best plans it could "
            f"be anything from {low} to {high} {direction}."
        )
        return Verdict(finding, f"{headline} {text}{advice}", is_rough=True)
    if least > noise:
        text = f"The difference is proven: even its best plan costs at least {money(least)} more."
        return Verdict("dearer", f"{headline} {text}")
    if most < -noise:
        text = (
            f"The saving is proven: it beats even the base's best plan by at least {money(most)}."
        )
        return Verdict("cheaper", f"{headline} {text}")
    if base.bound is None and cost < base_cost:
        reason = (
            "That may come from the search and not from the change: the base has no proven bound, "
            "as after a booking or an edit by hand, so a search may lower its cost too."
        )
    elif base.bound is None or other.bound is None:
        reason = "One of the runs has no proven bound, so this proves nothing."
    else:
        reason = (
            "That is within the proven gaps, so it proves nothing: with the best plans it could "
            f"be anything from {money(least)} less to {money(most)} more."
        )
    return Verdict("unproven", f"{headline} {reason}{advice}", is_rough=True)


def cost_difference(base_cost: float, cost: float, currency: str = "") -> str:
    difference = cost - base_cost
    if abs(difference) <= tolerance(base_cost):
        return "It costs the same as the base."
    share = f" ({wording.percent(abs(difference) / base_cost)})" if base_cost else ""
    direction = "more" if difference > 0 else "less"
    return f"It costs {wording.money(abs(difference), currency)}{share} {direction} than the base."
