"""One workbook, worked at by commands or by clicks, behind the same few verbs."""

import io
import re
from contextlib import redirect_stderr, redirect_stdout
from itertools import count

import openpyxl
from openpyxl.drawing.image import Image

from swabs_xl.cli import main
from tests.button import com
from tests.support import opened_to_read, rows_of

_MACROS = {
    "take": "TakeClicked",
    "solve": "SolveClicked",
    "check": "CheckClicked",
    "compare": "CompareClicked",
    "next-day": "NextDayClicked",
}
YES, NO, CANCEL = 6, 7, 2


class FileDesk:
    def __init__(self, path):
        self.path, self._book, self._numbers = path, None, count()
        self._is_typed_in = False
        self.said = ""

    @property
    def book(self):
        """For a change by hand."""
        self._is_typed_in = True
        return self._opened()

    def _opened(self):
        self._book = self._book or openpyxl.load_workbook(self.path)
        return self._book

    def rows(self, title):
        if title not in self.titles():
            return []
        if self._book:
            rows = [list(row) for row in self._book[title].values]
        else:
            rows = rows_of(self.path, title, formulas=True)
        return rows if any(map(any, rows)) else []

    def titles(self):
        if self._book:
            return self._book.sheetnames
        return opened_to_read(self.path.read_bytes(), formulas=True).sheetnames

    def formula(self, title, row, column):
        return self._opened()[title].cell(row, column).value

    def picture_count(self, title):
        return len(self._opened()[title]._images)

    def put(self, title, row, column, value):
        self.book[title].cell(row, column).value = value

    put_formula = put

    def add_picture(self, title, path):
        self.book[title].add_image(Image(path), "A30")

    def saved(self):
        if self._is_typed_in:
            self.path, self._is_typed_in = self._new_path(), False
            self._book.save(self.path)
            self._book = None  # openpyxl can save pictures only once
        return self.path

    def press(self, action, *flags):
        """Gives whether it was done. `said` then has the warnings and errors."""
        source, output = self.saved(), self._new_path()
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()) as err:
            code = main([action, str(source), *map(str, flags), "-o", str(output)])
        self.said = "\n".join(re.findall(r"(?m)^(?:Warning|Error): .*", err.getvalue()))
        self.printed = out.getvalue()
        assert code != 1, self.said
        if output.exists():
            self.path, self._book = output, None
        return code == 0

    def _new_path(self):
        return self.path.with_name(f"step-{next(self._numbers)}.xlsx")


class ClickDesk:
    def __init__(self, path, patch, add_in):
        self.excel, self.said = com.Excel(path, patch, add_in), ""

    def rows(self, title):
        rows = self.excel.rows(title) if title in self.titles() else []
        while rows and not any(rows[-1]):  # cleared, but still in the used range
            rows.pop()
        return rows

    def titles(self):
        return [sheet.name for sheet in self.excel.app.sheets()]

    def formula(self, title, row, column):
        return self._sheet(title).Cells(row, column).Formula

    def picture_count(self, title):
        return self._sheet(title).Pictures().Count

    def put(self, title, row, column, value):
        typed = f"'{value}" if isinstance(value, str) else "" if value is None else value
        self._sheet(title).Cells(row, column).Value = typed

    def put_formula(self, title, row, column, text):
        self._sheet(title).Cells(row, column).Formula = text

    def add_picture(self, title, path):
        self._sheet(title).Shapes.AddPicture(str(path), False, True, 0, 450, 25, 25)

    def _sheet(self, title):
        return com.Dispatch(self.excel.app.sheet(title).sheet)

    def press(self, action, answer=CANCEL):
        """The answer is to a question that Python asks."""
        self.excel.alerts.return_value = answer
        self.excel.click(_MACROS[action], *([YES] if action == "next-day" else []))
        status = self.excel.status()
        assert "fault in swabs-xl" not in status
        problems = "\n".join(row[3] for row in self.rows("Problems")[1:] if row[3])
        self.said = status if action == "next-day" else problems
        return not status.startswith("Not done")
