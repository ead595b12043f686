"""Asking why, and a plant whose material runs out."""

from planner.core.checker import check
from planner.core.problem import Delivery, Material, Recipe
from planner.explain import reasons
from planner.explain.causes import explain
from planner.explain.remedies import remedies_for
from planner.explain.shortages import find_shortages
from tests.builders import make_plan, make_problem

# The preforms make 60 of W1's 100. Those for W3 can still be ordered.
SHORT_OF_PREFORMS = make_problem(
    [[100, 0, 50]],
    materials=(Material(name="Cap"), Material(name="Preform", initial_stock=720, lead_periods=2)),
    recipes=tuple(Recipe(item="A", material=name, per_unit=12) for name in ("Cap", "Preform")),
    deliveries=(Delivery(material="Preform", period="W2", quantity=480),),
)
PREFORM_LOTS = ("W1", "A", 60), ("W2", "A", 40), ("W3", "A", 50)


def explained(problem, *lots):
    """The plan's evaluation, and the explanation of its dearest shortage."""
    report = check(problem, make_plan(*lots))
    assert report.violations == ()
    return report.evaluation, explain(report.evaluation, find_shortages(report.evaluation)[0])


def in_words(base, explanation, way=0):
    return reasons.way_in_words(base, explanation, explanation.ways[way])


def remedies(base, explanation, way=0):
    return [build() for build in remedies_for(base, explanation, explanation.ways[way])]


def first_remedy(base, explanation):
    return remedies(base, explanation)[0]
