"""Charts of the nights to come, of the labs, and of the days gone by."""

from collections.abc import Mapping, Sequence
from typing import Any

from matplotlib.collections import PolyCollection

from swabs_xl.domain.days.review import LabReview
from swabs_xl.domain.reports.briefing import Briefing
from swabs_xl.domain.text.wording import grouped
from swabs_xl.workbook.books.page import Picture
from swabs_xl.workbook.results.pictures import canvas

_PAST_NIGHTS = 13
_ADJUSTED = (
    "Adjusted: how many more, or fewer, waited in the morning than the night before had left."
)


def outlook_chart(briefing: Briefing) -> Picture:
    """Those waiting each night: bars for the past, and lines from tonight on."""
    width, height, outlook = 6.7, 2.2, briefing.outlook
    figure = canvas.new_figure(width, height)
    past = {-age: day.waiting for age, day in briefing.earlier.items() if age <= _PAST_NIGHTS}
    bars = {
        night: n for night, n in {**past, 0: briefing.waits.total.waiting}.items() if n is not None
    }
    top = max(5, *bars.values(), *outlook.nights) * 1.08
    left = 0.03 + 0.0115 * len(grouped(top))
    axes: Any = figure.add_axes((left, 0.11, 0.99 - left, 0.75))
    tonight = bars.pop(0)
    if bars:
        axes.bar(list(bars), list(bars.values()), 0.7, color=canvas.SKY, label="Waited at night")
    lines = [("Expected, at best", outlook.nights, "o-", canvas.VERMILION)]
    if outlook.extra:
        lines.append(("With more tests", outlook.nights_with_extra, "s--", canvas.BLUE))
    for label, nights, style, colour in lines:
        axes.plot([tonight, *nights], style, color=colour, label=label, ms=3.5, clip_on=False)
    first, last = min(bars, default=0), len(outlook.nights)
    step = 1 + (last - first) // 10
    named = [night for night in range(first, last + 1) if night % step == 0]
    axes.set_xticks(named, [_night_name(briefing, night) for night in named])
    axes.set(xlim=(first - 0.6, last + 0.5), ylim=(0, top))
    axes.yaxis.get_major_locator().set_params(integer=True, nbins=4)
    axes.yaxis.set_major_formatter(lambda value, _: grouped(value))
    axes.tick_params(length=0, labelsize=8)
    axes.grid(axis="y", color="#E4E4E4", lw=0.6)
    axes.set_axisbelow(True)
    axes.legend(**canvas.LEGEND, fontsize=8.5, borderaxespad=0.2)
    axes.spines[["top", "right", "left"]].set_visible(False)
    return Picture(canvas.png(figure), width, height)


def _night_name(briefing: Briefing, night: int) -> str:
    if not night:
        return "Tonight"
    date = briefing.date_in(night)
    if date:
        return f"{date.day} {date:%b}"
    return f"{night:+} day" if abs(night) == 1 else f"{night:+} days"


def shortfall_chart(labs: Sequence[LabReview]) -> Picture:
    height = 0.35 + 0.24 * len(labs)
    figure = canvas.new_figure(6.7, height)
    axes = figure.add_axes((0.38, 0.01, 0.61, 1 - 0.3 / height))
    rows = range(len(labs))
    done, missed = [lab.done for lab in labs], [lab.planned - lab.done for lab in labs]
    axes.barh(rows, done, 0.65, color=canvas.SKY, label="Done")
    bars = axes.barh(rows, missed, 0.65, done, color=canvas.VERMILION, label="Planned, not done")
    axes.bar_label(bars, [f"{grouped(count)} short" for count in missed], padding=4, fontsize=8)
    names = [canvas.drawable(lab.name, f"Lab {lab.id}", 38) for lab in labs]
    axes.set_yticks(rows, names, **canvas.AS_TEXT)
    axes.legend(**canvas.LEGEND, fontsize=8.5, borderaxespad=0)
    axes.set(xlim=(0, 1.3 * max(lab.planned for lab in labs)), xticks=[])
    axes.invert_yaxis()
    axes.tick_params(length=0, labelsize=8)
    axes.spines[["top", "right", "bottom"]].set_visible(False)
    return Picture(canvas.png(figure), 6.7, height)


def trend_chart(
    days: Sequence[str], lines: Mapping[str, Sequence[int]], bars: Mapping[str, Sequence[int]]
) -> Picture:
    """Two lines, over two bars that are stacked."""
    figure = canvas.new_figure(9, 3.2)
    axes: Any = figure.add_axes((0.09, 0.2, 0.87, 0.67))
    figure.text(0.01, 0.02, _ADJUSTED, fontsize=9)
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
    axes.legend(**canvas.LEGEND)
    axes.spines[["top", "right"]].set_visible(False)
    return Picture(canvas.png(figure), 9, 3.2)
