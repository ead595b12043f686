"""The look that all charts share.

Every colour works on a light and on a dark page, and text takes the page's own colour, so a
figure needs no redrawing when the theme changes.
"""

import html
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

import plotly.graph_objects as go

from planner.core.arrays import Floats
from planner.core.problem import Problem
from planner.core.wording import one_line, percent
from planner.reports.past import period_labels
from planner.reports.short_names import cut_in_the_middle

# Any two stay apart, and apart from the grey of changeovers, in all three kinds of colour
# blindness: tests/reports/test_theme.py measures it.
SYRUP_COLOURS = (
    "#3f90da",
    "#ffa90e",
    "#006b5e",
    "#aa4499",
    "#88ccee",
    "#bd1f01",
    "#b5e8b0",
    "#785ef0",
    "#e76300",
    "#b9ac70",
)
SERIES_COLOURS = ("#3f90da", "#e76300", "#009e73", "#cc79a7", "#b9ac70", "#832db6")
COST_COLOURS = {
    "holding": "#5b7fa6",
    "backorder": "#e4572e",
    "changeover": "#9aa0aa",
    "startup": "#5f6570",
    "safety": "#d9b3e6",
    "overtime": "#e8c15a",
    "production": "#3f9c8a",
    "overflow": "#8c5a3c",
    "cleaning": "#6cc5dc",
    "excess": "#8a5fbf",
    "closing": "#c9cf8a",
    "late": "#b3265e",
}
NO_SYRUP = "No syrup"
SLATE = "#5b7fa6"  # for production of no one syrup
NEUTRAL = "#858b96"
INK = "#1c2028"  # for text on pale cells, whatever the page
ALERT = "#e4572e"
WAIT = "#d99a00"  # a line that waits for syrup
CLEANING = "#1b9ec2"
NOW = "#d6246e"
GRID = "rgba(133,139,150,0.2)"
CLEAR = "rgba(0,0,0,0)"
MOST_PERIOD_LABELS = 16

CONFIG = {
    "displaylogo": False,
    "showSendToCloud": False,
    "modeBarButtonsToRemove": ["select2d", "lasso2d", "autoScale2d", "zoomIn2d", "zoomOut2d"],
}

_NO_SYRUP_COLOUR = "#d5d9e0"
_PATTERNS = ("", ".", "|", "-", "+")  # tell syrups apart once the colours are used up
_OVER_THE_COLOUR = {"fillmode": "overlay", "size": 5, "solidity": 0.2, "fgopacity": 0.45}


def escape(text: object) -> str:
    """Plotly reads HTML tags, ``$`` and ``%{`` in titles, labels and hover text."""
    plain = html.escape(one_line(text), quote=False)
    return plain.replace("$", "&#36;").replace("%{", "%&#123;")


def shortened(text: str, most: int = 32) -> str:
    """Return the text cut to length and escaped."""
    return escape(cut_in_the_middle(text, most))


def syrup_markers(*problems: Problem) -> dict[str | None, dict[str, Any]]:
    """Each syrup's bar style, by its place in the Syrups table. ``None`` is for no syrup."""
    names = dict.fromkeys(syrup.name for problem in problems for syrup in problem.syrups)
    markers: dict[str | None, dict[str, Any]] = {n: _marker(i) for i, n in enumerate(names)}
    return markers | {None: {"color": _NO_SYRUP_COLOUR}}


def item_markers(*problems: Problem) -> dict[str, dict[str, Any]]:
    """Each item's bar style: its syrup's or, in a plant with no syrup, one of its own."""
    syrups = {item.name: item.syrup or None for problem in problems for item in problem.items}
    if not any(syrups.values()):
        return {name: _marker(index) for index, name in enumerate(syrups)}
    markers = syrup_markers(*problems)
    return {name: markers[syrup] for name, syrup in syrups.items()}


def _marker(index: int) -> dict[str, Any]:
    lap, place = divmod(index, len(SYRUP_COLOURS))
    marker: dict[str, Any] = {"color": SYRUP_COLOURS[place]}
    if shape := _PATTERNS[lap % len(_PATTERNS)]:
        marker["pattern"] = _OVER_THE_COLOUR | {"shape": shape}
    return marker


def ink_on(colour: str) -> str:
    """Dark or white text, whichever reads better on a colour such as "#3f90da"."""
    red, green, blue = bytes.fromhex(colour[1:])
    return INK if 0.299 * red + 0.587 * green + 0.114 * blue > 120 else "white"


def halo(marker: dict[str, Any]) -> str:
    """A text shadow that clears a syrup's pattern from behind a label."""
    return ", ".join([f"0 0 2px {marker['color']}"] * 4) if "pattern" in marker else "none"


def hatched(colour: str, shape: str = "/") -> dict[str, Any]:
    """The style of time that makes nothing."""
    return {"color": colour, "pattern": {"shape": shape, "size": 4, "solidity": 0.35}}


def stop_markers() -> dict[str, tuple[str, dict[str, Any]]]:
    """The name and style of each kind of block in which a line makes nothing."""
    return {
        "setup": ("Changeover", hatched(NEUTRAL)),
        "cleaning": ("Cleaning", hatched(CLEANING, "|")),
        "wait": ("Waiting for syrup", hatched(WAIT, "x")),
        "start_time": ("Standing until a start time", hatched(NEUTRAL, ".")),
    }


