"""The map: the whole area with its key and close-ups of the crowds; then parts, if it is large."""

import math
from collections.abc import Iterator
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
    within,
)

WIDTH, HEIGHT = 7.4, 9.2  # inches
_CROWD, _CROWD_KM = 6, 25  # labs, and how far from the middle one
_DISTRICTS_ON_A_PAGE = 130
_MOST_PARTS_ACROSS = 3


def plan_maps(verdict: Verdict, waits: Waits) -> list[Picture]:
    return [
        Picture(canvas.png(figure, 170), WIDTH, HEIGHT) for figure in map_figures(verdict, waits)
    ]


def map_figures(verdict: Verdict, waits: Waits) -> Iterator[Figure]:
    layers = Layers(verdict, waits)
    points = np.r_[layers.headquarters, layers.labs]
    across = min(
        _MOST_PARTS_ACROSS, math.ceil(math.sqrt(len(verdict.districts) / _DISTRICTS_ON_A_PAGE))
    )
    parts = _parts(layers, points, across) if across > 1 else []
    yield _overview(layers, points, parts)
    for number, part in enumerate(parts, 1):
        figure = canvas.new_figure(WIDTH, HEIGHT)
        axes = figure.add_axes((0.01, 0.01, 0.98, 0.955))
        axes.set_title(f"Part {number}", loc="left", fontweight="bold")
        draw_view(axes, layers, _fitted(axes, part, 1.03), {})
        yield figure


def _overview(layers: Layers, points: Floats, parts: list[Box]) -> Figure:
    figure = canvas.new_figure(WIDTH, HEIGHT)
    axes = figure.add_axes((0.01, 0.29, 0.98, 0.7))
    whole = _fitted(axes, _around(points), 1.12)
    outlines = {f"Part {number}": part for number, part in enumerate(parts, 1)}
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


def _parts(layers: Layers, points: Floats, across: int) -> list[Box]:
    left, right, bottom, top = _around(points)
    xs, ys = np.linspace(left, right, across + 1), np.linspace(top, bottom, across + 1)
    boxes = [(xs[i], xs[i + 1], ys[j + 1], ys[j]) for j in range(across) for i in range(across)]
    return [box for box in boxes if within(layers.headquarters, box).any()]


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
