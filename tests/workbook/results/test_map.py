"""The map, as matplotlib really draws it."""

from dataclasses import replace
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.patches import FancyArrowPatch, Rectangle
from matplotlib.path import Path
from matplotlib.transforms import Bbox

import swabs_xl
from swabs_xl import Parameters
from swabs_xl.domain.waits import waits_of
from swabs_xl.workbook.results.pictures.plan_map import map_figure
from swabs_xl.workbook.template.builder import example_problem
from tests import invented
from tests.support import small_problem

DAYS = {
    "example": example_problem,
    "centre": lambda: invented.state(1),
    "route": lambda: replace(
        invented.state(2, spacing_km=30), parameters=Parameters(trip_pricing="route")
    ),
}


def figure_of(day):
    verdict = swabs_xl.solve(day, method="greedy").verdict
    figure = map_figure(verdict, waits_of(day, verdict))
    figure.set_dpi(170)
    FigureCanvasAgg(figure).draw()
    return figure


def arrowheads(axes):
    for arrow in axes.findobj(FancyArrowPatch):
        paths, filled = arrow._get_path_in_displaycoord()
        if isinstance(paths, list):
            yield from (
                Path(path.vertices[:3])
                for path, is_head in zip(paths, filled, strict=True)
                if is_head
            )


@pytest.mark.parametrize("name", DAYS)
def test_no_label_lies_on_another_on_an_arrowhead_or_on_a_frame(name):
    labels = heads = 0
    for axes in figure_of(DAYS[name]()).axes:
        boxes = {text: text.get_window_extent() for text in axes.texts}
        for one, other in combinations(boxes, 2):
            assert not boxes[one].overlaps(boxes[other]), (one, other)
        frames = [p.get_window_extent() for p in axes.patches if isinstance(p, Rectangle)]
        tips = list(arrowheads(axes))
        for text, box in boxes.items():
            assert Bbox.union([box, axes.bbox]).bounds == pytest.approx(axes.bbox.bounds), text
            assert all(frame.count_contains(box.corners()) in (0, 4) for frame in frames), text
            assert not any(tip.intersects_bbox(box) for tip in tips), text
        labels, heads = labels + len(boxes), heads + len(tips)
    assert labels > 25
    assert heads > 3


def test_the_example_names_every_district_and_no_symbol_means_two_things():
    figure = figure_of(example_problem())
    named = {text.get_text().partition("\n")[0] for axes in figure.axes for text in axes.texts}
    assert named >= {"A", *(district.name for district in example_problem().districts)}
    looks = [
        (key.get_marker(), key.get_markerfacecolor(), key.get_linewidth())
        if hasattr(key, "get_marker")
        else key.get_facecolor()
        for key in figure.legends[0].legend_handles
    ]
    assert len(set(looks)) == len(looks) > 8


def test_the_map_marks_who_waits_longest():
    day = small_problem(maximum_trip=0)
    day = replace(day, districts=(*day.districts[:2], replace(day.districts[2], carried_over=900)))
    texts = [text.get_text() for text in figure_of(day).axes[0].texts]
    assert [text.split()[0] for text in texts if "oldest: 1 day" in text] == ["Kodagu"]
