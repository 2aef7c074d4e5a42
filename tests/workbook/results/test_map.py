"""The map, as matplotlib really draws it."""

import io
import math
from dataclasses import replace
from itertools import combinations

import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.transforms import Bbox
from PIL import Image

import swabs_xl
from swabs_xl import Parameters
from swabs_xl.domain.days.review import LabReview
from swabs_xl.workbook.results.pictures.charts import shortfall_chart
from swabs_xl.workbook.results.pictures.maps import plan_map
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


def axes_of(day):
    drawn = plan_map(swabs_xl.solve(day, method="greedy").verdict)
    drawn.picture()
    FigureCanvasAgg(drawn.figure).draw()
    return drawn.axes


@pytest.mark.parametrize("name", DAYS)
def test_no_label_lies_on_another_or_leaves_the_map(name):
    axes = axes_of(DAYS[name]())
    boxes = {text: text.get_window_extent() for text in axes.texts}
    for one, other in combinations(boxes, 2):
        assert not boxes[one].overlaps(boxes[other]), (one, other)
    for text, box in boxes.items():
        assert Bbox.union([box, axes.bbox]).bounds == pytest.approx(axes.bbox.bounds), text
    assert len(boxes) > 20


def test_the_example_names_every_district():
    named = {text.get_text().partition("\n")[0] for text in axes_of(example_problem()).texts}
    assert named == {district.name for district in example_problem().districts}


def test_an_arrow_runs_from_the_headquarters_to_the_lab():
    day = small_problem(trip_pricing="route")
    sender = swabs_xl.solve(day, method="greedy").verdict.senders[0]
    (arrows,) = axes_of(day).findobj(LineCollection)
    start, tip, *head = map(tuple, arrows.get_segments()[0][:, ::-1])
    assert (start, tip) == (sender.district.point, sender.route[0].lab.point)
    assert max(math.dist(start, corner) for corner in head[:2]) < math.dist(start, tip)


def test_the_map_says_how_many_wait_at_a_headquarters():
    texts = [text.get_text() for text in axes_of(small_problem(maximum_trip=0)).texts]
    assert texts == ["Mysuru\n1,000 wait", "Mandya", "Kodagu"]


def test_the_chart_of_shortfalls_grows_with_its_labs_and_takes_any_name():
    names = "Palace", "$x^$", "ಮೈಸೂರು"
    labs = [LabReview(str(k), name, 90, 80, 50, 0, 0) for k, name in enumerate(names)]
    one, three = shortfall_chart(labs[:1]), shortfall_chart(labs)
    assert Image.open(io.BytesIO(three.png)).height > Image.open(io.BytesIO(one.png)).height
