"""xlwings' unchanged Windows engine and the real add-in's VBA, over pyOpenVBA's model of Excel.

It stands in for pywin32, for cmd.exe, and for the few members that the model lacks.
"""

import atexit
import ctypes
import datetime
import importlib
import os
import re
import shlex
import shutil
import sys
import types
from collections import Counter
from pathlib import Path
from typing import ClassVar
from unittest import mock

import xlwings
from pyopenvba import ExcelFile
from pyopenvba.apps.excel import ExcelApplication, _dimensions, _model, _shapes
from pyopenvba.exceptions import VBARuntimeError
from pyopenvba.interpreter._objects import MemberSpec, VBAObject
from pyopenvba.interpreter._values import (
    EMPTY,
    NULL,
    VBAArray,
    VBADate,
    VBAErrorValue,
    VBAInt,
    error,
)

from swabs_xl.button import xlwings_config

PICTURE = 13
_HWND = 4242
# pyOpenVBA has no file functions, so the files that the add-in reads are given to it.
_WITHOUT_FILES = {
    "FileExistsOnWindows": "FileExistsOnWindows = Application.HasFile(FileSpec)",
    "GetConfigFromFile": 'sValue = Application.Setting(sName): GetConfigFromFile = sValue <> ""',
}


class ComError(Exception):
    def __init__(self, text, hresult=-2147352567, code=-2146827284):
        super().__init__(hresult, text, code and (0, "Excel", text, None, 0, code), None)
        self.hresult = hresult


# How a busy Excel refuses a call
REFUSALS = (
    ComError("Call was rejected by callee.", -2147418111, None),
    ComError("The application is busy.", -2147417846, None),
    ComError("A cell is being edited.", code=-2146777998),
    ComError("A cell is being edited.", -2146777998, None),
)


class Dispatch:
    """pywin32's CDispatch. `calls` counts what would cross from Python to Excel."""

    calls: ClassVar = Counter()

    @staticmethod
    def before_each_call(name):
        """A test may raise here."""

    def __init__(self, target):
        vars(self)["_target"] = target

    def _cross(self, name, operation):
        self.calls[name] += 1
        self.before_each_call(name)
        try:
            return _for_python(operation())
        except VBARuntimeError as fault:
            raise ComError(str(fault)) from fault

    def _get(self, name, *given, **named):
        given, named = list(map(_for_excel, given)), {k: _for_excel(v) for k, v in named.items()}
        return self._cross(name, lambda: self._target.vba_get(name, given, named))

    def __getattr__(self, name):
        member = self._target.vba_member(name)
        if member and (member.kind == "method" or name in ("Range", "Item")):
            return types.MethodType(
                lambda _, *given, **named: self._get(name, *given, **named), self
            )
        return self._get(name)

    def __setattr__(self, name, value):
        self._cross(name, lambda: self._target.vba_set(name, _for_excel(value)))

    def __call__(self, *given):
        return self._get("Item", *given)

    def __iter__(self):
        return (self._cross("Next", lambda item=item: item) for item in self._target.vba_iterate())


def _for_python(value):
    if isinstance(value, VBAObject):
        return Dispatch(value)
    if isinstance(value, VBAArray):
        rows, columns = (range(first, last + 1) for first, last in value.bounds)
        return tuple(tuple(_for_python(value.get([r, c])) for c in columns) for r in rows)
    if isinstance(value, VBADate):
        return value.to_datetime()
    if isinstance(value, VBAErrorValue):
        return -2146828288 + value.number
    return (
        None
        if value is EMPTY or value is NULL
        else int(value)
        if isinstance(value, VBAInt)
        else value
    )


def _for_excel(value):
    value = getattr(value, "__dict__", {}).get("_inner", value)
    if isinstance(value, list | tuple):
        array = VBAArray([(0, len(value) - 1), (0, len(value[0]) - 1)])
        for r, row in enumerate(value):
            for c, item in enumerate(row):
                array.set([r, c], _for_excel(item))
        return array
    if isinstance(value, datetime.datetime):
        assert value.tzinfo is datetime.UTC, "pywin32 would move it by the PC's time zone"
        return VBADate.from_datetime(value.replace(tzinfo=None))
    assert isinstance(value, Dispatch | str | int | float), f"COM cannot take {value!r}"
    return vars(value)["_target"] if isinstance(value, Dispatch) else value


