"""One panel of the map: what lies in a rectangle, drawn at sizes that suit how much there is."""

import math
from collections.abc import Iterator, Mapping
from itertools import product
from typing import Any, NamedTuple

import numpy as np
from matplotlib.patches import FancyArrowPatch, Rectangle

from swabs_xl.domain.geography import Floats, Point, centroid
from swabs_xl.domain.text.wording import counted, grouped
from swabs_xl.domain.verdict import DistrictAccount, Verdict
from swabs_xl.domain.waits import Waits
from swabs_xl.workbook.results.pictures import canvas
from swabs_xl.workbook.results.pictures.labels import Labeller
from swabs_xl.workbook.results.sheets.lab_load import lab_state

Box = tuple[float, float, float, float]  # left, right, bottom, top, in km

LAB_SHAPES = {False: "o", True: "^"}  # by whether it is private
# In the order of drawing, so that an overloaded lab is not hidden
LOAD_FILLS = {"Has room": "white", "Full": "#A9D8F5", "Overloaded": canvas.BLUE}
TRIP_COLOUR = "#666666"
_KM_PER_DEGREE = 111.2
_MOST_STARS = 3


class Layers:
    """A plan in flat coordinates, in km."""

    def __init__(self, verdict: Verdict, waits: Waits) -> None:
        self.verdict, oldest = verdict, waits.total.oldest
        position = {account.district.id: k for k, account in enumerate(verdict.districts)}
        worst = {key: waits.of(key) for key in waits.worst_first(position)[:_MOST_STARS]}
        # Their labels, by position. Where only today's samples wait, the mean wait decides.
        self.longest = {
            position[key]: f"oldest: {counted(oldest, 'day')}"
            if oldest
            else f"mean wait: {tally.mean_wait or 0:.1f} days"
            for key, tally in worst.items()
            if oldest is not None and tally.oldest == oldest
        }
        points = [account.district.point for account in verdict.districts]
        self._squeeze = max(0.05, math.cos(math.radians(centroid(points)[0])))
        self.headquarters = self._flat(points)
        self.labs = self._flat([account.lab.point for account in verdict.labs])
        self.lab_looks = [a.lab.open and (a.lab.private, lab_state(a)) for a in verdict.labs]
        self.loads = [sum(account.outside.values()) for account in verdict.senders]
        legs = [leg for account in verdict.senders for leg in _legs(account)]
        self.starts = self._flat([start for start, _, _ in legs])
        self.ends = self._flat([end for _, end, _ in legs])
        self.on_board = [samples for _, _, samples in legs]

    def _flat(self, points: list[Point]) -> Floats:
        degrees = np.array(points, float).reshape(-1, 2)[:, ::-1]
        flat: Floats = degrees * (self._squeeze * _KM_PER_DEGREE, _KM_PER_DEGREE)
        return flat


def _legs(sender: DistrictAccount) -> Iterator[tuple[Point, Point, int]]:
    """Each with the samples on board."""
    here, on_board = sender.district.point, sum(sender.outside.values())
    if not sender.route:
        yield here, centroid([lab.point for lab in sender.outside]), on_board
    for lab, _ in sender.route:
        yield here, lab.point, on_board
        here, on_board = lab.point, on_board - sender.outside[lab]


class _Panel(NamedTuple):
    axes: Any
    box: Box
    size: Floats  # in points
    labeller: Labeller

    def in_points(self, places: Floats) -> Floats:
        left, right, bottom, top = self.box
        spots: Floats = (places - (left, bottom)) / (right - left, top - bottom) * self.size
        return spots


def trip_width(load: float, heaviest: float) -> float:
    return 0.5 + 3.5 * load / heaviest


def within(points: Floats, box: Box) -> Any:
    return ((points >= box[::2]) & (points <= box[1::2])).all(axis=1)


def draw_view(axes: Any, layers: Layers, box: Box, outlines: Mapping[str, Box]) -> float:
    """Gives the scale of its marks: 1 where there is room, less in a crowd."""
    axes.set(xlim=box[:2], ylim=box[2:], xticks=[], yticks=[])
    inches = axes.get_position().size * axes.figure.get_size_inches()
    shown = max(1, within(layers.headquarters, box).sum())
    scale = min(1.0, max(0.3, 1.1 * math.sqrt(inches.prod() / shown)))
    panel = _Panel(axes, box, inches * 72, Labeller(axes, inches * 72))
    _draw_trips(panel, layers, scale)
    _draw_labs(axes, layers, scale)
    outline = {"edgecolors": "white", "lw": 0.5 * scale, "zorder": 4}
    axes.scatter(*layers.headquarters.T, 22 * scale**2, canvas.INK, marker="s", **outline)
    backlog = np.array([account.backlog for account in layers.verdict.districts], float)
    samples = np.array([max(1, account.samples) for account in layers.verdict.districts])
    sizes = (150 + 500 * backlog / samples) * scale**2
    ring = {"facecolors": "none", "edgecolors": canvas.VERMILION, "lw": 1.8 * scale, "zorder": 5}
    axes.scatter(*layers.headquarters[backlog > 0].T, sizes[backlog > 0], marker="D", **ring)
    star = {"marker": "*", "edgecolors": canvas.INK, "lw": 0.6, "zorder": 6}
    axes.scatter(*layers.headquarters[list(layers.longest)].T, 170 * scale, canvas.ORANGE, **star)
    places = np.r_[layers.headquarters, layers.labs]
    panel.labeller.avoid(panel.in_points(places[within(places, box)]), 3.5 * scale)
    _draw_scale_bar(panel)
    _draw_outlines(panel, outlines)
    _draw_names(panel, layers, scale)
    return scale


