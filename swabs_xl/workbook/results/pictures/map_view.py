"""One panel of the map: what lies in a rectangle, drawn at sizes that suit how much there is."""

import math
from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.patches import FancyArrowPatch

from swabs_xl.domain.geography import Floats, Point, centroid
from swabs_xl.domain.verdict import DistrictAccount, Verdict
from swabs_xl.domain.wording import grouped
from swabs_xl.workbook.results.pictures import canvas
from swabs_xl.workbook.results.tables import lab_state

Box = tuple[float, float, float, float]  # left, right, bottom, top, in km

LAB_SHAPES = {False: "o", True: "^"}  # by whether it is private
LOAD_FILLS = {"Has room": "white", "Full": "#A9D8F5", "Overloaded": canvas.BLUE}
TRIP_COLOUR = "#666666"
_KM_PER_DEGREE = 111.2


class Layers:
    """A plan in flat coordinates, in km."""

    def __init__(self, verdict: Verdict) -> None:
        self.verdict = verdict
        points = [account.district.point for account in verdict.districts]
        self._squeeze = max(0.05, math.cos(math.radians(centroid(points)[0])))
        self.headquarters = self._flat(points)
        self.labs = self._flat([account.lab.point for account in verdict.labs])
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


def trip_width(load: float, heaviest: float) -> float:
    return 0.5 + 3.5 * load / heaviest


def within(points: Floats, box: Box) -> Any:
    return ((points >= box[::2]) & (points <= box[1::2])).all(axis=1)


def draw_view(axes: Any, layers: Layers, box: Box) -> float:
    """Gives the scale of its marks: 1 where there is room, less in a crowd."""
    axes.set(xlim=box[:2], ylim=box[2:], xticks=[], yticks=[])
    inches = axes.get_position().size * axes.figure.get_size_inches()
    shown = max(1, within(layers.headquarters, box).sum())
    scale = min(1.0, max(0.3, 1.1 * math.sqrt(inches.prod() / shown)))
    _draw_trips(axes, layers, box, scale)
    _draw_labs(axes, layers, scale)
    outline = {"edgecolors": "white", "lw": 0.5 * scale, "zorder": 4}
    axes.scatter(*layers.headquarters.T, 22 * scale**2, canvas.INK, marker="s", **outline)
    backlog = np.array([account.backlog for account in layers.verdict.districts], float)
    samples = np.array([max(1, account.samples) for account in layers.verdict.districts])
    sizes = (150 + 500 * backlog / samples) * scale**2
    ring = {"facecolors": "none", "edgecolors": canvas.VERMILION, "lw": 1.8 * scale, "zorder": 5}
    axes.scatter(*layers.headquarters[backlog > 0].T, sizes[backlog > 0], marker="D", **ring)
    _draw_scale_bar(axes, box)
    _draw_names(axes, layers, box, inches * 72, scale)
    return scale


def _draw_trips(axes: Any, layers: Layers, box: Box, scale: float) -> None:
    low, high = np.minimum(layers.starts, layers.ends), np.maximum(layers.starts, layers.ends)
    heaviest = max(layers.loads, default=1)
    inches_across = axes.get_position().width * axes.figure.get_figwidth()
    points = np.linalg.norm(high - low, axis=1) * 72 * inches_across / (box[1] - box[0])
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
        axes.add_artist(arrow).set_clip_path(axes.patch)


def _draw_labs(axes: Any, layers: Layers, scale: float) -> None:
    accounts = layers.verdict.labs
    received = np.array([account.received for account in accounts], float)
    sizes = (40 + 120 * received / max(1, received.max(initial=0))) * scale**2
    for private, shape in LAB_SHAPES.items():
        chosen = [k for k, a in enumerate(accounts) if a.lab.open and a.lab.private == private]
        chosen.sort(key=lambda k: -sizes[k])
        fills = [LOAD_FILLS[lab_state(accounts[k])] for k in chosen]
        edge = {"edgecolors": canvas.BLUE, "lw": 0.8 * scale, "zorder": 3}
        axes.scatter(*layers.labs[chosen].T, sizes[chosen], fills, marker=shape, **edge)
    closed = [k for k, account in enumerate(accounts) if not account.lab.open]
    axes.scatter(*layers.labs[closed].T, 40 * scale**2, canvas.INK, marker="x", zorder=3)


def _draw_scale_bar(axes: Any, box: Box) -> None:
    width = box[1] - box[0]
    power = 10 ** math.floor(math.log10(width / 4))
    km = max(step * power for step in (1, 2, 5) if step * power <= width / 4)
    place = {"transform": axes.transAxes, "color": canvas.INK, "zorder": 7}
    axes.plot([0.03, 0.03 + km / width], [0.02, 0.02], lw=2, **place)
    axes.text(0.04 + km / width, 0.02, f"{km:g} km", fontsize=8, va="center", **place)


def _draw_names(axes: Any, layers: Layers, box: Box, size: Floats, scale: float) -> None:
    """Districts with backlog first, then the largest, each where it covers no other name."""
    accounts = layers.verdict.districts
    spots = (layers.headquarters - box[::2]) / (box[1] - box[0], box[3] - box[2]) * size
    shown = np.flatnonzero(within(layers.headquarters, box)).tolist()
    shown.sort(key=lambda k: (-accounts[k].backlog, -accounts[k].samples))
    taken: list[tuple[float, float, float, float]] = []
    for k in shown[: 20 + int(size.prod() / 3500 * scale**2)]:
        district, backlog = accounts[k].district, accounts[k].backlog
        name = canvas.drawable(district.name, canvas.drawable(f"ID {district.id}", f"No. {k + 1}"))
        lines = [name, f"{grouped(backlog)} wait"] if backlog else [name]
        width, height = 4.7 * max(map(len, lines)) + 4, 9.5 * len(lines)
        for dx, dy in (8, 3), (-8 - width, 3), (8, -3 - height), (-8 - width, -3 - height):
            x, y = spots[k] + (dx, dy)
            clear = not any(
                x < r and x + width > lf and y < t and y + height > b for lf, r, b, t in taken
            )
            if clear and 0 < x < size[0] - width and 0 < y < size[1] - height:
                taken.append((x, x + width, y, y + height))
                axes.annotate(
                    "\n".join(lines),
                    layers.headquarters[k],
                    (dx if dx > 0 else -8, dy),
                    textcoords="offset points",
                    ha="left" if dx > 0 else "right",
                    va="bottom",
                    fontsize=7.5,
                    zorder=6,
                    bbox={"facecolor": "white", "alpha": 0.75, "lw": 0, "pad": 0.6},
                    **canvas.AS_TEXT,
                )
                break