class Loose(VBAObject):
    """Takes any setting, and notes it. Its methods are the functions that it is given."""

    def __init__(self, on_set=None, **members):
        self.members, self.on_set = members, on_set

    def vba_member(self, name):
        return MemberSpec(name, "method" if callable(self.members.get(name)) else "property")

    def vba_get(self, name, args=(), named=None):
        member = self.members.get(name, "")
        return member(*args, **named or {}) if callable(member) else member

    def vba_set(self, name, value, *_, **__):
        self.members[name] = value
        if self.on_set:
            self.on_set(name)


def windows_engine(patch):
    """Imports xlwings' Windows engine, and makes it the active one."""
    names = "pywintypes pythoncom win32api win32con win32gui win32process win32timezone win32com"
    modules = {name: mock.MagicMock(__file__="x") for name in [*names.split(), "win32com.client"]}
    modules["pywintypes"].com_error = modules["pythoncom"].ole_error = ComError
    modules["pywintypes"].error = OSError
    modules["pywintypes"].TimeType = modules["win32com.client"].DispatchBaseClass = type(
        "No", (), {}
    )
    modules["win32timezone"].TimeZoneInfo.utc = lambda: datetime.UTC
    modules["win32com.client"].CDispatch = Dispatch
    modules["win32com"].client = modules["win32com.client"]
    for name, module in modules.items():
        patch.setitem(sys.modules, name, module)
    for name in "oledll", "windll", "PyDLL":
        patch.setattr(ctypes, name, mock.MagicMock(), raising=False)
    patch.setitem(sys.modules, "xlwings._xlwindows", None)  # so that it is forgotten afterwards
    del sys.modules["xlwings._xlwindows"]
    engine = importlib.import_module("xlwings._xlwindows")
    atexit.unregister(engine.cleanup)
    patch.setattr(xlwings.engines, "active", xlwings.Engine(impl=engine.engine))
    # Book.caller() asks which platform this is.
    patch.setattr(xlwings.main, "sys", mock.Mock(wraps=sys, platform="win32", argv=sys.argv))
    return engine


def add_in_modules(folder):
    with ExcelFile(shutil.copy(xlwings_config.add_in_file(), folder / "xlwings.xlsm")) as add_in:
        for name in "Main", "Config", "Utils":
            source = re.sub(r"(?m)^(\s*#.*?) *'.*$", r"\1", add_in.get_module(name))
            for function, body in _WITHOUT_FILES.items():
                pattern = rf"(?sm)^(Function {function}\(.*?\n).*?^End Function"
                source = re.sub(pattern, rf"\1{body}\nEnd Function", source)
            yield name, source.replace("Kill LOG_FILE", "").replace("Environ(", "CStr(")


