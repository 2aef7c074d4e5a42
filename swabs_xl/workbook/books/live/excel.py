"""The Excel that called."""

import atexit
import sys
from contextlib import suppress
from typing import Any, SupportsIndex

from swabs_xl.workbook.books.live.live_book import LiveBook
from swabs_xl.workbook.books.live.page_writing import write_block
from swabs_xl.workbook.books.live.patience import wait_while_busy
from swabs_xl.workbook.books.ownership import LAST_RUN_NAME


class _Argument(str):
    """xlwings cuts --wb=day=1.xlsm at each equals sign, and then finds no such workbook."""

    def split(self, sep: str | None = None, maxsplit: SupportsIndex = -1) -> list[str]:
        return str(self).split(sep, 1 if sep == "=" else maxsplit)


def import_xlwings() -> Any:
    """Late, since only a click needs it."""
    import xlwings

    # At exit, on Windows, it would kill each Excel in which it sees no workbook (its issue 2456).
    if engine := sys.modules.get("xlwings._xlwindows"):
        atexit.unregister(engine.cleanup)
        wait_while_busy(engine)
    xlwings.utils.search_local_sharepoint_path = _refuse_to_search
    return xlwings


def _refuse_to_search(url: str, *_: object) -> str:
    """xlwings would take any synced library's file of the same name (its issue 2160)."""
    raise FileNotFoundError(url)


class Caller:
    """The workbook whose button was clicked."""

    def __init__(self) -> None:
        sys.argv[1:] = map(_Argument, sys.argv[1:])
        caller = import_xlwings().Book.caller()
        self._app, self._names = caller.app, caller.names
        self.book = LiveBook(caller)

    def show_in_status_bar(self, text: str | None) -> None:
        """None hands the bar back to Excel."""
        with suppress(Exception):  # no failure here is worth the plan
            self._app.status_bar = text or False

    def write_last_run(self, text: str) -> None:
        """By the name that every macro uses, so that it needs no helper."""
        cell = self._names[LAST_RUN_NAME].refers_to_range
        write_block(cell.sheet, cell.row, cell.column, [[text]])

    def alert(self, message: str) -> None:
        self._app.alert(message, "swabs-xl")

    def ask(self, question: str) -> bool | None:
        """None is for Cancel."""
        answer = self._app.alert(question, "swabs-xl", "yes_no_cancel")
        return {"yes": True, "no": False}.get(answer)
