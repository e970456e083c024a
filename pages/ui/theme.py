"""One look for every chart. The colours are Okabe and Ito's, which colour-blind readers can tell apart, and hold on
light and dark backgrounds, so no chart needs to know the theme."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import pandas as pd
import plotly.graph_objects as go

from pages.ui.markup import label, wrapped

BLUE = "#1F7FC0"
SKY = "#56B4E9"
GREEN = "#009E73"
ORANGE = "#E69F00"
RED = "#D55E00"
PURPLE = "#CC79A7"
YELLOW = "#D9C931"
GREY = "#8A8A8A"
INK = "#111111"
"""For text on any of the colours above, and on SCALE."""
FAINT = "rgba(138, 138, 138, 0.16)"
"""For empty cells and shaded ranges."""

SERIES = (BLUE, ORANGE, GREEN, PURPLE, SKY, RED, YELLOW, GREY)
PATTERNS = ("", "/", ".", "\\", "x", "-", "+", "|")
DASHES = ("solid", "dash", "dot", "dashdot", "longdash")
SCALE = [[0, "#FBEFD0"], [0.5, ORANGE], [1, RED]]
"""From little to much. Always set a heatmap's scale: Streamlit reverses its own in the dark theme."""

RECOMMENDED = BLUE
TODAY = GREY

COST_COLOURS = {
    **dict.fromkeys(("purchase", "replace", "replacements", "planned"), BLUE),
    **dict.fromkeys(("service", "holding", "inspection", "resources"), SKY),
    **dict.fromkeys(("repair", "maintenance", "usage"), GREEN),
    **dict.fromkeys(("stops", "shutdowns", "ordering"), PURPLE),
    **dict.fromkeys(("failures", "repairs"), RED),
    **dict.fromkeys(("downtime", "lost_output"), ORANGE),
}

CONFIG = {"displayModeBar": False}
_TOP_LEFT = {"xref": "container", "x": 0, "yref": "container", "y": 1, "yanchor": "top"}


@dataclass(frozen=True)
class Chart:
    """`title` and `summary` are plain text. Users' words inside `figure` must have gone through `markup.label`."""

    title: str
    figure: go.Figure
    summary: str
    """What the chart says, with its numbers: the caption, and the text for those who cannot see it."""
    table: pd.DataFrame | None = None
    """Its data, to be offered as a CSV named after the title."""


def new_figure(x_title: str = "", y_title: str = "", height: int = 340, **layout: Any) -> go.Figure:
    """The axis titles are plain text. Dragging is off, since on a phone it would trap the scrolling finger."""
    axis = {"automargin": True, "fixedrange": True, "separatethousands": True, "exponentformat": "SI"}
    figure = go.Figure(
        layout={
            "height": height,
            "margin": {"l": 8, "r": 8, "t": 8, "b": 8},
            "colorway": SERIES,
            # The browser lays Streamlit's look over this. Its own large template would be copied for every chart.
            "template": {"layout": {"colorway": SERIES}},
            "dragmode": False,
            "legend": {**_TOP_LEFT, "orientation": "h", "traceorder": "normal"},
            "hoverlabel": {"namelength": -1, "align": "left"},
            "xaxis": {"title": {"text": label(x_title)}, **axis},
            "yaxis": {"title": {"text": label(y_title)}, **axis},
        }
    )
    return figure.update_layout(**layout) if layout else figure


def name_axis(names: Sequence[str], width: int = 17, most_lines: int = 2) -> dict[str, Any]:
    """A `row_axis` of plain texts, each on a few lines of `width` characters."""
    return row_axis([wrapped(name, width, most_lines) for name in names])


def row_axis(labels: Sequence[str]) -> dict[str, Any]:
    """A vertical axis with one label at each of 0, 1, 2, ... from the top.

    Plot against the positions: as categories, Plotly would read 007 as a number and merge equal short forms.
    """
    return {
        "tickmode": "array",
        "tickvals": list(range(len(labels))),
        "ticktext": list(labels),
        "tickfont": {"size": 11},
        "range": [len(labels) - 0.5, -0.5],
        "showgrid": False,
        "zeroline": False,
    }


def rows_height(rows: int, each: int = 30) -> int:
    """The height of a chart with that many named rows."""
    return 120 + each * rows


def fill(colour: str, index: int) -> dict[str, Any]:
    """A bar's marker: the pattern tells neighbours apart without their colour."""
    pattern = {"shape": PATTERNS[index % len(PATTERNS)], "fillmode": "overlay", "fgopacity": 0.35, "solidity": 0.15}
    return {"color": colour, "pattern": pattern}


def add_choices(
    figure: go.Figure, colours: Mapping[str, str], cells: Sequence[Sequence[int | None]], **words: Any
) -> None:
    """A heatmap whose cells number the `colours`, with a legend of those in use. `words` give its text and hover."""
    last = len(colours) - 1
    scale = [[index / last, colour] for index, colour in enumerate(colours.values())]
    style = {"showscale": False, "hoverinfo": "text", "hoverongaps": False, "xgap": 2, "ygap": 2}
    figure.add_heatmap(z=cells, zmin=0, zmax=last, colorscale=scale, texttemplate="%{text}", **style, **words)
    for index, (name, colour) in enumerate(colours.items()):
        if any(index in row for row in cells):
            marker = {"color": colour, "symbol": "square", "size": 12}
            figure.add_scatter(x=[None], y=[None], name=name, mode="markers", marker=marker)


def mark_x(figure: go.Figure, x: float, text: str, side: str = "left", height: float = 1.0) -> None:
    """A dotted upright line with a plain-text label. `side` is the label's edge that touches the line."""
    figure.add_shape(type="line", x0=x, x1=x, y0=0, y1=1, yref="paper", line={"color": GREY, "dash": "dot", "width": 2})
    at = x if figure.layout.xaxis.type != "log" else math.log10(x)
    figure.add_annotation(x=at, y=height, yref="paper", text=label(text), showarrow=False, xanchor=side, yanchor="top")


def colour_bar(figure: go.Figure, title: str) -> dict[str, Any]:
    """A heatmap's key, with room made for it above the chart, where it costs a phone no width."""
    figure.update_layout(margin_t=58)
    return {
        "title": {"text": label(title), "side": "top"},
        "orientation": "h",
        "thickness": 10,
        "len": 0.9,
        "yref": "container",
        "y": 1.0,
        "yanchor": "top",
        "ypad": 0,
        "outlinewidth": 0,
    }
