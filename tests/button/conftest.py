import pytest
import xlwings

from tests.button.desktop import Desktop
from tests.support import small_problem, workbook_of


@pytest.fixture(scope="session")
def _desktop(tmp_path_factory):
    started = Desktop(tmp_path_factory.mktemp("desktop"))
    yield started
    started.stop()


@pytest.fixture
def desktop(_desktop):
    yield _desktop
    if hasattr(xlwings.Book, "_mock_caller"):
        del xlwings.Book._mock_caller


@pytest.fixture
def small(tmp_path):
    (tmp_path / "small.xlsm").write_bytes(workbook_of(small_problem(), macros=True))
    return tmp_path / "small.xlsm"
