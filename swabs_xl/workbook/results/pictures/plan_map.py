"""The map: the whole area with its key and close-ups of the crowds."""

from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.patches import Patch

from swabs_xl.domain.geography import Floats
from swabs_xl.domain.text.wording import counted
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.waits import Waits
from swabs_xl.workbook.books.page import Picture
from swabs_xl.workbook.results.pictures import canvas
from swabs_xl.workbook.results.pictures.map_view import (
    LAB_SHAPES,
    LOAD_FILLS,
    TRIP_COLOUR,
    Box,
    Layers,
    draw_view,
    trip_width,
)

WIDTH, HEIGHT = 7.4, 9.2  # inches
_CROWD, _CROWD_KM = 6, 25  # labs, and how far from the middle one


def plan_map(verdict: Verdict, waits: Waits) -> Picture:
    return Picture(canvas.png(map_figure(verdict, waits), 170), WIDTH, HEIGHT)


def map_figure(verdict: Verdict, waits: Waits) -> Figure:
    layers, figure = Layers(verdict, waits), canvas.new_figure(WIDTH, HEIGHT)
    points = np.r_[layers.headquarters, layers.labs]
    axes = figure.add_axes((0.01, 0.29, 0.98, 0.7))
    whole = _fitted(axes, _around(points), 1.12)
    outlines = {}
    crowds = _crowds(layers.labs, min(_CROWD_KM, (whole[1] - whole[0]) / 25))
    for position, (letter, crowd) in enumerate(zip("AB", crowds, strict=False)):
        close_up = figure.add_axes((0.31 + 0.345 * position, 0.01, 0.335, 0.25))
        outlines[letter] = _fitted(close_up, crowd, 1.3)
        close_up.set_title(f"Close-up {letter}", loc="left", fontsize=9, fontweight="bold")
        draw_view(close_up, layers, outlines[letter], {})
    scale = draw_view(axes, layers, whole, outlines)
    figure.legend(handles=_key(layers, scale), loc="lower left", frameon=False, fontsize=8)
    return figure


def _around(points: Floats) -> Box:
    (left, bottom), (right, top) = points.min(axis=0), points.max(axis=0)
    return left, right, bottom, top


def _fitted(axes: Any, box: Box, margin: float) -> Box:
    """Widened to the panel's shape, so that a km is as long across as up."""
    width, height = axes.get_position().size * axes.figure.get_size_inches()
    km_per_inch = margin * max((box[1] - box[0]) / width, (box[3] - box[2]) / height, 0.5)
    x, y = (box[0] + box[1]) / 2, (box[2] + box[3]) / 2
    across, up = km_per_inch * width / 2, km_per_inch * height / 2
    return x - across, x + across, y - up, y + up


def _crowds(labs: Floats, radius: float) -> list[Box]:
    """Up to two places where labs would hide each other."""
    boxes: list[Box] = []
    while len(boxes) < 2 and len(labs) >= _CROWD:
        centres = labs[:: 1 + len(labs) // 300]
        close = np.abs(centres[:, None] - labs).max(axis=2) <= radius
        crowd = close[close.sum(axis=1).argmax()]
        if crowd.sum() < _CROWD:
            break
        boxes.append(_around(labs[crowd]))
        labs = labs[np.abs(labs - labs[crowd].mean(axis=0)).max(axis=1) > 2 * radius]
    return boxes


def _key(layers: Layers, scale: float) -> list[Artist]:
    def mark(label: str, shape: str, fill: str, edge: str = canvas.BLUE, size: float = 8) -> Line2D:
        return Line2D([], [], ls="", marker=shape, mfc=fill, mec=edge, ms=size, label=label)

    # A lab's shape and its colour mean different things, so neither is shown with the other's.
    key: list[Artist] = [
        mark("Headquarters", "s", canvas.INK, canvas.INK, 5),
        mark("Samples wait here", "D", "none", canvas.VERMILION, 9),
        *(
            [mark("Its samples wait longest", "*", canvas.ORANGE, canvas.INK, 11)]
            if layers.longest
            else []
        ),
        mark("Shape: government lab", LAB_SHAPES[False], "#BBBBBB", "#BBBBBB"),
        mark("Shape: private lab", LAB_SHAPES[True], "#BBBBBB", "#BBBBBB"),
        *(
            Patch(facecolor=fill, edgecolor=canvas.BLUE, label=f"Colour: lab {state.lower()}")
            for state, fill in LOAD_FILLS.items()
        ),
        mark("Closed lab", "x", canvas.INK, canvas.INK, 6),
    ]
    for load in sorted({min(layers.loads), max(layers.loads)} if layers.loads else ()):
        width = trip_width(load, max(layers.loads)) * scale
        label = f"Trip with {counted(load, 'sample')}"
        key.append(Line2D([], [], color=TRIP_COLOUR, lw=width, label=label))
    return key
