"""An xlwings engine over LibreOffice, with only the calls that we make."""

import json
import subprocess
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import xlwings
from xlwings import base_classes

SYSTEM_PYTHON = "/usr/bin/python3"


def _as_days(date):
    return date.toordinal() - datetime(1899, 12, 30).toordinal()


def _with_dates(found):
    is_date = found.keys() == {"days"}
    return datetime(1899, 12, 30) + timedelta(found["days"]) if is_date else found


class Remote:
    """Calls the methods of `uno_server.Office`."""

    def __init__(self, pipe):
        command = [SYSTEM_PYTHON, Path(__file__).with_name("uno_server.py"), pipe]
        self.process = subprocess.Popen(
            command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True
        )

    def __getattr__(self, method):
        def call(*arguments):
            print(
                json.dumps([method, *arguments], default=_as_days),
                file=self.process.stdin,
                flush=True,
            )
            answer = json.loads(self.process.stdout.readline(), object_hook=_with_dates)
            if "error" in answer:
                raise RuntimeError(answer["error"])
            return answer["result"]

        return call


def attach(office, journal):
    """Make the open workbook the caller. The status bar and alerts go to the journal file."""
    book = xlwings.Book(impl=Book(office, App(office, Path(journal))))
    book.set_mock_caller()
    return book


class App(base_classes.App):
    pid, screen_updating, display_alerts, answer = 0, True, True, "no"
    # Under any other name, xlwings would look for a running Excel to activate.
    engine = SimpleNamespace(
        name="remote", type="desktop", prepare_xl_data_element=lambda x, _: "" if x is None else x
    )

    def __init__(self, office, journal):
        self.office, self.journal = office, journal

    def _note(self, *entry):
        with self.journal.open("a") as file:
            print(json.dumps(entry), file=file)

    status_bar = property(fset=lambda self, text: self._note("status", text))
    calculation = property(
        lambda self: "automatic" if self.office.is_automatic() else "manual",
        lambda self, mode: self.office.set_automatic(mode == "automatic"),
    )

    def calculate(self):
        self.office.calculate()

    def activate(self, steal_focus):
        pass

    def alert(self, prompt, *_):
        self._note("alert", prompt)
        return self.answer

    def run(self, macro, args):
        return self.office.run_macro(macro.rpartition("!")[2], args)


class Book(base_classes.Book):
    app = name = fullname = sheets = names = None

    def __init__(self, office, app):
        self.app, self.name, self.fullname = app, office.name(), office.path()
        self.sheets, self.names = Sheets(office, self), Names(office, self)

    def activate(self):
        pass

    def save(self, *_, **__):
        self.app.office.save()


class Sheets(base_classes.Sheets):
    def __init__(self, office, book):
        self.office, self.book = office, book

    def __call__(self, title):
        return Sheet(self.office, self.book, title)

    def __iter__(self):
        return map(self, self.office.titles())

    def add(self, before=None, after=None, name=None):
        self.office.add_sheet(name, after.name)
        return self(name)


class Sheet(base_classes.Sheet):
    book = None

    def __init__(self, office, book, title):
        self.office, self.book, self.title = office, book, title

    name = property(
        lambda self: self.title, lambda self, name: self.office.set(self.title, "Name", name)
    )
    visible = property(
        lambda self: self.office.get(self.title, "IsVisible"),
        lambda self, value: self.office.set(self.title, "IsVisible", value),
    )
    pictures = property(lambda self: Pictures(self))

    @property
    def api(self):
        return SimpleNamespace(
            Protect=lambda **_: self.office.protect(self.title),
            Unprotect=lambda password: self.office.unprotect(self.title, password),
        )

    @property
    def notes(self):
        return [
            SimpleNamespace(location=self.range((row, column)), text=text)
            for row, column, text in self.office.notes(self.title)
        ]

    def range(self, first, last=None):
        if isinstance(first, Range):
            return Range(self, *first.area[1:3], *last.area[3:])
        return Range(self, *first, *(last or first))

    def activate(self):
        self.office.activate(self.title)

    def clear(self):
        self.office.clear(self.title)

    def delete(self):
        self.office.delete_sheet(self.title)


class Range(base_classes.Range):
    sheet = row = column = shape = None
    api = True

    def __init__(self, sheet, top, left, bottom, right):
        self.sheet, self.office = sheet, sheet.office
        self.area = [sheet.title, top, left, bottom, right]
        self.row, self.column, self.shape = top, left, (bottom - top + 1, right - left + 1)

    def __len__(self):
        return self.shape[0] * self.shape[1]

    def __call__(self, row, column):
        return self.sheet.range((self.row + row - 1, self.column + column - 1))

    @property
    def raw_value(self):
        rows = tuple(map(tuple, self.office.read(self.area)))
        return rows[0][0] if len(self) == 1 else rows

    @raw_value.setter
    def raw_value(self, value):
        self.office.write(self.area, value if isinstance(value, list) else [[value]])

    @property
    def formula(self):
        return self.office.formulas(self.area)

    def copy(self, destination):
        self.office.copy(self.area, destination.impl.area)


class Pictures(base_classes.Pictures):
    def __init__(self, sheet):
        self.office, self.title = sheet.office, sheet.title

    def __len__(self):
        return self.office.picture_count(self.title)

    def __call__(self, number):
        left, width, height = self.office.picture_place(self.title, number - 1)
        delete = partial(self.office.delete_picture, self.title, number - 1)
        return SimpleNamespace(left=left, width=width, height=height, delete=delete)

    def __iter__(self):
        return map(self, range(len(self), 0, -1))  # so that deleting one renumbers no other

    def add(self, filename, *_, width, height, anchor):
        self.office.add_picture(anchor.impl.area, Path(filename).as_uri(), width, height)
        return self(len(self))


class Names(base_classes.Names):
    def __init__(self, office, book):
        self.office, self.book = office, book

    def __len__(self):
        return len(self.office.names())

    def __call__(self, key):
        name = list(self.office.names())[key - 1] if isinstance(key, int) else key
        return self._name(name, self.office.names()[name])

    def snapshot(self):
        return [(name, self._name(name, target)) for name, target in self.office.names().items()]

    def add(self, name, refers_to):
        self.office.add_name(name, refers_to)
        return self._name(name, refers_to)

    def _name(self, name, target):
        title, _, cell = target[1:].partition("!$B$")
        area = self.book.sheets(title).range((int(cell), 2)) if cell.isdigit() else None
        return SimpleNamespace(name=name, refers_to=target, refers_to_range=area)
