"""Charts of costs, and of the days gone by."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.collections import PolyCollection

from swabs_xl.domain.scenario import Outcome
from swabs_xl.domain.verdict import Verdict
from swabs_xl.domain.wording import grouped, rough_rupees
from swabs_xl.workbook.books.page import Picture
from swabs_xl.workbook.results.pictures import canvas

_PARTS = {
    "Testing": (canvas.BLUE, ""),
    "Overload": (canvas.ORANGE, "////"),
    "Transport": (canvas.INK, ""),
    "Backlog": (canvas.SKY, "...."),
}


def cost_chart(verdict: Verdict) -> Picture:
    figure = canvas.new_figure(6.6, 1.3)
    axes = figure.add_axes((0.13, 0.03, 0.85, 0.94))
    amounts, total = _amounts(verdict), verdict.total_cost
    bars = axes.barh(list(_PARTS), amounts, 0.65, color=canvas.BLUE)
    labels = [f"{rough_rupees(amount)} ({amount / (total or 1):.1%})" for amount in amounts]
    axes.bar_label(bars, labels, padding=5, fontsize=10)
    _strip(axes, max(amounts) * 1.5)
    return Picture(canvas.png(figure), 6.6, 1.3)


def comparison_chart(outcomes: Sequence[Outcome]) -> Picture:
    names = [outcome.name for outcome in outcomes]
    height = 0.7 + 0.38 * len(names)
    figure = canvas.new_figure(10, height)
    axes = figure.add_axes((0.23, 0.1 / height, 0.75, 1 - 0.6 / height))
    rows, ends = range(len(names)), [0.0] * len(names)
    for position, (part, (colour, hatch)) in enumerate(_PARTS.items()):
        widths = [_amounts(outcome)[position] for outcome in outcomes]
        look: dict[str, Any] = {"color": colour, "hatch": hatch, "edgecolor": canvas.INK}
        bars = axes.barh(rows, widths, 0.65, ends, label=part, linewidth=0.4, **look)
        ends = [end + width for end, width in zip(ends, widths, strict=True)]
    axes.bar_label(bars, [rough_rupees(end) for end in ends], padding=5, fontsize=10)
    labels = [canvas.drawable(name, f"Scenario {row + 1}") for row, name in enumerate(names)]
    axes.set_yticks(rows, labels, **canvas.AS_TEXT)
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
    _strip(axes, max(ends) * 1.25)
    return Picture(canvas.png(figure), 10, height)


def trend_chart(
    days: Sequence[str], lines: Mapping[str, Sequence[int]], bars: Mapping[str, Sequence[int]]
) -> Picture:
    """Two lines, over two bars that are stacked."""
    figure = canvas.new_figure(9, 3.2)
    axes: Any = figure.add_axes((0.09, 0.11, 0.87, 0.76))
    places, tops = range(len(days)), [0] * len(days)
    looks = (canvas.SKY, ""), (canvas.ORANGE, "////")
    for (label, figures), (colour, hatch) in zip(bars.items(), looks, strict=True):
        look: dict[str, Any] = {"facecolor": colour, "hatch": hatch, "edgecolor": canvas.INK}
        boxes = [  # as one shape: two months of single bars are slow to draw
            [(x - 0.3, low), (x + 0.3, low), (x + 0.3, low + height), (x - 0.3, low + height)]
            for x, low, height in zip(places, tops, figures, strict=True)
        ]
        axes.add_collection(PolyCollection(boxes, label=label, linewidth=0.4, **look))
        tops = [top + figure for top, figure in zip(tops, figures, strict=True)]
    looks = (canvas.INK, "o-"), (canvas.BLUE, "s--")
    for (label, figures), (colour, style) in zip(lines.items(), looks, strict=True):
        axes.plot(places, figures, style, color=colour, label=label, markersize=4)
        tops += figures
    named = places[:: -(len(days) // 8 + 1)]  # from the last day back
    labels = [canvas.drawable(days[place], f"Day {place + 1}", 12) for place in named]
    axes.set_xticks(named, labels, **canvas.AS_TEXT)
    axes.set(xlim=(-0.6, max(len(days), 5) - 0.4), ylim=(0, max(5, max(tops) * 1.08)))
    axes.yaxis.get_major_locator().set_params(integer=True)
    axes.yaxis.set_major_formatter(lambda value, _: grouped(value))
    axes.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=4, frameon=False)
    axes.spines[["top", "right"]].set_visible(False)
    return Picture(canvas.png(figure), 9, 3.2)


def _amounts(verdict: Verdict | Outcome) -> list[float]:
    return [getattr(verdict, f"{part.lower()}_cost") for part in _PARTS]


def _strip(axes: Any, width: float) -> None:
    axes.set(xlim=(0, width or 1), xticks=[])
    axes.invert_yaxis()
    axes.tick_params(length=0, labelsize=10)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
