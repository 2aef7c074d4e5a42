import gc
import io
import json
import pickle
import re
from types import SimpleNamespace

import pytest
from PIL import Image
from xdist.scheduler import LoadFileScheduling

from swabs_xl.cli import main
from swabs_xl.domain.text.currency import RUPEE
from swabs_xl.domain.text.wording import in_currency
from swabs_xl.solver import compile_search
from swabs_xl.workbook.books.page import Picture
from swabs_xl.workbook.results.pictures import charts, maps
from tests.support import saved, small_book

gc.set_threshold(100_000)  # as the command does. It saves a tenth of the time


class _SharingLibreOffice(LoadFileScheduling):
    """The files that need a desktop go to one worker, so that only one has to start."""

    def _split_scope(self, nodeid):
        is_on_desktop = re.search(r"button/test_(clicks|live_book|next_day)", nodeid)
        return "desktop" if is_on_desktop else super()._split_scope(nodeid)


def pytest_xdist_make_scheduler(config, log):
    return _SharingLibreOffice(config, log)


@pytest.fixture(scope="session", autouse=True)
def _draw_each_plan_once():
    """Hundreds of tests solve the same small day, and its pictures take half of that time."""

    def remembering(draw):
        drawn = {}

        def recall(*shown):
            if (key := pickle.dumps(shown)) not in drawn:
                drawn[key] = draw(*shown)
            return drawn[key]

        return recall

    with pytest.MonkeyPatch.context() as patch:
        draw_map = remembering(lambda verdict, draw=maps.plan_map: draw(verdict).picture())
        patch.setattr(maps, "plan_map", lambda v: SimpleNamespace(picture=lambda: draw_map(v)))
        patch.setattr(charts, "outlook_chart", remembering(charts.outlook_chart))
        yield


@pytest.fixture(scope="session", autouse=True)
def _current_compiled_code():
    """Some tests call the compiled loops directly, and must not get those of older sources."""
    compile_search()


@pytest.fixture(scope="session", autouse=True)
def _own_receipts(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_STATE_HOME", str(tmp_path_factory.mktemp("state")))
        yield


@pytest.fixture(scope="session", autouse=True)
def _watch_few_spare_rows():
    """The stand-in for Excel would spend most of its time on comparing empty cells."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("swabs_xl.workbook.reading.watched._SPARE_ROWS", 8)
        yield


@pytest.fixture(autouse=True)
def _without_drawing(request, monkeypatch):
    """The tests in these folders solve hundreds of different days, and look at no picture."""
    if request.path.parent.name in ("cli", "days", "jobs", "mail", "returns", "reports"):
        Image.new("1", (1, 1)).save(content := io.BytesIO(), "png")
        dot = Picture(content.getvalue(), 1, 1)
        monkeypatch.setattr(maps, "plan_map", lambda _: SimpleNamespace(picture=lambda: dot))
        for chart in "outlook_chart", "trend_chart", "shortfall_chart":
            monkeypatch.setattr(charts, chart, lambda *_: dot)


@pytest.fixture(autouse=True)
def _in_rupees():
    """A job leaves its workbook's currency in force."""
    with in_currency(RUPEE):
        yield


@pytest.fixture
def run(capsys):
    """Run the command line in this process."""

    def run_command(*arguments):
        arguments = [str(argument) for argument in arguments]
        code = main(arguments)
        out, err = capsys.readouterr()
        figures = json.loads(out) if "--json" in arguments else None
        return SimpleNamespace(code=code, out=out, err=err, json=figures)

    return run_command


@pytest.fixture
def day(tmp_path):
    return saved(small_book(), tmp_path)
