"""The map of a plan, and that of the places which `locate` has found."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise, product
from typing import Any

import numpy as np
from matplotlib.collections import LineCollection
from matplotlib.font_manager import FontProperties
from matplotlib.textpath import text_to_path
from matplotlib.transforms import Bbox

from swabs_xl.domain.geography import Point, centroid
from swabs_xl.domain.text.wording import grouped
from swabs_xl.domain.verdict import Verdict
from swabs_xl.places.place import Place
from swabs_xl.workbook.books.page import Picture
from swabs_xl.workbook.results.pictures import canvas
from swabs_xl.workbook.results.sheets.lab_load import lab_state

_WIDTH, _HEIGHT = 7.4, 9.0  # inches
_MOST_NAMES = 60
_HEAD_POINTS, _HEAD_RADIANS = 7, 0.3  # of an arrow
_LETTER_POINTS, _LINE_POINTS, _GAPS = 8, 10, (8, 16, 28, 44)
_SIDES = (1, 0), (-1, 0), (0, 1), (0, -1), (1, 1), (1, -1), (-1, 1), (-1, -1)
# In the order of drawing, so that an overloaded lab is not hidden
_LAB_LOOKS = {
    "Closed": ("X", canvas.INK),
    "Has room": ("o", "white"),
    "Full": ("o", "#A9D8F5"),
    "Overloaded": ("o", canvas.BLUE),
}


class Map:
    """It shows all the points, and a km is as long across as up."""

    def __init__(self, points: Sequence[Point]) -> None:
        self.figure = canvas.new_figure(_WIDTH, _HEIGHT)
        self.axes: Any = self.figure.add_axes((0.06, 0.03, 0.93, 0.91))
        self._size = np.multiply(self.axes.get_position().size, (_WIDTH, _HEIGHT)) * 72
        degrees = np.array(points)[:, ::-1]
        squeeze = np.array([max(0.05, math.cos(math.radians(degrees[:, 1].mean()))), 1])
        scale = (1.2 * (np.ptp(degrees, axis=0) + 0.1) * squeeze / self._size).max()
        self._span = scale * self._size / squeeze
        self._corner = (degrees.min(axis=0) + degrees.max(axis=0) - self._span) / 2
        across, up = zip(self._corner, self._corner + self._span, strict=True)
        self.axes.set(xlim=across, ylim=up, axisbelow=True)
        self.axes.tick_params(length=0, labelsize=8)
        self.axes.grid(color="#E4E4E4", lw=0.6)
        self._crowding = min(1.0, max(0.15, 200 / len(points)))

    def mark(
        self, points: Sequence[Point], label: str, area: float, shape: str, fill: str, edge: str
    ) -> None:
        if points:
            look = {"marker": shape, "facecolors": fill, "edgecolors": edge, "zorder": 3}
            self.axes.scatter(*np.array(points).T[::-1], area * self._crowding, label=label, **look)

    def join(self, legs: Sequence[tuple[Point, Point]], colour: str) -> None:
        """With plain lines, since matplotlib's quiver crashes under Wine."""
        arrows, degrees_a_point = [], self._span / self._size
        for start, end in (np.array(leg)[:, ::-1] for leg in legs if leg[0] != leg[1]):
            back = math.atan2(*((start - end) / degrees_a_point)[::-1])
            left, right = (
                end + _HEAD_POINTS * degrees_a_point * (math.cos(angle), math.sin(angle))
                for angle in (back - _HEAD_RADIANS, back + _HEAD_RADIANS)
            )
            arrows.append([start, end, left, right, end])
        self.axes.add_collection(LineCollection(arrows, colors=colour, lw=1, zorder=4))

    def name(self, labels: Sequence[tuple[str, Point]]) -> None:
        """Each goes on its first free side. One without any is left out."""
        spots = [(np.array(at[::-1]) - self._corner) / self._span * self._size for _, at in labels]
        taken = [Bbox([spot - 5, spot + 5]) for spot in spots[:_MOST_NAMES]]
        panel = Bbox.from_bounds(0, 0, *self._size)
        for (text, _), spot in zip(labels[:_MOST_NAMES], spots, strict=False):
            for box in _boxes_around(spot, text.split("\n")):
                if panel.count_contains(box.corners()) == 4 and not box.count_overlaps(taken):
                    taken.append(box)
                    self._write(text, box, spot)
                    break

    def _write(self, text: str, box: Bbox, spot: Any) -> None:
        place = {"transform": self.axes.transAxes, "color": canvas.INK}
        line = np.array([spot, np.clip(spot, box.min, box.max)]) / self._size
        self.axes.plot(*line.T, lw=0.4, zorder=4, **place)
        look = {"ha": "center", "va": "center", "fontsize": _LETTER_POINTS, **canvas.AS_TEXT}
        behind = {"facecolor": "white", "alpha": 0.7, "lw": 0, "pad": 0.3}
        self.axes.text(
            *box.get_points().mean(axis=0) / self._size, text, bbox=behind, **look, **place
        )

    def picture(self) -> Picture:
        self.axes.legend(**canvas.LEGEND, fontsize=8.5)
        return Picture(canvas.png(self.figure), _WIDTH, _HEIGHT)


