"""The Excel that called, and the files that it needs in order to call."""

from contextlib import suppress
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path

from swabs_xl.workbook.books.live.live_book import LiveBook


class Caller:
    """The workbook whose button was clicked."""

    def __init__(self) -> None:
        import xlwings  # late: only a click needs it

        caller = xlwings.Book.caller()
        self._app = caller.app
        self.name: str = caller.name
        self.book = LiveBook(caller)

    def calculate(self) -> None:
        self._app.calculate()

    def show_in_status_bar(self, text: str | None) -> None:
        """None hands the bar back to Excel."""
        with suppress(Exception):  # Excel refuses calls while someone types in a cell
            self._app.status_bar = text or False

    def alert(self, message: str) -> None:
        self._app.alert(message, "swabs-xl")


def add_in_file() -> Path:
    return _xlwings_folder() / "addin" / "xlwings.xlam"


def mac_script_file() -> Path:
    return _xlwings_folder() / f"xlwings-{version('xlwings')}.applescript"


def _xlwings_folder() -> Path:
    spec = find_spec("xlwings")
    assert spec is not None
    return Path(str(spec.origin)).parent
