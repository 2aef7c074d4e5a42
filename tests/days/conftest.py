import io

import pytest
from PIL import Image

from swabs_xl.workbook.books.page import Picture
from swabs_xl.workbook.results.pictures import charts, plan_map


@pytest.fixture(autouse=True)
def _without_drawing(monkeypatch):
    """These tests solve hundreds of different days, and look at no picture."""
    Image.new("1", (1, 1)).save(content := io.BytesIO(), "png")
    dot = Picture(content.getvalue(), 1, 1)
    monkeypatch.setattr(plan_map, "plan_maps", lambda *_: [dot])
    for chart in "cost_chart", "comparison_chart", "trend_chart":
        monkeypatch.setattr(charts, chart, lambda *_: dot)