class Excel:
    """A workbook that is open, with the add-in loaded."""

    def __init__(self, path, patch, add_in):
        self.engine, self._patch = windows_engine(patch), patch
        self.app = ExcelApplication.open(path)
        self.book = self.app.workbook
        self.settings = {"INTERPRETER_WIN": r"C:\Python\python.exe"}
        self.settings["SHOW CONSOLE"] = "0"  # the model cannot compare its default with True
        self.commands, self.printer_calls, self.talks_to_printer = [], [], True
        self.alerts = sys.modules["win32api"].MessageBox
        self.alerts.return_value = 1
        for name, source in add_in:
            self.app.add_module(source, name=name)
        self._fill_the_gaps()
        # Another test process may click in a workbook of the same name just now.
        patch.setattr("swabs_xl.button.clicking._user", lambda: str(os.getpid()))
        application = self.engine.COMRetryObjectWrapper(Dispatch(self.app.application))
        patch.setattr(self.engine, "get_xl_app_from_hwnd", {_HWND: application}.get)

    def click(self, macro, *answers):
        """Gives the number of COM calls."""
        Dispatch.calls.clear()
        self.app.answer_dialogs(*answers)
        self.app.run(macro)
        return Dispatch.calls.total()

    def rows(self, title):
        area = Dispatch(self.app.sheet(title).sheet)
        last = area.UsedRange.Address.split(":")[-1]
        values = area.Range(f"A1:{last}").Value
        return [list(row) for row in values] if isinstance(values, tuple) else [[values]]

    def status(self, label="Last run"):
        """It reads no other value, since the stand-in is slow to work out formulas."""
        start = Dispatch(self.app.sheet("Start").sheet)
        return start.Cells(start.Range("A1:A60").Value.index((label,)) + 1, 2).Value

    def pictures(self, title):
        return [
            shape for shape in self.app.sheet(title).sheet.shapes_ if shape.name.startswith("Pic")
        ]

    def _start_python(self, command, *_):
        self.commands.append(command)
        code, flags = re.fullmatch(r'.* -B -c "(.*)"  (--wb=.*) 2> .*', command).groups()
        sys.argv[:], before = ["-c", *shlex.split(flags)], sys.argv[:]
        try:
            exec(code.replace('\\"', '"'), {})
        finally:
            sys.argv[:] = before
        return VBAInt(0, "Long")

    def _add_member(self, owner, name, getter, kind="property", setter=None, parameters=()):
        varargs = kind == "method" and not parameters
        member = MemberSpec(name, kind, getter, setter, parameters=parameters, varargs=varargs)
        self._patch.setitem(owner._vba_members, name.lower(), member)

    def _fill_the_gaps(self):
        add = self._add_member
        shell = Loose(Run=self._start_python, ExpandEnvironmentStrings=lambda text: text)
        host, create = self.app.interpreter.host, self.app.interpreter.host.create
        host.create = lambda name: shell if name == "WScript.Shell" else create(name)

        def run(_, macro, *given):
            name = macro.rpartition("!")[2]
            if not any(name.lower() in module.procedures for module in modules.values()):
                raise error(1004, f"Cannot run the macro {macro}")
            return self.app.interpreter.run(name, list(given))

        def add_picture(shapes, filename, link, save, left, top, width, height):
            assert Path(filename).read_bytes().startswith(b"\x89PNG")
            shape = shapes.vba_get("AddShape", [1, left, top, width, height])
            shape.vba_set("Name", f"Picture {shapes.vba_get('Count')}")
            return Loose(DrawingObject=shape)

        def pictures(sheet):
            shapes = sheet.vba_get("Shapes")
            found = [shape for shape in shapes.vba_iterate() if shape.vba_get("Type") == PICTURE]
            listing = Loose(Parent=sheet, Count=VBAInt(len(found), "Long"))
            listing.vba_iterate = lambda: iter(found)
            return listing

        def save_copy(book, path):
            importlib.import_module("pyopenvba.apps.excel._io").save_workbook(book, Path(path))

        def page_setup(sheet):
            note = lambda name: self.printer_calls.extend([name] * self.talks_to_printer)  # noqa: E731
            return vars(sheet).setdefault("page_setup", Loose(note))

        modules, application = self.app.interpreter.modules, _model.Application
        add(application, "Run", run, "method")
        add(application, "Hwnd", lambda _: VBAInt(_HWND, "Long"))
        add(application, "OperatingSystem", lambda _: "Windows (64-bit) NT 10.00")
        add(
            application,
            "HasFile",
            lambda _, path: path.endswith(("exe", r".xlwings\xlwings.conf")),
            "method",
        )
        add(application, "Setting", lambda _, key: self.settings.get(key, ""), "method")
        add(
            application,
            "PrintCommunication",
            None,
            setter=lambda _, on: setattr(self, "talks_to_printer", on),
        )
        # The model asks for a row's height, which it cannot tell for wrapped text.
        self._patch.setattr(
            _dimensions,
            "read_hidden",
            lambda rows: rows.sheet.dims.row_hidden(rows.areas[0].top),
        )
        add(_model.Workbook, "SaveCopyAs", save_copy, "method")
        add(_model.Worksheet, "PageSetup", page_setup)
        add(_model.Worksheet, "Tab", lambda _: Loose())
        add(_model.Worksheet, "HPageBreaks", lambda _: Loose(Add=lambda _: EMPTY))
        add(_model.Worksheet, "ResetAllPageBreaks", lambda _: EMPTY, "method")
        add(_model.Worksheet, "Pictures", pictures, "method")
        picture_arguments = (
            "Filename",
            "LinkToFile",
            "SaveWithDocument",
            "Left",
            "Top",
            "Width",
            "Height",
        )
        add(_shapes.Shapes, "AddPicture", add_picture, "method", parameters=picture_arguments)
        add(_shapes.ShapeObject, "Type", lambda _: VBAInt(PICTURE, "Long"))
        add_in, lookup = Loose(Name="xlwings.xlam"), _model.Workbooks.vba_lookup
        self._patch.setattr(
            _model.Workbooks,
            "vba_lookup",
            lambda books, key, items: (
                add_in if key == "xlwings.xlam" else lookup(books, key, items)
            ),
        )
