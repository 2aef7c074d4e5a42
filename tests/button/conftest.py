import pytest
import xlwings

from tests.button.desktop import Desktop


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