def _boxes_around(spot: Any, lines: list[str]) -> Iterable[Bbox]:
    font = FontProperties(size=_LETTER_POINTS)
    width = max(text_to_path.get_text_width_height_descent(t, font, False)[0] for t in lines)
    half = np.array([1.05 * width + 2, _LINE_POINTS * len(lines)]) / 2
    for gap, side in product(_GAPS, _SIDES):
        middle = spot + side * (half + gap / math.hypot(*side))
        yield Bbox([middle - half, middle + half])


def plan_map(verdict: Verdict) -> Map:
    accounts = sorted(verdict.districts, key=lambda a: (-a.backlog, -a.samples))
    homes, legs = [account.district.point for account in accounts], list[tuple[Point, Point]]()
    drawn = Map([*homes, *(account.lab.point for account in verdict.labs)])
    for account in verdict.senders:
        stops = [stop.lab.point for stop in account.route]
        stops = stops or [centroid([lab.point for lab in account.outside])]
        legs += pairwise([account.district.point, *stops])
    drawn.join(legs, canvas.INK)
    for state, (shape, fill) in _LAB_LOOKS.items():
        labs = [account.lab.point for account in verdict.labs if lab_state(account) == state]
        drawn.mark(labs, f"Lab: {state.lower()}", 55, shape, fill, canvas.BLUE)
    drawn.mark(homes, "Headquarters", 22, "s", canvas.INK, "white")
    waiting = [account.district.point for account in accounts if account.backlog]
    drawn.mark(waiting, "Samples wait at headquarters", 130, "D", "none", canvas.VERMILION)
    labels = []
    for account in accounts:
        district = account.district
        name = canvas.drawable(district.name, canvas.drawable(f"ID {district.id}", ""))
        text = f"{name}\n{grouped(account.backlog)} wait" if account.backlog else name
        labels.append((text, district.point))
    drawn.name(labels)
    return drawn


def place_map(districts: Sequence[Place], labs: Sequence[Place]) -> Map:
    """With an arrow from each lab to its headquarters, so that a wrong one stands out."""
    drawn = Map([place.point for place in (*districts, *labs) if place.point])
    ends = [(lab.point, lab.district and lab.district.point) for lab in labs]
    drawn.join([(start, end) for start, end in ends if start and end], canvas.VERMILION)
    for noun, places, area, shape, colour in (
        ("Headquarters", districts, 70, "s", canvas.INK),
        ("Lab", labs, 14, "o", canvas.BLUE),
    ):
        typed = [place.typed for place in places if place.typed]
        guessed = [place.point for place in places if place.point and not place.typed]
        drawn.mark(typed, f"{noun}, typed", area, shape, colour, colour)
        drawn.mark(guessed, f"{noun}, guessed", area, shape, "white", colour)
    named = [*(lab for lab in labs if lab.doubts), *districts]
    drawn.name(
        [
            (canvas.drawable(p.name, p.town.name if p.town else ""), p.point)
            for p in named
            if p.point
        ]
    )
    return drawn