def figure(traces: Sequence[Any] = (), *, height: int = 340, **layout: Any) -> go.Figure:
    """A figure in the house style. ``layout`` adds to it or overrides it."""
    axis = {
        "gridcolor": GRID,
        "zeroline": False,
        "automargin": True,
        "title": {"standoff": 14},
        "ticks": "",
        "ticklabelstandoff": 3,
    }
    numbers = {"separatethousands": True, "exponentformat": "none"}
    made = go.Figure(
        list(traces),
        layout={
            "template": "none",
            "height": height,
            # The toolbar stands in the right margin: along the top it would cover the legend.
            "margin": {"l": 8, "r": 30, "t": 28, "b": 8},
            "modebar": {
                "orientation": "v",
                "bgcolor": CLEAR,
                "color": NEUTRAL,
                "activecolor": SERIES_COLOURS[0],
            },
            "paper_bgcolor": CLEAR,
            "plot_bgcolor": CLEAR,
            "hovermode": "closest",
            "hoverlabel": {"align": "left"},
            "legend": {
                "orientation": "h",
                "x": 0,
                "y": 1.01,
                "yanchor": "bottom",
                "traceorder": "normal",
            },
            "xaxis": axis | numbers,
            "yaxis": axis | numbers,
        },
    )
    return made.update_layout(**layout)


def named_axis(names: Sequence[str], most_labels: int | None = None) -> dict[str, Any]:
    """Names at 0, 1, 2, ... A category axis would merge "007" with "7" and read dates."""
    step = -(-len(names) // most_labels) if most_labels and names else 1
    places = range(0, len(names), step)
    return {
        "tickvals": list(places),
        "ticktext": [shortened(names[place]) for place in places],
        "range": [-0.5, len(names) - 0.5],
        "showgrid": False,
    }


def row_axis(names: Sequence[str]) -> dict[str, Any]:
    """``named_axis`` from the top down."""
    return named_axis(names) | {"range": [len(names) - 0.5, -0.5]}


def period_axis(problem: Problem) -> dict[str, Any]:
    return named_axis(period_labels(problem), MOST_PERIOD_LABELS)


def titled(text: str) -> dict[str, Any]:
    return {"title": {"text": escape(text)}}


def syrup_order(problem: Problem) -> list[int]:
    """The items' indexes with each syrup's items together, and those without syrup last."""
    return (problem.arrays.syrup_of % (len(problem.syrups) + 1)).argsort(kind="stable").tolist()


def period_bars(
    problem: Problem,
    name: str,
    values: Iterable[float],
    marker: dict[str, Any],
    in_words: Callable[[float], str],
    **bar: Any,
) -> go.Bar:
    """One series over a ``period_axis``."""
    return named_bars(period_labels(problem), name, values, marker, in_words, **bar)


def named_bars(
    places: Sequence[str],
    name: str,
    values: Iterable[float],
    marker: dict[str, Any],
    in_words: Callable[[float], str],
    **bar: Any,
) -> go.Bar:
    """One series over a ``named_axis``."""
    heights = [float(value) for value in values]
    return go.Bar(
        x=list(range(len(heights))),
        y=list(map(finite, heights)),
        name=shortened(name),
        marker=marker,
        hovertext=[
            hover([name, place, in_words(abs(height))])
            for place, height in zip(places, heights, strict=True)
        ],
        hoverinfo="text",
        **bar,
    )


def hover(lines: Sequence[str]) -> str:
    """Plain lines as one hover label, the first in bold."""
    first, *rest = (escape(line) for line in lines if line)
    return "<br>".join([f"<b>{first}</b>", *rest])


def limit_line(limits: Sequence[float] | Floats, name: str, **line: Any) -> go.Scatter:
    """A level over each place of a ``named_axis`` that has one."""
    return go.Scatter(
        x=[x for place in range(len(limits)) for x in (place - 0.46, place + 0.46, None)],
        y=[y for limit in limits for y in (*[finite(limit)] * 2, None)],
        mode="lines",
        name=name,
        line={"color": ALERT, "width": 2} | line,
        hoverinfo="skip",
    )


def finite(value: float) -> float | None:
    """``None`` leaves a gap in a chart."""
    return float(value) if math.isfinite(value) else None


def cost_title(currency: str) -> str:
    return f"Cost ({escape(currency)})" if currency else "Cost"


def captions(heights: Sequence[float] | Floats, texts: Sequence[str]) -> go.Scatter:
    """A short text over each place of a ``named_axis``."""
    return go.Scatter(
        x=list(range(len(texts))),
        y=[float(height) for height in heights],
        text=[escape(text) for text in texts],
        mode="text",
        textposition="top center",
        textfont={"size": 12 if len(texts) <= 10 else 9},
        cliponaxis=False,
        showlegend=False,
        hoverinfo="skip",
    )


def share_captions(heights: Floats, used: Floats, limits: Floats) -> list[go.Scatter]:
    """How much of each period's limit is used, if there is room to say so."""
    pairs = zip(used, limits, strict=True)
    shares = [percent(part / limit, 0) if 0 < limit < math.inf else "" for part, limit in pairs]
    return [captions(heights, shares)] if len(shares) <= MOST_PERIOD_LABELS else []


def scrolling_style(chart: go.Figure, box: str) -> str:
    """Return a style element that scrolls a chart sideways where its labels would collide.

    ``box`` selects the element around the chart. A chart that fits any width needs no style.
    """
    pixels = (chart.layout.meta or {}).get("least_width")
    if not pixels:
        return ""
    return f"""<style>
@media screen {{ {box} {{ overflow: auto hidden }} {box} > * {{ min-width: {pixels}px }} }}
@media (pointer: coarse) {{ {box} .draglayer * {{ pointer-events: none !important }} }}
</style>"""
