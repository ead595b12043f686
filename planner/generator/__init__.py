"""Seeded synthetic problems: the same arguments always give the same problem."""

from planner.generator.one_line_samples import showcase_sample, small_sample
from planner.generator.paper import paper_case
from planner.generator.plants import plant_set, random_plant
from planner.generator.three_lines import three_line_sample

__all__ = [
    "paper_case",
    "plant_set",
    "random_plant",
    "showcase_sample",
    "small_sample",
    "three_line_sample",
]