def _draw_trips(panel: _Panel, layers: Layers, scale: float) -> None:
    axes, box = panel.axes, panel.box
    low, high = np.minimum(layers.starts, layers.ends), np.maximum(layers.starts, layers.ends)
    heaviest = max(layers.loads, default=1)
    starts, ends = panel.in_points(layers.starts), panel.in_points(layers.ends)
    points = np.linalg.norm(ends - starts, axis=1)
    for leg in np.flatnonzero(((high >= box[::2]) & (low <= box[1::2])).all(axis=1)):
        width = trip_width(layers.on_board[leg], heaviest) * scale
        head = 9 * scale + 2 * width
        has_head = points[leg] > head + 6 * scale  # on a shorter leg it would be only a blot
        arrow = FancyArrowPatch(
            tuple(layers.starts[leg]),
            tuple(layers.ends[leg]),
            arrowstyle="-|>" if has_head else "-",
            mutation_scale=head,
            shrinkA=0,
            shrinkB=6 * scale * has_head,
            linewidth=width,
            color=TRIP_COLOUR,
            joinstyle="miter",
        )
        axes.add_artist(arrow)
        along = np.linspace(starts[leg], ends[leg], 2 + min(200, int(points[leg] / 6)))
        panel.labeller.avoid(along, width / 2)
        if has_head:
            back = 6 * scale + 0.2 * head + width
            x, y = ends[leg] + (starts[leg] - ends[leg]) * back / points[leg]
            reach = 0.3 * head + 1.5 * width
            panel.labeller.reserve((x - reach, y - reach, x + reach, y + reach))


def _draw_labs(axes: Any, layers: Layers, scale: float) -> None:
    """Marks of one look are drawn together, which is many times quicker."""
    accounts = layers.verdict.labs
    edge = {"edgecolors": canvas.BLUE, "lw": 0.8 * scale, "zorder": 3}
    for (private, shape), (state, fill) in product(LAB_SHAPES.items(), LOAD_FILLS.items()):
        chosen = [k for k, look in enumerate(layers.lab_looks) if look == (private, state)]
        axes.scatter(*layers.labs[chosen].T, 50 * scale**2, fill, marker=shape, **edge)
    closed = [k for k, account in enumerate(accounts) if not account.lab.open]
    axes.scatter(*layers.labs[closed].T, 40 * scale**2, canvas.INK, marker="x", zorder=3)


def _draw_scale_bar(panel: _Panel) -> None:
    axes, width = panel.axes, panel.box[1] - panel.box[0]
    power = 10 ** math.floor(math.log10(width / 4))
    km = max(step * power for step in (1, 2, 5) if step * power <= width / 4)
    start, end, height = 6, 6 + km / width * panel.size[0], 8
    place = {"transform": axes.transAxes, "color": canvas.INK, "zorder": 7}
    axes.plot(np.array([start, end]) / panel.size[0], [height / panel.size[1]] * 2, lw=2, **place)
    panel.labeller.reserve((start, height - 2, end, height + 2))
    panel.labeller.place([f"{km:g} km"], (end, height))


def _draw_outlines(panel: _Panel, outlines: Mapping[str, Box]) -> None:
    corners = {}
    for label, box in outlines.items():
        width, height = box[1] - box[0], box[3] - box[2]
        look: dict[str, Any] = {"color": canvas.INK, "zorder": 5}
        panel.axes.add_patch(
            Rectangle(box[::2], width, height, fill=False, lw=0.7, ls="--", **look)
        )
        (left, bottom), (right, top) = panel.in_points(np.array([box[::2], box[1::2]]))
        for x in left, right:
            panel.labeller.reserve((x - 1, bottom, x + 1, top))
        for y in bottom, top:
            panel.labeller.reserve((left, y - 1, right, y + 1))
        corners[label] = right, bottom
    for label, corner in corners.items():
        panel.labeller.place([label], corner, fontweight="bold")


def _draw_names(panel: _Panel, layers: Layers, scale: float) -> None:
    """Districts that wait longest first, then those with backlog, then the largest."""
    accounts, spots = layers.verdict.districts, panel.in_points(layers.headquarters)
    shown = np.flatnonzero(within(layers.headquarters, panel.box)).tolist()
    shown.sort(key=lambda k: (k not in layers.longest, -accounts[k].backlog, -accounts[k].samples))
    for k in shown[: 20 + int(panel.size.prod() / 3500 * scale**2)]:
        district, backlog = accounts[k].district, accounts[k].backlog
        name = canvas.drawable(district.name, canvas.drawable(f"ID {district.id}", f"No. {k + 1}"))
        lines = [name, *([f"{grouped(backlog)} wait"] if backlog else [])]
        if k in layers.longest:
            lines.append(layers.longest[k])
        panel.labeller.place(lines, spots[k])
