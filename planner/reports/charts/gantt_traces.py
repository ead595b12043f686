"""Blocks that have been given their rows, as Plotly traces."""

import textwrap
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import product
from typing import Any

from planner.core.problem import Problem
from planner.reports.charts import theme
from planner.reports.charts.blocks import Block, Stretch
from planner.reports.charts.time_scale import TimeScale

Trace = dict[str, Any]

_LETTER_PIXELS, _LINE_PIXELS = 5.0, 12.0  # at the labels' size of 10
_MOST_LINES = 3
_ROOMY = 130  # pixels of a lot that takes a larger label
_AFTER_THE_SYRUPS = 2000  # in the legend
_MOST_IN_LEGEND = 41
_OUTLINE = {"color": theme.CLEAR, "line": {"color": "rgba(133,139,150,0.55)", "width": 1}}
# By kind of block: its name in the legend, its style and its share of a row's height.
_STYLES: dict[str, tuple[str, dict[str, Any], float]] = {
    "break": ("No shift", {"color": "rgba(133,139,150,0.22)"}, 1.0),
    "downtime": ("Downtime", theme.hatched("rgba(228,87,46,0.8)", "x"), 1.0),
    "idle": ("Free time", _OUTLINE, 1.0),
    "busy": ("Still busy", theme.hatched(theme.NEUTRAL, "\\"), 0.6),
} | {kind: (*style, 0.6) for kind, style in theme.stop_markers().items()}
# A batch's stages take its syrup's colour. By kind: the name, the look and the share of a row.
_STAGES: dict[str, tuple[str, dict[str, Any], float]] = {
    "mixing": ("Mixing", {"pattern": {"shape": "\\", "size": 5, "solidity": 0.45}}, 0.8),
    "ready": ("Ready", {"opacity": 0.55}, 0.35),
    "feeding": ("Feeding", {}, 0.8),
}
_EDGE = {"line": {"color": "rgba(0,0,0,0.35)", "width": 0.5}}


@dataclass(frozen=True)
class Placed:
    """A block on the chart: ``rows`` high about ``row``."""

    block: Block
    row: float
    rows: float

    @property
    def stretch(self) -> Stretch:
        return self.block.start, self.block.end


def block_traces(
    placed: Sequence[Placed], scale: TimeScale, problems: Sequence[Problem]
) -> list[Trace]:
    has_syrup = any(problem.has_syrup for problem in problems)
    markers = theme.syrup_markers(*problems) if has_syrup else theme.item_markers(*problems)

    def colour_of(block: Block) -> str | None:
        if block.kind == "lot" or block.kind in _STAGES:
            return block.syrup if has_syrup else block.item
        return None

    groups: dict[tuple[str, str | None], list[Placed]] = defaultdict(list)
    for one in placed:
        if one.block.kind == "setup_only" or scale.pixels(*one.stretch) > 0:
            groups[one.block.kind, colour_of(one.block)].append(one)
    traces = [
        _bars(groups[kind, None], scale, share)
        | {"name": name, "marker": marker, "legendrank": _AFTER_THE_SYRUPS}
        for kind, (name, marker, share) in _STYLES.items()
    ]
    traces.append(_filled(groups["filled", None], scale, problems))
    traces += [
        _bars(groups["lot", name], scale)
        | {
            "name": theme.shortened(name or theme.NO_SYRUP),
            "marker": marker | _EDGE,
            "showlegend": len(markers) <= _MOST_IN_LEGEND,
        }
        for name, marker in markers.items()
    ]
    for kind, (stage, look, share) in _STAGES.items():
        own = [
            _bars(groups[kind, name], scale, share)
            | {"name": f"{stage} {theme.escape(name)}", "marker": marker | _EDGE | look}
            | {"showlegend": False}
            for name, marker in markers.items()
            if groups[kind, name]
        ]
        key: Trace = {"type": "bar", "orientation": "h", "x": [None], "y": [0], "name": stage}
        key |= {"marker": {"color": theme.NEUTRAL} | look, "legendrank": _AFTER_THE_SYRUPS}
        traces += [*own, key] if own else []
    traces.append(_overtime(groups["overtime", None], scale))
    traces.append(_setups_only(groups["setup_only", None], scale))
    traces.append(_too_late([one for one in placed if one.block.ends_too_late], scale))
    return [trace for trace in traces if trace["x"]]


