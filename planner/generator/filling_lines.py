"""Turn a synthetic plant with one line into one with several, with cleanings or a syrup room."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import replace
from random import Random

from planner.core.changeovers import ANY, attribute_value
from planner.core.problem import ChangeoverRule, Line, LineItem, Problem, Tank

_SHARE_ON_TWO_LINES = 0.6  # of the packs
_LINES_A_SHARED_TANK = 3


def with_lines(plant: Problem, random: Random, count: int) -> Problem:
    """Each pack has its own line. Many also run on the next one, slower and at a unit cost."""
    names = [f"Line {m + 1}" for m in range(count)]
    packs = [attribute_value(item, "Pack") for item in plant.items]
    item_counts, own_line = [0] * count, {}
    for pack, size in Counter(packs).most_common():
        own_line[pack] = item_counts.index(min(item_counts))
        item_counts[own_line[pack]] += size
    shared = random.sample(list(own_line), round(_SHARE_ON_TWO_LINES * len(own_line)))
    slowness = {pack: random.uniform(1.1, 1.5) for pack in shared}
    own, second = [], []
    for item, pack in zip(plant.items, packs, strict=True):
        own.append(LineItem(line=names[own_line[pack]], item=item.name))
        if pack in slowness:
            second.append(
                LineItem(
                    line=names[(own_line[pack] + 1) % count],
                    item=item.name,
                    minutes_per_unit=round(slowness[pack] * (item.minutes_per_unit or 0), 4),
                    unit_cost=round(0.05 * (slowness[pack] - 1), 3),
                )
            )
    first_items = {record.line: record.item for record in reversed(own) if plant.carry_over}
    return replace(
        plant,
        lines=tuple(Line(name=name, initial_item=first_items.get(name)) for name in names),
        line_items=tuple(sorted(own + second, key=lambda record: names.index(record.line))),
        initial_item=None,
    )


def with_rules_by_line(plant: Problem, random: Random) -> Problem:
    """In place of the matrix: the plant's rinses, and each line's own times to retool."""
    rules = list(_rules(random, "Syrup", [syrup.name for syrup in plant.syrups], 20, None))
    for line in plant.arrays.lines:
        made = (item for item, can in zip(plant.items, line.can_make, strict=True) if can)
        packs = list(dict.fromkeys(attribute_value(item, "Pack") for item in made))
        rules += _rules(random, "Pack", packs, random.randint(35, 55), line.name)
    return replace(plant, changeover_minutes=None, changeover_rules=tuple(rules))


def with_cleaning(plant: Problem, random: Random) -> Problem:
    """A cleaning takes about as long as a change of pack and flavour, so some count as one."""
    lines = tuple(
        replace(
            line,
            clean_every_hours=random.choice((16, 24, 36)),
            cleaning_minutes=(minutes := random.choice((60, 90, 120))),
            cleaning_cost=minutes * (plant.changeover_cost_per_minute or 0),
        )
        for line in plant.lines or [Line(name="Line 1", initial_item=plant.initial_item)]
    )
    return replace(plant, lines=lines, initial_item=None)


def with_room(plant: Problem, random: Random) -> Problem:
    """A large tank for each line, piped to the next one too, and a few small ones for all."""
    names, litres = [line.name for line in plant.lines], plant.arrays.tank_litres
    count = len(plant.arrays.lines)
    pipes = [tuple(names[m : m + 2]) if count > 2 else () for m in range(count)]
    vessels = [(litres, lines) for lines in pipes]
    vessels += [(litres / 2, ())] * max(count // _LINES_A_SHARED_TANK, 1)
    return replace(
        plant,
        tanks=tuple(
            Tank(name=f"Tank {k + 1}", litres=size, lines=lines)
            for k, (size, lines) in enumerate(vessels)
        ),
        syrups=tuple(
            replace(
                syrup,
                mixing_minutes=random.choice((90, 120, 150, 180)),
                keeps_hours=random.choice((24, 36, 48)),
            )
            for syrup in plant.syrups
        ),
        periods=tuple(replace(period, max_tanks=None) for period in plant.periods),
        tank_litres=None,
    )


def _rules(
    random: Random, attribute: str, values: list[str], shortest: int, line: str | None
) -> Iterator[ChangeoverRule]:
    """From each value, quick to a few others and slow to the rest.

    No time is over twice the ``shortest``, so no detour is quicker than the direct change.
    """
    for source in values if len(values) > 1 else ():
        others = [value for value in values if value != source]
        quick = random.sample(others, min(len(others) // 2, 3))
        for target in (ANY, *quick):
            factor = random.uniform(1.4, 2) if target == ANY else random.uniform(1, 1.3)
            yield ChangeoverRule(
                attribute=attribute,
                from_value=source,
                to_value=target,
                minutes=round(shortest * factor),
                line=line,
            )