def label_traces(
    placed: Sequence[Placed], scale: TimeScale, problems: Sequence[Problem], row_pixels: int
) -> list[Trace]:
    """The items' names on their lots: flat where there is room, else upright."""
    markers = theme.item_markers(*problems)

    def ink(block: Block) -> str:
        return theme.ink_on(markers[block.item]["color"]) if block.kind == "lot" else theme.NEUTRAL

    def halo(block: Block) -> str:
        return theme.halo(markers[block.item]) if block.kind == "lot" else "none"

    labels: dict[int, list[tuple[Placed, str]]] = {0: [], -90: []}
    for one in placed:
        if one.block.kind in ("lot", "filled") and (
            label := _label(one.block, scale.pixels(*one.stretch), row_pixels * one.rows)
        ):
            labels[label[0]].append((one, label[1]))
    return [
        _bars([one for one, _ in own], scale)
        | {
            "marker": {"color": theme.CLEAR},
            "text": [text for _, text in own],
            "textangle": angle,
            "textposition": "inside",
            "insidetextanchor": "middle",
            "constraintext": "none",
            "textfont": {
                "size": [12 if scale.pixels(*one.stretch) > _ROOMY else 10 for one, _ in own],
                "color": [ink(one.block) for one, _ in own],
                "shadow": [halo(one.block) for one, _ in own],
            },
            "hovertext": None,
            "hoverinfo": "skip",
            "showlegend": False,
        }
        for angle, own in labels.items()
        if own
    ]


def _label(block: Block, across: float, up: float) -> tuple[int, str] | None:
    """The angle and text of the fullest label that fits."""
    pack = block.item.removeprefix(f"{block.syrup} ")
    split = [str(block.syrup), pack] if pack != block.item else [pack]
    rooms = {0: ((across - 6) / (1.2 if across > _ROOMY else 1), up), -90: (up, across + 2)}
    for is_wrapped, (angle, (length, depth)) in product((False, True), rooms.items()):
        letters = max(int(length / _LETTER_PIXELS), 1)
        lines = textwrap.wrap(block.item, letters, break_long_words=False) if is_wrapped else split
        most_lines = min(int(depth / _LINE_PIXELS), _MOST_LINES)
        if 0 < len(lines) <= most_lines and max(map(len, lines)) <= letters:
            return angle, "<br>".join(map(theme.escape, lines))
    if across + 2 >= _LINE_PIXELS:  # one line, which begins with the flavour
        letters = max(int(up / _LETTER_PIXELS), 2)
        is_long = len(block.item) > letters
        return -90, theme.escape(
            f"{block.item[: letters - 1].rstrip()}…" if is_long else block.item
        )
    return None


def _bars(placed: Sequence[Placed], scale: TimeScale, share: float = 1.0) -> Trace:
    ends = [tuple(map(scale.place, one.stretch)) for one in placed]
    return {
        "type": "bar",
        "orientation": "h",
        "base": [start for start, _ in ends],
        "x": [end - start for start, end in ends],
        "y": [one.row for one in placed],
        "width": [one.rows * share for one in placed],
        "hovertext": [theme.hover(one.block.text) for one in placed],
        "hoverinfo": "text",
    }


def _filled(placed: Sequence[Placed], scale: TimeScale, problems: Sequence[Problem]) -> Trace:
    markers = theme.item_markers(*problems)
    colours = [markers[one.block.item]["color"] for one in placed]
    return _bars(placed, scale) | {
        "name": "Filled before the plan",
        "marker": {"color": colours, "opacity": 0.22} | _EDGE,
        "showlegend": False,
    }


def _overtime(placed: Sequence[Placed], scale: TimeScale) -> Trace:
    """A frame around the hours that it marks."""
    names = sorted({one.block.text[0] for one in placed})
    return _bars(placed, scale, 1.08) | {
        "name": " or ".join(names).capitalize(),
        "marker": {"color": theme.CLEAR, "line": {"color": theme.ALERT, "width": 2.5}},
        "legendrank": _AFTER_THE_SYRUPS,
        "hoverinfo": "skip",
    }


def _too_late(placed: Sequence[Placed], scale: TimeScale) -> Trace:
    """A triangle on the upper corner at which the lot ends."""
    edge = {"color": "white", "width": 1}
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Too late for an order",
        "legendrank": _AFTER_THE_SYRUPS,
        "x": [scale.place(one.block.end) for one in placed],
        "y": [one.row - one.rows / 2 for one in placed],
        "marker": {"symbol": "triangle-down", "size": 14, "color": theme.ALERT, "line": edge},
        "cliponaxis": False,
        "hovertext": [theme.hover(one.block.text) for one in placed],
        "hoverinfo": "text",
    }


def _setups_only(placed: Sequence[Placed], scale: TimeScale) -> Trace:
    return {
        "type": "scatter",
        "mode": "markers",
        "name": "Setup only",
        "legendrank": _AFTER_THE_SYRUPS,
        "x": [scale.place(one.stretch[0]) for one in placed],
        "y": [one.row for one in placed],
        "marker": {
            "symbol": "diamond",
            "size": 10,
            "color": "white",
            "line": {"color": theme.INK, "width": 1.5},
        },
        "hovertext": [theme.hover(one.block.text) for one in placed],
        "hoverinfo": "text",
    }
